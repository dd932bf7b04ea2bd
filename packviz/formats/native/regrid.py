"""A grid fine enough for a layout that was made elsewhere, whose positions need not be whole ticks."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from math import prod

import numpy as np

from packviz.formats.problem import Problem
from packviz.model.instance import Instance
from packviz.model.layout import Layout, Placement
from packviz.model.numbers import Number, common_step
from packviz.model.parts import ORIENTATIONS
from packviz.model.result import Result

_MOST_TICKS, _MOST_VOLUME = 2**40, 2**62


def on_own_grid(problem: Problem, rounded: Instance, layouts: Sequence[tuple[int, Sequence[Placement]]]) -> Result:
    """The layouts with no length rounded. Where 64 bits cannot hold them, the arrays hold Python's integers."""
    containers = problem.containers
    if rounded.goal == "strip":
        containers = tuple(replace(c, size=(c.size[0], None)) for c in containers)
    lengths: set[Number] = {problem.rules.kerf, problem.rules.trim}
    lengths.update(side for part in (*containers, *problem.items) for side in part.size if side is not None)
    lengths.update(length for _, placements in layouts for p in placements for length in (*p.position, *p.size))
    tick = common_step(lengths)
    ticks = {length: length // tick for length in lengths}

    instance = copy(rounded)
    vars(instance).update(containers=containers, items=problem.items, rules=problem.rules, tick=tick)
    vars(instance).pop("grid", None)
    longest = max(map(abs, ticks.values()))
    volume = sum(prod(ticks[side] for side in item.size) * max(item.count, 1) for item in problem.items)
    is_small = longest < _MOST_TICKS and max(volume, longest**instance.dimension) < _MOST_VOLUME
    is_small = is_small or (tick == rounded.tick and longest < _MOST_TICKS and problem.items == rounded.items)
    if not is_small:
        orders = ORIENTATIONS[instance.dimension]
        turned = [[[ticks[item.size["xyz".index(a)]] for a in order] for order in orders] for item in problem.items]
        vars(instance)["grid"] = replace(
            rounded.grid,
            turned=np.array(turned, object).reshape(rounded.grid.turned.shape),
            containers=np.array(
                [[ticks[side] if side else 4 * longest for side in c.size] for c in containers], object
            ),
            kerf=ticks[problem.rules.kerf],
            trim=ticks[problem.rules.trim],
        )

    def boxes(placements: Sequence[Placement]) -> np.ndarray:
        rows = [[p.item, *(ticks[length] for length in (*p.position, *p.size))] for p in placements]
        return np.array(rows, np.int64 if is_small else object).reshape(-1, 1 + 2 * instance.dimension)

    return Result(instance, tuple(Layout(container, boxes(placements)) for container, placements in layouts))
