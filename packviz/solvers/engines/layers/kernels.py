"""The most equal rectangles on a sheet, by cuts and by pinwheels of five blocks (Morabito and Morales, 1998).

Any layout can be pushed left and down until every edge lies at a sum of the piece's sides. So only sheets whose sides
are such sums need solving, and each is made of smaller ones: a grid, two side by side, or four round a fifth.
"""

from __future__ import annotations

from typing import NamedTuple

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline, kernel
from packviz.solvers.running.slices import BUSY, DONE

# How a cell is made. Its choice holds this, and then the way up of a grid, the place of a cut, or x1, x2, y1 and y2.
GRID, CUT_X, CUT_Y, PINWHEEL = range(4)
CELL, FIRST_X = range(2)  # entries of the cursor


class Cells(NamedTuple):
    """A *cell* is a pair of indices into the sums along x and y. Its count never falls, and is that of its choice."""

    xs: Ints  # ascending from 0
    ys: Ints
    x_gaps: Ints  # i, j: the index of the greatest sum within xs[i] - xs[j]
    y_gaps: Ints
    ways: Ints  # the sizes in which the piece may lie
    counts: Ints
    choices: Ints
    sides: Ints  # room for a pinwheel's search: the counts of its left and right halves, by y
    cursor: Ints


@kernel
def improve(cells: Cells, first_pinwheel: int, work: int) -> tuple[int, int]:
    """Goes through the cells, small before large. Pinwheels are tried from the cell `first_pinwheel` on."""
    cursor, area = cells.cursor, cells.ways[0, 0] * cells.ways[0, 1]
    while cursor[CELL] < cells.counts.size:
        if work <= 0:
            return BUSY, work
        x, y = cursor[CELL] // len(cells.ys), cursor[CELL] % len(cells.ys)
        if cursor[FIRST_X] == 0:
            _try_grids_and_cuts(cells, x, y)
            work -= 30 + 2 * (x + y)
        cursor[FIRST_X] += 1
        is_full = (cells.counts[x, y] + 1) * area > cells.xs[x] * cells.ys[y]
        if cursor[CELL] < first_pinwheel or is_full or cursor[FIRST_X] >= x:
            cursor[CELL], cursor[FIRST_X] = cursor[CELL] + 1, 0
        else:
            work -= _try_pinwheels(cells, x, y, cursor[FIRST_X], area)
    return DONE, work


@inline
def _offer(cells: Cells, x: int, y: int, count: int, choice: tuple[int, int, int, int, int]) -> None:
    if count > cells.counts[x, y]:
        cells.counts[x, y] = count
        for entry in range(len(choice)):
            cells.choices[x, y, entry] = choice[entry]


@helper
def _try_grids_and_cuts(cells: Cells, x: int, y: int) -> None:
    counts = cells.counts
    for way in range(len(cells.ways)):
        count = (cells.xs[x] // cells.ways[way, 0]) * (cells.ys[y] // cells.ways[way, 1])
        _offer(cells, x, y, count, (GRID, way, 0, 0, 0))
    for cut in range(1, x):
        _offer(cells, x, y, counts[cut, y] + counts[cells.x_gaps[x, cut], y], (CUT_X, cut, 0, 0, 0))
    for cut in range(1, y):
        _offer(cells, x, y, counts[x, cut] + counts[x, cells.y_gaps[y, cut]], (CUT_Y, cut, 0, 0, 0))


@helper
def _try_pinwheels(cells: Cells, x: int, y: int, x1: int, area: int) -> int:
    """Two arms depend on y1 alone, and two on y2. A pair that wastes more than the whole may is passed over."""
    counts, xs, ys, work = cells.counts, cells.xs, cells.ys, 0
    for x2 in range(x1 + 1, x):
        spare = xs[x] * ys[y] - (counts[x, y] + 1) * area
        right1, right2, middle = cells.x_gaps[x, x1], cells.x_gaps[x, x2], cells.x_gaps[x2, x1]
        for y2 in range(1, y):
            cells.sides[y2] = counts[right1, cells.y_gaps[y, y2]] + counts[right2, y2]
        work += 20 + 5 * y
        for y1 in range(1, y):
            left = counts[x1, cells.y_gaps[y, y1]] + counts[x2, y1]
            if xs[x1] * (ys[y] - ys[y1]) + xs[x2] * ys[y1] - left * area > spare:
                continue
            work += 2 * (y - y1)
            for y2 in range(y1 + 1, y):
                count = left + cells.sides[y2] + counts[middle, cells.y_gaps[y2, y1]]
                _offer(cells, x, y, count, (PINWHEEL, x1, x2, y1, y2))
    return work
