"""The door, the supports and the zone in which the load may balance, in any view.

Each is a few points of the container's space. A view gives the function that takes such points to its pixels, so the
flat views and the 3D view share all of the drawing.
"""

from __future__ import annotations

import numpy as np

from packviz.drawing.overlays import Overlay
from packviz.drawing.scene import Scene
from packviz.drawing.shapes import support_mark
from packviz.drawing.surface import Paint, Surface, ToPixels
from packviz.model.balance import allowed_zone, balance, support_loads


def paint_road_marks(surface: Surface, scene: Scene, layout: int, to_pixels: ToPixels, view: str | None) -> None:
    """`view` names a flat view; None is the 3D one."""
    result, theme = scene.result, scene.theme
    instance, index = result.instance, result.layouts[layout].container if result.layouts else 0
    container, (length, width, height) = instance.containers[index], scene.containers.extents[layout].tolist()
    if not (container.door or container.axles or instance.rules.balance is not None):
        return
    load = balance(instance, scene.placed_in(layout))
    if Overlay.DOOR in scene.drawn and container.door:
        across, up = (
            min(float(side / instance.tick), most) for side, most in zip(container.door, (width, height), strict=True)
        )
        left, right = (width - across) / 2, (width + across) / 2
        frame = [(length, left, 0), (length, right, 0), (length, right, up), (length, left, up)]
        surface.polygon(
            to_pixels(np.array(frame)), Paint(stroke=theme.neighbour, width=3 if view in ("top", "side") else 1.8)
        )
    if Overlay.AXLES in scene.drawn and container.axles and view in (None, "side"):
        for axle, support in zip(container.axles, support_loads(instance, index, load), strict=True):
            at = min(max(float(axle.at / instance.tick), 0), length)  # one outside the body is marked at its end
            ends = to_pixels(np.array([(at, 0, 0), (at, width, 0)]))
            x, y = ends[ends[:, 1].argmax()]
            support_mark(surface, x, y, theme.contact if support.is_over else theme.ink, 7 if view else 10)
    zone = allowed_zone(instance, index, load.weight if load else 0)
    if Overlay.ZONE in scene.drawn and zone is not None:
        (x0, y0), (x1, y1) = zone
        outlines = {
            "side": [(x0, 0, 0), (x1, 0, 0), (x1, 0, height), (x0, 0, height)],
            "front": [(0, y0, 0), (0, y1, 0), (0, y1, height), (0, y0, height)],
        }
        outline = outlines.get(view or "", [(x0, y0, 0), (x1, y0, 0), (x1, y1, 0), (x0, y1, 0)])
        if (zone != [(0, 0), (length, width)]).any():
            pixels = to_pixels(np.array(outline))
            surface.polygon(pixels, Paint("#ffffff", "#ffffff", 2.6, opacity=0.3))
            surface.polygon(pixels, Paint(theme.ghost, theme.ghost, 1.3, opacity=0.18))
