"""A form's rows for the rules of the job, of containers or of items, built from the rules' definitions.

The kind of a rule's value chooses its control. The rows change nothing themselves: they report a new value, and show
whatever they are given next, so a refused edit needs no undoing.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QLabel, QLineEdit, QSpinBox, QWidget

from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.rules.definition import Rule
from packviz.model.rules.values import OneOf, Share, Switch
from packviz.ui.editing.fields import not_taken, typed_in
from packviz.ui.help.glossary import TermLabel
from packviz.ui.help.terms import meaning
from packviz.ui.style.text import for_window, named, sentence

MIXED = "mixed"


def labelled(text: str, widget: QWidget, tip: str) -> QLabel:
    label = TermLabel(text) if meaning(text) else QLabel(text)
    label.setBuddy(widget)
    label.setToolTip(named(widget, text, tip).toolTip())
    return label


def check_state(values: set[bool]) -> Qt.CheckState:
    if len(values) > 1:
        return Qt.CheckState.PartiallyChecked
    return Qt.CheckState.Checked if True in values else Qt.CheckState.Unchecked


class RuleRows(QWidget):
    """`edited` carries a rule and its new value. `controls` holds each rule's widget, by the rule's name."""

    edited = Signal(object, object)
    refused = Signal(str)

    def __init__(self, rules: Sequence[Rule], last: QWidget | None = None) -> None:
        """`last` is a control of the caller's, which takes the place after the rules."""
        super().__init__()
        self._rules, self._last = rules, last
        self._instance: Instance | None = None
        self._parts: Sequence[Any] = ()
        self._shown: list[Rule] | None = None
        self.controls: dict[str, Any] = {rule.name: self._control(rule) for rule in rules}
        self._labels = {
            rule: labelled(rule.title, self.controls[rule.name], rule.help)
            for rule in rules
            if not isinstance(rule.value, Switch)
        }
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(4)
        self._grid.setColumnStretch(1, 1)
        self._grid.setColumnStretch(3, 1)
        in_order = [*self.controls.values(), *filter(None, [last])]
        for widget in (*self._labels.values(), *in_order):
            widget.setParent(self)
        for first, second in pairwise(in_order):
            self.setTabOrder(first, second)

    def show_values(self, instance: Instance, parts: Sequence[Any]) -> bool:
        """Shows the rules of these parts, and says whether there is any row to show."""
        self._instance, self._parts = instance, parts
        shown = [rule for rule in self._rules if instance.sides in rule.sides or any(map(rule.is_set, parts))]
        if shown != self._shown:
            self._lay_out(shown)
        for rule in shown:
            self._show(rule, instance.unit)
        return bool(shown)

    def _control(self, rule: Rule) -> QWidget:
        if isinstance(rule.value, Switch):
            switch = named(QCheckBox(rule.title), rule.title, rule.help)
            switch.clicked.connect(lambda: self._report(rule, not all(map(rule.is_set, self._parts))))
            return switch
        if isinstance(rule.value, OneOf):
            menu = QComboBox(placeholderText=MIXED)
            menu.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            for word, title in rule.value.titles.items():
                menu.addItem(title, word)
            menu.activated.connect(lambda: self._report(rule, menu.currentData()))
            return menu
        if isinstance(rule.value, Share) and rule.default is not None:
            percent = QSpinBox(suffix=" %", maximum=int(100 * rule.value.most), singleStep=5)
            percent.setKeyboardTracking(False)
            percent.valueChanged.connect(lambda value: self._report(rule, Fraction(value, 100)))
            return percent
        box = QLineEdit()
        box.editingFinished.connect(partial(self._type, rule, box))
        return box

    def _lay_out(self, shown: list[Rule]) -> None:
        """Two rules to a line, but a line of its own for one whose text is long."""
        self._shown = shown
        for widget in (*self._labels.values(), *self.controls.values(), *filter(None, [self._last])):
            self._grid.removeWidget(widget)
        for rule in self._rules:
            for widget in filter(None, (self._labels.get(rule), self.controls[rule.name])):
                widget.setVisible(rule in shown)
        place = 0
        for rule in shown:
            width = 2 if rule.value.is_long else 1
            place += place % width
            row, column = place // 2, place % 2 * 2
            if has_label := rule in self._labels:
                self._grid.addWidget(self._labels[rule], row, column)
            self._grid.addWidget(self.controls[rule.name], row, column + has_label, 1, 2 * width - has_label)
            place += width
        if self._last is not None:
            self._grid.addWidget(self._last, place // 2, place % 2 * 2, 1, 2)

    def _show(self, rule: Rule, unit: str | None) -> None:
        control, values = self.controls[rule.name], {getattr(part, rule.name) for part in self._parts}
        value = next(iter(values)) if len(values) == 1 else None
        control.setEnabled(not rule.needs or any(getattr(part, rule.needs) for part in self._parts))
        with QSignalBlocker(control):
            if isinstance(control, QCheckBox):
                control.setCheckState(check_state(values))
            elif isinstance(control, QComboBox):
                control.setCurrentIndex(control.findData(value))
            elif isinstance(control, QSpinBox):
                control.setValue(round(100 * (value or 0)))
            else:
                control.setText("" if value is None else rule.value.text(value, unit))
                control.setCursorPosition(0)
                control.setPlaceholderText(MIXED if len(values) > 1 else rule.blank)

    def _type(self, rule: Rule, box: QLineEdit) -> None:
        if not box.isModified() or self._instance is None:
            return
        text = box.text()
        self._show(rule, self._instance.unit)
        try:
            value = typed_in(self._instance).value(rule, text)
            self._report(rule, value if value is None else rule.value.checked(value, rule.name))
        except InputError as error:
            self.refused.emit(not_taken(rule.title, text) + sentence(for_window(str(error))))

    def _report(self, rule: Rule, value: object) -> None:
        self.edited.emit(rule, value)
        if self._instance is not None:
            self._show(rule, self._instance.unit)
