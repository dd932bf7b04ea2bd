"""Why a piece was left out.

Causes are listed from the most basic to the least, and a piece gets the first that applies. So "no room found",
the only one that a longer search could change, is said only when nothing in the job itself stands in the way.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from packviz.model.grid import Flags, Ints
from packviz.model.instance import Instance
from packviz.model.layout import Layout
from packviz.model.placed import placed_in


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
        (unspared & (instance.goal == "bins"), all_used),
    ]
    for rule in instance.rules_in_use if layouts else ():
        if rule.crowds_out is not None:
            crowded = rule.crowds_out.items(instance, placed_in(instance, layouts))
            causes.append((crowded[left], f"{rule.name}: {rule.crowds_out.reason}"))
    causes.append((np.ones(len(left), np.bool_), "no room, even in the best layout" if optimal else "no room found"))
    first = np.argmax([applies for applies, _ in causes], axis=0)
    return [Unplaced(item, int(missing[item]), causes[n][1]) for item, n in zip(left.tolist(), first, strict=True)]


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
