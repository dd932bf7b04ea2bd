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
from packviz.drawing.theme import mix
from packviz.model.balance import is_aboard, loads_borne, rounded_weight
from packviz.model.grid import Ints
from packviz.model.layout import items_of
from packviz.model.result import Result

# Both grow darker all the way, so that they read in grey, and neither follows the order of the items' colours.
_LIGHT_TO_HEAVY = "#fdf6d3", "#f7b15c", "#d9573f"
_FIRST_TO_LAST = "#fdea6b", "#8fd878", "#45b1c9", "#9a7bd1"
_NO_STOP = "#d4d7db"
_SHADES = 9


class ColourKey(NamedTuple):
    title: str
    entries: list[tuple[str, str]]  # a colour, and the words after it
    least: str = ""  # the words before a ramp


def ramp() -> tuple[str, ...]:
    return _gradient(_LIGHT_TO_HEAVY, _SHADES)


@cache
def _gradient(anchors: tuple[str, ...], count: int) -> tuple[str, ...]:
    """So many colours, evenly spaced from the first anchor through the others to the last."""
    places = (divmod(place, 1) for place in np.linspace(0, len(anchors) - 1, count).tolist())
    return tuple(mix(anchors[int(low)], anchors[int(low) + (share > 0)], share) for low, share in places)


def colouring(scene: Scene) -> Overlay | None:
    return next((overlay for overlay in COLOURINGS if overlay in scene.drawn), None)


def piece_colours(scene: Scene, pieces: Ints) -> tuple[tuple[str, ...], Ints]:
    """A palette, and each piece's place in it."""
    result, theme, chosen = scene.result, scene.theme, colouring(scene)
    items = items_of(result.boxes)[pieces]
    if chosen is None:
        return theme.palette, items % len(theme.palette)
    if chosen is Overlay.STOPS:
        stops, palette = _stop_colours(result)
        return palette, np.searchsorted(stops, result.instance.grid.stops[items])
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
        stops, palette = _stop_colours(scene.result)
        return ColourKey("Stop", [(colour, str(stop or "none")) for stop, colour in zip(stops, palette, strict=True)])
    least, most = _range(scene.result, chosen)
    entries = [(colour, "") for colour in ramp()[:-1]] + [(ramp()[-1], rounded_weight(instance, most))]
    title = "Weighs" if chosen is Overlay.WEIGHTS else "Bears"
    return ColourKey(title, entries, rounded_weight(instance, least, unit=False))


def _stop_colours(result: Result) -> tuple[Ints, tuple[str, ...]]:
    """The job's stops in order, with 0 first if some item has none, and a colour for each."""
    stops = np.unique(result.instance.grid.stops)
    return stops, (_NO_STOP,) * int(stops[0] == 0) + _gradient(_FIRST_TO_LAST, np.count_nonzero(stops))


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
