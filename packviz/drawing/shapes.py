"""Small shapes that pictures and legends share."""

from __future__ import annotations

import math
import re

import numpy as np
from numpy.typing import ArrayLike

from packviz.drawing.surface import Area, Font, Paint, Surface, rows
from packviz.drawing.theme import Theme

# A line may end at a space, but not within `12 × 7`, `11 1/4` or `(20, 5)`.
_BREAK = re.compile(r"(?<!×) (?!×)(?<!\d (?=\d))(?<!\d, (?=\d))")


def hatch(surface: Surface, rects: ArrayLike, colour: str, spacing: float = 7.0, width: float = 0.8) -> None:
    """Diagonal lines x + y = c, which run on from one rectangle into the next."""
    left, top, across, down = rows(rects).T
    first = np.ceil((left + top) / spacing)
    counts = np.maximum(np.floor((left + top + across + down) / spacing) - first + 1, 0).astype(np.int64)
    owner = np.repeat(np.arange(len(counts)), counts)
    sums = (first[owner] + np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]) * spacing
    start = np.maximum(left[owner], sums - (top + down)[owner])
    end = np.minimum((left + across)[owner], sums - top[owner])
    surface.lines(np.column_stack([start, sums - start, end, sums - end]), Paint(stroke=colour, width=width))


def tag(surface: Surface, x: float, y: float, text: str, font: Font, style: Paint) -> None:
    """Text on a plate of its own, so that it can be read over anything."""
    width, height = surface.text_width(text, font) + 0.7 * font.size, 1.5 * font.size
    surface.rects([x - width / 2, y - height / 2, width, height], style)
    surface.text(x, y, text, font, "middle")


def badge(surface: Surface, x: float, y: float, text: str, font: Font, style: Paint) -> None:
    """A number in a ring."""
    surface.circle(x, y, badge_radius(surface, text, font), style)
    surface.text(x, y, text, font, "middle")


def badge_radius(surface: Surface, text: str, font: Font) -> float:
    return max(0.75 * font.size, surface.text_width(text, font) / 2 + 0.2 * font.size)


def dimension_line(surface: Surface, start: ArrayLike, end: ArrayLike, style: Paint) -> None:
    """A line with a bar across each end, and arrowheads when there is room."""
    first, last = rows(start, 2)[0], rows(end, 2)[0]
    if not (length := math.dist(first, last)):
        return
    along = (last - first) / length
    across = along[::-1] * (1, -1) * (2 + 1.5 * style.width)
    surface.lines([[first, last], [first - across, first + across], [last - across, last + across]], style)
    if length > 24:
        for tip, back in ((first, along), (last, -along)):
            base = tip + back * (4 + 2 * style.width)
            surface.polygon([tip, base + 0.65 * across, base - 0.65 * across], Paint(fill=style.stroke))


def measure(surface: Surface, start: ArrayLike, end: ArrayLike, text: str, font: Font, colour: str) -> None:
    """A level or upright dimension line that breaks for its text."""
    first, last = rows(start, 2)[0], rows(end, 2)[0]
    length, room = math.dist(first, last), surface.text_width(text, font) + 8
    middle = (first + last) / 2
    if length > room + 8:
        along = (last - first) / length
        across = along[::-1] * 3
        halves = [[first, middle - along * room / 2], [middle + along * room / 2, last]]
        bars = [[point - across, point + across] for point in (first, last)]
        surface.lines(halves + bars, Paint(stroke=colour, width=0.7))
    surface.text(middle[0], middle[1], text, font, "middle", turned=abs(first[1] - last[1]) > abs(first[0] - last[0]))


def balance_mark(surface: Surface, x: float, y: float, theme: Theme, radius: float = 8.0) -> None:
    """The quartered disc that marks a centre of gravity."""
    surface.circle(x, y, radius + 1.5, Paint(fill="#ffffff"))
    for start in (0.0, math.pi):
        angles = np.linspace(start, start + math.pi / 2, 7)
        arc = np.column_stack([x + radius * np.cos(angles), y + radius * np.sin(angles)])
        surface.polygon([(x, y), *arc.tolist()], Paint(fill=theme.label))
    surface.circle(x, y, radius, Paint(stroke=theme.label, width=1.2))


def support_mark(surface: Surface, x: float, y: float, colour: str, size: float) -> None:
    """The triangle that marks a support, with its tip at this point."""
    surface.polygon([(x, y), (x - 0.7 * size, y + size), (x + 0.7 * size, y + size)], Paint(fill=colour))


def shortened(surface: Surface, text: str, font: Font, width: float) -> str:
    """The text, cut to this width with an ellipsis."""
    if surface.text_width(text, font) <= width:
        return text
    return text[: _fitting_letters(surface, text, font, width - font.size)].rstrip() + "…"


def wrapped(surface: Surface, text: str, font: Font, width: float) -> list[str]:
    """Lines that fit this width, broken at spaces where there are any."""
    lines = []
    while text:
        end = max(_fitting_letters(surface, text, font, width), 1)
        if end < len(text):
            breaks = [found.start() for found in _BREAK.finditer(text[: end + 2]) if found.start() <= end]
            end = max(breaks, default=0) or max(text.rfind(" ", 0, end + 1), 0) or end
        lines.append(text[:end])
        text = text[end:].lstrip(" ")
    return lines


def _fitting_letters(surface: Surface, text: str, font: Font, width: float) -> int:
    low, high = 0, min(len(text), int(8 * max(width, 0) / font.size))
    if surface.text_width(text[:high], font) <= width:
        return high
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if surface.text_width(text[:middle], font) <= width else (low, middle - 1)
    return low


def inside(area: Area, x: float, y: float, reach: float) -> tuple[float, float]:
    """The nearest point that is at least `reach` from the area's sides."""
    return min(max(x, area.x + reach), area.right - reach), min(max(y, area.y + 9), area.bottom - 9)
