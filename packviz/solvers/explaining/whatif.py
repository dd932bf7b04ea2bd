"""Beginnings that a person chose, for a solver to finish."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from packviz.model import bounds
from packviz.model.errors import InputError
from packviz.model.grid import Ints
from packviz.model.layout import Layout, no_boxes
from packviz.model.result import Result
from packviz.model.step import Candidate
from packviz.model.validate import faults
from packviz.solvers import registry
from packviz.solvers.events import Packing
from packviz.solvers.explaining.explainer import kernels_of, outward_move
from packviz.solvers.spec import Job, counts_after, packing_of
from packviz.solvers.task import Task


def legal_moves(result: Result, steps: int, item: int) -> list[Candidate]:
    """Where the result's solver would let one piece of `item` go after this many steps, with its score there."""
    job, _, task, packing = _position(result, steps)
    if job.solver.moves is None or task.left_after(packing.boxes)[item] <= 0:
        return []
    with kernels_of(job.solver, result.instance):
        return [outward_move(task, move) for move in job.solver.moves(task, packing.boxes, item)]


def fork(result: Result, steps: int, boxes: Ints) -> Result:
    """The first `steps` steps and then `boxes`, chosen by hand. Pass its layouts to `Run` as `start`.

    `result` may be empty, for packing by hand from the beginning; it must name a solver that resumes.
    """
    _, earlier, task, packing = _position(result, steps)
    layouts = earlier + task.layouts(packing.then(task.inward(boxes), {"by_hand": True}))
    forked = replace(result, layouts=layouts, seconds=0.0, finished=False)
    if found := faults(forked, most=1, partial=True):
        raise InputError(f"that move is not legal: {found[0]}")
    return forked


def _position(result: Result, steps: int) -> tuple[Job, tuple[Layout, ...], Task, Packing]:
    """The layout in which the step after `steps` is taken, cut back to that moment."""
    instance, solver = result.instance, registry.get(result.solver)
    if not solver.resumes:
        raise InputError(f"{solver.name} cannot continue from a move chosen by hand")
    job = Job(instance, solver, solver.resolve(result.settings), result.seed)
    if not result.layouts:
        container = int(np.argmax(instance.grid.stock > 0))
        height = bounds.least_height(instance.grid, container) if instance.goal == "strip" else None
        return job, (), job.task(container, instance.grid.counts, height=height), Packing(no_boxes(instance.dimension))
    index, within = result.locate(min(steps + 1, result.step_count))
    layout, earlier = result.layouts[index], result.layouts[:index]
    task = job.task(layout.container, counts_after(instance, earlier), height=layout.trace.height)
    return job, earlier, task, packing_of(task, layout).first(within - (steps < result.step_count))
