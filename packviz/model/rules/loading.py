"""The rules of weight and stacking."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

from packviz.model.numbers import Number, decimal_text
from packviz.model.rules.definition import LOADS, Exclusion, InstanceView, Placed, Rule
from packviz.model.rules.values import Share, WeightLimit
from packviz.model.units import weight_text

if TYPE_CHECKING:
    from packviz.model.grid import Flags, Ints


def _contacts(placed: Placed) -> tuple[Ints, Ints, Ints, Ints]:
    """The `resting_pairs` of all the layouts. Then for each box, the whole area on which it rests."""
    import numpy as np

    from packviz.model.overlaps import resting_pairs

    lows, highs = placed.side_by_side()
    under, over, areas = resting_pairs(lows, highs)
    resting = np.zeros(len(lows), lows.dtype)
    np.add.at(resting, over, areas)
    return under, over, areas, resting


def _support_faults(placed: Placed) -> Iterator[str]:
    under, over, _, resting = _contacts(placed)
    bases = (placed.highs - placed.lows)[:, :2].prod(axis=1)
    overhanging = (placed.lows[:, 2] > 0) & (resting < bases)
    for piece in overhanging.nonzero()[0].tolist():
        if int(resting[piece]) < placed.instance.rules.support * int(bases[piece]):
            yield f"{placed.name(piece)} rests on {resting[piece] / bases[piece]:.0%} of its base"
    for piece in sorted(set(over[under > over].tolist())):
        yield f"{placed.name(piece)} is loaded before a box that carries it"


def _load_faults(placed: Placed) -> Iterator[str]:
    if placed.instance.sides != LOADS:
        return
    unders, overs, areas, resting = (array.tolist() for array in _contacts(placed))
    carriers: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for under, over, area in zip(unders, overs, areas, strict=True):
        carriers[over].append((under, area))
    borne = [Fraction(0)] * len(resting)
    downwards = (-placed.lows[:, 2]).argsort().tolist()  # so that a box's load is known when it is passed on
    for piece in downwards:
        item = placed.instance.items[placed.items[piece]]
        if item.max_load is not None and borne[piece] > item.max_load:
            yield f"{placed.name(piece)} bears {float(borne[piece]):g}, above its max_load"
        for under, area in carriers[piece]:
            borne[under] += (borne[piece] + item.weight) * area / resting[piece]


def _payload_faults(placed: Placed) -> Iterator[str]:
    instance = placed.instance
    for number, container, rows in placed.each_layout():
        if (payload := instance.containers[container].payload) is not None:
            counts = Counter(placed.items[rows].tolist())
            weight = sum(instance.items[item].weight * count for item, count in counts.items())
            if weight > payload:
                yield f"layout {number} weighs {decimal_text(weight)}, above the payload of {decimal_text(payload)}"


def _is_below_cargo(instance: InstanceView, limits: Ints) -> bool:
    return bool((limits < int(instance.grid.weights @ instance.grid.counts)).any())


def _above_payload(instance: InstanceView, container: int) -> Flags:
    return instance.grid.weights > instance.grid.payloads[container]


def _above_spare_payload(instance: InstanceView, placed: Placed) -> Flags:
    grid = instance.grid
    spare = [grid.payloads[at] - grid.weights[placed.items[rows]].sum() for _, at, rows in placed.each_layout()]
    return grid.weights > max(spare)


def _support_line(instance: InstanceView, share: Number) -> str:
    if not share:
        return "No support rule was set, so boxes may overhang or need packing."
    return f"Each box rests on at least {float(share * 100):.4g}% of its base."


def _max_load_line(instance: InstanceView, load: Number | None) -> str:
    if load is None:
        return ""
    return f"bears {weight_text(load, instance.weight_unit)} at most" if load else "nothing on top"


SUPPORT = Rule(
    "support",
    "job",
    Share(),
    "Support",
    "The least share of a base that must rest on something.",
    (LOADS,),
    default=0,
    option=True,
    common=True,
    version=1,
    check=_support_faults,
    line=_support_line,
)
PAYLOAD = Rule(
    "payload",
    "container",
    WeightLimit(),
    "Payload",
    "The most that a container carries.",
    (LOADS,),
    blank="any",
    option=True,
    common=True,
    synonyms="max_weight max_load capacity",
    version=1,
    anywhere=True,
    binds=lambda instance: _is_below_cargo(instance, instance.grid.payloads),
    check=_payload_faults,
    keeps_out=Exclusion("it is heavier than the payload", _above_payload),
    crowds_out=Exclusion("the load has no weight to spare for it", _above_spare_payload),
)
MAX_LOAD = Rule(
    "max_load",
    "item",
    WeightLimit(),
    "Max load",
    "The most weight that may rest on a box.",
    (LOADS,),
    blank="any",
    common=True,
    synonyms="fragile stackable max_weight",
    version=1,
    anywhere=True,
    binds=lambda instance: instance.sides == LOADS and _is_below_cargo(instance, instance.grid.max_loads),
    check=_load_faults,
    line=_max_load_line,
)

RULES = (SUPPORT, PAYLOAD, MAX_LOAD)
