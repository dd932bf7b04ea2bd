"""Drawing through a QPainter: on a widget, an image or a PDF page.

A row of four doubles has the memory layout of a QRectF or a QLineF, so an array is handed to Qt as it is, in one call.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import shiboken6
from numpy.typing import ArrayLike
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPaintEngine, QPainter, QPen, QPolygonF

from packviz.drawing.surface import Align, Describe, Floats, Font, Paint, printable, rows
from packviz.model.grid import Ints

_MEASURING_SIZE = 64
_MOST_SMOOTHED = 1500
_BASELINE = 0.35  # below the middle of a line, in font sizes
_SHIFTS = {"start": 0.0, "middle": 0.5, "end": 1.0}


class QtSurface:
    def __init__(self, painter: QPainter) -> None:
        self.painter = painter
        self._raster = painter.paintEngine().type() == QPaintEngine.Type.Raster
        self._zoom = abs(painter.deviceTransform().m11()) or 1.0
        # What the painter is set up for, if either; setting it up costs more than drawing a small shape.
        self._font: Font | None = None
        self._paint: tuple[Paint, bool, Qt.PenJoinStyle] | None = None

    def rects(self, rects: ArrayLike, style: Paint) -> None:
        if len(array := self._begin_straight(rows(rects), style, sized=True)):
            self.painter.drawRects(_first(array, QRectF), len(array))

    def pieces(self, rects: Floats, shades: Ints, fills: Sequence[str], edge: Paint, describe: Describe) -> None:
        array = self._begin_straight(rows(rects), edge, sized=True)
        self._paint = None
        changes = np.flatnonzero(np.diff(shades, prepend=-1, append=-1)).tolist()
        for start, stop in pairwise(changes):
            self.painter.setBrush(QColor(fills[shades[start]]))
            self.painter.drawRects(_first(array[start:], QRectF), stop - start)

    def lines(self, lines: ArrayLike, style: Paint) -> None:
        array = rows(lines)
        if ((array[:, 0] == array[:, 2]) | (array[:, 1] == array[:, 3])).all():
            array = self._begin_straight(array, style, sized=False)
        else:
            self._begin(style, smooth=len(array) <= _MOST_SMOOTHED)
        if len(array):
            self.painter.drawLines(_first(array, QLineF), len(array))

    def polygon(self, points: ArrayLike, style: Paint) -> None:
        self._begin(style, smooth=True, join=Qt.PenJoinStyle.RoundJoin)
        self.painter.drawPolygon(QPolygonF([QPointF(x, y) for x, y in rows(points, 2).tolist()]))

    def circle(self, x: float, y: float, radius: float, style: Paint) -> None:
        self._begin(style, smooth=True)
        self.painter.drawEllipse(QPointF(x, y), radius, radius)

    def text(self, x: float, y: float, text: str, font: Font, align: Align = "start", turned: bool = False) -> None:
        painter, size = self.painter, max(round(font.size), 1)
        if font != self._font:
            painter.setFont(_font(size, font.bold))
            painter.setPen(QColor(font.colour))
            self._font, self._paint = font, None
        back = _SHIFTS[align] and _SHIFTS[align] * self.text_width(text, font)
        if not turned:
            painter.drawText(QPointF(x - back, y + _BASELINE * size), printable(text))
            return
        painter.save()
        painter.translate(x, y)
        painter.rotate(-90)
        painter.drawText(QPointF(-back, _BASELINE * size), printable(text))
        painter.restore()

    def text_width(self, text: str, font: Font) -> float:
        return _width(text, font.bold) * max(round(font.size), 1)

    def _begin_straight(self, array: Floats, style: Paint, *, sized: bool) -> Floats:
        """Upright edges are put on whole pixels, which is both sharper and several times faster than smoothing."""
        if not self._raster:
            self._begin(style, smooth=True)
            return array
        pixels = max(round(style.width * self._zoom), 1)
        self._begin(style._replace(width=0 if pixels == 1 else pixels / self._zoom), smooth=False)
        if sized:
            array[:, 2:] += array[:, :2]
        array = np.round(array * self._zoom) / self._zoom
        if sized:
            array[:, 2:] -= array[:, :2]
        return array

    def _begin(self, style: Paint, *, smooth: bool, join: Qt.PenJoinStyle = Qt.PenJoinStyle.MiterJoin) -> None:
        if (style, smooth, join) == self._paint:
            return
        painter, self._font, self._paint = self.painter, None, (style, smooth, join)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, smooth)
        if style.fill is None:
            painter.setBrush(Qt.BrushStyle.NoBrush)
        else:
            fill = QColor(style.fill)
            fill.setAlphaF(style.opacity)
            painter.setBrush(fill)
        if style.stroke is None:
            painter.setPen(Qt.PenStyle.NoPen)
            return
        pen = QPen(QColor(style.stroke), style.width)
        pen.setJoinStyle(join)
        if style.dashed:
            pen.setCapStyle(Qt.PenCapStyle.FlatCap)
            pen.setDashPattern([length / (style.width or 1 / self._zoom) for length in (5, 3)])
        painter.setPen(pen)


def _first(array: Floats, kind: type) -> Any:
    """The array's memory as Qt sees a C array, which saves making an object for every row."""
    return shiboken6.wrapInstance(array.ctypes.data, kind)


def _font(size: int, bold: bool) -> QFont:
    font = QFont()
    font.setPixelSize(size)
    font.setBold(bold)
    # Unhinted text is as wide at one size as at another; without ligatures it can be searched for in a PDF.
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setFeature(QFont.Tag("liga"), 0)
    return font


@lru_cache(maxsize=20_000)
def _width(text: str, bold: bool) -> float:
    return QFontMetricsF(_font(_MEASURING_SIZE, bold)).horizontalAdvance(printable(text)) / _MEASURING_SIZE
