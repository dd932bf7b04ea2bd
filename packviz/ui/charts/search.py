"""A search's own time axis: the layouts that it reached, any of which can be replayed, and its curves."""

from __future__ import annotations

from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from packviz.formats.saved_run import Milestone
from packviz.model.summary import objective_text
from packviz.ui.charts.chart import Chart, Curve
from packviz.ui.charts.measure import best_so_far, comparable, measure_name, points
from packviz.ui.panes.wording import seconds_text
from packviz.ui.state.frames import FrameTask
from packviz.ui.state.track import Track
from packviz.ui.state.window_state import WindowState
from packviz.ui.style.widgets import RowTable, lay_out

_ROWS_AT_ONCE = 120
_ROOM_FOR_BOTH = 900


class SearchPanel(QWidget):
    """The table's first row follows the best layout; the others are the milestones, in order."""

    def __init__(self, state: WindowState) -> None:
        super().__init__()
        self._state = state
        self._listed: list[Milestone] = []
        self._rows: list[tuple[str, ...]] = []
        self.table, self.timeline, self.curves = RowTable("Layouts reached"), Chart(whole_numbers=False), Chart()
        self.table.set_columns(
            [
                ("Layout", "Choose one to replay it. A star marks each improvement."),
                ("After", "Time spent"),
                ("Found by", ""),
            ]
        )
        layout = lay_out(self, self.table, self.timeline, self.curves, across=True, margin=4)
        for index, share in enumerate((1, 1, 1)):
            layout.setStretch(index, share)
        session = state.session
        self._update = FrameTask(self, self.refresh, session.arranged, session.reported, state.viewing.restyled)
        self.table.itemSelectionChanged.connect(self._choose_row)
        self.timeline.pressed.connect(self._choose_point)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._update.ask()

    def refresh(self) -> None:
        track = self._state.session.focus
        if track is None:
            self._listed, self._rows = [], []
        elif self.isVisible():
            self._list(track)
            self._draw_timeline(track)
            self._draw_curves(track)

    def _list(self, track: Track) -> None:
        milestones, kept = track.log.milestones, 0
        while kept < min(len(self._listed), len(milestones)) and self._listed[kept] is milestones[kept]:
            kept += 1
        self._listed = milestones[: kept + _ROWS_AT_ONCE]
        self._rows[kept:] = map(_row, self._listed[kept:])
        if len(self._listed) < len(milestones):
            self._update.ask()
        self.table.blockSignals(True)
        self.table.set_rows([("The best", "", "follows the search" * track.busy), *self._rows])
        chosen = next((row for row, milestone in enumerate(self._listed, 1) if milestone is track.chosen), 0)
        if chosen != self.table.currentRow():
            self.table.selectRow(chosen)
        self.table.blockSignals(False)
        advance = self.fontMetrics().horizontalAdvance
        for column in (0, 1):
            longest = max((row[column] for row in self._rows), key=len, default="")
            self.table.setColumnWidth(column, max(advance(longest), advance(("The best", "After")[column])) + 12)

    def _draw_timeline(self, track: Track) -> None:
        theme, shown = self._state.viewing.theme, comparable(track.log.milestones)
        tries = Curve(*points([milestone for milestone in shown if not milestone.improves]), theme.rule, "dots")
        ring = Curve(*points([milestone for milestone in shown if milestone is track.chosen]), theme.ink, "ring")
        self.timeline.title.say(f"Best {measure_name(track.instance)} by seconds")
        curves = [tries, *best_so_far(track, self._state.colour_of(track), track.seconds), ring]
        self.timeline.show_curves(curves, theme, (0, max(track.seconds, 1e-3)))

    def _draw_curves(self, track: Track) -> None:
        self.curves.setVisible(bool(track.log.curves))
        self.timeline.setVisible(not track.log.curves or self.width() > _ROOM_FOR_BOTH)
        for axis, reported in list(track.log.curves.items())[-1:]:
            theme = self._state.viewing.theme
            names = list(dict.fromkeys(name for _, values in reported[-50:] for name in values))
            curves = [
                Curve([x for x, ys in reported if name in ys], [ys[name] for _, ys in reported if name in ys], colour)
                for name, colour in zip(names, theme.series, strict=False)
            ]
            self.curves.show_key(list(zip(names, theme.series, strict=False)), f"by {axis}")
            self.curves.show_curves(curves, theme)

    def _choose_row(self) -> None:
        if rows := self.table.selectionModel().selectedRows():
            self._replay(self._listed[rows[0].row() - 1] if rows[0].row() else None)

    def _choose_point(self, x: float, y: float) -> None:
        track = self._state.session.focus
        if track is not None and (shown := comparable(track.log.milestones)):
            self._replay(shown[self.timeline.nearest(x, y, *points(shown))])

    def _replay(self, milestone: Milestone | None) -> None:
        track = self._state.session.focus
        if track is not None and milestone is not track.chosen:
            track.choose(milestone)
            self._state.playhead.replay()


def _row(milestone: Milestone) -> tuple[str, ...]:
    result = milestone.result
    text = objective_text(result) if result.complete or result.instance.goal == "fill" else f"{result.placed:,} placed"
    return text + " ★" * milestone.improves, seconds_text(result.seconds), milestone.label
