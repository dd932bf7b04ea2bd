"""The transport's second axis: the rounds of the search on show."""

from __future__ import annotations

import time

from PySide6.QtCore import QObject, Signal

from packviz.ui.search.state import SearchState
from packviz.ui.state.frames import FrameTask
from packviz.ui.state.playhead import Playhead

_SECONDS_A_ROUND = 1.0  # at speed 1


class RoundPlayhead(QObject):
    """It has the commands of `Playhead`, and takes the transport from it while it is `active`.

    The pane then shows each round's best trial whole. Playing waits until a round has been drawn, so none is skipped.
    """

    mode_changed = Signal()  # it has taken or left the transport, or has begun or ceased to play

    def __init__(self, search: SearchState, pieces: Playhead) -> None:
        super().__init__()
        self._search, self._pieces = search, pieces
        self._wants_play, self._moved_at = False, 0.0
        self._mode = (False, False)  # as last announced
        self._frame = FrameTask(self, self._tick)
        search.changed.connect(self._announce_mode)

    @property
    def available(self) -> bool:
        """A look-ahead's rounds are the layout's own steps, and need no axis of their own."""
        series = self._search.series
        return self._search.watching and series is not None and not series.by_step and len(series.entries) > 1

    @property
    def active(self) -> bool:
        return self.available and self._search.pane_follows

    @property
    def playing(self) -> bool:
        return self._wants_play and self.active

    @property
    def length(self) -> int:
        return len(self._search.series.entries) if self._search.series else 0

    @property
    def position(self) -> int:
        return self._search.index + 1

    def set_active(self, active: bool) -> None:
        self._wants_play = False
        self._search.go_to(self._search.index, pane_follows=active)

    def go_to(self, position: int) -> None:
        self._wants_play = False
        self._seek(position)

    def step_by(self, rounds: int) -> None:
        self.go_to(self.position + rounds)

    def go_to_end(self) -> None:
        self.go_to(self.length)

    def toggle(self) -> None:
        wants_play = not self.playing
        self.go_to(1 if wants_play and self.position >= self.length else self.position)
        self._wants_play = wants_play
        self._announce_mode()
        self._frame.ask()

    def _announce_mode(self) -> None:
        self._wants_play &= self.active
        if (mode := (self.active, self.playing)) != self._mode:
            self._mode = mode
            self.mode_changed.emit()

    def _seek(self, position: int) -> None:
        self._moved_at = time.perf_counter()
        self._search.go_to(position - 1, pane_follows=True)

    def _tick(self) -> None:
        track = self._search.track
        if not self.playing or track is None or (self.position >= self.length and not track.busy):
            self._wants_play = False
            self._announce_mode()
            return
        is_due = time.perf_counter() - self._moved_at >= _SECONDS_A_ROUND / self._pieces.speed
        if is_due and not self._search.queries.busy and self.position < self.length:
            self._seek(self.position + 1)
        self._frame.ask()
