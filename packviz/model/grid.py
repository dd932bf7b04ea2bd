"""An instance as arrays of integers, which is all that kernels and the validator see.

Every length is a whole number of ticks, so no float decides whether a piece fits. Bars are laid out as sheets of one
nominal breadth, which every piece shares and none may turn in: whatever solves or draws sheets then serves bars too.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]

UNLIMITED = 2**62


@dataclass(frozen=True, eq=False)
class Grid:
    """Lengths are in ticks, without kerf or trim applied. A missing limit is UNLIMITED."""

    sizes: Ints  # item, axis
    turned: Ints  # item, orientation, axis
    allowed: Flags  # item, orientation
    counts: Ints
    values: Ints  # in units of value_step, rounded up when they would not fit 62 bits
    value_step: Fraction
    weights: Ints  # on a scale of their own, shared with max_loads and payloads
    max_loads: Ints
    stops: Ints  # 0 for an item with none
    on_floor: Flags
    containers: Ints  # container, axis; a strip is as high as all the pieces end to end
    near: Ints  # container, axis: the trim at the low end
    far: Ints  # and at the high end
    stock: Ints
    payloads: Ints
    kerf: int
    exclusions: tuple[Callable[[int], Flags], ...]  # each marks the items that a rule keeps out of a container

    @cached_property
    def usable(self) -> Ints:
        """Each container's size inside its trim."""
        return self.containers - self.near - self.far

    @cached_property
    def distinct_rows(self) -> int:
        """How many items differ in size, rotation, value, weight or a rule of their own."""
        rules = self.max_loads, self.stops, self.on_floor
        traits = np.column_stack([self.sizes, self.allowed, self.values, self.weights, *rules])
        in_order = traits[np.lexsort(traits.T)]
        return int(np.diff(in_order, axis=0, prepend=-1).any(axis=1).sum())

    def fits(self, container: int) -> Flags:
        """For each item and orientation, whether one piece may go into this container when it is empty."""
        fits: Flags = (self.turned <= self.usable[container]).all(axis=2) & self.allowed
        for excluded in self.exclusions:
            fits &= ~excluded(container)[:, None]
        return fits

    def packable(self) -> Ints:
        """The counts, with zero for items that no container in stock can take."""
        return self.counts * self._fits_somewhere

    @cached_property
    def _fits_somewhere(self) -> Flags:
        somewhere = np.zeros(len(self.counts), np.bool_)
        for container in np.flatnonzero(self.stock):
            somewhere |= self.fits(int(container)).any(axis=1)
        return somewhere
