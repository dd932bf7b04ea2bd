"""The import preview: what was understood of a list, and the sheet or container to pack it in."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from packviz.formats.lists import Preview
from packviz.formats.options import ProblemOptions
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.words import counted
from packviz.ui.dialogs.background import run_in_background
from packviz.ui.dialogs.notice import Notice
from packviz.ui.editing.stock import StockEditor
from packviz.ui.importing.import_draft import ImportDraft
from packviz.ui.importing.list_import import UNIT_TITLES, ListImport, import_list, recall_defaults
from packviz.ui.importing.preview_tables import CellsTable, TextTable
from packviz.ui.importing.question_panel import QuestionPanel
from packviz.ui.style.text import for_window, heading, plain_label, sentence
from packviz.ui.style.widgets import scrolling

_SIDE_WIDTH = 300


class PreviewDialog(QDialog):
    """`draft.instance` is the job as set up here. With `adding`, only its items matter."""

    def __init__(
        self,
        parent: QWidget | None,
        source: Path | str,
        options: ProblemOptions,
        first: ListImport,
        adding: bool = False,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {source.name}" if isinstance(source, Path) else "Import the pasted rows")
        self._source, self._options, self._adding = source, options, adding
        self._roles: dict[int, str] = {}
        self.reading, self.draft = first, ImportDraft(self)
        self.summary, self.notes = heading("", 1.2), plain_label(muted=True)
        self.questions, self.problem, self.notice, self.misfits = QuestionPanel(), Notice(), Notice(), Notice()
        self.cells, self.items, self.skipped = CellsTable(), TextTable("Pieces"), TextTable("Skipped rows")
        self.tabs, self.stock = QTabWidget(), StockEditor(self.draft, most_rows=8)
        self.table, self.kind, self.unit = QComboBox(), QComboBox(), QComboBox(placeholderText="no unit")
        self.order, self.warnings = QComboBox(), Notice()
        self._lay_out()

        self.questions.answered.connect(self._read_again)
        self.cells.role_chosen.connect(self._remap)
        self.table.activated.connect(self._choose_table)
        self.order.activated.connect(lambda: self._choose("order", self.order))
        self.kind.activated.connect(lambda: self._choose("kind", self.kind))
        self.unit.activated.connect(lambda: self._choose("unit", self.unit))
        self.stock.said.connect(self.notice.say)
        self.stock.rules.lock_chosen.connect(self.draft.note_lock)
        self.draft.changed.connect(self._follow_draft)
        self._show(first)
        self.accept_button.setFocus()
        self.questions.focus_first()

    def _lay_out(self) -> None:
        self.summary.setContentsMargins(0, 0, 0, 6)
        self.tabs.addTab(self.items, "")
        self.tabs.addTab(self.skipped, "")
        self.kind.addItem("Parts to cut from sheets", "cut")
        self.kind.addItem("Boxes to load", "cargo")
        for unit, title in UNIT_TITLES.items():
            self.unit.addItem(title, unit)
        self._form = QFormLayout()
        for label, menu in (
            ("Table", self.table),
            ("Order", self.order),
            ("The list is", self.kind),
            ("Sizes in", self.unit),
        ):
            menu.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            self._form.addRow(label, menu)
            if self._adding:  # to show one that has no parent yet would flash it as a window
                self._form.setRowVisible(menu, False)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

        side = QWidget()
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(8)
        column.addLayout(self._form)
        for widget in (self.stock, self.notice, self.notes, self.misfits, self.warnings):
            column.addWidget(widget)
        column.addStretch(1)
        self.notes.setMinimumWidth(1)
        aside = scrolling(side)
        aside.setFixedWidth(_SIDE_WIDTH)

        main = QVBoxLayout()
        for part, stretch in (
            (self.summary, 0),
            (self.questions, 0),
            (self.problem, 0),
            (self.cells, 5),
            (self.tabs, 5),
        ):
            main.addWidget(part, stretch)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        title = "Add the rows" if self._adding else "Make the plan"
        self.accept_button = buttons.addButton(title, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        grid = QGridLayout(self)
        grid.setHorizontalSpacing(16)
        grid.setColumnStretch(0, 1)
        grid.addLayout(main, 0, 0, 2, 1)
        grid.addWidget(aside, 0, 1)
        grid.addWidget(buttons, 1, 1)
        self.accept_button.setDefault(True)
        room = self.screen().availableSize()
        self.resize(min(1160, room.width() - 60), min(720, room.height() - 80))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter in a field ends that edit alone: a refused value must be seen before the dialog closes.
        typing = self.stock.isAncestorOf(self.focusWidget())
        if not (typing and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)):
            super().keyPressEvent(event)

    def _remap(self, column: int, role: str) -> None:
        self._roles = {other: kept for other, kept in self._roles.items() if kept != role or role == "ignore"}
        self._roles[column] = role
        self._read_again()

    def _choose_table(self) -> None:
        self._options, self._roles = replace(self._options, index=self.table.currentIndex() + 1, order=None), {}
        self.questions.forget()
        self._read_again()

    def _choose(self, option: str, menu: QComboBox) -> None:
        self._options = replace(self._options, **{option: menu.currentData()})
        self.questions.forget(option)
        self._read_again()

    def _read_again(self) -> None:
        source, options, defaults = self._source, self.questions.applied_to(self._options), recall_defaults()
        options = replace(options, columns=(*options.columns, *(f"{r}=#{c + 1}" for c, r in self._roles.items())))
        try:
            reading = run_in_background(
                self, "Reading…", lambda _: import_list(source, options, defaults), abandon=True
            )
        except InputError as error:
            reading = ListImport(self.reading.preview, problem=str(error))
        self._show(reading or ListImport(self.reading.preview, problem="Reading was cancelled. Make the choice again."))

    def _show(self, reading: ListImport) -> None:
        self.reading, seen = reading, reading.preview
        self.draft.start_from(reading.instance)
        unit = reading.instance.unit if reading.instance else seen.unit
        self.summary.setText(_summary(reading))
        self.questions.ask(reading.questions)
        self.problem.say(reading.problem and sentence(for_window(reading.problem)))
        self.notes.setText(_paragraphs(reading.assumed))
        self.notes.setVisible(bool(reading.assumed))
        self.warnings.say(_paragraphs(seen.warnings))
        self.cells.show_cells(seen)
        self.skipped.show_skipped(seen)
        self.tabs.setTabText(0, f"Understood: {counted(len(seen.items), 'row')}")
        self.tabs.setTabText(1, f"Skipped: {counted(len(seen.skipped), 'row')}")
        self.tabs.setCurrentIndex(self.tabs.currentIndex() if seen.items or not seen.skipped else 1)
        self._show_choices(seen, unit)

    def _show_choices(self, seen: Preview, unit: str | None) -> None:
        column = seen.roles.index("order") if "order" in seen.roles else None
        orders = [] if column is None else [*filter(None, dict.fromkeys(row[column] for row in seen.cells))]
        self.order.clear()
        self.order.addItem(f"All {len(orders):,} together")
        for order in orders:
            self.order.addItem(order, order)
        self.order.setCurrentIndex(max(self.order.findData(self._options.order), 0))
        self._form.setRowVisible(self.order, len(orders) > 1 or self._options.order is not None)
        self.table.clear()
        self.table.addItems(seen.tables)
        self.table.setCurrentIndex((self._options.index or 1) - 1)
        self._form.setRowVisible(self.table, len(seen.tables) > 1)
        self.kind.setCurrentIndex(seen.dimension == 3)
        self.unit.setCurrentIndex(self.unit.findData(unit))

    def _follow_draft(self) -> None:
        instance = self.draft.instance
        self.notice.say("")
        understood = instance or self.reading.preview
        self.items.show_items(understood.items, understood.unit)
        self.stock.setVisible(instance is not None and not self._adding)
        self.accept_button.setEnabled(instance is not None)
        self.misfits.say("" if instance is None or self._adding else _misfits(instance))


def _paragraphs(messages: Sequence[str]) -> str:
    return "\n\n".join(sentence(for_window(message)) for message in messages)


def _summary(reading: ListImport) -> str:
    items = reading.preview.items
    if not items:
        return "Nothing understood yet"
    pieces = counted(sum(item.count for item in items), "part" if reading.preview.dimension == 2 else "box")
    materials, skipped = len({item.material for item in items}), len(reading.preview.skipped)
    return (
        pieces + f" in {materials} materials" * (materials > 1) + f"; {counted(skipped, 'row')} skipped" * (skipped > 0)
    )


def _misfits(instance: Instance) -> str:
    rows = (instance.grid.counts - instance.grid.packable()).nonzero()[0].tolist()
    if not rows:
        return ""
    names = "".join(f"\n• {instance.label(row)[:30]}" for row in rows[:3]) + "\n• …" * (len(rows) > 3)
    holder = "sheet" if instance.dimension == 2 else "container"
    return f"No {holder} here can take {counted(sum(instance.items[row].count for row in rows), 'piece')}:{names}"
