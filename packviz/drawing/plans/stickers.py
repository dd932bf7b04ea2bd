"""A label for every part, in the order in which the parts leave the saw when the printed plan is followed."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from packviz.drawing.banding import paint_banding
from packviz.drawing.output import pdf_pages
from packviz.drawing.plans import common
from packviz.drawing.plans.common import Pattern, isolated, joined
from packviz.drawing.shapes import shortened
from packviz.drawing.surface import Area, Font, Paint, Surface, rows
from packviz.drawing.theme import PAPER
from packviz.model.cuts import cut_plan
from packviz.model.errors import InputError
from packviz.model.label_sheets import LabelSheet
from packviz.model.result import Result
from packviz.model.rules import rule_lines
from packviz.model.units import size_text

MOST_LABELS = 30_000
_POINTS_A_MM = 72 / 25.4
_PADDING, _EDGE_PADDING = 7, 14  # points; printers cannot reach the edge of the page
_LINE = 1.22


class Sticker(NamedTuple):
    pattern: Pattern
    repeat: int  # which of the pattern's sheets, from 1
    piece: int


def labels_pdf(results: Sequence[Result], sheet: LabelSheet, watch: Callable[[int, int], None]) -> bytes:
    """`watch` is told the pages done and their number, and may raise to stop."""
    count, each_page = sum(result.placed for result in results), sheet.columns * sheet.rows
    if not 0 < count <= MOST_LABELS:
        raise InputError(f"labels are made for 1 to {MOST_LABELS:,} parts, and the plan has {count:,}")
    page = Area(0, 0, *(side * _POINTS_A_MM for side in sheet.page))
    places, data = _places(sheet, page), bytearray()
    with pdf_pages(page, f"Labels: {results[0].instance.name}".rstrip(": "), data) as (surface, turn_page):
        for number, sticker in enumerate(in_cutting_order(results)):
            done, place = divmod(number, each_page)
            if place == 0:
                watch(done, -(-count // each_page))
            if place == 0 and done:
                turn_page()
            _paint(surface, sticker, places[place])
    return bytes(data)


def in_cutting_order(results: Sequence[Result]) -> Iterator[Sticker]:
    for pattern in common.patterns_of(results):
        freed = [piece for cut in cut_plan(pattern.result, pattern.layout).cuts for piece in cut.frees]
        # Then any that no cut finishes: one that fills its sheet, or those that are locked together.
        order = dict.fromkeys([*freed, *range(len(pattern.result.layouts[pattern.layout].boxes))])
        for repeat in range(1, pattern.repeats + 1):
            yield from (Sticker(pattern, repeat, piece) for piece in order)


def _places(sheet: LabelSheet, page: Area) -> list[Area]:
    """The room to write in on each label, row by row."""
    width, height, gap = (length * _POINTS_A_MM for length in (*sheet.label, sheet.gap))
    left = (page.width - sheet.columns * (width + gap) + gap) / 2
    top = (page.height - sheet.rows * height) / 2
    across, down = (max(_PADDING, _EDGE_PADDING - margin) for margin in (left, top))
    return [
        Area(left + column * (width + gap), top + row * height, width, height).inset(across, down, across, down)
        for row in range(sheet.rows)
        for column in range(sheet.columns)
    ]


def _paint(surface: Surface, sticker: Sticker, area: Area) -> None:
    pattern, instance = sticker.pattern, sticker.pattern.result.instance
    box = pattern.result.layouts[pattern.layout].boxes[sticker.piece]
    item, scale = instance.items[box[0]], min(area.height / 66, 1.2)
    large, small = Font(int(11 * scale), PAPER.ink, bold=True), Font(max(int(7.5 * scale), 6), PAPER.ink)
    sheet = f"{instance.holder} {sticker.repeat} of {pattern.repeats}"
    lines = [
        (f"#{box[0] + 1} {isolated(item.name)}".rstrip(), large),
        (f"{size_text(item.size, instance.unit)} {instance.unit or ''}".rstrip(), large),
        (joined(item.code, item.material), small),
        (joined(*rule_lines(instance, "item", item)), small),
        (joined(f"Pattern {pattern.name}", sheet, instance.name), small),
    ]
    sketch = 2 * _LINE * large.size if item.banding else 0.0  # beside the first two lines
    y = area.y
    for number, (text, font) in enumerate(line for line in lines if line[0]):
        room = area.width - (sketch + 3) * (number < 2)
        if surface.text_width(text, font) > room:
            font = font._replace(size=max(font.size - 2, 6))
        surface.text(area.x, y + _LINE * font.size / 2, shortened(surface, text, font, room), font)
        y += _LINE * (large if number < 2 else small).size + 1
    if item.banding:  # the part as it lies on the saw, though not to scale
        width, height = (sketch - 2) * (box[3:] / box[3:].max()).clip(0.45)
        outline = rows((area.right - width, area.y, width, height))
        surface.rects(outline, Paint(stroke=PAPER.ink, width=0.4))
        paint_banding(surface, instance, box[None], outline, least_side=4)
