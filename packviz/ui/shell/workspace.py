"""The page of an open job: the job, the panes and the search over the transport and the charts, and the inspector.

The pictures come first. Until the user says otherwise, the job is open only when it is one to cut or load, or is being
typed in, and the charts only for a comparison in a tall window. The search opens beside a lone pane when the job is
closed, and where room is short the other panels give way to it. Presenting closes everything but the search.
"""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QPushButton, QSplitter, QWidget

from packviz.ui.charts.strip import ChartStrip
from packviz.ui.controls.lesson_bar import LessonBar
from packviz.ui.controls.transport import Transport
from packviz.ui.editing import Document, JobPanel
from packviz.ui.inspector.panel import Inspector
from packviz.ui.panes.grid import PaneGrid
from packviz.ui.panes.legend import Legend
from packviz.ui.search.panel import SearchPanel
from packviz.ui.shell.commands import Commands
from packviz.ui.state.frames import FrameTask
from packviz.ui.state.preferences import Preferences
from packviz.ui.state.solving import Phase
from packviz.ui.state.window_state import WindowState
from packviz.ui.style.text import plain_label
from packviz.ui.style.widgets import card, configured, lay_out, reveal, scaled

_ROOMY, _TALL = 1600, 1000  # pixels of the window
_LARGE_TYPE = "QLabel, QPushButton, QComboBox { font-size: 20px; } #sentence, #lesson QLabel { font-size: 26px; }"


class WorkspacePage(QWidget):
    def __init__(self, state: WindowState, document: Document, panes: PaneGrid, commands: Commands) -> None:
        super().__init__()
        self._state = state
        self._chosen: dict[str, bool] = {}  # the panels that the user has opened or closed
        self._presenting = self._edited = False
        self._document = document
        self.lesson = LessonBar(state)
        self.job, self.legend = JobPanel(document), Legend(state, commands.overlays)
        self.transport, self.charts = Transport(state, commands.transport, commands.difference), ChartStrip(state)
        self.inspector, self.search = Inspector(state), SearchPanel(state, commands.export_search)
        self.banner, self.run_button = configured(QFrame(), objectName="banner"), QPushButton("Run again")
        self.run_button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.run_button.setProperty("primary", True)
        self.run_button.clicked.connect(commands.run.trigger)
        stale = plain_label("The job has been edited. This result is stale.")
        lay_out(self.banner, stale, self.run_button, across=True).setContentsMargins(10, 4, 4, 4)
        self.banner.layout().setStretch(0, 1)  # type: ignore[union-attr]
        job, charts, inspector = card(self.job), card(self.charts), card(self.inspector)
        middle, transport = QWidget(), card(self.transport, margin=1)
        search = card(self.search)
        pictures = _Splitter(Qt.Orientation.Horizontal, {panes: None, search: (420, 0.58)})
        lay_out(middle, self.banner, self.lesson, pictures, self.legend, transport, spacing=4).setStretch(2, 1)
        self._splitters = {"rows": _Splitter(Qt.Orientation.Vertical, {middle: None, charts: (164, 0.2)})}
        self._splitters["pictures"] = pictures
        centre = self._splitters["rows"]
        self._splitters["columns"] = _Splitter(
            Qt.Orientation.Horizontal, {job: (284, 0.17), centre: None, inspector: (344, 0.24)}
        )
        lay_out(self, self._splitters["columns"]).setContentsMargins(6, 0, 6, 6)
        self.panels = {
            "search": commands.switch("&Search", search, "F4", "file-tree-outline"),
            "job": commands.switch("&Job", job, "F7", "dock-left"),
            "charts": commands.switch("&Charts", charts, "F8", "dock-bottom"),
            "inspector": commands.switch("Why this &move", inspector, "F9", "dock-right"),
        }
        for action in self.panels.values():
            action.setChecked(False)  # until a job is open; together they would set the window's least size
        self.panels["search"].setChecked(False)
        self._connect()

    def restore(self, preferences: Preferences) -> None:
        for name, splitter in self._splitters.items():
            splitter.dragged = splitter.restoreState(preferences.splitters.get(name, b""))
        self._chosen = dict.fromkeys(preferences.shown, True) | dict.fromkeys(preferences.hidden, False)

    def remember(self, preferences: Preferences) -> None:
        preferences.splitters = {
            name: bytes(split.saveState().data()) for name, split in self._splitters.items() if split.dragged
        }
        preferences.shown = [name for name, shown in self._chosen.items() if shown and name != "search"]
        preferences.hidden = [name for name, shown in self._chosen.items() if not shown]

    def _connect(self) -> None:
        session, viewing = self._state.session, self._state.viewing
        self._highlighted = -1
        FrameTask(self, self._show_progress, self.panels["job"].toggled, session.arranged, self._state.playhead.moved)
        session.arranged.connect(self._show_staleness)
        session.arranged.connect(self._arrange_panels)
        FrameTask(self, self._arrange_panels, self._state.search.offered, self._state.guessing.changed)
        viewing.changed.connect(self._follow_presenting)
        for name, action in self.panels.items():
            for splitter in self._splitters.values():
                action.toggled.connect(splitter.share_out)
            action.triggered.connect(partial(self._choose_panel, name))
        viewing.changed.connect(self._highlight)
        viewing.restyled.connect(self._restyle)
        self.job.item_hovered.connect(viewing.hover)
        self.job.material_chosen.connect(self._show_material)

    def _show_progress(self) -> None:
        session = self._state.session
        if not self.job.isVisible():
            return
        if session.focus is None or session.stale:
            self.job.show_progress(None)
        else:
            self.job.show_progress(session.focus.result, session.focus.placed_counts)

    def _suits(self, panel: str) -> bool:
        """Whether a panel is open when the user has not said."""
        state, session = self._state, self._state.session
        if (focus := session.focus) is None:
            return False
        self._edited |= session.stale or self._document.path is None or focus.phase is Phase.FAILED
        is_job, is_narrow = focus.is_real_job or self._edited, self.window().width() < _ROOMY
        if panel == "search":
            return state.search.has_rounds and len(session.tracks) == 1 and not is_job and not state.guessing.on
        searching = self._is_open("search")
        if panel == "job":
            return is_job and not (is_narrow and (searching or len(session.tracks) > 4 - focus.instance.dimension))
        if panel == "charts":
            return len(session.tracks) > 1 and self.window().height() >= _TALL and not searching
        return not (searching and is_narrow and (len(session.tracks) > 1 or focus.instance.dimension == 3))

    def _is_open(self, panel: str) -> bool:
        possible = self._state.search.track is not None if panel == "search" else not self._presenting
        return possible and self._chosen.get(panel, self._suits(panel))

    def _arrange_panels(self) -> None:
        if self._state.session.focus is None:
            return
        self.panels["search"].setVisible(self._state.search.track is not None)
        for name in sorted(self.panels, key=self._is_open):  # closing first, or the window might have to grow
            self.panels[name].setChecked(self._is_open(name))

    def _choose_panel(self, name: str, *_: object) -> None:
        """Going back to what suits the job hands the choice back too."""
        if not self._presenting or name == "search":
            self._chosen[name] = self.panels[name].isChecked()
            if self._chosen[name] == self._suits(name):
                del self._chosen[name]
            self._arrange_panels()

    def _follow_presenting(self) -> None:
        if self._presenting != self._state.viewing.presenting:
            self._presenting = self._state.viewing.presenting
            self.legend.setVisible(not self._presenting)
            self.setStyleSheet(_LARGE_TYPE if self._presenting else "")
            self._arrange_panels()

    def begin_job(self) -> None:
        self._edited = False
        if self._chosen.get("search"):  # it was opened for the last job, and may only crowd this one
            del self._chosen["search"]
        self._arrange_panels()

    def _show_staleness(self) -> None:
        reveal(self.banner, self._state.session.stale)

    def _highlight(self) -> None:
        if self._highlighted != self._state.viewing.item:
            self._highlighted = self._state.viewing.item
            self.job.highlight(self._highlighted)

    def _restyle(self) -> None:
        self.job.set_theme(self._state.viewing.theme)

    def _show_material(self, material: str) -> None:
        session = self._state.session
        for index, board in enumerate(session.boards):
            if material in board[0].instance.materials and index != session.board:
                session.show_board(index)


class _Splitter(QSplitter):
    """Until the user drags it, each panel has its least size or its share, and the part with neither has the rest."""

    def __init__(self, orientation: Qt.Orientation, parts: dict[QWidget, tuple[int, float] | None]) -> None:
        super().__init__(orientation, childrenCollapsible=False, handleWidth=6)
        self.dragged, self._parts = False, parts
        for index, (widget, claim) in enumerate(parts.items()):
            self.addWidget(widget)
            self.setStretchFactor(index, int(claim is None))
        self.splitterMoved.connect(self._note_drag)

    def _note_drag(self) -> None:
        self.dragged = True

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.share_out()

    def share_out(self) -> None:
        if not self.dragged:
            whole = self.width() if self.orientation() == Qt.Orientation.Horizontal else self.height()
            sizes = [max(scaled(claim[0]), round(claim[1] * whole)) if claim else 0 for claim in self._parts.values()]
            taken = sum(
                size + self.handleWidth()
                for size, w in zip(sizes, self._parts, strict=True)
                if size and not w.isHidden()
            )
            self.setSizes([size or max(whole - taken, 1) for size in sizes])
