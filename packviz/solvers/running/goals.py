"""The three goals, for any solver that can fill one container.

A method that ends by itself is run once for each container. A search that has no end may be stopped at any
time, so where it has several containers to fill, it goes over them in passes, each with more work allowed than the
last.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

import numpy as np

from packviz.model import bounds
from packviz.model.grid import Ints
from packviz.model.layout import Layout, highs_of, items_of, no_boxes
from packviz.solvers.events import Draft, Growing, Packing, Partial, PlanEvent, Progress, as_tuple
from packviz.solvers.running import work
from packviz.solvers.spec import Job, counts_after, packing_of, rank
from packviz.solvers.task import Task

_FIRST_HEADROOM = 1.12
_HEIGHT_RESOLUTION = 2000  # heights closer than this fraction are not told apart
_FIRST_ALLOWANCE, _ALLOWANCE_GROWTH = 10 * work.MILLISECOND, 3


@dataclass
class _Allowance:
    """The work for each container in one pass, and whether any search was cut short by it."""

    units: int
    reached: bool = False


def plan(job: Job) -> Iterator[PlanEvent]:
    if job.solver.plan is not None:
        return job.solver.plan(job)
    return by_containers(job)


def by_containers(job: Job) -> Iterator[PlanEvent]:
    one_pass = _bins if job.instance.goal == "bins" else _one_container
    if job.solver.seconds is None or (job.instance.goal != "bins" and len(job.instance.containers) == 1):
        yield from one_pass(job, None)
        return
    allowance = _Allowance(_FIRST_ALLOWANCE)
    while True:
        yield from one_pass(job, allowance)
        leader = job.leader.result
        if not allowance.reached or (job.instance.goal == "bins" and leader is not None and leader.optimal):
            return
        allowance = _Allowance(allowance.units * _ALLOWANCE_GROWTH)


def _one_container(job: Job, allowance: _Allowance | None) -> Iterator[PlanEvent]:
    tasks = _tasks(job, job.instance.grid.counts, job.instance.grid.stock, job.start[-1:])
    for task in tasks:
        leader = job.leader.result
        if job.instance.goal == "strip" and not job.solver.open_top:
            yield from _search_height(job, task)
        elif allowance is None or leader is None or task.bound >= rank(leader)[0]:
            planned = replace(task, horizon=job.horizon) if allowance is None else task
            yield from _attempt(job, planned, allowance, growing=len(tasks) == 1, whole=True)


def _tasks(job: Job, wanted: Ints, stock: Ints, begun: tuple[Layout, ...]) -> list[Task]:
    """A task for each kind of container that could be filled next."""
    if begun:
        task = job.task(begun[0].container, wanted, height=begun[0].trace.height)
        return [replace(task, start=packing_of(task, begun[0]))]
    tasks = (job.task(container, wanted) for container in np.flatnonzero(stock).tolist())
    return [task for task in tasks if task.counts.any()]


def _attempt(
    job: Job,
    task: Task,
    allowance: _Allowance | None,
    earlier: tuple[Layout, ...] = (),
    *,
    growing: bool = False,
    whole: bool = False,
) -> Generator[PlanEvent, None, Packing]:
    """Runs the solver on one task, and returns its best packing.

    With `whole`, what it finds answers the whole job. With `growing`, its construction is shown as it goes.
    """

    def after_earlier(packing: Callable[[], Packing]) -> tuple[Layout, ...]:
        return earlier + task.layouts(packing())

    assert job.solver.pack is not None
    best, best_rank = task.start or Packing(no_boxes(task.dimension)), None
    began = work.spent()
    for event in job.solver.pack(task):
        if isinstance(event, Progress):
            yield event if whole else replace(event, axis="", points=())
        elif isinstance(event, Partial):
            shown = partial(after_earlier, event.packing) if growing else partial(tuple, earlier)
            yield Growing(shown, partial(after_earlier, event.completion or event.packing))
        else:
            found_rank = (*task.rank(event.packing), *as_tuple(event.merit))
            if best_rank is None or found_rank > best_rank:
                best, best_rank = event.packing, found_rank
            if whole:
                yield Draft(earlier + task.layouts(event.packing), event.label, event.merit)
            else:
                yield Growing(partial(tuple, earlier), partial(tuple, earlier + task.layouts(best)))
        if allowance is not None and best_rank is not None and work.spent() - began > allowance.units:
            allowance.reached = True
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
        trial = replace(task, height=height)
        packing = yield from _attempt(job, trial, None)
        left = pieces - len(packing.boxes)
        outcome = f"{left} left over" if left else "all placed"
        shown = task.length_text(task.outer_height(height))
        yield Draft(trial.layouts(packing), f"height {shown}: {outcome}")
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


def _bins(job: Job, allowance: _Allowance | None) -> Iterator[PlanEvent]:
    """Container after container, each time the kind that takes the most for its price."""
    instance, grid = job.instance, job.instance.grid
    done, begun = job.start[:-1], job.start[-1:]
    wanted = counts_after(instance, done)
    stock = grid.stock - np.bincount([layout.container for layout in done], minlength=len(grid.stock))
    while tasks := _tasks(job, wanted, stock, begun):
        filled: list[Layout] = []
        for task in tasks:
            packing = yield from _attempt(job, task, allowance, done, growing=len(tasks) == 1)
            filled += task.layouts(packing)
        if not filled:
            break
        chosen = _best_buy(job, filled, int(np.minimum(wanted, grid.packable()).sum()))
        done, begun = (*done, chosen), ()
        wanted = wanted - np.bincount(items_of(chosen.boxes), minlength=len(wanted))
        stock[chosen.container] -= 1
        yield Growing(partial(tuple, done))
    yield Draft(done)


def _best_buy(job: Job, filled: list[Layout], pieces_left: int) -> Layout:
    """The cheapest by volume, or one that ends the job if that is not much dearer."""

    def unit_price(layout: Layout) -> Fraction:
        return Fraction(job.instance.cost(layout.container), layout.volume)

    cheapest = min(filled, key=unit_price)
    ending = min((layout for layout in filled if len(layout.boxes) == pieces_left), key=unit_price, default=cheapest)
    return ending if 2 * unit_price(ending) <= 3 * unit_price(cheapest) else cheapest
