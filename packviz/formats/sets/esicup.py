"""ESICUP's workbook of strip instances, which stand side by side under `name:`, `size:` and `optimum:`."""

from __future__ import annotations

from functools import partial

from packviz.formats.lengths import parse_size
from packviz.formats.problem import InstanceEntry, ParsedInstance
from packviz.formats.sets.lines import NumberLine, items_of
from packviz.formats.source import place, quoted
from packviz.formats.tables.sheet import CellRow, Worksheet
from packviz.model.errors import InputError
from packviz.model.parts import Container, Item

_LABELS = ["name:", "size:", "optimum:", "width"]


def esicup_entries(sheets: list[Worksheet]) -> list[InstanceEntry]:
    """Empty for any other workbook."""
    return [
        InstanceEntry(rows[0].cell(column + 1), partial(_problem, sheet.name, rows, column))
        for sheet in sheets
        if (rows := sheet.rows)
        for column in range(len(rows[0].cells))
        if [row.cell(column).lower() for row in rows[:4]] == _LABELS
    ]


def _problem(sheet: str, rows: list[CellRow], column: int) -> ParsedInstance:
    with place(f"sheet {quoted(sheet)}"):
        lines = [NumberLine(row.number, words) for row in rows[4:] if any(words := row.cells[column : column + 2])]
        items = items_of(lines, 2, "width and height", lambda width, height: Item((width, height)))
        if rows[1].cell(column + 1) != str(len(items)):
            raise InputError(f"the size is given as {quoted(rows[1].cell(column + 1))}, but {len(items)} rows follow")
        return ParsedInstance((Container(parse_size(rows[2].cell(column + 1))),), items)
