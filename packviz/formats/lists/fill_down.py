"""Cells that stand for the one above: ditto marks, and a material that is written once for its group."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

from packviz.formats.lists.content import holds_numbers
from packviz.formats.lists.findings import Findings
from packviz.formats.lists.headings import SIDES
from packviz.formats.lists.tables import ListTable
from packviz.formats.lists.words import folded, section
from packviz.formats.tables.sheet import CellRow

_OF_THE_GROUP = ("material", "finish", "section", "thickness")


def filled_down(table: ListTable, roles: dict[str, int], findings: Findings) -> ListTable:
    for role, column in sorted(roles.items(), key=lambda entry: entry[0] != "material"):
        if role not in (*_OF_THE_GROUP, *SIDES, "size", "grain"):
            continue
        cells = set(table.cells_in(column))
        repeats = {cell for cell in cells if not cell[:1].isdigit() and folded(cell) in section("cells")["ditto"]}
        if role in _OF_THE_GROUP and "" in cells and len(cells) > 1 and _is_written_once(table, roles, column):
            repeats.add("")
            findings.warn(f"An empty cell in the column {table.column(column).name} is taken to repeat the one above.")
        if repeats:
            table = replace(table, rows=_repeated(table.rows, roles, column, repeats))
    return table


def _is_part(row: CellRow, roles: dict[str, int]) -> bool:
    return holds_numbers(row) and any(row.cell(roles[role]) for role in ("length", "width", "size") if role in roles)


def _is_written_once(table: ListTable, roles: dict[str, int], column: int) -> bool:
    """Whether the first part has a value, some have none, and no group follows its like."""
    if any(roles.get("material", column) > roles[role] for role in ("length", "width", "size") if role in roles):
        return False  # groups are named on the left; further right, an empty cell means none
    parts = [row for row in table.rows if _is_part(row, roles)]
    starts = [[row.cell(roles[role]) for role in _OF_THE_GROUP if role in roles] for row in parts if row.cell(column)]
    is_sparse = 0 < len(starts) < len(parts) and bool(parts[0].cell(column))
    return is_sparse and all(above != below for above, below in pairwise(starts))


def _repeated(rows: list[CellRow], roles: dict[str, int], column: int, repeats: set[str]) -> list[CellRow]:
    filled, above, material = [], "", ""
    for row in rows:
        cell, own = row.cell(column), row.cell(roles["material"]) if "material" in roles else ""
        if own and own != material and column != roles["material"] and _is_part(row, roles):
            material, above = own, above if cell else ""  # another material may have no colour or thickness
        if cell not in repeats:
            above = cell if cell and _is_part(row, roles) else above
        elif above and (cell or _is_part(row, roles)):
            row = row.with_cell(column, above)
        filled.append(row)
    return filled
