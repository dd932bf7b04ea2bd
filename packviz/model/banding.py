"""Edge banding: where each tape lies on a part as it is placed, and how much of each a job takes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from packviz.model.instance import Instance
from packviz.model.numbers import Number
from packviz.model.result import Result
from packviz.model.units import convert

SPARE_MM = 50  # for each edge: what an edge bander trims off at the two ends


class TapeTotal(NamedTuple):
    """Lengths are in the job's unit. Without a unit, no spare is known."""

    tape: str
    edges: int
    length: Number
    with_spare: Number | None


def tapes_as_placed(instance: Instance, box: Sequence[int]) -> tuple[str | None, ...]:
    """The tape on the left, right, bottom and top of a row of a box array.

    An unturned part has its length along x, with its first long edge at the bottom and its first short one on the left.
    A turned one has made a quarter turn against the clock.
    """
    item = instance.items[box[0]]
    first_long, second_long, first_short, second_short = item.banding or (None,) * 4
    if "xy" in item.orientations and box[3] == instance.grid.sizes[box[0], 0]:
        return first_short, second_short, first_long, second_long
    return second_long, first_long, first_short, second_short


def tape_totals(results: Sequence[Result]) -> list[TapeTotal]:
    """For the parts that are placed, by their sizes to cut."""
    totals: dict[str, tuple[int, Number]] = {}
    for result in results:
        for item, count in zip(result.instance.items, result.placed_counts.tolist(), strict=True):
            for edge, tape in enumerate(item.banding or ()):
                if tape and count:
                    edges, length = totals.get(tape, (0, 0))
                    totals[tape] = edges + count, length + count * item.size[edge // 2]
    unit = results[0].instance.unit if results else None
    return [
        TapeTotal(tape, edges, length, length + edges * convert(SPARE_MM, "mm", unit) if unit else None)
        for tape, (edges, length) in totals.items()
    ]
