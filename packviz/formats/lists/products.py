"""Columns that are the product of others: an area, a volume, a row's weight, a total quantity.

Such a column is no size and no count, whatever it is called. It also proves what its factors are: if an area is
length times width times some column, then that column counts the parts.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import islice
from math import prod

from packviz.formats.lists.content import ColumnProfile, is_size
from packviz.formats.lists.headings import SIDES
from packviz.formats.lists.tables import ListTable

Values = Sequence[float | None]  # one for each row of a table's sample

_ROWS_TRIED = 40
_MOST_COLUMNS_TRIED = 30
_SLACK = 0.006
_PLACES = re.compile(r"[.,](\d+)")
# From the sides' unit to that of a total length, an area or a volume: metric steps, and inches to feet.
_SCALES = {1: (1, 1e-2, 1e-3, 1 / 12), 2: (1, 1e-2, 1e-4, 1e-6, 1 / 144), 3: (1, 1e-3, 1e-6, 1e-9, 1 / 1728, 1 / 144)}


def numeric_columns(table: ListTable) -> list[ColumnProfile]:
    return list(islice((column for column in table.columns if column.is_numeric), _MOST_COLUMNS_TRIED))


def is_product(result: ColumnProfile, factors: Sequence[Values], scales: Sequence[float] = (1,)) -> bool:
    """As far as its rounding tells, in two rows or more and in nine of ten. A factor that is always 1 is none."""
    slack = 0 if result.is_whole else _SLACK
    return any(_agrees(result, factors, scale, slack) for scale in scales)


def _agrees(result: ColumnProfile, factors: Sequence[Values], scale: float, slack: float) -> bool:
    known, misses = [], 0
    for cell, value, *row in zip(result.by_row[:_ROWS_TRIED], result.values, *factors, strict=False):
        if value and all(row):
            known.append(row)
            rounding = 0.5 * 10 ** -len(places[1]) if (places := _PLACES.search(cell)) else 0
            misses += abs(prod(row) * scale - value) > max(slack * value, rounding) + 1e-9
            if 10 * misses > _ROWS_TRIED:
                return False
    is_trivial = any(set(factor) == {1} for factor in zip(*known, strict=True))
    return len(known) > 1 and 10 * misses <= len(known) and not is_trivial


class Extents:
    """The length, area or volume of one piece in each row: what other columns are often worked out from."""

    def __init__(self, table: ListTable, roles: dict[str, int]) -> None:
        sides = sorted((table.column(roles[role]) for role in SIDES if role in roles), key=lambda side: -side.typical)
        rows: list[list[float | None]] = [
            list(row) for row in zip(*(side.values[:_ROWS_TRIED] for side in sides), strict=True)
        ]
        if "size" in roles:
            rows = [
                _sides_in(table.column(roles["size"]), cell)
                for cell in table.column(roles["size"]).by_row[:_ROWS_TRIED]
            ]
        self.by_power = {power: [_product(row, power) for row in rows[:_ROWS_TRIED]] for power in (3, 2, 1)}

    def power_in(self, column: ColumnProfile, *factors: ColumnProfile) -> int:
        """3 if the column is the volume times the factors, 2 for the area, 1 for the length, and else 0."""
        for power, extents in self.by_power.items():
            if (power > 1 or factors) and is_product(column, [extents, *(f.values for f in factors)], _SCALES[power]):
                return power
        return 0


def _sides_in(column: ColumnProfile, cell: str) -> list[float | None]:
    sizes = ColumnProfile(column.at, "", [cell], False).sizes if is_size(cell) else []
    return [*sorted(sizes[0], reverse=True)] if sizes else []


def _product(sides: list[float | None], power: int) -> float | None:
    known = [side for side in sides[:power] if side]
    return prod(known) if len(known) == power else None


def derivation(table: ListTable, roles: dict[str, int], column: ColumnProfile) -> str:
    """How a column follows from those that are used, in words; empty if it does not."""
    if not column.is_numeric:
        return ""
    used = {role: table.column(at) for role, at in roles.items() if at != column.at}
    if twin := next((other for other in used.values() if other.values == column.values), None):
        return f"the same as {twin.name}"
    extents, counts = Extents(table, roles), [used[role] for role in ("count",) if role in used]
    if power := extents.power_in(column) or (counts and extents.power_in(column, *counts)):
        return ("a total length", "an area", "a volume")[power - 1]
    for count in counts:
        for other in numeric_columns(table):
            if other.at not in (column.at, count.at) and is_product(column, [count.values, other.values]):
                return f"{count.name} × {other.name}"
    return ""
