"""The inspector's tabs."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget

from packviz.ui.inspector.method import MethodPanel, method_of
from packviz.ui.inspector.outcome import OutcomePanel
from packviz.ui.inspector.why import WhyPanel
from packviz.ui.state.frames import FrameTask
from packviz.ui.state.solving import Phase
from packviz.ui.state.window_state import WindowState
from packviz.ui.style.widgets import configured


class Inspector(QTabWidget):
    def __init__(self, state: WindowState) -> None:
        super().__init__()
        configured(self, minimumWidth=250, usesScrollButtons=False, elideMode=Qt.TextElideMode.ElideRight)
        self._session = state.session
        self.why, self.outcome = WhyPanel(state), OutcomePanel(state)
        self.addTab(self.why, "Why this move")
        self.addTab(self.outcome, "Result")
        self.method = MethodPanel(state)
        self.addTab(self.method, "Method")
        self._session.arranged.connect(self._retitle)
        FrameTask(self, self._retitle, self._session.reported)
        self._session.opened.connect(self._choose_tab)
        self._subject: tuple[object, ...] = ()

    def _choose_tab(self) -> None:
        """Someone with a list to cut or load wants its result first; anyone else, the reasoning."""
        track = self._session.focus
        subject = (track.instance.name, track.instance.dimension) if track else ()
        if track is not None and subject != self._subject:
            self.setCurrentWidget(self.outcome if track.is_real_job else self.why)
        self._subject = subject

    def _retitle(self) -> None:
        """Pieces that were left out are counted in the tab, where they cannot be missed."""
        done = [track for track in self._session.across_materials if track.phase is Phase.DONE]
        left = sum(track.instance.piece_count - track.result.placed for track in done)
        titles = (
            "This cut" if self._session.cutting else "Why this move",
            "Result" + f" · {left:,} left out" * bool(left),
        )
        if self._session.cutting and self.tabText(0) != titles[0]:
            self.setCurrentWidget(self.why)
        focus = self._session.focus
        has_lines = focus is not None and method_of(focus, None) is not None
        if self.isTabVisible(self.indexOf(self.method)) != has_lines:
            if self.currentWidget() is self.method:
                self.setCurrentWidget(self.why)
            self.setTabVisible(self.indexOf(self.method), has_lines)
        for index, title in enumerate(titles):
            if self.tabText(index) != title:
                self.setTabText(index, title)
