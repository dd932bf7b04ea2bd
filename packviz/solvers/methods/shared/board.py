"""Kernels for a sheet whose actions lie in the corners of its maximal empty rectangles.

A search goes through the spaces in passes, and through the shapes in batches, so it can pause anywhere. Actions are
scored a batch at a time, as seen from their corner: that is the origin, and the space lies up and to the right. A score
is then a sum of comparisons between each shape's sides and a few numbers, which the compiler turns into vector code.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline, kernel
from packviz.solvers.geometry.contacts import seen_from
from packviz.solvers.geometry.rectangles import BOTTOM, LEFT, NO_ROOM, RIGHT, TOP, Edges, carve, edges_of, put
from packviz.solvers.methods.shared import trials as t
from packviz.solvers.methods.shared.ranking import Table
from packviz.solvers.running.slices import DONE

Narrow = NDArray[np.int32]

BATCH_SIZE = 512  # a multiple of 32
WALLS = 4  # the first rows of Board.pieces
OWNER = 4  # the column of Board.pieces, after the edges, that holds the kind
KIND, WIDTH, HEIGHT, SIZE_RANK = range(4)  # columns of the shapes
SHAPE, SPACES_AFTER, CONTACTS = 0, 3, 4  # with WIDTH and HEIGHT, the rows of Board.live and Board.batch
X, Y, STANDING, ACTION_SHAPE = range(4, 8)  # columns of Board.table, after the method's own four keys
SPACES, PIECES, LIVE, RANKED, PASS, SPACE, OFFSET, ACTIONS = range(8)  # places in Board.state
FINISHED = -1  # the pass of a search that is over


class Board(NamedTuple):
    """A sheet, and a search on it. `state` counts the rows in use of each array, and says where the search stands.

    Between moves, `spaces` are exactly the maximal empty rectangles, and `live` the shapes of which a piece is left,
    in the order of the shapes. `pieces` only grows, so going back to an earlier position needs no more than its count.
    """

    spaces: Ints  # rows of edges
    reaches: Ints  # for each space and side, as `rectangles.reach` gives it
    pieces: Ints  # rows of edges and kind: the walls, then the pieces as placed
    left: Ints  # by kind
    live: Narrow  # a column for each shape
    batch: Narrow  # a column for each shape that is being scored
    near: Ints  # the pieces around the space being searched
    table: Table
    state: Ints


@kernel
def play_all(board: Board, shapes: Ints, moves: Ints) -> int:
    """Returns how many were played before the spaces outgrew their array."""
    played = 0
    while played < len(moves):
        if not _place(board, moves[played, 0], _edges_of_move(moves[played])):
            break
        played += 1
    _drop_used_up(board, shapes)
    return played


@helper
def play_best(board: Board, shapes: Ints) -> bool:
    """Plays the head of the ranking and begins the next search, unless the spaces would outgrow their array."""
    x, y, shape = int(board.table[0, X]), int(board.table[0, Y]), int(board.table[0, ACTION_SHAPE])
    if not _place(board, shapes[shape, KIND], (x, y, x + shapes[shape, WIDTH], y + shapes[shape, HEIGHT])):
        return False
    if board.left[shapes[shape, KIND]] == 0:
        _drop_used_up(board, shapes)
    board.state[RANKED] = board.state[PASS] = 0
    return True


@helper
def enter_trial(board: Board, base: Board, shapes: Ints, trials: t.Trials) -> bool:
    """Unless the current trial is under way, goes back to the base and makes its first move. False if short of room."""
    trial = trials.cursor[t.CURRENT]
    if trials.outcomes[trial, t.PHASE] == t.RUNNING:
        return True
    for place in range(len(board.state)):
        board.state[place] = base.state[place] if place < RANKED else 0
    for index in range(base.state[SPACES]):
        put(board.spaces, index, edges_of(base.spaces, index))
    for kind in range(len(base.left)):
        board.left[kind] = base.left[kind]
    for row in range(len(base.live)):
        for index in range(base.state[LIVE]):
            board.live[row, index] = base.live[row, index]
    if not _place(board, trials.moves[trial, 0, 0], _edges_of_move(trials.moves[trial, 0])):
        return False
    _drop_used_up(board, shapes)
    trials.outcomes[trial, t.PHASE] = t.RUNNING
    return True


@helper
def leave_trial(board: Board, base: Board, trials: t.Trials, status: int, spent: int) -> None:
    """Counts a slice of the current trial, and keeps its moves if that was the last."""
    trial, first = trials.cursor[t.CURRENT], base.state[PIECES]
    trials.outcomes[trial, t.WORK] += spent
    if status != DONE:
        return
    length, area = board.state[PIECES] - first, 0
    for index in range(length):
        left, bottom, right, top = edges_of(board.pieces, first + index)
        move = trials.moves[trial, index]
        move[0], move[1], move[2] = board.pieces[first + index, OWNER], left, bottom
        move[3], move[4] = right - left, top - bottom
        area += move[3] * move[4]
    t.end_trial(trials, length, area, length)


@helper
def _place(board: Board, kind: int, piece: Edges) -> bool:
    count = carve(board.spaces, board.state[SPACES], piece, 1)
    if count == NO_ROOM:
        return False
    board.state[SPACES] = count
    put(board.pieces, board.state[PIECES], piece)
    board.pieces[board.state[PIECES], OWNER] = kind
    board.state[PIECES] += 1
    board.left[kind] -= 1
    return True


@helper
def _edges_of_move(move: Ints) -> Edges:
    return move[1], move[2], move[1] + move[3], move[2] + move[4]


@helper
def _drop_used_up(board: Board, shapes: Ints) -> None:
    live, kept = board.live, 0
    for index in range(board.state[LIVE]):
        live[SHAPE, kept], live[WIDTH, kept] = live[SHAPE, index], live[WIDTH, index]
        live[HEIGHT, kept] = live[HEIGHT, index]
        kept += board.left[shapes[live[SHAPE, index], KIND]] > 0
    board.state[LIVE] = kept


@helper
def next_batch(state: Ints) -> bool:
    """Moves the search on, and says whether that ended its pass."""
    state[OFFSET] += BATCH_SIZE
    if state[OFFSET] < state[LIVE]:
        return False
    state[OFFSET] = 0
    state[SPACE] += 1
    if state[SPACE] < state[SPACES]:
        return False
    state[SPACE] = 0
    return True


@helper
def gather_batch(board: Board, space: Edges, least_flush: int, most_flush: int) -> int:
    """Takes the shapes at the search's offset that fit the space and span it along so many axes."""
    first = board.state[OFFSET]
    last = min(first + BATCH_SIZE, board.state[LIVE])
    widths, heights = board.live[WIDTH][first:last], board.live[HEIGHT][first:last]
    width, height = np.int32(space[RIGHT] - space[LEFT]), np.int32(space[TOP] - space[BOTTOM])
    least, most = np.int32(least_flush), np.int32(most_flush)
    wanted = board.batch[CONTACTS]  # free until the batch is scored
    found = np.int32(0)
    for index in range(len(widths)):  # all in 32 bits and without a branch, so that it is vectorised
        flush = np.int32(np.int32(widths[index] == width) + np.int32(heights[index] == height))
        fits = (widths[index] <= width) & (heights[index] <= height)
        wanted[index] = fits & (flush >= least) & (flush <= most)
        found = np.int32(found + wanted[index])
    batch, index = board.batch, 0
    for taken in range(found):
        while not wanted[index]:
            index += 1
        batch[SHAPE, taken], batch[WIDTH, taken] = board.live[SHAPE, first + index], widths[index]
        batch[HEIGHT, taken] = heights[index]
        index += 1
    return int(found)


@helper
def gather_near(board: Board, space: Edges, margin: int) -> int:
    """Lists the pieces and walls that come within `margin` of the space on both axes."""
    count = 0
    for index in range(board.state[PIECES]):
        left, bottom, right, top = edges_of(board.pieces, index)
        beside = (left - margin <= space[RIGHT]) & (right + margin >= space[LEFT])
        board.near[count] = index
        count += beside & (bottom - margin <= space[TOP]) & (top + margin >= space[BOTTOM])
    return count


@inline
def padded(size: int) -> int:
    """A batch's size rounded up to whole vectors: scoring some leftovers is faster than a scalar tail."""
    return (size + 31) & ~31


@helper
def count_contacts(board: Board, size: int, near: int, space: Edges, corner: int) -> int:
    """For each shape of the batch, the pieces and walls that it would touch in this corner; and the most."""
    widths, heights, contacts = board.batch[WIDTH], board.batch[HEIGHT], board.batch[CONTACTS]
    for index in range(padded(size)):
        contacts[index] = 0
    for neighbour in range(near):
        left, bottom, right, top = seen_from(edges_of(board.pieces, board.near[neighbour]), space, corner)
        if right < 0 or top < 0 or (right == 0 and top == 0):
            continue
        # Along a side of the space, a piece must pass the neighbour's near end, and not only reach it.
        x, y = np.int32(max(left + (top == 0), -1)), np.int32(max(bottom + (right == 0), -1))
        for index in range(padded(size)):
            width, height = widths[index], heights[index]
            contacts[index] += (width >= x) & (height >= y) & ((width > x) | (height > y))
    most = contacts[0]
    for index in range(size):
        most = max(most, contacts[index])
    return int(most)


@inline
def action_name(board: Board, index: int, space: Edges, corner: int) -> tuple[float, float, float, float]:
    """The last four columns of the ranking for one shape of the batch."""
    width, height = board.batch[WIDTH, index], board.batch[HEIGHT, index]
    x = space[RIGHT] - width if corner & 1 else space[LEFT]
    y = space[TOP] - height if corner & 2 else space[BOTTOM]
    return float(x), float(y), 1.0 if height > width else 0.0, float(board.batch[SHAPE, index])
