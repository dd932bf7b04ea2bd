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

GeneArray: TypeAlias = NDArray[np.int32]

DECODERS = ("llabf", "bl", "ibl", "blf", "lhl")
LLABF, BL, IBL, BLF, LHL = range(5)
# Columns of DecoderArrays.order. Pieces.ways has the first five. A piece that cannot turn has the same size both ways.
WIDTH, HEIGHT, OTHER_WIDTH, OTHER_HEIGHT, KIND, NEXT, PREVIOUS, NEXT_OF_KIND, PLACED = range(9)
SIDE, OTHER_SIDE, SHAPE_KIND = range(3)  # rows of Pieces.by_width and Pieces.by_height
POSITION = 4  # the column of DecoderArrays.placed after the edges
# Places in DecoderArrays.state. CURSOR, SLIDE_X and SLIDE_Y are the piece on its way in; SLIDE_X is -1 until it sets
# off.
PHASE, COUNT, PARTS, CURSOR, SLIDE_X, SLIDE_Y, TOP_HEIGHT, AREA = range(8)
FRESH, PLACING, OVER, OUTGROWN = range(4)  # phases


class Pieces(NamedTuple):
    """What is the same for every order. The sorted tables end with a shape longer than any, which ends a scan."""

    ways: Ints  # by piece
    by_width: Ints  # the distinct shapes, sorted
    by_height: Ints
    width: int  # of the container
    height: int
    least_side: int
    decoder: int
    strip: bool


class DecoderArrays(NamedTuple):
    """One order on its way to a layout. All that a decoder knows is here, so it can pause after any step.

    `placed` only grows while an order is decoded. The positions of one kind form a chain through NEXT_OF_KIND.
    """

    order: Ints  # by position. The unplaced form a ring through one more row, whose position means "none"
    first_of_kind: Ints  # its first unplaced position
    placed: Ints  # rows of edges and position
    skyline: Ints
    spaces: Ints  # state[PARTS] counts these for BLF, and the skyline's rows otherwise
    state: Ints


@inline
def size_at(arrays: DecoderArrays, position: int) -> tuple[int, int]:
    return arrays.order[position, WIDTH], arrays.order[position, HEIGHT]


@helper
def record(arrays: DecoderArrays, position: int, x: int, y: int, width: int, height: int) -> None:
    state = arrays.state
    put(arrays.placed, state[COUNT], (x, y, x + width, y + height))
    arrays.placed[state[COUNT], POSITION] = position
    state[COUNT] += 1
    state[TOP_HEIGHT] = max(state[TOP_HEIGHT], y + height)
    state[AREA] += width * height
