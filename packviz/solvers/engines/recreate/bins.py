"""Ruin and recreate for many sheets: first the least cost, and at that cost the plan that is easiest to cut.

One search aims below the leader's cost. With a little of the work, two copies of its best plan stay at that cost: one
tries to do with a stage less, and the other with fewer cuts and larger leftovers.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import prod

import numpy as np

from packviz.model.grid import UNLIMITED
from packviz.model.layout import Layout
from packviz.model.numbers import common_step
from packviz.solvers.engines.merit import FEWEST_STAGES, plan_merit, sawing
from packviz.solvers.engines.recreate.driver import TUNING, Cutting
from packviz.solvers.engines.recreate.forest import COST, OUT
from packviz.solvers.engines.recreate.insertion import Tuning
from packviz.solvers.engines.recreate.search import (
    BEST_CUTS,
    BEST_LOSS,
    BUDGET,
    LEAST_COST,
    LEFTOVERS,
    drop_late_stages,
)
from packviz.solvers.events import Draft, PlanEvent, Progress
from packviz.solvers.running import work
from packviz.solvers.spec import Job, counts_after

_TIDYING = Tuning(heat=0.002, tidiness=1.0, blink=0.03)
_CUT_WEIGHT = 0.001
_TIDYING_SHARE = 0.06  # of the work
_LAST_TIDYING = 300 * work.MILLISECOND  # once the cost is known to be the least


class Finishing:
    """The search for the sheets that are still needed after the `fixed` ones."""

    def __init__(self, job: Job, fixed: tuple[Layout, ...] = ()) -> None:
        instance, grid = job.instance, job.instance.grid
        self._instance, self._fixed = instance, fixed
        counts = np.minimum(counts_after(instance, fixed), grid.packable())
        stock = grid.stock - np.bincount([layout.container for layout in fixed], minlength=len(grid.stock))
        tasks = [job.task(container, counts) for container in np.flatnonzero(grid.stock).tolist()]
        tasks = [task for task in tasks if task.counts.any()]
        tasks.sort(key=lambda task: (Fraction(instance.cost(task.container), prod(task.size)), -prod(task.size)))
        costs = [instance.cost(task.container) for task in tasks]
        self._step = max(common_step(costs), Fraction(max(costs), 2**40))
        self._fixed_cost = sum(instance.cost(layout.container) for layout in fixed)
        prices, left = [cost // self._step for cost in costs], [int(stock[task.container]) for task in tasks]
        self.cheapening = Cutting(tasks, counts, prices, left, by_value=False)
        self.cheapening.search.progress[LEAST_COST] = -((self._fixed_cost - job.bound) // self._step)
        self._is_sawn = instance.is_sawn
        self._least_stages = max(FEWEST_STAGES, sawing(instance, fixed).stages) if self._is_sawn else UNLIMITED
        self._tidying: Cutting | None = None
        self._lowering: Cutting | None = None
        self._turn = 0

    def _budget(self, cost: Fraction | int) -> int:
        return int((cost - self._fixed_cost) // self._step)

    def has_reached(self, cost: Fraction | int) -> bool:
        return self.cheapening.is_complete and self.cheapening.search.best.tally[COST] == self._budget(cost)

    def cheapen(self, cost_to_beat: Fraction | int | None) -> PlanEvent:
        """One slice of the search for a cheaper plan."""
        if cost_to_beat is not None:
            progress = self.cheapening.search.progress
            progress[BUDGET] = min(progress[BUDGET], max(self._budget(cost_to_beat) - 1, 0))
        improved = self.cheapening.advance(TUNING)
        is_news = improved and (cost_to_beat is None or self.cheapening.is_complete)
        return self._draft(self.cheapening) if is_news else Progress()

    def tidy(self, cost: Fraction | int) -> PlanEvent:
        """One slice of the search for a better plan at this cost."""
        budget = max(self._budget(cost), 0)
        if self._tidying is None or self._tidying.search.progress[BUDGET] != budget:
            self._tidying, self._lowering = _restarted(self.cheapening, budget), None
        self._turn += 1
        search = self._lowering if self._lowering is not None and self._turn % 3 else self._tidying
        is_whole = search.search.current.tally[OUT] == 0
        tuning = _TIDYING._replace(cut_weight=_CUT_WEIGHT * self._is_sawn) if is_whole else TUNING
        if not search.advance(tuning) or not search.is_complete:
            return Progress()
        if not is_whole:  # its cuts have not been counted yet
            search.search.progress[BEST_CUTS] = UNLIMITED
        draft = self._draft(search)
        if search is self._lowering or self._lowering is None:
            self._tidying, self._lowering = search, self._with_a_stage_less(search, draft)
        return draft

    def _with_a_stage_less(self, search: Cutting, draft: Draft) -> Cutting | None:
        if not self._is_sawn:
            return None
        stages = sawing(self._instance, draft.layouts).stages
        search.stages = min(search.stages, max(stages, self._least_stages))
        if stages <= self._least_stages:
            return None
        lowering = _restarted(search, int(search.search.progress[BUDGET]))
        lowering.stages = stages - 1
        drop_late_stages(lowering.search.current, lowering.search.sheets, lowering.stages)
        return lowering

    def _draft(self, search: Cutting) -> Draft:
        layouts = self._fixed + search.layouts(search.search.best)
        return Draft(layouts, search.label, plan_merit(self._instance, layouts))


def _restarted(cutting: Cutting, cost: int) -> Cutting:
    """A copy that stays at this cost. It begins with the best plan if that is within it, and has no best of its own."""
    twin = cutting.copy()
    search = twin.search
    search.progress[LEAST_COST] = search.progress[BUDGET] = cost
    if search.best.tally[COST] <= cost:
        for source, target in zip(search.best, search.current, strict=True):
            target[:] = source
    search.progress[BEST_LOSS], search.measures[LEFTOVERS] = UNLIMITED, -np.inf
    return twin


def plan(job: Job) -> Iterator[PlanEvent]:
    finishing = Finishing(job)
    began, tidied, proved = work.spent(), 0, None
    while proved is None or work.spent() - proved < _LAST_TIDYING:
        leader, now = job.leader.complete, work.spent()
        if leader is None:
            yield finishing.cheapen(None)
            continue
        if leader.optimal and proved is None:
            proved = now
        if proved is not None or (finishing.has_reached(leader.cost) and tidied < _TIDYING_SHARE * (now - began)):
            event = finishing.tidy(leader.cost)
            tidied += work.spent() - now
            yield event
        else:
            yield finishing.cheapen(leader.cost)
