"""A run's search as *series* of rounds, from which the window and the exports pick one to draw.

A series is the look-aheads of a layout's steps, which are worked out again from its trace, or the rounds that one
solver recorded. Listing them builds nothing. Building a round or a trial's layout can be slow, and is safe on any
thread.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from packviz.drawing.search.view import CheckedTrial, Improvement, RoundView
from packviz.drawing.theme import LIGHT, Theme
from packviz.model.errors import InputError, SolverError
from packviz.model.result import Result
from packviz.model.search import Round, Trial
from packviz.solvers import registry
from packviz.solvers.explaining.explainer import Explainer, kernels_of
from packviz.solvers.running.recording import Recorder
from packviz.solvers.running.run import validated


class NoTrials(InputError):
    """A round turned out to have nothing to show."""


class RoundEntry(NamedTuple):
    """One round, not yet built. A look-ahead has its step's `number`; other rounds are counted from 1."""

    number: int
    title: str
    build: Callable[[], Round | None]
    improves: bool = False
    seconds: float | None = None


@dataclass(frozen=True, eq=False)
class RoundSeries:
    """It has at least one entry. `result` is the layout that a look-ahead's steps belong to, or any of the run's."""

    result: Result
    solver: str
    title: str
    entries: tuple[RoundEntry, ...]
    notice: str = ""  # that the rounds are a sample
    by_step: bool = False

    @property
    def best(self) -> RoundEntry:
        """The round that made the last improvement; of look-aheads, the first."""
        improving = (entry for entry in reversed(self.entries) if entry.improves)
        return next(improving, self.entries[0 if self.by_step else -1])

    def view(self, entry: RoundEntry, theme: Theme = LIGHT) -> RoundView:
        """Builds the round. Each of its trials is built and validated when it is first drawn."""
        with self._building(entry):
            found = entry.build()
        if found is None or not found.trials:
            raise NoTrials(f"{self.solver} has no trials to show for {entry.title.lower()}")
        checked: dict[Trial, CheckedTrial] = {}

        def layout_of(trial: Trial) -> CheckedTrial:
            if trial not in checked:
                with self._building(entry):
                    layouts, *rest = trial.layout
                tried = replace(self.result, layouts=layouts, solver=self.solver, finished=True)
                checked[trial] = CheckedTrial(validated(tried, partial=True), *rest)  # type: ignore[arg-type]
            return checked[trial]

        improvements = tuple(Improvement(each.number, each.title) for each in self.entries if each.improves)
        return RoundView(found, layout_of, None, theme, self.title, self.notice, entry.number, improvements)

    @contextmanager
    def _building(self, entry: RoundEntry) -> Iterator[None]:
        try:
            with kernels_of(registry.find(self.solver), self.result.instance):
                yield
        except (InputError, SolverError):
            raise
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            raise SolverError(f"{self.solver} could not show {entry.title.lower()}: {cause}") from error


def look_aheads(result: Result) -> RoundSeries | None:
    explainer = Explainer(result)
    steps = explainer.round_steps()
    if not steps:
        return None
    solver = result.layouts[result.locate(steps[0])[0]].trace.solver
    entries = tuple(RoundEntry(step, f"Step {step:,}", partial(explainer.round, step)) for step in steps)
    return RoundSeries(result, solver, _title_of(solver), entries, by_step=True)


def recorded_series(result: Result, recorder: Recorder | None) -> list[RoundSeries]:
    """That of the solver which was run comes first, and then those of the engines that it ran."""
    if recorder is None:
        return []
    found = []
    for solver in sorted(recorder.solvers, key=lambda name: name != result.solver):
        entries = tuple(
            RoundEntry(number, each.title, each.round, each.improves, each.seconds)
            for number, each in enumerate(recorder.rounds(solver), 1)
        )
        found.append(RoundSeries(result, solver, _title_of(solver), entries, recorder.notice(solver)))
    return found


def all_series(result: Result, recorder: Recorder | None) -> list[RoundSeries]:
    """No two have the same title."""
    recorded, ahead = recorded_series(result, recorder), look_aheads(result)
    if ahead is not None and recorded:
        ahead = replace(ahead, title=f"{ahead.title}, look-ahead")
    return [*recorded, ahead] if ahead else recorded


def parse_round(text: str) -> tuple[str, int | str]:
    """`7`, `best`, `last`, or one of those after a solver's name and a colon."""
    solver, _, which = (part.strip() for part in text.rpartition(":"))
    if which.lower() in ("best", "last"):
        return solver, which.lower()
    if not (which.isascii() and which.isdigit() and len(which) < 12 and int(which)):
        raise InputError(f"a round is a number from 1, best or last, or ENGINE:ROUND as in beam:3; not {text!r}")
    return solver, int(which)


def find_round(result: Result, recorder: Recorder | None, text: str) -> tuple[RoundSeries, RoundEntry]:
    """The round that `parse_round` reads, or a message that says which there are."""
    (solver, which), offered = parse_round(text), all_series(result, recorder)
    if not offered:
        cause = "did not search in this run" if recorder else "was run without record=True, and did not look ahead"
        raise InputError(f"there is no round to show: {result.solver} {cause}")
    series = next((each for each in offered if solver in ("", each.solver, "look-ahead" * each.by_step)), None)
    if series is None:
        raise InputError(f"{solver!r} has no rounds in this run; choose from {', '.join(s.solver for s in offered)}")
    named = {"best": series.best, "last": series.entries[-1]} | {entry.number: entry for entry in series.entries}
    if which not in named:
        first, last = series.entries[0].number, series.entries[-1].number
        if series.by_step:
            raise InputError(f"no look-ahead decided step {which}; the first is at step {first}, the last at {last}")
        raise InputError(f"there is no round {which}; {series.solver} has {last:,}")
    return series, named[which]


def with_trial(view: RoundView, number: int | None) -> RoundView:
    """The view with the round's trial of this number selected, from 1."""
    trials = view.round.trials
    if number is not None and not 1 <= number <= len(trials):
        raise InputError(f"there is no trial {number}; this round has {len(trials):,}")
    return view if number is None else replace(view, chosen=trials[number - 1])


def _title_of(solver: str) -> str:
    found = registry.find(solver)
    return found.title.partition(":")[0] if found else solver
