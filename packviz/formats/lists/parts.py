"""Records as items and containers, in one unit."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

from packviz.formats.lists.findings import UNWANTED_STOCK, Findings
from packviz.formats.lists.materials import Materials
from packviz.formats.lists.records import Record
from packviz.formats.source import quoted
from packviz.model.errors import InputError
from packviz.model.parts import Container, Item

T = TypeVar("T", Item, Container)

_TOKEN_WEIGHT = Fraction(1, 1000)


def unit_of(records: list[Record], findings: Findings) -> str | None:
    """The unit of the list's own sizes. Where it mixes systems, the metric one, in which inches are exact."""
    units = Counter(side.unit for record in records for side in record.size)
    named = [unit for unit in ("mm", "cm", "m", "in", "ft") if unit in units]
    if not named:
        return None
    if None in units:
        commonest = max(named, key=units.__getitem__)
        commonest = "in" if commonest == "ft" else commonest
        name = "inches" if commonest == "in" else commonest
        findings.warn(f"Some lengths name no unit, and are taken to be in {name}; --unit changes that.")
        return commonest
    return named[0]


def _made(make: Callable[..., T], record: Record, unit: str | None, material: str, findings: Findings) -> T | None:
    try:
        return make(tuple(side.to(unit) for side in record.size), material=material, **record.fields)
    except InputError as error:
        findings.unreadable.append(record.skipped(str(error)))
        return None


def parts_of(
    records: list[Record], unit: str | None, findings: Findings
) -> tuple[tuple[Item, ...], tuple[Container, ...]]:
    wanted = [record for record in records if not record.is_stock]
    materials = Materials(wanted, unit)
    items = [_made(Item, record, unit, materials.names[materials.kind(record)], findings) for record in wanted]
    if len({kind.name for kind in materials.names}) < len({kind[:2] for kind in materials.names}):
        findings.warn("Each colour or decor of a material gets its own sheets.")
    containers: list[Container] = []
    unlimited: set[Container] = set()
    for record in (record for record in records if record.is_stock):
        served = materials.served_by(record)
        if not served:
            findings.skipped.append(record.skipped(UNWANTED_STOCK))
        if record.fields["count"] and len(materials.names) > 1 and served == [""]:
            findings.warn("Some stock serves every material. Each gets what those before it have left.")
        elif record.fields["count"] and len(served) > 1:
            findings.warn("Some stock suits several materials or thicknesses, and each may use all of that stock.")
        for material in served:
            container = _made(Container, record, unit, material, findings)
            # Without a count, a second row of the same stock adds nothing.
            if container and (container.count or replace(container, name="") not in unlimited):
                containers.append(container)
                unlimited.add(replace(container, name=""))
    if (
        list(materials.names.values()) == [""]
        and len({r.material.casefold() for r in records if r.is_stock} - {""}) > 1
    ):
        findings.warn("The stock is of several materials and the parts name none, so any of it may be used for them.")
    covered = {container.material for container in containers}
    if containers and "" not in covered and (bare := [m for m in materials.names.values() if m and m not in covered]):
        findings.warn(f"The list has no stock for {', '.join(map(quoted, bare[:10]))}.")
    return _with_weights(tuple(filter(None, items)), findings), tuple(containers)


def _with_weights(items: tuple[Item, ...], findings: Findings) -> tuple[Item, ...]:
    """A limit on load binds only against boxes that weigh something."""
    if not any(item.max_load is not None for item in items) or all(item.weight for item in items):
        return items
    if any(item.weight for item in items) or any(item.max_load for item in items):
        findings.warn("Some boxes have no weight, so they may be put on boxes that bear little or nothing.")
        return items
    findings.warn("The list has no weights. Each box is given 0.001, so that none is put on one that is not stackable.")
    return tuple(replace(item, weight=_TOKEN_WEIGHT) for item in items)
