"""The state objects of one window."""

from __future__ import annotations

from packviz.drawing.scene import NOTHING_LIT, Lit
from packviz.ui.search.playhead import RoundPlayhead
from packviz.ui.search.state import SearchState
from packviz.ui.state.guessing import Guessing
from packviz.ui.state.hand import Hand
from packviz.ui.state.playhead import Playhead
from packviz.ui.state.session import Session
from packviz.ui.state.tour import Tour
from packviz.ui.state.track import Track
from packviz.ui.state.viewing import Viewing


class WindowState:
    def __init__(self) -> None:
        self.session = Session()
        self.playhead = self.session.playhead
        self.viewing = Viewing()
        self.hand = Hand(self.session)
        self.guessing, self.tour = Guessing(self.session, self.hand), Tour(self.session)
        self.search = SearchState(self.session, self.viewing)
        self.rounds = RoundPlayhead(self.search, self.playhead)
        self.session.opened.connect(self.viewing.forget_job)
        self.session.opened.connect(self.guessing.end)
        self.playhead.moved.connect(self.viewing.check_ghost)
        self.session.arranged.connect(self.viewing.forget_pointer)

    @property
    def transport(self) -> Playhead | RoundPlayhead:
        """What the transport's buttons and keys move."""
        return self.rounds if self.rounds.active else self.playhead

    @property
    def working(self) -> bool:
        """Whether anything that the window will show is still being worked out."""
        lessons = self.tour.queries.busy or self.guessing.queries.busy
        return (
            lessons
            or self.search.queries.busy
            or self.session.busy
            or any(track.working for track in self.session.tracks)
        )

    def set_touring(self, on: bool) -> None:
        if on:
            self.search.back_to_run()
            self.guessing.end()
        self.tour.switch(on)

    def set_guessing(self, on: bool) -> None:
        if on:
            self.search.back_to_run()
            self.tour.switch(False)
        self.guessing.switch(on)

    def end_lesson(self) -> None:
        self.tour.switch(False)
        self.guessing.end()

    def lit_in(self, track: Track) -> Lit:
        """What the pointer is on or, failing that, the term that a stop of the tour is about."""
        lit, stop = self.viewing.lit_in(track.step), self.tour.stop
        if lit == NOTHING_LIT and stop is not None and track is self.session.focus:
            return Lit(term=stop.term)
        return lit

    def colour_of(self, track: Track) -> str:
        """The colour that marks a pane in its header, in the charts and on the scoreboard."""
        return self.viewing.theme.series[self.session.tracks.index(track)]
