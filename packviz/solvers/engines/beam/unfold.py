"""From placed blocks to boxes, in an order in which they can be loaded."""

from __future__ import annotations

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import highs_of, lows_of
from packviz.solvers.compiling.jit import inline, kernel
from packviz.solvers.engines.beam.blocks import AXIS, FIRST, GRID, PIECES, REPEATS, SECOND
from packviz.solvers.engines.beam.state import BLOCK_MASK, CORNER, HIGH, LOW, MOVE

_FLOOR_CELLS = (2048, 512)


def boxes_of(table: Ints, shapes: Ints, placed: Ints) -> tuple[Ints, Ints]:
    """A 3D box array of kinds, and for each box the block that it came in.

    Within a block, the grids that it was joined from come one after another, the lowest first, and each from its floor
    up.
    """
    pieces = table[placed[:, MOVE] & BLOCK_MASK, PIECES]
    boxes = np.empty((pieces.sum(), 7), np.int64)
    begins_grid = np.zeros(len(boxes), np.bool_)
    _unfold(table, shapes, placed, np.empty((len(boxes) + 1, 4), np.int64), boxes, begins_grid)
    blocks, grids = np.repeat(np.arange(len(placed)), pieces), np.cumsum(begins_grid) - 1
    heights = lows_of(boxes)[:, 2]
    floors = np.minimum.reduceat(heights, np.flatnonzero(begins_grid))[grids] if len(boxes) else heights
    return boxes[np.lexsort((heights, grids, boxes[:, 0], floors, blocks))], blocks


@kernel
def _unfold(table: Ints, shapes: Ints, placed: Ints, pending: Ints, boxes: Ints, begins_grid: np.ndarray) -> None:
    """A pending row is an offset from the placed block's corner, and the part of the block that goes there."""
    count = 0
    for cuboid in placed:
        pending[0, 0], pending[0, 1], pending[0, 2], pending[0, 3] = 0, 0, 0, cuboid[MOVE] & BLOCK_MASK
        waiting = 1
        while waiting:
            offset, row = pending[waiting - 1], table[pending[waiting - 1, 3]]
            if row[AXIS] == GRID:
                begins_grid[count] = True
                count = _unfold_grid(row, shapes[row[FIRST]], cuboid, offset, boxes, count)
                waiting -= 1
            else:
                for axis in range(3):
                    pending[waiting, axis] = offset[axis]
                pending[waiting, 3], offset[3] = row[FIRST], row[SECOND]
                offset[row[AXIS]] += table[row[FIRST], row[AXIS]]
                waiting += 1


@inline
def _unfold_grid(grid: Ints, shape: Ints, cuboid: Ints, offset: Ints, boxes: Ints, count: int) -> int:
    for piece in range(grid[PIECES]):
        box, rest = boxes[count + piece], piece
        box[0] = shape[0]
        for axis in range(3):
            side = shape[1 + axis]
            inward = offset[axis] + rest % grid[REPEATS + axis] * side
            rest //= grid[REPEATS + axis]
            box[1 + axis] = (
                cuboid[HIGH + axis] - inward - side if cuboid[CORNER] >> axis & 1 else cuboid[LOW + axis] + inward
            )
            box[4 + axis] = side
    return int(count + grid[PIECES])


def loading_order(boxes: Ints) -> Ints:
    """From the far end (x = 0) to the door and from the floor up, with each box after all that is under it."""
    lows, highs = lows_of(boxes), highs_of(boxes)
    cells = np.empty((len(boxes), 4), np.int64)
    for axis, most in enumerate(_FLOOR_CELLS):
        edges, (first, last) = _ranks(lows[:, axis], highs[:, axis])
        merged = 1 + edges // most
        cells[:, axis], cells[:, 2 + axis] = first // merged, (last - 1) // merged + 1
    turns = lows[:, 0].copy()
    _wait_for_lower(cells, np.argsort(lows[:, 2]), np.zeros(cells[:, 2:].max(axis=0), np.int64), turns)
    return np.lexsort((lows[:, 1], lows[:, 0], lows[:, 2], turns))


def _ranks(lows: Ints, highs: Ints) -> tuple[int, Ints]:
    edges, ranks = np.unique([lows, highs], return_inverse=True)
    return len(edges), ranks.reshape(2, -1)


@kernel
def _wait_for_lower(cells: Ints, upward: Ints, floor: Ints, turns: Ints) -> None:
    """Delays each box's turn to the latest of those on its patch of the floor."""
    for box in upward:
        for x in range(cells[box, 0], cells[box, 2]):
            for y in range(cells[box, 1], cells[box, 3]):
                turns[box] = max(turns[box], floor[x, y])
        for x in range(cells[box, 0], cells[box, 2]):
            for y in range(cells[box, 1], cells[box, 3]):
                floor[x, y] = turns[box]
