"""Exact numbers: taking them in, and writing them out.

A `Number` is an int when it is whole and a Fraction otherwise, never a float. So 0.1 three times is 0.3, and a file
that is read and written again holds the same digits.
"""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from math import gcd, lcm
from numbers import Integral, Real
from typing import TypeAlias

from packviz.model.errors import InputError

Number: TypeAlias = int | Fraction

_MAX_EXPONENT = 60
_MAX_DIGITS = 100


def exact(value: object, what: str = "a number") -> Number:
    """`value` as an int or a Fraction. A float means the decimal that it prints as."""
    if type(value) is int:
        return value
    if type(value) is Fraction:  # as the next tests would find, but slowly
        return value.numerator if value.denominator == 1 else value
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise InputError(f"{what} must be a number, not {str(value)[:40]!r}")
    if isinstance(value, Integral):
        return int(value)
    if not isinstance(value, Fraction):
        decimal = Decimal(str(value))
        if not decimal.is_finite():
            raise InputError(f"{what} must be a finite number, not {value}")
        if abs(decimal.adjusted()) > _MAX_EXPONENT or len(decimal.as_tuple().digits) > _MAX_DIGITS:
            raise InputError(f"{what} is out of range: {decimal:.3g}")
        value = Fraction(decimal)
    return value.numerator if value.denominator == 1 else value


def common_step(values: Iterable[Number]) -> Fraction:
    """The largest number of which every value is a whole multiple; 1 when all are zero."""
    distinct = set(values)
    return Fraction(gcd(*(v.numerator for v in distinct)) or 1, lcm(*{v.denominator for v in distinct}))


def decimal_places(value: Number) -> int | None:
    """The places that `value` needs as a decimal, or None when it never ends."""
    rest, places = value.denominator, 0
    while rest > 1:
        shared = gcd(rest, 10)
        if shared == 1:
            return None
        rest //= shared
        places += 1
    return places


def decimal_text(value: Number) -> str:
    """Every digit of a terminating decimal, with no exponent; nine places of any other number."""
    places = decimal_places(value)
    if places == 0:
        return str(value.numerator)
    places = places or 9
    digits = str(abs(round(value * 10**places))).rjust(places + 1, "0")
    return f"{'-' * (value < 0)}{digits[:-places]}.{digits[-places:]}".rstrip("0").rstrip(".")
