"""The searches over an order: generations of a population, and one order changed move by move.

Both run many layouts in one call, and return when one is better than all before it, so that Python can show it.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, kernel
from packviz.solvers.geometry.chance import State, below, share
from packviz.solvers.geometry.rectangles import LEFT, RIGHT, TOP
from packviz.solvers.methods.llabf import arrays as a
from packviz.solvers.methods.llabf.arrays import DecoderArrays, GeneArray, Pieces
from packviz.solvers.methods.llabf.breeding import Breeding, breed, rank_parents, shuffle
from packviz.solvers.methods.llabf.kernels import cost_of, decode
from packviz.solvers.running.slices import BUSY, DONE

# Places in a thread's cursor. It makes the individuals from FIRST to before END of each generation up to LAST.
GENERATION, INDIVIDUAL, FIRST, END, LAST, BEST_COST = range(6)
# Places in OrderWalk.counts. The last move swapped the positions ONE and TWO, or turned ONE if they are the same.
MOVE, LAST_MOVE, ONE, TWO, ACCEPTED, COST, LEAST_COST, UPHILL_MOVES = range(8)
ENERGY, TRIED_ENERGY, TEMPERATURE, UPHILL_SUM = range(4)  # places in OrderWalk.levels
TRIAL_MOVES = 100  # annealing lets so many pass, to measure its first temperature
MOVES_A_PIECE, COOLING, FIRST_ACCEPTANCE = 50, 0.9, 0.8
_TO_END_A_MOVE = 10_000_000  # the work by which a slice may run over


class Population(NamedTuple):
    """Shared by the threads, which write different rows. Generation g is at g modulo the length of each array."""

    genes: GeneArray  # two generations, so the parents stay whole while their children are made
    costs: Ints  # more generations, for the chart
    lineage: Ints  # of the newest generation
    bred: bool  # otherwise every generation is random


@kernel
def evolve(
    pieces: Pieces, arrays: DecoderArrays, breeding: Breeding, population: Population, cursor: Ints, work: int
) -> tuple[int, int]:
    """Section 2.1, steps 2 to 8. DONE after the LAST generation, or one that has a cost under BEST_COST."""
    while work > 0:
        generation, number = cursor[GENERATION], cursor[INDIVIDUAL]
        costs, genes = population.costs[generation % len(population.costs)], population.genes[generation % 2, number]
        survivor = False
        if arrays.state[a.PHASE] == a.FRESH:
            survivor = _make_individual(breeding, population, cursor)
            work -= 300 + 5 * len(genes)
        if not survivor:
            status, work = decode(pieces, arrays, genes, work)
            if status != DONE:
                return status, work
            costs[number] = cost_of(pieces, arrays)
        cursor[INDIVIDUAL] += 1
        if cursor[INDIVIDUAL] == cursor[END]:
            cursor[GENERATION], cursor[INDIVIDUAL] = generation + 1, cursor[FIRST]
            if generation == cursor[LAST] or _has_under(costs, cursor[BEST_COST]):
                return DONE, work
    return BUSY, work


@helper
def _make_individual(breeding: Breeding, population: Population, cursor: Ints) -> bool:
    """Says whether it is the fittest parent, which survives in the last place, so that an equal child takes over."""
    generation, number, rows = cursor[GENERATION], cursor[INDIVIDUAL], len(population.costs)
    genes = population.genes[generation % 2, number]
    if generation == 0 or not population.bred:
        shuffle(breeding, generation, number, genes)
        return False
    parents, parent_costs = population.genes[(generation - 1) % 2], population.costs[(generation - 1) % rows]
    if number == cursor[FIRST]:
        rank_parents(breeding, parent_costs)
    if number < len(parents) - 1:
        breed(breeding, parents, generation, number, genes, population.lineage[number])
        return False
    for position in range(len(genes)):
        genes[position] = parents[breeding.ranking[0], position]
    population.costs[generation % rows, number] = parent_costs[breeding.ranking[0]]
    return True


@helper
def _has_under(costs: Ints, limit: int) -> bool:
    index = 0
    while index < len(costs) and costs[index] >= limit:
        index += 1
    return index < len(costs)


class OrderWalk(NamedTuple):
    """Annealing, or climbing, which is annealing at no temperature. Move 0 lays out the first order.

    Between moves `genes` is the order last tried: one that was not ACCEPTED is undone as the next move begins. COST is
    that order's. An *energy* is a cost plus, for a strip, the covered share of its top row, which tells equal heights
    apart.
    """

    genes: GeneArray
    chance: State
    counts: Ints
    levels: NDArray[np.float64]
    anneals: bool


@kernel
def walk(pieces: Pieces, arrays: DecoderArrays, search: OrderWalk, work: int) -> tuple[int, int]:
    """DONE after a whole move: the last, a new best, or one that ends the slice. BUSY within a very long one."""
    counts = search.counts
    while True:
        if arrays.state[a.PHASE] == a.FRESH:
            _begin_move(search)
            work -= 100
        status, left = decode(pieces, arrays, search.genes, work + _TO_END_A_MOVE)
        work = left - _TO_END_A_MOVE
        if status != DONE:
            return status, work
        counts[COST] = cost_of(pieces, arrays)
        _judge_move(search, counts[COST] + (_top_share(pieces, arrays) if pieces.strip else 0.0))
        if work <= 0 or counts[COST] < counts[LEAST_COST] or counts[MOVE] == counts[LAST_MOVE]:
            return DONE, work


@helper
def _begin_move(search: OrderWalk) -> None:
    counts, count = search.counts, len(search.genes)
    if counts[ACCEPTED]:
        search.levels[ENERGY] = search.levels[TRIED_ENERGY]
    else:
        _change(search.genes, counts[ONE], counts[TWO])
    counts[MOVE] += 1
    if counts[MOVE] > 0:
        counts[ONE] = counts[TWO] = below(search.chance, count)
        if count > 1 and below(search.chance, 2):
            counts[TWO] = (counts[ONE] + 1 + below(search.chance, count - 1)) % count
        _change(search.genes, counts[ONE], counts[TWO])
    if search.anneals:
        _set_temperature(search)


@helper
def _change(genes: GeneArray, one: int, two: int) -> None:
    """Swaps two pieces, or turns one. Doing it again undoes it."""
    if one == two:
        genes[one] ^= 1
    else:
        genes[one], genes[two] = genes[two], genes[one]


@helper
def _set_temperature(search: OrderWalk) -> None:
    """The first is that at which the mean uphill step of the trial moves passes four times in five."""
    counts, levels = search.counts, search.levels
    since = counts[MOVE] - TRIAL_MOVES - 1
    if since < 0:
        levels[TEMPERATURE] = math.inf
    elif since == 0:
        levels[TEMPERATURE] = levels[UPHILL_SUM] / max(counts[UPHILL_MOVES], 1) / -math.log(FIRST_ACCEPTANCE)
    elif since % (MOVES_A_PIECE * len(search.genes)) == 0:
        levels[TEMPERATURE] *= COOLING


@helper
def _judge_move(search: OrderWalk, energy: float) -> None:
    counts, levels = search.counts, search.levels
    levels[TRIED_ENERGY], rise = energy, energy - levels[ENERGY]
    if rise <= 0:
        counts[ACCEPTED] = True
        return
    counts[UPHILL_MOVES] += 1
    levels[UPHILL_SUM] += rise
    counts[ACCEPTED] = levels[TEMPERATURE] > 0 and share(search.chance) < math.exp(-rise / levels[TEMPERATURE])


@helper
def _top_share(pieces: Pieces, arrays: DecoderArrays) -> float:
    covered = 0
    for index in range(arrays.state[a.COUNT]):
        piece = arrays.placed[index]
        if piece[TOP] == arrays.state[a.TOP_HEIGHT]:
            covered += piece[RIGHT] - piece[LEFT]
    return covered / pieces.width
