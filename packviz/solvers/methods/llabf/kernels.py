"""Turning orders of genes into layouts, with any of the five decoders."""

from __future__ import annotations

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, kernel
from packviz.solvers.geometry.rectangles import put
from packviz.solvers.methods.llabf import arrays as a
from packviz.solvers.methods.llabf import baselines, rules, skyline
from packviz.solvers.methods.llabf.arrays import Decoding, Genes, Pieces
from packviz.solvers.methods.shared.ranking import BUSY, CRAMPED, DONE

HEIGHT, AREA, COUNT = range(3)  # columns of the outcomes


@kernel
def decode(pieces: Pieces, decoding: Decoding, decoder: int, orders: Genes, outcomes: Ints, work: int) -> int:
    """Goes on through the orders, and writes how each came out. The last layout stays in `decoding`."""
    state = decoding.state
    while state[a.INDIVIDUAL] < len(orders):
        if work <= 0:
            return BUSY
        if state[a.PHASE] == a.FRESH:
            _begin(pieces, decoding, decoder, orders[state[a.INDIVIDUAL]])
            work -= 10 * len(pieces.ways)
        elif state[a.PHASE] == a.OUTGROWN:
            state[a.PHASE] = a.PLACING
            return CRAMPED
        elif state[a.PHASE] == a.OVER:
            outcome = outcomes[state[a.INDIVIDUAL]]
            outcome[HEIGHT], outcome[AREA], outcome[COUNT] = state[a.TOP_HEIGHT], state[a.AREA], state[a.COUNT]
            state[a.INDIVIDUAL] += 1
            state[a.PHASE] = a.FRESH
        elif decoder == a.LLABF:
            work -= rules.step(pieces, decoding)
        elif decoder == a.BLF:
            work -= baselines.fill_step(pieces, decoding)
        elif decoder == a.LHL:
            work -= baselines.level_step(pieces, decoding)
        else:
            work -= baselines.slide_step(pieces, decoding, decoder == a.IBL)
    return DONE


@helper
def _begin(pieces: Pieces, decoding: Decoding, decoder: int, genes: Genes) -> None:
    order, state, none = decoding.order, decoding.state, len(genes)
    for kind in range(len(decoding.first_of_kind)):
        decoding.first_of_kind[kind] = none
    for position in range(none - 1, -1, -1):
        ways, turn, row = pieces.ways[genes[position] >> 1], 2 * (genes[position] & 1), order[position]
        for column in range(a.KIND):
            row[column] = ways[np.uint64(column ^ turn)]
        row[a.KIND], row[a.NEXT], row[a.PREVIOUS], row[a.PLACED] = ways[a.KIND], position + 1, position - 1, False
        row[a.NEXT_OF_KIND] = decoding.first_of_kind[ways[a.KIND]]
        decoding.first_of_kind[ways[a.KIND]] = position
    order[0, a.PREVIOUS], order[none, a.NEXT], order[none, a.PREVIOUS] = none, 0, none - 1
    put(decoding.spaces, 0, (0, 0, pieces.width, pieces.height))
    state[a.PARTS] = 1 if decoder == a.BLF else skyline.flatten(decoding.skyline, pieces.width)
    state[a.COUNT] = state[a.CURSOR] = state[a.TOP_HEIGHT] = state[a.AREA] = 0
    state[a.SLIDE_X], state[a.PHASE] = -1, a.PLACING if none else a.OVER
