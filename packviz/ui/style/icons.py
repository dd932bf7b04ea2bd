"""Icons and colours that follow the palette, so that light and dark both work."""

from __future__ import annotations

import json
from functools import cache
from importlib.metadata import distribution
from pathlib import Path

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QGuiApplication,
    QIcon,
    QPainter,
    QPalette,
    QPixmap,
    QPixmapCache,
)
from PySide6.QtWidgets import QToolButton, QWidget

_SIDE = 96  # pixels; every usual size of icon divides it


def icon(name: str, role: QPalette.ColorRole = QPalette.ColorRole.WindowText) -> QIcon:
    palette = QGuiApplication.palette()
    colour, faint = (palette.color(group, role) for group in (QPalette.ColorGroup.Active, QPalette.ColorGroup.Disabled))
    made, glyph = QIcon(), _glyph(name, colour.rgba())
    made.addPixmap(glyph)
    made.addPixmap(glyph, QIcon.Mode.Selected)
    made.addPixmap(_glyph(name, faint.rgba()), QIcon.Mode.Disabled)
    return made


def _glyph(name: str, rgba: int) -> QPixmap:
    key, pixmap = f"packviz {name} {rgba}", QPixmap()
    if not QPixmapCache.find(key, pixmap):
        pixmap = _draw_glyph(name, QColor.fromRgba(rgba))
        QPixmapCache.insert(key, pixmap)
    return pixmap


def _draw_glyph(name: str, colour: QColor) -> QPixmap:
    family, codes = _icon_font()
    font, pixmap = QFont(family), QPixmap(_SIDE, _SIDE)
    font.setPixelSize(_SIDE * 7 // 8)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setFont(font)
        painter.setPen(colour)
        painter.drawText(pixmap.rect(), Qt.AlignmentFlag.AlignCenter, chr(int(codes[name], 16)))
    return pixmap


@cache
def _icon_font() -> tuple[str, dict[str, str]]:
    """One of QtAwesome's fonts. Importing QtAwesome itself would delay the window, and paint icons in Python."""
    fonts = Path(str(distribution("qtawesome").locate_file("qtawesome/fonts")))
    [font], [codes] = (fonts.glob(f"materialdesignicons6-*.{extension}") for extension in ("ttf", "json"))
    family = QFontDatabase.applicationFontFamilies(QFontDatabase.addApplicationFont(str(font)))[0]
    return family, json.loads(codes.read_bytes())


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
