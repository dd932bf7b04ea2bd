"""Random numbers whose state is an array, so that each search has its own and a seed repeats it."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from packviz.solvers.compiling.jit import inline

State = NDArray[np.uint64]


def seeded(*seeds: int) -> State:
    return np.random.SeedSequence(seeds).generate_state(1, np.uint64).astype(np.uint64)


@inline
def bits(state: State) -> int:
    """32 random bits, by SplitMix64."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed = (state[0] ^ (state[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(mixed >> np.uint64(32))  # type: ignore[return-value]


@inline
def below(state: State, limit: int) -> int:
    """A whole number from 0 to limit - 1, for a limit under 2^31."""
    return (bits(state) * limit) >> 32


@inline
def share(state: State) -> float:
    """A number from 0 up to, but not including, 1."""
    return bits(state) / 4294967296.0
