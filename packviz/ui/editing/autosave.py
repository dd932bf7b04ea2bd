"""Copies of unsaved edits, kept where the next start finds them after a crash.

Each document has its own copy and a lock beside it. A lock whose process is alive marks the copy of another
running window, which is left alone.
"""

from __future__ import annotations

import os
import threading
import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from platformdirs import user_state_path
from PySide6.QtCore import QLockFile

from packviz.formats.atomic import write_atomic
from packviz.formats.native import instance_json
from packviz.formats.read import read
from packviz.model.errors import InputError
from packviz.model.instance import Instance


def recovery_folder() -> Path:
    return Path(os.environ.get("PACKVIZ_CONFIG") or user_state_path("packviz", appauthor=False)) / "recovery"


class Autosave:
    """One document's copy."""

    def __init__(self, folder: Path, key: str | None = None) -> None:
        self.file = folder / f"{key or uuid.uuid4().hex}.json"
        self._origin_file = self.file.with_suffix(".origin")
        self._lock = QLockFile(str(self.file.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # stale when its process is gone, never by age
        self._writer: threading.Thread | None = None

    @property
    def busy(self) -> bool:
        return self._writer is not None and self._writer.is_alive()

    def claim(self) -> bool:
        with suppress(OSError):
            self.file.parent.mkdir(parents=True, exist_ok=True)
        return self._lock.isLocked() or self._lock.tryLock(0)

    def write(self, instance: Instance, origin: Path | None) -> None:
        """Start writing on another thread."""
        self._wait()
        if self.claim():
            self._writer = threading.Thread(target=self._write, args=(instance, origin), name="packviz-autosave")
            self._writer.start()

    def read(self) -> tuple[Instance, Path | None]:
        origin = b""
        with suppress(OSError):
            origin = self._origin_file.read_bytes()
        return read(self.file), Path(os.fsdecode(origin)) if origin else None

    def release(self) -> None:
        """Leave the copy for a later start."""
        self._wait()
        self._lock.unlock()

    def discard(self) -> None:
        self._wait()
        for file in (self.file, self._origin_file):
            with suppress(OSError):
                file.unlink()
        self._lock.unlock()

    def _write(self, instance: Instance, origin: Path | None) -> None:
        with suppress(InputError):  # a full disk must not interrupt editing; Save reports it
            write_atomic(self._origin_file, os.fsencode(origin or ""))
            write_atomic(self.file, instance_json(instance))

    def _wait(self) -> None:
        if self._writer:
            self._writer.join()
            self._writer = None


def abandoned(folder: Path) -> Iterator[tuple[Autosave, float]]:
    """The copies that no running window owns, with their times, newest first. Each is claimed as it is yielded."""
    found = []
    for file in folder.glob("[!.]*.json"):  # a name with a dot is a write in progress
        with suppress(OSError):
            found.append((file.stat().st_mtime, file))
    for written, file in sorted(found, reverse=True):
        copy = Autosave(folder, file.stem)
        if copy.claim() and file.exists():
            yield copy, written
