"""Ruin and recreate under a budget that shrinks whenever everything fits. After Gardeyn and Wauters (2022).

A plan is judged by the pieces that it leaves out, each of which grows heavier the longer it stays out, and then
by how much of its waste lies in large leftovers.
"""

from __future__ import annotations

from math import log
from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline, kernel
from packviz.solvers.engines.recreate.forest import (
    AXIS,
    CHILD,
    COST,
    OUT,
    PARENT,
    PIECE,
    PRICE,
    ROWS,
    SIBLING,
    UNUSED,
    VALUE,
    Plan,
    copy_plan,
    leftover,
    remove,
)
from packviz.solvers.engines.recreate.insertion import Bench, Tuning, recreate
from packviz.solvers.geometry import chance

# Entries of the progress, and of the measures.
BUDGET, LEAST_COST, BEST_LOSS, IMPROVEMENTS, ROUNDS = range(5)
LEFTOVERS, BEST_LEFTOVERS = range(2)


class Search(NamedTuple):
    pieces: Ints
    sheets: Ints
    weights: np.ndarray  # of the pieces, on a scale on which a sheet's area is 1
    growth: np.ndarray
    current: Plan
    trial: Plan
    best: Plan
    bench: Bench
    progress: Ints
    measures: np.ndarray
    sheet_area: float


@kernel
def improve(search: Search, tuning: Tuning, rounds: int) -> None:
    current, trial, progress, random = search.current, search.trial, search.progress, search.bench.random
    heat = tuning.heat / len(search.weights) * _total(search.growth)
    for _ in range(rounds):
        progress[ROUNDS] += 1
        copy_plan(current, trial)
        forced = trial.tally[COST] > progress[BUDGET] or trial.tally[ROWS] == 0
        while trial.tally[COST] > progress[BUDGET]:
            remove(trial, search.sheets, _emptiest_sheet(trial, search.sheets, search.bench))
        for _ in range(1 + chance.below(random, tuning.ruin)):
            panel = chance.below(random, trial.tally[ROWS])
            if trial.tally[ROWS] and trial.panels[panel, PIECE] != UNUSED:
                remove(trial, search.sheets, panel)
        recreate(trial, search.pieces, search.weights, search.sheets, search.bench, progress[BUDGET], tuning)

        leftovers = _leftovers(trial) / search.sheet_area**2
        worse = _weight_out(trial, search.weights) - _weight_out(current, search.weights)
        worse -= tuning.tidiness * (leftovers - search.measures[LEFTOVERS])
        if _note_best(search, leftovers) or forced or worse <= -heat * log(1 - chance.share(random)):
            copy_plan(trial, current)
            search.measures[LEFTOVERS] = leftovers
        for index in range(current.tally[OUT]):
            search.weights[current.out[index]] += tuning.impatience * search.growth[current.out[index]]
        if current.tally[OUT] == 0 and current.tally[COST] > progress[LEAST_COST]:
            progress[BUDGET] = current.tally[COST] - 1
            for piece in range(len(search.weights)):
                search.weights[piece] = search.growth[piece]


@inline
def _total(amounts: np.ndarray) -> float:
    total = 0.0
    for amount in amounts:
        total += amount
    return total


@helper
def _weight_out(plan: Plan, weights: np.ndarray) -> float:
    weight = 0.0
    for index in range(plan.tally[OUT]):
        weight += weights[plan.out[index]]
    return weight


@inline
def _leftovers(plan: Plan) -> float:
    worth = 0.0
    for panel in range(plan.tally[ROWS]):
        width, height = leftover(plan.panels, panel)
        worth += float(width * height) ** 2
    return worth


@inline
def _note_best(search: Search, leftovers: float) -> bool:
    """Keeps the trial if it leaves less out than the best, or else costs less, or else has larger leftovers."""
    trial, loss = search.trial, 0
    for index in range(trial.tally[OUT]):
        loss += search.pieces[trial.out[index], VALUE]
    better = loss < search.progress[BEST_LOSS]
    if loss == search.progress[BEST_LOSS]:
        saving = search.best.tally[COST] - trial.tally[COST]
        better = saving > 0 or (saving == 0 and loss == 0 and leftovers > search.measures[BEST_LEFTOVERS] * 1.000001)
    if better:
        copy_plan(trial, search.best)
        search.progress[BEST_LOSS], search.measures[BEST_LEFTOVERS] = loss, leftovers
        search.progress[IMPROVEMENTS] += 1
    return bool(better)


@inline
def _emptiest_sheet(plan: Plan, sheets: Ints, bench: Bench) -> int:
    """The sheet that holds the least area for its price."""
    panels, held = plan.panels, bench.keys
    for panel in range(plan.tally[ROWS]):
        held[panel] = 0
    for piece in range(plan.tally[ROWS]):
        if panels[piece, PIECE] >= 0:
            sheet = piece
            while panels[sheet, PARENT] >= 0:
                sheet = panels[sheet, PARENT]
            held[sheet] += (
                float(panels[piece, 0]) * panels[piece, 1] / (sheets[-1 - panels[sheet, PARENT], PRICE] + 1e-9)
            )
    emptiest = -1
    for sheet in range(plan.tally[ROWS]):
        if held[sheet] > 0 and (emptiest < 0 or held[sheet] < held[emptiest]):
            emptiest = sheet
    return emptiest


# Columns of a listed piece, after those of a box array: the panel that it is cut from, and where it belongs.
PANEL, DEPTH, SHEET, SHEET_KIND = 5, 9, 10, 11
LISTED_COLUMNS = 12


@kernel
def list_pieces(plan: Plan, corners: Ints, listed: Ints) -> None:
    """Walks each tree, and writes its pieces in the order of cutting."""
    panels, count = plan.panels, 0
    for sheet in range(plan.tally[ROWS]):
        if panels[sheet, PIECE] == UNUSED or panels[sheet, PARENT] >= 0:
            continue
        corners[sheet, 0] = corners[sheet, 1] = depth = 0
        at = np.int64(sheet)
        while True:
            while panels[at, CHILD] >= 0:
                child = np.int64(panels[at, CHILD])
                corners[child, 0], corners[child, 1], at, depth = corners[at, 0], corners[at, 1], child, depth + 1
            row, parent = listed[count], panels[at, PARENT]
            row[0], row[DEPTH], row[SHEET], row[SHEET_KIND] = (
                panels[at, PIECE],
                depth,
                sheet,
                -1 - panels[sheet, PARENT],
            )
            for axis in range(2):
                row[1 + axis], row[3 + axis] = corners[at, axis], panels[at, axis]
                row[PANEL + axis], row[PANEL + 2 + axis] = corners[parent, axis], panels[parent, axis]
            count += 1
            while at != sheet and panels[at, SIBLING] < 0:
                at, depth = np.int64(panels[at, PARENT]), depth - 1
            if at == sheet:
                break
            sibling, axis = np.int64(panels[at, SIBLING]), panels[panels[at, PARENT], AXIS]
            corners[sibling, 0], corners[sibling, 1] = corners[at, 0], corners[at, 1]
            corners[sibling, axis] += panels[at, axis]
            at = sibling
