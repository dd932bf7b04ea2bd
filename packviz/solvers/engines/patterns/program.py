"""The linear program: how often to cut each known pattern, in fractions too, to cover the demand at the least cost.

It has a row for each item and for each kind of stock. A part may also be "bought" at a price above any sheet's, so the
program has a solution even when the stock runs short. HiGHS keeps its basis between solves, and is bounded by
iterations and never by seconds, so a run repeats exactly.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from packviz.model.grid import UNLIMITED, Ints
from packviz.solvers.engines.patterns.pricing import CuttingPattern
from packviz.solvers.running import work

_MOST_ITERATIONS = 5_000
_SHORTAGE_PRICE = 20.0  # of a sheet's area of parts, where the dearest sheet costs 1
_SOLVE_WORK, _ITERATION_WORK, _ENTRY_WORK, _COLUMN_WORK = 250_000, 4_000, 5, 40_000
TOLERANCE = 1e-6


class Relaxation(NamedTuple):
    cost: float
    uses: NDArray[np.float64]  # by pattern
    prices: NDArray[np.float64]  # by item: what one more piece would cost
    rents: NDArray[np.float64]  # by kind of stock: what one more sheet would save
    is_short: bool  # some parts are bought


class Program:
    """`costs` are by kind of stock, and at most 1. `shares` are the items' areas, as shares of a sheet."""

    def __init__(self, costs: NDArray[np.float64], shares: NDArray[np.float64], wanted: Ints, stock: Ints) -> None:
        import highspy

        self.patterns: list[CuttingPattern] = []
        self.costs, self.wanted, self.stock = costs, wanted, stock
        self._known: set[tuple[int, bytes]] = set()
        self._open: list[int] = []  # the patterns that may be used
        self._entries = 0
        self._highs = highs = highspy.Highs()
        for name, value in (("output_flag", False), ("presolve", "off"), ("solver", "simplex"), ("parallel", "off")):
            highs.setOptionValue(name, value)
        highs.setOptionValue("simplex_iteration_limit", _MOST_ITERATIONS)
        highs.setOptionValue("threads", 1)
        for low, high in zip(*self._row_bounds(), strict=True):
            highs.addRow(low, high, 0, np.zeros(0, np.int32), np.zeros(0))
        for item, share in enumerate(shares.tolist()):
            highs.addCol(_SHORTAGE_PRICE * share + 2, 0, np.inf, 1, np.array([item], np.int32), np.ones(1))
        work.charge(_SOLVE_WORK + _COLUMN_WORK * len(wanted))

    def _row_bounds(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        limits = np.where(self.stock < UNLIMITED // 2, self.stock, np.inf)
        return np.append(self.wanted, np.zeros(len(limits))), np.append(np.full(len(self.wanted), np.inf), limits)

    def add(self, pattern: CuttingPattern) -> bool:
        """False if the program has one like it already."""
        key = pattern.kind, pattern.counts.tobytes()
        if key in self._known or not pattern.counts.any():
            return False
        self._known.add(key)
        self._open.append(len(self.patterns))
        self.patterns.append(pattern)
        items = np.flatnonzero(pattern.counts)
        rows = np.append(items, len(self.wanted) + pattern.kind).astype(np.int32)
        self._highs.addCol(self.costs[pattern.kind], 0, np.inf, len(rows), rows, np.append(pattern.counts[items], 1.0))
        self._entries += len(rows)
        work.charge(_COLUMN_WORK)
        return True

    def ask_for(self, wanted: Ints, stock: Ints) -> None:
        """A smaller demand. A pattern that holds more than that gives way to what is wanted of it."""
        changed = np.flatnonzero(np.append(wanted != self.wanted, stock != self.stock))
        self.wanted, self.stock = wanted, stock
        lows, highs = self._row_bounds()
        for row in changed.tolist():
            self._highs.changeRowBounds(row, lows[row], highs[row])
        counts = np.array([self.patterns[index].counts for index in self._open]).reshape(-1, len(wanted))
        is_over, was_open = (counts > wanted).any(axis=1), np.array(self._open, np.int64)
        self._open = was_open[~is_over].tolist()
        closed = was_open[is_over]
        zeros = np.zeros(len(closed))
        self._highs.changeColsBounds(len(closed), (closed + len(wanted)).astype(np.int32), zeros, zeros)
        for index in closed.tolist():
            self.add(self.patterns[index].trimmed(wanted))
        work.charge(_SOLVE_WORK + _COLUMN_WORK // 8 * (len(closed) + len(wanted)) + 500 * len(was_open))

    def solve(self) -> Relaxation:
        highs, items = self._highs, len(self.wanted)
        highs.run()
        solution, info = highs.getSolution(), highs.getInfo()
        iterations = max(info.simplex_iteration_count, 0) + 12
        work.charge(_SOLVE_WORK + iterations * (_ITERATION_WORK + _ENTRY_WORK * self._entries))
        values, duals = np.array(solution.col_value), np.array(solution.row_dual)
        prices, rents = duals[:items].clip(0), (-duals[items:]).clip(0)
        is_short = bool(values[:items].sum() > TOLERANCE)
        return Relaxation(info.objective_function_value, values[items:].clip(0), prices, rents, is_short)
