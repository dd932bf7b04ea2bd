"""The ways in which a replay shows a run. Each view has the window's painters draw a scene, and keeps the pictures.

Labels, hatching and marks are sized in pixels, so a sheet is recorded at two sizes, and the page takes the nearer.
A load is recorded as its mesh, which holds for every camera, and as the marks in front of it, pinned to the world.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Protocol

import numpy as np

from packviz.drawing import tiling
from packviz.drawing import views as three_views
from packviz.drawing.labels import description
from packviz.drawing.marks import Marks
from packviz.drawing.order import ORDER_HEIGHT, paint_order
from packviz.drawing.overlays import Overlay
from packviz.drawing.painter import MARGIN, paint_scene
from packviz.drawing.scene import Scene
from packviz.drawing.solid.camera import HOME, Projection
from packviz.drawing.solid.foreground import paint_foreground
from packviz.drawing.solid.geometry import Colours, Mesh, Primitives
from packviz.drawing.solid.mesh import build_mesh
from packviz.drawing.surface import Area, Paint
from packviz.drawing.transform import Transform
from packviz.model.grid import Ints
from packviz.model.layout import items_of
from packviz.replay.pictures import Pictures
from packviz.replay.pinning import PinningSurface
from packviz.replay.recording import Call, RecordingSurface

# The room for a pane's picture on a phone and on a desktop, in pixels.
_ROOM_ALONE = ((360, 430), (820, 600))
_ROOM_COMPARED = ((220, 320), (520, 500))
# A load's three views take three times as long to draw, and have one size.
_ROOM_FOR_THREE_ALONE, _ROOM_FOR_THREE_COMPARED = (460, 480), (330, 380)
_LEAST_WIDTH_FOR_ORDER = 200
_MOST_CONTAINERS_IN_3D = 12  # as in the window; of more, the current one is shown
# Between two axes, a camera sees the same three sides of every box. One camera stands for each such quarter.
_CAMERAS = [HOME._replace(azimuth=(HOME.azimuth % 90) + 90 * quarter) for quarter in range(4)]
_PINNING_AREA = Area(0, 0, 640, 480)
_LEAST_UNITS = 1000  # along a load's longest side


class RecordedView(Protocol):
    def data(self) -> dict[str, Any]:
        """What the page must know of the view as a whole."""

    def record(self, scene: Scene) -> list[int]:
        """The pictures of a step: one for each size, or the mesh and then one for each quarter."""

    def record_ghost(self, scene: Scene, boxes: Ints) -> list[int]:
        """What to draw over each of those pictures to show a candidate."""


def views_of(pictures: Pictures, scene: Scene, rivals: Sequence[Scene], has_order: bool) -> list[RecordedView]:
    """The views that suit a result. `rivals` are those that it is compared with, itself among them."""
    rooms, count = _ROOM_COMPARED if len(rivals) > 1 else _ROOM_ALONE, len(scene.layouts)
    if scene.result.instance.dimension == 3:
        solid = RecordedLoad(pictures, scene, alone=count > _MOST_CONTAINERS_IN_3D)
        room = _ROOM_FOR_THREE_COMPARED if len(rivals) > 1 else _ROOM_FOR_THREE_ALONE
        return [solid, FlatView(pictures, "Three views", [room], three_views.arrange)]
    # Single sheets and strips share one scale, so that their heights can be compared by eye.
    tick = scene.result.instance.tick
    extents = [rival.containers.extents for rival in rivals if rival.result.instance.tick == tick]
    sheet = tuple(np.concatenate(extents).max(axis=0).tolist())
    noun = "bar" if scene.result.instance.is_bars else "sheet"
    choices = [(f"All {noun}s", tiling.bounds(scene)[2:], False), (f"One {noun}", sheet, True)]
    views: list[RecordedView] = []
    for title, world, alone in choices if count > 1 else choices[1:]:
        sizes = [_snug(world, room, has_order) for room in rooms]
        arrange = partial(_one_panel, world, alone=alone)
        views.append(FlatView(pictures, title, sizes, arrange, has_order))
    return views


class FlatView:
    def __init__(
        self,
        pictures: Pictures,
        title: str,
        sizes: Sequence[tuple[int, int]],
        arrange: Callable[[Scene, Area], list[three_views.Panel]],
        has_order: bool = False,
    ) -> None:
        self._pictures, self._title, self._sizes, self._arrange = pictures, title, sizes, arrange
        self._order_height = ORDER_HEIGHT * has_order

    def data(self) -> dict[str, Any]:
        return {"title": self._title, "sizes": self._sizes}

    def record(self, scene: Scene) -> list[int]:
        flat = scene.result.instance.dimension == 2  # in a load's views, pieces lie behind each other
        return [
            self._pictures.record(
                (self, size, self._panels(scene, size)[0].scene.only_layout),
                partial(self._paint, size),
                scene,
                described=flat,
            )
            for size in self._sizes
        ]

    def record_ghost(self, scene: Scene, boxes: Ints) -> list[int]:
        scene = _ghost_scene(scene, boxes)
        return [self._pictures.record((self, "ghost"), partial(self._paint_ghost, size), scene) for size in self._sizes]

    def _panels(self, scene: Scene, size: tuple[int, int]) -> list[three_views.Panel]:
        return self._arrange(scene, Area(0, 0, size[0], size[1] - self._order_height))

    def _paint(self, size: tuple[int, int], scene: Scene) -> list[Call]:
        surface, panels = RecordingSurface(), self._panels(scene, size)
        if scene.result.instance.dimension == 3:
            three_views.paint_views(surface, panels)
        else:
            paint_scene(surface, *panels[0])
        if Overlay.ORDER in scene.drawn and self._order_height:
            paint_order(surface, scene, Area(4, size[1] - ORDER_HEIGHT, size[0] - 8, ORDER_HEIGHT))
        return surface.calls

    def _paint_ghost(self, size: tuple[int, int], scene: Scene) -> list[Call]:
        surface = RecordingSurface()
        for shown, transform in self._panels(scene, size):
            Marks(surface, shown, transform.at(*tiling.origin(shown, shown.layout))).paint_over()
        return surface.calls


def _one_panel(world: Sequence[float], scene: Scene, area: Area, alone: bool) -> list[three_views.Panel]:
    transform = Transform.fitting(world[0], world[1], area.inset(MARGIN, MARGIN - 6, MARGIN / 2, MARGIN))
    return [three_views.Panel(replace(scene, only_layout=scene.layout) if alone else scene, transform)]


def _snug(world: Sequence[float], room: tuple[int, int], has_order: bool) -> tuple[int, int]:
    """The part of the room that the world takes up, with its margins and the row of the order."""
    across, down = 1.5 * MARGIN, 2 * MARGIN - 6 + ORDER_HEIGHT * has_order
    scale = min((room[0] - across) / world[0], (room[1] - down) / world[1])
    width = max(world[0] * scale + across, _LEAST_WIDTH_FOR_ORDER * has_order)
    return math.ceil(width), math.ceil(world[1] * scale + down)


def _ghost_scene(scene: Scene, boxes: Ints) -> Scene:
    return replace(scene, step=None, overlays=frozenset(), ghosts=boxes)


class RecordedLoad:
    """Coordinates are whole numbers of a unit that is small enough for the marks in a container of a few ticks."""

    def __init__(self, pictures: Pictures, scene: Scene, alone: bool, series: str = "steps") -> None:
        self._pictures, self._alone, self._series = pictures, alone, series
        empty = replace(scene, step_number=0)
        shown = [replace(empty, only_layout=layout) for layout in scene.layouts] if alone else [empty]
        self._extent = np.array([np.zeros(3), np.max([build_mesh(each).extent[1] for each in shown], axis=0)])
        self._per_tick = 10 ** max(0, math.ceil(math.log10(_LEAST_UNITS / self._extent.max())))
        self._mesh: Mesh | None = None  # that of the step in hand

    def data(self) -> dict[str, Any]:
        return {"title": "3D", "extent": (self._extent[1] * self._per_tick).tolist()}

    def record(self, scene: Scene) -> list[int]:
        scene = replace(scene, only_layout=scene.layout) if self._alone else scene
        self._mesh = build_mesh(scene)
        solid = self._pictures.record(
            self._series, partial(_mesh_calls, self._per_tick), scene, described=self._series == "steps"
        )
        return [solid, *self._record_front(scene, "front", captions=True)]

    def record_ghost(self, scene: Scene, boxes: Ints) -> list[int]:
        scene = replace(scene, only_layout=scene.layout) if self._alone else scene
        return [-1, *self._record_front(_ghost_scene(scene, boxes), "ghost", captions=False)]

    def _record_front(self, scene: Scene, series: str, captions: bool) -> list[int]:
        numbers: list[int] = []
        for quarter in range(len(_CAMERAS)):
            paint = partial(self._paint_front, quarter, captions)
            numbers.append(self._pictures.record((self._series, series, quarter), paint, scene, turned=quarter > 0))
        return numbers

    def _paint_front(self, quarter: int, captions: bool, scene: Scene) -> list[Call]:
        assert self._mesh is not None, "a step is recorded before its ghosts"
        projection = Projection.of(_CAMERAS[quarter], self._extent, _PINNING_AREA)
        # With room all round, no tag is pushed in from a side that the page's picture may not have there.
        surface = PinningSurface(projection._replace(area=_PINNING_AREA.inset(*[-400] * 4)), self._per_tick)
        paint_foreground(surface, scene, self._mesh, surface.projection, captions=captions)
        return surface.calls


def _mesh_calls(scale: int, scene: Scene) -> list[Call]:
    """A box's faces have a stroke, which the page shades into their rims as the window does."""
    mesh, instance = build_mesh(scene), scene.result.instance
    items = items_of(scene.result.boxes)[scene.pieces][mesh.owners]
    boxes = Call("face", Paint(stroke=scene.theme.outline), mesh.boxes.quads * scale)
    boxes.fills, boxes.describe = _hex(mesh.boxes.quad_colours), lambda row: description(instance, int(items[row]))
    calls = [boxes, *_by_colour(mesh.room, scale, 1), *_by_colour(mesh.bold, scale, 2)]
    return [call for call in calls if len(call.points)]


def _by_colour(layer: Primitives, scale: int, width: int) -> list[Call]:
    """A call for each run of one colour, since each overlay adds its own run to a mesh."""
    calls = []
    for kind, shapes, colours in (("face", layer.quads, layer.quad_colours), ("edge", layer.lines, layer.line_colours)):
        starts = np.flatnonzero(np.diff(colours.astype(np.int64), axis=0, prepend=-1).any(axis=1))
        for run, colour in zip(np.split(shapes, starts[1:]), _hex(colours[starts]), strict=False):
            style = Paint(fill=colour) if kind == "face" else Paint(stroke=colour, width=width)
            calls.append(Call(kind, style, run * scale))
    return calls


def _hex(colours: Colours) -> list[str]:
    digits = colours.tobytes().hex()
    return [f"#{digits[start : start + 6]}" for start in range(0, len(digits), 6)]
