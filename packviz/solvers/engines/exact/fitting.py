"""What is known of which groups of pieces fit which containers."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum
from functools import partial
from math import ceil, prod

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.engines.exact import kernels
from packviz.solvers.engines.exact.kernels import KIND, SUPPORT_PARTS, Backtracking, Puzzle
from packviz.solvers.engines.kinds import Kinds
from packviz.solvers.events import Progress
from packviz.solvers.geometry import chance
from packviz.solvers.running import slices, work
from packviz.solvers.task import Task

_TEST_WORK = 150_000


class NoFit(Enum):
    PROVED = "no layout exists"
    NOT_FOUND = "the boxes fit, but no way to support them all was found"
    OUT_OF_WORK = "the search was cut short"


def fit(task: Task, allowance: int) -> slices.Sliced[Ints | NoFit]:
    """A layout of all the task's wanted pieces, within about so much work."""
    work.charge(_TEST_WORK)
    spare = prod(task.size) - int(task.sizes.prod(axis=1) @ task.wanted)
    if spare < 0 or (task.counts < task.wanted).any() or task.instance.grid.weights @ task.wanted > task.payload:
        return NoFit.PROVED
    kinds = Kinds.of(task)
    puzzle = _puzzle(task, kinds)
    found = yield from _search(puzzle, _attempt(puzzle), allowance)
    if puzzle.support and not isinstance(found, NoFit):
        found = yield from _search(puzzle._replace(hunting=True), _attempt(puzzle), allowance)
        found = NoFit.NOT_FOUND if found is NoFit.PROVED else found
    return found if isinstance(found, NoFit) else _boxes(task, kinds, found)


class Shrinking:
    """One search through all the arrangements of a task's pieces, for the least box round them.

    With `chance` it takes them in another order, so that a short search sees other arrangements.
    """

    def __init__(self, task: Task, open_axes: list[int], chance: np.random.Generator | None = None) -> None:
        self._task, self._kinds = task, Kinds.of(task)
        fixed = np.array([0 if axis in open_axes else side for axis, side in enumerate(task.size)])
        puzzle = _puzzle(task, self._kinds)
        if chance is not None:
            puzzle = puzzle._replace(shapes=chance.permutation(puzzle.shapes))
        self._puzzle = puzzle._replace(hunting=puzzle.support > 0, fixed=_deep(task, fixed, 1))
        self._attempt, self.is_over = _attempt(puzzle), False

    @staticmethod
    def suits(task: Task) -> bool:
        """Whether every volume is exact as a float."""
        return prod(task.size) < 2**53

    @property
    def is_proof(self) -> bool:
        return self.is_over and not self._puzzle.hunting

    def search(self, volume: int, allowance: int) -> Iterator[Ints | Progress]:
        """Goes on for so much work, and yields each layout whose box has less than this volume, and than the last."""
        end = work.spent() + allowance
        self._puzzle = self._puzzle._replace(most_volume=min(float(volume), self._puzzle.most_volume))
        while not self.is_over and work.spent() < end:
            found = yield from _search(self._puzzle, self._attempt, end - work.spent())
            self.is_over = found is NoFit.PROVED
            if not isinstance(found, NoFit):
                sides = np.maximum((found[:, :3] + found[:, 3:KIND]).max(axis=0), self._puzzle.fixed)
                self._puzzle = self._puzzle._replace(most_volume=float(sides.prod()))
                work.charge(_TEST_WORK)
                yield _boxes(self._task, self._kinds, found)


def _deep(task: Task, lengths: Ints, at: int) -> Ints:
    """A sheet is searched as a container one tick deep."""
    return np.insert(lengths, at, 1, axis=-1) if task.dimension == 2 else lengths


def _puzzle(task: Task, kinds: Kinds) -> Puzzle:
    shapes, room = _deep(task, kinds.shapes, 2), _deep(task, np.array(task.size), 1)
    # Large boxes first, and lying flat, since most layouts that exist begin like that.
    shapes = np.ascontiguousarray(shapes[np.lexsort((shapes[:, 3], -shapes[:, 1:].prod(axis=1)))])
    spare = prod(task.size) - int(task.sizes.prod(axis=1) @ task.counts)
    support = ceil(task.instance.rules.support * SUPPORT_PARTS)
    return Puzzle(room, shapes, kinds.count(task.counts), spare, support, False, np.zeros(3, np.int64), np.inf)


def _attempt(puzzle: Puzzle) -> Backtracking:
    count = int(puzzle.counts.sum())
    frames = np.full((count * (count + 1) // 2 + 1, 3), -1)
    frames[0, : kernels.OTHER] = 0
    chains, boxes = np.zeros((len(frames) + 1, 2, count, count), np.int64), np.zeros((count, KIND + 1), np.int64)
    return Backtracking(np.zeros(1, np.int64), frames, chains, boxes, chance.seeded(0))


def _search(puzzle: Puzzle, attempt: Backtracking, allowance: int) -> slices.Sliced[Ints | NoFit]:
    began = work.spent()
    while (status := slices.run_slice(partial(kernels.search, puzzle, attempt))) == kernels.BUSY:
        yield slices.PAUSE
        if work.spent() - began > allowance:
            return NoFit.OUT_OF_WORK
    return attempt.boxes if status == kernels.FITS else NoFit.PROVED


def _boxes(task: Task, kinds: Kinds, found: Ints) -> Ints:
    columns = [KIND, 0, 1, 2, 3, 4, 5] if task.dimension == 3 else [KIND, 0, 2, 3, 5]
    return kinds.as_items(np.ascontiguousarray(found[:, columns]), task.counts)
