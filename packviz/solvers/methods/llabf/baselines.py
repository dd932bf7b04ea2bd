"""BL, IBL, BLF and LHL. A step works on the piece at the cursor, and returns the work done."""

from __future__ import annotations

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline, kernel
from packviz.solvers.geometry.rectangles import BOTTOM, LEFT, NO_ROOM, RIGHT, TOP, Edges, carve, edges_of
from packviz.solvers.methods.llabf import arrays as a
from packviz.solvers.methods.llabf import skyline as sky
from packviz.solvers.methods.llabf.arrays import Decoding, Pieces


@helper
def slide_step(pieces: Pieces, decoding: Decoding, improved: bool) -> int:
    state = decoding.state
    width, height = a.size_at(decoding, state[a.CURSOR])
    if state[a.SLIDE_X] < 0:
        state[a.SLIDE_X], state[a.SLIDE_Y] = pieces.width - width, state[a.TOP_HEIGHT]
    x, y = state[a.SLIDE_X], state[a.SLIDE_Y]
    new_x, new_y = _slide(decoding.placed, state[a.COUNT], (x, y, x + width, y + height), improved)
    state[a.SLIDE_X], state[a.SLIDE_Y] = new_x, new_y
    if new_x == x:
        if new_y + height <= pieces.height:
            a.record(decoding, state[a.CURSOR], new_x, new_y, width, height)
        state[a.SLIDE_X] = -1
        _next_piece(pieces, state)
    return 30 + 3 * state[a.COUNT]


@helper
def _slide(placed: Ints, count: int, piece: Edges, improved: bool) -> tuple[int, int]:
    """Down as far as it goes, then left: until it is stopped or, if `improved`, has left what it stood on."""
    x, width, y = piece[LEFT], piece[RIGHT] - piece[LEFT], 0
    for index in range(count):
        left, _, right, top = edges_of(placed, index)
        y = max(y, top * ((left < piece[RIGHT]) & (right > x) & (top <= piece[BOTTOM])))
    stop, clear, summit = 0, x, y + piece[TOP] - piece[BOTTOM]
    for index in range(count):
        left, bottom, right, top = edges_of(placed, index)
        stop = max(stop, right * ((bottom < summit) & (top > y) & (right <= x)))
        clear = min(clear, left - width if (top == y) & (left < piece[RIGHT]) & (right > x) else x)
    return (max(stop, clear) if improved and y > 0 else stop), y


@kernel
def slide(placed: Ints, piece: Edges, improved: bool) -> tuple[int, int]:
    return _slide(placed, len(placed), piece, improved)


@helper
def fill_step(pieces: Pieces, decoding: Decoding) -> int:
    """The lowest, then leftmost, free position is the lower left corner of a maximal empty rectangle."""
    state, x, y = decoding.state, a.ENDLESS, a.ENDLESS
    width, height = a.size_at(decoding, state[a.CURSOR])
    for index in range(state[a.PARTS]):
        left, bottom, right, top = edges_of(decoding.spaces, index)
        if (right - left >= width) & (top - bottom >= height) & ((bottom < y) | ((bottom == y) & (left < x))):
            x, y = left, bottom
    if y < a.ENDLESS:
        count = carve(decoding.spaces, state[a.PARTS], (x, y, x + width, y + height), pieces.least_side)
        if count == NO_ROOM:
            state[a.PHASE] = a.OUTGROWN
            return 0
        state[a.PARTS] = count
        a.record(decoding, state[a.CURSOR], x, y, width, height)
    _next_piece(pieces, state)
    return 50 + 15 * state[a.PARTS]


@kernel
def carve_all(spaces: Ints, count: int, placed: Ints, least_side: int) -> int:
    """The number of spaces after these pieces, or NO_ROOM."""
    for index in range(len(placed)):
        count = carve(spaces, count, edges_of(placed, index), least_side)
        if count == NO_ROOM:
            break
    return count


@helper
def level_step(pieces: Pieces, decoding: Decoding) -> int:
    state, skyline = decoding.state, decoding.skyline
    width, height = a.size_at(decoding, state[a.CURSOR])
    index = sky.lowest(skyline, state[a.PARTS])
    if skyline[index, sky.Y] + height > pieces.height:
        _next_piece(pieces, state)
    elif width > sky.gap_of(skyline, index):
        state[a.PARTS] = sky.give_up(skyline, state[a.PARTS], index)
    else:
        a.record(decoding, state[a.CURSOR], skyline[index, sky.X], skyline[index, sky.Y], width, height)
        state[a.PARTS] = sky.cover(skyline, state[a.PARTS], index, width, height)
        _next_piece(pieces, state)
    return 30 + 3 * state[a.PARTS]


@inline
def _next_piece(pieces: Pieces, state: Ints) -> None:
    state[a.CURSOR] += 1
    if state[a.CURSOR] == len(pieces.ways):
        state[a.PHASE] = a.OVER
