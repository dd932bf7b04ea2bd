"""The cutting plan: a summary, then a page for each pattern of a sheet, or a few lines for each pattern of a bar."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby
from math import prod
from typing import NamedTuple

from packviz.drawing.plans import common
from packviz.drawing.plans.common import Pattern, isolated, joined, material_of
from packviz.drawing.plans.diagram import (
    BAR_HEIGHT,
    diagram_area,
    lettered_offcuts,
    paint_bar,
    paint_diagram,
    paint_tapes,
)
from packviz.drawing.plans.pages import BODY, SMALL, Pages
from packviz.model.banding import SPARE_MM, tape_totals
from packviz.model.cuts import FINISHING, TRIMMING, Cut, cut_plan, cut_text, panel_text
from packviz.model.instance import Instance
from packviz.model.numbers import Number
from packviz.model.offcuts import new_offcuts
from packviz.model.result import Result
from packviz.model.rules import rule_lines
from packviz.model.summary import percent_text
from packviz.model.units import convert, length_text, size_text
from packviz.model.words import counted

_LIST_WIDTH, _PARTS_WIDTH = 248, 340
_LONG_UNITS = {"mm": "m", "cm": "m", "m": "m", "in": "ft", "ft": "ft"}
_STAGE_WORDS = {TRIMMING: "trim", FINISHING: "waste"}
_MOST_NAMED = 16
_ROW_HEIGHT, _LINES_A_TABLE = 13.4, 4  # with its title, its header and the gap after it


def write_cutting_plan(pages: Pages, results: Sequence[Result]) -> None:
    patterns = common.patterns_of(results)
    pages.new_page("Summary")
    pages.paragraph(pages.title, common.TITLE)
    common.write_figures(pages, _figures(results, patterns))
    pages.paragraph(_conventions(results[0], patterns))
    pages.skip(8)
    common.write_left_out(pages, results)
    _write_stock(pages, patterns)
    if not any(result.instance.tapes for result in results):  # a list with banding needs the page's width
        pages.flow_in(pages.room, _PARTS_WIDTH)
    for result in results:
        _write_parts(pages, result, patterns)
    _write_tapes(pages, results)
    _write_offcuts(pages, results)
    for result, same in groupby(patterns, lambda pattern: pattern.result):
        if result.instance.is_bars:
            _write_bars(pages, list(same))
        else:
            for pattern in same:
                _write_sheet(pages, pattern)


def _figures(results: Sequence[Result], patterns: list[Pattern]) -> list[tuple[str, str]]:
    instance = results[0].instance
    figures = [(f"{instance.holder.title()}s", f"{sum(p.repeats for p in patterns):,}"), *common.cost_figure(results)]
    figures.append(("Parts", common.placed_text(results)))
    if not patterns:
        return figures
    room = sum(p.repeats * _measure(p.result, p.result.extent(p.layout)) for p in patterns)
    used = sum(p.repeats * _used_share(p) * _measure(p.result, p.result.extent(p.layout)) for p in patterns)
    figures.append(("Waste and offcuts", percent_text(1 - used / room)))
    figures.append(("Patterns", f"{len(patterns):,}"))
    plans = [(pattern, cut_plan(pattern.result, pattern.layout)) for pattern in patterns]
    if all(plan.complete for _, plan in plans):
        figures += [] if instance.is_bars else [("Stages", str(max(plan.stages for _, plan in plans)))]
        figures.append(("Cuts", f"{sum(p.repeats * len(plan.cuts) for p, plan in plans):,}"))
    return figures


def _measure(result: Result, ticks: Sequence[int]) -> Number:
    return prod(map(result.instance.length, ticks[: result.instance.sides]))


def _used_share(pattern: Pattern) -> Fraction:
    return Fraction(pattern.result.layouts[pattern.layout].volume, prod(pattern.result.extent(pattern.layout)))


def _long_text(length: Number, unit: str | None) -> str:
    """In metres or feet."""
    if unit is not None:
        length, unit = convert(length, unit, _LONG_UNITS[unit]), _LONG_UNITS[unit]
    return f"{float(length):,.1f} {unit or ''}".rstrip()


def _conventions(result: Result, patterns: list[Pattern]) -> str:
    instance = result.instance
    unit = {"in": "inches", "ft": "feet"}.get(instance.unit or "", instance.unit)
    words = [f"Lengths are in {unit}."] if unit else []
    words += rule_lines(instance, "job", instance.rules)
    if instance.is_bars:
        return " ".join(
            [*words, "After any trim, cut each bar from the left, measuring every part from the freshly cut end."]
        )
    plans = [(pattern, cut_plan(pattern.result, pattern.layout)) for pattern in patterns]
    if plans and all(plan.complete for _, plan in plans):
        length = sum(p.repeats * p.result.instance.length(plan.length) for p, plan in plans)
        words.append(f"Cut length: {_long_text(length, instance.unit)}.")
    words.append(
        "Each cut runs right through the panel that it names. Measure from the given edge of that panel, as it "
        "lies in the diagram, and keep the blade beyond the mark. A row with several numbers is the same cut again, "
        "on what is left of the panel."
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
        # No space may break a name from its count.
        names = [f"{p.name}\N{NO-BREAK SPACE}×\N{NO-BREAK SPACE}{p.repeats:,}" for p in same[:_MOST_NAMED]]
        named = ", ".join(names) + ", …" * (len(same) > _MOST_NAMED)
        stock = joined(first.stock_name, *first.rule_notes)
        rows.append((material_of(first.result), stock, first.size, f"{count:,}", *prices, named))
    holder = patterns[0].result.instance.holder.title() if patterns else ""
    pages.table(f"{holder}s", ("Material", holder, "Size", ">Count", ">Each", ">Cost", "Patterns"), rows)


def _write_parts(pages: Pages, result: Result, patterns: list[Pattern]) -> None:
    instance, places = result.instance, common.where_used(patterns, result)
    rows = [
        (
            str(index + 1),
            item.name,
            item.code,
            size_text(item.size, instance.unit),
            f"{placed:,}" if placed == item.count else f"{placed:,} of {item.count:,}",
            "" if instance.is_bars else "free" if len(item.orientations) > 1 else "fixed",
            joined(*rule_lines(instance, "item", item)),
            places[index],
        )
        for index, (item, placed) in enumerate(zip(instance.items, result.placed_counts.tolist(), strict=True))
        if placed
    ]
    header = ">#", "Name", "Code", "Size", ">Count", "Grain", "Banding", "Patterns"
    pages.table(joined("Parts", material_of(result)), header, rows)


def _write_tapes(pages: Pages, results: Sequence[Result]) -> None:
    unit = results[0].instance.unit
    rows = [
        (tape, f"{edges:,}", _long_text(length, unit), "" if with_spare is None else _long_text(with_spare, unit))
        for tape, edges, length, with_spare in tape_totals(results)
    ]
    spare = "2 in" if unit in ("in", "ft") else f"{SPARE_MM} mm"
    pages.table("Edge banding", ("Tape", ">Edges", ">Length", f">With {spare} spare an edge"), rows)
    if rows:
        pages.paragraph("Sizes are those to cut. L is an edge along a part's first length, and W one along its second.")
        pages.skip(8)


def _write_offcuts(pages: Pages, results: Sequence[Result]) -> None:
    rows = [
        (offcut.material, size_text(offcut.size, result.instance.unit), f"{offcut.count:,}")
        for result in results
        for offcut in new_offcuts(result)
    ]
    pages.table("Offcuts to keep", ("Material", "Size", ">Count"), rows)


def _subtitle(pattern: Pattern, *more: str) -> str:
    result = pattern.result
    size = f"{pattern.size} {result.instance.unit or ''}".rstrip()
    parts, used = counted(len(result.layouts[pattern.layout].boxes), "part"), percent_text(_used_share(pattern))
    return joined(material_of(result), pattern.stock_name, size, *pattern.rule_notes, parts, f"{used} used", *more)


def _bar_part_text(instance: Instance, item: int) -> str:
    part = instance.items[item]
    named = f"#{item + 1} {isolated(part.name or part.code)}".rstrip()
    return f"{size_text(part.size, instance.unit)} ({named})"


def _write_bars(pages: Pages, patterns: list[Pattern]) -> None:
    result, instance = patterns[0].result, patterns[0].result.instance
    topic = joined("Patterns", material_of(result))
    pages.new_page(topic)
    pages.paragraph(topic, common.HEADING)
    longest = max(result.extent(pattern.layout)[0] for pattern in patterns)
    for pattern in patterns:
        boxes = result.layouts[pattern.layout].boxes
        runs = [(item, len(list(run))) for item, run in groupby(boxes[boxes[:, 1].argsort(), 0].tolist())]
        cuts = [f"{count} of {_bar_part_text(instance, item)}" for item, count in runs]
        left = [f"Offcut: {panel_text(result, span)}." for _, span in lettered_offcuts(pattern)]
        pages.make_room(BAR_HEIGHT + 56)
        pages.paragraph(
            f"Pattern {pattern.name} × {pattern.repeats:,} · {_subtitle(pattern)}", BODY._replace(bold=True)
        )
        pages.draw(paint_bar, pages.surface, pattern, pages.take(BAR_HEIGHT), longest)
        pages.skip(4)
        pages.paragraph(" ".join([f"Cut {', '.join(cuts)}.", *left]), most_lines=None)
        pages.skip(8)


def _write_sheet(pages: Pages, pattern: Pattern) -> None:
    result, plan = pattern.result, cut_plan(pattern.result, pattern.layout)
    pages.new_page(joined(f"Pattern {pattern.name}", material_of(result)))
    repeat = f"cut {pattern.repeats:,} sheets like this" if pattern.repeats > 1 else "cut 1 sheet"
    pages.paragraph(f"Pattern {pattern.name} × {pattern.repeats:,}: {repeat}", common.HEADING)
    sawing = [counted(plan.stages, "stage"), counted(len(plan.cuts), "cut")] if plan.complete else []
    pages.paragraph(_subtitle(pattern, *sawing))
    if any(result.instance.items[item].banding for item, _ in pattern.item_counts):
        pages.draw(paint_tapes, pages.surface, pattern, pages.take(12))
    pages.skip(5)
    tables = _tables(pattern)
    # The diagram gives way to its lists, so that a pattern stays on one page.
    lines = sum(len(table.rows) + _LINES_A_TABLE for table in tables if table.rows)
    picture, rest = diagram_area(result.extent(pattern.layout), pages.room, _LIST_WIDTH, lines * _ROW_HEIGHT)
    pages.draw(paint_diagram, pages.surface, pattern, picture)
    pages.flow_in(rest, _LIST_WIDTH)
    for title, header, rows in tables:
        pages.table(title, header, rows, SMALL, keep_whole=False)
    if not plan.complete:
        pages.paragraph("Edge-to-edge cuts cannot free all these parts. Mark them out from the sheet's corner.", SMALL)


class _Listing(NamedTuple):
    title: str
    header: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]


def _tables(pattern: Pattern) -> list[_Listing]:
    result, instance = pattern.result, pattern.result.instance
    parts = [
        (str(item + 1), part.name, part.code, size_text(part.size, instance.unit), f"{count:,}")
        for item, count in pattern.item_counts
        for part in [instance.items[item]]
    ]
    offcuts = Counter((letter, panel_text(result, span)) for letter, span in lettered_offcuts(pattern))
    return [
        _Listing("Parts from one sheet", (">#", "Name", "Code", "Size", ">Count"), parts),
        _Listing("Offcuts", ("", "Size", ">Count"), [(*offcut, str(count)) for offcut, count in offcuts.items()]),
        _cuts(pattern) if cut_plan(result, pattern.layout).complete else _positions(pattern),
    ]


def _cuts(pattern: Pattern) -> _Listing:
    """Cuts that take the same width off what is left of one panel, with one setting of the fence, share a row."""
    result, boxes = pattern.result, pattern.result.layouts[pattern.layout].boxes

    def setting(numbered: tuple[int, Cut]) -> tuple[object, ...]:
        cut = numbered[1]
        return cut.stage, cut_text(result, cut), cut.panel[2:], cut.panel[1 - cut.axis]

    rows = []
    for _, same in groupby(enumerate(cut_plan(result, pattern.layout).cuts, 1), setting):
        numbers, cuts = zip(*same, strict=True)
        span = str(numbers[0]) if len(cuts) == 1 else f"{numbers[0]}–{numbers[-1]}"
        stage = _STAGE_WORDS.get(cuts[0].stage, str(cuts[0].stage))
        freed = Counter(int(boxes[piece, 0]) + 1 for cut in cuts for piece in cut.frees)
        gives = ", ".join(f"{count} × " * (count > 1) + f"#{item}" for item, count in freed.items())
        rows.append((span, stage, panel_text(result, cuts[0].panel), cut_text(result, cuts[0]), gives))
    return _Listing("Cuts, in order", (">No.", "Stage", "Panel", "Cut", "Gives"), rows)


def _positions(pattern: Pattern) -> _Listing:
    unit = pattern.result.instance.unit
    rows = [
        (str(item + 1), size_text(size, unit), *(length_text(place, unit) for place in position))
        for item, position, size in sorted(pattern.result.placements(pattern.layout), key=lambda p: p.position[::-1])
    ]
    return _Listing("Positions", (">#", "As it lies", ">From left", ">From bottom"), rows)
