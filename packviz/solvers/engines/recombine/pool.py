"""The different sheets that ruin and recreate comes across, whether it keeps the plan that they are in or not."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, kernel
from packviz.solvers.engines.recreate.forest import PARENT, PIECE, ROWS, UNUSED, Plan
from packviz.solvers.engines.recreate.insertion import Tuning
from packviz.solvers.engines.recreate.listing import LISTED_COLUMNS, list_sheet
from packviz.solvers.engines.recreate.search import ROUNDS, RecreateState, improve

MOST_SHEETS = 120_000
_MOST_BOXES, _MARKS = 800_000, 2**19
_ROUND_WORK, _ROW_WORK, _BOX_WORK = 500, 6, 60


class SheetPool(NamedTuple):
    """Sheet k has the boxes from starts[k] to starts[k + 1]. Two sheets of one kind with the same items count as one.

    A sheet is known by a *mark*, the sum of a random number for each piece and for its kind. A slot of `marks` holds
    just the latest that fell on it, so a sheet may now and then come in twice, which does no harm.
    """

    tally: Ints  # its one entry is the number of sheets
    starts: Ints
    containers: Ints
    boxes: NDArray[np.int32]
    marks: Ints
    item_marks: Ints
    prices: NDArray[np.float64]  # by item
    least_worths: NDArray[np.float64]  # by container: a sheet whose pieces are worth less is passed over

    @staticmethod
    def empty(items: int, containers: int) -> SheetPool:
        starts, kinds = np.zeros((2, MOST_SHEETS + 1), np.int64)
        boxes, item_marks = np.empty((_MOST_BOXES, 5), np.int32), np.random.default_rng(0).integers(1, 2**48, items)
        tally, marks = np.zeros(1, np.int64), np.zeros(_MARKS, np.int64)
        return SheetPool(tally, starts, kinds, boxes, marks, item_marks, np.zeros(items), np.zeros(containers))

    @property
    def is_crowded(self) -> bool:
        return bool(2 * self.tally[0] > MOST_SHEETS or 2 * self.starts[self.tally[0]] > _MOST_BOXES)

    def keep(self, sheets: Ints) -> None:
        sizes = self.starts[sheets + 1] - self.starts[sheets]
        starts = np.append(0, np.cumsum(sizes))
        rows = np.repeat(self.starts[sheets] - starts[:-1], sizes) + np.arange(starts[-1])
        self.boxes[: len(rows)] = self.boxes[rows]
        self.containers[: len(sheets)], self.starts[: len(starts)] = self.containers[sheets], starts
        self.tally[0], self.marks[:] = len(sheets), 0


class Collector(NamedTuple):
    """What ties one search to the pool, and room to look at its plan. The last five are by row of the plan."""

    items: Ints  # by piece
    containers: Ints  # by the search's kind of sheet
    marks: Ints
    earlier_marks: Ints
    worths: NDArray[np.float64]
    corners: Ints
    listed: Ints

    @staticmethod
    def of(search: RecreateState, items: Ints, containers: Ints) -> Collector:
        rows = len(search.trial.panels)
        marks, earlier_marks = np.zeros((2, rows), np.int64)
        corners, listed = np.empty((rows, 2), np.int64), np.empty((rows, LISTED_COLUMNS), np.int64)
        return Collector(items, containers, marks, earlier_marks, np.zeros(rows), corners, listed)


@kernel
def collect(
    pool: SheetPool, collector: Collector, search: RecreateState, tuning: Tuning, work: int
) -> tuple[bool, int]:
    """Takes rounds as `improve` does, and after each adds the trial's new sheets to the pool."""
    improved = False
    while work > 0:
        is_best, work = improve(search, tuning, search.progress[ROUNDS] + 1, False, work)
        improved |= is_best
        work -= _ROUND_WORK + _ROW_WORK * search.trial.tally[ROWS] + _BOX_WORK * _add_new(pool, collector, search.trial)
    return improved, work


@helper
def _add_new(pool: SheetPool, collector: Collector, plan: Plan) -> int:
    """Returns the number of boxes added."""
    panels, marks, worths, added = plan.panels, collector.marks, collector.worths, 0
    for row in range(plan.tally[ROWS]):
        marks[row], worths[row] = 0, 0.0
    for row in range(plan.tally[ROWS]):
        if panels[row, PIECE] >= 0:
            sheet, item = np.uint64(row), np.uint64(collector.items[np.uint64(panels[row, PIECE])])
            while panels[sheet, PARENT] >= 0:
                sheet = np.uint64(panels[sheet, PARENT])
            marks[sheet] += pool.item_marks[item]
            worths[sheet] += pool.prices[item]
    for row in range(plan.tally[ROWS]):
        if panels[row, PIECE] == UNUSED or panels[row, PARENT] >= 0:
            continue
        container = collector.containers[-1 - panels[row, PARENT]]
        mark, count = marks[row] + container, pool.tally[0]
        # Most sheets are as they were a round ago, and are spared the look into the large table.
        if mark == collector.earlier_marks[row] or worths[row] < pool.least_worths[container]:
            continue
        collector.earlier_marks[row] = mark
        has_room = count < MOST_SHEETS and pool.starts[count] + len(collector.items) <= _MOST_BOXES
        if has_room and pool.marks[mark % _MARKS] != mark:
            pool.marks[mark % _MARKS] = mark
            start, boxes = pool.starts[count], list_sheet(panels, row, collector.corners, collector.listed, 0)
            for box in range(boxes):
                pool.boxes[start + box, 0] = collector.items[collector.listed[box, 0]]
                for column in range(1, 5):
                    pool.boxes[start + box, column] = collector.listed[box, column]
            pool.containers[count], pool.starts[count + 1], pool.tally[0] = container, start + boxes, count + 1
            added += boxes
    return added


@kernel
def worths_at(pool: SheetPool, sheets: Ints, prices: NDArray[np.float64]) -> NDArray[np.float64]:
    worths = np.zeros(len(sheets))
    for index in range(len(sheets)):
        for box in range(pool.starts[sheets[index]], pool.starts[sheets[index] + 1]):
            worths[index] += prices[np.uint64(pool.boxes[np.uint64(box), 0])]
    return worths
