"""Which benchmark format a text of numbers has. No format names itself, so the lengths of its first lines decide."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import partial

from packviz.formats.problem import InstanceEntry, ParsedInstance
from packviz.formats.sets.cpackgen import cpackgen_entries, is_cpackgen
from packviz.formats.sets.lines import NumberLine, lines_of
from packviz.formats.sets.mixed_sheets import mixed_sheets_reader
from packviz.formats.sets.mpv import is_mpv, mpv_entries
from packviz.formats.sets.or_library import is_ngcut, is_wtpack, ngcut_entries, wtpack_entries
from packviz.formats.sets.plain import read_plain
from packviz.formats.sets.thpack import is_thpack, thpack_entries
from packviz.formats.sets.two_bp import is_2bp, two_bp_entries
from packviz.model.errors import InputError

_NUMBER = re.compile(r"[-+]?[\d.]+(?:[eE][-+]?\d+)?")
_PART_NAME = re.compile(r"^# (\S{1,80})[ \t\r]*$", re.MULTILINE)


def is_benchmark(text: str) -> bool:
    """Whether the text starts as the benchmark formats do, and not as a list with no header does."""
    head = lines_of(text[:4000])
    if is_cpackgen(text) or not head or not all(map(_NUMBER.fullmatch, head[0].words)):
        return is_cpackgen(text)
    if len(head) > 1 and not re.match(r"[-+]?\.?\d", head[1].words[0]):
        return False
    shape = [len(line.words) for line in head[:3]]
    if shape[0] == 1 or shape[:2] == [2, 1] or (shape[:2] == [2, 2] and shape[2:] > [2]):
        return True
    if len(set(shape)) == 1:
        return False
    lines = lines_of(_PART_NAME.split(text, 2)[2] if _PART_NAME.match(text) else text) or head
    return is_mpv(lines) or is_wtpack(lines) or mixed_sheets_reader(lines) is not None


def benchmark_entries(text: str, stem: str, columns: tuple[str, ...]) -> list[InstanceEntry]:
    return _joined_entries(text, columns) or _entries(lines_of(text), text, stem, columns)


def _entries(lines: list[NumberLine], text: str, stem: str, columns: tuple[str, ...]) -> list[InstanceEntry]:
    if not lines:
        raise InputError("the file holds only comments")
    if is_cpackgen(text):
        return cpackgen_entries(lines, stem)
    if is_2bp(lines, text):
        return two_bp_entries(lines, stem)
    if is_ngcut(lines):
        return ngcut_entries(lines, stem)
    if is_wtpack(lines):
        return wtpack_entries(lines, stem)
    if reader := mixed_sheets_reader(lines):
        return [InstanceEntry(stem, partial(reader, lines))]
    if is_mpv(lines):
        return mpv_entries(lines, stem)
    if is_thpack(lines):
        return thpack_entries(lines, stem)
    return [InstanceEntry(stem, partial(read_plain, lines, columns))]


def _joined_entries(text: str, columns: tuple[str, ...]) -> list[InstanceEntry]:
    """A set in one file, each instance after a line `# name`. Empty when those lines are mere comments."""

    def load(start: int, end: int) -> ParsedInstance:
        part = text[start:end]
        first, *others = _entries(lines_of(part, 1 + text.count("\n", 0, start)), part, "", columns)
        if others:
            raise InputError("each part of a joined file must hold one instance")
        return first.load()

    names = list(_PART_NAME.finditer(text)) if _PART_NAME.match(text) else []
    if len(names) > 1:
        ends = [*(name.start() for name in names[1:]), len(text)]
        entries = [
            InstanceEntry(name[1].removesuffix(".txt"), partial(load, name.end(), end))
            for name, end in zip(names, ends, strict=True)
        ]
        with suppress(InputError):
            entries[0].load()
            return entries
    return []
