"""A grid of cells, as a text file or one tab of a workbook gives it. Every cell is text."""

from __future__ import annotations

import re
from collections.abc import Mapping
from enum import Enum, auto
from types import MappingProxyType
from typing import NamedTuple

from packviz.model import limits

MOST_CELLS = 32 * limits.MAX_ROWS
MOST_COLUMNS = 1_000
MOST_LINES = limits.MAX_ROWS + 1_000
NO_RESULT = "#FORMULA!"  # stands for a formula that was saved without its result

# Spreadsheets translate their errors: #REF!, #N/A, #NV, #¡VALOR!, #ЗНАЧ!, Err:502.
_ERROR = re.compile(r"#(?:[¡¿]?[^\sa-z!?]{2,14}[!?]|N/?[ABDV]|Н/Д|I/T|YOK|#{2,})|Err:\d{3}")


class Numeral(str):
    """A cell that a workbook stores as a number, so that its point is certainly a decimal point."""

    __slots__ = ()


class RowMark(Enum):
    """What a workbook shows of a row, beyond its cells."""

    HIDDEN = auto()
    FILTERED = auto()  # out of sight for the moment, by a filter or in a folded group
    STRUCK = auto()
    PARTLY_STRUCK = auto()


class CellRow(NamedTuple):
    number: int  # as the user's editor or spreadsheet shows it
    cells: list[str]  # trimmed, and with no empty cell at the end

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def with_cell(self, column: int, text: str) -> CellRow:
        cells = self.cells + [""] * (column + 1 - len(self.cells))
        cells[column] = text
        return row_of(self.number, cells)

    @property
    def text(self) -> str:
        return " | ".join(filter(None, self.cells))


class Worksheet(NamedTuple):
    name: str
    rows: list[CellRow]  # without the empty ones
    separator: str = ""
    hidden_columns: frozenset[int] = frozenset()
    marks: Mapping[int, RowMark] = MappingProxyType({})  # by the row's number
    hides_errors: bool = False  # in XLS and XLSB an error reaches us as an empty cell


def row_of(number: int, cells: list[str]) -> CellRow:
    while cells and not cells[-1]:
        cells.pop()
    return CellRow(number, cells)


def is_error(cell: str) -> bool:
    return _ERROR.fullmatch(cell) is not None


def column_number(letters: str) -> int:
    """A is 0, and AA is 26."""
    return sum((ord(letter) - 64) * 26**at for at, letter in enumerate(letters.upper()[::-1])) - 1
