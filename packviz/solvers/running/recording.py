"""The rounds that a search reports while someone watches.

A search hands over a function that builds the round, so one that nobody looks at costs only the arrays that it holds.
Memory is bounded by sampling: when a series has too many rounds, every second one goes, and from then on only every
second is taken. Rounds that improved on the best so far are thinned last. Recording never changes the search.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from packviz.model.search import Round

MOST_ROUNDS = 200  # of one series
MOST_BYTES = 100 * 2**20
_OVERHEAD_BYTES = 2_000


@dataclass(frozen=True, eq=False)
class Recorded:
    """One round, not yet built."""

    solver: str
    title: str
    improves: bool
    seconds: float  # on the run's clock
    build: Callable[[], Round]
    size: int  # in bytes, of what `build` holds on to

    def round(self) -> Round:
        """Builds it anew, which may be slow. Safe on any thread."""
        return replace(self.build(), solver=self.solver)


@dataclass
class _Series:
    rounds: list[Recorded] = field(default_factory=list)
    offered: int = 0
    stride: int = 1

    def thin(self) -> None:
        """The first and the last stay."""
        inner = self.rounds[1:-1]
        ordinary = [recorded for recorded in inner if not recorded.improves]
        dropped = set((ordinary if 4 * len(ordinary) > len(inner) else inner)[::2])
        self.rounds = [recorded for recorded in self.rounds if recorded not in dropped]
        self.stride *= 2


class Recorder:
    """One series of rounds for each solver that took part in a run. Safe on any thread."""

    def __init__(self) -> None:
        self.revision = 0  # grows with every change
        self.clock: Callable[[], float] = float  # the run sets this
        self._series: dict[str, _Series] = {}
        self._size = 0
        self._lock = threading.Lock()

    def add(
        self, solver: str, title: str, build: Callable[[], Round], *, size: int = 0, improves: bool = False
    ) -> None:
        """Offers a round. `build` must use only data that the search will not change."""
        with self._lock:
            series = self._series.setdefault(solver, _Series())
            series.offered += 1
            if (series.offered - 1) % series.stride and not improves:
                return
            series.rounds.append(Recorded(solver, title, improves, self.clock(), build, size + _OVERHEAD_BYTES))
            self._size += series.rounds[-1].size
            self.revision += 1
            if len(series.rounds) > MOST_ROUNDS:
                self._thin(series)
            while self._size > MOST_BYTES and (thinnable := [s for s in self._series.values() if len(s.rounds) > 2]):
                self._thin(max(thinnable, key=_size_of))

    def _thin(self, series: _Series) -> None:
        series.thin()
        self._size = sum(map(_size_of, self._series.values()))

    @property
    def solvers(self) -> list[str]:
        """Those that have rounds, in the order in which they first reported."""
        with self._lock:
            return list(self._series)

    def rounds(self, solver: str) -> list[Recorded]:
        with self._lock:
            return list(self._series[solver].rounds) if solver in self._series else []

    def notice(self, solver: str) -> str:
        """Says so if rounds were left out."""
        with self._lock:
            series = self._series.get(solver, _Series())
            kept, offered = len(series.rounds), series.offered
        return f"A sample: {kept:,} of {offered:,} recorded rounds are kept." if kept < offered else ""


def _size_of(series: _Series) -> int:
    return sum(recorded.size for recorded in series.rounds)
