"""A task's items, merged into kinds: pieces that go in the same ways are interchangeable.

The kernels see only kinds, so equal pieces from different rows of a list are ranked once. An item's number is put back
when a layout is built, the most valuable of a kind first.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.methods.shared.caching import cached
from packviz.solvers.task import Task


@dataclass(frozen=True, eq=False)
class PieceKinds:
    """Kinds are numbered in the order of their first items. The last kind is that of items which cannot go in."""

    kind_of: Ints  # by item
    counts: Ints  # by kind
    shapes: Ints  # rows of kind and size
    first_items: Ints  # by kind
    queue: Ints  # the items by kind, the most valuable of each first

    def with_kinds(self, boxes: Ints) -> Ints:
        return np.column_stack([self.kind_of[boxes[:, 0]], boxes[:, 1:]])

    def name(self, kinds: Ints, left: Ints, *, in_turn: bool = True) -> Ints:
        """An item for each of these kinds, out of those `left`: for pieces placed in turn, or for rival moves."""
        # Think of the pieces left as one line, in the order of `queue`: `starts` is where each wanted piece stands.
        ends = np.cumsum(np.maximum(left[self.queue], 0))
        starts = np.append(0, ends)[np.searchsorted(self.kind_of[self.queue], kinds)]
        if in_turn:
            order = np.argsort(kinds, kind="stable")
            starts[order] += np.arange(len(kinds)) - np.searchsorted(kinds[order], kinds[order])
        return self.queue[np.minimum(np.searchsorted(ends, starts, side="right"), len(ends) - 1)]


@cached
def kinds_of(task: Task) -> PieceKinds:
    usable = np.flatnonzero(task.counts)
    # Two items are of one kind when they have the same sides, and the same arrangements of them may go in.
    groups = dense_ranks(*np.sort(task.sizes[usable], axis=1).T, _turns(task)[usable])
    leaders = np.full(len(usable), len(task.counts))
    np.minimum.at(leaders, groups, usable)
    first_items = usable[leaders[groups] == usable]
    kind_of = np.full(len(task.counts), len(first_items))
    kind_of[usable] = np.searchsorted(first_items, leaders[groups])
    counts = np.zeros(len(first_items) + 1, np.int64)
    np.add.at(counts, kind_of, task.counts)
    items = task.shapes[:, 0]
    shapes = task.shapes[first_items[kind_of[items]] == items]
    shapes[:, 0] = kind_of[shapes[:, 0]]
    return PieceKinds(kind_of, counts, shapes, first_items, np.lexsort((-task.instance.grid.values, kind_of)))


def dense_ranks(*keys: Ints) -> Ints:
    """0, 1, 2... in the order of the keys, the first of which counts most. Equal rows share a rank."""
    order = np.lexsort(keys[::-1])
    changes = np.zeros(len(order), np.int64)
    for key in keys:
        changes[1:] |= np.diff(key[order]) != 0
    ranks = np.empty_like(changes)
    ranks[order] = np.cumsum(changes)
    return ranks


def _turns(task: Task) -> Ints:
    """For each item, a bit for each arrangement of its sorted sides that may go in."""
    sides = task.shapes[:, 1:].T
    codes = sum((one < other) << bit for bit, (one, other) in enumerate(combinations(sides, 2)))
    turns = np.zeros(len(task.counts), np.int64)
    np.add.at(turns, task.shapes[:, 0], 1 << codes)
    return turns
