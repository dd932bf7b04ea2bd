"""The explanations of one pane's result, fetched in the background and kept for a while."""

from __future__ import annotations

import threading
import time
from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QObject, Signal

from packviz.model.errors import InputError
from packviz.model.result import Result
from packviz.model.step import Step
from packviz.solvers import courtesy, registry
from packviz.solvers.compiling import warming
from packviz.solvers.explaining.explainer import Explainer
from packviz.ui.state.alignment import common_steps
from packviz.ui.state.queries import Queries, QueryKind
from packviz.ui.state.solving import compile_once

_KEPT_STEPS = 64
_CHARTED_STEPS = 256
_BATCH_SECONDS = 0.05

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
        self._ready: set[str] = set()
        self._closed = threading.Event()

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
            self.step = None
        elif moved or not (self.queries.pending(QueryKind.STEP) or self.error):
            self.step = None if moved else self.step
            self.queries.ask(QueryKind.STEP, partial(self._explain, self._explainer, number), self._keep)

    @property
    def uncharted(self) -> list[int]:
        """Steps whose scores are still to be fetched: all of a short layout, an even sample of a long one."""
        count = self._explainer.result.step_count
        stride = 1 << (max(count - 1, 0) // _CHARTED_STEPS).bit_length()
        return [] if self.error else [number for number in range(1, count + 1, stride) if number not in self.scores]

    def chart_more(self) -> None:
        if not self.queries.pending(QueryKind.SCORES) and (numbers := self.uncharted):
            self.queries.ask(QueryKind.SCORES, partial(self._score, self._explainer, numbers), self._chart)

    def close(self) -> None:
        self._closed.set()
        self.queries.drop(*QueryKind)

    def prepare(self, name: str, result: Result) -> None:
        """Off the GUI thread: sees that a solver's kernels are compiled, since a saved run may be the first to ask."""
        if name in self._ready:
            return
        solver = registry.find(name)
        if solver is not None and not warming.is_compiled(solver, result.instance):
            compile_once(solver, result.instance, self._closed.is_set)
        if self._closed.is_set():
            raise InputError("the pane was closed")
        self._ready.add(name)

    def _explain(self, explainer: Explainer, number: int) -> Step:
        result = explainer.result
        self.prepare(result.layouts[result.locate(number)[0]].trace.solver, result)
        courtesy.make_way()
        return explainer.step(number)

    def _score(self, explainer: Explainer, numbers: list[int]) -> Scores:
        scores: Scores = {}
        deadline = time.perf_counter() + _BATCH_SECONDS
        for number in numbers:
            scores[number] = self._explain(explainer, number).scores
            if time.perf_counter() > deadline:
                break
        return scores

    def _look_ahead(self) -> None:
        following = self._number + 1
        if following <= self._explainer.result.step_count and following not in self._steps:
            self.queries.ask(QueryKind.NEXT_STEP, partial(self._explain, self._explainer, following), self._keep)

    def _keep(self, step: Step) -> None:
        self._steps[step.number] = step
        if len(self._steps) > _KEPT_STEPS:
            del self._steps[next(iter(self._steps))]
        if step.number == self._number:
            self.step, self.error = step, ""
            self._look_ahead()
            self.explained.emit()

    def _chart(self, scores: Scores) -> None:
        self.scores.update(scores)
        self.charted.emit()

    def _fail(self, message: str) -> None:
        self.error = message
        self.explained.emit()
