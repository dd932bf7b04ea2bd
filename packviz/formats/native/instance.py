"""Instance JSON, in and out."""

from __future__ import annotations

from functools import partial
from typing import Any

from packviz.formats.fields import check_format, each, fields_of, lengths_at, number, text_at
from packviz.formats.json_text import to_json
from packviz.formats.lengths import parse_unit
from packviz.formats.problem import Problem
from packviz.formats.source import place, quoted
from packviz.model import limits
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.parts import Container, Item, Rules

FORMAT, VERSION = "packviz-instance", 2

_TOP = frozenset(("format", "version", "name", "goal", "unit", "weight_unit", "containers", "items", "rules"))
_CONTAINER = frozenset(("name", "size", "count", "cost", "payload", "material"))
_ITEM = frozenset(("name", "code", "size", "count", "rotation", "value", "weight", "max_load", "material"))
_RULES = frozenset(("kerf", "trim", "guillotine", "support"))


def instance_json(instance: Instance) -> bytes:
    """One container or item a line, so that the file can be read and edited."""
    lines = []
    for key, value in instance_data(instance).items():
        rows = b",\n  ".join(map(to_json, value)) if isinstance(value, list) else b""
        lines.append(b' "%s": %s' % (key.encode(), b"[\n  %s\n ]" % rows if rows else to_json(value)))
    return b"{\n%s\n}\n" % b",\n".join(lines)


def version_needed(instance: Instance) -> int:
    """1 unless a field of version 2 is used: a reader of version 1 then refuses the file, and ignores no rule."""
    return 2 if instance.weight_unit or any(item.code for item in instance.items) else 1


def instance_data(instance: Instance) -> dict[str, Any]:
    rules = instance.rules
    return {
        "format": FORMAT,
        "version": version_needed(instance),
        "name": instance.name,
        "goal": instance.goal,
        **_stated(unit=instance.unit, weight_unit=instance.weight_unit),
        "containers": [
            _stated(name=c.name, size=c.size, count=c.count, cost=c.cost, payload=c.payload, material=c.material)
            for c in instance.containers
        ],
        "items": [_item_data(item) for item in instance.items],
        "rules": {"kerf": rules.kerf, "trim": rules.trim, "guillotine": rules.guillotine}
        if instance.dimension == 2
        else {"support": rules.support},
    }


def _item_data(item: Item) -> dict[str, Any]:
    return _stated(
        name=item.name,
        code=item.code,
        size=item.size,
        count=item.count,
        rotation=item.rotation,
        value=item.value,
        weight=item.weight or None,
        max_load=item.max_load,
        material=item.material,
    )


def _stated(**fields: Any) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None and value != ""}


def problem_of(data: Any) -> Problem:
    strangers: set[str] = set()
    fields = fields_of(data, _TOP, strangers)
    check_format(fields, [FORMAT], VERSION)
    _refuse_misplaced(fields, _RULES, 'inside "rules"')
    items = each(fields, "items", partial(_item, strangers), limits.MAX_ROWS)
    containers: tuple[Container, ...] = ()
    if fields.get("containers") is not None:
        containers = each(fields, "containers", partial(_container, strangers), limits.MAX_CONTAINER_KINDS)
    with place("rules"):
        rules = _rules(strangers, {} if fields.get("rules") is None else fields["rules"])
    unit = text_at(fields, "unit")
    ignored = ", ".join(map(quoted, sorted(strangers)[:10]))
    return Problem(
        containers,
        items,
        rules,
        goal=text_at(fields, "goal") or None,
        name=text_at(fields, "name"),
        unit=parse_unit(unit) if unit else None,
        notes=(f"These fields mean nothing to packviz and were ignored: {ignored}.",) if ignored else (),
        weight_unit=text_at(fields, "weight_unit") or None,
    )


def _refuse_misplaced(fields: dict[str, Any], keys: frozenset[str], home: str) -> None:
    if misplaced := sorted(keys & fields.keys()):
        raise InputError(f"{misplaced[0]!r} belongs {home}")


def _numbers(fields: dict[str, Any], *keys: str) -> dict[str, Any]:
    return {key: number(fields[key], repr(key)) for key in keys if fields.get(key) is not None}


def _item(strangers: set[str], data: Any) -> Item:
    fields = fields_of(data, _ITEM, strangers)
    return Item(
        lengths_at(fields, "size"),
        name=text_at(fields, "name"),
        code=text_at(fields, "code"),
        rotation="any" if fields.get("rotation") is None else fields["rotation"],
        material=text_at(fields, "material"),
        **_numbers(fields, "count", "value", "weight", "max_load"),
    )


def _container(strangers: set[str], data: Any) -> Container:
    fields = fields_of(data, _CONTAINER, strangers)
    _refuse_misplaced(fields, _RULES, 'inside "rules"')
    return Container(
        lengths_at(fields, "size", open_ended=True),
        name=text_at(fields, "name"),
        material=text_at(fields, "material"),
        **_numbers(fields, "count", "cost", "payload"),
    )


def _rules(strangers: set[str], data: Any) -> Rules:
    fields = fields_of(data, _RULES, strangers)
    _refuse_misplaced(fields, frozenset({"payload"}), "in a container")
    _refuse_misplaced(fields, frozenset({"rotation", "max_load"}), "in an item")
    guillotine = False if fields.get("guillotine") is None else fields["guillotine"]
    return Rules(guillotine=guillotine, **_numbers(fields, "kerf", "trim", "support"))
