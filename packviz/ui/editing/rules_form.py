"""The cutting or loading rules, in the job panel and in the import preview."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLabel, QLineEdit, QSpinBox, QWidget

from packviz.model.errors import InputError
from packviz.model.parts import Rules
from packviz.model.units import length_text
from packviz.ui.editing.fields import margin
from packviz.ui.help.glossary import TermLabel
from packviz.ui.help.terms import meaning
from packviz.ui.style.text import for_window, named, plain_tip, sentence


def labelled(text: str, widget: QWidget, tip: str) -> QLabel:
    label = TermLabel(text) if meaning(text) else QLabel(text)
    label.setBuddy(widget)
    label.setToolTip(named(widget, text, tip).toolTip())
    return label


class RulesForm(QWidget):
    """`edited` carries new Rules; `lock_chosen`, whether every piece keeps its grain or its top."""

    edited = Signal(object)
    lock_chosen = Signal(bool)
    refused = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._rules = Rules()
        self._unit: str | None = None
        self._all_locked = False
        self.kerf, self.trim = QLineEdit(), QLineEdit()
        self.guillotine, self.lock = QCheckBox("Guillotine cuts"), QCheckBox()
        self.guillotine.setToolTip(plain_tip(meaning("guillotine")))
        self.support = QSpinBox(suffix=" %", maximum=100, singleStep=5)
        self.support.setKeyboardTracking(False)
        kerf, trim = labelled("Kerf", self.kerf, meaning("kerf")), labelled("Trim", self.trim, meaning("trim"))
        support = labelled("Support", self.support, meaning("support"))
        self._cutting = (kerf, self.kerf, trim, self.trim, self.guillotine)
        self._loading = (support, self.support)

        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(4)
        for column, widget in enumerate(self._cutting[:4]):
            grid.addWidget(widget, 0, column)
        grid.addWidget(self.guillotine, 1, 0, 1, 2)
        grid.addWidget(support, 1, 0)
        grid.addWidget(self.support, 1, 1)
        grid.addWidget(self.lock, 1, 2, 1, 2)
        grid.setColumnStretch(1, 1)
        grid.setColumnStretch(3, 1)
        order = (self.kerf, self.trim, self.guillotine, self.support, self.lock)
        for first, second in pairwise(order):
            self.setTabOrder(first, second)

        self.kerf.editingFinished.connect(lambda: self._type("kerf", self.kerf))
        self.trim.editingFinished.connect(lambda: self._type("trim", self.trim))
        self.guillotine.clicked.connect(lambda on: self.edited.emit(replace(self._rules, guillotine=on)))
        self.support.valueChanged.connect(lambda n: self.edited.emit(replace(self._rules, support=Fraction(n, 100))))
        self.lock.clicked.connect(lambda: self.lock_chosen.emit(not self._all_locked))

    def show_rules(self, rules: Rules, dimension: int, unit: str | None, locks: set[bool]) -> None:
        """`locks` holds, for the items, whether each is locked."""
        self._rules, self._unit, self._all_locked = rules, unit, locks == {True}
        for widgets, shown in ((self._cutting, dimension == 2), (self._loading, dimension == 3)):
            for widget in widgets:
                widget.setVisible(shown)
        self.kerf.setText(length_text(rules.kerf, unit))
        self.trim.setText(length_text(rules.trim, unit))
        self.guillotine.setChecked(rules.guillotine)
        with QSignalBlocker(self.support):
            self.support.setValue(round(rules.support * 100))
        self.lock.setText("Keep grain" if dimension == 2 else "This side up")
        self.lock.setToolTip(plain_tip(meaning(self.lock.text()) + " This sets it for every row."))
        some = Qt.CheckState.PartiallyChecked if True in locks else Qt.CheckState.Unchecked
        self.lock.setCheckState(Qt.CheckState.Checked if self._all_locked else some)

    def _type(self, name: str, box: QLineEdit) -> None:
        text, before = box.text(), length_text(getattr(self._rules, name), self._unit)
        if text == before:
            return
        box.setText(before)
        try:
            self.edited.emit(replace(self._rules, **{name: margin(text, self._unit)}))  # type: ignore[arg-type]
        except InputError as error:
            self.refused.emit(f"{name.title()} “{text[:30]}” was not taken. {sentence(for_window(str(error)))}")
