"""Many greedy finishes from one position, several in each call of a kernel.

A *trial* makes one first move and then takes the best action until none is left. A thread has a board of its own, which
it sets back to the base position before each trial, and takes an even share of a batch's trials. The threads write to
different rows of the same arrays, and Python reads those between turns, in the order of the trials.

Each method has its own short `finish_each` loop around its own kernel, since Numba cannot cache a kernel that is passed
a function.
"""

from __future__ import annotations

from typing import NamedTuple

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper

PHASE, WORK, LENGTH, VOLUME = range(4)  # columns of Trials.outcomes
WAITING, RUNNING, ENDED, PERFECT = range(4)  # phases; a perfect trial has filled the container or placed everything
CURRENT, STRIDE = range(2)  # places in Trials.cursor


class Trials(NamedTuple):
    """One thread's view of a batch. Only `cursor` is its own."""

    moves: Ints  # by trial: its first move, given, and then the rest, to the LENGTH in its outcome
    salts: Ints  # by trial: what decides its random choices, if the method makes any
    outcomes: Ints
    cursor: Ints
    free_volume: int  # in the base position
    pieces_left: int


@helper
def end_trial(trials: Trials, length: int, volume: int, pieces: int) -> None:
    """Notes what the current trial placed, and goes on to this thread's next. None is needed after a perfect one."""
    outcome = trials.outcomes[trials.cursor[CURRENT]]
    outcome[LENGTH], outcome[VOLUME] = length, volume
    if volume == trials.free_volume or pieces == trials.pieces_left:
        outcome[PHASE] = PERFECT
        trials.cursor[CURRENT] = len(trials.outcomes)
    else:
        outcome[PHASE] = ENDED
        trials.cursor[CURRENT] += trials.cursor[STRIDE]
