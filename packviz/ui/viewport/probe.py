"""Run as a child process: draws a frame as the viewport would, since a missing OpenGL context can be a crash."""

from __future__ import annotations

import os

import numpy as np
from PySide6.QtGui import QOpenGLContext
from PySide6.QtWidgets import QApplication

from packviz.drawing.scene import Scene
from packviz.drawing.solid.camera import HOME, Projection
from packviz.drawing.solid.mesh import build_mesh
from packviz.drawing.surface import Area
from packviz.model.instance import Instance
from packviz.model.layout import Layout
from packviz.model.parts import Container, Item
from packviz.model.result import Result


def main() -> None:
    application = QApplication([])
    if not QOpenGLContext(application).create():
        raise SystemExit(1)
    from packviz.ui.viewport.embedded import Embedded

    # A real mesh leaves its shaders in the driver's cache, where the window finds them ready.
    instance = Instance((Container((2, 2, 2)),), (Item((1, 1, 1)),))
    mesh = build_mesh(Scene(Result(instance, (Layout(0, np.array([[0, 0, 0, 0, 1, 1, 1]])),))))
    view = Embedded(None, smooth=False)
    view.widget.resize(64, 64)
    view.show(mesh, Projection.of(HOME, mesh.extent, Area(0, 0, 64, 64)))
    picture = view.widget.grabFramebuffer()
    if picture.pixel(32, 32) == picture.pixel(0, 0):
        raise SystemExit(1)
    print("software" if view.actors.is_software() else "hardware", flush=True)
    os._exit(0)  # nothing here is worth a slow and fragile tear-down


if __name__ == "__main__":
    main()
