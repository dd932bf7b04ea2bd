"""What the workbook library does not tell: error cells, hidden rows and columns, and struck-through text.

They are taken from the XML inside XLSX and ODS files. An XLSX cell carries its own address, so a search finds the few
that matter without a walk through all. An ODS cell does not, so that file is walked, but only if it has any of them.
"""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree

from packviz.formats.tables.sheet import MOST_COLUMNS, MOST_LINES, NO_RESULT, column_number, is_error

Address = tuple[int, int]  # the row from 1, and the column from 0

_TRUE = ("1", "true")
_ATTRIBUTE = re.compile(r'([\w:]+)="([^"]*)"')
_ADDRESS = re.compile(r"([A-Z]{1,3})([0-9]{1,7})")
_FORMULA_ALONE = re.compile(r"<c ([^<>]{0,200})><f(?: [^<>]{0,200})?(?:/>|>[^<]{1,2000}</f>)(?:<v ?/>|<v></v>)?</c>")
_ODS_SIGNS = re.compile(rb'visibility="(?:collapse|filter)"|value-type="error"|line-through-style="(?!none)')
_DAMAGE = (KeyError, ValueError, IndexError, SyntaxError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error)


@dataclass
class SheetMarks:
    errors: dict[Address, str] = field(default_factory=dict)
    struck: set[Address] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)
    filtered_rows: set[int] = field(default_factory=set)


def marks_of(data: bytes) -> dict[str, SheetMarks] | None:
    """By the sheet's name. None when they cannot be known, as in the binary formats."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if "content.xml" in archive.namelist():
                return _ods_marks(archive.read("content.xml"))
            struck = _struck_styles(archive)
            return {name: _xlsx_marks(archive.read(path), struck) for name, path in _xlsx_sheets(archive)}
    except _DAMAGE:
        return None


def _attribute(element: ElementTree.Element, name: str, default: str = "") -> str:
    """In whichever namespace. Of two with one name the later wins, which in ODS is the more exact."""
    return {key.rpartition("}")[2]: value for key, value in element.attrib.items()}.get(name, default)


def _xlsx_sheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        yield sheet.get("name", ""), posixpath.join("xl", targets[_attribute(sheet, "id")]).lstrip("/")


def _struck_styles(archive: zipfile.ZipFile) -> list[str]:
    if "xl/styles.xml" not in archive.namelist() or b"strike" not in (xml := archive.read("xl/styles.xml")):
        return []
    styles = ElementTree.fromstring(xml)
    strikes = (font.find("{*}strike") for font in styles.iterfind("{*}fonts/{*}font"))
    fonts = {str(at) for at, strike in enumerate(strikes) if strike is not None and strike.get("val", "1") in _TRUE}
    return [str(at) for at, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if style.get("fontId") in fonts]


def _xlsx_marks(content: bytes, struck_styles: list[str]) -> SheetMarks:
    xml, marks = content.decode("utf-8", "replace"), SheetMarks()
    if "<sheetData" not in xml:
        xml = re.sub(r"(</?)\w+:", r"\1", xml)  # some writers put a prefix on every tag

    def tags(name: str, sign: str) -> Iterator[tuple[dict[str, str], int]]:
        """The attributes and the end of each such tag that holds the sign."""
        for found in re.finditer(sign, xml):
            start = xml.rfind("<", max(found.start() - 600, 0), found.start())
            if xml.startswith(f"<{name} ", start):
                end = xml.find(">", start, start + 1200)
                yield dict(_ATTRIBUTE.findall(xml, start, end)), end

    for column, _ in tags("col", 'hidden="(?:1|true)"'):
        marks.hidden_columns.update(range(int(column["min"]) - 1, min(int(column["max"]), MOST_COLUMNS)))
    is_filtered = "<filterColumn" in xml or 'filterMode="' in xml or "<tablePart " in xml
    for row, _ in tags("row", 'hidden="(?:1|true)"'):
        is_passing = is_filtered or row.get("outlineLevel", "0") != "0"
        (marks.filtered_rows if is_passing else marks.hidden_rows).add(int(row["r"]))
    for cell, end in tags("c", ' t="e"'):
        shown = re.search("<v>([^<]*)", xml[end : end + 3000].partition("</c>")[0])
        marks.errors[_address(cell)] = shown[1] if shown and is_error(shown[1]) else "#VALUE!"
    for found in _FORMULA_ALONE.finditer(xml) if "<f" in xml else ():
        if (cell := dict(_ATTRIBUTE.findall(found[1]))).get("t") != "str":
            marks.errors[_address(cell)] = NO_RESULT
    if struck_styles:
        marks.struck = {_address(cell) for cell, _ in tags("c", f' s="(?:{"|".join(struck_styles)})"')}
    return marks


def _address(cell: dict[str, str]) -> Address:
    if not (address := _ADDRESS.fullmatch(cell["r"])):
        raise ValueError(cell["r"])
    return int(address[2]), column_number(address[1])


def _ods_marks(content: bytes) -> dict[str, SheetMarks]:
    if not _ODS_SIGNS.search(content):
        return {}
    document = ElementTree.fromstring(content)
    struck = {
        _attribute(style, "name")
        for style in document.iterfind(".//{*}style")
        if any(_attribute(text, "text-line-through-style", "none") != "none" for text in style)
    }
    return {_attribute(table, "name"): _ods_table(table, struck) for table in document.iterfind(".//{*}table")}


def _ods_table(table: ElementTree.Element, struck: set[str]) -> SheetMarks:
    marks, column_styles = SheetMarks(), defaultdict[int, str](str)
    folded = set(table.iterfind(".//{*}table-row-group//{*}table-row"))
    for columns, column in _repeated(table.findall(".//{*}table-column"), "columns", 0, MOST_COLUMNS):
        column_styles.update(dict.fromkeys(columns, _attribute(column, "default-cell-style-name")))
        if _attribute(column, "visibility") == "collapse":
            marks.hidden_columns.update(columns)
    for rows, row in _repeated(table.findall(".//{*}table-row"), "rows", 1, MOST_LINES):
        if (visibility := _attribute(row, "visibility")) in ("collapse", "filter"):
            (marks.filtered_rows if visibility == "filter" or row in folded else marks.hidden_rows).update(rows)
        for columns, cell in _repeated(list(row), "columns", 0, MOST_COLUMNS):
            for address in ((r, c) for r in rows for c in columns) if len(cell) else ():
                if _attribute(cell, "value-type") == "error":
                    shown = "".join(cell.itertext()).strip()
                    marks.errors[address] = shown if is_error(shown) else "#VALUE!"
                if _attribute(cell, "style-name", column_styles[address[1]]) in struck:
                    marks.struck.add(address)
    return marks


def _repeated(
    elements: list[ElementTree.Element], what: str, start: int, most: int
) -> Iterator[tuple[range, ElementTree.Element]]:
    """Each element with the rows or columns that it stands for."""
    for element in elements:
        end = start + int(_attribute(element, f"number-{what}-repeated", "1"))
        yield range(start, min(end, most)), element
        start = end
