"""LLABF's five rules. Each returns the position of its piece, or none, and that piece's width and height."""

from __future__ import annotations

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline
from packviz.solvers.methods.llabf import arrays as a
from packviz.solvers.methods.llabf import skyline as sky
from packviz.solvers.methods.llabf.arrays import Decoding, Pieces

JOINT_WINDOW = 7
PLACEABLE_SHARE = 6  # PF looks at this fraction of all the pieces

Pick = tuple[int, int, int]


@helper
def step(pieces: Pieces, decoding: Decoding) -> int:
    """Places a piece on the lowest segment, or raises it. Returns the work done."""
    skyline, state, none = decoding.skyline, decoding.state, len(pieces.ways)
    index = sky.lowest(skyline, state[a.PARTS])
    x, y, gap = skyline[index, sky.X], skyline[index, sky.Y], sky.gap_of(skyline, index)
    room, left, right = pieces.height - y, skyline[index - 1, sky.Y] - y, skyline[index + 1, sky.Y] - y
    work = 100 + 2 * state[a.PARTS]
    position, width, height = none, 0, 0
    if gap >= pieces.least_side:
        position, width, height = _full_or_width_fit(pieces, decoding, gap, room, left, right)
        if position == none:
            position, width, height = _height_fit(pieces, decoding, gap, left)
        if position == none:
            position, width, height = _joint_width_fit(decoding.order, gap, room)
        if position == none:
            position, width, height = _placeable(decoding.order, gap, room)
        work += none // 2
    if position != none:
        _take(decoding, position)
        a.record(decoding, position, x, y, width, height)
        state[a.PARTS] = sky.cover(skyline, state[a.PARTS], index, width, height)
    elif state[a.PARTS] > sky.LEVEL:
        state[a.PARTS] = sky.give_up(skyline, state[a.PARTS], index)
    else:
        state[a.PHASE] = a.OVER
    if decoding.order[none, a.NEXT] == none:
        state[a.PHASE] = a.OVER
    return work


@inline
def _full_or_width_fit(pieces: Pieces, decoding: Decoding, gap: int, room: int, left: int, right: int) -> Pick:
    """FFF, or else WFF: both choose among the shapes as wide as the gap, which come lowest first."""
    shapes, none = pieces.by_width, len(pieces.ways)
    level, level_height, largest, largest_height = none, 0, none, 0
    shape = _first_with(shapes, gap)
    while shapes[a.SIDE, shape] == gap and shapes[a.OTHER_SIDE, shape] <= room:
        position, height = decoding.first_of_kind[shapes[a.SHAPE_KIND, shape]], shapes[a.OTHER_SIDE, shape]
        if position < level and ((height == left) | (height == right)):
            level, level_height = position, height
        if position < (none if height > largest_height else largest):
            largest, largest_height = position, height
        shape += 1
    return (level, gap, level_height) if level != none else (largest, gap, largest_height)


@inline
def _height_fit(pieces: Pieces, decoding: Decoding, gap: int, left: int) -> Pick:
    shapes, first, width = pieces.by_height, len(pieces.ways), 0
    shape = _first_with(shapes, left)
    while shapes[a.SIDE, shape] == left and shapes[a.OTHER_SIDE, shape] <= gap:
        position = decoding.first_of_kind[shapes[a.SHAPE_KIND, shape]]
        if position < first:
            first, width = position, shapes[a.OTHER_SIDE, shape]
        shape += 1
    return first, width, left


@helper
def _joint_width_fit(order: Ints, gap: int, room: int) -> Pick:
    none = len(order) - 1
    end = none
    for _ in range(JOINT_WINDOW + 1):
        end = _next_in_play(order, end, room)
        if end == none:
            break
    best, best_area, one = none, 0, order[none, a.NEXT]
    while one != end:
        width, height = order[one, a.WIDTH], order[one, a.HEIGHT]
        if width < gap and height <= room and width * height > best_area:
            other = order[none, a.NEXT]
            while other != end:
                if width + order[other, a.WIDTH] == gap and other != one and order[other, a.HEIGHT] <= room:
                    best, best_area = one, width * height
                other = order[other, a.NEXT]
        one = order[one, a.NEXT]
    return best, order[best, a.WIDTH], order[best, a.HEIGHT]


@helper
def _placeable(order: Ints, gap: int, room: int) -> Pick:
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
    if order[best, a.WIDTH] <= gap and order[best, a.HEIGHT] <= room:
        return best, order[best, a.WIDTH], order[best, a.HEIGHT]
    return best, order[best, a.OTHER_WIDTH], order[best, a.OTHER_HEIGHT]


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


@inline
def _take(decoding: Decoding, position: int) -> None:
    order, kind = decoding.order, decoding.order[position, a.KIND]
    _unlink(order, position)
    order[position, a.PLACED] = True
    while order[decoding.first_of_kind[kind], a.PLACED]:
        decoding.first_of_kind[kind] = order[decoding.first_of_kind[kind], a.NEXT_OF_KIND]
