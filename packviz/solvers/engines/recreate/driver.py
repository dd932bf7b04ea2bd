"""Setting up a ruin-and-recreate search, and reading its plans."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import prod

import numpy as np

from packviz.model.grid import UNLIMITED, Ints
from packviz.model.numbers import Number, common_step
from packviz.solvers.engines.offcut import offcut_share
from packviz.solvers.engines.recreate.forest import COST, OUT, new_plan
from packviz.solvers.engines.recreate.insertion import Bench, Tuning
from packviz.solvers.engines.recreate.search import (
    BEST_LEFTOVERS,
    BUDGET,
    DEPTH,
    IMPROVEMENTS,
    LEAST_COST,
    LEFTOVERS,
    LISTED_COLUMNS,
    PANEL,
    ROUNDS,
    SHEET,
    SHEET_KIND,
    Search,
    improve,
    list_pieces,
)
from packviz.solvers.events import Draft, Event, Found, Packing, PlanEvent, Progress
from packviz.solvers.geometry import chance
from packviz.solvers.running import pacing
from packviz.solvers.spec import Job
from packviz.solvers.task import Task

TUNING = Tuning()
_TIDYING = Tuning(heat=0.002, tidiness=1.0, blink=0.03)
_TIDYING_SHARE = 0.08  # of the time, at the end
_TIDYING_SLICES = 6  # once the cost is known to be the least


class _Cutting:
    def __init__(self, tasks: list[Task], counts: Ints, prices: list[int], stock: list[int], by_value: bool) -> None:
        grid = tasks[0].instance.grid
        self.tasks = tasks
        self.items = np.repeat(np.arange(len(counts)), counts)
        sizes = np.where(grid.allowed[:, :1], grid.turned[:, 0], grid.turned[:, 1])[self.items] + grid.kerf
        turns = grid.allowed[self.items].all(axis=1) & (sizes[:, 0] != sizes[:, 1])
        values = np.maximum(grid.values[self.items], 1)
        sheet_area = float(max(prod(task.size) for task in tasks))
        weights = sizes.prod(axis=1) / sheet_area
        if by_value:
            weights = values * (weights.sum() / values.sum())
        current, trial, best = (new_plan(len(self.items), len(tasks)) for _ in range(3))
        # With the heaviest first, the first sort has little to do.
        current.out[:] = np.argsort(-weights)
        rows = len(current.panels) + 1
        random = chance.seeded(tasks[0].seed)
        self.search = Search(
            pieces=np.column_stack([sizes, turns, values]),
            sheets=np.array([[*task.size, *rest] for task, *rest in zip(tasks, prices, stock, strict=True)]),
            weights=weights.copy(),
            growth=weights,
            current=current,
            trial=trial,
            best=best,
            bench=Bench(
                np.zeros(3, np.int64), np.empty((3, rows), np.int32), np.empty(rows, np.int32), np.empty(rows), random
            ),
            progress=np.array([UNLIMITED, UNLIMITED, UNLIMITED, 0, 0]),
            measures=np.zeros(2),
            sheet_area=sheet_area,
        )
        self._pace = pacing.Pace(1 + 2000 // len(self.items))

    def advance(self, tuning: Tuning) -> bool:
        """Searches for one slice, and says whether the best plan has changed."""
        before = self.search.progress[IMPROVEMENTS]
        self._pace.run(improve, self.search, tuning)
        return bool(self.search.progress[IMPROVEMENTS] > before)

    @property
    def is_complete(self) -> bool:
        return bool(self.search.best.tally[OUT] == 0)

    @property
    def label(self) -> str:
        return f"ruin and recreate, round {self.search.progress[ROUNDS]:,}"

    def packings(self) -> list[tuple[Task, Packing]]:
        """The best plan's sheets, the fullest first."""
        best = self.search.best
        listed = np.empty((len(self.items) - best.tally[OUT], LISTED_COLUMNS), np.int64)
        list_pieces(best, np.empty((len(best.panels), 2), np.int64), listed)
        listed[:, 0] = self.items[listed[:, 0]]
        sheets = [rows for rows in np.split(listed, np.flatnonzero(np.diff(listed[:, SHEET])) + 1) if len(rows)]
        sheets.sort(key=lambda rows: (rows[0, SHEET_KIND], -rows[:, 3] @ rows[:, 4]))
        return [
            (
                self.tasks[rows[0, SHEET_KIND]],
                Packing(rows[:, :PANEL], record={"panels": rows[:, PANEL : DEPTH + 1].tolist()}),
            )
            for rows in sheets
        ]


def pack(task: Task) -> Iterator[Event]:
    counts = np.minimum(task.counts, prod(task.size) // task.sizes.prod(axis=1))
    if not counts.any():
        return
    cutting = _Cutting([task], counts, [1], [1], by_value=task.instance.goal == "fill")
    # A piece that stays out is urgent only when all must go in.
    tuning = (
        TUNING if task.instance.goal == "strip" else TUNING._replace(impatience=0.0, heat=0.1, tidiness=0.5, shake=4.0)
    )
    while not cutting.is_complete:
        if cutting.advance(tuning):
            packing = cutting.packings()[0][1]
            yield Found(packing, cutting.label)
            if task.instance.goal == "fill" and 0 < task.bound <= task.rank(packing)[0]:
                return
        else:
            yield Progress()


def plan(job: Job) -> Iterator[PlanEvent]:
    instance, grid = job.instance, job.instance.grid
    tasks = [job.task(container, grid.counts) for container in np.flatnonzero(grid.stock).tolist()]
    tasks = [task for task in tasks if task.counts.any()]
    tasks.sort(key=lambda task: (Fraction(instance.cost(task.container), prod(task.size)), -prod(task.size)))
    costs = [instance.cost(task.container) for task in tasks]
    step = max(common_step(costs), Fraction(max(costs), 2**40))
    stock = [int(grid.stock[task.container]) for task in tasks]
    cutting = _Cutting(tasks, grid.packable(), [cost // step for cost in costs], stock, by_value=False)
    progress = cutting.search.progress
    progress[LEAST_COST] = -(-job.bound // step)
    tidying_from = (job.seconds_left() or 0) * _TIDYING_SHARE
    tidied = 0
    while tidied < _TIDYING_SLICES:
        leader = job.leader.complete
        is_least = leader is not None and leader.optimal
        tidying = is_least or (cutting.is_complete and tidying_from > 0 and (job.seconds_left() or 0) < tidying_from)
        if leader is not None:
            _follow(cutting.search, leader.cost // step, tidying)
        tidied += is_least
        if cutting.advance(_TIDYING if tidying and cutting.search.current.tally[OUT] == 0 else TUNING):
            layouts = tuple(job.layouts(task, packing)[0] for task, packing in cutting.packings())
            yield Draft(layouts, cutting.label, offcut_share(instance, layouts))
        else:
            yield Progress()


def _follow(search: Search, leading_cost: Number, tidying: bool) -> None:
    """Aims below the leader's cost; or, to tidy up, at that cost and from the best plan."""
    progress = search.progress
    if not tidying:
        progress[BUDGET] = min(progress[BUDGET], max(int(leading_cost) - 1, 0))
    elif progress[LEAST_COST] != leading_cost or progress[BUDGET] != leading_cost:
        progress[LEAST_COST] = progress[BUDGET] = leading_cost
        if search.best.tally[COST] <= leading_cost:
            for source, target in zip(search.best, search.current, strict=True):
                target[:] = source
            search.measures[LEFTOVERS] = search.measures[BEST_LEFTOVERS]
