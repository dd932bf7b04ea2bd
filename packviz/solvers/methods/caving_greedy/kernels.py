"""The search for the actions of the highest caving degree C = 1 - d / sqrt(w h).

An action that touches a third piece has d = 0 and beats all that touch two. So pass 0 takes those, and pass 1
measures the others only if the ranking still has room.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline, kernel
from packviz.solvers.geometry.rectangles import BOTTOM, LEFT, RIGHT, TOP, Edges, edges_of
from packviz.solvers.methods.shared import board as b
from packviz.solvers.methods.shared.ranking import BUSY, CRAMPED, DONE, offer

LOOSENESS, FEWER_CONTACTS = (
    0,
    1,
)  # the ranking begins with d² / (w h) and -p; the ties follow
_FAR = 2**40
_wide: Any = np.int64  # in a kernel, `int` would leave 32 bits as they are


class Ties(NamedTuple):
    by_area: bool
    salt: int  # decides the lots


@kernel
def advance(board: b.Board, shapes: Ints, ties: Ties, work: int, placing: bool) -> int:
    """Ranks the actions; with `placing`, plays the best and goes on."""
    state = board.state
    while work > 0:
        if state[b.SPACES] == 0 or state[b.LIVE] == 0:
            return DONE
        if state[b.PASS] != b.FINISHED:
            work -= _search_batch(board, ties, not placing)
            if b.next_batch(state):
                state[b.PASS] = b.FINISHED if state[b.PASS] == 1 or state[b.RANKED] == len(board.table) else 1
        elif not placing or state[b.RANKED] == 0:
            return DONE
        elif not b.play_best(board, shapes):
            return CRAMPED
    return BUSY


@helper
def _search_batch(board: b.Board, ties: Ties, counting: bool) -> int:
    """Offers the batch's actions in one space to the ranking. Returns the work done."""
    state = board.state
    space = edges_of(board.spaces, state[b.SPACE])
    size = b.gather_batch(board, space, 0, 2)
    if size == 0:
        return 20 + min(state[b.LIVE], b.BATCH_SIZE) // 2
    near = b.gather_near(board, space, state[b.PASS] * _widest_gap(board, space))
    for corner in range(4):
        if counting or near >= _least_contacts(board):
            most = b.count_contacts(board, size, near, space, corner)
            if counting or most >= _least_contacts(board):
                _offer_batch(board, ties, size, near, space, corner)
    return 200 + 2 * state[b.PIECES] + (size + 16) * (near * (1 + 12 * state[b.PASS]) + len(board.table) + 20)


@inline
def _widest_gap(board: b.Board, space: Edges) -> int:
    """No action in the space has a larger d, since its far sides touch something, or could rank with one."""
    width, height = space[RIGHT] - space[LEFT], space[TOP] - space[BOTTOM]
    if board.state[b.RANKED] < len(board.table):
        return width + height
    return min(width + height, int(math.sqrt(board.table[-1, LOOSENESS] * width * height)) + 1)


@inline
def _least_contacts(board: b.Board) -> int:
    """The fewest that an action of this pass needs to enter the ranking."""
    if board.state[b.PASS] == 1:
        return 2
    return -int(board.table[-1, FEWER_CONTACTS]) if board.state[b.RANKED] == len(board.table) else 3


@helper
def _offer_batch(board: b.Board, ties: Ties, size: int, near: int, space: Edges, corner: int) -> None:
    table, batch, state = board.table, board.batch, board.state
    floor_from, wall_from = _solid_from(board, near, space, corner)
    least, most, actions = _least_contacts(board), 2 if state[b.PASS] == 1 else _FAR, 0
    for index in range(size):
        contacts = batch[b.CONTACTS, index]
        width, height = _wide(batch[b.WIDTH, index]), _wide(batch[b.HEIGHT, index])
        cornered = (width > floor_from) & (height > wall_from)
        actions += cornered
        if not (cornered & (contacts >= least) & (contacts <= most)):
            continue
        x, y, standing, shape = b.action_name(board, index, space, corner)
        gap = 0.0 if contacts > 2 else float(_least_gap(board, near, (int(x), int(y), int(x) + width, int(y) + height)))
        looseness = gap * gap / (width * height)
        if state[b.RANKED] == len(table) and looseness > table[-1, LOOSENESS]:
            continue
        less_area = -float(width * height * ties.by_area)
        lot = _lot(ties.salt + state[b.PIECES], int(x) << 31 | int(y), _wide(batch[b.SHAPE, index]))
        if ties.by_area:
            lot -= _contact_length(board, near, (int(x), int(y), int(x) + width, int(y) + height))
        row = (looseness, -float(contacts), less_area, lot, x, y, standing, shape)
        state[b.RANKED] = offer(table, state[b.RANKED], row, b.X)
        least = _least_contacts(board)
    state[b.ACTIONS] += actions * (state[b.PASS] == 0)


@helper
def _solid_from(board: b.Board, near: int, space: Edges, corner: int) -> tuple[int, int]:
    """How far from the corner the first solid begins, along the horizontal and the vertical side of the space."""
    floor_from = wall_from = _FAR
    for neighbour in range(near):
        left, bottom, right, top = b.seen_from(edges_of(board.pieces, board.near[neighbour]), space, corner)
        floor_from = min(floor_from, left if (top == 0) & (right > 0) else _FAR)
        wall_from = min(wall_from, bottom if (right == 0) & (top > 0) else _FAR)
    return floor_from, wall_from


@helper
def _least_gap(board: b.Board, near: int, piece: Edges) -> int:
    """The least Manhattan distance to a piece or wall that is not touched."""
    least = _FAR
    for neighbour in range(near):
        other = edges_of(board.pieces, board.near[neighbour])
        x = max(other[LEFT] - piece[RIGHT], piece[LEFT] - other[RIGHT])
        y = max(other[BOTTOM] - piece[TOP], piece[BOTTOM] - other[TOP])
        touched = (max(x, y) == 0) & (x != y)
        least = min(least, _FAR if touched else max(x, 0) + max(y, 0))
    return least


@helper
def _contact_length(board: b.Board, near: int, piece: Edges) -> int:
    length = 0
    for neighbour in range(near):
        other = edges_of(board.pieces, board.near[neighbour])
        across = min(other[RIGHT], piece[RIGHT]) - max(other[LEFT], piece[LEFT])
        up = min(other[TOP], piece[TOP]) - max(other[BOTTOM], piece[BOTTOM])
        length += (across + up) * (min(across, up) == 0)
    return length


@inline
def _lot(turn: int, place: int, shape: int) -> float:
    """A random number under 1 that depends only on the action, so that the order of the search does not matter."""
    mixed = np.uint64(0)
    for part in (turn, place, shape, turn):
        mixed = (mixed ^ np.uint64(part)) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(29)
    return float(np.int64(mixed >> np.uint64(11))) / 2**53
