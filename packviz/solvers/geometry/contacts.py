"""How two rectangles meet, for kernels. A rectangle is a tuple of its four edges."""

from __future__ import annotations

from packviz.solvers.compiling.jit import inline
from packviz.solvers.geometry.rectangles import BOTTOM, LEFT, RIGHT, TOP, Edges


@inline
def shared_lengths(one: Edges, two: Edges) -> tuple[int, int]:
    """The length that two rectangles have in common on each axis; negative for a gap."""
    across = min(one[RIGHT], two[RIGHT]) - max(one[LEFT], two[LEFT])
    up = min(one[TOP], two[TOP]) - max(one[BOTTOM], two[BOTTOM])
    return across, up


@inline
def is_contact(across: int, up: int) -> bool:
    """Whether these shared lengths are an edge, and more than a point."""
    return (min(across, up) == 0) & (across != up)


@inline
def seen_from(edges: Edges, space: Edges, corner: int) -> Edges:
    """A rectangle moved and mirrored so that a corner of the space is the origin, with the space up and to the right.

    Bit 0 of a corner is set on the right of the space, and bit 1 at its top.
    """
    left, right = edges[LEFT] - space[LEFT], edges[RIGHT] - space[LEFT]
    bottom, top = edges[BOTTOM] - space[BOTTOM], edges[TOP] - space[BOTTOM]
    if corner & 1:
        left, right = space[RIGHT] - edges[RIGHT], space[RIGHT] - edges[LEFT]
    if corner & 2:
        bottom, top = space[TOP] - edges[TOP], space[TOP] - edges[BOTTOM]
    return left, bottom, right, top
