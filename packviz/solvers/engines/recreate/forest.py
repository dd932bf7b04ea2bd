"""A cutting plan as one tree for each sheet.

A panel is either a piece, or is cut along its axis into child panels and one leftover. A sheet is a root.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline

# Columns of a panel after its width and height. A sheet's PARENT is -1 - its kind; FREE is the leftover's length.
# LEVEL counts the stages that lie behind it, so its own cuts are of stage LEVEL + 1.
AXIS, FREE, PARENT, CHILD, SIBLING, PIECE, LEVEL = range(2, 9)
_COLUMNS = 9
NONE, UNUSED = -1, -2  # as a PIECE: a panel that is cut further, and a row that is no panel
# Entries of a tally.
ROWS, OUT, COST = range(3)
# Columns of a piece after its width and height.
TURNS, VALUE = 2, 3
# Columns of a kind of sheet after its width and height.
PRICE, STOCK = 2, 3


class Plan(NamedTuple):
    """A panel's children and its leftover always add up to its length along its axis, and their axis is the other one.

    So any plan can be cut edge to edge, and needs no positions: those follow from a walk through the tree.
    """

    tally: Ints
    panels: np.ndarray
    out: np.ndarray  # the pieces that are on no sheet
    used: Ints  # by kind of sheet


def new_plan(pieces: int, kinds: int) -> Plan:
    panels = np.empty((5 * pieces + 8, _COLUMNS), np.int32)
    return Plan(np.array([0, pieces, 0]), panels, np.arange(pieces, dtype=np.int32), np.zeros(kinds, np.int64))


@helper
def copy_plan(source: Plan, target: Plan) -> None:
    for entry in range(len(source.tally)):
        target.tally[entry] = source.tally[entry]
    for row in range(source.tally[ROWS]):
        for column in range(_COLUMNS):
            target.panels[row, column] = source.panels[row, column]
    for index in range(source.tally[OUT]):
        target.out[index] = source.out[index]
    for kind in range(len(source.used)):
        target.used[kind] = source.used[kind]


@inline
def leftover(panels: np.ndarray, panel: int) -> tuple[int, int]:
    free = np.int64(panels[panel, FREE])
    return (np.int64(panels[panel, 0]), free) if panels[panel, AXIS] else (free, np.int64(panels[panel, 1]))  # type: ignore[return-value]


@inline
def cut_count(plan: Plan) -> int:
    """One cut frees each panel from its parent, except the last of a parent that has no leftover."""
    cuts = 0
    for panel in range(plan.tally[ROWS]):
        row = plan.panels[panel]
        if row[PIECE] != UNUSED:
            cuts += int(row[PARENT] >= 0) - int(row[PIECE] == NONE and row[FREE] == 0)
    return cuts


@helper
def remove(plan: Plan, sheets: Ints, panel: int) -> None:
    """Takes out a panel with all that is cut from it, and the panels around it that held nothing else."""
    panels = plan.panels
    while panels[panel, PARENT] >= 0 and panels[panels[panel, PARENT], CHILD] == panel and panels[panel, SIBLING] < 0:
        panel = panels[panel, PARENT]
    parent = panels[panel, PARENT]
    if parent < 0:
        plan.used[-1 - parent] -= 1
        plan.tally[COST] -= sheets[-1 - parent, PRICE]
    else:
        panels[parent, FREE] += panels[panel, panels[parent, AXIS]]
        before, link = parent, CHILD
        while panels[before, link] != panel:
            before, link = panels[before, link], SIBLING
        panels[before, link] = panels[panel, SIBLING]
    at = panel
    while True:
        child = panels[at, CHILD]
        if child >= 0:
            panels[at, CHILD], at = panels[child, SIBLING], child
            continue
        if panels[at, PIECE] >= 0:
            plan.out[plan.tally[OUT]] = panels[at, PIECE]
            plan.tally[OUT] += 1
        panels[at, PIECE], panels[at, FREE] = UNUSED, 0
        if at == panel:
            return
        at = panels[at, PARENT]


@inline
def write_panel(panels: np.ndarray, panel: int, parent: int, size: tuple[int, int], axis: int) -> None:
    """Makes an empty panel, cut from the parent's leftover."""
    row = panels[panel]
    row[0], row[1], row[AXIS], row[FREE] = size[0], size[1], axis, size[axis]
    row[PARENT], row[CHILD], row[SIBLING], row[PIECE] = parent, NONE, NONE, NONE
    row[LEVEL] = 0
    if parent >= 0:
        row[LEVEL] = panels[parent, LEVEL] + 1
        panels[parent, FREE] -= size[panels[parent, AXIS]]
        row[SIBLING], panels[parent, CHILD] = panels[parent, CHILD], panel
