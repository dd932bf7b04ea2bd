"""What a solver declares about itself, and the events that it yields."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from packviz.model.errors import InputError
from packviz.model.grid import Ints
from packviz.model.instance import Instance
from packviz.model.layout import Layout
from packviz.model.step import Candidate, Step

if TYPE_CHECKING:
    from packviz.solvers.job import Job
    from packviz.solvers.task import Task


@dataclass(frozen=True, eq=False)
class Packing:
    """One container's pieces in a task's coordinates. The other fields become the layout's `Story`.

    Three keys of a step's note are reserved. `by_hand` marks a move that the user chose. `sentence` marks a step
    that is told by that text (and `scores`, if present) without asking the solver.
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
    """A construction has grown: its earlier steps stand. If the run stops here, `completion` is its answer."""

    packing: Packing
    completion: Packing | None = None


@dataclass(frozen=True)
class Found:
    """A whole packing. The best is kept, and a search's others can be browsed. `merit` settles ties, larger first."""

    packing: Packing
    label: str = ""
    merit: float = 0.0


@dataclass(frozen=True)
class Progress:
    """A return to Python, due every 10-50 ms. Each of `points` is a place on the axis named `axis` and the values
    of the chart's curves there."""

    text: str = ""
    axis: str = ""
    points: tuple[tuple[float, Mapping[str, float]], ...] = ()


@dataclass(frozen=True)
class Draft:
    """Layouts for a whole instance: `Partial` (when `growing`) and `Found`, one level up."""

    layouts: tuple[Layout, ...]
    label: str = ""
    merit: float = 0.0
    growing: bool = False
    completion: tuple[Layout, ...] | None = None


Event: TypeAlias = Partial | Found | Progress
PlanEvent: TypeAlias = Draft | Progress


@dataclass(frozen=True)
class Parameter:
    """A setting. Its type is that of its default."""

    name: str
    default: bool | int | float | str
    help: str = ""
    choices: tuple[str, ...] = ()
    least: float = 0
    most: float = 10**6

    def parse(self, value: object) -> bool | int | float | str:
        text = str(value).strip()
        if isinstance(self.default, bool):
            truth = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}.get(text.lower())
            if truth is None:
                raise InputError(f"{self.name} must be true or false, not {text!r}")
            return truth
        if isinstance(self.default, str):
            if self.choices and text not in self.choices:
                raise InputError(f"{self.name} must be one of {', '.join(self.choices)}, not {text!r}")
            return text
        try:
            number = type(self.default)(text)
            if self.least <= number <= self.most:
                return number
        except ValueError:
            pass
        kind = "a whole number" if isinstance(self.default, int) else "a number"
        raise InputError(f"{self.name} must be {kind} from {self.least:g} to {self.most:g}, not {text!r}")


@dataclass(frozen=True)
class Solver:
    """An algorithm. `pack` fills one container, and the shared goals make strips and many containers out of that.

    `pack` ends by yielding its answer as `Found`. `explain` tells the step with the given index, from 0, in the
    task's coordinates. It is called in any order and from any thread, also for packings read from a file.
    """

    name: str
    title: str
    summary: str
    pack: Callable[[Task], Iterator[Event]] | None = None
    explain: Callable[[Task, Packing, int], Step] | None = None
    dimensions: tuple[int, ...] = (2,)
    rules: frozenset[str] = frozenset()  # of guillotine, support, max_load and payload; kerf and trim come free
    parameters: tuple[Parameter, ...] = ()
    group: str = "Plug-ins"  # its heading in menus
    open_top: bool = False  # whether `pack` itself minimises the height when `task.strip` is set
    seconds: float | None = None  # the default time limit of a search that has no end of its own
    comfortable_pieces: int = 10**6  # above this many, the user is warned that it will be slow
    too_large: Callable[[Instance], str | None] | None = None  # what it takes at most, if the instance is more
    resumes: bool = False  # whether `pack` continues from `task.start`
    # After these boxes, every legal move of one item; the cells are its score, in words.
    moves: Callable[[Task, Ints, int], list[Candidate]] | None = None
    # Replaces the shared goals.
    plan: Callable[[Job], Iterator[PlanEvent]] | None = None
    # Calls every kernel that this instance will need. By default a tiny task is solved and explained.
    warm_up: Callable[[Instance], None] | None = None
    # The solvers that this one hands an instance to.
    delegates: Callable[[Instance], list[Solver]] | None = None

    def resolve(self, given: Mapping[str, object]) -> dict[str, Any]:
        """Every setting: the defaults, overridden by those given."""
        known = {parameter.name: parameter for parameter in self.parameters}
        for name in given:
            if name not in known:
                raise InputError(f"{self.name} has no setting {name!r}; it has {', '.join(known) or 'none'}")
        return {name: p.parse(given[name]) if name in given else p.default for name, p in known.items()}

    def objection(self, instance: Instance) -> str | None:
        """Why this solver cannot take the instance, or None when it can."""
        if instance.dimension not in self.dimensions:
            return f"{self.name} does not solve {instance.dimension}D instances"
        if missing := sorted(rules_of(instance) - self.rules):
            return f"{self.name} cannot honour the {' and '.join(missing)} rule{'s' * (len(missing) > 1)}"
        if self.too_large and (most := self.too_large(instance)):
            return f"{self.name} takes at most {most}"
        return None


def rules_of(instance: Instance) -> set[str]:
    """The rules that can bind in this instance, by the names in `Solver.rules`."""
    grid = instance.grid
    weight = int(grid.weights @ grid.counts)
    binding = {
        "guillotine": instance.rules.guillotine,
        "support": instance.rules.support > 0,
        "payload": (grid.payloads < weight).any(),
        "max_load": instance.dimension == 3 and (grid.max_loads < weight).any(),
    }
    return {rule for rule, binds in binding.items() if binds}
