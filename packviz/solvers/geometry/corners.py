"""The free corners of a container that holds cuboids.

A *solid* is a row of its lowest and its highest corner; its six columns also number its faces. A *corner* is a free
octant where faces of three solids meet: a row of the point, and +1 or -1 on each axis for the side that is free. Every
length is a whole number, so a corner is tested by unit cubes: its own is free, and the three behind it are solid. A new
solid can only add corners on its own faces, with two of its neighbours, and can only remove those whose unit cube it
holds.
"""

from __future__ import annotations

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline
from packviz.solvers.geometry.rectangles import NO_ROOM

LOW, HIGH = 0, 3  # the first of three columns of a solid
POINT, SIGN = 0, 3  # the same for a corner


@helper
def corners_after(corners: Ints, count: int, solids: Ints, new: int, near: Ints) -> int:
    """Brings the corners up to date with the solid `new`, the last. `near` is scratch, as long as the solids.

    Returns their number, or NO_ROOM, with nothing changed, when the array is too short.
    """
    near_count = _gather_near(solids, new, near)
    for face in range(6):
        count = _add_corners(corners, count, near, near_count, solids[new], face)
        if count == len(corners):
            return NO_ROOM
    kept = 0
    for index in range(count):
        if not _holds(solids[new], corners[index], -1):
            for column in range(6):
                corners[kept, column] = corners[index, column]
            kept += 1
    return kept


@helper
def _gather_near(solids: Ints, new: int, near: Ints) -> int:
    """Copies the solids that meet the new one, if only at a point."""
    count = 0
    for index in range(new):
        meets = True
        for axis in range(3):
            meets &= solids[index, LOW + axis] <= solids[new, HIGH + axis]
            meets &= solids[new, LOW + axis] <= solids[index, HIGH + axis]
        if meets:
            for column in range(6):
                near[count, column] = solids[index, column]
            count += 1
    return count


@helper
def _add_corners(corners: Ints, count: int, near: Ints, near_count: int, block: Ints, face: int) -> int:
    """Appends the corners that one face of the new block makes with faces of two neighbours."""
    first, second, third = face % 3, (face + 1) % 3, (face + 2) % 3
    for one_face in range(2 * near_count):  # each neighbour has two faces across an axis
        one, one_side = near[one_face >> 1], second + HIGH * (one_face & 1)
        if not _stands_on(one, one_side, block, face):
            continue
        for two_face in range(2 * near_count):
            if count == len(corners):
                return count
            two, two_side = near[two_face >> 1], third + HIGH * (two_face & 1)
            if not _stands_on(two, two_side, block, face):
                continue
            corner = corners[count]
            _set_side(corner, block, face)
            _set_side(corner, one, one_side)
            _set_side(corner, two, two_side)
            walled = _holds(block, corner, first) and _holds(one, corner, second) and _holds(two, corner, third)
            if walled and _is_free(near, near_count, corner):
                count += 1
    return count


@inline
def _stands_on(solid: Ints, side: int, block: Ints, face: int) -> bool:
    """Whether a side of the solid rises from a face of the block, with part of that face in front of it."""
    axis, across = face % 3, side % 3
    level, edge = block[face] - int(face < HIGH), solid[side] - int(side < HIGH)
    return solid[axis] <= level < solid[HIGH + axis] and block[across] <= edge < block[HIGH + across]


@helper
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
