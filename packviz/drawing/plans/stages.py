"""A load as instructions: stacks of equal boxes, a few to each step."""

from __future__ import annotations

import numpy as np

from packviz.drawing.solid.vector import MOST_SORTED, drawing_ranks
from packviz.model.grid import Ints
from packviz.model.layout import highs_of, lows_of, sizes_of
from packviz.model.result import Result

STACKS_A_STEP = 6
_LEAST_STEPS = 5  # a step takes no more than this part of the boxes
_LONGEST_STACK = 4096
_TOWARDS_THE_DOOR = np.array([1.0, 0.0, 0.2])


def loading_order(result: Result, layout: int) -> Ints:
    """The boxes in an order that a crew can follow. Under a support rule, they are listed that way already."""
    boxes = result.layouts[layout].boxes
    if result.instance.rules.support:
        return boxes
    if len(boxes) > MOST_SORTED:
        return boxes[np.lexsort(lows_of(boxes).T[[1, 0, 2]])]
    boxes = boxes[np.lexsort(lows_of(boxes).T[[1, 2, 0]])]
    return boxes[drawing_ranks(boxes[:, 1:].astype(np.float64), _TOWARDS_THE_DOOR).argsort()]


def steps_of(boxes: Ints) -> list[list[slice]]:
    """Each step's stacks. A stack is a run of equal boxes that together make one solid block."""
    most = max(-(-len(boxes) // _LEAST_STEPS), STACKS_A_STEP)
    steps: list[list[slice]] = []
    start = 0
    while start < len(boxes):
        stack = slice(start, start + _solid_run(boxes[start : start + min(most, _LONGEST_STACK)]))
        if not steps or len(steps[-1]) == STACKS_A_STEP or stack.stop - steps[-1][0].start > most:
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
