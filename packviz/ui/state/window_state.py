"""The state objects of one window."""

from __future__ import annotations

from packviz.ui.state.hand import Hand
from packviz.ui.state.session import Session
from packviz.ui.state.track import Track
from packviz.ui.state.viewing import Viewing


class WindowState:
    def __init__(self) -> None:
        self.session = Session()
        self.playhead = self.session.playhead
        self.viewing = Viewing()
        self.hand = Hand(self.session)
        self.playhead.moved.connect(self.viewing.check_ghost)
        self.session.arranged.connect(self.viewing.forget_pointer)

    def colour_of(self, track: Track) -> str:
        """The colour that marks a pane in its header, in the charts and on the scoreboard."""
        return self.viewing.theme.series[self.session.tracks.index(track)]
