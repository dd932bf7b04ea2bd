"""What the engines' declarations and explanations have in common."""

from __future__ import annotations

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import highs_of, lows_of
from packviz.model.step import Step
from packviz.solvers.engines.loads.order import loading_order
from packviz.solvers.events import Packing
from packviz.solvers.task import Task

GROUP = "Engines"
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


def point_text(task: Task, box: Ints) -> str:
    return f"({', '.join(map(task.length_text, lows_of(task.outward(box[None]))[0]))})"


def region_text(task: Task, size: Ints) -> str:
    return task.size_text(size.tolist())


def percent_text(percent: float) -> str:
    return "100%" if percent == 100 else f"{min(percent, 99.99):.2f}%"


def common_rows(one: Ints, other: Ints) -> int:
    """How many rows two arrays begin with alike."""
    length = min(len(one), len(other))
    return int(np.argmin(np.append((one[:length] == other[:length]).all(axis=1), False)))


def warm_loads() -> None:
    """Calls the kernel that balancing may need."""
    loading_order(np.array([[0, 0, 0, 0, 1, 1, 1]]))


def explain_plainly(reason: str, task: Task, packing: Packing, index: int) -> Step:
    """For an engine whose every step has the same reason, which ends the sentence."""
    boxes = packing.move(index)
    sentence = f"{task.piece_text(boxes[0])} goes to {point_text(task, boxes[0])}, {reason}."
    return Step(boxes, sentence, contacts=contacts(task, packing.before(index), lows_of(boxes)[0], highs_of(boxes)[0]))
