"""The course of a recombining search.

Ruin and recreate tries a hundred thousand different sheets a second, but holds only one plan. Where a sheet takes a few
pieces, the sheets of a better plan have often all been seen, though never together. So they are pooled, and the pattern
engine's linear program picks among them. Its rounding settles some of the sheets, and ruin and recreate goes on with
the rest, which fills the pool with just the sheets that such a plan lacks.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from packviz.model.grid import Ints
from packviz.model.layout import Layout
from packviz.solvers.engines.patterns.columns import ColumnGeneration, Pricings
from packviz.solvers.engines.patterns.driver import PatternSearch
from packviz.solvers.engines.patterns.pricing import CuttingPattern
from packviz.solvers.engines.patterns.program import TOLERANCE, Program, Relaxation
from packviz.solvers.engines.patterns.rounding import dive
from packviz.solvers.engines.recombine.pool import Collector, SheetPool, collect, worths_at
from packviz.solvers.engines.recreate import RECREATE
from packviz.solvers.engines.recreate.bins import Finishing
from packviz.solvers.events import Needs, PlanEvent
from packviz.solvers.running import work
from packviz.solvers.running.slices import PAUSE, Sliced
from packviz.solvers.spec import Job, counts_after

_FIRST_WORK, _LATER_WORK = 120 * work.MILLISECOND, 100 * work.MILLISECOND
_MOST_ADDED, _MOST_ROUNDS, _ROUNDS_IN_A_DIVE, _LEAST_GAIN = 50, 60, 2, 1e-3
_MOST_IN_A_DIVE = 10_000  # sheets of the pool
_FIRST_IN_A_DIVE, _MOST_IN_A_PROGRAM = 3, 10  # patterns for each item
_BY_AREA = 0.1  # of a piece's urgency, so that one with no price still has some
_LEAST_WORTH = 0.85  # of its cost, for a sheet to be pooled
_SLACK = 0.2  # of a sheet: how far a dive may go above its aim, since the pool lacks some sheets
_REST, _LEAST_REST = (0.2, 0.7), 4  # what ruin and recreate goes on with: a share of the sheets, and a number
_PRICING_WORK, _SHEET_WORK, _PATTERN_WORK, _GAIN_WORK, _SETUP_WORK = 80_000, 30, 15_000, 2_000, 500_000


class PoolGeneration(ColumnGeneration):
    """Column generation whose new patterns are the `candidates` of a pool. It proves no bound."""

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self.pool = SheetPool.empty(len(self.wanted), len(job.instance.containers))
        self.candidates: Ints = np.zeros(0, np.int64)
        self.containers = np.array([task.container for task in self.tasks])

    def gains(self, program: Program, relaxation: Relaxation) -> NDArray[np.float64]:
        """By how much each candidate is worth more than it costs."""
        costs = np.full(len(self.pool.least_worths), np.inf)
        costs[self.containers] = np.where(program.stock, program.costs + relaxation.rents, np.inf)
        work.charge(_PRICING_WORK + _SHEET_WORK * len(self.candidates))
        prices = relaxation.prices * (program.wanted > 0)
        return worths_at(self.pool, self.candidates, prices) - costs[self.pool.containers[self.candidates]]

    def improve(
        self,
        program: Program,
        stages: int,
        steady: NDArray[np.float64],
        *,
        rounds: int,
        gap: float,
        whole: bool = False,
        watch: Callable[[Pricings], None] = lambda _: None,
    ) -> Sliced[Relaxation]:
        relaxation = program.solve()
        for _ in range(rounds):
            yield PAUSE
            gains = self.gains(program, relaxation)
            best = _largest(gains, _MOST_ADDED)
            offered = (self._pattern(sheet, program.wanted) for sheet in self.candidates[best[gains[best] > gap]])
            added = [pattern for pattern in offered if program.add(pattern)]
            watch(Pricings(relaxation, program.patterns[: len(relaxation.uses)], added))
            if not added:
                break
            relaxation = program.solve()
        return relaxation

    def _pattern(self, sheet: int, wanted: Ints) -> CuttingPattern:
        pool = self.pool
        boxes = pool.boxes[pool.starts[sheet] : pool.starts[sheet + 1]].astype(np.int64)
        counts = np.minimum(np.bincount(boxes[:, 0], minlength=len(wanted)), wanted)
        work.charge(_PATTERN_WORK)
        return CuttingPattern(int(self.containers.searchsorted(pool.containers[sheet])), boxes, counts)


def _largest(values: NDArray[np.float64], count: int) -> Ints:
    """Their places, the largest first, and the earliest on a tie."""
    least = np.partition(values, -count)[-count] if len(values) > count else -np.inf
    places = np.flatnonzero(values >= least)
    return places[np.argsort(-values[places], kind="stable")][:count]


class Recombining(PatternSearch):
    _generation: PoolGeneration

    def events(self) -> Iterator[PlanEvent]:
        yield Needs((RECREATE.name,))
        generation, chance = self._generation, self._chance
        yield from self._recreate((), _FIRST_WORK)
        while not self._is_settled():
            relaxation, patterns = yield from self._price_pool()
            cost, sheet = self._to_beat(), float(generation.dearest)
            aim = np.inf if cost is None else float(cost - generation.step) * (1 + TOLERANCE)
            give_up_at = max(aim, relaxation.cost * sheet) + _SLACK * sheet * chance.random()
            depths = yield from dive(generation, patterns, 0, self._prices, _ROUNDS_IN_A_DIVE, chance, give_up_at)
            if depths[-1].outlook <= aim:
                yield self._draft(depths[-1], "sheets recombined")
            rest = max(relaxation.uses.sum() * chance.uniform(*_REST), _LEAST_REST)
            hopeful = [depth for depth in depths if depth.sheets_left and depth.outlook <= give_up_at]
            depth = min(hopeful or depths[:1], key=lambda depth: abs(depth.sheets_left - rest))
            yield from self._recreate(self._layouts(depth), _LATER_WORK)

    def _is_settled(self) -> bool:
        cost = self._to_beat()
        return cost is not None and cost <= self._job.bound

    def _price_pool(self) -> Sliced[tuple[Relaxation, list[CuttingPattern]]]:
        """Solves the program over the whole pool. Also returns the patterns that come nearest to paying their way."""
        generation, pool = self._generation, self._generation.pool
        if len(self._program.patterns) > _MOST_IN_A_PROGRAM * len(generation.wanted):
            self._program, best = generation.program(generation.wanted, generation.stock), self._best_patterns()
            for pattern in best:
                self._program.add(pattern)
        program, generation.candidates = self._program, np.arange(pool.tally[0])
        relaxation = yield from generation.improve(
            program, 0, self._prices, rounds=_MOST_ROUNDS, gap=_LEAST_GAIN, watch=self._note
        )
        yield self._progress()
        self._prices[:] = pool.prices[:] = relaxation.prices
        pool.least_worths[generation.containers] = _LEAST_WORTH * program.costs
        gains = generation.gains(program, relaxation)
        if pool.is_crowded:
            pool.keep(kept := _largest(gains, len(gains) // 2))
            gains = gains[kept]
        generation.candidates = _largest(gains, _MOST_IN_A_DIVE)
        return relaxation, self._best_patterns()

    def _best_patterns(self) -> list[CuttingPattern]:
        patterns, costs = self._program.patterns, self._program.costs
        work.charge(_GAIN_WORK * len(patterns))
        gains = np.array([pattern.counts @ self._prices - costs[pattern.kind] for pattern in patterns])
        return [patterns[index] for index in _largest(gains, _FIRST_IN_A_DIVE * len(self._prices)).tolist()]

    def _recreate(self, fixed: tuple[Layout, ...], allowance: int) -> Iterator[PlanEvent]:
        """Ruin and recreate on what the fixed sheets leave. The pieces with high prices are the urgent ones."""
        job = replace(self._job, solver=RECREATE, recorder=None, seed=int(self._chance.integers(2**62)))
        work.charge(_SETUP_WORK)
        if not np.minimum(counts_after(job.instance, fixed), self._generation.wanted).any():
            return
        finishing = _collecting(job, fixed, self._generation.pool)
        search, items = finishing.cheapening.search, finishing.cheapening.items
        search.weights[:] = search.growth[:] = _BY_AREA * search.growth + (1 - _BY_AREA) * self._prices[items]
        until = work.spent() + allowance
        while work.spent() < until and not self._is_settled():
            yield self._noted(finishing.cheapen(self._to_beat()))


def _collecting(job: Job, fixed: tuple[Layout, ...], pool: SheetPool) -> Finishing:
    finishing = Finishing(job, fixed)
    cutting = finishing.cheapening
    containers = np.array([task.container for task in cutting.tasks])
    cutting.kernel = partial(collect, pool, Collector.of(cutting.search, cutting.items, containers))
    return finishing


def warm_up(job: Job) -> None:
    generation = PoolGeneration(job)
    _collecting(job, (), generation.pool).cheapen(None)
    program = generation.program(generation.wanted, generation.stock)
    generation.gains(program, program.solve())


def plan(job: Job) -> Iterator[PlanEvent]:
    return Recombining(job, PoolGeneration(job)).events()
