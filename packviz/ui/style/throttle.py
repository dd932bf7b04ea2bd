"""Pacing the redraws of the window's parts, so that together they never hold it up for long."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import QObject, QTimer

_GAP_SECONDS = 0.008  # left free after a costly action, for painting and input
_COSTLY_SECONDS = 0.002
_UNBROKEN_SECONDS = 0.004  # work with shorter pauses than this is one stretch
_EASY_STRETCH_SECONDS = 0.025
_REST_FACTOR = 4
_SPARING_FACTOR, _LONGEST_SPARING_MS = 5, 750


class Throttle(QTimer):
    """Calls an action soon after `ask`, and no more often than its interval however often it is asked.

    All wait after a long stretch of work. Unless it is `urgent`, it also takes its turn with the others, and rests
    longer when its action is slow, and for as long as `sparing` says that the cores are needed elsewhere.
    """

    _free_at = _rested_at = _stretch_began = _stretch_ended = 0.0

    def __init__(
        self,
        parent: QObject,
        action: Callable[[], None],
        milliseconds: int,
        *,
        urgent: bool = False,
        sparing: Callable[[], bool] = lambda: False,
    ) -> None:
        super().__init__(parent, singleShot=True)
        self._action, self._rest, self._urgent, self._asked = action, milliseconds, urgent, False
        self._sparing, self._spared_until = sparing, 0.0
        self.timeout.connect(self._act)

    @staticmethod
    @contextmanager
    def working() -> Iterator[None]:
        """Counts work, such as painting, towards the present stretch."""
        began = time.perf_counter()
        if began - Throttle._stretch_ended > _UNBROKEN_SECONDS:
            Throttle._stretch_began = began
        yield
        ended = Throttle._stretch_ended = time.perf_counter()
        Throttle._rested_at = ended + min(ended - Throttle._stretch_began - _EASY_STRETCH_SECONDS, 0.05)

    def ask(self) -> None:
        self._asked = True
        if not self.isActive():
            self.start(0)

    def hurry(self) -> None:
        """Asks for something that must not wait for the cores."""
        self._spared_until = 0.0
        self.ask()

    def _act(self) -> None:
        began = time.perf_counter()
        if not self._asked:
            return
        if began < self._spared_until and self._sparing():
            self.start(self._rest)
            return
        if began < Throttle._rested_at or (began < Throttle._free_at and not self._urgent):
            self.start(round(1000 * _GAP_SECONDS))
            return
        self._asked = False
        self._spared_until = began + min(self._rest * _SPARING_FACTOR, _LONGEST_SPARING_MS) / 1000
        self.start(self._rest)
        with Throttle.working():
            self._action()
        ended = time.perf_counter()
        if ended - began > _COSTLY_SECONDS:
            Throttle._free_at = ended + (_COSTLY_SECONDS if self._urgent else _GAP_SECONDS)
            if not self._urgent:
                Throttle._rested_at = max(Throttle._rested_at, ended + _COSTLY_SECONDS)
                self.start(max(self._rest, min(round(1000 * (ended - began) * _REST_FACTOR), 400)))
