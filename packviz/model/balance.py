"""The weight of a load: where it balances, what its supports and its boxes carry, and what is left after each stop.

These are figures to show, in floats. Whether a load keeps a rule is for `rules.road` to say, exactly.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from packviz.model.grid import Ints
from packviz.model.instance import Instance
from packviz.model.layout import Layout, highs_of, items_of, lows_of, sizes_of
from packviz.model.numbers import Number
from packviz.model.overlaps import resting_pairs
from packviz.model.rules.road import axle_loads

OFF_CENTRE = 0.05  # of the length or the width: what the CTU Code, annex 7, asks for
_ROUNDING = 1e-9  # so that a load which is exactly at a limit gets no caution


class Balance(NamedTuple):
    weight: Number
    centre: tuple[float, ...]  # in ticks from the container's lowest corner


class SupportLoad(NamedTuple):
    name: str
    load: float  # below zero when the cargo lifts it
    limit: Number

    @property
    def is_over(self) -> bool:
        return self.load > self.limit * (1 + _ROUNDING)


def balance(instance: Instance, boxes: Ints) -> Balance | None:
    """Each box's weight is taken to act at its middle. None when the boxes weigh nothing."""
    weights = instance.grid.weights[items_of(boxes)].astype(np.float64)
    if not weights.any():
        return None
    items, counts = np.unique(items_of(boxes), return_counts=True)
    weight = sum(instance.items[item].weight * n for item, n in zip(items.tolist(), counts.tolist(), strict=True))
    centre = np.average(lows_of(boxes) + sizes_of(boxes) / 2, axis=0, weights=weights)
    return Balance(weight, tuple(centre.tolist()))


def imbalance(load: Balance, extent: Sequence[int]) -> str:
    """A caution, or nothing."""
    ways = [
        f"{off:.1%} {way}"
        for way, place, side in zip(("lengthwise", "sideways"), load.centre, extent, strict=False)
        if (off := abs(place / side - 0.5)) > OFF_CENTRE + _ROUNDING
    ]
    if not ways:
        return ""
    return f"The weight is over {OFF_CENTRE:.0%} off centre ({', '.join(ways)}): check the balance."


def support_loads(instance: Instance, container: int, load: Balance | None) -> list[SupportLoad]:
    """The front support and the rear one, if the container has any."""
    if not (axles := instance.containers[container].axles):
        return []
    nothing = Fraction(0), Fraction(0)
    carried = axle_loads(axles, load.weight, Fraction(load.centre[0]) * instance.tick) if load else nothing
    names = "Front support", "Rear support"
    return [SupportLoad(name, float(on), axle.max) for name, on, axle in zip(names, carried, axles, strict=True)]


def allowed_zone(instance: Instance, container: int, weight: Number) -> NDArray[np.float64] | None:
    """The least and the greatest x and y, in ticks, at which the rules let so much weight balance.

    The supports allow less as the weight grows. None when no rule has a say, or no place will do.
    """
    share, axles = instance.rules.balance, instance.containers[container].axles
    if share is None and not axles:
        return None
    reach = 0.5 if share is None else float(share)
    zone = np.outer([0.5 - reach, 0.5 + reach], instance.grid.containers[container, :2]).astype(np.float64)
    if axles and weight:
        front, rear = axles
        span = Fraction(rear.at - front.at)
        zone[0, 0] = max(zone[0, 0], (rear.at - span * front.max / weight) / instance.tick)
        zone[1, 0] = min(zone[1, 0], (front.at + span * rear.max / weight) / instance.tick)
    return zone if zone[0, 0] <= zone[1, 0] else None


def stops_in(instance: Instance, boxes: Ints) -> list[int]:
    return [stop for stop in np.unique(instance.grid.stops[items_of(boxes)]).tolist() if stop]


def is_aboard(instance: Instance, boxes: Ints, delivered: int) -> NDArray[np.bool_]:
    """Which boxes are left once the stops up to this one are made. Those with no stop stay to the end."""
    stops = instance.grid.stops[items_of(boxes)]
    return np.logical_or(stops > delivered, stops == 0)


def overloads(instance: Instance, layout: Layout, delivered: int) -> Iterator[str]:
    """What the rest of a load does wrong after a stop. Taking weight off behind one support adds to the other."""
    rest = balance(instance, layout.boxes[is_aboard(instance, layout.boxes, delivered)])
    for support in support_loads(instance, layout.container, rest):
        if support.is_over:
            yield (
                f"After stop {delivered} the {support.name.lower()} carries {rounded_weight(instance, support.load)}, "
                f"above its {rounded_weight(instance, support.limit)}: move the rest before driving on."
            )


def loads_borne(instance: Instance, boxes: Ints) -> NDArray[np.float64]:
    """The weight that rests on each box. A box passes its own and its load down, in proportion to contact area."""
    lows = lows_of(boxes)
    under, over, areas = resting_pairs(lows, highs_of(boxes))
    shares = areas / np.bincount(over, areas)[over]
    weights = np.array([float(item.weight) for item in instance.items])[items_of(boxes)]
    borne = np.zeros(len(boxes))
    downwards = np.argsort(-lows[over, 2], kind="stable")
    for level in np.split(downwards, np.flatnonzero(np.diff(lows[over[downwards], 2])) + 1):
        np.add.at(borne, under[level], (borne[over[level]] + weights[over[level]]) * shares[level])
    return borne


def rounded_weight(instance: Instance, weight: float | Number, *, unit: bool = True) -> str:
    """`9,700 kg`, `12.5 kg` or `9.73 t`: as fine as a weighbridge or a gauge needs.

    A job that names no weight unit is in kg, as its presets and limits are. Only with metric lengths is that sure
    enough to print.
    """
    size = abs(float(weight))
    digits = f"{float(weight):,.0f}" if size >= 100 else f"{float(weight):.{4 if size >= 10 else 3}g}"
    name = instance.weight_unit or ("kg" if instance.unit in ("mm", "cm", "m") else None)
    return f"{digits} {name}" if unit and name else digits


def weight_of_limit(instance: Instance, weight: float | Number, limit: Number | None) -> str:
    """`8,250 of 9,700 kg`."""
    if limit is None:
        return rounded_weight(instance, weight)
    return f"{rounded_weight(instance, weight, unit=False)} of {rounded_weight(instance, limit)}"
