"""The import preview: what was understood of a list, and the sheet or container to pack it in."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from packviz.formats.options import ProblemOptions
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.words import counted
from packviz.ui.dialogs.background import run_in_background
from packviz.ui.dialogs.notice import Notice
from packviz.ui.editing.stock import StockEditor
from packviz.ui.importing.choices_form import ChoicesForm
from packviz.ui.importing.import_draft import ImportDraft
from packviz.ui.importing.list_import import HOLDERS, ListImport, import_list, recall_defaults
from packviz.ui.importing.preview_tables import CellsTable, TextTable
from packviz.ui.importing.question_panel import QuestionPanel
from packviz.ui.importing.saved_mappings import recall_mappings
from packviz.ui.style.text import for_window, heading, named, plain_label, sentence
from packviz.ui.style.widgets import scrolling

_SIDE_WIDTH = 300
_REMEMBERED = "The columns have the roles that you chose for an earlier list with these headings."
_HOW_TO_EDIT = "To correct a cell here, double-click it."
_EDITED = "The cells that you edit change this job, and not the list's file. Undo takes an edit back."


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
        self._edits: list[tuple[tuple[int, int], str]] = []  # in order, so that the last can be undone
        self._mappings = {} if options.columns else recall_mappings()
        self.reading, self.draft = first, ImportDraft(self)
        self.summary, self.notes = heading("", 1.2), plain_label(muted=True)
        self.questions, self.problem, self.notice, self.misfits = QuestionPanel(), Notice(), Notice(), Notice()
        self.cells, self.items, self.skipped = CellsTable(), TextTable("Pieces"), TextTable("Skipped rows")
        self.tabs, self.stock = QTabWidget(), StockEditor(self.draft, most_rows=8)
        self.left_out, self.choices, self.warnings = TextTable("Columns left out"), ChoicesForm(adding), Notice()
        self.flags = named(
            QLineEdit(readOnly=True), "Options", "With these options, packviz solve reads the file as here."
        )
        self.reset_button = named(
            QPushButton("Reset columns", autoDefault=False), "Reset columns", "Forget the roles that you chose."
        )
        self._flags_row = QWidget()
        self._lay_out()

        self.questions.answered.connect(self._read_again)
        self.cells.role_chosen.connect(self._remap)
        # Queued, so that the cell's editor has closed before the table is filled anew.
        self.cells.texts.edited.connect(self._edit, Qt.ConnectionType.QueuedConnection)
        self.choices.chosen.connect(self._choose)
        self.reset_button.clicked.connect(self._reset_columns)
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
        self.tabs.addTab(self.left_out, "")
        row = QHBoxLayout(self._flags_row)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(plain_label("On the command line", wrap=False, muted=True))
        row.addWidget(self.flags)
        row.addWidget(self.reset_button)

        side = QWidget()
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(8)
        column.addWidget(self.choices)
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
            (self._flags_row, 0),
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
        typing = self.stock.isAncestorOf(self.focusWidget()) or self.choices.tape.hasFocus()
        typing = typing or self.cells.state() == self.cells.State.EditingState
        if event.matches(QKeySequence.StandardKey.Undo) and self._edits:
            self._edits.pop()
            self._read_again()
        elif not (typing and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)):
            super().keyPressEvent(event)

    def _remap(self, column: int, role: str) -> None:
        self._roles = {other: kept for other, kept in self._roles.items() if kept != role or role == "ignore"}
        self._roles.pop(column, None)
        self._roles[column] = role
        self._read_again()

    def _reset_columns(self) -> None:
        self._options, self._roles, self._mappings = replace(self._options, columns=()), {}, {}
        self.questions.forget("columns")
        self._read_again()

    def _edit(self, number: int, column: int, text: str) -> None:
        self._edits.append(((number, column), text))
        self._read_again()

    def _choose(self, option: str, value: Any) -> None:
        if option == "index":  # all that was said so far was about another table
            self._options, self._roles, self._edits = replace(self._options, order=None), {}, []
        self._options = replace(self._options, **{option: value})
        self.questions.forget(None if option == "index" else option)
        self._read_again()

    def _read_again(self) -> None:
        source, options, defaults = self._source, self.questions.applied_to(self._options), recall_defaults()
        options = replace(options, columns=(*options.columns, *(f"{r}=#{c + 1}" for c, r in self._roles.items())))
        mappings, edits = self._mappings, dict(self._edits)
        try:
            reading = run_in_background(
                self, "Reading…", lambda _: import_list(source, options, defaults, mappings, edits), abandon=True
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
        notes = [*[_REMEMBERED] * reading.is_remembered, *[_EDITED] * bool(self._edits), *reading.assumed]
        notes[:0] = [_HOW_TO_EDIT] * bool(seen.unreadable_rows)
        self.notes.setText(_paragraphs(notes))
        self.notes.setVisible(bool(notes))
        self.warnings.say(_paragraphs(seen.warnings))
        self.cells.show_cells(seen, dict(self._edits))
        self.left_out.show_left_out(seen)
        self.skipped.show_skipped(seen)
        self.tabs.setTabText(0, f"Understood: {counted(len(seen.items), 'row')}")
        self.tabs.setTabText(1, f"Skipped: {counted(len(seen.skipped), 'row')}")
        self.tabs.setCurrentIndex(self.tabs.currentIndex() if seen.items or not seen.skipped else 1)
        self.tabs.setTabText(2, f"Left out: {counted(len(seen.left_out), 'column')}")
        self.tabs.setTabVisible(2, bool(seen.left_out))
        self.choices.show_choices(seen, unit)
        self.flags.setText(seen.flags())
        self.flags.setCursorPosition(0)
        self.reset_button.setVisible(bool(seen.columns_option))
        self._flags_row.setVisible(bool(seen.columns_option) or (bool(seen.flags()) and not self._adding))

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
    pieces = counted(sum(item.count for item in items), "box" if reading.preview.dimension == 3 else "part")
    materials, skipped = len({item.material for item in items}), len(reading.preview.skipped)
    return (
        pieces + f" in {materials} materials" * (materials > 1) + f"; {counted(skipped, 'row')} skipped" * (skipped > 0)
    )


def _misfits(instance: Instance) -> str:
    rows = (instance.grid.counts - instance.grid.packable()).nonzero()[0].tolist()
    if not rows:
        return ""
    names = "".join(f"\n• {instance.label(row)[:30]}" for row in rows[:3]) + "\n• …" * (len(rows) > 3)
    holder = HOLDERS[instance.sides]
    return f"No {holder} here can take {counted(sum(instance.items[row].count for row in rows), 'piece')}:{names}"
