"""The steps of a result, recomputed on demand from its traces."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from packviz.model.errors import SolverError
from packviz.model.grid import Ints
from packviz.model.result import Result
from packviz.model.step import Distance, Step
from packviz.solvers import registry
from packviz.solvers.events import Packing
from packviz.solvers.spec import Solver, counts_after, packing_of
from packviz.solvers.task import Task

_POSITIONED_FIELDS = ("spaces", "space", "corners", "corner", "contacts", "neighbours", "skyline", "segment", "waste")


class Explainer:
    """Explains the steps of one result. It can be shared between threads."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self.context = lru_cache(maxsize=4)(self._context)

    def __iter__(self) -> Iterator[Step]:
        return map(self.step, range(1, self.result.step_count + 1))

    def step(self, number: int) -> Step:
        """The step with this number, from 1. The first call may compile kernels."""
        if not 1 <= number <= self.result.step_count:
            raise IndexError(f"there is no step {number}; the layout has {self.result.step_count}")
        layout, within = self.result.locate(number)
        solver, task, packing = self.context(layout)
        name = self.result.layouts[layout].trace.solver
        try:
            step = _outward(task, _tell(solver, task, packing, within - 1))
        except Exception as error:
            raise SolverError(f"{name} could not explain step {number}: {type(error).__name__}: {error}") from error
        return replace(step, number=number, layout=layout, solver=name)

    def _context(self, index: int) -> tuple[Solver | None, Task, Packing]:
        """The solver of a layout, if it is here, with the task that it had and the packing that it made."""
        result, layout = self.result, self.result.layouts[index]
        solver = registry.find(layout.trace.solver)
        settings = solver.resolve(layout.trace.settings) if solver and solver.explain else layout.trace.settings
        wanted = counts_after(result.instance, result.layouts[:index])
        task = Task(result.instance, layout.container, wanted, settings, layout.trace.height, result.seed)
        return solver, task, packing_of(task, layout)


def _tell(solver: Solver | None, task: Task, packing: Packing, index: int) -> Step:
    note, boxes = packing.notes.get(index, {}), packing.move(index)
    if "sentence" in note:
        return Step(boxes, str(note["sentence"]), note.get("scores", {}))
    if solver is not None and solver.explain is not None:
        return solver.explain(task, packing, index)
    what = task.piece_text(boxes[0]) if len(boxes) == 1 else f"A block of {len(boxes)} pieces"
    corner = task.outward(boxes)[0, 1 : 1 + task.dimension]
    return Step(boxes, f"{what} goes to ({', '.join(map(task.length_text, corner))}).")


def _outward(task: Task, step: Step) -> Step:
    """The step in the instance's coordinates. Regions sit half a kerf back, in the middle of the cuts."""
    grid = task.instance.grid
    if not grid.trim and not grid.kerf:
        return step
    shift = grid.trim - grid.kerf // 2

    def shifted(rows: Ints) -> Ints:
        moved = np.array(rows)
        moved[..., :2] += shift
        return moved

    changes = {name: shifted(rows) for name in _POSITIONED_FIELDS if (rows := getattr(step, name)) is not None}
    if step.order is not None:
        changes["order"] = step.order - np.array([0, grid.kerf, grid.kerf, 0])
    distance = step.distance
    if distance is not None:
        start, end = (tuple(place + shift for place in point) for point in distance[:2])
        distance = Distance(start, end, distance.label)
    candidates = tuple(replace(candidate, boxes=task.outward(candidate.boxes)) for candidate in step.candidates)
    return replace(step, boxes=task.outward(step.boxes), candidates=candidates, distance=distance, **changes)  # type: ignore[arg-type]
