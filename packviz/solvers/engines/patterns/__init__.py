"""Patterns by column generation: the engine for many equal parts, and for bars."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from packviz.model.instance import Instance
from packviz.solvers.engines import common
from packviz.solvers.engines.patterns import driver, explain
from packviz.solvers.engines.patterns.columns import ColumnGeneration
from packviz.solvers.running import slices
from packviz.solvers.spec import Job, Solver

_MOST_ROWS, _MOST_KINDS = 500, 60
_PIECES_A_ROW, _LEAST_SHEETS = 4, 6


def _too_large(instance: Instance) -> str | None:
    if len(instance.items) > _MOST_ROWS:
        return f"{_MOST_ROWS} rows of parts"
    return f"{_MOST_KINDS} sizes of stock" if len(instance.containers) > _MOST_KINDS else None


def is_like_bars(instance: Instance) -> bool:
    """Whether no two pieces fit one above the other."""
    grid = instance.grid
    return bool(2 * grid.turned[grid.allowed][:, 1].min(initial=2**40) > grid.usable[:, 1].max())


def suits(instance: Instance) -> bool:
    """Whether patterns will repeat, or the job is one of bars, where the knapsack and the bound are exact."""
    if PATTERNS.objection(instance):
        return False
    grid = instance.grid
    volume, rows = int(grid.sizes.prod(axis=1) @ grid.counts), np.count_nonzero(grid.counts)
    sheets = volume / float(grid.containers.prod(axis=1).max())
    return is_like_bars(instance) or bool(
        instance.piece_count >= _PIECES_A_ROW * rows and sheets >= max(rows / 3, _LEAST_SHEETS)
    )


def _warm_up(instance: Instance) -> None:
    generation = ColumnGeneration(Job(replace(instance, goal="bins"), PATTERNS))
    program = generation.program(generation.wanted, generation.stock)
    slices.complete(generation.improve(program, 2, generation.first_prices(), rounds=1, gap=0))


PATTERNS = Solver(
    name="patterns",
    title="Patterns",
    summary="For many equal parts, and for bars: a linear program prices the parts, and a knapsack finds patterns.",
    explain=explain.explain,
    goals=("bins",),
    rules=frozenset({"guillotine", "stages", "first_cut"}),
    group=common.GROUP,
    seconds=common.DEFAULT_SECONDS,
    too_large=_too_large,
    pseudocode=explain.PSEUDOCODE,
    plan=driver.plan,
    warm_up=_warm_up,
)
SOLVERS = (PATTERNS,)
