"""Setting up a ruin-and-recreate search, and reading its plans."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator
from functools import partial
from math import prod

import numpy as np

from packviz.model.cuts import first_axes
from packviz.model.grid import UNLIMITED, Ints
from packviz.model.layout import Layout
from packviz.model.search import Round, RoundKind, Trial, TrialLayout, Verdict
from packviz.model.words import counted
from packviz.solvers.engines.recreate.forest import AXIS, COST, FREE, OUT, ROWS, Plan, new_plan
from packviz.solvers.engines.recreate.insertion import ANY_STAGES, Openings, Tuning
from packviz.solvers.engines.recreate.listing import PANEL, SHEET, SHEET_KIND, listed_sheets
from packviz.solvers.engines.recreate.search import (
    ACCEPTED,
    BEST_LOSS,
    BEST_ROUND,
    BUDGET,
    ROUNDS,
    TOLERANCE,
    WORSE,
    RecreateState,
    improve,
)
from packviz.solvers.events import Event, Found, Packing, Progress
from packviz.solvers.geometry import chance
from packviz.solvers.running import slices, work
from packviz.solvers.task import Task

TUNING = Tuning()
_SHEET_WORK, _PIECE_WORK = 120_000, 1200  # of reading a plan


def _improve_for(search: RecreateState, tuning: Tuning, allowed: int) -> tuple[bool, int]:
    return improve(search, tuning, UNLIMITED, False, allowed)


class Cutting:
    """One search. Its pieces are numbered one by one, and `items` has the item of each."""

    def __init__(self, tasks: list[Task], counts: Ints, prices: list[int], stock: list[int], by_value: bool) -> None:
        grid = tasks[0].instance.grid
        self.tasks = tasks
        self.kernel: Callable[[RecreateState, Tuning, int], tuple[bool, int]] = _improve_for
        axes = first_axes(tasks[0].instance)
        self.stages, self._first_axis = tasks[0].instance.rules.stages or ANY_STAGES, axes[0] if len(axes) == 1 else -1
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
        self.search = RecreateState(
            pieces=np.column_stack([sizes, turns, values]),
            sheets=np.array([[*task.size, *rest] for task, *rest in zip(tasks, prices, stock, strict=True)]),
            weights=weights.copy(),
            growth=weights,
            current=current,
            trial=trial,
            best=best,
            openings=Openings(
                np.zeros(3, np.int64), np.empty((4, rows), np.int32), np.empty(rows, np.int32), np.empty(rows), random
            ),
            progress=np.array([UNLIMITED, UNLIMITED, UNLIMITED, 0, 0, 0, 0]),
            measures=np.zeros(TOLERANCE + 1),
            sheet_area=sheet_area,
        )

    def copy(self) -> Cutting:
        twin = copy.copy(self)
        twin.search = copy.deepcopy(self.search)
        return twin

    def advance(self, tuning: Tuning) -> bool:
        """Searches for one slice, and says whether the best plan has changed."""
        tuning = tuning._replace(stages=self.stages, first_axis=self._first_axis)
        task, progress = self.tasks[0], self.search.progress
        before, first = self.copy() if task.recorder else self, int(progress[ROUNDS]) + 1
        improved = slices.run_slice(partial(self.kernel, self.search, tuning))
        if task.recorder:
            shown = int(progress[BEST_ROUND]) if improved else first
            build = partial(round_of, before, tuning, shown)
            task.record(f"Round {shown:,}", build, size=700 * len(self.items), improves=improved)
        return improved

    @property
    def is_complete(self) -> bool:
        return bool(self.search.best.tally[OUT] == 0)

    @property
    def label(self) -> str:
        return f"ruin and recreate, round {self.search.progress[BEST_ROUND]:,}"

    def packings(self, plan: Plan) -> list[tuple[Task, Packing, Ints]]:
        """A plan's sheets, the fullest first, each with the numbers of its pieces."""
        sheets = sorted(listed_sheets(plan), key=lambda rows: (rows[0, SHEET_KIND], -rows[:, 3] @ rows[:, 4]))
        work.charge(_SHEET_WORK * (len(sheets) + 3) + _PIECE_WORK * len(self.items))
        found = []
        for rows in sheets:
            boxes = np.column_stack([self.items[rows[:, 0]], rows[:, 1:PANEL]])
            packing = Packing(boxes, record={"panels": rows[:, PANEL:SHEET].tolist()})
            found.append((self.tasks[rows[0, SHEET_KIND]], packing, rows[:, 0]))
        return found

    def layouts(self, plan: Plan) -> tuple[Layout, ...]:
        return tuple(task.layouts(packing)[0] for task, packing, _ in self.packings(plan))


def round_of(start: Cutting, tuning: Tuning, number: int) -> Round:
    """Takes a copy of the search on to this round, and shows the plan before and after it."""
    before = start.copy()
    improve(before.search, tuning, number - 1, False, UNLIMITED)
    ruined, after = before.copy(), before.copy()
    improve(ruined.search, tuning, number, True, UNLIMITED)
    improve(after.search, tuning, number, False, UNLIMITED)
    waiting = ruined.search.trial.out[: ruined.search.trial.tally[OUT]]
    taken = len(waiting) - int(before.search.current.tally[OUT])

    def trial(label: str, plan: Plan, verdict: Verdict, reason: str, parents: tuple[Trial, ...] = ()) -> Trial:
        pieces = np.concatenate([np.zeros(0, np.int64), *(numbers for *_, numbers in start.packings(plan))])
        layout = partial(TrialLayout, start.layouts(plan), marked=np.flatnonzero(np.isin(pieces, waiting)))
        out = int(plan.tally[OUT])
        text = f"{out:,} left out" if out else _standing(start, plan)
        return Trial(label, out, text, verdict, reason, layout, parents)

    origin = trial("Before", before.search.current, Verdict.KEPT, f"The {counted(taken, 'marked piece')} come out.")
    outcome = trial("After", after.search.trial, *_verdict(before.search, after.search), (origin,))
    sentence = f"{counted(taken, 'piece')} came out. They and any that were waiting go where they spoil the least."
    if before.search.current.tally[COST] > before.search.progress[BUDGET]:
        sentence = f"The budget has dropped, so the emptiest sheet is given up. {sentence}"
    elif not taken:
        sentence = "Each waiting piece goes where it spoils the least, the large ones first."
    return Round(RoundKind.MOVE, f"Round {number:,}", sentence, "pieces left out", (outcome,))


def _standing(cutting: Cutting, plan: Plan) -> str:
    """What tells two plans apart when both hold every piece."""
    panels = plan.panels[: plan.tally[ROWS]].astype(np.int64)
    largest = (panels[:, FREE] * np.where(panels[:, AXIS], panels[:, 0], panels[:, 1])).max(initial=0)
    sheets = counted(int(plan.used.sum()), cutting.tasks[0].instance.holder)
    return f"{sheets}, largest leftover {largest / cutting.search.sheet_area:.1%}"


def _verdict(before: RecreateState, after: RecreateState) -> tuple[Verdict, str]:
    progress, worse = after.progress, after.measures[WORSE]
    if progress[BEST_ROUND] == progress[ROUNDS]:
        if progress[BEST_LOSS] < before.progress[BEST_LOSS]:
            return Verdict.BEST, "Kept as the best so far: it leaves less out than any plan before it."
        gain = "costs less" if after.best.tally[COST] < before.best.tally[COST] else "is tidier"
        return Verdict.BEST, f"Kept as the best so far: it {gain}."
    if after.measures[TOLERANCE] == np.inf:
        return Verdict.KEPT, "Kept, since the plan before it is over the budget."
    if worse <= 0:
        return Verdict.KEPT, "Kept: by the pieces left out and the size of the leftovers, it is no worse."
    weighed = f"by the pieces left out and the size of the leftovers it is worse by {worse:.2g}"
    allowed = f"chance allowed {after.measures[TOLERANCE]:.2g} this time"
    if progress[ACCEPTED] == progress[ROUNDS]:
        return Verdict.KEPT, f"Kept, to get out of a dead end: {weighed}, and {allowed}."
    return Verdict.DROPPED, f"Undone: {weighed}, and {allowed}."


def pack(task: Task) -> Iterator[Event]:
    counts = np.minimum(task.counts, prod(task.size) // task.sizes.prod(axis=1))
    if not counts.any():
        return
    cutting = Cutting([task], counts, [1], [1], by_value=task.instance.goal == "fill")
    # A piece that stays out is urgent only when all must go in.
    tuning = (
        TUNING if task.instance.goal == "strip" else TUNING._replace(impatience=0.0, heat=0.1, tidiness=0.5, shake=4.0)
    )
    while not cutting.is_complete:
        if cutting.advance(tuning):
            packing = cutting.packings(cutting.search.best)[0][1]
            yield Found(packing, cutting.label)
            if task.instance.goal == "fill" and 0 < task.bound <= task.rank(packing)[0]:
                return
        else:
            yield Progress()
