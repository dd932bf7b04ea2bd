"""Text files of numbers, read line by line."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from packviz.formats.numerals import parse_number
from packviz.formats.problem import InstanceEntry, ParsedInstance
from packviz.formats.source import place, quoted
from packviz.model import limits
from packviz.model.errors import InputError
from packviz.model.numbers import Number
from packviz.model.parts import Container, Item
from packviz.model.words import counted

_STARTS_NUMBER = re.compile(r"[-+]?\.?\d")
_MOST_WORDS = 16


class NumberLine(NamedTuple):
    number: int
    words: list[str]

    def fault(self, cause: str) -> InputError:
        return InputError(f"line {self.number}: {cause}")

    def values(self, count: int, what: str) -> list[Number]:
        if len(self.words) != count:
            raise self.fault(f"expected {what} ({counted(count, 'number')}), but found {quoted(' '.join(self.words))}")
        try:
            return [parse_number(word) for word in self.words]
        except InputError as error:
            raise self.fault(str(error)) from None

    def total(self, what: str, position: int = 0, count: int = 1) -> int:
        """A number that announces how many of something follow."""
        total = self.values(count, f"the number of {what}")[position]
        if not isinstance(total, int) or not 1 <= total <= limits.MAX_PIECES:
            raise self.fault(
                f"the number of {what} must be from 1 to {limits.MAX_PIECES:,}, not {self.words[position]}"
            )
        return total

    def container(self, count: int) -> Container:
        """One length alone, or a height of -1, makes a strip."""
        size = self.values(count, "the container's size")
        with place(f"line {self.number}"):
            return Container((size[0], None) if size[1:] in ([], [-1]) else tuple(size))


def lines_of(text: str, first: int = 1) -> list[NumberLine]:
    """The lines that hold something, without comments: all after a #, and words after a line's numbers."""
    lines = []
    for number, line in enumerate(io.StringIO(text, newline=None), first):
        words = line.partition("#")[0].split(None, _MOST_WORDS)
        if words and not words[-1].isdecimal() and _STARTS_NUMBER.match(words[0]):
            prose = (at for at, word in enumerate(words) if word[0].isalpha() and word.lower() not in ("nan", "inf"))
            words = words[: next(prose, None)]
        if words:
            lines.append(NumberLine(number, words))
            if len(lines) > 2 * limits.MAX_ROWS:
                raise InputError(f"the file has more lines than the limit of {limits.MAX_ROWS:,} rows allows")
    return lines


def shape_of(lines: Sequence[NumberLine], count: int) -> list[int]:
    """How many words each of the first lines has."""
    return [len(line.words) for line in lines[:count]]


def numbered(stem: str, loaders: Sequence[Callable[[], ParsedInstance]]) -> list[InstanceEntry]:
    if len(loaders) == 1:
        return [InstanceEntry(stem, loaders[0])]
    return [InstanceEntry(f"{stem} #{number}", load) for number, load in enumerate(loaders, 1)]


def items_of(rows: Sequence[NumberLine], count: int, what: str, make: Callable[..., Item]) -> tuple[Item, ...]:
    """`make` is called with the numbers of each row."""
    items = []
    for row in rows:
        values = row.values(count, what)
        try:
            items.append(make(*values))
        except InputError as error:
            raise row.fault(str(error)) from None
    return tuple(items)


def blocks_of(lines: list[NumberLine], head: int, size_line: int, what: str, words: int = 1) -> list[list[NumberLine]]:
    """Cuts a file into instances: `head` lines, of which one, of so many `words`, first counts the rows after them."""
    blocks: list[list[NumberLine]] = []
    start = 0
    while start < len(lines):
        if start + head > len(lines):
            raise lines[-1].fault(f"the file ends in the middle of instance {len(blocks) + 1}")
        end = start + head + lines[start + size_line].total(what, 0, words)
        if end > len(lines):
            found = len(lines) - start - head
            raise lines[start + size_line].fault(f"{end - start - head} {what} are announced, but {found} follow")
        blocks.append(lines[start:end])
        start = end
    return blocks


def counted_blocks(lines: list[NumberLine], head: int, what: str) -> list[list[NumberLine]]:
    """The instances of a file that starts with their number, and whose heads end with the number of rows."""
    announced, blocks = lines[0].total("instances"), blocks_of(lines[1:], head, head - 1, what)
    if len(blocks) != announced:
        raise lines[0].fault(f"{announced} instances are announced, but the file holds {len(blocks)}")
    return blocks
