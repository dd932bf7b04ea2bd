"""From a part's finished size to the size to cut, by taking off the thickness of its edge tapes."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from packviz.formats.lengths import Measure, parse_length
from packviz.formats.numerals import parse_number
from packviz.formats.source import place, quoted
from packviz.model.errors import InputError
from packviz.model.numbers import Number
from packviz.model.parts import Item
from packviz.model.units import length_text, shortened, size_text

_NUMBER = r"(?<![\d.,/])(\d{1,3}(?:[.,]\d{1,2})?)(?![\d/])"
# `22x0.8` is a width and a thickness in either order, and `2 mm` one of the two.
_TAPE_SIZE = re.compile(rf"{_NUMBER} ?(?:mm ?)?[x×*] ?{_NUMBER}|{_NUMBER} ?mm\b", re.IGNORECASE)
_THICKEST_MM = 5  # a larger figure in a tape's name is its width


def deducted(items: Sequence[Item], stated: Sequence[str], unit: str | None) -> tuple[tuple[Item, ...], str]:
    """The items at the size to cut, and a note that says so. Each of `stated` is `NAME=THICKNESS`, or one for all."""
    tapes = list(dict.fromkeys(tape for item in items for tape in item.banding or () if tape))
    if not tapes:
        return tuple(items), "No part has edge banding, so nothing was deducted."
    given = _stated_thicknesses(stated, tapes, unit)
    thickness = {tape: _thickness(tape, given, unit) for tape in tapes}

    def cut(item: Item) -> Item:
        if item.banding is None or len(item.size) != 2:
            return item
        edges = [thickness[tape] if tape else 0 for tape in item.banding]
        # A tape along the length makes the part wider.
        size = item.size[0] - edges[2] - edges[3], item.size[1] - edges[0] - edges[1]
        if min(size) <= 0:
            raise InputError(f"the banding leaves nothing of {quoted(item.name or size_text(item.size, unit))}")
        return replace(item, size=size)

    taken = ", ".join(f"{length_text(thickness[tape], unit)} for {quoted(tape)}" for tape in tapes[:10])
    return tuple(map(cut, items)), f"The banding was taken off the sizes: {taken}."


def _stated_thicknesses(stated: Sequence[str], tapes: Sequence[str], unit: str | None) -> dict[str, Number]:
    given = {}
    for text in stated:
        name, _, amount = (part.strip() for part in text.rpartition("="))
        with place(f"--tape {quoted(text)}"):
            if name and name.casefold() not in map(str.casefold, tapes):
                raise InputError(f"there is no such tape; there are: {', '.join(map(quoted, tapes[:10]))}")
            if (length := parse_length(amount, unit)) < 0:
                raise InputError("a thickness must be zero or more")
            given[name.casefold()] = shortened(length, up=False)
    return given


def _thickness(tape: str, given: dict[str, Number], unit: str | None) -> Number:
    if tape.casefold() in given:
        return given[tape.casefold()]
    figures = [parse_number(figure) for found in _TAPE_SIZE.findall(tape) for figure in found if figure]
    if unit and figures and min(figures) <= _THICKEST_MM:
        return shortened(Measure(min(figures), "mm").to(unit), up=False)
    if "" in given:
        return given[""]
    raise InputError(f"the thickness of the tape {quoted(tape)} is not known: give it, as in --tape 1mm")
