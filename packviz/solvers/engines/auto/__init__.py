"""`auto`: shelves for a first layout, and then the engines that suit the instance, on all cores."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial

from packviz.model.instance import Instance
from packviz.solvers.engines import common
from packviz.solvers.engines.auto.portfolio import Lane, race
from packviz.solvers.engines.beam import BEAM
from packviz.solvers.engines.recreate import RECREATE
from packviz.solvers.engines.shelf import SHELF
from packviz.solvers.engines.skyline import SKYLINE
from packviz.solvers.events import PlanEvent
from packviz.solvers.running import goals
from packviz.solvers.spec import Job, Solver

# A search of a handful of pieces is given up when it has found nothing for this long, doubled for each piece more.
_PATIENCE_SECONDS, _HANDFUL = 0.5, 5
_TIDYING_SECONDS = 0.4
_LEADERS_BONUS = 3


def _mix(instance: Instance) -> list[tuple[Solver, float]]:
    """The engines for an instance, and their shares of the time."""
    if instance.goal == "bins":
        mix = [(RECREATE, 1.0), (RECREATE, 0.7), (SKYLINE, 0.5), (BEAM, 0.3)]
        if len(instance.containers) > 1:
            mix.remove((SKYLINE, 0.5))
    elif instance.rules.guillotine:
        mix = [(RECREATE, 1.0), (BEAM, 1.0), (BEAM, 0.4)]
    elif instance.goal == "fill" and instance.has_values:
        mix = [(BEAM, 1.0), (SKYLINE, 0.4), (RECREATE, 0.3)]
    else:
        mix = [(SKYLINE, 1.0), (BEAM, 1.0), (SKYLINE, 0.4), (BEAM, 0.4)]
    if instance.dimension == 3:
        mix = [(BEAM, 1.0)]
    return [
        (engine, share)
        for engine, share in mix
        if engine.objection(instance) is None and instance.piece_count <= engine.comfortable_pieces
    ]


def _delegates(instance: Instance) -> list[Solver]:
    return list({engine.name: engine for engine, _ in [(SHELF, 0), *_mix(instance)]}.values())


def _plan(job: Job) -> Iterator[PlanEvent]:
    yield from goals.plan(replace(job, solver=SHELF))
    best, improved = job.leader.result, time.perf_counter()
    # An optimal plan can still get a larger offcut, and an optimal load can get lower.
    tidies = job.instance.goal == "bins" or job.instance.dimension == 3
    if best is not None and best.optimal and not tidies:
        return
    patience = _PATIENCE_SECONDS * 2 ** min(max(job.instance.piece_count - _HANDFUL, 0), 40)
    proven = None
    with closing(race(_lanes(job), job.threads)) as events:
        for event in events:
            yield event
            now = time.perf_counter()
            if job.leader.result is not best:
                best, improved = job.leader.result, now
            if best is not None and best.optimal:
                proven = proven or now
            if now - improved > patience or (proven and now - proven >= _TIDYING_SECONDS * tidies):
                return


def _lanes(job: Job) -> list[Lane]:
    mix = _mix(job.instance)
    lanes = []
    for index in range(max(len(mix), job.threads) if mix else 0):
        engine, share = mix[index % len(mix)]
        variant = sum(mix[earlier % len(mix)][0] is engine for earlier in range(index))
        settings = engine.resolve({"variant": variant} if engine is BEAM else {})
        lane_job = replace(job, solver=engine, settings=settings, seed=job.seed * 1009 % 2**62 + index, threads=1)
        lanes.append(Lane(goals.plan(lane_job), partial(_share, lane_job, share)))
    return lanes


def _share(job: Job, usual: float) -> float:
    """The engine that is in the lead gets more."""
    best = job.leader.result
    leads = best is not None and best.layouts and best.layouts[0].trace.solver == job.solver.name
    return usual * _LEADERS_BONUS if leads else usual


SOLVERS = (
    Solver(
        name="auto",
        title="Auto",
        summary="The tightest layout that the engines can find in the time, under every rule.",
        dimensions=(2, 3),
        rules=common.ALL_RULES,
        group="Best layout",
        seconds=common.DEFAULT_SECONDS,
        plan=_plan,
        delegates=_delegates,
    ),
)
