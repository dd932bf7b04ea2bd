"""PackingSolver's pairs of files, `NAME_items.csv` and `NAME_bins.csv`. Either one opens the pair.

`NAME_parameters.csv` may lie beside them. Each column and parameter is either honoured or named in a note.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from packviz.formats.decoding import decode
from packviz.formats.numerals import parse_number
from packviz.formats.problem import ParsedInstance
from packviz.formats.sets.thpack import rotation_of
from packviz.formats.source import place, quoted, read_bytes, storable
from packviz.formats.tables.delimited import split_text
from packviz.formats.tables.sheet import Worksheet
from packviz.model.errors import InputError
from packviz.model.parts import ORIENTATIONS, Container, Item, Rules

T = TypeVar("T")

_PAIR_NAME = re.compile(r"(.*?)(_?)(items|bins)(\.csv)", re.IGNORECASE)
_ROTATIONS = {f"ROTATION_{order.upper()}": order for order in ORIENTATIONS[3]}
_TRIMS = ("LEFT_TRIM", "RIGHT_TRIM", "BOTTOM_TRIM", "TOP_TRIM")
_TELLTALE = {"ORIENTED", "COPIES_MIN", "STACK_ID", "GROUP_ID", "PROFIT", *_ROTATIONS, *_TRIMS}
_GOALS = {
    "knapsack": "fill",
    "kp": "fill",
    "bin-packing": "bins",
    "bpp": "bins",
    "variable-sized-bin-packing": "bins",
    "vbpp": "bins",
}
_FIRST_CUTS = {"horizontal": "x", "vertical": "y", "any": "any"}
_OF_LISTS = {"QTY", "QUANTITY", "COUNT", "LENGTH", "DEPTH", "NAME", "MATERIAL"}
_OF_ITEMS = {"WIDTH", "HEIGHT", "X", "Y", "Z", "COPIES", "PROFIT", "WEIGHT", "ORIENTED"}
_OF_BINS = {"WIDTH", "HEIGHT", "X", "Y", "Z", "COPIES", "COST", "MAXIMUM_WEIGHT"}


def is_packingsolver(path: Path, sheet: Worksheet) -> bool:
    header = set(_header(sheet)[0])
    is_paired = bool(header) and all(_sibling(path, part).is_file() for part in ("items", "bins"))
    if "ID" not in header:
        # The column is optional. Without it, only the solver's own words tell the pair from a list and its stock.
        both = (read_bytes(_sibling(path, part))[:400].decode("latin-1") for part in ("items", "bins") if is_paired)
        return not header & _OF_LISTS and any(word in text for text in both for word in _TELLTALE)
    is_plain = header <= {"ID", *_OF_ITEMS, *_OF_BINS, *_TELLTALE}
    return (
        bool(header & {*_ROTATIONS})
        or (is_paired and not header & _OF_LISTS)
        or (is_plain and bool(header & _TELLTALE))
    )


def _header(sheet: Worksheet) -> tuple[list[str], int]:
    """The names of the columns, if there are any, and the place of the first row under them."""
    for at, row in enumerate(sheet.rows[:10]):
        if _has_sizes(row.cells):
            return [cell.upper().replace(" ", "_") for cell in row.cells], at + 1
    return [], 0


def read_packingsolver(path: Path, opened: Worksheet) -> ParsedInstance:
    notes: list[str] = []

    def rows(part: str, make: Callable[[dict[str, Any]], T]) -> tuple[T, ...]:
        if (other := _sibling(path, part)) == path:
            return _rows(opened, make, notes)
        with place(other.name):
            return _rows(split_text(decode(read_bytes(other)).text, _has_sizes), make, notes)

    named = _PAIR_NAME.fullmatch(path.name)
    items = rows("items", _item) if named else _rows(opened, _item, notes)
    containers = rows("bins", _container) if _sibling(path, "bins").is_file() else ()
    goal, rules = _parameters(_sibling(path, "parameters"), notes)
    if _sibling(path, "defects").is_file():
        notes.append("The file of defects is not honoured.")
    return ParsedInstance(containers, items, rules, goal, name=storable(named[1]) if named else "", notes=tuple(notes))


def _parameters(path: Path, notes: list[str]) -> tuple[str | None, Rules]:
    """The goal and the rules, from rows of `NAME,VALUE`."""
    goal, rules = None, dict[str, Any]()
    with place(path.name):
        rows = split_text(decode(read_bytes(path)).text, lambda cells: 1).rows if path.is_file() else []
        for row in rows[1:] if rows and rows[0].cell(0).upper() == "NAME" else rows:
            name, value = row.cell(0).lower().replace("-", "_"), row.cell(1).lower()
            if name == "objective" and value in _GOALS:
                goal = _GOALS[value]
            elif name == "cut_thickness":
                rules["kerf"] = parse_number(value, "point")
            elif name == "number_of_stages":
                rules["stages"] = parse_number(value, "point")
            elif name == "first_stage_orientation" and value in _FIRST_CUTS:
                rules["first_cut"] = _FIRST_CUTS[value]
            elif (name, value) != ("cut_type", "non-exact"):
                notes.append(f"The parameter {quoted(row.cell(0))} = {quoted(row.cell(1))} is not honoured.")
        if "stages" not in rules and rules.pop("first_cut", "any") != "any":
            notes.append("The parameter 'first_stage_orientation' is not honoured without a number of stages.")
        return goal, Rules(**rules)


def _has_sizes(header: list[str]) -> bool:
    names = {cell.upper() for cell in header}
    return names >= {"WIDTH", "HEIGHT"} or names >= {"X", "Y", "Z"}


def _sibling(path: Path, part: str) -> Path:
    """A folder, and so no file, when the name is not that of a pair."""
    named = _PAIR_NAME.fullmatch(path.name)
    if named and named[3].lower() == part:
        return path
    return path.with_name(f"{named[1]}{named[2]}{part}{named[4]}") if named else path.parent


def _rows(sheet: Worksheet, make: Callable[[dict[str, Any]], T], notes: list[str]) -> tuple[T, ...]:
    header, start = _header(sheet)
    if not header:
        raise InputError("the first line must name the columns WIDTH and HEIGHT, or X, Y and Z")
    own = {*_OF_BINS, *_TRIMS} if make is _container else {*_OF_ITEMS, *_ROTATIONS}
    used = {name: column for column, name in enumerate(header) if name in own}
    notes += [f"The column {quoted(name)} is not honoured." for name in header if name not in {*used, "ID", ""}]
    made = []
    for row in sheet.rows[start:]:
        with place(f"line {row.number}"):
            if len(row.cells) > len(header):
                raise InputError("the row has more cells than the header")
            if "ID" in header and row.cell(header.index("ID")).lower().startswith(("total", "sum")):
                raise InputError("a row of totals is not part of this format")
            decimal = "point" if sheet.separator == "," else None
            made.append(make({name: parse_number(row.cell(at), decimal) for name, at in used.items() if row.cell(at)}))
    if not made:
        raise InputError("there is no row under the header")
    return tuple(made)


def _size(row: dict[str, Any]) -> tuple[Any, ...]:
    names = ("X", "Y", "Z") if row.keys() & {"X", "Y", "Z"} and "WIDTH" not in row else ("WIDTH", "HEIGHT")
    if missing := [name for name in names if name not in row]:
        raise InputError(f"{missing[0]} is empty")
    return tuple(row[name] for name in names)


def _item(row: dict[str, Any]) -> Item:
    rotation: str | tuple[str, ...] = "none" if row.get("ORIENTED") else "any"
    if row.keys() & _ROTATIONS:
        rotation = rotation_of(tuple(order for name, order in _ROTATIONS.items() if row.get(name)))
    return Item(_size(row), row.get("COPIES", 1), "", rotation, _unless_unset(row, "PROFIT"), row.get("WEIGHT", 0))


def _container(row: dict[str, Any]) -> Container:
    count, cost, payload = (_unless_unset(row, name) for name in ("COPIES", "COST", "MAXIMUM_WEIGHT"))
    trim = tuple(row.get(name, 0) for name in _TRIMS)
    return Container(_size(row), count, cost=cost, payload=payload, trim=trim if any(trim) else None)


def _unless_unset(row: dict[str, Any], name: str) -> Any:
    return None if row.get(name) == -1 else row.get(name)
