"""A packing problem, in the user's own unit.

An instance cannot change and is checked as it is built, so whatever holds one may trust it and cache by it.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import prod
from operator import attrgetter

from packviz.model import limits
from packviz.model.errors import InputError, check_type
from packviz.model.grid import Grid
from packviz.model.numbers import Number, decimal_text
from packviz.model.parts import Container, Item, Rules
from packviz.model.rules import RULES
from packviz.model.rules.definition import BARS, LOADS, SHEETS, Rule
from packviz.model.ticks import grid_of, on_grid
from packviz.model.units import KILOGRAMS, size_text
from packviz.model.words import counted

GOALS = ("fill", "strip", "bins", "smallest")
_KINDS = {BARS: "bars", SHEETS: "2D instances", LOADS: "3D instances"}


@dataclass(frozen=True)
class Instance:
    """Containers, items, rules and a goal. Lengths are exact: ints or Fractions.

    `notes` are what the user should know about how the input was understood. `tick` is the length that
    counts as 1 in layouts and kernels. A strip's container always has the height None. `weight_unit` is that of
    every weight, load and payload; None means that the input named none.
    """

    containers: tuple[Container, ...]
    items: tuple[Item, ...]
    rules: Rules = field(default_factory=Rules)
    goal: str = "fill"
    name: str = ""
    unit: str | None = None
    notes: tuple[str, ...] = field(default=(), compare=False)
    weight_unit: str | None = None
    tick: Fraction = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        self._check()
        if self.is_bars:  # every cut goes right across a bar
            object.__setattr__(self, "rules", replace(self.rules, guillotine=False))
        self._check_rules()
        containers = tuple(self.containers)
        if self.goal == "strip":
            containers = tuple(replace(c, size=(c.size[0], None)) for c in containers)
        rounded = on_grid(containers, tuple(self.items), self.rules)
        for name in ("tick", "containers", "items", "rules"):
            object.__setattr__(self, name, getattr(rounded, name))
        if rounded.changed:
            note = f"Lengths were rounded to steps of {decimal_text(self.tick)}: pieces up, containers down."
            object.__setattr__(self, "notes", (*self.notes, note))

    def _check_types(self) -> None:
        for name, kind in (("containers", Container), ("items", Item)):
            check_type(parts := getattr(self, name), Collection, name, f"a list of {kind.__name__}")
            for part in {type(part): part for part in parts}.values():
                check_type(part, kind, f"each of the {name}", f"a packviz.{kind.__name__}")
        check_type(self.rules, Rules, "rules", "a packviz.Rules")
        check_type(self.name, str, "a name", "text")

    def _check(self) -> None:
        self._check_types()
        if self.goal not in GOALS:
            raise InputError(f"the goal must be fill, strip, bins or smallest, not {self.goal!r}")
        if self.weight_unit not in (None, *KILOGRAMS):
            raise InputError(f"the weight unit must be one of {', '.join(KILOGRAMS)}, not {self.weight_unit!r}")
        if not self.containers:
            raise InputError("there is no container")
        for found, most, what in (
            (len(self.containers), limits.MAX_CONTAINER_KINDS, "kinds of container"),
            (len(self.items), limits.MAX_ROWS, "item rows"),
            (self.piece_count, limits.MAX_PIECES, "pieces"),
        ):
            if found > most:
                raise InputError(f"{found:,} {what} are above the limit of {most:,}")
        for kind, sizes in (("container", [c.size for c in self.containers]), ("item", [i.size for i in self.items])):
            for number, size in enumerate(sizes, 1):
                if len(size) != self.sides:
                    lengths = counted(len(size), "length")
                    raise InputError(f"{kind} {number} has {lengths}, but the first container has {self.sides}")
        if self.goal == "smallest":
            self._check_smallest()
        elif any(container.is_open and not container.is_strip for container in self.containers):
            raise InputError(f"the goal {self.goal} needs the container's lengths; only smallest leaves them open")
        elif self.goal != "strip" and any(container.is_strip for container in self.containers):
            raise InputError(f"the goal {self.goal} needs a container with a height; this one is an open strip")
        if self.sides != SHEETS and self.goal == "strip":
            raise InputError("the goal strip is for 2D instances")

    def _check_smallest(self) -> None:
        if self.is_bars or len(self.containers) > 1:
            raise InputError("the goal smallest is for one sheet or container, with some of its sides open")
        if self.rules.balance is not None or self.containers[0].axles:
            raise InputError("balance and axles need a container of a known size, which the goal smallest has not")

    def _check_rules(self) -> None:
        for rule in self.rules_in_use:
            if self.sides not in rule.sides and not rule.anywhere:
                raise InputError(f"{rule.name} is for {' and '.join(_KINDS[sides] for sides in rule.sides[::-1])}")

    @cached_property
    def rules_in_use(self) -> tuple[Rule, ...]:
        """Those that the job, some container or some item has set."""
        return tuple(rule for rule in RULES if set(map(attrgetter(rule.name), rule.parts(self))) - {rule.default})

    @cached_property
    def sides(self) -> int:
        """How many lengths a size has: 1 for bars, 2 for sheets, 3 for loads."""
        return len(self.containers[0].size)

    @property
    def is_bars(self) -> bool:
        return self.sides == BARS

    @property
    def is_sawn(self) -> bool:
        """Whether every layout has an order of cuts."""
        return self.rules.guillotine or self.is_bars

    @property
    def dimension(self) -> int:
        """That of its layouts. Bars are laid out in 2D, at a nominal breadth."""
        return max(self.sides, 2)

    @property
    def holder(self) -> str:
        """What a container is called."""
        return {BARS: "bar", SHEETS: "sheet", LOADS: "container"}[self.sides]

    @cached_property
    def piece_count(self) -> int:
        return sum(item.count for item in self.items)

    @cached_property
    def has_values(self) -> bool:
        """Whether any item is worth something other than its area or volume."""
        return any(item.value is not None and item.value != prod(item.size) for item in self.items)

    @cached_property
    def grid(self) -> Grid:
        """The same problem as arrays of integers."""
        return grid_of(self, self.has_values)

    @property
    def materials(self) -> list[str]:
        return list(dict.fromkeys(item.material for item in self.items))

    @cached_property
    def tapes(self) -> list[str]:
        """Those of the edge banding, in the order of their first use."""
        return list(dict.fromkeys(tape for item in self.items for tape in item.banding or () if tape))

    def by_material(self) -> list[Instance]:
        """One instance for each material, with the containers that serve it."""
        if len(self.materials) <= 1 and not any(container.material for container in self.containers):
            return [self]
        return [self.of_material(material) for material in self.materials] or [self]

    def of_material(self, material: str) -> Instance:
        if material not in self.materials:
            raise InputError(f"there is no material {material!r}; there are: {', '.join(map(repr, self.materials))}")
        containers = tuple(c for c in self.containers if c.serves(material))
        if not containers:
            raise InputError(f"there is no container for the material {material!r}")
        items = tuple(item for item in self.items if item.material == material)
        return replace(self, containers=containers, items=items)

    def length(self, ticks: int) -> Number:
        """A number of ticks in the instance's unit."""
        length = int(ticks) * (self.tick.numerator if self.tick.denominator == 1 else self.tick)
        return length.numerator if length.denominator == 1 else length

    def ticks_text(self, size: Iterable[int]) -> str:
        """A size in ticks as the user knows it, which for a bar is its length alone."""
        return size_text(list(map(self.length, size))[: self.sides], self.unit)

    def cost(self, container: int) -> Number:
        """The price of one such container, which defaults to its area or volume."""
        kind = self.containers[container]
        return prod(side or 1 for side in kind.size) if kind.cost is None else kind.cost

    def label(self, item: int) -> str:
        """The item's name, or else its code, or else its size."""
        row = self.items[item]
        return row.name or row.code or size_text(row.size, self.unit)
