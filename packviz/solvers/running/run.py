"""The run loop, which the command line, the window and the benchmarks all consume."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Generator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from packviz.model import bounds, limits
from packviz.model.errors import InputError, SolverError
from packviz.model.instance import Instance
from packviz.model.layout import Layout
from packviz.model.numbers import Number
from packviz.model.result import Result
from packviz.model.validate import faults
from packviz.solvers import courtesy, registry
from packviz.solvers.compiling import warming
from packviz.solvers.events import Draft, Progress
from packviz.solvers.running import goals
from packviz.solvers.running.pacing import SLICE_SECONDS
from packviz.solvers.spec import Job, Leader

_SOLVING_PER_VALIDATING = 3


@dataclass(frozen=True)
class Growing:
    """The construction so far. Its steps will stand, so a playhead can follow it."""

    result: Result


@dataclass(frozen=True)
class Reached:
    """A whole layout, reached after `result.seconds`. It `improves` when it beats all before it."""

    result: Result
    label: str
    improves: bool


class Run:
    """One solver on one instance. Building it checks the request; `events` or `finish` does the work.

    `start` is a beginning to continue from, as `whatif` makes them.
    """

    def __init__(
        self,
        instance: Instance,
        solver: str = "auto",
        *,
        settings: Mapping[str, object] | None = None,
        seconds: float | None = None,
        seed: int = 0,
        threads: int | None = None,
        start: tuple[Layout, ...] = (),
    ) -> None:
        self.instance, self.seed, self.start = instance, seed, start
        self.solver = registry.get(solver)
        self.settings = self.solver.resolve(settings or {})
        self.seconds = self.solver.seconds if seconds is None else seconds
        self.threads = core_count() if threads is None else threads
        self._check()
        self._stopping = False
        self._began = time.perf_counter()
        self._elapsed: float | None = None
        self._bound: Number | None = None
        self._best = self._result((), finished=False)
        self._leader = Leader()
        self._best_rank: tuple[Any, ...] | None = None
        self._unfinished: tuple[Layout, ...] = start

    def _check(self) -> None:
        if objection := self.solver.objection(self.instance):
            pieces = self.instance.piece_count
            able = sorted(registry.able(self.instance), key=lambda solver: pieces > solver.comfortable_pieces)
            raise InputError(f"{objection}; use {' or '.join(solver.name for solver in able[:3])}")
        if len(self.instance.materials) > 1:
            raise InputError(f"choose one of the materials: {', '.join(map(repr, self.instance.materials))}")
        if self.seconds is not None and not 0 < self.seconds < math.inf:
            raise InputError(f"the time limit must be a number of seconds above zero, not {self.seconds}")
        if not 1 <= self.threads <= limits.MAX_THREADS:
            raise InputError(f"threads must be from 1 to {limits.MAX_THREADS}, not {self.threads}")
        if not 0 <= self.seed < 2**63:
            raise InputError(f"the seed must be a whole number from 0 to 2^63 - 1, not {self.seed}")
        if self.start and not self.solver.resumes:
            raise InputError(f"{self.solver.name} cannot continue from a given beginning")

    @property
    def warnings(self) -> list[str]:
        pieces, comfortable = self.instance.piece_count, self.solver.comfortable_pieces
        if pieces <= comfortable:
            return []
        return [f"{self.solver.name} is slow above {comfortable:,} pieces, and there are {pieces:,}; auto is not."]

    def stop(self) -> None:
        """Ends the run at its next return to Python. Safe from any thread, and from a signal handler."""
        self._stopping = True

    def events(self) -> Generator[Growing | Reached | Progress, None, None]:
        """Solves, yielding every 10-50 ms. Every result that it shows has passed the validator.

        A large construction takes longer to validate than a slice takes to extend it, so it is shown less often.
        """
        unshown, due = None, -math.inf
        for event in self._solve():
            if isinstance(event, Growing):
                unshown, event = event, Progress()
            elif isinstance(event, Reached):
                unshown = None
                self._validate(event.result)
            yield event
            if unshown is not None and (began := time.perf_counter()) >= due:
                self._validate(unshown.result)
                ended = time.perf_counter()
                due = ended + _SOLVING_PER_VALIDATING * (ended - began) - SLICE_SECONDS
                yield unshown
                unshown = None

    def finish(self) -> Result:
        """Solves to the end."""
        for _ in self._solve():
            pass
        return self.result()

    def result(self) -> Result:
        """The best so far, validated; also after a stop or an interruption."""
        best = self._best
        if self._unfinished:
            cut_short = self._result(self._unfinished, finished=False)
            if self._best_rank is None or rank(cut_short) > rank(best):
                best = cut_short
        self._validate(best)
        return replace(best, seconds=self._clock(), bound=self._bound)

    def _solve(self) -> Generator[Growing | Reached | Progress, None, None]:
        warming.warm(self.solver, self.instance)
        self._began = time.perf_counter()
        deadline = None if self.seconds is None else self._began + self.seconds
        self._bound = bounds.bound(self.instance)
        job = Job(self.instance, self.solver, self.settings, self.seed, self.threads, deadline, self.start)
        job = replace(job, bound=self._bound, leader=self._leader)
        plan = goals.plan(job) if self.instance.grid.packable().any() else iter([Draft(())])
        try:
            for event in plan:
                courtesy.make_way()
                yield event if isinstance(event, Progress) else self._take(event)
                # A search that is given next to no time still gets to its first layout.
                answered = self._best_rank is not None or self.solver.seconds is None
                if self._stopping or (answered and job.seconds_left() == 0):
                    break
        except (InputError, SolverError):
            raise
        except Exception as error:
            raise SolverError(f"{self.solver.name} failed: {type(error).__name__}: {error}") from error
        finally:
            if isinstance(plan, Generator):
                plan.close()
            self._elapsed = self._clock()

    def _take(self, draft: Draft) -> Growing | Reached:
        if draft.growing:
            self._unfinished = draft.completion or draft.layouts
            return Growing(self._result(draft.layouts, finished=False))
        result = self._result(draft.layouts, finished=True)
        new_rank = (*rank(result), draft.merit)
        improves = self._best_rank is None or new_rank > self._best_rank
        if improves:
            self._best, self._best_rank, self._leader.result = result, new_rank, result
        self._unfinished = ()
        return Reached(result, draft.label, improves)

    def _clock(self) -> float:
        return time.perf_counter() - self._began if self._elapsed is None else self._elapsed

    def _result(self, layouts: tuple[Layout, ...], *, finished: bool) -> Result:
        name = self.solver.name
        return Result(self.instance, layouts, name, self.seed, self._clock(), self._bound, self.settings, finished)

    def _validate(self, result: Result) -> None:
        if found := faults(result, most=3):
            raise SolverError(f"{self.solver.name} made an invalid layout: {'; '.join(found)}")


def rank(result: Result) -> tuple[Any, ...]:
    """Larger is better: first what is packed, then the height or the price."""
    packed = int(result.placed_counts @ result.instance.grid.values), result.placed
    if result.instance.goal == "strip":
        return *packed, -result.top
    return *packed, -result.cost, -len(result.layouts)


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
