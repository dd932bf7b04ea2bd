"""A grid fine enough for a layout that was made elsewhere, whose positions need not be whole ticks."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from fractions import Fraction
from math import prod

import numpy as np

from packviz.formats.problem import Problem
from packviz.model.instance import Instance
from packviz.model.layout import Layout, Placement
from packviz.model.numbers import Number, common_step
from packviz.model.parts import ORIENTATIONS, Container, Item
from packviz.model.result import Result

# What kernels can take, since the instance of an opened result may be solved again.
_MOST_TICKS, _MOST_VOLUME = {2: 2**30, 3: 2**20}, 2**62
_MOST_OWN_TICKS = 2**40  # a poor strip can be far higher than its width


def with_tick(instance: Instance, tick: Fraction, **parts: object) -> Instance:
    """A copy that counts in this tick. Built anew, an Instance would choose its own, and round to it."""
    refined = copy(instance)
    vars(refined).update(parts, tick=tick)
    vars(refined).pop("grid", None)
    return refined


def _sides(containers: Sequence[Container], items: Sequence[Item]) -> set[Number]:
    sizes = [container.size for container in containers] + [item.size for item in items]
    return {side for size in sizes for side in size if side is not None}


def suits_kernels(instance: Instance, reach: Number = 0) -> bool:
    """Whether the lengths, and `reach` too, are few enough ticks."""
    sides = _sides(instance.containers, instance.items)
    longest = max(reach, instance.rules.trim, *sides) + instance.rules.kerf
    volume = sum(prod(item.size) * item.count for item in instance.items) / instance.tick**instance.dimension
    return longest / instance.tick <= _MOST_TICKS[instance.dimension] and volume < _MOST_VOLUME


def on_own_grid(problem: Problem, rounded: Instance, layouts: Sequence[tuple[int, Sequence[Placement]]]) -> Result:
    """The layouts with no length rounded. Where 64 bits cannot hold them, the arrays hold Python's integers."""
    containers = problem.containers
    if rounded.goal == "strip":
        containers = tuple(replace(c, size=(c.size[0], None)) for c in containers)
    lengths: set[Number] = {problem.rules.kerf, problem.rules.trim}
    lengths.update(_sides(containers, problem.items))
    lengths.update(length for _, placements in layouts for p in placements for length in (*p.position, *p.size))
    tick = common_step(lengths)
    ticks = {length: length // tick for length in lengths}

    instance = with_tick(rounded, tick, containers=containers, items=problem.items, rules=problem.rules)
    longest = max(map(abs, ticks.values()))
    is_own = tick == rounded.tick and longest < _MOST_OWN_TICKS and instance == rounded
    is_small = is_own or suits_kernels(instance, longest * tick)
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
