"""Quality against time: a dot for each run, and a ring for each published figure that comes with a time."""

from __future__ import annotations

from html import escape
from math import ceil, floor, log10

import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QLabel, QWidget

from packviz.bench.experiment import FilledTable, TableCell
from packviz.bench.experiment_report import TimedPoint, timed_points
from packviz.drawing.theme import Theme
from packviz.ui.style.icons import tinted
from packviz.ui.style.text import heading, plain_tip
from packviz.ui.style.widgets import lay_out

_MOST_POINTS = 1500  # of one solver; more are thinned evenly
_SYMBOLS = "osdt+x"


class QualityTimePlot(QWidget):
    chosen = Signal(list)  # a cell that holds the one run clicked

    def __init__(self) -> None:
        super().__init__()
        self.plot = pg.PlotWidget(axisItems={"bottom": _SecondsAxis("bottom")}, enableMenu=False)
        self.plot.setAccessibleName("Quality against time")
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.setMouseEnabled(False, False)
        self.plot.hideButtons()
        self.plot.getAxis("left").enableAutoSIPrefix(False)
        self.plot.getPlotItem().layout.setContentsMargins(0, 6, 14, 0)
        self.key = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.dots: list[pg.ScatterPlotItem] = []
        lay_out(self, heading("Quality against time"), self.plot, self.key, margin=6).setStretch(1, 1)
        self.setMinimumWidth(240)

    def show_table(self, filled: FilledTable | None, theme: Theme) -> None:
        self._restyle(theme)
        self.plot.clear()
        self.dots, names, shown, ringed = [], [], list[TimedPoint](), set[str]()
        for number, column in enumerate(filled.table.run_columns if filled else ()):
            assert filled is not None
            colour = QColor(theme.series[number % len(theme.series)])
            ours, theirs = timed_points(filled, column)
            ours = ours[:: len(ours) // _MOST_POINTS + 1]
            symbol = _SYMBOLS[number // len(theme.series) % len(_SYMBOLS)]
            self.dots.append(self._scatter(ours, column.heading, symbol=symbol, pen=None, brush=tinted(colour, 190)))
            self.dots[-1].setZValue(1)  # a ring over a dot would take its clicks
            self.dots[-1].sigClicked.connect(self._choose)
            names.append(_key_entry("●", column.heading, colour))
            if theirs and column.against and column.against.heading not in ringed:
                ringed.add(column.against.heading)
                self._scatter(theirs, column.against.heading, pen=pg.mkPen(colour), brush=None)
                names.append(_key_entry("○", column.against.heading, colour))
            shown += ours + theirs
        self.key.setText(" &nbsp; ".join(names))
        times = [log10(point.seconds) for point in shown] or [-2, 1]
        gaps = [0, *(point.gap for point in shown)]
        span = floor(min(times)), max(ceil(max(times)), floor(min(times)) + 1)
        self.plot.setRange(xRange=span, yRange=(min(gaps), max(gaps) or 1), padding=0.04)

    def _scatter(self, points: list[TimedPoint], name: str, **look: object) -> pg.ScatterPlotItem:
        def tip(x: float, y: float, data: int) -> str:
            point = points[data]
            return plain_tip(f"{name}, {point.line}: gap {point.gap:.2f}% in {point.seconds:,.3g} s")

        item = pg.ScatterPlotItem(size=8, hoverable=True, hoverSize=12, tip=tip, **look)
        item.addPoints([log10(p.seconds) for p in points], [p.gap for p in points], data=list(range(len(points))))
        item.timed_points = points
        self.plot.addItem(item)
        return item

    def _choose(self, item: pg.ScatterPlotItem, spots: list[pg.SpotItem]) -> None:
        point: TimedPoint = item.timed_points[spots[0].data()]
        if point.finished:
            run, row = point.finished
            self.chosen.emit([TableCell(runs=(run,), rows=(row,))])

    def _restyle(self, theme: Theme) -> None:
        self.plot.setBackground(theme.background)
        for side, label in (("left", "Gap to the best known or the bound, %"), ("bottom", "Seconds")):
            axis = self.plot.getAxis(side)
            axis.setPen(theme.rule)
            axis.setTextPen(theme.muted)
            axis.setLabel(label, color=theme.muted)
            axis.setStyle(maxTickLevel=1, maxTextLevel=0)


def _key_entry(sign: str, name: str, colour: QColor) -> str:
    text = escape(name).replace(" ", "&nbsp;").replace("-", "&#8209;")
    return f'<span style="color:{colour.name()}">{sign}</span>&nbsp;{text}'


class _SecondsAxis(pg.AxisItem):
    """Its positions are powers of ten."""

    def tickSpacing(self, low: float, high: float, pixels: float) -> list[tuple[float, float]]:
        return [(max(ceil((high - low) * 48 / max(pixels, 1)), 1), 0)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [f"{10.0**value:,g}" for value in values]
