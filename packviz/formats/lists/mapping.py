"""Which column plays which role: by the user's word, then by the headings, and for the sizes by the cells at last.

A mapping is a dict from role to column. No column has two roles.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from packviz.formats.lists.content import ColumnProfile, is_size
from packviz.formats.lists.findings import Findings, Question
from packviz.formats.lists.headerless import add_sizes_by_look
from packviz.formats.lists.headings import ROLES, SIDES, has_sizes, heading_of, speaks_of
from packviz.formats.lists.tables import ListTable
from packviz.formats.lists.words import folded, mentions, says, section, words_of
from packviz.formats.source import quoted
from packviz.formats.tables.sheet import column_number
from packviz.model.errors import InputError
from packviz.model.units import MILLIMETRES

IGNORE = "ignore"
_AXES = {"x": "length", "y": "width", "z": "height"}
_COLOUR_CODE = re.compile(r"#[0-9a-fA-F]{3}|rgb|0x|\d+[,; ]+\d+[,; ]+\d")
_LEAST_PALLET_SIDE_MM = 750
_MOST_OVERSIZE = 1.25


def map_columns(table: ListTable, stated: dict[int, str], dimension: int | None, findings: Findings) -> dict[str, int]:
    """`stated` is the user's role for some columns. `dimension` is given when the options settle it."""
    roles = {role: column for column, role in stated.items() if role != IGNORE}
    _add_by_header(table, roles, {*stated}, findings)
    if "size" in roles and len(roles.keys() & {*SIDES} - {"thickness"}) > 1:
        for role in SIDES if "size" in stated.values() else ["size"]:
            roles.pop(role, None)
    if not has_sizes(roles):
        add_sizes_by_look(table, roles, {*stated, *roles.values()}, dimension, findings)
    if not has_sizes(roles) and "length" not in roles and not findings.questions:
        findings.questions.append(Question("Which columns hold the sizes?", "columns"))
    return roles


def stated_roles(table: ListTable, option: tuple[str, ...]) -> dict[int, str]:
    """The role of each column that `--columns` names. Of two words on one column or one role, the later holds."""
    stated: dict[int, str] = {}
    for role, column in _pairs(table, option):
        stated = {other: kept for other, kept in stated.items() if other != column and (kept != role or role == IGNORE)}
        stated[column] = role
    return stated


def columns_option(table: ListTable, stated: dict[int, str]) -> str:
    """The reverse of `stated_roles`: by heading where that is safe to type, and else by number."""

    def place(column: int) -> str:
        title = table.title_of(column)
        is_plain = re.fullmatch(r"[\w ().#/-]{1,40}", title) and _column(table, title) == column
        return title if is_plain else str(column + 1) if _column(table, str(column + 1)) == column else f"#{column + 1}"

    return ",".join(f"{role}={place(column)}" for column, role in sorted(stated.items()))


def _pairs(table: ListTable, option: tuple[str, ...]) -> Iterator[tuple[str, int]]:
    for pair in (pair for entry in option for pair in re.split(r",(?=[^,=]+=)", entry)):
        word, equals, where = (part.strip() for part in pair.partition("="))
        if not equals:
            raise InputError(f"--columns takes ROLE=COLUMN, such as length=B, not {quoted(pair)}")
        role = word.lower() if word.lower() in (*ROLES, IGNORE) else heading_of(word).role
        if role not in (*ROLES, IGNORE):
            raise InputError(f"--columns: there is no role {quoted(word)}; there are {', '.join(ROLES)} and ignore")
        if (column := _column(table, where)) is None:
            known = ", ".join(map(quoted, table.header[:40])) or f"1 to {table.width}"
            raise InputError(f"--columns: there is no column {quoted(where)}; there are {known}")
        yield role, column


def _column(table: ListTable, where: str) -> int | None:
    """A heading, else a number from 1 (with # it is always a number), else a letter."""
    alike = [at for at, title in enumerate(table.header) if where and folded(title) == folded(where)]
    if alike and not re.fullmatch(r"#\d+", where):
        return min(alike, key=lambda at: (table.header[at] != where, at in table.sheet.hidden_columns))
    column = -1
    if re.fullmatch(r"#?[0-9]{1,4}", where):
        column = int(where.lstrip("#")) - 1
    elif re.fullmatch(r"[A-Za-z]{1,2}", where):
        column = column_number(where)
    return column if 0 <= column < table.width else None


def _add_by_header(table: ListTable, roles: dict[str, int], taken: set[int], findings: Findings) -> None:
    columns = [column for column in table.columns if column.title and column.at not in taken]
    if not table.is_recognised:  # among A, B and C, the B is no breadth
        columns = [column for column in columns if not re.fullmatch("[A-Za-z]", column.title)]
    named = {column.heading.role for column in columns} | set(roles)
    axes = _AXES if len(named & {*SIDES} - {"thickness"}) < 2 and "size" not in named else {}
    rivals: dict[str, list[ColumnProfile]] = {}
    for column in sorted(columns, key=lambda column: column.heading.rank):
        role = _by_content(table, column, axes.get(column.heading.role, column.heading.role), named)
        if role in ROLES and role not in roles:
            rivals.setdefault(role, []).append(column)
    if [column.title[0] for column in rivals.get("length", [])] == ["L", "l"] and "width" not in named:
        rivals["width"] = [rivals["length"].pop()]  # in French: longueur, largeur
    if _describes_pallets(rivals):
        rivals.get("count", []).sort(key=lambda column: not speaks_of(column.title, "pallets"))
    for role, candidates in rivals.items():
        best = _best(role, candidates)
        roles[role] = best.at
        if best.is_hidden and best.cells:
            findings.warn(f"The column {best.name} is hidden in the workbook, and is read all the same.")


def _best(role: str, candidates: list[ColumnProfile]) -> ColumnProfile:
    """They come in the order of their headings' merits, which the cells can overrule."""
    is_label = role in ("name", "code", "material")
    best, *others = sorted(candidates, key=lambda c: (not c.cells, c.is_hidden, is_label and not c.is_mostly_filled))
    others = [other for other in others if other.cells and not other.is_hidden]
    if role in ("name", "material") and best.is_whole:  # an `Item` that numbers the rows, or a board's number
        return next((other for other in others if other.holds_words), best)
    if role == "name" and best.holds_codes:
        return next((other for other in others if other.heading.rank == best.heading.rank and other.holds_words), best)
    if role == "material" and all(says(cell, "sheet") or says(cell, "not_sheets") for cell in best.cells):
        return next(iter(others), best)
    if role in SIDES and not best.heading.is_loose and not best.heading.stage:
        return next((other for other in others if _is_oversize(other, best)), best)
    return best


def _is_oversize(column: ColumnProfile, plain: ColumnProfile) -> bool:
    """`Length (some word)` that is always a little above `Length` is the size to cut, in whichever language."""
    pairs = [(own, other) for own, other in zip(column.values, plain.values, strict=True) if own and other]
    is_larger = all(other <= own <= _MOST_OVERSIZE * other for own, other in pairs) and column.values != plain.values
    return column.heading.is_loose and not column.heading.stage and len(pairs) == len(plain.amounts) > 0 and is_larger


def _describes_pallets(rivals: dict[str, list[ColumnProfile]]) -> bool:
    """By the headings of the sizes and the weight, or by a wide base."""
    measured = {role: columns[0] for role, columns in rivals.items() if role in (*SIDES, "size", "weight")}
    base = [measured[role] for role in ("length", "width") if role in measured]
    sides = [side.typical * MILLIMETRES[unit] for side in base if (unit := side.heading.length_unit)]
    is_wide = len(sides) == 2 and min(sides) >= _LEAST_PALLET_SIDE_MM
    return is_wide or any(speaks_of(column.title, "pallets") for column in measured.values())


def _by_content(table: ListTable, column: ColumnProfile, role: str, named: set[str]) -> str:
    """Some headings have two meanings, which the cells tell apart."""
    cells, title = column.cells, folded(column.title)
    if not cells:
        return role
    if title in ("nombre", "number", "no", "no.", "nr", "nr.", "num", "n", "n.") and column.is_whole:
        repeats = title == "nombre" or column.variety < len(cells)
        return "count" if (role == "count" or ("count" not in named and repeats)) and not column.counts_up else ""
    if role == "category" and "material" not in named and _names_materials(column):
        return "material"
    if role == "stop" and not (column.is_whole and min(column.amounts) > 0):
        return ""
    if role in ("floor", "offcut") and not column.holds_flags:
        return ""
    if role == "finish":
        return _role_of_finish(column, named)
    if role == "thickness" and title[:2].strip() == "t" and "length" not in named and _has_title(table, "b"):
        return "depth"  # in German: Breite, Höhe, Tiefe
    if role == "size" and not any(is_size(cell) or cell.count("/") == 2 for cell in cells):
        return "weight" if title.startswith("mass") and column.is_numeric else ""
    if role in SIDES and column.holds_sizes and role != "thickness" and not named & {*SIDES} - {role, "thickness"}:
        return "size"
    if role in (*SIDES, "weight", "total_weight", "count") and column.heading.is_loose and column.has_no_figures:
        return ""  # `Length edge` or `Weight class`
    if role in ("per_box", "multiplier") and not column.is_numeric:
        return ""
    if role == "count" and not column.is_numeric and (column.holds_sizes or speaks_of(title, "boxes")):
        return ""
    if role == "count" and table.is_stock and mentions(title, section("headings")["parts"]):
        return ""  # the parts on a board, in another tool's report
    if role == "name" and column.is_whole and title.endswith("s") and not column.counts_up:
        return ""  # `Panels` counts them
    if role == "material" and column.is_whole and title.startswith(("stock", "board")):
        return "count" if table.is_stock and title.startswith("stock") else ""
    return "" if role == "stackable" and column.is_numeric and not column.holds_flags else role


def _role_of_finish(column: ColumnProfile, named: set[str]) -> str:
    if folded(column.title) == "finish" or column.heading.is_loose:
        return ""  # it may be the oil or the paint
    if "material" not in named:
        return "" if speaks_of(column.title, "colour") else "material"
    return "" if any(map(_COLOUR_CODE.match, column.cells)) else "finish"  # a code colours the part in a drawing


def _names_materials(column: ColumnProfile) -> bool:
    if any(says(cell, kind) for cell in column.cells for kind in ("sheet", "not_sheets", "not_parts", "stock")):
        return False
    words = (*section("roles")["material"], *section("cells")["wood"], "sheet")
    return mentions(column.title, words) or column.share_of_boards == 1


def _has_title(table: ListTable, letter: str) -> bool:
    return any(words_of(title)[:1] == [letter] for title in table.header)
