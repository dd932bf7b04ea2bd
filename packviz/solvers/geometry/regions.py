"""Geometry for explanations, on region arrays: rows of a lowest corner and a size."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from packviz.model.grid import Ints
from packviz.model.step import Distance
from packviz.solvers.compiling.jit import helper, kernel
from packviz.solvers.geometry.rectangles import NO_ROOM, RIGHT, Edges, doubled, edges_of, overlap, put


def bounds_of(regions: Ints) -> tuple[Ints, Ints]:
    dimension = regions.shape[-1] // 2
    return regions[..., :dimension], regions[..., :dimension] + regions[..., dimension:]


def shared_with(solids: Ints, region: Ints) -> Ints:
    """The common part of each solid and the region. A negative size is a gap along that axis."""
    (lows, highs), (low, high) = bounds_of(solids), bounds_of(region)
    starts = np.maximum(lows, low)
    return np.column_stack([starts, np.minimum(highs, high) - starts])


def touching(solids: Ints, region: Ints) -> NDArray[np.bool_]:
    sizes = shared_with(solids, region)[:, len(region) // 2 :]
    return (sizes >= 0).all(axis=1) & ((sizes == 0).sum(axis=1) == 1)


def contacts_of(solids: Ints, region: Ints) -> Ints:
    return shared_with(solids[touching(solids, region)], region)


def nearest(solids: Ints, region: Ints) -> tuple[int, Distance]:
    """The least Manhattan distance from the region to a solid, and two points that far apart."""
    dimension, shared = len(region) // 2, shared_with(solids, region)
    gaps = np.maximum(-shared[:, dimension:], 0).sum(axis=1)
    closest = int(gaps.argmin())
    middle = shared[closest, :dimension] + shared[closest, dimension:] // 2
    start, end = (tuple(np.clip(middle, *bounds_of(one)).tolist()) for one in (region, solids[closest]))
    return int(gaps[closest]), Distance(start, end, "")


def flattened(solids: Ints, size: tuple[int, ...]) -> Ints:
    """The solids cut to the container, which turns a wall into its inner face."""
    lows, highs = (np.clip(corner, 0, size) for corner in bounds_of(solids))
    return np.column_stack([lows, highs - lows])


def corners_of(spaces: Ints) -> Ints:
    """The distinct corners of 2D spaces, each with the directions in which it is free."""
    lows, highs = bounds_of(spaces)
    signs = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1)])
    points = np.where(signs > 0, lows[:, None], highs[:, None])
    return np.unique(np.concatenate([points, np.broadcast_to(signs, points.shape)], axis=2).reshape(-1, 4), axis=0)


def waste_of(spaces: Ints, sizes: Ints) -> Ints:
    """The free area of a sheet that no piece of these sizes can reach, as regions that do not overlap."""
    sizes = sizes[np.argsort(sizes[:, 0])]
    lowest = np.append(np.iinfo(np.int64).max, np.minimum.accumulate(sizes[:, 1]))
    useful = lowest[np.searchsorted(sizes[:, 0], spaces[:, 2], side="right")] <= spaces[:, 3]
    edges = np.ascontiguousarray(np.column_stack(bounds_of(np.concatenate([spaces[useful], spaces[~useful]]))))
    parts = np.empty((2 * len(spaces) + 8, 4), np.int64)
    while (count := _uncovered(edges, int(useful.sum()), parts)) == NO_ROOM:
        parts = doubled(parts)
    return np.column_stack([parts[:count, :2], parts[:count, 2:] - parts[:count, :2]])


@kernel
def _uncovered(spaces: Ints, first: int, parts: Ints) -> int:
    """Lists, for each space from `first` on, the parts of it that no earlier space covers."""
    count = 0
    for index in range(first, len(spaces)):
        if count == len(parts):
            return NO_ROOM
        space, begin = edges_of(spaces, index), count
        put(parts, count, space)
        count += 1
        for earlier in range(index):
            if overlap(space, edges_of(spaces, earlier)):
                count = _subtract(parts, begin, count, edges_of(spaces, earlier))
                if count == NO_ROOM:
                    return NO_ROOM
    return count


@helper
def _subtract(parts: Ints, begin: int, count: int, cover: Edges) -> int:
    for index in range(count - 1, begin - 1, -1):
        if not overlap(edges_of(parts, index), cover):
            continue
        for side in range(4):
            if (cover[side] - parts[index, side]) * (1 if side < RIGHT else -1) > 0:
                if count == len(parts):
                    return NO_ROOM
                put(parts, count, edges_of(parts, index))
                parts[count, side ^ 2] = parts[index, side] = cover[side]
                count += 1
        count -= 1
        put(parts, index, edges_of(parts, count))
    return count
