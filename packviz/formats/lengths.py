"""Lengths and sizes as people type them: `900 mm`, `2' 6"`, `~ 36"`, `42×25×17`."""

from __future__ import annotations

import re
from typing import NamedTuple

from packviz.formats.numerals import parse_number, tidy
from packviz.formats.source import quoted
from packviz.model.errors import InputError
from packviz.model.numbers import Number, exact
from packviz.model.units import MILLIMETRES, convert

_UNIT_WORDS = {
    "mm": "mm mms millimeter millimeters millimetre millimetres millimètres milímetros milimetros мм 毫米",
    "cm": "cm cms centimeter centimeters centimetre centimetres centimètres zentimeter centímetros см 厘米 公分",
    "m": "m mtr meter meters metre metres mètre mètres metro metros м 米",
    "in": "in ins inch inches \" '' zoll po pouce pouces pulg pulgada pulgadas дюйм дюйма дюймы дюймов 英寸",
    "ft": "ft foot feet ' fuß pied pieds pies фут 英尺",
}
UNIT_WORDS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
_ROUGHLY = re.compile(r"^(?:[~≈]|ca\.?|approx\.?|about|env\.?|约) ?")
_WITH_UNIT = re.compile(r"(.*[\d.,]) ?([^\d\s.,]+)\.?")
_FEET_AND_INCHES = re.compile(r"(\d+) ?(?:'|ft\.?|feet|foot) ?-? ?(\d[\d ./-]*?) ?(\"|''|in\.?|inch|inches)?")
_TIMES = re.compile(r" ?(?:[x×*х✕✖]|\bby\b) ?")
_SLASHED = re.compile(r"[\d.,]+/[\d.,]+/[\d.,]+ ?[a-z]*")  # no fraction has two slashes
_SIDE_LETTER = re.compile(r"^[lwhdbt长宽高厚] ?[:=]? ?(?=\d)| ?\(?(?<![a-z])[lwhdbt]\)?(?= [a-z]+$|$)")
_LONGEST = 120


class Measure(NamedTuple):
    amount: Number
    unit: str | None

    def to(self, unit: str | None) -> Number:
        if self.unit is None or self.unit == unit:
            return self.amount
        if unit is None:
            raise InputError(f"a length is in {self.unit}, but the others have no unit: choose one with --unit")
        return exact(convert(self.amount, self.unit, unit))


def parse_unit(text: str) -> str:
    if (unit := UNIT_WORDS.get(tidy(text))) is None:
        raise InputError(f"the unit must be one of {', '.join(MILLIMETRES)}, not {quoted(text)}")
    return unit


def parse_measure(text: str, decimal: str | None = None) -> Measure:
    """A length, and the unit that it names, if any."""
    if text.replace(".", "").isdecimal() or len(text) > _LONGEST:
        return Measure(parse_number(text, decimal), None)
    words = _ROUGHLY.sub("", tidy(text))
    if (feet := _FEET_AND_INCHES.fullmatch(words)) and (feet[3] or not re.match(r"\d{3}", feet[2])):
        return Measure(12 * int(feet[1]) + parse_number(feet[2]), "in")
    if named := _WITH_UNIT.fullmatch(words):
        if named[2] not in UNIT_WORDS:
            raise InputError(f"{quoted(text)} is not a length in mm, cm, m, in or ft")
        return Measure(parse_number(named[1], decimal), UNIT_WORDS[named[2]])
    return Measure(parse_number(words, decimal), None)


def parse_measures(text: str, decimal: str | None = None) -> tuple[Measure, ...]:
    """The lengths of a size. A unit at the end serves those that have none, and a side marked H goes last."""
    if len(text) > _LONGEST:
        raise InputError(f"{quoted(text)} is too long for a size")
    words = re.sub(r" ?\((\w\w+|m)\)$", r" \1", _ROUGHLY.sub("", tidy(text)))
    sides = words.split("/") if _SLASHED.fullmatch(words) else _TIMES.split(words)
    measures = [parse_measure(_SIDE_LETTER.sub("", side), decimal) for side in sides]
    shared = measures[-1].unit
    if len(sides) == 3 and (marked := [at for at, side in enumerate(sides) if re.search(r"\bh|h\b(?<!inch)|高", side)]):
        measures.append(measures.pop(marked[0]))
    return tuple(Measure(amount, unit or shared) for amount, unit in measures)


def parse_length(text: str, unit: str | None = None) -> Number:
    """The length in `unit`. A bare number is taken to be in it."""
    return parse_measure(text).to(unit)


def parse_size(text: str, unit: str | None = None) -> tuple[Number, ...]:
    """Two or three lengths, in `unit`."""
    measures = parse_measures(text)
    if len(measures) not in (2, 3):
        raise InputError(f"a size is two or three lengths, such as 600x400, not {quoted(text)}")
    return tuple(measure.to(unit) for measure in measures)
