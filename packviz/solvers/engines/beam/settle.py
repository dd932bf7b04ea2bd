"""A load that leaves room, made as low as it will go and then as short: steady, and even from side to side."""

from __future__ import annotations

from collections.abc import Iterator

from packviz.model.grid import Ints
from packviz.model.layout import highs_of
from packviz.solvers.engines.beam.explain import packing_of
from packviz.solvers.engines.beam.search import BeamSearch
from packviz.solvers.events import Packing, Progress
from packviz.solvers.task import Task

_HALVINGS = 6
_MOST_STEPS_FOR_A_BEAM = 200  # a beam finishes the load anew at every step, so a longer load is repacked greedily
_LOWERING = Progress("lowering the load")


def settle(search: BeamSearch, counts: Ints, boxes: Ints, steps: int) -> Iterator[Packing | Progress]:
    """From a load of all these pieces, placed in so many steps, to ever lower ones. The search's best load is lost.

    It halves the range between a height that holds everything and one that does not, and then that of the length.
    """
    width = 2 if steps <= _MOST_STEPS_FOR_A_BEAM else 1
    room = search.stock.room.copy()
    volume = int(search.task.sizes.prod(axis=1) @ counts)
    for axis in (2, 0):
        room[axis] = reached = highs_of(boxes)[:, axis].max()
        failed = volume // (int(room.prod()) // int(reached)) - 1
        for _ in range(_HALVINGS):
            room[axis] = (failed + reached) // 2
            if room[axis] <= max(failed, 0):
                break
            search.restart(counts, room)
            yield from (_LOWERING for _ in search.widen(width))
            if search.holds_all:
                packing = yield from packing_of(search)
                boxes = packing.boxes
                reached = highs_of(boxes)[:, axis].max()
                yield packing
            else:
                failed = room[axis]
        room[axis] = reached


def lowness(task: Task, packing: Packing) -> float:
    """Larger is better: the lower, and then the shorter."""
    length, _, height = highs_of(packing.boxes).max(axis=0).tolist()
    return (task.size[2] - height) + 1 - length / (task.size[0] + 1)
