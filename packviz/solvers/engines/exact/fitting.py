"""What is known of which groups of pieces fit which containers."""

from __future__ import annotations

from enum import Enum
from functools import partial
from math import ceil, prod

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.engines.exact import kernels
from packviz.solvers.engines.exact.kernels import KIND, SUPPORT_PARTS, Attempt, Puzzle
from packviz.solvers.engines.kinds import Kinds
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
    kinds, support = Kinds.of(task), ceil(task.instance.rules.support * SUPPORT_PARTS)
    shapes, room = kinds.shapes, np.array(task.size)
    if task.dimension == 2:
        shapes, room = np.insert(shapes, 2, 1, axis=1), np.insert(room, 1, 1)
    # Large boxes first, and lying flat, since most layouts that exist begin like that.
    shapes = np.ascontiguousarray(shapes[np.lexsort((shapes[:, 3], -shapes[:, 1:].prod(axis=1)))])
    puzzle = Puzzle(room, shapes, kinds.count(task.wanted), spare, support, False)
    found = yield from _search(puzzle, allowance)
    if support and not isinstance(found, NoFit):
        found = yield from _search(puzzle._replace(hunting=True), allowance)
        found = NoFit.NOT_FOUND if found is NoFit.PROVED else found
    if isinstance(found, NoFit):
        return found
    columns = [KIND, 0, 1, 2, 3, 4, 5] if task.dimension == 3 else [KIND, 0, 2, 3, 5]
    return kinds.as_items(np.ascontiguousarray(found[:, columns]), task.wanted)


def _search(puzzle: Puzzle, allowance: int) -> slices.Sliced[Ints | NoFit]:
    count = int(puzzle.counts.sum())
    frames = np.full((count * (count + 1) // 2 + 1, 3), -1)
    frames[0, : kernels.OTHER] = 0
    chains, boxes = np.zeros((len(frames) + 1, 2, count, count), np.int64), np.zeros((count, KIND + 1), np.int64)
    attempt, began = Attempt(np.zeros(1, np.int64), frames, chains, boxes, chance.seeded(0)), work.spent()
    while (status := slices.run_slice(partial(kernels.search, puzzle, attempt))) == kernels.BUSY:
        if work.spent() - began > allowance:
            return NoFit.OUT_OF_WORK
        yield slices.PAUSE
    return boxes if status == kernels.FITS else NoFit.PROVED
