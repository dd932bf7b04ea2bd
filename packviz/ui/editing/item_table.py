"""The table of items: swatches, hovering, pasting, and dragging a waiting piece."""

from __future__ import annotations

from collections.abc import Iterable

from PySide6.QtCore import QEvent, QMimeData, QModelIndex, QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QDrag,
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPalette,
    QPixmap,
)
from PySide6.QtWidgets import QHeaderView, QTableView

from packviz.ui.editing import fields
from packviz.ui.editing.edits import is_locked
from packviz.ui.editing.item_model import ItemModel
from packviz.ui.editing.tables import PartsTable
from packviz.ui.style.icons import icon

ITEM_MIME = "application/x-packviz-item"

_LEAST_NAME = 52


class ItemTable(PartsTable):
    row_hovered = Signal(int)
    paste_requested = Signal()

    def __init__(self, model: ItemModel) -> None:
        super().__init__(model)
        self.items = model
        self._hovered = -1
        self.setAccessibleName("Pieces")
        self.setMouseTracking(True)
        self.setDragEnabled(True)
        swatches = _Swatches(model, self)
        self.setVerticalHeader(swatches)
        self._style_rows(swatches)
        swatches.show()

    def share_out(self, widths: list[int], room: int) -> None:
        """Names give way when room is short; without any, the sizes take what is spare."""
        named = any(item.name for item in self.sample())
        widths[0] = min(widths[0], _LEAST_NAME)
        widths[0 if named else self.items.fields.index(fields.SIZE)] += max(room - sum(widths), 0)

    def fit_columns(self) -> None:
        self.verticalHeader().setFixedWidth(self.verticalHeader().sizeHint().width())
        super().fit_columns()

    def repaint_rows(self) -> None:
        self.viewport().update()
        self.verticalHeader().viewport().update()

    def repaint_counts(self, rows: Iterable[int]) -> None:
        """Only those cells, since this follows every frame of a layout that plays."""
        first = max(self.rowAt(0), 0)
        in_view = range(first, first + self.viewport().height() // self.verticalHeader().defaultSectionSize() + 2)
        for row in filter(in_view.__contains__, rows):
            self.update(self.items.index(row, len(self.items.fields) - 1))

    def claims(self, key: QKeyEvent) -> bool:
        keys = QKeySequence.StandardKey
        return super().claims(key) or any(map(key.matches, (keys.Paste, keys.SelectAll)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste_requested.emit()
        else:
            super().keyPressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._hover(self.rowAt(round(event.position().y())))
        super().mouseMoveEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(-1)
        super().leaveEvent(event)

    def currentChanged(self, current: QModelIndex, previous: QModelIndex) -> None:  # type: ignore[override]
        super().currentChanged(current, previous)
        if self.hasFocus():
            self._hover(current.row())

    def focusOutEvent(self, event: QEvent) -> None:
        self._hover(-1)
        super().focusOutEvent(event)  # type: ignore[arg-type]

    def _hover(self, row: int) -> None:
        if row != self._hovered:
            self._hovered = row
            self.row_hovered.emit(row)

    def drag_data(self, row: int) -> QMimeData | None:
        """None unless the row has a piece waiting."""
        if not self.items.is_waiting(row):
            return None
        data = QMimeData()
        data.setData(ITEM_MIME, str(self.items.item_of(row)).encode("ascii"))
        return data

    def startDrag(self, actions: Qt.DropAction) -> None:
        row = self.currentIndex().row()
        if data := self.drag_data(row):
            drag = QDrag(self)
            drag.setMimeData(data)
            picture = QPixmap(18, 18)
            picture.fill(self.items.colour(row))
            drag.setPixmap(picture)
            drag.setHotSpot(QPoint(-8, -8))
            drag.exec(Qt.DropAction.CopyAction)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.items.parts:
            with QPainter(self.viewport()) as painter:
                painter.setPen(self.palette().placeholderText().color())
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                text = "No pieces yet.\nAdd a row with +, or paste rows from a spreadsheet."
                painter.drawText(self.viewport().rect().adjusted(12, 0, -12, 0), flags, text)


class _Swatches(QHeaderView):
    """Each row's number on its colour, and a mark on those that may not turn freely."""

    def __init__(self, model: ItemModel, table: QTableView) -> None:
        super().__init__(Qt.Orientation.Vertical, table)
        self._items = model
        self.setSectionsClickable(True)

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("0" * max(len(str(self.count())), 2)) + 22, 0)

    def paintSection(self, painter: QPainter, rect: QRect, row: int) -> None:
        painter.fillRect(rect, QGuiApplication.palette().base())
        if self._items.item_of(row) < 0:
            return
        chip, colour = rect.adjusted(2, 2, -12, -2), self._items.colour(row)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawRoundedRect(chip, 3, 3)
        painter.setPen(QColor(self._items.theme.label))
        painter.drawText(chip, Qt.AlignmentFlag.AlignCenter, str(self._items.number(row)))
        if is_locked(item := self._items.parts[row]):
            mark = icon("lock" if len(item.size) == 2 else "arrow-up-bold", QPalette.ColorRole.PlaceholderText)
            mark.paint(painter, QRect(chip.right() + 1, rect.center().y() - 5, 12, 12))
