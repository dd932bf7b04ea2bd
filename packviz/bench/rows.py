"""A campaign's rows, in a CSV file that grows by one line as each run finishes.

The file is only ever appended to, so a kill can tear its last line and nothing else. Columns are read and written by
name. A file from before some column existed is read as it is, and gains that column, at the end and empty in its old
rows, when its next row is added. Columns that packviz does not know are kept.
"""

from __future__ import annotations

import csv
import io
import os
from collections.abc import Iterable
from dataclasses import dataclass, fields
from pathlib import Path

import msgspec

from packviz.formats.atomic import write_atomic
from packviz.model.errors import InputError

_GUARDED = tuple("=+-@\t'")  # a spreadsheet would run most of these as a formula
_FIRST_COLUMNS = 16  # those up to `error`, with which every file of rows begins


@dataclass(frozen=True)
class BenchRow:
    """One run. `result`, `bound`, `best_known` and `published` are in the `measure`.

    `effort` is the work that it did: with the seed, the settings and the threads, that repeats it exactly.
    """

    instance: str
    solver: str
    seed: int
    measure: str  # percent, value, height, containers or cost
    key: str  # stands for all that could change the outcome
    result: float | None = None
    bound: float | None = None
    best_known: float | None = None
    published: float | None = None
    optimal: bool = False
    placed: int = 0
    pieces: int = 0
    seconds: float = 0.0
    time_limit: float | None = None
    threads: int = 1
    error: str = ""
    effort: float | None = None
    effort_limit: float | None = None
    settings: str = ""  # those that were given, as KEY=VALUE words


class RowFile:
    """`rows` holds the newest row for each key. `kind` may add columns of its own."""

    def __init__(self, path: Path, kind: type[BenchRow] = BenchRow) -> None:
        self.path, self._kind = path, kind
        self._wanted = [field.name for field in fields(kind)]
        self.rows: dict[str, BenchRow] = {}
        content = path.read_bytes() if path.exists() else b""
        beginning = ",".join(self._wanted[:_FIRST_COLUMNS]).encode()
        if not beginning.startswith(content[: len(beginning)]):
            raise InputError(f"{path}: this is not a file of benchmark rows, so it was left alone; choose another name")
        whole = content[: max(map(content.rfind, b"\r\n")) + 1]  # a kill may have torn the last line
        self._columns, *lines = self._lines(whole.decode(errors="replace")) or [self._wanted]
        for number, cells in enumerate(lines, 2):
            if "".join(cells).strip():
                row = self._parse(cells, number)
                self.rows[row.key] = row
        if whole != content:
            os.truncate(path, len(whole))
        if not whole:
            self._append(csv_line(self._columns))

    def has(self, key: str) -> bool:
        """Whether the run is done. One that failed is due again."""
        return key in self.rows and not self.rows[key].error

    def forget(self, keys: Iterable[str]) -> None:
        """Makes these runs due again. Their lines stay in the file, and count until newer ones follow them."""
        for key in keys:
            self.rows.pop(key, None)

    def add(self, row: BenchRow) -> None:
        if missing := [name for name in self._wanted if name not in self._columns]:
            self._add_columns(missing)
        values = vars(row)
        self._append(csv_line(csv_cell(values.get(name)) for name in self._columns))
        self.rows[row.key] = row

    def _lines(self, text: str) -> list[list[str]]:
        reader = csv.reader(io.StringIO(text, newline=""))
        try:
            return list(reader)
        except csv.Error as error:
            raise self._damaged(reader.line_num) from error

    def _parse(self, cells: list[str], number: int) -> BenchRow:
        if len(cells) > len(self._columns):
            raise self._damaged(number)
        given = {name: text.removeprefix("'") for name, text in zip(self._columns, cells, strict=False) if text}
        try:
            return msgspec.convert(given, self._kind, strict=False)
        except msgspec.ValidationError as error:
            raise self._damaged(number) from error

    def _damaged(self, line: int) -> InputError:
        return InputError(f"{self.path}, line {line}: this row is damaged; delete it to run it again")

    def _add_columns(self, names: list[str]) -> None:
        """The file is read again, since another campaign may have added rows, or these same columns, meanwhile.

        Latin-1 gives back every byte as it was, whichever encoding a spreadsheet may have saved the file in.
        """
        columns, *lines = self._lines(self.path.read_bytes().decode("latin-1")) or [self._columns]
        columns = list(dict.fromkeys([*columns, *names]))
        padded = [cells + [""] * (len(columns) - len(cells)) for cells in lines if cells]
        write_atomic(self.path, b"".join(csv_line(cells, "latin-1") for cells in [columns, *padded]))
        self._columns = columns

    def _append(self, line: bytes) -> None:
        try:
            with self.path.open("ab") as file:
                file.write(line)
        except OSError as error:
            raise InputError(f"{self.path}: cannot add a row: {error.strerror}") from error


def csv_cell(value: object) -> str:
    """A value on one line, and never as a formula."""
    if isinstance(value, str):
        text = " ".join(value.splitlines())
        return f"'{text}" if text.startswith(_GUARDED) else text
    if isinstance(value, float):
        return f"{value:.12g}"
    return "" if value is None else str(value).lower()


def csv_line(cells: Iterable[str], encoding: str = "utf-8") -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(cells)
    return text.getvalue().encode(encoding, errors="replace")
