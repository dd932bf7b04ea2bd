"""A container part way through loading."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline
from packviz.solvers.geometry.bitsets import LANES

# A cuboid is a row that begins with its lowest corner and its highest.
LOW, HIGH = 0, 3
CORNER = 6  # a bit for each axis on which the block goes against the space's far end
DISTANCE = 7  # of a space: from that corner to the container's
MOVE = 7  # of a placed block
CUBOID_COLUMNS = 8

# The entries of a tally.
SPACES, PLACED, STACKS, LINKS, WORTH, LOAD, LOAD_PRINT, DROPPED, PHASE, OPEN = range(10)

# A move is a block, a bit for the less obvious guillotine cut, and how many dead spaces were dropped before it.
BLOCK_MASK = 2**24 - 1
OTHER_CUT = 2**24
DROPS_SHIFT = 25

STACK_COLUMNS = 11
FACE_ENTRIES = 48
_MOST_SPACES = 2**15


class State(NamedTuple):
    """Only the first rows of each array count, as the tally gives them, so a state is copied in the time of its
    contents.

    No space overlaps a placed block. `alive` may hold blocks that the stock no longer allows, but never lacks one.
    """

    tally: Ints
    spaces: Ints
    placed: Ints
    left: Ints  # by kind
    alive: Ints  # the set of blocks that the stock may still allow
    stacks: Ints  # only with load limits: the columns of boxes, and who rests on whom
    links: Ints


MOVES_TAKEN, SPACES_SEEN, WORDS_SEEN, BLOCKS_SEEN, CONTACTS_MEASURED, NEIGHBOURS_SEEN, STACKS_SEEN = range(7)


class Scratch(NamedTuple):
    """Room for the kernels' lists, so that a greedy finish allocates nothing. None of it outlasts a move but `done`."""

    cut: Ints  # the spaces that a block cuts into
    near: np.ndarray  # by side, for those and the spaces that it touches: how far in that side lies
    listed: Ints  # the rows of those two sorts of space
    remainders: Ints  # of the cut spaces, each as its row times 8 plus the face of the block
    faces: np.ndarray  # by face of the open space: what lies behind it
    counts: Ints  # the lengths of those lists
    moves: Ints
    scores: np.ndarray
    extra_loads: Ints
    done: Ints  # what has been done since it was last charged for, by the columns above


def new_state(pieces: int, kinds: int, words: int, loads: bool) -> State:
    stacks = pieces if loads else 0
    return State(
        tally=np.zeros(OPEN + 1, np.int64),
        spaces=np.empty((min(64 + 24 * pieces, _MOST_SPACES), CUBOID_COLUMNS), np.int64),
        placed=np.empty((pieces, CUBOID_COLUMNS), np.int64),
        left=np.empty(kinds, np.int64),
        alive=np.empty(words, np.int64),
        stacks=np.empty((stacks, STACK_COLUMNS), np.int64),
        links=np.empty((8 * stacks, 2), np.int64),
    )


def new_scratch(state: State, most_moves: int) -> Scratch:
    return Scratch(
        cut=np.empty_like(state.spaces),
        near=np.zeros((6, len(state.spaces) + LANES), np.int32),
        remainders=np.empty(6 * len(state.spaces) + 1, np.int64),
        listed=np.empty((2, len(state.spaces) + 1), np.int64),
        faces=np.empty((6, FACE_ENTRIES, 5), np.float32),
        counts=np.zeros(6, np.int64),
        moves=np.empty(most_moves, np.int64),
        scores=np.empty(most_moves, np.float32),
        extra_loads=np.empty(len(state.stacks), np.int64),
        done=np.zeros(STACKS_SEEN + 1, np.int64),
    )


@inline
def copy_cuboid(source: Ints, row: int, target: Ints, target_row: int) -> None:
    # All is read before anything is written, so the compiler need not fear an overlap and can move whole vectors.
    old, new = source[np.uint64(row)], target[np.uint64(target_row)]
    values = old[0], old[1], old[2], old[3], old[4], old[5], old[6], old[7]
    for column in range(CUBOID_COLUMNS):
        new[column] = values[column]


@helper
def _copy_rows(source: Ints, target: Ints, rows: int) -> None:
    for row in range(rows):
        for column in range(source.shape[1]):
            target[row, column] = source[row, column]


@helper
def _copy(source: Ints, target: Ints) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@helper
def copy_state(source: State, target: State) -> None:
    _copy(source.tally, target.tally)
    _copy(source.left, target.left)
    _copy(source.alive, target.alive)
    _copy_rows(source.spaces, target.spaces, source.tally[SPACES])
    _copy_rows(source.placed, target.placed, source.tally[PLACED])
    _copy_rows(source.stacks, target.stacks, source.tally[STACKS])
    _copy_rows(source.links, target.links, source.tally[LINKS])
