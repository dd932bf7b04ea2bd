"""The rules of a load that goes on the road: its balance, its axles, the door, the stops and the floor.

x runs from the headboard to the door. A box's weight acts at its middle. `balance` and `axles` hold for a whole
load, and not for each stage of loading it; the other three hold for any part of a load that keeps them.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from packviz.model import limits
from packviz.model.errors import InputError
from packviz.model.numbers import Number, decimal_text, exact
from packviz.model.rules.definition import LOADS, Exclusion, InstanceView, Placed, Rule, never
from packviz.model.rules.values import Conversion, Share, Size, Switch, Typed, Value, Whole, checked_amount
from packviz.model.units import length_text, size_text

if TYPE_CHECKING:
    from packviz.model.grid import Flags, Ints

_BATCH = 128  # boxes that are compared with their possible blockers at once


class Axle(NamedTuple):
    """A support: an axle, a group of them or a kingpin. `at` may lie outside the body, as a truck's front axle does."""

    at: Number
    max: Number  # of the cargo's weight alone


class TypicalAxles(tuple[Axle, ...]):
    """A preset's supports, which the user did not ask for. They are ordinary ones once edited or written to a file."""


def without_typical_axles(container: Any) -> Any:
    return replace(container, axles=None) if isinstance(container.axles, TypicalAxles) else container


class Axles(Value):
    """Two supports, the front one first. Typed as `1600:9700, 9200:18600`."""

    metavar = "AT:MAX,AT:MAX"
    is_long = True

    def checked(self, value: Any, name: str) -> tuple[Axle, ...]:
        if not isinstance(value, list | tuple) or len(value) != 2:
            raise InputError(f'{name} needs two supports, each such as {{"at": 1600, "max": 9700}}')
        front, rear = sorted((self._support(support, name) for support in value), key=lambda axle: axle.at)
        if front.at == rear.at:
            raise InputError(f"{name} has both supports at {decimal_text(front.at)}: they must be at different places")
        return TypicalAxles((front, rear)) if isinstance(value, TypicalAxles) else (front, rear)

    def _support(self, support: Any, name: str) -> Axle:
        if isinstance(support, Mapping) and set(support) == set(Axle._fields):
            support = support["at"], support["max"]
        if not isinstance(support, list | tuple) or len(support) != 2:
            raise InputError(f'each support of {name} needs "at" and "max", and nothing else')
        at = exact(support[0], f'"at" of {name}')
        if not -limits.MAX_LENGTH <= at <= limits.MAX_LENGTH:
            raise InputError(f'"at" of {name} must lie between -1e9 and 1e9')
        return Axle(at, checked_amount(support[1], f'"max" of {name}'))

    def parse(self, text: str, typed: Typed) -> list[tuple[Number, Number]]:
        supports = [part.split(":") for part in re.split(r";|,\s" if re.search(r";|,\s", text) else ",", text)]
        if len(supports) != 2 or any(len(support) != 2 for support in supports):
            raise InputError("give two supports, each as its place and its limit, such as 1600:9700, 9200:18600")
        return [(self._place(at.strip(), typed), typed.weight(most.strip())) for at, most in supports]

    def _place(self, text: str, typed: Typed) -> Number:
        return -typed.length(text[1:]) if text.startswith("-") else typed.length(text)

    def text(self, value: tuple[Axle, ...], unit: str | None) -> str:
        return ", ".join(f"{decimal_text(axle.at)}:{decimal_text(axle.max)}" for axle in value)

    def data(self, value: tuple[Axle, ...]) -> list[dict[str, Number]]:
        return [axle._asdict() for axle in value]

    def with_lengths(self, value: tuple[Axle, ...], convert: Conversion) -> tuple[Axle, ...]:
        return tuple(axle._replace(at=convert(axle.at, False)) for axle in value)

    def with_weights(self, value: tuple[Axle, ...], convert: Conversion) -> tuple[Axle, ...]:
        return tuple(axle._replace(max=convert(axle.max, False)) for axle in value)


def centre_of_gravity(instance: InstanceView, items: Ints, lows: Ints, highs: Ints) -> tuple[Number, list[Fraction]]:
    """The boxes' weight, and where it acts along each axis, in ticks. Exact. Boxes that weigh nothing have no place."""
    import numpy as np

    kinds, kind_of, counts = np.unique(items, return_inverse=True, return_counts=True)
    doubled = np.zeros((len(kinds), lows.shape[1]), lows.dtype)  # twice the middles, summed for each item
    np.add.at(doubled, kind_of, lows + highs)
    weights = np.array([instance.items[kind].weight for kind in kinds.tolist()], object)
    if not (weight := sum(weights * counts.astype(object))):
        return 0, []
    return weight, [Fraction(moment, 2 * weight) for moment in weights @ doubled.astype(object)]


def axle_loads(axles: Sequence[Axle], weight: Number, x: Number) -> tuple[Fraction, Fraction]:
    """What each support carries of a weight at `x`, in the instance's unit, by the lever rule."""
    front, rear = axles
    on_rear = Fraction(weight * (x - front.at), rear.at - front.at)
    return weight - on_rear, on_rear


def blocked_pairs(lows: Ints, highs: Ints, stops: Ints) -> Iterator[tuple[int, int]]:
    """Each box that cannot be reached at its stop, with one box of a later stop that is in its way. 0 is no stop.

    Whether it is in front or above, a blocker ends nearer the door than the blocked box begins. In a load that is
    about in order few boxes of later stops do, so each batch is compared with those few.
    """
    import numpy as np

    delivered = np.flatnonzero(stops)
    delivered = delivered[np.lexsort((lows[delivered, 0], stops[delivered]))]
    for start in range(0, len(delivered), _BATCH):
        batch = delivered[start : start + _BATCH]
        later = np.flatnonzero((stops > stops[batch[0]]) & (highs[:, 0] > lows[batch, 0].min()))
        beyond = [lows[later, axis] >= highs[batch, axis, None] for axis in range(3)]
        shared = [~beyond[axis] & (highs[later, axis] > lows[batch, axis, None]) for axis in range(3)]
        in_front, above = beyond[0] & shared[2], beyond[2] & shared[0]
        blocks = shared[1] & (in_front | above) & (stops[later] > stops[batch, None])
        for row in np.flatnonzero(blocks.any(axis=1)).tolist():
            yield int(batch[row]), int(later[blocks[row].argmax()])


def _weighed_layouts(placed: Placed) -> Iterator[tuple[int, int, Number, list[Fraction]]]:
    for number, container, rows in placed.each_layout():
        weight, centre = centre_of_gravity(placed.instance, placed.items[rows], placed.lows[rows], placed.highs[rows])
        if weight:
            yield number, container, weight, centre


def _balance_faults(placed: Placed) -> Iterator[str]:
    allowed = placed.instance.rules.balance
    for number, container, _, centre in _weighed_layouts(placed):
        sides = placed.instance.grid.containers[container].tolist()
        for way, at, side in zip(("length", "width"), centre, sides, strict=False):
            if (off := abs(at / side - Fraction(1, 2))) > allowed:
                yield (
                    f"the centre of gravity of layout {number} is {float(off):.2%} of the {way} from the middle, "
                    f"and balance allows {decimal_text(100 * allowed)}%"
                )


def _axle_faults(placed: Placed) -> Iterator[str]:
    instance = placed.instance
    for number, container, weight, centre in _weighed_layouts(placed):
        if axles := instance.containers[container].axles:
            for axle, load in zip(axles, axle_loads(axles, weight, centre[0] * instance.tick), strict=True):
                if load > axle.max:
                    yield (
                        f"layout {number} puts {float(load):g} on the support at {decimal_text(axle.at)}, "
                        f"above its max of {decimal_text(axle.max)}"
                    )


def _above_spare_support(instance: InstanceView, placed: Placed) -> Flags:
    import numpy as np

    spare = []
    for _, container, rows in placed.each_layout():
        if not (axles := instance.containers[container].axles):
            return np.zeros(len(instance.items), np.bool_)
        weight, _ = centre_of_gravity(instance, placed.items[rows], placed.lows[rows], placed.highs[rows])
        spare.append(sum(axle.max for axle in axles) - weight)
    most = max(spare)
    return np.array([item.weight > most for item in instance.items], np.bool_)


def _too_large_for_door(instance: InstanceView, container: int) -> Flags:
    import numpy as np

    grid = instance.grid
    if (door := instance.containers[container].door) is None:
        return np.zeros(len(grid.counts), np.bool_)
    width, height = (side // instance.tick for side in door)
    passes = (grid.turned[:, :, 1] <= width) & (grid.turned[:, :, 2] <= height) & grid.allowed
    return np.logical_not(passes.any(axis=1))


def _door_faults(placed: Placed) -> Iterator[str]:
    kept_out = {container: _too_large_for_door(placed.instance, container) for container in set(placed.containers)}
    for _, container, rows in placed.each_layout():
        for piece in kept_out[container][placed.items[rows]].nonzero()[0].tolist():
            yield f"{placed.name(rows.start + piece)} does not pass the door"


def _stop_faults(placed: Placed) -> Iterator[str]:
    for _, _, rows in placed.each_layout():
        stops = placed.instance.grid.stops[placed.items[rows]]
        for pair in blocked_pairs(placed.lows[rows], placed.highs[rows], stops):
            blocked, blocker = (f"{placed.name(rows.start + box)}, for stop {stops[box]}" for box in pair)
            yield f"{blocker}, is in the way of {blocked}"


def _floor_faults(placed: Placed) -> Iterator[str]:
    raised = placed.instance.grid.on_floor[placed.items] & (placed.lows[:, 2] > 0)
    for piece in raised.nonzero()[0].tolist():
        yield f"{placed.name(piece)} must stand on the floor"


def _has_weight(instance: InstanceView) -> bool:
    return bool(instance.grid.weights[instance.grid.counts > 0].any())


def _has_two_stops(instance: InstanceView) -> bool:
    return len(set(instance.grid.stops[instance.grid.counts > 0].tolist()) - {0}) > 1


def _balance_line(instance: InstanceView, share: Number | None) -> str:
    if share is None:
        return ""
    return f"The centre of gravity is within {decimal_text(100 * share)}% of the middle, along and across."


def _axles_line(instance: InstanceView, axles: tuple[Axle, ...] | None) -> str:
    places = " and ".join(length_text(axle.at, instance.unit) for axle in axles or ())
    return places and f"{'typical ' * isinstance(axles, TypicalAxles)}supports at {places}"


BALANCE = Rule(
    "balance",
    "job",
    Share(Fraction(1, 2)),
    "Balance",
    "How far the centre of gravity may be from the middle, as a share of the length and of the width, such as 5%.",
    (LOADS,),
    blank="none",
    option=True,
    whole_load=True,
    binds=_has_weight,
    check=_balance_faults,
    line=_balance_line,
)
AXLES = Rule(
    "axles",
    "container",
    Axles(),
    "Axles",
    "Two supports, each as its distance from the headboard and the most cargo that it carries: 1600:9700, 9200:18600.",
    (LOADS,),
    blank="none",
    option=True,
    whole_load=True,
    binds=_has_weight,
    check=_axle_faults,
    crowds_out=Exclusion("the two supports together have no weight to spare for it", _above_spare_support),
    line=_axles_line,
)
DOOR = Rule(
    "door",
    "container",
    Size((2,)),
    "Door",
    "The width and height of the opening at the far end, such as 2338x2280. A box that cannot pass it is left out.",
    (LOADS,),
    blank="none",
    option=True,
    binds=never,
    check=_door_faults,
    keeps_out=Exclusion("it does not pass the door, in any way that it may be turned", _too_large_for_door),
    line=lambda instance, door: f"door {size_text(door, instance.unit)}" if door else "",
)
STOP = Rule(
    "stop",
    "item",
    Whole(1, 9999),
    "Stop",
    "Where it is unloaded; 1 is first. No box of a later stop stands above it, or between it and the door.",
    (LOADS,),
    blank="none",
    binds=_has_two_stops,
    check=_stop_faults,
    line=lambda _, stop: f"stop {stop}" if stop else "",
)
FLOOR = Rule(
    "floor",
    "item",
    Switch(),
    "On the floor",
    "It may not stand on another box.",
    (LOADS,),
    default=False,
    check=_floor_faults,
    line=lambda _, is_set: "on the floor" if is_set else "",
)

RULES = (BALANCE, AXLES, DOOR, STOP, FLOOR)
