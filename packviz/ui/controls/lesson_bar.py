"""The bar above the panes that leads a guided tour, or a game of guessing the next move."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QPushButton

from packviz.model.words import counted
from packviz.ui.state.frames import FrameTask
from packviz.ui.state.window_state import WindowState
from packviz.ui.style.text import plain_label
from packviz.ui.style.widgets import configured, lay_out, reveal


class LessonBar(QFrame):
    def __init__(self, state: WindowState) -> None:
        super().__init__()
        configured(self, objectName="lesson")
        self._state = state
        self.text = plain_label()
        self.back, self.go_on, self.end = (
            configured(QPushButton(text), focusPolicy=Qt.FocusPolicy.TabFocus) for text in ("Back", "Go on", "End")
        )
        self.go_on.setProperty("primary", True)
        row = lay_out(self, self.text, self.back, self.go_on, self.end, across=True)
        row.setContentsMargins(10, 4, 6, 4)
        row.setStretch(0, 1)
        for button in (self.back, self.go_on):
            button.clicked.connect(state.search.back_to_run)
        self.back.clicked.connect(state.tour.go_back)
        self.go_on.clicked.connect(state.tour.go_on)
        self.end.clicked.connect(state.end_lesson)
        lessons = state.tour.changed, state.guessing.changed, state.hand.changed
        FrameTask(self, self.refresh, *lessons, state.playhead.moved, state.session.reported)
        self.hide()

    def refresh(self) -> None:
        tour, guessing = self._state.tour, self._state.guessing
        reveal(self, tour.on or guessing.on)
        if self.isHidden():
            return
        self.text.setText(self._guessing_text() if guessing.on else self._tour_text())
        self.text.setMinimumHeight(2 * self.text.fontMetrics().lineSpacing())  # so that the panes hold still
        position, stops = self._state.playhead.position, tour.stops or []
        self.back.setEnabled(position > 0)
        self.go_on.setEnabled(any(stop.step > position for stop in stops))
        for button in (self.back, self.go_on):
            reveal(button, tour.on)

    def _tour_text(self) -> str:
        tour = self._state.tour
        if tour.stops is None:
            return "Guided tour: solving first, and then looking for the moves worth noticing…"
        if tour.stop is not None:
            return f"{tour.stops.index(tour.stop) + 1} of {len(tour.stops)} · {tour.stop.text}"
        ahead = [stop.step for stop in tour.stops if stop.step > self._state.playhead.position]
        return f"Guided tour: the next move worth noticing is at step {ahead[0]:,}." if ahead else "The tour is over."

    def _guessing_text(self) -> str:
        guessing, track = self._state.guessing, self._state.session.focus
        if track is None:
            return ""
        tally = f" As good as the solver: {guessing.hits} of {counted(guessing.tries, 'move')}." * bool(guessing.tries)
        if guess := guessing.guess_in(track):
            return guess.sentence + tally
        if track.position >= track.length and not track.busy:
            return "There are no moves left to guess." + tally
        if self._state.hand.track is track:
            return "Now click where it should go."
        return "Guess the next move: take a piece from the row under the picture." + tally
