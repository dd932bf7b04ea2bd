"""Whether `1,200` is twelve hundred or a little over one."""

from __future__ import annotations

import re
from collections.abc import Iterable

from packviz.formats.lists.content import is_comment, is_number
from packviz.formats.lists.findings import Findings, Question
from packviz.formats.lists.headings import SIDES, WEIGHTS, heading_of
from packviz.formats.lists.tables import ListTable
from packviz.formats.numerals import decimal_sign, marked_numbers
from packviz.formats.source import quoted
from packviz.formats.tables.sheet import Numeral

_NUMERIC_ROLES = (*SIDES, "size", *WEIGHTS, "count", "multiplier", "per_box", "value", "cost")
_THREE_PLACES = re.compile(r"[.,．，٫]\d{3}(?!\d)")  # every other number says which sign it uses
_LONGEST_PART = 20_000  # in any unit
_SLIVER = 200  # no part is this many times shorter than its container


def decimal_of(table: ListTable, roles: dict[str, int], reach: float | None, findings: Findings) -> str:
    """The decimal sign of a table. `reach` is the longest side of the chosen containers, in the list's unit."""
    columns = {role: column for role, column in roles.items() if role in _NUMERIC_ROLES}
    if not any(_THREE_PLACES.search("\n".join(set(table.cells_in(column)))) for column in columns.values()):
        return "point"
    numbers = {role: _numbers(table, [column]) for role, column in columns.items()}
    unclear = {role: [n for n in found if not decimal_sign(n)] for role, found in numbers.items()}
    example = next((found[0] for found in unclear.values() if found), None)
    if example is None:
        return "point"
    proved = {decimal_sign(number) for found in numbers.values() for number in found} - {None}
    if not proved:
        others = [column for column in range(table.width) if column not in roles.values()]
        proved = {decimal_sign(number) for number in _numbers(table, others) if number[1:].count(".") < 2} - {None}
    if not proved:
        proved = _proved_by_counts(table)
    if len(proved) == 1:
        return str(proved.pop())
    own, other = ("point", "comma") if "." in example else ("comma", "point")
    as_thousands, as_fraction = example.replace(example[-4], ""), example.replace(",", ".")
    if not proved and len({number[-4] for found in unclear.values() for number in found}) == 1:
        lengths = [int(n.replace(n[-4], "")) for role in (*SIDES, "size") for n in unclear.get(role, [])]
        groups = _groups_thousands(lengths, reach)
        if own == "point" and not groups and (groups is False or table.sheet.separator == ","):
            return own
        if groups is not None:
            meaning = as_thousands if groups else as_fraction
            findings.warn(f"{quoted(example)} is read as {meaning}, which suits the sizes; --decimal changes that.")
            return other if groups else own
    choices = ((other, f"{example} is {as_thousands}"), (own, f"{example} is {as_fraction}"))
    row = next(row for row in table.rows if any(example in marked_numbers(row.cell(c)) for c in columns.values()))
    text = (
        f"Row {row.number}: is {quoted(example)} {as_thousands} (the decimal sign is a {other}) "
        f"or {as_fraction} (it is a {own})?"
    )
    findings.questions.append(Question(text, "decimal", choices))
    return "point"


def _proved_by_counts(table: ListTable) -> set[str | None]:
    """Pieces are whole, so a quantity of `1,200` groups thousands. One of `1,000` might still be 1."""
    columns = [at for at, title in enumerate(table.header) if heading_of(title).role == "count"]
    return {"point" if "," in n else "comma" for n in _numbers(table, columns) if not n.endswith("000")}


def _numbers(table: ListTable, columns: Iterable[int]) -> list[str]:
    """The distinct numbers with a point or a comma that were typed as text."""
    typed = (
        cell
        for column in columns
        for row in table.rows
        if ("." in (cell := row.cell(column)) or not cell.isascii() or "," in cell)
        and not isinstance(cell, Numeral)
        and is_number(cell.lstrip("$€£¥ "))
        and not is_comment(row)
    )
    numbers = (number for cell in dict.fromkeys(typed) for number in marked_numbers(cell))
    return [number for number in dict.fromkeys(numbers) if decimal_sign(number) or len(number) > 4]


def _groups_thousands(lengths: list[int], reach: float | None) -> bool | None:
    """Whether the sign separates thousands, judged by the lengths that would follow; None when both could be."""
    if not lengths:
        return None
    if max(lengths) > _LONGEST_PART or (reach and min(lengths) > 10 * reach):
        return False
    return True if reach and max(lengths) <= reach and max(lengths) / 1000 * _SLIVER < reach else None
