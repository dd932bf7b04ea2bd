"""Long kernels as generators that pause, and independent jobs on several threads."""

from __future__ import annotations

import contextvars
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Self, TypeAlias, TypeVar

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


class Workers:
    """The calling thread and `threads - 1` more. Nothing runs while the caller is paused.

    Each thread has a fixed share of the jobs, and all do the same amount of work between two pauses. So what is
    finished by each pause does not depend on which thread was quicker.
    """

    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._pool = ThreadPoolExecutor(max(threads - 1, 1), "packviz-worker")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown()

    def in_order(self, job: Callable[[int], Sliced[Outcome]], count: int) -> Iterator[Outcome | None]:
        """The outcomes of jobs 0 to count - 1, with None whenever a pause is due."""
        outcomes: dict[int, Outcome] = {}
        threads = min(self.threads, count)
        shares = [_do_jobs(job, range(first, count, threads), outcomes) for first in range(threads)]
        due = 0
        while due < count:
            allowed = work.slice_size()
            others = [self._pool.submit(contextvars.copy_context().run, _take_turn, s, allowed) for s in shares[1:]]
            work.charge(max([_take_turn(shares[0], allowed), *(other.result() for other in others)]))
            while due in outcomes:
                yield outcomes.pop(due)
                due += 1
            if due < count:
                yield None


def _do_jobs(job: Callable[[int], Sliced[Outcome]], numbers: range, outcomes: dict[int, Outcome]) -> Iterator[Progress]:
    for number in numbers:
        outcomes[number] = yield from job(number)
        yield PAUSE


def _take_turn(share: Iterator[Progress], allowed: int) -> int:
    """Returns the work done."""
    meter = work.Meter(until=allowed)
    while meter.spent < allowed and meter.advance(share) is not None:
        pass
    return meter.spent
