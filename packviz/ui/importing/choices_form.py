"""The preview's drop-down lists: how to read the file. Each shows only when the file leaves something to choose."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from packviz.formats.decoding import CODE_PAGES
from packviz.formats.lists import Preview

UNIT_TITLES = {"mm": "millimetres", "cm": "centimetres", "m": "metres", "in": "inches", "ft": "feet"}
_WEIGHT_TITLES = {"kg": "kilograms", "lb": "pounds", "g": "grams", "t": "tonnes"}
_KIND_TITLES = {"bars": "Lengths to cut from bars", "cut": "Parts to cut from sheets", "cargo": "Boxes to load"}
_BANDING_TITLES = {False: "Sizes are those to cut", True: "Take the tapes off the sizes"}


class ChoicesForm(QWidget):
    """`chosen` gives a field of ProblemOptions and its new value. With `adding`, the kind and units are fixed."""

    chosen = Signal(str, object)

    def __init__(self, adding: bool) -> None:
        super().__init__()
        self._adding, self._form = adding, QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.encoding, self.table = self._menu("Encoding", "encoding"), self._menu("Table", "index")
        self.order, self.kind = self._menu("Order", "order"), self._menu("The list is", "kind")
        self.unit, self.weight_unit = self._menu("Sizes in", "unit"), self._menu("Weights in", "weight_unit")
        self.banding = self._menu("Banding", "deduct_banding")
        self.unit.setPlaceholderText("no unit")
        self.tape = QLineEdit(placeholderText="as in its name")
        self.tape.setToolTip("The thickness of the tapes whose names give none, such as 1 mm.")
        self.tape.editingFinished.connect(self._choose_tape)
        self._form.addRow("Tape thickness", self.tape)

    def _choose_tape(self) -> None:
        if self.tape.isModified():
            self.tape.setModified(False)
            self.chosen.emit("tapes", tuple(filter(None, [self.tape.text().strip()])))

    def _menu(self, label: str, option: str) -> QComboBox:
        menu = QComboBox(maxVisibleItems=24)
        menu.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        menu.activated.connect(partial(self._choose, option, menu))
        self._form.addRow(label, menu)
        return menu

    def _choose(self, option: str, menu: QComboBox, _: int) -> None:
        self.chosen.emit(option, menu.currentData())

    def show_choices(self, seen: Preview, unit: str | None) -> None:
        options, is_free = seen.options, not self._adding
        column = seen.roles.index("order") if "order" in seen.roles else None
        orders = [] if column is None else [*filter(None, dict.fromkeys(row.cell(column) for row in seen.rows))]
        together = (None, f"All {len(orders):,} together")
        pages = [(None, "Automatic"), *CODE_PAGES.items()]
        has_weights = any(item.weight for item in seen.items)
        is_banded = not seen.found.sizes_are_cut and any(item.banding for item in seen.items)
        self._fill(self.encoding, pages, options.encoding, seen.has_encoding)
        self._fill(self.table, enumerate(seen.tables, 1), options.index or 1, len(seen.tables) > 1)
        self._fill(
            self.order, [together, *((o, o) for o in orders)], options.order, len(orders) > 1 or bool(options.order)
        )
        self._fill(self.kind, _KIND_TITLES.items(), list(_KIND_TITLES)[seen.dimension - 1], is_free)
        self._fill(self.unit, UNIT_TITLES.items(), unit, is_free)
        self._fill(self.weight_unit, _WEIGHT_TITLES.items(), seen.found.weight_unit or "kg", is_free and has_weights)
        self._fill(self.banding, _BANDING_TITLES.items(), options.deduct_banding, is_banded)
        self._form.setRowVisible(self.tape, is_banded and options.deduct_banding)

    def _fill(self, menu: QComboBox, entries: Iterable[tuple[Any, str]], current: Any, is_shown: bool) -> None:
        titles = dict(entries)
        menu.clear()
        for value, title in titles.items():
            menu.addItem(title, value)
        menu.setCurrentIndex(list(titles).index(current) if current in titles else -1)
        self._form.setRowVisible(menu, is_shown)
