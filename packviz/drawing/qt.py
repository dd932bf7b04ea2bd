"""The painter's face to Qt widgets."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from packviz.drawing import legend, order
from packviz.drawing.overlays import Overlay
from packviz.drawing.painter import PieceStyle, ScenePainter
from packviz.drawing.qt_surface import QtSurface
from packviz.drawing.scene import Scene
from packviz.drawing.surface import Area, Paint
from packviz.drawing.theme import Theme
from packviz.drawing.transform import Transform


class CachedPicture:
    """Draws the scenes of a sheet one after another, as the window does while it plays.

    It keeps an image of the containers and of the first `_count` pieces, all at rest. While nothing but the step
    advances, the new pieces are added to that image, so the cost of a frame does not grow with their number. While a
    piece slides in, a second image holds all that stands still, marks included.
    """

    def __init__(self) -> None:
        self._image, self._still = QImage(), QImage()
        self._key: tuple[object, ...] = ()  # all that the image depends on, but for the count
        self._still_key: tuple[object, ...] = ()
        self._style = PieceStyle(Paint(), 0.0)
        self._count = 0

    def paint(self, painter: QPainter, scene: Scene, transform: Transform) -> None:
        """Fills `transform.visible`, which starts at the painter's own (0, 0)."""
        layers = ScenePainter(scene, transform)
        self._update_image(layers, len(layers.settled), painter.deviceTransform().m11())
        if scene.has_landed:
            painter.drawImage(0, 0, self._image)
            layers.paint_over(QtSurface(painter))
            return
        if (key := (self._key, scene.identity(progress=0))) != self._still_key:
            self._still_key, self._still = key, self._image.copy()
            with surface_on(self._still) as surface:
                layers.paint_over(surface)
        painter.drawImage(0, 0, self._still)
        layers.paint_moving(QtSurface(painter), self._style)

    def _update_image(self, layers: ScenePainter, settled: int, ratio: float) -> None:
        scene, transform = layers.scene, layers.transform
        hatched = [layout for layout in layers.detailed if Overlay.WASTE in scene.drawn and scene.is_closed(layout)]
        hovered = scene.hovered_item if len(scene.hovered_pieces) else -1
        looks = (scene.theme, Overlay.LABELS in scene.drawn, hatched, hovered, scene.ghosts_from)
        key = (scene.result, scene.layouts, transform, ratio, *looks)
        if key != self._key or settled < self._count:
            if key != self._key:
                self._key, self._style = key, layers.piece_style()
            width, height = (math.ceil(side * ratio) for side in transform.visible[2:])
            self._image, self._count = QImage(width, height, QImage.Format.Format_RGB32), 0
            self._image.setDevicePixelRatio(ratio)
            self._image.fill(scene.theme.background)
            with surface_on(self._image) as surface:
                layers.paint_containers(surface)
        if settled > self._count:
            with surface_on(self._image) as surface:
                layers.paint_pieces(surface, scene.pieces[self._count : settled], self._style)
            self._count = settled


def paint_order(painter: QPainter, scene: Scene, rect: QRectF) -> None:
    """The row of pieces for `Overlay.ORDER`, in a rectangle of pixels about `order.ORDER_HEIGHT` high."""
    order.paint_order(QtSurface(painter), scene, Area(rect.x(), rect.y(), rect.width(), rect.height()))


def swatch(overlay: Overlay, theme: Theme, width: int = 22, height: int = 14, ratio: float = 2.0) -> QImage:
    """An overlay's sample, for a legend or a menu."""
    image = QImage(round(width * ratio), round(height * ratio), QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(Qt.GlobalColor.transparent)
    with surface_on(image) as surface:
        legend.paint_swatch(surface, overlay, Area(0, 0, width, height), theme)
    return image


@contextmanager
def surface_on(image: QImage, zoom: float = 1.0) -> Iterator[QtSurface]:
    painter = QPainter(image)
    try:
        painter.scale(zoom, zoom)
        yield QtSurface(painter)
    finally:
        painter.end()
