"""One container to fill, in the plain integers that a solver works with."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from packviz.model import bounds
from packviz.model.grid import Ints
from packviz.model.instance import Instance
from packviz.model.layout import Layout, Trace, highs_of, items_of, lows_of, sizes_of
from packviz.model.search import Round
from packviz.model.units import length_text
from packviz.solvers.events import Packing
from packviz.solvers.geometry.zone import Zone
from packviz.solvers.running.horizon import Horizon
from packviz.solvers.running.recording import Recorder


@dataclass(frozen=True, eq=False)
class Task:
    """The trim is cut off, and the container and every piece are grown by the kerf, so a solver knows neither.

    Items keep the instance's numbers; `counts` is zero for those that are used up or cannot go in.
    """

    instance: Instance
    container: int
    wanted: Ints
    settings: Mapping[str, Any] = field(default_factory=dict)
    height: int | None = None  # replaces the container's own
    seed: int = 0
    threads: int = 1
    start: Packing | None = None  # steps already taken; `counts` still includes their pieces
    hint: Ints | None = None  # the boxes of a good layout in a like container
    solver: str = ""
    explained: bool = True  # whether its steps need notes
    recorder: Recorder | None = None  # only while someone watches the search
    horizon: Horizon | None = None  # only when this task has the rest of the run

    @property
    def dimension(self) -> int:
        return self.instance.dimension

    @property
    def strip(self) -> bool:
        """Whether to place everything at the least height. The container is then higher than can be needed."""
        return self.instance.goal == "strip" and self.height is None

    @cached_property
    def size(self) -> tuple[int, ...]:
        grid = self.instance.grid
        size = np.maximum(grid.usable[self.container] + grid.kerf, 0).tolist()
        return tuple(size) if self.height is None else (size[0], self.height)

    @property
    def origin(self) -> Ints:
        """Where its lowest corner lies in the container."""
        return self.instance.grid.near[self.container]

    def outer_height(self, height: int) -> int:
        """The height of a strip, trim included, whose pieces reach `height` in this task."""
        grid = self.instance.grid
        return int(height - grid.kerf + grid.near[self.container, 1] + grid.far[self.container, 1])

    @cached_property
    def sizes(self) -> Ints:
        """Each item's size, unturned."""
        return self.instance.grid.sizes + self.instance.grid.kerf

    @cached_property
    def shapes(self) -> Ints:
        """Rows of item and size: each distinct way that a piece may go in, by item and then by orientation."""
        grid = self.instance.grid
        turned = grid.turned + grid.kerf
        usable = grid.fits(self.container) & (turned <= self.size).all(axis=2) & (self.wanted > 0)[:, None]
        for later in range(1, usable.shape[1]):
            repeats = (turned[:, :later] == turned[:, later, None]).all(axis=2) & usable[:, :later]
            usable[:, later] &= ~repeats.any(axis=1)
        return np.ascontiguousarray(np.column_stack([np.nonzero(usable)[0], turned[usable]]))

    @cached_property
    def counts(self) -> Ints:
        return self.wanted * (np.bincount(self.shapes[:, 0], minlength=len(self.wanted)) > 0)

    @cached_property
    def payload(self) -> int:
        """On the grid's scale. It is less than the container's own if its axles could not carry that anywhere."""
        instance, weights = self.instance, self.instance.grid.weights
        own = int(instance.grid.payloads[self.container])
        if not instance.containers[self.container].axles or not weights.any():
            return own
        heaviest = int(weights.argmax())
        most = Zone.of(instance, self.container).most_weight
        return min(own, int(most * int(weights[heaviest]) // instance.items[heaviest].weight))

    @cached_property
    def bound(self) -> int:
        """The least height of a strip; otherwise the most value, in the units of `instance.grid.values`."""
        grid = self.instance.grid
        if self.strip:
            return bounds.least_height(grid, self.container)
        if self.height is not None:
            return int(grid.values @ self.counts)
        return bounds.most_value(grid, self.container, self.counts)

    def left_after(self, boxes: Ints) -> Ints:
        return self.counts - np.bincount(items_of(boxes), minlength=len(self.counts))

    def rank(self, packing: Packing) -> tuple[int, ...]:
        """Larger is better."""
        value = int(self.instance.grid.values[items_of(packing.boxes)].sum())
        if self.instance.goal != "strip":
            return value, len(packing.boxes)
        return len(packing.boxes), -int(highs_of(packing.boxes)[:, 1].max(initial=0))

    def length_text(self, ticks: int) -> str:
        """A distance, in the user's unit."""
        return length_text(self.instance.length(ticks), self.instance.unit)

    def size_text(self, size: Iterable[int]) -> str:
        """A piece's size as the user knows it: in their unit, and without the kerf."""
        kerf = self.instance.grid.kerf
        return self.instance.ticks_text(side - kerf for side in size)

    def piece_text(self, box: Ints) -> str:
        """`12 × 7`, or `Shelf (764 × 300)`, for one row of a box array."""
        name, size = self.instance.items[box[0]].name, self.size_text(box[1 + self.dimension :])
        return f"{name} ({size})" if name else size

    def record(self, title: str, build: Callable[[], Round], *, size: int = 0, improves: bool = False) -> None:
        """Reports a round of the search, if someone watches. See `Recorder.add`."""
        if self.recorder is not None:
            self.recorder.add(self.solver, title, build, size=size, improves=improves)

    def layouts(self, packing: Packing) -> tuple[Layout, ...]:
        """The packing as a layout of the instance, or no layout when it is empty."""
        trace = Trace(self.solver, self.settings, packing.ends, packing.notes, packing.record, self.height)
        return (Layout(self.container, self.outward(packing.boxes), trace),) if len(packing.boxes) else ()

    def outward(self, boxes: Ints) -> Ints:
        """A box array in the instance's coordinates."""
        return self._moved(boxes, 1)

    def inward(self, boxes: Ints) -> Ints:
        return self._moved(boxes, -1)

    def _moved(self, boxes: Ints, sign: int) -> Ints:
        moved = np.array(boxes, np.int64, order="C")
        lows_of(moved)[:] += sign * self.origin
        sizes_of(moved)[:] -= sign * self.instance.grid.kerf
        return moved
