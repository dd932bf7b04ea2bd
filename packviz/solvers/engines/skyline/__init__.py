"""Skyline search: a best-fit decoder for sheets of a fixed size, and a local search over its order."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from packviz.model.instance import Instance
from packviz.model.words import counted
from packviz.solvers.engines import common, strips
from packviz.solvers.engines.merit import plan_merit
from packviz.solvers.engines.skyline import explain
from packviz.solvers.engines.skyline.search import layouts_of, search
from packviz.solvers.events import Draft, Event, Found, Packing, PlanEvent, Progress
from packviz.solvers.running import goals
from packviz.solvers.spec import Job, Solver
from packviz.solvers.task import Task

_MOST_TABLE = 2 * 10**8  # half a byte each


def _too_large(instance: Instance) -> str | None:
    rows, grid = len(instance.items), instance.grid
    if 2 * rows * rows <= _MOST_TABLE or grid.distinct_rows * len(np.unique(grid.sizes)) <= _MOST_TABLE:
        return None
    return f"{_MOST_TABLE:,} for the number of different items times that of different lengths"


def _pack(task: Task) -> Iterator[Event]:
    for found in search(task, 1):
        if found is None:
            yield Progress()
            continue
        packing = Packing(np.ascontiguousarray(found[0][:, :5]))
        yield Found(packing, f"skyline, order {found[1]:,}")
        if task.instance.goal == "fill" and 0 < task.bound <= task.rank(packing)[0]:
            return


def _plan(job: Job) -> Iterator[PlanEvent]:
    if job.instance.goal == "strip":
        return strips.descend(job)
    if job.instance.goal == "bins" and len(job.instance.containers) == 1:
        return _fewer_sheets(job)
    return goals.by_containers(job)


def _fewer_sheets(job: Job) -> Iterator[PlanEvent]:
    """One order fills all the sheets in turn. Whenever everything fits, there is one sheet fewer."""
    instance = job.instance
    task = job.task(0, instance.grid.counts)
    pieces, most = int(task.counts.sum()), 2**61 // (task.size[0] * task.size[1])
    allowed = min(pieces, int(instance.grid.stock[0]), most)
    while (allowed >= 1 and allowed * instance.cost(0) >= job.bound) or job.leader.result is None:
        for found in search(replace(task, seed=task.seed + allowed), allowed):
            leader = job.leader.complete
            if found is not None and (leader is None or len(found[0]) == pieces):
                layouts = layouts_of(task, found[0])
                yield Draft(layouts, f"skyline, order {found[1]:,}", plan_merit(instance, layouts))
                if len(found[0]) == pieces:
                    allowed = len(layouts) - 1
                    break
            elif leader is not None and len(leader.layouts) <= allowed:
                allowed = len(leader.layouts) - 1
                break
            else:
                yield Progress(f"trying {counted(allowed, 'sheet')}")
        else:
            return
        if allowed < 1:
            return


SKYLINE = Solver(
    name="skyline",
    title="Skyline search",
    summary="Fills the lowest segment with the piece that suits it best, and searches for the best order of pieces.",
    pack=_pack,
    explain=explain.explain,
    group=common.GROUP,
    seconds=common.DEFAULT_SECONDS,
    too_large=_too_large,
    plan=_plan,
)
SOLVERS = (SKYLINE,)
