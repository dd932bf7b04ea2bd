"""What a 3D picture shows in front of its mesh: the marks and words that no box may hide."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from packviz.drawing.hand_marks import fault_style, paint_pins
from packviz.drawing.loads.road_marks import paint_road_marks
from packviz.drawing.overlays import Overlay
from packviz.drawing.painter import container_title
from packviz.drawing.scene import Scene
from packviz.drawing.score_map import paint_map, paint_map_key
from packviz.drawing.shapes import balance_mark, dimension_line, inside, tag
from packviz.drawing.solid.camera import Projection
from packviz.drawing.solid.geometry import SIDES, Mesh, facing, fitted, hulls
from packviz.drawing.step_shapes import hull, legs
from packviz.drawing.surface import Floats, Font, Paint, Surface, ToPixels, rows
from packviz.drawing.terms import TermMarks
from packviz.model.balance import balance
from packviz.model.step import Step
from packviz.model.units import length_text

_MOST_TITLED = 24
_MOST_CONTACTS = 200


def paint_foreground(
    surface: Surface, scene: Scene, mesh: Mesh, projection: Projection, *, captions: bool = True
) -> None:
    _Foreground(surface, scene, mesh, projection).paint(captions)


def pixels_in(scene: Scene, mesh: Mesh, projection: Projection, layout: int) -> ToPixels:
    """For the points of one of the containers on show."""
    origin = mesh.rooms[layout - scene.layouts.start, :3]
    return lambda points: projection.points(points + origin)


class _Foreground:
    def __init__(self, surface: Surface, scene: Scene, mesh: Mesh, projection: Projection) -> None:
        self.surface, self.scene, self.mesh, self.projection, self.theme = surface, scene, mesh, projection, scene.theme

    def paint(self, captions: bool) -> None:
        scene, theme, cuboids = self.scene, self.theme, self.mesh.cuboids
        if Overlay.CHOSEN in scene.drawn and len(newest := cuboids[scene.is_newest(scene.pieces)]):
            self._cuboids(hulls(newest, [0]), Paint(stroke=theme.ink, width=2.4))
        if scene.shows_step:
            origin = self.mesh.rooms[scene.layout - scene.layouts.start] * (1, 1, 1, 0, 0, 0)
            if scene.step is not None and scene.has_landed:
                self._step(scene.step, origin)
            if scene.ghosts is not None and len(scene.ghosts):
                ghost = hull(scene.ghosts) + origin
                self._cuboids(ghost, Paint(theme.ghost, theme.ghost, 2, dashed=True, opacity=0.3))
                self._tag(ghost[:3] + ghost[3:] / 2, scene.ghost_label, 0)
        if scene.at_fault or scene.pinned:
            self._hand_marks()
        self._cuboids(cuboids[scene.pieces == scene.selected_piece], Paint(theme.accent, theme.accent, 3, opacity=0.2))
        if scene.shows_step and scene.step is not None and scene.has_landed:
            to_pixels = pixels_in(scene, self.mesh, self.projection, scene.layout)
            TermMarks(scene, scene.step, to_pixels, self.projection.area).paint(self.surface)
            self._distance_tag(scene.step, self.mesh.rooms[scene.layout - scene.layouts.start, :3])
        if scene.shows_map:
            area = self.projection.area
            paint_map(self.surface, scene, pixels_in(scene, self.mesh, self.projection, scene.next_layout))
            paint_map_key(self.surface, scene, area.x + 8, area.y + 10, area.width - 16)
        if len(scene.layouts) > _MOST_TITLED:
            return
        for layout, room in zip(scene.layouts, self.mesh.rooms, strict=True):
            if not scene.exploded:
                paint_road_marks(
                    self.surface, scene, layout, pixels_in(scene, self.mesh, self.projection, layout), None
                )
            if Overlay.BALANCE in scene.drawn and not scene.exploded:
                self._balance(layout, room)
            if captions and len(scene.layouts) > 1:
                self._caption(
                    self.projection.points(room[:3] + room[3:] * (1, 0.5, 0))[0], container_title(scene, layout)
                )
        if captions and len(scene.layouts) == 1:
            self._sizes(self.mesh.rooms[0])

    def _hand_marks(self) -> None:
        scene, cuboids = self.scene, self.mesh.cuboids
        self._cuboids(cuboids[np.isin(scene.pieces, list(scene.at_fault))], fault_style(self.theme))
        pinned = cuboids[np.isin(scene.pieces, list(scene.pinned))]
        paint_pins(self.surface, self.projection.points(pinned[:, :3] + pinned[:, 3:] / 2), self.theme)

    def _cuboids(self, cuboids: ArrayLike, style: Paint) -> None:
        quads = fitted(SIDES, cuboids)
        for quad in quads[facing(quads, self.projection.basis[2])]:
            self.surface.polygon(self.projection.points(quad), style)

    def _step(self, step: Step, origin: Floats) -> None:
        theme, drawn = self.theme, self.scene.drawn
        if Overlay.CONTACTS in drawn and step.contacts is not None:
            style = Paint(theme.contact, theme.contact, 1.5, opacity=0.2)
            self._cuboids(rows(step.contacts, 6)[:_MOST_CONTACTS] + origin, style)
        if Overlay.DISTANCE in drawn and step.distance is not None:
            points = legs(step.distance) + origin[:3]
            for start, end in pairwise(self.projection.points(points)):
                dimension_line(self.surface, start, end, Paint(stroke=theme.ink, width=1.4))

    def _distance_tag(self, step: Step, origin: Floats) -> None:
        """Drawn after the terms, whose lines would cross it. A lit term has the picture to itself."""
        if Overlay.DISTANCE in self.scene.drawn and step.distance is not None and self.scene.lit.term < 0:
            points = legs(step.distance) + origin
            longest = int(np.abs(np.diff(points, axis=0)).sum(axis=1).argmax())
            self._tag(points[longest : longest + 2].mean(axis=0), step.distance.label, 18)

    def _tag(self, point: Floats, text: str, above: float) -> None:
        if text:
            font, (x, y) = Font(11, self.theme.ink, bold=True), self.projection.points(point)[0]
            x, y = inside(self.projection.area, x, y - above, self.surface.text_width(text, font) / 2 + 5)
            tag(self.surface, x, y, text, font, Paint(self.theme.background, self.theme.ink, opacity=0.92))

    def _balance(self, layout: int, room: Floats) -> None:
        """With a plumb line to the floor, which shows where in depth the mark is."""
        if load := balance(self.scene.result.instance, self.scene.placed_in(layout)):
            centre = room[:3] + load.centre
            (x, y), foot = self.projection.points([centre, centre * (1, 1, 0)])
            self.surface.lines([x, y, *foot], Paint(stroke=self.theme.label, width=1.2, dashed=True))
            self.surface.circle(foot[0], foot[1], 2.5, Paint(self.theme.label, "#ffffff", 0.8))
            balance_mark(self.surface, x, y, self.theme)

    def _sizes(self, room: Floats) -> None:
        """Each side's length, beside the edge of that direction which is lowest, or leftmost, in the picture."""
        instance = self.scene.result.instance
        for axis, side in enumerate(self.scene.containers.extents[self.scene.layouts.start]):
            along = self.projection.basis[:2, axis] * (1, -1)
            if np.hypot(*along) < 0.2:
                continue
            away = along[::-1] * (1, -1) / np.hypot(*along)
            away *= np.copysign(1, away @ (-0.01, 1))
            edges = np.insert(np.array([(0, 0), (0, 1), (1, 0), (1, 1)], np.float64), axis, 0.5, axis=1)
            middles = self.projection.points(room[:3] + edges * room[3:])
            text = f"{length_text(instance.length(side), instance.unit)} {instance.unit or ''}".rstrip()
            reach = self.surface.text_width(text, Font(11, "")) / 2 + 9, 9
            self._caption(middles[(middles @ away).argmax()] + away * (np.abs(away) @ reach + 2), text)

    def _caption(self, point: Floats, text: str) -> None:
        font = Font(11, self.theme.muted if len(self.scene.layouts) == 1 else self.theme.ink)
        half, (x, y) = self.surface.text_width(text, font) / 2 + 3, point
        if self.projection.area.inset(-half, -8, -half, -8).holds(x, y):
            x, y = inside(self.projection.area, x, y, half)
            tag(self.surface, x, y, text, font, Paint(fill=self.theme.background, opacity=0.85))
