"""Warnings about columns that look like rules and are not honoured."""

from __future__ import annotations

from packviz.formats.lists.findings import Findings
from packviz.formats.lists.headings import heading_of
from packviz.formats.lists.mapping import column_name, sample
from packviz.formats.lists.tables import Table
from packviz.formats.lists.words import is_blank, mentions, says, section
from packviz.formats.source import quoted

_LOADING = {"upright", "tilt", "max_load", "stackable", "fragile"}
_RULES = {"rule", "rotate", "fixed", "grain", "enabled", "disabled", "payload", *_LOADING}


def drop_inapplicable(roles: dict[str, int], dimension: int, has_stock: bool) -> None:
    idle = _LOADING if dimension == 2 else {"material"}
    for role in idle | (set() if has_stock else {"cost", "payload"}):
        roles.pop(role, None)


def warn_of_unused(table: Table, roles: dict[str, int], findings: Findings) -> None:
    rules, strangers = [], []
    for column in range(table.width):
        cells = [] if column in roles.values() else sample(table, column)
        role = heading_of(table.header[column]).role if column < len(table.header) else ""
        if not cells or not table.is_recognised:
            continue
        is_flags = all(says(cell, "yes") or says(cell, "no") or says(cell, "marks") for cell in cells)
        if role in _RULES or (not role and is_flags and not all(map(str.isdecimal, cells))):
            rules.append(column_name(table, column))
        elif role == "notes" and (remark := next(filter(_states_rule, cells), None)):
            findings.warn(f"Remarks such as {quoted(remark)} in the column {column_name(table, column)} are not read.")
        elif not role and "count" not in roles and all(map(str.isdecimal, cells)):
            strangers.append(column_name(table, column))
    if rules:
        findings.warn(f"Columns that look like rules, and are not honoured: {', '.join(rules[:20])}.")
    if "count" not in roles:
        doubt = f" If it is {' or '.join(strangers[:5])}, say so with --columns count=COLUMN." if strangers else ""
        findings.warn(f"No column is known to hold a quantity, so each row is one piece.{doubt}")


def _states_rule(remark: str) -> bool:
    known = section("roles")
    return not is_blank(remark) and any(mentions(remark, known[r]) for r in ("upright", "fragile", "fixed", "grain"))
