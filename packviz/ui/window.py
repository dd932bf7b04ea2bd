"""The main window: the gallery or the benchmark view while no job is open, and the workspace while one is."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QEvent, QMimeData, QObject, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent, QUndoGroup
from PySide6.QtWidgets import QAbstractSpinBox, QComboBox, QLineEdit, QMainWindow, QStackedWidget, QWidget

from packviz.bench.examples import Example
from packviz.drawing.overlays import Overlay
from packviz.ui.benchmark.view import BenchmarkView
from packviz.ui.editing import Document
from packviz.ui.gallery import Gallery
from packviz.ui.help import app_icon
from packviz.ui.panes.grid import PaneGrid
from packviz.ui.process import application
from packviz.ui.shell.commands import Commands
from packviz.ui.shell.files import Files
from packviz.ui.shell.menus import Menus
from packviz.ui.shell.toast import Toast
from packviz.ui.shell.toolbar import Toolbar
from packviz.ui.shell.workspace import WorkspacePage
from packviz.ui.state.appearance import Appearance
from packviz.ui.state.window_state import WindowState
from packviz.ui.style.widgets import configured

_FIRST_SIZE = QSize(1440, 860)


class MainWindow(QMainWindow):
    another_wanted = Signal(object)  # a file for a window of its own
    closed = Signal()

    def __init__(self, appearance: Appearance) -> None:
        super().__init__()
        configured(self, windowIcon=app_icon(), acceptDrops=True)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._appearance, self._preferences = appearance, appearance.preferences
        self.remembers = True
        self.state, self.document = WindowState(), Document(self)
        self.session = self.state.session
        self.files, self.panes = Files(self, self.state, self.document, self._preferences), PaneGrid(self.state)
        self.commands = Commands(self, self.state, self.files, self.panes)
        self.gallery, self.workspace = Gallery(), WorkspacePage(self.state, self.document, self.panes, self.commands)
        self.pages = QStackedWidget()
        self.pages.addWidget(self.gallery)
        self.pages.addWidget(self.workspace)
        self.setCentralWidget(self.pages)
        panels = list(self.workspace.panels.values())
        self.toolbar = Toolbar(self.commands, self.session, panels)
        self.addToolBar(self.toolbar)
        self.benchmarks = BenchmarkView(self, self.pages, self.state, self.files)
        self.history = QUndoGroup(self)
        self.menus = Menus(self.menuBar(), self.commands, self.session, self.files, appearance)
        self.menus.fill(self.history, panels)
        self.toast = Toast(self)
        self._dropped: list[Path] = []
        self._before_presenting: Qt.WindowState | None = None
        self._connect()
        self._restore()

    def go_to_step(self, number: int) -> None:
        """Shows that step and its reasoning, as soon as it has been taken."""
        self.state.playhead.wait_at(number)
        self.workspace.inspector.setCurrentWidget(self.workspace.inspector.why)

    def _connect(self) -> None:
        gallery, files = self.gallery, self.files
        gallery.example_chosen.connect(files.open_example)
        gallery.file_chosen.connect(files.open)
        gallery.open_requested.connect(files.choose)
        gallery.new_requested.connect(files.new)
        gallery.paste_requested.connect(files.paste)
        gallery.tour_chosen.connect(self._begin_tour)
        gallery.benchmarks_requested.connect(self.benchmarks.show)
        self.commands.benchmarks.triggered.connect(self.benchmarks.show)
        self.benchmarks.turned.connect(self._turn_page)
        files.begun.connect(self.workspace.begin_job)
        files.begun.connect(self._focus_pane)
        self.state.viewing.changed.connect(self._follow_presenting)
        files.recent_changed.connect(self._list_recent)
        self._appearance.changed.connect(self._restyle)
        self.session.said.connect(self.toast.say)
        self.session.arranged.connect(self._turn_page)
        self.document.status_changed.connect(self._retitle)
        # Undo takes back whichever was touched last: the job, or the sheet that is being packed by hand.
        for stack in (self.document.undo_stack, self.state.hand.undo_stack):
            self.history.addStack(stack)
        self.document.changed.connect(self._undo_edits)
        self.state.hand.changed.connect(self._undo_moves)
        application().focusChanged.connect(self._guard_shortcuts)
        self.toolbar.solver.opening.connect(files.finish_typing)
        for box in (self.toolbar.solver, self.toolbar.material):
            box.activated.connect(self._focus_pane)

    def _restore(self) -> None:
        if not self.restoreGeometry(self._preferences.geometry):
            room = self.screen().availableSize()
            self.resize(_FIRST_SIZE.boundedTo(room))
            if room.height() <= _FIRST_SIZE.height():  # the title bar would push the bottom off the screen
                self.setWindowState(Qt.WindowState.WindowMaximized)
        self.workspace.restore(self._preferences)
        for overlay, action in self.commands.overlays.items():
            action.setChecked(self._preferences.overlays.get(overlay.key, action.isChecked()))
        for refresh in (self._restyle, self._list_recent, self._retitle, self._turn_page, self.commands.refresh):
            refresh()

    def _remember(self) -> None:
        self._preferences.geometry = bytes(self.saveGeometry().data())
        self._preferences.overlays = {overlay.key: overlay in self.state.viewing.overlays for overlay in Overlay}
        self.workspace.remember(self._preferences)
        self._preferences.save()

    def _restyle(self) -> None:
        self.gallery.set_theme(self._appearance.theme)
        self.state.viewing.set_theme(self._appearance.theme)

    def _list_recent(self) -> None:
        self.gallery.set_recent(self._preferences.recent_paths)

    def _retitle(self) -> None:
        title = f"{self.document.title.replace('[*]', '[*][*]')}[*] – " if self.document.instance else "[*]"
        self.setWindowTitle(f"{title}packviz")
        self.setWindowModified(self.document.modified)

    def _turn_page(self) -> None:
        page = self.workspace if self.session.tracks else self.benchmarks.page_on_show or self.gallery
        if page is not self.workspace and self.state.viewing.presenting:
            self.state.viewing.set_presenting(False)
        self.toolbar.setVisible(page is self.workspace and not self.state.viewing.presenting)
        if page is not self.pages.currentWidget():
            self.pages.setCurrentWidget(page)
            self.toast.hide()
            self._focus_pane()
        elif self.focusWidget() in (None, self.panes):
            self._focus_pane()

    def _begin_tour(self, example: Example) -> None:
        if self.files.open_example(example):
            self.state.set_touring(True)

    def _follow_presenting(self) -> None:
        presenting = self.state.viewing.presenting
        if presenting == (self._before_presenting is not None):
            return
        self.menuBar().setVisible(not presenting)
        self.toolbar.setVisible(not presenting)
        if self._before_presenting is None:
            self._before_presenting = self.windowState()
            self.setWindowState(self.windowState() | Qt.WindowState.WindowFullScreen)
            self.session.said.emit("Esc ends the presentation.")
        else:
            self.setWindowState(self._before_presenting)
            self._before_presenting = None
        self._focus_pane()

    def _focus_pane(self) -> None:
        if self.panes.focused is not None:
            self.panes.focused.take_keys()
        elif (page := self.pages.currentWidget()) is not None:
            page.setFocus()

    def _undo_edits(self) -> None:
        self.history.setActiveStack(self.document.undo_stack)

    def _undo_moves(self) -> None:
        if self.state.hand.undo_stack.count():
            self.history.setActiveStack(self.state.hand.undo_stack)

    def _guard_shortcuts(self, _: QWidget | None, now: QWidget | None) -> None:
        if isinstance(now, QLineEdit | QAbstractSpinBox | QComboBox) and now.window() is self:
            now.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Keeps a text field from claiming one of the window's shortcuts."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            return self.commands.owns(event)
        return False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self.commands.take_key(event):
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(_paths_in(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self._dropped = _paths_in(event.mimeData())
        QTimer.singleShot(0, self, self._open_dropped)  # a dialog here would freeze the program that was dragged from

    def _open_dropped(self) -> None:
        for index, path in enumerate(self._dropped):
            if index:
                self.another_wanted.emit(path)
            else:
                self.files.open(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.confirm_leaving():
            event.ignore()
            return
        self.state.viewing.set_presenting(False)
        if self.remembers:
            self._remember()
        self.benchmarks.close()
        self.document.close()
        self.session.close()
        self.closed.emit()


def _paths_in(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
