"""What a rule consists of, and what its functions get to see.

Items, containers and instances check themselves against the rules, so a rule cannot import them. It sees an
instance through `InstanceView`, and layouts through `Placed`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias

from packviz.model.rules.values import Value

if TYPE_CHECKING:
    from packviz.model.grid import Flags, Grid, Ints

Owner: TypeAlias = Literal["job", "container", "item"]
BARS, SHEETS, LOADS = 1, 2, 3  # how many lengths a size has


class InstanceView(Protocol):
    """An `Instance`."""

    @property
    def items(self) -> Sequence[Any]: ...
    @property
    def containers(self) -> Sequence[Any]: ...
    @property
    def rules(self) -> Any: ...
    @property
    def rules_in_use(self) -> Sequence[Rule]: ...
    @property
    def sides(self) -> int: ...
    @property
    def unit(self) -> str | None: ...
    @property
    def weight_unit(self) -> str | None: ...
    @property
    def tick(self) -> Fraction: ...
    @property
    def grid(self) -> Grid: ...


@dataclass(frozen=True)
class Placed:
    """The pieces of some layouts, in ticks, one row a piece. Each layout's rows lie together, in its own order.

    A rule's check runs only once the pieces are known to lie inside their containers and clear of one another.
    """

    instance: InstanceView
    containers: Sequence[int]  # by layout
    numbers: Sequence[int]  # by layout: what a message calls it
    starts: Sequence[int]  # where each layout's rows begin, and where the last one's end
    layouts: Ints  # by piece
    items: Ints
    lows: Ints
    highs: Ints
    name: Callable[[int], str]  # a piece in words

    def each_layout(self) -> Iterable[tuple[int, int, slice]]:
        """Its number for a message, its container's index and its rows."""
        return zip(self.numbers, self.containers, map(slice, self.starts, self.starts[1:]), strict=True)

    def side_by_side(self) -> tuple[Ints, Ints]:
        """Lows and highs, grown by the kerf, with the layouts moved apart along x so that one pass judges them all."""
        lows, highs = self.lows.copy(), self.highs + self.instance.grid.kerf
        shift = self.layouts.astype(lows.dtype) * (highs[:, 0].max() + 1)
        lows[:, 0] += shift
        highs[:, 0] += shift
        return lows, highs


@dataclass(frozen=True)
class Exclusion:
    """A cause for leaving pieces out. `items` marks them, given the instance and a container or the layouts."""

    reason: str
    items: Callable[[InstanceView, Any], Flags]


def always(instance: InstanceView) -> bool:
    return True


def never(instance: InstanceView) -> bool:
    """For a rule that asks nothing of a solver, or that is folded into its task."""
    return False


@dataclass(frozen=True, eq=False)
class Rule:
    """One rule. It is *in use* when some part's value differs from the default, and only then are `binds`, `check`,
    `keeps_out` and `crowds_out` called."""

    name: str  # its field, its JSON key, its keyword in `packviz.read`, and with dashes its option
    owner: Owner
    value: Value  # its limits, and how it is typed, shown and converted
    title: str  # its label in a form
    help: str  # one sentence, for `--help` and the tooltip
    sides: tuple[int, ...]  # the kinds of job that have it: BARS, SHEETS, LOADS
    default: Any = None
    blank: str = ""  # what an empty box of a form shows
    option: bool = False  # whether it is an option, which sets it for the job, or for every container or item
    common: bool = False  # whether forms always show it; the others wait under "More rules"
    synonyms: str = ""  # JSON keys that are refused with "did you mean"
    version: int = 2  # the first version of the file formats that has it
    implies: str = ""  # a switch of the same owner, which it turns on
    needs: str = ""  # a rule of the same owner, without which it means nothing
    anywhere: bool = False  # whether other kinds of job may carry it too; otherwise they are refused
    whole_load: bool = False  # whether it holds for a finished layout only, and not for each stage on the way

    binds: Callable[[InstanceView], bool] = always  # whether a solver has to honour it
    check: Callable[[Placed], Iterable[str]] | None = None  # the validator's faults, in words
    keeps_out: Exclusion | None = None  # items that it keeps out of an empty container, given by its index
    crowds_out: Exclusion | None = None  # items for which it leaves no place in the given `Placed`
    line: Callable[[InstanceView, Any], str] | None = None  # for the printed plan; it gets the default too

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    def is_set(self, part: object) -> bool:
        return bool(getattr(part, self.name) != self.default)

    def parts(self, instance: InstanceView) -> Sequence[Any]:
        """Those that hold its values."""
        if self.owner == "job":
            return (instance.rules,)
        return instance.containers if self.owner == "container" else instance.items
