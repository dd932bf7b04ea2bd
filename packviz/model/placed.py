"""Layouts in the form in which rules look at them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from packviz.model.instance import Instance
from packviz.model.layout import Layout, highs_of, items_of, lows_of, no_boxes
from packviz.model.rules.definition import Placed


def placed_in(instance: Instance, layouts: Sequence[Layout]) -> Placed:
    """A plan may hold the same layout many times. It is listed once, under the number of its first use."""
    numbers: dict[Layout, int] = {}
    for number, layout in enumerate(layouts, 1):
        numbers.setdefault(layout, number)
    boxes = np.concatenate([no_boxes(instance.dimension), *(layout.boxes for layout in numbers)])
    lengths = [len(layout.boxes) for layout in numbers]
    starts, shown = np.cumsum([0, *lengths]).tolist(), list(numbers.values())
    within = np.repeat(np.arange(len(lengths)), lengths)

    def name(piece: int) -> str:
        layout = within[piece]
        return f"piece {piece - starts[layout] + 1} ({instance.label(boxes[piece, 0])}) of layout {shown[layout]}"

    containers = [layout.container for layout in numbers]
    return Placed(instance, containers, shown, starts, within, items_of(boxes), lows_of(boxes), highs_of(boxes), name)
