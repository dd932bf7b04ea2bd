"""The theme, which all windows share."""

from __future__ import annotations

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QGuiApplication

from packviz.drawing.theme import DARK, LIGHT
from packviz.ui.state.preferences import Preferences
from packviz.ui.style.chrome import apply_theme

THEME_CHOICES = {"system": "As the &system", "light": "&Light", "dark": "&Dark"}


class Appearance(QObject):
    changed = Signal()

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.preferences = preferences
        self._apply()
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply)

    def choose(self, choice: str) -> None:
        self.preferences.theme = choice
        self.preferences.save()
        self._apply()

    def _apply(self) -> None:
        system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        self.theme = {"light": LIGHT, "dark": DARK}.get(self.preferences.theme, DARK if system_is_dark else LIGHT)
        apply_theme(self.theme)
        self.changed.emit()
