"""The measure of work, which stands in for the clock so that a run can be repeated exactly.

Solvers never read the time. They count what they do in *units*, each about a nanosecond of one core, and `charge` it to
the meter of the thread's current activity. The count depends on the instance and the seed alone. So do the sizes of the
slices in which kernels are called, and hence every event. A time limit only decides after which event a run ends,
and the `horizon`.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

from packviz.solvers.events import Waiting

SECOND = 10**9  # the units in an effort of 1
MILLISECOND = 10**6
LONGEST_SLICE = 15 * MILLISECOND
# What it costs to return to Python. It also gives every event a reading of its own, so an effort names one event.
EVENT = 20_000
_SHORTEST_SLICE = 200_000

Item = TypeVar("Item")


@dataclass(eq=False)
class Meter:
    """The work of one run, or of one of its threads' searches.

    A search that takes turns has `until`, where its turn ends; `run_until`, the run's work at that point; and `part`,
    the share of a thread that it gets.
    """

    spent: int = 0
    until: int | None = None
    run_until: int = 0
    part: float = 1.0

    @property
    def run_spent(self) -> float:
        """The whole run's work at this point."""
        return self.spent if self.until is None else self.run_until - (self.until - self.spent) / self.part

    def advance(self, events: Iterator[Item]) -> Item | None:
        """The next event, with the work that leads to it charged here; None at the end."""
        token = _current.set(self)
        try:
            event = next(events, None)
        finally:
            _current.reset(token)
        if event is not None and not isinstance(event, Waiting):
            self.spent += EVENT
        return event


_current: ContextVar[Meter | None] = ContextVar("meter", default=None)


def charge(units: float) -> None:
    if (meter := _current.get()) is not None:
        meter.spent += int(units)


def spent() -> int:
    meter = _current.get()
    return 0 if meter is None else meter.spent


def current() -> Meter:
    return _current.get() or Meter()


def slice_size() -> int:
    """The work for the next call of a kernel. Slices begin short, so that the first step shows at once."""
    meter = _current.get()
    if meter is None:
        return LONGEST_SLICE
    wanted = min(meter.spent // 4, LONGEST_SLICE) if meter.until is None else meter.until - meter.spent
    return max(wanted, _SHORTEST_SLICE)
