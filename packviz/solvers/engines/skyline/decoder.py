"""From an order to a layout: the lowest segment takes the piece that suits it best, the earliest on a tie."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import inline
from packviz.solvers.engines.skyline import outline
from packviz.solvers.engines.skyline.order import COPIES, HEIGHT, KIND, VALUE, WIDTH, Order, rank_of
from packviz.solvers.geometry.bitsets import lowest_bit

# The entries of a decoding's tally. END is 0 when no decoding is under way.
END, PLACED, WORTH, AREA_LEFT, SHEET, LEAST_WIDTH, LEAST_HEIGHT = range(7)


class Sheets(NamedTuple):
    width: int
    height: int
    number: int
    pieces: int
    most_density: float  # of value to area
    lenient: bool = False  # any piece that leaves no dead gap is as good as another


class SheetState(NamedTuple):
    """A decoding under way. AREA_LEFT is all that lies above the skyline, so it bounds what can still be packed."""

    tally: Ints
    xs: Ints  # the skyline: see `outline`
    ys: Ints
    waiting: Ints  # the set of slots with pieces left
    left: Ints  # by place
    boxes: Ints  # a box array of kinds, with the sheet as a last column


@inline
def begin(sheets: Sheets, order: Order, work: SheetState) -> None:
    for entry in range(len(work.tally)):
        work.tally[entry] = 0
    for word in range(len(work.waiting)):
        work.waiting[word] = order.within[WIDTH, len(order.lengths) - 1, word]
    for place in range(len(work.left)):
        work.left[place] = order.slots[2 * place, COPIES]
    work.tally[END] = outline.flatten(work.xs, work.ys, sheets.width)
    work.tally[AREA_LEFT] = sheets.width * sheets.height * sheets.number


@inline
def _shortest(order: Order, work: SheetState, side: int) -> int:
    """The shortest such side among the waiting pieces, of which there must be one."""
    while True:
        rank, found = np.uint64(work.tally[LEAST_WIDTH + side]), 0
        for word in range(len(work.waiting)):
            found |= order.within[side, rank, word] & work.waiting[word]
        if found:
            return int(order.lengths[rank - np.uint64(1)])
        work.tally[LEAST_WIDTH + side] += 1


@inline
def _choose(order: Order, work: SheetState, gap: int, room: int, lower: int, taller: int, lenient: bool) -> int:
    """The best slot for a segment `gap` wide, with `room` above it and its neighbours that much higher; or -1.

    From best to worst: the full width and level with a neighbour; the full width; narrower and level with the
    taller neighbour; narrower; and any that leaves a gap, beside it or under the top, that no piece could use.
    """
    narrow, low = order.within[WIDTH], order.within[HEIGHT]
    fits, too_narrow = rank_of(order, gap), rank_of(order, gap - 1)
    leaves_width = rank_of(order, gap - _shortest(order, work, WIDTH))
    under_top, below_top = rank_of(order, room), rank_of(order, room - 1)
    leaves_height = rank_of(order, room - _shortest(order, work, HEIGHT))
    to_lower, below_lower = rank_of(order, lower), rank_of(order, lower - 1)
    to_taller, below_taller = rank_of(order, taller), rank_of(order, taller - 1)
    full = level = narrower = wasteful = -1
    for word in range(len(work.waiting)):
        fitting = work.waiting[word] & narrow[fits, word] & low[under_top, word]
        if not fitting:
            continue
        tidy = fitting & (low[leaves_height, word] | ~low[below_top, word])
        full_width, leaving_width = tidy & ~narrow[too_narrow, word], tidy & narrow[leaves_width, word]
        as_tall = low[to_taller, word] & ~low[below_taller, word]
        best = full_width & (as_tall | low[to_lower, word] & ~low[below_lower, word])
        if lenient:
            best = full_width | leaving_width
        if best:
            return 64 * word + lowest_bit(best)
        full = _earlier(full, word, full_width)
        level = _earlier(level, word, leaving_width & as_tall)
        narrower = _earlier(narrower, word, leaving_width)
        wasteful = _earlier(wasteful, word, fitting)
    return full if full >= 0 else level if level >= 0 else narrower if narrower >= 0 else wasteful


@inline
def _earlier(slot: int, word: int, slots: int) -> int:
    return 64 * word + lowest_bit(slots) if (slot < 0) & (slots != 0) else slot


@inline
def advance(sheets: Sheets, order: Order, work: SheetState, needed: int) -> bool:
    """Places a piece or gives up a segment. False at the end, or when the worth `needed` is out of reach."""
    tally, xs, ys = work.tally, work.xs, work.ys
    segment = outline.lowest(ys, tally[END])
    y, gap = ys[segment], xs[segment + 1] - xs[segment]
    left, right = min(ys[segment - 1], sheets.height) - y, min(ys[segment + 1], sheets.height) - y
    slot = _choose(order, work, gap, sheets.height - y, min(left, right), max(left, right), sheets.lenient)
    if slot < 0:
        tally[AREA_LEFT] -= gap * min(left, right)
        if tally[END] > 2:
            tally[END] = outline.lift(xs, ys, tally[END], segment, y + min(left, right))
        else:
            tally[SHEET] += 1
            tally[END] = outline.flatten(xs, ys, sheets.width)
        return tally[SHEET] < sheets.number and tally[WORTH] + tally[AREA_LEFT] * sheets.most_density >= needed
    piece, box = order.slots[slot], work.boxes[tally[PLACED]]
    x = xs[segment] if left >= right else xs[segment + 1] - piece[WIDTH]
    box[0], box[1], box[2], box[3], box[4], box[5] = piece[KIND], x, y, piece[WIDTH], piece[HEIGHT], tally[SHEET]
    tally[END] = outline.cover(xs, ys, tally[END], segment, x, piece[WIDTH], y + piece[HEIGHT])
    tally[PLACED] += 1
    tally[WORTH] += piece[VALUE]
    tally[AREA_LEFT] -= piece[WIDTH] * piece[HEIGHT]
    work.left[slot >> 1] -= 1
    if work.left[slot >> 1] == 0:
        work.waiting[slot >> 6] &= ~(3 << (slot & 62))
    return bool(tally[PLACED] < sheets.pieces)
