"""The job in the import preview. What the user sets there outlasts a new reading of the list."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import QObject

from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.ui.editing.editable import EditableInstance
from packviz.ui.editing.edits import converted, with_lock


class ImportDraft(EditableInstance):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._chosen: dict[str, Instance] = {}  # by field: the job as it was when the user last changed that field
        self._lock: bool | None = None

    def edit(self, instance: Instance, description: str) -> None:
        for field in ("containers", "rules"):
            if getattr(instance, field) != getattr(self.instance, field):
                self._chosen[field] = replace(instance, items=())
        super().edit(instance, description)

    def note_lock(self, locked: bool) -> None:
        self._lock = locked

    def start_from(self, fresh: Instance | None) -> None:
        self.instance = fresh and self._with_choices(fresh)
        self.changed.emit()

    def _with_choices(self, job: Instance) -> Instance:
        for field, chosen in self._chosen.items():
            if chosen.sides == job.sides:
                with suppress(InputError):  # a choice that no longer suits the list is dropped
                    scaled = converted(chosen, job.unit) if chosen.unit and job.unit else chosen
                    job = replace(job, unit=job.unit or chosen.unit, **{field: getattr(scaled, field)})
        return job if self._lock is None else with_lock(job, self._lock)
