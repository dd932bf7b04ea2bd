"""From a plan's trees to pieces with positions."""

from __future__ import annotations

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, kernel
from packviz.solvers.engines.recreate.forest import AXIS, CHILD, NONE, PARENT, PIECE, ROWS, SIBLING, UNUSED, Plan

# Columns of a listed piece, after those of a box array: the panel that it is cut from, and where it belongs.
PANEL, SHEET, SHEET_KIND = 5, 9, 10
LISTED_COLUMNS = 11


def listed_sheets(plan: Plan) -> list[Ints]:
    """For each sheet, its listed pieces in the order of cutting. Their first column is the piece, not yet its item."""
    panels = plan.panels[: plan.tally[ROWS]].copy()  # since listing sorts them
    listed = np.empty((len(plan.out), LISTED_COLUMNS), np.int64)
    listed = listed[: _list_pieces(panels, np.empty((len(panels), 2), np.int64), listed)]
    return [rows for rows in np.split(listed, np.flatnonzero(np.diff(listed[:, SHEET])) + 1) if len(rows)]


@helper
def _sort_children(panels: np.ndarray, panel: int) -> None:
    """The longest first, so that equal cuts follow one another and the fence is moved less often."""
    axis, waiting = panels[panel, AXIS], panels[panel, CHILD]
    panels[panel, CHILD] = NONE
    while waiting >= 0:
        child, waiting = waiting, panels[waiting, SIBLING]
        before, link = panel, CHILD
        while panels[before, link] >= 0 and panels[panels[before, link], axis] > panels[child, axis]:
            before, link = panels[before, link], SIBLING
        panels[child, SIBLING], panels[before, link] = panels[before, link], child


@kernel
def _list_pieces(panels: np.ndarray, corners: Ints, listed: Ints) -> int:
    count = 0
    for sheet in range(len(panels)):
        if panels[sheet, PIECE] != UNUSED and panels[sheet, PARENT] < 0:
            count = list_sheet(panels, sheet, corners, listed, count)
    return count


@helper
def list_sheet(panels: np.ndarray, sheet: int, corners: Ints, listed: Ints, count: int) -> int:
    """Adds a sheet's pieces to the `count` that are listed, and returns the new count.

    It walks the tree depth first. A first child has its parent's corner, and a sibling begins where the last ends.
    """
    corners[sheet, 0] = corners[sheet, 1] = 0
    at = np.int64(sheet)
    while True:
        while panels[at, CHILD] >= 0:
            _sort_children(panels, at)  # type: ignore[arg-type]
            child = np.int64(panels[at, CHILD])
            corners[child, 0], corners[child, 1] = corners[at, 0], corners[at, 1]
            at = child
        parent = panels[at, PARENT]
        listed[count, 0] = panels[at, PIECE]
        listed[count, SHEET], listed[count, SHEET_KIND] = sheet, -1 - panels[sheet, PARENT]
        for axis in range(2):
            listed[count, 1 + axis], listed[count, 3 + axis] = corners[at, axis], panels[at, axis]
            listed[count, PANEL + axis] = corners[parent, axis]
            listed[count, PANEL + 2 + axis] = panels[parent, axis]
        count += 1
        while at != sheet and panels[at, SIBLING] < 0:
            at = np.int64(panels[at, PARENT])
        if at == sheet:
            return count
        sibling, along = np.int64(panels[at, SIBLING]), panels[panels[at, PARENT], AXIS]
        corners[sibling, 0], corners[sibling, 1] = corners[at, 0], corners[at, 1]
        corners[sibling, along] += panels[at, along]
        at = sibling
