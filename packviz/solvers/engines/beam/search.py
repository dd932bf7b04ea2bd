"""The beam: level after level of partial loads, each judged by its greedy finish.

At width w, each of the w kept loads tries its best few blocks (the root as many as they do together), and the w
children with the best finishes go on. A sweep from the empty container to full ones costs about w² / 4 finishes a
level. The search cannot know how long it will be given, so it sweeps again and again, ever wider.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import items_of, sizes_of
from packviz.solvers.engines.beam import moves
from packviz.solvers.engines.beam.blocks import PIECES
from packviz.solvers.engines.beam.catalog import ROOM, BeamStyle, build, in_3d, pinned, stock_of
from packviz.solvers.engines.beam.gravity import MISS, NEAREST
from packviz.solvers.engines.beam.moves import CHILD_MOVE, CHILD_PRINT, CHILD_WORTH, LOG_COLUMNS, Level, Workspace
from packviz.solvers.engines.beam.state import (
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
from packviz.solvers.running.slices import PAUSE, Sliced
from packviz.solvers.task import Task

MOST_WIDTH = 2000
_WIDENING = 1.3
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


class Sweep(NamedTuple):
    """What is needed to set up a search again as it was, and the levels that it went through."""

    task: Task
    kinds: Kinds
    style: BeamStyle
    values: Ints | None
    item_counts: Ints
    room: Ints
    width: int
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
        kinds = self.kinds.of_items(len(self.task.counts))[items_of(boxes)]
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

    def retrace(self, path: Ints) -> Sliced[tuple[Ints, np.ndarray]]:
        """The placed blocks of a load, and the log of its choices."""
        # The search may be in the middle of a level, so its parent state is left alone.
        workspace = self.work._replace(parent=self._spare)
        log = np.full((len(path), LOG_COLUMNS), -1.0)
        self._spare.tally[PLACED] = 0
        while not slices.run_slice(partial(moves.replay, self.catalog, workspace, path, log)):
            yield PAUSE
        return self._spare.placed[: len(path)].copy(), log

    def greedy(self, beginning: Ints | None = None) -> Iterator[None]:
        yield from self._expand((self._beginning if beginning is None else beginning)[None], 1, None)

    def widen(self, most_width: int = MOST_WIDTH, first_width: int = 2) -> Iterator[None]:
        yield from self.greedy()
        width = first_width
        while width <= most_width and not self.exhausted and not self.holds_all:
            yield from self.sweep(width)
            width = max(width + 2, round(width * _WIDENING))

    def sweep(self, width: int) -> Iterator[None]:
        """One beam from the empty container to full ones."""
        self.width, blocks = width, max(min(width, 3), round(width / _LOADS_FOR_A_BLOCK))
        room = self.catalog.limits[ROOM].copy()
        record = Sweep(self.task, self.kinds, self._style, self._values, self.item_counts, room, width)
        paths, known, narrowed = self._beginning[None], None, False
        while len(paths) and not self.holds_all:
            best = self.worth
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
                branches = Branches(parents[listed], found[listed], len(kept), len(found))
                record = record._replace(levels=(*record.levels, branches))
                self.on_level(record, self.worth > best)
            known = found[kept]
            paths = np.column_stack([paths[parents[kept]], known[:, CHILD_MOVE]])
        yield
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


def _with_best_cut(kept: Ints, distinct: Ints, by_worth: Ints) -> Ints:
    """The kept children, the best that were too poor, and if there is room the best that repeat another."""
    listed = distinct[: len(kept) + _CUT_BRANCHES_RECORDED].tolist()
    repeats = [
        child for child in by_worth[: 2 * len(listed) + 1].tolist() if child not in distinct[: 2 * len(listed) + 1]
    ]
    return np.array(listed + repeats[: max(1, len(kept) + _CUT_BRANCHES_RECORDED - len(listed))])
