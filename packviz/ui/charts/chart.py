"""A small chart with a title, a few curves and a marker that can be dragged.

The axes and curves are drawn once into an image, so moving the marker costs a copy. The chart draws itself, because
pyqtgraph lays out its axes in Python at every paint, and several charts follow the playhead in every frame.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QImage, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from packviz.drawing.qt import surface_on
from packviz.drawing.surface import Area, Floats, Font, Paint, Surface, rows
from packviz.drawing.theme import LIGHT, Theme
from packviz.ui.style.widgets import ElidedLabel, lay_out

_MOST_POINTS = 600
_FONT_SIZE = 10
_TICK_ROOM = 44, 20  # the least pixels between ticks, across and up


class Curve(NamedTuple):
    xs: Sequence[float] | np.ndarray
    ys: Sequence[float] | np.ndarray
    colour: str
    look: str = "line"  # or stairs, dots, ring


class Chart(QWidget):
    pressed = Signal(float, float)  # also while the pointer is dragged

    def __init__(self, whole_numbers: bool = True) -> None:
        super().__init__()
        self.title, self.plot = ElidedLabel(muted=True), _Plot(whole_numbers)
        self.title.setContentsMargins(8, 0, 0, 0)
        self.plot.pressed.connect(self.pressed)
        lay_out(self, self.title, self.plot, spacing=0).setStretch(1, 1)

    def show_curves(self, curves: Sequence[Curve], theme: Theme, span: tuple[float, float] | None = None) -> None:
        """`span` is the range across; by default, that of the curves."""
        self.plot.show_curves([finite for curve in curves if len((finite := _finite(curve)).xs)], theme, span)

    def show_key(self, entries: Sequence[tuple[str, str]], ending: str) -> None:
        """In place of the title: each curve's name in its colour."""
        names = ", ".join(f'<span style="color:{colour}">{escape(name)}</span>' for name, colour in entries)
        self.title.say_rich(f"{names} {escape(ending)}")

    def mark(self, x: float | None) -> None:
        self.plot.mark(x)

    def nearest(self, x: float, y: float, xs: Sequence[float], ys: Sequence[float]) -> int:
        """The index of the point that is closest on the screen."""
        offsets = self.plot.pixels(np.column_stack([xs, ys])) - self.plot.pixels((x, y))
        return int(np.hypot(*offsets.T).argmin())


class _Plot(QWidget):
    pressed = Signal(float, float)

    def __init__(self, whole_numbers: bool) -> None:
        super().__init__()
        self.setMinimumSize(60, 40)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self._least_step = 1 if whole_numbers else 0
        self._curves: list[Curve] = []
        self._theme = LIGHT
        self._low, self._high = np.zeros(2), np.ones(2)  # the values at the frame's corners
        self._left = 22  # the room for the numbers
        self._marker: float | None = None
        self._image = QImage()

    def show_curves(self, curves: list[Curve], theme: Theme, span: tuple[float, float] | None) -> None:
        xs, ys = (np.concatenate([curve[axis] for curve in curves] or [[0.0]]) for axis in (0, 1))
        left, right = span or (xs.min(), xs.max())
        low, high = float(ys.min()), float(ys.max())
        width, room = (right - left) or 1, (high - low) * 0.14 or max(abs(high) * 0.05, 1)
        self._low = np.array([left - 0.03 * width, low - room])
        self._high = np.array([left + 1.04 * width, high + room])
        digits = max(len(_tick_text(value)) for value in (round(low), round(high), low + 0.5 if high - low < 3 else 0))
        self._left = 8 + 7 * min(max(digits, 2), 6)
        self._curves, self._theme, self._image = curves, theme, QImage()
        self.update()

    def mark(self, x: float | None) -> None:
        pixel = None if x is None else round(self.pixels((x, 0))[0, 0])
        if pixel != (None if self._marker is None else round(self.pixels((self._marker, 0))[0, 0])):
            self.update()
        self._marker = x

    @property
    def _frame(self) -> Area:
        return Area(0, 0, self.width(), self.height()).inset(self._left, 5, 9, 18)

    def pixels(self, points: ArrayLike) -> Floats:
        frame, shares = self._frame, (rows(points, 2) - self._low) / (self._high - self._low)
        return shares * (frame.width, -frame.height) + (frame.x, frame.bottom)

    def pixel_of(self, x: float, y: float) -> QPoint:
        return QPointF(*self.pixels((x, y))[0]).toPoint()

    def paintEvent(self, event: QPaintEvent) -> None:
        ratio = self.devicePixelRatioF()
        if self._image.size() != self.size() * ratio:
            self._image = QImage(self.size() * ratio, QImage.Format.Format_RGB32)
            self._image.setDevicePixelRatio(ratio)
            self._image.fill(self._theme.background)
            with surface_on(self._image) as surface:
                self._paint_axes(surface)
                for curve in self._curves:
                    self._paint_curve(surface, curve)
        with QPainter(self) as painter:
            painter.drawImage(0, 0, self._image)
            if self._marker is not None:
                x, frame = round(self.pixels((self._marker, 0))[0, 0]), self._frame
                painter.fillRect(x, round(frame.y), 1, round(frame.height), self._theme.ink)

    def _paint_axes(self, surface: Surface) -> None:
        frame, font = self._frame, Font(_FONT_SIZE, self._theme.muted)
        lines = [(frame.x, frame.y, frame.x, frame.bottom), (frame.x, frame.bottom, frame.right, frame.bottom)]
        across = _ticks(self._low[0], self._high[0], frame.width / _TICK_ROOM[0], self._least_step)
        for value, x in zip(across, self.pixels([(value, 0) for value in across])[:, 0].tolist(), strict=True):
            lines.append((x, frame.bottom, x, frame.bottom + 3))
            surface.text(x, frame.bottom + 11, _tick_text(value), font, "middle")
        up = _ticks(self._low[1], self._high[1], frame.height / _TICK_ROOM[1], 0)
        for value, y in zip(up, self.pixels([(0, value) for value in up])[:, 1].tolist(), strict=True):
            lines.append((frame.x - 3, y, frame.x, y))
            surface.text(frame.x - 5, y, _tick_text(value), font, "end")
        surface.lines(lines, Paint(stroke=self._theme.rule))

    def _paint_curve(self, surface: Surface, curve: Curve) -> None:
        kept = np.linspace(0, len(curve.xs) - 1, min(len(curve.xs), _MOST_POINTS)).round().astype(int)
        points = self.pixels(np.column_stack([curve.xs, curve.ys])[kept])
        if curve.look == "ring":
            for x, y in points.tolist():
                surface.circle(x, y, 5, Paint(stroke=curve.colour))
        elif curve.look == "dots" or len(points) == 1:
            surface.rects(np.hstack([points - 2, np.full_like(points, 4)]), Paint(fill=curve.colour))
        else:
            if curve.look == "stairs":
                doubled = points.repeat(2, axis=0)
                points = np.column_stack([doubled[1:, 0], doubled[:-1, 1]])
            width = 1.5 if len(points) < 150 else 1  # Qt draws thin lines many times faster
            surface.lines(np.hstack([points[:-1], points[1:]]), Paint(stroke=curve.colour, width=width))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            frame, place = self._frame, event.position()
            shares = np.array([(place.x() - frame.x) / frame.width, (frame.bottom - place.y()) / frame.height])
            self.pressed.emit(*(self._low + shares * (self._high - self._low)).tolist())


def _finite(curve: Curve) -> Curve:
    """A plug-in may report any number."""
    xs, ys = np.asarray(curve.xs, float), np.asarray(curve.ys, float)
    kept = np.isfinite(xs) & np.isfinite(ys)
    return curve._replace(xs=xs[kept], ys=ys[kept])


def _ticks(low: float, high: float, most: float, least_step: float) -> list[float]:
    """A few round values between the two."""
    rough = max((high - low) / max(most, 2.5), least_step, 1e-9)
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= rough)
    return [number * step for number in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _tick_text(value: float) -> str:
    for size, suffix in ((1e9, "G"), (1e6, "M"), (1e4, "k")):
        if abs(value) >= size:
            return f"{value / (1e3 if suffix == 'k' else size):.4g}{suffix}"
    return f"{round(value, 9) + 0:.5g}"
