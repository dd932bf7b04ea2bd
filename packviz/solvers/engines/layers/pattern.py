"""One layer of equal rectangles: setting up its search, and reading the blocks of the best."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.engines.layers.kernels import CUT_X, CUT_Y, GRID, Cells, improve
from packviz.solvers.running import slices

MOST_SUMS = 400


def sums_within(length: int, sides: set[int]) -> list[int] | None:
    """Every sum of these sides up to the length, from 0; None if there are too many."""
    sums = {0}
    for side in sides:
        if length // side >= MOST_SUMS:
            return None
        sums = {start + step for start in sums for step in range(0, length - start + 1, side)}
    return sorted(sums) if len(sums) <= MOST_SUMS else None


class LayerPattern:
    def __init__(self, size: tuple[int, ...], ways: Ints) -> None:
        xs, ys = (np.array(sums_within(size[axis], set(ways[:, axis].tolist())), np.int64) for axis in (0, 1))
        x_gaps, y_gaps = (np.searchsorted(sums, sums[:, None] - sums, side="right") - 1 for sums in (xs, ys))
        counts, choices = np.zeros((len(xs), len(ys)), np.int64), np.zeros((len(xs), len(ys), 5), np.int64)
        ways, cursor = np.ascontiguousarray(ways), np.zeros(2, np.int64)
        self._cells = Cells(xs, ys, x_gaps, y_gaps, ways, counts, choices, np.zeros_like(ys), cursor)

    def passes(self) -> tuple[int, ...]:
        """Cuts alone, then a pinwheel of those, and then pinwheels within pinwheels."""
        return self._cells.counts.size, self._cells.counts.size - 1, 0

    def search(self, first_pinwheel: int) -> slices.Sliced[None]:
        self._cells.cursor[:] = 0
        return slices.in_slices(partial(improve, self._cells, first_pinwheel))

    def rectangles(self) -> Ints:
        """Rows of the block that each belongs to, its corner and its size."""
        xs, ys = self._cells.xs, self._cells.ys
        grids = self._grids(len(xs) - 1, len(ys) - 1, 0, 0)
        rows = [(block, *piece) for block, pieces in enumerate(grids) for piece in pieces]
        return np.array(rows, np.int64).reshape(-1, 5)

    def _grids(self, x: int, y: int, left: int, bottom: int) -> Iterator[list[tuple[int, ...]]]:
        cells = self._cells
        xs, ys, x_gaps, y_gaps = cells.xs, cells.ys, cells.x_gaps, cells.y_gaps
        how, x1, x2, y1, y2 = cells.choices[x, y].tolist()
        if not cells.counts[x, y]:
            return
        if how == GRID:
            width, height = cells.ways[x1].tolist()
            columns, rows = range(xs[x] // width), range(ys[y] // height)
            yield [(left + column * width, bottom + row * height, width, height) for column in columns for row in rows]
            return
        if how == CUT_X:
            parts = [(x1, y, 0, 0), (x_gaps[x, x1], y, x1, 0)]
        elif how == CUT_Y:
            parts = [(x, x1, 0, 0), (x, y_gaps[y, x1], 0, x1)]
        else:
            parts = [
                (x2, y1, 0, 0),
                (x1, y_gaps[y, y1], 0, y1),
                (x_gaps[x2, x1], y_gaps[y2, y1], x1, y1),
                (x_gaps[x, x1], y_gaps[y, y2], x1, y2),
                (x_gaps[x, x2], y2, x2, 0),
            ]
        for width, height, at_x, at_y in parts:
            yield from self._grids(width, height, left + xs[at_x], bottom + ys[at_y])
