"""Sets of small numbers as arrays of 64-bit words."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numba import boolean
from numba.extending import intrinsic

from packviz.model.grid import Ints

if TYPE_CHECKING:

    def lowest_bit(word: int) -> int: ...

else:

    @intrinsic
    def lowest_bit(_typing_context: Any, word: Any) -> Any:
        """The position of the lowest set bit of a word that is not zero."""

        def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            return builder.cttz(arguments[0], context.get_constant(boolean, True))

        return word(word), generate


def at_most(levels: Ints, level_count: int) -> Ints:
    """Row k holds the members whose level is k or less."""
    members = np.arange(len(levels))
    sets = np.zeros((level_count, (len(levels) + 63) // 64), np.int64)
    np.bitwise_or.at(sets, (levels, members >> 6), np.int64(1) << (members & 63))
    return np.bitwise_or.accumulate(sets, axis=0, out=sets)
