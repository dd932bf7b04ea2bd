"""Whether a cargo list's weights are those of one box or of the whole row."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import suppress
from math import isclose, prod
from typing import NamedTuple

from packviz.formats.lists.cells import CellReader
from packviz.formats.lists.findings import Findings
from packviz.formats.lists.headings import speaks_of
from packviz.formats.lists.products import is_product, numeric_columns
from packviz.formats.lists.tables import SAMPLE_ROWS
from packviz.formats.lists.words import kilograms
from packviz.model.errors import InputError

# In kg per cubic metre. Few packed goods are denser than water, and none lighter than foam or denser than steel.
_FOAM, _WATER, _STEEL, _LEAD = 10, 1000, 8000, 11_400
_ROUNDING = 0.02


class _WeighedRow(NamedTuple):
    has_size: bool
    cubic_metres: float  # of one box; 0 when the unit is not known
    boxes: float
    weight: float
    total: float


def settle_weights(
    cells: CellReader, axes: list[str], unit: str | None, stated: Collection[str], findings: Findings
) -> None:
    """Drops the role `weight`, or turns it into `total_weight`, when the rest of the list speaks against it."""
    roles = cells.roles
    if "weight" not in roles or "weight" in stated:
        return
    name, lines = cells.table.column(roles["weight"]).name, list(_lines(cells, axes, unit))
    boxes = [line for line in lines if line.has_size and line.weight]
    if "total_weight" in roles:
        agrees = [isclose(b.weight * b.boxes, b.total, rel_tol=_ROUNDING) for b in boxes if b.total]
        if "total_weight" in stated or 2 * sum(agrees) < len(agrees):
            total = cells.table.column(roles["total_weight"]).name
            findings.warn(f"The weight of a box is {total} divided by the quantity; {name} is not used.")
            del roles["weight"]
        return
    title = cells.table.title_of(roles["weight"])
    if speaks_of(title, "each") or all(box.boxes == 1 for box in boxes) or _is_proved(cells, findings):
        return
    sums = [line.weight for line in lines if not line.has_size]
    is_total = _are_totals(boxes, sums, cells.headings["weight"].stage != 0)
    if is_total:
        roles["total_weight"] = roles.pop("weight")
        findings.warn(
            f"{name} is taken as the weight of the whole row; --columns weight=COLUMN makes it that of one box."
        )
    elif is_total is None:
        findings.warn(f"{name} is taken as the weight of one box; --columns total_weight=COLUMN makes it the row's.")


def _is_proved(cells: CellReader, findings: Findings) -> bool:
    """Of two columns of which one is the count times the other, the smaller is the weight of one box."""
    table, roles = cells.table, cells.roles
    if "count" not in roles or not roles.keys().isdisjoint(("per_box", "multiplier")):
        return False
    weight, count = table.column(roles["weight"]), table.column(roles["count"])
    for other in numeric_columns(table):
        if other.at not in roles.values() and other.heading.role in ("", "weight", "size"):
            if is_product(other, [count.values, weight.values]):
                return True
            if is_product(weight, [count.values, other.values]):
                roles["total_weight"] = roles.pop("weight")
                findings.warn(
                    f"{weight.name} is taken as the weight of the whole row, as it is {count.name} × {other.name}."
                )
                return True
    return False


def _are_totals(boxes: list[_WeighedRow], sums: list[float], is_packing_list: bool) -> bool | None:
    """None when it could be either. A wrong yes would overload the container, so it takes strong evidence."""

    def is_summed(amount: float) -> bool:
        return any(isclose(amount, found, rel_tol=1e-3) for found in sums)

    if is_summed(sum(box.weight * box.boxes for box in boxes)):
        return False
    several = [box for box in boxes if box.boxes > 1 and box.cubic_metres]
    as_each = max((box.weight / box.cubic_metres for box in several), default=0)
    as_total = min((box.weight / box.boxes / box.cubic_metres for box in several), default=_WATER)
    adds_up = is_summed(sum(box.weight for box in boxes))
    if as_total < _FOAM:
        return False if as_each <= _STEEL else None
    if as_each > _LEAD or (is_packing_list and (adds_up or as_each > _STEEL)) or (adds_up and as_each > _WATER):
        return True
    return None if as_each > _WATER or (is_packing_list and as_total > 2 * _FOAM) else False


def _lines(cells: CellReader, axes: list[str], unit: str | None) -> Iterator[_WeighedRow]:
    for row in cells.table.rows[:SAMPLE_ROWS]:
        with suppress(InputError):  # such a row is reported when the parts are read
            sides = [side._replace(unit=side.unit or unit) for axis in axes for side in cells.lengths(row, axis)]
            is_known = len(sides) == 3 and all(side.unit for side in sides)
            volume = prod(float(side.to("m")) for side in sides) if is_known else 0
            to_kg = kilograms()[cells.weight_unit]
            weight, total = (float(to_kg * (cells.weight(row, role) or 0)) for role in ("weight", "total_weight"))
            yield _WeighedRow(bool(sides), volume, float((sides and cells.count(row)) or 1), weight, total)
