"""The kinds of value that rules have. Each kind knows its limits, its text and its units.

A checked value is exact, hashable and in one form only, so that equal jobs compare equal. Its `text`, when parsed,
gives it back, and so does its `data` when checked.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

from packviz.model import limits
from packviz.model.errors import InputError
from packviz.model.numbers import Number, decimal_text, exact
from packviz.model.units import length_text, size_text

# Gives an amount in another unit or on a grid. The flag says whether rounding up, and not down, is the safe side.
Conversion: TypeAlias = Callable[[Number, bool], Number]


class Typed(Protocol):
    """Reads what people type, in the units of one job."""

    @property
    def sides(self) -> int: ...
    def number(self, text: str) -> Number: ...
    def length(self, text: str) -> Number: ...
    def size(self, text: str) -> tuple[Number, ...]: ...
    def weight(self, text: str) -> Number: ...


def checked_length(value: object, what: str = "a length") -> Number:
    length = exact(value, what)
    if 0 < length.numerator <= limits.MAX_LENGTH >= length.denominator:  # in range; comparing fractions is slow
        return length
    if length <= 0:
        raise InputError(f"{what} must be above zero, not {decimal_text(length)}")
    if length > limits.MAX_LENGTH or (length < 1 and length < limits.MIN_LENGTH):
        raise InputError(f"{what} must lie between 1e-9 and 1e9, not {float(length):g}")
    return length


def checked_amount(value: object, what: str) -> Number:
    amount = exact(value, what)
    if 0 <= amount.numerator <= limits.MAX_AMOUNT:
        return amount
    if amount < 0:
        raise InputError(f"{what} must be zero or more, not {decimal_text(amount)}")
    if amount > limits.MAX_AMOUNT:
        raise InputError(f"{what} is above the limit of 1e30")
    return amount


class Value:
    """A number, zero or more. Its subclasses replace what differs."""

    metavar = "N"  # stands for it in `--help`
    is_long = False  # whether its text needs a whole line of a form
    on_grid = False  # whether its lengths must be whole ticks, because positions are made of them

    def checked(self, value: Any, name: str) -> Any:
        """From a Python program or a JSON file."""
        return checked_amount(value, name)

    def parse(self, text: str, typed: Typed) -> Any:
        return typed.number(text)

    def text(self, value: Any, unit: str | None) -> str:
        return decimal_text(value)

    def data(self, value: Any) -> Any:
        """For a JSON file."""
        return value

    def version(self, value: Any) -> int:
        """The first version of the file formats that can hold this value."""
        return 1

    def with_lengths(self, value: Any, convert: Conversion) -> Any:
        return value

    def with_weights(self, value: Any, convert: Conversion) -> Any:
        return value


class Switch(Value):
    def checked(self, value: Any, name: str) -> bool:
        if not isinstance(value, bool):
            raise InputError(f"{name} must be true or false, not {value!r}")
        return value

    def parse(self, text: str, typed: Typed) -> bool | str:
        return {"yes": True, "true": True, "no": False, "false": False}.get(text.casefold(), text)

    def text(self, value: bool, unit: str | None) -> str:
        return "yes" if value else "no"


@dataclass(frozen=True)
class OneOf(Value):
    titles: dict[str, str]  # each word, and how a form offers it

    @property
    def metavar(self) -> str:  # type: ignore[override]
        return "|".join(self.titles)

    def checked(self, value: Any, name: str) -> str:
        if not isinstance(value, str) or value not in self.titles:
            raise InputError(f"{name} must be one of {', '.join(self.titles)}, not {str(value)[:40]!r}")
        return value

    def parse(self, text: str, typed: Typed) -> str:
        return text.casefold()

    def text(self, value: str, unit: str | None) -> str:
        return value


@dataclass(frozen=True)
class Whole(Value):
    least: int
    most: int

    def checked(self, value: Any, name: str) -> int:
        number = exact(value, name)
        if not isinstance(number, int) or not self.least <= number <= self.most:
            limit = f"a whole number from {self.least:,} to {self.most:,}"
            raise InputError(f"{name} must be {limit}, not {decimal_text(number)}")
        return number


@dataclass(frozen=True)
class Share(Value):
    """Typed as `0.75` or `75%`."""

    most: Number = 1
    metavar = "SHARE"

    def checked(self, value: Any, name: str) -> Number:
        if (share := checked_amount(value, name)) > self.most:
            raise InputError(f"{name} is a share from 0 to {decimal_text(self.most)}, not {decimal_text(share)}")
        return share

    def parse(self, text: str, typed: Typed) -> Number:
        return Fraction(typed.number(text[:-1]), 100) if text.endswith("%") else typed.number(text)

    def text(self, value: Number, unit: str | None) -> str:
        return f"{decimal_text(100 * value)}%"


class WeightLimit(Value):
    metavar = "WEIGHT"

    def parse(self, text: str, typed: Typed) -> Number:
        return typed.weight(text)

    def with_weights(self, value: Number, convert: Conversion) -> Number:
        return convert(value, False)


class Gap(Value):
    """A length that pieces keep clear of, which may be zero."""

    metavar = "LENGTH"
    on_grid = True

    def checked(self, value: Any, name: str) -> Any:
        return checked_amount(value, name) and checked_length(value, f"the {name}")

    def parse(self, text: str, typed: Typed) -> Any:
        return typed.length(text)

    def text(self, value: Any, unit: str | None) -> str:
        return length_text(value, unit)

    def with_lengths(self, value: Any, convert: Conversion) -> Any:
        return convert(value, True)


class Margins(Gap):
    """One gap for every edge, or four that differ: left, right, bottom, top."""

    metavar = "LENGTH[,R,B,T]"

    def checked(self, value: Any, name: str) -> Any:
        if not isinstance(value, list | tuple):
            return super().checked(value, name)
        if len(value) != 4:
            raise InputError(f"{name} is one length, or four (left, right, bottom, top), not {len(value)}")
        edges = tuple(Gap.checked(self, edge, name) for edge in value)
        return edges if len(set(edges)) > 1 else edges[0]

    def parse(self, text: str, typed: Typed) -> Any:
        # One comma with no space after it is a decimal mark.
        edges = re.split(r";|,\s" if re.search(r";|,\s", text) or text.count(",") < 2 else ",", text)
        lengths = tuple(typed.length(edge.strip()) for edge in edges)
        if len(lengths) == 2 and typed.sides == 1:  # the two ends of a bar
            return (*lengths, 0, 0)
        return lengths if len(lengths) > 1 else lengths[0]

    def text(self, value: Any, unit: str | None) -> str:
        return ", ".join(length_text(edge, unit) for edge in (value if isinstance(value, tuple) else [value]))

    def version(self, value: Any) -> int:
        return 2 if isinstance(value, tuple) else 1

    def with_lengths(self, value: Any, convert: Conversion) -> Any:
        return tuple(convert(edge, True) for edge in value) if isinstance(value, tuple) else convert(value, True)


@dataclass(frozen=True)
class Size(Value):
    """Lengths joined by x. `is_least` says that it is a lower limit, and so rounds up."""

    counts: tuple[int, ...]  # how many lengths it may have
    is_least: bool = False
    metavar = "SIZE"
    is_long = True

    def checked(self, value: Any, name: str) -> tuple[Number, ...]:
        sides = value if isinstance(value, list | tuple) else [value]
        if len(sides) not in self.counts:
            raise InputError(f"{name} needs {' or '.join(map(str, self.counts))} lengths, not {len(sides)}")
        return tuple(checked_length(side, f"a length of {name}") for side in sides)

    def parse(self, text: str, typed: Typed) -> tuple[Number, ...]:
        return typed.size(text)

    def text(self, value: tuple[Number, ...], unit: str | None) -> str:
        return size_text(value, unit)

    def with_lengths(self, value: tuple[Number, ...], convert: Conversion) -> tuple[Number, ...]:
        return tuple(convert(side, self.is_least) for side in value)


class Tapes(Value):
    """A name or None for each of four edges. Typed as `Oak, Oak, -, -`, or as one name for all four."""

    metavar = "TAPES"
    is_long = True

    def checked(self, value: Any, name: str) -> tuple[str | None, ...] | None:
        is_four = isinstance(value, list | tuple) and len(value) == 4
        if not is_four or not all(tape is None or isinstance(tape, str) for tape in value):
            raise InputError(f"{name} needs four tape names or nulls: two along the length, then two along the width")
        tapes = tuple((tape or "").encode("utf-8", "replace").decode().strip() or None for tape in value)
        return tapes if any(tapes) else None

    def parse(self, text: str, typed: Typed) -> list[str | None]:
        names = [name.strip() for name in re.split(";" if ";" in text else r",(?!\d)", text)]
        if len(names) not in (1, 4):
            raise InputError("name one tape for all edges, or four with - for none, as in Oak, -, Oak, Oak")
        return [None if name in ("-", "–") else name for name in names] * (4 // len(names))

    def text(self, value: tuple[str | None, ...], unit: str | None) -> str:
        names = [tape or "-" for tape in value]
        has_commas = any("," in name for name in names)
        return names[0] if len(set(names)) == 1 and not has_commas else ("; " if has_commas else ", ").join(names)
