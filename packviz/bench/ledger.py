"""A campaign's rows, in a CSV file that grows as runs finish."""

from __future__ import annotations

import csv
import io
import os
from dataclasses import astuple, dataclass, fields
from pathlib import Path

import msgspec

from packviz.model.errors import InputError

_GUARDED = tuple("=+-@\t'")  # a spreadsheet would run most of these as a formula


@dataclass(frozen=True)
class Row:
    """One run. `result`, `bound`, `best_known` and `published` are in the `measure`."""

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


class Ledger:
    def __init__(self, path: Path, kind: type[Row] = Row) -> None:
        self.path, self._kind = path, kind
        self.rows: dict[str, Row] = {}
        content = path.read_bytes() if path.exists() else b""
        header = _line([field.name for field in fields(kind)])
        if not header.startswith(content[: len(header)]):
            raise InputError(f"{path}: this is not a file of benchmark rows, so it was left alone; choose another name")
        whole = content[: content.rfind(b"\n") + 1]  # a kill may have torn the last line
        for number, cells in enumerate(csv.DictReader(io.StringIO(whole.decode(errors="replace"))), 2):
            row = self._parse(cells, number)
            self.rows[row.key] = row
        if whole != content:
            os.truncate(path, len(whole))
        if not whole:
            self._append(header)

    def has(self, key: str) -> bool:
        """Whether the run is done. One that failed is due again."""
        return key in self.rows and not self.rows[key].error

    def add(self, row: Row) -> None:
        self._append(_line([_cell(value) for value in astuple(row)]))
        self.rows[row.key] = row

    def _parse(self, cells: dict[str, str], number: int) -> Row:
        try:
            given = {name: text.removeprefix("'") for name, text in cells.items() if text}
            return msgspec.convert(given, self._kind, strict=False)
        except (msgspec.ValidationError, AttributeError) as error:
            raise InputError(f"{self.path}, line {number}: this row is damaged; delete it to run it again") from error

    def _append(self, line: bytes) -> None:
        try:
            with self.path.open("ab") as file:
                file.write(line)
        except OSError as error:
            raise InputError(f"{self.path}: cannot add a row: {error.strerror}") from error


def _cell(value: object) -> str:
    if isinstance(value, str):
        text = " ".join(value.splitlines())
        return f"'{text}" if text.startswith(_GUARDED) else text
    if isinstance(value, float):
        return f"{value:.12g}"
    return "" if value is None else str(value).lower()


def _line(cells: list[str]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(cells)
    return text.getvalue().encode(errors="replace")
