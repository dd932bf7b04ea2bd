"""The sheets of a list, from a file or from pasted text."""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

from packviz.formats.decoding import decode
from packviz.formats.lists.headings import familiar_words, header_score
from packviz.formats.tables.delimited import split_text, unfolded
from packviz.formats.tables.sheet import Sheet
from packviz.formats.tables.workbook import is_workbook, read_workbook
from packviz.model import limits
from packviz.model.errors import InputError

_PARTS_IN_NAME = re.compile(r"panels|parts|pieces|items|boxes", re.IGNORECASE)


class Book(NamedTuple):
    sheets: list[Sheet]
    notes: tuple[str, ...] = ()


def book_of_text(text: str, notes: tuple[str, ...] = ()) -> Book:
    if len(text) > limits.MAX_FILE_BYTES:
        raise InputError(f"the text is longer than the limit of {limits.MAX_FILE_BYTES >> 20} MB")
    if re.match(r"\s*(?:<(?:\?xml|!doctype|html|table|svg)|%PDF|\{\\rtf)", text, re.IGNORECASE):
        raise InputError("this is a document or a web page, not a list; save its table as XLSX or CSV")
    return Book([unfolded(split_text(text, header_score), header_score)], notes)


def book_of_bytes(data: bytes, encoding: str | None) -> Book:
    if not is_workbook(data):
        return book_of_text(*decode(data, encoding, familiar_words))
    sheets, notes = read_workbook(data)
    return Book([unfolded(sheet, header_score) for sheet in sheets], notes)


def stock_beside(path: Path) -> Path | None:
    """`desk_sheets.csv` for `desk_panels.csv`, when there is one."""
    names = (_PARTS_IN_NAME.sub(word, path.name) for word in ("sheets", "stock", "bins", "containers"))
    return next((other for name in names if name != path.name and (other := path.with_name(name)).is_file()), None)
