"""Turning an order of genes into a layout, with any of the five decoders."""

from __future__ import annotations

import numpy as np

from packviz.solvers.compiling.jit import helper, kernel
from packviz.solvers.geometry import skyline
from packviz.solvers.geometry.rectangles import put
from packviz.solvers.methods.llabf import arrays as a
from packviz.solvers.methods.llabf import baselines, rules
from packviz.solvers.methods.llabf.arrays import DecoderArrays, GeneArray, Pieces
from packviz.solvers.running.slices import BUSY, CRAMPED, DONE


@kernel
def decode(pieces: Pieces, arrays: DecoderArrays, genes: GeneArray, work: int) -> tuple[int, int]:
    """Begins on the order, or goes on with it. When it is DONE, the layout is in `arrays`, and the next call begins."""
    state, decoder = arrays.state, pieces.decoder
    if state[a.PHASE] == a.FRESH:
        _begin(pieces, arrays, genes)
        work -= 10 * len(genes)
    while state[a.PHASE] != a.OVER:
        if state[a.PHASE] == a.OUTGROWN:
            state[a.PHASE] = a.PLACING
            return CRAMPED, work
        if work <= 0:
            return BUSY, work
        if decoder == a.LLABF:
            work -= rules.step(pieces, arrays)
        elif decoder == a.BLF:
            work -= baselines.fill_step(pieces, arrays)
        elif decoder == a.LHL:
            work -= baselines.level_step(pieces, arrays)
        else:
            work -= baselines.slide_step(pieces, arrays, decoder == a.IBL)
    state[a.PHASE] = a.FRESH
    return DONE, work


@helper
def cost_of(pieces: Pieces, arrays: DecoderArrays) -> int:
    """Of the layout just made, for the searches, which minimise it: a strip's height, or else minus the area packed."""
    return arrays.state[a.TOP_HEIGHT] if pieces.strip else -arrays.state[a.AREA]


@helper
def _begin(pieces: Pieces, arrays: DecoderArrays, genes: GeneArray) -> None:
    """Empties the container, and writes the order out with each piece's sizes the way up that its gene gives."""
    order, state, none = arrays.order, arrays.state, len(genes)
    for kind in range(len(arrays.first_of_kind)):
        arrays.first_of_kind[kind] = none
    for position in range(none - 1, -1, -1):
        ways, row = pieces.ways[genes[position] >> 1], order[position]
        turn = 2 * (genes[position] & 1)
        for column in range(a.KIND):  # a turn exchanges the first two columns with the next two
            row[column] = ways[np.uint64(column ^ turn)]
        row[a.KIND], row[a.PLACED] = ways[a.KIND], False
        row[a.NEXT], row[a.PREVIOUS] = position + 1, position - 1
        row[a.NEXT_OF_KIND] = arrays.first_of_kind[ways[a.KIND]]
        arrays.first_of_kind[ways[a.KIND]] = position
    order[0, a.PREVIOUS], order[none, a.NEXT], order[none, a.PREVIOUS] = none, 0, none - 1
    put(arrays.spaces, 0, (0, 0, pieces.width, pieces.height))
    state[a.PARTS] = 1 if pieces.decoder == a.BLF else skyline.flatten(arrays.skyline, pieces.width)
    state[a.COUNT] = state[a.CURSOR] = state[a.TOP_HEIGHT] = state[a.AREA] = 0
    state[a.SLIDE_X], state[a.PHASE] = -1, a.PLACING if none else a.OVER
