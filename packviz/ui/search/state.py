"""Which round of which search is on show, and which of its trials is in the pane.

Until the user picks a round, a look-ahead follows the playhead, and any other search shows its latest improvement.
Nothing is built while the panel is closed. Rounds and layouts are built on a thread of their own, one request at a
time: the next is made only when the last has been answered, so a slow round is late but never starved.
"""

from __future__ import annotations

import time
from bisect import bisect_right
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from packviz.drawing.search.view import CheckedTrial, RoundView
from packviz.formats.saved_run import Milestone
from packviz.model.result import Result
from packviz.model.search import RoundKind, Trial
from packviz.rounds import RoundEntry, RoundSeries
from packviz.ui.search.series import REACHED, has_rounds, has_search, series_of
from packviz.ui.state.frames import FrameTask
from packviz.ui.state.queries import Queries, QueryKind
from packviz.ui.state.session import Session
from packviz.ui.state.track import Track
from packviz.ui.state.viewing import Viewing

# While the search runs on, a round stays long enough to be read, and this many times as long as it took to draw.
_READING_SECONDS, _REST = 1.5, 10
_WITH_GHOSTS = (RoundKind.LOOK_AHEAD, RoundKind.LEVEL)  # their trials go on from pieces that are in place


class SearchState(QObject):
    """`track` is the focused pane's if that has a search, or else the first that has. `view` lags behind `entry`."""

    changed = Signal()
    offered = Signal()  # `track` or `has_rounds` has changed

    def __init__(self, session: Session, viewing: Viewing) -> None:
        super().__init__()
        self._session, self._viewing = session, viewing
        self.queries = Queries()
        self.queries.failed.connect(self._fail)
        self.track: Track | None = None
        self.has_rounds = False  # whether it has more to show than the layouts that it reached
        self.watching = False  # whether the panel is open
        self._recorder: object = None
        self._in_pane: Milestone | None = None
        self._forget()
        self._update = FrameTask(self, self.update, session.changed, session.reported, viewing.restyled)
        session.playhead.moved.connect(self._follow_playhead)
        session.playhead.mode_changed.connect(self._follow_playhead)
        session.arranged.connect(self.update)

    def _forget(self) -> None:
        self.queries.drop(*QueryKind)
        self.all_series: list[RoundSeries] = []
        self.series: RoundSeries | None = None
        self.entry: RoundEntry | None = None
        self.view: RoundView | None = None
        self.error = ""
        self._listed: tuple[object, ...] = ()  # what `all_series` was made from
        self._base: Result | None = None  # the run's own layout, also while a trial is in its place
        self._picked_series = ""
        self._pinned: RoundEntry | None = None  # picked by the user
        self._asked: RoundEntry | None = None
        self._built: RoundEntry | None = None  # what `view` shows, or `error` is about
        self._asked_at: float | None = None  # until its picture is whole
        self._stays_until = 0.0
        self.pane_follows = False  # each round's best trial goes into the pane
        self._return_to = 0  # the step that the pane was at

    @property
    def trial_in_pane(self) -> bool:
        return self.track is not None and self._in_pane is not None and self.track.chosen is self._in_pane

    @property
    def index(self) -> int:
        """Of `entry` in the series; that of the nearest, if sampling has since dropped it."""
        if self.series is None or self.entry is None:
            return 0
        entries, entry = self.series.entries, self.entry
        if self.series.by_step or entry.seconds is None:
            return max(bisect_right([each.number for each in entries], entry.number) - 1, 0)
        same = (index for index, each in enumerate(entries) if each.build == entry.build)
        return next(same, max(bisect_right([each.seconds or 0 for each in entries], entry.seconds) - 1, 0))

    @property
    def shown(self) -> RoundView | None:
        """The view as it is to be drawn now."""
        track, view = self.track, self.view
        if track is None or view is None or self.series is None:
            return None
        # The notice counts the rounds so far. Kept up to date, it would have the picture drawn again for each of them.
        notice, decoded = view.notice if track.busy else self.series.notice, None
        if self.series.by_step and not self.trial_in_pane and self._is_greedy_step(track.step_number):
            notice = "No look-ahead decided the step in the pane. This is an earlier one."
        if self.trial_in_pane and view.round.kind is RoundKind.GENERATION and not self.pane_follows:
            decoded = int(track.pieces[track.step_number])
        return replace(view, theme=self._viewing.theme, notice=notice, decoded=decoded)

    def watch(self, watching: bool) -> None:
        self.watching = watching
        if not watching:
            self.back_to_run()
            self._viewing.show_round(None)
        self.update()

    def pick_series(self, title: str) -> None:
        self.back_to_run()
        self._picked_series, self._pinned, self._stays_until = title, None, 0.0
        self.update()

    def go_to(self, index: int, *, pane_follows: bool = False) -> None:
        """A look-ahead is reached by taking the playhead to its step."""
        if self.series is None or self.track is None:
            return
        entry = self.series.entries[min(max(index, 0), len(self.series.entries) - 1)]
        if self.series.by_step:
            self.back_to_run()
            self._take_pane().playhead.go_to(entry.number)
        else:
            self._pinned, self.pane_follows = entry, pane_follows
            if pane_follows:
                self._take_pane().playhead.go_to_end()
            if pane_follows and self.view is not None and _is_same(entry, self._built):
                self._send_to_pane(self.view, play=False)
        self.update()

    def turn_page(self, page: int) -> None:
        if self.view is not None:
            self.view, self._pinned = replace(self.view, page=page), self._pinned if self._by_step else self._built
            self.changed.emit()

    def play(self, trial: Trial) -> None:
        """Selects a trial of the round on show, and plays it in the pane from where it began."""
        if self.view is not None:
            self.queries.drop(QueryKind.ROUND)
            self._pinned = self.entry = self._built
            self.pane_follows = False
            self.view = replace(self.view, chosen=trial, page=None)
            self._send_to_pane(self.view, play=True)
            self.changed.emit()

    def back_to_run(self) -> None:
        """Puts the run's own layout back in the pane, at the step where it was."""
        self.queries.drop(QueryKind.TRIAL)
        track, was_in_pane, self.pane_follows = self.track, self.trial_in_pane, False
        self._in_pane = None
        if self._by_step:
            self._pinned = None
        if track is not None and was_in_pane:
            track.choose(None)
            if track in self._session.playhead.tracks:
                self._session.playhead.go_to(self._return_to if self._by_step else track.length)
        self._update.ask()

    def update(self) -> None:
        self._follow_track()
        self._notice_other_moves()
        if self.track is not None and self.watching:
            self._list_series(self.track)
            self._follow_round(self.track)
        self.changed.emit()

    def _is_greedy_step(self, step: int) -> bool:
        numbers = [entry.number for entry in self.series.entries] if self.series else [step]
        return step > numbers[0] and step not in numbers

    def _follow_playhead(self) -> None:
        if self.watching:
            self._update.ask()

    def _notice_other_moves(self) -> None:
        """When something else moves the pane, the transport goes back to its pieces."""
        if self.pane_follows and self.track and self.trial_in_pane and self.track.position < self.track.length:
            self.pane_follows = False

    @property
    def _by_step(self) -> bool:
        return self.series is not None and self.series.by_step

    def _follow_track(self) -> None:
        session = self._session
        track = next((each for each in (session.focus, *session.tracks) if each and has_search(each)), None)
        recorder = track and track.recorder  # a new one for each run
        is_another, had_rounds = recorder is not self._recorder, self.has_rounds
        if is_another:
            if self.trial_in_pane and self.track is not None:
                self.track.choose(None)
            self._forget()
            self.track, self._recorder, self._in_pane = track, recorder, None
            self.has_rounds = False
            self._viewing.show_round(None)
        self.has_rounds = track is not None and (self.has_rounds or bool(track.log.curves) or has_rounds(track))
        if is_another or self.has_rounds != had_rounds:
            self.offered.emit()

    def _list_series(self, track: Track) -> None:
        if track.chosen is None or self._base is None:
            self._base = track.best if track.chosen else track.result
        listed = (self._base, track.recorder.revision, *map(id, track.log.milestones[-1:]))
        if listed != self._listed:
            self._listed, self.all_series = listed, series_of(track, self._base)
        picked = (series for series in self.all_series if series.title == self._picked_series)
        self.series = next(picked, self.all_series[0] if self.all_series else None)
        if self._pinned is not None and self.series is not None:
            self._picked_series = self.series.title  # or a series that begins later could take its place

    def _follow_round(self, track: Track) -> None:
        if (series := self.series) is None:
            return
        is_read = not track.busy or (self._asked_at is None and time.perf_counter() > self._stays_until)
        if self._pinned is not None:
            self.entry = self._pinned
        elif series.by_step:
            if self.entry is None or not self._session.playhead.playing or (is_read and not track.skimming):
                reached = bisect_right([entry.number for entry in series.entries], track.step_number)
                self.entry = series.entries[max(reached - 1, 0)]
        elif is_read or self.entry is None:
            self.entry = series.best
        if self.entry is not None and not _is_same(self.entry, self._built) and not self.queries.busy:
            self.queries.ask(QueryKind.ROUND, partial(series.view, self.entry), partial(self._take_view, self.entry))
            self._asked, self._asked_at = self.entry, time.perf_counter()
        is_about_rounds = self.pane_follows or not (series.by_step or self.trial_in_pane or self._pinned is None)
        self._viewing.show_round(self.view.round if self.view and is_about_rounds and series.title != REACHED else None)

    def _take_view(self, entry: RoundEntry, view: RoundView) -> None:
        self.view, self.error, self._built = view, "", entry
        if self.pane_follows:
            self._send_to_pane(view, play=False)
        self.update()

    def _send_to_pane(self, view: RoundView, *, play: bool) -> None:
        self.queries.ask(QueryKind.TRIAL, partial(view.layout_of, view.selected), partial(self._show_trial, view, play))

    def _show_trial(self, view: RoundView, play: bool, layout: CheckedTrial) -> None:
        if (track := self.track) is None:
            return
        playhead = self._take_pane().playhead
        if not self.trial_in_pane:
            self._return_to = view.number if self._by_step else track.position
        self._in_pane = Milestone(layout.result, view.selected.label, False)
        track.choose(self._in_pane, layout.settled if view.round.kind in _WITH_GHOSTS else None)
        if play:
            playhead.replay(int(np.searchsorted(track.pieces, layout.settled)))
        else:
            playhead.go_to_end()
        self.update()

    def _take_pane(self) -> Session:
        """Gives the transport to the search's pane, and to its pieces."""
        session = self._session
        if self.track is not None and session.focus is not self.track:
            session.set_focus(self.track)
        if session.cutting:
            session.show_cuts(False)
        return session

    def _fail(self, error: str) -> None:
        self.view, self.error, self._built, self._asked_at = None, error, self._asked, None
        self.changed.emit()

    def take_picture(self, is_whole: bool) -> None:
        """The panel has drawn the round on show, so the thread is free for the next."""
        if is_whole and self._asked_at is not None and not self.queries.pending(QueryKind.ROUND):
            now = time.perf_counter()
            self._stays_until = now + max(_READING_SECONDS, _REST * (now - self._asked_at))
            self._asked_at = None
        self._update.ask()


def _is_same(entry: RoundEntry, other: RoundEntry | None) -> bool:
    return other is not None and entry.build == other.build
