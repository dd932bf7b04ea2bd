"""The cutting plan: a summary, then a page for each distinct sheet."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import prod

from packviz.drawing.plans import common
from packviz.drawing.plans.common import Pattern, joined, material_of
from packviz.drawing.plans.diagram import diagram_area, paint_diagram, useful_offcuts
from packviz.drawing.plans.pages import SMALL, Pages
from packviz.model.cuts import cut_plan, cut_text, panel_text
from packviz.model.result import Result
from packviz.model.rules import rule_lines
from packviz.model.summary import percent_text
from packviz.model.units import convert, length_text, size_text
from packviz.model.words import counted

_LIST_WIDTH, _PARTS_WIDTH = 228, 340
_LONG_UNITS = {"mm": "m", "cm": "m", "m": "m", "in": "ft", "ft": "ft"}


def write_cutting_plan(pages: Pages, results: Sequence[Result]) -> None:
    patterns = common.patterns_of(results)
    pages.new_page("Summary")
    pages.paragraph(pages.title, common.TITLE)
    common.write_figures(pages, _figures(results, patterns))
    pages.paragraph(_conventions(results[0]))
    pages.skip(8)
    common.write_left_out(pages, results)
    _write_stock(pages, patterns)
    pages.flow_in(pages.room, _PARTS_WIDTH)
    for result in results:
        _write_parts(pages, result, patterns)
    for pattern in patterns:
        _write_sheet(pages, pattern, len(patterns))


def _figures(results: Sequence[Result], patterns: list[Pattern]) -> list[tuple[str, str]]:
    figures = [("Sheets", f"{sum(p.repeats for p in patterns):,}"), *common.cost_figure(results)]
    figures.append(("Parts", common.placed_text(results)))
    if not patterns:
        return figures
    room = sum(p.repeats * prod(p.result.extent(p.layout)) * p.result.instance.tick**2 for p in patterns)
    used = sum(layout.volume * result.instance.tick**2 for result in results for layout in result.layouts)
    figures.append(("Waste, offcuts included", percent_text(1 - Fraction(used, room))))
    plans = [(pattern, cut_plan(pattern.result, pattern.layout)) for pattern in patterns]
    if all(plan.complete for _, plan in plans):
        length = sum(p.repeats * p.result.instance.length(plan.length) for p, plan in plans)
        unit = results[0].instance.unit or ""
        if unit in _LONG_UNITS:
            length, unit = convert(length, unit, _LONG_UNITS[unit]), _LONG_UNITS[unit]
        figures.append(("Cuts", f"{sum(p.repeats * len(plan.cuts) for p, plan in plans):,}"))
        figures.append(("Cut length", f"{float(length):,.1f} {unit}".rstrip()))
    return figures


def _conventions(result: Result) -> str:
    instance, rules = result.instance, result.instance.rules
    unit = {"in": "inches", "ft": "feet"}.get(instance.unit or "", instance.unit)
    words = [f"Lengths are in {unit}."] if unit else []
    words += rule_lines(instance, "job", rules)
    words.append(
        "Each cut runs right through the panel that it names. Measure from the given edge of that panel, as it "
        "lies in the diagram, and keep the blade beyond the mark."
    )
    return " ".join(words)


def _write_stock(pages: Pages, patterns: list[Pattern]) -> None:
    kinds: dict[tuple[Result, int], list[Pattern]] = {}
    for pattern in patterns:
        kinds.setdefault((pattern.result, pattern.result.layouts[pattern.layout].container), []).append(pattern)
    rows = []
    for same in kinds.values():
        first, count = same[0], sum(pattern.repeats for pattern in same)
        each = common.price(first.result, first.layout)
        prices = common.money_text(each), common.money_text(each and each * count)
        diagrams = ", ".join(f"{p.number} (×{p.repeats})" if p.repeats > 1 else str(p.number) for p in same[:16])
        diagrams += ", …" * (len(same) > 16)
        rows.append((material_of(first.result), first.stock_name, first.size, f"{count:,}", *prices, diagrams))
    pages.table("Sheets", ("Material", "Sheet", "Size", ">Count", ">Each", ">Cost", "Diagrams"), rows)


def _write_parts(pages: Pages, result: Result, patterns: list[Pattern]) -> None:
    instance, places = result.instance, common.where_used(patterns, result)
    rows = [
        (
            str(index + 1),
            item.name,
            size_text(item.size, instance.unit),
            f"{placed:,}" if placed == item.count else f"{placed:,} of {item.count:,}",
            "free" if len(item.orientations) > 1 else "fixed",
            places[index],
        )
        for index, (item, placed) in enumerate(zip(instance.items, result.placed_counts.tolist(), strict=True))
        if placed
    ]
    pages.table(joined("Parts", material_of(result)), (">#", "Name", "Size", ">Count", "Grain", "Diagrams"), rows)


def _write_sheet(pages: Pages, pattern: Pattern, count: int) -> None:
    result, instance = pattern.result, pattern.result.instance
    pages.new_page(f"Diagram {pattern.number}")
    repeat = f"cut {pattern.repeats:,} sheets like this" if pattern.repeats > 1 else "cut 1 sheet"
    pages.paragraph(f"Diagram {pattern.number} of {count}: {repeat}", common.HEADING)
    layout = result.layouts[pattern.layout]
    used = percent_text(layout.volume / prod(result.extent(pattern.layout)))
    size = f"{pattern.size} {instance.unit or ''}".rstrip()
    pages.paragraph(
        joined(material_of(result), pattern.stock_name, size, counted(len(layout.boxes), "part"), f"{used} used")
    )
    pages.skip(5)
    picture, rest = diagram_area(result.extent(pattern.layout), pages.room, _LIST_WIDTH)
    pages.draw(paint_diagram, pages.surface, pattern, picture)
    pages.flow_in(rest, _LIST_WIDTH)
    _write_lists(pages, pattern)


def _write_lists(pages: Pages, pattern: Pattern) -> None:
    result, instance = pattern.result, pattern.result.instance
    plan, boxes = cut_plan(result, pattern.layout), result.layouts[pattern.layout].boxes
    parts = [
        (str(item + 1), instance.items[item].name, size_text(instance.items[item].size, instance.unit), f"{count:,}")
        for item, count in pattern.item_counts
    ]
    pages.table("Parts from one sheet", (">#", "Name", "Size", ">Count"), parts, SMALL)
    offcuts = Counter((letter, panel_text(result, span)) for letter, span in useful_offcuts(pattern))
    pages.table("Offcuts", ("", "Size", ">Count"), [(*offcut, str(n)) for offcut, n in offcuts.items()], SMALL)
    if not plan.complete:
        _write_positions(pages, pattern)
        return
    gives = [", ".join(f"#{boxes[piece, 0] + 1}" for piece in cut.frees) for cut in plan.cuts]
    cuts = [
        (str(number), panel_text(result, cut.panel), cut_text(result, cut), parts)
        for number, (cut, parts) in enumerate(zip(plan.cuts, gives, strict=True), 1)
    ]
    pages.table("Cuts, in order", (">No.", "Panel", "Cut", "Gives"), cuts, SMALL)


def _write_positions(pages: Pages, pattern: Pattern) -> None:
    unit = pattern.result.instance.unit
    rows = [
        (str(item + 1), size_text(size, unit), *(length_text(place, unit) for place in position))
        for item, position, size in sorted(pattern.result.placements(pattern.layout), key=lambda p: p.position[::-1])
    ]
    pages.make_room(100)
    pages.paragraph("Edge-to-edge cuts cannot free all these parts. Mark them out from the sheet's corner.", SMALL)
    pages.table("Positions", (">#", "As it lies", ">From left", ">From bottom"), rows, SMALL)
