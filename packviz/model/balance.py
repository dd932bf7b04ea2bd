"""The weight of a load, and where it balances."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.model.instance import Instance
from packviz.model.layout import items_of, lows_of, sizes_of
from packviz.model.numbers import Number

_OFF_CENTRE = 0.1  # of the length or the width


class Balance(NamedTuple):
    weight: Number
    centre: tuple[float, ...]  # in ticks from the container's lowest corner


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
    """A caution, or nothing. The solvers do not balance a load."""
    ways = [
        way
        for way, place, side in zip(("lengthwise", "sideways"), load.centre, extent, strict=False)
        if abs(place / side - 0.5) > _OFF_CENTRE
    ]
    return f"The weight is over {_OFF_CENTRE:.0%} off centre {' and '.join(ways)}: check the balance." if ways else ""
