"""What the 3D view and the flat views share: hovering over pieces and picking them."""

from __future__ import annotations

import html

from PySide6.QtCore import QEvent, QPointF, Signal
from PySide6.QtGui import QHelpEvent
from PySide6.QtWidgets import QToolTip, QWidget

from packviz.drawing.labels import description
from packviz.drawing.scene import Scene
from packviz.drawing.surface import Area
from packviz.model.layout import placements_of
from packviz.model.units import length_text


class PickingWidget(QWidget):
    hovered = Signal(int)  # an item, or -1
    picked = Signal(int)  # a piece, or -1

    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self._item = -1
        self.setMouseTracking(True)

    @property
    def area(self) -> Area:
        return Area(0, 0, max(self.width(), 1), max(self.height(), 1))

    def piece_at(self, point: QPointF) -> int:
        raise NotImplementedError

    def hover(self, piece: int) -> None:
        item = int(self.scene.result.boxes[piece, 0]) if self.scene is not None and piece >= 0 else -1
        if item != self._item:
            self._item = item
            self.hovered.emit(item)

    def leaveEvent(self, event: QEvent) -> None:
        self.hover(-1)

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent) or event.type() != QEvent.Type.ToolTip or self.scene is None:
            return super().event(event)
        if (piece := self.piece_at(QPointF(event.pos()))) < 0:
            return super().event(event)
        QToolTip.showText(event.globalPos(), piece_tip(self.scene, piece), self)
        return True


def piece_tip(scene: Scene, piece: int) -> str:
    instance = scene.result.instance
    [placed] = placements_of(scene.result.boxes[piece : piece + 1], instance)
    place = ", ".join(length_text(length, instance.unit) for length in placed.position)
    return f"<p style='white-space:pre'>{html.escape(description(instance, placed.item))}<br>at ({place})</p>"
