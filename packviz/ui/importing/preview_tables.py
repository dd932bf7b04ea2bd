"""The preview's tables: the file's cells under their roles, the pieces understood, and what is left out."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QEvent, QModelIndex, QObject, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QGuiApplication, QPainter
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableView

from packviz.formats.lists import ROLES, Edits, Preview
from packviz.model.parts import Item
from packviz.ui.editing import fields
from packviz.ui.editing.item_model import rotation_title
from packviz.ui.editing.parts_model import Index, Role
from packviz.ui.editing.tables import ignore_selection
from packviz.ui.style.icons import tinted
from packviz.ui.style.text import for_window, named, plain_tip

_ROOT = QModelIndex()
_MOST_COLUMNS = 100
_LONGEST_CELL = 300
_WIDEST_COLUMN = 230


class TextModel(QAbstractTableModel):
    """Read-only cells that are worked out as they come into view."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.titles: Sequence[str] = ()
        self.numbers: Sequence[int] = ()
        self.cell: Callable[[int, int], str] = lambda row, column: ""
        self.is_faint: Callable[[int, int], bool] = lambda row, column: False

    def fill(self, titles: Sequence[str], numbers: Sequence[int], cell: Callable[[int, int], str]) -> None:
        self.beginResetModel()
        self.titles, self.numbers, self.cell = titles, numbers, cell
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.numbers)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.titles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        labels = self.titles if orientation == Qt.Orientation.Horizontal else self.numbers
        return str(labels[section]) if role == Role.DisplayRole and section < len(labels) else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role in (Role.DisplayRole, Role.ToolTipRole):
            text = self.cell(index.row(), index.column())[:_LONGEST_CELL]
            return text if role == Role.DisplayRole else plain_tip(text)
        if role == Role.ForegroundRole and self.is_faint(index.row(), index.column()):
            return QGuiApplication.palette().placeholderText()
        return None


class EditableTextModel(TextModel):
    """It changes no cell itself: it reports an edit, and is filled anew. Edited cells are bold, and bad rows tinted."""

    edited = Signal(int, int, str)  # the row's number, the column and the text

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.edits: Edits = {}
        self.bad_rows: frozenset[int] = frozenset()

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        number = self.numbers[index.row()]
        if role == Role.EditRole:
            return str(self.cell(index.row(), index.column()))
        if role == Role.BackgroundRole and number in self.bad_rows:
            return tinted(QColor("#f5a623"), 70)
        if role == Role.FontRole and (number, index.column()) in self.edits:
            font = QFont()
            font.setBold(True)
            return font
        return super().data(index, role)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if value != self.cell(index.row(), index.column()):
            self.edited.emit(self.numbers[index.row()], index.column(), value)
        return True


class TextTable(QTableView):
    def __init__(self, name: str, model: type[TextModel] = TextModel) -> None:
        super().__init__()
        self.texts = model(self)
        self.setModel(self.texts)
        self.setAccessibleName(name)
        self.setWordWrap(False)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        ignore_selection(self.horizontalHeader())
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)

    def fill(
        self, titles: Sequence[str], numbers: Sequence[int], cell: Callable[[int, int], str], least: int = 0
    ) -> None:
        self.texts.fill(titles, numbers, cell)
        for column, title in enumerate(titles):
            texts = (title, *(cell(row, column)[:_LONGEST_CELL] for row in range(min(len(numbers), 40))))
            widest = max(map(self.fontMetrics().horizontalAdvance, texts))
            self.setColumnWidth(column, max(least, min(widest + 22, _WIDEST_COLUMN)))

    def show_items(self, items: Sequence[Item], unit: str | None) -> None:
        """With a column for each field that some item uses."""
        optional = (fields.CODE, fields.MATERIAL, fields.BANDING, fields.WEIGHT, fields.MAX_LOAD, fields.VALUE)
        blank = Item((1, 1))
        used = [f for f in optional if any(getattr(item, f.name) != getattr(blank, f.name) for item in items)]
        shown = [*[fields.NAME] * any(item.name for item in items), fields.SIZE, fields.COUNT, *used]
        titles = [f"Size ({unit})" if field is fields.SIZE and unit else field.title for field in shown]

        def cell(row: int, column: int) -> str:
            return shown[column].text(items[row], unit) if column < len(shown) else rotation_title(items[row])

        self.fill([*titles, "Rotation"], range(1, len(items) + 1), cell)

    def show_skipped(self, seen: Preview) -> None:
        def cell(row: int, column: int) -> str:
            skipped = seen.skipped[row]
            return skipped.text if column else f"{skipped.sheet}: " * bool(skipped.sheet) + for_window(skipped.reason)

        self.fill(["Why it was skipped", "The row"], [skipped.row for skipped in seen.skipped], cell, least=340)

    def show_left_out(self, seen: Preview) -> None:
        def cell(row: int, column: int) -> str:
            left = seen.left_out[row]
            if column:
                return left.reason or "not needed for the plan"
            return f"{left.sheet}: {left.name}" if left.sheet else seen.header[left.at] or f"Column {left.at + 1}"

        self.fill(["Column", "Why it is left out"], [left.at + 1 for left in seen.left_out], cell, least=220)


class CellsTable(TextTable):
    """The file as it is, with a drop-down list of roles above each column. Unused cells are faint."""

    texts: EditableTextModel

    role_chosen = Signal(int, str)

    def __init__(self) -> None:
        super().__init__("The rows of the list", EditableTextModel)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectItems)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.roles = _RoleHeader(self)
        self.setHorizontalHeader(self.roles)
        ignore_selection(self.roles)
        self.roles.role_chosen.connect(self.role_chosen)

    def show_cells(self, seen: Preview, edits: Edits) -> None:
        skipped = {entry.row for entry in seen.skipped if not entry.sheet}
        roles, scrolled = seen.roles[:_MOST_COLUMNS], self.horizontalScrollBar().value()
        numbers, current, top = [row.number for row in seen.rows], self.currentIndex(), self.verticalScrollBar().value()

        def cell(row: int, column: int) -> str:
            return seen.rows[row].cell(column)

        def is_faint(row: int, column: int) -> bool:
            order = seen.options.order
            of_another_order = order is not None and "order" in roles and cell(row, roles.index("order")) != order
            return not roles[column] or numbers[row] in skipped or of_another_order

        skipped -= seen.unreadable_rows
        self.texts.is_faint, self.texts.edits, self.texts.bad_rows = is_faint, edits, seen.unreadable_rows
        titles = [title or f"Column {number}" for number, title in enumerate(seen.header[: len(roles)], 1)]
        self.fill(titles, numbers, cell)
        for column, role in enumerate(roles):
            wanted = self.fontMetrics().horizontalAdvance(ROLES.get(role, "")) + 42
            self.setColumnWidth(column, max(self.columnWidth(column), wanted))
        self.roles.show_roles(roles)
        self.updateGeometries()
        self.setCurrentIndex(self.texts.index(current.row(), current.column()))
        self.horizontalScrollBar().setValue(scrolled)
        self.verticalScrollBar().setValue(top)
        if seen.unreadable_rows and not seen.options.skip_unreadable:
            self.scrollTo(self.texts.index(numbers.index(min(seen.unreadable_rows)), max(self.columnAt(0), 0)))

    def scrollContentsBy(self, across: int, down: int) -> None:
        super().scrollContentsBy(across, down)
        self.roles.place_menus()


class _RoleHeader(QHeaderView):
    role_chosen = Signal(int, str)

    def __init__(self, table: QTableView) -> None:
        super().__init__(Qt.Orientation.Horizontal, table)
        self._table = table
        self.menus: list[QComboBox] = []
        self._menu_height = self.fontMetrics().height() + 12
        self.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self.sectionResized.connect(self.place_menus)

    def sizeHint(self) -> QSize:
        return super().sizeHint() + QSize(0, self._menu_height + 4)

    def paintSection(self, painter: QPainter, rect: QRect, column: int) -> None:
        super().paintSection(painter, rect.adjusted(0, self._menu_height + 4, 0, 0), column)

    def show_roles(self, roles: Sequence[str]) -> None:
        while len(self.menus) < len(roles):
            self.menus.append(self._menu(len(self.menus)))
        for column, menu in enumerate(self.menus):
            menu.setVisible(column < len(roles))
            menu.setCurrentIndex(max(menu.findData(roles[column]), 0) if column < len(roles) else 0)
        self.place_menus()

    def place_menus(self) -> None:
        for column, menu in enumerate(self.menus):
            menu.setGeometry(
                self.sectionViewportPosition(column) + 2, 3, self.sectionSize(column) - 4, self._menu_height
            )

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(watched, QComboBox):
            if event.type() == QEvent.Type.FocusIn:
                self._table.scrollTo(self.model().index(max(self._table.rowAt(0), 0), self.menus.index(watched)))
            return event.type() == QEvent.Type.Wheel  # scrolling past must not change a role
        return super().eventFilter(watched, event)

    def _menu(self, column: int) -> QComboBox:
        menu = named(QComboBox(self.viewport(), maxVisibleItems=24), f"What column {column + 1} holds")
        menu.addItem("–", "ignore")
        for role, title in ROLES.items():
            if role not in ("", "ignore"):
                menu.addItem(title, role)
        menu.setToolTip("What this column holds. A dash leaves it out.")
        menu.view().setMinimumWidth(menu.view().sizeHintForColumn(0) + 24)
        menu.activated.connect(partial(self._choose, column))
        menu.installEventFilter(self)
        return menu

    def _choose(self, column: int, _: int) -> None:
        self.role_chosen.emit(column, self.menus[column].currentData())
