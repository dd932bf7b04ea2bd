"""Play, step and scrub."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QComboBox, QSlider, QStyle, QWidget

from packviz.ui.state.frames import FrameTask
from packviz.ui.state.playhead import SPEEDS
from packviz.ui.state.window_state import WindowState
from packviz.ui.style.widgets import ElidedLabel, configured, lay_out, tool_button

_HANDLE = 14
_ROOMY = 800  # pixels, below which a button's words give way to the slider
_AXES = _PIECES, _CUTS, _ROUNDS = "Pieces", "Cuts", "Rounds"


class Transport(QWidget):
    def __init__(self, state: WindowState, actions: Sequence[QAction], first_difference: QAction) -> None:
        """`actions` are those of the buttons, from left to right."""
        super().__init__()
        self._state, self._session, self._playhead = state, state.session, state.playhead
        self.buttons = [tool_button(action, 20) for action in actions]
        self.buttons[len(actions) // 2].setProperty("primary", True)
        self.slider = configured(_Scrubber(Qt.Orientation.Horizontal), accessibleName="Playhead")
        self.counter = ElidedLabel()
        self.speed = _choice("Speed", [f"{speed:g}×" for speed in SPEEDS])
        self.axis = _choice(
            "Step through the placements, the cuts at the saw, or the rounds of the search", list(_AXES)
        )
        self.pace = _choice("Keep linked panes at one step, or at one share of the area placed", ["By step", "By area"])
        self.difference_button = tool_button(first_difference, 16)
        keys = lay_out(None, *self.buttons, across=True, spacing=1)
        row = lay_out(
            self,
            keys,
            self.slider,
            self.counter,
            self.speed,
            self.axis,
            self.pace,
            self.difference_button,
            across=True,
            margin=3,
        )
        row.setStretch(1, 1)
        self.slider.valueChanged.connect(self._scrub)
        self.speed.activated.connect(self._set_speed)
        self.axis.activated.connect(self._set_axis)
        self.pace.activated.connect(self._set_pace)
        for signal in (self._playhead.moved, self._playhead.mode_changed, self._session.arranged, state.search.changed):
            signal.connect(self.refresh)
        FrameTask(self, self.refresh, state.viewing.changed)  # presenting changes the size of the type

    def refresh(self) -> None:
        playhead, focus = self._playhead, self._session.focus
        length, position = self._state.transport.length, self._state.transport.position
        self.slider.blockSignals(True)
        self.slider.setRange(0, length)
        self.slider.setPageStep(max(1, length // 10))
        self.slider.setValue(position)
        self.slider.blockSignals(False)
        self.counter.say(f"{position:,} / {length:,}")
        self.counter.reserve(f"{max(length, 10):,} / {max(length, 10):,}")
        self.speed.setCurrentIndex(SPEEDS.index(playhead.speed))
        self._offer_axes(has_cuts=focus is not None and focus.instance.is_sawn)
        self.pace.setCurrentIndex(playhead.by_share)
        for part in (self.pace, self.difference_button):
            part.setVisible(len(self._session.tracks) > 1)

    def resizeEvent(self, event: QResizeEvent) -> None:
        styles = Qt.ToolButtonStyle
        roomy = self.width() > _ROOMY
        self.difference_button.setToolButtonStyle(
            styles.ToolButtonTextBesideIcon if roomy else styles.ToolButtonIconOnly
        )

    def _offer_axes(self, *, has_cuts: bool) -> None:
        rounds = self._state.rounds
        axes = [axis for axis, offered in zip(_AXES, (True, has_cuts, rounds.available), strict=True) if offered]
        if axes != [self.axis.itemText(row) for row in range(self.axis.count())]:
            self.axis.clear()
            self.axis.addItems(axes)
        self.axis.setCurrentText(_ROUNDS if rounds.active else _CUTS if self._session.cutting else _PIECES)
        self.axis.setVisible(len(axes) > 1)

    def _scrub(self, position: int) -> None:
        if self._state.rounds.active:
            self._state.rounds.go_to(position)
            return
        self._playhead.pause()
        self._playhead.seek(position)

    def _set_speed(self, index: int) -> None:
        self._playhead.set_speed(SPEEDS[index])

    def _set_axis(self, index: int) -> None:
        axis, rounds = self.axis.itemText(index), self._state.rounds
        if rounds.active != (axis == _ROUNDS):
            rounds.set_active(axis == _ROUNDS)
        if self._session.cutting != (axis == _CUTS):
            self._session.show_cuts(axis == _CUTS)

    def _set_pace(self, index: int) -> None:
        self._playhead.set_by_share(bool(index))


def _choice(tip: str, entries: list[str]) -> QComboBox:
    box = configured(QComboBox(), toolTip=tip, accessibleName=tip, focusPolicy=Qt.FocusPolicy.TabFocus)
    box.addItems(entries)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
    return box


class _Scrubber(QSlider):
    """A press anywhere on it takes the playhead there."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            place = round(event.position().x()) - _HANDLE // 2
            self.setValue(QStyle.sliderValueFromPosition(0, self.maximum(), place, self.width() - _HANDLE))
