"""Pacing the redraws of the window's parts, so that together they never hold it up for long."""

from __future__ import annotations

import time
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

_GAP_SECONDS = 0.008  # left free after a costly action, for painting and input
_COSTLY_SECONDS = 0.002
_REST_FACTOR = 4


class Throttle(QTimer):
    """Calls an action soon after `ask`, and no more often than its interval however often it is asked.

    Unless it is `urgent`, it takes its turn with all the others, and rests longer when its action is slow.
    """

    _free_at = 0.0

    def __init__(self, parent: QObject, action: Callable[[], None], milliseconds: int, *, urgent: bool = False) -> None:
        super().__init__(parent, singleShot=True)
        self._action, self._rest, self._urgent, self._asked = action, milliseconds, urgent, False
        self.timeout.connect(self._act)

    def ask(self) -> None:
        self._asked = True
        if not self.isActive():
            self.start(0)

    def _act(self) -> None:
        began = time.perf_counter()
        if not self._asked:
            return
        if began < Throttle._free_at and not self._urgent:
            self.start(round(1000 * _GAP_SECONDS))
            return
        self._asked = False
        self.start(self._rest)
        self._action()
        taken = time.perf_counter() - began
        if taken > _COSTLY_SECONDS and not self._urgent:
            Throttle._free_at = began + taken + _GAP_SECONDS
            self.start(max(self._rest, min(round(1000 * taken * _REST_FACTOR), 400)))
