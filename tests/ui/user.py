"""Driving the real window with the mouse and the keys."""

import warnings
from pathlib import Path

from PySide6.QtCore import QEvent, QMimeData, QPointF, Qt
from PySide6.QtGui import QDragEnterEvent, QDragMoveEvent, QDropEvent, QKeySequence, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from packviz.ui.app import Windows
from packviz.ui.process import application
from packviz.ui.state.frames import frame_clock
from packviz.ui.state.preferences import Preferences
from packviz.ui.state.request import RunRequest
from tests.ui.dialogs.answering import choose

EXAMPLES = Path(__file__).parents[2] / "instances"
COMPILING = 300_000  # milliseconds that a first run may take
LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class User:
    def __init__(self, qtbot):
        self.qtbot = qtbot
        self.arrive()

    def arrive(self):
        application()
        self.windows = Windows(Preferences.load())
        self.window = window = self.windows.new()
        self.session, self.playhead, self.do = window.session, window.state.playhead, window.commands
        self.space, self.why = window.workspace, window.workspace.inspector.why
        window.resize(1280, 720)
        self.qtbot.waitExposed(window)
        self.activate()

    def activate(self):
        self.window.activateWindow()
        self.wait(self.window.isActiveWindow)

    def leave(self):
        for window in list(self.windows.all):
            window.document.undo_stack.setClean()
            window.state.hand.undo_stack.setClean()
            window.close()

    @property
    def panes(self):
        return self.window.panes.panes

    @property
    def tracks(self):
        return self.session.tracks

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=COMPILING)

    def soon(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=10_000)

    def open(self, example, *solvers, effort=None, finish=True):
        path = example if isinstance(example, Path) else EXAMPLES / f"{example}.json"
        assert self.window.files.open(path, requests=[RunRequest(name, effort=effort) for name in solvers])
        self.activate()
        if finish:
            self.finish()
            self.keys("Home")

    def show(self, *panels):
        for name in panels:
            if not self.space.panels[name].isChecked():
                self.click(self.window.toolbar.button(self.space.panels[name]))
        QApplication.processEvents()
        self.frame()

    def finish(self):
        self.wait(lambda: not self.session.busy)
        self.frame()

    def frame(self):
        """Lets the panels catch up, as they would within a thirtieth of a second."""
        for _ in range(2):  # the rest of any frame that is under way, and a whole one
            frame_clock().run_frame()
            while frame_clock().done:
                frame_clock().run_frame()

    def explained(self):
        """Waits until the inspector tells the focused pane's step, and returns that."""
        track = self.session.focus
        self.space.inspector.setCurrentWidget(self.why)
        self.wait(lambda: track.step and track.step.sentence == self.why.sentence.text().replace("\xa0", " "))
        self.soon(lambda: self.why.up_to_date and f"Step {track.position} " in self.why.heading.text())
        return track.step

    def keys(self, *names):
        for name in names:
            combination = QKeySequence(name)[0]
            QTest.keyClick(self.window.focusWidget() or self.window, combination.key(), combination.keyboardModifiers())

    def click(self, widget, place=None):
        if not (widget.isVisible() and widget.isEnabled()):  # a change of state shows on the next frame
            self.soon(lambda: widget.isVisible() and widget.isEnabled())
        QTest.mouseClick(widget, LEFT, pos=widget.rect().center() if place is None else place)

    def press(self, action):
        self.soon(action.isEnabled)
        self.click(self.window.toolbar.button(action))

    def point(self, widget, place):
        at, everywhere = QPointF(place), QPointF(widget.mapToGlobal(place))
        none = Qt.MouseButton.NoButton
        QApplication.sendEvent(widget, QMouseEvent(QEvent.Type.MouseMove, at, everywhere, none, none, NO_KEYS))

    def click_row(self, table, row):
        self.click(table.viewport(), table.visualRect(table.model().index(row, 0)).center())

    def pick_solver(self, name):
        picker = self.window.toolbar.solver
        choose(picker, picker.itemText(picker.findData(name)))
        self.activate()

    def compare_with(self, name):
        menu = self.window.menus.compare
        menu.popup(self.window.geometry().center())
        (action,) = (action for action in menu.actions() if action.data() == name)
        QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
        self.activate()

    def drag(self, data: QMimeData, widget, place):
        """Returns the function that lets go."""
        details = (Qt.DropAction.CopyAction, data, LEFT, NO_KEYS)
        for kind in (QDragEnterEvent, QDragMoveEvent):
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # older Qt has no other way
                event = kind(place, *details)
            QApplication.sendEvent(widget, event)
        return lambda: QApplication.sendEvent(widget, QDropEvent(QPointF(place), *details))
