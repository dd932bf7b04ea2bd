"""The steps of a result, recomputed on demand from its traces."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from packviz.model.errors import SolverError
from packviz.model.instance import Instance
from packviz.model.result import Result
from packviz.model.search import Round, TrialLayout
from packviz.model.step import Candidate, Distance, Finish, Step
from packviz.solvers import registry
from packviz.solvers.compiling import jit, warming
from packviz.solvers.events import Packing
from packviz.solvers.running.run import validated
from packviz.solvers.spec import Solver, counts_after, packing_of
from packviz.solvers.task import Task

_MOST_PIECES_UNCOMPILED = 300
_POSITIONED_FIELDS = ("spaces", "space", "corners", "corner", "contacts", "neighbours", "skyline", "segment", "waste")


class Explainer:
    """Explains the steps of one result. It can be shared between threads."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self.context = lru_cache(maxsize=4)(self._context)

    def __iter__(self) -> Iterator[Step]:
        return self.steps()

    def steps(self, trials: int = 0) -> Iterator[Step]:
        """Every step. One that a look-ahead decided has the finishes of its best `trials` candidates."""
        for step in map(self.step, range(1, self.result.step_count + 1)):
            found = self.round(step.number) if trials else None
            finishes = (self._finish(step.layout, trial.layout) for trial in (found.trials[:trials] if found else ()))
            yield replace(step, finishes=tuple(finishes))

    def _finish(self, layout: int, tried: TrialLayout) -> Finish:
        whole = validated(replace(self.result, layouts=(*self.result.layouts[:layout], *tried.layouts)), partial=True)
        boxes = Result(whole.instance, tried.layouts).boxes
        end = tried.settled + (0 if tried.marked is None else len(tried.marked))
        return Finish(boxes[tried.settled : end], boxes[end:], whole.utilisation)

    def round_steps(self) -> list[int]:
        """The numbers of the steps that a look-ahead decided. This works nothing out."""
        numbers, before = [], 0
        for layout in self.result.layouts:
            solver = registry.find(layout.trace.solver)
            if solver is not None and solver.round_of is not None:
                noted = (index for index, note in layout.trace.notes.items() if "ahead" in note or "tried" in note)
                numbers += sorted(before + index + 1 for index in noted)
            before += layout.step_count
        return numbers

    def step(self, number: int) -> Step:
        """The step with this number, from 1. The first call may compile kernels."""
        layout, within = self._locate(number)
        solver, task, packing = self.context(layout)
        with _explaining(solver, task, number):
            step = _outward(task, _explain(solver, task, packing, within - 1))
        return replace(step, number=number, layout=layout, solver=task.solver)

    def round(self, number: int) -> Round | None:
        """The look-ahead that decided the step with this number, or None if none did."""
        layout, within = self._locate(number)
        solver, task, packing = self.context(layout)
        if solver is None or solver.round_of is None:
            return None
        with _explaining(solver, task, number):
            found = solver.round_of(task, packing, within - 1)
        return found and replace(found, solver=task.solver)

    def _locate(self, number: int) -> tuple[int, int]:
        if not 1 <= number <= self.result.step_count:
            raise IndexError(f"there is no step {number}; the layout has {self.result.step_count}")
        return self.result.locate(number)

    def _context(self, index: int) -> tuple[Solver | None, Task, Packing]:
        """The solver of a layout, if it is here, with the task that it had and the packing that it made."""
        result, layout = self.result, self.result.layouts[index]
        solver = registry.find(layout.trace.solver)
        settings = solver.resolve(layout.trace.settings) if solver and solver.explain else layout.trace.settings
        wanted = counts_after(result.instance, result.layouts[:index])
        task = Task(result.instance, layout.container, wanted, settings, layout.trace.height, result.seed)
        task = replace(task, solver=layout.trace.solver)
        return solver, task, packing_of(task, layout)


@contextmanager
def kernels_of(solver: Solver | None, instance: Instance) -> Iterator[None]:
    """Makes a solver's kernels callable. Until they are compiled, a small instance runs them as plain Python."""
    missing = warming.missing([solver] if solver else [])
    at_once = instance.piece_count <= _MOST_PIECES_UNCOMPILED and all(each.starts_uncompiled for each in missing)
    if missing and not at_once:
        warming.make_ready(missing)
    with jit.uncompiled(bool(missing) and at_once):
        yield


@contextmanager
def _explaining(solver: Solver | None, task: Task, number: int) -> Iterator[None]:
    try:
        with kernels_of(solver, task.instance):
            yield
    except Exception as error:
        raise SolverError(f"{task.solver} could not explain step {number}: {type(error).__name__}: {error}") from error


def _explain(solver: Solver | None, task: Task, packing: Packing, index: int) -> Step:
    note, boxes = packing.notes.get(index, {}), packing.move(index)
    if "sentence" in note:
        values = {int(line): str(text) for line, text in note.get("values", {}).items()}
        line = int(note["line"]) if "line" in note else None
        return Step(boxes, str(note["sentence"]), note.get("scores", {}), line=line, values=values)
    if solver is not None and solver.explain is not None:
        return solver.explain(task, packing, index)
    what = task.piece_text(boxes[0]) if len(boxes) == 1 else f"A block of {len(boxes)} pieces"
    corner = task.outward(boxes)[0, 1 : 1 + task.dimension]
    return Step(boxes, f"{what} goes to ({', '.join(map(task.length_text, corner))}).")


def _outward(task: Task, step: Step) -> Step:
    """The step in the instance's coordinates. Regions sit half a kerf back, in the middle of the cuts."""
    grid = task.instance.grid
    if not task.origin.any() and not grid.kerf:
        return step
    positioned = {name: _shifted(task, getattr(step, name)) for name in _POSITIONED_FIELDS}
    return replace(
        step,
        boxes=task.outward(step.boxes),
        order=None if step.order is None else step.order - np.array([0, grid.kerf, grid.kerf, 0]),
        distance=_shifted_distance(task, step.distance),
        candidates=tuple(outward_move(task, candidate) for candidate in step.candidates),
        terms=tuple(
            term._replace(regions=_shifted(task, term.regions), distance=_shifted_distance(task, term.distance))
            for term in step.terms
        ),
        **positioned,
    )


def outward_move(task: Task, move: Candidate) -> Candidate:
    return replace(move, boxes=task.outward(move.boxes), corner=_shifted(task, move.corner))


def _shifted(task: Task, rows: ArrayLike | None) -> Any:
    """Rows that begin with a point."""
    if rows is None:
        return None
    moved = np.array(rows)
    moved[..., :2] += task.origin[:2] - task.instance.grid.kerf // 2
    return moved


def _shifted_distance(task: Task, distance: Distance | None) -> Distance | None:
    if distance is None:
        return None
    start, end = map(tuple, _shifted(task, distance[:2]).tolist())
    return Distance(start, end, distance.label)
