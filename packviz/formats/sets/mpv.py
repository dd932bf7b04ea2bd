"""The 3D bin packing instances of Martello, Pisinger and Vigo: a head, and then a row of `w h d` for each box."""

from __future__ import annotations

from functools import partial

from packviz.formats.problem import InstanceEntry, ParsedInstance
from packviz.formats.sets.lines import NumberLine, blocks_of, items_of, numbered, shape_of
from packviz.model.parts import Item


def is_mpv(lines: list[NumberLine]) -> bool:
    """The head is `n W H D` on one line, or `W H D` and `n` on two, in either order."""
    shape = shape_of(lines, 3)
    if shape in ([4, 3], [4, 3, 3]):
        # A list with no header may start so too, but it does not go on for just as many rows as its first number.
        count = lines[0].words[0]
        end = 1 + int(count) if count.isdecimal() and len(count) < 8 else 0
        return end == len(lines) or (1 < end < len(lines) and len(lines[end].words) == 4)
    return shape in ([3, 1, 3], [1, 3, 3])


def mpv_entries(lines: list[NumberLine], stem: str) -> list[InstanceEntry]:
    first = len(lines[0].words)
    if first == 4:
        blocks = blocks_of(lines, 1, 0, "boxes", words=4)
        parts = [(block[0]._replace(words=block[0].words[1:]), block[1:]) for block in blocks]
    else:
        count_line = 1 if first == 3 else 0
        parts = [(block[1 - count_line], block[2:]) for block in blocks_of(lines, 2, count_line, "boxes")]
    return numbered(stem, [partial(_problem, size, rows) for size, rows in parts])


def _problem(size: NumberLine, rows: list[NumberLine]) -> ParsedInstance:
    return ParsedInstance(
        (size.container(3),), items_of(rows, 3, "three lengths", lambda *sides: Item(sides)), goal="bins"
    )
