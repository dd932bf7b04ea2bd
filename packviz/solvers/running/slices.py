"""Independent jobs on several threads, with the results that one thread would give."""

from __future__ import annotations

import itertools
import time
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Self, TypeAlias, TypeVar

from packviz.solvers import courtesy
from packviz.solvers.events import Progress
from packviz.solvers.methods.shared.ranking import CRAMPED, DONE
from packviz.solvers.running.pacing import SLICE_SECONDS, Pace

Outcome = TypeVar("Outcome")
Sliced: TypeAlias = Generator[Progress, None, Outcome]  # work that pauses often, and returns its outcome

PAUSE = Progress()


def in_slices(kernel: Callable[[int], int], grow: Callable[[], None]) -> Sliced[None]:
    """Runs a kernel until it is done. It counts its work in units of roughly a nanosecond, and may ask for room."""
    pace = Pace(2_000_000, 20_000_000)
    while (status := pace.run(kernel)) != DONE:
        if status == CRAMPED:
            grow()
        yield PAUSE
        courtesy.make_way()


def complete(work: Sliced[Outcome]) -> Outcome:
    while True:
        try:
            next(work)
        except StopIteration as stop:
            return stop.value


class Workers:
    """The calling thread and `threads - 1` more. Nothing runs while the caller is paused."""

    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._pool = ThreadPoolExecutor(max(threads - 1, 1), "packviz-worker")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown()

    def in_order(self, job: Callable[[int], Sliced[Outcome]], count: int) -> Iterator[Outcome | None]:
        """The outcomes of jobs 0 to count - 1, with None whenever a pause is due."""
        numbers, outcomes = itertools.count(), dict[int, Outcome]()
        hands = [_take_jobs(job, count, numbers, outcomes) for _ in range(min(self.threads, count))]
        due = 0
        while due < count:
            deadline = time.perf_counter() + SLICE_SECONDS
            others = [self._pool.submit(_work_until, hand, deadline) for hand in hands[1:]]
            _work_until(hands[0], deadline)
            for other in others:
                other.result()
            while due in outcomes:
                yield outcomes.pop(due)
                due += 1
            if due < count:
                yield None


def _take_jobs(
    job: Callable[[int], Sliced[Outcome]], count: int, numbers: Iterator[int], outcomes: dict[int, Outcome]
) -> Iterator[Progress]:
    while (number := next(numbers)) < count:
        outcomes[number] = yield from job(number)
        yield PAUSE


def _work_until(hand: Iterator[Any], deadline: float) -> None:
    for _ in hand:
        if time.perf_counter() >= deadline:
            return
