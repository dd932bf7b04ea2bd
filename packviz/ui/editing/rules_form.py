"""The rules of the job and of its stock, in the job panel and in the import preview.

The few rules that most jobs set are always in view. The others wait under "More rules", which opens by itself for a
job that uses one, so that no rule is ever in force unseen.
"""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QToolButton, QVBoxLayout, QWidget

from packviz.model.instance import Instance
from packviz.model.parts import Container
from packviz.model.rules import rules_for
from packviz.model.units import size_text
from packviz.ui.editing.edits import is_locked
from packviz.ui.editing.rule_rows import RuleRows, check_state
from packviz.ui.help.terms import meaning
from packviz.ui.style.text import named, plain_label, plain_tip

_RARE_JOB_RULES = [rule for rule in rules_for("job") if not rule.common]
_RARE_STOCK_RULES = [rule for rule in rules_for("container") if not rule.common]  # the common ones are table columns


class RulesForm(QWidget):
    """`edited` carries a rule and its value; `lock_chosen`, whether every piece keeps its grain or its top."""

    edited = Signal(object, object)
    lock_chosen = Signal(bool)
    refused = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._all_locked = self._used_rare = False
        self.lock = QCheckBox()
        self._common = RuleRows([rule for rule in rules_for("job") if rule.common], self.lock)
        self.more = named(QToolButton(autoRaise=True), "More rules", "Show or hide the rarer rules")
        self.more.setCheckable(True)
        self._rare, self.stock_rows = RuleRows(_RARE_JOB_RULES), RuleRows(_RARE_STOCK_RULES)
        self._stock_title = plain_label(muted=True)
        self.controls = self._common.controls | self._rare.controls

        self._drawer = QWidget()
        for layout, widgets in (
            (QVBoxLayout(self._drawer), (self._rare, self._stock_title, self.stock_rows)),
            (QVBoxLayout(self), (self._common, self.more, self._drawer)),
        ):
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(4)
            for widget in widgets:
                layout.addWidget(widget)
        for rows in (self._common, self._rare, self.stock_rows):
            rows.edited.connect(self.edited)
            rows.refused.connect(self.refused)
        self.lock.clicked.connect(lambda: self.lock_chosen.emit(not self._all_locked))
        self.more.toggled.connect(self._open)
        self._open(False)

    def show_rules(self, instance: Instance, containers: Sequence[Container]) -> None:
        """`containers` are the selected ones."""
        self._common.show_values(instance, [instance.rules])
        has_job_rows = self._rare.show_values(instance, [instance.rules])
        has_stock_rows = self.stock_rows.show_values(instance, containers)
        self._rare.setVisible(has_job_rows)
        for widget in (self._stock_title, self.stock_rows):
            widget.setVisible(has_stock_rows)
        sizes = size_text(containers[0].size, instance.unit) if len(containers) == 1 else "selected"
        self._stock_title.setText(f"For the {sizes} {instance.holder}{'s' * (len(containers) > 1)}:")
        uses_rare = not {*_RARE_JOB_RULES, *_RARE_STOCK_RULES}.isdisjoint(instance.rules_in_use)
        self.more.setVisible(has_job_rows or has_stock_rows)
        if uses_rare and not self._used_rare:
            self.more.setChecked(True)
        self._used_rare = uses_rare
        self._show_lock(instance)

    def _show_lock(self, instance: Instance) -> None:
        examples = {item.rotation: item for item in instance.items}.values()
        locks = set(map(is_locked, examples))
        self._all_locked = locks == {True}
        self.lock.setVisible(not instance.is_bars)
        self.lock.setText("Keep grain" if instance.dimension == 2 else "This side up")
        self.lock.setToolTip(plain_tip(meaning(self.lock.text()) + " This sets it for every row."))
        self.lock.setCheckState(check_state(locks))

    def _open(self, is_open: bool) -> None:
        self.more.setText("More rules ▾" if is_open else "More rules ▸")
        self._drawer.setVisible(is_open)
