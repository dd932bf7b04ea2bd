"""What the window remembers between starts."""

from __future__ import annotations

import contextlib
import os
from pathlib import Path

import msgspec
import platformdirs
from PySide6.QtCore import QSettings

from packviz.formats.atomic import write_atomic
from packviz.model.errors import InputError

_MOST_RECENT = 10


class Preferences(msgspec.Struct):
    theme: str = "system"
    recent: list[str] = []
    overlays: dict[str, bool] = {}
    geometry: bytes = b""
    splitters: dict[str, bytes] = {}
    hidden: list[str] = []  # the panels that the user has closed
    shown: list[str] = []  # and opened; the rest are open or not as suits the job

    @staticmethod
    def load() -> Preferences:
        """The defaults when the file is missing or damaged; the next save rebuilds it."""
        try:
            return msgspec.json.decode(preferences_path().read_bytes(), type=Preferences)
        except (OSError, ValueError, RecursionError, msgspec.DecodeError):
            return Preferences()

    def save(self) -> None:
        with contextlib.suppress(OSError, InputError):  # losing these must never stop the window from closing
            preferences_path().parent.mkdir(parents=True, exist_ok=True)
            write_atomic(preferences_path(), msgspec.json.encode(self))

    @property
    def recent_paths(self) -> list[Path]:
        return [Path(name) for name in self.recent if os.path.isfile(name)]

    def remember(self, path: Path) -> None:
        name = str(path.resolve())
        if name.isprintable():  # a name in a broken encoding cannot be written as JSON
            self.recent = [name, *(other for other in self.recent if other != name)][:_MOST_RECENT]
            self.save()


def preferences_path() -> Path:
    return Path(os.environ.get("PACKVIZ_CONFIG") or platformdirs.user_config_dir("packviz", False)) / "window.json"


def dialog_settings() -> QSettings:
    """What the dialogs remember from one use to the next."""
    return QSettings(str(preferences_path().with_name("dialogs.ini")), QSettings.Format.IniFormat)
