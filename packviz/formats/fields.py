"""The fields of a JSON object, taken by type, with an eye for misspelt keys.

An unknown key is harmless when it is another program's, and dangerous when it was meant as one of ours. So one that
resembles a known key, or is a common word for it, is refused, and any other gets a warning.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from decimal import Decimal
from difflib import get_close_matches
from functools import lru_cache
from typing import Any, TypeVar

from packviz.formats.source import quoted, storable
from packviz.model import limits
from packviz.model.errors import InputError
from packviz.model.numbers import Number, exact
from packviz.model.rules import RULES

T = TypeVar("T")

_OTHER_WORDS = {
    "count": "qty quantity copies demand amount stock",
    "size": "length width height depth dimensions dims",
    "rotation": "rotate can_rotate rotatable orientation orientations grain upright",
    "code": "sku part_number",
    "value": "profit",
    "weight": "mass",
    "cost": "price",
    "containers": "bins sheets stock",
    "items": "parts pieces boxes",
    "goal": "objective",
} | {rule.name: rule.synonyms for rule in RULES if rule.synonyms}


def fields_of(value: Any, known: frozenset[str] | None = None, strangers: set[str] | None = None) -> dict[str, Any]:
    """An object. A key near a `known` one is refused; any other unknown key is added to `strangers`."""
    if not isinstance(value, dict):
        raise InputError(f"an object in braces is expected, not {describe(value)}")
    if known is not None and not value.keys() <= known:
        for key in value.keys() - known:
            if meant := _meant(key, known):
                raise InputError(f"there is no field {quoted(key)}; did you mean {meant!r}?")
            if strangers is not None:
                strangers.add(key)
    return value


@lru_cache(maxsize=256)
def _meant(key: str, known: frozenset[str]) -> str | None:
    word = key[:40].strip().lower()
    synonyms = (name for name in sorted(known) if word in _OTHER_WORDS.get(name, "").split())
    anagrams = (name for name in sorted(known) if sorted(name) == sorted(word))
    return next(iter([*synonyms, *anagrams, *get_close_matches(word, sorted(known), 1, 0.75)]), None)


def describe(value: Any) -> str:
    if isinstance(value, bool) or value is None:
        return {True: "true", False: "false", None: "null"}[value]
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    return f"the text {quoted(value)}" if isinstance(value, str) else str(value)[:40]


def required(fields: dict[str, Any], key: str) -> Any:
    if fields.get(key) is None:
        raise InputError(f"{key!r} is missing")
    return fields[key]


def list_at(fields: dict[str, Any], key: str) -> list[Any]:
    if not isinstance(value := required(fields, key), list):
        raise InputError(f"{key!r} must be a list, not {describe(value)}")
    return value


def lengths_at(fields: dict[str, Any], key: str, open_ended: bool = False) -> tuple[Any, ...]:
    """A position or a size. Only an `open_ended` one may hold null."""
    if len(values := list_at(fields, key)) > 10:
        raise InputError(f"{key!r} must hold at most three lengths, not {len(values):,}")
    return tuple(None if value is None and open_ended else number(value, "a length") for value in values)


def each(fields: dict[str, Any], key: str, make: Callable[[Any], T], most: int = limits.MAX_PIECES) -> tuple[T, ...]:
    """`make` applied to each entry of a list. An error names the entry."""
    entries, made = list_at(fields, key), []
    if len(entries) > most:
        raise InputError(f"{key!r} has {len(entries):,} entries, above the limit of {most:,}")
    try:
        for entry in entries:
            made.append(make(entry))
    except InputError as error:
        raise InputError(f"{key}[{len(made)}]: {error}") from None
    return tuple(made)


def text_at(fields: dict[str, Any], key: str) -> str:
    value = fields.get(key)
    if value is not None and (isinstance(value, bool) or not isinstance(value, str | int | Decimal)):
        raise InputError(f"{key!r} must be text, not {describe(value)}")
    return "" if value is None else storable(str(value))


def number(value: Any, what: str) -> Number:
    if value is None or isinstance(value, str | bool | list | dict):
        raise InputError(f"{what} must be a number, not {describe(value)}")
    if isinstance(value, int) and abs(value) > 10**60:
        raise InputError(f"{what} is out of range")
    return _exact_decimal(value, what) if isinstance(value, Decimal) else exact(value, what)


_exact_decimal = lru_cache(maxsize=2**14)(exact)


def whole_at(fields: dict[str, Any], key: str, default: int | None = None) -> int:
    value = required(fields, key) if default is None else fields.get(key)
    whole = default if value is None else number(value, repr(key))
    if not isinstance(whole, int) or abs(whole) >= 2**63:
        raise InputError(f"{key!r} must be a whole number of at most 18 digits, not {describe(value)}")
    return whole


def check_format(fields: dict[str, Any], names: Collection[str], version: int) -> None:
    if text_at(fields, "format") not in ("", *names):
        raise InputError(f"the format is {quoted(fields['format'])}, where {' or '.join(names)} is expected")
    found = whole_at(fields, "version", version)
    if found > version:
        raise InputError(f"the file is of version {found}, and this packviz reads up to {version}: update packviz")
    if found < 1:
        raise InputError(f"there is no version {found}")
