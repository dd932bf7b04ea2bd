"""From the world's ticks to a surface's pixels.

The world has y up and a surface has y down. The scale is the same on both axes, so proportions are always true.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from packviz.drawing.surface import Area, Floats, rows
from packviz.model.grid import Ints


@dataclass(frozen=True)
class Transform:
    """The world's (0, 0) is at the pixel (x, y). Only what is inside `visible` need be drawn."""

    x: float
    y: float
    scale: float
    visible: Area

    @staticmethod
    def fitting(width: float, height: float, area: Area, visible: Area | None = None) -> Transform:
        """A world of this size, as large as the area allows and in its middle."""
        scale = min(area.width / width, area.height / height)
        x, y = area.centre
        return Transform(x - scale * width / 2, y + scale * height / 2, scale, visible or Area(-1e6, -1e6, 2e6, 2e6))

    def at(self, x: float, y: float) -> Transform:
        """The transform for coordinates that start at this point of the world."""
        return replace(self, x=self.x + x * self.scale, y=self.y - y * self.scale)

    def points(self, points: ArrayLike) -> Floats:
        return rows(points, 2) * (self.scale, -self.scale) + (self.x, self.y)

    def rects(self, rects: ArrayLike) -> Floats:
        pixels = rows(rects) * self.scale
        pixels[:, 0] += self.x
        pixels[:, 1] = self.y - pixels[:, 1] - pixels[:, 3]
        return pixels

    def area(self, x: float, y: float, width: float, height: float) -> Area:
        return Area(*self.rects([x, y, width, height])[0].tolist())

    def world(self, x: float, y: float) -> tuple[float, float]:
        return (x - self.x) / self.scale, (self.y - y) / self.scale

    def sees(self, rects: Floats) -> Ints:
        """The numbers of the rows, in pixels, that reach into what is visible."""
        x, y, width, height = rects.T
        seen = self.visible
        return np.flatnonzero((x < seen.right) & (x + width > seen.x) & (y < seen.bottom) & (y + height > seen.y))
