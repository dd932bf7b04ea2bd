"""Coloured faces and lines, as plain arrays. A *cuboid* is a row of its lowest corner and its size."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from packviz.drawing.surface import Floats, rows
from packviz.drawing.theme import rgb

Colours: TypeAlias = NDArray[np.uint8]  # rows of red, green, blue

# The sides -x, +x, -y, +y, -z, +z of a unit cube, each anticlockwise from outside.
SIDES = np.array(
    [
        [(0, 0, 0), (0, 0, 1), (0, 1, 1), (0, 1, 0)],
        [(1, 0, 0), (1, 1, 0), (1, 1, 1), (1, 0, 1)],
        [(0, 0, 0), (1, 0, 0), (1, 0, 1), (0, 0, 1)],
        [(0, 1, 0), (0, 1, 1), (1, 1, 1), (1, 1, 0)],
        [(0, 0, 0), (0, 1, 0), (1, 1, 0), (1, 0, 0)],
        [(0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)],
    ],
    np.float64,
)
_VERTICES = np.array(list(np.ndindex(2, 2, 2)), np.float64)
EDGES = np.array([(a, b) for a in _VERTICES for b in _VERTICES if (b >= a).all() and (b - a).sum() == 1])


class Primitives(NamedTuple):
    """Faces are seen from their anticlockwise side only."""

    quads: Floats = np.zeros((0, 4, 3))
    quad_colours: Colours = np.zeros((0, 3), np.uint8)
    lines: Floats = np.zeros((0, 2, 3))
    line_colours: Colours = np.zeros((0, 3), np.uint8)


@dataclass(frozen=True, eq=False)
class Mesh:
    """The solid part of a 3D picture."""

    background: str
    extent: Floats  # the lowest and the highest corner of everything
    room: Primitives  # the containers
    boxes: Primitives
    bold: Primitives  # thick lines, which boxes can hide
    rooms: Floats  # the cuboid of each container on show
    cuboids: Floats  # of the pieces on show
    owners: NDArray[np.int64]  # the cuboid of each of the boxes' faces


def fitted(unit: Floats, cuboids: ArrayLike) -> Floats:
    """A shape in the unit cube, once in each cuboid."""
    cuboids = rows(cuboids, 6)[:, None, None]
    return (cuboids[..., :3] + unit * cuboids[..., 3:]).reshape(-1, *unit.shape[1:])


def faces(quads: Floats, colour: str) -> Primitives:
    return Primitives(quads, np.full((len(quads), 3), rgb(colour), np.uint8))


def strokes(lines: ArrayLike, colour: str) -> Primitives:
    ends = rows(lines, 6).reshape(-1, 2, 3)
    return Primitives(lines=ends, line_colours=np.full((len(ends), 3), rgb(colour), np.uint8))


def frames(cuboids: ArrayLike, colour: str) -> Primitives:
    return strokes(fitted(EDGES, cuboids), colour)


def merged(layers: Iterable[Primitives]) -> Primitives:
    return Primitives(*map(np.concatenate, zip(Primitives(), *layers, strict=True)))


def normals(quads: Floats) -> Floats:
    """Not of unit length."""
    return np.cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1]).reshape(-1, 3)


def hulls(cuboids: Floats, firsts: ArrayLike) -> Floats:
    """The cuboid around each run of rows, given the first row of each."""
    starts = np.asarray(firsts)
    lows = np.minimum.reduceat(cuboids[:, :3], starts)
    return np.hstack([lows, np.maximum.reduceat(cuboids[:, :3] + cuboids[:, 3:], starts) - lows])


def facing(quads: Floats, towards: Floats) -> NDArray[np.int64]:
    return np.flatnonzero(normals(quads) @ towards > 1e-9)
