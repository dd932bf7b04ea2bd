"""The maximal empty rectangles of a sheet, numbered in the order in which they arose.

The empty sheet is space 1. A space keeps its number until a piece cuts into it, and no number is used again, so a
sentence can name a space that the picture of the step before showed. This rests on `carve`, which keeps the spaces that
it does not cut in their order and appends the new ones.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import kernel
from packviz.solvers.geometry.rectangles import carve, doubled, edges_of, overlap

_FIRST_ROWS = 64


class NumberedSpaces(NamedTuple):
    edges: Ints  # rows of left, bottom, right and top
    numbers: Ints
    last_number: int

    @classmethod
    def of_empty(cls, width: int, height: int) -> NumberedSpaces:
        return cls(np.array([(0, 0, width, height)], np.int64), np.ones(1, np.int64), 1)

    def after(self, pieces: Ints) -> NumberedSpaces:
        """The spaces once these pieces are placed, each given as a row that begins with its edges."""
        edges = np.concatenate([self.edges, np.empty((_FIRST_ROWS, 4), np.int64)])
        numbers = np.concatenate([self.numbers, np.empty(_FIRST_ROWS, np.int64)])
        count, last = len(self.edges), self.last_number
        while len(pieces):
            placed, count, last = _carve_each(edges, numbers, count, last, np.ascontiguousarray(pieces))
            pieces = pieces[placed:]
            edges, numbers = doubled(edges), doubled(numbers)
        return NumberedSpaces(edges[:count], numbers[:count], int(last))


@kernel
def _carve_each(edges: Ints, numbers: Ints, count: int, last: int, pieces: Ints) -> tuple[int, int, int]:
    """Returns how many pieces were placed before the arrays were full, the number of spaces, and the last number."""
    for index in range(len(pieces)):
        piece, cut = edges_of(pieces, index), 0
        for space in range(count):
            cut += overlap(edges_of(edges, space), piece)
        if count + 4 * cut > len(edges):
            return index, count, last
        kept = 0
        for space in range(count):
            numbers[kept] = numbers[space]
            kept += not overlap(edges_of(edges, space), piece)
        count = carve(edges, count, piece, 1)
        for space in range(kept, count):
            last += 1
            numbers[space] = last
    return len(pieces), count, last
