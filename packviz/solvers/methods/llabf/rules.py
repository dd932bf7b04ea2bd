"""LLABF's five rules (the paper's section 1.2.2), and the step that tries them in turn (section 1.3).

A rule returns a `Pick`: the position of its piece in the order, or "none", and the width and height in which that
piece would lie. The paper scans the order for FFF, WFF and HFF. Here they look up the shapes that have the wanted
side in a sorted table, and take each shape's first unplaced position, which gives the same piece without the scan.
"""

from __future__ import annotations

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline
from packviz.solvers.geometry import skyline as sky
from packviz.solvers.methods.llabf import arrays as a
from packviz.solvers.methods.llabf.arrays import DecoderArrays, Pieces

JOINT_WINDOW = 7
PLACEABLE_SHARE = 6  # PF looks at this fraction of all the pieces

Pick = tuple[int, int, int]


@helper
def step(pieces: Pieces, arrays: DecoderArrays) -> int:
    """Places a piece on the lowest segment, or raises it. Returns the work done."""
    skyline, state, none = arrays.skyline, arrays.state, len(pieces.ways)
    index = sky.lowest(skyline, state[a.PARTS])
    x, y, gap = skyline[index, sky.X], skyline[index, sky.Y], sky.gap_of(skyline, index)
    room, left, right = pieces.height - y, skyline[index - 1, sky.Y] - y, skyline[index + 1, sky.Y] - y
    work = 100 + 2 * state[a.PARTS]
    position, width, height = none, 0, 0
    if gap >= pieces.least_side:
        position, width, height = _full_or_width_fit(pieces, arrays, gap, room, left, right)
        if position == none:
            position, width, height = _height_fit(pieces, arrays, gap, left)
        if position == none:
            position, width, height = _joint_width_fit(arrays.order, gap, room)
        if position == none:
            position, width, height = _placeable(arrays.order, gap, room)
            work += none // 4
        work += 100
    if position != none:
        _take(arrays, position)
        a.record(arrays, position, x, y, width, height)
        state[a.PARTS] = sky.cover(skyline, state[a.PARTS], index, width, height)
    elif state[a.PARTS] > sky.LEVEL:
        state[a.PARTS] = sky.give_up(skyline, state[a.PARTS], index)
    else:
        state[a.PHASE] = a.OVER
    if arrays.order[none, a.NEXT] == none:
        state[a.PHASE] = a.OVER
    return work


@inline
def _full_or_width_fit(pieces: Pieces, arrays: DecoderArrays, gap: int, room: int, left: int, right: int) -> Pick:
    """FFF, or else WFF: both choose among the shapes as wide as the gap, which come lowest first."""
    shapes, none = pieces.by_width, len(pieces.ways)
    level, level_height, largest, largest_height = none, 0, none, 0
    shape = _first_with(shapes, gap)
    while shapes[a.SIDE, shape] == gap and shapes[a.OTHER_SIDE, shape] <= room:
        position, height = arrays.first_of_kind[shapes[a.SHAPE_KIND, shape]], shapes[a.OTHER_SIDE, shape]
        if position < level and ((height == left) | (height == right)):
            level, level_height = position, height
        if position < (none if height > largest_height else largest):
            largest, largest_height = position, height
        shape += 1
    return (level, gap, level_height) if level != none else (largest, gap, largest_height)


@inline
def _height_fit(pieces: Pieces, arrays: DecoderArrays, gap: int, left: int) -> Pick:
    """HFF: the first piece that is as high as the step up to the left neighbour, and no wider than the gap."""
    shapes, first, width = pieces.by_height, len(pieces.ways), 0
    shape = _first_with(shapes, left)
    while shapes[a.SIDE, shape] == left and shapes[a.OTHER_SIDE, shape] <= gap:
        position = arrays.first_of_kind[shapes[a.SHAPE_KIND, shape]]
        if position < first:
            first, width = position, shapes[a.OTHER_SIDE, shape]
        shape += 1
    return first, width, left


@helper
def _joint_width_fit(order: Ints, gap: int, room: int) -> Pick:
    """JWFF: each of the next seven pieces is paired with each of the seven after it, as their genes lay them.

    Of the pairs that span the gap, the one with the largest earlier piece wins, and that piece is placed.
    """
    none = len(order) - 1
    best, best_area, one = none, 0, none
    for _ in range(JOINT_WINDOW):
        one = _next_in_play(order, one, room)
        if one == none:
            break
        width, height = order[one, a.WIDTH], order[one, a.HEIGHT]
        larger = width * height > best_area
        if larger and width < gap and height <= room and _has_partner(order, one, gap - width, room):
            best, best_area = one, width * height
    return best, order[best, a.WIDTH], order[best, a.HEIGHT]


@inline
def _has_partner(order: Ints, position: int, width: int, room: int) -> bool:
    """Whether one of the seven pieces after this position is exactly so wide."""
    for _ in range(JOINT_WINDOW):
        position = _next_in_play(order, position, room)
        if position == len(order) - 1:
            break
        if order[position, a.WIDTH] == width and order[position, a.HEIGHT] <= room:
            return True
    return False


@helper
def _placeable(order: Ints, gap: int, room: int) -> Pick:
    """PF: the largest of the next n/6 pieces that fits, with its long side down if it fits both ways."""
    none = len(order) - 1
    best, best_area, position = none, 0, none
    for _ in range(max(none // PLACEABLE_SHARE, 1)):
        position = _next_in_play(order, position, room)
        if position == none:
            break
        piece = order[np.uint64(position)]
        fits = (piece[a.WIDTH] <= gap) & (piece[a.HEIGHT] <= room)
        fits |= (piece[a.OTHER_WIDTH] <= gap) & (piece[a.OTHER_HEIGHT] <= room)
        area = piece[a.WIDTH] * piece[a.HEIGHT] * fits
        if area > best_area:
            best, best_area = position, area
    width, height = order[best, a.WIDTH], order[best, a.HEIGHT]
    other_width, other_height = order[best, a.OTHER_WIDTH], order[best, a.OTHER_HEIGHT]
    fits, other_fits = width <= gap and height <= room, other_width <= gap and other_height <= room
    if other_fits and (other_width > width or not fits):
        return best, other_width, other_height
    return best, width, height


@inline
def _next_in_play(order: Ints, position: int, room: int) -> int:
    """The next unplaced piece. Those too tall for the room never will fit, and are dropped on the way."""
    following = np.uint64(order[np.uint64(position), a.NEXT])
    while min(order[following, a.HEIGHT], order[following, a.OTHER_HEIGHT]) > room:
        _unlink(order, np.int64(following))  # type: ignore[arg-type]
        following = np.uint64(order[following, a.NEXT])
    return np.int64(following)  # type: ignore[return-value]


@inline
def _first_with(shapes: Ints, side: int) -> int:
    """The first shape whose side is at least this. The table ends with one that is longer than any."""
    first, span = 0, shapes.shape[1]
    while span > 1:
        half = span >> 1
        first += half * (shapes[a.SIDE, np.uint64(first + half - 1)] < side)
        span -= half
    return first


@inline
def _unlink(order: Ints, position: int) -> None:
    order[order[position, a.PREVIOUS], a.NEXT] = order[position, a.NEXT]
    order[order[position, a.NEXT], a.PREVIOUS] = order[position, a.PREVIOUS]


@helper
def _take(arrays: DecoderArrays, position: int) -> None:
    order, kind = arrays.order, arrays.order[position, a.KIND]
    _unlink(order, position)
    order[position, a.PLACED] = True
    while order[arrays.first_of_kind[kind], a.PLACED]:
        arrays.first_of_kind[kind] = order[arrays.first_of_kind[kind], a.NEXT_OF_KIND]
