"""A container part way through a greedy construction, as the caving-degree methods see it."""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, Self

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import no_boxes
from packviz.solvers.events import Event, Found, Packing, Partial
from packviz.solvers.methods.shared.ranking import Table
from packviz.solvers.methods.shared.stock import stock_of
from packviz.solvers.running.slices import Sliced, in_slices
from packviz.solvers.task import Task

Notes = Mapping[int, Mapping[str, Any]]


class Position(ABC):
    """A *move* is a row like a box's, with a kind in place of the item. `moves` are those made since `start`."""

    board: Any  # the named tuple of arrays that the kernels work on

    def __init__(self, task: Task, start: Packing | None) -> None:
        self.task, self.stock = task, stock_of(task)
        self.start = start or Packing(no_boxes(task.dimension))

    @property
    @abstractmethod
    def moves(self) -> Ints: ...

    @abstractmethod
    def play(self, moves: Ints) -> None: ...

    @abstractmethod
    def moves_of(self, table: Table) -> Ints:
        """The moves that rows of the ranking stand for."""

    @abstractmethod
    def packing(self, moves: Ints, notes: Notes) -> Packing:
        """The start, and then these moves."""

    @abstractmethod
    def pieces_in(self, moves: Ints) -> int: ...

    @abstractmethod
    def _rewind(self, keep: int) -> None:
        """Begins the search for the best `keep` actions."""

    @abstractmethod
    def _advance(self, work: int, placing: bool) -> int:
        """One slice of the kernel."""

    @abstractmethod
    def _ranked(self) -> Table: ...

    @abstractmethod
    def _grow(self) -> None: ...

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.board = type(self.board)(*(array.copy() for array in self.board))
        return twin

    def volume_of(self, moves: Ints) -> int:
        dimension = self.task.dimension
        return int(moves[:, 1 + dimension : 1 + 2 * dimension].prod(axis=1).sum())

    def rank(self, keep: int) -> Sliced[Table]:
        """The best distinct actions, in order."""
        yield from self._run(keep, placing=False)
        return self._ranked()

    def finish(self) -> Sliced[Ints]:
        """Takes the best action until none is left."""
        yield from self._run(1, placing=True)
        return self.moves

    def finish_after(self, move: Ints) -> Sliced[Ints]:
        """All the moves of a copy that makes this one and then finishes."""
        trial = self.copy()
        trial.play(move[np.newaxis])
        return (yield from trial.finish())

    def _run(self, keep: int, *, placing: bool) -> Sliced[None]:
        self._rewind(keep)
        yield from in_slices(lambda work: (self._advance(work, placing), work // 2), self._grow)


def greedy(position: Position) -> Iterator[Event]:
    shown = 0
    for pause in position.finish():
        moves = position.moves
        yield Partial(partial(position.packing, moves.copy(), {})) if len(moves) > shown else pause
        shown = len(moves)
    yield Found(position.packing(position.moves, {}))
