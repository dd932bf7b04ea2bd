"""Instances with sheets of several sizes, whose goal is `bins`: Cintra's, Hopper's M and Ortmann's.

Each has a head that counts the kinds of sheet and of piece, then the sheets, then the pieces. The numbers after a
row's sizes in Ortmann's files are a position in the known solution, and are no part of the problem.
"""

from __future__ import annotations

from collections.abc import Callable

from packviz.formats.problem import ParsedInstance
from packviz.formats.sets.lines import NumberLine, items_of, shape_of
from packviz.formats.source import place
from packviz.model.parts import Container, Item

Reader = Callable[[list[NumberLine]], ParsedInstance]


def mixed_sheets_reader(lines: list[NumberLine]) -> Reader | None:
    """The reader for the layout that these lines have, if it is one of the three."""
    head = shape_of(lines, 2)
    if head == [6, 3] and lines[0].words[0] == "2":
        return _cintra
    if head == [8, 5] and lines[-1].words[0][0].isalpha():
        return _cintra_with_one_sheet
    if head == [2, 5] and _after(lines, 4):
        return _ortmann
    return _hopper if head == [1, 3] and _after(lines, 1) else None


def _after(lines: list[NumberLine], words: int) -> bool:
    """Whether a line of so many words follows as many sheets as the file's first number says."""
    kinds = lines[0].words[0]
    at = 1 + int(kinds) if kinds.isdecimal() and len(kinds) < 5 else len(lines)
    return at < len(lines) and len(lines[at].words) == words


def _cintra(lines: list[NumberLine]) -> ParsedInstance:
    kinds, types = lines[0].total("sheets", 1, 6), lines[0].total("piece types", 2, 6)
    sheets = _sheets(lines[1 : 1 + kinds], 3, "width, height and cost", "cost")
    rows = _announced(lines[0], types, _without_name(lines)[1 + kinds :])
    return ParsedInstance(sheets, items_of(rows, 4, "width, height, demand and 0", _demanded), goal="bins")


def _cintra_with_one_sheet(lines: list[NumberLine]) -> ParsedInstance:
    rows = _announced(lines[0], lines[0].total("piece types", 2, 8), _without_name(lines)[1:])
    sheet = lines[0]._replace(words=lines[0].words[:2]).container(2)
    return ParsedInstance((sheet,), items_of(rows, 5, "width, height, demand, 0 and 0", _demanded), goal="bins")


def _ortmann(lines: list[NumberLine]) -> ParsedInstance:
    kinds, pieces = lines[0].total("sheets", 0, 2), lines[0].total("pieces", 1, 2)
    sheets = _sheets(lines[1 : 1 + kinds], 5, "width, height, count and a position", "count")
    rows = _announced(lines[0], pieces, lines[1 + kinds :])
    return ParsedInstance(
        sheets, items_of(rows, 4, "width, height and a position", lambda *row: Item(row[:2])), goal="bins"
    )


def _hopper(lines: list[NumberLine]) -> ParsedInstance:
    kinds = lines[0].total("sheets")
    sheets = _sheets(lines[1 : 1 + kinds], 3, "width, height and count", "count")
    rows = _announced(lines[1 + kinds], lines[1 + kinds].total("pieces"), lines[2 + kinds :])
    return ParsedInstance(sheets, items_of(rows, 2, "width and height", lambda *size: Item(size)), goal="bins")


def _demanded(width: int, height: int, demand: int, *_: int) -> Item:
    return Item((width, height), demand)


def _without_name(lines: list[NumberLine]) -> list[NumberLine]:
    return lines[:-1] if lines[-1].words[0][0].isalpha() else lines


def _announced(head: NumberLine, count: int, rows: list[NumberLine]) -> list[NumberLine]:
    if len(rows) != count:
        raise head.fault(f"{count} rows of pieces are announced, but {len(rows)} follow")
    return rows


def _sheets(rows: list[NumberLine], words: int, what: str, third: str) -> tuple[Container, ...]:
    sheets = []
    for row in rows:
        width, height, amount, *_ = row.values(words, what)
        with place(f"line {row.number}"):
            sheets.append(Container((width, height), **{third: amount}))  # type: ignore[arg-type]
    return tuple(sheets)
