"""The search panel: which search and round, the round's picture, and the search's progress."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QHideEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QFrame, QPushButton, QToolButton, QWidget

from packviz.model.search import RoundKind
from packviz.rounds import RoundSeries
from packviz.ui.search.picture import RoundPicture
from packviz.ui.search.progress import SearchProgress
from packviz.ui.search.series import REACHED
from packviz.ui.state.frames import FrameTask
from packviz.ui.state.window_state import WindowState
from packviz.ui.style.icons import icon
from packviz.ui.style.text import plain_label
from packviz.ui.style.widgets import ElidedLabel, configured, lay_out, reveal, tool_button

_ROOM_FOR_PROGRESS = 680  # pixels of height


class SearchPanel(QWidget):
    def __init__(self, state: WindowState, export: QAction) -> None:
        super().__init__()
        self._state, self._search = state, state.search
        self._icons: dict[QToolButton, str] = {}
        self._wants_progress: bool | None = None  # until the user has said
        self.picture, self.progress = RoundPicture(state.search, state.viewing), SearchProgress(state)
        self.series = configured(QComboBox(), toolTip="Whose rounds to show", accessibleName="Whose rounds to show")
        self.series.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.series.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.counter = ElidedLabel(muted=True)
        self.previous = self._button("Previous round", "chevron-left", partial(self._step, -1))
        self.next = self._button("Next round", "chevron-right", partial(self._step, 1))
        self.improvement = self._button("Next round that improved on the best", "star-outline", self._next_improvement)
        self.chart = self._button("Show or hide the search's progress", "chart-line", self._toggle_progress)
        self.chart.setCheckable(True)
        self.export = tool_button(export, 16)
        self.into = _push_button("Its own rounds", self._enter)
        self.repeat = _push_button("Repeat the run", state.session.repeat)
        self.offer = configured(QFrame(), objectName="banner")
        words = plain_label("A file keeps no rounds, but this run can be repeated exactly to show them.")
        lay_out(self.offer, words, self.repeat, across=True, margin=4).setStretch(0, 1)
        steps = (self.previous, self.next, self.improvement, self.counter)
        bar = lay_out(None, self.series, *steps, self.into, self.chart, self.export, across=True, spacing=2)
        bar.setStretch(4, 1)
        lay_out(self, bar, self.offer, self.picture, self.progress, margin=3, spacing=2).setStretch(2, 1)
        self.series.activated.connect(self._pick_series)
        self.picture.entered.connect(self._enter)
        self.picture.drawn.connect(self._search.take_picture)
        for chosen in (self.picture.round_chosen, self.progress.round_chosen):
            chosen.connect(state.rounds.go_to)
        self._refresh = FrameTask(self, self.refresh, state.search.changed, state.viewing.changed)
        state.viewing.restyled.connect(self._restyle)

    def showEvent(self, event: QShowEvent) -> None:
        self._search.watch(True)

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():  # a minimised window keeps its trial
            self._search.watch(False)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._refresh.ask()

    def refresh(self) -> None:
        search, track, series = self._search, self._search.track, self._search.series
        if not search.watching or track is None or series is None:
            return
        titles = [each.title for each in search.all_series]
        if titles != [self.series.itemText(row) for row in range(self.series.count())]:
            self.series.clear()
            self.series.addItems(titles)
        self.series.setCurrentText(series.title)
        count, index = len(series.entries), search.index
        for widget in (self.previous, self.next):
            reveal(widget, count > 1)
        self.previous.setEnabled(index > 0)
        self.next.setEnabled(index + 1 < count)
        reveal(self.improvement, count > 1 and any(entry.improves for entry in series.entries))
        noun = "Look-ahead" if series.by_step else "Round"
        self.counter.say(f" {noun} {index + 1:,} of {count:,}" * (count > 1), f" {index + 1:,} / {count:,}")
        reveal(self.into, self._engine is not None)
        reveal(self.offer, titles == [REACHED] and track.is_restored and self._state.session.can_repeat)
        has_progress = len(track.log.milestones) > 1 or bool(track.log.curves)
        is_roomy = series.title == REACHED or (self.height() >= _ROOM_FOR_PROGRESS and not series.by_step)
        wanted = (
            is_roomy and not self._state.viewing.presenting if self._wants_progress is None else self._wants_progress
        )
        reveal(self.chart, has_progress)
        self.chart.setChecked(wanted)
        self.progress.setVisible(has_progress and wanted)
        if has_progress and wanted:
            self.progress.refresh(track)
        self.picture.refresh()

    @property
    def _engine(self) -> RoundSeries | None:
        """The rounds of the engine whose card is selected."""
        shown, view = self.picture.shown, self._search.view
        if shown is None or view is None or view.round.kind is not RoundKind.ENGINES:
            return None
        solvers = [layout.trace.solver for layout in view.selected.layout.layouts[:1]]  # an engine's is at hand
        return next((each for each in self._search.all_series[1:] if each.solver in solvers), None)

    def _enter(self) -> None:
        if (engine := self._engine) is not None:
            self._search.pick_series(engine.title)

    def _pick_series(self, row: int) -> None:
        self._search.pick_series(self.series.itemText(row))

    def _step(self, rounds: int) -> None:
        self._state.rounds.step_by(rounds)

    def _next_improvement(self) -> None:
        """After the last one comes the first."""
        if (series := self._search.series) is not None:
            positions = [number for number, entry in enumerate(series.entries, 1) if entry.improves]
            later = [position for position in positions if position > self._state.rounds.position]
            self._state.rounds.go_to((later or positions or [1])[0])

    def _toggle_progress(self) -> None:
        self._wants_progress = self.chart.isChecked()
        self.refresh()

    def _button(self, tip: str, icon_name: str, action: Callable[[], object]) -> QToolButton:
        button = configured(tool_button(size=16), toolTip=tip, accessibleName=tip)
        button.clicked.connect(lambda: action())
        self._icons[button] = icon_name
        return button

    def _restyle(self) -> None:
        for button, name in self._icons.items():
            button.setIcon(icon(name))


def _push_button(text: str, action: Callable[[], object]) -> QPushButton:
    button = configured(QPushButton(text), focusPolicy=Qt.FocusPolicy.TabFocus)
    button.clicked.connect(lambda: action())
    return button
