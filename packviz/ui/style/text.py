"""Labels and tooltips that show a user's words as they are. Qt would otherwise read `<b>` as markup."""

from __future__ import annotations

import re
from html import escape
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLabel, QWidget

_Widget = TypeVar("_Widget", bound=QWidget)
_OPTION_AS_PLACE = re.compile(r"^--(\w+)")
_ADVICE = re.compile(r"[;:.?] (?:(?:[Gg]ive|name|choose|If|A) [^;:.]*)?--[a-z].*")


def plain_label(text: str = "", *, wrap: bool = True, muted: bool = False) -> QLabel:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    label.setText(text)
    if muted:
        label.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return label


def heading(text: str, scale: float = 1.0) -> QLabel:
    label = plain_label(text, wrap=False)
    font = label.font()
    font.setBold(True)
    font.setPointSizeF(font.pointSizeF() * scale)
    label.setFont(font)
    return label


def plain_tip(text: str) -> str:
    """A tooltip that wraps, and holds no markup but its own."""
    return "<qt>" + escape(text).replace("\n", "<br>") + "</qt>" if text else ""


def menu_text(text: str) -> str:
    """For menus and buttons, where a lone `&` would mark a shortcut."""
    return text.replace("&", "&&")


def sentence(text: str) -> str:
    """An error's message with a capital and a full stop."""
    return text[:1].upper() + text[1:] + "." * (not text.endswith((".", "?", "!")))


def for_window(message: str) -> str:
    """A reader's message without its advice on command-line options."""
    return _ADVICE.sub(lambda advice: "?" * (advice[0][0] == "?"), _OPTION_AS_PLACE.sub(r"\1", message))


def named(widget: _Widget, name: str, tip: str = "") -> _Widget:
    """The widget, with a name for screen readers and a tooltip."""
    widget.setAccessibleName(name)
    widget.setToolTip(plain_tip(tip))
    return widget
