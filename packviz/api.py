"""The Python interface. Lengths are in the instance's unit, as ints or exact Fractions."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral, Real
from pathlib import Path
from typing import Any, NamedTuple

from packviz.model import result as model
from packviz.model.errors import check_type
from packviz.model.instance import Instance
from packviz.model.layout import Placement, placements_of
from packviz.model.numbers import Number
from packviz.model.summary import headline
from packviz.model.unplaced import Unplaced


class Layout(NamedTuple):
    """One container, by its index in the instance, and what is in it."""

    container: int
    placements: list[Placement]


@dataclass(frozen=True)
class Step:
    """One decision. `number` counts from 1, and `layout` is an index into the result's layouts."""

    number: int
    layout: int
    placements: list[Placement]
    sentence: str
    scores: dict[str, float]


class Result:
    """What `solve` returns. It has passed the validator."""

    def __init__(self, solved: model.Result) -> None:
        self._solved = solved
        self.instance: Instance = solved.instance
        self.solver: str = solved.solver
        self.seed: int = solved.seed
        self.seconds: float = solved.seconds
        self.utilisation: float = solved.utilisation
        self.height: Number | None = solved.height
        self.objective: Number = solved.objective
        self.bound: Number | None = solved.bound
        self.optimal: bool = bool(solved.optimal)

    @cached_property
    def layouts(self) -> list[Layout]:
        layouts = self._solved.layouts
        return [Layout(layout.container, placements_of(layout.boxes, self.instance)) for layout in layouts]

    @property
    def unplaced(self) -> list[Unplaced]:
        return self._solved.unplaced

    def steps(self) -> Iterator[Step]:
        """The decisions that made this result, in order."""
        from packviz.solvers.explaining.explainer import Explainer

        for step in Explainer(self._solved):
            placements = placements_of(step.boxes, self.instance)
            yield Step(step.number, step.layout, placements, step.sentence, dict(step.scores))

    def save(
        self, path: str | os.PathLike[str], *, step: int | None = None, size: tuple[int, int] | None = None
    ) -> None:
        """Writes the format that the extension names. With `step`, a picture shows that step and its overlays."""
        from packviz import export

        _check_path(path)
        check_type(step, Integral | None, "step", "a whole number")
        check_type(size, tuple | list | None, "size", "a width and a height in pixels")
        for note in export.save([self._solved], Path(path), step=step, size=size):
            warnings.warn(note, stacklevel=2)

    def _repr_svg_(self) -> str:
        from packviz import export

        return export.svg_text(self._solved)

    def __repr__(self) -> str:
        return f"<Result of {self.solver}: {headline(self._solved)}>"


def read(
    path: str | os.PathLike[str],
    *,
    index: int | None = None,
    goal: str | None = None,
    containers: str | Sequence[str] = (),
    unit: str | None = None,
    no_rotation: bool = False,
    material: str | None = None,
    kerf: float | str | None = None,
    trim: float | str | None = None,
    guillotine: bool | None = None,
    support: float | None = None,
    payload: float | None = None,
    columns: Mapping[str, str] | None = None,
    kind: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    stock: str | Path | None = None,
    order: str | None = None,
    skip_unreadable: bool = False,
) -> Instance:
    """The instance in a file of any known format. The keywords are the command line's problem options."""
    from packviz.formats.options import ProblemOptions
    from packviz.formats.read import read as read_file

    _check_path(path)
    check_type(index, Integral | None, "index", "a whole number")
    check_type(columns, Mapping | None, "columns", 'a dict such as {"length": "B"}')
    check_type(stock, str | os.PathLike | None, "stock", "the path of one file")
    sizes = tuple(containers) if isinstance(containers, Iterable) and not isinstance(containers, str) else (containers,)
    for size in sizes:
        check_type(size, str, "a container", 'text such as "2440x1220" or "40hc"')
    options = ProblemOptions(
        index=index,
        goal=goal,
        containers=sizes,
        unit=unit,
        no_rotation=no_rotation,
        material=material,
        kerf=kerf,
        trim=trim,
        guillotine=guillotine,
        support=support,
        payload=payload,
        columns=tuple(f"{role}={column}" for role, column in (columns or {}).items()),
        kind=kind,
        decimal=decimal,
        encoding=encoding,
        stock=stock,
        order=order,
        skip_unreadable=skip_unreadable,
    )
    instance = read_file(Path(path), options)
    if instance.notes:
        warnings.warn("\n".join(instance.notes), stacklevel=2)
    return instance


def solve(
    instance: Instance,
    solver: str = "auto",
    *,
    time: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    settings: Mapping[str, object] | None = None,
) -> Result:
    """The best layout that the solver finds, within `time` seconds if that is given."""
    from packviz.solvers import plugins, registry
    from packviz.solvers.running.run import Run

    if not isinstance(instance, Instance):
        raise TypeError(f"solve needs an Instance, such as packviz.read returns, not a {type(instance).__name__}")
    check_type(solver, str, "solver", "a name")
    check_type(time, Real | None, "time", "a number of seconds")
    check_type(seed, Integral, "seed", "a whole number")
    check_type(threads, Integral | None, "threads", "a whole number")
    check_type(settings, Mapping | None, "settings", "a dict")
    notes = [] if registry.find(solver) else plugins.load_entry_points()
    for note in notes:
        warnings.warn(note, stacklevel=2)
    if len(instance.materials) == 1:
        instance = instance.by_material()[0]
    run = Run(instance, solver, settings=settings, seconds=time, seed=seed, threads=threads)
    for note in run.warnings:
        warnings.warn(note, stacklevel=2)
    return Result(run.finish())


def solve_materials(
    instance: Instance, solver: str = "auto", *, time: float | None = None, **options: Any
) -> list[Result]:
    """A result for each material, with the options of `solve`. They share `time`, and any counted stock."""
    from packviz.model.materials import solved_in_turn

    check_type(instance, Instance, "instance", "a packviz.Instance")
    check_type(time, Real | None, "time", "a number of seconds")
    parts = instance.by_material()
    each = time and time / len(parts)
    return list(map(Result, solved_in_turn(parts, lambda part: solve(part, solver, time=each, **options)._solved)))


def steps(instance: Instance, solver: str = "auto", **options: Any) -> Iterator[Step]:
    """Solves, with the options of `solve`, and tells the steps of the final layout."""
    return solve(instance, solver, **options).steps()


def load_plugin(path: str | os.PathLike[str]) -> list[str]:
    """Runs a Python file, and returns the names of the solvers that it adds."""
    from packviz.solvers import plugins

    return plugins.load_file(path)


def _check_path(path: object) -> None:
    check_type(path, str | os.PathLike, "path", "the path of a file")
