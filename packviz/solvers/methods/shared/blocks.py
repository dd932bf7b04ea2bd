"""Blocks: grids of equal boxes, which the 3D methods place as one.

A block is a row of its kind, its lowest corner, its size, and its number of boxes along each axis.
"""

from __future__ import annotations

from math import prod

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.methods.shared.kinds import kinds_of
from packviz.solvers.task import Task

KIND, PLACE, SIZE, GRID, COLUMNS = 0, 1, 4, 7, 10  # the first of each group of columns, and how many there are
_MOST_GHOST_BOXES = 5_000


def box_counts(blocks: Ints) -> Ints:
    return blocks[:, GRID:].prod(axis=1)


def boxes_of(task: Task, blocks: Ints, earlier: Ints) -> Ints:
    """The boxes of blocks that follow the `earlier` boxes, each block layer by layer from its bottom."""
    counts = box_counts(blocks)
    rows = np.repeat(blocks, counts, axis=0)
    number = np.arange(len(rows)) - np.repeat(np.cumsum(counts) - counts, counts)  # within its block
    number, x = np.divmod(number, rows[:, GRID])
    z, y = np.divmod(number, rows[:, GRID + 1])
    sizes = rows[:, SIZE:GRID] // rows[:, GRID:]
    items = kinds_of(task).name(rows[:, KIND], task.left_after(earlier))
    return np.column_stack([items, rows[:, PLACE:SIZE] + sizes * np.column_stack([x, y, z]), sizes])


def ghost_of(task: Task, block: Ints, earlier: Ints) -> Ints:
    """The boxes of a candidate. One of very many is shown as a single cuboid."""
    if block[GRID:].prod() > _MOST_GHOST_BOXES:
        block = np.append(block[:GRID], (1, 1, 1))
    return boxes_of(task, block[np.newaxis], earlier)


def block_text(task: Task, block: Ints, item: int) -> str:
    """`2 × 3 × 1 boxes of Tin (10 × 10 × 12)`, or the box alone."""
    piece = task.piece_text(np.concatenate([[item], block[PLACE:SIZE], block[SIZE:GRID] // block[GRID:]]))
    grid = block[GRID:].tolist()
    return piece if prod(grid) == 1 else f"{' × '.join(map(str, grid))} boxes of {piece}"


def brief_text(task: Task, block: Ints, item: int) -> str:
    """`2×3×1 of Tin`, for a table."""
    return f"{'×'.join(map(str, block[GRID:].tolist()))} of {task.instance.label(item)}"
