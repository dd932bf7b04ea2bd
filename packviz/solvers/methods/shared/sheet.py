"""The Python side of a `Board`: building one for a task, and reading moves, spaces and rankings out of it."""

from __future__ import annotations

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.events import Packing
from packviz.solvers.geometry.rectangles import doubled
from packviz.solvers.geometry.regions import waste_of
from packviz.solvers.methods.shared import board as b
from packviz.solvers.methods.shared.caching import cached
from packviz.solvers.methods.shared.kinds import dense_ranks, kinds_of
from packviz.solvers.methods.shared.position import Notes, Position
from packviz.solvers.methods.shared.ranking import Table
from packviz.solvers.task import Task

_FIRST_SPACES = 64
_LONGEST = 2**31 - 2  # only a strip's trial height can be more, and its pieces need less
_TABLE_COLUMNS = b.ACTION_SHAPE + 1


@cached
def shapes_of(task: Task) -> Ints:
    """Rows of kind, width, height and the rank of that size: by area, then by long side, larger first."""
    shapes = kinds_of(task).shapes
    widths, heights = shapes[:, b.WIDTH], shapes[:, b.HEIGHT]
    ranks = dense_ranks(-widths * heights, -np.maximum(widths, heights))
    return np.ascontiguousarray(np.column_stack([shapes, ranks])[np.argsort(ranks, kind="stable")])


class SheetPosition(Position):
    board: b.Board

    def __init__(self, task: Task, start: Packing | None) -> None:
        super().__init__(task, start)
        self.shapes = shapes_of(task)
        self.size = min(task.size[0], _LONGEST), min(task.size[1], _LONGEST)
        self.board = self._empty_board()
        self.play(self.kinds.with_kinds(self.start.boxes))

    def _empty_board(self) -> b.Board:
        width, height = self.size
        spaces = np.zeros((_FIRST_SPACES, 4), np.int64)
        spaces[0] = 0, 0, width, height
        # One row more than there are pieces, since an explanation plays its step on top of any start.
        pieces = np.empty((b.WALLS + int(self.kinds.counts.sum()) + len(self.start.boxes) + 1, 5), np.int64)
        walls = (-1, 0, 0, height), (0, -1, width, 0), (width, 0, width + 1, height), (0, height, width, height + 1)
        pieces[: b.WALLS, : b.OWNER] = walls
        state = np.zeros(b.ACTIONS + 1, np.int64)
        state[[b.SPACES, b.PIECES, b.LIVE]] = 1, b.WALLS, len(self.shapes)
        live = np.array([np.arange(len(self.shapes)), self.shapes[:, b.WIDTH], self.shapes[:, b.HEIGHT]], np.int32)
        return b.Board(
            spaces=spaces,
            reaches=np.empty_like(spaces),
            pieces=pieces,
            left=self.kinds.counts.copy(),
            live=live,
            batch=np.zeros((b.CONTACTS + 1, b.BATCH_SIZE), np.int32),
            near=np.empty(len(pieces), np.int64),
            table=np.empty((1, _TABLE_COLUMNS)),
            state=state,
        )

    @property
    def spaces(self) -> Ints:
        """As regions."""
        return _regions(self.board.spaces[: self.board.state[b.SPACES]])

    @property
    def solids(self) -> Ints:
        """The walls and the pieces, as regions."""
        return _regions(self.board.pieces[: self.board.state[b.PIECES]])

    @property
    def placed(self) -> Ints:
        """The pieces, as rows of edges and kind."""
        return self.board.pieces[b.WALLS : self.board.state[b.PIECES]]

    @property
    def move_count(self) -> int:
        return int(self.board.state[b.PIECES]) - b.WALLS - len(self.start.boxes)

    def first_moves(self, count: int) -> Ints:
        first = b.WALLS + len(self.start.boxes)
        moves = self.board.pieces[first : first + count].take((b.OWNER, 0, 1, 2, 3), axis=1)
        moves[:, 3:] -= moves[:, 1:3]
        return moves

    @property
    def waste(self) -> Ints:
        """The free area that no piece still left could use."""
        left = self.shapes[self.board.left[self.shapes[:, b.KIND]] > 0]
        return waste_of(self.spaces, left[:, [b.WIDTH, b.HEIGHT]])

    @property
    def action_count(self) -> int:
        """How many actions the last ranking met."""
        return int(self.board.state[b.ACTIONS])

    def play(self, moves: Ints) -> None:
        moves = np.ascontiguousarray(moves)
        while len(moves := moves[b.play_all(self.board, self.shapes, moves) :]):
            self.grow()

    def keep_only(self, item: int) -> None:
        """Leaves no pieces to place but those like this item."""
        self.board.left[np.arange(len(self.board.left)) != self.kinds.kind_of[item]] = 0
        self.play(self.start.boxes[:0])

    def moves_of(self, table: Table) -> Ints:
        shapes = self.shapes[table[:, b.ACTION_SHAPE].astype(np.int64)]
        places = table[:, [b.X, b.Y]].astype(np.int64)
        return np.column_stack([shapes[:, b.KIND], places, shapes[:, b.WIDTH], shapes[:, b.HEIGHT]])

    def rivals(self, table: Table) -> Ints:
        """A box for each row of the ranking that follows the start."""
        boxes = self.moves_of(table)
        boxes[:, 0] = self.kinds.name(boxes[:, 0], self.task.left_after(self.start.boxes), in_turn=False)
        return boxes

    def packing(self, moves: Ints, notes: Notes) -> Packing:
        start = self.start
        items = self.kinds.name(moves[:, 0], self.task.left_after(start.boxes))
        boxes = np.concatenate([start.boxes, np.column_stack([items, moves[:, 1:]])])
        ends = None if start.ends is None else np.append(start.ends, np.arange(len(start.boxes), len(boxes)) + 1)
        return Packing(boxes, ends, {**start.notes, **notes}, start.record)

    def move_of(self, box: Ints) -> Ints:
        return self.kinds.with_kinds(box[np.newaxis])[0]

    def rewind(self, keep: int) -> None:
        if len(self.board.table) != keep:
            self.board = self.board._replace(table=np.empty((keep, _TABLE_COLUMNS)))
        self.board.state[b.RANKED :] = 0

    def _ranked(self) -> Table:
        return self.board.table[: self.board.state[b.RANKED]].copy()

    def grow(self) -> None:
        self.board = self.board._replace(spaces=doubled(self.board.spaces), reaches=doubled(self.board.reaches))


def _regions(edges: Ints) -> Ints:
    return np.column_stack([edges[:, :2], edges[:, 2:4] - edges[:, :2]])
