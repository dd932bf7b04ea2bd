"""All that decides what the picture of a round shows."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from packviz.drawing.theme import LIGHT, Theme
from packviz.model.grid import Ints
from packviz.model.result import Result
from packviz.model.search import Genes, Round, RoundKind, Trial, Verdict

_VERDICT_WORDS = {
    RoundKind.LOOK_AHEAD: {Verdict.BEST: "chosen"},
    RoundKind.RESTARTS: {Verdict.BEST: "best"},
    RoundKind.GENERATION: {Verdict.BEST: "best"},
    RoundKind.LEVEL: {Verdict.BEST: "best", Verdict.KEPT: "kept", Verdict.DROPPED: "cut"},
    RoundKind.MOVE: {Verdict.BEST: "new best", Verdict.KEPT: "kept", Verdict.DROPPED: "undone"},
    RoundKind.ENGINES: {Verdict.BEST: "leads"},
}


@dataclass(frozen=True, eq=False)
class CheckedTrial:
    """A trial's layouts, which have passed the validator. The other fields are those of its `TrialLayout`."""

    result: Result
    settled: int
    marked: Ints | None
    genes: Genes | None


class Improvement(NamedTuple):
    """A round that beat all before it."""

    number: int  # in its series, from 1
    title: str


@dataclass(frozen=True, eq=False)
class RoundView:
    """`layout_of` is called only for the trials on show. Where it gives None, the card is left blank for now."""

    round: Round
    layout_of: Callable[[Trial], CheckedTrial | None]
    chosen: Trial | None = None  # by the user; otherwise the round's best is selected
    theme: Theme = LIGHT
    heading: str = ""  # before the round's title
    notice: str = ""  # that the search was sampled
    number: int = 0  # of the round in its series, from 1
    improvements: tuple[Improvement, ...] = ()
    page: int | None = None  # from 0; by default the one with the selected trial
    decoded: int | None = None  # how many pieces of the selected trial are in place; by default all

    @property
    def title(self) -> str:
        return " · ".join(filter(None, [self.heading, self.round.title]))

    @cached_property
    def best(self) -> Trial:
        return best_trial(self.round)

    @property
    def selected(self) -> Trial:
        return self.chosen or self.best

    @cached_property
    def child(self) -> Trial:
        """In a generation, the trial whose genes are on show. It stays so while one of its parents is selected."""
        trials = self.round.trials
        if self.selected in trials:
            return self.selected
        return next((trial for trial in trials if self.selected in trial.parents), self.best)

    def value_text(self, trial: Trial) -> str:
        """With the measure's name, unless the value comes with words of its own."""
        measure = self.round.measure
        if not measure or any(letter.isalpha() for letter in trial.text):
            return trial.text
        return f"{trial.text} ({measure})" if " " in measure else f"{measure} {trial.text}"

    def verdict_word(self, trial: Trial) -> str:
        """Empty for a trial on which this round passed no verdict, such as the layout that a move began from."""
        judged = self.round.kind is RoundKind.LEVEL or trial in self.round.trials
        return _VERDICT_WORDS[self.round.kind].get(trial.verdict, "") if judged else ""


def best_trial(round_: Round) -> Trial:
    return next((trial for trial in round_.trials if trial.verdict is Verdict.BEST), round_.trials[0])
