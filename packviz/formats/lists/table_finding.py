"""Finding the tables in a sheet: their headers, their rows, and whether they list parts or stock.

Every row of the sheet ends in one table, as its header, its preamble or one of its rows, so none goes unaccounted for.
"""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise, zip_longest

from packviz.formats.lengths import UNIT_WORDS
from packviz.formats.lists.content import holds_numbers, is_comment, is_heading, is_number, is_size
from packviz.formats.lists.headings import SIDES, header_score, heading_of, speaks_of
from packviz.formats.lists.tables import ListTable, holds_a_number, starts_with_total
from packviz.formats.lists.words import folded, is_blank, kilograms, mentions, section, words_of
from packviz.formats.tables.sheet import MOST_COLUMNS, CellRow, Worksheet, row_of

_MOST_HEADERS_TRIED = 2_000
_MOST_TITLE_ROWS = 30


def tables_of(sheet: Worksheet) -> list[ListTable]:
    return [part for strip in _side_by_side(sheet) for table in _tables_down(strip) for part in _without_asides(table)]


def _without_asides(table: ListTable) -> list[ListTable]:
    """The table, and then what follows it under a header that names no sizes, such as a summary by material."""
    rows = table.rows
    at = next((at for at, row in enumerate(rows) if holds_numbers(row)), None)
    if at is None:
        return [table]
    numeric = [column for column, cell in enumerate(rows[at].cells) if is_number(cell) or is_size(cell)]
    for _ in range(_MOST_HEADERS_TRIED):
        if (at := _end_of_plain_rows(rows, at + 1, numeric[-1])) >= len(rows) - 1:
            break
        if _heads_another_shape(table, at, numeric):
            header, rest, table.rows = rows[at].cells, rows[at + 1 :], rows[:at]
            preamble = _take_preamble(table)
            return [table, ListTable(table.sheet, header, preamble, rest, is_recognised=False, is_aside=True)]
    return [table]


def _heads_another_shape(table: ListTable, at: int, numeric: list[int]) -> bool:
    """A row of words that stand where numbers stood and will stand again, which is set off or names known roles."""
    above, row, below = table.rows[at - 1 : at + 2]
    if any(map(is_number, row.cells)) or is_comment(row) or row.cells == table.header or is_heading(row):
        return False
    titles = [row.cell(column) for column, cell in enumerate(below.cells) if is_number(cell)]
    if not titles or any(map(is_blank, titles)) or all(is_blank(row.cell(column)) for column in numeric):
        return False
    is_set_off = row.number > above.number + 1 or is_heading(above) or starts_with_total(above)
    known = sum(heading_of(title).role not in ("", "notes", "material") for title in titles)
    return (is_set_off and len(titles) > 1) or 2 * known >= len(titles)


def _side_by_side(sheet: Worksheet) -> list[Worksheet]:
    """The sheet, split at each empty column with sizes, and names or counts, on both sides. Cells keep their place."""

    def keys(cells: list[str]) -> set[str]:
        return {heading_of(cell).role for cell in cells} & {"count", "name"} if header_score(cells) else set()

    for cells in (row.cells for row in sheet.rows[:_MOST_TITLE_ROWS] if keys(row.cells)):
        edges = [0]
        for gap in (at for at, cell in enumerate(cells[:100]) if not cell):
            if keys(cells[edges[-1] : gap]) & keys(cells[gap:]) and not any(row.cell(gap) for row in sheet.rows):
                edges.append(gap)
        if len(edges) > 1:
            return [_columns(sheet, start, stop) for start, stop in pairwise([*edges, MOST_COLUMNS])]
    return [sheet]


def _columns(sheet: Worksheet, start: int, stop: int) -> Worksheet:
    rows = (row_of(row.number, [""] * start + row.cells[start:stop]) for row in sheet.rows)
    return sheet._replace(rows=[row for row in rows if row.cells])


def _tables_down(sheet: Worksheet) -> list[ListTable]:
    """A header that merely repeats, as on each printed page, continues its table."""
    tables = [ListTable(sheet, [], [], is_recognised=False)]
    rows, at = [row for row in sheet.rows if row.cells[-1][0] not in "-=:_+" or not _is_ruler(row)], 0
    tried, probe = 0, MOST_COLUMNS
    while at < len(rows):
        row, table = rows[at], tables[-1]
        if (end := _end_of_plain_rows(rows, at, probe)) > at:
            table.rows += rows[at:end]
            at = end
            continue
        # Only the first header may have numbers in it: later, such a row is a part with a name like "Long side".
        may_be_header = len(tables) == 1 or not any(map(is_number, row.cells))
        tried += may_be_header
        is_worth_trying = row.cells == table.header or (may_be_header and tried < _MOST_HEADERS_TRIED)
        header, used = _header_at(rows, at) if is_worth_trying else ([], 0)
        at += used or 1
        if header:
            probe = next(
                (c for c, title in enumerate(header) if heading_of(title).role in (*SIDES, "size", "x")), probe
            )
            preamble = _take_preamble(table)
            if len(tables) > 1 and not table.rows:
                preamble = tables.pop().preamble + preamble
                table = tables[-1]
            following = ListTable(sheet, header, preamble)
            following.is_stock = _is_stock(following)
            if header == table.header and following.is_stock == table.is_stock and not _turns_to_parts(table, preamble):
                table.rows += preamble
            else:
                tables.append(following)
        elif table.header and table.rows and is_heading(row) and _changes_kind(table, row):
            tables.append(ListTable(sheet, table.header, [row], is_stock=not table.is_stock))
        elif table.header and not table.rows and is_heading(row) and not is_comment(row) and _names_stock(row.text):
            table.is_stock = True
            table.preamble.append(row)
        else:
            table.rows.append(row)
    if len(tables) == 1:
        return _headerless(tables[0])
    tables[1].preamble[:0] = tables[0].rows
    for table in tables[1:]:
        _spread_size_heading(table)
    return tables[1:]


def _end_of_plain_rows(rows: list[CellRow], start: int, column: int) -> int:
    """Nearly all rows have a number in this column, and so are neither a header nor a heading."""
    for at in range(start, len(rows)):
        cells = rows[at].cells
        if len(cells) <= column or not cells[column][:1].isdigit() or not (cells[0] or any(cells[:-1])):
            return at
    return len(rows)


def _is_ruler(row: CellRow) -> bool:
    return re.fullmatch(r"[-=:_+| ]{3,}", "".join(row.cells)) is not None


def _header_at(rows: list[CellRow], at: int) -> tuple[list[str], int]:
    """The header that starts here, which may take two rows, and how many it takes."""
    cells = rows[at].cells
    if sum(cell[:1].isdigit() for cell in cells) > len(cells) // 4:
        return [], 0
    if is_comment(rows[at]):
        cells = [re.sub(r"^[#/ ]+(?:[^:]*: *)?", "", cells[0]), *cells[1:]]
    score = header_score(cells)
    if at + 1 < len(rows) and not any(map(is_number, below := rows[at + 1].cells)) and len(cells) > 1:
        if score and all(_is_unit(cell) for cell in below if cell):
            return [
                f"{upper} {lower.strip('-')}".strip() for upper, lower in zip_longest(cells, below, fillvalue="")
            ], 2
        joined = _joined(cells, below)
        if header_score(below) and header_score(joined) > score and row_of(0, [*joined]).cells != below:
            return joined, 2
    return (cells, 1) if score else ([], 0)


def _is_unit(cell: str) -> bool:
    word = folded(cell).strip("()[].")
    return word in UNIT_WORDS or word in kilograms() or word in ("pcs", "stk", "шт", "-", "m2", "m3")


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """A group's heading, such as `Size (cm)`, hands its unit or its stage down to the sides under it."""
    header, group, is_full = [], "", sum(map(bool, upper)) > 2  # else the upper row may be a title
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = above or group
        qualifies = heading_of(group).role in ("size", "rule") or any(speaks_of(group, s) for s in ("raw", "finished"))
        is_edge = (
            speaks_of(group, "edge") and bool(below) and (bool(above) or not heading_of(below).role or len(below) < 3)
        )
        inherits = (heading_of(below).role in SIDES and qualifies) or is_edge
        header.append(f"{group} {below}" if inherits else below or (above if heading_of(above).role or is_full else ""))
    return header


def _spread_size_heading(table: ListTable) -> None:
    """One heading such as `Size (cm)` over two or three columns of lengths becomes a heading for each."""
    first = next(filter(holds_numbers, table.rows), None)
    start = next((at for at, title in enumerate(table.header) if heading_of(title).role == "size"), None)
    if first is None or start is None or is_size(first.cell(start)):
        return
    header = table.header + [""] * (len(first.cells) - len(table.header))
    end = next((at for at in range(start + 1, len(header)) if header[at]), len(header))
    columns = [at for at in range(start, end) if is_number(first.cell(at))]
    if len(columns) in (2, 3):
        unit = heading_of(header[start]).length_unit
        for column, side in zip(columns, ("Length", "Width", "Height"), strict=False):
            header[column] = f"{side} ({unit})" if unit else side
        table.header = header


def _take_preamble(table: ListTable) -> list[CellRow]:
    """The headings at the end of a table belong to the one that follows."""
    start = len(table.rows)
    while start and is_heading(table.rows[start - 1]):
        start -= 1
    preamble, table.rows[start:] = table.rows[start:], []
    return preamble


def _names_stock(text: str) -> bool:
    known = section("headings")
    return len(words_of(text)) <= 4 and mentions(text, known["stock"]) and not mentions(text, known["parts"])


def _turns_to_parts(table: ListTable, preamble: list[CellRow]) -> bool:
    return table.is_stock and any(mentions(row.text, section("headings")["parts"]) for row in preamble)


def _changes_kind(table: ListTable, row: CellRow) -> bool:
    if table.is_stock:
        return _turns_to_parts(table, [row])
    return _names_stock(row.text) and not mentions(row.text, section("cells")["wood"])


def _is_stock(table: ListTable) -> bool:
    sizes = [cell for cell in table.header if heading_of(cell).role in ("length", "width", "size")]
    by_columns = bool(sizes) and all(mentions(cell, section("headings")["stock_size"]) for cell in sizes)
    return by_columns or _names_stock(table.title) or _names_stock(table.sheet.name)


def _headerless(table: ListTable) -> list[ListTable]:
    first = next((at for at, row in enumerate(table.rows) if holds_numbers(row)), None)
    if first is None and sum(map(holds_a_number, table.rows)) > len(table.rows) / 2:  # lengths alone
        first = next(at for at, row in enumerate(table.rows) if holds_a_number(row))
    if first is None:
        return []
    table.preamble, table.rows = table.rows[:first], table.rows[first:]
    if table.preamble and (len(table.preamble[-1].cells) > 1 or table.width == 1):
        table.header = table.preamble.pop().cells
    return [replace(table, is_stock=_names_stock(table.title))]
