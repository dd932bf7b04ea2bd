"""A small chart with a title, a few curves and a marker that can be dragged."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from packviz.drawing.theme import Theme
from packviz.ui.style.throttle import Throttle
from packviz.ui.style.widgets import ElidedLabel, lay_out

_MOST_POINTS = 600


class Curve(NamedTuple):
    xs: Sequence[float] | np.ndarray
    ys: Sequence[float] | np.ndarray
    colour: str
    look: str = "line"  # or stairs, dots, ring


class Chart(QWidget):
    pressed = Signal(float, float)  # also while the pointer is dragged

    def __init__(self, whole_numbers: bool = True) -> None:
        super().__init__()
        self.title = ElidedLabel(muted=True)
        axes = {"bottom": _Axis("bottom", whole_numbers), "left": _Axis("left", False)}
        self.plot = _Plot(self, axisItems=axes, enableMenu=False)
        self._marker = pg.InfiniteLine(angle=90)
        self._marker.hide()
        self.plot.addItem(self._marker, ignoreBounds=True)
        self._items: list[pg.PlotDataItem] = []
        self._theme: Theme | None = None
        self.title.setContentsMargins(8, 0, 0, 0)
        lay_out(self, self.title, self.plot, spacing=0)

    def show_curves(self, curves: Sequence[Curve], theme: Theme, span: tuple[float, float] | None = None) -> None:
        self._restyle(theme)
        curves = [curve for curve in curves if len(curve.xs)]
        while len(self._items) < len(curves):
            self._items.append(self.plot.plot(antialias=True))
        while len(self._items) > len(curves):
            self.plot.removeItem(self._items.pop())
        for item, curve in zip(self._items, curves, strict=True):
            _draw(item, curve)
        xs, ys = (np.concatenate([curve[axis] for curve in curves] or [[0.0]]) for axis in (0, 1))
        left, right = span or (xs.min(), xs.max())
        low, high = float(ys.min()), float(ys.max())
        room = (high - low) * 0.14 or max(abs(high) * 0.05, 1)
        width = (right - left) or 1
        self.plot.setRange(
            xRange=(left - 0.03 * width, left + 1.04 * width), yRange=(low - room, high + room), padding=0
        )
        digits = max(len(_tick_text(value)) for value in (round(low), round(high), low if high - low < 3 else 0))
        self.plot.getAxis("left").setWidth(8 + 7 * min(max(digits, 2), 6))

    def show_key(self, entries: Sequence[tuple[str, str]], ending: str) -> None:
        """In place of the title: each curve's name in its colour."""
        names = ", ".join(f'<span style="color:{colour}">{escape(name)}</span>' for name, colour in entries)
        self.title.say_rich(f"{names} {escape(ending)}")

    def mark(self, x: float | None) -> None:
        self._marker.setVisible(x is not None)
        if x is not None:
            self._marker.setValue(x)

    def nearest(self, x: float, y: float, xs: Sequence[float], ys: Sequence[float]) -> int:
        """The index of the point that is closest on the screen."""
        across, up = self.plot.getViewBox().viewPixelSize()
        return int(np.hypot((np.array(xs) - x) / across, (np.array(ys) - y) / up).argmin())

    def _restyle(self, theme: Theme) -> None:
        if theme != self._theme:
            self._theme, font = theme, self.font()
            font.setPointSizeF(font.pointSizeF() * 0.85)
            self.plot.setBackground(theme.background)
            self._marker.setPen(pg.mkPen(theme.ink))
            for name in ("left", "bottom"):
                axis = self.plot.getAxis(name)
                axis.setPen(theme.rule)
                axis.setTextPen(theme.muted)
                axis.setStyle(tickFont=font, tickLength=3, maxTickLevel=0, hideOverlappingLabels=False)


class _Plot(pg.PlotWidget):
    def __init__(self, chart: Chart, **options: Any) -> None:
        super().__init__(**options)
        self._pressed = chart.pressed
        self.hideButtons()
        self.disableAutoRange()
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumSize(60, 40)
        self.getAxis("bottom").setHeight(18)
        self.getPlotItem().layout.setContentsMargins(0, 5, 9, 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        with Throttle.working():
            super().paintEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            point = self.getViewBox().mapSceneToView(self.mapToScene(event.position().toPoint()))
            self._pressed.emit(point.x(), point.y())

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class _Axis(pg.AxisItem):
    """A few round ticks."""

    def __init__(self, side: str, whole_numbers: bool) -> None:
        super().__init__(side)
        self._least = 1 if whole_numbers else 0

    def tickSpacing(self, low: float, high: float, pixels: float) -> list[tuple[float, float]]:
        rough = max((high - low) / max(pixels / (20 if self.orientation == "left" else 44), 2.5), self._least, 1e-9)
        power = 10 ** np.floor(np.log10(rough))
        return [(next(power * step for step in (1, 2, 5, 10) if power * step >= rough), 0)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [_tick_text(value) for value in values]


def _tick_text(value: float) -> str:
    for size, suffix in ((1e9, "G"), (1e6, "M"), (1e4, "k")):
        if abs(value) >= size:
            return f"{value / (1e3 if suffix == 'k' else size):.4g}{suffix}"
    return f"{round(value, 9) + 0:.5g}"


def _draw(item: pg.PlotDataItem, curve: Curve) -> None:
    rows = np.unique(np.linspace(0, len(curve.xs) - 1, _MOST_POINTS).round().astype(int))
    xs, ys, colour = np.asarray(curve.xs, float)[rows], np.asarray(curve.ys, float)[rows], pg.mkColor(curve.colour)
    if curve.look == "stairs":
        xs, ys = np.repeat(xs, 2)[1:], np.repeat(ys, 2)[:-1]
    if curve.look == "ring":
        item.setData(xs, ys, pen=None, symbol="o", symbolSize=10, symbolPen=pg.mkPen(colour), symbolBrush=None)
    elif curve.look == "dots" or len(xs) == 1:
        item.setData(xs, ys, pen=None, symbol="o", symbolSize=5, symbolPen=None, symbolBrush=colour)
    else:
        item.setData(xs, ys, pen=pg.mkPen(colour, width=1.5 if len(xs) < 150 else 1), symbol=None)
