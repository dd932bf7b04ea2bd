"""XLSX, XLSB, XLS and ODS workbooks."""

from __future__ import annotations

import io
import json
import re
import subprocess
import sys
import zipfile
from contextlib import suppress
from functools import lru_cache
from typing import Any

from packviz.formats.source import check_unpacked_size, quoted
from packviz.formats.tables import workbook_child
from packviz.formats.tables.sheet import MOST_CELLS, MOST_COLUMNS, MOST_LINES, Numeral, Worksheet, row_of
from packviz.model import limits
from packviz.model.errors import InputError

_ZIP_MARK, _LEGACY_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_SECONDS = 60
_SIGNS = {
    rb'row [^<>]{0,400}(?:hidden="(?:1|true)"|visibility="(?:collapse|filter)")': (
        "The workbook has hidden or filtered rows. They are read like the others."
    ),
    rb'(?<!t="str")><f>[^<]{1,2000}</f>(?:<v ?/>|<v></v>)?</c>': (
        "Some formulas were saved without their results, and count as empty. Open the workbook and save it again."
    ),
}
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
    sheets = [_sheet(name, rows) for name, rows in found if rows]
    if not sheets:
        raise InputError("the workbook is empty")
    notes = [f"The hidden sheet {quoted(name)} was not read." for name, rows in found if rows is None]
    return sheets, (*notes, *(_unseen(data) if data.startswith(_ZIP_MARK) else ()))


def _unseen(data: bytes) -> list[str]:
    """Notes on what the workbook library does not tell, from the XML of XLSX and ODS."""
    found: set[str] = set()
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for member in archive.infolist():
            if member.filename.startswith(("xl/worksheets/", "content.xml")):
                with suppress(Exception), archive.open(member) as file:  # damage to a part that was not read
                    xml = file.read(member.file_size)
                    found.update(note for sign, note in _SIGNS.items() if re.search(sign, xml))
    return sorted(found)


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


def _sheet(name: str, found: list[tuple[int, list[Any]]]) -> Worksheet:
    rows = [row for number, cells in found if (row := row_of(number, list(map(_cell, cells)))).cells]
    if len(rows) > MOST_LINES or any(len(row.cells) > MOST_COLUMNS for row in rows):
        raise InputError(_TOO_LARGE)
    return Worksheet(name, rows)


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool):
        return str(value).lower()
    # Spreadsheets show 15 digits; the rest is binary noise, as in 0.30000000000000004.
    return Numeral(f"{value:.15g}")
