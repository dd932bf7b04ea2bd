"""The top, side and front views of a load, at one scale."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from packviz.drawing.painter import paint_scene
from packviz.drawing.scene import Scene
from packviz.drawing.surface import Area, Font, Surface
from packviz.drawing.tiling import VIEWS
from packviz.drawing.transform import Transform

_LEFT, _TOP, _BOTTOM = 30, 20, 24  # around each view, for its title and sizes


class Panel(NamedTuple):
    scene: Scene
    transform: Transform


def row_height(scene: Scene, width: float) -> float:
    """The height that the three views take side by side."""
    length, across, height = scene.containers.extents[scene.layout].tolist()
    return (width - 3 * _LEFT) / (2 * length + across) * max(across, height) + _TOP + _BOTTOM


def arrange(scene: Scene, area: Area) -> list[Panel]:
    """One container's views in a row, a column, or as in a technical drawing: whichever shows them largest."""
    layout = scene.layouts.start if scene.only_layout is not None else scene.layout
    extent = scene.containers.extents[layout]
    sizes = {name: extent[view.axes].tolist() for name, view in VIEWS.items()}

    def scale_of(grid: list[list[str]]) -> float:
        across = min((area.width - _LEFT * len(row) - 4) / sum(sizes[name][0] for name in row) for row in grid)
        down = (area.height - (_TOP + _BOTTOM) * len(grid)) / sum(max(sizes[name][1] for name in row) for row in grid)
        return max(min(across, down), 1e-9)

    grid = max([[[*VIEWS]], [[name] for name in VIEWS], [["top"], ["side", "front"]]], key=scale_of)
    scale = scale_of(grid)
    heights = [max(sizes[name][1] for name in row) * scale + _TOP + _BOTTOM for row in grid]
    widest = max(sum(sizes[name][0] * scale + _LEFT for name in row) for row in grid)
    panels, y = [], area.y + (area.height - sum(heights)) / 2
    for row, height in zip(grid, heights, strict=True):
        x, y = area.x + (area.width - widest - 4) / 2, y + height
        for name in row:
            transform = Transform(x + _LEFT, y - _BOTTOM, scale, area)
            panels.append(Panel(replace(scene, view=name, only_layout=layout), transform))
            x += _LEFT + sizes[name][0] * scale
    return panels


def paint_views(surface: Surface, panels: list[Panel]) -> None:
    for scene, transform in panels:
        paint_scene(surface, scene, transform)
        view, layout = VIEWS[scene.view], scene.layouts.start
        named = len(scene.containers.extents) > 1 and scene.view == "top"
        title = f"{view.title}, container {layout + 1}" if named else view.title
        top = transform.y - scene.containers.extents[layout, view.axes[1]] * transform.scale
        surface.text(transform.x, top - 9, title, Font(11, scene.theme.ink))
