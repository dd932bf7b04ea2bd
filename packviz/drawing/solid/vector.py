"""A mesh as polygons from back to front: for SVG and PDF, and wherever there is no OpenGL.

Boxes do not intersect, so of two whose outlines overlap, a plane across some axis separates them and tells which is
behind. Drawing in an order that respects all such pairs hides the right faces.
"""

from __future__ import annotations

import numpy as np

from packviz.drawing.solid.camera import Projection
from packviz.drawing.solid.geometry import Colours, Mesh, Primitives, facing
from packviz.drawing.surface import Floats, Paint, Surface
from packviz.drawing.theme import Theme
from packviz.model.grid import Ints

_MOST_SORTED = 2500  # boxes; more are drawn by their distance alone
_MOST_EDGED = 8000
_MOST_PAIRS = 1_000_000  # of bold lines and boxes that might hide them
_LINE_PARTS = 256


def paint_mesh(surface: Surface, mesh: Mesh, projection: Projection, theme: Theme) -> None:
    towards = projection.basis[2]
    _paint_faces(surface, mesh.room, facing(mesh.room.quads, towards), projection, Paint())
    _paint_lines(surface, mesh.room.lines, mesh.room.line_colours, projection, 0.8)
    front = facing(mesh.boxes.quads, towards)
    seen, owners = np.unique(mesh.owners[front], return_inverse=True)
    cuboids = mesh.cuboids[seen]
    front = front[np.argsort(drawing_ranks(cuboids, towards)[owners], kind="stable")]
    edge = Paint(stroke=theme.outline if len(front) <= _MOST_EDGED else None, width=0.6 if len(front) < 900 else 0.3)
    _paint_faces(surface, mesh.boxes, front, projection, edge)
    if len(cuboids) * (len(mesh.bold.lines) + len(mesh.bold.quads)) <= _MOST_PAIRS:
        lines, sources = unhidden_parts(mesh.bold.lines, cuboids, towards)
        _paint_lines(surface, lines, mesh.bold.line_colours[sources], projection, 1.5)
        middles = mesh.bold.quads.mean(axis=1, keepdims=True).repeat(2, axis=1)
        _paint_faces(surface, mesh.bold, unhidden_parts(middles, cuboids, towards)[1], projection, Paint())


def _slabs(towards: Floats) -> Floats:
    """The outline of a cuboid is what lies within its limits in each of these directions."""
    across = np.cross(towards, np.eye(3))
    return across[across.any(axis=1)]


def unhidden_parts(lines: Floats, cuboids: Floats, towards: Floats) -> tuple[Floats, Ints]:
    """The parts of lines outside the cuboids that no cuboid hides, and the line that each comes from."""
    starts, spans = lines[:, 0], lines[:, 1] - lines[:, 0]
    middles, halves = cuboids[:, :3] + cuboids[:, 3:] / 2, cuboids[:, 3:] / 2
    signs = np.sign(towards)
    behind = ((lines * signs).max(axis=1)[:, None] <= middles * signs - halves * np.abs(signs) + 1e-6)[..., signs != 0]
    line, cuboid = np.nonzero(behind.any(axis=2))
    first, last = np.zeros(len(line)), np.ones(len(line))
    for across in _slabs(towards):
        offsets, radii = (middles @ across)[cuboid] - (starts @ across)[line], (halves @ np.abs(across))[cuboid] - 1e-4
        speeds = (spans @ across)[line]
        limits = np.stack([offsets - radii, offsets + radii]) / np.where(np.abs(speeds) < 1e-9, 1e-9, speeds)
        first, last = np.maximum(first, limits.min(axis=0)), np.minimum(last, limits.max(axis=0))
    hides = first < last
    covers = np.zeros((len(lines), _LINE_PARTS + 1), np.int64)
    for shares, change in ((first, 1), (last, -1)):
        np.add.at(covers, (line[hides], (shares[hides] * _LINE_PARTS).round().astype(np.int64)), change)
    turns = np.diff(covers.cumsum(axis=1)[:, :-1] == 0, axis=1, prepend=False, append=False)
    sources, parts = (column.reshape(-1, 2) for column in np.nonzero(turns))
    return starts[sources] + spans[sources] * (parts / _LINE_PARTS)[..., None], sources[:, 0]


def drawing_ranks(cuboids: Floats, towards: Floats) -> Ints:
    """Each cuboid's turn to be drawn, such that none covers one that is in front of it."""
    flips = np.where(towards < 0, -1, 1)
    ends = np.stack([cuboids[:, :3], cuboids[:, :3] + cuboids[:, 3:]]) * flips
    lows, highs, towards = ends.min(axis=0), ends.max(axis=0), np.abs(towards)
    depths = (lows + highs) @ towards
    if len(cuboids) > _MOST_SORTED:
        return depths.argsort().argsort()
    behind = np.zeros((len(lows), len(lows)), np.bool_)
    for axis in range(3):
        behind |= highs[:, None, axis] <= lows[None, :, axis] + 1e-6
    for across in _slabs(towards):
        middles, radii = (lows + highs) @ across, (highs - lows) @ np.abs(across)
        start, end = middles - radii + 1e-6, middles + radii - 1e-6
        behind &= (start[:, None] < end) & (start < end[:, None])
    ranks, waiting, blockers = np.zeros(len(lows), np.int64), np.ones(len(lows), np.bool_), behind.sum(axis=0)
    while waiting.any():
        ready = np.flatnonzero(waiting & (blockers == 0))
        if not len(ready):  # three boxes can each hide the next
            ready = np.flatnonzero(waiting)[[depths[waiting].argmin()]]
        ranks[ready], waiting[ready] = (~waiting).sum() + np.arange(len(ready)), False
        blockers -= behind[ready].sum(axis=0)
    return ranks


def _paint_lines(surface: Surface, lines: Floats, colours: Colours, projection: Projection, width: float) -> None:
    for colour in np.unique(colours, axis=0):
        style = Paint(stroke=f"#{colour.tobytes().hex()}", width=width)
        surface.lines(projection.points(lines[(colours == colour).all(axis=1)]), style)


def _paint_faces(surface: Surface, layer: Primitives, order: Ints, projection: Projection, edge: Paint) -> None:
    outlines = projection.points(layer.quads[order]).reshape(-1, 4, 2)
    for outline, colour in zip(outlines, layer.quad_colours[order], strict=True):
        surface.polygon(outline, edge._replace(fill=f"#{colour.tobytes().hex()}"))
