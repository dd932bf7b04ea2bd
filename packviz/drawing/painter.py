"""The one painter of flat pictures: sheets, and the top, side and front views of a load.

A picture has four layers: the containers, the pieces at rest, what is drawn over them, and the piece that is moving.
How a piece looks depends on the whole result and not on the step, so pieces can be drawn in any number of batches and
the picture comes out the same. The window relies on that to add only the newest pieces to a picture that it keeps.
"""

from __future__ import annotations

from bisect import bisect_right
from functools import cache, cached_property
from math import prod
from typing import NamedTuple

import numpy as np

from packviz.drawing import marks, tiling
from packviz.drawing.banding import paint_banding
from packviz.drawing.cut_marks import paint_cuts
from packviz.drawing.hand_marks import fault_style, on_show, paint_pins
from packviz.drawing.labels import description, least_labelled_area, paint_labels
from packviz.drawing.loads.colours import piece_colours
from packviz.drawing.loads.road_marks import paint_road_marks
from packviz.drawing.overlays import Overlay
from packviz.drawing.scene import Scene
from packviz.drawing.score_map import paint_map, paint_map_key
from packviz.drawing.shapes import balance_mark, hatch, measure, shortened
from packviz.drawing.surface import Area, Floats, Font, Paint, Surface, clipped, grown
from packviz.drawing.theme import GHOST_FADE, mix
from packviz.drawing.transform import Transform
from packviz.model.balance import balance
from packviz.model.cuts import locate_cut
from packviz.model.grid import Ints
from packviz.model.layout import items_of, sizes_of
from packviz.model.summary import percent_text
from packviz.model.units import length_text, size_text

MARGIN = 26  # pixels around the scene's bounds that its sizes and captions use

_FADES = (
    0.0,
    0.18,
    0.36,
    GHOST_FADE,
    0.8,
)  # three depths, a trial's ghosts, then the pieces that stand back for a hovered item
_MOST_OUTLINED = 300
_LEAST_GAP = 10  # pixels between two rows of containers, for a caption
_LEAST_DETAILED = 110  # pixels across a container, below which it gets no caption, hatching or cuts


def fitted(scene: Scene, area: Area, margin: float = MARGIN) -> Transform:
    """The transform that shows the whole scene in this area."""
    return Transform.fitting(*tiling.bounds(scene)[2:], area.inset(margin, margin, margin, margin))


def paint_scene(surface: Surface, scene: Scene, transform: Transform, *, captions: bool = True) -> None:
    painter = ScenePainter(scene, transform)
    painter.paint_containers(surface)
    style = painter.piece_style()
    painter.paint_pieces(surface, painter.settled, style)
    painter.paint_over(surface, captions=captions)
    painter.paint_moving(surface, style)


class PieceStyle(NamedTuple):
    edge: Paint
    least_labelled: float  # square pixels


class ScenePainter:
    """One scene through one transform. `detailed` has the frame of each container that is in sight and large."""

    def __init__(self, scene: Scene, transform: Transform) -> None:
        self.scene, self.transform = scene, transform
        axes, layouts = tiling.view_of(scene).axes, scene.drawn_layouts
        extents = scene.containers.extents[:, axes]
        self._origins = tiling.origins(scene, axes)
        frames = transform.rects(np.hstack([self._origins, extents])[layouts])
        seen = transform.sees(grown(frames, MARGIN))
        self._frames = clipped(frames[seen], _reach(transform))
        self._cell = extents.max(axis=0) * transform.scale  # each container has the room of the largest
        is_large = len(layouts) == 1 or self._cell.max() >= _LEAST_DETAILED
        self._has_caption_room = len(layouts) == 1 or tiling.gaps(scene, axes)[1] * transform.scale >= _LEAST_GAP
        self.detailed = {int(layouts[row]): Area(*frames[row]) for row in seen} if is_large else {}

    @cached_property
    def settled(self) -> Ints:
        """The pieces at rest. In a load's views the moving ones count too, as they must be sorted in by depth."""
        scene = self.scene
        if scene.has_landed or scene.result.instance.dimension == 3:
            return scene.pieces
        return scene.pieces[: np.searchsorted(scene.pieces, scene.newest.start)]

    def paint_moving(self, surface: Surface, style: PieceStyle) -> None:
        if not self.scene.has_landed and self.scene.shows_step:
            self.paint_pieces(surface, self.scene.pieces[len(self.settled) :], style)
            self._marks(surface).outline_move()

    def paint_containers(self, surface: Surface) -> None:
        surface.rects(self._frames, Paint(fill=self.scene.theme.sheet))
        for layout, frame in self.detailed.items():
            _paint_ground(surface, self.scene, self.transform, layout, frame)

    def piece_style(self) -> PieceStyle:
        """Edges thin out, and labels go from the smallest pieces, as the finished picture gets crowded."""
        scene, theme = self.scene, self.scene.theme
        _, rects = self._in_sight(scene.pieces_before(scene.result.placed))
        sample = rects[:: len(rects) // 200 + 1]
        typical = float(np.median(sample[:, 2:].min(axis=1))) if len(rects) else 0.0
        if typical >= 14:
            edge = Paint(stroke=theme.outline, width=0.8)
        else:
            edge = Paint(stroke=mix(theme.outline, theme.palette[0], 0.4) if typical >= 4 else None, width=0.4)
        return PieceStyle(edge, least_labelled_area(rects) if scene.result.instance.dimension == 2 else 0.0)

    def paint_pieces(self, surface: Surface, pieces: Ints, style: PieceStyle) -> None:
        """A sheet's pieces are drawn colour by colour, which is fastest; a load's from the farthest to the nearest."""
        ghosts = self.scene.is_ghost(pieces)
        if self.scene.result.instance.dimension == 3 or not ghosts.any():
            self._paint_batch(surface, pieces, style, self.scene.theme.label)
        else:
            theme = self.scene.theme
            self._paint_batch(surface, pieces[~ghosts], style, theme.label)
            edge = Paint(stroke=theme.ghost, width=1.2, dashed=style.edge.width > 0.5)
            self._paint_batch(surface, pieces[ghosts], style._replace(edge=edge), theme.ink)

    def _paint_batch(self, surface: Surface, pieces: Ints, style: PieceStyle, label_colour: str) -> None:
        scene, theme, instance = self.scene, self.scene.theme, self.scene.result.instance
        pieces, rects = self._in_sight(pieces)
        if not len(pieces):
            return
        items, near = items_of(scene.result.boxes)[pieces], tiling.nearness(scene, pieces)
        fades = np.clip((near.max() - near) * 4 + 0.7, 0, 2).astype(np.int64)
        fades[scene.is_ghost(pieces)] = _FADES.index(GHOST_FADE)
        if (faded := scene.is_faded(pieces)).any():
            fades = np.where(faded, len(_FADES) - 1, 0)
        palette, colours = piece_colours(scene, pieces)
        shades = (fades * len(palette) + colours).astype(np.int16)
        order = np.lexsort((shades, near)) if instance.dimension == 3 else np.argsort(shades, kind="stable")
        pieces, items, rects = pieces[order], items[order], rects[order]

        def describe(row: int) -> tuple[int, str]:
            return int(pieces[row]), description(instance, int(items[row]))

        surface.pieces(rects, shades[order].astype(np.int64), _fills(palette, theme.sheet), style.edge, describe)
        paint_banding(surface, instance, scene.result.boxes[pieces], rects)
        if Overlay.LABELS in scene.drawn:
            paint_labels(surface, instance, scene.result.boxes[pieces], rects, label_colour, style.least_labelled)

    def paint_over(self, surface: Surface, *, captions: bool = True) -> None:
        scene, theme = self.scene, self.scene.theme
        if scene.shows_step and scene.step is not None:
            self._marks(surface).paint_under()
        surface.rects(self._frames, Paint(stroke=theme.muted if theme.dark else theme.ink))
        if captions and self._has_caption_room:  # before the marks, whose tags may stand on them
            for layout, frame in self.detailed.items():
                _paint_caption(surface, scene, layout, frame, self._cell[0])
        if scene.shows_step:
            self._marks(surface).paint_over()
        self._paint_emphasis(surface)
        for layout in self.detailed:
            _paint_fittings(surface, scene, self.transform.at(*self._origins[layout]), layout)
        if scene.shows_map and scene.next_layout in self.detailed:
            self._paint_map(surface, self.detailed[scene.next_layout])

    def _paint_map(self, surface: Surface, frame: Area) -> None:
        scene, axes = self.scene, tiling.view_of(self.scene).axes
        transform = self.transform.at(*self._origins[scene.next_layout])
        if scene.result.instance.dimension == 3:
            paint_map(surface, scene, lambda points: transform.points(points[:, axes]), weight=0.65)
        else:
            paint_map(surface, scene, transform.points)
            y = frame.y - 12 if len(scene.layouts) == 1 else frame.bottom + 12
            paint_map_key(surface, scene, frame.x, y, max(frame.width, 260))

    def _marks(self, surface: Surface) -> marks.Marks:
        return marks.Marks(surface, self.scene, self.transform.at(*self._origins[self.scene.layout]))

    def _in_sight(self, pieces: Ints) -> tuple[Ints, Floats]:
        rects = self.transform.rects(tiling.piece_rects(self.scene, pieces))
        seen = self.transform.sees(rects)
        return pieces[seen], clipped(rects[seen], _reach(self.transform))

    def _paint_emphasis(self, surface: Surface) -> None:
        scene, theme = self.scene, self.scene.theme
        if scene.hovered_item >= 0 and scene.result.instance.dimension == 2:
            _, hovered = self._in_sight(scene.hovered_pieces)
            if len(hovered) <= _MOST_OUTLINED:
                surface.rects(hovered, Paint(stroke=theme.ink, width=2))
        if scene.at_fault:
            surface.rects(self._in_sight(on_show(scene, scene.at_fault))[1], fault_style(theme))
        if scene.pinned:
            pinned = self._in_sight(on_show(scene, scene.pinned))[1]
            paint_pins(surface, pinned[:, :2] + np.minimum(pinned[:, 2:] / 2, (7, 16)), theme)
        if scene.selected_piece >= 0:
            _, selected = self._in_sight(scene.pieces[scene.pieces == scene.selected_piece])
            surface.rects(selected, Paint(stroke=theme.background, width=5))
            surface.rects(selected, Paint(stroke=theme.accent, width=3))


@cache
def _fills(palette: tuple[str, ...], sheet: str) -> list[str]:
    return [mix(colour, sheet, fade) for fade in _FADES for colour in palette]


def _reach(transform: Transform) -> Area:
    """A little more than is visible. Shapes are cut to it, since a deep zoom makes them millions of pixels long."""
    return transform.visible.inset(-8, -8, -8, -8)


def _paint_ground(surface: Surface, scene: Scene, transform: Transform, layout: int, frame: Area) -> None:
    theme = scene.theme
    if Overlay.WASTE in scene.drawn and scene.is_closed(layout):
        hatch(surface, clipped(frame, _reach(transform)), theme.rule)
    grid, layouts = scene.result.instance.grid, scene.result.layouts
    container = layouts[layout].container if layout < len(layouts) else 0
    (left, bottom), (right, top) = (trims[container, :2] * transform.scale for trims in (grid.near, grid.far))
    if any((left, right, bottom, top)) and left + right < frame.width and bottom + top < frame.height:
        surface.rects(
            clipped(frame.inset(left, top, right, bottom), _reach(transform)),
            Paint(stroke=theme.muted, dashed=True, width=0.7),
        )


def _on_the_saw(scene: Scene, layout: int) -> int:
    """The sheet whose cuts are drawn in this one's place: itself, or a repeat of it that is being cut."""
    if scene.cut_number is None or scene.only_layout is not None:
        return layout
    sheet, places = locate_cut(scene.result, scene.cut_number)[0], scene.containers.places
    return sheet if places[sheet] == places[layout] else layout


def _paint_fittings(surface: Surface, scene: Scene, transform: Transform, layout: int) -> None:
    if Overlay.CUTS in scene.drawn and scene.result.layouts and scene.is_closed(layout):
        paint_cuts(surface, scene, transform, _on_the_saw(scene, layout))
    if scene.result.instance.dimension == 3:
        axes = tiling.view_of(scene).axes
        paint_road_marks(surface, scene, layout, lambda points: transform.points(points[:, axes]), scene.view)
    if Overlay.BALANCE in scene.drawn and (load := balance(scene.result.instance, scene.placed_in(layout))):
        x, y = transform.points(np.array(load.centre)[tiling.view_of(scene).axes])[0]
        room = float(scene.containers.extents[layout].min()) * transform.scale
        balance_mark(surface, x, y, scene.theme, radius=min(6, 2.5 + room / 40))


def _paint_caption(surface: Surface, scene: Scene, layout: int, frame: Area, room: float) -> None:
    """One container gets its sizes along two sides; each of several gets a line above it."""
    instance, theme, font = scene.result.instance, scene.theme, Font(11, scene.theme.muted)
    sides = [instance.length(side) for side in scene.containers.extents[layout]]
    if len(scene.layouts) > 1:
        text = f"{container_title(scene, layout)} · {size_text(sides[: instance.sides], instance.unit)}"
        if surface.text_width(text, font) > room:
            text = shortened(surface, container_title(scene, layout), font, room)
        surface.text(frame.x, frame.y - 8, text, font)
        return
    across, up = (
        f"{length_text(sides[axis], instance.unit)} {instance.unit or ''}".rstrip()
        for axis in tiling.view_of(scene).axes
    )
    measure(surface, (frame.x, frame.bottom + 13), (frame.right, frame.bottom + 13), across, font, theme.rule)
    if not instance.is_bars:
        measure(surface, (frame.x - 13, frame.bottom), (frame.x - 13, frame.y), up, font, theme.rule)


def container_title(scene: Scene, layout: int) -> str:
    """`Sheet 2 · 87.5%` or `Pattern A × 14 · 87.5%`, by what is in it so far."""
    share = int(sizes_of(scene.placed_in(layout)).prod(axis=1).sum()) / prod(scene.containers.extents[layout].tolist())
    name = f"{scene.result.instance.holder.title()} {layout + 1}"
    if scene.containers.patterns:
        pattern = scene.containers.patterns[scene.containers.places[layout]]
        begun = bisect_right(pattern.layouts, scene.layout)
        is_under_way = scene.layout in pattern.layouts[1:] and scene.steps_done < scene.result.step_count
        name = f"Pattern {pattern.name}, {begun:,} of {len(pattern.layouts):,}" if is_under_way else pattern.title
    return f"{name} · {percent_text(share)}"
