"""Finding the patterns that are worth the most at given prices of the parts."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from packviz.model.cuts import first_axes
from packviz.model.grid import UNLIMITED, Ints
from packviz.solvers.engines.patterns import knapsack
from packviz.solvers.engines.patterns.knapsack import BEST, BLOCKS, NOTHING, WORK_LEFT, WORTH, RowLimits
from packviz.solvers.running import work
from packviz.solvers.task import Task

# Ever coarser searches: the slack, and the most lengths that are told apart. The first is exact.
_PRECISIONS = ((0.0, 2**31), (0.002, 2500), (0.008, 1200), (0.025, 500), (0.08, 200), (0.3, 200))
EXACT, ROUGH = 0, 2
_MOST_WORK = 40 * work.MILLISECOND  # of one search
_LEVEL_WORK, _SORTING_WORK, _PATTERN_WORK, _PIECE_WORK = 35_000, 150, 60_000, 4_000


@dataclass(frozen=True, eq=False)
class CuttingPattern:
    """One way to cut a kind of stock, in its task's coordinates. `counts` has an entry for every item."""

    kind: int
    offered: Ints  # boxes, of which only the first `counts` of each item are cut
    counts: Ints

    def trimmed(self, wanted: Ints) -> CuttingPattern:
        return CuttingPattern(self.kind, self.offered, np.minimum(self.counts, wanted))

    @property
    def boxes(self) -> Ints:
        """Leaving out the last pieces keeps the waste together."""
        items = self.offered[:, 0]
        order = np.argsort(items, kind="stable")
        earlier = np.empty(len(items), np.int64)  # of the same item
        earlier[order] = np.arange(len(items)) - np.searchsorted(items[order], items[order])
        return self.offered[earlier < self.counts[items]]


class Offer(NamedTuple):
    pattern: CuttingPattern
    worth: int
    is_exact: bool  # no pattern of this stock, stages and first direction is worth more


class Pricing:
    """Searches one kind of stock at a time. One that proves too much work is searched more coarsely from then on."""

    def __init__(self, tasks: list[Task]) -> None:
        self._tasks, self._sack = tasks, knapsack.new_knapsack()
        self._finest: dict[tuple[int, int, int], int] = {}

    def directions(self, kind: int) -> tuple[int, ...]:
        """The axes that the first cuts may divide."""
        return (0,) if self.is_one_row(kind) else first_axes(self._tasks[kind].instance)

    def is_one_row(self, kind: int) -> bool:
        """Whether it is a bar, or as good as one, since no two pieces fit one above the other."""
        task = self._tasks[kind]
        return 0 in first_axes(task.instance) and bool(2 * task.shapes[:, 2].min() > task.size[1])

    def best(self, kind: int, axis: int, stages: int, prices: Ints, wanted: Ints, precision: int) -> Offer | None:
        """None when no wanted piece with a price fits. Only in a single row does a pattern keep to what is wanted."""
        shapes = self._tasks[kind].shapes
        shapes = shapes[(prices * wanted.clip(0, 1))[shapes[:, 0]] > 0]
        if not len(shapes):
            return None
        key = kind, axis, stages
        for tried in range(max(precision, self._finest.get(key, EXACT)), len(_PRECISIONS)):
            if (top := self._search(kind, axis, stages, shapes, prices, wanted, tried)) is not None:
                boxes = knapsack.laid_out(self._sack.blocks, top)
                work.charge(_PATTERN_WORK + _PIECE_WORK * len(boxes))
                pattern = CuttingPattern(kind, boxes, np.bincount(boxes[:, 0], minlength=len(prices)))
                return Offer(pattern, int(self._sack.blocks[top, WORTH]), tried == EXACT)
            self._finest[key] = min(tried + 1, len(_PRECISIONS) - 1)
        return None

    def _search(
        self, kind: int, axis: int, stages: int, shapes: Ints, prices: Ints, wanted: Ints, precision: int
    ) -> int | None:
        """The block that fills the sheet best, or None if the search ran out of room or work."""
        sack, size, items = self._sack, self._tasks[kind].size, shapes[:, 0]
        nothing = np.full(len(shapes), NOTHING)
        sack.blocks[: len(shapes)] = np.column_stack([shapes[:, 1:], prices[items], nothing, nothing, items])
        sack.tally[BLOCKS], sack.tally[WORK_LEFT] = len(shapes), _MOST_WORK
        slack, lengths = _PRECISIONS[precision]
        offered, is_one_row = np.arange(len(shapes)), self.is_one_row(kind)
        if is_one_row:  # breadths do not matter, and of an item that may turn, only the shorter way does
            by_length = np.lexsort((shapes[:, 1], items))
            offered, stages = by_length[np.unique(items[by_length], return_index=True)[1]], 1
        for stage in range(stages, 0, -1):
            along = (axis + stage - 1) % 2
            blocks, copies = sack.blocks[offered], np.full(len(offered), UNLIMITED)
            if is_one_row:
                demand = wanted[items[offered]]
                is_scarce = demand < size[0] // shapes[offered, 1]
                # The densest first, so that few rows are made only to be beaten.
                order = np.lexsort((-blocks[:, WORTH] / blocks[:, 0], is_scarce))
                offered, copies = offered[order], np.where(is_scarce, demand, UNLIMITED)[order]
            else:
                offered = offered[np.lexsort((blocks[:, along], blocks[:, 1 - along]))]
            level = RowLimits(along, size[along], stage <= 2, slack, -(-size[along] // lengths))
            work.charge(_LEVEL_WORK + _SORTING_WORK * len(offered))
            count = knapsack.make_rows(sack, offered, copies, level)
            if count < 0:
                break
            offered = sack.rows[:count].copy()
        work.charge(_MOST_WORK - sack.tally[WORK_LEFT])
        return None if count < 0 else int(sack.tally[BEST])
