"""One table of an experiment. A click on a cell with finished runs replays it, and two such cells can be compared."""

from __future__ import annotations

import re
from typing import NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont, QGuiApplication, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from packviz.bench.experiment import CUT_SHORT, LEFT_OUT, FilledTable, TableCell
from packviz.drawing.theme import LIGHT, Theme
from packviz.model.words import counted
from packviz.ui.style.icons import tinted
from packviz.ui.style.text import plain_tip, sentence

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_NO_PARENT = QModelIndex()
_PAIRING_KEYS = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
_CHOOSING_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space)
_LEAST_COLUMN_WIDTH = 44


class StandingLook(NamedTuple):
    sign: str  # so that colour is not the only cue
    words: str


_STANDINGS = {1: StandingLook(" ▲", "Better than"), 0: StandingLook("", "Level with"), -1: StandingLook(" ▼", "Behind")}


class ExperimentTableModel(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.theme: Theme = LIGHT
        self.across: list[str] = []
        self.down: list[str] = []
        self.cells: list[list[TableCell]] = []
        self.marked: tuple[int, int] | None = None  # the first of two cells to compare

    def show(self, filled: FilledTable | None) -> bool:
        """Says whether it is another table. The same one keeps its scrolling and its current cell."""
        across, down, cells = filled.laid_out() if filled else ([], [], [])
        another = (across, down) != (self.across, self.down)
        if another:
            self.beginResetModel()
            self.across, self.down, self.cells, self.marked = across, down, cells, None
            self.endResetModel()
        else:
            self.cells = cells
            self.repaint()
        return another

    def repaint(self) -> None:
        if self.cells:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.down) - 1, len(self.across) - 1))

    def rowCount(self, parent: _Index = _NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.down)

    def columnCount(self, parent: _Index = _NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.across)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> object:
        across = orientation == Qt.Orientation.Horizontal
        if role == _Role.DisplayRole:
            # A solver's settings, and the word "published", go on lines of their own.
            return re.sub(r"[:,] ?", "\n", self.across[section]) if across else self.down[section]
        return None

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> object:
        cell = self.cells[index.row()][index.column()]
        if role == _Role.DisplayRole:
            return cell.text + _STANDINGS[cell.standing or 0].sign
        if role == _Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignCenter
        if role == _Role.ToolTipRole:
            return plain_tip(_tip(cell))
        if role == _Role.ForegroundRole:
            return QColor(self.theme.accent if cell.finished else self.theme.ink if cell.amount else self.theme.muted)
        if role == _Role.BackgroundRole:
            if (index.row(), index.column()) == self.marked:
                return tinted(QColor(self.theme.accent), 90)
            if cell.standing:
                return tinted(QColor(self.theme.ghost if cell.standing > 0 else self.theme.contact), 30)
        if role == _Role.FontRole and cell.whole and cell.runs:
            font = QFont(QGuiApplication.font())
            font.setWeight(QFont.Weight.DemiBold)
            return font
        return None


def _tip(cell: TableCell) -> str:
    if not cell.runs:
        return "Left out." if cell.text == LEFT_OUT else ""
    lines = [f"{len(cell.rows):,} of {counted(len(cell.runs), 'run')} done."]
    lines += [sentence(row.error) for row in cell.rows if row.error][:1]
    if cell.standing is not None:
        lines.append(f"{_STANDINGS[cell.standing].words} the published or best-known figure.")
    if cell.text.endswith(CUT_SHORT):
        lines.append("The limit stopped a run before the method's own end.")
    if cell.finished:
        lines.append("Click to replay. Ctrl-click two cells to compare them.")
    return "\n".join(lines)


class ExperimentTableView(QTableView):
    """While `pairing`, or with Ctrl or Shift, a click marks its cell, and the next one chooses both."""

    chosen = Signal(list)  # of one cell or two
    marked = Signal(str)  # what to do next, or nothing once no cell is marked

    def __init__(self) -> None:
        super().__init__()
        self.pairing = False
        self.cells = ExperimentTableModel(self)
        self.setModel(self.cells)
        self.setAccessibleName("Results")
        self.setMouseTracking(True)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setCornerButtonEnabled(False)
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMaximumWidth(280)
        self.verticalHeader().setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.horizontalHeader().setMinimumSectionSize(_LEAST_COLUMN_WIDTH)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setSectionsClickable(False)

    def show_table(self, filled: FilledTable | None, theme: Theme) -> None:
        """While a table fills its columns only widen, so that cells do not move back and forth under the pointer."""
        self.cells.theme = theme
        another = self.cells.show(filled)
        for column in range(self.cells.columnCount()):
            wanted = max(self.sizeHintForColumn(column), self.horizontalHeader().sectionSizeHint(column)) + 6
            if another or wanted > self.columnWidth(column):
                self.setColumnWidth(column, wanted)
        if another:
            self.marked.emit("")

    def set_pairing(self, pairing: bool) -> None:
        self.pairing = pairing
        self._mark(None, "Click two cells of the same instance." * pairing)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        cell = self._cell(self.indexAt(event.position().toPoint()))
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if cell.finished else Qt.CursorShape.ArrowCursor)
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        index = self.indexAt(event.position().toPoint())
        if event.button() == Qt.MouseButton.LeftButton and index == self.currentIndex():
            self._choose(index, event.modifiers())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _CHOOSING_KEYS:
            self._choose(self.currentIndex(), event.modifiers())
        else:
            super().keyPressEvent(event)

    def _cell(self, index: QModelIndex) -> TableCell:
        return self.cells.cells[index.row()][index.column()] if index.isValid() else TableCell()

    def _choose(self, index: QModelIndex, modifiers: Qt.KeyboardModifier) -> None:
        cell, place, marked = self._cell(index), (index.row(), index.column()), self.cells.marked
        if not cell.finished:
            return
        if marked is None and not (self.pairing or modifiers & _PAIRING_KEYS):
            self.chosen.emit([cell])
        elif marked is None:
            self._mark(place, "Now click another cell of the same instance.")
        elif marked == place:
            self.set_pairing(self.pairing)
        elif _instances(first := self._cell(self.cells.index(*marked))) & _instances(cell):
            self._mark(None, "")
            self.chosen.emit([first, cell])
        else:
            self._mark(place, "Two runs are compared on one instance. Now click another cell of this one.")

    def _mark(self, place: tuple[int, int] | None, advice: str) -> None:
        self.cells.marked = place
        self.cells.repaint()
        self.marked.emit(advice)


def _instances(cell: TableCell) -> set[str]:
    return {row.instance for _, row in cell.finished}
