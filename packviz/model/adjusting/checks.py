"""What each rule says of one container that is being adjusted. The rules' own checks decide, as in the validator."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.model.instance import Instance
from packviz.model.layout import Layout, lows_of
from packviz.model.overlaps import overlapping_pairs
from packviz.model.placed import placed_in
from packviz.model.rules.definition import Placed

_MOST_FAULTS = 30  # of one rule


class RuleCheck(NamedTuple):
    title: str
    faults: list[str] | None  # None while pieces overlap, since no rule can be judged then
    whole_load: bool = False


class Checks(NamedTuple):
    rules: list[RuleCheck]
    at_fault: frozenset[int]  # the rows of the pieces that the faults name

    @property
    def faults(self) -> list[str]:
        return [fault for rule in self.rules for fault in rule.faults or ()]


def checks_of(instance: Instance, container: int, boxes: Ints, number: int) -> Checks:
    """The boxes may come in any order. `number` is what the faults call the container."""
    upwards = np.argsort(lows_of(boxes)[:, -1], kind="stable")  # carriers first, as the support rule wants them
    named: set[int] = set()

    def name(piece: int) -> str:
        named.add(int(upwards[piece]))
        item = int(boxes[upwards[piece], 0])
        label, is_named = instance.label(item), instance.items[item].name or instance.items[item].code
        return f"#{item + 1} {label}" if is_named else f"#{item + 1} ({label})"

    placed = replace(placed_in(instance, [Layout(container, boxes[upwards])]), name=name, numbers=[number])
    overlaps = _overlaps(placed) if len(boxes) else []
    rules = [RuleCheck("A kerf apart" if instance.grid.kerf else "No overlap", overlaps)]
    for rule in instance.rules_in_use:
        if rule.check is not None:
            faults = None if overlaps else list(islice(rule.check(placed), _MOST_FAULTS)) if len(boxes) else []
            rules.append(RuleCheck(rule.title, faults, rule.whole_load))
    return Checks(rules, frozenset(named))


def _overlaps(placed: Placed) -> list[str]:
    pairs = {(min(pair), max(pair)) for batch in overlapping_pairs(*placed.side_by_side()) for pair in batch.tolist()}
    closeness = "are less than a kerf apart" if placed.instance.grid.kerf else "overlap"
    return [f"{placed.name(one)} and {placed.name(other)} {closeness}" for one, other in sorted(pairs)[:_MOST_FAULTS]]
