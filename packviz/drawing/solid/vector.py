"""A mesh as polygons from back to front: for SVG and PDF, and wherever there is no OpenGL."""

from __future__ import annotations

import numpy as np

from packviz.drawing.shapes import inside, tag
from packviz.drawing.solid.camera import Projection
from packviz.drawing.solid.geometry import Colours, Layer, Mesh, normals
from packviz.drawing.surface import Font, Style, Surface
from packviz.drawing.theme import Theme
from packviz.drawing.tiling import Floats
from packviz.model.grid import Ints

MOST_SORTED = 2500  # boxes; more are drawn by their distance alone
_MOST_EDGED = 8000


def paint_mesh(surface: Surface, mesh: Mesh, projection: Projection, theme: Theme) -> None:
    _paint_layer(surface, mesh.room, projection, 0.8)
    # Bold lines cannot be hidden piecemeal here, so the boxes go over all of them.
    _paint_layer(surface, mesh.bold, projection, 1.4)
    facing = _facing(mesh.boxes.quads, projection)
    seen, owners = np.unique(mesh.owners[facing], return_inverse=True)
    facing = facing[np.argsort(drawing_ranks(mesh.cuboids[seen], projection.basis[2])[owners], kind="stable")]
    edge = Style(stroke=theme.outline if len(facing) <= _MOST_EDGED else None, width=0.7 if len(facing) < 900 else 0.3)
    _paint_quads(surface, mesh.boxes.quads[facing], mesh.boxes.quad_colours[facing], projection, edge)
    _paint_layer(surface, mesh.through, projection, 2)


def paint_texts(surface: Surface, mesh: Mesh, projection: Projection, theme: Theme) -> None:
    """The words of a 3D picture, whichever way the rest was drawn."""
    font, middle = Font(11, theme.muted), projection.points(mesh.extent.mean(axis=0))[0]
    for axis, (point, text) in enumerate(mesh.captions):
        x, y = projection.points(point)[0]
        half = surface.text_width(text, font) / 2 + 3
        if mesh.is_single:
            along = projection.basis[:2, axis] * (1, -1)
            if np.hypot(*along) < 0.2:
                continue
            away = along[::-1] * (1, -1) / np.hypot(*along)
            x, y = (x, y) + away * np.copysign(1, away @ ((x, y) - middle)) * (half + 6, 14)
        else:
            y -= 12
        if projection.area.inset(-half, 0, -half, 0).holds(x, y):
            x, y = inside(projection.area, x, y, half)
            tag(surface, x, y, text, font, Style(fill=theme.background, opacity=0.75))
    for point, text in mesh.tags:
        font = Font(11, theme.ink, bold=True)
        x, y = projection.points(point)[0]
        x, y = inside(projection.area, x, y - 16, surface.text_width(text, font) / 2 + 5)
        tag(surface, x, y, text, font, Style(theme.background, theme.muted, opacity=0.92))


def drawing_ranks(cuboids: Floats, towards: Floats) -> Ints:
    """Each cuboid's turn to be drawn, such that none covers one that is in front of it."""
    flips = np.where(towards < 0, -1, 1)
    ends = np.stack([cuboids[:, :3], cuboids[:, :3] + cuboids[:, 3:]]) * flips
    lows, highs, towards = ends.min(axis=0), ends.max(axis=0), np.abs(towards)
    depths = (lows + highs) @ towards
    if len(cuboids) > MOST_SORTED:
        return depths.argsort().argsort()
    behind = np.zeros((len(lows), len(lows)), np.bool_)
    for axis in range(3):
        behind |= highs[:, None, axis] <= lows[None, :, axis] + 1e-6
    # Two outlines overlap unless a line along one of the three axes runs between them.
    for across in np.cross(towards, np.eye(3)):
        if across.any():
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


def _facing(quads: Floats, projection: Projection) -> Ints:
    return np.flatnonzero(normals(quads) @ projection.basis[2] > 1e-9)


def _paint_layer(surface: Surface, layer: Layer, projection: Projection, width: float) -> None:
    facing = _facing(layer.quads, projection)
    _paint_quads(surface, layer.quads[facing], layer.quad_colours[facing], projection, Style())
    for colour in np.unique(layer.line_colours, axis=0):
        lines = projection.points(layer.lines[(layer.line_colours == colour).all(axis=1)])
        surface.lines(lines, Style(stroke=f"#{colour[:3].tobytes().hex()}", width=width))


def _paint_quads(surface: Surface, quads: Floats, colours: Colours, projection: Projection, edge: Style) -> None:
    for points, colour in zip(projection.points(quads).reshape(-1, 4, 2), colours.tolist(), strict=True):
        surface.polygon(points, edge._replace(fill=f"#{bytes(colour[:3]).hex()}", opacity=colour[3] / 255))
