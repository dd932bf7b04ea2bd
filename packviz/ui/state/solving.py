"""A run on a thread of its own. It leaves its news in a queue, which the GUI thread empties at its own pace."""

from __future__ import annotations

import contextlib
import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import Enum

from packviz.model.errors import InputError, SolverError
from packviz.model.instance import Instance
from packviz.model.result import Result
from packviz.solvers.compiling import warming
from packviz.solvers.events import Progress
from packviz.solvers.running.run import Growing, Reached, Run
from packviz.solvers.spec import Solver

_POLL_SECONDS = 0.02
_NICENESS = 8
_compiling: dict[tuple[str, int], threading.Lock] = {}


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


News = Phase | Growing | Reached | Progress | Ended


class Solving:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._news: deque[News] = deque()
        self._stopped = threading.Event()
        # A daemon, so that a plug-in which never yields cannot keep the program from ending.
        threading.Thread(target=self._work, name="packviz-solving", daemon=True).start()

    def stop(self) -> None:
        self._stopped.set()
        self._run.stop()

    def news(self) -> Iterator[News]:
        for _ in range(len(self._news)):
            yield self._news.popleft()

    def _work(self) -> None:
        _give_way()
        try:
            self._news.append(self._solve())
        except (InputError, SolverError) as error:
            self._news.append(Ended(Phase.FAILED, error=str(error)))
        except BaseException as error:  # a plug-in may even call sys.exit
            self._news.append(Ended(Phase.FAILED, error=f"{type(error).__name__}: {error}"))

    def _solve(self) -> Ended:
        run = self._run
        if not warming.is_compiled(run.solver, run.instance):
            self._news.append(Phase.COMPILING)
            self._compile()
            self._news.append(Phase.LOADING)
        if not self._stopped.is_set():
            warming.warm(run.solver, run.instance)
        if self._stopped.is_set():
            return Ended(Phase.STOPPED)
        self._news.append(Phase.SOLVING)
        for event in run.events():
            self._news.append(event)
        result = run.result()
        _ = result.unplaced, result.utilisation, result.optimal  # cached here, to spare the GUI thread
        return Ended(Phase.STOPPED if self._stopped.is_set() else Phase.DONE, result)

    def _compile(self) -> None:
        """A solver that is made of others shows the layout of the first while the rest are still compiling."""
        run = self._run
        openers = run.solver.delegates(run.instance)[:1] if run.solver.delegates else []

        def cancelled() -> bool:
            if openers and warming.is_compiled(openers[0], run.instance):
                opening = Run(run.instance, openers.pop().name).finish()
                self._news.append(Growing(replace(run.result(), layouts=opening.layouts, seconds=0.0)))
            return self._stopped.is_set()

        compile_once(run.solver, run.instance, cancelled)


def _give_way() -> None:
    """Puts this thread, and those that it starts, behind the GUI's. Only Linux has a priority for each thread."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.nice(_NICENESS)


def compile_once(solver: Solver, instance: Instance, cancelled: Callable[[], bool]) -> None:
    """Compiles in a child process, or waits for the thread that is already doing so."""
    lock = _compiling.setdefault((solver.name, instance.dimension), threading.Lock())
    while not lock.acquire(timeout=_POLL_SECONDS):
        if cancelled():
            return
    try:
        warming.compile_in_child(solver, instance, cancelled)
    finally:
        lock.release()
