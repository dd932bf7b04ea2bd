"""CACD0 and CACD1, and the Python side of a `Load`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Self

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import highs_of, lows_of, sizes_of
from packviz.solvers.events import Event, Found, Packing, Progress, Waiting
from packviz.solvers.geometry.corners import HIGH
from packviz.solvers.geometry.rectangles import doubled
from packviz.solvers.methods.cacd import kernels
from packviz.solvers.methods.cacd import load as ld
from packviz.solvers.methods.shared import blocks
from packviz.solvers.methods.shared.caching import cached, prepare
from packviz.solvers.methods.shared.kinds import dense_ranks, kinds_of
from packviz.solvers.methods.shared.look_ahead import look_ahead
from packviz.solvers.methods.shared.position import Notes, Position, greedy
from packviz.solvers.methods.shared.ranking import Table
from packviz.solvers.methods.shared.trials import Trials
from packviz.solvers.running.slices import Sliced, complete
from packviz.solvers.task import Task

_FIRST_CORNERS = 64
_AGAIN = "from the opposite corner"


@cached
def shapes_of(task: Task) -> Ints:
    """Rows of kind, size, orientation number and the box's rank: by volume, long side and short side."""
    kinds, grid = kinds_of(task), task.instance.grid
    items, sizes = kinds.first_items[kinds.shapes[:, blocks.KIND]], kinds.shapes[:, ld.BOX :]
    gives_the_size = (grid.turned[items] == sizes[:, np.newaxis]).all(axis=2)
    orientations = (gives_the_size & grid.allowed[items]).argmax(axis=1)
    sides = task.sizes[kinds.first_items]
    ranks = dense_ranks(-sides.prod(axis=1), -sides.max(axis=1), -sides.min(axis=1))
    return np.ascontiguousarray(np.column_stack([kinds.shapes, orientations, ranks[kinds.shapes[:, blocks.KIND]]]))


class BlockPosition(Position):
    """A move here is a block: kind, lowest corner, size, and its number of boxes along each axis."""

    board: ld.Load

    def __init__(self, task: Task, start: Packing | None) -> None:
        super().__init__(task, start)
        self.shapes = shapes_of(task)
        longest, middle, shortest = sorted(range(3), key=lambda axis: -task.size[axis])
        most_boxes = int(task.counts.sum()) if task.settings["blocks"] else 1
        self.choices = kernels.BlockChoices(self.shapes, most_boxes, (longest, middle, shortest))
        self.board = self._empty_load()
        begun = self.kinds.with_kinds(blocks_of(self.start))
        self.play(begun)
        self._begun = len(begun)
        self.board.left[:] = self.kinds.counts
        np.subtract.at(self.board.left, self.kinds.kind_of[self.start.boxes[:, 0]], 1)

    def _empty_load(self) -> ld.Load:
        size = np.array(self.task.size)
        solids = np.empty((ld.WALLS + int(self.kinds.counts.sum()) + len(self.start.boxes) + 1, 6), np.int64)
        solids[: ld.WALLS] = 0, 0, 0, *size
        for axis in range(3):
            solids[axis, [axis, HIGH + axis]] = -1, 0
            solids[HIGH + axis, [axis, HIGH + axis]] = size[axis], size[axis] + 1
        corners, signs = np.empty((_FIRST_CORNERS, 6), np.int64), np.array(list(product((1, -1), repeat=3)))
        corners[:8] = np.column_stack([(signs < 0) * size, signs])
        state = np.zeros(ld.ALONG_Z + 1, np.int64)
        state[ld.CORNERS] = 8
        moves, table = np.empty((len(solids), blocks.COLUMNS), np.int64), np.empty((1, kernels.COLUMNS))
        return ld.Load(solids, moves, corners, self.kinds.counts.copy(), np.empty_like(solids), table, state)

    @property
    def solids(self) -> Ints:
        """The walls and the blocks, as rows of their lowest and highest corners."""
        return self.board.solids[: ld.WALLS + self.board.state[ld.BLOCKS]]

    @property
    def corners(self) -> Ints:
        return self.board.corners[: self.board.state[ld.CORNERS]].copy()

    @property
    def move_count(self) -> int:
        return int(self.board.state[ld.BLOCKS]) - self._begun

    def first_moves(self, count: int) -> Ints:
        return self.board.moves[self._begun : self._begun + count].copy()

    def open_opposite(self) -> None:
        """Makes the highest corner of the empty container the one that stands for all eight."""
        self.board.corners[:8] = self.corners[::-1]

    def best_in_corner(self, corner: Ints, shape: int) -> Ints:
        """The best block of one shape in one corner, or none. It spoils the position for any other search."""
        self.board.corners[0], self.board.state[ld.CORNERS] = corner, 1
        self.choices = self.choices._replace(shapes=self.shapes[shape : shape + 1])
        table = complete(self.rank(1))
        table[:, kernels.ACTION_SHAPE] = shape
        return self.moves_of(table)

    def play(self, moves: Ints) -> None:
        moves = np.ascontiguousarray(moves)
        while len(moves := moves[ld.play_all(self.board, moves) :]):
            self.grow()

    def moves_of(self, table: Table) -> Ints:
        shape, places, grids = np.split(table[:, kernels.ACTION_SHAPE :].astype(np.int64), [1, 4], axis=1)
        shapes = self.shapes[shape[:, 0]]
        return np.column_stack([shapes[:, blocks.KIND], places, grids * shapes[:, ld.BOX : ld.BOX + 3], grids])

    def packing(self, moves: Ints, notes: Notes) -> Packing:
        start = self.start
        boxes = np.concatenate([start.boxes, blocks.boxes_of(self.task, moves, start.boxes)])
        ends = np.append(_ends(start), len(start.boxes) + np.cumsum(blocks.box_counts(moves)))
        return Packing(boxes, ends, {**start.notes, **notes})

    def rewind(self, keep: int) -> None:
        if len(self.board.table) != keep:
            self.board = self.board._replace(table=np.empty((keep, kernels.COLUMNS)))
        self.board.state[ld.RANKED :] = 0

    def _advance(self, work: int, placing: bool) -> tuple[int, int]:
        return kernels.advance(self.board, self.choices, work, placing)

    def finish_each(self, base: Self, trials: Trials, work: int) -> tuple[int, int]:
        return kernels.finish_each(self.board, base.board, self.choices, trials, work)

    def _ranked(self) -> Table:
        return self.board.table[: self.board.state[ld.RANKED]].copy()

    def grow(self) -> None:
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


def in_blocks(boxes: Ints) -> Packing:
    """Steps for boxes that have none: each is the longest run that makes a block, as `boxes_of` lists one."""
    ends, start = [], 0
    while start < len(boxes):
        rest, size = boxes[start:], sizes_of(boxes[start : start + 1])[0]
        count = 1
        for axis in range(3):  # the run so far is repeated along each axis in turn
            shift, repeats = np.zeros(6, np.int64), 1
            shift[axis] = size[axis]
            while np.array_equal(rest[repeats * count : (repeats + 1) * count, 1:], rest[:count, 1:] + repeats * shift):
                repeats += 1
            count *= repeats
        start += count
        ends.append(start)
    return Packing(boxes, np.array(ends, np.int64))


def _ends(packing: Packing) -> Ints:
    return np.arange(1, len(packing.boxes) + 1) if packing.ends is None else packing.ends


def pack_cacd0(task: Task) -> Iterator[Event]:
    yield from prepare(task, kinds_of, shapes_of)
    yield from greedy(BlockPosition(task, task.start))


def pack_cacd1(task: Task) -> Iterator[Event]:
    """Ties favour small coordinates, so the corner of the first block matters: a second run takes the opposite one."""
    yield from prepare(task, kinds_of, shapes_of)
    hold = BlockPosition(task, task.start)
    perfect = yield from look_ahead(hold, partial(_shortlist, hold))
    if perfect or len(hold.start.boxes) or not task.settings["opposite"]:
        return
    hold = BlockPosition(task, task.start)
    hold.open_opposite()
    for event in look_ahead(hold, partial(_shortlist, hold), {"opposite": True}):
        if isinstance(event, Found):
            yield replace(event, label=_AGAIN)
        else:
            yield Waiting(_AGAIN) if isinstance(event, Waiting) else Progress(_AGAIN)


def _shortlist(hold: BlockPosition) -> Sliced[Ints]:
    return hold.moves_of((yield from hold.rank(hold.task.settings["candidates"])))
