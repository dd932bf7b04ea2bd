"""The focused pane's solver, chosen from all that are registered."""

from __future__ import annotations

from itertools import groupby

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QComboBox, QStyledItemDelegate

from packviz.model.instance import Instance
from packviz.solvers import registry
from packviz.solvers.spec import Solver
from packviz.ui.state.session import Session
from packviz.ui.state.solving import Phase
from packviz.ui.style.text import plain_tip
from packviz.ui.style.widgets import configured

_NAME = Qt.ItemDataRole.UserRole


def solver_groups(instance: Instance) -> list[tuple[str, list[Solver]]]:
    """The solvers of the instance's dimension, under their headings."""
    solvers = [solver for solver in registry.solvers() if instance.dimension in solver.dimensions]
    order = list(dict.fromkeys(solver.group for solver in solvers))
    solvers.sort(key=lambda solver: order.index(solver.group))
    return [(group, list(members)) for group, members in groupby(solvers, lambda solver: solver.group)]


def solver_tip(solver: Solver, instance: Instance) -> str:
    return plain_tip(solver.objection(instance) or f"{solver.summary}\n--solver {solver.name}")


class SolverPicker(QComboBox):
    """Choosing a solver runs it. One that cannot honour the job's rules is greyed, with the reason as its tooltip."""

    opening = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        configured(self, accessibleName="Solver", maxVisibleItems=30, focusPolicy=Qt.FocusPolicy.TabFocus)
        self._session = session
        self._entries = QStandardItemModel(self)
        self.setModel(self._entries)
        self.setItemDelegate(QStyledItemDelegate(self))
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(29)
        session.arranged.connect(self.refresh)
        self.activated.connect(self._choose)

    def refresh(self) -> None:
        focus, instance = self._session.focus, self._session.instance
        self._entries.clear()
        if focus is None or instance is None:
            return
        for group, solvers in solver_groups(instance):
            self._entries.appendRow(self._heading(group))
            for solver in solvers:
                self._entries.appendRow(entry := QStandardItem(solver.title))
                entry.setData(solver.name, _NAME)
        self.setPlaceholderText(focus.title)
        self.setCurrentIndex(self.findData(focus.request.solver, _NAME))
        self.setToolTip(plain_tip(focus.solver.summary) if focus.solver else "")

    def showPopup(self) -> None:
        self.opening.emit()
        for row in range(self.count()):
            entry = self._entries.item(row)
            if (solver := registry.find(entry.data(_NAME) or "")) and (instance := self._session.instance):
                entry.setEnabled(solver.objection(instance) is None)
                entry.setToolTip(solver_tip(solver, instance))
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 16)
        super().showPopup()

    def _heading(self, group: str) -> QStandardItem:
        heading, font = QStandardItem(group.upper()), self.font()
        font.setPointSizeF(font.pointSizeF() * 0.8)
        font.setBold(True)
        heading.setFont(font)
        heading.setForeground(QGuiApplication.palette().link())
        heading.setFlags(Qt.ItemFlag.NoItemFlags)
        return heading

    def _choose(self, row: int) -> None:
        focus, name = self._session.focus, self.itemData(row, _NAME)
        if focus is not None and name and focus.phase is Phase.BY_HAND and focus.result.layouts:
            self._session.compare(name)  # beside the moves, which it would otherwise replace
        elif focus is not None and name and name != focus.request.solver:
            self._session.run(focus.request.with_solver(name))
