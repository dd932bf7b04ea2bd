"""Units of length, and lengths as people read them."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from packviz.model.numbers import Number, decimal_text

MILLIMETRES: dict[str, Number] = {"mm": 1, "cm": 10, "m": 1000, "in": Fraction(127, 5), "ft": Fraction(1524, 5)}

_FINEST_INCH_FRACTION = 64


def convert(length: Number, source: str, target: str) -> Fraction:
    return Fraction(length) * MILLIMETRES[source] / MILLIMETRES[target]


def length_text(length: Number, unit: str | None = None) -> str:
    """`764.5`, or `11 1/4` for inches that a ruler shows. The unit itself is not written."""
    if unit == "in" and length.denominator > 1 and _FINEST_INCH_FRACTION % length.denominator == 0:
        whole, part = divmod(length, 1)
        return f"{whole} {part}" if whole else str(part)
    return decimal_text(length)


def size_text(size: Iterable[Number | None], unit: str | None = None) -> str:
    return " × ".join("∞" if side is None else length_text(side, unit) for side in size)
