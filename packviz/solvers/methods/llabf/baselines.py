"""BL, IBL, BLF and LHL, the decoders that the paper's section 1.4 sets against its own.

Each takes the pieces strictly in order. A step works on the piece at the cursor, and returns the work done. A piece
that would cross the top is passed over.
"""

from __future__ import annotations

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, kernel
from packviz.solvers.geometry import skyline as sky
from packviz.solvers.geometry.rectangles import BOTTOM, LEFT, NO_ROOM, RIGHT, TOP, Edges, carve, edges_of
from packviz.solvers.methods.llabf import arrays as a
from packviz.solvers.methods.llabf.arrays import DecoderArrays, Pieces


@helper
def slide_step(pieces: Pieces, arrays: DecoderArrays, improved: bool) -> int:
    """BL and IBL: one slide down and one to the left. The piece is placed when the second does not move it."""
    state = arrays.state
    width, height = a.size_at(arrays, state[a.CURSOR])
    if state[a.SLIDE_X] < 0:
        state[a.SLIDE_X], state[a.SLIDE_Y] = pieces.width - width, state[a.TOP_HEIGHT]
    x, y = state[a.SLIDE_X], state[a.SLIDE_Y]
    new_x, new_y = _slide(arrays.placed, state[a.COUNT], (x, y, x + width, y + height), improved)
    state[a.SLIDE_X], state[a.SLIDE_Y] = new_x, new_y
    if new_x == x:
        if new_y + height <= pieces.height:
            a.record(arrays, state[a.CURSOR], new_x, new_y, width, height)
        state[a.SLIDE_X] = -1
        _next_piece(pieces, state)
    return 30 + 3 * state[a.COUNT]


@helper
def _slide(placed: Ints, count: int, piece: Edges, improved: bool) -> tuple[int, int]:
    """Down as far as it goes, then left: until it is stopped or, if `improved`, has left what it stood on."""
    x, width, y = piece[LEFT], piece[RIGHT] - piece[LEFT], 0
    for index in range(count):
        left, _, right, top = edges_of(placed, index)
        underneath = (left < piece[RIGHT]) & (right > x) & (top <= piece[BOTTOM])
        y = max(y, top * underneath)
    stop, clear, summit = 0, x, y + piece[TOP] - piece[BOTTOM]
    for index in range(count):
        left, bottom, right, top = edges_of(placed, index)
        in_the_way = (bottom < summit) & (top > y) & (right <= x)
        stood_on = (top == y) & (left < piece[RIGHT]) & (right > x)
        stop = max(stop, right * in_the_way)
        clear = min(clear, left - width if stood_on else x)
    return (max(stop, clear) if improved and y > 0 else stop), y


@kernel
def slide(placed: Ints, piece: Edges, improved: bool) -> tuple[int, int]:
    return _slide(placed, len(placed), piece, improved)


@helper
def fill_step(pieces: Pieces, arrays: DecoderArrays) -> int:
    """BLF: the lowest, then leftmost, free position is the lower left corner of a maximal empty rectangle."""
    state, x, y = arrays.state, sky.ENDLESS, sky.ENDLESS
    width, height = a.size_at(arrays, state[a.CURSOR])
    for index in range(state[a.PARTS]):
        left, bottom, right, top = edges_of(arrays.spaces, index)
        holds = (right - left >= width) & (top - bottom >= height)
        better = (bottom < y) | ((bottom == y) & (left < x))
        if holds & better:
            x, y = left, bottom
    if y < sky.ENDLESS:
        count = carve(arrays.spaces, state[a.PARTS], (x, y, x + width, y + height), pieces.least_side)
        if count == NO_ROOM:
            state[a.PHASE] = a.OUTGROWN
            return 0
        state[a.PARTS] = count
        a.record(arrays, state[a.CURSOR], x, y, width, height)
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
def level_step(pieces: Pieces, arrays: DecoderArrays) -> int:
    """LHL: the piece goes onto the lowest segment if that is wide enough, and otherwise the segment is raised."""
    state, skyline = arrays.state, arrays.skyline
    width, height = a.size_at(arrays, state[a.CURSOR])
    index = sky.lowest(skyline, state[a.PARTS])
    if skyline[index, sky.Y] + height > pieces.height:
        _next_piece(pieces, state)
    elif width > sky.gap_of(skyline, index):
        state[a.PARTS] = sky.give_up(skyline, state[a.PARTS], index)
    else:
        a.record(arrays, state[a.CURSOR], skyline[index, sky.X], skyline[index, sky.Y], width, height)
        state[a.PARTS] = sky.cover(skyline, state[a.PARTS], index, width, height)
        _next_piece(pieces, state)
    return 30 + 3 * state[a.PARTS]


@helper
def _next_piece(pieces: Pieces, state: Ints) -> None:
    state[a.CURSOR] += 1
    if state[a.CURSOR] == len(pieces.ways):
        state[a.PHASE] = a.OVER
