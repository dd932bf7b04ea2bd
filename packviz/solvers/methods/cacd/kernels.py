"""The search for the best actions (the paper's algorithm 1): every corner, shape and arrangement.

A cursor in the load's state lets it pause after any block. Most blocks are never scored: the free height over a
footprint and the solids along its far sides bound k, and 100 k outweighs the rest of C.
"""

from __future__ import annotations

from typing import NamedTuple

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline, kernel
from packviz.solvers.geometry.corners import HIGH, LOW, POINT, SIGN
from packviz.solvers.methods.cacd import load as ld
from packviz.solvers.methods.cacd.degree import FAR, degree, distance, face_count, look_from, touch
from packviz.solvers.methods.cacd.load import Load, Triple
from packviz.solvers.methods.shared import blocks
from packviz.solvers.methods.shared import trials as t
from packviz.solvers.methods.shared.ranking import offer
from packviz.solvers.running.slices import BUSY, CRAMPED, DONE

# A row of the ranking: -C, the ties in the paper's order, and then the action's shape, place and arrangement.
LESS_DEGREE, ACTION_SHAPE, ACTION_PLACE, ACTION_GRID, COLUMNS = 0, 9, 10, 13, 16
_MOST_BESIDE_FACES = 11  # what nearness and the touched share can add to 100 k


class BlockChoices(NamedTuple):
    """What blocks can be made of, and how ties between places are settled."""

    shapes: Ints
    most_boxes: int  # in one block
    axes: Triple  # the container's, longest first


@kernel
def advance(load: Load, choices: BlockChoices, work: int, placing: bool) -> tuple[int, int]:
    """Steps 1 and 2 rank the actions; with `placing`, steps 3 and 4 play the best and go on."""
    state = load.state
    while work > 0:
        # The eight corners of an empty container are mirror images, so the first stands for all.
        if state[ld.CORNER] < (state[ld.CORNERS] if state[ld.BLOCKS] else 1):
            work = _search_corner(load, choices, work)
        elif not placing or state[ld.RANKED] == 0:
            return DONE, work
        elif _play_best(load, choices.shapes):
            work -= 5000 + 10 * state[ld.BLOCKS]
        else:
            return CRAMPED, work
    return BUSY, work


@kernel
def finish_each(load: Load, base: Load, choices: BlockChoices, trials: t.Trials, work: int) -> tuple[int, int]:
    """Step 2 of CACD1 (algorithm 2): each trial is finished with CACD0."""
    while trials.cursor[t.CURRENT] < len(trials.outcomes):
        if not ld.enter_trial(load, base, trials):
            return CRAMPED, work
        status, left = advance(load, choices, work, True)
        ld.leave_trial(load, base, trials, status, work - left)
        work = left
        if status != DONE:
            return status, work
    return DONE, work


@helper
def _play_best(load: Load, shapes: Ints) -> bool:
    best, move = load.table[0], load.moves[load.state[ld.BLOCKS]]
    shape = shapes[int(best[ACTION_SHAPE])]
    move[blocks.KIND] = shape[blocks.KIND]
    for axis in range(3):
        move[blocks.PLACE + axis], move[blocks.GRID + axis] = (
            int(best[ACTION_PLACE + axis]),
            int(best[ACTION_GRID + axis]),
        )
        move[blocks.SIZE + axis] = move[blocks.GRID + axis] * shape[ld.BOX + axis]
    if not ld.play_next(load):
        return False
    load.state[ld.RANKED] = load.state[ld.CORNER] = 0
    return True


@helper
def _search_corner(load: Load, choices: BlockChoices, work: int) -> int:
    """Goes on through one corner's blocks, a column along z at a time. Returns the work left."""
    state, corner = load.state, load.corners[load.state[ld.CORNER]]
    count = look_from(load.solids, ld.WALLS + state[ld.BLOCKS], corner, load.seen, 0)
    # What is worked out again after a pause is not charged again, so that the work does not depend on the pauses.
    if state[ld.SHAPE] == state[ld.ALONG_X] == state[ld.ALONG_Y] == state[ld.ALONG_Z] == 0:
        work -= 10 * state[ld.BLOCKS]
    while state[ld.SHAPE] < len(choices.shapes):
        shape = choices.shapes[state[ld.SHAPE]]
        along_x, along_y = state[ld.ALONG_X] + 1, state[ld.ALONG_Y] + 1
        layers = min(load.left[shape[blocks.KIND]], choices.most_boxes) // (along_x * along_y)
        if state[ld.ALONG_Z] == 0:
            work -= 20 + (3 * count if layers > 0 else 0)
        room, far_faces = 0, 0
        if layers > 0:
            room, far_faces = _room_above(load.seen, count, along_x * shape[ld.BOX], along_y * shape[ld.BOX + 1])
            layers = min(layers, room // shape[ld.BOX + 2])
        while state[ld.ALONG_Z] < layers:
            state[ld.ALONG_Z] += 1
            state[ld.ACTIONS] += 1
            most_faces = 3 + far_faces + int(state[ld.ALONG_Z] * shape[ld.BOX + 2] == room)
            work -= 3
            if _may_rank(load, 100.0 * most_faces + _MOST_BESIDE_FACES):
                _offer_block(load, count, shape, choices.axes, (along_x, along_y, state[ld.ALONG_Z]))
                work -= 100 + 12 * count + 4 * len(load.table)
            if work <= 0:
                return work
        _next_column(state, layers > 0)
        if work <= 0:
            return work
    state[ld.SHAPE] = 0
    state[ld.CORNER] += 1
    return work


@helper
def _next_column(state: Ints, fitted: bool) -> None:
    """A column that does not fit ends its row, and a row that does not begin ends its shape."""
    state[ld.ALONG_Z] = 0
    if fitted:
        state[ld.ALONG_Y] += 1
    elif state[ld.ALONG_Y] > 0:
        state[ld.ALONG_X], state[ld.ALONG_Y] = state[ld.ALONG_X] + 1, 0
    else:
        state[ld.SHAPE], state[ld.ALONG_X] = state[ld.SHAPE] + 1, 0


@helper
def _room_above(seen: Ints, count: int, length: int, width: int) -> tuple[int, int]:
    """The free height over this footprint, and how many of its two far sides could touch something."""
    room, at_length, at_width = FAR, False, False
    for index in range(count):
        ahead = (seen[index, HIGH] > 0) & (seen[index, HIGH + 1] > 0) & (seen[index, HIGH + 2] > 0)
        within_x, within_y = ahead & (seen[index, LOW] < length), ahead & (seen[index, LOW + 1] < width)
        room = min(room, seen[index, LOW + 2] if within_x & within_y else FAR)
        at_length |= within_y & (seen[index, LOW] == length)
        at_width |= within_x & (seen[index, LOW + 1] == width)
    return max(room, 0), int(at_length) + int(at_width)


@inline
def _may_rank(load: Load, most: float) -> bool:
    return load.state[ld.RANKED] < len(load.table) or most >= -load.table[-1, LESS_DEGREE]


@helper
def _offer_block(load: Load, count: int, shape: Ints, axes: Triple, grid: Triple) -> None:
    """Scores one block in the current corner, and offers it with the eleven keys of step 2."""
    size = grid[0] * shape[ld.BOX], grid[1] * shape[ld.BOX + 1], grid[2] * shape[ld.BOX + 2]
    faces, share = touch(load.seen, count, size)
    if not _may_rank(load, 100.0 * face_count(faces) + 10 + share):
        return
    score = degree(faces, share, distance(load.seen, count, size, faces)[0], size, grid[0] * grid[1] * grid[2])
    corner = load.corners[load.state[ld.CORNER]]
    place = _low(corner, size, 0), _low(corner, size, 1), _low(corner, size, 2)
    by_size = -float(size[0] * size[1] * size[2]), -float(max(size)), -float(min(size))
    by_place = place[axes[0]], place[axes[1]], place[axes[2]]
    by_box = float(shape[ld.ORIENTATION]), float(shape[ld.BOX_RANK]), float(load.state[ld.SHAPE])
    arrangement = float(grid[0]), float(grid[1]), float(grid[2])
    row = (-score,) + by_size + by_place + by_box + place + arrangement  # noqa: RUF005
    load.state[ld.RANKED] = offer(load.table, load.state[ld.RANKED], row, ACTION_SHAPE)


@helper
def _low(corner: Ints, size: Triple, axis: int) -> float:
    return float(corner[POINT + axis] - size[axis] * (corner[SIGN + axis] < 0))
