"""Icons and colours that follow the palette, so that light and dark both work."""

from __future__ import annotations

from PySide6.QtCore import QEvent, QSize
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QToolButton, QWidget


def icon(name: str, colour: QColor) -> QIcon:
    import qtawesome  # slow to load, and it needs the application to exist

    return qtawesome.icon(f"mdi6.{name}", color=colour)


def warning_colour(palette: QPalette) -> QColor:
    return QColor("#ffb066" if palette.window().color().lightness() < 128 else "#a84300")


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
        if event.type() == QEvent.Type.PaletteChange:
            self._recolour()
        super().changeEvent(event)

    def _recolour(self) -> None:
        self.setIcon(icon(self._name, self.palette().windowText().color()))
