"""Icons and colours that follow the palette, so that light and dark both work."""

from __future__ import annotations

import qtawesome
from PySide6.QtCore import QEvent, QSize
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QToolButton, QWidget


def icon(name: str, role: QPalette.ColorRole = QPalette.ColorRole.WindowText) -> QIcon:
    palette = QGuiApplication.palette()
    colour, faint = (palette.color(group, role) for group in (QPalette.ColorGroup.Active, QPalette.ColorGroup.Disabled))
    return qtawesome.icon(f"mdi6.{name}", color=colour, color_disabled=faint, color_selected=colour)


def warning_colour() -> QColor:
    return QColor("#ffb066" if QGuiApplication.palette().window().color().lightness() < 128 else "#a84300")


def is_restyling(event: QEvent) -> bool:
    return event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange)


def tinted(colour: QColor, alpha: int) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), alpha)


class IconButton(QToolButton):
    def __init__(self, name: str, tip: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._name = name
        self.setAutoRaise(True)
        self.setIconSize(QSize(16, 16))
        self.setToolTip(tip)
        self.setAccessibleName(tip)
        self._recolour()

    def changeEvent(self, event: QEvent) -> None:
        if is_restyling(event):
            self._recolour()
        super().changeEvent(event)

    def _recolour(self) -> None:
        self.setIcon(icon(self._name))
