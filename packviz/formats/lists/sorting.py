"""Which rows are parts, which are stock, and which are neither."""

from __future__ import annotations

import re
from math import isclose

from packviz.formats.lists.findings import Findings
from packviz.formats.lists.headings import SIDES, heading_of
from packviz.formats.lists.mapping import SAMPLE_ROWS, amounts, column_name
from packviz.formats.lists.tables import ListTable, holds_numbers, is_comment, is_heading, is_number
from packviz.formats.lists.words import folded, is_blank, says, words_of
from packviz.formats.source import quoted
from packviz.formats.tables.sheet import CellRow
from packviz.model.errors import InputError

HEADING = "a heading or a remark"


class RowSorter:
    def __init__(self, table: ListTable, roles: dict[str, int], axes: list[str], findings: Findings) -> None:
        self.table, self.roles = table, roles
        self.size_columns = [roles[axis] for axis in axes]
        kinds = {self._cell(row, "category") for row in table.rows if holds_numbers(row)} if "category" in roles else ()
        self.has_sheet_goods = any(says(kind, "sheet") for kind in kinds)
        self.sheets_are_stock = any(says(kind, "part") for kind in kinds)
        self.zero_is_stock = set(map(_digit, kinds)) == {"0", "1"} and self._zeros_hold_ones()
        if self.zero_is_stock:
            name = column_name(table, roles["category"])
            findings.warn(f"Rows with 0 in the column {name} are taken as containers, and rows with 1 as items.")
        self.sum_row = self._sum_row()
        self.loose_end = table.sheet.separator != "," or not table.header or self._ends_in_free_text()

    def _cell(self, row: CellRow, role: str) -> str:
        return row.cell(self.roles[role]) if role in self.roles else ""

    def _sum_row(self) -> CellRow | None:
        """A last row whose sizes are the sums of those above is a total, whatever it is called."""
        rows = [row for row in self.table.rows if holds_numbers(row)] if len(self.table.rows) < SAMPLE_ROWS else []
        columns = [amounts(self.table, column) for column in self.size_columns] if len(rows) > 2 else []
        adds_up = all(len(values) > 2 and isclose(sum(values[:-1]), values[-1]) for values in columns)
        is_chance = len(rows) == 3 and "count" not in self.roles  # two equal squares and one twice their size
        return rows[-1] if columns and adds_up and not is_chance and self._counts_add_up() else None

    def _counts_add_up(self) -> bool:
        counts = amounts(self.table, self.roles["count"]) if "count" in self.roles else []
        return not counts or sum(counts[:-1]) == counts[-1]

    def _zeros_hold_ones(self) -> bool:
        longest = {}
        for kind in "01":
            rows = [row for row in self.table.rows if _digit(self._cell(row, "category")) == kind]
            part = ListTable(self.table.sheet, [], [], rows)
            longest[kind] = max((value for c in self.size_columns for value in amounts(part, c)), default=0)
        return len(self.table.rows) > 2 and longest["0"] >= longest["1"] > 0

    def _ends_in_free_text(self) -> bool:
        """Whether cells beyond the header are harmless: remarks with commas, or a column that every row has."""
        header, rows = self.table.header, [row for row in self.table.rows if holds_numbers(row)]
        if heading_of(header[-1]).role == "notes":
            return all(
                not is_number(cell)
                for row in rows
                if len(row.cells) > len(header)
                for cell in row.cells[len(header) - 1 :][:1]
            )
        same = len({len(row.cells) for row in rows}) == 1 and len(rows) > 1
        return (same or len(header) - 1 in self.size_columns or self.roles.get("count") == len(header) - 1) and not any(
            is_number(cell) for row in rows for cell in row.cells[len(header) :]
        )

    def is_stock(self, row: CellRow) -> bool:
        kind = self._cell(row, "category")
        if self.table.is_stock or says(kind, "stock") or folded(self._cell(row, "material")) == "stock":
            return True
        return (self.zero_is_stock and _digit(kind) == "0") or (self.sheets_are_stock and says(kind, "sheet"))

    def reason_to_skip(self, row: CellRow) -> str | None:
        """Raises InputError for a row that may be a part, but whose cells are out of step with the header."""
        if is_comment(row) or (row.cells[0].startswith("#") and 0 in self.size_columns and row.cells[0][1:2].isdigit()):
            return "a comment"
        sizes = [row.cell(column) for column in self.size_columns]
        if self._is_total(row, sizes):
            return "a total"
        if is_heading(row) and not is_number(row.cells[-1]):
            return HEADING
        if len(row.cells) > len(self.table.header) and not self.loose_end and holds_numbers(row):
            raise InputError("it has more cells than the header; put quotes around a cell that holds a comma")
        kind = self._cell(row, "category")
        if says(kind, "not_parts") or (self.has_sheet_goods and says(kind, "not_sheets")):
            return f"its type is {quoted(kind)}, not sheet goods"
        if says(kind, "bag") and self.table.is_stock:
            return "a bag has no fixed shape to pack into"
        if not any(map(_is_meant_as_number, sizes)):
            return "it has no size"
        missing = [
            role for role in SIDES if self.roles.get(role) in self.size_columns and is_blank(self._cell(row, role))
        ]
        return f"it has no {missing[0]}" if missing else None

    def _is_total(self, row: CellRow, sizes: list[str]) -> bool:
        texts = [cell for cell in row.cells if cell and not cell[0].isdigit()][:2]
        if row is self.sum_row or any(says(cell, "total") for cell in texts if not cell[-1].isdigit()):
            return True
        return not all(map(is_number, sizes)) and any(says(w, "total") for cell in texts for w in words_of(cell)[:2])


def _digit(cell: str) -> str:
    return re.sub(r"[.,]0+$", "", cell)


def _is_meant_as_number(cell: str) -> bool:
    """A spreadsheet's error, such as #REF!, counts: the row is a part whose size was lost."""
    if any(map(str.isnumeric, cell)):
        return True
    return not is_blank(cell) and (cell.startswith("#") or folded(cell).lstrip("+-") in ("nan", "inf", "infinity"))
