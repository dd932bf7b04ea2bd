"""The fill and the winner's scores over the steps, tied to the playhead."""

from __future__ import annotations

import numpy as np
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from packviz.model.summary import percent_text
from packviz.ui.charts.chart import Chart, Curve
from packviz.ui.panes.wording import capital
from packviz.ui.state.frames import FrameTask
from packviz.ui.state.track import Track
from packviz.ui.state.window_state import WindowState
from packviz.ui.style.widgets import lay_out

_MOST_CHARTS = 6
_LEAST_WIDTH = 112


class StepCharts(QWidget):
    def __init__(self, state: WindowState) -> None:
        super().__init__()
        self._state = state
        self.charts: list[Chart] = []
        self.names: list[str] = []  # of the scores, whose charts follow that of the fill
        self._row = lay_out(self, across=True, margin=4, spacing=4)
        session = state.session
        self._redraw = FrameTask(
            self, self.refresh, session.arranged, session.changed, state.viewing.restyled, paints=True
        )
        FrameTask(self, self._draw_scores, session.charted, paints=True)
        FrameTask(self, self._mark, session.explained, state.playhead.moved)
        session.charted.connect(self._fetch_scores)
        session.reported.connect(self._fetch_scores)

    def showEvent(self, event: QShowEvent) -> None:
        self._redraw.ask()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._redraw.ask()

    def refresh(self) -> None:
        state, focus = self._state, self._state.session.focus
        if focus is None or not self.isVisible():
            return
        if not any(track.result.layouts for track in state.session.tracks):
            for chart in self.charts:
                chart.hide()
            return
        self._draw_scores()
        fills = [Curve(np.arange(len(t.shares)), 100 * _fills(t), state.colour_of(t)) for t in state.session.tracks]
        self.charts[0].show_curves(fills[::-1], state.viewing.theme, self._span)
        self._fetch_scores()

    @property
    def _span(self) -> tuple[float, float]:
        return 0, max(track.result.step_count for track in self._state.session.tracks)

    def _draw_scores(self) -> None:
        state, focus = self._state, self._state.session.focus
        if focus is None or not self.isVisible():
            return
        known = focus.explanations.scores
        if known or not focus.explanations.uncharted:
            self.names = list(dict.fromkeys(name for scores in known.values() for name in scores))
        self._show_charts(max(1, min(1 + len(self.names), _MOST_CHARTS, self.width() // _LEAST_WIDTH)))
        for chart, name in zip(self.charts[1:], self.names, strict=False):
            if not chart.isHidden():
                curves = [self._curve(track, name) for track in state.session.tracks[::-1]]
                chart.show_curves(curves, state.viewing.theme, self._span)
        self._mark()

    def _curve(self, track: Track, name: str) -> Curve:
        points = sorted((step, scores[name]) for step, scores in track.explanations.scores.items() if name in scores)
        xs, ys = np.array(points, float).reshape(-1, 2).T
        return Curve(xs, ys, self._state.colour_of(track))

    def _show_charts(self, count: int) -> None:
        while len(self.charts) < count:
            self.charts.append(Chart())
            self.charts[-1].pressed.connect(self._seek)
            self._row.addWidget(self.charts[-1], 1)
        for index, chart in enumerate(self.charts):
            chart.setVisible(index < count)

    def _fetch_scores(self) -> None:
        """Each score is a step worked out again. Until the layouts are final, only the steps shown are charted."""
        if self.isVisible() and not self._state.session.busy:
            for track in self._state.session.tracks:
                track.explanations.chart_more()

    def _mark(self) -> None:
        track = self._state.session.focus
        if track is None or not self.charts or not self.isVisible():
            return
        number = track.step_number
        scores = track.step.scores if track.step else track.explanations.scores.get(number, {})
        self.charts[0].title.say(f"Fill {percent_text(track.shares[number] * track.result.utilisation)}")
        for chart, name in zip(self.charts[1:], self.names, strict=False):
            chart.title.say(_title(name, scores.get(name)))
        for chart in self.charts:
            chart.mark(number)

    def _seek(self, x: float) -> None:
        if not self._state.session.cutting:
            self._state.playhead.go_to(round(x))


def _title(name: str, score: float | None) -> str:
    """`Contact 50%` for the score named `contact %`."""
    words, unit = capital(name.replace("_", " ").removesuffix("%").strip()), "%" * name.endswith("%")
    return words if score is None else f"{words} {score:.4g}{unit}"


def _fills(track: Track) -> np.ndarray:
    """A layout that is still growing is measured against the containers that it has so far."""
    return track.shares * track.result.utilisation
