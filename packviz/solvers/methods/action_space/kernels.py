"""The search for the actions of the highest caving degree (k, n, p): the paper's definition 4 and section 4.1.

Pass 0 measures the spaces. Passes 1 to 3 take the actions with k = 4, 3 and 2, until the ranking is full. Within a
pass, p is counted only where n is low enough to rank. No action is ever played to find its n: a remainder of a space is
maximal exactly when it goes beyond that side's reach, so n is a sum of comparisons with the reaches from pass 0.
"""

from __future__ import annotations

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline, kernel
from packviz.solvers.geometry.contacts import seen_from
from packviz.solvers.geometry.rectangles import BOTTOM, LEFT, RIGHT, TOP, Edges, edges_of, overlap, reach
from packviz.solvers.methods.shared import board as b
from packviz.solvers.methods.shared import trials as t
from packviz.solvers.methods.shared.ranking import offer
from packviz.solvers.running.slices import BUSY, CRAMPED, DONE

FEWER_EDGES, SPACES_AFTER, FEWER_CONTACTS = range(3)  # the ranking's keys: -k, n and -p; the size's rank follows
_LAST_PASS = 3


@kernel
def advance(board: b.Board, shapes: Ints, work: int, placing: bool) -> tuple[int, int]:
    """Steps 1 and 2 of A0 rank the actions; with `placing`, steps 3 and 4 play the best and go on."""
    state = board.state
    while work > 0:
        if state[b.SPACES] == 0 or state[b.LIVE] == 0:
            return DONE, work
        if state[b.PASS] == 0:
            work -= _measure_space(board, shapes, not placing)
        elif state[b.PASS] != b.FINISHED:
            work -= _search_batch(board, shapes)
            if b.next_batch(state):
                over = state[b.PASS] == _LAST_PASS or state[b.RANKED] == len(board.table)
                state[b.PASS] = b.FINISHED if over else state[b.PASS] + 1
        elif not placing or state[b.RANKED] == 0:
            return DONE, work
        elif not b.play_best(board, shapes):
            return CRAMPED, work
    return BUSY, work


@kernel
def finish_each(board: b.Board, base: b.Board, shapes: Ints, trials: t.Trials, work: int) -> tuple[int, int]:
    """Step 3 of A1 (section 4.2): each trial is finished with A0."""
    while trials.cursor[t.CURRENT] < len(trials.outcomes):
        if not b.enter_trial(board, base, shapes, trials):
            return CRAMPED, work
        status, left = advance(board, shapes, work, True)
        b.leave_trial(board, base, trials, status, work - left)
        work = left
        if status != DONE:
            return status, work
    return DONE, work


@helper
def _measure_space(board: b.Board, shapes: Ints, counting: bool) -> int:
    """Finds one space's reaches and, for A1's N, counts its actions. Returns the work done."""
    state, index = board.state, board.state[b.SPACE]
    for side in range(4):
        board.reaches[index, side] = reach(board.spaces, state[b.SPACES], index, side)
    if counting:
        space = edges_of(board.spaces, index)
        for shape in range(len(shapes)):
            narrow = shapes[shape, b.WIDTH] <= space[RIGHT] - space[LEFT]
            if narrow and shapes[shape, b.HEIGHT] <= space[TOP] - space[BOTTOM]:
                state[b.ACTIONS] += 4 * max(board.left[shapes[shape, b.KIND]], 0)
    state[b.SPACE] += 1
    if state[b.SPACE] == state[b.SPACES]:
        state[b.SPACE], state[b.PASS] = 0, 1
    return 20 + 4 * state[b.SPACES] + 4 * counting * len(shapes)


@helper
def _search_batch(board: b.Board, shapes: Ints) -> int:
    """Offers the batch's actions in one space to the ranking. Returns the work done."""
    state = board.state
    space, flush = edges_of(board.spaces, state[b.SPACE]), _LAST_PASS - state[b.PASS]
    size, near = b.gather_batch(board, space, flush, flush), 0
    if size == 0:
        return 40 + min(state[b.LIVE], b.BATCH_SIZE) // 4
    for corner in range(4):
        if (flush == 2 and corner > 0) or (flush == 1 and 0 < corner < 3):
            continue  # the same placements as in the other corners
        fewest = _count_spaces_after(board, size, space, corner)
        if not _may_rank(board, fewest, state[b.PIECES]):
            continue
        if near == 0:
            near = b.gather_near(board, space, 0)
        if _may_rank(board, fewest, b.count_contacts(board, size, near, space, corner)):
            _offer_batch(board, shapes, size, space, corner)
    return 600 + 2 * state[b.PIECES] + (size // 4 + 50) * (state[b.SPACES] + near + len(board.table) + 8)


@inline
def _may_rank(board: b.Board, after: int, contacts: int) -> bool:
    """Whether an action of this pass with such an n and p could enter the ranking."""
    worst = board.table[-1]
    if board.state[b.RANKED] < len(board.table) or after < worst[SPACES_AFTER]:
        return True
    return after == worst[SPACES_AFTER] and -contacts <= worst[FEWER_CONTACTS]


@helper
def _count_spaces_after(board: b.Board, size: int, space: Edges, corner: int) -> int:
    """n for each shape of the batch, and the least: a space that is cut gives way to its maximal remainders."""
    widths, heights, after = board.batch[b.WIDTH], board.batch[b.HEIGHT], board.batch[b.SPACES_AFTER]
    count = board.state[b.SPACES]
    for index in range(b.padded(size)):
        after[index] = count
    for other in range(count):
        if not overlap(edges_of(board.spaces, other), space):
            continue
        seen = seen_from(edges_of(board.spaces, other), space, corner)
        reaches = seen_from(edges_of(board.reaches, other), space, corner)
        x, y = np.int32(seen[LEFT]), np.int32(seen[BOTTOM])  # a piece must pass both to cut the other space
        right, top = np.int32(reaches[RIGHT]), np.int32(reaches[TOP])
        # The space goes, and its remainders behind the corner are the same for every piece.
        behind = int(reaches[LEFT] < 0) + int(reaches[BOTTOM] < 0) - 1
        for index in range(b.padded(size)):
            change = behind + int(widths[index] < right) + int(heights[index] < top)
            after[index] += change * ((widths[index] > x) & (heights[index] > y))
    fewest = after[0]
    for index in range(size):
        fewest = min(fewest, after[index])
    return int(fewest)


@helper
def _offer_batch(board: b.Board, shapes: Ints, size: int, space: Edges, corner: int) -> None:
    batch, state = board.batch, board.state
    for index in range(size):
        after, contacts = batch[b.SPACES_AFTER, index], batch[b.CONTACTS, index]
        if _may_rank(board, after, contacts):
            x, y, standing, shape = b.action_name(board, index, space, corner)
            size_rank = float(shapes[batch[b.SHAPE, index], b.SIZE_RANK])
            edges = 5 - state[b.PASS]
            row = (-float(edges), float(after), -float(contacts), size_rank, x, y, standing, shape)
            state[b.RANKED] = offer(board.table, state[b.RANKED], row, b.X)
