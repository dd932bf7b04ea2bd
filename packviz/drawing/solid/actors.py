"""A mesh on a pyvista plotter, embedded or off screen. The only module that imports VTK."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyvista
from vtkmodules.vtkRenderingCore import vtkActor, vtkPolyDataMapper

from packviz.drawing.solid.camera import Projection
from packviz.drawing.solid.geometry import Mesh, Primitives, merged
from packviz.drawing.theme import rgb

_SOFTWARE_RENDERERS = ("llvmpipe", "softpipe", "swrast", "software", "swiftshader", "basic render")
_LINE_WIDTHS = 1.0, 2.0
_LIFT = 1.5  # pixels by which lines come towards the viewer, since they lie exactly on faces

# A box's edges are shaded into its faces. Without a graphics card, lines would cost several times what faces do.
_FACE_CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], np.float32)
_NO_EDGE = 0.5
_VERTEX_CODE = {
    "//VTK::Normal::Dec": "in vec2 placeOnFace; out vec2 onFace;",
    "//VTK::Normal::Impl": "onFace = placeOnFace;",
}
_FRAGMENT_CODE = {
    "//VTK::Normal::Dec": "in vec2 onFace;",
    "//VTK::Light::Impl": """
        vec2 perPixel = max(fwidth(onFace), 1e-7);
        vec2 pixels = min(onFace, 1.0 - onFace) / perPixel;
        float edge = clamp(0.5 + 0.5 * zoom - min(pixels.x, pixels.y), 0.0, 1.0);
        float roomy = clamp(0.1 / (zoom * max(perPixel.x, perPixel.y)), 0.35, 1.0);
        gl_FragData[0].rgb *= 1.0 - 0.68 * edge * roomy;
    """,
}


class MeshActors:
    """Three actors that stay for good: one for every box and wall, and two for thin and bold lines."""

    def __init__(self, plotter: Any) -> None:
        self.plotter = plotter
        self.actors = [_actor(plotter.renderer) for _ in range(1 + len(_LINE_WIDTHS))]
        _shade_edges(self.actors[0])
        plotter.camera_set = True  # or pyvista would aim it afresh at the first frame

    def show(self, mesh: Mesh) -> None:
        self.plotter.renderer.SetBackground(*(channel / 255 for channel in rgb(mesh.background)))
        solid = _polydata(merged([mesh.boxes, Primitives(*mesh.room[:2])]))
        places = np.full((solid.n_points // 4, 4, 2), _NO_EDGE, np.float32)
        places[: len(mesh.boxes.quads)] = _FACE_CORNERS
        solid.point_data.set_array(places.reshape(-1, 2), "place")
        thin = _polydata(Primitives(lines=mesh.room.lines, line_colours=mesh.room.line_colours))
        for actor, data in zip(self.actors, (solid, thin, _polydata(mesh.bold)), strict=True):
            actor.GetMapper().SetInputData(data)

    def aim(self, projection: Projection, zoom: float = 1.0) -> None:
        """`zoom` is the number of the window's pixels to one of the projection's."""
        camera = self.plotter.renderer.GetActiveCamera()
        camera.ParallelProjectionOn()
        camera.SetFocalPoint(*projection.focus)
        camera.SetPosition(*(projection.focus + 2 * projection.reach * projection.basis[2]))
        camera.SetViewUp(*projection.basis[1])
        camera.SetParallelScale(projection.area.height / projection.scale / 2)
        camera.SetClippingRange(projection.reach, 3 * projection.reach)
        self.actors[0].GetShaderProperty().GetFragmentCustomUniforms().SetUniformf("zoom", zoom)
        for actor, width in zip(self.actors[1:], _LINE_WIDTHS, strict=True):
            actor.GetProperty().SetLineWidth(width * zoom)
            actor.SetPosition(*(projection.basis[2] * _LIFT * width / projection.scale))

    def is_software(self) -> bool:
        """Whether OpenGL runs on the processor, where smoothing costs too much. Call it after a frame."""
        lines = self.plotter.render_window.ReportCapabilities().lower().splitlines()
        return any(name in line for line in lines if "renderer string" in line for name in _SOFTWARE_RENDERERS)


def _actor(renderer: Any) -> Any:
    mapper = vtkPolyDataMapper()
    mapper.SetInputData(pyvista.PolyData())
    mapper.SetColorModeToDirectScalars()
    actor = vtkActor()
    actor.SetMapper(mapper)
    actor.GetProperty().LightingOff()
    actor.GetProperty().BackfaceCullingOn()
    renderer.AddActor(actor)
    return actor


def _shade_edges(actor: Any) -> None:
    actor.GetMapper().MapDataArrayToVertexAttribute("placeOnFace", "place", 0, -1)
    shaders = actor.GetShaderProperty()
    for marker, code in _VERTEX_CODE.items():
        shaders.AddVertexShaderReplacement(marker, True, f"{marker}\n{code}\n", False)
    for marker, code in _FRAGMENT_CODE.items():
        shaders.AddFragmentShaderReplacement(marker, True, f"{marker}\n{code}\n", False)
    # A shader that sets the depth must run for hidden pixels too.
    shaders.AddFragmentShaderReplacement("//VTK::Depth::Impl", True, "", False)
    shaders.GetFragmentCustomUniforms().SetUniformf("zoom", 1.0)


def _polydata(layer: Primitives) -> Any:
    corners, ends = 4 * len(layer.quads), 2 * len(layer.lines)
    data = pyvista.PolyData()
    if corners or ends:
        data.points = np.concatenate([layer.quads.reshape(-1, 3), layer.lines.reshape(-1, 3)]).astype(np.float32)
        data.point_data["colour"] = np.concatenate([layer.quad_colours.repeat(4, 0), layer.line_colours.repeat(2, 0)])
    if corners:
        data.SetPolys(_cells(0, len(layer.quads), 4))
    if ends:
        data.SetLines(_cells(corners, len(layer.lines), 2))
    return data


def _cells(first: int, count: int, size: int) -> pyvista.CellArray:
    """Cells that each take the next `size` points."""
    points: Any = np.arange(first, first + count * size).reshape(count, size)
    return pyvista.CellArray.from_regular_cells(points, deep=True)
