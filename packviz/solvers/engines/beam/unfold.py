"""From placed blocks to boxes."""

from __future__ import annotations

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import lows_of
from packviz.solvers.compiling.jit import inline, kernel
from packviz.solvers.engines.beam.blocks import AXIS, FIRST, GRID, PIECES, REPEATS, SECOND
from packviz.solvers.engines.beam.state import BLOCK_MASK, CORNER, HIGH, LOW, MOVE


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
