"""The most valuable way to cut one sheet in a given number of stages, as knapsacks inside knapsacks.

A *block* is a piece, or a row of blocks along one axis: pieces make stacks, stacks make strips, strips make the sheet.
Each level takes the blocks of the level below from the narrowest to the broadest, and adds them one by one to a single
knapsack. After each breadth that knapsack holds the best row of every length, and those that are new become the blocks
of the next level. So all the breadths together cost one knapsack, and a block that an earlier row beats costs nothing.

The knapsack is a *front*: only the lengths at which the worth rises, in order (Nemhauser and Ullmann, 1969). Its size
depends on the pieces and not on the tick. Worths are integers, so an exact search proves its answer.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from packviz.model.grid import UNLIMITED, Ints
from packviz.solvers.compiling.jit import helper, kernel

# Columns of a block after its width and height. A row is the row BEFORE, or NOTHING, and then the block LAST.
# A piece has the AXIS NOTHING, and its item as LAST.
WORTH, AXIS, BEFORE, LAST = range(2, 6)
NOTHING = -1
# Columns of an entry of a front.
_LENGTH, _WORTH, _BLOCK = range(3)
BLOCKS, WORK_LEFT, BEST = range(3)  # entries of the tally; BEST is the latest level's best row
_MOST_BLOCKS, _LONGEST_FRONT = 600_000, 70_000
_ENTRY_WORK, _BLOCK_WORK = 7, 40


class Knapsack(NamedTuple):
    """Room for one search. `blocks` only grows, so a block's parts are still there when it is laid out."""

    blocks: Ints
    front: Ints
    merged: Ints  # the next front, while it is made
    rows: Ints  # the blocks that a level hands on
    tally: Ints


class RowLimits(NamedTuple):
    axis: int
    length: int  # of the sheet along that axis
    longest_only: bool  # whether the next level needs just the best row of each breadth
    slack: float  # a block must beat the front by this share; 0 for an exact search
    grain: int  # lengths are rounded up to multiples of this; 1 for an exact search


def new_knapsack() -> Knapsack:
    front, merged = np.empty((2, _LONGEST_FRONT, 3), np.int64)
    blocks = np.empty((_MOST_BLOCKS, LAST + 1), np.int64)
    return Knapsack(blocks, front, merged, np.empty(_MOST_BLOCKS, np.int64), np.zeros(3, np.int64))


@kernel
def make_rows(sack: Knapsack, offered: Ints, copies: Ints, level: RowLimits) -> int:
    """One level. `offered` are blocks in order of breadth, and a row may hold so many `copies` of each.

    Blocks with UNLIMITED copies must come first: one is passed over when a row beats it, and that row must be able to
    take its place any number of times.

    Returns how many blocks it has put in `sack.rows`, or -1 when the room or the work ran out.
    """
    blocks, front = sack.blocks, sack.front
    front[0, _LENGTH], front[0, _WORTH], front[0, _BLOCK] = 0, 0, NOTHING
    entries, handed_on, first_new = 1, 0, sack.tally[BLOCKS]
    for index in range(len(offered)):
        block = offered[index]
        sack.tally[WORK_LEFT] -= _BLOCK_WORK
        is_plenty = copies[index] == UNLIMITED
        to_beat = front[_last_within(front, entries, blocks[block, level.axis]), _WORTH]
        if not is_plenty or blocks[block, WORTH] * (1 - level.slack) > to_beat:
            for _ in range(1 if is_plenty else copies[index]):
                known = sack.tally[BLOCKS]
                entries = _add(sack, entries, block, is_plenty, level)
                if entries < 0 or sack.tally[WORK_LEFT] < 0:
                    return -1
                if sack.tally[BLOCKS] == known:
                    break
        across = 1 - level.axis
        ends_breadth = index + 1 == len(offered) or blocks[offered[index + 1], across] > blocks[block, across]
        if ends_breadth and sack.tally[BLOCKS] > first_new:
            for entry in range(entries - 1 if level.longest_only else 1, entries):
                if front[entry, _BLOCK] >= first_new:
                    sack.rows[handed_on] = front[entry, _BLOCK]
                    handed_on += 1
            first_new = sack.tally[BLOCKS]
    sack.tally[BEST] = front[entries - 1, _BLOCK]
    return handed_on


@helper
def _last_within(front: Ints, entries: int, length: int) -> int:
    low, high = 0, entries
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if front[middle, _LENGTH] <= length else (low, middle)
    return low


@helper
def _add(sack: Knapsack, entries: int, block: int, is_plenty: bool, level: RowLimits) -> int:
    """Merges the front with itself moved on by one block, and returns its new size, or -1 when there is no room.

    When the block is plentiful, what is moved is the new front as it grows, which lets the block repeat.
    """
    blocks, front, merged = sack.blocks, sack.front, sack.merged
    source = merged if is_plenty else front
    length = min(-(-blocks[block, level.axis] // level.grain) * level.grain, level.length)
    worth, breadth, made = blocks[block, WORTH], blocks[block, 1 - level.axis], sack.tally[BLOCKS]
    old = moved = count = 0
    best = -1
    while True:
        can_move = moved < (count if is_plenty else entries) and source[moved, _LENGTH] + length <= level.length
        if old == entries and not can_move:
            break
        new_length = source[moved, _LENGTH] + length if can_move else UNLIMITED
        new_worth = source[moved, _WORTH] + worth if can_move else 0
        if old < entries and (
            front[old, _LENGTH] < new_length or (front[old, _LENGTH] == new_length and front[old, _WORTH] >= new_worth)
        ):
            if front[old, _WORTH] > best:
                best = front[old, _WORTH]
                for column in range(3):
                    merged[count, column] = front[old, column]
                count += 1
            old += 1
        else:
            if new_worth > best:
                best = new_worth
                blocks[made, level.axis], blocks[made, 1 - level.axis] = new_length, breadth
                blocks[made, WORTH], blocks[made, AXIS] = new_worth, level.axis
                blocks[made, BEFORE], blocks[made, LAST] = source[moved, _BLOCK], block
                merged[count, _LENGTH], merged[count, _WORTH], merged[count, _BLOCK] = new_length, new_worth, made
                count, made = count + 1, made + 1
            moved += 1
        if count == len(merged) or made == len(blocks):
            return -1
    for entry in range(count):
        for column in range(3):
            front[entry, column] = merged[entry, column]
    sack.tally[WORK_LEFT] -= _ENTRY_WORK * (old + moved + made - sack.tally[BLOCKS])
    sack.tally[BLOCKS] = made
    return count


def laid_out(blocks: Ints, top: int) -> Ints:
    """A block's pieces as a box array, in the order of cutting. In each row, the broadest block comes first."""
    known: dict[int, tuple[list[list[int]], list[int]]] = {}

    def pieces_of(block: int) -> tuple[list[list[int]], list[int]]:
        """Its boxes from its own corner, and its true size, which no rounding has grown."""
        if block in known:
            return known[block]
        width, height, _, axis, _, item = blocks[block].tolist()
        if axis == NOTHING:
            return [[item, 0, 0, width, height]], [width, height]
        members, row = [], block
        while row != NOTHING:
            members.append(pieces_of(int(blocks[row, LAST])))
            row = int(blocks[row, BEFORE])
        members.sort(key=lambda member: (-member[1][1 - axis], -member[1][axis], member[0][0][0]))
        boxes, size = [], [0, 0]
        for inner, extent in members:
            right, up = (0, size[1]) if axis else (size[0], 0)
            boxes += [[item, x + right, y + up, width, height] for item, x, y, width, height in inner]
            size[axis] += extent[axis]
            size[1 - axis] = max(size[1 - axis], extent[1 - axis])
        known[block] = boxes, size
        return boxes, size

    return np.array(pieces_of(top)[0], np.int64)
