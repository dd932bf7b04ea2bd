"""One sheet or bar for the workshop: every part dimensioned and labelled, the cuts numbered, the offcuts hatched.

Labels are written first, each in the fullest form that fits. The cuts' numbers then take the places that are left, so
neither hides the other.
"""

from __future__ import annotations

from packviz.drawing.banding import paint_banding, tape_paint
from packviz.drawing.cut_marks import cut_lines, number_cuts
from packviz.drawing.labels import halved, write_within
from packviz.drawing.plans.common import Pattern, isolated, ticks_text
from packviz.drawing.shapes import hatch, measure, shortened, tag
from packviz.drawing.surface import Area, Font, Paint, Surface, grown, rows
from packviz.drawing.theme import PAPER
from packviz.drawing.transform import Transform
from packviz.model.cuts import cut_plan, panel_text
from packviz.model.grid import Ints
from packviz.model.instance import Instance
from packviz.model.layout import items_of
from packviz.model.offcuts import kept_offcuts
from packviz.model.panels import Span
from packviz.model.patterns import pattern_name

_LEFT, _BELOW = 22, 24
_COLUMN_BREAK = 30  # points, for the header that a list repeats in its next column
_LEAST_HEIGHT, _MOST_HEIGHT = 0.38, 0.75  # of the page, for a diagram that has its lists below it
BAR_HEIGHT = 28
_EDGE = Font(7, PAPER.ink)


def diagram_area(extent: tuple[int, ...], room: Area, list_width: float, list_height: float) -> tuple[Area, Area]:
    """The room for the diagram and for its lists: beside it or below it, whichever suits the sheet's shape."""
    width, height = extent
    columns = max(room.width // list_width, 1)
    spare = room.height - list_height / columns - _COLUMN_BREAK
    tallest = min(max(spare, _LEAST_HEIGHT * room.height), _MOST_HEIGHT * room.height)
    above = min((room.width - _LEFT) / width, (tallest - _BELOW) / height)
    beside = min((room.width - _LEFT - list_width - 16) / width, (room.height - _BELOW) / height)
    is_beside = beside > (0.85 if list_height < room.height else 1.3) * above
    scale = beside if is_beside else above
    picture = room._replace(width=width * scale + _LEFT, height=height * scale + _BELOW)
    return picture, room.inset(picture.width + 16, 0, 0, 0) if is_beside else room.inset(0, picture.height + 2, 0, 0)


def lettered_offcuts(pattern: Pattern) -> list[tuple[str, Span]]:
    """Those worth keeping, the largest first. Those of one size share a letter, a small one, since patterns have
    capitals."""
    numbers: dict[tuple[int, int], int] = {}
    return [
        (pattern_name(numbers.setdefault((span[2] - span[0], span[3] - span[1]), len(numbers))).lower(), span)
        for span in kept_offcuts(pattern.result, pattern.layout)
    ]


def paint_tapes(surface: Surface, pattern: Pattern, area: Area) -> None:
    """The key to the banding marks."""
    instance, font, y = pattern.result.instance, Font(8, PAPER.ink), area.centre[1]
    used = {tape for item, _ in pattern.item_counts for tape in instance.items[item].banding or ()}
    tapes = [(number, tape) for number, tape in enumerate(instance.tapes) if tape in used]
    surface.text(area.x, y, "Banding:", font)
    x = area.x + 44
    for done, (number, tape) in enumerate(tapes):
        text = shortened(surface, tape, font, (area.right - x) / (len(tapes) - done) - 36)
        surface.lines((x, y, x + 21, y), tape_paint(number))
        surface.text(x + 26, y, text, font)
        x += surface.text_width(text, font) + 38


def paint_bar(surface: Surface, pattern: Pattern, area: Area, longest: int) -> None:
    """To the scale of the `longest` bar, and as high as its labels need."""
    result, instance, scale = pattern.result, pattern.result.instance, area.width / longest
    boxes = result.layouts[pattern.layout].boxes

    def stretch(start: int, end: int) -> Area:
        return area._replace(x=area.x + start * scale, width=(end - start) * scale)

    bar, parts = stretch(0, result.extent(pattern.layout)[0]), [stretch(x, x + w) for _, x, _, w, _ in boxes.tolist()]
    hatch(surface, bar, PAPER.rule, spacing=5, width=0.4)
    shades = items_of(boxes) % len(PAPER.palette)
    surface.pieces(rows(parts), shades, PAPER.palette, Paint(stroke=PAPER.ink, width=0.4), lambda row: (row, ""))
    surface.rects(bar, Paint(stroke=PAPER.ink, width=0.9))
    for box, part in zip(boxes.tolist(), parts, strict=True):
        number, length = f"#{box[0] + 1}", instance.ticks_text(box[3:])
        named = f"{number} {isolated(instance.items[box[0]].name)}".rstrip()
        _write_fullest(surface, part, [[length, named], [length, number], [length]])
    for _, span in lettered_offcuts(pattern):
        size = panel_text(result, span)
        _label_offcut(surface, stretch(span[0], span[2]), [f"Offcut {size}", size])


def paint_diagram(surface: Surface, pattern: Pattern, area: Area) -> None:
    result, instance = pattern.result, pattern.result.instance
    width, height = result.extent(pattern.layout)
    transform = Transform.fitting(width, height, area.inset(_LEFT, 0, 0, _BELOW))
    sheet, boxes = transform.area(0, 0, width, height), result.layouts[pattern.layout].boxes
    hatch(surface, sheet, PAPER.rule, spacing=5, width=0.4)
    rects, shades = transform.rects(boxes[:, 1:]), items_of(boxes) % len(PAPER.palette)
    surface.pieces(rects, shades, PAPER.palette, Paint(stroke=PAPER.ink, width=0.4), lambda row: (row, ""))
    paint_banding(surface, instance, boxes, rects, least_side=4)
    surface.rects(sheet, Paint(stroke=PAPER.ink, width=0.9))
    font = Font(9, PAPER.ink)
    across, up = (ticks_text(instance, [side]) for side in (width, height))
    measure(surface, (sheet.x, sheet.bottom + 13), (sheet.right, sheet.bottom + 13), across, font, PAPER.ink)
    measure(surface, (sheet.x - 14, sheet.bottom), (sheet.x - 14, sheet.y), up, font, PAPER.ink)

    plan = cut_plan(result, pattern.layout)
    lines = cut_lines(plan.cuts if plan.complete else (), instance.grid.kerf, transform)
    surface.lines(lines, Paint(stroke=PAPER.ink, width=0.9))
    written = [a for box, rect in zip(boxes, rects, strict=True) for a in _label(surface, instance, box, Area(*rect))]
    for letter, span in lettered_offcuts(pattern):
        offcut = transform.area(span[0], span[1], span[2] - span[0], span[3] - span[1])
        sized = f"{letter}: {panel_text(result, span)}"
        written += _label_offcut(surface, offcut, [f"Offcut {sized}", sized, letter])
    number_cuts(surface, lines, Font(7, "#ffffff", bold=True), Paint(PAPER.ink, "#ffffff", 0.5), grown(written, 0.5))


def _label(surface: Surface, instance: Instance, box: Ints, part: Area) -> list[Area]:
    """Writes what fits of a part's number, name and sides. Returns the places written on."""
    item, written = int(box[0]), []
    number, name = f"#{item + 1}", isolated(instance.items[item].name or instance.items[item].code)
    across, up = (ticks_text(instance, [side]) for side in box[3:].tolist())
    wide, tall = (surface.text_width(text, _EDGE) for text in (across, up))
    wordings = [[f"{number} {name}"], [number, name], halved(f"{number} {name}"), [number]] if name else [[number]]
    if part.width > max(wide + 22, 34) and part.height > max(tall + 10, 26):
        (x, y), part = part.centre, part.inset(11, 11, 0, 0)
        surface.text(x, part.y - 3.5, across, _EDGE, "middle")
        surface.text(part.x - 3.5, y, up, _EDGE, "middle", turned=True)
        written += [Area(x - wide / 2, part.y - 7, wide, 7), Area(part.x - 7, y - tall / 2, 7, tall)]
    else:
        size, whole = f"{across} × {up}", f"{number} {name}".rstrip()
        wordings = [[whole, size], [f"{whole}, {size}"], [number, size], [f"{number}, {size}"], *wordings]
    return written + _write_fullest(surface, part, wordings)


def _write_fullest(surface: Surface, area: Area, wordings: list[list[str]]) -> list[Area]:
    """The first wording that fits, as large as it fits."""
    for lines in wordings:
        for points in (9, 7, 6):
            if (place := write_within(surface, area, lines, Font(points, PAPER.ink))) is not None:
                return [place]
    return []


def _label_offcut(surface: Surface, offcut: Area, wordings: list[str]) -> list[Area]:
    font, (x, y) = Font(7, PAPER.ink), offcut.centre
    for text in wordings:
        width = surface.text_width(text, font) + 5
        if width < offcut.width and offcut.height > 10.5:
            tag(surface, x, y, text, font, Paint(fill="#ffffff"))
            return [Area(x - width / 2, y - 5, width, 10)]
        if width < offcut.height and offcut.width > 10.5:
            surface.rects(place := Area(x - 5, y - width / 2, 10, width), Paint(fill="#ffffff"))
            surface.text(x, y, text, font, "middle", turned=True)
            return [place]
    return []
