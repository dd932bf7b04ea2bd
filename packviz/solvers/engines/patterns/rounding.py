"""From fractions of patterns to whole sheets.

A *dive* cuts the whole part of each pattern's use, solves the program again for what is left, and so on; when no use
reaches 1, it rounds a large one up. The early choices cost next to nothing and the last few cost the most, so each
`Depth` is kept: ruin and recreate can take over from any of them.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from packviz.model.grid import Ints
from packviz.model.numbers import Number
from packviz.solvers.engines.patterns.columns import ColumnGeneration
from packviz.solvers.engines.patterns.pricing import CuttingPattern
from packviz.solvers.engines.patterns.program import TOLERANCE
from packviz.solvers.running.slices import PAUSE, Sliced


class Depth(NamedTuple):
    """The sheets that are settled so far. With `sheets_left` more, the program expects a cost of `outlook`."""

    cut: dict[CuttingPattern, int]
    wanted: Ints
    stock: Ints
    cost: Number
    outlook: float
    sheets_left: float


def dive(
    generation: ColumnGeneration,
    patterns: list[CuttingPattern],
    stages: int,
    prices: NDArray[np.float64],
    rounds: int,
    chance: np.random.Generator | None,
    give_up_at: float,
) -> Sliced[list[Depth]]:
    """The last depth is a whole plan, unless the outlook went above `give_up_at` or the stock ran out.

    `rounds` of column generation follow each step. With `chance`, the choices vary from dive to dive.
    """
    program = generation.program(generation.wanted, generation.stock)
    for pattern in patterns:
        program.add(pattern.trimmed(generation.wanted))
    depths: list[Depth] = []
    steady = prices.copy()
    depth = Depth({}, generation.wanted, generation.stock, 0, 0.0, 0.0)
    while depth.wanted.any():
        yield PAUSE
        relaxation = yield from generation.improve(program, stages, steady, rounds=rounds * bool(depths), gap=0.01)
        uses = relaxation.uses
        depth = depth._replace(outlook=float(depth.cost + relaxation.cost * generation.dearest), sheets_left=uses.sum())
        depths.append(depth)
        if depth.outlook > give_up_at or uses.max(initial=0) <= TOLERANCE:
            return depths
        times = np.floor(uses + TOLERANCE).astype(np.int64)
        if chance is not None and len(depths) == 1:  # holding some sheets back leaves the rest more freedom
            times -= (times > 0) & (chance.random(len(times)) < chance.random() ** 2)
        if not times.any():
            times[np.argmax(uses if chance is None else uses * (0.5 + chance.random(len(uses))))] = 1
        for index in np.argsort(-times, kind="stable")[: np.count_nonzero(times)].tolist():
            depth = _after_cutting(generation, depth, program.patterns[index], int(times[index]))
        program.ask_for(depth.wanted, depth.stock)
    return [*depths, depth._replace(outlook=float(depth.cost), sheets_left=0.0)]


def _after_cutting(generation: ColumnGeneration, depth: Depth, pattern: CuttingPattern, times: int) -> Depth:
    """The program may cover an item more than once over, so the last of these sheets may hold less."""
    cut, wanted, stock, cost = dict(depth.cut), depth.wanted, depth.stock.copy(), depth.cost
    times = min(times, int(stock[pattern.kind]))
    while times and (needed := np.minimum(pattern.counts, wanted)).any():
        if (needed < pattern.counts).any():
            pattern = pattern.trimmed(wanted)
        repeats = min(times, int((wanted[needed > 0] // needed[needed > 0]).min()))
        cut[pattern] = cut.get(pattern, 0) + repeats
        wanted, times = wanted - repeats * needed, times - repeats
        stock[pattern.kind] -= repeats
        cost += repeats * generation.costs[pattern.kind]
    return depth._replace(cut=cut, wanted=wanted, stock=stock, cost=cost)
