"""A load as instructions: stacks of equal boxes, a few to each step."""

from __future__ import annotations

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import highs_of, lows_of, sizes_of
from packviz.model.overlaps import overlapping_pairs
from packviz.model.result import Result

_STACKS_A_STEP = 8
_LEAST_STEPS = 5  # a step takes no more than this part of the boxes
_LONGEST_STACK = 4096
_UP = np.array([0, 0, 1])


def loading_order(result: Result, layout: int) -> Ints:
    """The boxes in an order that a crew can follow. Under a support rule, they are listed that way already."""
    boxes = result.layouts[layout].boxes
    if result.instance.rules.support:
        return boxes
    lows = lows_of(boxes)
    # A box belongs to the wall at its own depth, or to the latest wall of any box that carries it.
    pairs = np.concatenate([np.zeros((0, 2), np.int64), *overlapping_pairs(lows, highs_of(boxes) + _UP)])
    pairs = np.take_along_axis(pairs, lows[pairs, 2].argsort(axis=1), axis=1)
    walls = lows[:, 0].tolist()
    for under, over in pairs[lows[pairs[:, 1], 2].argsort()].tolist():
        walls[over] = max(walls[over], walls[under])
    return boxes[np.lexsort((lows[:, 1], lows[:, 0], lows[:, 2], walls))]


def steps_of(boxes: Ints) -> list[list[slice]]:
    """Each step's stacks. A stack is a run of equal boxes that together make one solid block."""
    most = max(-(-len(boxes) // _LEAST_STEPS), _STACKS_A_STEP)
    steps: list[list[slice]] = []
    start = 0
    while start < len(boxes):
        stack = slice(start, start + _solid_run(boxes[start : start + min(most, _LONGEST_STACK)]))
        if not steps or len(steps[-1]) == _STACKS_A_STEP or stack.stop - steps[-1][0].start > most:
            steps.append([])
        steps[-1].append(stack)
        start = stack.stop
    return steps


def _solid_run(boxes: Ints) -> int:
    alike = (boxes[:, 0] == boxes[0, 0]) & (sizes_of(boxes) == sizes_of(boxes)[0]).all(axis=1)
    run = boxes[np.logical_and.accumulate(alike)]
    spans = np.maximum.accumulate(highs_of(run)) - np.minimum.accumulate(lows_of(run))
    solid = spans.prod(axis=1) == np.cumsum(sizes_of(run).prod(axis=1))
    return int(np.flatnonzero(solid)[-1]) + 1
