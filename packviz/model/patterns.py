"""The patterns of a plan: its containers that are packed alike, each of which is one set-up of the saw.

Patterns are found from the layouts alone, so a plan from any solver or file has them. An engine that repeats a pattern
lists the same `Layout` object again, which keeps a plan of thousands of sheets as small as its few patterns.
"""

from __future__ import annotations

from collections.abc import Sequence
from string import ascii_uppercase
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from packviz.model.layout import Layout

_keys: WeakKeyDictionary[Layout, tuple[int, bytes]] = WeakKeyDictionary()


class Repeats(NamedTuple):
    """One pattern, as the indices of the layouts that follow it."""

    name: str
    layouts: list[int]

    @property
    def title(self) -> str:
        return f"Pattern {self.name} × {len(self.layouts):,}"


def patterns_of(layouts: Sequence[Layout]) -> list[Repeats]:
    """In the order of their first use."""
    alike: dict[tuple[int, bytes], list[int]] = {}
    for index, layout in enumerate(layouts):
        if (key := _keys.get(layout)) is None:
            key = _keys[layout] = layout.container, layout.boxes[np.lexsort(layout.boxes.T)].tobytes()
        alike.setdefault(key, []).append(index)
    return [Repeats(pattern_name(number), same) for number, same in enumerate(alike.values())]


def pattern_name(number: int) -> str:
    """A to Z, then AA, as a spreadsheet names its columns. `number` counts from 0."""
    higher, letter = divmod(number, len(ascii_uppercase))
    return (pattern_name(higher - 1) if higher else "") + ascii_uppercase[letter]
