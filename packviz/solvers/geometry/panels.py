"""The free panels that edge-to-edge cuts leave round some pieces."""

from __future__ import annotations

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import highs_of, lows_of


def panels_around(boxes: Ints, size: tuple[int, ...]) -> Ints:
    """Rows of left, bottom, right and top. Each panel is cut the way that frees its largest strip."""
    free: list[Ints] = []
    waiting = [(np.array([0, 0, *size]), boxes)]
    while waiting:
        panel, inside = waiting.pop()
        if not len(inside):
            free.append(panel)
        elif ways := [strips for axis in (0, 1) if len(strips := _strips(panel, inside, axis)) > 1]:
            waiting += max(ways, key=lambda strips: max(_area(strip) * (not len(held)) for strip, held in strips))
    return np.array(free, np.int64).reshape(-1, 4)


def _strips(panel: Ints, boxes: Ints, axis: int) -> list[tuple[Ints, Ints]]:
    """The panel cut at every edge of a piece that crosses no other, with the pieces in each strip."""
    lows, highs = lows_of(boxes)[:, axis], highs_of(boxes)[:, axis]
    edges = np.unique([*lows, *highs, panel[axis], panel[2 + axis]])
    cuts = edges[~((lows < edges[:, None]) & (edges[:, None] < highs)).any(axis=1)]
    strips = np.tile(panel, (len(cuts) - 1, 1))
    strips[:, axis], strips[:, 2 + axis] = cuts[:-1], cuts[1:]
    return [(strip, boxes[(lows >= strip[axis]) & (lows < strip[2 + axis])]) for strip in strips]


def _area(panel: Ints) -> int:
    return int(panel[2] - panel[0]) * int(panel[3] - panel[1])
