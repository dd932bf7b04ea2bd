"""Pins, which say that a piece stays where it is. They are kept in a layout's record, so a saved plan has them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from packviz.model.grid import Flags
from packviz.model.layout import Layout
from packviz.model.unplaced import recorded_numbers

PINNED = "pinned_rows"


def pins_of(layout: Layout) -> Flags:
    return np.isin(np.arange(len(layout.boxes)), recorded_numbers([layout], PINNED))


def with_pins_of(layouts: tuple[Layout, ...], start: Sequence[Layout]) -> tuple[Layout, ...]:
    """A solver's layouts, with the pins of those that it started from. Its first containers are those, in order."""
    pinned = list(layouts)
    for index, (layout, begun) in enumerate(zip(layouts, start, strict=False)):
        if stay := set(map(tuple, begun.boxes[pins_of(begun)].tolist())):
            rows = [row for row, box in enumerate(layout.boxes.tolist()) if tuple(box) in stay]
            pinned[index] = replace(layout, trace=replace(layout.trace, record={**layout.trace.record, PINNED: rows}))
    return tuple(pinned)
