"""A trial as a small layout.

What the trial did is in colour, and what it found in place is grey, so that the eye goes to the difference between
two cards. Unused room is hatched in red, since that is what decides between them. In a load the move would be buried
under its finish, so the finish is pale, and what came before it is drawn through it.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from packviz.drawing import tiling
from packviz.drawing.labels import description, least_labelled_area, paint_labels
from packviz.drawing.scene import Scene
from packviz.drawing.search.view import CheckedTrial
from packviz.drawing.shapes import hatch
from packviz.drawing.solid.camera import HOME, Projection
from packviz.drawing.solid.geometry import SIDES, Mesh, Primitives, facing, fitted, hulls
from packviz.drawing.solid.mesh import build_mesh
from packviz.drawing.solid.vector import paint_mesh
from packviz.drawing.surface import Area, Floats, Paint, Surface
from packviz.drawing.theme import Theme, item_colour, mix, rgb
from packviz.drawing.transform import Transform
from packviz.model.grid import Ints
from packviz.model.layout import Layout, items_of, sizes_of
from packviz.model.result import Result
from packviz.model.search import RoundKind

MOST_CONTAINERS = 6  # in one thumbnail

_MOST_OUTLINED = 24
_MOST_BOXES = 300  # that are drawn one by one
_LEAST_LABELLED = 200  # pixels across a container
_GREYED = 0.72  # a load's earlier boxes keep a little of their colour, or they would be one lump
_GLASS = 0.66  # how far a load's finish fades towards the background


class Thumbnail(NamedTuple):
    """Some or all of a trial's containers. The arrays have one entry for each piece of `result`."""

    result: Result
    pieces: Ints  # its number in the whole trial
    grey: NDArray[np.bool_]
    marked: NDArray[np.bool_]
    size: tuple[float, float]  # in ticks, as drawn
    is_one_move: bool  # whether the marked pieces went in as one


def thumbnail_of(trial: CheckedTrial, kind: RoundKind) -> Thumbnail:
    """Of many containers it shows those with marked pieces first. A generation's marks are on its genes."""
    result, pieces = trial.result, np.arange(trial.result.placed)
    has_marks = trial.marked is not None and kind is not RoundKind.GENERATION
    marked = np.isin(pieces, trial.marked if has_marks else [])  # type: ignore[arg-type]
    grey = ~marked if has_marks and kind is RoundKind.MOVE else (pieces < trial.settled) & ~marked
    if len(result.layouts) > MOST_CONTAINERS:
        homes = Scene(result).containers.homes
        touched = np.unique(homes[marked])
        shown = touched[:MOST_CONTAINERS] if len(touched) else np.arange(len(result.layouts))[-MOST_CONTAINERS:]
        result = replace(result, layouts=tuple(result.layouts[index] for index in shown))
        pieces = pieces[np.isin(homes, shown)]
    if result.instance.dimension == 3 and result.placed > _MOST_BOXES:
        starts = Scene(result).containers.starts.tolist()
        joined = [_in_blocks(layout) for layout in result.layouts]
        result = replace(result, layouts=tuple(layout for layout, _ in joined))
        pieces = pieces[np.concatenate([start + firsts for start, (_, firsts) in zip(starts, joined, strict=False)])]
    return Thumbnail(result, pieces, grey[pieces], marked[pieces], _size_of(result), kind is not RoundKind.MOVE)


def _in_blocks(layout: Layout) -> tuple[Layout, Ints]:
    """Equal boxes that went in together and fill a cuboid are joined into it, since one by one they would be specks.

    Also returns the first box of each row.
    """
    boxes = layout.boxes
    steps = np.searchsorted(layout.ends, np.arange(len(boxes)), side="right")
    kinds = np.column_stack([steps, items_of(boxes), sizes_of(boxes)])
    _, firsts, groups, counts = np.unique(kinds, axis=0, return_index=True, return_inverse=True, return_counts=True)
    groups = groups.ravel()
    blocks = hulls(boxes[np.argsort(groups, kind="stable"), 1:].astype(np.float64), np.cumsum(counts) - counts)
    is_solid = np.isclose(blocks[:, 3:].prod(axis=1), counts * sizes_of(boxes)[firsts].prod(axis=1, dtype=np.float64))
    joined = boxes.copy()
    joined[firsts[is_solid], 1:] = blocks[is_solid]
    kept = np.union1d(firsts[is_solid], np.flatnonzero(~is_solid[groups]))
    return Layout(layout.container, joined[kept]), kept


def common_size(thumbnails: Iterable[Thumbnail]) -> tuple[float, float]:
    """The room that holds each of them, so that all are drawn to one scale."""
    widths, heights = zip(*(thumbnail.size for thumbnail in thumbnails), strict=True)
    return max(widths), max(heights)


def grey_of(theme: Theme) -> str:
    return mix(theme.rule, theme.background, 0.0 if theme.dark else 0.25)


def paint_waste(surface: Surface, rects: Floats, theme: Theme) -> None:
    surface.rects(rects, Paint(fill=mix(theme.background, theme.contact, 0.4 if theme.dark else 0.34)))
    hatch(surface, rects, theme.contact, spacing=4.5, width=1.1)


def paint_thumbnail(surface: Surface, thumbnail: Thumbnail, area: Area, scale: float, theme: Theme) -> None:
    """At `scale` pixels a tick, standing on the middle of the area's lower side."""
    if thumbnail.result.instance.dimension == 3:
        _paint_load(surface, thumbnail, area, scale, theme)
    else:
        _paint_sheets(surface, thumbnail, _transform(thumbnail, area, scale), theme)


def piece_rects(thumbnail: Thumbnail, area: Area, scale: float) -> Floats:
    """Where `paint_thumbnail` puts the pieces of a flat layout."""
    return _transform(thumbnail, area, scale).rects(_pieces(thumbnail.result))


def _transform(thumbnail: Thumbnail, area: Area, scale: float) -> Transform:
    return Transform(area.centre[0] - scale * thumbnail.size[0] / 2, area.bottom, scale, area)


def _pieces(result: Result) -> Floats:
    return tiling.piece_rects(Scene(result), np.arange(result.placed))


def _frames(result: Result) -> Floats:
    """Each sheet's x, y, width and height. A strip that was filled to a fixed height is as high as that."""
    scene = Scene(result)
    frames = np.hstack([tiling.origins(scene, [0, 1]), scene.containers.extents])
    if result.instance.goal == "strip" and result.layouts and not result.complete:
        grid, tried = result.instance.grid, result.layouts[0].trace.height
        trim = grid.containers[0, 1] - grid.usable[0, 1]
        frames[0, 3] = max(frames[0, 3], 0 if tried is None else tried - grid.kerf + trim)
    return frames


def _size_of(result: Result) -> tuple[float, float]:
    if result.instance.dimension == 3:
        empty = build_mesh(Scene(result, 0, overlays=frozenset()))
        width, height = np.abs(HOME.basis[:2]) @ (empty.extent[1] - empty.extent[0])
    else:
        frames = _frames(result)
        width, height = (frames[:, :2] + frames[:, 2:]).max(axis=0)
    return float(width), float(height)


def _paint_sheets(surface: Surface, thumbnail: Thumbnail, transform: Transform, theme: Theme) -> None:
    result, colours = thumbnail.result, len(theme.palette)
    frames, rects = transform.rects(_frames(result)), transform.rects(_pieces(result))
    paint_waste(surface, frames, theme)
    if kerf := result.instance.grid.kerf * transform.scale:  # the saw's cuts are no fault of the trial's
        surface.rects(rects + np.array([-kerf, -kerf, 2 * kerf, 2 * kerf]) / 2, Paint(fill=theme.outline))
    items = items_of(result.boxes)
    shades = np.where(thumbnail.grey, colours, items % colours)
    order = np.argsort(shades, kind="stable")
    typical = float(np.median(rects[:, 2:].min(axis=1))) if len(rects) else 0.0
    stroke = mix(theme.outline, grey_of(theme), 0.15 if typical >= 12 else 0.45) if typical >= 3 else None

    def describe(row: int) -> tuple[int, str]:
        return int(thumbnail.pieces[order[row]]), description(result.instance, int(items[order[row]]))

    fills = [*theme.palette, grey_of(theme)]
    surface.pieces(rects[order], shades[order], fills, Paint(stroke=stroke, width=0.5), describe)
    surface.rects(frames, Paint(stroke=theme.muted, width=0.8))
    if frames[:, 2:].max() >= _LEAST_LABELLED:
        own = ~thumbnail.grey
        paint_labels(
            surface, result.instance, result.boxes[own], rects[own], theme.label, least_labelled_area(rects[own])
        )
    if thumbnail.marked.sum() <= _MOST_OUTLINED:
        surface.rects(rects[thumbnail.marked], Paint(stroke=theme.ink, width=2 if typical >= 6 else 1.4))


def _paint_load(surface: Surface, thumbnail: Thumbnail, area: Area, scale: float, theme: Theme) -> None:
    mesh = build_mesh(Scene(thumbnail.result, overlays=frozenset(), theme=theme))
    height = thumbnail.size[1] * scale
    stand = Area(area.x, area.bottom - height, area.width, height)
    projection = Projection.of(HOME, mesh.extent, stand)._replace(scale=scale)
    soft = replace(theme, outline=mix(theme.outline, grey_of(theme), 0.5))
    solid = thumbnail.grey | thumbnail.marked
    if solid.all() or not solid.any() or len(thumbnail.result.layouts) > 1:
        paint_mesh(surface, _recoloured(mesh, thumbnail.grey, grey_of(theme), _GREYED), projection, soft)
    else:
        faint = replace(theme, outline=mix(theme.rule, theme.background, 0.25))
        paint_mesh(surface, _recoloured(mesh, np.ones_like(solid), theme.background, _GLASS), projection, faint)
        (layout,) = thumbnail.result.layouts
        beginning = Result(thumbnail.result.instance, (Layout(layout.container, layout.boxes[solid]),))
        inner = replace(build_mesh(Scene(beginning, overlays=frozenset(), theme=theme)), room=Primitives())
        paint_mesh(surface, _recoloured(inner, thumbnail.grey[solid], grey_of(theme), _GREYED), projection, soft)
    if thumbnail.is_one_move and thumbnail.marked.any():
        item = items_of(thumbnail.result.boxes)[thumbnail.marked][0]
        _paint_move(surface, mesh.cuboids[thumbnail.marked], item_colour(item, theme), projection, theme)


def _paint_move(surface: Surface, moved: Floats, colour: str, projection: Projection, theme: Theme) -> None:
    """As one block if it is one, and otherwise in outline. It shows through whatever is in front."""
    whole = hulls(moved, [0])
    is_block = moved[:, 3:].prod(axis=1).sum() > 0.9 * whole[0, 3:].prod()
    if is_block or len(moved) <= _MOST_OUTLINED:
        quads = fitted(SIDES, whole if is_block else moved)
        for side, quad in enumerate(quads[facing(quads, projection.basis[2])]):
            fill = mix(colour, "#000000", 0.2 - 0.1 * side) if is_block else None
            surface.polygon(projection.points(quad), Paint(fill, theme.ink, 1.1, opacity=0.85))


def _recoloured(mesh: Mesh, pieces: NDArray[np.bool_], colour: str, share: float) -> Mesh:
    """These pieces' faces moved towards a colour. Upright faces stay a little darker, so that the boxes keep shape."""
    faces, colours = pieces[mesh.owners], mesh.boxes.quad_colours.astype(np.float64)
    is_level = np.ptp(mesh.boxes.quads[faces, :, 2], axis=1) == 0
    target = np.array(rgb(colour)) * np.where(is_level, 1.0, 0.9)[:, None]
    colours[faces] += share * (target - colours[faces])
    return replace(mesh, boxes=mesh.boxes._replace(quad_colours=colours.astype(np.uint8)))
