"""An instance that the editing widgets can observe and change."""

from __future__ import annotations

from PySide6.QtCore import QObject, Signal

from packviz.model.instance import Instance


class EditableInstance(QObject):
    """It has no history and no file; a Document adds those."""

    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.instance: Instance | None = None

    def edit(self, instance: Instance, description: str) -> None:
        self.instance = instance
        self.changed.emit()
