"""`auto`: shelves for a first layout, and then the engines that suit the instance, on all cores."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import cycle, islice
from typing import NoReturn

from packviz.model.errors import InputError
from packviz.model.instance import GOALS, Instance
from packviz.solvers.engines import common, patterns, recombine, smallest
from packviz.solvers.engines.assemble import ASSEMBLE, is_cut_from_one_sheet
from packviz.solvers.engines.auto.portfolio import Member, Portfolio
from packviz.solvers.engines.auto.standings import Standings
from packviz.solvers.engines.beam import BEAM
from packviz.solvers.engines.exact import EXACT
from packviz.solvers.engines.layers import LAYERS
from packviz.solvers.engines.parts import PARTS
from packviz.solvers.engines.patterns import PATTERNS
from packviz.solvers.engines.recombine import RECOMBINE
from packviz.solvers.engines.recreate import RECREATE
from packviz.solvers.engines.shelf import SHELF
from packviz.solvers.engines.skyline import SKYLINE
from packviz.solvers.events import Draft, Needs, PlanEvent
from packviz.solvers.geometry.zone import is_weighed
from packviz.solvers.running import goals, work
from packviz.solvers.spec import Job, Leader, Solver

# A search of a handful of pieces is given up when it has found nothing for this long, doubled for each piece more,
# unless the complete search is still at work.
_PATIENCE, _HANDFUL = work.SECOND // 2, 5
_TIDYING, _BALANCING = 400 * work.MILLISECOND, 1500 * work.MILLISECOND
# Most small cut lists are solved by their first engine within this, and the others are then never compiled or loaded.
_HEAD_START = 100 * work.MILLISECOND
_MOST_PIECES_FOR_A_HEAD_START = 200
_LEADERS_BONUS = 3
_BESIDE_RECOMBINE = 0.1
# Beyond this, `beam` has time for few sweeps of a strip, and `skyline` gets as low or lower, sooner.
_MOST_PIECES_FOR_BEAM_TO_LEAD = 300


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
    elif instance.goal == "strip" and _beam_leads_strip(instance):
        mix = [(BEAM, 1.0), (BEAM, 1.0), (SKYLINE, 0.5)]
    else:
        mix = [(SKYLINE, 1.0), (BEAM, 1.0), (SKYLINE, 0.4), (BEAM, 0.4)]
    if instance.dimension == 3:
        mix = [(BEAM, 1.0), (BEAM, 1.0)]
    if patterns.suits(instance):
        if instance.piece_count <= _MOST_PIECES_FOR_A_HEAD_START and not patterns.is_like_bars(instance):
            mix.append((PATTERNS, 1.0))
        else:  # without a saw, the others can still find patterns that it cannot
            others = [(engine, share * (0.1 if instance.is_sawn else 0.5)) for engine, share in mix[1:]]
            mix = [(PATTERNS, 1.0), (PATTERNS, 1.0), *others]
    elif recombine.suits(instance):  # it runs ruin and recreate itself for half of its time
        mix = [*((engine, share * _BESIDE_RECOMBINE) for engine, share in mix), (RECOMBINE, 1.0), (RECOMBINE, 1.0)]
    # These take only the jobs that they are made for.
    mix += [(LAYERS, 1.0), (EXACT, 2.0), (ASSEMBLE, 1.0)]
    return [
        (engine, share)
        for engine, share in mix
        if engine.objection(instance) is None and instance.piece_count <= engine.comfortable_pieces
    ]


def _beam_leads_strip(instance: Instance) -> bool:
    return instance.piece_count <= _MOST_PIECES_FOR_BEAM_TO_LEAD and not is_cut_from_one_sheet(instance)


def _delegates(instance: Instance) -> list[Solver]:
    if _is_for_parts(instance):
        assert PARTS.delegates is not None
        return PARTS.delegates(instance)
    return _with_helpers([SHELF, *(engine for engine, _ in _mix(instance))])


def _with_helpers(engines: list[Solver]) -> list[Solver]:
    """Each once. The engines with a linear program hand their last sheets to ruin and recreate."""
    helpers = [RECREATE] if PATTERNS in engines or RECOMBINE in engines else []
    return list({engine.name: engine for engine in (*engines, *helpers)}.values())


def _is_for_parts(instance: Instance) -> bool:
    return (
        instance.piece_count > RECREATE.comfortable_pieces and not _mix(instance) and PARTS.objection(instance) is None
    )


def _plan(job: Job) -> Iterator[PlanEvent]:
    if job.instance.goal == "smallest":
        if job.start:
            _refuse_pins("the container has no size yet")
        yield from smallest.plan(job, job.solver)
        return
    standings = Standings(job)
    for event in _search(job, standings):
        yield event
        if isinstance(event, Draft):
            standings.note(event)


def _search(job: Job, standings: Standings) -> Iterator[PlanEvent]:
    instance = job.instance
    if not job.start:
        yield Needs((SHELF.name,))
        standings.enter(SHELF)
        yield from goals.plan(replace(job, solver=SHELF))
        if _is_for_parts(instance):
            standings.enter(PARTS)
            yield from goals.plan(replace(job, solver=PARTS))
            return
    # An optimal plan can still get a larger offcut, and an optimal load can get lower and steadier.
    tidying = _BALANCING if is_weighed(instance) else _TIDYING * (instance.goal == "bins" or instance.dimension == 3)
    best = job.leader.result
    if best is not None and best.optimal and not tidying:
        return
    patience = _PATIENCE * 2 ** min(max(instance.piece_count - _HANDFUL, 0), 40) * (1 + len(instance.containers) // 8)
    first, later = _line_up(job)
    began = improved = work.spent()
    proved = None
    with Portfolio(job.leader, job.threads) as portfolio:
        yield from _join(portfolio, first, standings)
        for event in portfolio.events():
            yield event
            now = work.spent()
            if job.leader.result is not best or any(member.name == EXACT.name for member in portfolio.members):
                best, improved = job.leader.result, now
            if best is not None and best.optimal:
                proved = proved or now
            if now - improved > patience or (proved and now - proved >= tidying):
                return
            if later and not proved and (now - began > _HEAD_START or not portfolio.members):
                yield from _join(portfolio, later, standings)
                later = []


def _refuse_pins(cause: str) -> NoReturn:
    raise InputError(f"pieces cannot be pinned in this job, since {cause}")


def _line_up(job: Job) -> tuple[list[tuple[Job, float]], list[tuple[Job, float]]]:
    """A job and a share for each search, at least one for each thread: those that start at once, and the rest."""
    instance = job.instance
    mix = [(engine, share) for engine, share in _mix(instance) if engine.keeps_pins or not job.start]
    if job.start and not mix:
        _refuse_pins(BEAM.objection(instance) or "it is too large")
    repeatable = [entry for entry in mix if entry[0] not in (LAYERS, EXACT)]
    mix += islice(cycle(repeatable), max(job.threads - len(repeatable), 0))
    if job.threads == 1 and instance.dimension == 3 and mix[1:2] == mix[:1]:
        del mix[1:2]
    searches = []
    for index, (engine, share) in enumerate(mix):
        variant = sum(earlier is engine for earlier, _ in mix[:index])
        settings = engine.resolve({"variant": variant} if engine is BEAM else {})
        seed = job.seed * 1009 % 2**62 + index
        searches.append((replace(job, solver=engine, settings=settings, seed=seed, threads=1, leader=Leader()), share))
    has_head_start = instance.goal == "bins" and instance.dimension == 2
    if has_head_start and instance.piece_count <= _MOST_PIECES_FOR_A_HEAD_START:
        first = [search for search in searches if search[0].solver is mix[0][0]]
    else:
        first = [search for search in searches if search[0].solver is not ASSEMBLE or len(searches) == 1]
    return first, [search for search in searches if search not in first]


def _join(portfolio: Portfolio, searches: list[tuple[Job, float]], standings: Standings) -> Iterator[PlanEvent]:
    engines = _with_helpers([job.solver for job, _ in searches])
    yield Needs(tuple(engine.name for engine in engines))
    for engine in engines:
        standings.enter(engine)
    for job, usual in searches:
        share = partial(_share, portfolio.leader, job.solver, usual)
        portfolio.members.append(Member(job.solver.name, goals.plan(job), job.leader, share))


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
        goals=GOALS,
        plan=_plan,
        keeps_pins=True,
        delegates=_delegates,
    ),
)
