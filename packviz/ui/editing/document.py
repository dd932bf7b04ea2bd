"""The instance being edited: its history, its file, and the promise that no edit is lost unasked."""

from __future__ import annotations

from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QLineEdit, QWidget

from packviz.bench.examples import examples
from packviz.formats.atomic import write_atomic
from packviz.formats.native import instance_json
from packviz.formats.read import instance_names, kind_of, read
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.ui.dialogs.background import run_in_background
from packviz.ui.dialogs.messages import ask, ask_save_path, file_stem, show_error
from packviz.ui.editing.autosave import Autosave, abandoned, recovery_folder
from packviz.ui.editing.editable import EditableInstance

_AUTOSAVE_MS = 400
_UNDO_LIMIT = 200


class Document(EditableInstance):
    """`changed` follows every load, edit, undo and redo; `status_changed`, a new `path` or `modified`."""

    status_changed = Signal()

    def __init__(self, parent: QObject | None = None, recovery: Path | None = None) -> None:
        super().__init__(parent)
        self.path: Path | None = None
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(_UNDO_LIMIT)
        self.undo_stack.cleanChanged.connect(self.status_changed)
        self._as_saved: Instance | None = None
        self._recovery = recovery or recovery_folder()
        self._autosave = Autosave(self._recovery)
        self._autosave_timer = QTimer(self, singleShot=True, interval=_AUTOSAVE_MS)
        self._autosave_timer.timeout.connect(self._keep_copy)

    @property
    def modified(self) -> bool:
        return self.instance is not None and not self.undo_stack.isClean()

    @property
    def title(self) -> str:
        return (self.instance and self.instance.name) or (self.path.stem if self.path else "Untitled")

    def load(self, instance: Instance | None, path: Path | None = None, *, modified: bool = False) -> None:
        """Start afresh. `modified` is for work that exists in no file, such as a pasted list."""
        self._drop_copy()
        self.instance, self.path = instance, path
        self._as_saved = None if modified else instance
        self.undo_stack.clear()
        if modified:
            self.undo_stack.resetClean()
            self._autosave_timer.start()
        self.changed.emit()
        self.status_changed.emit()

    def edit(self, instance: Instance, description: str) -> None:
        """Replace the instance, as one step that can be undone."""
        if self.instance is not None and instance != self.instance:
            self.undo_stack.push(_Edit(self, self.instance, instance, description))

    def finish_typing(self) -> None:
        """Take in a value that is still being typed. Shortcuts and toolbar buttons do not move the focus."""
        if isinstance(box := QApplication.focusWidget(), QLineEdit | QAbstractSpinBox):
            box.clearFocus()

    def save(self, parent: QWidget | None) -> bool:
        """Whether it was saved. Asks for a name unless the file holds just what was loaded from it."""
        self.finish_typing()
        path, as_saved = self.path, self._as_saved
        if path and as_saved and run_in_background(parent, "Saving…", lambda _: _holds_just(path, as_saved)):
            return self._write(parent, path)
        return self.save_as(parent)

    def save_as(self, parent: QWidget | None) -> bool:
        self.finish_typing()
        if self.instance is None:
            return False
        path = ask_save_path(parent, "Save the job", self._suggested_path(), "packviz instance")
        return path is not None and self._write(parent, path)

    def confirm_discard(self, parent: QWidget | None) -> bool:
        """Whether the instance may be replaced or closed."""
        self.finish_typing()
        if not self.modified:
            self._drop_copy()
            return True
        answer = ask(parent, "Unsaved edits", f"Save the changes to “{self.title}”?", ["Save", "Discard"])
        if answer == "Discard":
            self._drop_copy()
        return self.save(parent) if answer == "Save" else answer is not None

    def offer_recovery(self, parent: QWidget | None) -> bool:
        """Offer the edits that a crash left behind, newest first. True when some were loaded."""
        for copy, written in abandoned(self._recovery):
            try:
                instance, origin = copy.read()
            except InputError:  # kept, since a newer packviz may have written it
                copy.release()
                continue
            name = instance.name or (origin.name if origin else "Untitled")
            when = f"{datetime.fromtimestamp(written):%d %B at %H:%M}"
            text = f"packviz closed with unsaved edits to “{name}”, made on {when}. Restore them?"
            answer = ask(parent, "Unsaved edits", text, ["Restore", "Discard"], cancel="Later")
            if answer == "Discard":
                copy.discard()
                continue
            if answer is None or not self.confirm_discard(parent):
                copy.release()
                return False
            self.load(instance, origin, modified=True)
            self._autosave = copy
            return True
        return False

    def close(self) -> None:
        """End the autosave. Edits that were neither saved nor discarded stay on offer for the next start."""
        if self._autosave_timer.isActive():
            self._autosave_timer.stop()
            self._autosave.release()
            self._keep_copy()
        self._autosave.release()

    def _set(self, instance: Instance) -> None:
        self.instance = instance
        self._autosave_timer.start()
        self.changed.emit()

    def _write(self, parent: QWidget | None, path: Path) -> bool:
        instance = self.instance
        assert instance is not None
        try:
            data = run_in_background(parent, f"Saving {path.name}…", lambda _: instance_json(instance))
            if data is None:
                return False
            write_atomic(path, data)
        except InputError as error:
            show_error(parent, "Not saved", f"{error}\n\nYour edits are still here. Try another folder.")
            return False
        self.path, self._as_saved = path, instance
        self.undo_stack.setClean()
        self._drop_copy()
        self.status_changed.emit()
        return True

    def _suggested_path(self) -> Path:
        """A name beside the original that no file has yet."""
        folder = self.path.parent if self.path and not _is_example(self.path) else Path.home()
        stem = self.path.stem if self.path else file_stem(self.title)
        path, number = folder / f"{stem}.json", 1
        while path.exists():
            number += 1
            path = folder / f"{stem}-{number}.json"
        return path

    def _keep_copy(self) -> None:
        if self._autosave.busy:
            self._autosave_timer.start()
        elif self.instance is not None and self.modified:
            self._autosave.write(self.instance, self.path)
        else:
            self._autosave.discard()

    def _drop_copy(self) -> None:
        self._autosave_timer.stop()
        self._autosave.discard()


class _Edit(QUndoCommand):
    def __init__(self, document: Document, before: Instance, after: Instance, description: str) -> None:
        super().__init__(description)
        self._document, self._before, self._after = document, before, after

    def undo(self) -> None:
        self._document._set(self._before)

    def redo(self) -> None:
        self._document._set(self._after)


def _is_example(path: Path) -> bool:
    return any(path.resolve() == example.path.resolve() for example in examples())


def _holds_just(path: Path, instance: Instance) -> bool:
    """False for another format, an example, a file read in part or with options, and one changed since."""
    try:
        if path.suffix.lower() != ".json" or _is_example(path) or b'"packviz-instance"' not in path.read_bytes():
            return False
        if kind_of(path) != "instance" or len(instance_names(path)) > 1:
            return False
        return path.read_bytes() == instance_json(instance) or read(path) == instance
    except (InputError, OSError):
        return False
