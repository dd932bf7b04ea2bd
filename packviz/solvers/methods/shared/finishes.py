"""The Python side of `trials`: greedy finishes on all threads, handed over in the order of their first moves."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from math import prod
from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.events import Progress
from packviz.solvers.methods.shared import trials as t
from packviz.solvers.methods.shared.parallel import WAITING, WORTH_THREADS, ParallelWork
from packviz.solvers.methods.shared.position import Position
from packviz.solvers.running.slices import BUSY, CRAMPED, DONE, PAUSE

_BATCH_BYTES = 32 * 2**20
_LEAST_BATCH, _MOST_BATCH = 8, 512


class EndedTrial(NamedTuple):
    number: int  # of its first move
    moves: Ints  # from the base position on
    volume: int  # of all that is then placed
    perfect: bool


class Finisher(ParallelWork):
    _work_a_trial = WORTH_THREADS  # as last seen

    def finishes(
        self, base: Position, first_moves: Ints, salt_of: Callable[[int], int] | None = None
    ) -> Iterator[EndedTrial | Progress]:
        """The finish of each first move, up to the first perfect one, with the pauses between them."""
        longest, columns = base.pieces_left, first_moves.shape[1]
        size = min(max(_BATCH_BYTES // (8 * columns * max(longest, 1)), _LEAST_BATCH), _MOST_BATCH)
        for first in range(0, len(first_moves), size):
            numbers = range(first, min(first + size, len(first_moves)))
            moves = np.empty((len(numbers), longest, columns), np.int64)
            moves[:, 0] = first_moves[first : first + size]
            salts = np.array([salt_of(number) if salt_of else 0 for number in numbers], np.int64)
            for outcome in self._batch(base, moves, salts, first):
                yield outcome
                if isinstance(outcome, EndedTrial) and outcome.perfect:
                    return

    def _batch(self, base: Position, moves: Ints, salts: Ints, first: int) -> Iterator[EndedTrial | Progress]:
        yield PAUSE  # for the work charged before, since a `Waiting` must follow none
        count, placed = len(moves), base.volume
        threads = min(self.threads, count) if count * self._work_a_trial >= WORTH_THREADS else 1
        outcomes = np.zeros((count, t.VOLUME + 1), np.int64)
        free_volume = prod(base.task.size) - placed
        copies, calls = [base.copy() for _ in range(threads)], []
        for thread, position in enumerate(copies):
            position.rewind(1)
            trials = t.Trials(moves, salts, outcomes, np.array([thread, threads]), free_volume, base.pieces_left)
            calls.append(partial(position.finish_each, base, trials))
        statuses, due, counted = [BUSY] * threads, 0, 0  # `counted` is the work already reported of the trial `due`
        while due < count:
            active = [thread for thread in range(threads) if statuses[thread] != DONE]
            for thread, (status, _) in zip(active, self.turn([calls[thread] for thread in active]), strict=True):
                statuses[thread] = status
                if status == CRAMPED:
                    copies[thread].grow()
            for phase, units, length, volume in outcomes[due:].tolist():
                yield from self.done(units - counted)
                if phase < t.ENDED:
                    counted = units
                    yield WAITING
                    break
                self._work_a_trial = units
                yield EndedTrial(first + due, moves[due, :length], placed + volume, phase == t.PERFECT)
                due, counted = due + 1, 0
