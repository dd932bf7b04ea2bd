"""The cells of a row, read by the roles of their columns."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import TypeVar

from packviz.formats.lengths import UNIT_WORDS, Measure, parse_measure, parse_measures
from packviz.formats.lists.headings import Heading, heading_of
from packviz.formats.lists.mapping import column_name
from packviz.formats.lists.tables import ListTable
from packviz.formats.lists.words import folded, is_blank, kilograms, says
from packviz.formats.numerals import parse_number, tidy
from packviz.formats.source import quoted
from packviz.formats.tables.sheet import CellRow, Numeral
from packviz.model.errors import InputError
from packviz.model.numbers import Number, exact

T = TypeVar("T")

_COUNT_WORDS = re.compile(
    r"^[x×*] ?|(?<=\d) ?(?:[x×]|pcs?|pieces?|ea|each|off|nos?|units?|ctns?|cartons?|boxes|stk|st|stück|pz|uds?|pces?|шт"
    r"|[件个片块张箱])\.?$"
)
BOX_NUMBERS = re.compile(r"[A-Za-z#]{0,3}(\d{1,7})(?:#|/\d+)?(?: ?(?:-{1,2}|[–~]|to) ?[A-Za-z#]{0,3}(\d{1,7})#?)?")
_MONEY = re.compile(r"[$€£¥₽元]|\b(?:usd|eur|gbp|chf|rmb|cny)\b|руб\.?|[.,]-$")
_WITH_WORD = re.compile(r"(.*\d) ?([^\W\d]+)\.?")


class Cells:
    """Each method gives None for an empty cell or a missing column, and an error that names the column."""

    def __init__(self, table: ListTable, roles: dict[str, int], decimal: str) -> None:
        self.table, self.roles, self.decimal = table, roles, decimal
        self.headings = {role: heading_of(table.title_of(column)) for role, column in roles.items()}
        self.remarked_unit = table.remarked_unit
        self.weight_units: set[str] = set()
        self._known_lengths: dict[tuple[object, ...], list[Measure]] = {}
        self._ticked = cache(self._is_ticked)

    def text(self, row: CellRow, role: str) -> str:
        return row.cell(self.roles[role]) if role in self.roles else ""

    def name(self, row: CellRow, role: str) -> str:
        """The text without the apostrophe that keeps it from being a formula."""
        text = unicodedata.normalize("NFC", str(self.text(row, role)))
        return text[1:] if text.startswith(("'=", "'+", "'-", "'@")) else text

    def _read(self, row: CellRow, role: str, parse: Callable[[str, str], T]) -> T | None:
        if role not in self.roles or is_blank(cell := row.cell(self.roles[role])):
            return None
        try:
            return parse(cell, "point" if isinstance(cell, Numeral) else self.decimal)
        except InputError as error:
            raise self.fault(role, str(error)) from None

    def fault(self, role: str, cause: str) -> InputError:
        return InputError(f"column {column_name(self.table, self.roles[role])}: {cause}")

    def lengths(self, row: CellRow, role: str) -> list[Measure]:
        cell = self.text(row, role)
        key = role, cell, type(cell), self.text(row, "unit")
        if key not in self._known_lengths:
            self._known_lengths[key] = self._lengths(row, role)
        return self._known_lengths[key]

    def _lengths(self, row: CellRow, role: str) -> list[Measure]:
        if role == "size":
            measures = self._read(row, role, parse_measures) or ()
        else:
            measures = (measure,) if (measure := self._read(row, role, parse_measure)) else ()
        if not measures:
            return []
        by_row = UNIT_WORDS.get(tidy(self.text(row, "unit"))) if "unit" in self.roles else None
        unit = self.headings[role].length_unit or by_row or self.remarked_unit
        return [Measure(amount, own or unit) for amount, own in measures]

    def count(self, row: CellRow) -> Number | None:
        """Of panels or boxes, and not of the goods in a box."""
        if "count" not in self.roles:
            return self._read(row, "box_numbers", _boxes_numbered)
        count, per_box = self._read(row, "count", _count), self._read(row, "per_box", _count)
        return -(-count // per_box) if count and per_box and count > 0 else count

    def amount(self, row: CellRow, role: str) -> Number | None:
        return self._read(row, role, lambda cell, decimal: parse_number(_MONEY.sub("", tidy(cell)).strip(), decimal))

    def weight(self, row: CellRow, role: str) -> Number | None:
        """In kilograms, when a unit is named."""
        if role not in self.roles:
            return None

        def parse(cell: str, decimal: str) -> Number:
            unit = self.headings[role].weight_unit or folded(self.text(row, "weight_unit"))
            if unit and unit not in kilograms():
                raise InputError(f"{quoted(unit)} is not a known unit of weight")
            if (named := _WITH_WORD.fullmatch(tidy(cell[:100]))) and named[2] in kilograms():
                cell, unit = named[1], named[2]
            unit = unit or next((heading.weight_unit for heading in self._weight_headings()), None) or ""
            factor = kilograms()[unit] if unit else Fraction(1)
            if unit and factor != 1:
                self.weight_units.add(unit)
            return exact(parse_number(cell, decimal) * factor)

        return self._read(row, role, parse)

    def _weight_headings(self) -> list[Heading]:
        return [h for role in ("weight", "total_weight") if (h := self.headings.get(role)) and h.weight_unit]

    def flag(self, row: CellRow, role: str) -> bool | None:
        if role not in self.roles:
            return None
        cell = self.text(row, role)
        if says(cell, "yes") or says(cell, "marks") or (cell and heading_of(cell).role == role):
            return True
        if says(cell, "no") or (is_blank(cell) and self._ticked(role)):
            return False
        if is_blank(cell):
            return None
        if {role, heading_of(cell).role} == {"stackable", "fragile"}:
            return False
        raise self.fault(role, f"{quoted(cell)} is neither yes nor no")

    def _is_ticked(self, role: str) -> bool:
        """In a column of ticks, an empty cell says no."""
        cells = {folded(self.text(row, role)) for row in self.table.rows}
        return any(says(cell, "marks") for cell in cells) and not any(says(cell, "no") for cell in cells)


def _count(cell: str, decimal: str) -> Number:
    is_worded = not cell.isdecimal() and _COUNT_WORDS.search(tidy(cell))
    return parse_number(_COUNT_WORDS.sub("", tidy(cell)) if is_worded else cell, decimal)


def _boxes_numbered(cell: str, _: str) -> int:
    if not (numbers := BOX_NUMBERS.fullmatch(cell)) or int(numbers[2] or numbers[1]) < int(numbers[1]):
        raise InputError(f"{quoted(cell)} is neither a box's number nor a range such as 1-25")
    return int(numbers[2] or numbers[1]) - int(numbers[1]) + 1
