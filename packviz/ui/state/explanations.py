"""The explanations of one pane's result.

Working out a step can cost as much as taking it did, so it is done off the GUI thread and only for the step on show
and the one after it. The last few are kept, and the scores of every step that has been worked out, for the charts.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QObject, Signal

from packviz.figures import mapped_moves
from packviz.model.result import Result
from packviz.model.step import Candidate, Step
from packviz.solvers.explaining.explainer import Explainer
from packviz.ui.state.alignment import common_steps
from packviz.ui.state.queries import Queries, QueryKind

_KEPT_STEPS = 64
_CHARTED_STEPS = 256

Scores = dict[int, Mapping[str, float]]


class Explanations(QObject):
    """`step` explains the step last asked for, or is None until that has been worked out."""

    explained = Signal()
    charted = Signal()

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.step: Step | None = None
        self.scores: Scores = {}
        self.error = ""
        self.queries = Queries()
        self.queries.failed.connect(self._fail)
        self._explainer = Explainer(result)
        self._steps: dict[int, Step] = {}
        self._number = 0
        self._mapped: tuple[Result, int, int | None] | None = None  # what `_map` is of
        self._map: list[Candidate] | None = None

    def follow(self, result: Result) -> None:
        """Turns to another result. What is known stays when that merely carries the construction on."""
        before, self._explainer = self._explainer.result, Explainer(result)
        shared = common_steps(before, result) if before.instance is result.instance else 0
        if before.finished or result.finished or shared < before.step_count:
            self.queries.drop(QueryKind.STEP, QueryKind.NEXT_STEP, QueryKind.SCORES)
            self._steps, self.error = {}, ""
            if before.finished or shared < before.step_count:
                self.scores = {}
            if self._number > shared:
                self.step = None

    def ask(self, number: int) -> None:
        """Makes `step` that of this number, at once if it is known. There is none for 0."""
        moved, self._number = number != self._number, number
        if number in self._steps:
            self.queries.drop(QueryKind.STEP)
            self.step = self._steps[number]
            self._look_ahead()
        elif number == 0:
            self.queries.drop(QueryKind.STEP, QueryKind.NEXT_STEP)
            self.step = None
        elif moved or not (self.queries.pending(QueryKind.STEP) or self.error):
            self.step = None if moved else self.step
            self.queries.ask(QueryKind.STEP, partial(self._explainer.step, number), self._keep)

    def score_map(self, steps: int, item: int | None) -> list[Candidate] | None:
        """The moves that the map shows after so many steps; None until they have been worked out."""
        if (wanted := (self._explainer.result, steps, item)) != self._mapped:
            self._mapped, self._map = wanted, None
            self.queries.ask(QueryKind.MAP, partial(mapped_moves, *wanted), self._keep_map)
        return self._map

    def _keep_map(self, moves: list[Candidate]) -> None:
        self._map = moves
        self.explained.emit()

    @property
    def uncharted(self) -> list[int]:
        """Steps whose scores are still to be fetched: all of a short layout, an even sample of a long one."""
        count = self._explainer.result.step_count
        stride = 1 << (max(count - 1, 0) // _CHARTED_STEPS).bit_length()
        return [] if self.error else [number for number in range(1, count + 1, stride) if number not in self.scores]

    def chart_more(self) -> None:
        """One step at a time, so that the step on show never waits for more than one."""
        if not self.queries.pending(QueryKind.SCORES) and (numbers := self.uncharted):
            self.queries.ask(QueryKind.SCORES, partial(self._explainer.step, numbers[0]), self._chart)

    def close(self) -> None:
        self.queries.drop(*QueryKind)

    def _look_ahead(self) -> None:
        following = self._number + 1
        if following <= self._explainer.result.step_count and following not in self._steps:
            self.queries.ask(QueryKind.NEXT_STEP, partial(self._explainer.step, following), self._keep)

    def _keep(self, step: Step) -> None:
        self._steps[step.number] = step
        if len(self._steps) > _KEPT_STEPS:
            del self._steps[next(iter(self._steps))]
        self._chart(step)
        if step.number == self._number:
            self.step, self.error = step, ""
            self._look_ahead()
            self.explained.emit()

    def _chart(self, step: Step) -> None:
        self.scores[step.number] = step.scores
        self.charted.emit()

    def _fail(self, message: str) -> None:
        self.error = message
        self.explained.emit()
