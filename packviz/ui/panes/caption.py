"""What a pane says under its picture while presenting: the step's sentence, in large type."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from packviz.ui.inspector.terms import TermTable, unbroken
from packviz.ui.state.track import Track
from packviz.ui.state.window_state import WindowState
from packviz.ui.style.text import plain_label
from packviz.ui.style.widgets import configured, lay_out

_LINES = 3  # are kept free, so that the picture holds still from step to step


class Caption(QWidget):
    """After a guess, the terms of the two moves stand beside the sentence."""

    def __init__(self, state: WindowState) -> None:
        super().__init__()
        self._state = state
        self.sentence = configured(plain_label(), objectName="sentence", alignment=Qt.AlignmentFlag.AlignTop)
        self.sentence.setMinimumWidth(1)
        self.terms = TermTable()
        row = lay_out(self, self.sentence, self.terms, across=True, margin=8, spacing=16)
        row.setStretch(0, 1)
        row.setStretch(1, 1)

    def show_step(self, track: Track) -> None:
        if track.awaits_step:
            return  # the last step's words stay until this one's arrive
        guess = self._state.guessing.guess_in(track)
        self.sentence.setText(unbroken(track.step.sentence if track.step else track.cut_sentence))
        self.sentence.ensurePolished()
        self.sentence.setMinimumHeight(_LINES * self.sentence.fontMetrics().lineSpacing())
        taken, guessed = (guess.taken, guess.guessed) if guess else (None, None)
        self.terms.show_terms(taken, self._state.viewing.theme, guessed)
