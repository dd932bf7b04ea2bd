"""The left panel: everything about the job, all of it editable."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from packviz.drawing.theme import Theme
from packviz.model.materials import known_as
from packviz.model.parts import Item
from packviz.model.result import Result
from packviz.model.words import counted
from packviz.ui import importing
from packviz.ui.dialogs.notice import Notice
from packviz.ui.editing.details import ItemDetails
from packviz.ui.editing.editable import EditableInstance
from packviz.ui.editing.goal_row import GoalRow
from packviz.ui.editing.item_model import ItemModel
from packviz.ui.editing.item_table import ItemTable
from packviz.ui.editing.stock import StockEditor
from packviz.ui.style.icons import IconButton
from packviz.ui.style.text import heading
from packviz.ui.style.widgets import ElidedLabel

_MOST_REASONS = 3


class JobPanel(QWidget):
    """Items are numbered as in the result on show, which covers one material."""

    item_hovered = Signal(int)
    material_chosen = Signal(str)

    def __init__(self, document: EditableInstance, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.model = ItemModel(document)
        self.goal_row, self.stock = GoalRow(document), StockEditor(document)
        self.notice, self.left_out = Notice(), Notice()
        self.add_button = IconButton("plus", "Add a row")
        self.delete_button = IconButton("minus", "Delete the selected rows (Delete)")
        self.paste_button = IconButton("content-paste", "Add the rows copied from a spreadsheet")
        self.table, self.details = ItemTable(self.model), ItemDetails(self.model)
        self._heading, self._total = heading(""), ElidedLabel(muted=True)
        self._lay_out()

        document.changed.connect(self._refresh)
        for message in (self.goal_row.said, self.stock.said, self.model.refused):
            message.connect(self.notice.say)
        self.add_button.clicked.connect(self._add)
        self.delete_button.clicked.connect(self._delete)
        self.paste_button.clicked.connect(self._paste)
        self.table.delete_requested.connect(self._delete)
        self.table.paste_requested.connect(self._paste_here)
        self.table.row_hovered.connect(self._hover)
        self.table.clicked.connect(self._choose_material)
        self.table.selectionModel().selectionChanged.connect(self._follow_selection)
        self._refresh()

    def sizeHint(self) -> QSize:
        return QSize(290, 560)

    def set_theme(self, theme: Theme) -> None:
        self.model.theme = theme
        self.table.repaint_rows()

    def show_progress(self, result: Result | None, placed_counts: ArrayLike | None = None) -> None:
        """`placed_counts` has one count for each item of the result; None means all that it places."""
        if placed_counts is None:
            placed_counts = result.placed_counts if result else ()
        if (rows := self.model.show_progress(result, np.asarray(placed_counts, np.int64))) is not None:
            self.table.repaint_counts(rows)
        else:
            self._explain_left_out()
            self.table.repaint_rows()

    def highlight(self, item: int) -> None:
        row = self.model.highlighted_row = self.model.row_of(item)
        if row >= 0 and not self.table.underMouse() and not self.table.is_editing():
            self.table.scrollTo(self.model.index(row, 0))
        self.table.repaint_rows()

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        top.setSpacing(2)
        top.addWidget(self._heading)
        top.addSpacing(4)
        top.addWidget(self._total, 1)
        for button in (self.paste_button, self.add_button, self.delete_button):
            top.addWidget(button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 6, 6, 6)
        layout.setSpacing(4)
        for widget in (self.goal_row, self.stock):
            layout.addWidget(widget)
            layout.addSpacing(3)
        layout.addLayout(top)
        layout.addWidget(self.table, 1)
        for below in (self.notice, self.details, self.left_out):  # so that the table never moves under the pointer
            layout.addWidget(below)

    def _refresh(self) -> None:
        instance = self._document.instance
        self.setEnabled(instance is not None)
        self.model.refresh()
        self.notice.say("")
        if instance:
            materials = len(self.model.materials)
            self._heading.setText("Pieces" if instance.dimension == 2 else "Boxes")
            self._total.say(f"{instance.piece_count:,}" + f" in {counted(materials, 'material')}" * (materials > 1))
        self.table.fit_columns()
        self.table.repaint_rows()
        self._follow_selection()
        self._explain_left_out()

    def _follow_selection(self) -> None:
        rows = self.table.selected_rows()
        self.delete_button.setEnabled(bool(rows))
        self.details.show_rows(rows)

    def _explain_left_out(self) -> None:
        reasons = self.model.left_out().most_common(_MOST_REASONS)
        self.left_out.say("\n".join(f"{count:,} left out: {reason}." for reason, count in reasons))

    def _hover(self, row: int) -> None:
        self.item_hovered.emit(self.model.item_of(row))

    def _choose_material(self) -> None:
        if (row := self.table.currentIndex().row()) >= 0 and self.model.item_of(row) < 0:
            self.material_chosen.emit(self.model.parts[row].material)

    def _add(self) -> None:
        instance, parts = self.model.instance, self.model.parts
        if parts:
            like = parts[self.table.currentIndex().row()]
        else:
            width = instance.containers[0].size[0] or 400
            like = Item(tuple(Fraction(side or width, 4) for side in instance.containers[0].size))
        if self.model.append([replace(like, name="", code="", count=1, value=None)], "new row"):
            self.table.go_to(len(self.model.parts) - 1, column=1)
            self.table.setFocus()
            self.table.edit(self.table.currentIndex())

    def _delete(self) -> None:
        if (rows := self.table.selected_rows()) and self.model.delete(rows):
            self.table.go_to(rows[0])

    def _paste_here(self) -> None:
        """One copied cell goes into the current column of the selected rows; anything longer is new rows."""
        text, rows = QGuiApplication.clipboard().text().strip(), self.table.selected_rows()
        if rows and text and not any(mark in text for mark in "\t\n") and text.count(",") + text.count(";") < 2:
            self.model.type_into(rows, self.model.fields[self.table.currentIndex().column()], text)
        else:
            self._paste()

    def _paste(self) -> None:
        items = importing.pasted_items(self, self.model.instance)
        names = {name: known_as(name, self.model.materials) for name in {item.material for item in items}}
        items = [replace(item, material=names[item.material]) for item in items]
        if items and self.model.append(items, f"paste of {counted(len(items), 'row')}"):
            self.table.scrollToBottom()
