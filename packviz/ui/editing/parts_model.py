"""The document's items or containers as an editable table. Cells are worked out on demand, so any length is quick."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QGuiApplication

from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.rules import rules_for, with_rule
from packviz.model.rules.definition import Rule
from packviz.ui.editing import fields
from packviz.ui.editing.editable import EditableInstance
from packviz.ui.editing.edits import check_stock
from packviz.ui.editing.fields import Field, Part
from packviz.ui.style.text import for_window, plain_tip, sentence

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_WORDS = (fields.NAME, fields.CODE)
_ROOT = QModelIndex()


class PartsModel(QAbstractTableModel):
    """`attribute` is `items` or `containers`. `refused` carries the reason why an edit was not made."""

    refused = Signal(str)

    def __init__(self, document: EditableInstance, attribute: str) -> None:
        super().__init__(document)
        self.document, self._attribute = document, attribute
        self.parts: Sequence[Any] = ()
        self.fields: tuple[Field, ...] = ()

    @property
    def instance(self) -> Instance:
        assert self.document.instance is not None
        return self.document.instance

    def choose_fields(self) -> tuple[Field, ...]:
        raise NotImplementedError

    def refresh(self) -> None:
        """Follow the document. The selection and the scroll position stay unless the table's shape changed."""
        parts = getattr(self.document.instance, self._attribute, ())
        columns = self.choose_fields() if self.document.instance else ()
        if (len(parts), columns) == (len(self.parts), self.fields):
            self.parts = parts
            self.repaint()
        else:
            self.beginResetModel()
            self.parts, self.fields = parts, columns
            self.endResetModel()

    def repaint(self) -> None:
        if self.parts:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.parts) - 1, len(self.fields) - 1))

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.parts)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.fields)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal and section < len(self.fields):
            if role == Role.DisplayRole:
                return self.fields[section].heading(self.instance)
            if role == Role.ToolTipRole:
                return plain_tip(self.fields[section].tip)
            if role == Role.TextAlignmentRole and self.fields[section] in _WORDS:
                return Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
        return None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        field, part = self.fields[index.column()], self.parts[index.row()]
        if role == Role.EditRole:
            return field.text(part, self.instance.unit)
        if role == Role.DisplayRole:
            return field.cell(part, self.instance.unit)
        if role == Role.ForegroundRole and getattr(part, field.name) in (None, ""):
            return QGuiApplication.palette().placeholderText()
        if role == Role.TextAlignmentRole and field not in _WORDS:
            return Qt.AlignmentFlag.AlignCenter
        if role == Role.ToolTipRole:
            return plain_tip(self.describe(index.row()))
        return None

    def describe(self, row: int) -> str:
        part = self.parts[row]
        size = f"{fields.SIZE.text(part, self.instance.unit)} {self.instance.unit or ''}"
        return "\n".join(filter(None, (part.name, getattr(part, "code", ""), size, part.material)))

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        return self.type_into([index.row()], self.fields[index.column()], value)

    def type_into(self, rows: Sequence[int], field: Field, text: str) -> bool:
        if len(rows) == 1 and text == field.text(self.parts[rows[0]], self.instance.unit):
            return True
        return self.change(
            rows,
            lambda part: field.changed(part, text, self.instance),
            f"change of {field.title.lower()}",
            fields.not_taken(field.title, text),
        )

    def set_rule(self, rows: Iterable[int], rule: Rule, value: object) -> bool:
        return self.change(rows, lambda part: with_rule(part, rule, value), f"change of {rule.title.lower()}")

    def change(self, rows: Iterable[int], change: Callable[[Any], Part], description: str, lead: str = "") -> bool:
        def changed() -> list[Part]:
            parts = list(self.parts)
            for row in rows:
                parts[row] = change(parts[row])
            return parts

        return self._commit(changed, description, lead)

    def append(self, parts: Sequence[Part], description: str) -> bool:
        return self._commit(lambda: [*self.parts, *parts], description)

    def delete(self, rows: Iterable[int]) -> bool:
        doomed = set(rows)
        return self._commit(lambda: [part for row, part in enumerate(self.parts) if row not in doomed], "deletion")

    def _commit(self, parts: Callable[[], list[Part]], description: str, lead: str = "") -> bool:
        try:
            change: dict[str, Any] = {self._attribute: tuple(parts())}
            instance = replace(self.instance, **change)
            check_stock(instance)
        except InputError as error:
            self.refused.emit(lead + sentence(for_window(str(error))))
            return False
        self.document.edit(instance, description)
        return True


class ContainerModel(PartsModel):
    def __init__(self, document: EditableInstance) -> None:
        super().__init__(document, "containers")

    def choose_fields(self) -> tuple[Field, ...]:
        instance = self.instance
        columns = [fields.STOCK_SIZE]
        if instance.goal == "bins" or any(container.count == 0 for container in instance.containers):
            columns += [fields.STOCK, fields.COST]
        for rule in rules_for("container"):
            if rule.common and (instance.sides in rule.sides or rule in instance.rules_in_use):
                columns.append(fields.of_rule(rule))
        if len(instance.materials) > 1 or any(container.material for container in instance.containers):
            columns.append(fields.STOCK_MATERIAL)
        return tuple(columns)


_EDITABLE = (
    Qt.ItemFlag.ItemIsEnabled
    | Qt.ItemFlag.ItemIsSelectable
    | Qt.ItemFlag.ItemIsEditable
    | Qt.ItemFlag.ItemIsDragEnabled
)
