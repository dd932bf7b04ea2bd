"""The item table's contents: each row's colour, how many of it are placed, and why the rest are not."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication

from packviz.drawing.theme import LIGHT, Theme, item_colour
from packviz.model.grid import Ints
from packviz.model.parts import Item
from packviz.model.result import Result
from packviz.model.rules import rules_for
from packviz.model.rules.road import STOP
from packviz.ui.editing import fields
from packviz.ui.editing.editable import EditableInstance
from packviz.ui.editing.fields import Field
from packviz.ui.editing.parts_model import Index, PartsModel, Role
from packviz.ui.style.icons import tinted, warning_colour

ROTATION_TITLES = {
    2: {"any": "May turn", "none": "Keep the grain"},
    3: {"any": "Any way up", "upright": "This side up", "none": "Never turned"},
}


def rotation_title(item: Item) -> str:
    if len(item.size) == 1:
        return ""
    if not isinstance(item.rotation, str):
        return "Only " + ", ".join(item.rotation)
    return ROTATION_TITLES[len(item.size)].get(item.rotation, "May turn")


class ItemModel(PartsModel):
    """A result covers one material, and numbers its items among that material's rows alone.

    A *row* is an index into the document's items, and an *item* an index into those of the result.
    """

    def __init__(self, document: EditableInstance) -> None:
        super().__init__(document, "items")
        self.theme: Theme = LIGHT
        self.highlighted_row = -1
        self._result: Result | None = None
        self._counts: Ints = np.zeros(0, np.int64)
        self._placed = 0
        self._rows_by_material: dict[str, list[int]] = {}
        self._item_of_row: list[int] = []
        self._material: str | None = None  # that of the result
        self._current = False  # whether the result is of these very items
        self._reasons: dict[int, str] | None = None

    def choose_fields(self) -> tuple[Field, ...]:
        """The panel is narrow, so codes have a column only where they stand in for the names."""
        items = self.instance.items
        is_coded = any(item.code for item in items) and not any(item.name for item in items)
        stops = [fields.of_rule(STOP)] if STOP in self.instance.rules_in_use else []
        return (fields.CODE if is_coded else fields.NAME, fields.SIZE, *stops, fields.COUNT)

    def refresh(self) -> None:
        items = self.document.instance.items if self.document.instance else ()
        if items is not self.parts:
            rows: dict[str, list[int]] = defaultdict(list)
            self._item_of_row = []
            for row, item in enumerate(items):
                self._item_of_row.append(len(rows[item.material]))
                rows[item.material].append(row)
            self._rows_by_material = dict(rows)
        super().refresh()
        self._match_result()

    def show_progress(self, result: Result | None, counts: Ints) -> list[int] | None:
        """Returns the rows whose count has changed, or None when more than that has."""
        previous, before, was_at_end = self._result, self._counts, self._at_end()
        self._result, self._counts = result, counts.copy()
        self._placed = int(counts.sum())
        if result is not previous:
            self._reasons = None
            if result is None or previous is None or result.instance is not previous.instance:
                self._match_result()
                return None
        if len(before) != len(counts) or was_at_end != self._at_end() or (was_at_end and result is not previous):
            return None
        return [self.row_of(item) for item in np.flatnonzero(counts != before).tolist()]

    def _match_result(self) -> None:
        solved = self._result.instance.items if self._result else ()
        self._material = solved[0].material if solved else None
        rows = self._rows_by_material.get(self._material or "", [])
        mine = self.parts if len(rows) == len(self.parts) else tuple(self.parts[row] for row in rows)
        self._current = bool(solved) and mine == solved
        if self.fields:
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(self.fields) - 1)

    @property
    def materials(self) -> list[str]:
        return list(self._rows_by_material)

    def item_of(self, row: int) -> int:
        """-1 for a row that the result on show does not cover."""
        if not 0 <= row < len(self.parts) or self._material not in (None, self.parts[row].material):
            return -1
        return self._item_of_row[row]

    def row_of(self, item: int) -> int:
        material = self.parts[0].material if self._material is None and self.parts else self._material
        rows = self._rows_by_material.get(material or "", [])
        return rows[item] if 0 <= item < len(rows) else -1

    def number(self, row: int) -> int:
        """The number that the pictures give the row's pieces."""
        return self._item_of_row[row] + 1

    def colour(self, row: int) -> QColor:
        return QColor(item_colour(self._item_of_row[row], self.theme))

    def placed(self, row: int) -> int | None:
        item = self.item_of(row)
        return int(self._counts[item]) if self._current and 0 <= item < len(self._counts) else None

    def is_waiting(self, row: int) -> bool:
        return self.item_of(row) >= 0 and (self.placed(row) or 0) < self.parts[row].count

    def left_out(self) -> Counter[str]:
        """The pieces left out, by reason, once the playhead has reached the end."""
        reasons: Counter[str] = Counter()
        if self._result and self._at_end():
            for entry in self._result.unplaced:
                reasons[entry.reason] += entry.count
        return reasons

    def reason(self, row: int) -> str:
        if not self._result or not self._at_end():
            return ""
        if self._reasons is None:
            self._reasons = {entry.item: f"{entry.count:,} left out: {entry.reason}" for entry in self._result.unplaced}
        return self._reasons.get(self.item_of(row), "")

    def _at_end(self) -> bool:
        result = self._result
        return self._current and result is not None and result.finished and self._placed == result.placed

    def describe(self, row: int) -> str:
        item = self.parts[row]
        stated = [fields.WEIGHT] * bool(item.weight) + [fields.VALUE] * (item.value is not None)
        stated += [fields.of_rule(rule) for rule in rules_for("item") if rule.is_set(item)]
        extras = [f"{field.heading(self.instance)}: {field.text(item, self.instance.unit)}" for field in stated]
        return "\n".join(filter(None, (super().describe(row), rotation_title(item), *extras, self.reason(row))))

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal and self._current and self.fields[section] is fields.COUNT:
            if role == Role.DisplayRole:
                return "Placed"
            if role == Role.ToolTipRole:
                return "Placed so far / the count. Edit a cell to change the count."
        return super().headerData(section, orientation, role)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, field = index.row(), self.fields[index.column()]
        if role == Role.BackgroundRole:
            return tinted(self.colour(row), 110) if row == self.highlighted_row else None
        if role == Role.ForegroundRole:
            if self.reason(row):
                return warning_colour()
            return QGuiApplication.palette().placeholderText() if self.item_of(row) < 0 else None
        if role == Role.DisplayRole and field is fields.COUNT and self._current:
            placed = self.placed(row)
            return f"{'–' if placed is None else placed}/{self.parts[row].count}"
        return super().data(index, role)
