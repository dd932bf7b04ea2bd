"""The whole search at a glance: the best layout by seconds, with the round on show marked, and the curves it
reported."""

from __future__ import annotations

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from packviz.ui.charts.chart import Chart, Curve
from packviz.ui.charts.measure import best_so_far, comparable, measure_name, points
from packviz.ui.search.series import REACHED
from packviz.ui.state.track import Track
from packviz.ui.state.window_state import WindowState
from packviz.ui.style.widgets import lay_out

_HEIGHT = 104


class SearchProgress(QWidget):
    """A press on the timeline goes to the nearest round or, among the layouts reached, plays the nearest of those."""

    round_chosen = Signal(int)  # by its position in the series, from 1

    def __init__(self, state: WindowState) -> None:
        super().__init__()
        self._state, self._search = state, state.search
        self._drawn: tuple[object, ...] = ()
        self.timeline, self.curves = Chart(whole_numbers=False), Chart()
        row = lay_out(self, self.timeline, self.curves, across=True)
        row.setStretch(0, 1)
        row.setStretch(1, 1)
        self.setFixedHeight(_HEIGHT)
        self.timeline.pressed.connect(self._choose)

    def refresh(self, track: Track) -> None:
        entry, log = self._search.entry, track.log
        counts = len(log.milestones), sum(map(len, log.curves.values()))
        if (drawn := (log, counts, round(track.seconds, 1), self._state.viewing.theme)) != self._drawn:
            self._drawn = drawn
            self._draw_timeline(track)
            self._draw_curves(track)
        self.timeline.mark(entry and entry.seconds)

    def _draw_timeline(self, track: Track) -> None:
        theme, shown = self._state.viewing.theme, comparable(track.log.milestones)
        tries = Curve(*points([milestone for milestone in shown if not milestone.improves]), theme.rule, "dots")
        self.timeline.title.say(f"Best {measure_name(track.instance)} by seconds")
        curves = [tries, *best_so_far(track, self._state.colour_of(track), track.seconds)]
        self.timeline.show_curves(curves, theme, (0, max(track.seconds, 1e-3)))

    def _draw_curves(self, track: Track) -> None:
        self.curves.setVisible(bool(track.log.curves))
        for axis, reported in list(track.log.curves.items())[-1:]:
            theme = self._state.viewing.theme
            names = list(dict.fromkeys(name for _, values in reported[-50:] for name in values))
            curves = [
                Curve([x for x, ys in reported if name in ys], [ys[name] for _, ys in reported if name in ys], colour)
                for name, colour in zip(names, theme.series, strict=False)
            ]
            self.curves.show_key(list(zip(names, theme.series, strict=False)), f"by {axis}")
            self.curves.show_curves(curves, theme)

    def _choose(self, x: float, y: float) -> None:
        track, series, view = self._search.track, self._search.series, self._search.view
        if track is None or series is None:
            return
        if series.title != REACHED:
            distances = [abs(entry.seconds - x) for entry in series.entries if entry.seconds is not None]
            if distances:
                self.round_chosen.emit(distances.index(min(distances)) + 1)
        elif view is not None and (shown := comparable(track.log.milestones)):
            layouts = shown[self.timeline.nearest(x, y, *points(shown))].result.layouts
            trial = next((trial for trial in view.round.trials if trial.layout.layouts is layouts), None)
            if trial is not None and trial is not view.chosen:
                self._search.play(trial)
