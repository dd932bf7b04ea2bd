"""Records as items and containers, in one unit and with one name for each material and thickness."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import TypeVar

from packviz.formats.lengths import Measure
from packviz.formats.lists.findings import Findings
from packviz.formats.lists.records import Record
from packviz.formats.lists.words import folded
from packviz.formats.source import quoted
from packviz.model.errors import InputError
from packviz.model.numbers import Number, decimal_text
from packviz.model.parts import Container, Item
from packviz.model.units import length_text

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
        findings.warn(f"Some lengths name no unit, and are taken to be in {commonest}; --unit changes that.")
        return commonest
    return named[0]


def _made(make: Callable[..., T], record: Record, unit: str | None, material: str, findings: Findings) -> T | None:
    try:
        return make(tuple(side.to(unit) for side in record.size), material=material, **record.fields)
    except InputError as error:
        findings.unreadable.append(record.skipped(str(error)))
        return None


class Materials:
    """Names each pair of material and thickness. Spellings that differ only in case are one material."""

    def __init__(self, records: Iterable[Record], unit: str | None) -> None:
        self.unit = unit
        self._gauge = cache(self._millimetres)
        self.kinds: dict[tuple[str, Number | None], Record] = {}
        for record in records:
            self.kinds.setdefault(self.key(record), record)
        thicknesses = Counter(name for name, _ in self.kinds)
        self.names = {key: self._name(first, thicknesses[key[0]] > 1) for key, first in self.kinds.items()}

    def _millimetres(self, thickness: Measure) -> Number:
        unit = thickness.unit or self.unit
        return thickness._replace(unit=unit).to("mm")

    def key(self, record: Record) -> tuple[str, Number | None]:
        return record.material.casefold(), self._gauge(record.thickness) if record.thickness else None

    def _name(self, record: Record, has_several: bool) -> str:
        if not record.thickness or not has_several:
            return record.material
        amount, unit = record.thickness.amount, record.thickness.unit or self.unit
        gauge = f"{length_text(amount, unit)} {unit}" if unit else f"{decimal_text(amount)} thick"
        return f"{record.material}, {gauge}" if record.material else gauge

    def served_by(self, stock: Record) -> list[str]:
        """The materials that can be cut from this stock; one empty name when all can."""
        name, gauge = self.key(stock)
        any_name = folded(name) in ("", "stock")
        served = [
            label
            for (material, thickness), label in self.names.items()
            if (any_name or material in ("", name)) and (None in (gauge, thickness) or gauge == thickness)
        ]
        return [""] if len(served) == len(self.names) else served


def parts_of(
    records: list[Record], unit: str | None, findings: Findings
) -> tuple[tuple[Item, ...], tuple[Container, ...]]:
    wanted = [record for record in records if not record.is_stock]
    materials = Materials(wanted, unit)
    items = [_made(Item, record, unit, materials.names[materials.key(record)], findings) for record in wanted]
    containers: list[Container] = []
    unlimited: set[Container] = set()
    for record in (record for record in records if record.is_stock):
        served = materials.served_by(record)
        if not served:
            findings.skipped.append(record.skipped("no part is of this stock's material and thickness"))
        if record.fields["count"] and len(materials.names) > 1 and served == [""]:
            findings.warn("Some stock names no material. Each material gets what those before it have left.")
        elif record.fields["count"] and len(served) > 1:
            findings.warn("Some stock suits several materials or thicknesses, and each may use all of that stock.")
        for material in served:
            container = _made(Container, record, unit, material, findings)
            # Without a count, a second row of the same stock adds nothing.
            if container and (container.count or replace(container, name="") not in unlimited):
                containers.append(container)
                unlimited.add(replace(container, name=""))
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
