"""The terms of a step as rows. A row under the pointer lights its term on the canvas, and the other way round."""

from __future__ import annotations

import re
from collections.abc import Sequence

from PySide6.QtCore import QEvent, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QEnterEvent,
    QFocusEvent,
    QFontMetrics,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPalette,
)
from PySide6.QtWidgets import QWidget

from packviz.drawing.terms import term_colour
from packviz.drawing.theme import LIGHT, Theme
from packviz.model.step import Step, Term
from packviz.ui.help import show_glossary
from packviz.ui.panes.wording import capital
from packviz.ui.style.chrome import chrome_of
from packviz.ui.style.text import plain_label, plain_tip
from packviz.ui.style.widgets import lay_out

_KEY_WIDTH = 4
_WIDEST_NAME = "n" * 16  # a longer one wraps


def unbroken(text: str) -> str:
    """A size or a place stays on one line."""
    return re.sub(r" × |\([\d., /]+\)", lambda found: found[0].replace(" ", "\N{NO-BREAK SPACE}"), text)


class TermTable(QWidget):
    """Beside a guess it has a heading and two columns of values: the user's, then the solver's."""

    pointed = Signal(int)  # a term, or -1

    def __init__(self) -> None:
        super().__init__()
        self._heading = TermRow(-1)
        self._heading.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._heading.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        for label in (self._heading.guessed, self._heading.value):
            label.setObjectName("muted")
        self._rows: list[TermRow] = []
        self._column = lay_out(self, self._heading, spacing=1)

    @property
    def rows(self) -> list[TermRow]:
        return [row for row in self._rows if not row.isHidden()]

    def show_terms(self, step: Step | None, theme: Theme, guessed: Step | None = None) -> None:
        terms = step.terms if step else ()
        while len(self._rows) < len(terms):
            self._rows.append(TermRow(len(self._rows)))
            self._rows[-1].pointed.connect(self.pointed)
            self._column.addWidget(self._rows[-1])
        width = self._name_width(terms)
        guesses = {term.name: term.text for term in guessed.terms} if guessed else {}
        self._heading.setVisible(guessed is not None)
        self._heading.show_term(Term("", "The solver's"), "Yours", None, width, theme)
        for index, row in enumerate(self._rows):
            row.setVisible(index < len(terms))
            if step is not None and index < len(terms):
                other = guesses.get(terms[index].name, "–") if guessed else None
                row.show_term(terms[index], other, term_colour(step, index, theme), width, theme)
        self.setVisible(bool(terms))

    def light(self, term: int) -> None:
        for index, row in enumerate(self._rows):
            if row.lit != (index == term):
                row.lit = index == term
                row.update()

    def _name_width(self, terms: Sequence[Term]) -> int:
        self._heading.name.ensurePolished()
        bold = self._heading.name.font()
        bold.setBold(True)
        metrics = QFontMetrics(bold)
        widest = max((metrics.horizontalAdvance(capital(term.name)) for term in terms), default=0)
        return min(widest + 2, metrics.horizontalAdvance(_WIDEST_NAME))


class TermRow(QWidget):
    """The bar at its left has the term's colour on the canvas. A click or Enter opens the glossary."""

    pointed = Signal(int)

    def __init__(self, index: int) -> None:
        super().__init__()
        self._index, self.term, self.lit = index, Term("", ""), False
        self._colour: str | None = None
        self._theme = LIGHT
        self.name, self.guessed, self.value = plain_label(), plain_label(), plain_label()
        self.name.setForegroundRole(QPalette.ColorRole.Link)
        row = lay_out(self, self.name, self.guessed, self.value, across=True, spacing=8)
        row.setContentsMargins(_KEY_WIDTH + 5, 3, 3, 3)
        for place, label in enumerate((self.name, self.guessed, self.value)):
            label.setAlignment(Qt.AlignmentFlag.AlignTop)
            label.setMinimumWidth(1)  # a long word must not widen the panel
            row.setStretch(place, int(place > 0))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.WhatsThisCursor)

    def show_term(self, term: Term, guessed: str | None, colour: str | None, name_width: int, theme: Theme) -> None:
        self.term, self._colour, self._theme = term, colour, theme
        if self.name.font().bold() != term.decisive:
            font = self.font()
            font.setBold(term.decisive)
            self.name.setFont(font)
        self.name.setText(capital(term.name))
        self.name.setFixedWidth(name_width)
        self.guessed.setText(unbroken(guessed or ""))
        self.guessed.setVisible(guessed is not None)
        self.value.setText(unbroken(term.text))
        self.setAccessibleName(f"{term.name}: {term.text}")
        self.setToolTip(plain_tip((term.meaning + "\nThis term decided." * term.decisive).strip()))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        chrome = chrome_of(self._theme)
        with QPainter(self) as painter:
            if self.term.decisive:
                painter.fillRect(self.rect(), chrome.tint)
            if self._colour is not None:
                painter.fillRect(0, 0, _KEY_WIDTH, self.height(), self._colour)
            if self.lit or self.hasFocus():
                painter.setPen(QColor(self._colour or chrome.accent))
                painter.drawRect(QRectF(self.rect()).adjusted(0, 0, -1, -1))

    def enterEvent(self, event: QEnterEvent) -> None:
        self.pointed.emit(self._index)

    def leaveEvent(self, event: QEvent) -> None:
        self.pointed.emit(-1)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.pointed.emit(self._index)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.pointed.emit(-1)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        show_glossary(self.window(), self.term.name)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            show_glossary(self.window(), self.term.name)
        else:
            super().keyPressEvent(event)
