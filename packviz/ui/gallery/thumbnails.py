"""A picture of an example's stored result, so that the gallery runs no solver."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage, QPixmap

from packviz.bench.examples import Example
from packviz.drawing.painter import fitted, paint_scene
from packviz.drawing.qt import surface_on
from packviz.drawing.scene import Scene
from packviz.drawing.surface import Area, Style, Surface
from packviz.drawing.theme import Theme, item_colour, mix
from packviz.model.errors import InputError
from packviz.model.grid import Ints
from packviz.model.layout import highs_of, items_of, lows_of
from packviz.model.result import Result

_ON_SCREEN = np.array([[0.92, 0.26], [-0.62, 0.40], [0.0, -0.92]])  # where one step along x, y and z lands
_FACE_CORNERS = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
_FACE_SHADES = (0.24, 0.10, 0.0)


def thumbnail(example: Example, size: QSize, ratio: float, theme: Theme) -> QPixmap:
    image = QImage(size * ratio, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(Qt.GlobalColor.transparent)
    try:
        result = example.preview()
    except InputError:
        return QPixmap.fromImage(image)
    area = Area(0, 0, size.width(), size.height())
    with surface_on(image) as surface:
        if result.instance.dimension == 2:
            scene = Scene(result, overlays=frozenset(), theme=theme)
            paint_scene(surface, scene, fitted(scene, area, margin=2), captions=False)
        else:
            _paint_load(surface, result, area.inset(2, 2, 2, 2), theme)
    return QPixmap.fromImage(image)


def _paint_load(surface: Surface, result: Result, area: Area, theme: Theme) -> None:
    """The first container, seen from above a corner."""
    extent, boxes = np.array(result.extent(0)), result.layouts[0].boxes
    span = extent @ np.abs(_ON_SCREEN)
    scale = min(area.width / span[0], area.height / span[1])

    def face(low: Ints, high: Ints, axis: int, side: int, style: Style) -> None:
        corners = low + np.insert(_FACE_CORNERS, axis, side, axis=1) * (high - low)
        surface.polygon((corners - extent / 2) @ _ON_SCREEN * scale + area.centre, style)

    for axis in range(3):
        face(0 * extent, extent, axis, 0, Style(fill=theme.sheet, stroke=theme.rule))
    boxes = boxes[_far_to_near(boxes)]
    for item, low, high in zip(items_of(boxes), lows_of(boxes), highs_of(boxes), strict=True):
        for axis, shade in enumerate(_FACE_SHADES):
            fill = mix(item_colour(int(item), theme), "#000000", shade)
            face(low, high, axis, 1, Style(fill=fill, stroke=theme.outline, width=0.4))


def _far_to_near(boxes: Ints) -> list[int]:
    lows, highs = lows_of(boxes), highs_of(boxes)
    behind = (lows[:, None] < highs[None]).all(axis=2) & (highs[:, None] <= lows[None]).any(axis=2)
    waits_for = behind.sum(axis=0)
    order = []
    for _ in boxes:
        order.append(first := int(waits_for.argmin()))
        waits_for -= behind[first]
        waits_for[first] = 3 * len(boxes)
    return order
