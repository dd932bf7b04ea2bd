"""Which rows are parts, which are stock, and which are neither.

Nearly every row of a long list is a plain part. So the columns are searched for the few cells that could make a row
anything else, and only the rows that have one are looked at whole.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from math import isclose

from packviz.formats.lists.content import holds_numbers, is_comment, is_heading, is_number, rough_number
from packviz.formats.lists.findings import Findings, row_list
from packviz.formats.lists.headings import SIDES, heading_of
from packviz.formats.lists.tables import SAMPLE_ROWS, ListTable
from packviz.formats.lists.words import folded, is_blank, says, section, words_of
from packviz.formats.source import quoted
from packviz.formats.tables.sheet import CellRow, RowMark, is_error
from packviz.model.errors import InputError

HEADING = "a heading or a remark"
_LEFT_OUT = {RowMark.STRUCK: "it is struck through", RowMark.HIDDEN: "it is hidden"}
_MARK_WARNINGS = {
    RowMark.STRUCK: "Struck through, and so left out: {}.",
    RowMark.HIDDEN: "In the workbook {} cannot be seen. What is hidden is left out; unhide it there to include it.",
    RowMark.FILTERED: "A filter or a folded group has hidden {}, read like the others.",
    RowMark.PARTLY_STRUCK: "Some cells are struck through in {}, read like the others.",
}


class RowSorter:
    def __init__(
        self, table: ListTable, roles: dict[str, int], axes: list[str], dimension: int, findings: Findings
    ) -> None:
        self.table, self.roles, self.dimension, self.findings = table, roles, dimension, findings
        self.size_columns = [roles[axis] for axis in axes]
        self.last_column = max(roles.values())  # further right there may be another table, with totals of its own
        self.kinds = self._kinds()
        self.has_sheet_goods = any(says(kind, "sheet") for kind in self.kinds)
        self.has_bars = dimension == 1 and any(says(kind, "not_sheets") for kind in self.kinds)
        self.sheets_are_stock = any(says(kind, "part") for kind in self.kinds)
        self.zero_is_stock = set(map(_digit, self.kinds)) == {"0", "1"} and self._zeros_hold_ones()
        if self.zero_is_stock:
            name = table.column(roles["category"]).name
            findings.warn(f"Rows with 0 in the column {name} are taken as containers, and rows with 1 as items.")
        self.sum_row = self._sum_row()

    def _cell(self, row: CellRow, role: str) -> str:
        return row.cell(self.roles[role]) if role in self.roles else ""

    def _kinds(self) -> set[str]:
        """What the rows of data hold in the column of types."""
        if "category" not in self.roles:
            return set()
        kinds: set[str] = set()
        for kind, row in zip(self.table.cells_in(self.roles["category"]), self.table.rows, strict=True):
            if kind not in kinds and holds_numbers(row):
                kinds.add(kind)
        return kinds

    def _sum_row(self) -> CellRow | None:
        """A last row whose sizes are the sums of those above is a total, whatever it is called."""
        rows = self.table.sample if len(self.table.rows) < SAMPLE_ROWS else []
        columns = [self.table.column(column).amounts for column in self.size_columns]
        counts = self.table.column(self.roles["count"]).amounts if "count" in self.roles else []
        adds_up = all(len(values) > 2 and isclose(sum(values[:-1]), values[-1]) for values in columns)
        is_chance = len(rows) == 3 and not counts  # two equal squares and one twice their size
        counts_add_up = not counts or sum(counts[:-1]) == counts[-1]
        return rows[-1] if len(rows) > 2 and adds_up and counts_add_up and not is_chance else None

    def _zeros_hold_ones(self) -> bool:
        longest = {"0": 0.0, "1": 0.0}
        for row in self.table.sample:
            kind = _digit(self._cell(row, "category"))
            longest[kind] = max(longest.get(kind, 0), *(rough_number(row.cell(at)) or 0 for at in self.size_columns))
        return len(self.table.rows) > 2 and longest["0"] >= longest["1"] > 0

    @cached_property
    def _ends_in_free_text(self) -> bool:
        """Whether cells beyond the header are harmless: remarks with commas, or a column that every row has."""
        header, rows = self.table.header, [row for row in self.table.rows if holds_numbers(row)]
        last = len(header) - 1
        if heading_of(header[-1]).role == "notes":
            return not any(is_number(row.cells[last]) for row in rows if len(row.cells) > len(header))
        same = len({len(row.cells) for row in rows}) == 1 and len(rows) > 1
        is_anchored = same or last in self.size_columns or self.roles.get("count") == last
        return is_anchored and not any(is_number(cell) for row in rows for cell in row.cells[len(header) :])

    def is_stock(self, row: CellRow) -> bool:
        kind = self._cell(row, "category")
        if self.table.is_stock or says(kind, "stock") or folded(self._cell(row, "material")) == "stock":
            return True
        return (self.zero_is_stock and _digit(kind) == "0") or (self.sheets_are_stock and says(kind, "sheet"))

    def reasons_to_skip(self, places: Sequence[int], faults: dict[int, InputError]) -> dict[int, str]:
        """By the row's place in the table. A row that may be a part but cannot be read is added to `faults`."""
        reasons, rows = {}, self.table.rows
        for place in sorted(self._unusual().intersection(places)):
            try:
                if reason := self._reason_to_skip(rows[place]):
                    reasons[place] = reason
            except InputError as error:
                faults[place] = error
        self._warn_of_marks()
        if partial := [
            rows[place].number for place, reason in reasons.items() if reason.removeprefix("it has no ") in SIDES
        ]:
            self.findings.warn(f"A size is missing in {row_list(partial)}, so the plan lacks what is listed there.")
        self._warn_of_unknown_kinds()
        return reasons

    def _unusual(self) -> set[int]:
        table, places = self.table, set[int]()
        starts = {word[:3] for word in section("cells")["total"]}

        def add(cells: list[str], is_odd: Callable[[str], object]) -> None:
            if odd := set(filter(is_odd, set(cells))):
                places.update(place for place, cell in enumerate(cells) if cell in odd)

        for column in range(self.last_column + 1):
            if column in self.size_columns:
                add(table.cells_in(column), lambda cell: not cell[:1].isdigit())
            elif column == 0 or not table.column(column).is_numeric or len(table.rows) < SAMPLE_ROWS:
                beginnings = [cell[:3] for cell in table.cells_in(column)]
                add(beginnings, lambda start: start.startswith(("#", "//")) or folded(start).strip(":") in starts)
        if "category" in self.roles:
            add(table.cells_in(self.roles["category"]), self._reason_by_kind)
        if table.sheet.marks or self.sum_row or table.width > len(table.header) > 0:
            for place, row in enumerate(table.rows):
                if len(row.cells) > len(table.header) > 0 or row is self.sum_row or row.number in table.sheet.marks:
                    places.add(place)
        return places

    def _reason_to_skip(self, row: CellRow) -> str | None:
        if reason := _LEFT_OUT.get(self.table.sheet.marks.get(row.number)):  # type: ignore[arg-type]
            return reason
        if is_comment(row) or (row.cells[0].startswith("#") and 0 in self.size_columns and row.cells[0][1:2].isdigit()):
            return "a comment"
        sizes = [row.cell(column) for column in self.size_columns]
        if self._is_total(row, sizes):
            return "a total"
        if is_heading(row) and not is_number(row.cells[-1]):
            return HEADING
        is_too_long = self.table.sheet.separator == "," and len(row.cells) > len(self.table.header) > 0
        if is_too_long and holds_numbers(row) and not self._ends_in_free_text:
            raise InputError("it has more cells than the header; put quotes around a cell that holds a comma")
        if reason := self._reason_by_kind(self._cell(row, "category")):
            return reason
        if not any(map(_is_meant_as_number, sizes)):
            return "it has no size"
        sides = (role for role in SIDES if self.roles.get(role) in self.size_columns)
        missing = next((role for role in sides if is_blank(self._cell(row, role))), None)
        if missing is None or any(map(is_error, sizes)):
            return None
        if self.table.sheet.hides_errors and not self._cell(row, missing):
            raise InputError(f"its {missing} is empty, or an error cell")
        return f"it has no {missing}"

    def _reason_by_kind(self, kind: str) -> str | None:
        if says(kind, "bag") and self.table.is_stock:
            return "a bag has no fixed shape to pack into"
        if self.has_bars and (says(kind, "sheet") or says(kind, "not_parts")):
            return f"its type is {quoted(kind)}, not a bar"
        if says(kind, "not_parts") or (self.has_sheet_goods and not self.has_bars and says(kind, "not_sheets")):
            return f"its type is {quoted(kind)}, not sheet goods"
        return None

    def _is_total(self, row: CellRow, sizes: list[str]) -> bool:
        texts = [cell for cell in row.cells[: self.last_column + 1] if cell and not cell[0].isdigit()][:2]
        if row is self.sum_row or any(says(cell, "total") for cell in texts if not cell[-1].isdigit()):
            return True
        return not all(map(is_number, sizes)) and any(says(w, "total") for cell in texts for w in words_of(cell)[:2])

    def _warn_of_marks(self) -> None:
        marks = self.table.sheet.marks
        for mark, warning in _MARK_WARNINGS.items() if marks else ():
            if rows := [row.number for row in self.table.rows if marks.get(row.number) is mark and holds_numbers(row)]:
                self.findings.warn(warning.format(row_list(rows)))

    def _warn_of_unknown_kinds(self) -> None:
        """Beside sheet goods, a type in an unknown word may be edge tape or hardware."""
        meanings = ("sheet", "part", "stock", "not_parts", "not_sheets")
        unknown = sorted(kind for kind in self.kinds if kind and not any(says(kind, meaning) for meaning in meanings))
        if self.dimension == 2 and self.has_sheet_goods and unknown:
            self.findings.warn(
                f"Rows of the type {', '.join(map(quoted, unknown[:5]))} are cut from sheets like the others."
            )


def _digit(cell: str) -> str:
    return re.sub(r"[.,]0+$", "", cell)


def _is_meant_as_number(cell: str) -> bool:
    """A spreadsheet's error, such as #REF!, counts: the row is a part whose size was lost."""
    if any(map(str.isnumeric, cell)) or is_error(cell):
        return True
    return not is_blank(cell) and (cell.startswith("#") or folded(cell).lstrip("+-") in ("nan", "inf", "infinity"))
