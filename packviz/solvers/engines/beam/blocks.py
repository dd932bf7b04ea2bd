"""Blocks: grids of equal boxes, and pairs of blocks joined face to face with little or no gap."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline, kernel
from packviz.solvers.running import work

# The columns of the block table. The first three are the size.
VOLUME, VALUE, WEIGHT, PIECES, PRINT, KIND_COUNT = range(3, 9)
TOP = 9  # two columns: the level part of the top, from the block's own origin
FOOT = 11  # two columns: the shortest sides among the boxes at the bottom
FIRST, SECOND, AXIS = range(13, 16)  # the two halves; for a grid, its shape, nothing, and GRID
REPEATS = 16  # three columns: a grid's boxes along each axis
STOP, FLOOR = 19, 20  # the one stop of its boxes, or 0; whether any of them must stand on the floor
CENTRE = 21  # two columns: its centre of gravity, from its own origin, in parts of a tick
COLUMNS = 23
CENTRE_PARTS = 64
GRID = -1

_MOST_KINDS, _MOST_KINDS_WHEN_SOLID = 12, 80  # in one block
_MOST_TRIES = 20_000_000  # in a round, which keeps it to some 30 ms
_ROUND_WORK, _BLOCK_WORK, _TRY_WORK = 200_000, 700, 3
_GRID_THINNINGS = (1.0, 1.15, 1.4, 2.0, 4.0, 1e9)


class Boxes(NamedTuple):
    shapes: Ints  # kind, length, width, height
    counts: Ints
    values: Ints
    weights: Ints
    max_loads: Ints
    stops: Ints
    on_floor: Ints
    prints: Ints  # a random number for each kind; their sum identifies a set of boxes
    room: Ints
    payload: int
    stacked: bool  # whether every box needs support


class Blocks(NamedTuple):
    """Every block fits the container, the stock and the payload. A joined block names its halves, so it can be
    unfolded."""

    table: Ints
    contents: np.ndarray  # block, entry, (kind, copies)


def generate(stock: Boxes, most: int, least_fill: float | None) -> Blocks:
    """About `most` blocks. Joined ones are at least `least_fill` solid; with None there are only grids."""
    capacity = most + 8 * len(stock.shapes)
    entries = min(len(stock.counts), _MOST_KINDS_WHEN_SOLID if least_fill == 1 else _MOST_KINDS)
    blocks = Blocks(np.empty((capacity, COLUMNS), np.int64), np.empty((capacity, entries, 2), np.int32))
    for thinning in _GRID_THINNINGS:
        if (count := _make_grids(stock, blocks, thinning)) >= 0:
            break
    seen = np.zeros(1 << (4 * capacity).bit_length(), np.int64)
    joined = 0
    while least_fill is not None and joined < count < most:
        sections = np.array([_cross_sections(blocks.table[:count], axis) for axis in range(3)], order="C")
        joined, (count, tries) = count, _join_round(stock, blocks, seen, sections, joined, most, least_fill)
        work.charge(_ROUND_WORK + _BLOCK_WORK * count + _TRY_WORK * tries)
    return Blocks(blocks.table[:count], blocks.contents[:count])


@inline
def _next_repeat(repeat: int, most: int, thinning: float) -> int:
    return most + 1 if repeat == most else min(most, max(repeat + 1, int(repeat * thinning)))


@kernel
def _make_grids(stock: Boxes, blocks: Blocks, thinning: float) -> int:
    """Grids whose repeats grow by the factor `thinning`; -1 when there are too many."""
    count = 0
    for shape in range(len(stock.shapes)):
        kind = stock.shapes[shape, 0]
        copies, weight = stock.counts[kind], stock.weights[kind]
        most_high = 1 if stock.on_floor[kind] else stock.room[2] // stock.shapes[shape, 3]
        if weight > 0:
            copies = min(copies, stock.payload // weight)
            most_high = min(most_high, 1 + stock.max_loads[kind] // weight)
        high, most_high = 1, min(most_high, copies)
        while high <= most_high:
            wide, most_wide = 1, min(stock.room[1] // stock.shapes[shape, 2], copies // high)
            while wide <= most_wide:
                long, most_long = 1, min(stock.room[0] // stock.shapes[shape, 1], copies // (high * wide))
                while long <= most_long:
                    if count == len(blocks.table):
                        return -1
                    _write_grid(stock, blocks, count, shape, (long, wide, high))
                    count += 1
                    long = _next_repeat(long, most_long, thinning)
                wide = _next_repeat(wide, most_wide, thinning)
            high = _next_repeat(high, most_high, thinning)
    return count


@inline
def _write_grid(stock: Boxes, blocks: Blocks, block: int, shape: int, repeats: tuple[int, int, int]) -> None:
    row, kind, pieces = blocks.table[block], stock.shapes[shape, 0], repeats[0] * repeats[1] * repeats[2]
    for axis in range(3):
        row[REPEATS + axis] = repeats[axis]
        row[axis] = repeats[axis] * stock.shapes[shape, 1 + axis]
    for axis in range(2):
        row[TOP + axis], row[FOOT + axis] = row[axis], stock.shapes[shape, 1 + axis]
        row[CENTRE + axis] = row[axis] * CENTRE_PARTS // 2
    row[STOP], row[FLOOR] = stock.stops[kind], stock.on_floor[kind]
    row[VOLUME], row[PIECES], row[KIND_COUNT] = row[0] * row[1] * row[2], pieces, 1
    row[VALUE], row[WEIGHT] = pieces * stock.values[kind], pieces * stock.weights[kind]
    row[PRINT] = pieces * stock.prints[kind]
    row[FIRST], row[SECOND], row[AXIS] = shape, 0, GRID
    blocks.contents[block, 0, 0], blocks.contents[block, 0, 1] = kind, pieces


def _cross_sections(table: Ints, axis: int) -> Ints:
    """Four rows, sorted by the first: the two sides across this axis, the side along it, and the block."""
    across = [side for side in range(3) if side != axis]
    rows = np.vstack([table[:, [*across, axis]].T, np.arange(len(table))])
    return rows[:, np.argsort(rows[0], kind="stable")]


@kernel
def _join_round(
    stock: Boxes, blocks: Blocks, seen: Ints, sections: Ints, newest: int, most: int, fill: float
) -> tuple[int, int]:
    """Joins each block from `newest` on with those up to it. Only blocks of a like cross-section are tried.

    Returns the new number of blocks, and a count of the tries.
    """
    count = known = sections.shape[2]
    for block in range(known if newest == 0 else 0):
        _is_new(seen, blocks.table[block])
    likeness, tries = 1 - 3 * (1 - fill), 0
    for first in range(newest, known):
        for axis in range(3):
            row, section = blocks.table[first], sections[axis]
            one, other, room = row[1 if axis == 0 else 0], row[1 if axis == 2 else 2], stock.room[axis] - row[axis]
            start = first_at_least(section[0], int(one * likeness))
            end = first_at_least(section[0], int(one / likeness) + 1) if room > 0 else start
            least, greatest = int(other * likeness), int(other / likeness)
            for place in range(start, end):
                side, second = section[1, place], section[3, place]
                if (least <= side) & (side <= greatest) & (section[2, place] <= room) & (second <= first):
                    tries += 10
                    if _join(stock, blocks, first, second, axis, count, fill):
                        count += _is_new(seen, blocks.table[count])
                        if count == most:
                            return count, tries
            tries += end - start
        if tries > _MOST_TRIES:
            break
    return count, tries


@inline
def first_at_least(ascending: Ints, wanted: int) -> int:
    low, high = 0, len(ascending)
    while low < high:
        middle = (low + high) >> 1
        if ascending[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low


@helper
def _is_new(seen: Ints, row: Ints) -> bool:
    """Looks the block up by a hash of its size and its boxes, and enters it."""
    mark = (row[PRINT] + row[0] * 0x1E3779B97F4A7C15 + row[1] * 0x3F58476D1CE4E5B9 + row[2] * 0x14D049BB133111EB) | 1
    slot = (mark >> 24) & (len(seen) - 1)
    while seen[slot] != 0:
        if seen[slot] == mark:
            return False
        slot = (slot + 1) & (len(seen) - 1)
    seen[slot] = mark
    return True


@inline
def _join(stock: Boxes, blocks: Blocks, first: int, second: int, axis: int, block: int, least_fill: float) -> bool:
    """Writes the two, side by side along `axis`, as `block`, if that makes a block."""
    one, other, row = blocks.table[first], blocks.table[second], blocks.table[block]
    for side in range(3):
        row[side] = one[side] + other[side] if side == axis else max(one[side], other[side])
    if one[VOLUME] + other[VOLUME] < least_fill * (row[0] * row[1] * row[2]):
        return False
    if one[WEIGHT] + other[WEIGHT] > stock.payload:
        return False
    if one[STOP] != other[STOP] and one[STOP] and other[STOP]:
        return False
    if stock.stacked and not _stack(one, other, axis, row):
        first, second = second, first
        if not _stack(other, one, axis, row):
            return False
    for column in range(VOLUME, KIND_COUNT):
        row[column] = one[column] + other[column]
    row[FIRST], row[SECOND], row[AXIS] = first, second, axis
    row[STOP], row[FLOOR] = max(one[STOP], other[STOP]), one[FLOOR] | other[FLOOR]
    near, far = blocks.table[first], blocks.table[second]
    for side in range(2):
        apart = far[CENTRE + side] + (side == axis) * near[side] * CENTRE_PARTS - near[CENTRE + side]
        row[CENTRE + side] = near[CENTRE + side] + int(apart * (far[WEIGHT] / max(row[WEIGHT], 1)))
    return _merge_contents(stock.counts, blocks, first, second, block)


@helper
def _stack(one: Ints, other: Ints, axis: int, row: Ints) -> bool:
    """Works out the top and the foot, if every box is fully supported and the top is level."""
    if axis == 2:
        for side in range(2):
            row[TOP + side], row[FOOT + side] = other[TOP + side], one[FOOT + side]
        return bool(other[0] <= one[TOP] and other[1] <= one[TOP + 1] and not other[FLOOR])
    for side in range(2):
        row[TOP + side] = one[side] + other[TOP + side] if side == axis else min(one[TOP + side], other[TOP + side])
        row[FOOT + side] = min(one[FOOT + side], other[FOOT + side])
    return bool(one[2] == other[2] and one[TOP + axis] == one[axis])


@helper
def _merge_contents(counts: Ints, blocks: Blocks, first: int, second: int, block: int) -> bool:
    merged, entries = blocks.contents[block], 0
    for half in (first, second):
        for entry in range(blocks.table[half, KIND_COUNT]):
            kind, place = blocks.contents[half, entry, 0], 0
            while place < entries and merged[place, 0] != kind:
                place += 1
            if place == len(merged):
                return False
            if place == entries:
                merged[place, 0], merged[place, 1] = kind, 0
                entries += 1
            merged[place, 1] += blocks.contents[half, entry, 1]
            if merged[place, 1] > counts[kind]:
                return False
    blocks.table[block, KIND_COUNT] = entries
    return True
