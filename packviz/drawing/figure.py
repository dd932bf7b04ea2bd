"""A figure: one or several scenes with their titles, sentences and a legend.

Text has a fixed size on a page that is then scaled as a whole, so a figure looks the same at any size in pixels. The
panes take the grid in which their pictures come out largest.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TypeAlias

from packviz.drawing import legend, tiling, views
from packviz.drawing.loads.gauges import paint_strip, strip_height
from packviz.drawing.order import ORDER_HEIGHT, paint_order
from packviz.drawing.overlays import COLOURINGS, Overlay, spaces_title
from packviz.drawing.painter import MARGIN, fitted, paint_scene
from packviz.drawing.scene import Scene
from packviz.drawing.shapes import shortened, wrapped
from packviz.drawing.solid.camera import HOME, Camera, Projection
from packviz.drawing.solid.foreground import paint_foreground
from packviz.drawing.solid.geometry import Mesh
from packviz.drawing.solid.mesh import build_mesh
from packviz.drawing.solid.vector import paint_mesh
from packviz.drawing.surface import Area, Font, Paint, Surface
from packviz.drawing.svg_surface import SvgSurface
from packviz.drawing.transform import Transform
from packviz.model.summary import headline

# Draws a mesh with OpenGL, and says whether it could.
MeshPainter: TypeAlias = Callable[[Mesh, Projection], bool]

_PAD, _HEADING, _TITLE, _LINE = 18, 34, 42, 17
_MOST_SENTENCE_LINES = 4
_MOST_ACROSS = 3
_SELF_EXPLAINING = {Overlay.LABELS, Overlay.METHOD, *COLOURINGS}  # so the legend leaves them out
_LEAST_LEGIBLE = 0.9  # zoom
_LEAST_PANE = 340 * 440  # square pixels before zooming


@dataclass(frozen=True)
class Figure:
    """The last three fields are for an animation, whose frames must all have one layout."""

    scenes: tuple[Scene, ...]
    titles: tuple[str, ...]
    heading: str = ""
    camera: Camera = HOME
    sentence_lines: int | None = None
    keyed: Mapping[Overlay, str] | None = None
    method_lines: int | None = None

    @property
    def legend(self) -> Mapping[Overlay, str]:
        """The overlays that need a key, each with its title."""
        if self.keyed is not None:
            return self.keyed
        shown = {overlay for scene in self.scenes for overlay in scene.drawn if _is_seen(overlay, scene)}
        titles = {overlay: overlay.title for overlay in Overlay if overlay in shown - _SELF_EXPLAINING}
        if Overlay.SPACES in titles:
            titles[Overlay.SPACES] = spaces_title(scene.step for scene in self.scenes)
        return titles

    @property
    def method_height(self) -> int:
        lines = self.method_lines
        if lines is None:
            lines = max(len(scene.pseudocode) * (Overlay.METHOD in scene.drawn) for scene in self.scenes)
        return lines * _LINE + 8 * bool(lines)


def _is_seen(overlay: Overlay, scene: Scene) -> bool:
    if overlay is not Overlay.WASTE:
        return True
    given_up = scene.step is not None and scene.step.waste is not None and len(scene.step.waste) > 0
    return given_up or (scene.is_closed(0) and scene.result.utilisation < 1)


def natural_size(figure: Figure) -> tuple[int, int]:
    """A size in pixels at which the figure has no room to spare."""
    count, aspect = len(figure.scenes), min(map(_aspect, figure.scenes))
    columns = count if count <= _MOST_ACROSS or (count == 4 and aspect < 0.8) else math.ceil(math.sqrt(count))
    if count <= _MOST_ACROSS and aspect > 1.7:
        columns = 1
    down = -(-count // columns)
    crowded = max(len(scene.layouts) for scene in figure.scenes) > 12
    most_width, most_height = (1500, 1100) if crowded else (1000 if columns == 1 else 1300, 700 if down == 1 else 900)
    width = min(most_width / columns - 2 * MARGIN, max(most_height / down, 300) * aspect)
    cell = max(width + 2 * MARGIN, 760 if figure.method_height else 560 if count == 1 else 340)
    measurer = SvgSurface(0, 0)
    total = columns * (cell + _PAD) + _PAD
    text = _TITLE + _below(measurer, figure, cell)
    height = down * (max(width / aspect, 60) + 2 * MARGIN + text + _PAD) + _around(measurer, figure, total) + _PAD
    return 2 * round(total / 2), 2 * round(height / 2)


def paint_figure(surface: Surface, figure: Figure, page: Area, mesh_painter: MeshPainter | None = None) -> None:
    theme = figure.scenes[0].theme
    surface.rects(page, Paint(fill=theme.background))
    area = page.inset(_PAD, _PAD, _PAD, _PAD)
    if figure.heading:
        font = Font(20, theme.ink, bold=True)
        surface.text(area.x, area.y + 10, shortened(surface, figure.heading, font, area.width), font)
    key = len(legend.legend_rows(surface, figure.legend, area.width)) * legend.ROW
    legend.paint_legend(surface, figure.legend, Area(area.x, area.bottom - key + 4, area.width, key), theme)
    area = area.inset(0, _HEADING * bool(figure.heading), 0, key)
    for scene, title, cell in zip(figure.scenes, figure.titles, _cells(surface, figure, area), strict=True):
        below = _below(surface, figure, cell.width)
        _paint_title(surface, scene, title, cell)
        picture = cell.inset(0, _TITLE, 0, below)
        if scene.result.instance.dimension == 2:
            paint_scene(surface, scene, _shared_transform(figure, scene, picture))
        else:
            _paint_load(surface, figure, scene, picture, mesh_painter)
        _paint_below(surface, figure, scene, Area(cell.x, picture.bottom, cell.width, below))


def svg_document(figure: Figure, size: tuple[int, int] | None = None) -> str:
    page = page_for(figure, size)
    surface = SvgSurface(page.width, page.height)
    paint_figure(surface, figure, page)
    return surface.document(figure.heading or figure.titles[0], size or (round(page.width), round(page.height)))


def page_for(figure: Figure, size: tuple[int, int] | None) -> Area:
    """The page to draw on, in the shape of `size`. It is then scaled, so text keeps its proportion at any size."""
    width, height = natural_size(figure)
    if size is None:
        return Area(0, 0, width, height)
    # Text shrinks with the picture only when there would otherwise be no room for the panes.
    zoom = max(math.sqrt(size[0] * size[1] / (width * height)), _LEAST_LEGIBLE)
    zoom = min(zoom, size[0] / 420, size[1] / 420, math.sqrt(size[0] * size[1] / (_LEAST_PANE * len(figure.scenes))))
    return Area(0, 0, size[0] / zoom, size[1] / zoom)


def _shared_transform(figure: Figure, scene: Scene, area: Area) -> Transform:
    """Single sheets stand on one line, at one scale, so that their heights can be compared by eye."""
    tick = scene.result.instance.tick
    if any(len(other.layouts) > 1 or other.result.instance.tick != tick for other in figure.scenes):
        return fitted(scene, area)
    width, height = (max(tiling.bounds(other)[side] for other in figure.scenes) for side in (2, 3))
    return Transform.fitting(width, height, area.inset(MARGIN, MARGIN, MARGIN, MARGIN))


def _aspect(scene: Scene) -> float:
    if scene.result.instance.dimension == 3:
        return 1.3
    _, _, width, height = tiling.bounds(scene)
    return width / height


def _cells(surface: Surface, figure: Figure, area: Area) -> list[Area]:
    """The grid in which the pictures come out largest."""
    count, aspect = len(figure.scenes), min(map(_aspect, figure.scenes))

    def cell(columns: int) -> tuple[float, float]:
        return (area.width + _PAD) / columns - _PAD, (area.height + _PAD) / -(-count // columns) - _PAD

    def picture_width(columns: int) -> float:
        width, height = cell(columns)
        return min(width - 2 * MARGIN, (height - _TITLE - _below(surface, figure, width) - 2 * MARGIN) * aspect)

    columns = max(range(1, count + 1), key=picture_width)
    width, height = cell(columns)
    return [
        Area(area.x + n % columns * (width + _PAD), area.y + n // columns * (height + _PAD), width, height)
        for n in range(count)
    ]


def _around(surface: Surface, figure: Figure, width: float) -> float:
    key = legend.legend_rows(surface, figure.legend, width - 2 * _PAD)
    return _HEADING * bool(figure.heading) + legend.ROW * len(key)


def _below(surface: Surface, figure: Figure, width: float) -> float:
    lines = figure.sentence_lines
    if lines is None:
        lines = max(len(_sentence(surface, scene, width, _MOST_SENTENCE_LINES)) for scene in figure.scenes)
    return ORDER_HEIGHT * (Overlay.ORDER in figure.legend) + figure.method_height + (lines * _LINE + 12 if lines else 0)


def _sentence(surface: Surface, scene: Scene, width: float, most: int) -> list[str]:
    font = Font(13, scene.theme.ink)
    lines = wrapped(surface, scene.step.sentence, font, width) if scene.step is not None and most else []
    if len(lines) <= most:
        return lines
    return [*lines[: most - 1], shortened(surface, " ".join(lines[most - 1 :]), font, width)]


def _paint_title(surface: Surface, scene: Scene, title: str, cell: Area) -> None:
    result, theme = scene.result, scene.theme
    status = headline(result)
    if scene.step_number is not None:
        placed = f"{scene.newest.stop:,} of {result.instance.piece_count:,} placed"
        status = f"Step {scene.steps_done:,} of {result.step_count:,} · "
        status += headline(result) if scene.steps_done == result.step_count else placed
    for y, text, font in ((9, title, Font(16, theme.ink, bold=True)), (29, status, Font(13, theme.muted))):
        surface.text(cell.x, cell.y + y, shortened(surface, text, font, cell.width), font)


def _paint_below(surface: Surface, figure: Figure, scene: Scene, area: Area) -> None:
    if Overlay.ORDER in scene.drawn:
        paint_order(surface, scene, area._replace(height=ORDER_HEIGHT))
    top = area.y + ORDER_HEIGHT * (Overlay.ORDER in figure.legend)
    most = _MOST_SENTENCE_LINES if figure.sentence_lines is None else figure.sentence_lines
    for number, line in enumerate(_sentence(surface, scene, area.width, most)):
        surface.text(area.x, top + 3 + (number + 0.5) * _LINE, line, Font(13, scene.theme.ink))
    if Overlay.METHOD in scene.drawn:
        _paint_method(surface, scene, Area(area.x, area.bottom - figure.method_height, area.width, 0))


def _paint_method(surface: Surface, scene: Scene, area: Area) -> None:
    """The pseudo-code, one line to a row, with the step's own line shaded and its values beside the lines."""
    assert scene.step is not None
    theme = scene.theme
    for index, line in enumerate(scene.pseudocode):
        is_current, y = index == scene.step.line, area.y + (index + 0.5) * _LINE
        if is_current:
            surface.rects((area.x, y - _LINE / 2, area.width, _LINE), Paint(fill=theme.accent, opacity=0.15))
        surface.text(area.x + 16, y, str(index + 1), Font(11, theme.muted), "end")
        x, font = area.x + 24 + 6 * (len(line) - len(line.lstrip())), Font(12, theme.ink, is_current)
        text = shortened(surface, line.strip(), font, area.right - x)
        surface.text(x, y, text, font)
        x, font = x + surface.text_width(text, font) + 12, Font(12, theme.accent)
        if index in scene.step.values and area.right - x > 30:
            surface.text(x, y, shortened(surface, scene.step.values[index], font, area.right - x), font)


def _paint_load(surface: Surface, figure: Figure, scene: Scene, area: Area, mesh_painter: MeshPainter | None) -> None:
    """The load from the camera, above its three views. Several containers get the one or the other."""
    several, strip = len(scene.layouts) > 1, strip_height(scene)
    paint_strip(surface, scene, area.inset(0, area.height - strip, 0, 0))
    area = area.inset(0, 0, 0, strip)
    if several and mesh_painter is None:
        _paint_each_container(surface, scene, area)
        return
    if not several:
        height = min(views.row_height(scene, area.width), 0.38 * area.height)
        views.paint_views(surface, views.arrange(scene, area.inset(0, area.height - height, 0, 0)))
        area = area.inset(0, 0, 0, height)
    mesh = build_mesh(scene)
    projection = Projection.of(figure.camera, mesh.extent, area)
    if mesh_painter is None or not mesh_painter(mesh, projection):
        paint_mesh(surface, mesh, projection, scene.theme)
    paint_foreground(surface, scene, mesh, projection)


def _paint_each_container(surface: Surface, scene: Scene, area: Area) -> None:
    count = len(scene.layouts)

    def room(columns: int) -> float:
        width, height = area.width / columns, area.height / -(-count // columns)
        return views.arrange(scene, Area(0, 0, width, height))[0].transform.scale

    columns = max(range(1, math.isqrt(count) + 3), key=room)
    width, height = area.width / columns, area.height / -(-count // columns)
    for layout in scene.layouts:
        cell = Area(area.x + layout % columns * width, area.y + layout // columns * height, width, height)
        views.paint_views(surface, views.arrange(replace(scene, only_layout=layout), cell))
