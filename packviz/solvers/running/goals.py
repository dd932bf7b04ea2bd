"""The three goals, for any solver that can fill one container."""

from __future__ import annotations

import time
from collections.abc import Generator, Iterator
from dataclasses import replace
from fractions import Fraction
from math import prod

import numpy as np

from packviz.model import bounds
from packviz.model.grid import Ints
from packviz.model.layout import Layout, highs_of, items_of, no_boxes
from packviz.solvers.events import Draft, Found, Packing, Partial, PlanEvent, Progress
from packviz.solvers.spec import Job, counts_after, packing_of
from packviz.solvers.task import Task

_FIRST_HEADROOM = 1.12
_HEIGHT_RESOLUTION = 2000  # heights closer than this fraction are not told apart


def plan(job: Job) -> Iterator[PlanEvent]:
    if job.solver.plan is not None:
        return job.solver.plan(job)
    return by_containers(job)


def by_containers(job: Job) -> Iterator[PlanEvent]:
    if job.instance.goal == "bins":
        yield from _bins(job)
        return
    tasks = _tasks(job, job.instance.grid.counts, job.instance.grid.stock, job.start[-1:])
    for index, task in enumerate(tasks):
        task = replace(task, seconds=_share(job, len(tasks) - index))
        if job.instance.goal == "strip" and not job.solver.open_top:
            yield from _search_height(job, task)
        else:
            yield from _attempt(job, task, growing=len(tasks) == 1, whole=True)


def _tasks(job: Job, wanted: Ints, stock: Ints, begun: tuple[Layout, ...]) -> list[Task]:
    """A task for each kind of container that could be filled next."""
    if begun:
        task = job.task(begun[0].container, wanted, height=begun[0].trace.height)
        return [replace(task, start=packing_of(task, begun[0]))]
    tasks = (job.task(container, wanted) for container in np.flatnonzero(stock).tolist())
    return [task for task in tasks if task.counts.any()]


def _share(job: Job, parts: float) -> float | None:
    """A search without an end gets a share of the time; any other solver runs until the whole job is stopped."""
    left = job.seconds_left()
    return None if left is None or job.solver.seconds is None else left / max(parts, 1)


def _attempt(
    job: Job, task: Task, earlier: tuple[Layout, ...] = (), *, growing: bool = False, whole: bool = False
) -> Generator[PlanEvent, None, Packing]:
    """Runs the solver on one task, and returns its best packing.

    With `whole`, what it finds answers the whole job. With `growing`, its construction is shown as it goes.
    """
    assert job.solver.pack is not None
    best, best_rank = task.start or Packing(no_boxes(task.dimension)), None
    deadline = None if task.seconds is None else time.perf_counter() + task.seconds
    for event in job.solver.pack(task):
        if isinstance(event, Progress):
            yield event if whole else Progress(event.text)
        else:
            packing = (event.completion or event.packing) if isinstance(event, Partial) else event.packing
            rank = (*task.rank(packing), event.merit if isinstance(event, Found) else -np.inf)
            if best_rank is None or rank > best_rank:
                best, best_rank = packing, rank
            layouts = earlier + job.layouts(task, packing)
            if isinstance(event, Partial):
                shown = earlier + job.layouts(task, event.packing) if growing else earlier
                yield Draft(shown, growing=True, completion=layouts)
            elif whole:
                yield Draft(layouts, event.label, event.merit)
            else:
                yield Draft(earlier, growing=True, completion=layouts)
        if deadline is not None and best_rank is not None and time.perf_counter() > deadline:
            break
    return best


def _search_height(job: Job, task: Task) -> Iterator[PlanEvent]:
    """Finds a height that holds everything, then tries the bound, then halves the gap between them."""
    grid = job.instance.grid
    lowest = bounds.least_height(grid, task.container)
    pieces = int((grid.counts * grid.fits(task.container).any(axis=1)).sum())
    failed, reached = lowest - 1, None
    height = task.height or max(lowest + 1, int(lowest * _FIRST_HEADROOM))
    while True:
        trial = replace(task, height=height, seconds=_share(job, 6))
        packing = yield from _attempt(job, trial)
        left = pieces - len(packing.boxes)
        outcome = f"{left} left over" if left else "all placed"
        shown = task.length_text(height - grid.kerf + 2 * grid.trim)
        yield Draft(job.layouts(trial, packing), f"height {shown}: {outcome}")
        if left:
            failed = max(failed, height)
        else:
            reached = int(highs_of(packing.boxes)[:, 1].max())
        if reached is None:
            if height > grid.containers[task.container, 1] + grid.kerf:
                return
            height += max(1, height - lowest)
        elif task.start is not None or reached - failed <= max(1, reached // _HEIGHT_RESOLUTION):
            return
        else:
            height = lowest if failed < lowest else (failed + reached) // 2


def _bins(job: Job) -> Iterator[PlanEvent]:
    """Container after container, each time the kind that takes the most for its price."""
    instance, grid = job.instance, job.instance.grid
    done, begun = job.start[:-1], job.start[-1:]
    wanted = counts_after(instance, done)
    stock = grid.stock - np.bincount([layout.container for layout in done], minlength=len(grid.stock))
    while tasks := _tasks(job, wanted, stock, begun):
        volume = int(tasks[0].sizes.prod(axis=1) @ wanted)
        seconds = _share(job, len(tasks) * (1.5 + 1.15 * volume / max(prod(task.size) for task in tasks)))
        filled: list[Layout] = []
        for task in tasks:
            packing = yield from _attempt(job, replace(task, seconds=seconds), done, growing=len(tasks) == 1)
            filled += job.layouts(task, packing)
        if not filled:
            break
        chosen = min(filled, key=lambda layout: Fraction(instance.cost(layout.container), layout.volume))
        last = [layout for layout in filled if len(layout.boxes) == np.minimum(wanted, grid.packable()).sum()]
        if last:
            cheapest = min(last, key=lambda layout: instance.cost(layout.container))
            if (
                instance.cost(cheapest.container) * chosen.volume
                <= instance.cost(chosen.container) * cheapest.volume * 1.5
            ):
                chosen = cheapest
        done, begun = (*done, chosen), ()
        wanted = wanted - np.bincount(items_of(chosen.boxes), minlength=len(wanted))
        stock[chosen.container] -= 1
        yield Draft(done, growing=True)
    yield Draft(done)
