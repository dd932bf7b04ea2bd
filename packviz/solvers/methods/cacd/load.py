"""Kernels that keep a container's blocks and its free corners (the paper's definitions 1 to 3)."""

from __future__ import annotations

from typing import NamedTuple

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, kernel
from packviz.solvers.geometry.corners import HIGH, LOW, corners_after
from packviz.solvers.geometry.rectangles import NO_ROOM
from packviz.solvers.methods.shared import trials as t
from packviz.solvers.methods.shared.blocks import COLUMNS, GRID, KIND, PLACE, SIZE
from packviz.solvers.methods.shared.ranking import Table
from packviz.solvers.running.slices import DONE

WALLS = 6  # the first rows of Load.solids
BOX, ORIENTATION, BOX_RANK = 1, 4, 5  # with KIND, the columns of a shape; BOX is the first of three
BLOCKS, CORNERS, RANKED, ACTIONS, CORNER, SHAPE, ALONG_X, ALONG_Y, ALONG_Z = range(9)  # places in Load.state

Triple = tuple[int, int, int]


class Load(NamedTuple):
    """A container, and a search in it. `state` counts the rows in use, and from CORNER on is the search's cursor.

    Between moves, `corners` holds every free corner once. `solids` and `moves` only grow, so going back to an earlier
    position needs no more than their count.
    """

    solids: Ints  # the walls, as slabs outside the container, and then the blocks
    moves: Ints  # a block for each solid that is not a wall
    corners: Ints
    left: Ints  # by kind
    seen: Ints  # scratch: solids as seen from the corner being searched, or those around a new block
    table: Table
    state: Ints


@kernel
def play_all(load: Load, moves: Ints) -> int:
    """Returns how many were played before the corners outgrew their array."""
    played = 0
    while played < len(moves) and _play(load, moves[played]):
        played += 1
    return played


@helper
def _play(load: Load, move: Ints) -> bool:
    for column in range(COLUMNS):
        load.moves[load.state[BLOCKS], column] = move[column]
    return play_next(load)


@helper
def play_next(load: Load) -> bool:
    """Step 3 of CACD0: plays the move written after the last one, unless the corners would outgrow their array."""
    state, move = load.state, load.moves[load.state[BLOCKS]]
    new = WALLS + state[BLOCKS]
    for axis in range(3):
        load.solids[new, LOW + axis] = move[PLACE + axis]
        load.solids[new, HIGH + axis] = move[PLACE + axis] + move[SIZE + axis]
    count = corners_after(load.corners, state[CORNERS], load.solids, new, load.seen)
    if count == NO_ROOM:
        return False
    state[CORNERS] = count
    state[BLOCKS] += 1
    load.left[move[KIND]] -= move[GRID] * move[GRID + 1] * move[GRID + 2]
    return True


@helper
def enter_trial(load: Load, base: Load, trials: t.Trials) -> bool:
    """Unless the current trial is under way, goes back to the base and makes its first move. False if short of room."""
    trial = trials.cursor[t.CURRENT]
    if trials.outcomes[trial, t.PHASE] == t.RUNNING:
        return True
    for place in range(len(load.state)):
        load.state[place] = base.state[place] if place < RANKED else 0
    for index in range(base.state[CORNERS]):
        for column in range(6):
            load.corners[index, column] = base.corners[index, column]
    for kind in range(len(base.left)):
        load.left[kind] = base.left[kind]
    if not _play(load, trials.moves[trial, 0]):
        return False
    trials.outcomes[trial, t.PHASE] = t.RUNNING
    return True


@helper
def leave_trial(load: Load, base: Load, trials: t.Trials, status: int, spent: int) -> None:
    """Counts a slice of the current trial, and keeps its moves if that was the last."""
    trial, first = trials.cursor[t.CURRENT], base.state[BLOCKS]
    trials.outcomes[trial, t.WORK] += spent
    if status != DONE:
        return
    length, volume, boxes = load.state[BLOCKS] - first, 0, 0
    for index in range(length):
        move = load.moves[first + index]
        for column in range(COLUMNS):
            trials.moves[trial, index, column] = move[column]
        volume += move[SIZE] * move[SIZE + 1] * move[SIZE + 2]
        boxes += move[GRID] * move[GRID + 1] * move[GRID + 2]
    t.end_trial(trials, length, volume, boxes)
