"""Edge banding, as a heavy line inside each banded edge. Tapes differ in colour, and in grey by their dashes."""

from __future__ import annotations

import numpy as np

from packviz.drawing.surface import Floats, Paint, Surface, grown
from packviz.model.banding import tapes_as_placed
from packviz.model.grid import Ints
from packviz.model.instance import Instance

_COLOURS = ("#14265c", "#005a32", "#5b1a78", "#5c3d00")  # dark, and no red, which marks touching edges
_WIDTH = 1.6
_MOST_MARKED = 3000
# Left, right, bottom and top, as columns of x0, y0, x1, y1 with y down.
_EDGES = ([0, 1, 0, 3], [2, 1, 2, 3], [0, 3, 2, 3], [0, 1, 2, 1])


def tape_paint(number: int) -> Paint:
    return Paint(
        stroke=_COLOURS[number % len(_COLOURS)], width=_WIDTH, dashed=(number + number // len(_COLOURS)) % 2 == 1
    )


def paint_banding(surface: Surface, instance: Instance, boxes: Ints, rects: Floats, least_side: float = 14) -> None:
    """`rects` are where these boxes are drawn. On a part narrower than `least_side` the marks would hide it."""
    if not (tapes := instance.tapes):
        return
    roomy = np.flatnonzero(rects[:, 2:].min(axis=1) >= least_side)[:_MOST_MARKED]
    if not len(roomy):
        return
    corners = grown(rects[roomy], -1.2 - _WIDTH / 2)
    corners[:, 2:] += corners[:, :2]
    lines: dict[str, list[Floats]] = {}
    for box, corner in zip(boxes[roomy].tolist(), corners, strict=True):
        for edge, tape in zip(_EDGES, tapes_as_placed(instance, box), strict=True):
            if tape:
                lines.setdefault(tape, []).append(corner[edge])
    for tape, edges in lines.items():
        surface.lines(edges, tape_paint(tapes.index(tape)))
