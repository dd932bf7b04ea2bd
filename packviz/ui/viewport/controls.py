"""The row of controls above a 3D view."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QHBoxLayout, QLabel, QMenu, QSlider, QToolButton, QWidget

from packviz.drawing.solid.camera import STANDARD_VIEWS

_CUT_DIRECTIONS = {2: "Cut away from the top", 0: "Cut away from the front", 1: "Cut away from the far side"}
_NOTCHES = 100


class Controls(QWidget):
    changed = Signal()
    view_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.menu = QMenu(self)
        for name, camera in STANDARD_VIEWS.items():
            self.menu.addAction(f"{name} view").triggered.connect(partial(self._choose, camera))
        self.menu.addSeparator()
        self.flat_views = self.menu.addAction("Show top, side and front")
        self.all_containers = self.menu.addAction("Show all containers")
        for action in (self.flat_views, self.all_containers):
            action.setCheckable(True)
            action.setChecked(True)
            action.toggled.connect(self.changed)
        self.menu.addSeparator()
        self._directions = QActionGroup(self)
        for axis, text in _CUT_DIRECTIONS.items():
            action = self._directions.addAction(self.menu.addAction(text))
            action.setCheckable(True)
            action.setChecked(axis == 2)
            action.setData(axis)
        self._directions.triggered.connect(self.changed)

        self.button = QToolButton(self, autoRaise=True)
        self.button.setText("View ▾")
        self.button.setToolTip("Standard views, and what the pane shows")
        self.button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.button.setStyleSheet("QToolButton::menu-indicator { image: none; }")
        self.button.setMenu(self.menu)
        row = QHBoxLayout(self)
        row.setContentsMargins(4, 0, 8, 0)
        row.addWidget(self.button)
        row.addStretch(1)
        self.explode = self._slider(row, "Explode", "Draws the blocks apart, or the boxes when blocks are not shown")
        self.cut = self._slider(row, "Cut away", "Hides boxes layer by layer, to show the ones inside")

    @property
    def exploded(self) -> float:
        return self.explode.value() / _NOTCHES

    @property
    def cutaway(self) -> tuple[int, float]:
        # The last notch still leaves the first layer.
        return self._directions.checkedAction().data(), max(1 - self.cut.value() / _NOTCHES, 1e-9)

    def _choose(self, camera: object) -> None:
        self.view_chosen.emit(camera)

    def _slider(self, row: QHBoxLayout, name: str, tip: str) -> QSlider:
        slider, label = QSlider(Qt.Orientation.Horizontal), QLabel(name)
        slider.setRange(0, _NOTCHES)
        slider.setSingleStep(5)
        slider.setMinimumWidth(36)
        slider.setMaximumWidth(130)
        slider.setAccessibleName(name)
        slider.valueChanged.connect(self.changed)
        for widget in (label, slider):
            widget.setToolTip(tip)
        row.addWidget(label)
        row.addWidget(slider, 2)
        return slider
