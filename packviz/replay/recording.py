"""A surface that keeps a painter's calls, and finds out which overlay each of them belongs to."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from packviz.drawing.overlays import Overlay
from packviz.drawing.scene import Scene
from packviz.drawing.surface import Align, Describe, Floats, Font, Paint, rows
from packviz.drawing.svg_surface import SvgSurface
from packviz.model.grid import Ints

# These take the longest to draw. Switched on last, they are drawn the fewest times.
_SLOW_OVERLAYS = (Overlay.SPACES, Overlay.CUTS, Overlay.TERMS, Overlay.CORNERS, Overlay.LABELS)


class TextStyle(NamedTuple):
    size: float
    fill: str
    bold: bool
    align: Align
    turned: bool


@dataclass(eq=False, slots=True)
class Call:
    """Shapes of one kind and style. `points` is indexed by shape, point and coordinate.

    A `rect` has two opposite corners, a `line` two ends, a `polygon` all its corners, and a `circle` or `text` one
    point. The kinds `face` and `edge` are a mesh's, in the world's three coordinates.
    """

    kind: str
    style: Paint | TextStyle
    points: Floats
    detail: str | float | tuple[float, ...] | None = None  # a text, a radius, or the direction of a pinned shape
    fills: Sequence[str] | None = None  # one for each shape, in place of the style's
    describe: Callable[[int], str] | None = None  # names the piece that a shape stands for
    overlay: Overlay | None = None  # None: it is always shown

    @property
    def text(self) -> str | None:
        return self.detail if isinstance(self.detail, str) else None

    @property
    def look(self) -> Hashable:
        """What stays the same when the shapes are only moved."""
        return self.kind, self.style, self.text, self.points.shape


Painter: TypeAlias = Callable[[Scene], list[Call]]


class RecordingSurface:
    def __init__(self) -> None:
        self.calls: list[Call] = []
        self._measurer = SvgSurface(0, 0)  # as in an SVG file, the viewer chooses the font

    def add(self, call: Call) -> None:
        if call.points.size:
            self.calls.append(call)

    def rects(self, rects: ArrayLike, style: Paint) -> None:
        self.add(Call("rect", style, _corners(rects)))

    def pieces(self, rects: Floats, shades: Ints, fills: Sequence[str], edge: Paint, describe: Describe) -> None:
        colours = [fills[shade] for shade in shades.tolist()]
        self.add(Call("rect", edge, _corners(rects), fills=colours, describe=lambda row: describe(row)[1]))

    def lines(self, lines: ArrayLike, style: Paint) -> None:
        self.add(Call("line", style, rows(lines).reshape(-1, 2, 2)))

    def polygon(self, points: ArrayLike, style: Paint) -> None:
        self.add(Call("polygon", style, rows(points, 2)[None]))

    def circle(self, x: float, y: float, radius: float, style: Paint) -> None:
        self.add(Call("circle", style, np.array([[[x, y]]], np.float64), round(float(radius), 1)))

    def text(self, x: float, y: float, text: str, font: Font, align: Align = "start", turned: bool = False) -> None:
        style = TextStyle(font.size, font.colour, bool(font.bold), align, bool(turned))
        self.add(Call("text", style, np.array([[[x, y]]], np.float64), text))

    def text_width(self, text: str, font: Font) -> float:
        return self._measurer.text_width(text, font)


def layered(paint: Painter, scene: Scene) -> list[Call]:
    """The scene's calls, each with its overlay.

    The painters do not say what they draw for which overlay. So the scene is painted with none, and again each time
    that one more is switched on: what is new belongs to that one. An overlay that is added later needs no code here.
    """
    overlays = [overlay for overlay in scene.drawn if overlay not in _SLOW_OVERLAYS]
    overlays += [overlay for overlay in _SLOW_OVERLAYS if overlay in scene.drawn]
    calls = paint(replace(scene, overlays=frozenset()))
    for count, overlay in enumerate(overlays, 1):
        earlier, calls = calls, paint(replace(scene, overlays=frozenset(overlays[:count])))
        earlier, new = _pair_off(earlier, calls, lambda call: (call.look, call.points.tobytes()))
        # A tag may have moved aside for the new overlay. It is still its own overlay's.
        _, new = _pair_off(earlier, new, lambda call: call.look)
        for call in new:
            call.overlay = overlay
    return calls


def layered_like(calls: list[Call], model: list[Call]) -> list[Call] | None:
    """Gives the calls their overlays by style and text from the same scene's `model`. None if that leaves a doubt."""
    overlays = defaultdict(set)
    for call in model:
        overlays[call.kind, call.style, call.text].add(call.overlay)
    for call in calls:
        if len(found := overlays[call.kind, call.style, call.text]) != 1:
            return None
        (call.overlay,) = found
    return calls


def _pair_off(earlier: list[Call], later: list[Call], key: Callable[[Call], Hashable]) -> tuple[list[Call], list[Call]]:
    """Gives each later call the overlay of an earlier one with its key. Returns what is left of both lists."""
    waiting, unpaired = defaultdict(list), []
    for call in earlier:
        waiting[key(call)].append(call)
    for call in later:
        if twins := waiting.get(key(call)):
            call.overlay = twins.pop(0).overlay
        else:
            unpaired.append(call)
    return [call for calls in waiting.values() for call in calls], unpaired


def _corners(rects: ArrayLike) -> Floats:
    corners = rows(rects).reshape(-1, 2, 2)
    corners[:, 1] += corners[:, 0]
    return corners
