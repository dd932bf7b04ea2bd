"""A smaller job within a run: some of its pieces, or all of them in another container."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing
from dataclasses import replace

import numpy as np

from packviz.model import bounds
from packviz.model.grid import Ints
from packviz.model.instance import Instance
from packviz.model.layout import Layout, Trace, items_of
from packviz.model.numbers import Number
from packviz.model.result import Result
from packviz.solvers.events import Draft, Needs, PlanEvent, Progress
from packviz.solvers.running import goals, work
from packviz.solvers.running.slices import PAUSE
from packviz.solvers.spec import Job, Solver, rank

_JOB_WORK, _ITEM_WORK = 2 * work.MILLISECOND, 15_000


def solve_within(
    instance: Instance, solver: Solver, seed: int, allowance: int, threads: int = 1, bound: Number | None = None
) -> Generator[Progress | Needs, None, Result]:
    """The best that a solver finds in about so much work: up to as much again to finish a plan, and more for its
    first. Its steps have no notes."""
    work.charge(_JOB_WORK + _ITEM_WORK * len(instance.items))
    bound = bounds.bound(instance) if bound is None else bound
    job = Job(instance, solver, solver.resolve({}), seed % 2**62, threads, bound=bound, explained=False)
    best, began = Result(instance), work.spent()
    with closing(_events(job)) as events:
        for event in events:
            if isinstance(event, Draft):
                found = Result(instance, event.layouts, bound=job.bound)
                if job.leader.result is None or _standing(found) > _standing(best):
                    job.leader.result = best = found
            yield event if isinstance(event, Progress | Needs) else PAUSE
            is_done = best.optimal and instance.goal == "fill"
            limit = allowance if isinstance(event, Draft) else 2 * allowance
            if job.leader.result is not None and (is_done or work.spent() - began > limit):
                break
    return best


def _events(job: Job) -> Generator[PlanEvent, None, None]:
    if job.instance.grid.packable().any():
        yield from goals.plan(job)


def _standing(result: Result) -> tuple[object, ...]:
    """Of equal plans, the one whose emptiest container is the nearest to being spared."""
    return *rank(result), -min((layout.volume for layout in result.layouts), default=0)


def lifted(layout: Layout, part: Instance, whole: Instance, items: Ints | None, trace: Trace) -> Layout:
    """A layout of the smaller job as one of the whole, in which its items have these numbers."""
    ratio = part.tick / whole.tick
    boxes = layout.boxes * ratio.numerator // ratio.denominator
    boxes[:, 0] = items_of(layout.boxes) if items is None else items[items_of(layout.boxes)]
    return Layout(layout.container, np.ascontiguousarray(boxes), replace(trace, ends=layout.trace.ends))
