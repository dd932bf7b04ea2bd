"""A grid fine enough for a layout that was made elsewhere, whose positions need not be whole ticks."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from fractions import Fraction
from math import prod

import numpy as np

from packviz.formats.problem import ParsedInstance
from packviz.model.grid import Grid
from packviz.model.instance import Instance
from packviz.model.layout import Layout, Placement
from packviz.model.numbers import Number, common_step
from packviz.model.parts import ORIENTATIONS
from packviz.model.result import Result
from packviz.model.rules.cutting import trims_of
from packviz.model.ticks import MOST_TICKS, MOST_VOLUME, grid_lengths

_MOST_OWN_TICKS = 2**40  # a poor strip can be far higher than its width


def with_tick(instance: Instance, tick: Fraction, **parts: object) -> Instance:
    """A copy that counts in this tick. Built anew, an Instance would choose its own, and round to it."""
    refined = copy(instance)
    vars(refined).update(parts, tick=tick)
    vars(refined).pop("grid", None)
    return refined


def suits_kernels(instance: Instance, reach: Number = 0) -> bool:
    """Whether the lengths, and `reach` too, are few enough ticks: an opened result's instance may be solved again."""
    lengths = grid_lengths(instance.containers, instance.items, instance.rules)
    longest = (max(reach, *lengths) + instance.rules.kerf) / instance.tick
    volume = sum(prod(item.size) * item.count for item in instance.items) / instance.tick**instance.sides
    breadth = longest if instance.is_bars else 1
    return longest <= MOST_TICKS[instance.dimension] and volume * breadth < MOST_VOLUME


def on_own_grid(
    parsed: ParsedInstance, rounded: Instance, layouts: Sequence[tuple[int, Sequence[Placement]]]
) -> Result:
    """The layouts with no length rounded. Where 64 bits cannot hold them, the arrays hold Python's integers."""
    containers = parsed.containers
    if rounded.goal == "strip":
        containers = tuple(replace(c, size=(c.size[0], None)) for c in containers)
    lengths = grid_lengths(containers, parsed.items, parsed.rules)
    lengths.update(length for _, placements in layouts for p in placements for length in (*p.position, *p.size))
    tick = common_step(lengths)
    ticks = {length: length // tick for length in lengths}

    rules = replace(parsed.rules, guillotine=rounded.rules.guillotine)
    instance = with_tick(rounded, tick, containers=containers, items=parsed.items, rules=rules)
    longest = max(map(abs, ticks.values()))
    is_own = tick == rounded.tick and longest < _MOST_OWN_TICKS and instance == rounded
    is_small = is_own or suits_kernels(instance, longest * tick)
    if not is_small:
        vars(instance)["grid"] = _wide_grid(instance, rounded.grid, 4 * longest)
    low, side = ([0], [int(instance.grid.containers[0, 1])]) if instance.is_bars else ([], [])

    def boxes(placements: Sequence[Placement]) -> np.ndarray:
        rows = [[p.item, *map(ticks.get, p.position), *low, *map(ticks.get, p.size), *side] for p in placements]
        return np.array(rows, np.int64 if is_small else object).reshape(-1, 1 + 2 * instance.dimension)

    return Result(instance, tuple(Layout(container, boxes(placements)) for container, placements in layouts))


def _wide_grid(instance: Instance, rounded: Grid, open_height: int) -> Grid:
    """The lengths that the validator reads, as Python's integers."""
    dimension = instance.dimension

    def in_ticks(rows: Sequence[Sequence[Number | None]], columns: int) -> np.ndarray:
        wide = [[open_height if length is None else length // instance.tick for length in row] for row in rows]
        return np.array([(*row, 1)[:columns] for row in wide], object).reshape(-1, columns)  # a bar is 1 broad

    sizes = in_ticks([item.size for item in instance.items], dimension)
    trims = in_ticks([(*trims_of(instance.rules, c), 0, 0) for c in instance.containers], 2 * dimension)
    return replace(
        rounded,
        turned=sizes[:, [["xyz".index(axis) for axis in order] for order in ORIENTATIONS[dimension]]],
        containers=in_ticks([container.size for container in instance.containers], dimension),
        near=trims[:, ::2],
        far=trims[:, 1::2],
        kerf=instance.rules.kerf // instance.tick,
    )
