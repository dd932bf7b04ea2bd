"""A load that leaves room, made as low as it will go and then as short: steady, and even from side to side."""

from __future__ import annotations

import time
from collections.abc import Generator

from packviz.model.grid import Ints
from packviz.model.layout import highs_of
from packviz.solvers.engines.beam.explain import packing_of
from packviz.solvers.engines.beam.search import Search
from packviz.solvers.events import Packing, Progress

_HALVINGS = 6
_MOST_STEPS_FOR_A_BEAM = 200  # a beam finishes the load anew at every step, so a longer load is repacked greedily
_SECONDS_TO_HAND_IN = 0.1
_LOWERING = Progress("lowering the load")


def settle(
    search: Search, counts: Ints, packing: Packing, deadline: float | None
) -> Generator[Progress, None, Packing]:
    """From a packing of all these pieces, by kind, to the same or a lower one. The search's best load is lost.

    It gives up just before the deadline, or what it has reached would come too late to count.
    """
    width = 2 if packing.step_count <= _MOST_STEPS_FOR_A_BEAM else 1
    room = search.stock.room.copy()
    volume = int(search.task.sizes.prod(axis=1) @ counts)
    for axis in (2, 0):
        room[axis] = reached = highs_of(packing.boxes)[:, axis].max()
        failed = volume // (int(room.prod()) // int(reached)) - 1
        for _ in range(_HALVINGS):
            room[axis] = (failed + reached) // 2
            if room[axis] <= max(failed, 0):
                break
            search.restart(counts, room)
            for _ in search.widen(None, width):
                if _is_late(deadline):
                    return packing
                yield _LOWERING
            if search.holds_all:
                packing = yield from packing_of(search)
                reached = highs_of(packing.boxes)[:, axis].max()
            else:
                failed = room[axis]
        room[axis] = reached
    return packing


def _is_late(deadline: float | None) -> bool:
    return deadline is not None and time.perf_counter() > deadline - _SECONDS_TO_HAND_IN
