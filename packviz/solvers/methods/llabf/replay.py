"""What a packing's record says of its order, checked, since it may come from a file."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.events import Packing
from packviz.solvers.methods.llabf import arrays as a
from packviz.solvers.methods.llabf.decoder import items_of_pieces, pieces_of
from packviz.solvers.methods.shared.caching import cached
from packviz.solvers.task import Task

STEP = 3  # the column of RecordedOrder.order


class RecordedOrder(NamedTuple):
    """An order of pieces, and the position in it from which each box came."""

    order: Ints  # as in a Step
    ways: Ints  # by position: the size that its gene gives, then the other
    picks: Ints  # by box
    recorded: bool  # if not, the order is taken to be that of the boxes
    first_reading: bool = False  # of JWFF and PF


@cached
def replay_of(packing: Packing, task: Task) -> RecordedOrder:
    boxes, items = packing.boxes, items_of_pieces(task)
    genes = _distinct(packing.record.get("order"), len(items), len(items), 1)
    picks = _distinct(packing.record.get("picks"), len(boxes), len(items), 0)
    if genes is None or picks is None or (items[genes[picks] >> 1] != boxes[:, 0]).any():
        order = np.column_stack([boxes[:, [0, 3, 4]], np.arange(1, len(boxes) + 1)])
        return RecordedOrder(order, boxes[:, [3, 4, 3, 4]], np.arange(len(boxes)), recorded=False)
    columns = np.arange(a.KIND) ^ 2 * (genes[:, np.newaxis] & 1)
    ways = np.take_along_axis(pieces_of(task).ways[genes >> 1], columns, axis=1)
    steps = np.zeros(len(genes), np.int64)
    steps[picks] = np.arange(1, len(picks) + 1)
    order = np.column_stack([items[genes >> 1], ways[:, :2], steps])
    return RecordedOrder(order, ways, picks, recorded=True, first_reading="reading" not in packing.record)


def _distinct(listed: Any, count: int, limit: int, spare_bits: int) -> Ints | None:
    """The first `count` of a list, if they are integers that differ and are in range, spare bits aside."""
    if not isinstance(listed, list | tuple) or len(listed) < count or set(map(type, listed)) - {int}:
        return None
    if not 0 <= min(listed, default=0) <= max(listed, default=0) < limit << spare_bits:
        return None
    numbers = np.array(listed[:count], np.int64)
    return numbers if np.bincount(numbers >> spare_bits).max(initial=0) <= 1 else None
