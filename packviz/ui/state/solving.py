"""A run on a thread of its own.

The thread only appends the run's events to a queue. It never waits for the window, validates nothing on its behalf and
calls no Qt: the GUI thread empties the queue once a frame, and asks the run for a snapshot when it wants one.
"""

from __future__ import annotations

import contextlib
import os
import sys
import threading
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum

from packviz.model.errors import InputError, SolverError
from packviz.model.result import Result
from packviz.solvers.events import Progress
from packviz.solvers.running.run import Reached, Run

_NICENESS, _SWITCH_SECONDS = 10, 0.0005


class Phase(Enum):
    WAITING = "Waiting"
    LOADING = "Starting"
    COMPILING = "Compiling"
    SOLVING = "Solving"
    STOPPING = "Stopping"
    DONE = "Done"
    STOPPED = "Stopped"
    FAILED = "Failed"
    BY_HAND = "By hand"


@dataclass(frozen=True)
class Ended:
    phase: Phase
    result: Result | None = None
    error: str = ""


class Solving:
    def __init__(self, run: Run) -> None:
        self.run = run
        self._events: deque[Reached | Progress | Ended] = deque()
        self._begun = self._stopped = False
        self._frames = 0

    def begin_once_drawn(self) -> None:
        """Called in each frame. The run begins in the second, when the window has laid out and drawn the new job.

        That is the most work that the window ever does at once, and the two would take the interpreter from each other.
        """
        self._frames += 1
        if self._frames == 2:
            # A daemon, so that a plug-in which never yields cannot keep the program from ending.
            threading.Thread(target=self._work, name="packviz-solving", daemon=True).start()

    @property
    def phase(self) -> Phase:
        if self._stopped:
            return Phase.STOPPING
        if self.run.compiling:
            return Phase.COMPILING
        return Phase.SOLVING if self._begun or self.run.elapsed else Phase.LOADING

    def stop(self) -> None:
        self._stopped = True
        self.run.stop()

    def new_events(self) -> Iterator[Reached | Progress | Ended]:
        for _ in range(len(self._events)):
            yield self._events.popleft()

    def _work(self) -> None:
        _put_window_first()
        try:
            self._events.append(self._solve())
        except (InputError, SolverError) as error:
            self._events.append(Ended(Phase.FAILED, error=str(error)))
        except BaseException as error:  # a plug-in may even call sys.exit
            self._events.append(Ended(Phase.FAILED, error=f"{type(error).__name__}: {error}"))

    def _solve(self) -> Ended:
        for event in self.run.events():
            self._begun = True
            if isinstance(event, Reached) or event.text or event.points:
                self._events.append(event)
        result = self.run.result()
        _ = result.unplaced, result.utilisation, result.optimal  # cached here, to spare the GUI thread
        return Ended(Phase.STOPPED if self._stopped else Phase.DONE, result)


def _put_window_first() -> None:
    """With more solving threads than cores, the GUI thread would queue behind them for a core and for the interpreter.

    A frame enters Python many times, and each time waits one switch interval for a busy thread. The niceness is that of
    this thread and those that it starts; only Linux has one for each thread.
    """
    sys.setswitchinterval(_SWITCH_SECONDS)
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.nice(_NICENESS)
