"""What an instance is made of: items, containers and rules. Each is checked as it is built, and holds exact numbers.

A field that holds a rule's value has its limits and its meaning in `model.rules`. New fields go last, since programs
pass these by position.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, TypeVar

from packviz.model import limits
from packviz.model.errors import InputError, check_type
from packviz.model.numbers import Number, decimal_text, exact
from packviz.model.rules import rules_for
from packviz.model.rules.definition import Owner
from packviz.model.rules.values import Conversion, checked_amount, checked_length

# Each names the item's sides that lie along the container's axes; the position is the orientation's number.
ORIENTATIONS = {1: ("x",), 2: ("xy", "yx"), 3: ("xyz", "yxz", "xzy", "zxy", "yzx", "zyx")}
_ROTATION_WORDS = {"any": None, "none": 1, "upright": 2}
MATERIAL_SEPARATOR = " | "


@dataclass(frozen=True, slots=True)
class Item:
    """One row of a list: `count` equal pieces. `code` is a part number or SKU."""

    size: tuple[Number, ...]
    count: int = 1
    name: str = ""
    rotation: str | tuple[str, ...] = "any"
    value: Number | None = None
    weight: Number = 0
    max_load: Number | None = None
    material: str = ""
    code: str = ""
    banding: tuple[str | None, ...] | None = None
    stop: int | None = None
    floor: bool = False

    def __post_init__(self) -> None:
        # A long list builds many of these, so what is plainly right already is passed over.
        if not _is_plain_size(self.size):
            _put(self, "size", tuple(map(checked_length, _sides(self.size))))
        if type(self.count) is not int or not 0 <= self.count <= limits.MAX_PIECES:
            _put(self, "count", _count(self.count))
        if type(self.rotation) is not str or self.rotation not in _ROTATION_WORDS:
            _put(self, "rotation", _rotation(self.rotation, len(self.size)))
        if len(self.size) == 1:  # a length has one way to lie
            _put(self, "rotation", "any")
        if not type(self.name) is type(self.material) is type(self.code) is str:
            _check_texts(self, "name", "material", "code")
        if self.value is not None:
            _put(self, "value", checked_amount(self.value, "value"))
        if type(self.weight) is not int or self.weight:
            _put(self, "weight", 0 if self.weight is None else checked_amount(self.weight, "weight"))
        _check_rules(self, "item")

    @property
    def orientations(self) -> tuple[str, ...]:
        if isinstance(self.rotation, str):
            return ORIENTATIONS[len(self.size)][: _ROTATION_WORDS[self.rotation]]
        return self.rotation


@dataclass(frozen=True, slots=True)
class Container:
    """A kind of bar, sheet or container. An open side, such as a strip's height, is None."""

    size: tuple[Any, ...]
    count: int | None = None
    name: str = ""
    cost: Number | None = None
    payload: Number | None = None
    material: str = ""
    trim: Number | tuple[Number, ...] | None = None
    offcut: bool = False
    axles: tuple[Any, ...] | None = None  # two of `road.Axle`, which may be given as pairs or dicts
    door: tuple[Number, ...] | None = None

    def __post_init__(self) -> None:
        sides = _sides(self.size)
        _put(self, "size", tuple(None if side is None else checked_length(side) for side in sides))
        if self.count is not None:
            _put(self, "count", _count(self.count))
        if self.cost is not None:
            _put(self, "cost", checked_amount(self.cost, "cost"))
        _check_texts(self, "name", "material")
        _check_rules(self, "container")
        # Spelt out, so that a program which does not know `offcut` reads the file in the same way.
        for name, usual in (("count", 1), ("cost", 0), ("trim", 0)) if self.offcut else ():
            if getattr(self, name) is None:
                _put(self, name, usual)

    @property
    def is_strip(self) -> bool:
        return len(self.size) == 2 and self.size[0] is not None and self.size[1] is None

    @property
    def is_open(self) -> bool:
        return None in self.size

    def serves(self, material: str) -> bool:
        """Its `material` is one name, several joined by ` | `, or none for all. Parts of no material go anywhere."""
        return not material or self.material in ("", material) or material in self.material.split(MATERIAL_SEPARATOR)


@dataclass(frozen=True, slots=True)
class Rules:
    """The rules of a whole job. Support and balance apply to loads, and the others to cutting."""

    kerf: Number = 0
    trim: Number | tuple[Number, ...] = 0
    guillotine: bool = False
    support: Number = 0
    stages: int | None = None
    first_cut: str = "any"
    min_offcut: tuple[Number, ...] | None = None
    balance: Number | None = None

    def __post_init__(self) -> None:
        _check_rules(self, "job")


PartT = TypeVar("PartT", Item, Container, Rules)
OWNERS: dict[type, Owner] = {Item: "item", Container: "container", Rules: "job"}


def with_lengths(part: PartT, convert: Conversion, *, on_grid_only: bool = False) -> PartT:
    """A copy with every length converted. The safe side is up for a piece, and down for a container."""
    changes: dict[str, Any] = {
        rule.name: rule.value.with_lengths(getattr(part, rule.name), convert)
        for rule in rules_for(OWNERS[type(part)])
        if rule.is_set(part) and (rule.value.on_grid or not on_grid_only)
    }
    if not isinstance(part, Rules):
        changes["size"] = tuple(side and convert(side, isinstance(part, Item)) for side in part.size)
    return replace(part, **changes)


def with_weights(part: PartT, convert: Conversion) -> PartT:
    """A copy with every weight converted. The safe side is up for a piece, and down for a limit."""
    changes: dict[str, Any] = {
        rule.name: rule.value.with_weights(getattr(part, rule.name), convert)
        for rule in rules_for(OWNERS[type(part)])
        if rule.is_set(part)
    }
    if isinstance(part, Item):
        changes["weight"] = convert(part.weight, True)
    return replace(part, **changes)


_put = object.__setattr__


def _check_rules(part: object, owner: Owner) -> None:
    for rule in rules_for(owner):
        if (value := getattr(part, rule.name)) is not rule.default:
            _put(part, rule.name, rule.default if value is None else rule.value.checked(value, rule.name))
            if rule.implies and rule.is_set(part):
                _put(part, rule.implies, True)


def _is_plain_size(size: Any) -> bool:
    if type(size) is not tuple or not 0 < len(size) <= 3:
        return False
    for side in size:  # noqa: SIM110 (a generator would take twice as long)
        if type(side) is not int or not 0 < side <= limits.MAX_LENGTH:
            return False
    return True


def _sides(size: Any) -> tuple[Any, ...]:
    if isinstance(size, str) or not hasattr(size, "__len__") or len(size) not in ORIENTATIONS:
        raise InputError("a size needs two or three lengths, or one for a bar")
    return tuple(size)


def _count(value: object) -> int:
    count = exact(value, "a count")
    if not isinstance(count, int) or count < 0:
        raise InputError(f"a count must be a whole number, zero or more, not {decimal_text(count)}")
    if count > limits.MAX_PIECES:
        raise InputError(f"a count of {count:,} is above the limit of {limits.MAX_PIECES:,}")
    return count


def _check_texts(part: object, *names: str) -> None:
    for name in names:
        check_type(getattr(part, name), str, f"a {name}", "text")


def _rotation(rotation: Any, sides: int) -> str | tuple[str, ...]:
    if isinstance(rotation, str) and rotation in _ROTATION_WORDS:
        return rotation
    known = ORIENTATIONS[sides]
    if isinstance(rotation, list | tuple) and rotation and all(order in known for order in rotation):
        return tuple(rotation)
    raise InputError(f"rotation must be any, none, upright or a list out of {', '.join(known)}; not {rotation!r}")
