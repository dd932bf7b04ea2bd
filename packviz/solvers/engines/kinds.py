"""Interchangeable pieces taken together, so that a search never tells them apart."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import permutations

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.task import Task


@dataclass(frozen=True, eq=False)
class Kinds:
    """The kinds of a task's pieces. They do not depend on the order in which items or their sides were typed."""

    shapes: Ints  # kind, then size
    values: Ints
    weights: Ints
    max_loads: Ints
    stops: Ints
    on_floor: Ints
    items: Ints  # the items, sorted by kind
    starts: Ints  # where each kind begins in `items`
    of_item: Ints  # each item's kind, or -1

    @staticmethod
    def of(task: Task) -> Kinds:
        grid, sides = task.instance.grid, np.sort(task.sizes, axis=1)
        orders = np.array(list(permutations(range(task.dimension))))
        ways = np.zeros(len(sides), np.int64)
        unmatched = np.ones(len(task.shapes), np.bool_)
        for bit, order in enumerate(orders):
            matches = unmatched & (sides[task.shapes[:, 0]][:, order] == task.shapes[:, 1:]).all(axis=1)
            ways[task.shapes[matches, 0]] |= 1 << bit
            unmatched &= ~matches
        traits = np.column_stack([ways, grid.stops, grid.on_floor, grid.values, grid.weights, grid.max_loads, sides])
        items = np.flatnonzero(task.counts)
        items = items[np.lexsort(-traits[items].T)]
        starts = np.flatnonzero(np.diff(traits[items], axis=0, prepend=-1).any(axis=1))
        first = items[starts]
        kinds, bits = np.nonzero(ways[first, None] >> np.arange(len(orders)) & 1)
        shapes = np.column_stack([kinds, np.take_along_axis(sides[first][kinds], orders[bits], axis=1)])
        each = grid.values, grid.weights, grid.max_loads, grid.stops, grid.on_floor.astype(np.int64)
        values, weights, max_loads, stops, on_floor = (trait[first] for trait in each)
        of_item = np.full(len(task.counts), -1)
        of_item[items] = np.searchsorted(starts, np.arange(len(items)), side="right") - 1
        return Kinds(shapes, values, weights, max_loads, stops, on_floor, items, starts, of_item)

    def __len__(self) -> int:
        return len(self.starts)

    def count(self, item_counts: Ints) -> Ints:
        return np.add.reduceat(item_counts[self.items], self.starts)

    def as_items(self, boxes: Ints, item_counts: Ints) -> Ints:
        """A box array of kinds as one of items, the earlier rows of the list first."""
        order = np.argsort(boxes[:, 0], kind="stable")
        kinds = boxes[order, 0]
        reached = np.append(0, np.cumsum(item_counts[self.items]))
        pieces = reached[self.starts[kinds]] + np.arange(len(kinds)) - np.searchsorted(kinds, kinds)
        labelled = boxes.copy()
        labelled[order, 0] = self.items[np.searchsorted(reached, pieces, side="right") - 1]
        return labelled
