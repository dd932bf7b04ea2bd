"""Choosing one instance of a file that holds several."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QStringListModel
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListView, QVBoxLayout, QWidget

from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.units import size_text
from packviz.model.words import counted
from packviz.ui.dialogs.background import Latest
from packviz.ui.importing.list_import import HOLDERS
from packviz.ui.style.text import named, plain_label, sentence


def pick_index(parent: QWidget | None, file: str, names: Sequence[str], load: Callable[[int], Instance]) -> int | None:
    """The number of the instance chosen, from 1. `load` reads one, so that it can be described."""
    dialog = InstancePicker(parent, file, names, load)
    accepted = dialog.exec()
    dialog.deleteLater()
    return dialog.index if accepted else None


class InstancePicker(QDialog):
    def __init__(self, parent: QWidget | None, file: str, names: Sequence[str], load: Callable[[int], Instance]):
        super().__init__(parent)
        self.setWindowTitle("Choose an instance")
        self.resize(440, 460)
        self._load = load
        self.names = named(QListView(uniformItemSizes=True, spacing=2), "Instances")
        self.names.setEditTriggers(QListView.EditTrigger.NoEditTriggers)
        self.names.setModel(QStringListModel([f"{n}   {name}" for n, name in enumerate(names, 1)], self))
        self.names.setCurrentIndex(self.names.model().index(0, 0))
        self.summary = plain_label(" ")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Open | QDialogButtonBox.StandardButton.Cancel)
        intro = plain_label(f"{file} holds {len(names):,} instances. Choose one, or type its number.")
        layout = QVBoxLayout(self)
        for widget in (intro, self.names, self.summary, buttons):
            layout.addWidget(widget)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.names.doubleClicked.connect(self.accept)
        self._latest = Latest(self)
        self._latest.delivered.connect(self.summary.setText)
        self.names.selectionModel().currentChanged.connect(self._describe)
        self._describe()

    @property
    def index(self) -> int:
        return self.names.currentIndex().row() + 1

    def _describe(self) -> None:
        self._latest.request(partial(_summary, self._load, self.index))


def _summary(load: Callable[[int], Instance], index: int) -> str:
    try:
        instance = load(index)
    except InputError as error:
        return sentence(str(error))
    pieces = counted(instance.piece_count, "box" if instance.sides == 3 else "piece")
    holder = HOLDERS[instance.sides]
    return f"{pieces} in {counted(len(instance.items), 'row')}; {holder} {size_text(instance.containers[0].size)}"
