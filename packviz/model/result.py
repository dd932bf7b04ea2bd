"""A solved instance."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import prod
from typing import Any

import numpy as np

from packviz.model.grid import Ints
from packviz.model.instance import Instance
from packviz.model.layout import Layout, Placement, highs_of, items_of, no_boxes, placements_of
from packviz.model.numbers import Number
from packviz.model.unplaced import Unplaced, list_unplaced


@dataclass(frozen=True, eq=False)
class Result:
    """Layouts for an instance, none of them empty.

    `objective` and `bound` share a measure: value (by default area or volume) for fill, height for strip,
    cost for bins, and the container's area or volume for smallest. `finished` is false when a construction was cut
    short. `effort` is the work that the run did: with the seed, the settings and `threads`, it repeats the run exactly.
    """

    instance: Instance
    layouts: tuple[Layout, ...] = ()
    solver: str = ""
    seed: int = 0
    seconds: float = 0.0
    bound: Number | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    finished: bool = True
    effort: float | None = None
    threads: int | None = None

    @cached_property
    def boxes(self) -> Ints:
        """The pieces of all the layouts, in order."""
        return np.concatenate([no_boxes(self.instance.dimension), *(layout.boxes for layout in self.layouts)])

    @cached_property
    def placed_counts(self) -> Ints:
        return np.bincount(items_of(self.boxes), minlength=len(self.instance.items))

    @property
    def placed(self) -> int:
        return len(self.boxes)

    @cached_property
    def unplaced(self) -> list[Unplaced]:
        missing = self.instance.grid.counts - self.placed_counts
        return list_unplaced(self.instance, self.layouts, missing, finished=self.finished, optimal=self.optimal)

    def placements(self, layout: int = 0) -> list[Placement]:
        """One layout's pieces, in the instance's unit."""
        return placements_of(self.layouts[layout].boxes, self.instance) if self.layouts else []

    @cached_property
    def top(self) -> int:
        """The height that the pieces and the trim take up, in ticks."""
        container = self.layouts[0].container if self.layouts else 0
        return int(highs_of(self.boxes)[:, 1].max(initial=0) + self.instance.grid.far[container, 1])

    @property
    def height(self) -> Number | None:
        """A strip's height; None for the other goals."""
        return self.instance.length(self.top) if self.instance.goal == "strip" else None

    def extent(self, layout: int) -> tuple[int, ...]:
        """The size in ticks of a layout's container; an open side reaches as far as the pieces."""
        container, grid = self.layouts[layout].container if self.layouts else 0, self.instance.grid
        size, given = grid.containers[container].tolist(), self.instance.containers[container].size
        if None not in given:
            return tuple(size)
        reached = (highs_of(self.boxes).max(axis=0, initial=0) + grid.far[container]).tolist()
        if not self.placed and self.instance.goal == "smallest":  # something to draw until there is a layout
            reached = grid.sizes.max(axis=0, initial=1).tolist()
        return tuple(reached[axis] if side is None else size[axis] for axis, side in enumerate(given))

    @property
    def size(self) -> tuple[Number, ...] | None:
        """The container that was found for the goal smallest; None for the other goals."""
        return tuple(map(self.instance.length, self.extent(0))) if self.instance.goal == "smallest" else None

    @cached_property
    def utilisation(self) -> float:
        room = sum(prod(self.extent(index)) for index in range(len(self.layouts)))
        return sum(layout.volume for layout in self.layouts) / room if room else 0.0

    @cached_property
    def value(self) -> Number:
        if not self.instance.has_values:
            return int(self.placed_counts @ self.instance.grid.values) * self.instance.grid.value_step
        placed = zip(self.instance.items, self.placed_counts.tolist(), strict=True)
        return sum((prod(item.size) if item.value is None else item.value) * count for item, count in placed if count)

    @cached_property
    def cost(self) -> Number:
        return sum(self.instance.cost(layout.container) for layout in self.layouts)

    @property
    def objective(self) -> Number:
        if self.instance.goal == "strip":
            return self.instance.length(self.top)
        if self.size is not None:
            return prod(self.size)
        return self.value if self.instance.goal == "fill" else self.cost

    @cached_property
    def complete(self) -> bool:
        """Whether every piece that some container could take is placed."""
        return self.placed == int(self.instance.grid.packable().sum())

    @property
    def optimal(self) -> bool:
        """True only when the bound proves it."""
        if self.bound is None:
            return False
        if self.instance.goal == "fill":
            return self.complete or self.value >= self.bound
        return self.complete and self.objective <= self.bound

    @property
    def gap(self) -> float | None:
        """The distance to the bound as a share of it; None without one, or when pieces are missing from a plan."""
        if self.optimal:
            return 0.0
        if not self.bound or (self.instance.goal != "fill" and not self.complete):
            return None
        return abs(float((self.objective - self.bound) / self.bound))

    @cached_property
    def _step_ends(self) -> Ints:
        return np.cumsum([0, *(layout.step_count for layout in self.layouts)])

    @property
    def step_count(self) -> int:
        return int(self._step_ends[-1])

    def locate(self, step: int) -> tuple[int, int]:
        """For a step of the whole result, from 1: its layout, and its number within that layout, from 1."""
        layout = max(int(np.searchsorted(self._step_ends, step)) - 1, 0)
        return layout, step - int(self._step_ends[layout])
