"""The values of rules as people type them, after an option or into a form."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from packviz.formats.lengths import parse_length, parse_measures
from packviz.formats.numerals import parse_number
from packviz.formats.source import quoted
from packviz.model.errors import InputError
from packviz.model.numbers import Number
from packviz.model.rules.definition import Rule
from packviz.model.units import KILOGRAMS, weight_limit

_WITH_WEIGHT_UNIT = re.compile(rf"(.*\d) ?({'|'.join(KILOGRAMS)})s?")


class TypedValues(NamedTuple):
    """A bare number is in the job's unit, and one that names another is converted."""

    unit: str | None
    weight_unit: str | None
    sides: int

    def value(self, rule: Rule, text: str) -> Any:
        """No text means the default."""
        text = text.strip()
        means_none = not text or (rule.default is None and text.casefold() in (rule.blank, "any", "∞", "unlimited"))
        return rule.default if means_none else rule.value.parse(text, self)

    def number(self, text: str) -> Number:
        return parse_number(text)

    def length(self, text: str) -> Number:
        return parse_length(text, self.unit)

    def size(self, text: str) -> tuple[Number, ...]:
        return tuple(measure.to(self.unit) for measure in parse_measures(text))

    def weight(self, text: str) -> Number:
        """A limit: `26000`, `26 t` or `44000 lb`. A job that names no unit is taken to be in kg."""
        own = self.weight_unit or "kg"
        amount, source = named.groups() if (named := _WITH_WEIGHT_UNIT.fullmatch(text)) else (text, own)
        if source != "t" and re.fullmatch(r"[1-9]\d?\.\d00", amount):
            either = f"{amount.replace('.', '')} or {float(amount):g}"
            raise InputError(f"{quoted(text)} could be {either}: write one of these")
        return weight_limit(parse_number(amount), source, own)
