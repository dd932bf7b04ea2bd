"""Common sheets, containers and pallets. The sizes are typical inside sizes, and payloads are in kilograms."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache

import msgspec

from packviz.model.bundled import RESOURCES
from packviz.model.parts import Container
from packviz.model.units import convert, shortened, weight_limit


@dataclass(frozen=True)
class Preset:
    key: str
    title: str
    unit: str
    size: tuple[int, ...]
    payload: int | None = None
    aliases: tuple[str, ...] = ()

    @property
    def dimension(self) -> int:
        return len(self.size)

    def container(self, unit: str | None = None, count: int | None = None, weight_unit: str | None = None) -> Container:
        """The preset in `unit`, by default its own."""
        size = tuple(shortened(convert(side, self.unit, unit or self.unit), up=False, places=3) for side in self.size)
        payload = self.payload and weight_limit(self.payload, "kg", weight_unit or "kg")
        return Container(size, count, self.title, payload=payload)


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
