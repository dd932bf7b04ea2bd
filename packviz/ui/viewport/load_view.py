"""A 3D pane: the viewport, its three flat views and their controls."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtGui import QCloseEvent, QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QLabel, QVBoxLayout, QWidget

from packviz.drawing.scene import Scene
from packviz.drawing.solid.camera import Camera
from packviz.ui.viewport import opengl
from packviz.ui.viewport.controls import Controls
from packviz.ui.viewport.flat_views import FlatViews
from packviz.ui.viewport.opengl import Support
from packviz.ui.viewport.solid_view import SolidView

_MOST_TOGETHER = 12  # containers; with more, each would be too small to see
_WIDE = 1.9  # a pane this much wider than high has its flat views at the side


class LoadView(QWidget):
    """Call `shutdown` before it is deleted."""

    hovered = Signal(int)  # an item, or -1
    picked = Signal(int)  # a piece, or -1
    camera_changed = Signal(object)  # by the user; `set_camera` is silent, so panes can be linked

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.controls, self.solid, self.flat = Controls(), SolidView(), FlatViews()
        self.notice = QLabel("OpenGL is not available. The 2D views work as usual; the 3D view is a sketch.")
        self.notice.setWordWrap(True)
        self.notice.setMargin(4)
        self._scene: Scene | None = None
        self._opengl: opengl.OpenGL | None = None
        self._views = QBoxLayout(QBoxLayout.Direction.TopToBottom)
        self._views.addWidget(self.solid, 9)
        self._views.addWidget(self.flat, 4)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.controls)
        column.addWidget(self.notice)
        column.addLayout(self._views, 1)
        self.notice.hide()
        for view in (self.solid, self.flat):
            view.hovered.connect(self.hovered)
            view.picked.connect(self.picked)
        self.solid.camera_changed.connect(self.camera_changed)
        self.controls.view_chosen.connect(self.solid.look_from)
        self.controls.changed.connect(self._refresh)

    @property
    def camera(self) -> Camera:
        return self.solid.camera

    @property
    def is_ready(self) -> bool:
        """False while OpenGL is being looked for; the pane shows a sketch of the load meanwhile."""
        return self._opengl is None or self._opengl.support is not Support.UNKNOWN

    def show_scene(self, scene: Scene) -> None:
        self._scene = scene
        self._refresh()
        if self._opengl is None:
            self._opengl = opengl.shared()
            self._opengl.settled.connect(self._use_opengl)
            self._opengl.acquire()
            self._use_opengl()

    def set_camera(self, camera: Camera) -> None:
        self.solid.set_camera(camera)

    def shutdown(self) -> None:
        self.solid.shutdown()
        if self._opengl is not None:
            self._opengl.settled.disconnect(self._use_opengl)
            self._opengl.release()
            self._opengl = None

    def closeEvent(self, event: QCloseEvent) -> None:
        self.shutdown()

    def resizeEvent(self, event: QResizeEvent) -> None:
        wide = self.width() > _WIDE * self.height()
        self._views.setDirection(QBoxLayout.Direction.LeftToRight if wide else QBoxLayout.Direction.TopToBottom)

    def _use_opengl(self) -> None:
        support = Support.UNKNOWN if self._opengl is None else self._opengl.support
        self.notice.setVisible(support is Support.NONE)
        if support in (Support.SOFTWARE, Support.HARDWARE):
            self.solid.embed(smooth=support is Support.HARDWARE)

    def _refresh(self) -> None:
        self.flat.setVisible(self.controls.flat_views.isChecked())
        if (scene := self._scene) is None:
            return
        together = 1 < len(scene.containers.extents) <= _MOST_TOGETHER
        self.controls.all_containers.setVisible(together)
        selected = 0 <= scene.selected_piece < scene.newest.stop
        focus = int(scene.containers.homes[scene.selected_piece]) if selected else scene.layout
        scene = replace(scene, cutaway=self.controls.cutaway, only_layout=focus)
        self.flat.show_scene(scene)
        alone = None if together and self.controls.all_containers.isChecked() else focus
        self.solid.show_scene(replace(scene, exploded=self.controls.exploded, only_layout=alone))
