"""The overlays that the panes have, each a switch."""

from __future__ import annotations

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QWidget

from packviz.drawing.overlays import COLOURINGS, Overlay, spaces_title
from packviz.ui.state.frames import FrameTask
from packviz.ui.state.window_state import WindowState
from packviz.ui.style.widgets import configured, tool_button

_IN_THE_MENU_ONLY = Overlay.LABELS, Overlay.ORDER, Overlay.METHOD, *COLOURINGS


class Legend(QWidget):
    """Its entries wrap like words."""

    def __init__(self, state: WindowState, actions: dict[Overlay, QAction]) -> None:
        super().__init__()
        configured(self, objectName="legend")
        self._state = state
        self._offered: set[Overlay] = set()
        self.buttons = {overlay: tool_button(action) for overlay, action in actions.items()}
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.92)
        for button in self.buttons.values():
            button.setFont(font)
            button.setParent(self)
            button.setIconSize(QSize(22, 14))
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            button.hide()
        FrameTask(self, self._take_offers, state.session.arranged, state.session.explained, state.playhead.moved)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._wrap()

    def _take_offers(self) -> None:
        offered = {overlay for track in self._state.session.tracks for overlay in track.offered}
        spaces, tracks = self.buttons[Overlay.SPACES].defaultAction(), self._state.session.tracks
        steps = [track.step for track in tracks]
        explained = any(steps) and not any(track.awaits_step for track in tracks)
        renamed = explained and spaces_title(steps) != spaces.text()
        if renamed:
            spaces.setText(spaces_title(steps))
        if renamed or offered != self._offered:
            self._offered = offered
            self._wrap()

    def _wrap(self) -> None:
        x = y = height = 0
        for overlay, button in self.buttons.items():
            shown = overlay in self._offered and overlay not in _IN_THE_MENU_ONLY
            button.setVisible(shown)
            width, height = button.sizeHint().width(), button.sizeHint().height()
            if shown:
                if x and x + width > self.width():
                    x, y = 0, y + height
                button.setGeometry(x, y, width, height)
                x += width
        self.setFixedHeight(y + height)
