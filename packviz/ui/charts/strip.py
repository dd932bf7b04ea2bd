"""The charts' tabs, each offered only when it has something to show."""

from __future__ import annotations

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget

from packviz.ui.charts.scoreboard import Scoreboard
from packviz.ui.charts.search import SearchPanel
from packviz.ui.charts.steps import StepCharts
from packviz.ui.state.frames import FrameTask
from packviz.ui.state.window_state import WindowState
from packviz.ui.style.widgets import configured


class ChartStrip(QTabWidget):
    searching = Signal()  # the focused pane's search has begun to report curves, or has been replaced

    def __init__(self, state: WindowState) -> None:
        super().__init__()
        configured(self, minimumHeight=120)
        self._session = state.session
        self._comparing = self._has_curves = False
        self.steps, self.search, self.scoreboard = StepCharts(state), SearchPanel(state), Scoreboard(state)
        for page, title in ((self.steps, "Steps"), (self.search, "Search"), (self.scoreboard, "Scoreboard")):
            self.addTab(page, title)
        self._session.arranged.connect(self._offer_tabs)
        FrameTask(self, self._offer_tabs, self._session.reported)

    def _offer_tabs(self) -> None:
        """A comparison brings up the scoreboard as it begins, and a lone search its curves."""
        focus, comparing = self._session.focus, len(self._session.tracks) > 1
        has_curves = focus is not None and bool(focus.log.curves)
        searches = has_curves or (focus is not None and len(focus.log.milestones) > 1)
        for page, offered in ((self.search, searches), (self.scoreboard, comparing)):
            if self.isTabVisible(self.indexOf(page)) != offered:
                if not offered and self.currentWidget() is page:
                    self.setCurrentWidget(self.scoreboard if comparing else self.steps)
                self.setTabVisible(self.indexOf(page), offered)
        if comparing and not self._comparing:
            self.setCurrentWidget(self.scoreboard)
        elif has_curves and not self._has_curves and not comparing:
            self.setCurrentWidget(self.search)
        had_curves, self._comparing, self._has_curves = self._has_curves, comparing, has_curves
        if has_curves != had_curves:
            self.searching.emit()
