"""Geometry of the step vocabulary that flat and 3D pictures share."""

from __future__ import annotations

import numpy as np

from packviz.drawing.surface import Floats
from packviz.model.grid import Ints
from packviz.model.layout import highs_of, lows_of
from packviz.model.step import Distance

MOST_SPACES_IN_3D = 3  # they overlap, and more would be a thicket of lines


def hull(boxes: Ints) -> Ints:
    """The region that holds all the rows of a box array."""
    low = lows_of(boxes).min(axis=0)
    return np.concatenate([low, highs_of(boxes).max(axis=0) - low])


def legs(distance: Distance) -> Floats:
    """The points of a walk from start to end along one axis after another."""
    start, end = distance.start, distance.end
    return np.array([(*end[:axis], *start[axis:]) for axis in range(len(start) + 1)], np.float64)


def largest_rows(regions: Ints, count: int) -> Ints:
    volumes = regions[:, regions.shape[1] // 2 :].prod(axis=1, dtype=np.float64)
    return np.argsort(-volumes, kind="stable")[:count]


def corner_wedges(points: Floats, directions: Floats, size: float) -> Floats:
    """A small triangle in each corner, in pixels."""
    reach = directions * (size, -size)
    return np.stack([points, points + reach * (1, 0), points + reach * (0, 1)], axis=1)
