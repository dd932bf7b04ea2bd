"""2DCPackGen's files: prose between lines of asterisks, then instances of `length width demand` rows."""

from __future__ import annotations

from functools import partial

from packviz.formats.problem import InstanceEntry, ParsedInstance
from packviz.formats.sets.lines import NumberLine, counted_blocks, items_of
from packviz.model.errors import InputError
from packviz.model.parts import Item


def is_cpackgen(text: str) -> bool:
    return text.lstrip().startswith("***") and "Item[i]" in text[:2000]


def cpackgen_entries(lines: list[NumberLine], stem: str) -> list[InstanceEntry]:
    start = max(at for at, line in enumerate(lines[:40]) if line.words[0].startswith("***")) + 1
    legend = [word.rpartition(".")[2].lower() for line in lines[:start] for word in line.words if "Item[i]." in word]
    if legend[:2] != ["length", "width"] or not set(legend[2:]) <= {"demand", "value"}:
        raise InputError("only 2DCPackGen's 2D files with a length, a width, a demand and a value can be read")
    if start == len(lines):
        raise lines[-1].fault("the file ends before its first instance")
    blocks = counted_blocks(lines[start:], 2, "item types")
    return [
        InstanceEntry(f"{stem} #{number}", partial(_problem, block, legend)) for number, block in enumerate(blocks, 1)
    ]


def _problem(block: list[NumberLine], legend: list[str]) -> ParsedInstance:
    def item(*values: int) -> Item:
        named = dict(zip(legend, values, strict=True))
        return Item(values[:2], named.get("demand", 1), value=named.get("value"))

    return ParsedInstance((block[0].container(2),), items_of(block[2:], len(legend), " ".join(legend), item))
