"""What a solver declares about itself, and the job that it is given."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from packviz.model.errors import InputError
from packviz.model.grid import Ints
from packviz.model.instance import Instance
from packviz.model.layout import Layout, items_of
from packviz.model.numbers import Number
from packviz.model.result import Result
from packviz.model.rules import binding_rules
from packviz.model.search import Round
from packviz.model.step import Candidate, Step
from packviz.solvers.events import Event, Packing, PlanEvent
from packviz.solvers.running.horizon import Horizon
from packviz.solvers.running.recording import Recorder
from packviz.solvers.task import Task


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
    goals: tuple[str, ...] = ("fill", "strip", "bins")
    rules: frozenset[str] = frozenset()  # the names, as in `binding_rules`; kerf and trim come free
    parameters: tuple[Parameter, ...] = ()
    group: str = "Plug-ins"  # its heading in menus
    open_top: bool = False  # whether `pack` itself minimises the height when `task.strip` is set
    seconds: float | None = None  # the default time limit of a search that has no end of its own
    comfortable_pieces: int = 10**6  # above this many, the user is warned that it will be slow
    too_large: Callable[[Instance], str | None] | None = None  # what it takes at most, if the instance is more
    resumes: bool = False  # whether `pack` continues from `task.start`
    keeps_pins: bool = False  # whether it leaves the pieces of `job.start` where they are, and packs round them
    # After these boxes, every legal move of one item; the cells are its score, in words.
    moves: Callable[[Task, Ints, int], list[Candidate]] | None = None
    # The look-ahead that decided the step with the given index, if one did, worked out again from the packing.
    round_of: Callable[[Task, Packing, int], Round | None] | None = None
    pseudocode: tuple[str, ...] = ()  # ten or so lines, indented by pairs of spaces; steps and rounds point into them
    # Whether its kernels take the same steps as plain Python, so that a small job need not wait for the compiler.
    starts_uncompiled: bool = False
    # Replaces the shared goals.
    plan: Callable[[Job], Iterator[PlanEvent]] | None = None
    # Calls every one of its kernels, given a tiny instance. By default that is solved and explained.
    warm_up: Callable[[Instance], None] | None = None
    # The solvers that this one may hand an instance to. Its plan announces them with `Needs`.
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
        if instance.goal not in self.goals:
            return f"{self.name} does not solve the goal {instance.goal}"
        if missing := sorted(binding_rules(instance) - self.rules):
            return f"{self.name} cannot honour the {' and '.join(missing)} rule{'s' * (len(missing) > 1)}"
        if self.too_large and (most := self.too_large(instance)):
            return f"{self.name} takes at most {most}"
        return None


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
    start: tuple[Layout, ...] = ()  # the last of these is to be continued
    bound: Number = 0
    leader: Leader = field(default_factory=Leader)
    recorder: Recorder | None = None
    horizon: Horizon | None = None  # none for a smaller job within a run
    explained: bool = True  # false when nobody will ask why a piece went where it did

    def task(self, container: int, wanted: Ints, **details: Any) -> Task:
        usual = {"seed": self.seed, "threads": self.threads, "solver": self.solver.name, "recorder": self.recorder}
        return Task(self.instance, container, wanted, self.settings, explained=self.explained, **{**usual, **details})


def packing_of(task: Task, layout: Layout) -> Packing:
    return Packing(task.inward(layout.boxes), layout.trace.ends, layout.trace.notes, layout.trace.record)


def counts_after(instance: Instance, layouts: Iterable[Layout]) -> Ints:
    placed = np.concatenate([np.zeros(0, np.int64), *(items_of(layout.boxes) for layout in layouts)])
    return instance.grid.counts - np.bincount(placed, minlength=len(instance.items))


def rank(result: Result) -> tuple[Any, ...]:
    """Larger is better: first what is packed, then the height or the price."""
    packed = int(result.placed_counts @ result.instance.grid.values), result.placed
    if result.instance.goal in ("strip", "smallest"):
        return *packed, -result.objective
    return *packed, -result.cost, -len(result.layouts)
