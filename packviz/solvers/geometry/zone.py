"""Where a load's centre of gravity may lie.

By the lever rule, each support's limit is a limit on the centre's place along x, which is the tighter the heavier the
load. So for a given weight, balance and axles together come down to one range for x, and one for y.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor
from typing import Any

import numpy as np

from packviz.model.grid import Ints
from packviz.model.instance import Instance
from packviz.model.layout import Layout, highs_of, items_of, lows_of
from packviz.model.numbers import Number

ADVISED = Fraction(1, 20)  # of the length and the width: what a load is balanced to when no rule asks for it


@dataclass(frozen=True)
class Zone:
    """Places are in ticks and weights in the instance's unit, all exact."""

    size: tuple[int, int]
    share: Fraction  # how far from the middle
    supports: tuple[tuple[Fraction, Number], ...]  # none, or two, the front one first: its place and its limit
    required: bool  # whether a rule asks for it

    @staticmethod
    def of(instance: Instance, container: int) -> Zone:
        share, axles = instance.rules.balance, instance.containers[container].axles or ()
        supports = tuple(sorted((Fraction(axle.at) / instance.tick, axle.max) for axle in axles))
        length, width, _ = instance.grid.containers[container].tolist()
        if share is None:
            return Zone((length, width), Fraction(1, 2) if supports else ADVISED, supports, bool(supports))
        return Zone((length, width), Fraction(share), supports, True)

    def middle(self, axis: int) -> tuple[Fraction, Fraction]:
        """The range that the balance alone allows."""
        return self.size[axis] * (Fraction(1, 2) - self.share), self.size[axis] * (Fraction(1, 2) + self.share)

    def range(self, axis: int, weight: Number) -> tuple[Fraction, Fraction]:
        low, high = self.middle(axis)
        if axis == 0 and self.supports and weight:
            (front, front_most), (rear, rear_most) = self.supports
            low = max(low, rear - front_most * (rear - front) / weight)
            high = min(high, front + rear_most * (rear - front) / weight)
        return low, high

    def rough_ranges(self, axis: int, weights: Any) -> tuple[Any, Any]:
        """`range` in floats, for many weights at once."""
        low, high = map(float, self.middle(axis))
        if axis == 1 or not self.supports:
            return low, high
        (front, front_most), (rear, rear_most) = np.array(self.supports, np.float64)
        span = (rear - front) / np.maximum(weights, 1e-300)
        return np.maximum(low, rear - front_most * span), np.minimum(high, front + rear_most * span)

    @property
    def most_weight(self) -> Number:
        """Above this, the supports leave no place for the centre."""
        (front, front_most), (rear, rear_most) = self.supports
        low, high = self.middle(0)
        limits = [front_most + rear_most]
        if high < rear:
            limits.append(front_most * (rear - front) / (rear - high))
        if low > front:
            limits.append(rear_most * (rear - front) / (low - front))
        return min(limits)

    def slide(self, axis: int, instance: Instance, boxes: Ints) -> int | None:
        """The least shift of the whole load that brings its centre into the range; None if none does."""
        weight, centre = centre_of(instance, boxes, axis)
        if not weight:
            return 0
        low, high = self.range(axis, weight)
        least = max(ceil(low - centre), -int(lows_of(boxes)[:, axis].min()))
        most = min(floor(high - centre), self.size[axis] - int(highs_of(boxes)[:, axis].max()))
        return min(max(0, least), most) if least <= most else None

    def miss(self, axis: int, instance: Instance, boxes: Ints) -> Fraction:
        """How far the centre lies outside its range, as a share of the container's side."""
        weight, centre = centre_of(instance, boxes, axis)
        low, high = self.range(axis, weight)
        return max(low - centre, centre - high, Fraction(0)) / self.size[axis] if weight else Fraction(0)

    def objection(self, instance: Instance, weight: float, centre: Sequence[float]) -> str:
        """Which rule a load with this centre breaks the most, and by how much."""
        faults = []
        for axis, side in enumerate(("length", "width")):
            off = abs(centre[axis] / self.size[axis] - 0.5)
            words = f"balance: the centre of gravity was {off:.1%} of the {side} off the middle"
            faults.append((off - self.share, f"{words}, where {100 * float(self.share):g}% is allowed"))
        unit = f" {instance.weight_unit}" if instance.weight_unit else ""
        for name, (at, most), (other, _) in zip(("front", "rear"), self.supports, self.supports[::-1], strict=False):
            carried = weight * (centre[0] - other) / (at - other)
            off = (carried - most) / weight * abs(at - other) / self.size[0]
            words = f"axles: the {name} support carried {carried:,.0f}{unit}, where it takes {float(most):,g}{unit}"
            faults.append((off, words))
        return max(faults)[1]


def centre_of(instance: Instance, boxes: Ints, axis: int) -> tuple[Number, Fraction]:
    """The weight, and the place of its centre along an axis."""
    items, rows = np.unique(items_of(boxes), return_inverse=True)
    doubled = np.zeros(len(items), np.int64)
    np.add.at(doubled, rows, lows_of(boxes)[:, axis] + highs_of(boxes)[:, axis])
    weights = [instance.items[item].weight for item in items.tolist()]
    weight = sum(each * count for each, count in zip(weights, np.bincount(rows).tolist(), strict=True))
    moment = sum(each * places for each, places in zip(weights, doubled.tolist(), strict=True))
    return weight, Fraction(moment) / (2 * weight or 1)


def is_weighed(instance: Instance) -> bool:
    return instance.dimension == 3 and bool(instance.grid.weights.any())


def unsteadiness(instance: Instance, layouts: Sequence[Layout]) -> tuple[float, float]:
    """The gaps at the far end that a rule has forced, and how far the centres lie outside their zones, as shares."""
    gap = miss = 0.0
    for layout in layouts if is_weighed(instance) else ():
        zone = Zone.of(instance, layout.container)
        gap += zone.required * int(lows_of(layout.boxes)[:, 0].min()) / zone.size[0]
        miss += sum(float(zone.miss(axis, instance, layout.boxes)) for axis in (0, 1))
    return round(gap, 3), round(miss, 3)
