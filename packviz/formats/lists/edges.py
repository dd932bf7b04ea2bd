"""Edge banding, from the three ways in which cut lists give it.

- A column for each edge, which holds a tape's name, its thickness or a tick: `Edge L1`, `Kante vorne`.
- A column for each direction, which holds 0, 1 or 2: `Long edges`, `Short edges`.
- One column of codes: `2L1W`, `LLW`, `L1 W2`, `all`.

A column that names the tape may stand beside any of them.
"""

from __future__ import annotations

import re
from collections.abc import Collection

from packviz.formats.lists.cells import CellReader, label
from packviz.formats.lists.content import ColumnProfile
from packviz.formats.lists.findings import Findings
from packviz.formats.lists.headings import EDGES, speaks_of
from packviz.formats.lists.inference import free_columns
from packviz.formats.lists.tables import ListTable
from packviz.formats.lists.words import folded, is_blank, says
from packviz.formats.source import quoted
from packviz.formats.tables.sheet import CellRow

EDGE_ROLES = (*EDGES, "edges", "tape")
_PLAIN_TAPE = "Edge"
_ALONG, _ACROSS = "lдd", "wbsшкkac"  # long, длина, dlouhá; width, breit, short, ширина, kurz, ancho, corto
_SIDE = f"[{_ALONG}{_ACROSS}]"
_NUMBERED_EDGE = re.compile(rf"e?b?({_SIDE}) ?([12])")
_CODE = re.compile(rf"(?:[012]? ?{_SIDE}[ ,;+/-]*){{1,4}}")
_EDGE_NAMES = re.compile(rf"(?:{_SIDE}[12][ ,;+/-]*){{1,4}}")


def add_edges(table: ListTable, roles: dict[str, int], stated: Collection[int], findings: Findings) -> None:
    """Gives roles to the free columns that speak of edges."""
    free = free_columns(table, roles, stated)
    bare = [column for column in table.columns if _NUMBERED_EDGE.fullmatch(folded(column.title))]
    initials = "".join(folded(table.title_of(roles[side]))[:1] for side in ("length", "width") if side in roles)
    for column in free:
        if (column in bare and len(bare) > 2 and column.typical < 60) or speaks_of(column.title, "edge"):
            options = (role for role in _roles_for(column, initials) if role not in roles)
            if role := next(options, None):
                roles[role] = column.at
    if roles.keys().isdisjoint((*EDGES, "edges")):
        roles.pop("tape", None)  # it does not say which edges
    placed = [table.column(roles[role]) for role in EDGES if role in roles and roles[role] not in stated]
    if any(speaks_of(c.title, "front") or speaks_of(c.title, "flank") for c in placed):
        findings.warn("Edges at the front, back, top or bottom are taken to run along a part's first size.")


def _roles_for(column: ColumnProfile, initials: str) -> tuple[str, ...]:
    """The roles that suit its heading, the likeliest first. `initials` are those of the list's length and width."""
    title = folded(column.title)
    numbered = re.search(rf"(?:\b|e|eb)({_SIDE}) ?([12])\b", title)
    is_along = speaks_of(title, "long_edge") or speaks_of(title, "front")
    is_across = speaks_of(title, "short_edge") or speaks_of(title, "flank")
    if numbered and len(set(initials)) == 2 and numbered[1] in initials:  # in Portuguese, L is the width
        is_along, is_across = numbered[1] == initials[0], numbered[1] == initials[1]
    elif numbered and not (is_along or is_across):
        is_along, is_across = numbered[1] in _ALONG, numbered[1] in _ACROSS
    if column.is_numeric and max(column.amounts) > 60:
        return ()  # a length of tape
    if is_along != is_across:
        pair = EDGES[:2] if is_along else EDGES[2:]
        return pair[::-1] if "2" in title or speaks_of(title, "far_edge") else pair
    if not column.holds_flags and all(_edges_in(cell) is not None for cell in column.cells):
        return ("edges",)
    return ("tape",) if not re.search(r"\d", title) and not column.holds_flags else ()


def _edges_in(cell: str) -> list[bool] | None:
    """Which of the four edges a code names; None when it is no code."""
    code = folded(cell)
    if is_blank(cell) or says(cell, "no"):
        return [False] * 4
    if says(cell, "all_edges"):
        return [True] * 4
    if _EDGE_NAMES.fullmatch(code):
        named = {2 * (side in _ACROSS) + int(number) - 1 for side, number in re.findall(rf"({_SIDE})([12])", code)}
        return [edge in named for edge in range(4)]
    if not _CODE.fullmatch(code) or not re.search(r"\d|^[lws]+$", code):
        return None
    parts = re.findall(rf"(\d?) ?({_SIDE})", code)
    along, across = (sum(int(count or 1) for count, side in parts if side in sides) for sides in (_ALONG, _ACROSS))
    return [along > 0, along > 1, across > 0, across > 1] if max(along, across) <= 2 else None


def banding(cells: CellReader, row: CellRow) -> tuple[str | None, ...] | None:
    """The tapes of a row: the two edges along its length, and then the two along its width."""
    tape = _tape(cells.text(row, "tape"), _PLAIN_TAPE, are_gauges=True) or _PLAIN_TAPE
    coded = _edges_in(cell := cells.text(row, "edges"))
    if coded is None:
        raise cells.fault("edges", f"{quoted(cell)} names no edges; write them as 2L1W, L1 W2 or all")
    tapes = [tape if is_banded else None for is_banded in coded]
    columns = {at: cells.table.column(cells.roles[role]) for at, role in enumerate(EDGES) if role in cells.roles}
    amounts = {amount for column in columns.values() for amount in column.amounts}
    headed = {
        folded(title)
        for title in cells.table.header
        if speaks_of(title, "edge") or _NUMBERED_EDGE.fullmatch(folded(title))
    }
    are_counts = columns.keys() <= {0, 2} and len(headed) <= 3 and amounts <= {0, 1, 2}
    for at in columns:
        cell = cells.text(row, EDGES[at])
        if are_counts and re.fullmatch(r"2(?:[.,]0+)?", cell):
            tapes[at] = tapes[at + 1] = tape
        else:
            tapes[at] = _tape(cell, tape, are_gauges=not are_counts and not amounts <= {0, 1}) or tapes[at]
    return tuple(tapes) if any(tapes) else None


def _tape(cell: str, usual: str, are_gauges: bool) -> str | None:
    if is_blank(cell) or says(cell, "no"):
        return None
    if are_gauges and re.fullmatch(r"\d{1,2}(?:[.,]\d+)?", cell):
        return f"{cell.replace(',', '.')} mm" if usual == _PLAIN_TAPE else f"{usual} {cell.replace(',', '.')} mm"
    return usual if says(cell, "yes") or says(cell, "marks") else label(cell)
