"""Work on several threads whose events are the same for any number of them.

How far threads get in one turn depends on their number, so nothing is told or charged by turns. The caller reports work
as `done` in an order that the threads do not affect, and a pause falls due at each fixed amount of it. A turn that
makes none due ends with `Waiting`, which counts for nothing. An effort of 1 is a second on two cores, so half the work
is charged.
"""

from __future__ import annotations

import contextvars
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Self

from packviz.solvers.events import Progress, Waiting
from packviz.solvers.running import work
from packviz.solvers.running.slices import PAUSE

_CORES = 2
WORTH_THREADS = 2 * work.MILLISECOND  # with less to do between two meetings, waking a thread costs more than it saves

KernelCall = Callable[[int], tuple[int, int]]  # takes an amount of work; returns a status and what is left of it


class ParallelWork:
    """The calling thread and `threads - 1` more. Nothing runs while the caller is paused."""

    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._pool = ThreadPoolExecutor(max(threads - 1, 1), "packviz-worker")
        self._uncharged = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown()

    def turn(self, calls: Sequence[KernelCall]) -> list[tuple[int, int]]:
        """Makes the calls side by side, each with a slice of work. Returns each one's status and the work it did."""
        allowed = work.slice_size()
        others = [self._pool.submit(contextvars.copy_context().run, call, allowed) for call in calls[1:]]
        answers = [calls[0](allowed), *(other.result() for other in others)]
        return [(status, allowed - left) for status, left in answers]

    def done(self, units: int) -> Iterator[Progress]:
        """Counts this much work, and yields the pauses that fall due."""
        self._uncharged += units
        while self._uncharged >= _CORES * work.LONGEST_SLICE:
            self._uncharged -= _CORES * work.LONGEST_SLICE
            work.charge(work.LONGEST_SLICE)
            yield PAUSE

    def settle(self) -> None:
        """Charges the rest of the work done. The caller's next event must be other than `WAITING`."""
        work.charge(self._uncharged // _CORES)
        self._uncharged = 0


WAITING = Waiting()
