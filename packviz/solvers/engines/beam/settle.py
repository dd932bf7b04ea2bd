"""A load that leaves room, made as low as it will go and then as short: steady, and even from side to side."""

from __future__ import annotations

from collections.abc import Generator

from packviz.model.grid import Ints
from packviz.model.layout import highs_of
from packviz.solvers.engines.beam.search import Search
from packviz.solvers.engines.beam.story import packing_of
from packviz.solvers.spec import Packing, Progress

_HALVINGS = 6
_WIDTH = 2


def settle(search: Search, counts: Ints, packing: Packing) -> Generator[Progress, None, Packing]:
    """From a packing of all these pieces, by kind, to the same or a lower one. The search's best load is lost."""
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
            yield from (Progress("lowering the load") for _ in search.widen(None, _WIDTH))
            if search.holds_all:
                packing = packing_of(search)
                reached = highs_of(packing.boxes)[:, axis].max()
            else:
                failed = room[axis]
        room[axis] = reached
    return packing
