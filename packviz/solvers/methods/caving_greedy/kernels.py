"""The search for the actions of the highest caving degree C = 1 - d / sqrt(w h) (the paper's sections 2.2 and 2.3).

An action that touches a third piece has d = 0, by any of the three distances. So the search makes two passes over
the spaces: the first takes those actions, and needs no distance; the second measures the actions that touch only
the two pieces of their corner, and is left out when none of them could enter the ranking.

A row of the ranking begins with d² / (w h), which orders actions as C does with no root taken, and three keys that
depend on the tie rule. All are smaller for the better action:

    tie rule   first key           second key          third key
    RANDOM     -pieces touched     0                   a lot
    AREA       -pieces touched     -area               a lot, less the length in contact
    SIDES      -sides touched      -corners occupied   a lot, less the length in contact
    CORNERS    -corners occupied   -sides touched      y

CORNERS is HA's rule. A *lot* is a random number under 1.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline, kernel
from packviz.solvers.geometry.contacts import is_contact, seen_from, shared_lengths
from packviz.solvers.geometry.rectangles import BOTTOM, LEFT, RIGHT, TOP, Edges, edges_of
from packviz.solvers.methods.shared import board as b
from packviz.solvers.methods.shared import trials as t
from packviz.solvers.methods.shared.ranking import Table, offer
from packviz.solvers.running.slices import BUSY, CRAMPED, DONE

TIES, DISTANCES = ("random", "area", "sides", "corners"), ("all", "region", "space")
RANDOM, AREA, SIDES, CORNERS = range(4)
ALL, REGION, SPACE = range(3)
LOOSENESS, FIRST_TIE, SECOND_TIE = range(3)  # columns of the ranking
_MEASURING = 1  # the second pass
_FAR = 2**40
_wide: Any = np.int64  # in a kernel, `int` would leave 32 bits as they are


class Variant(NamedTuple):
    """Which form of the method to run."""

    ties: int
    distance: int
    salt: int  # decides the lots


@kernel
def advance(board: b.Board, shapes: Ints, variant: Variant, work: int, placing: bool) -> tuple[int, int]:
    """Ranks the actions; with `placing`, plays the best and goes on."""
    state = board.state
    while work > 0:
        if state[b.SPACES] == 0 or state[b.LIVE] == 0:
            return DONE, work
        if state[b.PASS] != b.FINISHED:
            work -= _search_batch(board, variant, not placing)
            if b.next_batch(state):
                over = state[b.PASS] == _MEASURING or _shuts_out_two_contacts(board, variant)
                state[b.PASS] = b.FINISHED if over else _MEASURING
        elif not placing or state[b.RANKED] == 0:
            return DONE, work
        elif not b.play_best(board, shapes):
            return CRAMPED, work
    return BUSY, work


@kernel
def finish_each(
    board: b.Board, base: b.Board, shapes: Ints, variant: Variant, trials: t.Trials, work: int
) -> tuple[int, int]:
    """The two outer loops of section 3, or HA's look-ahead: each trial is finished greedily, with its own salt."""
    while trials.cursor[t.CURRENT] < len(trials.outcomes):
        if not b.enter_trial(board, base, shapes, trials):
            return CRAMPED, work
        salted = Variant(variant.ties, variant.distance, trials.salts[trials.cursor[t.CURRENT]])
        status, left = advance(board, shapes, salted, work, True)
        b.leave_trial(board, base, trials, status, work - left)
        work = left
        if status != DONE:
            return status, work
    return DONE, work


@kernel
def contact_of(board: b.Board, piece: Edges) -> tuple[int, int, int, int]:
    """For an explanation: the solids that a piece would touch, its sides and corners that do, and the length."""
    near, touched = b.gather_near(board, piece, 0), 0
    for neighbour in range(near):
        across, up = shared_lengths(edges_of(board.pieces, board.near[neighbour]), piece)
        touched += is_contact(across, up)
    length, sides, corners = _measure_contact(board, near, piece)
    return touched, sides, corners, length


@helper
def _shuts_out_two_contacts(board: b.Board, variant: Variant) -> bool:
    """Whether the ranking is full of actions that beat any with two contacts, even one that has d = 0 at a point."""
    if board.state[b.RANKED] < len(board.table):
        return False
    first, second = -board.table[-1, FIRST_TIE], -board.table[-1, SECOND_TIE]
    if variant.ties == CORNERS:  # two contacts occupy one corner at most
        return first >= 2 or (first == 1 and second >= 3)
    return first >= 3


@helper
def _search_batch(board: b.Board, variant: Variant, counting: bool) -> int:
    """Offers the batch's actions in one space to the ranking. Returns the work done."""
    state = board.state
    space = edges_of(board.spaces, state[b.SPACE])
    size = b.gather_batch(board, space, 0, 2)
    if size == 0:
        return 20 + min(state[b.LIVE], b.BATCH_SIZE) // 2
    measuring = state[b.PASS] == _MEASURING
    near = b.gather_near(board, space, _widest_gap(board, space) if measuring else 0)
    for corner in range(4):
        if counting and not measuring:
            state[b.ACTIONS] += _count_actions(board, size, near, space, corner)
        least = _least_contacts(board)
        if near >= least and b.count_contacts(board, size, near, space, corner) >= least:
            _offer_batch(board, variant, size, near, space, corner)
    each = near * (13 if measuring else 1) + len(board.table) + 20
    return 200 + 2 * state[b.PIECES] + (size // 2 + 20) * each


@inline
def _widest_gap(board: b.Board, space: Edges) -> int:
    """No action in the space has a larger d, since its far sides touch something, or could rank with one."""
    width, height = space[RIGHT] - space[LEFT], space[TOP] - space[BOTTOM]
    if board.state[b.RANKED] < len(board.table):
        return width + height
    return min(width + height, int(math.sqrt(board.table[-1, LOOSENESS] * width * height)) + 1)


@inline
def _least_contacts(board: b.Board) -> int:
    """The fewest pieces that an action of this pass must touch to enter the ranking.

    It touches at least as many pieces as it has sides touched, or corners occupied.
    """
    if board.state[b.PASS] == _MEASURING:
        return 2
    if board.state[b.RANKED] < len(board.table):
        return 3
    return max(-int(board.table[-1, FIRST_TIE]), 3)


@helper
def _offer_batch(board: b.Board, variant: Variant, size: int, near: int, space: Edges, corner: int) -> None:
    """Section 2.2: those of the batch that occupy this corner are scored, and offered to the ranking."""
    table, batch, state = board.table, board.batch, board.state
    floor_from, wall_from = _solid_from(board, near, space, corner)
    least = _least_contacts(board)
    most = 2 if state[b.PASS] == _MEASURING else _FAR
    for index in range(size):
        contacts = batch[b.CONTACTS, index]
        if contacts < least or contacts > most:
            continue
        width, height = _wide(batch[b.WIDTH, index]), _wide(batch[b.HEIGHT, index])
        if width <= floor_from or height <= wall_from:
            continue
        x, y, standing, shape = b.action_name(board, index, space, corner)
        piece = int(x), int(y), int(x) + width, int(y) + height
        looseness = 0.0
        if contacts == 2:
            if variant.distance == SPACE and _largest_holder(board, piece) != state[b.SPACE]:
                continue  # the search meets it again in that space
            gap = float(_least_gap(board, variant, near, piece, space, corner))
            looseness = gap * gap / (width * height)
        if state[b.RANKED] == len(table) and _is_beaten(table[-1], variant, looseness, contacts, width * height):
            continue
        first, second, third = _tie_keys(board, variant, near, piece, _wide(contacts), int(shape))
        row = (looseness, first, second, third, x, y, standing, shape)
        state[b.RANKED] = offer(table, state[b.RANKED], row, b.X)
        least = _least_contacts(board)


@helper
def _count_actions(board: b.Board, size: int, near: int, space: Edges, corner: int) -> int:
    """How many shapes of the batch would touch a solid on both sides of this corner."""
    floor_from, wall_from = _solid_from(board, near, space, corner)
    actions = 0
    for index in range(size):
        actions += (board.batch[b.WIDTH, index] > floor_from) & (board.batch[b.HEIGHT, index] > wall_from)
    return actions


@inline
def _is_beaten(worst: Table, variant: Variant, looseness: float, contacts: int, area: int) -> bool:
    """Whether the keys that are cheap to know already put an action behind the last of a full ranking."""
    if looseness != worst[LOOSENESS]:
        return looseness > worst[LOOSENESS]
    return variant.ties == AREA and -contacts == worst[FIRST_TIE] and -float(area) > worst[SECOND_TIE]


@inline
def _tie_keys(
    board: b.Board, variant: Variant, near: int, piece: Edges, contacts: int, shape: int
) -> tuple[float, float, float]:
    """Section 2.3, rules 2 and 3, or what a variant has in their place."""
    lot = _lot(variant.salt + board.state[b.PIECES], piece[LEFT] << 31 | piece[BOTTOM], shape)
    if variant.ties == RANDOM:
        return -float(contacts), 0.0, lot
    length, sides, corners = _measure_contact(board, near, piece)
    if variant.ties == AREA:
        area = (piece[RIGHT] - piece[LEFT]) * (piece[TOP] - piece[BOTTOM])
        return -float(contacts), -float(area), lot - length
    if variant.ties == SIDES:
        return -float(sides), -float(corners), lot - length
    return -float(corners), -float(sides), float(piece[BOTTOM])


@helper
def _solid_from(board: b.Board, near: int, space: Edges, corner: int) -> tuple[int, int]:
    """How far from the corner the first solid begins, along the horizontal and the vertical side of the space."""
    floor_from = wall_from = _FAR
    for neighbour in range(near):
        left, bottom, right, top = seen_from(edges_of(board.pieces, board.near[neighbour]), space, corner)
        floor_from = min(floor_from, left if (top == 0) & (right > 0) else _FAR)
        wall_from = min(wall_from, bottom if (right == 0) & (top > 0) else _FAR)
    return floor_from, wall_from


@helper
def _least_gap(board: b.Board, variant: Variant, near: int, piece: Edges, space: Edges, corner: int) -> int:
    """d, for a piece that touches only the two solids of its corner: the Manhattan distance to the nearest other."""
    least = _FAR
    for neighbour in range(near):
        other = edges_of(board.pieces, board.near[neighbour])
        across, up = shared_lengths(other, piece)
        gap = max(-across, 0) + max(-up, 0)
        if gap < least and not is_contact(across, up) and _is_measured(variant.distance, other, space, corner):
            least = gap
    return least


@inline
def _is_measured(distance: int, solid: Edges, space: Edges, corner: int) -> bool:
    """The action-space paper's sections 2 and 3: each of its distances is to fewer solids than the one before."""
    if distance == REGION:  # the quarter of the plane that opens from the corner
        _, _, right, top = seen_from(solid, space, corner)
        return min(right, top) >= 0 and max(right, top) > 0
    if distance == SPACE:
        across, up = shared_lengths(solid, space)
        return is_contact(across, up)
    return True


@helper
def _largest_holder(board: b.Board, piece: Edges) -> int:
    """The space of the largest area, and then width, among those that hold the piece."""
    best, best_size = -1, (0, 0)
    for index in range(board.state[b.SPACES]):
        left, bottom, right, top = edges_of(board.spaces, index)
        if left <= piece[LEFT] and bottom <= piece[BOTTOM] and right >= piece[RIGHT] and top >= piece[TOP]:
            size = (right - left) * (top - bottom), right - left
            if size > best_size:
                best, best_size = index, size
    return best


@helper
def _measure_contact(board: b.Board, near: int, piece: Edges) -> tuple[int, int, int]:
    """The length of the piece's outline that is touched, its sides that are, and the corners that it occupies.

    It occupies a corner when both of the sides that meet there are touched right up to that point.
    """
    length, sides = 0, 0  # `sides` has a bit for each
    upright, flat = 0, 0  # a bit for each corner, numbered as for `seen_from`, that a contact of that direction reaches
    for neighbour in range(near):
        other = edges_of(board.pieces, board.near[neighbour])
        across, up = shared_lengths(other, piece)
        if not is_contact(across, up):
            continue
        length += across + up
        if across == 0:
            on_right = int(other[LEFT] == piece[RIGHT])
            ends = int(other[BOTTOM] <= piece[BOTTOM]) + 4 * int(other[TOP] >= piece[TOP])
            upright |= ends << on_right
            sides |= 1 << (RIGHT if on_right else LEFT)
        else:
            on_top = int(other[BOTTOM] == piece[TOP])
            ends = int(other[LEFT] <= piece[LEFT]) + 2 * int(other[RIGHT] >= piece[RIGHT])
            flat |= ends << 2 * on_top
            sides |= 1 << (TOP if on_top else BOTTOM)
    return length, _count_of_four(sides), _count_of_four(upright & flat)


@inline
def _count_of_four(bits: int) -> int:
    return (bits & 1) + (bits >> 1 & 1) + (bits >> 2 & 1) + (bits >> 3 & 1)


@inline
def _lot(turn: int, place: int, shape: int) -> float:
    """A random number under 1 that depends only on the action, so that the order of the search does not matter."""
    mixed = np.uint64(0)
    for part in (turn, place, shape, turn):
        mixed = (mixed ^ np.uint64(part)) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(29)
    return float(np.int64(mixed >> np.uint64(11))) / 2**53
