"""`auto`: shelves for a first layout, and then the engines that suit the instance, on all cores."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from packviz.model.instance import Instance
from packviz.solvers.engines import common
from packviz.solvers.engines.auto.portfolio import Member, Portfolio
from packviz.solvers.engines.auto.standings import Standings
from packviz.solvers.engines.beam import BEAM
from packviz.solvers.engines.recreate import RECREATE
from packviz.solvers.engines.shelf import SHELF
from packviz.solvers.engines.skyline import SKYLINE
from packviz.solvers.events import Draft, Needs, PlanEvent
from packviz.solvers.running import goals, work
from packviz.solvers.spec import Job, Leader, Solver

# A search of a handful of pieces is given up when it has found nothing for this long, doubled for each piece more.
_PATIENCE, _HANDFUL = work.SECOND // 2, 5
_TIDYING = 400 * work.MILLISECOND
# Most small cut lists are solved by their first engine within this, and the others are then never compiled or loaded.
_HEAD_START = 100 * work.MILLISECOND
_MOST_PIECES_FOR_A_HEAD_START = 200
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
    standings = Standings(job)
    for event in _search(job, standings):
        yield event
        if isinstance(event, Draft):
            standings.note(event)


def _search(job: Job, standings: Standings) -> Iterator[PlanEvent]:
    instance = job.instance
    yield Needs((SHELF.name,))
    standings.enter(SHELF)
    yield from goals.plan(replace(job, solver=SHELF))
    # An optimal plan can still get a larger offcut, and an optimal load can get lower.
    tidying = _TIDYING if instance.goal == "bins" or instance.dimension == 3 else 0
    best = job.leader.result
    if best is not None and best.optimal and not tidying:
        return
    patience = _PATIENCE * 2 ** min(max(instance.piece_count - _HANDFUL, 0), 40)
    first, later = _line_up(job)
    began = improved = work.spent()
    proved = None
    with Portfolio(job.leader, job.threads) as portfolio:
        yield from _join(portfolio, first, standings)
        for event in portfolio.events():
            yield event
            now = work.spent()
            if job.leader.result is not best:
                best, improved = job.leader.result, now
            if best is not None and best.optimal:
                proved = proved or now
            if now - improved > patience or (proved and now - proved >= tidying):
                return
            if later and not proved and now - began > _HEAD_START:
                yield from _join(portfolio, later, standings)
                later = []


def _line_up(job: Job) -> tuple[list[tuple[Job, float]], list[tuple[Job, float]]]:
    """A job and a share for each search, at least one for each thread: those that start at once, and the rest."""
    instance, mix = job.instance, _mix(job.instance)
    searches = []
    for index in range(max(len(mix), job.threads) if mix else 0):
        engine, share = mix[index % len(mix)]
        variant = sum(mix[earlier % len(mix)][0] is engine for earlier in range(index))
        settings = engine.resolve({"variant": variant} if engine is BEAM else {})
        seed = job.seed * 1009 % 2**62 + index
        searches.append((replace(job, solver=engine, settings=settings, seed=seed, threads=1, leader=Leader()), share))
    if instance.goal != "bins" or instance.piece_count > _MOST_PIECES_FOR_A_HEAD_START:
        return searches, []
    first = [search for search in searches if search[0].solver is mix[0][0]]
    return first, [search for search in searches if search not in first]


def _join(portfolio: Portfolio, searches: list[tuple[Job, float]], standings: Standings) -> Iterator[PlanEvent]:
    yield Needs(tuple(dict.fromkeys(job.solver.name for job, _ in searches)))
    for job, share in searches:
        standings.enter(job.solver)
        portfolio.members.append(
            Member(goals.plan(job), job.leader, partial(_share, portfolio.leader, job.solver, share))
        )


def _share(leader: Leader, engine: Solver, usual: float) -> float:
    """The engine that is in the lead gets more."""
    best = leader.result
    leads = best is not None and best.layouts and best.layouts[0].trace.solver == engine.name
    return usual * _LEADERS_BONUS if leads else usual


SOLVERS = (
    Solver(
        name="auto",
        title="Auto",
        summary="The tightest layout that the engines can find in the time, under every rule.",
        dimensions=(2, 3),
        rules=SHELF.rules,  # its first layout is shelf's, and an engine that lacks a rule is left out
        group="Best layout",
        seconds=common.DEFAULT_SECONDS,
        plan=_plan,
        delegates=_delegates,
    ),
)
