"""What cells, rows and columns look like, whatever their headings say.

A `ColumnProfile` is made from a sample of a table's rows of data, the same rows for each column, so that columns can
be compared row by row. Its numbers are rough floats: they are evidence of a column's meaning, and never become a size.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import median

from packviz.formats.lengths import parse_measure, parse_measures
from packviz.formats.lists.headings import Heading, heading_of
from packviz.formats.lists.words import is_blank, kilograms, mentions, says, section
from packviz.formats.numerals import tidy
from packviz.formats.source import quoted
from packviz.formats.tables.sheet import CellRow, is_error
from packviz.model.errors import InputError

_HAS_NUMBER = re.compile(r"[~≈]? ?[-+]?\.?[\d¼-¾⅐-⅞]")
_HAS_SIZE = re.compile(r"[~≈lwhdb长]? ?\d[^x×*х]{0,14}[x×*х] ?[lwhdb宽]? ?\d", re.IGNORECASE)
_AMOUNT = re.compile(r"[$€£¥]? ?(\d[\d., ]*?) ?([^\W\d]{1,6}[23]?|[$€£¥%])?\.?")
_CODE = re.compile(r"(?=.*\d)(?=.*[^\W\d_])[\w./#-]{2,24}")


def is_heading(row: CellRow) -> bool:
    return not any(row.cells[:-1]) and not is_size(row.cells[-1])


def is_number(cell: str) -> bool:
    return _HAS_NUMBER.match(cell) is not None


def is_size(cell: str) -> bool:
    return _HAS_SIZE.match(cell) is not None


def is_comment(row: CellRow) -> bool:
    first = row.cells[0]
    return first.startswith("//") or (
        first.startswith("#") and not re.match(r"#(?:\d|$)", first) and not is_error(first)
    )


def holds_numbers(row: CellRow) -> bool:
    return not is_comment(row) and (sum(map(is_number, row.cells)) > 1 or any(map(is_size, row.cells)))


def rough_number(cell: str) -> float | None:
    """`412,5 mm`, `11 1/4`, `0.54 m²`, `12 kg` or `$3`."""
    if cell.isdecimal() and len(cell) < 16:
        return float(cell)
    if len(cell) > 40 or not is_number(cell.lstrip("$€£¥ ")):
        return None
    worded = _AMOUNT.fullmatch(tidy(cell))
    try:
        return float(parse_measure(worded[1] if worded else cell, "point").amount)
    except InputError:
        return None


@dataclass(frozen=True)
class ColumnProfile:
    at: int
    title: str
    by_row: list[str]  # a cell for each row of the sample
    is_hidden: bool

    @property
    def name(self) -> str:
        """For messages."""
        return quoted(self.title) if self.title else str(self.at + 1)

    @property
    def heading(self) -> Heading:
        return heading_of(self.title)

    @cached_property
    def cells(self) -> list[str]:
        """Those that hold something."""
        return [cell for cell in self.by_row if not is_blank(cell)]

    @cached_property
    def values(self) -> list[float | None]:
        """One for each row of the sample."""
        known = {cell: rough_number(cell) for cell in set(self.by_row)}
        return [known[cell] for cell in self.by_row]

    @cached_property
    def amounts(self) -> list[float]:
        return [value for value in self.values if value is not None]

    @cached_property
    def typical(self) -> float:
        return median(self.amounts or [0])

    @cached_property
    def sizes(self) -> list[list[float]]:
        """The cells that read as one or more lengths."""
        sizes = []
        for cell in self.cells:
            try:
                sizes.append([float(side.amount) for side in parse_measures(cell, "point")])
            except InputError:
                continue
        return sizes

    @cached_property
    def variety(self) -> int:
        return len(set(self.cells))

    @property
    def is_mostly_filled(self) -> bool:
        return 2 * len(self.cells) > len(self.by_row)

    @property
    def is_numeric(self) -> bool:
        return 2 * len(self.amounts) > len(self.cells)

    @cached_property
    def is_whole(self) -> bool:
        """Whether it could be a count."""
        is_bare = all(
            cell.isdecimal() or re.fullmatch(r"\d+[.,]0{1,2}|\d{1,3}([., ]\d{3})", cell) for cell in self.cells
        )
        return (
            len(self.amounts) == len(self.cells) > 0 and is_bare and all(value.is_integer() for value in self.amounts)
        )

    @cached_property
    def counts_up(self) -> bool:
        """As the numbers of the rows do."""
        values = self.amounts
        return len(values) > 2 and values[0] in (0, 1) and all(b == a + 1 for a, b in pairwise(values))

    @cached_property
    def holds_sizes(self) -> bool:
        return 2 * sum(map(is_size, self.cells)) > len(self.cells)

    @cached_property
    def holds_flags(self) -> bool:
        meanings = ("yes", "no", "marks")
        return bool(self.cells) and all(any(says(cell, meaning) for meaning in meanings) for cell in set(self.cells))

    @cached_property
    def holds_words(self) -> bool:
        return bool(self.cells) and not (self.is_numeric or self.holds_sizes or self.holds_flags)

    @cached_property
    def has_no_figures(self) -> bool:
        """Stricter than `holds_words`: a range or a mistyped number is still meant as a number."""
        return 2 * sum(re.match(r"\D{0,8}\d", cell) is not None for cell in self.cells) <= len(self.cells)

    @cached_property
    def holds_codes(self) -> bool:
        """Such as `LM-101`, a different one in each row."""
        return self.holds_words and self.variety == len(self.by_row) and all(map(_CODE.fullmatch, self.cells))

    @cached_property
    def holds_weights(self) -> bool:
        units = [found[1] for cell in self.cells if (found := re.search(r"\d ?([^\W\d]+)\.?$", tidy(cell[:40])))]
        return 2 * sum(unit in kilograms() for unit in units) > len(self.cells)

    @cached_property
    def share_of_boards(self) -> float:
        """How many of the cells name a wood or another sheet material."""
        cells = self.cells[:50]
        return sum(mentions(cell, section("cells")["wood"]) for cell in cells) / max(len(cells), 1)

    def splits(self, others: list[ColumnProfile]) -> bool:
        """Whether it differs between rows that are alike in all the others."""
        seen: dict[tuple[str, ...], str] = {}
        rows = zip(self.by_row, *(other.by_row for other in others), strict=True)
        return any(seen.setdefault(tuple(rest), own.casefold()) != own.casefold() for own, *rest in rows if own)
