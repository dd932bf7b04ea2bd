"""A map of scores: every corner that one piece could take next, coloured by how the solver rates it there.

Only the order of the scores has a meaning, so colours and numbers go by rank, and equal scores share one. A corner
that the piece can take in several ways shows the best of them. The map is drawn in pixels, over a sheet or a load
alike.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from packviz.drawing.scene import Scene
from packviz.drawing.shapes import badge, shortened
from packviz.drawing.surface import Font, Paint, Surface, ToPixels
from packviz.drawing.theme import Theme, mix
from packviz.model.layout import lows_of, sizes_of
from packviz.model.step import Candidate

RADIUS = 9.0
_RAMP = ("#fde725", "#5ec962", "#21918c", "#3b528b", "#440154")  # viridis, best first: it also reads in grey
_MOST_NUMBERED = 150


class MapMarker(NamedTuple):
    x: float
    y: float
    move: Candidate
    rank: int  # from 1
    share: float  # of the way from the best rank to the worst


def ramp(share: float) -> str:
    place = share * (len(_RAMP) - 1)
    stop = min(int(place), len(_RAMP) - 2)
    return mix(_RAMP[stop], _RAMP[stop + 1], round(place - stop, 2))


def markers(moves: Sequence[Candidate], to_pixels: ToPixels) -> list[MapMarker]:
    """The best first. Each stands a little way into its corner, so that corners which share a point stay apart."""
    best: dict[tuple[int, ...], Candidate] = {}
    for move in sorted(moves, key=lambda move: -(move.score or 0)):
        best.setdefault(_corner(move), move)
    ranks = {score: rank for rank, score in enumerate(dict.fromkeys(move.score for move in best.values()))}
    if not best:
        return []
    points, directions = np.hsplit(np.array(list(best), np.float64), 2)
    pixels = to_pixels(points)
    inward = to_pixels(points + directions) - pixels
    pixels += 1.3 * RADIUS * inward / np.maximum(np.abs(inward).max(axis=1, keepdims=True), 1e-12)
    worst = max(len(ranks) - 1, 1)
    placed = zip(pixels.tolist(), best.values(), strict=True)
    return [MapMarker(x, y, move, ranks[move.score] + 1, ranks[move.score] / worst) for (x, y), move in placed]


def move_near(scene: Scene, to_pixels: ToPixels, x: float, y: float, *, anywhere: bool) -> Candidate | None:
    """The move whose marker is under this pixel, or else, with `anywhere`, the one whose middle is nearest."""
    if not scene.moves:
        return None
    for marker in markers(scene.moves, to_pixels) if scene.shows_scores else ():
        if np.hypot(marker.x - x, marker.y - y) <= RADIUS:
            return marker.move
    if not anywhere:
        return None
    middles = np.array([(lows_of(move.boxes) + sizes_of(move.boxes) / 2).mean(axis=0) for move in scene.moves])
    return scene.moves[int(np.hypot(*(to_pixels(middles) - (x, y)).T).argmin())]


def paint_map(surface: Surface, scene: Scene, to_pixels: ToPixels, weight: float = 1.0) -> None:
    found, theme = markers(scene.moves or (), to_pixels), scene.theme
    for marker in reversed(found):
        if not scene.shows_scores:
            surface.circle(marker.x, marker.y, 5 * weight, Paint(theme.background, theme.ghost, 2))
        elif weight < 1 or len(found) > _MOST_NUMBERED:
            surface.circle(marker.x, marker.y, 4.5, Paint(ramp(marker.share), theme.ink, 0.7))
        else:
            font = Font(12, "#ffffff" if marker.share > 0.45 else "#000000", bold=True)
            badge(surface, marker.x, marker.y, str(marker.rank), font, Paint(ramp(marker.share), theme.ink))


def paint_map_key(surface: Surface, scene: Scene, x: float, y: float, width: float) -> None:
    """One line: whose corners these are, and what the colours mean."""
    if not scene.moves or not scene.shows_scores:
        return
    theme, name = scene.theme, scene.result.instance.label(int(scene.moves[0].boxes[0, 0]))
    font = Font(11, theme.ink)
    scale_width = surface.text_width("best worst", font) + 62
    title = shortened(surface, f"Corners for {name}:", font, max(width - scale_width, 40))
    surface.text(x, y, text := f"{title} best", font)
    x += surface.text_width(text, font) + 5
    paint_ramp(surface, x, y - 4, 45, 8, theme)
    surface.text(x + 50, y, "worst", font)


def paint_ramp(surface: Surface, x: float, y: float, width: float, height: float, theme: Theme) -> None:
    for stop, colour in enumerate(_RAMP):
        surface.rects((x + stop * width / len(_RAMP), y, width / len(_RAMP), height), Paint(fill=colour))
    surface.rects((x, y, width, height), Paint(stroke=theme.rule, width=0.7))


def _corner(move: Candidate) -> tuple[int, ...]:
    """A solver that names no corner is taken to fill from the lowest one."""
    if move.corner is not None:
        return tuple(np.ravel(move.corner).tolist())
    low = lows_of(move.boxes).min(axis=0).tolist()
    return (*low, *[1] * len(low))
