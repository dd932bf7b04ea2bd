"""The colours around the pictures, applied to the whole application."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from pathlib import Path
from string import Template

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from packviz.drawing.theme import Theme

_HERE = Path(__file__).parent
_Role = QPalette.ColorRole


@dataclass(frozen=True)
class Chrome:
    window: str
    card: str
    line: str
    hover: str
    text: str
    muted: str
    faint: str
    accent: str
    on_accent: str
    tint: str
    warning: str
    warning_tint: str


_LIGHT = Chrome(
    *("#f3f4f6", "#ffffff", "#dcdfe4", "#e6e8ec", "#1d232b", "#626b78", "#aab1bb"),
    *("#1f66c9", "#ffffff", "#e3edfb", "#8a4b00", "#fdf0d5"),
)
_DARK = Chrome(
    *("#12151a", "#1b1f26", "#333a45", "#2b313b", "#e4e8ee", "#9ba5b3", "#5c6572"),
    *("#6aa9f7", "#0d1726", "#243750", "#f3c677", "#3b3119"),
)


def chrome_of(theme: Theme) -> Chrome:
    return _DARK if theme.dark else _LIGHT


def apply_theme(theme: Theme) -> None:
    application, chrome = QApplication.instance(), chrome_of(theme)
    assert isinstance(application, QApplication)
    sheet = Template((_HERE / "window.qss").read_text("utf-8")).substitute(asdict(chrome), here=_HERE.as_posix())
    if sheet == application.styleSheet():
        return
    if not application.styleSheet():
        application.setStyle("Fusion")
    application.setPalette(_palette(chrome))
    application.setStyleSheet(sheet)


def _palette(chrome: Chrome) -> QPalette:
    palette = QPalette(QColor(chrome.card), QColor(chrome.window))
    for colour, roles in (
        (chrome.card, (_Role.Base, _Role.Button, _Role.ToolTipBase, _Role.Light)),
        (chrome.window, (_Role.Window, _Role.AlternateBase)),
        (chrome.line, (_Role.Mid, _Role.Midlight)),
        (chrome.text, (_Role.Text, _Role.WindowText, _Role.ButtonText, _Role.ToolTipText)),
        (chrome.muted, (_Role.PlaceholderText,)),
        (chrome.accent, (_Role.Highlight, _Role.Link, _Role.Accent)),
        (chrome.on_accent, (_Role.HighlightedText,)),
    ):
        for role in roles:
            palette.setColor(role, QColor(colour))
    for role in (_Role.Text, _Role.WindowText, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(chrome.faint))
    return palette
