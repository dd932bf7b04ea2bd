"""The series of rounds that a pane's run has to show."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from weakref import WeakKeyDictionary

from packviz.formats.saved_run import Milestone
from packviz.model.result import Result
from packviz.model.search import Round, RoundKind, Trial, TrialLayout, Verdict
from packviz.model.summary import objective_text
from packviz.model.words import counted
from packviz.rounds import RoundEntry, RoundSeries, all_series
from packviz.solvers.explaining.explainer import Explainer
from packviz.ui.panes.wording import seconds_text
from packviz.ui.state.track import Track

REACHED = "Layouts reached"

_looks_ahead: WeakKeyDictionary[Result, bool] = WeakKeyDictionary()


def has_rounds(track: Track) -> bool:
    if track.best not in _looks_ahead:
        _looks_ahead[track.best] = bool(Explainer(track.best).round_steps())
    return bool(track.recorder.revision) or _looks_ahead[track.best]


def has_search(track: Track) -> bool:
    """Whether the run did more than build one layout."""
    return len(track.log.milestones) > 1 or bool(track.log.curves and track.log.milestones) or has_rounds(track)


def series_of(track: Track, result: Result) -> list[RoundSeries]:
    """`result` is the layout whose look-aheads are wanted. The layouts that the run reached come last, as one round."""
    found, milestones = all_series(result, track.recorder), tuple(track.log.milestones)
    if len(milestones) > 1 or (milestones and not found):
        entry = RoundEntry(1, REACHED, partial(_reached, milestones))
        found.append(RoundSeries(result, track.request.solver, REACHED, (entry,)))
    return found


def _reached(milestones: Sequence[Milestone]) -> Round:
    improvements = [milestone for milestone in milestones if milestone.improves]

    def trial(number: int, milestone: Milestone) -> Trial:
        result = milestone.result
        if not milestone.improves:
            verdict, outcome = Verdict.DROPPED, "It did not beat the best so far."
        elif milestone is improvements[-1]:
            verdict, outcome = Verdict.BEST, "It is the best that the run has found."
        else:
            verdict, outcome = Verdict.KEPT, "It was the best so far, until a later one beat it."
        is_whole = result.complete or result.instance.goal == "fill"
        text = objective_text(result) if is_whole else f"{result.placed:,} placed"
        reason = f"Reached after {seconds_text(result.seconds)}. {outcome}"
        layout = partial(TrialLayout, result.layouts)
        return Trial(milestone.label or f"Layout {number}", float(result.objective), text, verdict, reason, layout)

    sentence = f"{counted(len(milestones), 'whole layout')}, in the order found; {len(improvements):,} beat all before."
    return Round(
        RoundKind.RESTARTS, REACHED, sentence, "", tuple(map(trial, range(1, len(milestones) + 1), milestones))
    )
