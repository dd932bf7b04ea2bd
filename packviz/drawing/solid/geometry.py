"""Coloured faces and lines, as plain arrays. A *cuboid* is a row of its lowest corner and its size."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from packviz.drawing.surface import rows
from packviz.drawing.theme import rgb
from packviz.drawing.tiling import Floats

Colours: TypeAlias = NDArray[np.uint8]  # rows of red, green, blue, alpha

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


class Layer(NamedTuple):
    """Faces are seen from their anticlockwise side only."""

    quads: Floats = np.zeros((0, 4, 3))
    quad_colours: Colours = np.zeros((0, 4), np.uint8)
    lines: Floats = np.zeros((0, 2, 3))
    line_colours: Colours = np.zeros((0, 4), np.uint8)


@dataclass(frozen=True, eq=False)
class Mesh:
    """All that a 3D picture holds."""

    background: str
    extent: Floats  # the lowest and the highest corner of everything
    room: Layer  # the containers
    boxes: Layer
    bold: Layer  # thick lines, which boxes can hide
    through: Layer  # what is seen through the boxes
    cuboids: Floats  # of the pieces on show
    owners: NDArray[np.int64]  # the cuboid of each of the boxes' faces
    is_single: bool  # one container, whose captions are its three sizes
    captions: list[tuple[Floats, str]] = field(default_factory=list)
    tags: list[tuple[Floats, str]] = field(default_factory=list)


def rgba(colour: str, opacity: float = 1.0) -> Colours:
    return np.array([*rgb(colour), round(255 * opacity)], np.uint8)


def fitted(unit: Floats, cuboids: ArrayLike) -> Floats:
    """A shape in the unit cube, once in each cuboid."""
    cuboids = rows(cuboids, 6)[:, None, None]
    return (cuboids[..., :3] + unit * cuboids[..., 3:]).reshape(-1, *unit.shape[1:])


def faces(quads: Floats, colour: str, opacity: float = 1.0) -> Layer:
    return Layer(quads, np.tile(rgba(colour, opacity), (len(quads), 1)))


def strokes(lines: ArrayLike, colour: str) -> Layer:
    ends = rows(lines, 6).reshape(-1, 2, 3)
    return Layer(lines=ends, line_colours=np.tile(rgba(colour), (len(ends), 1)))


def frames(cuboids: ArrayLike, colour: str) -> Layer:
    return strokes(fitted(EDGES, cuboids), colour)


def merged(layers: Iterable[Layer]) -> Layer:
    return Layer(*map(np.concatenate, zip(Layer(), *layers, strict=True)))


def normals(quads: Floats) -> Floats:
    """Not of unit length."""
    return np.cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1]).reshape(-1, 3)
