"""Common sheets, containers and pallets. All figures are typical: inside sizes, doors, and limits in kilograms."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache

import msgspec

from packviz.model.bundled import RESOURCES
from packviz.model.numbers import Number
from packviz.model.parts import Container
from packviz.model.rules.road import Axle, TypicalAxles
from packviz.model.units import convert, shortened, weight_limit


@dataclass(frozen=True)
class Preset:
    key: str
    title: str
    unit: str
    size: tuple[int, ...]
    payload: int | None = None
    aliases: tuple[str, ...] = ()
    door: tuple[int, int] | None = None
    axles: tuple[tuple[int, int], ...] = ()

    @property
    def dimension(self) -> int:
        return len(self.size)

    def container(self, unit: str | None = None, count: int | None = None, weight_unit: str | None = None) -> Container:
        """The preset in `unit`, by default its own."""

        def length(own: int) -> Number:
            return shortened(convert(own, self.unit, unit or self.unit), up=False, places=3)

        def limit(kilograms: int) -> Number:
            return weight_limit(kilograms, "kg", weight_unit or "kg")

        return Container(
            tuple(map(length, self.size)),
            count,
            self.title,
            payload=self.payload and limit(self.payload),
            axles=TypicalAxles(Axle(length(at), limit(most)) for at, most in self.axles) or None,
            door=self.door and tuple(map(length, self.door)),
        )


@cache
def presets(dimension: int | None = None) -> tuple[Preset, ...]:
    every = msgspec.json.decode((RESOURCES / "presets.json").read_bytes(), type=list[Preset])
    return tuple(preset for preset in every if dimension in (None, preset.dimension))


def find(name: str) -> Preset | None:
    wanted = _bare(name)
    return next((p for p in presets() if wanted in map(_bare, (p.key, p.title, *p.aliases))), None)


def named(key: str) -> Preset:
    return next(preset for preset in presets() if preset.key == key)


def _bare(name: str) -> str:
    return re.sub(r"[\s_'-]", "", name.lower())
