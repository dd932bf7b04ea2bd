"""The beam: level after level of partial loads, each judged by its greedy finish.

At width w, each of the w kept loads tries its best few blocks (the root as many as they do together), and the w
children with the best finishes go on. A sweep from the empty container to full ones costs about w² / 4 finishes a
level. The search sweeps again and again, ever wider, and one wide sweep finds more than several narrow ones. So when
the end of the run comes in sight, all that is left goes into one, whose width is set level by level to end just then.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from functools import partial
from math import sqrt
from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import items_of, sizes_of
from packviz.solvers.engines.beam import moves
from packviz.solvers.engines.beam.blocks import KIND_COUNT, PIECES
from packviz.solvers.engines.beam.catalog import ROOM, BeamStyle, build, in_3d, pinned, stock_of
from packviz.solvers.engines.beam.gravity import MISS, NEAREST
from packviz.solvers.engines.beam.moves import CHILD_MOVE, CHILD_PRINT, CHILD_WORTH, LOG_COLUMNS, Level, Workspace
from packviz.solvers.engines.beam.state import (
    BLOCK_MASK,
    CORNER,
    DISTANCE,
    HIGH,
    LOW,
    PLACED,
    SPACES,
    WORTH,
    new_scratch,
    new_state,
)
from packviz.solvers.engines.kinds import Kinds
from packviz.solvers.geometry.panels import panels_around
from packviz.solvers.running import slices, work
from packviz.solvers.running.horizon import Horizon
from packviz.solvers.running.slices import PAUSE, Sliced
from packviz.solvers.task import Task

MOST_WIDTH = 2000
_WIDENING = 1.3
_PLANNED_WIDENING = 2  # towards a last sweep, the others only measure its cost
_LAST_SWEEP_FROM = 6  # times the width of the one before, at most
_SAFETY = 1.1
_LOADS_FOR_A_BLOCK = 3.6  # with a given amount of work, a beam gains more from its loads than from their poorer blocks
_MOST_ROOT_MOVES = 10_000
_LEVEL_WORK, _CHILD_WORK, _RESTART_WORK = 90_000, 300, 60_000
_CALL_WORK = 60_000  # Numba takes this long to check the types of so many arrays
_CUT_BRANCHES_RECORDED = 4


class Branches(NamedTuple):
    """What is recorded of one level: all the children that were kept, best first, and then the best that were cut."""

    parents: Ints  # each one's place among the kept of the level above
    children: Ints  # rows as in `Level.children`
    kept: int
    tried: int  # how many children there were in all
    width: int


class Sweep(NamedTuple):
    """What is needed to set up a search again as it was, and the levels that it went through."""

    task: Task
    kinds: Kinds
    style: BeamStyle
    values: Ints | None
    item_counts: Ints
    room: Ints
    levels: tuple[Branches, ...] = ()


class BeamSearch:
    """The blocks of one task in one style, and the best load found with them. Its generators pause every slice."""

    def __init__(self, task: Task, kinds: Kinds, style: BeamStyle, values: Ints | None = None) -> None:
        self.task, self.kinds, self._style, self._values = task, kinds, style, values
        self.on_level: Callable[[Sweep, bool], None] | None = None  # told of each level, and whether it found a best
        # A worthless piece is still better in than out.
        self.stock = stock_of(task, kinds, np.maximum(kinds.values if values is None else values, 1))
        self.catalog = build(task, self.stock, style)
        smallest = int(self.stock.shapes[:, 1:].prod(axis=1).min())
        pieces = min(int(self.stock.counts.sum()), int(self.stock.room.prod()) // smallest)
        shape = pieces, len(kinds), self.catalog.stocked.shape[1], self.catalog.settings.loads
        root, parent, child, self._spare = (new_state(*shape) for _ in range(4))
        scratch = new_scratch(root, _MOST_ROOT_MOVES)
        self.work = Workspace(
            root, parent, child, scratch, np.zeros(pieces, np.int64), root.tally.copy(), np.zeros((2, NEAREST + 2))
        )
        self.pins = pinned(task)
        self._beginning = self._blocks_of(self.pins)
        self.width = 1
        self.exhausted = False
        self._level_costs: list[float] = []  # of the latest sweep: each level's work over its width squared
        self.restart(task.counts)

    def restart(self, item_counts: Ints, room: Ints | None = None) -> None:
        """Forgets the best load, and goes on with some of the task's pieces, in its container or a smaller one."""
        self.catalog.limits[ROOM] = self.stock.room if room is None else room
        self.exhausted, self.item_counts = False, item_counts
        work.charge(_RESTART_WORK)
        counts = self.kinds.count(item_counts)
        moves.empty(self.catalog, self.work.root, counts)
        if len(self.pins) and self.catalog.settings.guillotine:
            self._begin_with(panels_around(self.pins, self.task.size))
        self.work.best_tally[:], self.work.reports[1, MISS] = 0, np.inf
        # The pinned pieces alone are a load too, though the poorest.
        self.work.best_path[: len(self.pins)] = self._beginning
        self.work.best_tally[[PLACED, WORTH]] = len(self.pins), min(len(self.pins), 1)
        self._most_worth = int(counts @ self.stock.values)

    def _blocks_of(self, boxes: Ints) -> Ints:
        """The block that is just this one box, for each."""
        if not len(boxes):
            return np.zeros(0, np.int64)
        table = self.catalog.table
        singles = np.flatnonzero(table[:, PIECES] == 1)
        known = {(int(self.catalog.contents[block, 0, 0]), *table[block, :3].tolist()): block for block in singles}
        kinds = self.kinds.of_item[items_of(boxes)]
        rows = np.column_stack([kinds, in_3d(sizes_of(boxes), 3)])
        return np.array([known[tuple(row)] for row in rows.tolist()], np.int64)

    def _begin_with(self, panels: Ints) -> None:
        root = self.work.root
        rows = root.spaces[: len(panels)]
        rows[:, LOW:HIGH], rows[:, HIGH:CORNER] = in_3d(panels[:, :2] + 1, 3) - 1, in_3d(panels[:, 2:], 3)
        rows[:, CORNER], rows[:, DISTANCE], root.tally[SPACES] = 0, panels[:, :2].sum(axis=1), len(panels)

    @property
    def worth(self) -> int:
        return int(self.work.best_tally[WORTH])

    @property
    def holds_all(self) -> bool:
        return self.worth == self._most_worth

    @property
    def path(self) -> Ints:
        return self.work.best_path[: self.work.best_tally[PLACED]].copy()

    @property
    def left_out(self) -> Ints:
        """By kind, the pieces that the best load lacks."""
        blocks = self.path & BLOCK_MASK
        contents = self.catalog.contents[blocks]
        entries = contents[np.arange(contents.shape[1]) < self.catalog.table[blocks, KIND_COUNT, None]]
        loaded = np.bincount(entries[:, 0], entries[:, 1], len(self.kinds)).astype(np.int64)
        return self.kinds.count(self.item_counts) - loaded

    def retrace(self, path: Ints) -> Sliced[tuple[Ints, np.ndarray]]:
        """The placed blocks of a load, and the log of its choices, which is empty if the task needs no notes."""
        # The search may be in the middle of a level, so its parent state is left alone.
        workspace = self.work._replace(parent=self._spare)
        log = np.full((len(path) * self.task.explained, LOG_COLUMNS), -1.0)
        self._spare.tally[PLACED] = 0
        while not slices.run_slice(partial(moves.replay, self.catalog, workspace, path, log)):
            yield PAUSE
        return self._spare.placed[: len(path)].copy(), log

    def greedy(self, beginning: Ints | None = None) -> Iterator[None]:
        yield from self._expand((self._beginning if beginning is None else beginning)[None], 1, None)

    def once(self, width: int) -> Iterator[None]:
        yield from self.greedy()
        if width > 1:
            yield from self.sweep(width)

    def widen(
        self, most_width: int = MOST_WIDTH, first_width: int = 2, horizon: Horizon | None = None
    ) -> Iterator[None]:
        yield from self.greedy()
        width = first_width
        if horizon is not None:
            horizon.work_left(0)  # from here on it measures the speed
        while width <= most_width and not self.exhausted and not self.holds_all:
            yield from self.sweep(width)
            left = horizon.work_left(self._cost_from(0) * (_LAST_SWEEP_FROM * width) ** 2) if horizon else None
            if left is not None:
                horizon = None
                if left > self._cost_from(0) * width**2 and not self.exhausted:
                    yield from self.sweep(most_width, work.spent() + left)
            width = max(width + 2, round(width * (_PLANNED_WIDENING if horizon else _WIDENING)))

    def _cost_from(self, depth: int) -> float:
        """A sweep's work from this level on, over its width squared. Wider beams go deeper, so it never nears 0."""
        costs = self._level_costs
        return _SAFETY * sum(costs[min(depth, len(costs) * 3 // 4) :])

    def sweep(self, most_width: int, until: float | None = None) -> Iterator[None]:
        """One beam from the empty container to full ones: at this width, or at the most that ends it by `until`."""
        room, width = self.catalog.limits[ROOM].copy(), most_width
        record = Sweep(self.task, self.kinds, self._style, self._values, self.item_counts, room)
        paths, known, narrowed, costs = self._beginning[None], None, False, list[float]()
        while len(paths) and not self.holds_all:
            best, began = self.worth, work.spent()
            if until is not None:
                width = min(max(round(sqrt(max(until - began, 0) / self._cost_from(len(costs)))), 2), most_width)
            self.width, blocks = width, max(min(width, 3), round(width / _LOADS_FOR_A_BLOCK))
            tried = min(max(blocks, width * blocks // len(paths)), _MOST_ROOT_MOVES)
            children = yield from self._expand(paths, tried, known)
            parents, ranks = np.nonzero(children[:, :, CHILD_WORTH] >= 0)
            found = children[parents, ranks]
            work.charge(_LEVEL_WORK + _CHILD_WORK * len(found))
            by_worth = np.argsort(-found[:, CHILD_WORTH], kind="stable")
            # Children whose finishes load the same boxes count as one.
            distinct = by_worth[np.sort(np.unique(found[by_worth, CHILD_PRINT], return_index=True)[1])]
            narrowed |= len(distinct) > width or bool((ranks == tried - 1).any())
            kept = distinct[:width]
            if self.on_level and len(kept):
                listed = _with_best_cut(kept, distinct, by_worth)
                branches = Branches(parents[listed], found[listed], len(kept), len(found), width)
                record = record._replace(levels=(*record.levels, branches))
                self.on_level(record, self.worth > best)
            known = found[kept]
            paths = np.column_stack([paths[parents[kept]], known[:, CHILD_MOVE]])
            costs.append(max(work.spent() - began, 1) / max(width * blocks * _LOADS_FOR_A_BLOCK, 1))
        yield
        self._level_costs = costs or self._level_costs
        self.exhausted = not narrowed

    def _expand(self, paths: Ints, tried: int, known: Ints | None) -> Generator[None, None, Ints]:
        children = np.full((len(paths), tried, 3), -1)
        if known is not None:
            children[:, 0] = known
        level = Level(np.ascontiguousarray(paths), children, np.array([0, -1, 0, 0]))
        done = False
        while not done and not self.holds_all:
            work.charge(_CALL_WORK)
            done = slices.run_slice(partial(moves.expand, self.catalog, self.work, level))
            yield
        return children


def scaled_values(prices: np.ndarray, pieces: int) -> Ints:
    """Whole numbers in the same proportions, small enough that those of so many pieces can be added."""
    return (prices * (min(2**40, 2**62 // max(pieces, 1)) / prices.max())).astype(np.int64)


def _with_best_cut(kept: Ints, distinct: Ints, by_worth: Ints) -> Ints:
    """The kept children, the best that were too poor, and if there is room the best that repeat another."""
    listed = distinct[: len(kept) + _CUT_BRANCHES_RECORDED].tolist()
    repeats = [
        child for child in by_worth[: 2 * len(listed) + 1].tolist() if child not in distinct[: 2 * len(listed) + 1]
    ]
    return np.array(listed + repeats[: max(1, len(kept) + _CUT_BRANCHES_RECORDED - len(listed))])
