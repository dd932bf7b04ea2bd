"""The sheets of a list, from a file or from pasted text."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from packviz.formats.decoding import decode
from packviz.formats.lists.headings import familiar_words, header_score
from packviz.formats.lists.table_finding import tables_of
from packviz.formats.lists.tables import ListTable
from packviz.formats.tables.delimited import split_text, unfolded
from packviz.formats.tables.sheet import Worksheet
from packviz.formats.tables.workbook import is_workbook, read_workbook
from packviz.model import limits
from packviz.model.errors import InputError

_PARTS_WORDS = ("panels", "parts", "pieces", "items", "boxes")
_STOCK_WORDS = ("sheets", "stock", "bins", "containers")


@dataclass(frozen=True)
class ListFile:
    """`notes` tell how the bytes were understood."""

    sheets: list[Worksheet]
    notes: tuple[str, ...] = ()
    has_encoding: bool = False  # it was text with more than ASCII in it

    @cached_property
    def tables(self) -> list[ListTable]:
        return [table for sheet in self.sheets for table in tables_of(sheet)]


def list_of_text(text: str, notes: tuple[str, ...] = ()) -> ListFile:
    if len(text) > limits.MAX_FILE_BYTES:
        raise InputError(f"the text is longer than the limit of {limits.MAX_FILE_BYTES >> 20} MB")
    if re.match(r"\s*(?:<(?:\?xml|!doctype|html|table|svg)|%PDF|\{\\rtf)", text, re.IGNORECASE):
        raise InputError("this is a document or a web page, not a list; save its table as XLSX or CSV")
    return ListFile([unfolded(split_text(text, header_score), header_score)], notes)


def list_of_bytes(data: bytes, encoding: str | None) -> ListFile:
    if not is_workbook(data):
        return replace(list_of_text(*decode(data, encoding, familiar_words)), has_encoding=not data.isascii())
    sheets, notes = read_workbook(data)
    return ListFile([unfolded(sheet, header_score) for sheet in sheets], notes)


def parts_beside(path: Path) -> Path | None:
    """The reverse of `stock_beside`."""
    return _beside(path, _STOCK_WORDS, _PARTS_WORDS)


def stock_beside(path: Path) -> Path | None:
    """`desk_sheets.csv` for `desk_panels.csv`, when there is one."""
    return _beside(path, _PARTS_WORDS, _STOCK_WORDS)


def _beside(path: Path, own: tuple[str, ...], others: tuple[str, ...]) -> Path | None:
    names = (re.sub("|".join(own), word, path.name, flags=re.IGNORECASE) for word in others)
    return next((other for name in names if name != path.name and (other := path.with_name(name)).is_file()), None)
