"""Container loading instances in the OR-Library's thpack format."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from packviz.formats.problem import InstanceEntry, ParsedInstance
from packviz.formats.sets.lines import NumberLine, counted_blocks, items_of
from packviz.model.errors import InputError
from packviz.model.numbers import Number
from packviz.model.parts import ORIENTATIONS, Item

_ROW = "index, three lengths each with its flag, and count"


def is_thpack(lines: list[NumberLine]) -> bool:
    shape = [len(line.words) for line in lines[:5]]
    return len(shape) == 5 and shape[0] == shape[3] == 1 and shape[1] <= 2 and (shape[2] == 3 or shape[4] >= 7)


def thpack_entries(lines: list[NumberLine], stem: str) -> list[InstanceEntry]:
    blocks = counted_blocks(lines, 3, "box types")
    return [InstanceEntry(f"{stem} #{number}", partial(_problem, block)) for number, block in enumerate(blocks, 1)]


def _problem(block: list[NumberLine]) -> ParsedInstance:
    rows, notes = [], []
    for row in block[3:]:
        # Three rows of the published thpack9 lack the second flag.
        if len(row.words) == 7 and row.words[2] == row.words[5] == "1" and row.words[4] not in ("0", "1"):
            notes.append(f"Line {row.number} lacks the flag after its second length; it was taken as 1.")
            row = NumberLine(row.number, [*row.words[:4], "1", *row.words[4:]])
        rows.append(row)
    items = items_of(rows, 8, _ROW, lambda _, *v: Item(v[0:6:2], v[6], rotation=standing_on(v[1:6:2])))
    return ParsedInstance((block[1].container(3),), items, notes=tuple(notes))


def standing_on(flags: Sequence[Number]) -> str | tuple[str, ...]:
    """The rotation of a box whose flags say which of its sides may stand vertically."""
    if not set(flags) <= {0, 1} or not any(flags):
        raise InputError("the flags must be 0 or 1, and one of them 1")
    return rotation_of(tuple(order for order in ORIENTATIONS[3] if flags["xyz".index(order[2])]))


def rotation_of(orders: tuple[str, ...]) -> str | tuple[str, ...]:
    """The word for these orientations, where there is one."""
    every = ORIENTATIONS[3]
    return {every: "any", every[:2]: "upright", every[:1]: "none"}.get(orders, orders)
