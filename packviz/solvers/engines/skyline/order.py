"""The order of the pieces, kept as bit sets so that "the first piece of this width" takes a few word operations.

Each place in the order has two slots: the piece one way up, and the other.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline
from packviz.solvers.geometry.bitsets import at_most

# Columns of a slot. A side's rank is how many distinct lengths are no longer; a forbidden turn has the last rank.
WIDTH, HEIGHT, WIDTH_RANK, HEIGHT_RANK, KIND, COPIES, VALUE = range(7)
SLOT_COLUMNS = 7
_RANK_CELLS = 4096


class Order(NamedTuple):
    """Bit i of a set stands for slot i, so a set's lowest bit is its earliest piece. `within` always matches `slots`.

    The slots of exactly one width are those within its rank and not within the rank before.
    """

    slots: Ints
    within: Ints  # WIDTH or HEIGHT, rank: the set of slots with a side of that rank or less
    lengths: Ints  # distinct and ascending, and then one that is endless
    first_ranks: Ints  # by length >> shift
    shift: int


def arranged(slots: Ints, forbidden: np.ndarray) -> Order:
    """Fills in the ranks of slots that have all else."""
    lengths = np.append(np.unique(slots[:, :2]), 2**62)
    ranks = np.searchsorted(lengths, slots[:, :2], side="right")
    slots[:, WIDTH_RANK : HEIGHT_RANK + 1] = np.where(forbidden[:, None], len(lengths), ranks)
    shift = (int(lengths[-2]) // _RANK_CELLS).bit_length()
    cells = np.arange((lengths[-2] >> shift) + 1) << shift
    return Order(slots, sets_of(slots, lengths), lengths, np.searchsorted(lengths, cells, side="right"), shift)


def sets_of(slots: Ints, lengths: Ints) -> Ints:
    return np.array([at_most(slots[:, WIDTH_RANK + side], len(lengths) + 1) for side in (WIDTH, HEIGHT)])


@inline
def rank_of(order: Order, length: int) -> np.uint64:
    rank = np.uint64(order.first_ranks[np.uint64(min(max(length, 0) >> order.shift, len(order.first_ranks) - 1))])
    while order.shift and order.lengths[rank] <= length:
        rank += np.uint64(1)
    return rank


@helper
def swap_slots(order: Order, one: int, other: int) -> None:
    slots = order.slots
    for side in range(2):
        ranks = slots[one, WIDTH_RANK + side], slots[other, WIDTH_RANK + side]
        for rank in range(min(ranks[0], ranks[1]), max(ranks[0], ranks[1])):
            order.within[side, rank, one >> 6] ^= 1 << (one & 63)
            order.within[side, rank, other >> 6] ^= 1 << (other & 63)
    for column in range(slots.shape[1]):
        slots[one, column], slots[other, column] = slots[other, column], slots[one, column]


@inline
def change(order: Order, one: int, other: int) -> None:
    """Swaps two places, or turns the piece when they are the same. Doing it again undoes it."""
    if one == other:
        swap_slots(order, 2 * one, 2 * one + 1)
    else:
        swap_slots(order, 2 * one, 2 * other)
        swap_slots(order, 2 * one + 1, 2 * other + 1)
