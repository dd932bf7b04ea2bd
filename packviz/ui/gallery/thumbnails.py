"""A picture of an example's stored result, so that the gallery runs no solver."""

from __future__ import annotations

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage, QPixmap

from packviz.bench.examples import Example
from packviz.drawing.painter import fitted, paint_scene
from packviz.drawing.qt import surface_on
from packviz.drawing.scene import Scene
from packviz.drawing.solid.camera import HOME, Projection
from packviz.drawing.solid.mesh import build_mesh
from packviz.drawing.solid.vector import paint_mesh
from packviz.drawing.surface import Area
from packviz.drawing.theme import Theme
from packviz.model.errors import InputError


def thumbnail(example: Example, size: QSize, ratio: float, theme: Theme) -> QPixmap:
    image = QImage(size * ratio, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(Qt.GlobalColor.transparent)
    try:
        result = example.preview()
    except InputError:
        return QPixmap.fromImage(image)
    area = Area(0, 0, size.width(), size.height())
    scene = Scene(result, overlays=frozenset(), theme=theme, only_layout=0 if result.instance.dimension == 3 else None)
    with surface_on(image) as surface:
        if result.instance.dimension == 2:
            paint_scene(surface, scene, fitted(scene, area, margin=2), captions=False)
        else:
            mesh = build_mesh(scene)
            paint_mesh(surface, mesh, Projection.of(HOME, mesh.extent, area), theme)
    return QPixmap.fromImage(image)
