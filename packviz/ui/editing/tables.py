"""A compact, editable table of containers or items."""

from __future__ import annotations

from PySide6.QtCore import QEvent, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from packviz.ui.editing import fields
from packviz.ui.editing.fields import Part
from packviz.ui.editing.parts_model import PartsModel

_SAMPLED_ROWS = 60  # enough to judge a column's width
_PADDING = 9
_Trigger = QAbstractItemView.EditTrigger
_TABLE_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Delete)


def ignore_selection(header: QHeaderView) -> None:
    """A header otherwise asks about every selected row each time that it is painted."""
    header.setSelectionModel(QItemSelectionModel(header.model(), header))


class PartsTable(QTableView):
    """One column takes the room that the others leave."""

    delete_requested = Signal()

    def __init__(self, model: PartsModel) -> None:
        super().__init__()
        self.parts = model
        self._rows_shown = 0
        self.setModel(model)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setEditTriggers(_Trigger.DoubleClicked | _Trigger.EditKeyPressed | _Trigger.AnyKeyPressed)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setMinimumSectionSize(20)
        self.horizontalHeader().setSectionsClickable(False)
        ignore_selection(self.horizontalHeader())
        self._style_rows(self.verticalHeader())
        self.verticalHeader().hide()

    def _style_rows(self, header: QHeaderView) -> None:
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setMinimumSectionSize(1)
        header.setDefaultSectionSize(self.fontMetrics().height() + 7)

    def selected_rows(self) -> list[int]:
        ranges = self.selectionModel().selection()
        return sorted(
            {row for n in range(ranges.size()) for row in range(ranges.at(n).top(), ranges.at(n).bottom() + 1)}
        )

    def is_editing(self) -> bool:
        return self.state() == QAbstractItemView.State.EditingState

    def show_rows(self, count: int) -> None:
        """Be just this many rows high."""
        self._rows_shown = count
        self.fit_columns()

    def go_to(self, row: int, column: int = 0) -> None:
        if self.parts.parts:
            self.setCurrentIndex(self.parts.index(min(row, len(self.parts.parts) - 1), column))

    def fit_columns(self) -> None:
        widths = [self.wanted_width(column) for column in range(len(self.parts.fields))]
        if widths:
            self.share_out(widths, self.viewport().width())
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width)
        if self._rows_shown:
            bar = self.horizontalScrollBar().sizeHint().height() * (sum(widths) > self.viewport().width())
            rows = self._rows_shown * self.verticalHeader().defaultSectionSize()
            self.setFixedHeight(self.horizontalHeader().sizeHint().height() + rows + bar + 2 * self.frameWidth())

    def share_out(self, widths: list[int], room: int) -> None:
        wordy = -1 if fields.STOCK_MATERIAL in self.parts.fields else 0
        widths[wordy] += max(room - sum(widths), 0)

    def sample(self) -> tuple[Part, ...]:
        return (*self.parts.parts[:_SAMPLED_ROWS], *self.parts.parts[-2:])

    def wanted_width(self, column: int) -> int:
        field = self.parts.fields[column]
        texts = {field.cell(part, self.parts.instance.unit)[:28] for part in self.sample()}
        if field is fields.COUNT:
            texts = {"Placed", *(f"{text}/{text}" for text in texts)}
        elif field is fields.STOCK_MATERIAL:
            texts = set()
        return _PADDING + max(map(self.fontMetrics().horizontalAdvance, (field.heading(self.parts.instance), *texts)))

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.fit_columns()
        return super().viewportEvent(event)

    def event(self, event: QEvent) -> bool:
        # The window binds the arrows and plain characters to playback; inside a table they move and type.
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and self.claims(event):
            event.accept()
            return True
        return super().event(event)

    def claims(self, key: QKeyEvent) -> bool:
        commands = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
        return not key.modifiers() & commands and (key.key() in _TABLE_KEYS or key.text().isalnum())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        editing = self.is_editing()
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace) and not editing:
            self.delete_requested.emit()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not editing and self.currentIndex().isValid():
            self.edit(self.currentIndex())
        else:
            super().keyPressEvent(event)
