"""The sheets or containers, and the rules that go with them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QAbstractItemModel, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QMenu,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from packviz.formats.presets import Preset, presets
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.parts import Container
from packviz.model.rules import with_rule
from packviz.model.rules.definition import Rule
from packviz.ui.dialogs.background import run_in_background
from packviz.ui.editing import fields
from packviz.ui.editing.editable import EditableInstance
from packviz.ui.editing.edits import with_lock
from packviz.ui.editing.parts_model import ContainerModel, Index
from packviz.ui.editing.rules_form import RulesForm
from packviz.ui.editing.tables import PartsTable
from packviz.ui.style.icons import IconButton
from packviz.ui.style.text import named, sentence
from packviz.ui.style.widgets import ElidedLabel


class StockEditor(QWidget):
    """`said` carries a refusal, or a side effect that the user should know of."""

    said = Signal(str)

    def __init__(self, draft: EditableInstance, most_rows: int = 3) -> None:
        super().__init__()
        self._draft, self._most_rows = draft, most_rows
        self.model = ContainerModel(draft)
        self.table = PartsTable(self.model)
        self.table.setAccessibleName("Containers")
        self.table.setItemDelegate(_MaterialChooser(self.table))
        self.rules = RulesForm()
        self._heading = ElidedLabel(bold=True)
        self.preset_button = named(QToolButton(), "Presets", "Change the selected one to a common size")
        self.preset_button.setText("Presets ▾")
        self.add_button = IconButton("plus", "Add another size")
        self.delete_button = IconButton("minus", "Delete the selected sizes")
        for button, act in ((self.preset_button, self._use), (self.add_button, self._add)):
            menu = QMenu(button)
            menu.aboutToShow.connect(partial(self._offer, menu, act))
            button.setMenu(menu)
            button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)

        top = QHBoxLayout()
        top.setSpacing(2)
        top.addWidget(self._heading, 1)
        for button in (self.preset_button, self.add_button, self.delete_button):
            top.addWidget(button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(top)
        layout.addWidget(self.table)
        layout.addWidget(self.rules)

        draft.changed.connect(self._refresh)
        self.model.refused.connect(self.said)
        self.rules.refused.connect(self.said)
        self.rules.edited.connect(self._set_rule)
        self.table.selectionModel().selectionChanged.connect(self._show_rules)
        self.rules.lock_chosen.connect(self._lock)
        self.delete_button.clicked.connect(self._delete)
        self.table.delete_requested.connect(self._delete)
        self._refresh()

    def _refresh(self) -> None:
        self.model.refresh()
        if (instance := self._draft.instance) is None:
            return
        self._heading.say(_title(instance))
        self.delete_button.setEnabled(len(instance.containers) > 1)
        self.preset_button.setVisible(bool(presets(instance.sides)))
        self._show_rules()
        self.table.show_rows(min(len(instance.containers), self._most_rows))

    def _chosen_rows(self) -> list[int]:
        return self.table.selected_rows() or [0]

    def _show_rules(self) -> None:
        if self.model.parts:
            self.rules.show_rules(self.model.instance, [self.model.parts[row] for row in self._chosen_rows()])

    def _offer(self, menu: QMenu, act: Callable[[Preset | None], None]) -> None:
        menu.clear()
        if menu is self.add_button.menu():
            menu.addAction("A size of my own", partial(act, None))
            menu.addSeparator()
        for preset in presets(self.model.instance.sides):
            menu.addAction(preset.title, partial(act, preset))

    def _use(self, preset: Preset | None) -> None:
        assert preset is not None
        containers = list(self.model.parts)
        row = max(self.table.currentIndex().row(), 0)
        old = containers[row]
        instance = self.model.instance
        containers[row] = replace(
            preset.container(instance.unit, old.count, instance.weight_unit), material=old.material
        )
        self._set_containers(containers, preset)

    def _add(self, preset: Preset | None) -> None:
        instance, last = self.model.instance, self.model.parts[-1]
        added = preset.container(instance.unit, None, instance.weight_unit) if preset else Container(last.size)
        self._set_containers([*self.model.parts, added], preset)
        self.table.go_to(len(self.model.parts) - 1)
        if self.model.instance.goal != "bins":
            self.said.emit("This goal uses one container only. To use several, choose the goal that packs everything.")
        if preset is None:
            self.table.setFocus()
            self.table.edit(self.table.currentIndex())

    def _set_containers(self, containers: list[Container], preset: Preset | None) -> None:
        unit = self.model.instance.unit
        adopted = unit or (preset.unit if preset else None)
        if self._try(lambda old: replace(old, containers=tuple(containers), unit=adopted), "change of container"):
            notes = [f"The sizes had no unit, and are now taken to be in {adopted}."] * (adopted != unit)
            if preset and ((added := preset.container()).door or added.axles):
                notes.append("Its door and any supports are typical: check them under More rules.")
            self.said.emit(" ".join(notes))

    def _delete(self) -> None:
        rows = self.table.selected_rows() or [len(self.model.parts) - 1]
        if len(rows) == len(self.model.parts):
            self.said.emit("A job needs at least one sheet or container.")
        else:
            self.model.delete(rows)

    def _set_rule(self, rule: Rule, value: object) -> None:
        if rule.owner == "job":
            self._try(lambda old: replace(old, rules=with_rule(old.rules, rule, value)), "change of rules")
        else:
            self.model.set_rule(self._chosen_rows(), rule, value)

    def _lock(self, locked: bool) -> None:
        old = self.model.instance
        if new := run_in_background(self, "Changing every row…", lambda _: with_lock(old, locked), abandon=True):
            self._draft.edit(new, "change of rotation")
        self._refresh()

    def _try(self, change: Callable[[Instance], Instance], description: str) -> bool:
        try:
            self._draft.edit(change(self.model.instance), description)
        except InputError as error:
            self.said.emit(sentence(str(error)))
            return False
        return True


def _title(instance: Instance) -> str:
    noun = "Strip" if instance.goal == "strip" else instance.holder.title()
    if len(instance.containers) > 1:
        return f"{noun}s, {len(instance.containers):,} kinds"
    name = instance.containers[0].name
    return noun if not name or name.startswith(noun) else name


class _MaterialChooser(QStyledItemDelegate):
    """Stock serves a material only when the names match to the letter, so the name is picked and not typed."""

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = index.model()
        assert isinstance(model, ContainerModel)
        if model.fields[index.column()] is not fields.STOCK_MATERIAL:
            return super().createEditor(parent, option, index)
        menu = QComboBox(parent)
        for material in dict.fromkeys(("", *model.instance.materials, model.parts[index.row()].material)):
            menu.addItem(material or fields.STOCK_MATERIAL.blank, material)
        menu.view().setMinimumWidth(menu.view().sizeHintForColumn(0) + 24)
        menu.activated.connect(lambda: self.commitData.emit(menu))
        return menu

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QComboBox):
            model.setData(index, editor.currentData())
        else:
            super().setModelData(editor, model, index)
