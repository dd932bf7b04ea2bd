"""Small building blocks that give the window's parts one look."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QColor, QFontInfo, QIcon, QKeyEvent, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QFrame,
    QHeaderView,
    QLabel,
    QScrollArea,
    QSizePolicy,
    QTableWidget,
    QTableWidgetItem,
    QToolButton,
    QWidget,
)

from packviz.ui.style.text import plain_tip

_ROW_KEYS = (
    Qt.Key.Key_Up,
    Qt.Key.Key_Down,
    Qt.Key.Key_PageUp,
    Qt.Key.Key_PageDown,
    Qt.Key.Key_Return,
    Qt.Key.Key_Enter,
)
_USUAL_FONT_PIXELS = 13
Widget = TypeVar("Widget", bound=QWidget)


def configured(widget: Widget, **properties: object) -> Widget:
    """Sets Qt properties. Constructors take them too, but the type stubs know only a class's own."""
    for name, value in properties.items():
        getattr(widget, f"set{name[0].upper()}{name[1:]}")(value)
    return widget


def scaled(pixels: int) -> int:
    """Room for text, given for the usual font. It grows with the font, which a user can enlarge apart from the
    screen."""
    return round(pixels * max(QFontInfo(QApplication.font()).pixelSize() / _USUAL_FONT_PIXELS, 1))


def lay_out(
    owner: QWidget | None, *parts: QWidget | QBoxLayout, across: bool = False, margin: int = 0, spacing: int = 6
) -> QBoxLayout:
    layout = QBoxLayout(QBoxLayout.Direction.LeftToRight if across else QBoxLayout.Direction.TopToBottom, owner)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        if isinstance(part, QWidget):
            layout.addWidget(part)
        else:
            layout.addLayout(part)
    return layout


def card(*parts: QWidget, margin: int = 3) -> QFrame:
    frame = configured(QFrame(), objectName="card")
    lay_out(frame, *parts, margin=margin, spacing=0)
    return frame


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    return area


def tool_button(action: QAction | None = None, size: int = 18) -> QToolButton:
    button = configured(QToolButton(), iconSize=QSize(size, size), focusPolicy=Qt.FocusPolicy.TabFocus)
    if action is not None:
        button.setDefaultAction(action)
    return button


def reveal(widget: QWidget, visible: bool) -> None:
    """A widget that is hidden gives the keys back to the window; Qt would pass them to whatever button is next."""
    if not visible and (holder := widget.window().focusWidget()) and widget.isAncestorOf(holder):
        holder.clearFocus()
    widget.setVisible(visible)


@lru_cache(maxsize=64)
def dot(colour: str) -> QIcon:
    pixmap = QPixmap(48, 48)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawRoundedRect(6, 6, 36, 36, 10, 10)
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)
    return icon


class ElidedLabel(QLabel):
    """One line of plain text that ends in an ellipsis when it must, and never widens its parent.

    It draws the text itself. A QLabel would have the window laid out again for each new text, even in every frame.
    """

    def __init__(self, *, muted: bool = False, bold: bool = False) -> None:
        super().__init__(" ")
        configured(self, textFormat=Qt.TextFormat.PlainText, objectName="muted" if muted else "")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        font = self.font()
        font.setBold(bold)
        self.setFont(font)
        self._text = self._short = ""

    def text(self) -> str:
        return self._text

    def say(self, text: str, short: str = "") -> None:
        """`short` stands in for a text that does not fit."""
        line = " ".join(text.splitlines())
        if (line, short) != (self._text, self._short):
            self._text, self._short = line, short
            self.setAccessibleName(line)
            self.setToolTip(plain_tip(text))
            self.update()

    def reserve(self, longest: str) -> None:
        """Takes the width of this text, whatever it says, and writes from the right."""
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance(re.sub(r"\d", "0", longest)) + 4)

    def say_rich(self, html: str) -> None:
        self._text = html
        self.setTextFormat(Qt.TextFormat.RichText)
        self.setText(html)
        self.setToolTip(html)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.textFormat() == Qt.TextFormat.RichText:
            return super().paintEvent(event)
        metrics, room = self.fontMetrics(), self.contentsRect().width()
        text = self._short if self._short and metrics.horizontalAdvance(self._text) > room else self._text
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, room)
        with QPainter(self) as painter:
            painter.drawText(self.contentsRect(), self.alignment(), text)


class RowTable(QTableWidget):
    """A quiet, read-only table of whole rows."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setProperty("bare", True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setMouseTracking(True)
        self.setTabKeyNavigation(False)
        self.setIconSize(QSize(12, 12))
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        header = self.horizontalHeader()
        header.setMinimumSectionSize(16)
        header.setHighlightSections(False)
        header.setSectionsClickable(False)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setStretchLastSection(True)

    def set_columns(self, columns: Sequence[tuple[str, str]]) -> None:
        """Each is a title and its meaning."""
        self.setColumnCount(len(columns))
        for index, (title, meaning) in enumerate(columns):
            item = QTableWidgetItem(title)
            item.setToolTip(plain_tip(meaning))
            self.setHorizontalHeaderItem(index, item)

    def set_rows(self, rows: Sequence[Sequence[str]]) -> None:
        self.setRowCount(len(rows))
        for row, cells in enumerate(rows):
            for column, text in enumerate(cells[: self.columnCount()]):
                if (item := self.item(row, column)) is None:
                    self.setItem(row, column, item := QTableWidgetItem())
                if item.text() != text:
                    item.setText(text)
                    item.setToolTip(plain_tip(text) if len(text) > 12 else "")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _ROW_KEYS:
            super().keyPressEvent(event)
        else:
            event.ignore()  # so that the transport's keys still work

    def cell(self, row: int, column: int = 0) -> QTableWidgetItem:
        item = self.item(row, column)
        assert item is not None
        return item
