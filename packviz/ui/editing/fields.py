"""The editable fields of items and containers: how each reads, and how typed text changes it."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from packviz.formats.lengths import parse_length, parse_size
from packviz.formats.numerals import parse_number
from packviz.formats.presets import find
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.numbers import Number, decimal_text
from packviz.model.parts import Container, Item
from packviz.model.units import size_text
from packviz.ui.help.terms import meaning

Part = Item | Container

_FRACTION_LETTERS = {"1/2": "½", "1/4": "¼", "3/4": "¾", "1/8": "⅛", "3/8": "⅜", "5/8": "⅝", "7/8": "⅞"}
_COMMON_FRACTION = re.compile(rf"(?:(?<=\d) )?\b({'|'.join(_FRACTION_LETTERS)})\b")


@dataclass(frozen=True)
class Field:
    name: str  # the attribute of the item or container
    title: str
    tip: str
    parse: Callable[[str, Instance], Any]
    blank: str = ""  # what stands for no value

    def text(self, part: Part, unit: str | None) -> str:
        value = getattr(part, self.name)
        if self.name == "size":
            return size_text(value, unit)
        return "" if value is None else value if isinstance(value, str) else decimal_text(value)

    def cell(self, part: Part, unit: str | None) -> str:
        """For a narrow table: three lengths go without spaces, and common fractions take one letter."""
        text = self.text(part, unit) or self.blank
        if self.name != "size":
            return text
        text = _COMMON_FRACTION.sub(lambda found: _FRACTION_LETTERS[found[1]], text)
        return text.replace(" × ", "×") if len(part.size) == 3 else text

    def changed(self, part: Any, text: str, instance: Instance) -> Part:
        value = self.parse(text.strip(), instance)
        if self is STOCK_SIZE and find(part.name):  # a preset's name would now be untrue
            part = replace(part, name="")
        return replace(part, **{self.name: value})


def margin(text: str, unit: str | None) -> Number:
    """A kerf or a trim, which may be nothing."""
    return parse_length(text, unit) if text.strip() else 0


def _words(text: str, _: Instance) -> str:
    return text


def _count(text: str, _: Instance) -> Number:
    if not text:
        raise InputError("type how many there are, such as 4")
    return parse_number(text)


def _optional(text: str, _: Instance) -> Number | None:
    return None if text.casefold() in ("", "any", "∞", "unlimited") else parse_number(text)


def _weight(text: str, instance: Instance) -> Number:
    return _optional(text, instance) or 0


def _size(text: str, instance: Instance) -> tuple[Number | None, ...]:
    example = "600 × 400" if instance.dimension == 2 else "600 × 400 × 300"
    size = tuple(parse_size(text, instance.unit)) if text else ()
    if len(size) != instance.dimension:
        raise InputError(f"a size here needs {instance.dimension} lengths, such as {example}")
    return size


def _container_size(text: str, instance: Instance) -> tuple[Number | None, ...]:
    if instance.goal != "strip":
        return _size(text, instance)
    width = text.replace("x", "×").replace("*", "×").split("×")[0]
    return (parse_length(width.strip(), instance.unit), None)


_SIZE_TIP = "Lengths joined by x, such as 600 x 400, 11 1/4 x 24 or 60 cm x 40 cm."

NAME = Field("name", "Name", "What the piece is called in the plan.", _words)
SIZE = Field("size", "Size", _SIZE_TIP, _size)
COUNT = Field("count", "Count", "How many equal pieces this row stands for.", _count)
VALUE = Field("value", "Value", meaning("value"), _optional, "its size")
WEIGHT = Field("weight", "Weight", "The weight of one box, in the same unit as the payload.", _weight)
MAX_LOAD = Field("max_load", "Max load", meaning("max load"), _optional, "any")
MATERIAL = Field("material", "Material", meaning("material"), _words)

STOCK_SIZE = Field("size", "Size", _SIZE_TIP, _container_size)
STOCK = Field("count", "Qty", "How many you have. Leave it empty for as many as needed.", _optional, "any")
COST = Field("cost", "Cost", "The price of one. Left empty, it is the area or volume.", _optional, "–")
PAYLOAD = Field("payload", "Payload", meaning("payload"), _optional, "any")
STOCK_MATERIAL = Field("material", "Material", "The one material that it serves; empty for all.", _words, "all")
