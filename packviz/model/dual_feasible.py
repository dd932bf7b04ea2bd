"""A lower bound on the number of equal containers, by dual feasible functions.

Such a function changes lengths so that any row of pieces that fitted still fits. The volume bound of the changed
pieces is then a bound too, and often a better one. A piece counts with its smallest changed orientation.
"""

from __future__ import annotations

from itertools import product

import numpy as np
from numpy.typing import NDArray

from packviz.model.grid import Ints

_MOST_PRODUCTS = 2_000_000
_MOST_STAIRS = 6
# Shares are summed as floats; the margin keeps their rounding from raising the bound.
_MARGIN = 1e-7


def least_containers(turned: Ints, fits: NDArray[np.bool_], counts: Ints, size: list[int]) -> int:
    wanted = (counts > 0) & fits.any(axis=1)
    turned, fits, counts = turned[wanted], fits[wanted], counts[wanted]
    functions_an_axis = max(1, int((_MOST_PRODUCTS / fits.size) ** (1 / len(size))))
    *others, last = (_shares(turned[:, :, axis], side, functions_an_axis) for axis, side in enumerate(size))
    most = 0.0
    for chosen in product(*others):
        volumes = np.where(fits, np.prod(chosen, axis=0) * last, np.inf).min(axis=2)
        most = max(most, float((volumes * counts).sum(axis=1).max()))
    return int(np.ceil(most * (1 - _MARGIN)))


def _shares(lengths: Ints, side: int, most: int) -> NDArray[np.float64]:
    """The lengths as shares of the side, under each of up to `most` functions."""
    shares = [lengths / side]
    for stairs in range(1, _MOST_STAIRS + 1):
        whole, rest = np.divmod(lengths * (stairs + 1), side)
        shares.append(np.where(rest == 0, lengths / side, whole / stairs))
    cuts = np.unique(np.minimum(lengths, side + 1 - lengths))
    cuts = cuts[(cuts > 0) & (2 * cuts <= side)]
    for cut in cuts[:: 1 + 2 * len(cuts) // min(most, 40)].tolist():
        shares.append(np.where(lengths > side - cut, 1.0, np.where(lengths < cut, 0.0, lengths / side)))
        slots = side // cut
        large = 1 - ((side - lengths) // cut) / slots
        shares.append(np.where(2 * lengths > side, large, np.where(2 * lengths == side, 0.5, (lengths // cut) / slots)))
    return np.array(shares[:most])
