"""The terms of a step's score and the numbers of its spaces, drawn on the move itself.

Everything is laid out in pixels from a function that projects points, so one layout serves a sheet and a load, and
serves both for painting and for finding what the pointer is on. A term whose shapes an overlay already draws, such as
the contacts, takes that overlay's colour and adds only its tag.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from packviz.drawing.overlays import Overlay
from packviz.drawing.scene import NOTHING_LIT, Lit, Scene
from packviz.drawing.shapes import badge, dimension_line, inside, shortened, tag
from packviz.drawing.step_shapes import MOST_SPACES_IN_3D, hull, largest_rows, legs
from packviz.drawing.surface import Area, Floats, Font, Paint, Surface, ToPixels, rows
from packviz.drawing.theme import Theme
from packviz.model.layout import lows_of, sizes_of
from packviz.model.step import Step, Term

_MOST_SHAPES = 60  # of one term
_MOST_COUNTED = 12  # a lit term numbers its shapes, up to so many
_MOST_NUMBERED_SPACES = 40
_SHARES = (0.5, 0.3, 0.7, 0.12, 0.88)  # of a space's sides, where its number may stand
_LONGEST_TAG = 12
_TAG_HEIGHT = 18
_MOST_LABELS_AVOIDED, _HALF_A_LABEL = 400, (24, 7)
_REACH = 5  # pixels from an edge at which the pointer is on it


class Tag(NamedTuple):
    area: Area
    text: str
    colour: str
    lit: Lit


def term_colour(step: Step, index: int, theme: Theme) -> str | None:
    """The same on the canvas and in the table. None for a term that has no shape."""
    term = step.terms[index]
    if not _has_shape(term):
        return None
    shared = {
        Overlay.CONTACTS: theme.contact,
        Overlay.SPACES: theme.space,
        Overlay.SEGMENT: theme.neighbour,
        Overlay.DISTANCE: theme.ink,
    }
    if (overlay := _overlay_of(step, term)) is not None:
        return shared[overlay]
    earlier = sum(_has_shape(other) and _overlay_of(step, other) is None for other in step.terms[:index])
    return theme.terms[earlier % len(theme.terms)]


def _has_shape(term: Term) -> bool:
    return term.distance is not None or (term.regions is not None and np.size(term.regions) > 0)


def _overlay_of(step: Step, term: Term) -> Overlay | None:
    """The overlay that draws just what the term stands for."""
    if term.regions is None:
        return Overlay.DISTANCE if step.distance and term.distance and term.distance[:2] == step.distance[:2] else None
    segment = None if step.segment is None else np.append(step.segment, 0)
    for overlay, shapes in (
        (Overlay.SPACES, step.spaces),
        (Overlay.SEGMENT, segment),
        (Overlay.CONTACTS, step.contacts),
    ):
        if shapes is not None and np.array_equal(np.ravel(shapes), np.ravel(term.regions)):
            first = next(other for other in step.terms if np.array_equal(np.ravel(other.regions), np.ravel(shapes)))  # type: ignore[arg-type]
            return overlay if first is term else None
    return None


class TermMarks:
    """`to_pixels` starts at the corner of the step's container. Tags keep within `area` and clear of each other."""

    def __init__(self, scene: Scene, step: Step, to_pixels: ToPixels, area: Area) -> None:
        self.scene, self.step, self.theme, self._to_pixels, self._area = scene, step, scene.theme, to_pixels, area
        self._extent = scene.containers.extents[scene.layout]
        self._dimension = len(self._extent)
        self._move = self._outline(hull(step.boxes)).mean(axis=0) if len(step.boxes) else np.array(area.centre)
        self.tags: list[Tag] = []
        self._taken, self._labels = self._kept_clear(), self._label_areas()
        self.shapes: dict[int, list[Floats]] = {}  # by term: polygons, and edges as their two ends
        for index, term in enumerate(step.terms):
            if _has_shape(term) and (Overlay.TERMS in scene.drawn or scene.lit.term == index):
                self._add_term(index, term)
        self._number_spaces()

    def lit_at(self, x: float, y: float) -> Lit:
        """What is under this pixel: a tag, or else an edge or a measured line."""
        for label in self.tags:
            if label.area.holds(x, y):
                return label.lit
        edges = [
            (_away(shape, x, y), index) for index, shapes in self.shapes.items() for shape in shapes if len(shape) == 2
        ]
        distance, index = min(edges, default=(np.inf, -1))
        return Lit(term=index) if distance <= _REACH else NOTHING_LIT

    def paint(self, surface: Surface) -> None:
        lit = self.scene.lit
        for index in self.shapes:
            overlay = _overlay_of(self.step, self.step.terms[index])
            if lit.term not in self.shapes and overlay not in self.scene.drawn:
                self._paint_shapes(surface, index, bold=False)
        if self.step.spaces is not None and 0 <= lit.space < len(self.step.spaces):
            colour = self.theme.space
            surface.polygon(self._outline(self.step.spaces[lit.space]), Paint(colour, colour, 3, opacity=0.2))
        if lit.term in self.shapes:
            self._paint_lit(surface, lit.term)
            return
        for label in self.tags:
            font, (x, y) = Font(11, label.colour, bold=True), label.area.centre
            draw = badge if label.lit.space >= 0 else tag
            draw(surface, x, y, label.text, font, Paint(self.theme.background, label.colour, opacity=0.94))

    def _kept_clear(self) -> list[Area]:
        """A flat move itself, and the label of the distance, which its overlay draws."""
        clear = []
        if self._dimension == 2 and len(self.step.boxes):
            outline = self._outline(hull(self.step.boxes))
            clear.append(Area(*outline.min(axis=0).tolist(), *np.ptp(outline, axis=0).tolist()))
        if self.step.distance is not None and Overlay.DISTANCE in self.scene.drawn:
            x, y = self._to_pixels(legs(self.step.distance)).mean(axis=0).tolist()
            clear.append(Area(x - 30, y - 26, 60, 52))
        return clear

    def _label_areas(self) -> Floats:
        """Roughly where a sheet's pieces have their names or sizes: rows of a centre and half of each side."""
        scene = self.scene
        if self._dimension == 3 or Overlay.LABELS not in scene.drawn or len(scene.pieces) > _MOST_LABELS_AVOIDED:
            return np.zeros((0, 4))
        boxes = scene.placed_in(scene.layout)
        lows = lows_of(boxes).astype(np.float64)
        corners, centres = self._to_pixels(lows), self._to_pixels(lows + sizes_of(boxes) / 2)
        is_turned = np.abs(centres - corners)[:, :1] < _HALF_A_LABEL[0]
        return np.hstack([centres, np.where(is_turned, _HALF_A_LABEL[::-1], _HALF_A_LABEL)])

    def _add_term(self, index: int, term: Term) -> None:
        overlay, colour = _overlay_of(self.step, term), term_colour(self.step, index, self.theme) or ""
        regions = rows([] if term.regions is None else term.regions, 2 * self._dimension)
        shapes = [self._outline(region) for region in regions[:_MOST_SHAPES]]
        if overlay is None:
            shapes = [self._moved_in(shape, 5) if len(shape) == 2 else shape for shape in shapes]
        if term.distance is not None:
            shapes += [np.array(ends) for ends in pairwise(self._to_pixels(legs(term.distance)))]
        self.shapes[index] = shapes
        if term.symbol and not (overlay is Overlay.DISTANCE and overlay in self.scene.drawn):
            stated = term.text.split(",")[0]
            is_value = stated.lower().startswith(f"{term.symbol.lower()} ") and len(stated) <= _LONGEST_TAG
            text = stated if is_value else term.symbol[:_LONGEST_TAG]
            width = _width(text)
            self._place(text, colour, Lit(term=index), self._spots_beside(shapes, width), self._spots_around(width))

    def _number_spaces(self) -> None:
        step, drawn = self.step, self.scene.drawn
        if Overlay.SPACES not in drawn or self.scene.moves:  # the map has numbers of its own
            return
        if step.space is not None and step.space_number is not None and Overlay.CHOSEN in drawn:
            outline, text = self._outline(np.ravel(step.space)), f"space {step.space_number}"
            farthest = outline[np.argsort(-np.hypot(*(outline - self._move).T))]
            inward = np.sign(outline.mean(axis=0) - farthest) * (_width(text) / 2 + 10, _TAG_HEIGHT)
            if np.ptp(outline, axis=0).min() < 90:  # it would cover the piece
                inward = -inward * (0, 0.7)
            self._place(text, self.theme.ink, NOTHING_LIT, farthest + inward)
        if step.spaces is not None and step.space_numbers is not None:
            most = _MOST_NUMBERED_SPACES if self._dimension == 2 else MOST_SPACES_IN_3D
            numbered = largest_rows(step.spaces, most)
            regions = step.spaces[numbered].astype(np.float64)
            lows, highs = regions[:, : self._dimension], regions[:, : self._dimension] + regions[:, self._dimension :]
            lows, highs = lows.clip(0, self._extent), highs.clip(0, self._extent)
            shares = np.array(list(product(_SHARES, repeat=self._dimension)))
            for row, low, high in zip(numbered.tolist(), lows, highs, strict=True):
                # Spaces overlap, so a number goes where the fewest others are, and then as near the middle as it can.
                points = low + shares * (high - low)
                others = ((points[:, None] > lows) & (points[:, None] < highs)).all(axis=2).sum(axis=1)
                spots = self._to_pixels(points[np.lexsort((np.abs(shares - 0.5).sum(axis=1), others))])
                if np.ptp(spots, axis=0).min() >= 5:
                    seen = (spot for spot in spots.tolist() if self._area.holds(*spot))
                    self._place(str(step.space_numbers[row]), self.theme.space, Lit(space=row), seen)

    def _spots_beside(self, shapes: list[Floats], width: float) -> Iterable[Floats]:
        """Beside an edge, outside the move first; or within an area, or just above it. The largest shapes first."""
        for shape in sorted(shapes, key=lambda shape: -np.ptp(shape, axis=0).sum()):
            middle = shape.mean(axis=0)
            if len(shape) == 2:
                outward = -self._inward(shape) * (width / 2 + 10, _TAG_HEIGHT / 2 + 10)
                for side, share in product((1, -1), (0.5, 0.15, 0.85)):
                    yield shape[0] + share * (shape[1] - shape[0]) + side * outward
            else:
                yield from (middle + np.array([0, side * 1.3 * _TAG_HEIGHT]) for side in (1, -1, 2, -2))
                yield np.array([middle[0], shape[:, 1].min() - _TAG_HEIGHT])

    def _spots_around(self, width: float) -> Iterable[Floats]:
        """For a move too small to have room beside its edges."""
        for reach in (1, 2):
            yield from self._move + reach * np.array([(1, 0), (-1, 0), (0, 1), (0, -1)]) * (width + 12, 2 * _TAG_HEIGHT)

    def _place(self, text: str, colour: str, lit: Lit, spots: Iterable[Floats], spare: Iterable[Floats] = ()) -> None:
        """At the first spot that covers no other tag, and if possible no piece's label; or else at the first. `spare`
        spots are further from what the tag names, which is worse than hiding a label."""
        width, tried = _width(text), []
        reach = self._labels[:, 2:] + (width / 2, _TAG_HEIGHT / 2)
        for choices in (spots, spare):
            clear = None
            for spot in choices:
                x, y = inside(self._area, spot[0], spot[1], width / 2)
                tried.append(area := Area(x - width / 2, y - _TAG_HEIGHT / 2, width, _TAG_HEIGHT))
                if any(_overlap(area, other) for other in (*self._taken, *(other.area for other in self.tags))):
                    continue
                if not (np.abs(self._labels[:, :2] - (x, y)) < reach).all(axis=1).any():
                    clear = area
                    break
                clear = clear or area
            if clear:
                self.tags.append(Tag(clear, text, colour, lit))
                return
        if tried and lit.space < 0:
            self.tags.append(Tag(tried[0], text, colour, lit))

    def _paint_shapes(self, surface: Surface, index: int, *, bold: bool) -> None:
        term, colour = self.step.terms[index], term_colour(self.step, index, self.theme)
        region_count = len(self.shapes[index]) - (self._dimension if term.distance else 0)
        for number, shape in enumerate(self.shapes[index]):
            if number >= region_count:
                dimension_line(surface, shape[0], shape[1], Paint(stroke=colour, width=3 if bold else 1.4))
            elif len(shape) == 2:
                if bold:
                    surface.lines(shape.ravel(), Paint(stroke=self.theme.background, width=10))
                surface.lines(shape.ravel(), Paint(stroke=colour, width=7 if bold else 3))
            elif bold or region_count <= _MOST_COUNTED:
                surface.polygon(shape, Paint(colour, colour, 3 if bold else 1.2, opacity=0.22 if bold else 0.08))

    def _paint_lit(self, surface: Surface, index: int) -> None:
        """Its shapes in bold and counted, under its words, or its name where they do not fit."""
        term, shapes = self.step.terms[index], self.shapes[index]
        colour = term_colour(self.step, index, self.theme) or ""
        self._paint_shapes(surface, index, bold=True)
        font, plate = Font(12, self.theme.background, bold=True), Paint(colour, self.theme.background)
        edges_only = self._dimension == 3 or all(len(shape) == 2 for shape in shapes)
        if term.distance is None and edges_only and 1 < len(shapes) <= _MOST_COUNTED:
            for number, shape in enumerate(shapes, 1):
                x, y = shape.mean(axis=0)
                badge(surface, x, y, str(number), font, plate)
        elif _overlay_of(self.step, term) is Overlay.SPACES:
            for label in (label for label in self.tags if label.lit.space >= 0):
                badge(surface, *label.area.centre, label.text, font, plate)
        text, room = f"{term.name}: {term.text}", self._area.width - 20
        if surface.text_width(text, font) > room:
            text = shortened(surface, term.name, font, room)
        points = np.vstack(shapes)
        top, bottom = points[:, 1].min() - 24, points[:, 1].max() + 24
        y = top if top > self._area.y + 9 or bottom > self._area.bottom else bottom
        x, y = inside(self._area, points[:, 0].mean(), y, surface.text_width(text, font) / 2 + 6)
        tag(surface, x, y, text, font, plate)

    def _outline(self, region: Floats | np.ndarray) -> Floats:
        """A region's outline in pixels, cut to the container: two points for an edge, else a convex polygon."""
        low, size = region[: self._dimension], region[self._dimension :]
        corners = np.array(list(product(*zip(low, low + size, strict=True))), np.float64).clip(0, self._extent)
        return _convex_hull(self._to_pixels(corners))

    def _inward(self, edge: Floats) -> Floats:
        """The unit vector across an edge, towards the move."""
        along = edge[1] - edge[0]
        across = along[::-1] * (1, -1) / (np.hypot(*along) or 1)
        return across * np.copysign(1, across @ (self._move - edge[0]))

    def _moved_in(self, edge: Floats, pixels: float) -> Floats:
        """An edge drawn just inside the move, where it does not hide the contact that lies on it."""
        along = edge[1] - edge[0]
        trim = along * min(pixels / (np.hypot(*along) or 1), 0.25)
        return edge + pixels * self._inward(edge) + [trim, -trim]


def _width(text: str) -> float:
    """Roughly, and on the wide side, so that tags can be laid out with no surface at hand."""
    return max(7.0 * len(text) + 6, _TAG_HEIGHT)


def _overlap(first: Area, second: Area) -> bool:
    return first.x < second.right and second.x < first.right and first.y < second.bottom and second.y < first.bottom


def _away(edge: Floats, x: float, y: float) -> float:
    along, point = edge[1] - edge[0], np.array([x, y]) - edge[0]
    share = np.clip(point @ along / (along @ along or 1), 0, 1)
    return float(np.hypot(*(point - share * along)))


def _convex_hull(points: Floats) -> Floats:
    """Andrew's monotone chain. Points in a line give its two ends."""
    ordered = sorted(set(map(tuple, points.round(3).tolist())))
    chains = []
    for run in (ordered, ordered[::-1]):
        chain: list[tuple[float, ...]] = []
        for x, y in run:
            while len(chain) > 1:
                (x0, y0), (x1, y1) = chain[-2:]
                if (x1 - x0) * (y - y0) - (y1 - y0) * (x - x0) > 1e-6:
                    break
                chain.pop()
            chain.append((x, y))
        chains += chain[:-1]
    return np.array(chains or ordered * 2)
