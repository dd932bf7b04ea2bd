"""Long kernels as generators that pause."""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import TypeAlias, TypeVar

from packviz.solvers.events import Progress
from packviz.solvers.running import work

Outcome = TypeVar("Outcome")
Sliced: TypeAlias = Generator[Progress, None, Outcome]  # work that pauses often, and returns its outcome

PAUSE = Progress()
BUSY, DONE, CRAMPED = range(3)  # why a kernel returned: its slice is over, it has finished, or an array must grow


def run_slice(kernel: Callable[[int], tuple[Outcome, int]]) -> Outcome:
    """Calls a kernel once. It is given an amount of work, and returns its answer and what is left of that amount."""
    allowed = work.slice_size()
    answer, left = kernel(allowed)
    work.charge(allowed - left)
    return answer


def in_slices(kernel: Callable[[int], tuple[int, int]], grow: Callable[[], None] = lambda: None) -> Sliced[None]:
    """Calls a kernel until it answers DONE. When it answers CRAMPED, `grow` makes room."""
    while (status := run_slice(kernel)) != DONE:
        if status == CRAMPED:
            grow()
        yield PAUSE


def complete(sliced: Sliced[Outcome]) -> Outcome:
    while True:
        try:
            next(sliced)
        except StopIteration as stop:
            return stop.value
