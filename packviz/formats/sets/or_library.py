"""The OR-Library's `ngcut` files of several instances, and its `wtpack` loads."""

from __future__ import annotations

from functools import partial

from packviz.formats.problem import InstanceEntry, ParsedInstance
from packviz.formats.sets.lines import NumberLine, blocks_of, items_of, numbered, shape_of
from packviz.formats.sets.plain import read_plain
from packviz.formats.sets.thpack import standing_on
from packviz.model.numbers import Number
from packviz.model.parts import Item

_WTPACK_ROW = "three lengths each with its flag, count, weight and three bearing limits"
_BEARING_NOTE = "The bearing limits, a weight for each unit of area of each face, are not honoured."


def is_ngcut(lines: list[NumberLine]) -> bool:
    """Instances / types / `L W` / rows of `l w least most value`."""
    return shape_of(lines, 4) == [1, 1, 2, 5]


def ngcut_entries(lines: list[NumberLine], stem: str) -> list[InstanceEntry]:
    announced, blocks = lines[0].total("instances"), blocks_of(lines[1:], 2, 0, "piece types")
    if len(blocks) != announced:
        raise lines[0].fault(f"{announced} instances are announced, but the file holds {len(blocks)}")
    return numbered(stem, [partial(read_plain, block, ()) for block in blocks])


def is_wtpack(lines: list[NumberLine]) -> bool:
    """`L W H` / types and their share of the volume / rows of eleven numbers."""
    return shape_of(lines, 3) == [3, 2, 11]


def wtpack_entries(lines: list[NumberLine], stem: str) -> list[InstanceEntry]:
    return numbered(stem, [partial(_load, block) for block in blocks_of(lines, 2, 1, "box types", words=2)])


def _load(block: list[NumberLine]) -> ParsedInstance:
    def box(*row: Number) -> Item:
        return Item(row[0:6:2], row[6], rotation=standing_on(row[1:6:2]), weight=row[7])  # type: ignore[arg-type]

    return ParsedInstance((block[0].container(3),), items_of(block[2:], 11, _WTPACK_ROW, box), notes=(_BEARING_NOTE,))
