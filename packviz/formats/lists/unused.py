"""Warnings about columns that look like rules and are not honoured."""

from __future__ import annotations

from packviz.formats.lists.findings import Findings
from packviz.formats.lists.headings import heading_of
from packviz.formats.lists.mapping import column_name, sample
from packviz.formats.lists.tables import ListTable
from packviz.formats.lists.words import is_blank, mentions, says, section
from packviz.formats.source import quoted

_LOADING = {"upright", "tilt", "max_load", "stackable", "fragile"}
_RULES = {"rule", "rotate", "fixed", "grain", "enabled", "disabled", "payload", *_LOADING}


def drop_inapplicable(roles: dict[str, int], dimension: int, has_stock: bool) -> None:
    idle = _LOADING | {"per_box", "box_numbers"} if dimension == 2 else {"material", "finish"}
    for role in idle | (set() if has_stock else {"cost", "payload"}):
        roles.pop(role, None)


def warn_of_unused(table: ListTable, roles: dict[str, int], dimension: int, findings: Findings) -> None:
    rules, strangers = [], []
    for column in range(table.width):
        cells = [] if column in roles.values() else sample(table, column)
        role = heading_of(table.title_of(column)).role
        if not cells or not table.is_recognised:
            continue
        is_flags = all(says(cell, "yes") or says(cell, "no") or says(cell, "marks") for cell in cells)
        if role in _RULES or (not role and is_flags and not all(map(str.isdecimal, cells))):
            rules.append(column_name(table, column))
        elif role in ("notes", "") and (remark := next(filter(_states_rule, cells), None)):
            findings.warn(f"Remarks such as {quoted(remark)} in the column {column_name(table, column)} are not read.")
        elif dimension == 2 and "material" not in roles and len(set(cells)) > 1 and _look_like_materials(role, cells):
            name = column_name(table, column)
            findings.warn(f"All parts share their sheets. If {name} tells materials apart, give it that role.")
        elif dimension == 2 and role == "finish" and len(set(cells)) > 1:
            name = column_name(table, column)
            findings.warn(f"Parts of one material share sheets. If {name} tells boards apart, give it the role finish.")
        elif not role and "count" not in roles and all(map(str.isdecimal, cells)):
            strangers.append(column_name(table, column))
    sized = [table.header[c] for role, c in roles.items() if role in ("length", "width") and c < len(table.header)]
    if not roles.keys() & {"grain", "rotate"} and any(mentions(title, section("roles")["grain"]) for title in sized):
        findings.warn("The headings speak of grain, but parts may be turned; --no-rotation prevents that.")
    known = (*section("headings")["saw"], *section("headings")["stock_size"])
    for row in table.preamble[:20]:
        if mentions(row.text, known) and any(map(str.isdigit, row.text)) and (len(row.cells) > 1 or ":" in row.text):
            findings.warn(f"Row {row.number}, {quoted(row.text)}, looks like a setting, and is not read.")
    if rules:
        findings.warn(f"Columns that look like rules, and are not honoured: {', '.join(rules[:20])}.")
    if roles.keys().isdisjoint(("count", "box_numbers")):
        doubt = f" If it is {' or '.join(strangers[:5])}, say so with --columns count=COLUMN." if strangers else ""
        findings.warn(f"No column is known to hold a quantity, so each row is one piece.{doubt}")


def _look_like_materials(role: str, cells: list[str]) -> bool:
    return role == "finish" or (not role and any(mentions(cell, section("cells")["wood"]) for cell in cells[:50]))


def _states_rule(remark: str) -> bool:
    known = section("roles")
    return not is_blank(remark) and any(mentions(remark, known[r]) for r in ("upright", "fragile", "fixed", "grain"))
