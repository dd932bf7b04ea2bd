"""The order in which a solver considers the pieces, as a row under the canvas."""

from __future__ import annotations

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from packviz.drawing.order import ORDER_HEIGHT
from packviz.drawing.overlays import Overlay
from packviz.drawing.qt import paint_order
from packviz.drawing.scene import Scene


class OrderRow(QWidget):
    def __init__(self) -> None:
        super().__init__(toolTip=Overlay.ORDER.meaning)
        self.setFixedHeight(ORDER_HEIGHT)
        self._scene: Scene | None = None

    def show_scene(self, scene: Scene) -> None:
        """The last step stays on show while the next is being worked out."""
        if scene.step is not None or not scene.steps_done:
            self._scene = scene
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._scene is not None:
            with QPainter(self) as painter:
                paint_order(painter, self._scene, QRectF(self.rect()).adjusted(9, 0, -9, 0))
