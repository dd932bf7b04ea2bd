"""The editable fields of items and containers: how each reads, and how typed text changes it.

A `Field` serves a table's column and a form's box alike. Its text, typed back in, changes nothing; any other text gives
a new part, which checks itself.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from packviz.formats.containers import parse_container
from packviz.formats.lengths import parse_length
from packviz.formats.numerals import parse_number
from packviz.formats.presets import find
from packviz.formats.typed import TypedValues
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.numbers import Number, decimal_text
from packviz.model.parts import Container, Item
from packviz.model.rules import cutting, loading
from packviz.model.rules.definition import Rule
from packviz.model.rules.values import WeightLimit
from packviz.model.units import size_text
from packviz.model.words import counted
from packviz.ui.help.terms import meaning

Part = Item | Container

_LONGEST_QUOTE = 30
_FRACTION_LETTERS = {"1/2": "½", "1/4": "¼", "3/4": "¾", "1/8": "⅛", "3/8": "⅜", "5/8": "⅝", "7/8": "⅞"}
_COMMON_FRACTION = re.compile(rf"(?:(?<=\d) )?\b({'|'.join(_FRACTION_LETTERS)})\b")


@dataclass(frozen=True)
class Field:
    name: str  # the attribute of the item or container
    title: str
    tip: str
    parse: Callable[[str, Instance], Any]
    blank: str = ""  # what stands for no value
    rule: Rule | None = None
    is_weight: bool = False

    def heading(self, instance: Instance) -> str:
        return f"{self.title}, {instance.weight_unit}" if self.is_weight and instance.weight_unit else self.title

    def text(self, part: Part, unit: str | None) -> str:
        value = getattr(part, self.name)
        if self.name == "size":
            return size_text(value, unit)
        if self.rule and value is not None:
            return self.rule.value.text(value, unit)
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


@cache
def of_rule(rule: Rule) -> Field:
    """A rule as a column of a table."""

    def parse(text: str, instance: Instance) -> Any:
        return typed_in(instance).value(rule, text)

    return Field(rule.name, rule.title, rule.help, parse, rule.blank, rule, isinstance(rule.value, WeightLimit))


def typed_in(instance: Instance) -> TypedValues:
    return TypedValues(instance.unit, instance.weight_unit, instance.sides)


def not_taken(title: str, text: str) -> str:
    quote = text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"
    return f"{title} “{quote}” was not taken. "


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
    example = size_text((600, 400, 300)[: instance.sides])
    size = typed_in(instance).size(text) if text else ()
    if len(size) != instance.sides:
        raise InputError(f"a size here needs {counted(instance.sides, 'length')}, such as {example}")
    return size


def _container_size(text: str, instance: Instance) -> tuple[Number | None, ...]:
    if instance.goal == "smallest":
        size = parse_container(text).container(instance.unit).size
        return size if len(size) == instance.sides else _size(text, instance)
    if instance.goal != "strip":
        return _size(text, instance)
    width = text.replace("x", "×").replace("*", "×").split("×")[0]
    return (parse_length(width.strip(), instance.unit), None)


_SIZE_TIP = "Lengths joined by x, such as 600 x 400, 11 1/4 x 24 or 60 cm x 40 cm."

NAME = Field("name", "Name", "What the piece is called in the plan.", _words)
CODE = Field("code", "Code", "A part number or SKU.", _words)
SIZE = Field("size", "Size", _SIZE_TIP, _size)
COUNT = Field("count", "Count", "How many equal pieces this row stands for.", _count)
VALUE = Field("value", "Value", meaning("value"), _optional, "its size")
WEIGHT = Field("weight", "Weight", "The weight of one box, in the same unit as the payload.", _weight, is_weight=True)
MAX_LOAD = of_rule(loading.MAX_LOAD)
BANDING = of_rule(cutting.BANDING)
MATERIAL = Field("material", "Material", meaning("material"), _words)

STOCK_SIZE = Field("size", "Size", _SIZE_TIP, _container_size)
STOCK = Field("count", "Qty", "How many you have. Leave it empty for as many as needed.", _optional, "any")
COST = Field("cost", "Cost", "The price of one. Left empty, it is the area or volume.", _optional, "–")
PAYLOAD = of_rule(loading.PAYLOAD)
STOCK_MATERIAL = Field("material", "Material", "The one material that it serves; empty for all.", _words, "all")
