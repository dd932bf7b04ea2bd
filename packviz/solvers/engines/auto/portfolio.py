"""Several searches on a few threads, as one stream of events that is the same on every run.

The work is planned in short *periods*. In each, every search has a turn of a fixed amount of work, and sees the best
result as it stood when that period was planned. The turns' events are passed on in the planned order. So nothing
depends on which thread took a turn, or when. A few periods are planned ahead, so no thread waits for a slower one.
"""

from __future__ import annotations

import contextlib
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from packviz.model.result import Result
from packviz.solvers.events import PlanEvent, Progress, Waiting
from packviz.solvers.running import work
from packviz.solvers.spec import Leader

_PERIODS_AHEAD = 3
_FIRST_PERIOD = 2 * work.MILLISECOND
# Of a thread, when others are waiting for one. A search that had a whole one would hold up every period.
_MOST_OF_A_THREAD = 0.85


@dataclass(eq=False)
class Member:
    """One search. `leader` is its own view of the best result, and `share` its weight against the others."""

    name: str
    events: Iterator[PlanEvent]
    leader: Leader
    share: Callable[[], float]
    meter: work.Meter = field(default_factory=work.Meter)
    granted: int = 0  # the work of all its turns so far; one that overran starts its next in debt
    last_turn: Future[list[PlanEvent] | None] | None = None


class _Grant(NamedTuple):
    """What a turn sets in the search's meter, and the best result that it sees."""

    until: int
    run_until: int
    part: float
    best: Result | None


class _Period(NamedTuple):
    length: int
    turns: list[tuple[Member, Future[list[PlanEvent] | None]]]  # a turn gives None once its search has ended


class Portfolio:
    """`members` may be added to between two events."""

    def __init__(self, leader: Leader, threads: int) -> None:
        self.members: list[Member] = []
        self.leader, self._threads = leader, threads
        self._pool = ThreadPoolExecutor(threads, "packviz-engine")
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closed = True
        self._pool.shutdown(cancel_futures=True)

    def events(self) -> Iterator[PlanEvent]:
        planned: deque[_Period] = deque()
        total, began = 0, work.spent()
        while self.members:
            while len(planned) < _PERIODS_AHEAD:
                length = min(max(total // 4, _FIRST_PERIOD), work.LONGEST_SLICE)
                total += length
                planned.append(self._plan(length, began + total))
            period = planned.popleft()
            for member, turn in period.turns:
                if (events := turn.result()) is not None:
                    yield from events
                elif member in self.members:
                    self.members.remove(member)
                yield Waiting()  # so that Stop need not wait for the whole period
            work.charge(period.length)
            yield Progress("searching")

    def _plan(self, length: int, run_until: int) -> _Period:
        parts = _parts([member.share() for member in self.members], self._threads)
        turns = []
        for member, part in zip(self.members, parts, strict=True):
            member.granted += int(part * length)
            grant = _Grant(member.granted, run_until, part, self.leader.result)
            turns.append((member, self._queue_turn(member, grant)))
        return _Period(length, turns)

    def _queue_turn(self, member: Member, grant: _Grant) -> Future[list[PlanEvent] | None]:
        """The turn goes to the threads when the member's previous one is over."""
        turn: Future[list[PlanEvent] | None] = Future()

        def take() -> None:
            try:
                turn.set_result(self._take_turn(member, grant))
            except BaseException as error:
                turn.set_exception(error)

        def submit(_: object = None) -> None:
            with contextlib.suppress(RuntimeError):  # the pool has been shut down
                self._pool.submit(take)

        previous, member.last_turn = member.last_turn, turn
        submit() if previous is None else previous.add_done_callback(submit)
        return turn

    def _take_turn(self, member: Member, grant: _Grant) -> list[PlanEvent] | None:
        member.meter.until, member.meter.run_until, member.meter.part, member.leader.result = grant
        found: list[PlanEvent] = []
        while member.meter.spent < grant.until and not self._closed:
            event = member.meter.advance(member.events)
            if event is None:
                return found or None
            if not isinstance(event, Progress):
                found.append(event)
        return found


def _parts(shares: list[float], threads: int) -> list[float]:
    """How much of one thread each search gets: in proportion to its share, as far as one search can use it."""
    most = 1.0 if len(shares) <= threads else _MOST_OF_A_THREAD
    parts = [0.0] * len(shares)
    free, rest = float(threads), sum(shares)
    for index in sorted(range(len(shares)), key=lambda index: -shares[index]):
        parts[index] = min(most, free * shares[index] / rest)
        free, rest = free - parts[index], rest - shares[index]
    return parts
