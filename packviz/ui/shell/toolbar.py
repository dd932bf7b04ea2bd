"""The commands that are used most, and the choice of solver and material."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QComboBox, QSizePolicy, QToolBar, QToolButton, QWidget

from packviz.ui.controls.solver_picker import SolverPicker
from packviz.ui.shell.commands import Commands
from packviz.ui.state.session import Session
from packviz.ui.style.widgets import configured


class Toolbar(QToolBar):
    """In a narrow window its buttons lose their words, the least used first."""

    def __init__(self, commands: Commands, session: Session, panels: Sequence[QAction]) -> None:
        super().__init__("Toolbar", movable=False, iconSize=QSize(18, 18))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self._session, do = session, commands
        self.solver = SolverPicker(session)
        self.material = configured(
            QComboBox(), toolTip="Material", accessibleName="Material", focusPolicy=Qt.FocusPolicy.TabFocus
        )
        self.material.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.material.setMinimumContentsLength(16)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addActions([do.examples, do.open])
        self.addSeparator()
        self._material_slot = self.addWidget(self.material)
        self.addWidget(self.solver)
        self.addActions([do.settings, do.run, do.stop])
        self.addSeparator()
        self.addActions([do.compare, do.by_hand, do.adjust, do.guess, do.tour])
        self.addWidget(gap)
        self.addActions([do.overlay_menu, do.export, do.present])
        self.addSeparator()
        self.addActions(list(panels))
        for action in (do.compare, do.overlay_menu):
            self.button(action).setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        for action in self.actions():
            if isinstance(button := self.widgetForAction(action), QToolButton):
                button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._worded = [do.overlay_menu, do.stop, do.open, do.by_hand, do.present, do.tour, do.guess, do.examples]
        self._worded += [do.adjust, do.export, do.compare, panels[1], panels[0], do.run]
        panels[0].visibleChanged.connect(self._fit_words)
        self.material.activated.connect(session.show_board)
        session.arranged.connect(self._list_materials)

    def button(self, action: QAction) -> QToolButton:
        button = self.widgetForAction(action)
        assert isinstance(button, QToolButton)
        return button

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_words()

    def _fit_words(self) -> None:
        for action in self._worded:
            self.button(action).setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for action in self._worded:
            if self.sizeHint().width() > self.width():
                self.button(action).setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)

    def _list_materials(self) -> None:
        boards = self._session.boards
        self.material.clear()
        self.material.addItems(["".join(board[0].instance.materials) or "No material" for board in boards])
        self.material.setCurrentIndex(self._session.board)
        if self._material_slot.isVisible() != (len(boards) > 1):
            self._material_slot.setVisible(len(boards) > 1)
            self._fit_words()
