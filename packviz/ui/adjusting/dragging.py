"""Dragging a piece in any of the window's views, which know nothing of it.

A press on a piece is taken from the view; any other goes on to pan or orbit it. What a pixel of the drag means in the
container is worked out once, at the press, so the piece follows the pointer whatever moves meanwhile.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QWidget

from packviz.drawing import tiling
from packviz.drawing.surface import Floats
from packviz.ui.panes.canvas import Canvas
from packviz.ui.viewport import LoadView

_CLICK_REACH, _SNAP_REACH = 4, 9  # pixels
_LEAST_TILT = 0.15  # a camera that looks more level than this drags up and down, and not into the picture


class Grip(NamedTuple):
    piece: int
    axes: list[int]  # the two along which the pointer moves it
    per_pixel: Floats  # for each of them, the ticks of one pixel to the right and of one down


_NO_GRIP = Grip(-1, [0, 1], np.eye(2))


class Drag(NamedTuple):
    shift: Floats  # in ticks, along every axis, since the press
    axes: list[int]
    reach: float  # of snapping, in ticks


class Dragging(QObject):
    grabbed = Signal(int)
    dragged = Signal(object)
    dropped = Signal()

    def __init__(self, view: Canvas | LoadView) -> None:
        super().__init__(view)
        self._grips: dict[QObject, Callable[[QPointF], Grip]]
        if isinstance(view, Canvas):
            self._grips, self._dimension = {view.viewport(): partial(_sheet_grip, view)}, 2
        else:
            self._grips = {view.solid: partial(_solid_grip, view), view.flat: partial(_flat_grip, view)}
            self._dimension = 3
        self._held: tuple[Grip, QPointF] | None = None
        self._has_moved = False
        for widget in self._grips:
            widget.installEventFilter(self)

    def let_go(self) -> None:
        self._held = None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent) or not isinstance(watched, QWidget):
            return False
        is_left = event.button() == Qt.MouseButton.LeftButton
        if is_left and event.type() in (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick):
            grip = self._grips[watched](event.position())
            self._held, self._has_moved = (grip, event.position()) if grip.piece >= 0 else None, False
            if self._held is not None:
                self.grabbed.emit(grip.piece)
            return grip.piece >= 0
        if self._held is None:
            return False
        if event.type() == QEvent.Type.MouseMove:
            self._move(*self._held, event)
        elif is_left and event.type() == QEvent.Type.MouseButtonRelease:
            self._held = None
            self.dropped.emit()
        return True

    def _move(self, grip: Grip, pressed: QPointF, event: QMouseEvent) -> None:
        moved = event.position() - pressed
        self._has_moved |= moved.manhattanLength() > _CLICK_REACH
        if self._has_moved:
            shift = np.zeros(self._dimension)
            shift[grip.axes] = grip.per_pixel @ (moved.x(), moved.y())
            snaps = not event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            pixel = float(np.linalg.norm(grip.per_pixel, axis=0).min())
            self.dragged.emit(Drag(shift, grip.axes, _SNAP_REACH * pixel * snaps))


def _upright(scale: float) -> Floats:
    return np.diag([1 / scale, -1 / scale])


def _sheet_grip(canvas: Canvas, pixel: QPointF) -> Grip:
    point = canvas.view.mapSceneToView(canvas.mapToScene(pixel.toPoint()))
    piece = -1 if canvas.shown is None else tiling.piece_at(canvas.shown, point.x(), point.y())
    return Grip(piece, [0, 1], _upright(1 / canvas.view.viewPixelSize()[0]))


def _flat_grip(view: LoadView, pixel: QPointF) -> Grip:
    grips = (
        Grip(
            tiling.piece_at(scene, *transform.world(pixel.x(), pixel.y())),
            tiling.view_of(scene).axes,
            _upright(transform.scale),
        )
        for scene, transform in view.flat.panels()
    )
    return max(grips, key=lambda grip: grip.piece, default=_NO_GRIP)


def _solid_grip(view: LoadView, pixel: QPointF) -> Grip:
    if view.solid.scene is None:
        return _NO_GRIP
    projection = view.solid.projection
    right, _, towards = np.abs(projection.basis)
    axes = [0, 1] if towards[2] > _LEAST_TILT else [int(right.argmax()), 2]
    to_pixels = projection.basis[:2, axes] * [[projection.scale], [-projection.scale]]
    return Grip(view.solid.piece_at(pixel), axes, np.linalg.inv(to_pixels).astype(np.float64))
