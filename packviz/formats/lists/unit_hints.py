"""What is known of a list's units before its cells are read, from its headings, the options and the containers."""

from __future__ import annotations

import re
from collections.abc import Sequence

from packviz.formats.containers import ContainerChoice
from packviz.formats.lengths import parse_measure, parse_unit
from packviz.formats.lists.cells import named_weight_unit
from packviz.formats.lists.content import ColumnProfile
from packviz.formats.lists.findings import Findings
from packviz.formats.lists.headings import SIDES, WEIGHTS
from packviz.formats.lists.tables import ListTable
from packviz.formats.options import ProblemOptions
from packviz.formats.source import quoted
from packviz.model.errors import InputError
from packviz.model.units import KILOGRAMS


class UnitHints:
    """`stated_weight_unit` is None for kilograms that nobody asked for, which an instance need not name."""

    def __init__(self, options: ProblemOptions, containers: Sequence[ContainerChoice]) -> None:
        self.containers = containers
        self.chosen_unit = parse_unit(options.unit) if options.unit else None
        self.stated_weight_unit = options.weight_unit.strip().lower().removesuffix("s") if options.weight_unit else None
        if self.weight_unit not in KILOGRAMS:
            raise InputError(
                f"the weight unit must be one of {', '.join(KILOGRAMS)}, not {quoted(options.weight_unit)}"
            )

    @property
    def weight_unit(self) -> str:
        return self.stated_weight_unit or "kg"

    def settle_weight_unit(self, table: ListTable, roles: dict[str, int], findings: Findings) -> None:
        """Who measures in inches weighs in pounds."""
        weights = roles.keys() & WEIGHTS
        is_bare = (
            weights and not self.stated_weight_unit and not any(named_weight_unit(table, roles, w) for w in weights)
        )
        if is_bare and self.length_unit(table, roles) in ("in", "ft"):
            self.stated_weight_unit = "lb"
            findings.warn(
                "The weights name no unit. As the sizes are not metric, they are taken as lb and not as kg; "
                "--weight-unit changes that."
            )

    def length_unit(self, table: ListTable, roles: dict[str, int]) -> str | None:
        """The list's, or else the user's, or else the container's."""
        sides = _sides(table, roles)
        named = [side.heading.length_unit for side in sides]
        named += [_unit_in(cell) for side in sides for cell in side.cells[:1]]
        if "unit" in roles:
            named += [_unit_in(f"1 {cell}") for cell in table.column(roles["unit"]).cells[:1]]
        named += [table.remarked_unit, self.chosen_unit, *(container.unit for container in self.containers)]
        return next(filter(None, named), None)

    def reach(self, table: ListTable, roles: dict[str, int]) -> float | None:
        """The longest side of the chosen containers, in the unit of the list."""
        unit = next(filter(None, (side.heading.length_unit for side in _sides(table, roles))), self.chosen_unit)
        sides = (side for container in self.containers for side in container.sides)
        return max((float(side.to(unit) if unit else side.amount) for side in sides), default=None)


def _sides(table: ListTable, roles: dict[str, int]) -> list[ColumnProfile]:
    return [table.column(column) for role, column in roles.items() if role in (*SIDES, "size")]


def _unit_in(cell: str) -> str | None:
    try:
        return parse_measure(re.split("[x×*]", cell)[-1].strip(), "point").unit
    except InputError:
        return None
