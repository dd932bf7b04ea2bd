"""Choosing one instance of a file that holds several."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from PySide6.QtCore import QStringListModel, QTimer
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListView, QVBoxLayout, QWidget

from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.units import size_text
from packviz.ui.dialogs.background import Work
from packviz.ui.dialogs.text import counted, plain_label, sentence

_POLL_MS = 30


def pick_index(parent: QWidget | None, file: str, names: Sequence[str], load: Callable[[int], Instance]) -> int | None:
    """The number of the instance chosen, from 1. `load` reads one, so that it can be described."""
    dialog = Picker(parent, file, names, load)
    accepted = dialog.exec()
    dialog.deleteLater()
    return dialog.index if accepted else None


class Picker(QDialog):
    def __init__(self, parent: QWidget | None, file: str, names: Sequence[str], load: Callable[[int], Instance]):
        super().__init__(parent)
        self.setWindowTitle("Choose an instance")
        self.resize(440, 460)
        self._load = load
        self._work: Work[str] | None = None
        self._described = 0
        self.names = QListView(uniformItemSizes=True, alternatingRowColors=True, accessibleName="Instances")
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
        poll = QTimer(self)
        poll.timeout.connect(self._describe)
        self.finished.connect(poll.stop)
        poll.start(_POLL_MS)

    @property
    def index(self) -> int:
        return self.names.currentIndex().row() + 1

    def _describe(self) -> None:
        """One read at a time, off the GUI thread, until the summary is that of the current row."""
        if self._work and self._work.finished():
            work, self._work = self._work, None
            self.summary.setText(work.outcome() or "")
        if self._work is None and self._described != self.index:
            load, index = self._load, self.index
            self._described, self._work = index, Work(lambda _: _summary(load, index))


def _summary(load: Callable[[int], Instance], index: int) -> str:
    try:
        instance = load(index)
    except InputError as error:
        return sentence(str(error))
    pieces = counted(instance.piece_count, "piece" if instance.dimension == 2 else "box")
    holder = "sheet" if instance.dimension == 2 else "container"
    return f"{pieces} in {counted(len(instance.items), 'row')}; {holder} {size_text(instance.containers[0].size)}"
