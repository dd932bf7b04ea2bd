"""The GA's selection, crossover and mutation (the paper's sections 2.3 to 2.5).

Each child has random numbers of its own, which depend only on the seed, its generation and its place in it. So threads
can breed their shares of a generation independently, and any generation can be bred again from the one before.

A child's random choices are drawn first, into one row of a *lineage* array, and then applied, so what the window says
of a child is what was done to it. A *run* is a stretch of positions that may go round the end of the order.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper
from packviz.solvers.geometry.chance import State, below, share
from packviz.solvers.methods.llabf.arrays import GeneArray

# Columns of a lineage. OWN and OTHER number the parents. A run of length 0 means that the operator was not applied.
OWN, OTHER, CROSS_START, CROSS_LENGTH, TURN_START, TURN_LENGTH, REORDERING, REORDER_START, REORDER_LENGTH = range(9)
LINEAGE_COLUMNS = 9
SWAP_ENDS, REVERSE = range(2)  # the two reorderings of a run


class Breeding(NamedTuple):
    """The GA's settings, and one thread's scratch."""

    wheel: NDArray[np.float64]  # the chance of each rank or a better one
    crossover: float
    mutation: float
    seed: State
    chance: State
    ranking: Ints  # the parents, the fittest first
    taken: NDArray[np.bool_]  # by piece


@helper
def rank_parents(breeding: Breeding, costs: Ints) -> None:
    """Section 2.3, step 1: an insertion sort, which leaves equal parents in their order."""
    ranking = breeding.ranking
    for parent in range(len(costs)):
        place = parent
        while place > 0 and costs[ranking[place - 1]] > costs[parent]:
            ranking[place] = ranking[place - 1]
            place -= 1
        ranking[place] = parent


@helper
def breed(breeding: Breeding, parents: GeneArray, generation: int, number: int, child: GeneArray, row: Ints) -> None:
    """Makes the child with this number, and its lineage. Children 2i and 2i + 1 share their parents and their run."""
    chance, genes, serial = breeding.chance, len(child), generation * len(parents)
    _start_stream(breeding, 2 * (serial + number - number % 2))
    own, other = breeding.ranking[_draw_rank(breeding)], breeding.ranking[_draw_rank(breeding)]
    row[OWN], row[OTHER] = (other, own) if number % 2 else (own, other)
    row[CROSS_START], row[CROSS_LENGTH] = below(chance, genes), 1 + below(chance, genes)
    if share(chance) >= breeding.crossover:
        row[CROSS_LENGTH] = 0
    _start_stream(breeding, 2 * (serial + number) + 1)
    _draw_mutation(breeding, row, genes)
    _cross(parents[row[OWN]], parents[row[OTHER]], row[CROSS_START], row[CROSS_LENGTH], child, breeding.taken)
    _mutate(child, row)


@helper
def shuffle(breeding: Breeding, generation: int, number: int, child: GeneArray) -> None:
    """Section 2.1, step 2: a random order, with each piece turned or not."""
    _start_stream(breeding, 2 * (generation * len(breeding.wheel) + number))
    for piece in range(len(child)):
        place = below(breeding.chance, piece + 1)
        child[piece] = child[place]
        child[place] = 2 * piece + below(breeding.chance, 2)


@helper
def _start_stream(breeding: Breeding, stream: int) -> None:
    breeding.chance[0] = breeding.seed[0] + np.uint64(stream) * np.uint64(0xD1342543DE82EF95)


@helper
def _draw_rank(breeding: Breeding) -> int:
    """Section 2.3: roulette selection by rank."""
    drawn, rank = share(breeding.chance), 0
    while rank < len(breeding.wheel) - 1 and breeding.wheel[rank] <= drawn:
        rank += 1
    return rank


@helper
def _draw_mutation(breeding: Breeding, row: Ints, genes: int) -> None:
    """Section 2.5: a mutation turns one piece or a run, and then swaps two pieces or reverses a run."""
    chance = breeding.chance
    row[TURN_LENGTH] = row[REORDER_LENGTH] = 0
    if share(chance) < breeding.mutation:
        row[TURN_START] = below(chance, genes)
        row[TURN_LENGTH] = 1 + below(chance, genes) if below(chance, 2) else 1
        row[REORDERING] = below(chance, 2)
        row[REORDER_START] = below(chance, genes)
        row[REORDER_LENGTH] = 1 + below(chance, genes)


@helper
def _cross(
    own: GeneArray, other: GeneArray, start: int, length: int, child: GeneArray, taken: NDArray[np.bool_]
) -> None:
    """Section 2.4: a run comes from the other parent, and the remaining pieces in the order of its own."""
    genes = len(own)
    for piece in range(genes):
        taken[piece] = False
    for offset in range(length):
        position = _wrapped(start + offset, genes)
        child[position] = other[position]
        taken[other[position] >> 1] = True
    position = max(start + length - genes, 0)
    for source in range(genes):
        if not taken[own[source] >> 1]:
            if position == start:
                position += length
            child[position] = own[source]
            position += 1


@helper
def _mutate(genes: GeneArray, row: Ints) -> None:
    for offset in range(row[TURN_LENGTH]):
        genes[_wrapped(row[TURN_START] + offset, len(genes))] ^= 1
    start, length = row[REORDER_START], row[REORDER_LENGTH]
    pairs = length // 2 if row[REORDERING] == REVERSE else min(length // 2, 1)
    for offset in range(pairs):
        left = _wrapped(start + offset, len(genes))
        right = _wrapped(start + length - 1 - offset, len(genes))
        genes[left], genes[right] = genes[right], genes[left]


@helper
def _wrapped(position: int, count: int) -> int:
    return position - count if position >= count else position
