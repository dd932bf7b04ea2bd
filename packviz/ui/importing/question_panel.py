"""What the list leaves open. An answered question stays on show, so that the answer can be changed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QRadioButton, QVBoxLayout, QWidget

from packviz.formats.lists import Question
from packviz.formats.options import ProblemOptions
from packviz.ui.dialogs.notice import Notice
from packviz.ui.style.text import for_window, menu_text, named, sentence

_MOST_BUTTON_LETTERS = 90  # longer choices go in a drop-down list


class QuestionPanel(QWidget):
    answered = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._rows: dict[Question, QWidget] = {}
        self._answers: dict[Question, Any] = {}
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 8)
        self.hide()

    def ask(self, questions: Sequence[Question]) -> None:
        for question in [q for q in self._rows if q not in questions and q not in self._answers]:
            self._remove(question)
        for question in questions:
            if question not in self._rows:
                self._rows[question] = self._row(question)
                self._column.addWidget(self._rows[question])
                self._rows[question].show()
        self.setVisible(bool(self._rows))

    def focus_first(self) -> None:
        if choices := [child for child in self.findChildren(QWidget) if isinstance(child, QRadioButton | QComboBox)]:
            choices[0].setFocus()

    def forget(self, option: str | None = None) -> None:
        """Drop the answers that set this option, or all of them."""
        for question in [q for q in self._rows if option in (None, q.option)]:
            self._remove(question)

    def applied_to(self, options: ProblemOptions) -> ProblemOptions:
        for question, value in self._answers.items():
            added = (*options.columns, *value) if question.option == "columns" else value
            options = replace(options, **{question.option: added})  # type: ignore[arg-type]
        return options

    def _remove(self, question: Question) -> None:
        self._answers.pop(question, None)
        row = self._rows.pop(question)
        row.hide()
        row.deleteLater()

    def _row(self, question: Question) -> QWidget:
        row, text, choices = QWidget(), Notice(), QHBoxLayout()
        column = QVBoxLayout(row)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(text)
        column.addLayout(choices)
        text.say(sentence(for_window(question.text)))
        labels = [label for _, label in question.choices]
        if sum(len(label) + 4 for label in labels) > _MOST_BUTTON_LETTERS:
            menu = named(QComboBox(placeholderText="Choose…"), question.text)
            menu.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            menu.addItems(labels)
            menu.activated.connect(partial(self._answer, question))
            choices.addWidget(menu, 3)
        else:
            for number, label in enumerate(labels):
                button = QRadioButton(menu_text(label))
                button.clicked.connect(lambda _=False, n=number: self._answer(question, n))
                choices.addWidget(button)
        choices.addStretch(1)
        choices.setSpacing(18)
        return row

    def _answer(self, question: Question, number: int) -> None:
        self._answers[question] = question.choices[number][0]
        self.answered.emit()
