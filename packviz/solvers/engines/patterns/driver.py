"""The course of a pattern search: solve the program for the whole job, then round it again and again.

Patterns of two stages come first, since they are found at once and are the easiest to cut. Deeper ones follow as far
as the rules and the work allow. Each rounding is a dive, whose last sheets are then given to ruin and recreate.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np

from packviz.model.layout import Layout
from packviz.model.numbers import Number
from packviz.model.words import counted
from packviz.solvers.engines.merit import FEWEST_STAGES, plan_merit
from packviz.solvers.engines.patterns import explain
from packviz.solvers.engines.patterns.columns import ColumnGeneration, Pricings
from packviz.solvers.engines.patterns.pricing import CuttingPattern
from packviz.solvers.engines.patterns.program import TOLERANCE
from packviz.solvers.engines.patterns.rounding import Depth, dive
from packviz.solvers.engines.recreate import RECREATE
from packviz.solvers.engines.recreate.bins import Finishing
from packviz.solvers.events import Draft, Needs, Packing, PlanEvent, Progress
from packviz.solvers.running import work
from packviz.solvers.spec import Job

_DEEPEST = 5  # stages; more gain next to nothing
# Beyond three stages, which most saws do, the search goes deeper only if the last depth gained something for less work
# than this.
_USUAL_STAGES, _DEEPENING_WORK = 3, 350 * work.MILLISECOND
_MOST_ROUNDS, _MOST_ROUNDS_IN_A_DIVE = 2_000, 3
_GAP = 0.02  # of a sheet
_FINISHING_WORK, _TIDYING_WORK = 60 * work.MILLISECOND, 120 * work.MILLISECOND
_MOST_PIECES_TO_FINISH = 1_500
_LAYOUT_WORK, _REPEAT_WORK = 100_000, 1_500


class PatternSearch:
    def __init__(self, job: Job, generation: ColumnGeneration) -> None:
        self._job, self._generation = job, generation
        self._program = self._generation.program(self._generation.wanted, self._generation.stock)
        self._prices = self._generation.first_prices()
        self._chance = np.random.default_rng(job.seed)
        self._stages = self._rounds = 0
        self._relaxed_cost = np.inf
        self._cost: Number | None = None  # of its own best whole plan
        self._chart: list[tuple[float, dict[str, float]]] = []

    def events(self) -> Iterator[PlanEvent]:
        yield Needs((RECREATE.name,))
        depths: list[Depth] = []
        for stages in self._depths():
            self._stages, began, before = stages, work.spent(), self._relaxed_cost
            yield from self._solve_program()
            is_quick = work.spent() - began < _DEEPENING_WORK
            depths = yield from self._dive(None)
            # Under a limit, only the full depth gives a bound.
            is_promising = self._job.instance.rules.stages or before - self._relaxed_cost > _GAP
            if self._is_proved() or (stages >= _USUAL_STAGES and not (is_quick and is_promising)):
                break
        for attempt in count(1):
            yield from self._finish(depths, attempt)
            if self._is_proved():
                return
            depths = yield from self._dive(self._chance)

    def _depths(self) -> range:
        pricing, limit = self._generation.pricing, self._job.instance.rules.stages or _DEEPEST
        if all(map(pricing.is_one_row, range(len(self._generation.tasks)))):
            limit = 1
        return range(min(FEWEST_STAGES, limit), min(limit, _DEEPEST) + 1)

    def _to_beat(self) -> Number | None:
        leader = self._job.leader.complete
        return min((cost for cost in (self._cost, leader.cost if leader else None) if cost is not None), default=None)

    def _is_proved(self) -> bool:
        """Whether it has a plan of the least cost. Another engine's does not count, since it may have many patterns."""
        return self._cost is not None and self._cost <= max(self._job.bound, self._generation.bound or 0)

    def _solve_program(self) -> Iterator[PlanEvent]:
        search = self._generation.improve(
            self._program, self._stages, self._prices, rounds=_MOST_ROUNDS, gap=_GAP, whole=True, watch=self._note
        )
        for _ in search:
            yield self._progress()

    def _progress(self) -> Progress:
        points, self._chart = tuple(self._chart), []
        return Progress(f"round {self._rounds:,}, {counted(len(self._program.patterns), 'pattern')}", "round", points)

    def _note(self, pricings: Pricings) -> None:
        generation = self._generation
        self._rounds, self._relaxed_cost = self._rounds + 1, pricings.relaxation.cost
        if not pricings.relaxation.is_short:
            self._chart.append((self._rounds, explain.curves(generation, pricings)))
        build = partial(explain.round_of, generation, pricings, self._rounds, generation.bound)
        generation.tasks[0].record(f"Round {self._rounds:,}", build, size=16 * len(pricings.patterns))

    def _dive(self, chance: np.random.Generator | None) -> Generator[PlanEvent, None, list[Depth]]:
        generation, cost = self._generation, self._to_beat()
        give_up_at = np.inf if chance is None or cost is None else float(cost - generation.step) * (1 + TOLERANCE)
        rounds = 1 if chance is None else int(chance.integers(_MOST_ROUNDS_IN_A_DIVE + 1))
        depths = yield from dive(
            generation, self._program.patterns, self._stages, self._prices, rounds, chance, give_up_at
        )
        if depths[-1].outlook <= give_up_at:
            yield self._draft(depths[-1], "patterns, rounded")
        return depths

    def _draft(self, depth: Depth, label: str) -> PlanEvent:
        layouts = self._layouts(depth)
        return self._noted(Draft(layouts, label, plan_merit(self._job.instance, layouts)))

    def _finish(self, depths: list[Depth], attempt: int) -> Iterator[PlanEvent]:
        """Gives what is left at one of the depths to ruin and recreate: 4 sheets at first, and later from 3 to 24."""
        sheets = 4 if attempt == 1 else 3 * 8 ** self._chance.random()
        cost = self._to_beat()
        able = [depth for depth in depths if 0 < depth.wanted.sum() <= _MOST_PIECES_TO_FINISH and depth.sheets_left]
        if not able:
            return
        hopeful = [depth for depth in able if cost is None or depth.outlook < cost] or able[:1]
        depth = min(hopeful, key=lambda depth: abs(depth.sheets_left - sheets))
        bound = max(self._job.bound, self._generation.bound or 0)
        finishing = Finishing(replace(self._job, solver=RECREATE, recorder=None, bound=bound), self._layouts(depth))
        until = work.spent() + _FINISHING_WORK * attempt**0.3
        while work.spent() < until and not self._is_proved():
            yield self._noted(finishing.cheapen(self._to_beat()))
        if (cost := self._to_beat()) is not None and (attempt == 1 or self._is_proved() or finishing.has_reached(cost)):
            until = work.spent() + _TIDYING_WORK // (1 if self._is_proved() else 6)
            while work.spent() < until:
                yield self._noted(finishing.tidy(cost))

    def _noted(self, event: PlanEvent) -> PlanEvent:
        if not isinstance(event, Draft):
            return event
        instance = self._job.instance
        work.charge(_REPEAT_WORK * len(event.layouts))
        if sum(len(layout.boxes) for layout in event.layouts) == self._generation.wanted.sum():
            cost = sum(instance.cost(layout.container) for layout in event.layouts)
            self._cost = cost if self._cost is None else min(cost, self._cost)
        return replace(event, bound=self._generation.bound)

    def _layouts(self, depth: Depth) -> tuple[Layout, ...]:
        """The most used pattern first."""
        uses: dict[tuple[int, bytes], tuple[CuttingPattern, int]] = {}
        for pattern, times in depth.cut.items():
            first, earlier = uses.get(key := (pattern.kind, pattern.counts.tobytes()), (pattern, 0))
            uses[key] = first, earlier + times
        layouts: list[Layout] = []
        for pattern, times in sorted(uses.values(), key=lambda use: -use[1]):
            record = explain.record_of(self._generation, pattern, times, self._prices)
            layouts += self._generation.tasks[pattern.kind].layouts(Packing(pattern.boxes, record=record)) * times
        work.charge(_LAYOUT_WORK * len(uses))
        return tuple(layouts)


def plan(job: Job) -> Iterator[PlanEvent]:
    return PatternSearch(job, ColumnGeneration(job)).events()
