"""A guided tour: the playhead stops at the moves worth noticing.

The stops are found from the run's own explanations, so a tour works for any job and any solver, plug-ins included.
Each is the first time that something happens: a term decides, a space is filled exactly, room is given up.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QObject, Signal

from packviz.model.layout import highs_of, lows_of, sizes_of
from packviz.model.result import Result
from packviz.model.step import Step
from packviz.model.summary import headline
from packviz.solvers.explaining.explainer import Explainer
from packviz.ui.state.alignment import first_difference
from packviz.ui.state.queries import Queries, QueryKind
from packviz.ui.state.session import Session

MOST_STOPS = 8
_MOST_SEARCHED_STEPS = 200


class TourStop(NamedTuple):
    step: int
    text: str
    term: int = -1  # the one to light on the canvas


def find_stops(result: Result, rivals: list[Result]) -> list[TourStop]:
    """In order, and one to a step. When there are too many, the terms that decide go before the rest."""
    if not result.step_count:
        return []
    explainer, last = Explainer(result), result.step_count
    decisions: dict[str, TourStop] = {}
    sights: dict[str, TourStop] = {}
    for step in map(explainer.step, range(1, min(last, _MOST_SEARCHED_STEPS) + 1)):
        for index, term in enumerate(step.terms):
            if term.decisive:
                text = (
                    f"The first move that “{term.name}” decides. {term.meaning.rstrip('.')}{'.' * bool(term.meaning)}"
                )
                decisions.setdefault(term.name, TourStop(step.number, text.strip(), index))
        for text in _sights(result, step):
            sights.setdefault(text, TourStop(step.number, text))
    found = [TourStop(last, f"The last move. The result is {headline(result)}.")]
    if rivals and (parting := first_difference([result, *rivals])) and parting <= last:
        found.append(TourStop(parting, "Here the runs part: they choose different moves."))
    stops: dict[int, TourStop] = {}
    for stop in (*found, *decisions.values(), *sights.values()):
        if earlier := stops.get(stop.step):
            stops[stop.step] = TourStop(stop.step, f"{earlier.text} {stop.text}", max(earlier.term, stop.term))
        elif len(stops) < MOST_STOPS:
            stops[stop.step] = stop
    return sorted(stops.values())


def _sights(result: Result, step: Step) -> Iterator[str]:
    """What can be seen in the move itself, whatever chose it."""
    low, high = lows_of(step.boxes).min(axis=0), highs_of(step.boxes).max(axis=0)
    if step.space is not None and np.array_equal(np.ravel(step.space), [*low, *(high - low)]):
        yield f"A perfect fit: the move fills its {step.space_name} exactly."
    if step.waste is not None and len(step.waste):
        yield "Room is given up for the first time: the hatched part will stay empty."
    if len(step.boxes) > 1:
        yield "Several pieces go in together, as one block."
    if result.instance.goal == "strip":
        layout = result.layouts[step.layout]
        earlier = layout.boxes[: layout.placed_after(result.locate(step.number)[1] - 1)]
        lows = lows_of(earlier)
        in_line = (lows[:, 0] < high[0]) & (lows[:, 0] + sizes_of(earlier)[:, 0] > low[0])
        if (in_line & (lows[:, 1] >= high[1])).any():
            yield "The piece goes into a hole, underneath one that was placed before it."


class Tour(QObject):
    """`stops` is None until the runs have ended and been looked through. They are the focused pane's."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._playhead = session, session.playhead
        self.on = False
        self.stops: list[TourStop] | None = None
        self._results: list[Result] = []  # that the stops are of
        self.queries = Queries()
        self.queries.failed.connect(self._fail)
        session.opened.connect(self._end)
        for signal in (session.arranged, session.reported, session.changed):
            signal.connect(self._follow_runs)

    @property
    def stop(self) -> TourStop | None:
        """The one that the playhead is at."""
        if self._shows_trial:
            return None
        return next((stop for stop in self.stops or () if stop.step == self._playhead.position), None)

    @property
    def _shows_trial(self) -> bool:
        """The tour waits while a trial of the search is in a pane."""
        return any(track.chosen is not None for track in self._playhead.tracks)

    def switch(self, on: bool) -> None:
        if on != self.on:
            self.on, self._results = on, []
            self._set_stops(None)
            if on:
                self._session.show_cuts(False)
                self._playhead.set_by_share(False)
                self._playhead.go_to(0)
                self._follow_runs()

    def go_on(self) -> None:
        """Plays to the next stop, or jumps there if it is already playing."""
        ahead = [stop.step for stop in self.stops or () if stop.step > self._playhead.position]
        if ahead and self._playhead.playing:
            self._playhead.go_to(ahead[0])
        elif ahead:
            self._playhead.replay(self._playhead.position)

    def go_back(self) -> None:
        behind = [stop.step for stop in self.stops or () if stop.step < self._playhead.position]
        self._playhead.go_to(max(behind, default=0))

    def _follow_runs(self) -> None:
        self._playhead.stops = [] if self._shows_trial else [stop.step for stop in self.stops or ()]
        if not self.on or self._shows_trial:
            return
        results = [] if self._session.busy else [track.result for track in self._playhead.tracks]
        if results != self._results:
            self._results = results
            self._set_stops(None)
            if results:
                self.queries.ask(QueryKind.STEP, partial(find_stops, results[0], results[1:]), self._begin)

    def _begin(self, stops: list[TourStop]) -> None:
        self._set_stops(stops)
        if not self._playhead.position:
            self._playhead.replay()

    def _set_stops(self, stops: list[TourStop] | None) -> None:
        self.queries.drop(QueryKind.STEP)
        self.stops, self._playhead.stops = stops, [stop.step for stop in stops or ()]
        self.changed.emit()

    def _end(self) -> None:
        self.switch(False)

    def _fail(self, message: str) -> None:
        self._session.said.emit(message)
        self._end()
