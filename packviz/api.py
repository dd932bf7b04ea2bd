"""The Python interface. Lengths are in the instance's unit, as ints or exact Fractions."""

from __future__ import annotations

import operator
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from numbers import Integral, Real
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from packviz.model import result as model
from packviz.model import search
from packviz.model.errors import InputError, check_type
from packviz.model.instance import Instance
from packviz.model.layout import Placement, placements_of
from packviz.model.numbers import Number
from packviz.model.summary import headline
from packviz.model.unplaced import Unplaced

if TYPE_CHECKING:
    from packviz.drawing.search.view import RoundView
    from packviz.replay.page import Replay
    from packviz.solvers.running.recording import Recorder


class Layout(NamedTuple):
    """One container, by its index in the instance, and what is in it."""

    container: int
    placements: list[Placement]


class LookAhead(NamedTuple):
    """A candidate, every further placement of the trial that valued it, and the utilisation that they reach."""

    placements: list[Placement]
    finish: list[Placement]
    ahead: float


@dataclass(frozen=True)
class Step:
    """One decision. `number` counts from 1, and `layout` is an index into the result's layouts."""

    number: int
    layout: int
    placements: list[Placement]
    sentence: str
    scores: dict[str, float]
    trials: tuple[LookAhead, ...] = ()


@dataclass(frozen=True)
class SearchTrial:
    """One thing that a search tried. The `verdict` is best, kept or dropped."""

    label: str
    value: float
    verdict: str
    reason: str
    layouts: list[Layout]
    parents: tuple[SearchTrial, ...]


class SearchRound:
    """One step of a search, such as a generation, a level of a beam, a move or a look-ahead."""

    def __init__(self, view: RoundView) -> None:
        self._view, found = view, view.round
        self.number: int = view.number
        self.solver: str = found.solver
        self.kind: str = found.kind.value
        self.title: str = found.title
        self.sentence: str = found.sentence
        self.measure: str = found.measure

    @cached_property
    def trials(self) -> list[SearchTrial]:
        return [self._trial(trial, with_parents=True) for trial in self._view.round.trials]

    def _trial(self, trial: search.Trial, *, with_parents: bool) -> SearchTrial:
        tried = self._view.layout_of(trial)
        layouts = _layouts(tried.result) if tried else []
        parents = tuple(self._trial(parent, with_parents=False) for parent in trial.parents if with_parents)
        return SearchTrial(trial.label, trial.value, trial.verdict.value, trial.reason, layouts, parents)

    def save(
        self, path: str | os.PathLike[str], *, trial: int | None = None, size: tuple[int, int] | None = None
    ) -> None:
        """Draws it as PNG, SVG or PDF. The figure explains the best trial, or that of this number, from 1."""
        from packviz import export, rounds

        _check_path(path)
        check_type(trial, Integral | None, "trial", "a whole number")
        check_type(size, tuple | list | None, "size", "a width and a height in pixels")
        for note in export.save_round(rounds.with_trial(self._view, trial), Path(path), size):
            warnings.warn(note, stacklevel=2)

    def _repr_svg_(self) -> str:
        from packviz.drawing.search.figure import round_svg

        return round_svg(self._view)

    def __repr__(self) -> str:
        return f"<Round of {self.solver}: {self.title}>"


class Result:
    """What `solve` returns. It has passed the validator."""

    def __init__(self, solved: model.Result, recorder: Recorder | None = None) -> None:
        self._solved, self._recorder = solved, recorder
        self.instance: Instance = solved.instance
        self.solver: str = solved.solver
        self.seed: int = solved.seed
        self.seconds: float = solved.seconds
        self.effort: float | None = solved.effort
        self.threads: int | None = solved.threads
        self.utilisation: float = solved.utilisation
        self.height: Number | None = solved.height
        self.size: tuple[Number, ...] | None = solved.size
        self.objective: Number = solved.objective
        self.bound: Number | None = solved.bound
        self.optimal: bool = bool(solved.optimal)

    @cached_property
    def layouts(self) -> list[Layout]:
        return _layouts(self._solved)

    @property
    def unplaced(self) -> list[Unplaced]:
        return self._solved.unplaced

    def steps(self, *, trials: int = 0) -> Iterator[Step]:
        """The decisions that made this result, in order. One that a look-ahead took has its best `trials`
        candidates."""
        from packviz.solvers.explaining.explainer import Explainer

        check_type(trials, Integral, "trials", "a whole number")
        if trials < 0:
            raise InputError(f"trials must be zero or more, not {trials}")
        placed = partial(placements_of, instance=self.instance)
        for step in Explainer(self._solved).steps(trials):
            tried = tuple(LookAhead(placed(each.boxes), placed(each.rest), each.ahead) for each in step.finishes)
            yield Step(step.number, step.layout, placed(step.boxes), step.sentence, dict(step.scores), tried)

    def rounds(self) -> Iterator[SearchRound]:
        """What the search tried: the rounds that `record=True` kept, and then the look-ahead of each step."""
        from packviz.rounds import NoTrials, all_series

        for series in all_series(self._solved, self._recorder):
            if series.notice:
                warnings.warn(f"{series.solver}: {series.notice}", stacklevel=2)
            for entry in series.entries:
                with suppress(NoTrials):
                    yield SearchRound(series.view(entry))

    def round(self, which: int | str = "best") -> SearchRound:
        """One round, as `--round` names it: a number, "best", "last", or an engine's, such as "beam:3"."""
        from packviz.rounds import find_round

        check_type(which, Integral | str, "the round", 'a number, "best" or "last"')
        series, entry = find_round(self._solved, self._recorder, str(which))
        return SearchRound(series.view(entry))

    def save(
        self,
        path: str | os.PathLike[str],
        *,
        step: int | None = None,
        size: tuple[int, int] | None = None,
        overlays: Sequence[str] | None = None,
    ) -> None:
        """Writes the format that the extension names. With `step`, a picture shows that step and its overlays.

        `overlays` are named as for `--overlays`, such as `["all", "method"]`.
        """
        from packviz import export
        from packviz.drawing.overlays import overlays_named

        _check_path(path)
        check_type(step, Integral | None, "step", "a whole number")
        check_type(size, tuple | list | None, "size", "a width and a height in pixels")
        check_type(overlays, tuple | list | None, "overlays", "a list of names")
        chosen = None if overlays is None else overlays_named(overlays)
        for note in export.save([self._solved], Path(path), step=step, size=size, overlays=chosen):
            warnings.warn(note, stacklevel=2)

    def replay(self, *, step: int | None = None, height: int = 620) -> Replay:
        """The steps as a page that a notebook plays, `height` pixels high. It opens at `step`, or at the end."""
        from packviz.figures import Figures
        from packviz.replay.page import build_replay

        check_type(step, Integral | None, "step", "a whole number")
        check_type(height, Integral, "height", "a whole number of pixels")
        return replace(build_replay(Figures([self._solved]), step=step), height=int(height))

    def save_labels(self, path: str | os.PathLike[str], *, sheet: str | None = None) -> None:
        """Writes a PDF with a label for each part, in cutting order. `sheet` is a label sheet such as "l7160"."""
        from packviz import export

        _check_path(path)
        for note in export.save_labels([self._solved], Path(path), sheet):
            warnings.warn(note, stacklevel=2)

    def save_offcuts(self, path: str | os.PathLike[str]) -> None:
        """Writes the offcuts and the unused stock as CSV, which `read` takes as the next job's `stock`."""
        from packviz import export

        _check_path(path)
        export.save_offcuts([self._solved], Path(path))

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
    columns: Mapping[str, str] | None = None,
    kind: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    stock: str | Path | None = None,
    order: str | None = None,
    skip_unreadable: bool = False,
    weight_unit: str | None = None,
    deduct_banding: bool = False,
    tapes: Mapping[str, float | str] | None = None,
    **rules: Any,
) -> Instance:
    """The instance in a file of any known format. The keywords are the command line's problem options.

    `rules` are those that are options, such as `kerf=3`, `stages=2` or `support="75%"`.
    """
    from packviz.formats.options import ProblemOptions
    from packviz.formats.read import read as read_file

    _check_path(path)
    check_type(index, Integral | None, "index", "a whole number")
    check_type(columns, Mapping | None, "columns", 'a dict such as {"length": "B"}')
    check_type(tapes, Mapping | None, "tapes", 'a dict such as {"Oak": 2}')
    check_type(weight_unit, str | None, "weight_unit", "text")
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
        columns=tuple(f"{role}={column}" for role, column in (columns or {}).items()),
        kind=kind,
        decimal=decimal,
        encoding=encoding,
        stock=None if stock is None else Path(stock),
        order=order,
        skip_unreadable=skip_unreadable,
        weight_unit=weight_unit,
        deduct_banding=deduct_banding,
        tapes=tuple(f"{name}={thickness}" for name, thickness in (tapes or {}).items()),
        **rules,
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
    effort: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    settings: Mapping[str, object] | None = None,
    record: bool = False,
    keep: Sequence[tuple[int, Sequence[Placement]]] = (),
) -> Result:
    """The best layout that the solver finds, within `time` seconds or an `effort` if one is given.

    With `record`, the search keeps its rounds for `Result.rounds`. `keep` has layouts, like those of a result, whose
    pieces stay where they are.
    """
    from packviz.solvers import plugins, registry
    from packviz.solvers.running.recording import Recorder
    from packviz.solvers.running.run import Run

    if not isinstance(instance, Instance):
        raise TypeError(f"solve needs an Instance, such as packviz.read returns, not a {type(instance).__name__}")
    check_type(solver, str, "solver", "a name")
    check_type(time, Real | None, "time", "a number of seconds")
    check_type(effort, Real | None, "effort", "a number")
    check_type(seed, Integral, "seed", "a whole number")
    check_type(threads, Integral | None, "threads", "a whole number")
    check_type(settings, Mapping | None, "settings", "a dict")
    notes = [] if registry.find(solver) else plugins.load_entry_points()
    for note in notes:
        warnings.warn(note, stacklevel=2)
    if len(instance.materials) == 1:
        instance = instance.by_material()[0]
    instance, start = _start_from(instance, keep) if keep else (instance, ())
    recorder = Recorder() if record else None
    limits: dict[str, Any] = {"seconds": time, "effort": effort, "threads": threads}
    run = Run(instance, solver, settings=settings, seed=seed, start=start, recorder=recorder, **limits)
    for note in run.warnings:
        warnings.warn(note, stacklevel=2)
    return Result(run.finish(), recorder)


def solve_materials(
    instance: Instance, solver: str = "auto", *, time: float | None = None, **options: Any
) -> list[Result]:
    """A result for each material, with the options of `solve`. They share `time`, and any counted stock."""
    from packviz.model.materials import solved_in_turn

    check_type(instance, Instance, "instance", "a packviz.Instance")
    check_type(time, Real | None, "time", "a number of seconds")
    parts = instance.by_material()
    each = time and time / len(parts)
    results: list[Result] = []

    def solve_part(part: Instance) -> model.Result:
        results.append(solve(part, solver, time=each, **options))
        return results[-1]._solved

    list(solved_in_turn(parts, solve_part))
    return results


def steps(instance: Instance, solver: str = "auto", *, trials: int = 0, **options: Any) -> Iterator[Step]:
    """Solves, with the options of `solve`, and tells the steps of the final layout."""
    return solve(instance, solver, **{"record": bool(trials), **options}).steps(trials=trials)


def load_plugin(path: str | os.PathLike[str]) -> list[str]:
    """Runs a Python file, and returns the names of the solvers that it adds."""
    from packviz.solvers import plugins

    return plugins.load_file(path)


def _start_from(instance: Instance, keep: Any) -> tuple[Instance, Any]:
    from packviz.formats.kept import start_from

    try:
        kept = [(operator.index(container), [Placement(*piece) for piece in pieces]) for container, pieces in keep]
    except (TypeError, ValueError):
        raise InputError("keep must be a list of layouts, each a container's index and its placements") from None
    return start_from(instance, kept)


def _layouts(solved: model.Result) -> list[Layout]:
    return [Layout(layout.container, placements_of(layout.boxes, solved.instance)) for layout in solved.layouts]


def _check_path(path: object) -> None:
    check_type(path, str | os.PathLike, "path", "the path of a file")
