"""Reading result files, whoever wrote them, and judging what they report.

A file's positions need not be whole ticks of its instance, so its layouts are put on a grid of their own, with nothing
rounded, and given to the same validator as a solver's.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice
from math import prod
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from packviz.formats.decoding import decode
from packviz.formats.fields import check_format, each, fields_of, lengths_at, number, required, text_at, whole_at
from packviz.formats.json_text import parse_json
from packviz.formats.native.instance import problem_of
from packviz.formats.native.regrid import on_own_grid
from packviz.formats.native.result import FORMAT, VERSION
from packviz.formats.options import ProblemOptions
from packviz.formats.problem import ParsedInstance, build
from packviz.formats.source import place, read_bytes, unpacked
from packviz.model import validate
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.layout import Placement
from packviz.model.numbers import Number, decimal_text
from packviz.model.result import Result
from packviz.model.rules.cutting import trims_of

T = TypeVar("T")

_UTILISATION_TOLERANCE = Fraction(1, 10**6)
_MOST_FAULTS = 10


class CheckedResult(NamedTuple):
    """One result of a file. It is valid when `faults` is empty, and only then has a utilisation."""

    name: str
    faults: list[str]
    utilisation: float


@dataclass(frozen=True)
class _Report:
    """A result exactly as its file has it."""

    fields: dict[str, Any]
    problem: ParsedInstance
    instance: Instance
    layouts: tuple[tuple[int, tuple[Placement, ...]], ...]
    unplaced: tuple[tuple[int, int], ...]

    @property
    def placements(self) -> Iterator[Placement]:
        return (placement for _, placements in self.layouts for placement in placements)

    @property
    def height(self) -> Number:
        strip = self.problem.containers[self.layouts[0][0] if self.layouts else 0]
        top = max((p.position[1] + p.size[1] for p in self.placements), default=0)
        return top + trims_of(self.problem.rules, strip)[-1]

    @property
    def utilisation(self) -> Fraction:
        sizes = [self.problem.containers[container].size for container, _ in self.layouts]
        if self.instance.goal == "strip":
            height = self.height
            sizes = [(size[0], height) for size in sizes]
        room = sum(prod(size) for size in sizes if None not in size)
        return Fraction(sum(prod(p.size) for p in self.placements), room) if room else Fraction(0)


def check_results(path: str | Path) -> list[CheckedResult]:
    """Judges each result of a file in exact arithmetic: its layouts, and the figures that it reports."""
    return _for_each_report(Path(path), _verdict)


def read_results(path: str | Path) -> list[Result]:
    """The results of a file. One whose layouts break a rule is refused."""
    return _for_each_report(Path(path), _result)


def _for_each_report(path: Path, use: Callable[[_Report], T]) -> list[T]:
    with place(path):
        data = parse_json(decode(unpacked(read_bytes(path))).text)
        if not isinstance(data, list):
            return [use(_report(data))]
        if not data:
            raise InputError("the list holds no result")
        return list(each({"results": data}, "results", lambda entry: use(_report(entry))))


def _report(data: Any) -> _Report:
    fields = fields_of(data)
    check_format(fields, [FORMAT], VERSION)
    stated = required(fields, "instance")
    with place("instance"):
        problem = problem_of(stated)
        instance = build(problem, ProblemOptions())
    unplaced = each(fields, "unplaced", _unplaced) if fields.get("unplaced") is not None else ()
    return _Report(fields, problem, instance, each(fields, "layouts", _layout), unplaced)


def _layout(data: Any) -> tuple[int, tuple[Placement, ...]]:
    return whole_at(fields_of(data), "container"), each(data, "placements", _placement)


def _placement(data: Any) -> Placement:
    return Placement(whole_at(fields_of(data), "item"), lengths_at(data, "position"), lengths_at(data, "size"))


def _unplaced(data: Any) -> tuple[int, int]:
    return whole_at(fields_of(data), "item"), whole_at(data, "count")


def _closed(report: _Report) -> _Report:
    """For the goal smallest: as a result for the container that it reports."""
    (container,), chosen = report.problem.containers, lengths_at(report.fields, "size")
    if len(chosen) != len(container.size):
        raise InputError(f"'size' must hold the container's {len(container.size)} lengths")
    size = tuple(side or length for side, length in zip(container.size, chosen, strict=True))
    problem = replace(report.problem, containers=(replace(container, size=size),), goal="fill")
    return replace(report, problem=problem, instance=build(problem, ProblemOptions()))


def _verdict(report: _Report) -> CheckedResult:
    if report.instance.goal == "smallest" and any(placements for _, placements in report.layouts):
        report = _closed(report)
    name = ", ".join(filter(None, [text_at(report.fields, "solver"), *report.instance.materials[:1]]))
    if malformed := list(islice(_shape_faults(report), _MOST_FAULTS)):
        return CheckedResult(name, malformed, 0.0)
    found = validate.faults(on_own_grid(report.problem, report.instance, report.layouts), _MOST_FAULTS)
    found += islice(_figure_faults(report), _MOST_FAULTS)
    return CheckedResult(name, found, 0.0 if found else float(report.utilisation))


def _shape_faults(report: _Report) -> Iterator[str]:
    instance = report.instance
    items = range(len(instance.items))
    for container, placements in report.layouts:
        if container not in range(len(instance.containers)):
            yield f"there is no container {container}"
        for item, position, size in placements:
            if item not in items:
                yield f"there is no item {item}"
            elif not len(position) == len(size) == instance.sides:
                yield f"a placement of item {item} has the wrong number of dimensions"
    for item, count in report.unplaced:
        if item not in items or count < 1:
            yield f"unplaced item {item} has a wrong index or count"


def _figure_faults(report: _Report) -> Iterator[str]:
    figures = {"utilisation": (report.utilisation, _UTILISATION_TOLERANCE)}
    if report.instance.goal == "strip":
        figures["height"] = (Fraction(report.height), Fraction(0))
    for name, (actual, tolerance) in figures.items():
        if report.fields.get(name) is None:
            yield f"the {name} is {decimal_text(actual)}, and none is reported"
        elif abs(actual - (stated := number(report.fields[name], f"the {name}"))) > tolerance:
            yield f"the {name} is {decimal_text(actual)}, not the {decimal_text(stated)} reported"
    seen = Counter(placement.item for placement in report.placements)
    for index, count in report.unplaced:
        seen[index] += count
    for index, item in enumerate(report.instance.items):
        if seen[index] != item.count:
            yield f"item {index}: placed and unplaced add up to {seen[index]}, not {item.count}"


def _result(report: _Report) -> Result:
    if found := list(islice(_shape_faults(report), 3)):
        raise InputError("; ".join(found))
    result, fields = on_own_grid(report.problem, report.instance, report.layouts), report.fields
    if found := validate.faults(result, 3):
        raise InputError(f"the layout is invalid: {'; '.join(found)}")
    if result.boxes.dtype != np.int64:
        raise InputError("the layout is valid, but its lengths have more digits than packviz can draw")
    return replace(
        result,
        layouts=tuple(layout for layout in result.layouts if len(layout.boxes)),
        **run_details(fields),
    )


def run_details(fields: dict[str, Any]) -> dict[str, Any]:
    """The arguments of a Result that tell how it was found."""
    return {
        "solver": text_at(fields, "solver"),
        "settings": settings_at(fields),
        "seed": abs(whole_at(fields, "seed", 0)),
        "seconds": abs(float(number(fields.get("seconds") or 0, "'seconds'"))),
        "bound": None if fields.get("bound") is None else number(fields["bound"], "'bound'"),
        "finished": fields.get("finished") is not False,
        "effort": None if fields.get("effort") is None else abs(float(number(fields["effort"], "'effort'"))),
        "threads": None if fields.get("threads") is None else abs(whole_at(fields, "threads")),
    }


def settings_at(fields: dict[str, Any]) -> dict[str, Any]:
    with place("settings"):
        stated = fields_of(fields.get("settings") or {})
        return {k: v if isinstance(v, str | int) else float(number(v, repr(k))) for k, v in stated.items()}
