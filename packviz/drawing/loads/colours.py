"""The colour of each piece: by its item as a rule, and in a load by its stop, its weight or the load that it bears.

A scale is fixed by the whole result, so a colour means the same at every step and after every stop.
"""

from __future__ import annotations

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from packviz.drawing.overlays import COLOURINGS, Overlay
from packviz.drawing.scene import Scene
from packviz.drawing.surface import Floats
from packviz.drawing.theme import Theme, mix
from packviz.model.balance import is_aboard, loads_borne, rounded_weight
from packviz.model.grid import Ints
from packviz.model.layout import items_of
from packviz.model.result import Result

_LIGHTEST, _MIDDLE, _HEAVIEST = "#fdf6d3", "#f7b15c", "#d9573f"  # darker all the way, so it also reads in grey
_SHADES = 9


class ColourKey(NamedTuple):
    title: str
    entries: list[tuple[str, str]]  # a colour, and the words after it
    least: str = ""  # the words before a ramp


@cache
def ramp() -> tuple[str, ...]:
    shares = np.linspace(0, 2, _SHADES).tolist()
    return tuple(mix(_LIGHTEST, _MIDDLE, s) if s < 1 else mix(_MIDDLE, _HEAVIEST, s - 1) for s in shares)


def colouring(scene: Scene) -> Overlay | None:
    return next((overlay for overlay in COLOURINGS if overlay in scene.drawn), None)


def piece_colours(scene: Scene, pieces: Ints) -> tuple[tuple[str, ...], Ints]:
    """A palette, and each piece's place in it."""
    result, theme, chosen = scene.result, scene.theme, colouring(scene)
    items = items_of(result.boxes)[pieces]
    if chosen is None:
        return theme.palette, items % len(theme.palette)
    if chosen is Overlay.STOPS:
        return _stop_palette(theme), _stop_shades(result.instance.grid.stops[items], theme)
    if chosen is Overlay.WEIGHTS:
        amounts = _weights(result)[items]
    else:
        amounts = _borne(result, scene.newest.stop, scene.delivered)[pieces]
    least, most = _range(result, chosen)
    shares = (amounts - least) / (most - least or 1)
    return ramp(), np.clip(np.round(shares * (_SHADES - 1)), 0, _SHADES - 1).astype(np.int64)


def colour_key(scene: Scene) -> ColourKey | None:
    instance, chosen = scene.result.instance, colouring(scene)
    if chosen is None:
        return None
    if chosen is Overlay.STOPS:
        stops, palette = np.unique(instance.grid.stops), _stop_palette(scene.theme)
        shades = zip(stops.tolist(), _stop_shades(stops, scene.theme).tolist(), strict=True)
        return ColourKey("Stop", [(palette[shade], str(stop or "none")) for stop, shade in shades])
    least, most = _range(scene.result, chosen)
    entries = [(colour, "") for colour in ramp()[:-1]] + [(ramp()[-1], rounded_weight(instance, most))]
    title = "Weighs" if chosen is Overlay.WEIGHTS else "Bears"
    return ColourKey(title, entries, rounded_weight(instance, least, unit=False))


def _stop_palette(theme: Theme) -> tuple[str, ...]:
    return (*theme.palette, "#d4d7db")


def _stop_shades(stops: Ints, theme: Theme) -> Ints:
    return np.where(stops > 0, (stops - 1) % len(theme.palette), len(theme.palette))


def _range(result: Result, chosen: Overlay) -> tuple[float, float]:
    if chosen is Overlay.WEIGHTS:
        return float(_weights(result).min()), float(_weights(result).max())
    return 0.0, float(_borne(result, result.placed, 0).max(initial=0))


@lru_cache(maxsize=4)
def _weights(result: Result) -> Floats:
    return np.array([float(item.weight) for item in result.instance.items])


@lru_cache(maxsize=12)
def _borne(result: Result, placed: int, delivered: int) -> Floats:
    """For every piece, when so many are in place and those of the stops up to `delivered` are gone."""
    borne, start = np.zeros(result.placed), 0
    for layout in result.layouts:
        there = np.flatnonzero(is_aboard(result.instance, layout.boxes[: max(placed - start, 0)], delivered))
        borne[start + there] = loads_borne(result.instance, layout.boxes[there])
        start += len(layout.boxes)
    return borne
