"""What a reader found in a file, and the options laid over it to make an Instance.

Every reader ends in a `ParsedInstance`, and `build` is the one place where the problem options take effect. So an
option means the same for every format, and a reader needs only those that say how to read.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from packviz.formats.banding import deducted
from packviz.formats.containers import ContainerChoice, parse_container
from packviz.formats.lengths import parse_unit
from packviz.formats.option_warnings import option_warnings, unit_is_doubtful
from packviz.formats.options import ProblemOptions
from packviz.formats.source import place, quoted
from packviz.formats.typed import TypedValues
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.parts import Container, Item, PartT, Rules, with_lengths, with_weights
from packviz.model.rules import OPTION_RULES, with_rule
from packviz.model.units import KILOGRAMS, convert, convert_weight, shortened


@dataclass(frozen=True)
class ParsedInstance:
    """An instance that may still lack its containers and its goal."""

    containers: tuple[Container, ...]
    items: tuple[Item, ...]
    rules: Rules = field(default_factory=Rules)
    goal: str | None = None
    name: str = ""
    unit: str | None = None
    notes: tuple[str, ...] = ()
    weight_unit: str | None = None
    sizes_are_cut: bool = True  # false when they may be finished sizes, from which banding can be deducted

    def with_parts(self, change: Callable[..., PartT]) -> ParsedInstance:
        containers, items = tuple(map(change, self.containers)), tuple(map(change, self.items))
        return replace(self, containers=containers, items=items, rules=change(self.rules))  # type: ignore[arg-type]

    def with_note(self, note: str) -> ParsedInstance:
        return replace(self, notes=(*self.notes, note))


class InstanceEntry(NamedTuple):
    """One of the instances in a file. It is built only when chosen."""

    name: str
    load: Callable[[], ParsedInstance]


def chosen_index(count: int, index: int | None) -> int:
    """The position, from 0, that `--index` means."""
    if index is not None and not 1 <= index <= count:
        held = "one instance" if count == 1 else f"instances 1 to {count}"
        raise InputError(f"there is no instance {index}: the file holds {held}")
    return (index or 1) - 1


def build(parsed: ParsedInstance, options: ProblemOptions) -> Instance:
    is_bars = any(len(item.size) == 1 for item in parsed.items[:1])
    choices = [parse_container(text, is_bars) for text in options.containers]
    parsed = _with_weight_unit(_with_unit(parsed, options, choices), options.weight_unit)
    if options.goal == "smallest" and parsed.goal != "smallest" and not choices and parsed.items:
        parsed = _with_open_sides(parsed)
    parsed = _with_rules(_with_containers(parsed, choices), options)
    if options.material is not None:
        parsed = _of_material(parsed, options.material)
    if options.no_rotation:
        parsed = replace(parsed, items=tuple(replace(item, rotation="none") for item in parsed.items))
    parsed = _with_banding_deducted(parsed, options)
    containers, items, rules, unit = parsed.containers, parsed.items, parsed.rules, parsed.unit
    goal = options.goal or parsed.goal or "fill"
    if not options.goal and containers[0].is_open and (choices or not parsed.goal) and parsed.goal != "smallest":
        goal = "strip" if containers[0].is_strip else "smallest"
    if goal not in ("strip", "smallest") and containers[0].is_strip:
        raise InputError(f"the goal {goal} needs a height, and the strip has none: give --container WIDTHxHEIGHT")
    notes = (*parsed.notes, *(() if goal == "smallest" else option_warnings(items, choices, containers, rules, unit)))
    return Instance(containers, items, rules, goal, parsed.name, unit, notes, parsed.weight_unit)


def _with_open_sides(parsed: ParsedInstance) -> ParsedInstance:
    """A file for another goal has no say in the size, but for a strip's width."""
    if parsed.containers and parsed.containers[0].is_open:
        return parsed
    return replace(parsed, containers=(Container((None,) * len(parsed.items[0].size)),))


def _with_unit(parsed: ParsedInstance, options: ProblemOptions, choices: Sequence[ContainerChoice]) -> ParsedInstance:
    if options.unit:
        source, unit = parsed.unit, parse_unit(options.unit)
        if source and source != unit:
            parsed = parsed.with_parts(lambda part: with_lengths(part, lambda old, _: convert(old, source, unit)))
        return replace(parsed, unit=unit)
    named = next((choice.unit for choice in choices if choice.unit), None)
    if parsed.unit or not named:
        return parsed
    if unit_is_doubtful(parsed.items, choices):
        raise InputError(f"the file names no unit, and its sizes do not look like {named}: give one, such as --unit cm")
    note = f"The file names no unit, so its sizes are taken to be in {named}, like the container. --unit changes that."
    return replace(parsed, unit=named).with_note(note)


def _with_weight_unit(parsed: ParsedInstance, wanted: str | None) -> ParsedInstance:
    source, unit = parsed.weight_unit, wanted and wanted.strip().lower().removesuffix("s")
    for named in (source, unit):
        if named and named not in KILOGRAMS:
            raise InputError(f"the weight unit must be one of {', '.join(KILOGRAMS)}, not {quoted(named)}")
    if source and unit and source != unit:
        parsed = parsed.with_parts(
            lambda part: with_weights(part, lambda old, up: shortened(convert_weight(old, source, unit), up))
        )
    return replace(parsed, weight_unit=unit or source)


def _with_containers(parsed: ParsedInstance, choices: Sequence[ContainerChoice]) -> ParsedInstance:
    """Those that are asked for replace the file's own, but its offcuts stay on the rack."""
    containers = tuple(choice.container(parsed.unit, parsed.weight_unit) for choice in choices)
    containers += tuple(container for container in parsed.containers if container.offcut or not choices)
    sides = len(parsed.items[0].size) if parsed.items else None
    if not containers:
        if sides == 1:
            raise InputError("the file names no bar: give its length, such as --container 6000")
        raise InputError("the file names no sheet or container: give one, such as --container 2440x1220 or 40hc")
    if choices and sides and sides != len(containers[0].size):
        kind = "lengths of bar" if sides == 1 else f"{sides}D"
        raise InputError(f"the pieces are {kind}, but --container {quoted(choices[0].text)} is not")
    return replace(parsed, containers=containers)


def _with_rules(parsed: ParsedInstance, options: ProblemOptions) -> ParsedInstance:
    """An option for a rule of containers, or of items, sets it for every one."""
    typed = TypedValues(parsed.unit, parsed.weight_unit, len(parsed.containers[0].size))
    for rule in OPTION_RULES:
        if (given := getattr(options, rule.name)) is None:
            continue
        with place(rule.flag):
            value = typed.value(rule, given) if isinstance(given, str) else given
            if value and rule.implies and getattr(options, rule.implies) is False:
                raise InputError(f"this needs {rule.implies}, which is turned off")
            if rule.owner == "job":
                parsed = replace(parsed, rules=with_rule(parsed.rules, rule, value))
            elif rule.owner == "container":
                parsed = replace(parsed, containers=tuple(with_rule(c, rule, value) for c in parsed.containers))
            else:
                parsed = replace(parsed, items=tuple(with_rule(item, rule, value) for item in parsed.items))
    return parsed


def _with_banding_deducted(parsed: ParsedInstance, options: ProblemOptions) -> ParsedInstance:
    if not options.deduct_banding:
        return parsed.with_note("--tape has no effect without --deduct-banding.") if options.tapes else parsed
    if parsed.sizes_are_cut and any(item.banding for item in parsed.items):
        return parsed.with_note("The file gives the sizes to cut, so the banding was not deducted again.")
    items, note = deducted(parsed.items, options.tapes, parsed.unit)
    return replace(parsed, items=items).with_note(note)


def _of_material(parsed: ParsedInstance, wanted: str) -> ParsedInstance:
    """A name without its thickness keeps every thickness of that material."""
    materials, folded = list(dict.fromkeys(item.material for item in parsed.items)), wanted.strip().casefold()
    kept = (
        {m for m in materials if m == wanted}
        or {m for m in materials if m.casefold() == folded}
        or {m for m in materials if m.casefold().startswith((f"{folded}, ", f"{folded} "))}
    )
    if not kept:
        known = f"there are: {', '.join(map(quoted, materials[:30]))}" if any(materials) else "the file names none"
        raise InputError(f"there is no material {quoted(wanted)}; {known}")
    containers = tuple(container for container in parsed.containers if any(map(container.serves, kept)))
    if not containers:
        raise InputError(f"the file has no sheet of {quoted(wanted)}: give one with --container")
    return replace(parsed, containers=containers, items=tuple(item for item in parsed.items if item.material in kept))
