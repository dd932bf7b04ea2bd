"""The run loop, which the command line, the window and the benchmarks all consume.

A run is a fixed sequence of events, decided by the instance, the solver, its settings, the seed, the threads and the
`horizon` (see `work`). A time limit, an effort and Stop all end it after one of those events, and the result's `effort`
says which. Watching adds nothing to the loop: a construction is built and validated only on request.
"""

from __future__ import annotations

import math
import os
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from packviz.model import bounds, limits
from packviz.model.adjusting.pins import with_pins_of
from packviz.model.errors import InputError, SolverError
from packviz.model.instance import Instance
from packviz.model.layout import Layout
from packviz.model.numbers import Number
from packviz.model.result import Result
from packviz.model.rules import binding_rules
from packviz.model.rules.road import without_typical_axles
from packviz.model.validate import faults
from packviz.solvers import registry
from packviz.solvers.compiling import jit, warming
from packviz.solvers.events import Draft, Growing, Needs, PlanEvent, Progress, Waiting, as_tuple
from packviz.solvers.running import goals, work
from packviz.solvers.running.horizon import Horizon
from packviz.solvers.running.recording import Recorder
from packviz.solvers.spec import Job, Leader, Solver, rank

_QUICKEST = "shelf"
_UNCOMPILED_SECONDS = 2.0  # a job that plain Python has not finished by then waits for the compiler


@dataclass(frozen=True)
class Reached:
    """A whole layout, not yet validated. It `improves` when it beats all before it."""

    result: Result
    label: str
    improves: bool


class Run:
    """One solver on one instance. Building it checks the request; `events` or `finish` does the work.

    `start` is a beginning to continue from, as `whatif` makes them. A `recorder` is given the rounds of the search.
    """

    def __init__(
        self,
        instance: Instance,
        solver: str = "auto",
        *,
        settings: Mapping[str, object] | None = None,
        seconds: float | None = None,
        effort: float | None = None,
        seed: int = 0,
        threads: int | None = None,
        start: tuple[Layout, ...] = (),
        recorder: Recorder | None = None,
    ) -> None:
        self.instance, self.seed, self.start, self.recorder = instance, seed, start, recorder
        self.solver = registry.get(solver)
        # A command that names a preset and a published method must run, whatever typical limits the preset brings.
        self._drops_supports = not start and "axles" in binding_rules(instance) - self.solver.rules
        if self._drops_supports:
            self.instance = replace(instance, containers=tuple(map(without_typical_axles, instance.containers)))
        self.settings = self.solver.resolve(settings or {})
        self.seconds = self.solver.seconds if seconds is None and effort is None else seconds
        self.effort = effort
        self.threads = core_count() if threads is None else threads
        self._check()
        self.revision = 0  # grows whenever `snapshot` would differ
        self.compiling = False  # whether it is waiting for the compiler
        self.on_compiling: Callable[[list[str]], None] = lambda names: None
        self._stopping = False
        self._meter, self._clock = work.Meter(), _Stopwatch()
        read_clock = partial(getattr, self._clock, "seconds")
        self._horizon = Horizon(effort, self.seconds, read_clock)
        if recorder is not None:
            recorder.clock = read_clock
        self._uncompiled: list[Solver] = []  # those that are running as plain Python, and until when
        self._uncompiled_until = 0.0
        self._bound: Number | None = None
        self._leader = Leader()
        self._best_rank: tuple[Any, ...] | None = None
        self._fallback: tuple[Layout, ...] | None = None
        self._growing: Growing | None = Growing(lambda: start) if start else None

    def _check(self) -> None:
        if objection := self.solver.objection(self.instance):
            pieces = self.instance.piece_count
            able = sorted(registry.able(self.instance), key=lambda solver: pieces > solver.comfortable_pieces)
            advice = f"; use {' or '.join(solver.name for solver in able[:3])}" if able else ""
            raise InputError(f"{objection}{advice}")
        if len(self.instance.materials) > 1:
            raise InputError(f"choose one of the materials: {', '.join(map(repr, self.instance.materials))}")
        if self.seconds is not None and not 0 < self.seconds < math.inf:
            raise InputError(f"the time limit must be a number of seconds above zero, not {self.seconds}")
        if self.effort is not None and not 0 < self.effort <= 1e9:
            raise InputError(f"the effort must be a number above zero and at most 1e9, not {self.effort}")
        if self.effort is not None and self.seconds is not None:
            raise InputError("give a time or an effort, not both")
        if not 1 <= self.threads <= limits.MAX_THREADS:
            raise InputError(f"threads must be from 1 to {limits.MAX_THREADS}, not {self.threads}")
        if not 0 <= self.seed < 2**63:
            raise InputError(f"the seed must be a whole number from 0 to 2^63 - 1, not {self.seed}")
        if self.start and not (self.solver.resumes or self.solver.keeps_pins):
            raise InputError(f"{self.solver.name} cannot continue from a given beginning")

    @property
    def warnings(self) -> list[str]:
        pieces, comfortable = self.instance.piece_count, self.solver.comfortable_pieces
        slow = f"{self.solver.name} is slow above {comfortable:,} pieces, and there are {pieces:,}; auto is not."
        unchecked = (
            f"{self.solver.name} cannot honour the preset's typical axle limits, so they are left out; auto can."
        )
        return [slow] * (pieces > comfortable) + [unchecked] * self._drops_supports

    @property
    def elapsed(self) -> float:
        """The seconds of search so far, without those spent on compiling."""
        return self._clock.seconds

    def stop(self) -> None:
        """Ends the run at its next return to Python. Safe from any thread, and from a signal handler."""
        self._stopping = True

    def events(self) -> Generator[Reached | Progress, None, None]:
        """Solves, yielding every 10-50 ms."""
        plan: Iterator[PlanEvent] = iter([Draft(())])
        try:
            self._prepare([self.solver])
            self._bound = bounds.bound(self.instance)
            if self.instance.grid.packable().any():
                plan = self._plan()
            while not self._stopping and (event := self._advance(plan)) is not None:
                yield self._take(event)
                if self._is_over():
                    break
        except (InputError, SolverError):
            raise
        except Exception as error:
            raise SolverError(f"{self.solver.name} failed: {type(error).__name__}: {error}") from error
        finally:
            if isinstance(plan, Generator):
                plan.close()
            self._clock.stop()

    def finish(self) -> Result:
        """Solves to the end."""
        for _ in self.events():
            pass
        return self.result()

    def snapshot(self) -> Result:
        """The best whole result, or the construction until there is one. Validated, and safe from any thread."""
        best, growing = self._leader.result, self._growing
        shown = best or self._result(growing.layouts() if growing else (), finished=False)
        return validated(shown, partial=best is None)

    def result(self) -> Result:
        """The best so far, validated; also after a stop or an interruption."""
        best, growing = self._leader.result, self._growing
        if growing is not None or best is None:
            cut_short = self._result((growing.completion or growing.layouts)() if growing else (), finished=False)
            if best is None or rank(cut_short) > rank(best):
                best = cut_short
        if self._fallback and not best.placed:
            best = self._result(self._fallback, finished=False)
        if self.start and not best.finished and (found := faults(best, most=1)) and not faults(best, partial=True):
            raise InputError(f"no load was found that keeps the pinned boxes and the rules: {found[0]}")
        if self.start:
            best = replace(best, layouts=with_pins_of(best.layouts, self.start))
        return replace(validated(best), seconds=self.elapsed, effort=self._effort(), bound=self._bound)

    def _plan(self) -> Iterator[PlanEvent]:
        """A search that is stopped before its first layout answers with that of the quickest solver."""
        job = self._job()
        if self.solver.seconds is not None and not self.solver.delegates and not self.start:
            quickest = registry.get(_QUICKEST)
            yield Needs((quickest.name,))
            drafts = []
            for event in goals.plan(replace(job, solver=quickest, settings={}, recorder=None)):
                drafts += [event.layouts] if isinstance(event, Draft) else []
                yield Progress()
            self._fallback = max(drafts, key=lambda layouts: rank(Result(self.instance, layouts)), default=())
            yield Needs((self.solver.name,))
        yield from goals.plan(job)

    def _job(self) -> Job:
        search = self.solver, self.settings, self.seed, self.threads, self.start
        return Job(self.instance, *search, self._bound or 0, self._leader, self.recorder, self._horizon)

    def _prepare(self, solvers: Iterable[Solver], *, may_start_uncompiled: bool = True) -> None:
        """Gets kernels ready with the clock stopped. It stays stopped while they run as plain Python."""
        self._clock.stop()
        solvers = list(solvers)
        missing = warming.missing(solvers)
        if missing and may_start_uncompiled and all(solver.starts_uncompiled for solver in missing):
            self._uncompiled, self._uncompiled_until = solvers, time.perf_counter() + _UNCOMPILED_SECONDS
            return
        self._uncompiled, self.compiling = [], bool(missing)
        if missing:
            self.on_compiling([solver.name for solver in missing])
        warming.make_ready(solvers, lambda: self._stopping)
        self.compiling = False
        self._clock.start()

    def _advance(self, plan: Iterator[PlanEvent]) -> PlanEvent | None:
        if self._uncompiled and time.perf_counter() > self._uncompiled_until:
            self._prepare(self._uncompiled, may_start_uncompiled=False)
            return Waiting()
        if not self._uncompiled:
            return self._meter.advance(plan)
        before = self._meter.spent
        with jit.uncompiled():
            event = self._meter.advance(plan)
        self._clock.add((self._meter.spent - before) / work.SECOND)  # what it would have taken compiled
        return event

    def _is_over(self) -> bool:
        has_answer = self._leader.result is not None or self._fallback is not None or bool(self.start)
        if (self.solver.plan is not None or self.solver.seconds is not None) and not has_answer:
            return False  # an engine that is given next to nothing still gets to a first layout
        if self._horizon.limit is not None:
            return self._meter.spent >= self._horizon.limit
        return self.seconds is not None and self.elapsed >= self.seconds

    def _take(self, event: PlanEvent) -> Reached | Progress:
        if isinstance(event, Progress):
            return event
        if isinstance(event, Draft):
            return self._reach(event)
        if isinstance(event, Needs):
            self._prepare(map(registry.get, event.solvers))
        else:
            self._growing = event
            self.revision += self._leader.result is None
        return Progress()

    def _tighten(self, bound: Number) -> None:
        known = bound if self._bound is None else self._bound
        self._bound = min(bound, known) if self.instance.goal == "fill" else max(bound, known)
        if self._bound != known and self._leader.result is not None:
            self._leader.result = replace(self._leader.result, bound=self._bound)
            self.revision += 1

    def _reach(self, draft: Draft) -> Reached:
        if draft.bound is not None:
            self._tighten(draft.bound)
        result = self._result(draft.layouts, finished=True)
        new_rank = (*rank(result), *as_tuple(draft.merit))
        improves = self._best_rank is None or new_rank > self._best_rank
        if improves:
            self._best_rank, self._leader.result = new_rank, result
            self.revision += 1
        self._growing = None
        return Reached(result, draft.label, improves)

    def _effort(self) -> float:
        return self._horizon.effort(self._meter.spent)

    def _result(self, layouts: tuple[Layout, ...], *, finished: bool) -> Result:
        how = self.solver.name, self.seed, self.elapsed, self._bound, self.settings, finished
        return Result(self.instance, layouts, *how, effort=self._effort(), threads=self.threads)


class _Stopwatch:
    """Other threads may read it: its state is replaced as a whole."""

    def __init__(self) -> None:
        self._state: tuple[float, float | None] = 0.0, None  # the seconds until it was last started, and that moment

    @property
    def seconds(self) -> float:
        earlier, started = self._state
        return earlier if started is None else earlier + time.perf_counter() - started

    def start(self) -> None:
        self._state = self.seconds, time.perf_counter()

    def stop(self) -> None:
        self._state = self.seconds, None

    def add(self, seconds: float) -> None:
        self._state = self._state[0] + seconds, self._state[1]


def validated(result: Result, *, partial: bool = False) -> Result:
    """The result itself. Nothing is shown or written that has not passed through here.

    A `partial` one, which is only shown, need not be balanced yet.
    """
    if found := faults(result, most=3, partial=partial):
        raise SolverError(f"{result.solver} made an invalid layout: {'; '.join(found)}")
    return result


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
