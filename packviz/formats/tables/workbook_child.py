"""Run as a script: a workbook on standard input becomes JSON on standard output.

The workbook library lays out a sheet's whole range in memory and aborts the process when it cannot, so two cells
in opposite corners would end the app. Here they end only this script. It imports nothing from packviz.
"""

from __future__ import annotations

import io
import json
import sys
from contextlib import suppress
from typing import Any

_MOST_MEMORY = 1200 * 2**20
TOO_LARGE = 3


def _cap_memory() -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has the limit, and a lower one may be in force
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))


def _rows(sheet: Any) -> list[tuple[int, list[Any]]]:
    """The rows that hold something. A cell merged down over several rows is repeated in each."""
    if sheet.start is None:
        return []
    (top, left), rows = sheet.start, sheet.to_python()
    for (first, column), (last, _) in sheet.merged_cell_ranges or ():
        if 0 <= first - top < len(rows) and 0 <= column - left < sheet.width:
            for row in rows[first - top + 1 : last - top + 1]:
                if any(cell != "" for cell in row):
                    row[column - left] = rows[first - top][column - left]
    return [(top + at + 1, [""] * left + row) for at, row in enumerate(rows) if row.count("") < len(row)]


def main(most_cells: int) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    _cap_memory()
    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read())), []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        if about.visible != SheetVisibleEnum.Visible:
            sheets.append((about.name, None))
            continue
        sheet = book.get_sheet_by_name(about.name)
        most_cells -= sheet.height * (sheet.end[1] + 1 if sheet.end else 0)
        if most_cells < 0:
            sys.exit(TOO_LARGE)
        sheets.append((about.name, _rows(sheet)))  # type: ignore[arg-type]
    sys.stdout.write(json.dumps(sheets, default=str))


if __name__ == "__main__":
    main(int(sys.argv[1]))
