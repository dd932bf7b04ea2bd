"""Sets of small numbers as arrays of 64-bit words."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from llvmlite import ir
from numba import boolean, int32, int64
from numba.extending import intrinsic

from packviz.model.grid import Ints

LANES = 32

if TYPE_CHECKING:

    def lowest_bit(word: int) -> int: ...

    def above(numbers: np.ndarray, start: int, limit: int) -> int: ...

else:

    @intrinsic
    def lowest_bit(_typing_context: Any, word: Any) -> Any:
        """The position of the lowest set bit of a word that is not zero."""

        def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            return builder.cttz(arguments[0], context.get_constant(boolean, True))

        return word(word), generate

    @intrinsic
    def above(_typing_context: Any, numbers: Any, _start: Any, _limit: Any) -> Any:
        """The set of those among the LANES int32 numbers from `start` on that exceed a limit. Numba would compare so
        few one by one; LLVM turns this into whatever vector instructions the processor has."""

        def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            array, start, limit = arguments
            vector = ir.VectorType(ir.IntType(32), LANES)
            first = builder.gep(context.make_array(numbers)(context, builder, array).data, [start])
            loaded = builder.load(builder.bitcast(first, vector.as_pointer()), align=4)
            limits = builder.insert_element(vector(None), limit, ir.IntType(32)(0))
            exceeds = builder.icmp_signed(">", loaded, builder.shuffle_vector(limits, limits, vector(None)))
            return builder.zext(builder.bitcast(exceeds, ir.IntType(LANES)), ir.IntType(64))

        return (int64(numbers, int64, int32), generate) if numbers == int32[::1] else None


def at_most(levels: Ints, level_count: int) -> Ints:
    """Row k holds the members whose level is k or less."""
    members = np.arange(len(levels))
    sets = np.zeros((level_count, (len(levels) + 63) // 64), np.int64)
    np.bitwise_or.at(sets, (levels, members >> 6), np.int64(1) << (members & 63))
    return np.bitwise_or.accumulate(sets, axis=0, out=sets)
