"""Where a run is expected to end, for a search that does best when it sizes its last pass to what is left.

A run by effort knows its end. A timed run estimates it from a search's speed, as late as it can: a search only asks
whether the end is near, and the first yes fixes it. Every answer agrees with that one number, whichever thread asks
first, so the number is all that the clock adds to a run. It is one of 999 *rungs*, and the effort that a result reports
carries the rung in its sixth to eighth decimals. That effort alone therefore repeats the run.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from math import floor, inf, log

from packviz.solvers.running import work

_EFFORT_STEP = work.EVENT // 2  # efforts are given in these, which is fine enough to tell any two events apart
_RUNG_STEP = _EFFORT_STEP // 1000
_RATIO = 1.02  # of one rung to the next
_ENDLESS = 999


def _rung(units: float) -> int:
    return _ENDLESS if units == inf else min(max(floor(log(max(units, 1) / work.MILLISECOND, _RATIO)), 1), _ENDLESS)


def _units(rung: int) -> float:
    return inf if rung == _ENDLESS else work.MILLISECOND * _RATIO**rung


class Horizon:
    """`limit` is the work after which a run by effort ends. `clock` reads the seconds of a timed one."""

    def __init__(self, effort: float | None, seconds: float | None, clock: Callable[[], float]) -> None:
        self.limit: int | None = None
        self._seconds, self._clock, self._lock = seconds, clock, threading.Lock()
        self._last_asked: dict[work.Meter, tuple[float, float]] = {}  # by search: the time, and the run's work
        self._rung: int | None = None
        self._least_rung = 1  # above every amount to which the answer was no
        if effort is not None:
            units = round(effort * work.SECOND)
            # A computed effort, such as a third, has further decimals and names no rung.
            named = units % _EFFORT_STEP // _RUNG_STEP if round(effort, 8) == effort else 0
            self.limit, self._rung = units - named * _RUNG_STEP, named or _rung(units)

    def work_left(self, most: float) -> float | None:
        """The work that the current search can still expect, or None if that is above `most`."""
        meter = work.current()
        spent, part = meter.run_spent, meter.part
        asked = _rung(spent + most / part)
        with self._lock:
            if self._rung is None and (rung := max(_rung(self._estimate(meter)), self._least_rung)) <= asked:
                self._rung = rung
            self._least_rung = max(self._least_rung, min(asked + 1, _ENDLESS))
            if self._rung is None or self._rung > asked or self._rung == _ENDLESS:
                return None
            return max(_units(self._rung) - spent, 0) * part

    def _estimate(self, meter: work.Meter) -> float:
        """At the speed since the search last asked, as setting up is much slower for its work than searching is."""
        now, spent = self._clock(), meter.run_spent
        then, before = self._last_asked.get(meter, (now, spent))
        self._last_asked[meter] = now, spent
        if self._seconds is None or now <= then:
            return inf
        return spent + (self._seconds - now) * (spent - before) / (now - then)

    def effort(self, spent: int) -> float:
        """The effort that repeats the run up to here."""
        rung = self._rung or _ENDLESS
        return (max(spent // _EFFORT_STEP, 1) * _EFFORT_STEP + rung * _RUNG_STEP) / work.SECOND
