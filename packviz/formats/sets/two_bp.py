"""The `.2bp` bin packing classes. Their sizes give the height first."""

from __future__ import annotations

from functools import partial

from packviz.formats.problem import InstanceEntry, ParsedInstance
from packviz.formats.sets.lines import NumberLine, blocks_of, items_of
from packviz.model.parts import Item


def is_2bp(lines: list[NumberLine], text: str) -> bool:
    if "PROBLEM CLASS" in text[:400].upper():
        return True
    # Without its comments it starts like a strip, but has two rows more than its second line announces.
    if [len(line.words) for line in lines[:5]] != [1, 1, 2, 2, 2] or not lines[1].words[0][:9].isdecimal():
        return False
    end = 4 + int(lines[1].words[0][:9])
    return lines[0].words != [str(len(lines) - 2)] and (
        end == len(lines) or (end < len(lines) and len(lines[end].words) == 1)
    )


def two_bp_entries(lines: list[NumberLine], stem: str) -> list[InstanceEntry]:
    blocks = blocks_of(lines, 4, 1, "items")
    return [InstanceEntry(f"{stem} #{number}", partial(_problem, block)) for number, block in enumerate(blocks, 1)]


def _problem(block: list[NumberLine]) -> ParsedInstance:
    sheet = NumberLine(block[3].number, block[3].words[::-1]).container(2)
    return ParsedInstance((sheet,), items_of(block[4:], 2, "height and width", lambda h, w: Item((w, h))), goal="bins")
