"""Finding the sizes when no heading names them.

The columns of numbers are tried in the orders that people use. One reading that the cells allow is taken, with a
warning; several become a question.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, permutations

from packviz.formats.lists.content import ColumnProfile, is_size
from packviz.formats.lists.findings import Findings, Question
from packviz.formats.lists.headings import SIDES, speaks_of
from packviz.formats.lists.products import Extents, derivation
from packviz.formats.lists.tables import ListTable

Reading = dict[str, ColumnProfile]

_SIZES = {1: ["length"], 2: ["length width", "length width thickness"], 3: ["length width height"]}
_ORDERS = ["{} count", "count {}", "{}", "{} weight count", "{} count weight", "count {} weight", "{} weight"]
# Of two columns, the second is a width up to the first ratio between them, a count from the second, and either between.
_SURELY_A_PANEL, _SURELY_A_BAR = 12, 60


def add_sizes_by_look(
    table: ListTable, roles: dict[str, int], taken: set[int], dimension: int | None, findings: Findings
) -> None:
    free = [column for column in table.columns if column.at not in taken and column.cells and not column.is_hidden]
    if table.is_recognised or "length" in roles:
        free = [column for column in free if column.heading.role in ("", "size")]
    if whole := next((column for column in free if all(map(is_size, column.cells))), None):
        if "length" in roles:
            roles["size" if dimension != 1 else "section"] = whole.at
            return
        roles["size"] = whole.at
    if "length" in roles and dimension == 1:
        return
    numeric = _candidates(table, roles, free, findings)
    readings = _distinct(_readings(roles, numeric, dimension))
    if not readings or not readings[0]:
        return
    roles.update({role: column.at for role, column in readings[0].items()})
    if len(readings) == 1 and "weight" not in readings[0]:
        told = ", ".join(
            f"{role} = {column.name if column.title else f'column {column.name}'}"
            for role, column in readings[0].items()
        )
        findings.warn(f"No heading that is known names these columns, so their cells told; check them: {told}.")
        return
    choices = tuple(
        (tuple(f"{role}=#{column.at + 1}" for role, column in reading.items()), ", ".join(reading))
        for reading in readings
    )
    text = f"The list has no header that is known. What do the columns {', '.join(c.name for c in numeric)} hold?"
    findings.questions.append(Question(text, "columns", choices))


def _candidates(
    table: ListTable, roles: dict[str, int], free: list[ColumnProfile], findings: Findings
) -> list[ColumnProfile]:
    """The columns of numbers, without the rows' own numbers and what is worked out from the others."""
    known = ("name", "code", "unused", "cost", "rule", "group")
    numeric = [c for c in free if c.is_numeric and c.heading.role not in known and not derivation(table, roles, c)]
    if numeric and numeric[0].at == 0 and speaks_of(numeric[0].title, "numbering"):
        numeric = numeric[1:]
    elif len(numeric) + len(roles.keys() & {"length", "size"}) > 2 and _numbers_rows(table, numeric[0]):
        findings.warn("The first column counts up, and is taken as the rows' numbers.")
        numeric = numeric[1:]
    return [column for column in numeric if not 3 < len(numeric) < 9 or not _is_an_area(table, column, numeric)]


def _numbers_rows(table: ListTable, column: ColumnProfile) -> bool:
    return column.counts_up and not any(other.cells for other in table.columns[: column.at])


def _is_an_area(table: ListTable, column: ColumnProfile, numeric: list[ColumnProfile]) -> bool:
    before = [other for other in numeric if other.at < column.at]
    for first, second in combinations(before, 2):
        extents = Extents(table, {"length": first.at, "width": second.at})
        others = (other for other in before if other not in (first, second))
        if extents.power_in(column) or any(extents.power_in(column, other) == 2 for other in others):
            return True
    return False


def _readings(roles: dict[str, int], numeric: list[ColumnProfile], dimension: int | None) -> Iterator[Reading]:
    """Those that the cells allow, the likeliest first."""
    sizes = [""] if "size" in roles else _SIZES[dimension] if dimension else [*_SIZES[2], *_SIZES[3]]
    if len(numeric) == 2 and not roles.keys() & {*SIDES, "size", "count"}:
        small, large = sorted(numeric, key=lambda column: column.typical)
        if small.is_whole and large.typical > (_SURELY_A_BAR if dimension else _SURELY_A_PANEL) * small.typical:
            yield _in_order({"length": large, "count": small})
            if large.typical > _SURELY_A_BAR * small.typical:
                return
    found = False
    for order in _ORDERS:
        for size in sizes:
            names = [name for name in order.format(size).split() if name not in roles]
            if len(names) == len(numeric) and ("weight" not in names or "height" in size):
                reading = dict(zip(names, numeric, strict=True))
                if _is_plausible(reading):
                    found = True
                    yield reading
    if not found and dimension != 3 and not roles.keys() & {"size", "length", "width"}:
        yield from _panels_in_any_order(roles, numeric)
    if not found and len(numeric) == 1 and not roles.keys() & {*SIDES, "size"}:
        yield {"length": numeric[0]}


def _panels_in_any_order(roles: dict[str, int], numeric: list[ColumnProfile]) -> Iterator[Reading]:
    """The two largest columns are the faces, and the others are tried as the count and the thickness."""
    largest = sorted(numeric, key=lambda column: -column.typical)
    names = [name for name in ("count", "thickness") if name not in roles]
    if 2 < len(numeric) <= 2 + len(names):
        for chosen in permutations(names, len(numeric) - 2):
            reading = dict(zip(("length", "width", *chosen), largest, strict=True))
            if _is_plausible(reading):
                yield _in_order(reading)


def _in_order(reading: Reading) -> Reading:
    return dict(sorted(reading.items(), key=lambda entry: entry[1].at))


def _distinct(readings: Iterator[Reading]) -> list[Reading]:
    return list({tuple(reading): reading for reading in readings}.values())


def _is_plausible(reading: Reading) -> bool:
    face = min((reading[role].typical for role in ("length", "width") if role in reading), default=float("inf"))
    if (count := reading.get("count")) and not (
        count.is_whole and count.typical <= face and not count.heading.length_unit
    ):
        return False
    if thickness := reading.get("thickness"):
        looks_like_counts = thickness.is_whole and min(thickness.amounts) <= 2
        return not looks_like_counts and thickness.typical < face
    return True
