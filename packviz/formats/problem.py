"""What a reader found in a file, and the options laid over it to make an Instance."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple

from packviz.formats.containers import Request, parse_container
from packviz.formats.lengths import Measure, parse_length, parse_unit
from packviz.formats.numerals import parse_number
from packviz.formats.option_warnings import option_warnings, unit_is_doubtful
from packviz.formats.options import ProblemOptions
from packviz.formats.source import place, quoted
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.numbers import Number, exact
from packviz.model.parts import Container, Item, Rules
from packviz.model.units import KILOGRAMS, weight_limit


@dataclass(frozen=True)
class Problem:
    """An instance that may still lack its containers and its goal."""

    containers: tuple[Container, ...]
    items: tuple[Item, ...]
    rules: Rules = field(default_factory=Rules)
    goal: str | None = None
    name: str = ""
    unit: str | None = None
    notes: tuple[str, ...] = ()
    weight_unit: str | None = None


class Entry(NamedTuple):
    """One of the instances in a file. It is built only when chosen."""

    name: str
    load: Callable[[], Problem]


def chosen_index(count: int, index: int | None) -> int:
    """The position, from 0, that `--index` means."""
    if index is not None and not 1 <= index <= count:
        held = "one instance" if count == 1 else f"instances 1 to {count}"
        raise InputError(f"there is no instance {index}: the file holds {held}")
    return (index or 1) - 1


def build(problem: Problem, options: ProblemOptions) -> Instance:
    requests = [parse_container(text) for text in options.containers]
    problem = _with_unit(problem, options, requests)
    containers = (
        tuple(request.container(problem.unit, problem.weight_unit) for request in requests) or problem.containers
    )
    if not containers:
        raise InputError("the file names no sheet or container: give one, such as --container 2440x1220 or 40hc")
    if requests and problem.items and len(problem.items[0].size) != requests[0].dimension:
        raise InputError(
            f"the pieces are {len(problem.items[0].size)}D, but --container {quoted(requests[0].text)} is not"
        )
    if options.payload is not None:
        with place("--payload"):
            containers = tuple(replace(c, payload=_weight(options.payload, problem.weight_unit)) for c in containers)
    items = problem.items
    if options.no_rotation:
        items = tuple(replace(item, rotation="none") for item in items)
    if options.material is not None:
        containers, items = _of_material(containers, items, options.material)
    goal = options.goal or problem.goal or "fill"
    if not options.goal and containers[0].size[1] is None and (requests or not problem.goal):
        goal = "strip"
    if goal != "strip" and containers[0].size[1] is None:
        raise InputError(f"the goal {goal} needs a height, and the strip has none: give --container WIDTHxHEIGHT")
    rules = _rules(problem, options)
    notes = (*problem.notes, *option_warnings(items, requests, containers, rules, problem.unit))
    return Instance(containers, items, rules, goal, problem.name, problem.unit, notes, problem.weight_unit)


def _with_unit(problem: Problem, options: ProblemOptions, requests: list[Request]) -> Problem:
    if options.unit:
        return _converted(problem, parse_unit(options.unit))
    named = next((request.unit for request in requests if request.unit), None)
    if problem.unit or not named:
        return problem
    if unit_is_doubtful(problem.items, requests):
        raise InputError(f"the file names no unit, and its sizes do not look like {named}: give one, such as --unit cm")
    note = f"The file names no unit, so its sizes are taken to be in {named}, like the container. --unit changes that."
    return replace(problem, unit=named, notes=(*problem.notes, note))


def _converted(problem: Problem, unit: str) -> Problem:
    if problem.unit in (None, unit):
        return replace(problem, unit=unit)

    def length(amount: Any) -> Any:
        return amount and Measure(amount, problem.unit).to(unit)

    return replace(
        problem,
        containers=tuple(replace(c, size=tuple(map(length, c.size))) for c in problem.containers),
        items=tuple(replace(item, size=tuple(map(length, item.size))) for item in problem.items),
        rules=replace(problem.rules, kerf=length(problem.rules.kerf), trim=length(problem.rules.trim)),
        unit=unit,
    )


def _rules(problem: Problem, options: ProblemOptions) -> Rules:
    rules = problem.rules
    if options.guillotine is not None:
        rules = replace(rules, guillotine=options.guillotine)
    for name in ("kerf", "trim"):
        if (given := getattr(options, name)) is not None:
            with place(f"--{name}"):
                length: Any = parse_length(given, problem.unit) if isinstance(given, str) else given
                rules = replace(rules, **{name: length})
    if (share := options.support) is not None:
        with place("--support"):
            percent = isinstance(share, str) and share.endswith("%")
            rules = replace(rules, support=Fraction(_number(str(share)[:-1]), 100) if percent else _number(share))
    return rules


def _number(given: object) -> Number:
    return parse_number(given) if isinstance(given, str) else exact(given)


def _weight(given: object, unit: str | None) -> Number:
    """`26000`, which is in the job's unit, or `26 t` or `44000 lb`. A job that names no unit is taken to be in kg."""
    if not isinstance(given, str):
        return exact(given)
    named = re.fullmatch(rf"(.*\d) ?({'|'.join(KILOGRAMS)})s?", given.strip())
    amount, source = named.groups() if named else (given.strip(), unit or "kg")
    if source != "t" and re.fullmatch(r"[1-9]\d?\.\d00", amount):
        raise InputError(f"{quoted(given)} could be {amount.replace('.', '')} or {float(amount):g}: write one of these")
    return weight_limit(parse_number(amount), source, unit or "kg")


def _of_material(
    containers: tuple[Container, ...], items: tuple[Item, ...], wanted: str
) -> tuple[tuple[Container, ...], tuple[Item, ...]]:
    """A name without its thickness keeps every thickness of that material."""
    materials, folded = list(dict.fromkeys(item.material for item in items)), wanted.strip().casefold()
    kept = (
        {m for m in materials if m == wanted}
        or {m for m in materials if m.casefold() == folded}
        or {m for m in materials if m.casefold().startswith((f"{folded}, ", f"{folded} "))}
    )
    if not kept:
        known = f"there are: {', '.join(map(quoted, materials[:30]))}" if any(materials) else "the file names none"
        raise InputError(f"there is no material {quoted(wanted)}; {known}")
    containers = tuple(c for c in containers if not c.material or c.material in kept or "" in kept)
    if not containers:
        raise InputError(f"the file has no sheet of {quoted(wanted)}: give one with --container")
    return containers, tuple(item for item in items if item.material in kept)
