"""Saved runs: results with their traces and search histories, as gzipped JSON that holds data and never code."""

from __future__ import annotations

import gzip
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from packviz.formats.atomic import write_atomic
from packviz.formats.decoding import decode
from packviz.formats.fields import check_format, each, fields_of, list_at, number, required, text_at, whole_at
from packviz.formats.json_text import parse_json, to_json
from packviz.formats.native.instance import instance_data, problem_of, version_needed
from packviz.formats.native.regrid import suits_kernels, with_tick
from packviz.formats.native.reported import run_details
from packviz.formats.options import ProblemOptions
from packviz.formats.problem import build
from packviz.formats.saved_layout import layout_data, layout_of
from packviz.formats.source import place, read_bytes, unpacked
from packviz.model import limits, validate
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.layout import Layout
from packviz.model.result import Result

EXTENSION = ".packviz"
FORMAT, VERSION = "packviz-run", 2

_DETAILS = ("solver", "settings", "seed", "seconds", "bound", "finished", "effort", "threads")

Point: TypeAlias = tuple[float, Mapping[str, float]]


class Milestone(NamedTuple):
    """A layout that a search reached on its way."""

    result: Result
    label: str = ""
    improves: bool = True


@dataclass(frozen=True, eq=False)
class SavedRun:
    """`curves` holds a search's chart: for each axis name, its points, as the solver reported them."""

    result: Result
    history: tuple[Milestone, ...] = ()
    curves: Mapping[str, Sequence[Point]] = field(default_factory=dict)
    title: str = ""


def save_runs(path: str | Path, runs: Sequence[SavedRun]) -> None:
    version = max((version_needed(run.result.instance) for run in runs), default=1)
    data = gzip.compress(
        to_json({"format": FORMAT, "version": version, "runs": list(map(_run_data, runs))}), 3, mtime=0
    )
    if len(data) > limits.MAX_FILE_BYTES:
        raise InputError(f"{path}: the runs are too large for one file; save fewer of them")
    write_atomic(path, data)


def _run_data(run: SavedRun) -> dict[str, Any]:
    numbers: dict[Layout, int] = {}  # the milestones of a search share most of their layouts

    def result_data(result: Result) -> dict[str, Any]:
        details = {key: getattr(result, key) for key in _DETAILS}
        return details | {"layouts": [numbers.setdefault(layout, len(numbers)) for layout in result.layouts]}

    return {
        "title": run.title,
        "instance": instance_data(run.result.instance),
        "tick": run.result.instance.tick,
        "result": result_data(run.result),
        "history": [result_data(m.result) | {"label": m.label, "improves": m.improves} for m in _thinned(run.history)],
        "curves": {
            axis: [[at, {name: y for name, y in values.items() if math.isfinite(y)}] for at, values in points]
            for axis, points in run.curves.items()
        },
        "layouts": list(map(layout_data, numbers)),
    }


def _thinned(history: Sequence[Milestone]) -> Sequence[Milestone]:
    """Every second milestone goes, and never the last, until the file can be opened again."""
    while len(history) > 1 and sum(milestone.result.placed for milestone in history) > limits.MAX_PIECES // 2:
        history = history[::-2][::-1]
    return history


def load_runs(path: str | Path) -> list[SavedRun]:
    """Every layout has passed the validator, and every trace fits its layout."""
    with place(path):
        fields = fields_of(parse_json(decode(unpacked(read_bytes(Path(path)))).text))
        required(fields, "format")
        check_format(fields, [FORMAT], VERSION)
        if not (runs := each(fields, "runs", _run, limits.MAX_CONTAINER_KINDS)):
            raise InputError("the file holds no run")
        # Panes know that they show the same instance when they hold the same object.
        first = runs[0].result.instance
        return [_on_instance(run, first) if _same(run.result.instance, first) else run for run in runs]


def _same(one: Instance, other: Instance) -> bool:
    return one == other and one.tick == other.tick


def _on_instance(run: SavedRun, instance: Instance) -> SavedRun:
    history = tuple(m._replace(result=replace(m.result, instance=instance)) for m in run.history)
    return replace(run, result=replace(run.result, instance=instance), history=history)


def _run(data: Any) -> SavedRun:
    fields = fields_of(data)
    with place("instance"):
        instance = build(problem_of(fields.get("instance")), ProblemOptions())
    instance = _counting_in(instance, Fraction(number(required(fields, "tick"), "'tick'")))
    read_result = partial(_result, instance, each(fields, "layouts", partial(layout_of, instance)))
    with place("result"):
        result = read_result(fields.get("result"))
    history = each(
        fields, "history", lambda m: Milestone(read_result(m), text_at(m, "label"), m.get("improves") is not False)
    )
    with place("curves"):
        axes = fields_of(fields.get("curves", {}))
        curves = {axis: each(axes, axis, _point) for axis in axes}
    return SavedRun(result, history, curves, text_at(fields, "title"))


def _counting_in(instance: Instance, tick: Fraction) -> Instance:
    """A run that began as another program's result can have a finer tick than its instance needs."""
    if tick == instance.tick:
        return instance
    if tick <= 0 or instance.tick % tick or not suits_kernels(refined := with_tick(instance, tick)):
        raise InputError("'tick' does not suit the instance")
    return refined


def _result(instance: Instance, layouts: tuple[Layout, ...], data: Any) -> Result:
    chosen = [whole_at({"layout": entry}, "layout") for entry in list_at(fields_of(data), "layouts")]
    if not all(0 <= index < len(layouts) for index in chosen):
        raise InputError("it names a layout that the file does not hold")
    if sum(len(layouts[index].boxes) for index in chosen) > instance.piece_count:
        raise InputError("it places more pieces than the instance has")
    result = Result(instance, tuple(layouts[index] for index in chosen), **run_details(data))
    if found := validate.faults(result, 3):
        raise InputError(f"the layout is invalid: {'; '.join(found)}")
    return result


def _point(data: Any) -> Point:
    if not isinstance(data, list) or len(data) != 2:
        raise InputError("a point is a place on the axis and an object of values")
    return _real(data[0]), {name: _real(value) for name, value in fields_of(data[1]).items()}


def _real(value: Any) -> float:
    return float(Decimal(value) if isinstance(value, Decimal) or type(value) is int else number(value, "a value"))
