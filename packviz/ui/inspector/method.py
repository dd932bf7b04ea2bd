"""The method in lines: its pseudo-code, with the current line marked and the current values beside it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QTextBrowser

from packviz.model.search import Round
from packviz.model.step import Step
from packviz.solvers import registry
from packviz.solvers.spec import Solver
from packviz.ui.inspector.terms import unbroken
from packviz.ui.state.frames import FrameTask
from packviz.ui.state.track import Track
from packviz.ui.state.window_state import WindowState
from packviz.ui.style.chrome import Chrome, chrome_of
from packviz.ui.style.widgets import configured

_INDENT = 7  # pixels for a space


def method_of(track: Track, moment: Step | Round | None) -> Solver | None:
    """The solver whose lines apply: the one that took the step, if it has any."""
    solver = (registry.find(moment.solver) if moment else None) or track.solver
    return solver if solver is not None and solver.pseudocode else None


class MethodPanel(QTextBrowser):
    """It follows the step on show or, while one is being looked at, a round of the search."""

    def __init__(self, state: WindowState) -> None:
        super().__init__()
        configured(self, openLinks=False, focusPolicy=Qt.FocusPolicy.TabFocus, accessibleName="Method")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.document().setDocumentMargin(10)
        self._state, self._html = state, ""
        session, viewing = state.session, state.viewing
        FrameTask(self, self.refresh, session.arranged, session.explained, state.playhead.moved, viewing.changed)

    def showEvent(self, event: QShowEvent) -> None:
        self._state.viewing.shows_method = True
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self._state.viewing.shows_method = False

    def refresh(self) -> None:
        track, viewing = self._state.session.focus, self._state.viewing
        if track is None or not self.isVisible():
            return
        moment = viewing.round or track.step
        if moment is None and track.awaits_step and self._html:
            return  # the last step's lines stay until this one's arrive
        chrome, solver = chrome_of(viewing.theme), method_of(track, moment)
        html = "<p>This solver gives no pseudo-code.</p>"
        if solver is not None:
            current, values = (moment.line, moment.values) if moment else (None, {})
            lines = _lines_html(solver.pseudocode, current, values, chrome)
            sentence = moment.sentence if moment else solver.summary
            html = f'<p style="color:{chrome.muted}; margin:0 0 6px">{escape(solver.title)}</p>{lines}'
            html += f"<p>{escape(unbroken(sentence))}</p>"
        if html != self._html:
            self._html, scrolled = html, self.verticalScrollBar().value()
            self.setHtml(html)
            self.verticalScrollBar().setValue(scrolled)


def _lines_html(lines: Sequence[str], current: int | None, values: Mapping[int, str], chrome: Chrome) -> str:
    rows = []
    for index, line in enumerate(lines):
        marked = index == current
        shade, weight = (f'bgcolor="{chrome.tint}"', "bold") if marked else ("", "normal")
        indent = _INDENT * (len(line) - len(line.lstrip()))
        value = (
            f' <span style="color:{chrome.accent}">&nbsp;{escape(unbroken(values[index]))}</span>'
            if index in values
            else ""
        )
        number = f'<td align="right" width="22" style="color:{chrome.muted}">{"▶" if marked else index + 1}</td>'
        text = f'<span style="font-weight:{weight}">{escape(line.strip())}</span>'
        rows.append(f'<tr {shade}>{number}<td style="padding-left:{indent + 4}px">{text}{value}</td></tr>')
    return f'<table width="100%" cellspacing="0" cellpadding="3">{"".join(rows)}</table>'
