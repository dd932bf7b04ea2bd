"""Roles that no known heading gave, found by what the cells hold: the material, the weight, the name and the code.

A role that changes the plan is announced with a warning. A name or a code only labels it, and shows among the columns.
"""

from __future__ import annotations

from collections.abc import Collection

from packviz.formats.lists.content import ColumnProfile
from packviz.formats.lists.findings import Findings
from packviz.formats.lists.headings import SIDES, speaks_of
from packviz.formats.lists.shape import side_count
from packviz.formats.lists.tables import ListTable
from packviz.formats.lists.words import mentions, says, section

_BOARD_GAUGES = {3, 4, 5, 6, 6.5, 8, 9, 10, 12, 15, 16, 18, 19, 21, 22, 24, 25, 28, 30, 36, 38, 40}
_ROW_KINDS = ("sheet", "part", "stock", "not_parts", "not_sheets")
_TELL_BOARDS_APART = ("material", "finish", "thickness", "section")


def free_columns(table: ListTable, roles: dict[str, int], stated: Collection[int]) -> list[ColumnProfile]:
    """Those that hold something, are in sight, and have no role from the headings or the user."""
    taken = {*roles.values(), *stated}
    # Beyond the end of a header stand scribbles and other tables.
    columns = table.columns[: len(table.header)] if table.is_recognised else table.columns
    return [column for column in columns if column.at not in taken and column.cells and not column.is_hidden]


def board_columns(table: ListTable, roles: dict[str, int]) -> list[ColumnProfile]:
    return [table.column(roles[role]) for role in _TELL_BOARDS_APART if role in roles]


def looks_like_thickness(table: ListTable, roles: dict[str, int], column: ColumnProfile) -> bool:
    """A few of the usual gauges, far below the sizes."""
    longest = max((table.column(roles[role]).typical for role in SIDES if role in roles), default=1000)
    gauges = set(column.amounts)
    is_few = len(gauges) <= min(4, len(column.amounts) - 1) and bool(gauges & {16, 18, 19})
    return column.is_numeric and gauges <= _BOARD_GAUGES and is_few and 5 * max(gauges) < longest


def infer_boards(
    table: ListTable, roles: dict[str, int], stated: Collection[int], dimension: int, findings: Findings
) -> None:
    """Two boards must not share a sheet, so a column that names boards is used wherever it tells some apart."""
    kinds = table.column(roles["category"]) if "category" in roles and roles["category"] not in stated else None
    if kinds and kinds.holds_words and not any(says(cell, kind) for cell in kinds.cells for kind in _ROW_KINDS):
        del roles["category"]
    for column in free_columns(table, roles, stated):
        needs_thickness = dimension == 2 and "thickness" not in roles and side_count(table, roles) < 3
        if needs_thickness and not column.heading.role and looks_like_thickness(table, roles, column):
            role = "thickness"
        elif _names_boards(table, roles, column, stated):
            role = "finish" if "material" in roles else "material"
            if role in roles or (role == "finish" and not column.splits(board_columns(table, roles))):
                continue
        else:
            continue
        roles[role] = column.at
        meaning = "a second name of the material" if role == "finish" else f"the {role}"
        findings.warn(f"By its cells, the column {column.name} is taken as {meaning}; --columns changes that.")


def _names_boards(table: ListTable, roles: dict[str, int], column: ColumnProfile, stated: Collection[int]) -> bool:
    heading = column.heading
    if heading.role == "material" and not column.is_whole:
        is_name = not heading.is_loose or mentions(column.title, section("roles")["name"])
        return is_name and not column.holds_flags and not column.is_numeric
    if heading.role not in ("", "category", "section") or not column.holds_words or not column.share_of_boards:
        return False
    # `Oak side` is the name of a part, unless the parts are named elsewhere, or most are of this kind and repeat.
    others = (other for other in free_columns(table, roles, stated) if other.at != column.at and other.holds_words)
    has_names = "name" in roles or any(other.share_of_boards < column.share_of_boards for other in others)
    repeats = column.variety < len(column.cells)
    return (has_names or repeats) if column.share_of_boards >= 0.5 else (has_names and repeats)


def infer_weight(table: ListTable, roles: dict[str, int], stated: Collection[int], findings: Findings) -> None:
    if roles.keys().isdisjoint(("weight", "total_weight")):
        unknown = [column for column in free_columns(table, roles, stated) if not column.heading.role]
        weights = [c for c in unknown if c.holds_weights or (c.is_numeric and c.heading.weight_unit)]
        if weights:
            roles["weight"] = weights[0].at
            findings.warn(f"By its unit, the column {weights[0].name} is taken as the weight; --columns changes that.")


def infer_labels(table: ListTable, roles: dict[str, int], stated: Collection[int]) -> None:
    """The name is the first column of words, or else the code. The code is what tells rows of one name apart."""

    def free(*meanings: str) -> list[ColumnProfile]:
        columns = free_columns(table, roles, stated)
        return [column for column in columns if column.heading.role in meanings and column.is_mostly_filled]

    code = table.column(roles["code"]) if "code" in roles and roles["code"] not in stated else None
    if code and "name" in roles and code.variety == 1 < len(code.cells):
        del roles["code"]  # a shipping mark, say, which tells no row from another
    if "name" not in roles:
        words = [column for column in free("") if column.holds_words and _may_name(column)]
        best = min(
            words, key=lambda c: (c.holds_codes or _numbers_rows(c), 2 * c.variety <= len(c.cells)), default=None
        )
        if best:
            roles["name"] = best.at
        elif "code" in roles and roles["code"] not in stated:
            roles["name"] = roles.pop("code")
        elif others := [*free("box_numbers"), *(column for column in free("group") if column.holds_words)]:
            roles["name"] = others[0].at
    if "code" not in roles and "name" in roles:
        names = table.column(roles["name"])
        codes = [
            c for c in free("", "name") if c.holds_codes or (_numbers_rows(c) and not _is_serial(c) and c.variety > 1)
        ]
        codes += [c for c in free("name", "group", "code") if c.splits([names]) and not _is_serial(c)]
        if codes:
            roles["code"] = codes[0].at


def _is_serial(column: ColumnProfile) -> bool:
    return column.counts_up or column.cells == ["1", "2"]


def _numbers_rows(column: ColumnProfile) -> bool:
    return column.title in ("#", "№", "N°") or speaks_of(column.title, "numbering")


def _may_name(column: ColumnProfile) -> bool:
    """Not colours, links or remarks on handling."""
    rules = [word for role in ("upright", "fragile") for word in section("roles")[role]]
    return not any(cell.startswith(("#", "http")) or mentions(cell, tuple(rules)) for cell in column.cells[:20])
