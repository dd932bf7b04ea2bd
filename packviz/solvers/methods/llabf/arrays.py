"""The arrays that the decoders work on.

A *gene* is twice a piece's number, plus one if it is turned. A *position* is a place in the order of genes.
"""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline
from packviz.solvers.geometry.rectangles import put

Genes: TypeAlias = NDArray[np.int32]

DECODERS = ("llabf", "bl", "ibl", "blf", "lhl")
LLABF, BL, IBL, BLF, LHL = range(5)
ENDLESS = 2**62
# Columns of Decoding.order. Pieces.ways has the first five. A piece that cannot turn has the same size both ways.
WIDTH, HEIGHT, OTHER_WIDTH, OTHER_HEIGHT, KIND, NEXT, PREVIOUS, NEXT_OF_KIND, PLACED = range(9)
SIDE, OTHER_SIDE, SHAPE_KIND = range(3)  # rows of Pieces.by_width and Pieces.by_height
POSITION = 4  # the column of Decoding.placed after the edges
# Places in Decoding.state. CURSOR, SLIDE_X and SLIDE_Y are the piece on its way in; SLIDE_X is -1 until it sets off.
INDIVIDUAL, PHASE, COUNT, PARTS, CURSOR, SLIDE_X, SLIDE_Y, TOP_HEIGHT, AREA = range(9)
FRESH, PLACING, OVER, OUTGROWN = range(4)  # phases


class Pieces(NamedTuple):
    ways: Ints  # by piece
    by_width: Ints  # the distinct shapes, sorted
    by_height: Ints
    width: int  # of the container
    height: int
    least_side: int


class Decoding(NamedTuple):
    order: Ints  # by position. The unplaced form a ring through one more row, whose position means "none"
    first_of_kind: Ints  # its first unplaced position
    placed: Ints
    skyline: Ints
    spaces: Ints  # state[PARTS] counts these for BLF, and the skyline's rows otherwise
    state: Ints


@inline
def size_at(decoding: Decoding, position: int) -> tuple[int, int]:
    return decoding.order[position, WIDTH], decoding.order[position, HEIGHT]


@helper
def record(decoding: Decoding, position: int, x: int, y: int, width: int, height: int) -> None:
    state = decoding.state
    put(decoding.placed, state[COUNT], (x, y, x + width, y + height))
    decoding.placed[state[COUNT], POSITION] = position
    state[COUNT] += 1
    state[TOP_HEIGHT] = max(state[TOP_HEIGHT], y + height)
    state[AREA] += width * height
