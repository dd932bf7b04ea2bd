"""A sheet's cuts, drawn and numbered."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from packviz.drawing.scene import Scene
from packviz.drawing.shapes import badge, badge_radius
from packviz.drawing.surface import Area, Floats, Font, Paint, Surface, clipped, rows
from packviz.drawing.transform import Transform
from packviz.model.cuts import Cut, cut_plan, locate_cut

_MOST_NUMBERED = 90  # the longest; more would bury the parts
_ROOM_A_NUMBER = 2000  # square pixels of sheet
_PLACES_ALONG = np.array([0.5, 0.3, 0.7, 0.4, 0.6, 0.2, 0.8, 0.12, 0.88, 0.05, 0.95])


def cut_lines(cuts: tuple[Cut, ...], kerf: int, transform: Transform) -> Floats:
    """Each cut's centre line, in pixels."""
    ends = []
    for cut in cuts:
        middle, low, high = cut.position + kerf / 2, cut.panel[1 - cut.axis], cut.panel[3 - cut.axis]
        ends.append((middle, low, middle, high) if cut.axis == 0 else (low, middle, high, middle))
    return transform.points(ends).reshape(-1, 4)


def paint_cuts(surface: Surface, scene: Scene, transform: Transform, layout: int) -> None:
    """All the cuts or, while they are stepped through, those made so far and the panel on the saw."""
    theme, cuts, current = scene.theme, cut_plan(scene.result, layout).cuts, False
    if scene.cut_number is not None:
        sheet, made = locate_cut(scene.result, scene.cut_number)
        cuts = cuts[:made] if sheet == layout else cuts if sheet > layout else ()
        current = sheet == layout and bool(cuts)
    lines = cut_lines(cuts, scene.result.instance.grid.kerf, transform)
    if current:
        _dim_around(surface, scene, transform, layout, cuts[-1])
    roomy = scene.containers.extents[layout].prod() * transform.scale**2 > _ROOM_A_NUMBER * len(cuts)
    colour = theme.contact if scene.cut_number is None else theme.ink
    surface.lines(lines, Paint(stroke=colour, width=2 if roomy else 1))
    if current:
        surface.lines(lines[-1], Paint(stroke=theme.contact, width=4.5))
        x, y = (lines[-1, :2] + lines[-1, 2:]) / 2
        badge(surface, x, y, str(len(cuts)), Font(13, theme.ink, True), Paint(theme.background, theme.contact, 2))
    elif scene.cut_number is None and roomy:
        number_cuts(surface, lines, Font(10, theme.ink), Paint(theme.background, theme.contact))


def number_cuts(surface: Surface, lines: Floats, font: Font, style: Paint, avoid: ArrayLike = ()) -> None:
    """A ringed number on each line, where it covers least of the other numbers and of the rectangles to avoid."""
    taken = rows(avoid)
    # Short lines have the fewest places to choose from, so they choose first.
    lengths = np.abs(lines[:, 2:] - lines[:, :2]).sum(axis=1)
    for index in np.argsort(lengths, kind="stable")[-_MOST_NUMBERED:].tolist():
        radius = badge_radius(surface, str(index + 1), font)
        places = lines[index, :2] + _PLACES_ALONG[:, None] * (lines[index, 2:] - lines[index, :2])
        lows = np.maximum(places[:, None] - radius, taken[:, :2])
        highs = np.minimum(places[:, None] + radius, taken[:, :2] + taken[:, 2:])
        covered = (highs - lows).clip(0).prod(axis=2).sum(axis=1)
        # At its very end, a number could belong to the cut that crosses there.
        covered += radius**2 / 2 * (np.minimum(_PLACES_ALONG, 1 - _PLACES_ALONG) * lengths[index] < radius)
        if lengths[index] > radius and covered.min() < 1.5 * radius**2:
            x, y = places[covered.argmin()]
            badge(surface, x, y, str(index + 1), font, style)
            taken = np.vstack([taken, (x - radius, y - radius, 2 * radius, 2 * radius)])


def _dim_around(surface: Surface, scene: Scene, transform: Transform, layout: int, cut: Cut) -> None:
    width, height = scene.containers.extents[layout].tolist()
    left, bottom, right, top = cut.panel
    around = [
        (0, 0, left, height),
        (right, 0, width - right, height),
        (left, 0, right - left, bottom),
        (left, top, right - left, height - top),
    ]
    surface.rects(clipped(transform.rects(around), transform.visible), Paint(fill=scene.theme.background, opacity=0.65))
    panel = Area(*transform.rects((left, bottom, right - left, top - bottom))[0])
    surface.rects(panel, Paint(stroke=scene.theme.accent, width=2))
