"""Every rule that a job, a container or an item can carry.

A rule is one `Rule` in a module of this folder, and one field of `Rules`, `Container` or `Item` that holds its value.
Files, options, forms, the validator and the printed plans go through the list below, and name no rule themselves.
The command line builds its options from it, so these modules import NumPy only inside functions.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

from packviz.model.rules import cutting, loading, road
from packviz.model.rules.definition import InstanceView, Owner, Rule

RULES: tuple[Rule, ...] = (*cutting.RULES, *loading.RULES, *road.RULES)
OPTION_RULES = tuple(rule for rule in RULES if rule.option)


@cache
def rules_for(owner: Owner, sides: int | None = None) -> tuple[Rule, ...]:
    """The rules of the job, of a container or of an item; with `sides`, those for sizes of so many lengths."""
    return tuple(rule for rule in RULES if rule.owner == owner and sides in (None, *rule.sides))


def binding_rules(instance: InstanceView) -> set[str]:
    """The names of the rules that a solver must honour in this instance, or else refuse it."""
    return {rule.name for rule in instance.rules_in_use if rule.binds(instance)}


def with_rule(part: Any, rule: Rule, value: Any) -> Any:
    """A copy with a new value. Turning a rule off also turns off those that would imply it again."""
    changes = {rule.name: value}
    if not value:
        changes |= {other.name: other.default for other in rules_for(rule.owner) if other.implies == rule.name}
    return replace(part, **changes)


def rule_lines(instance: InstanceView, owner: Owner, part: Any) -> Iterator[str]:
    """What a printed plan says of the rules of the job, or of one container or item."""
    for rule in rules_for(owner, instance.sides):
        if rule.line and (line := rule.line(instance, getattr(part, rule.name))):
            yield line
