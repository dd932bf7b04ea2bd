"""One 2D instance as two header lines and a row for each item: `.ins2D` and its plainer relatives."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from packviz.formats.problem import ParsedInstance
from packviz.formats.sets.lines import NumberLine, items_of
from packviz.model.errors import InputError
from packviz.model.parts import Item
from packviz.model.words import counted

LEAST_COPIES_NOTE = "The file asks for a least number of copies of some items. Only the most is honoured."

_ROWS: dict[str, Callable[..., Item]] = {
    "width height": lambda w, h: Item((w, h)),
    "index width height": lambda _, w, h: Item((w, h)),
    "width height count": lambda w, h, count: Item((w, h), count),
    "width height value": lambda w, h, value: Item((w, h), value=value),
    "index width height count": lambda _, w, h, count: Item((w, h), count),
    "index width height value": lambda _, w, h, value: Item((w, h), value=value),
    "width height count value": lambda w, h, count, value: Item((w, h), count, value=value),
    "index width height count value": lambda _, w, h, count, value: Item((w, h), count, value=value),
    "width height value count": lambda w, h, value, count: Item((w, h), count, value=value),
    "width height least most profit": lambda w, h, least, most, profit: Item(
        (w, h), _copies(least, most), value=profit or None
    ),
    "index width height least most profit": lambda _, w, h, least, most, profit: Item(
        (w, h), _copies(least, most), value=profit or None
    ),
}


def read_plain(lines: list[NumberLine], columns: tuple[str, ...]) -> ParsedInstance:
    if len(lines) < 3:
        raise lines[-1].fault("the file ends before its first item")
    first, second, rows = lines[0], lines[1], lines[2:]
    size_first = len(first.words) == 2 and len(second.words) == 1
    total_line, size_line = (second, first) if size_first else (first, second)
    total = total_line.total("items", -1, min(len(total_line.words), 2))
    container = size_line.container(min(len(size_line.words), 2))
    layout = _layout(rows, total, size_first, columns)
    items = items_of(rows, len(layout.split()), layout, _ROWS[layout])
    if total not in (len(items), sum(item.count for item in items)):
        raise total_line.fault(f"{counted(total, 'item')} announced, but the file has {counted(len(items), 'row')}")
    notes = []
    if "least" in layout and any(
        row.values(len(row.words), layout)[-3] for row in rows if row.words[-3] != row.words[-2]
    ):
        notes.append(LEAST_COPIES_NOTE)
    if layout == "index width height count value":
        notes.append("Each row is taken as an index, a width, a height, a count and a value.")
    if layout == "width height value" and not columns:
        notes.append(
            "The third number of each row is its area, so it is taken as a value, with one copy of each piece."
        )
    return ParsedInstance((container,), items, notes=tuple(notes))


def _copies(least: int, most: int) -> int:
    return min(least, most) if min(least, most) < 0 else max(least, most)


def _layout(rows: list[NumberLine], total: int, size_first: bool, columns: tuple[str, ...]) -> str:
    width = Counter(len(row.words) for row in rows[:100]).most_common(1)[0][0]
    firsts = [row.words[0].lstrip("0") or "0" for row in rows[:100]]
    indexed = any(firsts == [str(start + n) for n in range(len(firsts))] for start in (0, 1))
    if width == 2:
        return "width height"
    if width == 5 and indexed and len(rows) > 2:
        return "index width height count value"
    if width in (5, 6):
        return "index " * (width == 6) + "width height least most profit"
    if width not in (3, 4):
        raise rows[0].fault(f"an item's row has 2 to 6 numbers, not {width}")
    stated = {column.partition("=")[0].strip().lower() for column in columns} & {"count", "value"}
    if width == 3 and indexed and not stated:
        return "index width height"
    if width == 4 and not (indexed and len(rows) > 2):
        return "width height value count" if size_first else "width height count value"
    start = "index width height" if width == 4 else "width height"
    if len(stated) == 1:
        return f"{start} {stated.pop()}"
    numbers = [row.values(width, f"{start} count") for row in rows]
    if total == sum(row[-1] for row in numbers):
        return f"{start} count"
    if all(row[-1] == row[-2] * row[-3] for row in numbers):  # as in the OR-Library's gcut
        return f"{start} value"
    raise InputError(
        f"line {rows[0].number}: the last of {width} numbers could be a count or a value, as "
        f"{'nothing says which' if indexed else 'the first is not an index that counts up'}: "
        f"give --columns count={width} or --columns value={width}"
    )
