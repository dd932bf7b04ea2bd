"""The contents of one container.

A *box array* has one row for each piece: its item, its lowest corner and its size as placed, in ticks.
So it has five columns in 2D and seven in 3D.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.model.numbers import Number

if TYPE_CHECKING:
    from packviz.model.instance import Instance


def no_boxes(dimension: int) -> Ints:
    return np.zeros((0, 1 + 2 * dimension), np.int64)


def items_of(boxes: Ints) -> Ints:
    return boxes[:, 0].astype(np.int64, copy=False)  # a checked file may need wider integers for its lengths


def lows_of(boxes: Ints) -> Ints:
    return boxes[:, 1 : 1 + boxes.shape[1] // 2]


def sizes_of(boxes: Ints) -> Ints:
    return boxes[:, 1 + boxes.shape[1] // 2 :]


def highs_of(boxes: Ints) -> Ints:
    return lows_of(boxes) + sizes_of(boxes)


class Placement(NamedTuple):
    """One piece, in the instance's unit."""

    item: int
    position: tuple[Number, ...]
    size: tuple[Number, ...]


def placements_of(boxes: Ints, instance: Instance) -> list[Placement]:
    length = {ticks: instance.length(ticks) for ticks in np.unique(boxes[:, 1:]).tolist()}.__getitem__
    # A bar's nominal breadth is left out.
    low, size = (slice(start, start + instance.sides) for start in (1, 1 + instance.dimension))
    return [Placement(row[0], tuple(map(length, row[low])), tuple(map(length, row[size]))) for row in boxes.tolist()]


@dataclass(frozen=True, eq=False)
class Trace:
    """What a solver must remember to explain a layout later. Apart from `ends`, all of it is plain JSON data."""

    solver: str = ""
    settings: Mapping[str, Any] = field(default_factory=dict)
    ends: Ints | None = None  # pieces in place after each step; None means one piece a step
    notes: Mapping[int, Mapping[str, Any]] = field(default_factory=dict)  # by step, from 0
    record: Mapping[str, Any] = field(default_factory=dict)
    height: int | None = None  # the usable height, kerf included, that a strip was tried at


@dataclass(frozen=True, eq=False)
class Layout:
    """One container's pieces, in the order in which they were placed."""

    container: int
    boxes: Ints
    trace: Trace = field(default_factory=Trace)

    @property
    def ends(self) -> Ints:
        """How many pieces are in place after each step."""
        return np.arange(1, len(self.boxes) + 1) if self.trace.ends is None else self.trace.ends

    @property
    def step_count(self) -> int:
        return len(self.boxes if self.trace.ends is None else self.trace.ends)

    def placed_after(self, steps: int) -> int:
        return steps if self.trace.ends is None or steps == 0 else int(self.trace.ends[steps - 1])

    @property
    def volume(self) -> int:
        """The area or volume packed, in ticks."""
        return int(sizes_of(self.boxes).prod(axis=1).sum())
