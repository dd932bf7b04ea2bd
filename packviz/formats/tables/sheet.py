"""A grid of cells."""

from __future__ import annotations

from typing import NamedTuple

from packviz.model import limits

MOST_CELLS = 32 * limits.MAX_ROWS
MOST_COLUMNS = 1_000
MOST_LINES = limits.MAX_ROWS + 1_000


class Numeral(str):
    """A cell that a workbook stores as a number, so that its point is certainly a decimal point."""

    __slots__ = ()


class CellRow(NamedTuple):
    number: int  # as the user's editor or spreadsheet shows it
    cells: list[str]  # trimmed, and with no empty cell at the end

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def text(self) -> str:
        return " | ".join(filter(None, self.cells))


class Worksheet(NamedTuple):
    name: str
    rows: list[CellRow]  # without the empty ones
    separator: str = ""


def row_of(number: int, cells: list[str]) -> CellRow:
    while cells and not cells[-1]:
        cells.pop()
    return CellRow(number, cells)
