"""What a solver yields: packings of one container, drafts of a whole plan, and signs of life."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import Layout
from packviz.model.numbers import Number

Merit: TypeAlias = float | tuple[float, ...]


def as_tuple(merit: Merit) -> tuple[float, ...]:
    return merit if isinstance(merit, tuple) else (merit,)


@dataclass(frozen=True, eq=False)
class Packing:
    """One container's pieces in a task's coordinates. The other fields become the layout's `Trace`.

    Some keys of a step's note are reserved. `by_hand` marks a move that the user chose. `sentence` marks a step that
    is explained by that text (with `scores`, `line` and `values`) without asking the solver. `ahead` or `tried` marks
    one that a look-ahead decided.
    """

    boxes: Ints
    ends: Ints | None = None
    notes: Mapping[int, Mapping[str, Any]] = field(default_factory=dict)
    record: Mapping[str, Any] = field(default_factory=dict)

    @property
    def step_count(self) -> int:
        return len(self.boxes if self.ends is None else self.ends)

    def placed_after(self, steps: int) -> int:
        return steps if self.ends is None or steps == 0 else int(self.ends[steps - 1])

    def before(self, index: int) -> Ints:
        """The pieces in place before the step with this index, from 0."""
        return self.boxes[: self.placed_after(index)]

    def move(self, index: int) -> Ints:
        """The pieces that the step with this index adds."""
        return self.boxes[self.placed_after(index) : self.placed_after(index + 1)]

    def first(self, steps: int) -> Packing:
        notes = {index: note for index, note in self.notes.items() if index < steps}
        return Packing(self.before(steps), None if self.ends is None else self.ends[:steps], notes, self.record)

    def then(self, boxes: Ints, note: Mapping[str, Any]) -> Packing:
        """This packing with one more step."""
        ends = None
        if self.ends is not None or len(boxes) != 1:
            earlier = np.arange(1, len(self.boxes) + 1) if self.ends is None else self.ends
            ends = np.append(earlier, len(self.boxes) + len(boxes))
        return Packing(np.concatenate([self.boxes, boxes]), ends, {**self.notes, self.step_count: note}, self.record)


@dataclass(frozen=True)
class Partial:
    """A construction has grown: its earlier steps stand. If the run stops here, `completion` is its answer.

    Both are functions, so that they cost nothing unless someone asks. That may be later and on another thread, so they
    must read only what the solver will not change, such as the first rows of an array that it appends to.
    """

    packing: Callable[[], Packing]
    completion: Callable[[], Packing] | None = None


@dataclass(frozen=True)
class Found:
    """A whole packing. The best is kept, and a search's others can be browsed. `merit` settles ties, larger first."""

    packing: Packing
    label: str = ""
    merit: Merit = 0.0


@dataclass(frozen=True)
class Progress:
    """A return to Python, due every 10-50 ms. Each of `points` is a place on the axis named `axis` and the values
    of the chart's curves there."""

    text: str = ""
    axis: str = ""
    points: tuple[tuple[float, Mapping[str, float]], ...] = ()


@dataclass(frozen=True)
class Waiting(Progress):
    """A return to Python while something else works. How many come depends on the machine, so they count for
    nothing."""


@dataclass(frozen=True)
class Growing:
    """`Partial`, for the layouts of a whole instance."""

    layouts: Callable[[], tuple[Layout, ...]]
    completion: Callable[[], tuple[Layout, ...]] | None = None


@dataclass(frozen=True)
class Draft:
    """`Found`, for the layouts of a whole instance. `bound` is one that the solver has proved for the whole job."""

    layouts: tuple[Layout, ...]
    label: str = ""
    merit: Merit = 0.0
    bound: Number | None = None


@dataclass(frozen=True)
class Needs:
    """The plan goes on with these solvers. The run stops its clock, and compiles or loads their kernels."""

    solvers: tuple[str, ...]


Event: TypeAlias = Partial | Found | Progress
PlanEvent: TypeAlias = Growing | Draft | Progress | Needs
