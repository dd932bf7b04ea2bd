"""What a user may say about a file while opening it.

This is the one declaration of these options. The command line builds its flags from the fields, `packviz.read` takes
them as keywords, and the window fills them in. A default leaves the file's own word in force.
"""

from __future__ import annotations

from dataclasses import dataclass, field, make_dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from packviz.model.rules import OPTION_RULES
from packviz.model.rules.definition import LOADS, Rule
from packviz.model.rules.values import Switch

_PROBLEM, _LISTS = "The problem", "Cut and cargo lists"


class Flag(NamedTuple):
    """How a field appears on the command line. One without a `metavar` is a switch."""

    panel: str
    names: str
    metavar: str | None
    help: str


def _option(default: Any, panel: str, names: str, metavar: str | None, text: str) -> Any:
    return field(default=default, metadata={"flag": Flag(panel, names, metavar, text)})


def _rule_option(rule: Rule) -> Any:
    panel = "Loading rules" if LOADS in rule.sides else "Cutting rules"
    if isinstance(rule.value, Switch):
        return _option(None, panel, f"{rule.flag}/--no-{rule.flag[2:]}", None, rule.help)
    return _option(None, panel, rule.flag, rule.value.metavar, rule.help)


if TYPE_CHECKING:
    _RuleOptions = object
else:  # a field for each rule that is an option: its value, or that value as typed
    _RuleOptions = make_dataclass(
        "_RuleOptions", [(rule.name, Any, _rule_option(rule)) for rule in OPTION_RULES], frozen=True, kw_only=True
    )


@dataclass(frozen=True, kw_only=True)
class ProblemOptions(_RuleOptions):
    index: int | None = None  # from 1; each command has its own way to say it
    goal: str | None = _option(
        None,
        _PROBLEM,
        "--goal",
        "GOAL",
        "fill: the most in one container. strip: the least height. bins: the least cost. smallest: the least box.",
    )
    containers: tuple[str, ...] = _option(
        (), _PROBLEM, "--container", "SIZE[:COUNT]", "Repeatable: 2440x1220, a bar's length, or a preset such as 40hc."
    )
    unit: str | None = _option(None, _PROBLEM, "--unit", "UNIT", "mm, cm, m, in or ft: the unit of bare numbers.")
    weight_unit: str | None = _option(None, _PROBLEM, "--weight-unit", "UNIT", "kg, g, t or lb: that of bare weights.")
    no_rotation: bool = _option(False, _PROBLEM, "--no-rotation", None, "No piece may be turned.")
    material: str | None = _option(None, _PROBLEM, "--material", "NAME", "Only this material of a list.")

    columns: tuple[str, ...] = _option(
        (), _LISTS, "--columns", "ROLE=COLUMN", "Repeatable: length=B, count=Qty, ignore=3."
    )
    kind: str | None = _option(
        None, _LISTS, "--kind", "KIND", "bars, cut or cargo: whether the sizes are those of a bar, a panel or a box."
    )
    decimal: str | None = _option(None, _LISTS, "--decimal", "MARK", "point or comma.")
    encoding: str | None = _option(None, _LISTS, "--encoding", "NAME", "Such as utf-8, cp1252 or gb18030.")
    stock: Path | None = _option(None, _LISTS, "--stock", "FILE", "A second list, of sheets or containers.")  # noqa: RUF009
    order: str | None = _option(None, _LISTS, "--order", "NAME", "Only the rows of this order.")
    skip_unreadable: bool = _option(False, _LISTS, "--skip-unreadable", None, "Leave out rows that cannot be read.")
    deduct_banding: bool = _option(
        False, _LISTS, "--deduct-banding", None, "The sizes are finished ones: take the tapes off them."
    )
    tapes: tuple[str, ...] = _option(
        (), _LISTS, "--tape", "[NAME=]THICKNESS", "Repeatable, for tapes whose name holds no thickness."
    )
