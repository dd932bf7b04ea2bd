"""Recombining the sheets that ruin and recreate has tried: the engine for many sheets with a few pieces on each."""

from __future__ import annotations

from dataclasses import replace

from packviz.model.instance import Instance
from packviz.solvers.engines import common
from packviz.solvers.engines.patterns import PATTERNS, explain
from packviz.solvers.engines.recombine import driver
from packviz.solvers.spec import Job, Solver

_MOST_PIECES = 400
_LEAST_SHEETS, _MOST_PIECES_A_SHEET = 5, 8
# The rounds are the pattern engine's, which marks the fourth and fifth lines.
_PSEUDOCODE = (
    "ruin and recreate, and pool each new sheet that it tries",
    "repeat",
    "  find the pool's sheets whose parts are worth the most at the current prices",
    "  keep those that are worth more than their stock costs",
    "  cover the demand with the kept sheets, in fractions too, at the least cost",
    "  take the new prices from that linear program",
    "until no sheet is kept",
    "settle the most used sheets one by one, and solve again for the rest",
    "start again with the pieces of the last few sheets, the dearest first",
)


def _too_large(instance: Instance) -> str | None:
    assert PATTERNS.too_large is not None
    return f"{_MOST_PIECES} pieces" if instance.piece_count > _MOST_PIECES else PATTERNS.too_large(instance)


def suits(instance: Instance) -> bool:
    """With more pieces on a sheet, there are too many ways to fill it for two plans' sheets to go together."""
    if RECOMBINE.objection(instance):
        return False
    grid = instance.grid
    sheets = float(grid.sizes.prod(axis=1) @ grid.counts) / grid.containers.prod(axis=1).mean()
    return bool(sheets >= max(_LEAST_SHEETS, instance.piece_count / _MOST_PIECES_A_SHEET))


def _warm_up(instance: Instance) -> None:
    driver.warm_up(Job(replace(instance, goal="bins"), RECOMBINE))


RECOMBINE = Solver(
    name="recombine",
    title="Recombined sheets",
    summary="Pools the sheets that ruin and recreate tries, and lets a linear program pick a plan from them.",
    explain=explain.explain,
    goals=("bins",),
    rules=PATTERNS.rules,
    group=common.GROUP,
    seconds=common.DEFAULT_SECONDS,
    too_large=_too_large,
    pseudocode=_PSEUDOCODE,
    plan=driver.plan,
    warm_up=_warm_up,
)
SOLVERS = (RECOMBINE,)
