"""Drawing as SVG text that can be edited: one element for each piece, and real text. Needs no Qt."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from html import escape

from numpy.typing import ArrayLike

from packviz.drawing.surface import Align, Describe, Floats, Font, Paint, printable, rows
from packviz.model.grid import Ints

_FAMILY = "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans', sans-serif"


class SvgSurface:
    """Only pieces are `rect` elements; every other shape is a path, so a script can count or restyle them."""

    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self._elements: list[str] = []

    def document(self, title: str, size: tuple[int, int]) -> str:
        head = (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{size[0]}" height="{size[1]}" '
            f'viewBox="0 0 {_n(self.width)} {_n(self.height)}" font-family="{_FAMILY}">'
        )
        return "\n".join([head, f"<title>{_plain(title)}</title>", *self._elements, "</svg>\n"])

    def rects(self, rects: ArrayLike, style: Paint) -> None:
        outlines = [f"M{_n(x)} {_n(y)}h{_n(w)}v{_n(h)}h{_n(-w)}z" for x, y, w, h in rows(rects).tolist()]
        for outline in outlines if style.opacity < 1 else ["".join(outlines)]:
            self._path(outline, style)

    def pieces(self, rects: Floats, shades: Ints, fills: Sequence[str], edge: Paint, describe: Describe) -> None:
        self._elements.append(f'<g class="pieces" {_attributes(edge)}>')
        for row, ((x, y, width, height), shade) in enumerate(zip(rects.tolist(), shades.tolist(), strict=True)):
            piece, description = describe(row)
            self._elements.append(
                f'<rect class="piece" data-piece="{piece + 1}" x="{_n(x)}" y="{_n(y)}" width="{_n(width)}" '
                f'height="{_n(height)}" fill="{fills[shade]}"><title>{_plain(description)}</title></rect>'
            )
        self._elements.append("</g>")

    def lines(self, lines: ArrayLike, style: Paint) -> None:
        self._path("".join(f"M{_n(a)} {_n(b)}L{_n(c)} {_n(d)}" for a, b, c, d in rows(lines).tolist()), style)

    def polygon(self, points: ArrayLike, style: Paint) -> None:
        self._path("M" + "L".join(f"{_n(x)} {_n(y)}" for x, y in rows(points, 2).tolist()) + "z", style)

    def circle(self, x: float, y: float, radius: float, style: Paint) -> None:
        self._elements.append(f'<circle cx="{_n(x)}" cy="{_n(y)}" r="{_n(radius)}" {_attributes(style)}/>')

    def text(self, x: float, y: float, text: str, font: Font, align: Align = "start", turned: bool = False) -> None:
        turn = f' transform="rotate(-90 {_n(x)} {_n(y)})"' if turned else ""
        weight = ' font-weight="bold"' if font.bold else ""
        self._elements.append(
            f'<text x="{_n(x)}" y="{_n(y + 0.35 * font.size)}" font-size="{_n(font.size)}" fill="{font.colour}" '
            f'text-anchor="{align}"{weight}{turn}>{_plain(text)}</text>'
        )

    def text_width(self, text: str, font: Font) -> float:
        return _width(text) * font.size * (1.1 if font.bold else 1.0)

    def _path(self, outline: str, style: Paint) -> None:
        if outline:
            self._elements.append(f'<path d="{outline}" {_attributes(style)}/>')


def _attributes(style: Paint) -> str:
    text = f'fill="{style.fill or "none"}"' + (f' fill-opacity="{style.opacity:g}"' if style.opacity < 1 else "")
    if style.stroke is None:
        return text
    ends = 'stroke-dasharray="5 3"' if style.dashed else 'stroke-linecap="square" stroke-miterlimit="1.5"'
    return f'{text} stroke="{style.stroke}" stroke-width="{_n(style.width)}" {ends}'


def _n(number: float) -> str:
    return f"{round(number, 3):.10g}"


def _plain(text: str) -> str:
    return escape(printable(text), quote=False)


@lru_cache(maxsize=20_000)
def _width(text: str) -> float:
    """The viewer chooses the font, so this errs on the wide side."""
    return sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF" or letter in "mwMW@%":
        return 1.0
    if letter in " .,:;'!|/()ijlftrI-":
        return 0.36
    return 0.74 if letter.isupper() or letter in "×#&<>=+" else 0.62
