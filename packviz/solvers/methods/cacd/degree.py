"""The caving degree of a block, C = 100 k + 10 exp(-d n / cbrt(L W H)) + r (the paper's definitions 4 and 5).

The solids are given as seen from a corner of the block: that is the origin, and the block has positive coordinates.
"""

from __future__ import annotations

import math

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline, kernel
from packviz.solvers.geometry.corners import HIGH, LOW, POINT, SIGN
from packviz.solvers.methods.cacd.load import Triple

FAR = 2**40


@kernel
def terms_at(solids: Ints, seen: Ints, corner: Ints, size: Triple, boxes: int) -> tuple[int, float, int, int, float]:
    """A bit for each touched face, r, d, the row of `seen` at that distance, and C."""
    look_from(solids, len(solids), corner, seen, -FAR)
    faces, share = touch(seen, len(solids), size)
    gap, closest = distance(seen, len(solids), size, faces)
    return faces, share, gap, closest, degree(faces, share, gap, size, boxes)


@helper
def look_from(solids: Ints, count: int, corner: Ints, seen: Ints, least: int) -> int:
    """Mirrors the solids into `seen`, leaving out those that end before `least` on some axis."""
    kept = 0
    for index in range(count):
        matters = True
        for axis in range(3):
            one = (solids[index, LOW + axis] - corner[POINT + axis]) * corner[SIGN + axis]
            other = (solids[index, HIGH + axis] - corner[POINT + axis]) * corner[SIGN + axis]
            seen[kept, LOW + axis], seen[kept, HIGH + axis] = min(one, other), max(one, other)
            matters &= max(one, other) >= least
        kept += matters
    return kept


@helper
def touch(seen: Ints, count: int, size: Triple) -> tuple[int, float]:
    """A bit for each face that touches something, the low faces first, and the share of the surface touched."""
    faces, area = 0, 0
    for index in range(count):
        x, y, z = _overlaps(seen, index, size)
        if _is_contact(x, y, z):
            axis = 0 if x == 0 else 1 if y == 0 else 2
            faces |= 1 << (axis if seen[index, HIGH + axis] == 0 else HIGH + axis)
            area += x * y + y * z + z * x
    return faces, area / (2 * (size[0] * size[1] + size[1] * size[2] + size[2] * size[0]))


@helper
def distance(seen: Ints, count: int, size: Triple, faces: int) -> tuple[int, int]:
    """Definition 4: d, and the nearest solid that reaches between the touched faces without touching."""
    least, closest = FAR, -1
    for index in range(count):
        within = True
        for axis in range(3):  # a touched face shuts out all that lies wholly behind it
            low_is_open, high_is_open = faces >> axis & 1 == 0, faces >> (HIGH + axis) & 1 == 0
            within &= low_is_open | (seen[index, HIGH + axis] > 0)
            within &= high_is_open | (seen[index, LOW + axis] < size[axis])
        x, y, z = _overlaps(seen, index, size)
        gap = max(-x, 0) + max(-y, 0) + max(-z, 0)
        if within and gap < least and not _is_contact(x, y, z):
            least, closest = gap, index
    return (least if closest >= 0 else 0), closest


@inline
def face_count(faces: int) -> int:
    count = 0
    for face in range(6):
        count += faces >> face & 1
    return count


@helper
def degree(faces: int, share: float, gap: int, size: Triple, boxes: int) -> float:
    """Formula 1."""
    side = float(size[0] * size[1] * size[2]) ** (1 / 3)
    return 100 * face_count(faces) + 10 * math.exp(-gap * boxes / side) + share


@inline
def _overlaps(seen: Ints, index: int, size: Triple) -> Triple:
    """The length that a solid shares with the block on each axis; negative for a gap."""
    x = min(seen[index, HIGH], size[0]) - max(seen[index, LOW], 0)
    y = min(seen[index, HIGH + 1], size[1]) - max(seen[index, LOW + 1], 0)
    z = min(seen[index, HIGH + 2], size[2]) - max(seen[index, LOW + 2], 0)
    return x, y, z


@inline
def _is_contact(x: int, y: int, z: int) -> bool:
    return (min(x, y, z) == 0) & (int(x > 0) + int(y > 0) + int(z > 0) == 2)
