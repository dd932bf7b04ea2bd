"""The GA's selection, crossover and mutation."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline, kernel
from packviz.solvers.geometry.chance import State, below, share
from packviz.solvers.methods.llabf.arrays import Genes

FLIP_ONE, FLIP_RUN, SWAP_TWO, REVERSE_RUN = range(4)


class Breeding(NamedTuple):
    wheel: NDArray[np.float64]  # the chance of each rank or a better one
    crossover: float
    mutation: float
    chance: State
    taken: NDArray[np.bool_]  # scratch, by piece


@kernel
def breed(breeding: Breeding, parents: Genes, ranking: Ints, children: Genes) -> None:
    """Fills `children` two at a time. `ranking` lists the parents, the fittest first."""
    chance, genes = breeding.chance, parents.shape[1]
    for first in range(0, len(children), 2):
        one, other = parents[ranking[_spin(breeding)]], parents[ranking[_spin(breeding)]]
        start, length = below(chance, genes), 1 + below(chance, genes)
        if share(chance) >= breeding.crossover:
            length = 0
        for child in range(first, min(first + 2, len(children))):
            cross(one, other, start, length, children[child], breeding.taken)
            if share(chance) < breeding.mutation:
                mutate(children[child], below(chance, 4), below(chance, genes), below(chance, genes))
            one, other = other, one


@inline
def _spin(breeding: Breeding) -> int:
    drawn, rank = share(breeding.chance), 0
    while rank < len(breeding.wheel) - 1 and breeding.wheel[rank] <= drawn:
        rank += 1
    return rank


@helper
def cross(own: Genes, other: Genes, start: int, length: int, child: Genes, taken: NDArray[np.bool_]) -> None:
    """A circular run comes from the other parent, and the rest in the order of its own."""
    genes = len(own)
    for piece in range(genes):
        taken[piece] = False
    for offset in range(length):
        position = _round(start + offset, genes)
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
def mutate(genes: Genes, kind: int, start: int, other: int) -> None:
    """`other` is the second position of a swap, and one less than the length of a run."""
    if kind == SWAP_TWO:
        genes[start], genes[other] = genes[other], genes[start]
    elif kind == REVERSE_RUN:
        for offset in range((other + 1) // 2):
            left, right = _round(start + offset, len(genes)), _round(start + other - offset, len(genes))
            genes[left], genes[right] = genes[right], genes[left]
    else:
        for offset in range(1 if kind == FLIP_ONE else other + 1):
            genes[_round(start + offset, len(genes))] ^= 1


@inline
def _round(position: int, count: int) -> int:
    return position - count if position >= count else position
