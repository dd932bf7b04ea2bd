"""The window's one timer, of about 30 frames a second.

Whatever has changed asks for its task, and the next frame runs each task that was asked for, once, however often it
was asked. A task that one frame's tasks ask for runs in that same frame, so the playhead and the panels that follow it
are always shown together. A task that asks for itself runs in every frame, which is how the playhead moves and how
the runs are read. With nothing to do the timer stops, and the next request starts a frame at once.

Qt paints all changed widgets in one go. So after a task that hands over a whole picture or table, the frame returns to
Qt before it goes on: four panes are then four short pieces of work, with the keys and the mouse heard in between.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import cache

import shiboken6
from PySide6.QtCore import QObject, Qt, QTimer, SignalInstance

FRAME_MS = 33


class FrameTask(QObject):
    """Calls `action` in the frame after `ask`, or after any of `signals`. It ends with its parent."""

    def __init__(
        self, parent: QObject, action: Callable[[], object], *signals: SignalInstance, paints: bool = False
    ) -> None:
        super().__init__(parent)
        self.action, self.paints = action, paints
        for signal in signals:
            signal.connect(self.ask)

    def ask(self) -> None:
        frame_clock().add(self)


class FrameClock(QTimer):
    def __init__(self) -> None:
        super().__init__(timerType=Qt.TimerType.PreciseTimer)
        self.due: dict[FrameTask, None] = {}  # in the order asked
        self.done: set[FrameTask] = set()  # in the frame that is under way
        self._began = 0.0
        self.timeout.connect(self.run_frame)

    def add(self, task: FrameTask) -> None:
        self.due[task] = None
        if not self.isActive():
            self.start(0)

    def run_frame(self) -> None:
        """Begins a frame, or goes on with the one that is under way."""
        if not self.done:
            if not self.due:
                self.stop()
                return
            self._began = time.perf_counter()
        while task := next((task for task in self.due if task not in self.done), None):
            del self.due[task]
            self.done.add(task)
            if shiboken6.isValid(task):
                task.action()
                if task.paints:
                    self.start(0)
                    return
        self.done.clear()
        self.start(max(FRAME_MS - round(1000 * (time.perf_counter() - self._began)), 0))


@cache
def frame_clock() -> FrameClock:
    return FrameClock()
