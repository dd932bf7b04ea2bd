"""The judge of layouts. It shares no code with the solvers, and no float decides anything in it.

It checks what holds for every job, in an order in which each check may rely on those before it: indices, then
sizes and walls, then overlaps. The rules that the job uses then run their own checks.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np

from packviz.model.layout import items_of
from packviz.model.overlaps import overlapping_pairs
from packviz.model.placed import placed_in
from packviz.model.result import Result
from packviz.model.rules.definition import Placed


def faults(result: Result, most: int = 10, *, partial: bool = False) -> list[str]:
    """The rules that `result` breaks, in words; empty when it is valid.

    `partial` leaves out those that only a whole load can keep. It is for a construction in progress or a trial, and
    never for what is returned, written or checked, finished or not.
    """
    if found := list(islice(_index_faults(result), most)):
        return found
    placed = placed_in(result.instance, result.layouts)
    found = list(islice(_piece_faults(result, placed), most))
    return found or list(islice(_layout_faults(result, placed, partial), most))


def _index_faults(result: Result) -> Iterator[str]:
    instance = result.instance
    for number, layout in enumerate(result.layouts, 1):
        if layout.container not in range(len(instance.containers)):
            yield f"layout {number}: there is no container {layout.container}"
        if layout.boxes.ndim != 2 or layout.boxes.shape[1] != 1 + 2 * instance.dimension:
            yield f"layout {number}: the placements have the wrong number of dimensions"
            return
    items = items_of(result.boxes)
    for item in np.unique(items[(items < 0) | (items >= len(instance.items))]):
        yield f"there is no item {item}"


def _piece_faults(result: Result, placed: Placed) -> Iterator[str]:
    grid, lows, sizes = result.instance.grid, placed.lows, placed.highs - placed.lows
    matches = (grid.turned[placed.items] == sizes[:, None, :]).all(axis=2) & grid.allowed[placed.items]
    for piece in np.flatnonzero(~matches.any(axis=1)).tolist():
        yield f"{placed.name(piece)} has a size or orientation that its item does not allow"
    kinds = np.array(placed.containers, np.int64)[placed.layouts]
    walls = (grid.containers - grid.far)[kinds]
    if result.instance.goal == "strip":
        walls[:, 1] = placed.highs[:, 1]
    elif result.instance.goal == "smallest":
        is_open = [side is None for side in result.instance.containers[0].size]
        walls[:, is_open] = placed.highs[:, is_open]
    for piece in np.flatnonzero(((lows < grid.near[kinds]) | (lows > walls - sizes)).any(axis=1)).tolist():
        yield f"{placed.name(piece)} is outside the container"
    for item in np.flatnonzero(result.placed_counts > grid.counts):
        yield f"item {item} is placed {result.placed_counts[item]} times; there are {grid.counts[item]}"


def _layout_faults(result: Result, placed: Placed, partial: bool) -> Iterator[str]:
    instance, grid = result.instance, result.instance.grid
    if instance.goal != "bins" and len(result.layouts) > 1:
        yield f"the goal {instance.goal} has one container"
    for container, used in Counter(layout.container for layout in result.layouts).items():
        if used > grid.stock[container]:
            yield f"container {container} is used {used} times; there are {grid.stock[container]}"
    if not result.placed:
        return
    for pairs in overlapping_pairs(*placed.side_by_side()):
        closeness = "overlap or are less than a kerf apart" if grid.kerf else "overlap"
        yield from (f"{placed.name(first)} and {placed.name(second)} {closeness}" for first, second in pairs)
        return
    for rule in instance.rules_in_use:
        if rule.check is not None and not (partial and rule.whole_load):
            yield from rule.check(placed)
