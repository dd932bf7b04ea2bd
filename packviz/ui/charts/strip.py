"""The charts' tabs, each offered only when it has something to show."""

from __future__ import annotations

from PySide6.QtWidgets import QTabWidget

from packviz.ui.charts.scoreboard import Scoreboard
from packviz.ui.charts.steps import StepCharts
from packviz.ui.state.window_state import WindowState
from packviz.ui.style.widgets import configured


class ChartStrip(QTabWidget):
    def __init__(self, state: WindowState) -> None:
        super().__init__()
        configured(self, minimumHeight=120)
        self._session = state.session
        self._comparing = True
        self.steps, self.scoreboard = StepCharts(state), Scoreboard(state)
        self.addTab(self.steps, "Steps")
        self.addTab(self.scoreboard, "Scoreboard")
        self._session.arranged.connect(self._offer_tabs)
        self._offer_tabs()

    def _offer_tabs(self) -> None:
        """A comparison brings up the scoreboard as it begins."""
        if (comparing := len(self._session.tracks) > 1) != self._comparing:
            self._comparing = comparing
            self.setTabVisible(self.indexOf(self.scoreboard), comparing)
            self.setCurrentWidget(self.scoreboard if comparing else self.steps)
