"""What the engines' explanations have in common."""

from __future__ import annotations

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import highs_of, lows_of, sizes_of
from packviz.solvers.events import Packing
from packviz.solvers.task import Task

GROUP = "Engines"
ALL_RULES = frozenset({"guillotine", "support", "max_load", "payload"})
DEFAULT_SECONDS = 5.0


def contacts(task: Task, earlier: Ints, low: Ints, high: Ints) -> Ints:
    """The edges or faces that a region shares with the walls and with the pieces before it."""
    near, far = np.maximum(lows_of(earlier), low), np.minimum(highs_of(earlier), high)
    touching = (far >= near).all(axis=1) & ((far == near).sum(axis=1) == 1)
    regions = [np.column_stack([near[touching], (far - near)[touching]])]
    for axis, flat in enumerate(np.eye(task.dimension, dtype=np.bool_)):
        for face in {int(low[axis]), int(high[axis])} & {0, task.size[axis]}:
            regions.append(np.concatenate([np.where(flat, face, low), np.where(flat, 0, high - low)])[None])
    return np.concatenate(regions)


def fill_after(task: Task, packing: Packing, index: int) -> float:
    """The percentage of the container, or of a strip up to its highest piece, that is packed after this step."""
    boxes = packing.before(index + 1)
    size = (task.size[0], highs_of(boxes)[:, 1].max()) if task.instance.goal == "strip" else task.size
    return float(100 * sizes_of(boxes).prod(axis=1).sum() / np.prod(size, dtype=np.float64))


def point_text(task: Task, box: Ints) -> str:
    return f"({', '.join(map(task.length_text, lows_of(task.outward(box[None]))[0]))})"


def region_text(task: Task, size: Ints) -> str:
    return task.size_text(size.tolist())
