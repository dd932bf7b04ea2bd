"""Sizing a kernel's slices so that it returns to Python often, whatever the machine and the instance."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any, TypeVar

SLICE_SECONDS = 0.015

Answer = TypeVar("Answer")


class Pace:
    """Calls a kernel whose last argument is an amount of work, and sizes that by the call before.

    Only the call is timed: were the pauses counted, a slow watcher would shrink the slices to nothing.
    """

    def __init__(self, first: int = 1, most: int = 2**40) -> None:
        self.amount, self._most = first, most

    def run(self, kernel: Callable[..., Answer], *arguments: Any) -> Answer:
        began = time.perf_counter()
        answer = kernel(*arguments, self.amount)
        taken = max(time.perf_counter() - began, 1e-6)
        self.amount = max(1, min(round(self.amount * SLICE_SECONDS / taken), 4 * self.amount, self._most))
        return answer
