"""The fields of the selected items that the narrow table has no columns for."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QStringListModel, Qt
from PySide6.QtWidgets import QComboBox, QCompleter, QGridLayout, QLineEdit, QWidget

from packviz.model.rules import rules_for
from packviz.model.rules.definition import Rule
from packviz.ui.editing import fields
from packviz.ui.editing.fields import Field
from packviz.ui.editing.item_model import ROTATION_TITLES, ItemModel, rotation_title
from packviz.ui.editing.rule_rows import MIXED, RuleRows, labelled
from packviz.ui.style.text import named

_PLACES = {fields.VALUE: (0, 2), fields.CODE: (1, 0), fields.WEIGHT: (1, 2), fields.MATERIAL: (2, 0)}


class ItemDetails(QWidget):
    """An edit applies to every selected row."""

    def __init__(self, model: ItemModel) -> None:
        super().__init__()
        self._model = model
        self._rows: list[int] = []
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(4)
        self.rotation = named(QComboBox(placeholderText=MIXED), "Rotation", "How the selected pieces may be turned")
        self.rotation.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.rotation.activated.connect(self._turn)
        grid.addWidget(self.rotation, 0, 0, 1, 2)
        self.boxes = {field: QLineEdit() for field in _PLACES}
        self._labels = {field: labelled(field.title, box, field.tip) for field, box in self.boxes.items()}
        for field, (row, column) in _PLACES.items():
            grid.addWidget(self._labels[field], row, column)
            grid.addWidget(self.boxes[field], row, column + 1, 1, 3 if field is fields.MATERIAL else 1)
            self.boxes[field].editingFinished.connect(partial(self._type, field))
        self.rules = RuleRows(rules_for("item"))
        self.rules.edited.connect(self._set_rule)
        self.rules.refused.connect(model.refused)
        grid.addWidget(self.rules, 3, 0, 1, 4)
        self._materials = QStringListModel(self)
        completer = QCompleter(self._materials, self, caseSensitivity=Qt.CaseSensitivity.CaseInsensitive)
        self.boxes[fields.MATERIAL].setCompleter(completer)
        grid.setColumnStretch(1, 1)
        grid.setColumnStretch(3, 1)
        self.hide()

    def show_rows(self, rows: list[int]) -> None:
        self._rows = rows
        self.setVisible(bool(rows))
        if not rows:
            return
        items, instance = [self._model.parts[row] for row in rows], self._model.instance
        dimension = instance.dimension
        self.rules.setVisible(self.rules.show_values(instance, items))
        self.rotation.setEnabled(not instance.is_bars)
        self.rotation.setPlaceholderText("Never turned" if instance.is_bars else MIXED)
        for field, box in self.boxes.items():
            same = len({getattr(item, field.name) for item in items}) == 1
            box.setText(field.text(items[0], None) if same else "")
            box.setCursorPosition(0)
            box.setPlaceholderText(field.blank if same else MIXED)
            applies = {fields.WEIGHT: dimension == 3, fields.MATERIAL: dimension == 2}
            self._labels[field].setText(field.heading(instance))
            for widget in (box, self._labels[field]):
                widget.setVisible(applies.get(field, True) or any(getattr(item, field.name) for item in items))
        self._materials.setStringList(self._model.materials)
        self.rotation.clear()
        for rotation, title in ROTATION_TITLES.get(instance.sides, {}).items():
            self.rotation.addItem(title, rotation)
        if len({item.rotation for item in items}) == 1 and not instance.is_bars:
            if self.rotation.findText(rotation_title(items[0])) < 0:
                self.rotation.addItem(rotation_title(items[0]))
            self.rotation.setCurrentText(rotation_title(items[0]))

    def _set_rule(self, rule: Rule, value: object) -> None:
        self._model.set_rule(self._rows, rule, value)

    def _turn(self) -> None:
        if rotation := self.rotation.currentData():
            self._model.change(self._rows, lambda item: replace(item, rotation=rotation), "change of rotation")

    def _type(self, field: Field) -> None:
        box = self.boxes[field]
        if box.isModified() and self._rows:
            box.setModified(False)
            self._model.type_into(self._rows, field, box.text())
            self.show_rows(self._rows)
