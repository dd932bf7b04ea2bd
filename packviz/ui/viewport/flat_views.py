"""The top, side and front views that are paired with the 3D view."""

from __future__ import annotations

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent

from packviz.drawing import tiling, views
from packviz.drawing.qt_surface import QtSurface
from packviz.drawing.scene import Scene
from packviz.ui.viewport.picking import PickingWidget


class FlatViews(PickingWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(130, 80)
        self.setAccessibleName("Top, side and front views")

    def show_scene(self, scene: Scene) -> None:
        self.scene = scene
        self.update()

    def panels(self) -> list[views.Panel]:
        return [] if self.scene is None else views.arrange(self.scene, self.area.inset(0, 2, 4, 0))

    def piece_at(self, point: QPointF) -> int:
        found = (tiling.piece_at(scene, *transform.world(point.x(), point.y())) for scene, transform in self.panels())
        return max(found, default=-1)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.scene is not None:
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), self.scene.theme.background)
                views.paint_views(QtSurface(painter), self.panels())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.hover(self.piece_at(event.position()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.picked.emit(self.piece_at(event.position()))
