"""A table of the best few actions.

A row holds an action's sort keys, smaller first, and ends with the columns that name the action. The first `count` rows
are in order and name different actions. Every key is a whole number under 2^53 or a score, so floats lose nothing. The
order is total, which makes the ranking independent of the order in which a search meets the actions.
"""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from packviz.solvers.compiling.jit import helper, inline

Table: TypeAlias = NDArray[np.float64]


@helper
def offer(table: Table, count: int, row: tuple[float, ...], name_from: int) -> int:
    """Sorts a row in, unless it is too poor or its action is there already. Returns the new number of rows."""
    if count == len(table) and not _precedes(row, table, count - 1):
        return count
    for index in range(count):
        if _same_action(row, table, index, name_from):
            return count
    place = min(count, len(table) - 1)
    while place > 0 and _precedes(row, table, place - 1):
        for column in range(len(row)):
            table[place, column] = table[place - 1, column]
        place -= 1
    for column in range(len(row)):
        table[place, column] = row[column]
    return min(count + 1, len(table))


@inline
def _precedes(row: tuple[float, ...], table: Table, index: int) -> bool:
    for column in range(len(row)):
        if row[column] != table[index, column]:
            return row[column] < table[index, column]
    return False


@inline
def _same_action(row: tuple[float, ...], table: Table, index: int, name_from: int) -> bool:
    column = name_from
    while column < len(row) and row[column] == table[index, column]:
        column += 1
    return column == len(row)
