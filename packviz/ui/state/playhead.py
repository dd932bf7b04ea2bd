"""The one playhead. It moves the focused pane and every pane that is linked with it.

Each track keeps its own position, and the playhead only sets them, so a shorter run rests at its end while a longer one
goes on. Playing adds up the time between frames and takes as many whole steps as are owed; a slow machine shows fewer
of the steps, but takes as long.
"""

from __future__ import annotations

import time

import numpy as np
from PySide6.QtCore import QObject, Signal

from packviz.ui.state.frames import FrameTask
from packviz.ui.state.track import Track

SPEEDS = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0)

_STEPS_A_SECOND = 2.0
_LONGEST_PLAY_SECONDS = 25
_SLIDE_SECONDS = 0.3
_MOST_READ_A_SECOND = 9.0


class Playhead(QObject):
    """At speed 1 it takes two steps a second, or more when the layout would otherwise take over 25 s.

    Steps that pass faster than anyone could read them are *skimmed*: they are drawn, but not explained or animated.
    """

    moved = Signal()
    slid = Signal()  # only the placement's animation has advanced
    mode_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.tracks: list[Track] = []  # the focused one first
        self.playing = False
        self.speed = 1.0
        self.by_share = False
        self.stops: list[int] = []  # the positions at which playing pauses, in order
        self._following = False  # it rests at the end, and stays there as the layouts change
        self._awaited: int | None = None
        self._owed = self._ticked_at = 0.0
        self._slide_seconds = _SLIDE_SECONDS
        self._ticking = False
        self._frame = FrameTask(self, self._tick)

    @property
    def length(self) -> int:
        return max((track.length for track in self._leaders), default=0)

    @property
    def position(self) -> int:
        return max((track.position for track in self._leaders), default=0)

    @property
    def rate(self) -> float:
        """Steps a second."""
        length = max((track.likely_length for track in self._leaders), default=0)
        return self.speed * max(_STEPS_A_SECOND, length / _LONGEST_PLAY_SECONDS)

    @property
    def skimming(self) -> bool:
        return self.playing and self.rate > _MOST_READ_A_SECOND

    @property
    def _leaders(self) -> list[Track]:
        return self.tracks[:1] if self.by_share else self.tracks

    def catch_up(self) -> None:
        """After a layout has changed."""
        resting = self.length if self._following else self.position
        self._place(resting if self._awaited is None else self._awaited, keep_slide=True)

    def seek(self, position: int, *, slide: bool = False) -> None:
        self._following = position >= self.length > 0
        self._owed, self._awaited = 0.0, None
        self._slide_seconds = _SLIDE_SECONDS
        self._place(position, slide=slide)

    def go_to(self, position: int) -> None:
        """Pauses there."""
        self.pause()
        self.seek(position, slide=position == self.position + 1)

    def wait_at(self, position: int) -> None:
        """Pauses at a step that may not have been taken yet."""
        self.go_to(position)
        self._awaited = position

    def step_by(self, steps: int) -> None:
        self.go_to(self.position + steps)

    def go_to_end(self) -> None:
        self.go_to(self.length)
        self._following = True

    def replay(self, position: int = 0) -> None:
        self.seek(position)
        self._following, self._owed = False, 0.8
        self._set_playing(True)

    def toggle(self) -> None:
        if self.playing:
            self.pause()
        else:
            self.replay(0 if self.position >= self.length and not self._growing else self.position)

    def pause(self) -> None:
        self._set_playing(False)

    def set_speed(self, speed: float) -> None:
        self.speed = speed
        self.mode_changed.emit()

    def shift_speed(self, notches: int) -> None:
        self.set_speed(SPEEDS[max(0, min(SPEEDS.index(self.speed) + notches, len(SPEEDS) - 1))])

    def set_by_share(self, by_share: bool) -> None:
        self.by_share = by_share
        self._place(self.tracks[0].position if self.tracks else 0)
        self.mode_changed.emit()

    def close(self) -> None:
        self.tracks, self.playing = [], False

    @property
    def _growing(self) -> bool:
        return any(track.busy and not track.result.finished for track in self._leaders)

    def _set_playing(self, playing: bool) -> None:
        was_skimming, self.playing = self.skimming, playing
        if was_skimming:
            self._place(self.position)  # so that the step where it stopped is explained
        self._wake()
        self.mode_changed.emit()

    def _wake(self) -> None:
        if not self._ticking:
            self._ticking, self._ticked_at = True, time.perf_counter()
            self._frame.ask()

    def _place(self, position: int, *, slide: bool = False, keep_slide: bool = False) -> None:
        skimming = self.skimming
        for track in self.tracks:
            track.skimming = skimming
            target = max(0, min(self._position_of(track, position), track.length))
            if target == track.position:
                track.move_to(target, track.progress if keep_slide else 1.0)
            else:
                slides = slide and target == track.position + 1 and track.instance.dimension == 2 and not track.cutting
                track.move_to(target, 0.0 if slides else 1.0)
        if slide:
            self._wake()
        self.moved.emit()

    def _position_of(self, track: Track, position: int) -> int:
        leader = self.tracks[0]
        if not self.by_share or track is leader:
            return position
        position = max(0, min(position, leader.length))
        if track.cutting:
            return round(track.length * position / max(leader.length, 1))
        return int(np.abs(track.shares - leader.shares[position]).argmin())

    def _tick(self) -> None:
        now = time.perf_counter()
        elapsed, self._ticked_at = min(now - self._ticked_at, 0.5), now
        sliding = [track for track in self.tracks if track.progress < 1]
        for track in sliding:
            track.progress = min(1.0, track.progress + elapsed / self._slide_seconds)
        if sliding:
            self.slid.emit()
        if self.playing:
            self._advance(elapsed)
        self._ticking = self.playing or any(track.progress < 1 for track in self.tracks)
        if self._ticking:
            self._frame.ask()

    def _advance(self, elapsed: float) -> None:
        if self.position >= self.length:
            if not self._growing and not any(track.cutting and track.cut_count is None for track in self.tracks):
                self._following = True
                self.pause()
            return
        steps, self._owed = divmod(self._owed + elapsed * self.rate, 1)
        if steps:
            self._slide_seconds = min(_SLIDE_SECONDS, 0.7 / self.rate)
            target = min([self.position + int(steps), *(stop for stop in self.stops if stop > self.position)])
            self._place(target, slide=not self.skimming)
            if target in self.stops:
                self.pause()
