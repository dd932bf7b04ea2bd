"""A pane's title, status and buttons."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QToolButton, QWidget

from packviz.ui.panes.wording import brief, place_text, short_title, status_text
from packviz.ui.state.solving import Phase
from packviz.ui.state.track import Track
from packviz.ui.state.window_state import WindowState
from packviz.ui.style.icons import icon
from packviz.ui.style.widgets import ElidedLabel, configured, dot, lay_out, reveal, tool_button

_ROOMY = 420  # pixels, below which the step count gives way to the title


class Header(QWidget):
    def __init__(self, state: WindowState, track: Track) -> None:
        super().__init__()
        self._state, self.track = state, track
        self._looks: tuple[object, ...] = ()
        self._dot, self.title, self.status = QLabel(), ElidedLabel(bold=True), ElidedLabel(muted=True)
        self.place = ElidedLabel(muted=True)
        self.run_button, self.link_button, self.close_button = (tool_button(size=15) for _ in range(3))
        self.back_button = configured(tool_button(size=15), text="Back to the run", toolTip="Leave this trial (Esc)")
        self.back_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.back_button.clicked.connect(state.search.back_to_run)
        top = lay_out(None, self._dot, self.title, self.place, self.back_button, across=True)
        top.addLayout(lay_out(None, self.run_button, self.link_button, self.close_button, across=True, spacing=0))
        top.setStretch(1, 1)
        lay_out(self, top, self.status, spacing=0).setContentsMargins(9, 3, 3, 0)
        self.run_button.clicked.connect(self._run_or_stop)
        self.link_button.clicked.connect(self._toggle_link)
        self.close_button.clicked.connect(self._close)

    def refresh(self) -> None:
        track, state = self.track, self._state
        several = len(state.session.tracks) > 1
        self.title.say(track.title, short_title(track))
        stale = "Stale · " * state.session.stale
        self.status.say(stale + status_text(track), stale + status_text(track, brief))
        self.place.say(place_text(track))
        self.place.reserve(f"Step {track.length:,} of {track.length:,}")
        self.place.setVisible(track.length > 0 and self.width() > _ROOMY and track.chosen is None)
        reveal(self.back_button, track.chosen is not None)
        looks = (state.viewing.theme, state.colour_of(track), several, track.linked, track.busy, track.phase)
        if looks != self._looks:
            self._looks = looks
            self._restyle(several)

    def _restyle(self, several: bool) -> None:
        track = self.track
        self._dot.setPixmap(dot(self._state.colour_of(track)).pixmap(13))
        for part in (self._dot, self.link_button, self.close_button):
            part.setVisible(several)
        self.run_button.setVisible(several and track.phase is not Phase.BY_HAND)
        _set_icon(self.run_button, *(("stop", "Stop this pane") if track.busy else ("refresh", "Run it again")))
        self.back_button.setIcon(icon("arrow-u-left-top"))
        _set_icon(self.close_button, "close", "Close this pane")
        if track.linked:
            _set_icon(self.link_button, "link-variant", "Unlink: give it its own playhead, zoom and hover")
        else:
            _set_icon(self.link_button, "link-variant-off", "Link its playhead, zoom and hover with the others")

    def _run_or_stop(self) -> None:
        if self.track.busy:
            self.track.stop()
        else:
            self._state.session.set_focus(self.track)
            self._state.session.run(self.track.request)

    def _toggle_link(self) -> None:
        self._state.session.set_linked(self.track, not self.track.linked)

    def _close(self) -> None:
        self._state.session.remove(self.track)


def _set_icon(button: QToolButton, name: str, tip: str) -> None:
    button.setIcon(icon(name))
    button.setToolTip(tip)
    button.setAccessibleName(tip)
