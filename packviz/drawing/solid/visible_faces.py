"""Which faces of the boxes can be seen at all. In a tight load, most are pressed against others.

A face is hidden when the areas of the faces that touch it add up to its own. The pairs that touch are found once for a
layout; which of them count changes with the step.
"""

from __future__ import annotations

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from packviz.model.grid import Ints
from packviz.model.layout import Layout, highs_of, lows_of, sizes_of


class Contacts(NamedTuple):
    """Pairs of boxes that touch: the high side of `lower` on this axis meets `upper`, over this area."""

    lower: Ints
    upper: Ints
    axis: Ints
    area: Ints


_contacts: WeakKeyDictionary[Layout, Contacts] = WeakKeyDictionary()


def exposed_sides(layout: Layout, groups: Ints) -> NDArray[np.bool_]:
    """For each box and side, whether some of it is uncovered.

    Only boxes of one group cover each other, since groups may be drawn apart. Group -1 is not on show.
    """
    if (found := _contacts.get(layout)) is None:
        found = _contacts[layout] = _find_contacts(layout.boxes)
    together = groups[found.lower] == groups[found.upper]
    lower, upper, axis, area = (column[together] for column in found)
    sides = np.concatenate([6 * lower + 2 * axis + 1, 6 * upper + 2 * axis])
    covered = np.bincount(sides, np.tile(area, 2), minlength=6 * len(groups)).reshape(-1, 6)
    sizes = sizes_of(layout.boxes)
    return (covered < np.repeat(sizes.prod(axis=1, keepdims=True) // sizes, 2, axis=1)) & (groups >= 0)[:, None]


def _find_contacts(boxes: Ints) -> Contacts:
    """Finds the boxes that meet at a corner of a face. Any contact that this misses only leaves a face drawn."""
    lows, highs = lows_of(boxes), highs_of(boxes)
    found = []
    for axis in range(3):
        others = [other for other in range(3) if other != axis]
        pairs = []
        for first, second in ((lows, lows), (lows, highs), (highs, lows), (highs, highs)):
            # A coordinate fits 21 bits.
            corner = first[:, others[0]] << 21 | second[:, others[1]]
            tops, bottoms = highs[:, axis] << 42 | corner, lows[:, axis] << 42 | corner
            _, lower, upper = np.intersect1d(tops, bottoms, assume_unique=True, return_indices=True)
            pairs.append(lower * len(boxes) + upper)
        lower, upper = np.divmod(np.unique(np.concatenate(pairs)), len(boxes))
        shared = np.minimum(highs[lower], highs[upper]) - np.maximum(lows[lower], lows[upper])
        found.append((lower, upper, np.full(len(lower), axis), shared[:, others].prod(axis=1)))
    return Contacts(*map(np.concatenate, zip(*found, strict=True)))
