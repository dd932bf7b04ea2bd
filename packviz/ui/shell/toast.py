"""A remark that floats over the window for a few seconds."""

from __future__ import annotations

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLabel, QWidget

from packviz.ui.style.text import sentence
from packviz.ui.style.widgets import configured

_WIDEST = 560
_LONGEST = 400


class Toast(QLabel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        configured(self, objectName="toast", textFormat=Qt.TextFormat.PlainText)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.hide)
        self.hide()

    def say(self, text: str) -> None:
        text = sentence(text if len(text) <= _LONGEST else text[:_LONGEST] + "...")
        self.setWordWrap(False)
        self.setText(text)
        self.ensurePolished()
        width = min(self.sizeHint().width() + 2, _WIDEST)
        self.setWordWrap(True)
        self.resize(width, self.heightForWidth(width))
        self.move((self.window().width() - width) // 2, self.window().height() - self.height() - 18)
        self.show()
        self.raise_()
        self._timer.start(2500 + 45 * len(text))
