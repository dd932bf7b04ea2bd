"""The maximal empty rectangles of a sheet, kept as rows of four edges."""

from __future__ import annotations

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline

LEFT, BOTTOM, RIGHT, TOP = range(4)
NO_ROOM = -1

Edges = tuple[int, int, int, int]


@inline
def edges_of(rows: Ints, index: int) -> Edges:
    return rows[index, LEFT], rows[index, BOTTOM], rows[index, RIGHT], rows[index, TOP]


@inline
def put(rows: Ints, index: int, edges: Edges) -> None:
    rows[index, LEFT], rows[index, BOTTOM], rows[index, RIGHT], rows[index, TOP] = edges


@inline
def overlap(one: Edges, two: Edges) -> bool:
    return (one[LEFT] < two[RIGHT]) & (two[LEFT] < one[RIGHT]) & (one[BOTTOM] < two[TOP]) & (two[BOTTOM] < one[TOP])


@helper
def reach(spaces: Ints, count: int, index: int, side: int) -> int:
    """How far from this side of a space another space covers all of its breadth.

    A remainder on that side is maximal exactly when it goes further than this.
    """
    low = 1 - (side & 1)
    edge, start, end = spaces[index, side], spaces[index, low], spaces[index, low + 2]
    furthest = edge
    for other in range(count):
        if spaces[other, side] == edge and other != index and spaces[other, low] <= start:
            far = spaces[other, side ^ 2]
            if spaces[other, low + 2] >= end and abs(far - edge) > abs(furthest - edge):
                furthest = far
    return furthest


@helper
def carve(spaces: Ints, count: int, piece: Edges, least: int) -> int:
    """Takes a piece out of the spaces, and drops remainders narrower than `least`.

    Returns their new number, or NO_ROOM, with nothing changed, when the array is too short.
    """
    end = count
    for index in range(count):
        if not overlap(edges_of(spaces, index), piece):
            continue
        for side in range(4):
            inward = 1 if side < RIGHT else -1
            if inward * (piece[side] - spaces[index, side]) < least:
                continue
            if inward * (piece[side] - reach(spaces, count, index, side)) > 0:
                if end == len(spaces):
                    return NO_ROOM
                put(spaces, end, edges_of(spaces, index))
                spaces[end, side ^ 2] = piece[side]
                end += 1
    kept = 0
    for index in range(end):
        space = edges_of(spaces, index)
        if not overlap(space, piece):
            put(spaces, kept, space)
            kept += 1
    return kept


def doubled(rows: Ints) -> Ints:
    return np.concatenate([rows, np.empty_like(rows)])
