"""A whole instance to solve, and the passage between its layouts and a solver's packings."""

from __future__ import annotations

import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from packviz.model.grid import Ints
from packviz.model.instance import Instance
from packviz.model.layout import Layout, Story, items_of
from packviz.model.numbers import Number
from packviz.model.result import Result
from packviz.solvers.spec import Packing, Solver
from packviz.solvers.task import Task


@dataclass
class Leader:
    """The best whole result of a run so far, which the run loop keeps and its searches try to beat."""

    result: Result | None = None

    @property
    def complete(self) -> Result | None:
        result = self.result
        return result if result is not None and result.complete else None


@dataclass(frozen=True, eq=False)
class Job:
    instance: Instance
    solver: Solver
    settings: Mapping[str, Any] = field(default_factory=dict)
    seed: int = 0
    threads: int = 1
    deadline: float | None = None  # on the clock of time.perf_counter
    start: tuple[Layout, ...] = ()  # the last of these is to be continued
    bound: Number = 0
    leader: Leader = field(default_factory=Leader)

    def seconds_left(self) -> float | None:
        return None if self.deadline is None else max(self.deadline - time.perf_counter(), 0.0)

    def task(self, container: int, wanted: Ints, **details: Any) -> Task:
        details = {"seed": self.seed, "threads": self.threads, "seconds": self.seconds_left(), **details}
        return Task(self.instance, container, wanted, self.settings, **details)

    def layouts(self, task: Task, packing: Packing) -> tuple[Layout, ...]:
        """The packing as a layout, or no layout when it is empty."""
        story = Story(self.solver.name, task.settings, packing.ends, packing.notes, packing.record, task.height)
        return (Layout(task.container, task.outward(packing.boxes), story),) if len(packing.boxes) else ()


def packing_of(task: Task, layout: Layout) -> Packing:
    return Packing(task.inward(layout.boxes), layout.story.ends, layout.story.notes, layout.story.record)


def counts_after(instance: Instance, layouts: Iterable[Layout]) -> Ints:
    placed = np.concatenate([np.zeros(0, np.int64), *(items_of(layout.boxes) for layout in layouts)])
    return instance.grid.counts - np.bincount(placed, minlength=len(instance.items))
