"""Why a piece was left out.

Causes are listed from the most basic to the least, and a piece gets the first that applies. So "no room found",
the only one that a longer search could change, is said only when nothing in the job itself stands in the way.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from packviz.model.balance import Balance, balance, rounded_weight, support_loads, weight_of_limit
from packviz.model.grid import Flags, Ints
from packviz.model.instance import Instance
from packviz.model.layout import Layout
from packviz.model.placed import placed_in

# Keys of a layout's `trace.record`.
OBSTACLE = "obstacle"  # a search's sentence on the rule for which it left boxes out, and how near it came
TAKEN_OUT = "taken_out"  # the items of which a person took pieces out

_MOST_WEIGHED = 500  # items that get a reason with figures of their own


class Unplaced(NamedTuple):
    item: int
    count: int  # type: ignore[assignment]
    reason: str


def list_unplaced(
    instance: Instance, layouts: Sequence[Layout], missing: Ints, *, finished: bool, optimal: bool
) -> list[Unplaced]:
    """`missing` counts each item's pieces that are in none of the layouts."""
    left = np.flatnonzero(missing > 0)
    if not len(left):
        return []
    *barred, (unspared, all_used) = _container_causes(instance, layouts, left)
    causes = [
        *barred,
        (np.full(len(left), not finished), "no room found before the run was stopped"),
        (np.isin(left, recorded_numbers(layouts, TAKEN_OUT)), "taken out by hand"),
        *_road_causes(instance, layouts, left),
        (unspared & (instance.goal == "bins"), all_used),
    ]
    for rule in instance.rules_in_use if layouts else ():
        if rule.crowds_out is not None:
            crowded = rule.crowds_out.items(instance, placed_in(instance, layouts))
            causes.append((crowded[left], f"{rule.name}: {rule.crowds_out.reason}"))
    if layouts and not optimal:
        causes += _near_a_limit(instance, layouts[-1], left)
    causes.append((np.ones(len(left), np.bool_), "no room, even in the best layout" if optimal else "no room found"))
    first = np.argmax([applies for applies, _ in causes], axis=0)
    return [Unplaced(item, int(missing[item]), causes[n][1]) for item, n in zip(left.tolist(), first, strict=True)]


def recorded_numbers(layouts: Sequence[Layout], key: str) -> list[int]:
    """A record may come from a file, and so may hold anything."""
    lists = [found for layout in layouts if isinstance(found := layout.trace.record.get(key), list)]
    return [item for found in lists for item in found if type(item) is int]


def _road_causes(instance: Instance, layouts: Sequence[Layout], left: Ints) -> Iterator[tuple[Flags, str]]:
    """What the search says stood in its way. Where it says nothing, the boxes that are too much even alone."""
    said = (layout.trace.record.get(OBSTACLE) for layout in reversed(layouts))
    if obstacle := next((sentence for sentence in said if sentence and isinstance(sentence, str)), None):
        yield np.ones(len(left), np.bool_), obstacle.rstrip(".")
    elif any(container.axles for container in instance.containers):
        for item in left[:_MOST_WEIGHED].tolist():
            if reason := _overload_alone(instance, item):
                yield left == item, reason


def _near_a_limit(instance: Instance, layout: Layout, left: Ints) -> Iterator[tuple[Flags, str]]:
    """A search that steers by the axles may never try the box, and so blame no rule. The figures are said then."""
    if instance.containers[layout.container].axles:
        for support in support_loads(instance, layout.container, balance(instance, layout.boxes)):
            too_heavy = np.array([instance.items[item].weight > support.limit - support.load for item in left.tolist()])
            carried = weight_of_limit(instance, support.load, support.limit)
            yield too_heavy, f"no room found, with the {support.name.lower()} near its limit: {carried}"


def _overload_alone(instance: Instance, item: int) -> str:
    """How near one box comes to the supports' limits at its best place; nothing if some container can carry it."""
    grid, weight, misses = instance.grid, instance.items[item].weight, []
    for index, container in enumerate(instance.containers):
        if not (fits := grid.fits(index)[item]).any() or not grid.stock[index]:
            continue
        if not container.axles or not weight:
            return ""
        length, (front, rear) = container.size[0], container.axles
        reach = Fraction(length - instance.length(grid.turned[item, fits, 0].min()), 2)  # from the middle
        held = instance.rules.balance is not None and instance.rules.balance * length < reach
        reach = instance.rules.balance * length if held else reach
        evenly_over = front.at + (rear.at - front.at) * Fraction(weight + rear.max - front.max, 2 * weight)
        x = min(max(evenly_over, Fraction(length, 2) - reach), Fraction(length, 2) + reach)
        supports = support_loads(instance, index, Balance(weight, (float(x / instance.tick),)))
        worst = max(supports, key=lambda support: support.load - support.limit)
        if not worst.is_over:
            return ""
        load, limit = (rounded_weight(instance, amount) for amount in (worst.load, worst.limit))
        where = "at the best place that balance allows" if held and x != evenly_over else "at its best place"
        reason = f"axles: alone and {where}, it puts {load} on the {worst.name.lower()}, which takes {limit}"
        misses.append((worst.load - worst.limit, reason))
    return min(misses)[1] if misses else ""


def _container_causes(instance: Instance, layouts: Sequence[Layout], left: Ints) -> list[tuple[Flags, str]]:
    """Tests that grow stricter one after another. Each marks the items that pass it in no container."""
    grid, holder = instance.grid, instance.holder
    turned, allowed = grid.turned[left], grid.allowed[left]
    used = Counter(layout.container for layout in layouts)
    exclusions = [(rule.name, rule.keeps_out) for rule in instance.rules_in_use if rule.keeps_out]
    locked = "grain" if instance.dimension == 2 else "orientation"
    reasons = [
        f"too {'long' if instance.is_bars else 'large'} for the {holder}",
        f"{locked}: it fits only when turned, and its rotation rule forbids that",
        f"trim: it fits the {holder}, but not inside the trim",
        *(f"{name}: {exclusion.reason}" for name, exclusion in exclusions),
        f"no stock: no {holder} that holds it is left",
        f"no stock: every {holder} that holds it is used",
    ]
    passed = np.zeros((len(reasons), len(left)), np.bool_)
    for index, size in enumerate(grid.containers):
        inside = (turned <= size).all(axis=2)
        tests = [
            (inside & allowed if instance.is_bars else inside).any(axis=1),
            (inside & allowed).any(axis=1),
            ((turned <= grid.usable[index]).all(axis=2) & allowed).any(axis=1),
            *(~exclusion.items(instance, index)[left] for _, exclusion in exclusions),
            np.full(len(left), grid.stock[index] > 0),
            np.full(len(left), grid.stock[index] > used[index]),
        ]
        passed |= np.logical_and.accumulate(tests)
    return list(zip(~passed, reasons, strict=True))
