"""A few lines of warning inside a panel, where a dialog would interrupt."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel

from packviz.ui.style.icons import tinted, warning_colour


class Notice(QLabel):
    """Hidden while it has nothing to say."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setContentsMargins(9, 4, 4, 4)
        self.setMinimumWidth(1)  # a long word must not widen the panel
        self.hide()

    def say(self, text: str) -> None:
        self.setText(text)
        self.setVisible(bool(text))

    def paintEvent(self, event: QPaintEvent) -> None:
        colour = warning_colour()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), tinted(QColor("#f5a623"), 44))
            painter.fillRect(0, 0, 3, self.height(), colour)
        super().paintEvent(event)
