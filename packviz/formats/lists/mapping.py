"""Which column plays which role: by the user's word, then by the header, then by the look of the cells."""

from __future__ import annotations

import re
from collections.abc import Iterator
from statistics import median

from packviz.formats.lengths import parse_measure
from packviz.formats.lists.findings import Findings, Question
from packviz.formats.lists.headings import ROLES, SIDES, heading_of, speaks_of
from packviz.formats.lists.tables import ListTable, holds_numbers, is_number, is_size
from packviz.formats.lists.words import folded, is_blank, mentions, says, section, words_of
from packviz.formats.source import quoted
from packviz.model.errors import InputError
from packviz.model.units import MILLIMETRES

_AXES = {"x": "length", "y": "width", "z": "height"}
SAMPLE_ROWS = 500
_COLOUR_CODE = re.compile(r"#[0-9a-fA-F]{3}|rgb|0x|\d+[,; ]+\d+[,; ]+\d")
_IGNORE = "ignore"


def column_name(table: ListTable, column: int) -> str:
    title = table.title_of(column)
    return quoted(title) if title else str(column + 1)


def sample(table: ListTable, column: int) -> list[str]:
    cells = (row.cell(column) for row in table.rows[:SAMPLE_ROWS] if holds_numbers(row))
    return [cell for cell in cells if not is_blank(cell)]


def amounts(table: ListTable, column: int) -> list[float]:
    """A rough reading of a column's numbers, for judging what they are."""
    found = []
    for cell in sample(table, column):
        try:
            found.append(float(parse_measure(cell, "point").amount))
        except InputError:
            continue
    return found


def typical(table: ListTable, column: int) -> float:
    return median(amounts(table, column) or [0])


def map_columns(table: ListTable, stated: tuple[str, ...], dimension: int | None, findings: Findings) -> dict[str, int]:
    """The column of each role. `dimension` is given when the options settle it."""
    chosen = list(_stated(table, stated))
    roles = {role: column for role, column in chosen if role != _IGNORE}
    taken = {column for _, column in chosen}
    _add_by_header(table, roles, taken, findings)
    if "size" in roles and len(roles.keys() & {*SIDES} - {"thickness"}) > 1:
        for role in SIDES if "size" in dict(chosen) else ["size"]:
            roles.pop(role, None)
    if not table.is_recognised:
        _add_by_look(table, roles, taken | set(roles.values()), dimension, findings)
    elif "name" not in roles:
        _add_name(table, roles, taken | set(roles.values()))
    if not has_sizes(roles) and not findings.questions:
        findings.questions.append(Question("Which columns hold the sizes?", "columns"))
    return roles


def _add_name(table: ListTable, roles: dict[str, int], taken: set[int]) -> None:
    """A first column of words names the parts, whatever its heading."""
    cells = [] if 0 in taken or heading_of(table.header[0]).role else sample(table, 0)
    if cells and not any(map(is_number, cells)):
        roles["name"] = 0


def has_sizes(roles: dict[str, int]) -> bool:
    return "size" in roles or len(roles.keys() & {*SIDES} - {"thickness"}) > 1


def stated_roles(table: ListTable, stated: tuple[str, ...]) -> set[str]:
    return {role for role, _ in _stated(table, stated)}


def _stated(table: ListTable, stated: tuple[str, ...]) -> Iterator[tuple[str, int]]:
    latest: dict[int, str] = {}
    for pair in (pair for entry in stated for pair in re.split(r",(?=[^,=]+=)", entry)):
        word, equals, where = (part.strip() for part in pair.partition("="))
        if not equals:
            raise InputError(f"--columns takes ROLE=COLUMN, such as length=B, not {quoted(pair)}")
        role = word.lower() if word.lower() in (*ROLES, _IGNORE) else heading_of(word).role
        if role not in (*ROLES, _IGNORE):
            raise InputError(f"--columns: there is no role {quoted(word)}; there are {', '.join(ROLES)} and ignore")
        column = _column(table, where)
        latest.pop(column, None)
        latest[column] = role
    return ((role, column) for column, role in latest.items())


def _column(table: ListTable, where: str) -> int:
    """A heading, else a number from 1 (with # it is always a number), else a letter."""
    titles = [folded(title) for title in table.header]
    if where and folded(where) in titles and not re.fullmatch(r"#\d+", where):
        return table.header.index(where) if where in table.header else titles.index(folded(where))
    column = -1
    if re.fullmatch(r"#?[0-9]{1,4}", where):
        column = int(where.lstrip("#")) - 1
    elif re.fullmatch(r"[A-Za-z]{1,2}", where):
        column = sum((ord(letter) - 64) * 26**at for at, letter in enumerate(where.upper()[::-1])) - 1
    if not 0 <= column < table.width:
        known = ", ".join(map(quoted, table.header[:40])) or f"1 to {table.width}"
        raise InputError(f"--columns: there is no column {quoted(where)}; there are {known}")
    return column


def _add_by_header(table: ListTable, roles: dict[str, int], taken: set[int], findings: Findings) -> None:
    headings = {column: heading_of(title) for column, title in enumerate(table.header) if column not in taken}
    if not table.is_recognised:  # among A, B and C, the B is no breadth
        headings = {column: h for column, h in headings.items() if not re.fullmatch("[A-Za-z]", table.header[column])}
    named = {heading.role for heading in headings.values()} | set(roles)
    axes = _AXES if len(named & {*SIDES} - {"thickness"}) < 2 and "size" not in named else {}
    rivals: dict[str, list[int]] = {}
    for column, heading in sorted(headings.items(), key=lambda entry: entry[1].rank):
        role = _by_content(table, column, axes.get(heading.role, heading.role), named)
        if role in ROLES and role not in roles:
            rivals.setdefault(role, []).append(column)
    initials = [table.header[column][0] for column in rivals.get("length", [])]
    if initials == ["L", "l"] and "width" not in named:  # in French: longueur, largeur
        rivals["width"] = [rivals["length"].pop()]
    if _describes_pallets(table, rivals):
        rivals.get("count", []).sort(key=lambda column: not speaks_of(table.header[column], "pallets"))
    for role, columns in rivals.items():
        filled = [column for column in columns if sample(table, column)] or columns
        roles[role] = filled[0]
        if len(filled) > 1 and role in (*SIDES, "size", "count", "weight"):
            used, others = column_name(table, filled[0]), " or ".join(column_name(table, c) for c in filled[1:])
            if any(sample(table, column) != sample(table, filled[0]) for column in filled[1:]):
                findings.warn(f"The {role} is taken from the column {used}, not {others}; --columns changes that.")


def _describes_pallets(table: ListTable, rivals: dict[str, list[int]]) -> bool:
    """By the headings of the sizes and the weight, or by a base of 75 cm or more both ways."""
    measured = {role: columns[0] for role, columns in rivals.items() if role in (*SIDES, "size", "weight")}
    base = [measured[role] for role in ("length", "width") if role in measured]
    units = [heading_of(table.header[column]).length_unit for column in base]
    is_wide = [bool(u) and typical(table, c) * MILLIMETRES[u or "mm"] >= 750 for c, u in zip(base, units, strict=True)]
    return is_wide == [True, True] or any(speaks_of(table.header[column], "pallets") for column in measured.values())


def _by_content(table: ListTable, column: int, role: str, named: set[str]) -> str:
    """Some headings have two meanings, which the cells tell apart."""
    cells, title = sample(table, column), folded(table.header[column])
    if not cells:
        return role
    numeric = 2 * sum(map(is_number, cells)) > len(cells)
    if title in ("nombre", "number", "no", "no.", "nr", "nr.", "num") and all(map(str.isdecimal, cells)):
        could_count = role == "count" or ("count" not in named and (title == "nombre" or len(set(cells)) < len(cells)))
        return "count" if could_count and not _counts_up(table, column) else ""
    if role == "category" and "material" not in named and _names_materials(title, cells):
        return "material"
    if role == "finish" and (title == "finish" or heading_of(title).is_loose):
        return ""  # it may be the oil or the paint
    if role == "finish" and "material" not in named and not speaks_of(title, "colour"):
        return "material"
    if role == "finish" and ("material" not in named or any(map(_COLOUR_CODE.match, cells))):
        return ""  # perhaps only the colour of the part in a drawing
    if role == "thickness" and title[:2].strip() == "t" and "length" not in named and _has_title(table, "b"):
        return "depth"  # in German: Breite, Höhe, Tiefe
    if role == "size" and not any(map(is_size, cells)):
        return "weight" if title.startswith("mass") and numeric else ""
    if role == "count" and not numeric and (heading_of(title).is_loose or speaks_of(title, "boxes")):
        return ""
    if role == "count" and table.is_stock and mentions(title, section("headings")["parts"]):
        return ""  # the parts on a board, in another tool's report
    if role == "material" and numeric and all(map(str.isdecimal, cells)) and title.startswith(("stock", "board")):
        return "count" if table.is_stock and title.startswith("stock") else ""
    if role == "stackable" and numeric and not all(says(cell, "yes") or says(cell, "no") for cell in cells):
        return ""
    return role


def _names_materials(title: str, cells: list[str]) -> bool:
    if any(says(cell, kind) for cell in cells for kind in ("sheet", "not_sheets", "not_parts", "stock")):
        return False
    wood = section("cells")["wood"]
    return mentions(title, (*section("roles")["material"], *wood, "sheet")) or all(mentions(c, wood) for c in cells)


def _has_title(table: ListTable, letter: str) -> bool:
    return any(words_of(title)[:1] == [letter] for title in table.header)


def _counts_up(table: ListTable, column: int) -> bool:
    values = amounts(table, column)
    return len(values) > 2 and values[0] in (0, 1) and all(value == values[0] + at for at, value in enumerate(values))


def _add_by_look(
    table: ListTable, roles: dict[str, int], taken: set[int], dimension: int | None, findings: Findings
) -> None:
    numeric, was_complete = [], has_sizes(roles)
    for column in range(table.width):
        is_known = column < len(table.header) and heading_of(table.header[column]).role in ("name", "unused", "cost")
        if column in taken or is_known or not (cells := sample(table, column)):
            continue
        if all(map(is_size, cells)) and not has_sizes(roles):
            roles["size"] = column
        elif 2 * sum(map(is_number, cells)) > len(cells) and amounts(table, column):
            numeric.append(column)
        elif "name" not in roles:
            roles["name"] = column
        else:
            findings.warn(f"The column {column_name(table, column)} is not used; --columns can give it a role.")
    if was_complete:
        for column in numeric:
            findings.warn(f"The column {column_name(table, column)} is not used; --columns can give it a role.")
        return
    if len(numeric) > 2 and numeric[0] == 0 and _counts_up(table, 0):
        findings.warn("The first column counts up, and is taken as the rows' numbers.")
        numeric = numeric[1:]
    readings = _readings(table, roles, numeric, dimension)
    if not readings:
        return
    roles.update(readings[0])
    if len(readings) == 1 and "weight" not in readings[0]:
        findings.warn("The list has no header that is known, so its columns were told by their cells: check them.")
        return
    choices = (
        (tuple(f"{role}=#{column + 1}" for role, column in reading.items()), ", ".join(reading)) for reading in readings
    )
    text = f"The list has no header that is known. What do the columns {', '.join(str(c + 1) for c in numeric)} hold?"
    findings.questions.append(Question(text, "columns", tuple(choices)))


def _readings(
    table: ListTable, roles: dict[str, int], numeric: list[int], dimension: int | None
) -> list[dict[str, int]]:
    """The usual orders of columns that these cells allow, the likeliest first."""
    orders = {2: ["length width", "length width thickness"], 3: ["length width height"]}
    sizes = [""] if "size" in roles else orders[dimension] if dimension else [*orders[2], *orders[3]]
    shapes = ["{} count", "count {}", "{}", "{} weight count", "{} count weight", "count {} weight", "{} weight"]
    readings: list[dict[str, int]] = []
    for shape in shapes:
        for size in sizes:
            names = [name for name in shape.format(size).split() if name not in roles]
            if len(names) == len(numeric) and ("weight" not in names or "height" in size):
                reading = dict(zip(names, numeric, strict=True))
                if reading not in readings and _is_plausible(table, reading):
                    readings.append(reading)
    return readings


def _is_plausible(table: ListTable, reading: dict[str, int]) -> bool:
    faces = [typical(table, reading[role]) for role in ("length", "width") if role in reading]
    if "count" in reading:
        if not all(map(str.isdecimal, sample(table, reading["count"]))):
            return False
        return typical(table, reading["count"]) <= min(faces, default=float("inf"))
    if "thickness" in reading:
        values = amounts(table, reading["thickness"])
        looks_like_counts = all(value.is_integer() for value in values) and min(values) <= 2
        return not looks_like_counts and typical(table, reading["thickness"]) < min(faces, default=float("inf"))
    return True
