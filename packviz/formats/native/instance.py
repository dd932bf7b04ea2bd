"""Instance JSON, in and out.

The keys of rules come from their definitions. A key that is a rule's, but stands in the wrong object, is refused:
ignoring it would give a plan that breaks a rule which the user believes to be set.
"""

from __future__ import annotations

from functools import partial
from typing import Any

from packviz.formats.fields import check_format, each, fields_of, lengths_at, number, text_at
from packviz.formats.json_text import to_json
from packviz.formats.lengths import parse_unit
from packviz.formats.problem import ParsedInstance
from packviz.formats.source import place, quoted
from packviz.model import limits
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.parts import Container, Item, Rules
from packviz.model.rules import RULES, rules_for
from packviz.model.rules.definition import Owner

FORMAT, VERSION = "packviz-instance", 2

_TOP = frozenset(("format", "version", "name", "goal", "unit", "weight_unit", "containers", "items", "rules"))
_PLAIN_KEYS: dict[Owner, tuple[str, ...]] = {
    "job": (),
    "container": ("name", "size", "count", "cost", "material"),
    "item": ("name", "code", "size", "count", "rotation", "value", "weight", "material"),
}
_KEYS = {owner: frozenset((*keys, *(rule.name for rule in rules_for(owner)))) for owner, keys in _PLAIN_KEYS.items()}
_PLACES = {"job": 'inside "rules"', "container": "in a container", "item": "in an item"}
_HOMES = {"rotation": _PLACES["item"]} | {rule.name: _PLACES[rule.owner] for rule in reversed(RULES)}


def instance_json(instance: Instance) -> bytes:
    """One container or item a line, so that the file can be read and edited."""
    lines = []
    for key, value in instance_data(instance).items():
        rows = b",\n  ".join(map(to_json, value)) if isinstance(value, list) else b""
        lines.append(b' "%s": %s' % (key.encode(), b"[\n  %s\n ]" % rows if rows else to_json(value)))
    return b"{\n%s\n}\n" % b",\n".join(lines)


def version_needed(instance: Instance) -> int:
    """The oldest version that has all the fields in use. An older reader then refuses the file, and ignores no rule."""
    versions = {
        max(rule.version, rule.value.version(getattr(part, rule.name)))
        for rule in instance.rules_in_use
        for part in rule.parts(instance)
    }
    is_newer = instance.is_bars or instance.weight_unit or any(item.code for item in instance.items)
    return max([2 if is_newer or instance.goal == "smallest" else 1, *versions])


def instance_data(instance: Instance) -> dict[str, Any]:
    first_rules = (rule for rule in rules_for("job", instance.sides) if rule.version == 1)  # these are always written
    return {
        "format": FORMAT,
        "version": version_needed(instance),
        "name": instance.name,
        "goal": instance.goal,
        **_stated(unit=instance.unit, weight_unit=instance.weight_unit),
        "containers": list(map(_container_data, instance.containers)),
        "items": list(map(_item_data, instance.items)),
        "rules": {rule.name: rule.default for rule in first_rules} | _rule_data("job", instance.rules),
    }


def _container_data(container: Container) -> dict[str, Any]:
    return _stated(
        name=container.name,
        size=container.size,
        count=container.count,
        cost=container.cost,
        **_rule_data("container", container),
        material=container.material,
    )


def _item_data(item: Item) -> dict[str, Any]:
    return _stated(
        name=item.name,
        code=item.code,
        size=item.size,
        count=item.count,
        rotation=None if len(item.size) == 1 else item.rotation,
        value=item.value,
        weight=item.weight or None,
        **_rule_data("item", item),
        material=item.material,
    )


def _rule_data(owner: Owner, part: object) -> dict[str, Any]:
    return {rule.name: rule.value.data(getattr(part, rule.name)) for rule in rules_for(owner) if rule.is_set(part)}


def _stated(**fields: Any) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None and value != ""}


def problem_of(data: Any) -> ParsedInstance:
    strangers: set[str] = set()
    fields = fields_of(data, _TOP, strangers)
    check_format(fields, [FORMAT], VERSION)
    _refuse_misplaced(fields, _TOP)
    items = each(fields, "items", partial(_item, strangers), limits.MAX_ROWS)
    containers: tuple[Container, ...] = ()
    if fields.get("containers") is not None:
        containers = each(fields, "containers", partial(_container, strangers), limits.MAX_CONTAINER_KINDS)
    with place("rules"):
        rules = _rules(strangers, {} if fields.get("rules") is None else fields["rules"])
    unit = text_at(fields, "unit")
    ignored = ", ".join(map(quoted, sorted(strangers)[:10]))
    return ParsedInstance(
        containers,
        items,
        rules,
        goal=text_at(fields, "goal") or None,
        name=text_at(fields, "name"),
        unit=parse_unit(unit) if unit else None,
        notes=(f"These fields mean nothing to packviz and were ignored: {ignored}.",) if ignored else (),
        weight_unit=text_at(fields, "weight_unit") or None,
    )


def _refuse_misplaced(fields: dict[str, Any], known: frozenset[str]) -> None:
    if misplaced := sorted((fields.keys() - known) & _HOMES.keys()):
        raise InputError(f"{misplaced[0]!r} belongs {_HOMES[misplaced[0]]}")


def _fields(owner: Owner, strangers: set[str], data: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """All the object's fields, and those among them that are rules. The model checks the values of these."""
    fields = fields_of(data, _KEYS[owner], strangers)
    if not fields.keys() <= _KEYS[owner]:
        _refuse_misplaced(fields, _KEYS[owner])
    return fields, {rule.name: fields[rule.name] for rule in rules_for(owner) if rule.name in fields}


def _numbers(fields: dict[str, Any], *keys: str) -> dict[str, Any]:
    return {key: number(fields[key], repr(key)) for key in keys if fields.get(key) is not None}


def _item(strangers: set[str], data: Any) -> Item:
    fields, rules = _fields("item", strangers, data)
    return Item(
        lengths_at(fields, "size"),
        name=text_at(fields, "name"),
        code=text_at(fields, "code"),
        rotation="any" if fields.get("rotation") is None else fields["rotation"],
        material=text_at(fields, "material"),
        **_numbers(fields, "count", "value", "weight"),
        **rules,
    )


def _container(strangers: set[str], data: Any) -> Container:
    fields, rules = _fields("container", strangers, data)
    return Container(
        lengths_at(fields, "size", open_ended=True),
        name=text_at(fields, "name"),
        material=text_at(fields, "material"),
        **_numbers(fields, "count", "cost"),
        **rules,
    )


def _rules(strangers: set[str], data: Any) -> Rules:
    return Rules(**_fields("job", strangers, data)[1])
