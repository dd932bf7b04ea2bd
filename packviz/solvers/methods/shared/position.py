"""A container part way through a greedy construction, as the caving-degree methods see it.

A position wraps the arrays that a method's kernels work on. What it can do is the same in 2D and 3D: rank the actions,
play moves, and finish greedily. Look-ahead, restarts and explanations are written once, on top of that.
"""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from collections.abc import Generator, Iterator, Mapping
from functools import partial
from math import prod
from typing import Any, Self

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import no_boxes, sizes_of
from packviz.solvers.events import Event, Found, Packing, Partial
from packviz.solvers.methods.shared.kinds import kinds_of
from packviz.solvers.methods.shared.ranking import Table
from packviz.solvers.methods.shared.trials import Trials
from packviz.solvers.running.slices import Sliced, in_slices
from packviz.solvers.task import Task

Notes = Mapping[int, Mapping[str, Any]]


class Position(ABC):
    """A *move* is a row like a box's, with a kind in place of the item. `moves` are those made since `start`."""

    board: Any  # the named tuple of arrays that the kernels work on

    def __init__(self, task: Task, start: Packing | None) -> None:
        self.task, self.kinds = task, kinds_of(task)
        self.start = start or Packing(no_boxes(task.dimension))

    @property
    @abstractmethod
    def move_count(self) -> int: ...

    @abstractmethod
    def first_moves(self, count: int) -> Ints:
        """Moves are only ever appended, so this is safe while the search goes on."""

    @abstractmethod
    def play(self, moves: Ints) -> None: ...

    @abstractmethod
    def moves_of(self, table: Table) -> Ints:
        """The moves that rows of the ranking stand for."""

    @abstractmethod
    def packing(self, moves: Ints, notes: Notes) -> Packing:
        """The start, and then these moves."""

    @abstractmethod
    def finish_each(self, base: Self, trials: Trials, work: int) -> tuple[int, int]:
        """One slice of trials from the base position, on this copy of it."""

    @abstractmethod
    def grow(self) -> None:
        """Makes room for more spaces or corners."""

    @abstractmethod
    def rewind(self, keep: int) -> None:
        """Begins the search for the best `keep` actions."""

    @abstractmethod
    def _advance(self, work: int, placing: bool) -> tuple[int, int]:
        """One slice of that search."""

    @abstractmethod
    def _ranked(self) -> Table: ...

    @property
    def moves(self) -> Ints:
        return self.first_moves(self.move_count)

    @property
    def volume(self) -> int:
        """Of all that is placed, the start included."""
        dimension = self.task.dimension
        sizes = np.concatenate([sizes_of(self.start.boxes), self.moves[:, 1 + dimension : 1 + 2 * dimension]])
        return int(sizes.prod(axis=1).sum())

    @property
    def pieces_left(self) -> int:
        return int(np.maximum(self.board.left, 0).sum())

    @property
    def perfect(self) -> bool:
        """Whether the container is full or everything is placed."""
        return self.pieces_left == 0 or self.volume == prod(self.task.size)

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.board = type(self.board)(*(array.copy() for array in self.board))
        return twin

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
        self.rewind(keep)
        yield from in_slices(lambda work: self._advance(work, placing), self.grow)


def construct(position: Position, notes: Notes) -> Generator[Event, None, Packing]:
    """Finishes the position greedily, and shows it as it grows."""

    def so_far(count: int) -> Packing:
        return position.packing(position.first_moves(count), notes)

    shown = 0
    for pause in position.finish():
        count = position.move_count
        yield Partial(partial(so_far, count)) if count > shown else pause
        shown = count
    return so_far(position.move_count)


def greedy(position: Position) -> Iterator[Event]:
    yield Found((yield from construct(position, {})))
