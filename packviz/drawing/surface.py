"""What the painter draws on. Coordinates are pixels or points, with y down.

The painter knows only these few calls, so one painter serves the window, images, PDF and SVG. Shapes come as arrays,
because one call for thousands of rectangles is what keeps large layouts fast.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from packviz.model.grid import Ints

Floats: TypeAlias = NDArray[np.float64]
ToPixels: TypeAlias = Callable[[Floats], Floats]  # from points of one container, in ticks
Align: TypeAlias = Literal["start", "middle", "end"]

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


class Paint(NamedTuple):
    fill: str | None = None
    stroke: str | None = None
    width: float = 1.0
    dashed: bool = False
    opacity: float = 1.0  # of the fill


class Font(NamedTuple):
    size: float
    colour: str
    bold: bool = False


class Area(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.x + self.width

    @property
    def bottom(self) -> float:
        return self.y + self.height

    @property
    def centre(self) -> tuple[float, float]:
        return self.x + self.width / 2, self.y + self.height / 2

    def holds(self, x: float, y: float) -> bool:
        return self.x <= x <= self.right and self.y <= y <= self.bottom

    def inset(self, left: float, top: float, right: float, bottom: float) -> Area:
        return Area(self.x + left, self.y + top, max(self.width - left - right, 1), max(self.height - top - bottom, 1))


# Gives the number and the description of the piece in a row, for surfaces that keep them.
Describe: TypeAlias = Callable[[int], tuple[int, str]]


class Surface(Protocol):
    def rects(self, rects: ArrayLike, style: Paint) -> None:
        """Rows of x, y, width, height."""

    def pieces(self, rects: Floats, shades: Ints, fills: Sequence[str], edge: Paint, describe: Describe) -> None:
        """Rectangles in this order, each filled with `fills[shade]`. Runs of one shade are drawn fastest."""

    def lines(self, lines: ArrayLike, style: Paint) -> None:
        """Rows of x1, y1, x2, y2."""

    def polygon(self, points: ArrayLike, style: Paint) -> None: ...

    def circle(self, x: float, y: float, radius: float, style: Paint) -> None: ...

    def text(self, x: float, y: float, text: str, font: Font, align: Align = "start", turned: bool = False) -> None:
        """One line of plain text, centred on y. Turned text reads upwards."""

    def text_width(self, text: str, font: Font) -> float: ...


def rows(values: ArrayLike, columns: int = 4) -> Floats:
    return np.array(values, np.float64, order="C").reshape(-1, columns)


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


def grown(rects: ArrayLike, by: float | Floats) -> Floats:
    """Rectangles made larger on every side; a negative amount never turns one inside out."""
    rects = rows(rects)
    amounts = np.maximum(np.reshape(by, (-1, 1)), -rects[:, 2:] / 3)
    return np.hstack([rects[:, :2] - amounts, rects[:, 2:] + 2 * amounts])


def clipped(rects: ArrayLike, area: Area) -> Floats:
    """The parts of these rectangles that are inside the area."""
    rects = rows(rects)
    lows = np.maximum(rects[:, :2], area[:2])
    sizes = np.minimum(rects[:, :2] + rects[:, 2:], (area.right, area.bottom)) - lows
    return np.hstack([lows, sizes])[(sizes >= -1e-6).all(axis=1)]
