"""Containers as they are asked for: `2440x1220:4`, `40hc`, `600x?x?` with open sides, or one length, which is a bar's
or a strip's width."""

from __future__ import annotations

import re
from typing import NamedTuple

from packviz.formats import presets
from packviz.formats.lengths import Measure, parse_measures
from packviz.formats.numerals import parse_number
from packviz.formats.source import place, quoted
from packviz.model.errors import InputError
from packviz.model.parts import Container

_OPEN = ("?", "_", "∞")


class ContainerChoice(NamedTuple):
    text: str
    sides: tuple[Measure, ...]
    stock: int | None
    preset: presets.Preset | None
    is_bar: bool = False
    open_sides: tuple[int, ...] = ()  # the places of those that are not among `sides`

    @property
    def dimension(self) -> int:
        return max(len(self.sides) + len(self.open_sides), 2)

    @property
    def unit(self) -> str | None:
        return self.sides[0].unit if self.sides else None

    def container(self, unit: str | None, weight_unit: str | None = None) -> Container:
        with place(f"--container {quoted(self.text)}"):
            if self.preset:
                return self.preset.container(unit, self.stock, weight_unit)
            given, places = iter(self.sides), range(len(self.sides) + len(self.open_sides))
            size = tuple(None if place in self.open_sides else next(given).to(unit) for place in places)
            return Container(size if len(size) > 1 or self.is_bar else (*size, None), self.stock)


def _words(size: str) -> list[str]:
    return [word.strip() for word in re.split("[xX×*]", size)]


def parse_container(text: str, for_bars: bool = False) -> ContainerChoice:
    size, colon, count_text = text.partition(":")
    with place(f"--container {quoted(text)}"):
        count = parse_number(count_text) if colon else None
        if count is not None and (not isinstance(count, int) or count < 1):
            raise InputError("the count after the colon must be a whole number above zero")
        if preset := presets.find(size):
            return ContainerChoice(text, tuple(Measure(side, preset.unit) for side in preset.size), count, preset)
        if re.fullmatch(r"\d{3,},\d{3,}|\d{2,},\d\d", size):
            raise InputError(f"put an x between the sizes, as in {size.replace(',', 'x')}")
        try:
            if open_sides := tuple(place for place, word in enumerate(_words(size)) if word in _OPEN):
                given = "x".join(word for word in _words(size) if word not in _OPEN)
                return ContainerChoice(text, parse_measures(given) if given else (), count, None, False, open_sides)
            return ContainerChoice(text, parse_measures(size), count, None, for_bars)
        except InputError as error:
            known = ", ".join(preset.key for preset in presets.presets())
            raise InputError(f"{error}; give a size such as 2440x1220, or one of {known}") from None
