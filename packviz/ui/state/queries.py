"""Short pieces of work off the GUI thread, of which only the newest of each kind matters.

A user who scrubs asks for hundreds of steps and wants only the last. So a query replaces any of its kind that has not
begun, and the answer to one that was replaced or dropped is thrown away.
"""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Callable
from enum import IntEnum
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Qt, Signal

_LINGER_SECONDS = 0.6  # starting a thread makes the GUI thread wait for it, so one is kept between steps


class QueryKind(IntEnum):
    """The most urgent first."""

    MOVES = 0
    STEP = 1
    MAP = 2
    SNAPSHOT = 3
    CUTS = 4
    NEXT_STEP = 5
    SCORES = 6
    TRIAL = 7
    PICTURE = 8
    ROUND = 9


class _Query(NamedTuple):
    kind: QueryKind
    work: Callable[[], Any]
    deliver: Callable[[Any], None]


class Queries(QObject):
    """Runs queries on one thread, which ends soon after the last. Answers arrive on the GUI thread."""

    failed = Signal(str)
    _answered = Signal(object, object)

    def __init__(self) -> None:
        super().__init__()
        self._waiting: dict[QueryKind, _Query] = {}
        self._wanted: dict[QueryKind, _Query] = {}
        self._lock = threading.Condition()
        self._working = False
        self._answered.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return bool(self._wanted)

    def pending(self, kind: QueryKind) -> bool:
        return kind in self._wanted

    def ask(self, kind: QueryKind, work: Callable[[], Any], deliver: Callable[[Any], None]) -> None:
        """Replaces any earlier query of this kind, whose answer is then dropped."""
        with self._lock:
            self._waiting[kind] = self._wanted[kind] = _Query(kind, work, deliver)
            self._lock.notify()
            if self._working:
                return
            self._working = True
        threading.Thread(target=self._work, name="packviz-queries", daemon=True).start()

    def drop(self, *kinds: QueryKind) -> None:
        with self._lock:
            for kind in kinds:
                self._waiting.pop(kind, None)
                self._wanted.pop(kind, None)

    def _next(self) -> _Query | None:
        with self._lock:
            self._lock.wait_for(lambda: self._waiting, _LINGER_SECONDS)
            self._working = bool(self._waiting)
            return self._waiting.pop(min(self._waiting)) if self._waiting else None

    def _work(self) -> None:
        while query := self._next():
            try:
                answer = query.work()
            except BaseException as error:  # a plug-in may even call sys.exit
                answer = error.with_traceback(None)
            with contextlib.suppress(RuntimeError):  # the program is ending
                self._answered.emit(query, [answer])

    def _deliver(self, query: _Query, parcel: list[Any]) -> None:
        if self._wanted.get(query.kind) is not query:
            return
        del self._wanted[query.kind]
        if isinstance(parcel[0], BaseException):
            self.failed.emit(str(parcel[0]) or type(parcel[0]).__name__)
        else:
            query.deliver(parcel[0])
