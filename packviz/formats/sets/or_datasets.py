"""The JSON of the OR-Datasets collection."""

from __future__ import annotations

from typing import Any

from packviz.formats.fields import each, fields_of, number, required, text_at
from packviz.formats.problem import ParsedInstance
from packviz.formats.sets.plain import LEAST_COPIES_NOTE
from packviz.formats.sets.thpack import standing_on
from packviz.formats.source import quoted
from packviz.model import limits
from packviz.model.parts import Container, Item

_TOP = frozenset(("Name", "Objects", "Items"))
_OBJECT = frozenset(("Length", "Height", "Depth", "Stock", "Cost"))
_ITEM = frozenset(("Length", "Height", "Depth", "Demand", "DemandMax", "Value", "C1_Length", "C1_Height", "C1_Depth"))
_AXES_NOTE = "As in the collection's thpack copies, an item's Height and a container's Depth are taken as vertical."


def is_or_dataset(data: Any) -> bool:
    return isinstance(data, dict) and "Objects" in data and "Items" in data


def read_or_dataset(data: dict[str, Any]) -> ParsedInstance:
    containers = each(data, "Objects", _container, limits.MAX_CONTAINER_KINDS)
    items = each(data, "Items", _item, limits.MAX_ROWS)
    notes = [_AXES_NOTE] if any(len(item.size) == 3 for item in items) else []
    if any(row.get("DemandMax") is not None and _stated(row, "Demand") for row in data["Items"]):
        notes.append(LEAST_COPIES_NOTE)
    for entries, known in (([data], _TOP), (data["Objects"], _OBJECT), (data["Items"], _ITEM)):
        unknown = {key for entry in entries for key, value in entry.items() if value is not None} - known
        notes += [f"The field {quoted(key)} is not honoured." for key in sorted(unknown)[:20]]
    return ParsedInstance(containers, items, name=text_at(data, "Name"), notes=tuple(notes))


def _stated(fields: dict[str, Any], key: str, default: int | None = None) -> Any:
    return default if fields.get(key) is None else number(fields[key], repr(key))


def _size(fields: dict[str, Any], *keys: str) -> tuple[Any, ...]:
    return tuple(number(required(fields, key), repr(key)) for key in keys if key != "Depth" or key in fields)


def _container(data: Any) -> Container:
    fields = fields_of(data, _OBJECT)
    size = _size(fields, "Length", "Height", "Depth")
    return Container(size, _stated(fields, "Stock"), cost=_stated(fields, "Cost") or None)


def _item(data: Any) -> Item:
    fields = fields_of(data, _ITEM)
    size = _size(fields, "Length", "Depth", "Height")
    flags = [_stated(fields, f"C1_{side}", 1) for side in ("Length", "Depth", "Height")]
    count = _stated(fields, "DemandMax", _stated(fields, "Demand", 1))
    rotation = standing_on(flags) if len(size) == 3 else "any"
    return Item(size, count, rotation=rotation, value=_stated(fields, "Value") or None)
