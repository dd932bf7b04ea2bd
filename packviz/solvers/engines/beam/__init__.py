"""Block beam search, after Araya and Riff (2014) and Araya, Guerrero and Núñez (2017)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from packviz.model.instance import Instance
from packviz.model.parts import Rules
from packviz.solvers.compiling import warming
from packviz.solvers.engines import common, strips
from packviz.solvers.engines.beam import explain, sequence, single, strip
from packviz.solvers.events import PlanEvent
from packviz.solvers.running import goals
from packviz.solvers.spec import Job, Parameter, Solver

_MOST_ROWS = 3000


def _too_large(instance: Instance) -> str | None:
    too_many = len(instance.items) > _MOST_ROWS and instance.grid.distinct_rows > _MOST_ROWS
    return f"{_MOST_ROWS:,} different items" if too_many else None


def _plan(job: Job) -> Iterator[PlanEvent]:
    if job.instance.goal == "strip":
        return strips.descend(job) if job.start else strips.descend(job, strip.Sweeps)
    return sequence.plan(job) if job.instance.goal == "bins" else goals.by_containers(job)


def _warm_up(_: Instance) -> None:
    for rules in (Rules(), Rules(support=1)):
        warming.solve_and_explain(BEAM, replace(warming.sample(3), rules=rules))


BEAM = Solver(
    name="beam",
    title="Block beam search",
    summary="Joins pieces into blocks, and follows many promising sequences of blocks at once.",
    pack=single.pack,
    explain=explain.explain,
    dimensions=(2, 3),
    rules=frozenset({"guillotine", "support", "max_load", "payload", "balance", "axles", "stop", "floor"}),
    parameters=(Parameter("variant", 0, "0 and 1 are the two usual styles of search; others are drawn from the seed"),),
    group=common.GROUP,
    seconds=common.DEFAULT_SECONDS,
    comfortable_pieces=100_000,
    too_large=_too_large,
    plan=_plan,
    keeps_pins=True,
    warm_up=_warm_up,
)
SOLVERS = (BEAM,)
