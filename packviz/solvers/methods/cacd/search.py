"""CACD0 and CACD1."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import highs_of, lows_of, sizes_of
from packviz.solvers.events import Event, Found, Packing, Progress
from packviz.solvers.geometry.rectangles import doubled
from packviz.solvers.methods.cacd import kernels
from packviz.solvers.methods.cacd import load as ld
from packviz.solvers.methods.shared.look_ahead import look_ahead
from packviz.solvers.methods.shared.memory import prepare, remembered
from packviz.solvers.methods.shared.position import Notes, Position, greedy
from packviz.solvers.methods.shared.ranking import Table
from packviz.solvers.methods.shared.stock import dense_ranks, stock_of
from packviz.solvers.running.slices import Sliced
from packviz.solvers.task import Task

_FIRST_CORNERS = 64
_AGAIN = "from the opposite corner"


@remembered
def shapes_of(task: Task) -> Ints:
    """Rows of kind, size, orientation number and the box's rank: by volume, long side and short side."""
    stock, grid = stock_of(task), task.instance.grid
    items, sizes = stock.first_items[stock.shapes[:, ld.KIND]], stock.shapes[:, ld.BOX :]
    orientations = ((grid.turned[items] == sizes[:, np.newaxis]).all(axis=2) & grid.allowed[items]).argmax(axis=1)
    sides = task.sizes[stock.first_items]
    ranks = dense_ranks(-sides.prod(axis=1), -sides.max(axis=1), -sides.min(axis=1))
    return np.ascontiguousarray(np.column_stack([stock.shapes, orientations, ranks[stock.shapes[:, ld.KIND]]]))


class Hold(Position):
    """A move here is a block: kind, lowest corner, size, and its number of boxes along each axis."""

    board: ld.Load

    def __init__(self, task: Task, start: Packing | None) -> None:
        super().__init__(task, start)
        self.shapes = shapes_of(task)
        self.axes = tuple(sorted(range(3), key=lambda axis: -task.size[axis]))
        self.board = self._empty_load()
        begun = self.stock.with_kinds(blocks_of(self.start))
        self.play(begun)
        self._begun = len(begun)
        self.board.left[:] = self.stock.counts
        np.subtract.at(self.board.left, self.stock.kind_of[self.start.boxes[:, 0]], 1)

    def _empty_load(self) -> ld.Load:
        size = np.array(self.task.size)
        solids = np.empty((ld.WALLS + int(self.stock.counts.sum()) + len(self.start.boxes) + 1, 6), np.int64)
        solids[: ld.WALLS] = 0, 0, 0, *size
        for axis in range(3):
            solids[axis, [axis, ld.HIGH + axis]] = -1, 0
            solids[ld.HIGH + axis, [axis, ld.HIGH + axis]] = size[axis], size[axis] + 1
        corners, signs = np.empty((_FIRST_CORNERS, 6), np.int64), np.array(list(product((1, -1), repeat=3)))
        corners[:8] = np.column_stack([(signs < 0) * size, signs])
        state = np.zeros(ld.ALONG_Z + 1, np.int64)
        state[ld.CORNERS] = 8
        moves, table = np.empty((len(solids), ld.GRID + 3), np.int64), np.empty((1, kernels.COLUMNS))
        return ld.Load(solids, moves, corners, self.stock.counts.copy(), np.empty_like(solids), table, state)

    @property
    def solids(self) -> Ints:
        """The walls and the blocks, as rows of their lowest and highest corners."""
        return self.board.solids[: ld.WALLS + self.board.state[ld.BLOCKS]]

    @property
    def corners(self) -> Ints:
        return self.board.corners[: self.board.state[ld.CORNERS]].copy()

    @property
    def moves(self) -> Ints:
        return self.board.moves[self._begun : self.board.state[ld.BLOCKS]].copy()

    def open_opposite(self) -> None:
        """Makes the highest corner of the empty container the one that stands for all eight."""
        self.board.corners[:8] = self.corners[::-1]

    def play(self, moves: Ints) -> None:
        moves = np.ascontiguousarray(moves)
        while len(moves := moves[ld.play_all(self.board, moves) :]):
            self._grow()

    def moves_of(self, table: Table) -> Ints:
        shape, places, grids = np.split(table[:, kernels.ACTION_SHAPE :].astype(np.int64), [1, 4], axis=1)
        shapes = self.shapes[shape[:, 0]]
        return np.column_stack([shapes[:, ld.KIND], places, grids * shapes[:, ld.BOX : ld.BOX + 3], grids])

    def packing(self, moves: Ints, notes: Notes) -> Packing:
        start, counts = self.start, moves[:, ld.GRID :].prod(axis=1)
        ends = np.append(_ends(start), len(start.boxes) + np.cumsum(counts))
        return Packing(np.concatenate([start.boxes, self.boxes_of(moves)]), ends, {**start.notes, **notes})

    def boxes_of(self, moves: Ints) -> Ints:
        """The boxes of blocks that follow the start, each block layer by layer from its bottom."""
        counts = moves[:, ld.GRID :].prod(axis=1)
        rows = np.repeat(moves, counts, axis=0)
        number = np.arange(len(rows)) - np.repeat(np.cumsum(counts) - counts, counts)
        number, x = np.divmod(number, rows[:, ld.GRID])
        z, y = np.divmod(number, rows[:, ld.GRID + 1])
        sizes = rows[:, ld.SIZE : ld.GRID] // rows[:, ld.GRID :]
        items = self.stock.name(rows[:, ld.KIND], self.task.left_after(self.start.boxes))
        return np.column_stack([items, rows[:, ld.PLACE : ld.SIZE] + sizes * np.column_stack([x, y, z]), sizes])

    def pieces_in(self, moves: Ints) -> int:
        return int(moves[:, ld.GRID :].prod(axis=1).sum())

    def _rewind(self, keep: int) -> None:
        if len(self.board.table) != keep:
            self.board = self.board._replace(table=np.empty((keep, kernels.COLUMNS)))
        self.board.state[ld.RANKED :] = 0

    def _advance(self, work: int, placing: bool) -> int:
        return kernels.advance(self.board, self.shapes, self.axes, work, placing)  # type: ignore[arg-type]

    def _ranked(self) -> Table:
        return self.board.table[: self.board.state[ld.RANKED]].copy()

    def _grow(self) -> None:
        self.board = self.board._replace(corners=doubled(self.board.corners))


def blocks_of(packing: Packing) -> Ints:
    """A move, with an item for its kind, for each step whose boxes make a block, and for each box of any other."""
    boxes, ends = packing.boxes, np.unique(np.append(0, _ends(packing)))
    singles = np.column_stack([boxes, np.ones((len(boxes), 3), np.int64)])
    if len(ends) == len(boxes) + 1:
        return singles
    starts, counts = ends[:-1], np.diff(ends)
    low, high = np.minimum.reduceat(lows_of(boxes), starts), np.maximum.reduceat(highs_of(boxes), starts)
    least, most = np.minimum.reduceat(sizes_of(boxes), starts), np.maximum.reduceat(sizes_of(boxes), starts)
    whole = (least == most).all(axis=1) & ((high - low).prod(axis=1) == counts * least.prod(axis=1))
    singles[starts[whole], 1:] = np.column_stack([low, high - low, (high - low) // least])[whole]
    kept = np.repeat(~whole, counts)
    kept[starts] = True
    return singles[kept]


def _ends(packing: Packing) -> Ints:
    return np.arange(1, len(packing.boxes) + 1) if packing.ends is None else packing.ends


def pack_cacd0(task: Task) -> Iterator[Event]:
    yield from prepare(task, stock_of, shapes_of)
    yield from greedy(Hold(task, task.start))


def pack_cacd1(task: Task) -> Iterator[Event]:
    """Ties favour small coordinates, so the corner of the first block matters: a second run takes the opposite one."""
    yield from prepare(task, stock_of, shapes_of)
    hold = Hold(task, task.start)
    perfect = yield from look_ahead(hold, partial(_shortlist, hold))
    if perfect or len(hold.start.boxes) or not task.settings["opposite"]:
        return
    hold = Hold(task, task.start)
    hold.open_opposite()
    for event in look_ahead(hold, partial(_shortlist, hold)):
        if isinstance(event, Found):
            notes = {**event.packing.notes, 0: {**event.packing.notes.get(0, {}), "opposite": True}}
            yield Found(replace(event.packing, notes=notes), _AGAIN)
        else:
            yield Progress(_AGAIN)


def _shortlist(hold: Hold) -> Sliced[Ints]:
    return hold.moves_of((yield from hold.rank(hold.task.settings["candidates"])))
