"""XLSX, XLSB, XLS and ODS workbooks: their cells, which a child process reads, and then what marks them."""

from __future__ import annotations

import io
import json
import re
import subprocess
import sys
import zipfile
from collections import Counter
from functools import lru_cache
from typing import Any

from packviz.formats.source import check_unpacked_size, quoted
from packviz.formats.tables import workbook_child
from packviz.formats.tables.sheet import (
    MOST_CELLS,
    MOST_COLUMNS,
    MOST_LINES,
    NO_RESULT,
    CellRow,
    Numeral,
    RowMark,
    Worksheet,
    row_of,
)
from packviz.formats.tables.workbook_marks import SheetMarks, marks_of
from packviz.model import limits
from packviz.model.errors import InputError

_ZIP_MARK, _LEGACY_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_SECONDS = 60
_TOO_LARGE = (
    f"the workbook spans more than the limit of {limits.MAX_ROWS:,} rows, {MOST_COLUMNS:,} columns or "
    f"{MOST_CELLS:,} cells; delete any stray cell far from the list"
)
_DAMAGED = "this is not a workbook, or it is damaged or has a password; save it again as XLSX or CSV"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP_MARK, _LEGACY_MARK))


@lru_cache(maxsize=1)  # the import preview reads the file again after each change
def read_workbook(data: bytes) -> tuple[list[Worksheet], tuple[str, ...]]:
    """The visible sheets, and notes."""
    if data.startswith(_ZIP_MARK):
        _check_archive(data)
    found = json.loads(_run_child(data))
    marks = marks_of(data)
    sheets = [
        _sheet(name, rows, None if marks is None else marks.get(name, SheetMarks())) for name, rows in found if rows
    ]
    if not sheets:
        raise InputError("the workbook is empty")
    notes = [f"The hidden sheet {quoted(name)} was not read." for name, rows in found if rows is None]
    if any(NO_RESULT in sheet.errors.values() for sheet in (marks or {}).values()):
        notes.append(
            f"Some formulas were saved without their results, and show as {NO_RESULT}. Save the workbook again."
        )
    if marks is None:
        notes.append(
            "In this format, hidden and struck-through rows look like the others, and errors like empty cells."
        )
    return sheets, tuple(notes)


def _check_archive(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError):
        raise InputError(_DAMAGED) from None
    check_unpacked_size(size)


def _run_child(data: bytes) -> bytes:
    command = [sys.executable, "-P", workbook_child.__file__, str(MOST_CELLS)]
    no_window = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=_MOST_SECONDS, creationflags=no_window)
    except subprocess.TimeoutExpired:
        raise InputError(f"the workbook takes more than {_MOST_SECONDS} seconds to read; save it as CSV") from None
    except OSError as error:
        raise InputError(f"the workbook reader could not be started: {error.strerror}") from None
    if done.returncode == workbook_child.TOO_LARGE or (done.returncode and re.search(b"(?i)memory|limit", done.stderr)):
        raise InputError(_TOO_LARGE)
    if done.returncode:
        raise InputError(_DAMAGED)
    return done.stdout


def _sheet(name: str, found: list[tuple[int, list[Any]]], marks: SheetMarks | None) -> Worksheet:
    rows = {number: row for number, cells in found if (row := row_of(number, list(map(_cell, cells)))).cells}
    if len(rows) > MOST_LINES or any(len(row.cells) > MOST_COLUMNS for row in rows.values()):
        raise InputError(_TOO_LARGE)
    if marks is None:
        return Worksheet(name, list(rows.values()), hides_errors=True)
    for (number, column), error in marks.errors.items():
        if column < MOST_COLUMNS:
            rows[number] = rows.get(number, CellRow(number, [])).with_cell(column, error)
    marked = dict.fromkeys(marks.filtered_rows, RowMark.FILTERED) | dict.fromkeys(marks.hidden_rows, RowMark.HIDDEN)
    struck = Counter(number for number, column in marks.struck if number in rows and rows[number].cell(column))
    for number, cells in struck.items():
        if 2 * cells > sum(map(bool, rows[number].cells)):
            marked[number] = RowMark.STRUCK
        else:
            marked.setdefault(number, RowMark.PARTLY_STRUCK)
    return Worksheet(name, sorted(rows.values()), hidden_columns=frozenset(marks.hidden_columns), marks=marked)


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool):
        return str(value).lower()
    # Spreadsheets show 15 digits; the rest is binary noise, as in 0.30000000000000004.
    return Numeral(f"{value:.15g}")
