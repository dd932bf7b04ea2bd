"""The step vocabulary, drawn flat: spaces, corners, contacts, a distance, a skyline, waste and ghosts.

Regions are cut to the container and to what is visible before they are drawn. In a load's flat views the same code
draws a region's shadow on two of its axes.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from packviz.drawing import tiling
from packviz.drawing.overlays import Overlay
from packviz.drawing.scene import Scene
from packviz.drawing.shapes import dimension_line, hatch, inside, tag
from packviz.drawing.step_shapes import MOST_SPACES_IN_3D, corner_wedges, hull, largest_rows, legs
from packviz.drawing.surface import Area, Floats, Font, Paint, Surface, clipped, grown, rows
from packviz.drawing.terms import TermMarks
from packviz.drawing.theme import mix
from packviz.drawing.transform import Transform
from packviz.model.grid import Ints
from packviz.model.step import Step

_MOST_TINTED = 40
_MOST_MARKED = 400


def flat_terms(scene: Scene, step: Step, transform: Transform) -> TermMarks:
    """The transform starts at the corner of the step's container. Tags may stand a little outside that."""
    frame = transform.area(0, 0, *scene.containers.extents[scene.layout].tolist()).inset(-24, -24, -24, -24)
    room = clipped(frame, transform.visible)
    return TermMarks(scene, step, transform.points, Area(*room[0].tolist()) if len(room) else frame)


class Marks:
    """Draws over the container of the current step. The transform starts at that container's own corner."""

    def __init__(self, surface: Surface, scene: Scene, transform: Transform) -> None:
        self.surface, self.scene, self.transform, self.theme = surface, scene, transform, scene.theme
        self.axes, self.dimension = tiling.view_of(scene).axes, scene.result.instance.dimension
        self.frame = transform.area(0, 0, *scene.containers.extents[scene.layout, self.axes])
        # A small picture, such as one of a load's three views, gets finer marks.
        self.weight = 1.0 if min(self.frame.width, self.frame.height) > 170 else 0.65

    def paint_under(self) -> None:
        """The tints of spaces and waste, which cover no piece that is in its place."""
        step, drawn, theme = self.scene.step, self.scene.drawn, self.theme
        if step is None or self.dimension == 3:
            return
        if Overlay.WASTE in drawn and step.waste is not None:
            waste = grown(self._rects(step.waste), -1.0)  # clear of the edges of the pieces around it
            self.surface.rects(waste, Paint(fill=mix(theme.sheet, theme.muted, 0.14)))
            hatch(self.surface, waste[waste[:, 2:].min(axis=1) > 2], mix(theme.rule, theme.muted, 0.4))
        if Overlay.SPACES in drawn and step.spaces is not None and len(step.spaces) <= _MOST_TINTED:
            self.surface.rects(self._rects(step.spaces), Paint(fill=theme.space, opacity=0.05))

    def paint_over(self) -> None:
        if (step := self.scene.step) is not None:
            layers = {
                Overlay.SPACES: self._spaces,
                Overlay.NEIGHBOURS: self._neighbours,
                Overlay.SKYLINE: self._skyline,
                Overlay.CHOSEN: self._chosen,
                Overlay.SEGMENT: self._segment,
                Overlay.CONTACTS: self._contacts,
                Overlay.CORNERS: self._corners,
                Overlay.DISTANCE: self._distance,
            }
            for overlay, paint in layers.items():
                if overlay in self.scene.drawn:
                    paint(step)
            if self.dimension == 2 and self.scene.has_landed:
                flat_terms(self.scene, step, self.transform).paint(self.surface)
        if self.scene.ghosts is not None and len(self.scene.ghosts):
            self._ghosts(self.scene.ghosts)

    def _rects(self, regions: ArrayLike | None, spill: float = 0.0) -> Floats:
        """Regions in pixels, cut to the container and to what is visible."""
        flat = rows([] if regions is None else regions, 2 * self.dimension)
        rects = self.transform.rects(flat[:, [*self.axes, *(self.dimension + axis for axis in self.axes)]])
        # A kerf puts the walls' own edges half a cut outside the sheet; they are drawn on it.
        limits = (self.frame.x - spill, self.frame.y - spill), (self.frame.right + spill, self.frame.bottom + spill)
        lows, highs = np.clip(rects[:, :2], *limits), np.clip(rects[:, :2] + rects[:, 2:], *limits)
        return clipped(np.hstack([lows, highs - lows]), self.transform.visible.inset(-12, -12, -12, -12))

    def _bars(self, rects: Floats, colour: str, width: float) -> None:
        """The edges among these, and the faces that are seen edge on, as bold lines."""
        thin = rects[:, 2:].min(axis=1) < 1e-6
        lines = np.hstack([rects[thin, :2], rects[thin, :2] + rects[thin, 2:]])
        self.surface.lines(lines, Paint(stroke=colour, width=width * self.weight))

    def _spaces(self, step: Step) -> None:
        most = _MOST_MARKED if self.dimension == 2 else MOST_SPACES_IN_3D
        spaces = np.asarray(step.spaces)
        rects = self._rects(spaces[largest_rows(spaces, most)])
        rects = rects[rects[:, 2:].min(axis=1) > 1]
        # Spaces share sides. Each is drawn a different way in, so that it can be told from the others.
        insets = (2.5 + 2.5 * (np.arange(len(rects)) % 3)) * self.weight
        self.surface.rects(grown(rects, -insets), Paint(stroke=self.theme.space, dashed=True))

    def _neighbours(self, step: Step) -> None:
        rects = self._rects(step.neighbours)
        thin = rects[:, 2:].min(axis=1) < 1e-6
        self._bars(rects, self.theme.neighbour, 4)
        self.surface.rects(grown(rects[~thin], -1.5), Paint(stroke=self.theme.neighbour, width=3 * self.weight))

    def _skyline(self, step: Step) -> None:
        segments = rows([] if step.skyline is None else step.skyline, 3)
        ends = np.column_stack([segments[:, :2], segments[:, 0] + segments[:, 2], segments[:, 1]])
        points = self.transform.points(ends).clip(self.frame[:2], (self.frame.right, self.frame.bottom))
        self.surface.lines(np.hstack([points[:-1], points[1:]]), Paint(stroke=self.theme.space, width=3))

    def _segment(self, step: Step) -> None:
        x, y, width = np.ravel(np.asarray(step.segment))
        self._bars(self._rects([x, y, width, 0]), self.theme.neighbour, 8)  # wider than a contact, which lies on it

    def _chosen(self, step: Step) -> None:
        theme = self.theme
        if step.space is not None:
            self.surface.rects(self._rects(step.space), Paint(stroke=theme.ink, dashed=True, width=1.2))
        if self.scene.has_landed:
            self.outline_move()

    def outline_move(self) -> None:
        step, theme = self.scene.step, self.theme
        if step is not None and len(step.boxes) and Overlay.CHOSEN in self.scene.drawn:
            moved = hull(step.boxes) + np.append(self.scene.slide, np.zeros(self.dimension))
            rect = self._rects(moved, spill=1e6)
            self.surface.rects(grown(rect, -2), Paint(stroke="#ffffff", width=2 * self.weight))
            self.surface.rects(rect, Paint(stroke=theme.ink, width=2.6 * self.weight))

    def _contacts(self, step: Step) -> None:
        if self.scene.has_landed:
            self._bars(self._rects(step.contacts), self.theme.contact, 4.5)

    def _corners(self, step: Step) -> None:
        for corners, colour in ((step.corners, self.theme.space), (step.corner, self.theme.ink)):
            found = rows([] if corners is None else corners, 2 * self.dimension)
            points = self.transform.points(found[:, self.axes])
            seen = self.transform.sees(np.hstack([points - 1, np.full_like(points, 2)]))
            seen = seen[points[seen, 1] > self.frame.y - 4][:_MOST_MARKED]
            size = 9 * self.weight if len(seen) < 80 else 5
            for wedge in corner_wedges(points[seen], found[seen, self.dimension :][:, self.axes], size):
                self.surface.polygon(wedge, Paint(fill=colour))

    def _distance(self, step: Step) -> None:
        if step.distance is None or not self.scene.has_landed:
            return
        theme, points = self.theme, self.transform.points(legs(step.distance)[:, self.axes])
        for start, end in pairwise(points):
            dimension_line(self.surface, start, end, Paint(stroke=theme.ink, width=1.4))
        lengths = np.abs(np.diff(points, axis=0)).sum(axis=1)
        if self.dimension == 3 and (self.weight < 1 or not lengths.any()):
            return
        if not lengths.any():
            self.surface.circle(points[0, 0], points[0, 1], 3.5, Paint(theme.background, theme.ink, 1.5))
        start, end = points[lengths.argmax() :][:2]
        font = Font(11, theme.ink, bold=True)
        half = self.surface.text_width(step.distance.label, font) / 2 + 5
        x, y = (start + end) / 2
        if abs(start[0] - end[0]) >= abs(start[1] - end[1]):
            y += 17 if y - 28 < self.frame.y else -17
        else:
            x += half + 7 if x + 2 * half + 7 < self.frame.right else -half - 7
        x, y = inside(self.frame.inset(-20, -20, -20, -20), x, y, half)
        tag(self.surface, x, y, step.distance.label, font, Paint(theme.background, theme.ink, opacity=0.92))

    def _ghosts(self, boxes: Ints) -> None:
        theme, whole = self.theme, self._rects(hull(boxes), spill=1e6)
        self.surface.rects(whole, Paint(fill=theme.background, opacity=0.55))
        self.surface.rects(self._rects(boxes[:_MOST_MARKED, 1:], spill=1e6), Paint(stroke=theme.ghost, width=0.7))
        self.surface.rects(whole, Paint(theme.ghost, theme.ghost, 2.5, dashed=True, opacity=0.25))
        if self.scene.ghost_label and len(whole):
            x, y, width, height = whole[0]
            font, plate = Font(12, theme.ink, bold=True), Paint(theme.background, theme.ghost, opacity=0.92)
            half, down = self.surface.text_width(self.scene.ghost_label, font) / 2 + 6, height / 2
            if 2 * half > width or height < 24:  # the label would hide the ghost
                down = -14 if y - 24 > self.frame.y else height + 14
            middle = inside(self.frame.inset(-24, -24, -24, -24), x + width / 2, y + down, half)
            tag(self.surface, *middle, self.scene.ghost_label, font, plate)
