"""Ruin and recreate on trees of cuts: the engine for guillotine cuts and for many sheets."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from packviz.model.cuts import piece_stages
from packviz.model.instance import Instance
from packviz.model.layout import highs_of, lows_of
from packviz.model.step import Step, Term
from packviz.solvers.engines import common, strips
from packviz.solvers.engines.recreate import bins, driver
from packviz.solvers.engines.recreate.search import drop_late_stages
from packviz.solvers.events import Packing, PlanEvent
from packviz.solvers.running import goals
from packviz.solvers.spec import Job, Solver
from packviz.solvers.task import Task

_MOST_PIECES = 10_000


def _plan(job: Job) -> Iterator[PlanEvent]:
    return {"fill": goals.by_containers, "strip": strips.descend, "bins": bins.plan}[job.instance.goal](job)


def _explain(task: Task, packing: Packing, index: int) -> Step:
    boxes = packing.move(index)
    panel = np.array(packing.record["panels"][index][:4], np.int64)
    stage = piece_stages(task.instance, task.container, task.outward(packing.boxes))[index]
    inside = ((lows_of(packing.boxes) >= panel[:2]) & (highs_of(packing.boxes) <= panel[:2] + panel[2:])).all(axis=1)
    used = 100 * int(packing.boxes[inside, 3] @ packing.boxes[inside, 4]) / int(panel[2] * panel[3])
    source = (
        f"the {task.instance.holder} itself"
        if tuple(panel[2:]) == task.size
        else f"a {common.region_text(task, panel[2:])} panel"
    )
    others = int(inside.sum()) - 1
    company = f"with {others} other piece{'s' * (others > 1)} it uses" if others else "it uses"
    return Step(
        boxes,
        f"{task.piece_text(boxes[0])} is cut from {source}; {company} {used:.0f}% of that.",
        scores={"stage": stage, "panel used %": round(used, 1)},
        terms=(
            Term("stage", str(stage), "The round of parallel cuts that leaves this piece alone on its panel"),
            Term("panel used", f"{used:.1f}%", "Pieces go where they spoil the least of the large leftovers", True),
        ),
        space=panel,
        contacts=common.contacts(task, packing.before(index), lows_of(boxes)[0], highs_of(boxes)[0]),
    )


def _warm_up(instance: Instance) -> None:
    cutting = driver.Cutting([Task(instance, 0, instance.grid.counts)], instance.grid.counts, [1], [1], by_value=True)
    cutting.advance(driver.TUNING)
    cutting.layouts(cutting.search.best)
    drop_late_stages(cutting.search.current, cutting.search.sheets, 2)


RECREATE = Solver(
    name="recreate",
    title="Ruin and recreate",
    summary="Keeps each sheet as a tree of cuts, and takes a few pieces out and puts them back, again and again.",
    pack=driver.pack,
    explain=_explain,
    rules=frozenset({"guillotine", "stages", "first_cut"}),
    group=common.GROUP,
    seconds=common.DEFAULT_SECONDS,
    comfortable_pieces=3000,
    too_large=lambda instance: f"{_MOST_PIECES:,} pieces" if instance.piece_count > _MOST_PIECES else None,
    plan=_plan,
    warm_up=_warm_up,
)
SOLVERS = (RECREATE,)
