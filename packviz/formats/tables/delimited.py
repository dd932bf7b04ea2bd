"""CSV and its relatives, with whichever separator makes sense of the text."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice

from packviz.formats.tables.sheet import MOST_CELLS, MOST_COLUMNS, MOST_LINES, CellRow, Worksheet, row_of
from packviz.model import limits
from packviz.model.errors import InputError

_SEPARATORS = "\t;|,，；"
_SPACES = (r"\s{2,}|\t", r"\s+")
_SAMPLE_ROWS = 120
_SAMPLE_LENGTH = 100_000
_NUMERIC = re.compile(r"[~≈]? ?[-+]?\d(?:[\d.,/ ]*\d)? ?(?:[a-zмс]{1,2}|[\"'¼-¾⅛-⅞]+)?", re.IGNORECASE)
_SIZE = re.compile(r"\d[^;|\t]{0,12}?[x×*х] ?\d", re.IGNORECASE)
_AROUND_TIMES = re.compile(r"(?<=[\d\"m]) ?([x×*]) ?(?=\d)", re.IGNORECASE)
_TRAILING_COUNT = re.compile(r"(\d(?:[x×*]| [x×*] )[\d.,]{1,12}) [x×](\d{1,6})$")  # 600x400 x2
_INSIDE_LENGTH = re.compile(r"(?<=\d) (?=\d+/\d|(?:mm|cm|in|ft|kg)\b)")


def split_text(text: str, header_score: Callable[[list[str]], int], name: str = "") -> Worksheet:
    """`header_score` says how well a row would serve as a header, which is the best sign of the right separator."""
    if declared := re.match(r"\"?sep=(.)\"?[^\w\r\n]*(?=[\r\n])", text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text[:_SAMPLE_LENGTH], header_score)
    return Worksheet(name, _plain_rows(text, separator) or list(_limited(_rows(text, separator))), separator)


def _plain_rows(text: str, separator: str) -> list[CellRow]:
    """The quick way, for text with no quotes that is plainly within the limits. Empty for any other."""
    if '"' in text or separator in _SPACES or max(text.count("\n"), text.count("\r")) >= MOST_LINES:
        return []
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    if (
        len(lines) > MOST_LINES
        or text.count(separator) + len(lines) > MOST_CELLS
        or max(map(len, lines)) >= MOST_COLUMNS
    ):
        return []
    split = ([*map(str.strip, line.split(separator))] for line in lines)
    rows = (CellRow(number, cells) if cells[-1] else row_of(number, cells) for number, cells in enumerate(split, 1))
    return [row for row in rows if row.cells]


def unfolded(sheet: Worksheet, header_score: Callable[[list[str]], int]) -> Worksheet:
    """A CSV file that a spreadsheet opened with the wrong separator has each whole line in its first cell."""
    if not sheet.rows or any(len(row.cells) > 1 or "\n" in row.cells[0] for row in sheet.rows):
        return sheet
    lines = [""] * sheet.rows[-1].number
    for row in sheet.rows:
        lines[row.number - 1] = row.cells[0]
    return split_text("\n".join(lines), header_score, sheet.name)._replace(marks=sheet.marks)


def _separator(sample: str, header_score: Callable[[list[str]], int]) -> str:
    def score(separator: str) -> tuple[int, int]:
        rows = [row.cells[:100] for row in islice(_rows(sample, separator), _SAMPLE_ROWS) if len(row.cells) > 1]
        numbers = [sum(map(_lengths_in, cells)) for cells in rows]
        if not any(count > 1 for count in numbers):
            return (max(map(header_score, rows), default=0) if separator in _SEPARATORS else 0), 0
        return max(map(header_score, rows[:40])), sum(count for count in numbers if count > 1)

    for candidates in ([separator for separator in _SEPARATORS if separator in sample], _SPACES):
        scores = {separator: score(separator) for separator in candidates}
        if scores and max(scores.values()) > (0, 0):
            return max(scores, key=scores.__getitem__)
    return next((separator for separator in _SEPARATORS[:3] if separator in sample), "," if '"' in sample else "\t")


def _lengths_in(cell: str) -> int:
    return 0 if len(cell) > 60 else 2 if _SIZE.search(cell) else _NUMERIC.fullmatch(cell) is not None


def _rows(text: str, separator: str) -> Iterator[CellRow]:
    lines = io.StringIO(text, newline=None)
    records = _spaced(lines, separator) if separator in _SPACES else _quoted(lines, separator)
    for number, cells in records:
        if (row := row_of(number, list(map(str.strip, cells)))).cells:
            yield row


def _spaced(lines: Iterator[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(lines, 1):
        joined = _INSIDE_LENGTH.sub("\0", _AROUND_TIMES.sub(r"\1", _TRAILING_COUNT.sub(r"\1 \2", line.strip())))
        yield number, [cell.replace("\0", " ") for cell in re.split(separator, joined, maxsplit=MOST_COLUMNS)]


def _quoted(stream: Iterator[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    lines = list(islice(stream, 4 * MOST_LINES + 1))
    if len(lines) > 4 * MOST_LINES:
        raise _too_long()
    at = 0
    while at < len(lines):
        cells, used = lines[at].split(separator, 20 * MOST_COLUMNS), 1
        if '"' in lines[at]:
            cells, used = _record(lines[at : at + 50], separator) or (cells, 1)
        yield at + 1, cells
        at += used


def _record(lines: list[str], separator: str) -> tuple[list[str], int] | None:
    """The first record and the lines that it takes; None when its quote is a stray one, which would swallow rows."""
    for strict in (True, False):
        reader = csv.reader(lines if strict else lines[:1], delimiter=separator, skipinitialspace=True, strict=strict)
        try:
            cells = next(reader)
        except (csv.Error, ValueError):
            continue
        broken = [cell for cell in cells if "\n" in cell]
        swallowed = any(
            sum(_lengths_in(part.strip()) for part in c.replace("\n", separator).split(separator)) > 1 for c in broken
        )
        if not broken or (strict and not swallowed):
            return cells, reader.line_num
    return None


def _limited(rows: Iterator[CellRow]) -> Iterator[CellRow]:
    cells = 0
    for count, row in enumerate(rows, 1):
        cells += len(row.cells)
        if len(row.cells) > MOST_COLUMNS:
            raise InputError(f"line {row.number} has more columns than the limit of {MOST_COLUMNS:,}")
        if count > MOST_LINES or cells > MOST_CELLS:
            raise _too_long()
        yield row


def _too_long() -> InputError:
    return InputError(f"the list is longer than the limit of {limits.MAX_ROWS:,} rows or {MOST_CELLS:,} cells")
