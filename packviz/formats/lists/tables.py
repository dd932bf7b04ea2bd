"""One table of a list: its header, the remarks above it, its rows, and views of them by column."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property
from operator import itemgetter

from packviz.formats.lengths import UNIT_WORDS
from packviz.formats.lists.content import ColumnProfile, holds_numbers, is_comment, is_heading, is_number
from packviz.formats.lists.headings import SIDES, has_sizes, heading_of
from packviz.formats.lists.words import folded, kilograms, says
from packviz.formats.tables.sheet import CellRow, RowMark, Worksheet

SAMPLE_ROWS = 500
_UNIT_REMARK = re.compile(
    r"(?:\b(?:in|en|em|w|в|units?|einheit|unites?|unidad(?:es)?)\b|单位|単位|단위|[(\[])[ :=|]*([^\W\d]+)\b(?! ?\d)"
)


@dataclass(eq=False)
class ListTable:
    """Its cached views are first asked for when it is complete. To change its rows after that, make a copy."""

    sheet: Worksheet
    header: list[str]  # empty when there is none
    preamble: list[CellRow]  # titles and remarks above the header
    rows: list[CellRow] = field(default_factory=list)
    is_stock: bool = False
    is_recognised: bool = True  # its header names sizes
    is_aside: bool = False  # it follows a list, and has another shape: a summary, or the hardware

    @property
    def title(self) -> str:
        return next((row.text for row in self.preamble[-1:] if is_heading(row)), self.sheet.name)

    def title_of(self, column: int) -> str:
        return self.header[column] if column < len(self.header) else ""

    @cached_property
    def width(self) -> int:
        return max(len(self.header), max((len(row.cells) for row in self.rows), default=0))

    @cached_property
    def _by_column(self) -> dict[int, list[str]]:
        return {}

    def cells_in(self, column: int) -> list[str]:
        """One for each row."""
        if column not in self._by_column:
            try:
                self._by_column[column] = list(map(itemgetter(column), map(itemgetter(1), self.rows)))
            except IndexError:  # some rows end before it
                self._by_column[column] = [row.cell(column) for row in self.rows]
        return self._by_column[column]

    @cached_property
    def sample(self) -> list[CellRow]:
        """The first rows of data, without totals and what is crossed out."""
        out = (RowMark.STRUCK, RowMark.HIDDEN)
        rows = [row for row in self.rows[:SAMPLE_ROWS] if self.sheet.marks.get(row.number) not in out]
        rows = [row for row in rows if not starts_with_total(row)] or rows
        return list(filter(holds_numbers, rows)) or list(filter(holds_a_number, rows))

    @cached_property
    def columns(self) -> list[ColumnProfile]:
        hidden = self.sheet.hidden_columns
        return [
            ColumnProfile(at, self.title_of(at), [row.cell(at) for row in self.sample], at in hidden)
            for at in range(self.width)
        ]

    def column(self, at: int) -> ColumnProfile:
        return self.columns[at]

    @property
    def lists_placements(self) -> bool:
        roles = {heading_of(cell).role for cell in self.header}
        return "position" in roles or bool(roles >= {"x", "y"} and roles & {*SIDES})

    @property
    def lists_bars(self) -> bool:
        roles = {heading_of(cell).role for cell in self.header}
        return self.is_recognised and not has_sizes(roles) and not roles & {"x", "thickness"}

    @cached_property
    def _remarked_words(self) -> list[str]:
        """From remarks such as `All sizes in cm`, above the table or under it."""
        remarks = [*self.preamble[:20], *filter(is_heading, self.rows[-5:])]
        return [word for row in remarks for word in _UNIT_REMARK.findall(folded(row.text))]

    @cached_property
    def remarked_unit(self) -> str | None:
        units = {UNIT_WORDS[word] for word in self._remarked_words if word in UNIT_WORDS}
        return units.pop() if len(units) == 1 else None

    @property
    def remarked_weight_unit(self) -> str | None:
        units = {word for word in self._remarked_words if word in kilograms() and len(word) > 1}
        return units.pop() if len(units) == 1 else None


def holds_a_number(row: CellRow) -> bool:
    return not is_comment(row) and any(map(is_number, row.cells)) and (len(row.cells) > 1 or row.cells[0][-1].isdigit())


def starts_with_total(row: CellRow) -> bool:
    return says(next(filter(None, row.cells)), "total")
