"""A mesh on a pyvista plotter, embedded or off screen. The only module that imports VTK."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyvista
from vtkmodules.vtkRenderingCore import vtkActor, vtkPolyDataMapper

from packviz.drawing.solid.camera import Projection
from packviz.drawing.solid.geometry import Layer, Mesh, merged
from packviz.drawing.theme import rgb

_SOFTWARE_RENDERERS = ("llvmpipe", "softpipe", "swrast", "software", "swiftshader", "basic render")
_LINE_WIDTHS = 1.0, 2.0


class Stage:
    """Two actors that stay for good: one for every box and wall, and one for the bold lines."""

    def __init__(self, plotter: Any) -> None:
        self.plotter = plotter
        self.actors = [_actor(plotter.renderer) for _ in _LINE_WIDTHS]
        plotter.camera_set = True  # or pyvista would aim it afresh at the first frame

    def show(self, mesh: Mesh) -> None:
        self.plotter.renderer.SetBackground(*(channel / 255 for channel in rgb(mesh.background)))
        for actor, layer in zip(self.actors, (merged([mesh.room, mesh.boxes]), mesh.bold), strict=True):
            actor.GetMapper().SetInputData(_polydata(layer))

    def aim(self, projection: Projection, zoom: float = 1.0) -> None:
        """`zoom` is the number of the window's pixels to one of the projection's."""
        camera = self.plotter.renderer.GetActiveCamera()
        camera.ParallelProjectionOn()
        camera.SetFocalPoint(*projection.focus)
        camera.SetPosition(*(projection.focus + 2 * projection.reach * projection.basis[2]))
        camera.SetViewUp(*projection.basis[1])
        camera.SetParallelScale(projection.area.height / projection.scale / 2)
        camera.SetClippingRange(projection.reach, 3 * projection.reach)
        for actor, width in zip(self.actors, _LINE_WIDTHS, strict=True):
            actor.GetProperty().SetLineWidth(width * zoom)

    def is_software(self) -> bool:
        """Whether OpenGL runs on the processor, where smoothing costs too much. Call it after a frame."""
        lines = self.plotter.render_window.ReportCapabilities().lower().splitlines()
        return any(name in line for line in lines if "renderer string" in line for name in _SOFTWARE_RENDERERS)


def _actor(renderer: Any) -> vtkActor:
    mapper = vtkPolyDataMapper()
    mapper.SetInputData(pyvista.PolyData())
    mapper.SetColorModeToDirectScalars()
    # Edges lie exactly on their faces, and must win.
    mapper.SetResolveCoincidentTopologyToPolygonOffset()
    mapper.SetRelativeCoincidentTopologyPolygonOffsetParameters(1.5, 2)
    actor = vtkActor()
    actor.SetMapper(mapper)
    actor.GetProperty().LightingOff()
    actor.GetProperty().BackfaceCullingOn()
    renderer.AddActor(actor)
    return actor


def _polydata(layer: Layer) -> pyvista.PolyData:
    corners, ends = 4 * len(layer.quads), 2 * len(layer.lines)
    data = pyvista.PolyData()
    if corners or ends:
        data.points = np.concatenate([layer.quads.reshape(-1, 3), layer.lines.reshape(-1, 3)]).astype(np.float32)
        data.point_data["colour"] = np.concatenate([layer.quad_colours.repeat(4, 0), layer.line_colours.repeat(2, 0)])
    if corners:
        data.SetPolys(pyvista.CellArray.from_regular_cells(np.arange(corners).reshape(-1, 4), deep=True))
    if ends:
        data.SetLines(pyvista.CellArray.from_regular_cells(corners + np.arange(ends).reshape(-1, 2), deep=True))
    return data
