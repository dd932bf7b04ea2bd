"""The order in which boxes can be loaded."""

from __future__ import annotations

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import highs_of, lows_of
from packviz.solvers.compiling.jit import kernel

_FLOOR_CELLS = (2048, 512)


def loading_order(boxes: Ints, turns: Ints | None = None) -> Ints:
    """From the far end (x = 0) to the door, or by `turns`, and from the floor up. Each box follows all that is under
    it.

    The floor is a grid cut at the boxes' edges. Going upwards, each cell holds the latest turn of the boxes on it.
    Where there are too many edges, cells are merged, which can only delay a box.
    """
    lows, highs = lows_of(boxes), highs_of(boxes)
    cells = np.empty((len(boxes), 4), np.int64)
    for axis, most in enumerate(_FLOOR_CELLS):
        edges, (first, last) = _ranks(lows[:, axis], highs[:, axis])
        merged = 1 + edges // most
        cells[:, axis], cells[:, 2 + axis] = first // merged, (last - 1) // merged + 1
    turns = lows[:, 0].copy() if turns is None else turns - turns.min()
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
