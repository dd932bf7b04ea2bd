"""The painter's face to Qt widgets."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QTransform

from packviz.drawing import legend, order
from packviz.drawing.overlays import Overlay
from packviz.drawing.painter import paint_scene
from packviz.drawing.qt_surface import QtSurface
from packviz.drawing.scene import Scene
from packviz.drawing.surface import Area
from packviz.drawing.theme import Theme
from packviz.drawing.transform import Transform


def paint(painter: QPainter, scene: Scene) -> None:
    """Draws a scene in world coordinates: the painter's transform maps ticks, y up, to pixels at true proportions."""
    matrix, device = painter.worldTransform(), painter.window()
    transform = Transform(matrix.dx(), matrix.dy(), abs(matrix.m11()), Area(0, 0, device.width(), device.height()))
    painter.save()
    try:
        painter.setWorldTransform(QTransform())
        paint_scene(QtSurface(painter), scene, transform)
    finally:
        painter.restore()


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
