"""A 3D pane: the viewport, its three flat views and their controls."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QCloseEvent, QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QLabel, QVBoxLayout, QWidget

from packviz.drawing.scene import NOTHING_LIT, Lit, Scene
from packviz.drawing.score_map import move_near
from packviz.drawing.solid.camera import HOME, Camera, fitting_scale
from packviz.drawing.solid.foreground import pixels_in
from packviz.drawing.surface import Area
from packviz.drawing.terms import TermMarks
from packviz.model.step import Candidate
from packviz.ui.loads import LoadStrip
from packviz.ui.viewport import opengl
from packviz.ui.viewport.controls import Controls
from packviz.ui.viewport.flat_views import FlatViews
from packviz.ui.viewport.opengl import Support
from packviz.ui.viewport.solid_view import SolidView

_MOST_TOGETHER = 12  # containers; with more, each would be too small to see
_STRETCH = 9, 4  # of the 3D view and the flat views


class LoadView(QWidget):
    """Call `shutdown` before it is deleted."""

    hovered = Signal(int)  # an item, or -1
    picked = Signal(int)  # a piece, or -1
    camera_changed = Signal(object)  # by the user; `set_camera` is silent, so panes can be linked
    pointed = Signal(object)  # a point of the 3D picture, or None when the pointer has left
    dropped = Signal(object)  # that of a click

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.strip = LoadStrip()
        self.controls, self.solid, self.flat = Controls(), SolidView(), FlatViews()
        self.notice = QLabel("OpenGL is not available. The 2D views work as usual; the 3D view is a sketch.")
        self.notice.setWordWrap(True)
        self.notice.setMargin(4)
        self._scene: Scene | None = None
        self._opengl: opengl.OpenGL | None = None
        self._views = QBoxLayout(QBoxLayout.Direction.TopToBottom)
        self._views.addWidget(self.solid, _STRETCH[0])
        self._views.addWidget(self.flat, _STRETCH[1])
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.controls)
        column.addWidget(self.notice)
        column.addLayout(self._views, 1)
        column.addWidget(self.strip)
        self.notice.hide()
        for view in (self.solid, self.flat):
            view.hovered.connect(self.hovered)
            view.picked.connect(self.picked)
        self.solid.camera_changed.connect(self.camera_changed)
        self.solid.pointed.connect(self.pointed)
        self.solid.clicked.connect(self.dropped)
        self.controls.view_chosen.connect(self.solid.look_from)
        self.controls.changed.connect(self._refresh)
        self.strip.changed.connect(self._refresh)

    @property
    def camera(self) -> Camera:
        return self.solid.camera

    @property
    def is_ready(self) -> bool:
        """False while OpenGL is being looked for; the pane shows a sketch of the load meanwhile."""
        return self._opengl is None or self._opengl.support is not Support.UNKNOWN

    def show_scene(self, scene: Scene) -> None:
        earlier, self._scene = self._scene, scene
        if earlier is None or earlier.result is not scene.result:
            self._arrange()
        self._refresh()
        if self._opengl is None:
            self._opengl = opengl.shared()
            self._opengl.settled.connect(self._use_opengl)
            self._opengl.acquire()
            self._use_opengl()

    def set_camera(self, camera: Camera) -> None:
        self.solid.set_camera(camera)

    def magnify(self, magnification: float) -> None:
        """A magnified view is for an audience, and has the 3D picture alone."""
        if magnification != self.solid.magnification:
            self.solid.magnification = magnification
            self.controls.setVisible(magnification == 1)
            self._refresh()
            self.solid.update()

    def move_near(self, scene: Scene, x: float, y: float, *, anywhere: bool) -> Candidate | None:
        solid = self.solid
        if solid.scene is None or scene.next_layout not in solid.scene.layouts or solid.scene.exploded:
            return None
        to_pixels = pixels_in(solid.scene, solid.mesh, solid.foreground_projection, scene.next_layout)
        return move_near(scene, to_pixels, x, y, anywhere=anywhere)

    def lit_at(self, scene: Scene, x: float, y: float) -> Lit:
        solid = self.solid
        if solid.scene is None or scene.step is None or not solid.scene.shows_step:
            return NOTHING_LIT
        projection = solid.foreground_projection
        to_pixels = pixels_in(solid.scene, solid.mesh, projection, solid.scene.layout)
        return TermMarks(scene, scene.step, to_pixels, projection.area).lit_at(x, y)

    def shutdown(self) -> None:
        self.solid.shutdown()
        if self._opengl is not None:
            self._opengl.settled.disconnect(self._use_opengl)
            self._opengl.release()
            self._opengl = None

    def closeEvent(self, event: QCloseEvent) -> None:
        self.shutdown()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        """The flat views go at the side or underneath, whichever leaves the 3D picture larger."""
        if self._scene is not None:
            extent = np.array([(0, 0, 0), self._scene.containers.extents.max(axis=0)], np.float64)
            share, (width, height) = _STRETCH[0] / sum(_STRETCH), (self.width(), max(self.height(), 1))
            beside, above = (
                fitting_scale(HOME, extent, Area(0, 0, *room))
                for room in ((share * width, height), (width, share * height))
            )
            directions = QBoxLayout.Direction
            self._views.setDirection(directions.LeftToRight if beside > 1.05 * above else directions.TopToBottom)

    def _use_opengl(self) -> None:
        support = Support.UNKNOWN if self._opengl is None else self._opengl.support
        self.notice.setVisible(support is Support.NONE)
        if support in (Support.SOFTWARE, Support.HARDWARE):
            self.solid.embed(smooth=support is Support.HARDWARE)

    def _refresh(self) -> None:
        self.flat.setVisible(self.controls.flat_views.isChecked() and self.solid.magnification == 1)
        if (scene := self._scene) is None:
            return
        together = 1 < len(scene.containers.extents) <= _MOST_TOGETHER
        self.controls.all_containers.setVisible(together)
        selected = 0 <= scene.selected_piece < scene.newest.stop
        focus = (
            int(scene.containers.homes[scene.selected_piece])
            if selected
            else scene.next_layout
            if scene.moves
            else scene.layout
        )
        scene = self.strip.unloaded(replace(scene, cutaway=self.controls.cutaway, only_layout=focus))
        self.flat.show_scene(scene)
        alone = None if together and self.controls.all_containers.isChecked() else focus
        self.solid.show_scene(replace(scene, exploded=self.controls.exploded, only_layout=alone))
