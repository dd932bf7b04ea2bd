"""From the user's exact lengths to integers: the choice of the tick, rounding to it, and the arrays of the `Grid`.

The tick is the largest length of which all others are whole multiples. When that is so fine that a coordinate or a
volume would overflow, a power of ten takes its place, and lengths are rounded so that a valid layout stays valid.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import cycle
from math import ceil, floor, prod
from typing import NamedTuple

import numpy as np

from packviz.model.errors import InputError
from packviz.model.grid import UNLIMITED, Grid, Ints
from packviz.model.numbers import Number, common_step, decimal_places
from packviz.model.parts import ORIENTATIONS, Container, Item, Rules, with_lengths
from packviz.model.rules.cutting import trims_of
from packviz.model.rules.definition import BARS, InstanceView

# A coordinate fits 32 bits, and a container's area or volume 61.
MOST_TICKS = {2: 2**30, 3: 2**20}
MOST_VOLUME = 2**62
_FINEST_PLACES = 9
_MOST_WEIGHT = 2**40
_SLIDING_TICKS = 1000  # in the length of a container whose load must be balanced
_BAR_SLENDERNESS = 24  # the longest bar over the nominal breadth


class Rounded(NamedTuple):
    tick: Fraction
    containers: tuple[Container, ...]
    items: tuple[Item, ...]
    rules: Rules
    changed: bool


def grid_lengths(containers: Sequence[Container], items: Sequence[Item], rules: Rules) -> set[Number]:
    """Every length that must be a whole number of ticks."""
    sides = [side for parts in (items, containers) for part in parts for side in part.size]
    distinct = dict(zip(map(id, sides), sides, strict=True)).values()  # rows share theirs, and a fraction hashes slowly
    trims = {edge for container in containers for edge in trims_of(rules, container)}
    return {side for side in distinct if side is not None} | trims | {rules.kerf}


def on_grid(containers: tuple[Container, ...], items: tuple[Item, ...], rules: Rules) -> Rounded:
    """The parts with every length a whole number of ticks. Where that needs rounding, it is to the safe side."""
    tick = common_step(grid_lengths(containers, items, rules))
    finest = _finest_tick(containers, items, rules)
    if tick >= finest and decimal_places(tick) is not None:
        if rules.balance is not None or any(container.axles for container in containers):
            tick = _fine_enough_to_slide(tick, finest, min(container.size[0] for container in containers))
        return Rounded(tick, containers, items, rules, changed=False)

    tick = Fraction(1, 10**_FINEST_PLACES)
    while tick < finest:
        tick *= 10
    if any(side is not None and side < tick for container in containers for side in container.size):
        raise InputError("the lengths span too wide a range: a container is tiny beside the longest length")

    def to_tick(length: Number, up: bool) -> Fraction:
        return (ceil if up else floor)(length / tick) * tick

    rounded = on_grid(
        tuple(with_lengths(container, to_tick, on_grid_only=True) for container in containers),
        tuple(with_lengths(item, to_tick, on_grid_only=True) for item in items),
        with_lengths(rules, to_tick, on_grid_only=True),
    )
    return rounded._replace(changed=True)


def _fine_enough_to_slide(tick: Fraction, finest: float, length: Number) -> Fraction:
    """Balance may need a load between whole multiples of its sizes: centring it takes half a tick, and an axle less."""
    for divisor in cycle((2, 5)):
        if tick / divisor < finest:
            break
        tick /= divisor
        if length / tick >= _SLIDING_TICKS:
            break
    return tick


def _finest_tick(containers: Sequence[Container], items: Sequence[Item], rules: Rules) -> float:
    sides, kerf = len(containers[0].size), float(rules.kerf)
    lengths = [side.numerator / side.denominator for item in items for side in item.size]
    grown = np.array(lengths).reshape(-1, sides) + kerf
    counts = np.array([item.count for item in items], float)
    longest_piece = float(grown.max(initial=0))
    volume = float((grown.prod(axis=1) * counts).sum())
    trim = float(max(edge for container in containers for edge in trims_of(rules, container)))
    longest = max(longest_piece, trim, *(float(side or 0) + kerf for c in containers for side in c.size))
    for container in containers:
        if container.is_strip:  # it has no height to limit a coordinate, so take twice what the area needs
            width = float(container.size[0]) + kerf
            usable = max(width - 2 * trim, float(grown.min()) if items else width)
            longest = max(longest, 2 * volume / usable + longest_piece)
            volume = max(volume, width * float((grown.max(axis=1) * counts).sum()))
    if sides == BARS:
        volume *= longest / _BAR_SLENDERNESS + kerf
    dimension = max(sides, 2)
    return max(longest / MOST_TICKS[dimension], (volume / MOST_VOLUME) ** (1 / dimension))


def grid_of(instance: InstanceView, has_values: bool) -> Grid:
    items, containers, tick, sides = instance.items, instance.containers, instance.tick, instance.sides
    sizes = _steps([side for item in items for side in item.size], tick).reshape(-1, sides)
    outer = _steps([side for container in containers for side in container.size], tick).reshape(-1, sides)
    trims = _steps([edge for c in containers for edge in (*trims_of(instance.rules, c), 0, 0)], tick).reshape(-1, 3, 2)
    counts, kerf = np.array([item.count for item in items], np.int64), instance.rules.kerf // tick
    values, value_step = _values(items) if has_values else (sizes.prod(axis=1), tick**sides)
    outer[outer == UNLIMITED] = int((sizes.max(axis=1) + kerf) @ counts) + int(trims.sum(axis=2).max()) + 1
    if sides == BARS:
        breadth = max(int(outer.max()) // _BAR_SLENDERNESS, 1)
        sizes, outer = (np.column_stack([lengths, np.full(len(lengths), breadth)]) for lengths in (sizes, outer))
    dimension = outer.shape[1]
    orders = ORIENTATIONS[dimension]
    masks = {ways: [order[:sides] in ways for order in orders] for ways in {item.orientations for item in items}}
    weight_step = _weight_step(items)
    return Grid(
        sizes=sizes,
        turned=np.ascontiguousarray(sizes[:, [["xyz".index(axis) for axis in order] for order in orders]]),
        allowed=np.array([masks[item.orientations] for item in items], np.bool_).reshape(-1, len(orders)),
        counts=counts,
        values=values,
        value_step=value_step,
        weights=-_steps([-item.weight for item in items], weight_step),
        max_loads=_steps([item.max_load for item in items], weight_step),
        stops=np.array([item.stop or 0 for item in items], np.int64),
        on_floor=np.array([item.floor for item in items], np.bool_),
        containers=outer,
        near=trims[:, :dimension, 0].copy(),
        far=trims[:, :dimension, 1].copy(),
        stock=_steps([container.count for container in containers], Fraction(1)),
        payloads=_steps([container.payload for container in containers], weight_step),
        kerf=kerf,
        exclusions=tuple(partial(rule.keeps_out.items, instance) for rule in instance.rules_in_use if rule.keeps_out),
    )


def _steps(amounts: Sequence[Number | None], step: Fraction) -> Ints:
    """Each amount in whole steps, rounded down."""
    known = {a: UNLIMITED if a is None else max(-UNLIMITED, min(a // step, UNLIMITED)) for a in set(amounts)}
    return np.array([known[amount] for amount in amounts], np.int64)


def _values(items: Sequence[Item]) -> tuple[Ints, Fraction]:
    values = [prod(item.size) if item.value is None else item.value for item in items]
    total = sum(value * max(item.count, 1) for value, item in zip(values, items, strict=True))
    step = max(common_step(values), Fraction(total, UNLIMITED // 2))
    return -_steps([-value for value in values], step), step


def _weight_step(items: Sequence[Item]) -> Fraction:
    """As fine as the range allows, so that a load shared between boxes is rounded by next to nothing."""
    total = sum(item.weight * item.count for item in items)
    if not total:
        return Fraction(1)
    step = common_step(item.weight for item in items)
    for factor in (60, 60, 7, 1000, 11, 13):
        if total * factor / step <= _MOST_WEIGHT:
            step /= factor
    return max(step, Fraction(total, UNLIMITED // 2))
