"""The window's one timer, of about 30 frames a second.

Whatever has changed asks for its task, and the next frame runs each task that was asked for, once, however often it
was asked. A task that one frame's tasks ask for runs in that same frame, so the playhead and the panels that follow it
are always shown together. A task that asks for itself runs in every frame, which is how the playhead moves and how
the runs are read. With nothing to do the timer stops, and the next request starts a frame at once.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import shiboken6
from PySide6.QtCore import QObject, Qt, QTimer, SignalInstance

FRAME_MS = 33


class FrameTask(QObject):
    """Calls `action` in the frame after `ask`, or after any of `signals`. It ends with its parent."""

    def __init__(self, parent: QObject, action: Callable[[], object], *signals: SignalInstance) -> None:
        super().__init__(parent)
        self.action = action
        for signal in signals:
            signal.connect(self.ask)

    def ask(self) -> None:
        frame_clock().add(self)


class FrameClock(QTimer):
    def __init__(self) -> None:
        super().__init__(timerType=Qt.TimerType.PreciseTimer)
        self.due: dict[FrameTask, None] = {}  # in the order asked
        self.timeout.connect(self.run_frame)

    def add(self, task: FrameTask) -> None:
        self.due[task] = None
        if not self.isActive():
            self.start(0)

    def run_frame(self) -> None:
        if not self.due:
            self.stop()
            return
        if self.interval() != FRAME_MS:
            self.start(FRAME_MS)
        done: set[FrameTask] = set()
        while task := next((task for task in self.due if task not in done), None):
            del self.due[task]
            done.add(task)
            if shiboken6.isValid(task):
                task.action()


@cache
def frame_clock() -> FrameClock:
    return FrameClock()
