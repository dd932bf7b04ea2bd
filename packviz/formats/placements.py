"""Results as tables, in CSV or XLSX: the placements, and the stock that is left. A user's text is never a formula."""

from __future__ import annotations

import csv
import io
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

from packviz.model.banding import tape_totals
from packviz.model.instance import Instance
from packviz.model.numbers import Number, decimal_text
from packviz.model.offcuts import stock_after
from packviz.model.parts import Container, Item
from packviz.model.patterns import patterns_of
from packviz.model.result import Result
from packviz.model.rules.cutting import BANDING, OWN_TRIM
from packviz.model.summary import headline
from packviz.model.units import size_text

Row: TypeAlias = list[str | Number]

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_WIDEST_COLUMN = 50


def _side_names(results: Sequence[Result]) -> list[str]:
    return ["length", "width", "height"][: max((result.instance.sides for result in results), default=2)]


def _extra_titles(results: Sequence[Result]) -> list[str]:
    """Columns that only some jobs have. They come last, so the others keep their places."""
    instances = [result.instance for result in results]
    wanted = {
        "code": any(item.code for instance in instances for item in instance.items),
        "pattern": any(len(patterns_of(result.layouts)) < len(result.layouts) for result in results),
        "banding": any(instance.tapes for instance in instances),
        "weight": any(instance.weight_unit for instance in instances),
    }
    wanted["weight_unit"] = wanted["weight"]
    return [title for title, is_wanted in wanted.items() if is_wanted]


def _item_extras(instance: Instance, item: Item) -> dict[str, str | Number]:
    banding = BANDING.value.text(item.banding, instance.unit) if item.banding else ""
    return {"code": item.code, "banding": banding, "weight": item.weight, "weight_unit": instance.weight_unit or ""}


def _placement_rows(results: Sequence[Result]) -> Iterator[Row]:
    sides, titles = _side_names(results), _extra_titles(results)
    axes = "xyz"[: len(sides)]
    yield [
        "solver",
        "material",
        "layout",
        "container",
        "piece",
        "item",
        "name",
        *axes,
        *sides,
        "turned",
        "unit",
        *titles,
    ]
    for result in results:
        instance = result.instance
        flat = [""] * (len(sides) - instance.sides)
        extras = [_item_extras(instance, item) for item in instance.items] if titles else []
        names = {index: pattern.name for pattern in patterns_of(result.layouts) for index in pattern.layouts}
        for index, layout in enumerate(result.layouts):
            container = instance.containers[layout.container].name or layout.container + 1
            for piece, (number, position, size) in enumerate(result.placements(index), 1):
                item = instance.items[number]
                which: Row = [result.solver, item.material, index + 1, container, piece, number + 1, item.name]
                turned = "no" if size == item.size else "yes"
                more = [names[index] if title == "pattern" else extras[number][title] for title in titles]
                yield [*which, *position, *flat, *size, *flat, turned, instance.unit or "", *more]


def _pattern_rows(results: Sequence[Result]) -> Iterator[Row]:
    yield ["material", "pattern", "times", "container", "size", "item", "name", "code", "in each", "in all"]
    for result in results:
        instance = result.instance
        for pattern in patterns_of(result.layouts):
            layout, times = result.layouts[pattern.layouts[0]], len(pattern.layouts)
            container = instance.containers[layout.container]
            stock = container.name or layout.container + 1, size_text(container.size, instance.unit)
            for number, count in sorted(Counter(layout.boxes[:, 0].tolist()).items()):
                item = instance.items[number]
                yield [
                    item.material,
                    pattern.name,
                    times,
                    *stock,
                    number + 1,
                    item.name,
                    item.code,
                    count,
                    count * times,
                ]


def _tape_rows(results: Sequence[Result]) -> Iterator[Row]:
    yield ["tape", "edges", "length", "with spare", "unit"]
    for tape, edges, length, with_spare in tape_totals(results):
        yield [tape, edges, length, with_spare or "", results[0].instance.unit or ""]


def _stock_rows(results: Sequence[Result], stock: Sequence[Container]) -> Iterator[Row]:
    unit = results[0].instance.unit
    yield ["name", "material", *_side_names(results), "count", "cost", "offcut", "trim", "unit"]
    for kind in stock:
        count, cost = ("" if amount is None else amount for amount in (kind.count, kind.cost))
        trim = "" if kind.trim is None else OWN_TRIM.value.text(kind.trim, None)
        yield [kind.name, kind.material, *kind.size, count, cost, "yes" if kind.offcut else "no", trim, unit or ""]


def _unplaced_rows(results: Sequence[Result]) -> Iterator[Row]:
    sides = _side_names(results)
    is_coded = "code" in _extra_titles(results)
    yield ["solver", "material", "item", "name", *sides, "count", "reason", *["code"] * is_coded]
    for result in results:
        for number, count, reason in result.unplaced:
            item = result.instance.items[number]
            size: Row = [*item.size, "", ""]
            yield [
                result.solver,
                item.material,
                number + 1,
                item.name,
                *size[: len(sides)],
                count,
                reason,
                *[item.code] * is_coded,
            ]


def _summary_rows(results: Sequence[Result]) -> Iterator[Row]:
    yield ["instance", "solver", "material", "layouts", "result"]
    for result in results:
        material = "".join(result.instance.materials[:1])
        yield [result.instance.name, result.solver, material, len(result.layouts), headline(result)]


def csv_bytes(results: Sequence[Result]) -> bytes:
    return _csv(_placement_rows(results))


def stock_csv_bytes(results: Sequence[Result]) -> bytes:
    """The next job's stock, as `--stock` reads it: what was not used, and the new offcuts."""
    return _csv(_stock_rows(results, stock_after(results)))


def _csv(rows: Iterator[Row]) -> bytes:
    """UTF-8 with a byte-order mark, by which spreadsheets know it."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_csv_cell, row) for row in rows)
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
        if "pattern" in _extra_titles(results):
            _write_sheet(book, "Patterns", _pattern_rows(results))
        if any(result.instance.tapes for result in results):
            _write_sheet(book, "Banding", _tape_rows(results))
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
