"""A load that leaves room, made as low as it will go and then as short: steady, and even from side to side."""

from __future__ import annotations

from collections.abc import Generator, Iterator

from packviz.model.grid import Ints
from packviz.model.layout import highs_of
from packviz.solvers.engines.beam.explain import packing_of
from packviz.solvers.engines.beam.gravity import JUDGED, MAY_SLIDE
from packviz.solvers.engines.beam.search import BeamSearch
from packviz.solvers.engines.merit import plan_merit
from packviz.solvers.events import Packing, Progress
from packviz.solvers.geometry.zone import unsteadiness
from packviz.solvers.task import Task

_HALVINGS = 6
_MOST_STEPS_FOR_A_BEAM = 200  # a beam finishes the load anew at every step, so a longer load is repacked greedily
_WIDEST_FOR_BALANCE = 12
_LOWERING = Progress("lowering the load")


def settle(search: BeamSearch, counts: Ints, packing: Packing) -> Iterator[Packing | Progress]:
    """From a load of all these pieces to other loads of them, of which `merit` picks one. The search's best is lost.

    It halves the range between a height that holds everything and one that does not, and then that of the length. If
    none of those balances where it stands, a wider beam looks for one that does.
    """
    width = 2 if packing.step_count <= _MOST_STEPS_FOR_A_BEAM else 1
    task, room = search.task, search.stock.room.copy()
    volume = int(task.sizes.prod(axis=1) @ counts)
    is_steady = _is_steady(task, packing)
    for axis in (2, 0):
        room[axis] = reached = highs_of(packing.boxes)[:, axis].max()
        failed = volume // (int(room.prod()) // int(reached)) - 1
        for _ in range(_HALVINGS):
            room[axis] = (failed + reached) // 2
            if room[axis] <= max(failed, 0):
                break
            if found := (yield from _repack(search, counts, room, width)):
                packing, is_steady = found, is_steady or _is_steady(task, found)
                reached = min(room[axis], highs_of(packing.boxes)[:, axis].max())
            else:
                failed = room[axis]
        room[axis] = reached
    if not is_steady:
        zone, usual = search.catalog.zone, search.catalog.zone.copy()
        zone[JUDGED], zone[MAY_SLIDE], room[0] = True, False, task.size[0]
        for height in sorted({int(room[2]), (int(room[2]) + task.size[2]) // 2, task.size[2]}):
            room[2] = height
            if (yield from _repack(search, counts, room, _WIDEST_FOR_BALANCE if width > 1 else 1)):
                break
        zone[:] = usual


def _repack(
    search: BeamSearch, counts: Ints, room: Ints, width: int
) -> Generator[Packing | Progress, None, Packing | None]:
    search.restart(counts, room)
    yield from (_LOWERING for _ in search.widen(width))
    if not search.holds_all:
        return None
    packing = yield from packing_of(search)
    if len(packing.boxes) < counts.sum():
        return None
    yield packing
    return packing


def _is_steady(task: Task, packing: Packing) -> bool:
    return not any(unsteadiness(task.instance, task.layouts(packing)))


def merit(task: Task, packing: Packing) -> tuple[float, ...]:
    return plan_merit(task.instance, task.layouts(packing)) if task.dimension == 3 else (0.0,)
