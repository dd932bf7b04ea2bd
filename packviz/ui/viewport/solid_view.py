"""The 3D view: a camera that the mouse and the keys move, and the load as pyvista draws it.

The camera, picking and all text are packviz's own, and VTK only draws the mesh. So the view behaves the same with
OpenGL and without, and a mark that changes costs no new mesh.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from packviz.drawing.qt_surface import QtSurface
from packviz.drawing.scene import Scene
from packviz.drawing.solid.camera import HOME, Camera, Projection, framing
from packviz.drawing.solid.foreground import paint_foreground
from packviz.drawing.solid.geometry import Mesh
from packviz.drawing.solid.mesh import build_mesh
from packviz.drawing.solid.vector import paint_mesh
from packviz.drawing.surface import Area
from packviz.ui.state.frames import FrameTask
from packviz.ui.viewport.picking import PickingWidget

if TYPE_CHECKING:
    from packviz.ui.viewport.embedded import Embedded

_DEGREES_A_PIXEL = 0.4
_CLICK_REACH = 4
_MOST_SKETCHED = 12_000  # faces that are worth drawing without OpenGL
_ORBIT_KEYS = {Qt.Key.Key_A: (15, 0), Qt.Key.Key_D: (-15, 0), Qt.Key.Key_W: (0, -10), Qt.Key.Key_S: (0, 10)}
_FOREGROUND = dict.fromkeys(("lit", "ghosts", "ghost_label", "moves"))
_ZOOM_KEYS = {Qt.Key.Key_E: 1.2, Qt.Key.Key_Q: 1 / 1.2}


class SolidView(PickingWidget):
    """Until `embed` is called, and where there is no OpenGL, it sketches the same mesh itself."""

    camera_changed = Signal(object)
    pointed = Signal(object)  # a point of the picture, or None when the pointer has left
    clicked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.camera = HOME
        self.magnification = 1.0  # of text and marks; a point of the picture is a pixel divided by this
        self.embedded: Embedded | None = None
        self._mesh: Mesh | None = None
        self._pressed: QPointF | None = None
        self._last: QPointF | None = None  # set once a press has become a drag
        self._foreground = _ForegroundWidget(self)
        # Scenes can arrive faster than frames; only the last one is built.
        self._redraw = FrameTask(self, self.flush, paints=True)
        self.setMinimumSize(130, 100)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("3D view")
        self.setToolTip("Drag, or W A S D: orbit\nRight-drag: pan\nWheel, or Q E: zoom\nDouble-click: reset")

    @property
    def mesh(self) -> Mesh:
        assert self.scene is not None
        self._mesh = self._mesh or build_mesh(self.scene)
        return self._mesh

    @property
    def projection(self) -> Projection:
        return Projection.of(self.camera, self.mesh.extent, self.area)

    @property
    def foreground_projection(self) -> Projection:
        projection, zoom = self.projection, self.magnification
        return projection._replace(scale=projection.scale / zoom, area=Area(*(side / zoom for side in self.area)))

    def show_scene(self, scene: Scene) -> None:
        """What is lit, considered or mapped is all in the foreground, so the load need not be drawn again for it."""
        same_load = self.scene is not None and self.scene.identity(**_FOREGROUND) == scene.identity(**_FOREGROUND)
        if same_load and self.scene is not None and self.scene.drawn == scene.drawn:
            self.scene = scene
            self._foreground.update()
            return
        self.scene, self._mesh = scene, None
        self._redraw.ask()

    def set_camera(self, camera: Camera) -> None:
        self.camera = camera
        self.flush()

    def look_from(self, direction: Camera) -> None:
        self._move(direction if self.scene is None else framing(direction, self.mesh.extent, self.area))

    def embed(self, *, smooth: bool) -> None:
        from packviz.ui.viewport.embedded import Embedded

        focused = self.hasFocus()
        self.clearFocus()  # or it would pass to a neighbour while the native window is made
        # As a native child it alone changes to an OpenGL surface; otherwise Qt closes and reopens the whole window.
        self.setAttribute(Qt.WidgetAttribute.WA_DontCreateNativeAncestors)
        self.setAttribute(Qt.WidgetAttribute.WA_NativeWindow)
        self.embedded = Embedded(self, smooth=smooth)
        self.embedded.widget.setGeometry(self.rect())
        self.flush()
        self.embedded.widget.show()
        self._foreground.raise_()
        _repaint_when_uncovered(self.window())
        if focused:
            self.setFocus()

    def flush(self) -> None:
        if self.embedded is not None and self.scene is not None:
            self.embedded.show(self.mesh, self.projection)
        self.update()

    def shutdown(self) -> None:
        if self.embedded is not None:
            self.embedded.close()
            self.embedded = None

    def piece_at(self, point: QPointF) -> int:
        if self.scene is None:
            return -1
        row = self.projection.pick(self.mesh.cuboids, point.x(), point.y())
        return int(self.scene.pieces[row]) if row >= 0 else -1

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.scene is None or self.embedded is not None:
            return
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.scene.theme.background)
            if len(self.mesh.owners) <= _MOST_SKETCHED:
                paint_mesh(QtSurface(painter), self.mesh, self.projection, self.scene.theme)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._foreground.setGeometry(self.rect())
        if self.embedded is not None:
            self.embedded.widget.setGeometry(self.rect())
        self.flush()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed, self._last = event.position(), None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self._pressed is None:
            self.hover(self.piece_at(point))
            self.pointed.emit((point / self.magnification).toTuple())
        elif self._last is not None or (point - self._pressed).manhattanLength() > _CLICK_REACH:
            moved, self._last = point - (self._pressed if self._last is None else self._last), point
            if event.buttons() == Qt.MouseButton.LeftButton and not event.modifiers():
                self._move(self.camera.orbited(-moved.x() * _DEGREES_A_PIXEL, moved.y() * _DEGREES_A_PIXEL))
            else:
                self._move(self.camera.panned(moved.x() / self.height(), moved.y() / self.height()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is not None and self._last is None and event.button() == Qt.MouseButton.LeftButton:
            self.picked.emit(self.piece_at(event.position()))
            self.clicked.emit((event.position() / self.magnification).toTuple())
        self._pressed = self._last = None

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self.pointed.emit(None)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._move(HOME)

    def wheelEvent(self, event: QWheelEvent) -> None:
        about = (event.position() - QPointF(*self.area.centre)) / self.height()
        self._move(self.camera.zoomed(1.0015 ** event.angleDelta().y(), (about.x(), about.y())))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _ORBIT_KEYS:
            self._move(self.camera.orbited(*_ORBIT_KEYS[key]))
        elif key in _ZOOM_KEYS:
            self._move(self.camera.zoomed(_ZOOM_KEYS[key]))
        else:
            super().keyPressEvent(event)

    def _move(self, camera: Camera) -> None:
        self.set_camera(camera)
        self.camera_changed.emit(camera)


class _ForegroundWidget(QWidget):
    """A clear sheet over the picture, for the marks and words that no box may hide."""

    def __init__(self, parent: SolidView) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def paintEvent(self, event: QPaintEvent) -> None:
        view = self.parentWidget()
        if isinstance(view, SolidView) and view.scene is not None:
            with QPainter(self) as painter:
                painter.scale(view.magnification, view.magnification)
                paint_foreground(QtSurface(painter), view.scene, view.mesh, view.foreground_projection)


def _repaint_when_uncovered(window: QWidget) -> None:
    """Once a window has had an OpenGL child, Qt no longer restores the parts that a menu or a dialog uncovers.

    Without a compositor, their pictures would stay on the screen.
    """
    if window.findChild(_Repainter) is None and (handle := window.windowHandle()) is not None:
        handle.installEventFilter(_Repainter(window))


class _Repainter(QObject):
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Expose and isinstance(window := self.parent(), QWidget):
            window.update()
        return False
