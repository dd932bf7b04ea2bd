"""An instance as arrays of integers, which is all that kernels and the validator see."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import NDArray

from packviz.model.numbers import Number, common_step
from packviz.model.parts import ORIENTATIONS

if TYPE_CHECKING:
    from packviz.model.instance import Instance

Ints: TypeAlias = NDArray[np.int64]

UNLIMITED = 2**62
_MOST_WEIGHT = 2**40


@dataclass(frozen=True, eq=False)
class Grid:
    """Lengths are in ticks, without kerf or trim applied. A missing limit is UNLIMITED."""

    sizes: Ints  # item, axis
    turned: Ints  # item, orientation, axis
    allowed: NDArray[np.bool_]  # item, orientation
    counts: Ints
    values: Ints  # in units of value_step, rounded up when they would not fit 62 bits
    value_step: Fraction
    weights: Ints  # on a scale of their own, shared with max_loads and payloads
    max_loads: Ints
    containers: Ints  # container, axis; a strip is as high as all the pieces end to end
    stock: Ints
    payloads: Ints
    kerf: int
    trim: int

    @staticmethod
    def of(instance: Instance) -> Grid:
        items, containers, tick = instance.items, instance.containers, instance.tick
        orders = ORIENTATIONS[instance.dimension]
        sizes = _steps([side for item in items for side in item.size], tick).reshape(-1, instance.dimension)
        counts = np.array([item.count for item in items], np.int64)
        kerf, trim = instance.rules.kerf // tick, instance.rules.trim // tick
        tall = int((sizes.max(axis=1) + kerf) @ counts) + 2 * trim + 1
        masks = {o: [order in o for order in orders] for o in {item.orientations for item in items}}
        values, value_step = _values(instance, sizes)
        weight_step = _weight_step(instance)
        return Grid(
            sizes=sizes,
            turned=np.ascontiguousarray(sizes[:, [["xyz".index(axis) for axis in order] for order in orders]]),
            allowed=np.array([masks[item.orientations] for item in items], np.bool_).reshape(-1, len(orders)),
            counts=counts,
            values=values,
            value_step=value_step,
            weights=-_steps([-item.weight for item in items], weight_step),
            max_loads=_steps([item.max_load for item in items], weight_step),
            containers=np.array([[side // tick if side else tall for side in c.size] for c in containers], np.int64),
            stock=_steps([c.count for c in containers], Fraction(1)),
            payloads=_steps([c.payload for c in containers], weight_step),
            kerf=kerf,
            trim=trim,
        )

    @cached_property
    def distinct_rows(self) -> int:
        """How many items differ in size, rotation, value or weight."""
        traits = np.column_stack([self.sizes, self.allowed, self.values, self.weights, self.max_loads])
        return int(np.diff(traits[np.lexsort(traits.T)], axis=0, prepend=-1).any(axis=1).sum())

    def fits(self, container: int) -> NDArray[np.bool_]:
        """For each item and orientation, whether one piece may go into this container when it is empty."""
        inside = (self.turned <= self.containers[container] - 2 * self.trim).all(axis=2)
        return inside & self.allowed & (self.weights <= self.payloads[container])[:, None]

    def packable(self) -> Ints:
        """The counts, with zero for items that no container in stock can take."""
        somewhere = np.zeros(len(self.counts), np.bool_)
        for container in np.flatnonzero(self.stock):
            somewhere |= self.fits(int(container)).any(axis=1)
        return self.counts * somewhere


def _steps(amounts: Sequence[Number | None], step: Fraction) -> Ints:
    """Each amount in whole steps, rounded down."""
    known = {a: UNLIMITED if a is None else max(-UNLIMITED, min(a // step, UNLIMITED)) for a in set(amounts)}
    return np.array([known[amount] for amount in amounts], np.int64)


def _values(instance: Instance, sizes: Ints) -> tuple[Ints, Fraction]:
    if not instance.has_values:
        return sizes.prod(axis=1), instance.tick**instance.dimension
    values = [prod(item.size) if item.value is None else item.value for item in instance.items]
    total = sum(value * max(item.count, 1) for value, item in zip(values, instance.items, strict=True))
    step = max(common_step(values), Fraction(total, UNLIMITED // 2))
    return -_steps([-value for value in values], step), step


def _weight_step(instance: Instance) -> Fraction:
    """As fine as the range allows, so that a load shared between boxes is rounded by next to nothing."""
    total = sum(item.weight * item.count for item in instance.items)
    if not total:
        return Fraction(1)
    step = common_step(item.weight for item in instance.items)
    for factor in (60, 60, 7, 1000, 11, 13):
        if total * factor / step <= _MOST_WEIGHT:
            step /= factor
    return max(step, Fraction(total, UNLIMITED // 2))
