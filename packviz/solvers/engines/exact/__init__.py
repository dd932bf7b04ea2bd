"""A complete search for a handful of pieces, which can also prove that no layout is better."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from packviz.model.instance import Instance
from packviz.model.layout import highs_of as highs_of
from packviz.model.layout import lows_of as lows_of
from packviz.model.step import Step as Step
from packviz.solvers.engines import common
from packviz.solvers.engines.exact import groups
from packviz.solvers.events import Packing as Packing
from packviz.solvers.events import PlanEvent
from packviz.solvers.spec import Job, Solver
from packviz.solvers.task import Task as Task

MOST_PIECES = 10


def _plan(job: Job) -> Iterator[PlanEvent]:
    return groups.bins(job) if job.instance.goal == "bins" else groups.fill(job)


def _warm_up(instance: Instance) -> None:
    list(_plan(Job(replace(instance, items=instance.items[:1]), EXACT)))
    common.warm_loads()


EXACT = Solver(
    name="exact",
    title="Complete search",
    summary="For a handful of pieces: tries every arrangement, and every way to share them among the containers.",
    explain=partial(common.explain_plainly, "in the first arrangement that a search through all of them found to hold"),
    dimensions=(2, 3),
    goals=("fill", "bins"),
    rules=frozenset({"support", "payload"}),
    group=common.GROUP,
    seconds=common.DEFAULT_SECONDS,
    too_large=lambda instance: f"{MOST_PIECES} pieces" if instance.piece_count > MOST_PIECES else None,
    plan=_plan,
    warm_up=_warm_up,
)
SOLVERS = (EXACT,)
