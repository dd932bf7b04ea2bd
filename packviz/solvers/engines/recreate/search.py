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
    CHILD,
    COST,
    LEVEL,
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
    cut_count,
    leftover,
    remove,
)
from packviz.solvers.engines.recreate.insertion import OPENINGS, Openings, Tuning, recreate
from packviz.solvers.geometry import chance

# Entries of the progress. BEST_ROUND is the round that found the best plan, and ACCEPTED the last that was accepted.
BUDGET, LEAST_COST, BEST_LOSS, BEST_CUTS, BEST_ROUND, ROUNDS, ACCEPTED = range(7)
# Entries of the measures. The last two are of the latest round: by how much its plan was worse, and how much might be.
LEFTOVERS, BEST_LEFTOVERS, WORSE, TOLERANCE = range(4)
# Units of work: for a round, for each row of the plan, each piece that goes back, and each place that is tried for it.
_ROUND_WORK, _ROW_WORK, _PIECE_WORK, _PLACE_WORK = 420, 11, 170, 3


class RecreateState(NamedTuple):
    """A round changes `trial`, a copy of `current`, and copies it back if it is accepted. So nothing is ever undone."""

    pieces: Ints
    sheets: Ints
    weights: np.ndarray  # of the pieces, on a scale on which a sheet's area is 1
    growth: np.ndarray  # their first weights, in proportion to which they grow
    current: Plan
    trial: Plan
    best: Plan
    openings: Openings
    progress: Ints
    measures: np.ndarray
    sheet_area: float


@kernel
def improve(search: RecreateState, tuning: Tuning, last_round: int, ruin_only: bool, work: int) -> tuple[bool, int]:
    """Takes rounds until the work is spent, or up to `last_round`. Says whether the best plan has changed.

    With `ruin_only` it returns from the middle of a round, to show what that takes out.
    """
    current, trial, progress, random = search.current, search.trial, search.progress, search.openings.random
    heat = tuning.heat / len(search.weights) * _total(search.growth)
    best_round = progress[BEST_ROUND]
    while work > 0 and progress[ROUNDS] < last_round:
        progress[ROUNDS] += 1
        copy_plan(current, trial)
        forced = trial.tally[COST] > progress[BUDGET] or trial.tally[ROWS] == 0
        while trial.tally[COST] > progress[BUDGET]:
            remove(trial, search.sheets, _emptiest_sheet(trial, search.sheets, search.openings))
        for _ in range(1 + chance.below(random, tuning.ruin)):
            panel = chance.below(random, trial.tally[ROWS])
            if trial.tally[ROWS] and trial.panels[panel, PIECE] != UNUSED:
                remove(trial, search.sheets, panel)
        if ruin_only:
            break
        waiting = trial.tally[OUT]
        recreate(trial, search.pieces, search.weights, search.sheets, search.openings, progress[BUDGET], tuning)
        work -= _ROUND_WORK + _ROW_WORK * trial.tally[ROWS]
        work -= waiting * (_PIECE_WORK + _PLACE_WORK * search.openings.tally[OPENINGS])

        leftovers = _leftovers(trial, tuning.stages) / search.sheet_area**2
        cuts = cut_count(trial) if tuning.cut_weight > 0 else 0
        leftovers -= tuning.cut_weight * cuts
        worse = _weight_out(trial, search.weights) - _weight_out(current, search.weights)
        worse -= tuning.tidiness * (leftovers - search.measures[LEFTOVERS])
        is_best = _note_best(search, leftovers, cuts)
        tolerance = np.inf if is_best or forced else -heat * log(1 - chance.share(random))
        search.measures[WORSE], search.measures[TOLERANCE] = worse, tolerance
        if worse <= tolerance:
            copy_plan(trial, current)
            search.measures[LEFTOVERS], progress[ACCEPTED] = leftovers, progress[ROUNDS]
        for index in range(current.tally[OUT]):
            search.weights[current.out[index]] += tuning.impatience * search.growth[current.out[index]]
        if current.tally[OUT] == 0 and current.tally[COST] > progress[LEAST_COST]:
            progress[BUDGET] = current.tally[COST] - 1
            for piece in range(len(search.weights)):
                search.weights[piece] = search.growth[piece]
    return progress[BEST_ROUND] != best_round, work


@kernel
def drop_late_stages(plan: Plan, sheets: Ints, stages: int) -> None:
    """Takes out every panel that would still be cut into several after so many stages."""
    panels = plan.panels
    for panel in range(plan.tally[ROWS]):
        child = panels[panel, CHILD]
        if (
            panels[panel, PIECE] != UNUSED
            and panels[panel, LEVEL] >= stages
            and child >= 0
            and panels[child, SIBLING] >= 0
        ):
            remove(plan, sheets, panel)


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
def _leftovers(plan: Plan, stages: int) -> float:
    worth = 0.0
    for panel in range(plan.tally[ROWS]):
        width, height = leftover(plan.panels, panel)
        worth += float(width * height * (plan.panels[panel, LEVEL] < stages)) ** 2
    return worth


@inline
def _note_best(search: RecreateState, leftovers: float, cuts: int) -> bool:
    """Keeps the trial if it leaves less out than the best, or else costs less, takes fewer cuts or has larger
    leftovers."""
    trial, loss = search.trial, 0
    for index in range(trial.tally[OUT]):
        loss += search.pieces[trial.out[index], VALUE]
    better = loss < search.progress[BEST_LOSS]
    if loss == search.progress[BEST_LOSS]:
        saving = search.best.tally[COST] - trial.tally[COST]
        fewer_cuts = search.progress[BEST_CUTS] - cuts
        gain = leftovers - search.measures[BEST_LEFTOVERS]
        is_tidier = fewer_cuts > 0 or (fewer_cuts == 0 and gain > 1e-6 * abs(leftovers))
        better = saving > 0 or (saving == 0 and loss == 0 and is_tidier)
    if better:
        copy_plan(trial, search.best)
        search.progress[BEST_CUTS] = cuts
        search.progress[BEST_LOSS], search.measures[BEST_LEFTOVERS] = loss, leftovers
        search.progress[BEST_ROUND] = search.progress[ROUNDS]
    return bool(better)


@inline
def _emptiest_sheet(plan: Plan, sheets: Ints, openings: Openings) -> int:
    """The sheet that holds the least area for its price."""
    panels, held = plan.panels, openings.keys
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
