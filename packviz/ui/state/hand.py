"""Moves made by a person: what-if forks, and packing a whole sheet by hand.

A person picks among the moves that the solver itself lists, so every move is legal and has the solver's score. A held
piece belongs to one step of one layout, and is let go when either changes.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from packviz.model.errors import InputError
from packviz.model.grid import Ints
from packviz.model.result import Result
from packviz.model.step import Candidate
from packviz.solvers.explaining import whatif
from packviz.solvers.spec import Solver
from packviz.ui.state.queries import QueryKind
from packviz.ui.state.request import RunRequest
from packviz.ui.state.session import MOST_PANES, Session
from packviz.ui.state.solving import Phase
from packviz.ui.state.track import Track


class Hand(QObject):
    """It may hold one waiting piece over one pane. `moves` are its legal places, or None until they are known."""

    changed = Signal()
    guessed = Signal(QObject, int, object)  # a track, the steps before the move, and its boxes

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.undo_stack = QUndoStack(self)
        self.track: Track | None = None
        self.item = -1
        self.moves: list[Candidate] | None = None
        self._held_at: tuple[Result, int] | None = None
        self._sheet: Track | None = None  # the pane that is being packed by hand
        self._dropping: Callable[[], Candidate | None] | None = None
        self.guessing = False  # a piece that is put down is then a guess, and no score is given away before
        session.playhead.moved.connect(self._check_grip)
        session.opened.connect(self.undo_stack.clear)

    @staticmethod
    def can_fork(track: Track) -> bool:
        return track.solver is not None and track.solver.resumes and not track.cutting

    @staticmethod
    def can_guess_on(track: Track) -> bool:
        return track.offers_moves and track.phase not in (Phase.BY_HAND, Phase.FAILED)

    @property
    def scorer(self) -> Solver | None:
        """The solver that scores the moves of a sheet packed by hand: the focused pane's, or the first that can."""
        focus = self._session.focus
        if focus is None or focus.instance.dimension != 2:
            return None
        able = [solver for solver in focus.able_solvers if _takes_drops(solver)]
        return focus.solver if focus.solver in able else next(iter(able), None)

    def begin_sheet(self) -> None:
        """Opens an empty pane to pack by hand, or goes to the one that is open."""
        session = self._session
        if session.stale:
            session.run_all()
        if self._sheet in session.tracks and self._sheet.phase is Phase.BY_HAND:
            session.set_focus(self._sheet)
        elif session.focus is not None and (scorer := self.scorer) is not None:
            sheet = Track(session.focus.instance, RunRequest(scorer.name))
            sheet.phase, sheet.title = Phase.BY_HAND, "By hand"
            if session.add(sheet):
                self._sheet = sheet
                self.undo_stack.clear()
                session.playhead.go_to(0)
                self.changed.emit()

    def hand_over(self, track: Track) -> None:
        """Lets the solver finish a sheet that was begun by hand."""
        self._continue(track, track.result, track.result.step_count)

    def hold(self, track: Track, item: int) -> None:
        if (track, item) == (self.track, self.item):
            return
        self.release()
        self._session.playhead.pause()
        result, steps = self._held_at = track.result, track.position
        self.track, self.item = track, item
        track.explanations.queries.ask(
            QueryKind.MOVES, partial(whatif.legal_moves, result, steps, item), self._take_moves
        )
        self.changed.emit()

    def release(self) -> None:
        if self.track is not None:
            self.track.explanations.queries.drop(QueryKind.MOVES)
            self.track, self.item, self.moves, self._held_at, self._dropping = None, -1, None, None, None
            self.changed.emit()

    def drop(self, choose: Callable[[], Candidate | None]) -> None:
        """Puts the held piece in the place that `choose` picks among the legal ones, as soon as those are known."""
        if self.moves is None:
            self._dropping = choose
        elif self.track is not None and (move := choose()) is not None:
            self.place(self.track, self.track.position, move.boxes)
        else:
            self._session.said.emit("That piece has no legal place at this step.")
            self.release()

    def place(self, track: Track, steps: int, boxes: Ints) -> None:
        """Takes `boxes` as the move after so many steps: in place on a sheet packed by hand, else in a new pane."""
        self.release()
        if self.guessing:
            self.guessed.emit(track, steps, boxes)
            return
        try:
            forked = whatif.fork(track.result, steps, boxes)
        except InputError as error:
            self._session.said.emit(str(error))
            return
        if track.phase is Phase.BY_HAND:
            self.undo_stack.push(_Move(self._session, track, forked))
            self.changed.emit()
        elif len(self._session.tracks) == MOST_PANES and track.request.start:
            self._continue(track, forked, steps + 1)
        elif self._session.add(Track(track.instance, replace(track.request, start=forked.layouts))):
            self._session.playhead.set_by_share(False)
            self._session.playhead.go_to(steps + 1)

    def _continue(self, track: Track, begun: Result, position: int) -> None:
        self._session.set_focus(track)
        self._session.run(replace(track.request, start=begun.layouts))
        self._session.playhead.replay(position)

    def _take_moves(self, moves: list[Candidate]) -> None:
        self.moves = sorted(moves, key=lambda move: move.boxes[0].tolist()) if self.guessing else moves
        self.changed.emit()
        if self._dropping is not None:
            self.drop(self._dropping)

    def _check_grip(self) -> None:
        tracks = self._session.tracks
        if self.track and (self.track not in tracks or self._held_at != (self.track.result, self.track.position)):
            self.release()
        is_open = any(self._sheet in board for board in self._session.boards)
        if self._sheet is not None and not (is_open and self._sheet.phase is Phase.BY_HAND):
            self._sheet = None
            self.undo_stack.clear()


class _Move(QUndoCommand):
    def __init__(self, session: Session, track: Track, after: Result) -> None:
        super().__init__("move by hand")
        self._session, self._track, self._before, self._after = session, track, track.result, after

    def undo(self) -> None:
        self._show(self._before)

    def redo(self) -> None:
        self._show(self._after)

    def _show(self, result: Result) -> None:
        self._session.playhead.go_to(min(self._track.position, result.step_count))
        self._track.take(result)
        if self._track in self._session.tracks:
            self._session.set_focus(self._track)
            self._session.playhead.go_to(result.step_count)


def _takes_drops(solver: Solver) -> bool:
    return solver.resumes and solver.moves is not None
