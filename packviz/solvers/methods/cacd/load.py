"""Kernels that keep a container's blocks and its free corners."""

from __future__ import annotations

from typing import NamedTuple

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline, kernel
from packviz.solvers.methods.shared.ranking import Table

WALLS = 6  # the first rows of Load.solids
LOW, HIGH = 0, 3  # the first of three columns of a solid
KIND, PLACE, SIZE, GRID = 0, 1, 4, 7  # the same for a move; its size is the block's, and GRID its boxes on each axis
POINT, SIGN = 0, 3  # the same for a corner; the sign is that of the free side
BOX, ORIENTATION, BOX_RANK = 1, 4, 5  # with KIND, for a shape
BLOCKS, CORNERS, RANKED, ACTIONS, CORNER, SHAPE, ALONG_X, ALONG_Y, ALONG_Z = range(9)  # places in Load.state

Triple = tuple[int, int, int]


class Load(NamedTuple):
    solids: Ints
    moves: Ints  # one for each solid that is not a wall
    corners: Ints
    left: Ints  # by kind
    seen: Ints  # scratch: solids as seen from the corner being searched, or those around a new block
    table: Table
    state: Ints


@kernel
def play_all(load: Load, moves: Ints) -> int:
    """Returns how many were played before the corners outgrew their array."""
    for index in range(len(moves)):
        for column in range(moves.shape[1]):
            load.moves[load.state[BLOCKS], column] = moves[index, column]
        if not play_next(load):
            return index
    return len(moves)


@helper
def play_next(load: Load) -> bool:
    """Plays the move written after the last one, unless the corners would outgrow their array."""
    state, move = load.state, load.moves[load.state[BLOCKS]]
    new = WALLS + state[BLOCKS]
    for axis in range(3):
        load.solids[new, LOW + axis] = move[PLACE + axis]
        load.solids[new, HIGH + axis] = move[PLACE + axis] + move[SIZE + axis]
    count, near = state[CORNERS], _gather_near(load, new)
    for face in range(6):
        count = _add_corners(load, count, near, new, face)
        if count == len(load.corners):
            return False
    kept = 0
    for index in range(count):
        corner = load.corners[index]
        if not _holds(load.solids[new], corner, -1):
            for column in range(6):
                load.corners[kept, column] = corner[column]
            kept += 1
    state[CORNERS] = kept
    state[BLOCKS] += 1
    load.left[move[KIND]] -= move[GRID] * move[GRID + 1] * move[GRID + 2]
    return True


@helper
def _gather_near(load: Load, new: int) -> int:
    """Copies the solids that meet the new one, if only at a point."""
    solids, count = load.solids, 0
    for index in range(new):
        meets = True
        for axis in range(3):
            meets &= (solids[index, axis] <= solids[new, HIGH + axis]) & (
                solids[new, axis] <= solids[index, HIGH + axis]
            )
        if meets:
            for column in range(6):
                load.seen[count, column] = solids[index, column]
            count += 1
    return count


@helper
def _add_corners(load: Load, count: int, near: int, new: int, face: int) -> int:
    """Appends the corners that one face of the new block makes with faces of two neighbours."""
    first, second, third = face % 3, (face + 1) % 3, (face + 2) % 3
    block = load.solids[new]
    for one in range(2 * near):
        if not _stands_on(load.seen[one >> 1], second + 3 * (one & 1), block, face):
            continue
        for two in range(2 * near):
            if count == len(load.corners):
                return count
            if not _stands_on(load.seen[two >> 1], third + 3 * (two & 1), block, face):
                continue
            corner = load.corners[count]
            _set_side(corner, block, face)
            _set_side(corner, load.seen[one >> 1], second + 3 * (one & 1))
            _set_side(corner, load.seen[two >> 1], third + 3 * (two & 1))
            walled = _holds(block, corner, first) and _holds(load.seen[one >> 1], corner, second)
            if walled and _holds(load.seen[two >> 1], corner, third) and _is_free(load.seen, near, corner):
                count += 1
    return count


@inline
def _stands_on(solid: Ints, side: int, block: Ints, face: int) -> bool:
    """Whether a side of the solid rises from a face of the block, with part of that face in front of it."""
    axis, across = face % 3, side % 3
    level, edge = block[face] - int(face < HIGH), solid[side] - int(side < HIGH)
    return solid[axis] <= level < solid[HIGH + axis] and block[across] <= edge < block[HIGH + across]


@inline
def _set_side(corner: Ints, solid: Ints, face: int) -> None:
    corner[POINT + face % 3], corner[SIGN + face % 3] = solid[face], 1 if face >= HIGH else -1


@helper
def _holds(solid: Ints, corner: Ints, behind: int) -> bool:
    """Whether the solid holds the corner's own unit cube, or the one behind that on an axis."""
    for axis in range(3):
        cell = corner[POINT + axis] - int((corner[SIGN + axis] < 0) != (axis == behind))
        if not solid[LOW + axis] <= cell < solid[HIGH + axis]:
            return False
    return True


@helper
def _is_free(solids: Ints, count: int, corner: Ints) -> bool:
    index = 0
    while index < count and not _holds(solids[index], corner, -1):
        index += 1
    return index == count
