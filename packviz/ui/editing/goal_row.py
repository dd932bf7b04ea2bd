"""The goal and the unit."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QWidget

from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.numbers import Number
from packviz.model.parts import Container
from packviz.model.units import MILLIMETRES
from packviz.ui.dialogs.background import run_in_background
from packviz.ui.dialogs.messages import ask
from packviz.ui.editing.editable import EditableInstance
from packviz.ui.editing.edits import converted, with_goal
from packviz.ui.help.terms import meaning
from packviz.ui.style.text import named, plain_tip, sentence

_GOAL_TITLES = {
    1: {"bins": "Fewest bars", "fill": "Fill one bar"},
    2: {"bins": "Fewest sheets", "fill": "Fill one sheet", "strip": "Shortest strip", "smallest": "Smallest sheet"},
    3: {"bins": "Fewest containers", "fill": "Fill one container", "smallest": "Smallest box"},
}


class GoalRow(QWidget):
    said = Signal(str)

    def __init__(self, draft: EditableInstance) -> None:
        super().__init__()
        self._draft = draft
        self._heights: dict[Number, Number] = {}  # of the sheets that became strips, by width
        self._containers: tuple[Container, ...] = ()  # as they were before the goal became smallest
        self.goal = named(QComboBox(), "Goal")
        self.goal.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.unit = named(QComboBox(), "Unit", "The unit of every length")
        self.unit.addItem("no unit")
        for unit in MILLIMETRES:
            self.unit.addItem(unit, unit)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(4)
        row.addWidget(self.goal, 1)
        row.addWidget(self.unit)
        draft.changed.connect(self._refresh)
        self.goal.activated.connect(self._choose)
        self.unit.activated.connect(self._choose)
        self._refresh()

    def _refresh(self) -> None:
        if (instance := self._draft.instance) is None:
            return
        self._heights.update(c.size for c in instance.containers if instance.sides == 2 and not c.is_open)
        if instance.goal != "smallest":
            self._containers = instance.containers
        self.goal.clear()
        for row, (goal, title) in enumerate(_GOAL_TITLES[instance.sides].items()):
            self.goal.addItem(title, goal)
            self.goal.setItemData(row, plain_tip(meaning(goal)), Qt.ItemDataRole.ToolTipRole)
        self.goal.setCurrentIndex(self.goal.findData(instance.goal))
        self.goal.setToolTip(plain_tip(f"{instance.goal.title()}: {meaning(instance.goal)}"))
        self.unit.setCurrentIndex(max(self.unit.findData(instance.unit), 0))

    def _choose(self) -> None:
        instance, goal, unit = self._draft.instance, self.goal.currentData(), self.unit.currentData()
        assert instance is not None
        try:
            if goal != instance.goal:
                self._draft.edit(with_goal(instance, goal, self._heights, self._containers), "change of goal")
            elif unit != instance.unit:
                self._change_unit(instance, unit)
        except InputError as error:
            self.said.emit(sentence(str(error)))
        self._refresh()

    def _change_unit(self, instance: Instance, unit: str | None) -> None:
        answer: str | None = "Keep the numbers"
        if unit and instance.unit:
            text = f"Convert every length from {instance.unit} to {unit}, or were the numbers in {unit} all along?"
            answer = ask(self, "Change the unit", text, ["Convert", "Keep the numbers"])
        if answer == "Keep the numbers":
            self._draft.edit(replace(instance, unit=unit), "change of unit")
        elif answer and unit and instance.unit:
            self._convert(instance, instance.unit, unit)

    def _convert(self, old: Instance, source: str, target: str) -> None:
        def convert(_: object) -> tuple[Instance, bool]:
            new = converted(old, target)
            return new, converted(new, source) != old

        if done := run_in_background(self, "Converting the lengths…", convert, abandon=True):
            new, rounded = done
            self._draft.edit(new, "change of unit")
            self.said.emit("Some lengths were rounded: pieces up, containers down." if rounded else "")
