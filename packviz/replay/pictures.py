"""All the pictures of a run, stored so that nothing is said twice.

A *shape* is `[kind, style, overlay, detail, coordinates...]`, with whole coordinates: tenths of a pixel, or a load's
own unit. `style` is an index into `styles`, each a pair for light and dark; `detail` is an index into `texts` for a
text or a piece. A *picture* is a list of shapes in drawing order. It is stored as the index of an earlier picture (-1
for none) and then pairs of a start and a count: a run of `shapes`, or, when the start is negative, a run of the earlier
picture that begins at `-start - 1`. A step changes little, so a run's size grows with its pieces and not their square.
"""

from __future__ import annotations

import re
import unicodedata
import zlib
from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

import msgspec
import numpy as np

from packviz.drawing.scene import Scene
from packviz.drawing.surface import printable
from packviz.drawing.theme import DARK
from packviz.replay.recording import Call, Painter, layered, layered_like

_RIGHT_TO_LEFT = {"R", "AL", "AN", "RLE", "RLO", "RLI", "LRE", "LRO", "LRI", "FSI"}


class Pictures:
    """`names` are the user's own words, which may turn up in any text."""

    def __init__(self, names: Iterable[str]) -> None:
        self.shapes: dict[tuple[Any, ...], int] = {}
        self.styles: list[list[dict[str, Any]]] = []
        self.texts: dict[str, int] = {}
        self.pictures: list[list[int]] = []
        self._style_numbers: dict[Hashable, int] = {}
        self._descriptions: dict[Hashable, int] = {}
        self._latest: dict[Hashable, tuple[int, list[int]]] = {}  # by series: a picture, and its shapes
        self._calls: list[Call] = []  # of the latest picture
        self._compressor, self._compressed = zlib.compressobj(), 0
        self._unweighed: list[Any] = []
        names = {printable(name) for name in names if _RIGHT_TO_LEFT & set(map(unicodedata.bidirectional, name))}
        longest_first = sorted(names, key=lambda name: (-len(name), name))
        self._right_to_left = re.compile("|".join(map(re.escape, longest_first)) or "(?!)")

    def record(
        self, series: Hashable, paint: Painter, scene: Scene, *, described: bool = False, turned: bool = False
    ) -> int:
        """The number of the picture that `paint` makes of a light scene. Pictures of one `series` are much alike.

        Pieces that are `described` can be named by pointing. A `turned` picture is the last one from another side.
        """
        calls = self._calls = (turned and layered_like(paint(scene), self._calls)) or layered(paint, scene)
        if any(key not in self._style_numbers for call in calls for key in set(_style_keys(call))):
            self._learn_styles(calls, paint(replace(scene, theme=DARK)))
        place = (series, scene.only_layout) if described else None
        shapes = [shape for call in calls for shape in self._shapes_of(call, place)]
        earlier, earlier_shapes = self._latest.get(series, (-1, []))
        if earlier < 0 or shapes != earlier_shapes:
            self._latest[series] = len(self.pictures), shapes
            self.pictures.append([earlier, *_runs(shapes, earlier_shapes)])
            self._unweighed.append(self.pictures[-1])
        return self._latest[series][0]

    def plain(self, text: str) -> str:
        """A text that is safe to show. A right-to-left name is isolated, or it would turn `12 × 7` after it around."""
        return self._right_to_left.sub("\N{FIRST STRONG ISOLATE}\\g<0>\N{POP DIRECTIONAL ISOLATE}", printable(text))

    def weigh(self, words: object = None) -> int:
        """About how many bytes the pictures take when compressed, with all the `words` that were ever given here."""
        self._compressed += len(self._compressor.compress(msgspec.json.encode([self._unweighed, words])))
        self._unweighed = []
        return self._compressed + len(self._compressor.copy().flush())

    def data(self) -> dict[str, Any]:
        return {"shapes": [*self.shapes], "styles": self.styles, "texts": [*self.texts], "pictures": self.pictures}

    def _learn_styles(self, light: list[Call], dark: list[Call]) -> None:
        """A theme changes colours alone, so the two lists of calls match one for one."""
        for call, twin in zip(light, dark, strict=True):
            for row, key in enumerate(_style_keys(call)):
                if key not in self._style_numbers:
                    self._style_numbers[key] = len(self.styles)
                    self.styles.append([_style_of(call, row), _style_of(twin, row)])

    def _shapes_of(self, call: Call, place: Hashable) -> list[int]:
        """Within one `place`, a piece is known by its points, which saves describing it again at every step."""
        overlay, detail = call.overlay.key if call.overlay else "", call.detail
        if isinstance(detail, str):
            detail = self._text_number(detail)
        styles = [self._style_numbers[key] for key in _style_keys(call)]
        if call.fills is None:
            styles *= len(call.points)
        scale = 1 if call.kind in ("face", "edge") else 10
        coordinates = np.rint(call.points * scale).astype(np.int64).reshape(len(styles), -1).tolist()
        numbers = []
        for row, (style, points) in enumerate(zip(styles, coordinates, strict=True)):
            if call.describe is not None and place is not None:
                if (key := (place, style, *points)) not in self._descriptions:
                    self._descriptions[key] = self._text_number(call.describe(row))
                detail = self._descriptions[key]
            shape = (call.kind, style, overlay, detail, *points)
            if shape not in self.shapes:
                self.shapes[shape] = len(self.shapes)
                self._unweighed.append(shape)
            numbers.append(self.shapes[shape])
        return numbers

    def _text_number(self, text: str) -> int:
        if (text := self.plain(text)) not in self.texts:
            self.texts[text] = len(self.texts)
            self._unweighed.append(text)
        return self.texts[text]


def _style_keys(call: Call) -> list[Hashable]:
    """One for the call, or one for each shape. Equal light colours of two overlays may differ in the dark."""
    return [(call.kind, call.overlay, call.style, fill) for fill in call.fills or [""]]


def _style_of(call: Call, row: int) -> dict[str, Any]:
    style = call.style._asdict() | ({} if call.fills is None else {"fill": call.fills[row]})
    return {name: value.item() if isinstance(value, np.generic) else value for name, value in style.items()}


def _runs(shapes: list[int], earlier: list[int]) -> list[int]:
    """The shapes as pairs of a start and a count, copied from the earlier picture wherever it has them."""
    copies = {shape: -place - 1 for place, shape in enumerate(earlier)}
    runs: list[int] = []
    following = None
    for shape in shapes:
        source = copies.get(shape, shape)
        if source == following:
            runs[-1] += 1
        else:
            runs += [source, 1]
        following = source + 1 if source >= 0 else source - 1
    return runs
