"""Units of length and of weight, and lengths as people read them."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import ceil, floor

from packviz.model.numbers import Number, decimal_places, decimal_text, exact

MILLIMETRES: dict[str, Number] = {"mm": 1, "cm": 10, "m": 1000, "in": Fraction(127, 5), "ft": Fraction(1524, 5)}
KILOGRAMS: dict[str, Number] = {"kg": 1, "g": Fraction(1, 1000), "t": 1000, "lb": Fraction(45_359_237, 10**8)}

_FINEST_INCH_FRACTION = 64


def convert(length: Number, source: str, target: str) -> Fraction:
    return Fraction(length) * MILLIMETRES[source] / MILLIMETRES[target]


def convert_weight(weight: Number, source: str, target: str) -> Fraction:
    return Fraction(weight) * KILOGRAMS[source] / KILOGRAMS[target]


def weight_limit(limit: Number, source: str, target: str) -> Number:
    """A limit in another unit. One that never ends as a decimal is rounded down, which is the safe side."""
    return shortened(convert_weight(limit, source, target), up=False, places=1)


def shortened(amount: Number, up: bool, places: int = 4) -> Number:
    """A converted amount that never ends as a decimal, rounded to the safe side. Any other stays exact."""
    if decimal_places(amount) is not None:
        return exact(amount)
    return exact(Fraction((ceil if up else floor)(amount * 10**places), 10**places))


def weight_text(weight: Number, unit: str | None) -> str:
    return f"{decimal_text(weight)} {unit or ''}".rstrip()


def length_text(length: Number, unit: str | None = None) -> str:
    """`764.5`, or `11 1/4` for inches that a ruler shows. The unit itself is not written."""
    if unit == "in" and length.denominator > 1 and _FINEST_INCH_FRACTION % length.denominator == 0:
        whole, part = divmod(length, 1)
        return f"{whole} {part}" if whole else str(part)
    return decimal_text(length)


def size_text(size: Iterable[Number | None], unit: str | None = None) -> str:
    return " × ".join("∞" if side is None else length_text(side, unit) for side in size)
