"""The judge of layouts. It shares no code with the solvers, and no float decides anything in it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import highs_of, items_of, lows_of, sizes_of
from packviz.model.numbers import decimal_text
from packviz.model.overlaps import overlapping_pairs
from packviz.model.result import Result


def faults(result: Result, most: int = 10) -> list[str]:
    """The rules that `result` breaks, in words; empty when it is valid."""
    for stage in (_index_faults, _piece_faults):
        if found := list(islice(stage(result), most)):
            return found
    return list(islice(_layout_faults(result), most))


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


def _layout_numbers(result: Result) -> Ints:
    return np.repeat(np.arange(len(result.layouts)), [len(layout.boxes) for layout in result.layouts])


def _name(result: Result, piece: int) -> str:
    numbers = _layout_numbers(result)
    within = piece - int(np.searchsorted(numbers, numbers[piece])) + 1
    return f"piece {within} ({result.instance.label(result.boxes[piece, 0])}) of layout {numbers[piece] + 1}"


def _piece_faults(result: Result) -> Iterator[str]:
    grid, boxes = result.instance.grid, result.boxes
    items, lows, sizes = items_of(boxes), lows_of(boxes), sizes_of(boxes)
    matches = (grid.turned[items] == sizes[:, None, :]).all(axis=2) & grid.allowed[items]
    for piece in np.flatnonzero(~matches.any(axis=1)):
        yield f"{_name(result, int(piece))} has a size or orientation that its item does not allow"
    kinds = np.array([layout.container for layout in result.layouts], np.int64)
    walls = grid.containers[kinds[_layout_numbers(result)]] - grid.trim
    if result.instance.goal == "strip":
        walls[:, 1] = lows[:, 1] + sizes[:, 1]
    for piece in np.flatnonzero(((lows < grid.trim) | (lows > walls - sizes)).any(axis=1)):
        yield f"{_name(result, int(piece))} is outside the container"
    for item in np.flatnonzero(result.placed_counts > grid.counts):
        yield f"item {item} is placed {result.placed_counts[item]} times; there are {grid.counts[item]}"


def _layout_faults(result: Result) -> Iterator[str]:
    instance, grid = result.instance, result.instance.grid
    if instance.goal != "bins" and len(result.layouts) > 1:
        yield f"the goal {instance.goal} has one container"
    for container, used in Counter(layout.container for layout in result.layouts).items():
        if used > grid.stock[container]:
            yield f"container {container} is used {used} times; there are {grid.stock[container]}"
    yield from _payload_faults(result)
    if not result.placed:
        return
    # Side by side along x, all the layouts are judged in one pass.
    lows, highs = lows_of(result.boxes).copy(), highs_of(result.boxes) + grid.kerf
    shift = _layout_numbers(result).astype(lows.dtype) * (highs[:, 0].max() + 1)
    lows[:, 0] += shift
    highs[:, 0] += shift
    for pairs in overlapping_pairs(lows, highs):
        closeness = "overlap or are less than a kerf apart" if grid.kerf else "overlap"
        yield from (f"{_name(result, first)} and {_name(result, second)} {closeness}" for first, second in pairs)
        return
    if instance.rules.guillotine and (piece := _uncuttable_piece(lows, highs)) is not None:
        yield f"no edge-to-edge cut frees {_name(result, piece)}"
    if instance.dimension == 3:
        yield from _stacking_faults(result, lows, highs)


def _payload_faults(result: Result) -> Iterator[str]:
    instance = result.instance
    for number, layout in enumerate(result.layouts, 1):
        if (payload := instance.containers[layout.container].payload) is not None:
            counts = Counter(items_of(layout.boxes).tolist())
            weight = sum(instance.items[item].weight * count for item, count in counts.items())
            if weight > payload:
                yield f"layout {number} weighs {decimal_text(weight)}, above the payload of {decimal_text(payload)}"


def _uncuttable_piece(lows: Ints, highs: Ints) -> int | None:
    """Makes every possible cut, axis after axis, in all the panels at once."""
    pieces = np.arange(len(lows))
    panel = np.zeros(len(lows), np.int64)
    ranks = [np.unique([lows[:, a], highs[:, a]], return_inverse=True)[1].reshape(2, -1) for a in (0, 1)]
    axis = idle_rounds = 0
    while len(pieces) and idle_rounds < 2:
        start, end = ranks[axis][:, pieces] + panel * 2 * len(lows)
        order = np.argsort(start, kind="stable")
        opens = np.append(True, start[order][1:] >= np.maximum.accumulate(end[order])[:-1])
        idle_rounds = idle_rounds + 1 if opens.sum() == len(np.unique(panel)) else 0
        panel = np.cumsum(opens)
        shared = np.bincount(panel)[panel] > 1
        pieces, panel, axis = pieces[order][shared], panel[shared], 1 - axis
    return int(pieces[0]) if len(pieces) else None


def _stacking_faults(result: Result, lows: Ints, highs: Ints) -> Iterator[str]:
    instance = result.instance
    support, has_limits = instance.rules.support, any(item.max_load is not None for item in instance.items)
    if not support and not has_limits:
        return
    # Pieces do not overlap, so any that do once each is a tick taller rest on one another.
    pairs = np.concatenate([np.zeros((0, 2), np.int64), *overlapping_pairs(lows, highs + np.array([0, 0, 1]))])
    pairs = np.unique(np.where((lows[pairs[:, 0], 2] < lows[pairs[:, 1], 2])[:, None], pairs, pairs[:, ::-1]), axis=0)
    under, over = pairs.T
    areas = (np.minimum(highs[under], highs[over]) - np.maximum(lows[under], lows[over]))[:, :2].prod(axis=1)
    resting = np.zeros(len(lows), lows.dtype)
    np.add.at(resting, over, areas)
    if support:
        bases = (highs - lows)[:, :2].prod(axis=1)
        for piece in np.flatnonzero((lows[:, 2] > 0) & (resting < bases)).tolist():
            if int(resting[piece]) < support * int(bases[piece]):
                yield f"{_name(result, piece)} rests on {resting[piece] / bases[piece]:.0%} of its base"
        for piece in np.unique(over[under > over]).tolist():
            yield f"{_name(result, piece)} is loaded before a box that carries it"
    if has_limits:
        yield from _load_faults(result, pairs, areas, resting)


def _load_faults(result: Result, pairs: Ints, areas: Ints, resting: Ints) -> Iterator[str]:
    carriers: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for (under, over), area in zip(pairs.tolist(), areas.tolist(), strict=True):
        carriers[over].append((under, area))
    borne = [Fraction(0)] * result.placed
    for piece in np.argsort(-lows_of(result.boxes)[:, 2]).tolist():
        item = result.instance.items[result.boxes[piece, 0]]
        if item.max_load is not None and borne[piece] > item.max_load:
            yield f"{_name(result, piece)} bears {float(borne[piece]):g}, above its max_load"
        for under, area in carriers[piece]:
            borne[under] += (borne[piece] + item.weight) * area / int(resting[piece])
