"""What an instance is made of: items, containers and rules, each checked as it is built."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from packviz.model import limits
from packviz.model.errors import InputError, check_type
from packviz.model.numbers import Number, decimal_text, exact

# Each names the item's sides that lie along the container's axes; the position is the orientation's number.
ORIENTATIONS = {2: ("xy", "yx"), 3: ("xyz", "yxz", "xzy", "zxy", "yzx", "zyx")}
_ROTATION_WORDS = {"any": None, "none": 1, "upright": 2}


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

    def __post_init__(self) -> None:
        check_type(self.code, str, "a code", "text")
        _put(self, "size", tuple(_length(side) for side in _sides(self.size)))
        _put(self, "count", _count(self.count, limits.MAX_PIECES))
        _put(self, "rotation", _rotation(self.rotation, len(self.size)))
        _check_names(self)
        _check_amounts(self, "value", "weight", "max_load")

    @property
    def orientations(self) -> tuple[str, ...]:
        if isinstance(self.rotation, str):
            return ORIENTATIONS[len(self.size)][: _ROTATION_WORDS[self.rotation]]
        return self.rotation


@dataclass(frozen=True, slots=True)
class Container:
    """A kind of sheet or container. A strip's height is None. With no `material` it serves every material."""

    size: tuple[Any, ...]
    count: int | None = None
    name: str = ""
    cost: Number | None = None
    payload: Number | None = None
    material: str = ""

    def __post_init__(self) -> None:
        sides = _sides(self.size)
        is_strip = len(sides) == 2 and sides[1] is None
        _put(self, "size", (_length(sides[0]), None) if is_strip else tuple(map(_length, sides)))
        if self.count is not None:
            _put(self, "count", _count(self.count, limits.MAX_PIECES))
        _check_names(self)
        _check_amounts(self, "cost", "payload")


@dataclass(frozen=True, slots=True)
class Rules:
    """Kerf, trim and guillotine cuts apply in 2D, and support in 3D."""

    kerf: Number = 0
    trim: Number = 0
    guillotine: bool = False
    support: Number = 0

    def __post_init__(self) -> None:
        _check_amounts(self, "kerf", "trim", "support")
        for name in ("kerf", "trim"):
            if getattr(self, name):
                _length(getattr(self, name), f"the {name}")
        if self.support > 1:
            raise InputError(f"support is a share from 0 to 1, not {decimal_text(self.support)}")
        if not isinstance(self.guillotine, bool):
            raise InputError(f"guillotine must be true or false, not {self.guillotine!r}")


_put = object.__setattr__


def _sides(size: Any) -> tuple[Any, ...]:
    if isinstance(size, str) or not hasattr(size, "__len__") or len(size) not in (2, 3):
        raise InputError("a size needs two or three lengths")
    return tuple(size)


def _length(value: object, what: str = "a length") -> Number:
    length = exact(value, what)
    if length <= 0:
        raise InputError(f"{what} must be above zero, not {decimal_text(length)}")
    if length > limits.MAX_LENGTH or (length < 1 and length < limits.MIN_LENGTH):
        raise InputError(f"{what} must lie between 1e-9 and 1e9, not {float(length):g}")
    return length


def _count(value: object, most: int) -> int:
    count = exact(value, "a count")
    if not isinstance(count, int) or count < 0:
        raise InputError(f"a count must be a whole number, zero or more, not {decimal_text(count)}")
    if count > most:
        raise InputError(f"a count of {count:,} is above the limit of {most:,}")
    return count


def _check_names(part: Item | Container) -> None:
    check_type(part.name, str, "a name", "text")
    check_type(part.material, str, "a material", "text")


def _check_amounts(part: object, *names: str) -> None:
    for name in names:
        if (value := getattr(part, name)) is not None:
            amount = exact(value, name)
            if amount < 0:
                raise InputError(f"{name} must be zero or more, not {decimal_text(amount)}")
            if amount > limits.MAX_AMOUNT:
                raise InputError(f"{name} is above the limit of 1e30")
            _put(part, name, amount)


def _rotation(rotation: Any, dimension: int) -> str | tuple[str, ...]:
    if isinstance(rotation, str) and rotation in _ROTATION_WORDS:
        return rotation
    known = ORIENTATIONS[dimension]
    if isinstance(rotation, list | tuple) and rotation and all(order in known for order in rotation):
        return tuple(rotation)
    raise InputError(f"rotation must be any, none, upright or a list out of {', '.join(known)}; not {rotation!r}")
