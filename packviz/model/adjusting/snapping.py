"""Where a piece that is being moved comes to rest.

Along each axis the places worth trying are few: against a wall, a kerf from another piece, or in line with one of its
edges. Each has a cost that grows with its distance from the pointer, and the cheapest combination that is clear of the
other pieces wins. In a load, a box must also stand on the floor or on another box.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import product

import numpy as np

from packviz.model.grid import Flags, Ints
from packviz.model.instance import Instance
from packviz.model.layout import highs_of, lows_of

UP = 2
_MOST_STOPS, _MOST_LEVELS = 5, 24  # that are tried along one axis
_CLIMB = 0.3  # the cost of a change of height that the pointer did not ask for, against one of place
_BATCH = 128


class Surroundings:
    """A container with all its pieces but the one being moved, which has this `size`."""

    def __init__(self, instance: Instance, container: int, others: Ints, size: Ints) -> None:
        grid = instance.grid
        self.size, self.kerf, self.is_load = size, grid.kerf, instance.dimension == 3
        self.lows, self.highs = lows_of(others), highs_of(others)
        self.least = grid.near[container]
        self.most = np.maximum(grid.containers[container] - grid.far[container] - size, self.least)

    def snapped(self, wanted: Sequence[float], axes: Collection[int], reach: float) -> tuple[Ints, bool]:
        """The lowest corner nearest to `wanted`, and whether it is clear. Only `axes` may change, and a box's height.

        An edge within `reach` draws the piece to it. One further off is taken only to get clear of another piece.
        """
        at = np.clip(np.round(wanted).astype(np.int64), self.least, self.most)
        push = np.maximum(self.size / 2, reach)
        flat = slice(0, UP)
        near = ((self.lows < at + self.size + push + self.kerf) & (self.highs > at - push - self.kerf))[:, flat].all(
            axis=1
        )
        choices = []
        for axis in range(len(at)):
            if axis == UP:
                levels = _nearest(self._levels(near), at[UP], _MOST_LEVELS)
                costs = np.abs(levels - at[UP]) * (1 if UP in axes else _CLIMB)
                choices.append(list(zip(levels.tolist(), costs.tolist(), strict=True)))
                continue
            stops = _nearest(self._stops(axis, near), at[axis], _MOST_STOPS).tolist() if axis in axes else []
            distances = [(stop, distance) for stop in stops if (distance := abs(stop - at[axis])) <= push[axis]]
            choices.append([(at[axis], 0.0), *((stop, far - reach * (far <= reach)) for stop, far in distances)])
        combinations = np.array(list(product(*choices)))  # combination, axis, place or cost
        places = combinations[np.argsort(combinations[..., 1].sum(axis=1), kind="stable"), :, 0].astype(np.int64)
        free = self._are_free(places, near)
        return (places[free.argmax()], True) if free.any() else (at, False)

    def next_stop(self, at: Ints, axis: int, way: int) -> Ints | None:
        """The nearest clear place that way along an axis at which the piece meets or lines up with something."""
        everything = np.ones(len(self.lows), np.bool_)
        stops = self._levels(everything) if axis == UP else self._stops(axis, everything)
        for stop in stops[(stops - at[axis]) * way > 0][::way].tolist():
            wanted = at.tolist()
            wanted[axis] = stop
            place, is_clear = self.snapped(wanted, [UP], 0)
            if is_clear and place[axis] == stop:
                return place
        return None

    def free_corners(self) -> Iterator[Ints]:
        """Clear places beside or on the other pieces, from the far end and the floor."""
        places = [self.least[None]]
        for axis, along in enumerate(np.eye(len(self.size), dtype=np.bool_)):
            beside = np.where(along, self.highs + self.kerf, self.lows)
            places += [beside, *(np.where(other, self.least, beside) for other in np.eye(len(along), dtype=np.bool_))]
            places.append(np.where(along, self.lows - self.kerf - self.size[axis], self.lows))
        corners = np.unique(np.clip(np.concatenate(places), self.least, self.most), axis=0)
        corners = corners[np.lexsort(corners.T[[1, 2, 0] if self.is_load else [0, 1]])]
        for start in range(0, len(corners), _BATCH):
            batch = corners[start : start + _BATCH]
            low, high = batch.min(axis=0) - self.kerf, batch.max(axis=0) + self.size + self.kerf
            yield from batch[self._are_free(batch, ((self.lows <= high) & (self.highs >= low)).all(axis=1))]

    def _stops(self, axis: int, near: Flags) -> Ints:
        lows, highs, size = self.lows[near, axis], self.highs[near, axis], self.size[axis]
        walls = [self.least[axis], self.most[axis]]
        stops = np.unique(np.concatenate([walls, highs + self.kerf, lows - self.kerf - size, lows, highs - size]))
        return stops[(stops >= walls[0]) & (stops <= walls[1])]

    def _levels(self, near: Flags) -> Ints:
        levels = np.unique(np.append(self.highs[near, UP], 0))
        return levels[levels <= self.most[UP]]

    def _are_free(self, places: Ints, near: Flags) -> Flags:
        lows, highs = self.lows[near], self.highs[near]
        meets = (places[:, None] < highs + self.kerf) & (lows < places[:, None] + self.size + self.kerf)
        free: Flags = ~np.any(meets.all(axis=2), axis=1)
        if self.is_load:
            carries = meets[..., :UP].all(axis=2) & (places[:, None, UP] == highs[:, UP])
            free &= carries.any(axis=1) | (places[:, UP] == 0)
        return free


def _nearest(values: Ints, target: int, count: int) -> Ints:
    return values[np.argsort(np.abs(values - target), kind="stable")[:count]]
