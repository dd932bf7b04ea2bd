"""JSON with exact decimals, in and out.

Decimals are read as written and never through a float. Size and nesting are checked on the bytes before parsing, so a
hostile file is refused without being built.
"""

from __future__ import annotations

import json
import re
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any

import msgspec
import numpy as np

from packviz.formats.source import quoted
from packviz.model import limits
from packviz.model.errors import InputError
from packviz.model.numbers import decimal_text

_MOST_CONTAINERS = 4 * limits.MAX_PIECES  # a placement is an object and two lists
_MOST_VALUES = 20 * limits.MAX_PIECES
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}",'))


def is_json(text: str) -> bool:
    return re.match(r'\s*(?:\{|\[\s*(?:[\[\]{"]|$))', text) is not None


def parse_json(text: str, fraction: type = Decimal) -> Any:
    """Numbers with a point become `fraction`. NaN and Infinity are floats, which the model refuses by name."""
    _check_shape(text)
    try:
        return json.loads(text, parse_float=lru_cache(maxsize=2**16)(fraction), object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except (ValueError, ArithmeticError):
        raise InputError("a number has too many digits") from None


def _check_shape(text: str) -> None:
    """Measures the nesting before the parser recurses into it."""
    bare = text.encode("utf-8", "replace").replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _NOT_STRUCTURE)
    marks = np.frombuffer(bare, np.uint8)
    marks = marks[~np.logical_xor.accumulate(marks == ord('"'))]
    opens, closes = (marks == ord("[")) | (marks == ord("{")), (marks == ord("]")) | (marks == ord("}"))
    steps = opens.view(np.int8) - closes.view(np.int8)
    # An 8-bit sum passes the limit before it can wrap.
    if np.cumsum(steps, dtype=np.int8).max(initial=0) > limits.MAX_NESTING:
        raise InputError(f"the JSON is nested deeper than the limit of {limits.MAX_NESTING} levels")
    if np.count_nonzero(opens) > _MOST_CONTAINERS or np.count_nonzero(marks == ord(",")) > _MOST_VALUES:
        raise InputError(f"the JSON holds more values than the limit of {limits.MAX_PIECES:,} pieces can need")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        for key, value in pairs:
            if fields[key] is not value and fields[key] != value:
                raise InputError(f"the key {quoted(key)} is given twice in one object, with different values")
    return fields


def _plain(value: Any) -> Any:
    if isinstance(value, Fraction):
        return msgspec.Raw(decimal_text(value).encode())
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if hasattr(value, "items"):
        return dict(value)
    raise InputError(f"a value of type {type(value).__name__} cannot be saved as JSON")


def to_json(value: Any) -> bytes:
    try:
        return msgspec.json.encode(value, enc_hook=_plain)
    except UnicodeError:
        raise InputError("a name holds a broken character, and cannot be saved") from None
