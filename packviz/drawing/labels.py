"""Text on pieces, only where it fits."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from packviz.drawing.surface import Area, Floats, Font, Surface
from packviz.model.grid import Ints
from packviz.model.instance import Instance
from packviz.model.units import size_text

_MOST_LABELS = 400
_LINE = 1.25


def description(instance: Instance, item: int) -> str:
    """`#3 Shelf, 764.5 × 300 mm`."""
    name, size = instance.items[item].name, size_text(instance.items[item].size, instance.unit)
    return f"#{item + 1} {name + ', ' if name else ''}{size} {instance.unit or ''}".rstrip()


def least_labelled_area(rects: Floats) -> float:
    """The area above which few enough of these have labels. Pieces of one size are labelled all or none."""
    areas = _areas(rects[_roomy(rects)])
    return float(np.sort(areas)[-_MOST_LABELS - 1]) if len(areas) > _MOST_LABELS else 0.0


def paint_labels(surface: Surface, instance: Instance, boxes: Ints, rects: Floats, colour: str, least: float) -> None:
    """`rects` are in the order drawn, and those above the `least` area get labels. In a load, one can hide another."""
    roomy = _roomy(rects)
    if instance.dimension == 3:
        roomy = _uncovered(rects, roomy[-4 * _MOST_LABELS :])
        least = least_labelled_area(rects[roomy])
    roomy = roomy[_areas(rects[roomy]) > least]
    for box, rect in zip(boxes[roomy].tolist(), rects[roomy].tolist(), strict=True):
        area = Area(*rect)
        for lines, size in _wordings(instance, box, min(area.width, area.height)):
            if write_within(surface, area, lines, Font(size, colour)):
                break


def write_within(surface: Surface, area: Area, lines: list[str], font: Font) -> Area | None:
    """Centres the lines in the area, turned if they fit no other way. Returns the room that they take."""
    width = max(surface.text_width(line, font) for line in lines) + 0.6 * font.size
    height = len(lines) * _LINE * font.size
    turned = width > area.width or height > area.height
    if turned and (width > area.height or height > area.width):
        return None
    x, y = area.centre
    for number, line in enumerate(lines):
        shift = (number - (len(lines) - 1) / 2) * _LINE * font.size
        surface.text(x + shift * turned, y + shift * (not turned), line, font, "middle", turned)
    width, height = (height, width) if turned else (width, height)
    return Area(x - width / 2, y - height / 2, width, height)


def halved(text: str) -> list[str]:
    """Two lines, broken at the space that is nearest to the middle."""
    middle = min((at for at, letter in enumerate(text) if letter == " "), key=lambda at: abs(2 * at - len(text)))
    return [text[:middle], text[middle + 1 :]]


def _roomy(rects: Floats) -> Ints:
    """The rows that could hold the shortest label."""
    width, height = rects[:, 2], rects[:, 3]
    return np.flatnonzero((np.minimum(width, height) >= 12) & (np.maximum(width, height) >= 20))


def _areas(rects: Floats) -> Floats:
    return np.round(rects[:, 2] * rects[:, 3], 3)


def _wordings(instance: Instance, box: list[int], room: float) -> Iterator[tuple[list[str], float]]:
    """What to write and how large, the fullest first. A flat piece's size is given as it lies."""
    item, name = box[0], instance.items[box[0]].name or instance.items[box[0]].code
    size = instance.ticks_text(box[3:]) if len(box) == 5 else size_text(instance.items[item].size, instance.unit)
    sizes = (15, 12, 10) if room > 110 else (12, 10) if room > 24 else (10,)
    halves = [halved(name)] if " " in name else []
    for lines in ([name, size], [name], *halves) if name else ([size],):
        for points in sizes:
            yield lines, points
    if not name or instance.is_bars:
        yield [size.replace(" × ", "×")], 9
    yield [f"#{item + 1}"], 9


def _uncovered(rects: Floats, wanted: Ints) -> Ints:
    """Those of the wanted rows whose middle part no later row overlaps."""
    if not len(wanted):
        return wanted
    later = np.arange(wanted[0], len(rects))[-8 * _MOST_LABELS :]
    wanted = wanted[wanted >= later[0]]
    covers = later > wanted[:, None]
    for axis in (0, 1):
        low, size = rects[:, axis], rects[:, axis + 2]
        covers &= low[later] < (low + 0.9 * size)[wanted, None]
        covers &= (low + size)[later] > (low + 0.1 * size)[wanted, None]
    return wanted[~covers.any(axis=1)]
