"""The pyvista widget. It only draws: the mouse and the keys go to the widget beneath it."""

from __future__ import annotations

import importlib

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget
from pyvistaqt import QtInteractor

from packviz.drawing.solid.actors import MeshActors
from packviz.drawing.solid.camera import Projection
from packviz.drawing.solid.geometry import Mesh

# This module is imported off the GUI thread. pyvista would load these on it, for the first widget.
for _name in ("vtkRenderingOpenGL2", "vtkInteractionWidgets", "vtkViewsContext2D"):
    importlib.import_module(f"vtkmodules.{_name}")


class Embedded:
    def __init__(self, parent: QWidget | None, *, smooth: bool) -> None:
        self.widget = QtInteractor(parent, auto_update=False, multi_samples=8 if smooth else 0, lighting="none")
        self.widget.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.widget.setAcceptDrops(False)
        self.actors = MeshActors(self.widget)
        self._mesh: Mesh | None = None

    def show(self, mesh: Mesh, projection: Projection) -> None:
        if mesh is not self._mesh:
            self.actors.show(mesh)
            self._mesh = mesh
        self.actors.aim(projection, self.widget.devicePixelRatioF())
        self.widget.update()

    def close(self) -> None:
        self.widget.close()
        self.widget.deleteLater()
