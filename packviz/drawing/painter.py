"""The one painter: a scene's containers and pieces, then what is drawn over them."""

from __future__ import annotations

from math import prod

import numpy as np

from packviz.drawing import marks, tiling
from packviz.drawing.cut_marks import paint_cuts
from packviz.drawing.labels import description, paint_labels
from packviz.drawing.overlays import Overlay
from packviz.drawing.scene import Scene
from packviz.drawing.shapes import balance_mark, hatch, measure, shortened
from packviz.drawing.surface import Area, Floats, Font, Paint, Surface, clipped, grown
from packviz.drawing.theme import mix
from packviz.drawing.transform import Transform
from packviz.model.balance import balance
from packviz.model.grid import Ints
from packviz.model.layout import items_of, sizes_of
from packviz.model.summary import percent_text
from packviz.model.units import length_text, size_text

MARGIN = 26  # pixels around the scene's bounds that its sizes and captions use

_FADES = (0.0, 0.18, 0.36, 0.8)  # three depths, then the pieces that stand back for a hovered item
_MOST_OUTLINED = 300
_LEAST_DETAILED = 110  # pixels across a container, below which it gets no caption, hatching or cuts


def fitted(scene: Scene, area: Area, margin: float = MARGIN) -> Transform:
    """The transform that shows the whole scene in this area."""
    return Transform.fitting(*tiling.bounds(scene)[2:], area.inset(margin, margin, margin, margin))


def paint_scene(surface: Surface, scene: Scene, transform: Transform, *, captions: bool = True) -> None:
    axes = tiling.view_of(scene).axes
    origins, layouts = tiling.origins(scene, axes), np.array(scene.layouts)
    frames = transform.rects(np.hstack([origins, scene.containers.extents[:, axes]])[layouts])
    seen = transform.sees(grown(frames, MARGIN))
    layouts, frames = layouts[seen], frames[seen]
    cell = scene.containers.extents[:, axes].max(axis=0) * transform.scale  # each container has the room of the largest
    is_large = len(scene.layouts) == 1 or cell.max() >= _LEAST_DETAILED
    detailed = dict(zip(layouts.tolist(), (Area(*frame) for frame in frames), strict=True)) if is_large else {}
    frames = clipped(frames, _reach(transform))

    surface.rects(frames, Paint(fill=scene.theme.sheet))
    for layout, frame in detailed.items():
        _paint_ground(surface, scene, transform, layout, frame)
    current = None
    if scene.shows_step:
        current = marks.Marks(surface, scene, transform.at(*origins[scene.layout]))
        current.paint_under()
    pieces, rects = _paint_pieces(surface, scene, transform)
    surface.rects(frames, Paint(stroke=scene.theme.muted if scene.theme.dark else scene.theme.ink))
    if Overlay.LABELS in scene.drawn:
        instance, boxes = scene.result.instance, scene.result.boxes[pieces]
        paint_labels(surface, instance, boxes, rects, scene.theme.label, layered=instance.dimension == 3)
    if current is not None:
        current.paint_over()
    _paint_emphasis(surface, scene, pieces, rects)
    for layout, frame in detailed.items():
        _paint_fittings(surface, scene, transform.at(*origins[layout]), layout)
        if captions:
            _paint_caption(surface, scene, layout, frame, cell[0])


def _reach(transform: Transform) -> Area:
    """A little more than is visible. Shapes are cut to it, since a deep zoom makes them millions of pixels long."""
    return transform.visible.inset(-8, -8, -8, -8)


def _paint_ground(surface: Surface, scene: Scene, transform: Transform, layout: int, frame: Area) -> None:
    theme = scene.theme
    if Overlay.WASTE in scene.drawn and scene.is_closed(layout):
        hatch(surface, clipped(frame, _reach(transform)), theme.rule)
    trim = scene.result.instance.grid.trim * transform.scale
    if 0 < 2 * trim < min(frame.width, frame.height):
        surface.rects(
            clipped(frame.inset(trim, trim, trim, trim), _reach(transform)),
            Paint(stroke=theme.muted, dashed=True, width=0.7),
        )


def _paint_pieces(surface: Surface, scene: Scene, transform: Transform) -> tuple[Ints, Floats]:
    """Returns the pieces that were drawn, with their rectangles, from the farthest to the nearest."""
    theme, rects = scene.theme, transform.rects(tiling.piece_rects(scene))
    seen = transform.sees(rects)
    pieces = scene.pieces[seen]
    items, near = items_of(scene.result.boxes)[pieces], tiling.nearness(scene, pieces)
    fades = np.clip((near.max(initial=0) - near) * 4 + 0.7, 0, 2).astype(np.int64)
    if (faded := scene.is_faded(pieces)).any():
        fades = np.where(faded, len(_FADES) - 1, 0)
    shades = (fades * len(theme.palette) + items % len(theme.palette)).astype(np.int16)
    order = np.lexsort((shades, near)) if scene.result.instance.dimension == 3 else np.argsort(shades, kind="stable")
    pieces, items, rects = pieces[order], items[order], clipped(rects[seen[order]], _reach(transform))

    typical = float(np.median(rects[:: len(rects) // 200 + 1, 2:].min(axis=1))) if len(rects) else 0.0
    stroke = theme.outline if typical >= 14 else mix(theme.outline, theme.palette[0], 0.4) if typical >= 4 else None
    edge = Paint(stroke=stroke, width=0.8 if typical >= 14 else 0.4)
    fills = [mix(colour, theme.sheet, fade) for fade in _FADES for colour in theme.palette]

    def describe(row: int) -> tuple[int, str]:
        return int(pieces[row]), description(scene.result.instance, int(items[row]))

    surface.pieces(rects, shades[order].astype(np.int64), fills, edge, describe)
    return pieces, rects


def _paint_emphasis(surface: Surface, scene: Scene, pieces: Ints, rects: Floats) -> None:
    theme = scene.theme
    if scene.hovered_item >= 0:
        hovered = rects[items_of(scene.result.boxes)[pieces] == scene.hovered_item]
        if len(hovered) <= _MOST_OUTLINED and scene.result.instance.dimension == 2:
            surface.rects(hovered, Paint(stroke=theme.ink, width=2))
    if len(selected := rects[pieces == scene.selected_piece]):
        surface.rects(selected, Paint(stroke=theme.background, width=5))
        surface.rects(selected, Paint(stroke=theme.accent, width=3))


def _paint_fittings(surface: Surface, scene: Scene, transform: Transform, layout: int) -> None:
    if Overlay.CUTS in scene.drawn and scene.result.layouts and scene.is_closed(layout):
        paint_cuts(surface, scene, transform, layout)
    if Overlay.BALANCE in scene.drawn and (load := balance(scene.result.instance, scene.placed_in(layout))):
        x, y = transform.points(np.array(load.centre)[tiling.view_of(scene).axes])[0]
        room = float(scene.containers.extents[layout].min()) * transform.scale
        balance_mark(surface, x, y, scene.theme, radius=min(6, 2.5 + room / 40))


def _paint_caption(surface: Surface, scene: Scene, layout: int, frame: Area, room: float) -> None:
    """One container gets its sizes along two sides; each of several gets a line above it."""
    instance, theme, font = scene.result.instance, scene.theme, Font(11, scene.theme.muted)
    sides = [instance.length(side) for side in scene.containers.extents[layout]]
    if len(scene.layouts) > 1:
        text = f"{container_title(scene, layout)} · {size_text(sides, instance.unit)}"
        if surface.text_width(text, font) > room:
            text = shortened(surface, container_title(scene, layout), font, room)
        surface.text(frame.x, frame.y - 8, text, font)
        return
    across, up = (
        f"{length_text(sides[axis], instance.unit)} {instance.unit or ''}".rstrip()
        for axis in tiling.view_of(scene).axes
    )
    measure(surface, (frame.x, frame.bottom + 13), (frame.right, frame.bottom + 13), across, font, theme.rule)
    measure(surface, (frame.x - 13, frame.bottom), (frame.x - 13, frame.y), up, font, theme.rule)


def container_title(scene: Scene, layout: int) -> str:
    """`Sheet 2 · 87.5%`, by what is in it so far."""
    share = int(sizes_of(scene.placed_in(layout)).prod(axis=1).sum()) / prod(scene.containers.extents[layout].tolist())
    return f"{'Sheet' if scene.result.instance.dimension == 2 else 'Container'} {layout + 1} · {percent_text(share)}"
