"""The cells of a row, read by the roles of their columns.

A long list repeats itself: 100,000 rows have a few thousand lengths and a handful of materials. So `CellReader.each`
reads a field once for each different set of cells that it depends on, and not once for each row.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeVar

from packviz.formats.lengths import UNIT_WORDS, Measure, parse_measure, parse_measures
from packviz.formats.lists.findings import Findings
from packviz.formats.lists.headings import WEIGHTS, heading_of
from packviz.formats.lists.tables import ListTable
from packviz.formats.lists.words import folded, is_blank, kilograms, says
from packviz.formats.numerals import parse_number, tidy
from packviz.formats.source import quoted
from packviz.formats.tables.sheet import CellRow, Numeral, is_error
from packviz.model.errors import InputError
from packviz.model.numbers import Number, decimal_places, exact

T = TypeVar("T")

_COUNT_WORDS = re.compile(
    r"^[x×*] ?|(?<=\d) ?(?:[x×]|pcs?|pieces?|ea|each|off|nos?|units?|ctns?|cartons?|boxes|stk|st|stück|pz|uds?|pces?|шт"
    r"|szt|ks|kpl|db|adet|[件个片块张箱根枚個本개장])\.?$"
)
BOX_NUMBERS = re.compile(r"[A-Za-z#]{0,3}(\d{1,7})(?:#|/\d+)?(?: ?(?:-{1,2}|[–~]|to) ?[A-Za-z#]{0,3}(\d{1,7})#?)?")
_MONEY = re.compile(r"[$€£¥₽元]|\b(?:usd|eur|gbp|chf|rmb|cny)\b|руб\.?|[.,]-$")
_WITH_WORD = re.compile(r"(.*\d) ?([^\W\d]+)\.?(?: ?(?:each|ea\.?|/ ?\w+))?")
_ROUGHLY = re.compile(r"^(?:[~≈<≤]=?|ca\.?|approx\.?|about|max\.?|up to|约) ?")
_RANGE = re.compile(r"([\d.,]+) ?(?:[-~…]|to|bis) ?([\d.,]+)")
_MILLIONTHS = 10**6
_MUST_BE_KNOWN = {"length", "width", "height", "depth", "thickness", "size", *("count", "multiplier", "per_box")}


class CellReader:
    """Each method gives None for an empty cell or a missing column, and raises an error that names the column.

    Weights come out in `weight_unit`, which is also that of bare numbers when the list names none.
    """

    def __init__(
        self, table: ListTable, roles: dict[str, int], decimal: str, weight_unit: str, findings: Findings
    ) -> None:
        self.table, self.roles, self.decimal, self.findings = table, roles, decimal, findings
        self.weight_unit = weight_unit
        self.headings = {role: heading_of(table.title_of(column)) for role, column in roles.items()}
        self.faults: dict[int, InputError] = {}  # the first of each row, by its place in the table
        self._bare_weight_units = {role: named_weight_unit(table, roles, role) for role in WEIGHTS if role in roles}
        self._ticked: dict[str, bool] = {}

    def each(
        self, places: Sequence[int], roles: Iterable[str], read: Callable[[CellRow], T], refused: Any = None
    ) -> list[T]:
        """`read` for the rows at these places; it must look at no other roles.

        A row for which it raises InputError gets `refused`, and an entry in `faults`.
        """
        columns = [self._keys(self.roles[role], places) for role in roles if role in self.roles]
        keys = columns[0] if len(columns) == 1 else list(zip(*columns, strict=True)) or [()] * len(places)
        known: dict[Any, Any] = {}
        faults: dict[Any, InputError] = {}
        for key, place in dict(zip(keys, places, strict=True)).items():
            try:
                known[key] = read(self.table.rows[place])
            except InputError as error:
                known[key], faults[key] = refused, error
        for key, place in zip(keys, places, strict=True) if faults else ():
            if key in faults:
                self.faults.setdefault(place, faults[key])
        return list(map(known.__getitem__, keys))

    def _keys(self, column: int, places: Sequence[int]) -> list[Any]:
        cells = list(map(self.table.cells_in(column).__getitem__, places))
        # Only where the comma is the decimal sign does a stored 1.200 differ from a typed one.
        return (
            [(cell, type(cell)) for cell in cells]
            if self.decimal == "comma" and not self.table.sheet.separator
            else cells
        )

    def text(self, row: CellRow, role: str) -> str:
        return row.cell(self.roles[role]) if role in self.roles else ""

    def labels(self, places: Sequence[int], role: str) -> list[str]:
        if role not in self.roles:
            return [""] * len(places)
        cells = list(map(self.table.cells_in(self.roles[role]).__getitem__, places))
        whole = "".join(cells)
        return list(map(str if whole.isascii() and "'" not in whole else label, cells))

    def _read(self, row: CellRow, role: str, parse: Callable[[str, str], T]) -> T | None:
        cell = self.text(row, role)
        if cell.startswith(("#", "E")) and is_error(cell) and (role in _MUST_BE_KNOWN or not is_blank(cell)):
            raise self.fault(role, f"{quoted(cell)} is not a number, but an error cell of the spreadsheet")
        if is_blank(cell):
            return None
        try:
            return parse(cell, "point" if isinstance(cell, Numeral) else self.decimal)
        except InputError as error:
            raise self.fault(role, str(error)) from None

    def fault(self, role: str, cause: str) -> InputError:
        return InputError(f"column {self.table.column(self.roles[role]).name}: {cause}")

    def lengths(self, row: CellRow, role: str) -> tuple[Measure, ...]:
        if role == "size":
            measures = self._read(row, role, parse_measures) or ()
        else:
            measures = (measure,) if (measure := self._read(row, role, parse_measure)) else ()
        if not measures:
            return ()
        by_row = UNIT_WORDS.get(tidy(self.text(row, "unit"))) if "unit" in self.roles else None
        unit = self.headings[role].length_unit or by_row or self.table.remarked_unit
        return tuple(Measure(amount, own or unit) for amount, own in measures) if unit else measures

    def count(self, row: CellRow) -> Number | None:
        """Of panels or boxes, and not of the goods in a box."""
        if "count" not in self.roles:
            return self._read(row, "box_numbers", _boxes_numbered) or self._read(row, "multiplier", _count)
        count, times, per_box = (self._read(row, role, _count) for role in ("count", "multiplier", "per_box"))
        if times is not None:
            count = exact(times * (1 if count is None else count))
        return -(-count // per_box) if count and per_box and count > 0 else count

    def amount(self, row: CellRow, role: str) -> Number | None:
        return self._read(row, role, lambda cell, decimal: parse_number(_MONEY.sub("", tidy(cell)).strip(), decimal))

    def weight(self, row: CellRow, role: str) -> Number | None:
        """A range or a conversion goes to the safe side: a weight up, and a limit down."""
        is_limit = role in ("max_load", "payload")

        def parse(cell: str, decimal: str) -> Number:
            unit = self.headings[role].weight_unit or folded(self.text(row, "weight_unit"))
            if unit and unit not in kilograms():
                raise InputError(f"{quoted(unit)} is not a known unit of weight")
            text = _ROUGHLY.sub("", tidy(cell[:100]))
            if (named := _WITH_WORD.fullmatch(text)) and named[2] in kilograms():
                text, unit = named[1], named[2]
            if ends := _RANGE.fullmatch(text):
                amount = (min if is_limit else max)(parse_number(end, decimal) for end in ends.groups())
                end = "lower" if is_limit else "upper"
                self.findings.warn(f"A range under {self.table.column(self.roles[role]).name} counts at its {end} end.")
            else:
                amount = parse_number(text, decimal)
            return self._converted(amount, unit or self._bare_weight_units[role] or self.weight_unit, is_limit)

        return self._read(row, role, parse)

    def _converted(self, amount: Number, unit: str, is_limit: bool) -> Number:
        if kilograms()[unit] == kilograms()[self.weight_unit]:
            return amount
        self.findings.warn(
            f"Weights in {unit} were converted to {self.weight_unit}, a payload's unit too; --weight-unit changes that."
        )
        converted = exact(amount * kilograms()[unit] / kilograms()[self.weight_unit])
        if decimal_places(converted) is not None:
            return converted
        return exact(Fraction(int(converted * _MILLIONTHS), _MILLIONTHS)) if is_limit else rounded_up(converted)

    def flag(self, row: CellRow, role: str) -> bool | None:
        if role not in self.roles:
            return None
        cell = self.text(row, role)
        if says(cell, "yes") or says(cell, "marks") or (cell and heading_of(cell).role == role):
            return True
        if says(cell, "no") or (is_blank(cell) and self._is_ticked(role)):
            return False
        if is_blank(cell):
            return None
        if {role, heading_of(cell).role} == {"stackable", "fragile"}:
            return False
        raise self.fault(role, f"{quoted(cell)} is neither yes nor no")

    def _is_ticked(self, role: str) -> bool:
        """In a column of ticks, an empty cell says no."""
        if role not in self._ticked:
            cells = set(self.table.cells_in(self.roles[role]))
            self._ticked[role] = any(says(cell, "marks") for cell in cells) and not any(says(c, "no") for c in cells)
        return self._ticked[role]


def label(cell: str) -> str:
    """The text without the apostrophe that keeps it from being a formula."""
    text = str(cell) if cell.isascii() else unicodedata.normalize("NFC", cell)
    return text[1:] if text.startswith(("'=", "'+", "'-", "'@")) else text


def rounded_up(weight: Number) -> Number:
    return exact(Fraction(-(-weight * _MILLIONTHS // 1), _MILLIONTHS))


def named_weight_unit(table: ListTable, roles: dict[str, int], role: str = "weight") -> str | None:
    """The unit that the list names nearest to this role's column: in its cells, a weight's heading, or a remark."""
    for name in (name for name in (role, "weight_unit", *WEIGHTS[:2]) if name in roles):
        column = table.column(roles[name])
        words = (found[2] if (found := _WITH_WORD.fullmatch(cell)) else cell for cell in map(folded, column.cells))
        units = Counter(word for word in words if word in kilograms())
        if column.heading.weight_unit or units:
            return column.heading.weight_unit or units.most_common(1)[0][0]
    return table.remarked_weight_unit


def _count(cell: str, decimal: str) -> Number:
    is_worded = not cell.isdecimal() and _COUNT_WORDS.search(tidy(cell))
    return parse_number(_COUNT_WORDS.sub("", tidy(cell)) if is_worded else cell, decimal)


def _boxes_numbered(cell: str, _: str) -> int:
    if not (numbers := BOX_NUMBERS.fullmatch(cell)) or int(numbers[2] or numbers[1]) < int(numbers[1]):
        raise InputError(f"{quoted(cell)} is neither a box's number nor a range such as 1-25")
    return int(numbers[2] or numbers[1]) - int(numbers[1]) + 1
