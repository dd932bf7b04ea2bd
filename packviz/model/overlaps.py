"""Finding the boxes that overlap, without comparing each with every other.

Space is cut into cells of about a box's size, and only boxes that reach the same cell are compared. Cells are counted
in the ranks of the coordinates and not in ticks, so a layout with both huge and tiny boxes is as quick as any other.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from packviz.model.grid import Ints

_FEW = 64
_MOST_CELLS_A_BOX = 12


def overlapping_pairs(lows: Ints, highs: Ints) -> Iterator[Ints]:
    """Batches of index pairs whose boxes share a positive volume. A pair can come more than once."""
    if len(lows) <= _FEW:
        meets = (lows[:, None] < highs[None]).all(axis=2)
        if len(pairs := np.argwhere(np.triu(meets & meets.T, 1))):
            yield pairs
        return
    members, cells = _cell_members(lows, highs)
    active = np.arange(len(cells))
    for offset in range(1, len(cells)):
        active = active[active + offset < len(cells)]
        active = active[cells[active + offset] == cells[active]]
        if not len(active):
            return
        first, second = members[active], members[active + offset]
        for low, high in zip(lows.T, highs.T, strict=True):
            meets = (low[first] < high[second]) & (low[second] < high[first])
            first, second = first[meets], second[meets]
        if len(first):
            yield np.column_stack([first, second])


def resting_pairs(lows: Ints, highs: Ints) -> tuple[Ints, Ints, Ints]:
    """For each pair of boxes of which one rests on the other: the lower, the upper and the area that they share."""
    # Boxes that meet once each is a tick taller either overlap or rest on one another.
    pairs = np.concatenate([np.zeros((0, 2), np.int64), *overlapping_pairs(lows, highs + np.array([0, 0, 1]))])
    lower_first = lows[pairs[:, 0], 2] < lows[pairs[:, 1], 2]
    pairs = np.unique(np.where(lower_first[:, None], pairs, pairs[:, ::-1]), axis=0)
    under, over = pairs[highs[pairs[:, 0], 2] == lows[pairs[:, 1], 2]].T
    shared = np.minimum(highs[under], highs[over]) - np.maximum(lows[under], lows[over])
    return under, over, shared[:, :2].prod(axis=1)


def _cell_members(lows: Ints, highs: Ints) -> tuple[Ints, Ints]:
    """Each box once for every cell that it reaches, sorted by cell. Cells are narrow where boxes are dense."""
    first, last = np.empty((2, *lows.shape), np.int64)
    for axis in range(lows.shape[1]):
        starts, first[:, axis] = np.unique(lows[:, axis], return_inverse=True)
        last[:, axis] = np.searchsorted(starts, highs[:, axis]) - 1
    cell_size = np.median(last - first + 1, axis=0).astype(np.int64)
    while (last // cell_size - first // cell_size + 1.0).prod(axis=1).sum() > _MOST_CELLS_A_BOX * len(lows):
        cell_size *= 2
    first, last = first // cell_size, last // cell_size
    spans = last - first + 1
    reached = spans.prod(axis=1)
    members = np.repeat(np.arange(len(lows)), reached)
    rest = np.arange(len(members)) - np.repeat(np.cumsum(reached) - reached, reached)
    cells = np.zeros(len(members), np.int64)
    for axis in range(lows.shape[1]):
        rest, along = np.divmod(rest, spans[members, axis])
        cells = cells * (last[:, axis].max() + 1) + first[members, axis] + along
    order = np.argsort(cells, kind="stable")
    return members[order], cells[order]
