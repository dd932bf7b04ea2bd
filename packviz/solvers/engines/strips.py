"""Strips for the searches that have no end: ever lower heights, with ever more patience."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from functools import partial
from itertools import count, cycle

import numpy as np

from packviz.model import bounds
from packviz.model.layout import highs_of
from packviz.solvers.events import Draft, Found, PlanEvent, Progress
from packviz.solvers.running import work
from packviz.solvers.spec import Job, packing_of
from packviz.solvers.task import Task

_FIRST_PATIENCE = 60 * work.MILLISECOND
_PATIENCE_FOR_A_PIECE = 4_000
_PATIENCE_GROWTH = 1.25
_FIRST_HEADROOM = 0.3

# Given a strip cut to one height and an amount of work, it returns the height at which it placed everything, or 0.
Attempt = Callable[[Task, float], Generator[PlanEvent, None, int]]


def descend(
    job: Job, attempts: Callable[[Job], Attempt] = lambda job: partial(try_patiently, job)
) -> Iterator[PlanEvent]:
    grid = job.instance.grid
    pieces = int(grid.packable().sum())
    tasks = [job.task(container, grid.counts) for container in np.flatnonzero(grid.stock).tolist()]
    if job.start:
        task = job.task(job.start[0].container, grid.counts)
        tasks = [replace(task, start=packing_of(task, job.start[0]))]
    most = max(int(task.counts.sum()) for task in tasks)
    searches = [_descend(job, task, attempts(job), most == pieces) for task in tasks if task.counts.sum() == most]
    while searches:
        search = searches.pop(0)
        for event in search:
            if event is None:
                searches.append(search)
                break
            yield event


def _descend(job: Job, task: Task, try_height: Attempt, can_lead: bool) -> Iterator[PlanEvent | None]:
    """Tries heights for one strip, and yields None between the tries."""
    grid = job.instance.grid
    lowest = bounds.least_height(grid, task.container)
    if task.start is not None:
        lowest = max(lowest, int(highs_of(task.start.boxes)[:, 1].max()))
    is_puzzle = leaves_no_waste(replace(task, height=lowest))
    aims_at_bound = cycle([True, True, False] if is_puzzle else [False])
    reached, hint, headroom = None, None, _FIRST_HEADROOM
    patience, stride = float(_FIRST_PATIENCE + _PATIENCE_FOR_A_PIECE * task.counts.sum()), 0.5
    for attempt in count():
        leader = job.leader.complete
        if can_lead and leader and (top := leader.top - task.outer_height(0)) <= (reached or top):
            reached, hint = top, task.inward(leader.boxes) if leader.layouts[0].container == task.container else None
        if reached is None:
            height, headroom = min(lowest + 1 + int(lowest * headroom), task.size[1] + grid.kerf), 2 * headroom
        elif reached <= lowest:
            return
        else:
            height = (
                lowest if attempt > 2 and next(aims_at_bound) else reached - max(1, int((reached - lowest) * stride))
            )
        trial = replace(task, height=height, seed=task.seed + 7919 * attempt, hint=None if height == lowest else hint)
        top = yield from try_height(trial, patience)
        if top:
            reached, stride = top, min(stride * 1.3, 0.5)
        else:
            patience *= _PATIENCE_GROWTH if height > lowest or not is_puzzle else _PATIENCE_GROWTH**0.5
            stride = stride * 0.6 if height > lowest else stride
        yield None


def leaves_no_waste(task: Task) -> bool:
    """Pieces whose area is exactly that of a sheet were most likely cut from it."""
    return bool(task.size[0] * task.size[1] == task.sizes.prod(axis=1) @ task.counts)


def trying(task: Task) -> Progress:
    return Progress(f"trying height {task.length_text(task.outer_height(task.size[1]))}")


def try_patiently(job: Job, task: Task, patience: float) -> Generator[PlanEvent, None, int]:
    """The solver's own search for one sheet, for about so much work."""
    assert job.solver.pack is not None
    progress, began, tried = trying(task), work.spent(), False
    for event in job.solver.pack(task):
        if isinstance(event, Found):
            tried = True
            if len(event.packing.boxes) == task.counts.sum():
                yield Draft(task.layouts(event.packing), event.label)
                return int(highs_of(event.packing.boxes)[:, 1].max())
        yield progress
        if tried and work.spent() - began > patience:
            break
    return 0
