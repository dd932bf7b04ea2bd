"""The beam: layer after layer of partial loads, each judged by its greedy finish."""

from __future__ import annotations

import time
from collections.abc import Callable, Generator, Iterator
from math import sqrt

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.engines.beam import moves
from packviz.solvers.engines.beam.catalog import ROOM, Style, build, stock_of
from packviz.solvers.engines.beam.moves import CHILD_MOVE, CHILD_PRINT, CHILD_WORTH, LOG_COLUMNS, Layer, Workspace
from packviz.solvers.engines.beam.state import PLACED, WORTH, new_scratch, new_state
from packviz.solvers.engines.kinds import Kinds
from packviz.solvers.events import Progress
from packviz.solvers.running import pacing
from packviz.solvers.task import Task

MOST_WIDTH = 1000
_MOST_ROOT_MOVES = 10_000
_FIRST_SLICE = 256  # moves
_NO_MOVES = np.zeros(0, np.int64)


class Search:
    """The blocks of one task in one style, and the best load found with them. Its generators pause every slice."""

    def __init__(self, task: Task, kinds: Kinds, style: Style, values: Ints | None = None) -> None:
        self.task, self.kinds = task, kinds
        # A worthless piece is still better in than out.
        self.stock = stock_of(task, kinds, np.maximum(kinds.values if values is None else values, 1))
        self.catalog = build(task, self.stock, style)
        smallest = int(self.stock.shapes[:, 1:].prod(axis=1).min())
        pieces = min(int(self.stock.counts.sum()), int(self.stock.room.prod()) // smallest)
        shape = pieces, len(kinds), self.catalog.stocked.shape[1], self.catalog.settings.loads
        root, parent, child, self._spare = (new_state(*shape) for _ in range(4))
        scratch = new_scratch(root, _MOST_ROOT_MOVES)
        self.work = Workspace(root, parent, child, scratch, np.zeros(pieces, np.int64), root.tally.copy())
        self.width = 1
        self.exhausted = False
        self._layer_costs: list[float] = []  # the seconds that each layer last took, for one child of one parent
        self._pace, self._unpaused = pacing.Pace(_FIRST_SLICE), 0.0
        self.restart(task.counts)

    def restart(self, item_counts: Ints, room: Ints | None = None) -> None:
        """Forgets the best load, and goes on with some of the task's pieces, in its container or a smaller one."""
        self.catalog.limits[ROOM] = self.stock.room if room is None else room
        self.exhausted = False
        counts = self.kinds.count(item_counts)
        moves.empty(self.catalog, self.work.root, counts)
        self.work.best_tally[:] = 0
        self._most_worth = int(counts @ self.stock.values)

    @property
    def worth(self) -> int:
        return int(self.work.best_tally[WORTH])

    @property
    def holds_all(self) -> bool:
        return self.worth == self._most_worth

    @property
    def path(self) -> Ints:
        return self.work.best_path[: self.work.best_tally[PLACED]].copy()

    def retrace(self) -> Generator[Progress, None, tuple[Ints, np.ndarray]]:
        """The placed blocks of the best load, and the log of its choices."""
        path = self.path
        # The search may be in the middle of a layer, so its parent state is left alone.
        work = self.work._replace(parent=self._spare)
        log, pace = np.full((len(path), LOG_COLUMNS), -1.0), pacing.Pace(_FIRST_SLICE)
        self._spare.tally[PLACED] = 0
        while not pace.run(moves.replay, self.catalog, work, path, log):
            yield Progress()
        return self._spare.placed[: len(path)].copy(), log

    def greedy(self) -> Iterator[None]:
        yield from self._expand(_NO_MOVES[None], 1, None)

    def widen(self, deadline: float | None, most_width: int = MOST_WIDTH) -> Iterator[None]:
        """Ever wider beams, the last of them as wide as the time allows, and then wider ones for the tail alone."""
        yield from self.greedy()
        width = 2
        while width <= most_width and not self.exhausted and not self.holds_all:
            if deadline is not None and self._layer_costs and self._affordable(deadline, 0) < 1.7 * width:
                yield from self.sweep(lambda depth: min(self._affordable(deadline, depth), most_width))
                return
            yield from self.sweep(lambda _, width=width: width)  # type: ignore[misc]
            width *= 2

    def _affordable(self, deadline: float, depth: int) -> int:
        costs = self._layer_costs
        ahead = sum(costs[min(depth, len(costs) * 3 // 4) :]) * 1.1
        return max(2, round(sqrt(max(deadline - time.perf_counter(), 0) / ahead)))

    def sweep(self, width_at: Callable[[int], int], beginning: Ints = _NO_MOVES) -> Iterator[None]:
        """One beam from the given moves to full containers."""
        paths, known, narrowed, costs = beginning[None], None, False, []
        while len(paths) and not self.holds_all:
            began, width = time.perf_counter(), width_at(paths.shape[1])
            self.width = width
            tried = min(max(width, width * width // len(paths)), _MOST_ROOT_MOVES)
            children = yield from self._expand(paths, tried, known)
            parents, ranks = np.nonzero(children[:, :, CHILD_WORTH] >= 0)
            found = children[parents, ranks]
            # Children whose finishes load the same boxes count as one.
            order = np.argsort(-found[:, CHILD_WORTH], kind="stable")
            order = order[np.sort(np.unique(found[order, CHILD_PRINT], return_index=True)[1])]
            narrowed |= len(order) > width or bool((ranks == tried - 1).any())
            known = found[order[:width]]
            paths = np.column_stack([paths[parents[order[:width]]], known[:, CHILD_MOVE]])
            costs.append((time.perf_counter() - began) / width**2)
        yield
        if not len(beginning):
            self._layer_costs, self.exhausted = costs, not narrowed

    def _expand(self, paths: Ints, tried: int, known: Ints | None) -> Generator[None, None, Ints]:
        children = np.full((len(paths), tried, 3), -1)
        if known is not None:
            children[:, 0] = known
        layer = Layer(np.ascontiguousarray(paths), children, np.array([0, -1, 0, 0]))
        done = False
        while not done and not self.holds_all:
            began, amount = time.perf_counter(), self._pace.amount
            done = self._pace.run(moves.expand, self.catalog, self.work, layer)
            if done:  # a slice that ended early says nothing about the pace
                self._pace.amount = min(amount, self._pace.amount)
            self._unpaused += time.perf_counter() - began
            if not done or self._unpaused > pacing.SLICE_SECONDS / 2 or known is None:
                self._unpaused = 0.0
                yield
        return children
