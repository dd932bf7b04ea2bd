"""Where the containers of a result lie in a picture. World coordinates are ticks, with y up."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from packviz.drawing.scene import Scene
from packviz.drawing.surface import Floats
from packviz.model.grid import Ints
from packviz.model.layout import highs_of, lows_of, sizes_of

_ASPECT = 1.5  # of the grid of containers
_GAP = 0.16


class View(NamedTuple):
    """The axes that run right and up, and the one along which the viewer looks, from its high or low end."""

    axes: list[int]
    depth: int
    from_high: bool
    title: str


VIEWS = {
    "top": View([0, 1], 2, True, "Top"),
    "side": View([0, 2], 1, False, "Side"),
    "front": View([1, 2], 0, True, "Front"),
}


def view_of(scene: Scene) -> View:
    return VIEWS[scene.view if scene.result.instance.dimension == 3 else "top"]


def gaps(scene: Scene, axes: list[int]) -> Floats:
    """Between the columns of containers, and between their rows. A bar is too thin to set the room for its caption."""
    width, height = scene.containers.extents[:, axes].max(axis=0).tolist()
    return _GAP * math.sqrt(width * height) * np.array([0.7, 2.0 if scene.result.instance.is_bars else 1.0])


def origins(scene: Scene, axes: list[int], aisle: float = 0.0) -> Floats:
    """The lower left corner of every container on show, in rows from the top left. `aisle` widens the gaps."""
    places = np.zeros((len(scene.containers.extents), 2))
    if len(scene.layouts) > 1:
        largest = scene.containers.extents[:, axes].max(axis=0)
        cell = largest + aisle + gaps(scene, axes)
        count = len(scene.drawn_layouts)
        tried = np.arange(1, count + 1)
        columns = int(tried[np.maximum(tried * cell[0] / _ASPECT, -(-count // tried) * cell[1]).argmin()])
        row, column = np.divmod(scene.containers.places, columns)
        places[:, 0], places[:, 1] = column * cell[0], (row.max() - row) * cell[1]
    return places


def bounds(scene: Scene) -> tuple[float, float, float, float]:
    """The x, y, width and height of the containers on show. Captions and sizes need `painter.MARGIN` around it."""
    axes = view_of(scene).axes
    far = (origins(scene, axes) + scene.containers.extents[:, axes])[scene.layouts].max(axis=0)
    return 0.0, 0.0, float(far[0]), float(far[1])


def piece_rects(scene: Scene, pieces: Ints) -> Floats:
    """The x, y, width and height in the world of each of these pieces."""
    axes, boxes = view_of(scene).axes, scene.result.boxes[pieces]
    lows = lows_of(boxes)[:, axes] + origins(scene, axes)[scene.containers.homes[pieces]]
    if scene.progress < 1:
        lows[scene.is_newest(pieces)] += scene.slide[axes]
    return np.hstack([lows, sizes_of(boxes)[:, axes]])


def nearness(scene: Scene, pieces: Ints) -> Floats:
    """How near to the viewer each piece's facing side is, from 0 to 1."""
    if scene.result.instance.dimension == 2:
        return np.ones(len(pieces))
    view, boxes = view_of(scene), scene.result.boxes[pieces]
    depths = scene.containers.extents[scene.containers.homes[pieces], view.depth]
    return highs_of(boxes)[:, view.depth] / depths if view.from_high else 1 - lows_of(boxes)[:, view.depth] / depths


def piece_at(scene: Scene, x: float, y: float) -> int:
    """The piece that is seen at this point of the world, or -1."""
    rects, point = piece_rects(scene, scene.pieces), np.array([x, y])
    hits = scene.pieces[((rects[:, :2] <= point) & (point < rects[:, :2] + rects[:, 2:])).all(axis=1)]
    return int(hits[nearness(scene, hits).argmax()]) if len(hits) else -1


def origin(scene: Scene, layout: int) -> tuple[float, float]:
    """Where a container's own (0, 0) lies in the world."""
    x, y = origins(scene, view_of(scene).axes)[layout].tolist()
    return x, y
