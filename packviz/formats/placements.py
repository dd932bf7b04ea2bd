"""The placements as a table, in CSV or XLSX. A user's text is never a formula in either."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

from packviz.model.numbers import Number, decimal_text
from packviz.model.result import Result
from packviz.model.summary import headline

Row: TypeAlias = list[str | Number]

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_WIDEST_COLUMN = 50


def _side_names(results: Sequence[Result]) -> list[str]:
    return ["length", "width", "height"][: max((result.instance.dimension for result in results), default=2)]


def _placement_rows(results: Sequence[Result]) -> Iterator[Row]:
    sides = _side_names(results)
    axes = "xyz"[: len(sides)]
    yield ["solver", "material", "layout", "container", "piece", "item", "name", *axes, *sides, "turned", "unit"]
    for result in results:
        instance = result.instance
        flat = [""] * (len(sides) - instance.dimension)
        for index, layout in enumerate(result.layouts):
            container = instance.containers[layout.container].name or layout.container + 1
            for piece, (number, position, size) in enumerate(result.placements(index), 1):
                item = instance.items[number]
                which: Row = [result.solver, item.material, index + 1, container, piece, number + 1, item.name]
                turned = "no" if size == item.size else "yes"
                yield [*which, *position, *flat, *size, *flat, turned, instance.unit or ""]


def _unplaced_rows(results: Sequence[Result]) -> Iterator[Row]:
    sides = _side_names(results)
    yield ["solver", "material", "item", "name", *sides, "count", "reason"]
    for result in results:
        for number, count, reason in result.unplaced:
            item = result.instance.items[number]
            size: Row = [*item.size, ""]
            yield [result.solver, item.material, number + 1, item.name, *size[: len(sides)], count, reason]


def _summary_rows(results: Sequence[Result]) -> Iterator[Row]:
    yield ["instance", "solver", "material", "layouts", "result"]
    for result in results:
        material = "".join(result.instance.materials[:1])
        yield [result.instance.name, result.solver, material, len(result.layouts), headline(result)]


def csv_bytes(results: Sequence[Result]) -> bytes:
    """UTF-8 with a byte-order mark, by which spreadsheets know it."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_csv_cell, row) for row in _placement_rows(results))
    return text.getvalue().encode("utf-8-sig", "replace")


def _csv_cell(value: str | Number) -> str:
    if not isinstance(value, str):
        return decimal_text(value)
    # CSV has no types: an apostrophe is the one mark of text that every spreadsheet honours.
    return f"'{value}" if value.lstrip().startswith(_FORMULA_STARTS) else value


def xlsx_bytes(results: Sequence[Result]) -> bytes:
    import xlsxwriter

    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        _write_sheet(book, "Placements", _placement_rows(results))
        if any(result.unplaced for result in results):
            _write_sheet(book, "Unplaced", _unplaced_rows(results))
        _write_sheet(book, "Summary", _summary_rows(results))
    return output.getvalue()


def _write_sheet(book: Any, name: str, rows: Iterator[Row]) -> None:
    header = next(rows)
    widths = [len(str(title)) + 2 for title in header]
    bold, as_text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
    sheet = book.add_worksheet(name)
    sheet.write_row(0, 0, header, bold)
    sheet.freeze_panes(1, 0)
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row):
            if not isinstance(value, str):
                sheet.write_number(number, column, float(value))
            elif value:
                widths[column] = max(widths[column], len(value))
                if value.startswith("<r>") and value.endswith("</r>"):  # XlsxWriter would take it for its own markup
                    sheet.write_rich_string(number, column, value[0], value[1], value[2:], as_text)
                else:
                    sheet.write_string(number, column, value, as_text)
    for column, width in enumerate(widths):
        sheet.set_column(column, column, min(max(width, 7) + 2, _WIDEST_COLUMN))
