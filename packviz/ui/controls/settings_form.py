"""A form built from a solver's parameters, with the time limit or effort, and the seed."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from packviz.model.errors import InputError
from packviz.model.limits import MAX_THREADS
from packviz.solvers.spec import Parameter, Solver
from packviz.ui.dialogs.notice import Notice
from packviz.ui.state.request import RunRequest
from packviz.ui.style.text import heading, plain_label, plain_tip, sentence
from packviz.ui.style.widgets import configured, lay_out, scrolling

_SECONDS = Parameter("time", 5.0, "the most seconds to search for", least=0.001, most=10**7)
_EFFORT = Parameter("effort", 1.0, "in place of a time: work that repeats exactly; 1 is about a second", least=1e-6)
_SEED = Parameter("seed", 0, "the same seed makes the same random choices", most=2**63 - 1)
_THREADS = Parameter("threads", 1, "how many cores to use", least=1, most=MAX_THREADS)

Editor = QCheckBox | QComboBox | QLineEdit
_Button = QDialogButtonBox.StandardButton


class SettingsForm(QDialog):
    """Once accepted, `request` holds what was entered. An empty field means its default."""

    def __init__(self, parent: QWidget, solver: Solver, request: RunRequest) -> None:
        super().__init__(parent)
        configured(self, windowTitle="Solver settings")
        self.request, self._solver = request, solver
        self._form = QFormLayout(verticalSpacing=8, horizontalSpacing=12)
        self.editors = {p.name: self._add(p, request.settings.get(p.name, p.default)) for p in solver.parameters}
        self.seconds = self._add(_SECONDS, request.seconds, f"{solver.seconds:g}" if solver.seconds else "no limit")
        self.effort = self._add(_EFFORT, request.effort, "none")
        self.seed = self._add(_SEED, request.seed)
        self.threads = self._add(_THREADS, request.threads, "all")
        self.notice = Notice()
        buttons = QDialogButtonBox(_Button.RestoreDefaults | _Button.Cancel)
        run = buttons.addButton("Run", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        buttons.button(_Button.RestoreDefaults).clicked.connect(self._restore)
        fields = QWidget()
        fields.setLayout(self._form)
        self._form.setContentsMargins(0, 0, 0, 0)
        parts = (heading(solver.title, 1.15), plain_label(solver.summary), scrolling(fields), self.notice, buttons)
        lay_out(self, *parts, margin=16, spacing=12)
        # Qt would keep the dialog to two thirds of the screen, and squeeze the lines of help to fit.
        em, room = self.fontMetrics().height(), self.screen().availableSize()
        width = min(44 * em, room.width())
        self.resize(width, min(fields.heightForWidth(width - 48) + 7 * em + 64, room.height() - 3 * em))
        run.setDefault(True)

    def accept(self) -> None:
        try:
            given = {name: text for name, editor in self.editors.items() if (text := _text(editor))}
            seconds, effort, seed, threads = map(_text, (self.seconds, self.effort, self.seed, self.threads))
            if seconds and effort:
                raise InputError("give a time or an effort, not both")
            self.request = replace(
                self.request,
                settings=self._solver.resolve(given),
                seconds=float(_SECONDS.parse(seconds.replace(",", "."))) if seconds else None,
                effort=float(_EFFORT.parse(effort.replace(",", "."))) if effort else None,
                seed=int(_SEED.parse(seed or 0)),
                threads=int(_THREADS.parse(threads)) if threads else None,
            )
        except InputError as error:
            self.notice.say(sentence(str(error)))
        else:
            super().accept()

    def _add(self, parameter: Parameter, value: object, when_empty: str = "") -> Editor:
        editor: Editor
        if isinstance(parameter.default, bool):
            editor = QCheckBox()
        elif parameter.choices:
            editor = QComboBox()
            editor.addItems(parameter.choices)
        else:
            editor = QLineEdit(placeholderText=when_empty or str(parameter.default))
        _fill(editor, None if value is None else parameter.parse(value))
        editor.setFixedWidth(
            max(6 * self.fontMetrics().height(), editor.sizeHint().width() if parameter.choices else 0)
        )
        editor.setAccessibleName(parameter.name)
        editor.setToolTip(plain_tip(parameter.help))
        label = plain_label(parameter.name.replace("_", " ").capitalize(), wrap=False)
        label.setAlignment(Qt.AlignmentFlag.AlignVCenter)
        row = lay_out(None, editor, plain_label(parameter.help, muted=True), across=True, spacing=12)
        row.setStretch(1, 1)
        self._form.addRow(label, row)
        return editor

    def _restore(self) -> None:
        for parameter in self._solver.parameters:
            _fill(self.editors[parameter.name], parameter.default)
        for editor in (self.seconds, self.effort, self.seed, self.threads):
            _fill(editor, None)


def _fill(editor: Editor, value: object) -> None:
    if isinstance(editor, QCheckBox):
        editor.setChecked(bool(value))
    elif isinstance(editor, QComboBox):
        editor.setCurrentText(str(value))
    else:
        editor.setText("" if value is None else str(value))


def _text(editor: Editor) -> str:
    if isinstance(editor, QCheckBox):
        return str(editor.isChecked())
    return (editor.currentText() if isinstance(editor, QComboBox) else editor.text()).strip()
