"""First fit, longest first, in time n log n.

Axis 0 is the one along which the shelves follow one another. Each piece goes into the corner of a panel and
leaves three: the one on top of it, the one beside it, and the one beyond. So every layout can be cut edge to edge,
and every box stands wholly on the floor or on one other box.

Stops are loaded from the last to the first. The next begins when only one panel is left and takes no more of this one.
Nothing is in front of that panel or above it, so no box of a later stop is ever in the way.

The panel beside a piece lies two stages deeper. Where too few are left for that, it keeps the whole length of its
shelf, and what lies beyond the piece is a stack of its width, or waste.
"""

from __future__ import annotations

from typing import NamedTuple

from packviz.model.grid import UNLIMITED, Ints
from packviz.solvers.compiling.jit import inline, kernel
from packviz.solvers.running.slices import BUSY, DONE

# Columns of a shape, and of a node of the tree, which holds the least of each among the shapes below it.
# ON_FLOOR is 1 if it needs the floor. LATER counts the stops after its own, and EARLIER those before; both are 0 for
# a box with no stop. A job with neither rule leaves those three out of the tree.
WEIGHT, ON_FLOOR, LATER, EARLIER, ITEM = range(3, 8)
# Columns of a panel after its corner and size, and of a placed piece likewise.
SIZE, CARRIER, STAGES_LEFT = 3, 6, 7
STACK = -1  # as the stages left: pieces may follow one another, but none may lie beside another
SPARE, PLACED_ITEM, OPENED = 7, 8, 9
PANELS, PLACED, PAYLOAD_LEFT, CONTAINERS, STOPS_DONE = range(5)
# Columns of a kind of container after its size.
PAYLOAD, STOCK = 3, 4
_PANEL_WORK = 700


class Shelving(NamedTuple):
    """`tree` is a binary heap over the shapes. A node holds the least of each measure below it, so a subtree in which
    nothing can fit is passed over at once, and a shape that is used up is set to UNLIMITED. `panels` is a stack."""

    shapes: Ints  # longest first
    places: Ints  # item, orientation: the shape, or -1
    tree: Ints
    left: Ints
    max_loads: Ints
    kinds: Ints  # of container, the preferred first
    opened: Ints  # the kind of each container in use
    panels: Ints
    placed: Ints
    tally: Ints
    stages: int  # of a whole container
    last_stop: int  # counted from 0


@inline
def _first_fitting(tree: Ints, limits: tuple[int, ...]) -> int:
    """The first shape within the limits, or -1."""
    leaves, node = len(tree) // 2, 1
    while True:
        fits = True
        for column in range(tree.shape[1]):
            fits &= tree[node, column] <= limits[column]
        if fits and node >= leaves:
            return node - leaves
        if fits:
            node *= 2
            continue
        while node & 1:
            node >>= 1
        if node == 0:
            return -1
        node += 1


@inline
def _strike(work: Shelving, item: int) -> None:
    for shape in work.places[item]:
        node = shape + len(work.tree) // 2
        while shape >= 0 and node:
            for column in range(work.tree.shape[1]):
                is_leaf = 2 * node >= len(work.tree)
                least = UNLIMITED if is_leaf else min(work.tree[2 * node, column], work.tree[2 * node + 1, column])
                work.tree[node, column] = least
            node >>= 1


@inline
def _push(work: Shelving, corner: tuple[int, int, int], size: tuple[int, int, int], carrier: int, stages: int) -> None:
    if min(size[0], size[1], size[2]) > 0:
        panel = work.panels[work.tally[PANELS]]
        work.tally[PANELS] += 1
        for axis in range(3):
            panel[axis], panel[SIZE + axis] = corner[axis], size[axis]
        panel[CARRIER], panel[STAGES_LEFT] = carrier, stages


@inline
def _open_container(work: Shelving) -> bool:
    for index in range(len(work.kinds)):
        kind = work.kinds[index]
        payload = min(kind[PAYLOAD], UNLIMITED - 1)
        if (
            kind[STOCK] > 0
            and _first_fitting(work.tree, (kind[0], kind[1], kind[2], payload, 1, work.last_stop, work.last_stop)) >= 0
        ):
            kind[STOCK] -= 1
            work.opened[work.tally[CONTAINERS]] = index
            work.tally[CONTAINERS] += 1
            work.tally[PAYLOAD_LEFT], work.tally[STOPS_DONE] = payload, 0
            _push(work, (0, 0, 0), (kind[0], kind[1], kind[2]), -1, work.stages)
            return True
    return False


@inline
def _fill_panel(work: Shelving) -> None:
    work.tally[PANELS] -= 1
    panel, bearable = work.panels[work.tally[PANELS]], work.tally[PAYLOAD_LEFT]
    x, y, z, length, width, height = panel[0], panel[1], panel[2], panel[SIZE], panel[SIZE + 1], panel[SIZE + 2]
    carrier = under = panel[CARRIER]
    while under >= 0:
        bearable, under = min(bearable, work.placed[under, SPARE]), work.placed[under, CARRIER]
    done = work.tally[STOPS_DONE]
    index = _first_fitting(work.tree, (length, width, height, bearable, 1 - min(z, 1), done, work.last_stop - done))
    if index < 0:
        if work.tally[PANELS] == 0 and done < work.last_stop:
            work.tally[PANELS], work.tally[STOPS_DONE] = 1, done + 1
        return
    shape, number = work.shapes[index], work.tally[PLACED]
    piece = work.placed[number]
    for axis in range(3):
        piece[axis], piece[SIZE + axis] = panel[axis], shape[axis]
    piece[CARRIER], piece[SPARE], piece[PLACED_ITEM] = carrier, work.max_loads[shape[ITEM]], shape[ITEM]
    piece[OPENED] = work.tally[CONTAINERS] - 1
    under = carrier
    while under >= 0:
        work.placed[under, SPARE] -= shape[WEIGHT]
        under = work.placed[under, CARRIER]
    work.tally[PLACED] += 1
    work.tally[PAYLOAD_LEFT] -= shape[WEIGHT]
    work.left[shape[ITEM]] -= 1
    if work.left[shape[ITEM]] == 0:
        _strike(work, shape[ITEM])
    stages, beyond, beside = panel[STAGES_LEFT], (x + shape[0], y, z), (x, y + shape[1], z)
    if stages >= 2 or stages == STACK:
        _push(work, beyond, (length - shape[0], width, height), carrier, stages)
    if stages >= 2:
        _push(work, beside, (shape[0], width - shape[1], height), carrier, stages - 2)
    elif stages != STACK:
        _push(work, beside, (length, width - shape[1], height), carrier, stages)
    if stages == 1:
        _push(work, beyond, (length - shape[0], shape[1], height), carrier, STACK)
    # A box that can bear anything need not be visited again.
    bearer = number if piece[SPARE] < UNLIMITED else carrier
    _push(work, (x, y, z + shape[2]), (shape[0], shape[1], height - shape[2]), bearer, stages)


@kernel
def shelve(work: Shelving, most_containers: int, budget: int) -> tuple[int, int]:
    """Fills panels until nothing more can be placed, or the budget of work is spent."""
    while budget > 0:
        if work.tally[PANELS] == 0 and not (work.tally[CONTAINERS] < most_containers and _open_container(work)):
            return DONE, budget
        _fill_panel(work)
        budget -= _PANEL_WORK
    return BUSY, budget
