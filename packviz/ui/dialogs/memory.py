"""What the dialogs remember from one use to the next."""

from __future__ import annotations

from PySide6.QtCore import QSettings

from packviz.ui.state.preferences import preferences_path


def dialog_settings() -> QSettings:
    return QSettings(str(preferences_path().with_name("dialogs.ini")), QSettings.Format.IniFormat)
