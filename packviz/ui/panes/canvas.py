"""The 2D view: pyqtgraph zooms and pans, and the shared painter draws.

The view box holds no items. It only turns the wheel and drags into a transform, through which the scene is painted in
pixels, so that lines and labels keep their size at any zoom.
"""

from __future__ import annotations

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QDragEnterEvent, QDragLeaveEvent, QDragMoveEvent, QDropEvent, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip

from packviz.drawing import tiling
from packviz.drawing.labels import description
from packviz.drawing.marks import flat_terms
from packviz.drawing.painter import MARGIN
from packviz.drawing.qt import CachedPicture
from packviz.drawing.scene import NOTHING_LIT, Lit, Scene
from packviz.drawing.score_map import move_near
from packviz.drawing.surface import Area
from packviz.drawing.transform import Transform
from packviz.model.step import Candidate
from packviz.ui.editing.item_table import ITEM_MIME
from packviz.ui.style.text import plain_tip

_ZOOM_RANGE = (0.2, 1e5)  # relative to the whole picture


class Canvas(pg.GraphicsView):
    """Its camera is the rectangle of the world on show, or None while it keeps the whole picture in view."""

    hovered = Signal(int)  # an item, or -1
    picked = Signal(int)  # a piece, or -1
    camera_changed = Signal(object)
    pointed = Signal(object)  # a point of the picture, or None when the pointer has left
    dropped = Signal(object)  # the point of a click, or of the end of a drag
    dragged_in = Signal(int)  # an item
    dragged_out = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.takes_drops = False
        self.magnification = 1.0  # of text and marks; a point of the picture is a pixel divided by this
        self.shown: Scene | None = None
        self._picture = CachedPicture()
        self.camera: QRectF | None = None
        self._frame = (1.0, 1.0)
        self.view = pg.ViewBox(lockAspect=True, enableMenu=False, defaultPadding=0)
        self.view.disableAutoRange()
        self.setCentralItem(self.view)
        self.setAccessibleName("Layout")
        self.setAcceptDrops(True)
        self.view.sigRangeChangedManually.connect(self._take_camera)
        self.view.sigRangeChanged.connect(self._repaint)
        self.view.sigResized.connect(self._aim)
        self.scene().sigMouseMoved.connect(self._point_at)
        self.scene().sigMouseClicked.connect(self._click)

    def show_scene(self, scene: Scene) -> None:
        self.shown = scene
        self.viewport().update()

    def set_frame(self, width: float, height: float) -> None:
        """The part of the world that counts as the whole picture."""
        if (width, height) != self._frame:
            self._frame = (width, height)
            self._aim()

    def set_camera(self, camera: QRectF | None) -> None:
        self.camera = camera
        self._aim()

    def zoom(self, factor: float) -> None:
        self.view.scaleBy((1 / factor, 1 / factor))
        self._take_camera()

    def pan(self, right: float, up: float) -> None:
        """By shares of the view's size."""
        seen = self.view.viewRect()
        self.view.translateBy((right * seen.width(), up * seen.height()))
        self._take_camera()

    def shutdown(self) -> None:
        self.shown = None
        self.close()

    def pixel_of(self, x: float, y: float) -> QPoint:
        return self.mapFromScene(self.view.mapViewToScene(QPointF(x, y)))

    def _world(self, place: QPointF) -> tuple[float, float]:
        point = self.view.mapSceneToView(place)
        return point.x(), point.y()

    def _point(self, place: QPointF) -> tuple[float, float]:
        x, y = self.transform_in_use.points(self._world(place))[0].tolist()
        return x, y

    @property
    def transform_in_use(self) -> Transform:
        matrix, zoom = (
            self.view.childTransform() * self.view.sceneTransform() * self.viewportTransform(),
            self.magnification,
        )
        visible = Area(0, 0, self.viewport().width() / zoom, self.viewport().height() / zoom)
        return Transform(matrix.dx() / zoom, matrix.dy() / zoom, matrix.m11() / zoom, visible)

    def magnify(self, magnification: float) -> None:
        if magnification != self.magnification:
            self.magnification = magnification
            self._aim()
            self._repaint()

    def move_near(self, scene: Scene, x: float, y: float, *, anywhere: bool) -> Candidate | None:
        transform = self.transform_in_use.at(*tiling.origin(scene, scene.next_layout))
        return move_near(scene, transform.points, x, y, anywhere=anywhere)

    def lit_at(self, scene: Scene, x: float, y: float) -> Lit:
        if scene.step is None or not scene.shows_step:
            return NOTHING_LIT
        return flat_terms(scene, scene.step, self.transform_in_use.at(*tiling.origin(scene, scene.layout))).lit_at(x, y)

    def _whole(self) -> QRectF:
        width, height = self._frame
        room = [
            max(side - 2 * MARGIN * self.magnification, side / 2, 1) for side in (self.view.width(), self.view.height())
        ]
        tick = max(width / room[0], height / room[1])  # of one pixel
        whole = QRectF(0, 0, max(self.view.width(), 1) * tick, max(self.view.height(), 1) * tick)
        whole.moveCenter(QPointF(width / 2, height / 2))
        return whole

    def _repaint(self) -> None:
        self.viewport().update()

    def _aim(self) -> None:
        self.view.setRange(self.camera or self._whole(), padding=0)

    def _take_camera(self) -> None:
        seen = self.view.viewRect()
        if _ZOOM_RANGE[0] <= self._whole().width() / seen.width() <= _ZOOM_RANGE[1]:
            self.camera = seen
            self.camera_changed.emit(seen)
        else:
            self._aim()

    def _item_at(self, place: QPointF) -> int:
        scene = self.shown
        piece = -1 if scene is None else tiling.piece_at(scene, *self._world(place))
        return -1 if scene is None or piece < 0 else int(scene.result.boxes[piece, 0])

    def _point_at(self, place: QPointF) -> None:
        self.hovered.emit(self._item_at(place))
        self.pointed.emit(self._point(place))

    def _click(self, event: Any) -> None:
        if event.double():
            self.set_camera(None)
            self.camera_changed.emit(None)
        elif event.button() == Qt.MouseButton.LeftButton and self.shown is not None:
            self.picked.emit(tiling.piece_at(self.shown, *self._world(event.scenePos())))
            self.dropped.emit(self._point(event.scenePos()))

    def paintEvent(self, event: QPaintEvent) -> None:
        """Straight onto the viewport: the graphics scene holds nothing but the view box, which only maps points."""
        with QPainter(self.viewport()) as painter:
            if self.shown is not None:
                painter.scale(self.magnification, self.magnification)
                self._picture.paint(painter, self.shown, self.transform_in_use)

    def viewportEvent(self, event: Any) -> bool:
        if event.type() != QEvent.Type.ToolTip:
            return super().viewportEvent(event)
        item, scene = self._item_at(self.mapToScene(event.pos())), self.shown
        text = description(scene.result.instance, item) if scene and item >= 0 else ""
        QToolTip.showText(event.globalPos(), plain_tip(text), self)
        return True

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered.emit(-1)
        self.pointed.emit(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.ignore()  # the keys belong to the transport

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        item = bytes(event.mimeData().data(ITEM_MIME).data())
        event.setAccepted(item.isdigit())
        if item.isdigit():
            self.dragged_in.emit(int(item))

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        event.setAccepted(self.takes_drops)
        self.pointed.emit(self._point(self.mapToScene(event.position().toPoint())))

    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        self.dragged_out.emit()

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self.dropped.emit(self._point(self.mapToScene(event.position().toPoint())))
