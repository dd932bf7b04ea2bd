"""Sizing a kernel's slices so that it returns to Python often, whatever the machine and the instance."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from packviz.solvers import courtesy

SLICE_SECONDS = 0.015

Answer = TypeVar("Answer")


class Pace:
    """Calls a kernel whose last argument is an amount of work, and sizes that by the call before."""

    def __init__(self, first: int = 1) -> None:
        self.amount = first

    def run(self, kernel: Callable[..., Answer], *arguments: Any) -> Answer:
        began = time.perf_counter()
        answer = kernel(*arguments, self.amount)
        self.amount = _next_amount(self.amount, began)
        return answer


def slices(first: int = 1, most: int = 2**40) -> Iterator[int]:
    """Endless amounts of work, for a loop that does more than call one kernel."""
    amount = first
    while True:
        began = time.perf_counter()
        yield amount
        amount = min(_next_amount(amount, began), most)
        courtesy.make_way()


def _next_amount(amount: int, began: float) -> int:
    taken = max(time.perf_counter() - began, 1e-6)
    return max(1, min(round(amount * SLICE_SECONDS / taken), 4 * amount, 2**40))
