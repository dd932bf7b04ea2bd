"""Guess the next move: the user places a piece, and it is ranked among all the moves that the solver had."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from packviz.model.grid import Ints
from packviz.model.result import Result
from packviz.model.step import Candidate, Step
from packviz.solvers.explaining import whatif
from packviz.solvers.explaining.explainer import Explainer
from packviz.ui.state.hand import Hand
from packviz.ui.state.queries import Queries, QueryKind
from packviz.ui.state.session import Session
from packviz.ui.state.track import Track


@dataclass(frozen=True)
class Guess:
    """Both steps are explained by the solver itself. A rank is one more than the number of better moves."""

    guessed: Step
    taken: Step
    rank: int
    ties: int  # other moves with the same score
    count: int
    taken_rank: int | None  # None when the solver's move is not among those on offer

    @property
    def is_same(self) -> bool:
        """Equal pieces are interchangeable, so only places and sizes count."""
        return _room(self.guessed.boxes) == _room(self.taken.boxes)

    @property
    def is_as_good(self) -> bool:
        return self.is_same or self.rank <= (self.taken_rank or 1)

    @property
    def sentence(self) -> str:
        ranked = f"Your move has rank {self.rank:,} of {self.count:,} different moves"
        ranked += f", level with {self.ties:,} more." if self.ties else "."
        if self.is_same:
            return f"{ranked} It is the solver's own move."
        if self.taken_rank is None:
            return ranked
        if self.taken_rank == self.rank:
            return f"{ranked} The solver's has the same score."
        why = ": something other than this score decided" * (self.taken_rank > 1)
        return f"{ranked} The solver's has rank {self.taken_rank:,}{why}."


def judge(result: Result, steps: int, boxes: Ints) -> Guess:
    """Ranks `boxes` as the move after so many steps. A move that equal pieces share is counted once."""
    moves: list[Candidate] = []
    for item in range(len(result.instance.items)):
        moves += whatif.legal_moves(result, steps, item)
    scores = {_room(move.boxes): move.score or 0 for move in reversed(moves)}
    taken = Explainer(result).step(steps + 1)
    guessed = Explainer(whatif.fork(result, steps, boxes)).step(steps + 1)
    values = np.array(list(scores.values()))

    def rank(move: Ints) -> int | None:
        return 1 + int((values > scores[_room(move)]).sum()) if _room(move) in scores else None

    ties = int((values == scores[_room(boxes)]).sum()) - 1
    return Guess(guessed, taken, rank(boxes) or 1, ties, len(values), rank(taken.boxes))


def _room(boxes: Ints) -> frozenset[tuple[int, ...]]:
    return frozenset(map(tuple, boxes[:, 1:].tolist()))


class Guessing(QObject):
    """While it is `on`, a piece that is put down is a guess. The playhead then takes the solver's step."""

    changed = Signal()

    def __init__(self, session: Session, hand: Hand) -> None:
        super().__init__()
        self._session, self._hand = session, hand
        self.tries = self.hits = 0
        self._last: tuple[Result, Guess] | None = None
        self.queries = Queries()
        self.queries.failed.connect(session.said)
        hand.guessed.connect(self._judge)
        session.arranged.connect(self._check_pane)

    @property
    def on(self) -> bool:
        return self._hand.guessing

    @property
    def possible(self) -> bool:
        focus = self._session.focus
        return focus is not None and self._hand.can_guess_on(focus) and not self._session.stale

    def guess_in(self, track: Track) -> Guess | None:
        """The guess at the step that this pane is showing."""
        if self._last is None or self._hand.track is track:
            return None
        result, guess = self._last
        return guess if result is track.result and guess.taken.number == track.position else None

    def switch(self, on: bool) -> None:
        if on == self.on:
            return
        self._hand.release()
        self._hand.guessing, self._last, self.tries, self.hits = on, None, 0, 0
        self.queries.drop(QueryKind.MOVES)
        playhead = self._session.playhead
        if on:
            playhead.go_to(playhead.position if playhead.position < playhead.length else 0)
        self.changed.emit()

    def end(self) -> None:
        self.switch(False)

    def _judge(self, track: Track, steps: int, boxes: Ints) -> None:
        if steps >= track.result.step_count:
            self._session.said.emit("The solver has no move after this one.")
        else:
            self.queries.ask(
                QueryKind.MOVES, partial(judge, track.result, steps, boxes), partial(self._take, track.result)
            )

    def _take(self, result: Result, guess: Guess) -> None:
        self._last = result, guess
        self.tries, self.hits = self.tries + 1, self.hits + guess.is_as_good
        self._session.playhead.go_to(guess.taken.number)
        self.changed.emit()

    def _check_pane(self) -> None:
        if not self.possible:
            self.switch(False)
