"""A turntable camera without perspective, so that equal lengths look equal."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from packviz.drawing.surface import Area, Floats, rows

_MARGIN = 22
_ZOOMS = 0.2, 200.0


class Camera(NamedTuple):
    """Angles are in degrees. The pan is in view heights, so a camera suits any pane."""

    azimuth: float = -52.0
    elevation: float = 26.0
    zoom: float = 1.0
    pan: tuple[float, float] = (0.0, 0.0)

    @property
    def basis(self) -> Floats:
        """The directions right, up and towards the viewer."""
        turn, tilt = math.radians(self.azimuth), math.radians(self.elevation)
        right = (-math.sin(turn), math.cos(turn), 0.0)
        towards = (math.cos(turn) * math.cos(tilt), math.sin(turn) * math.cos(tilt), math.sin(tilt))
        return np.array([right, np.cross(towards, right), towards]).round(12)

    def orbited(self, across: float, up: float) -> Camera:
        return self._replace(azimuth=(self.azimuth + across) % 360, elevation=max(-90, min(self.elevation + up, 90)))

    def zoomed(self, factor: float, about: tuple[float, float] = (0.0, 0.0)) -> Camera:
        """`about` is the point that holds still, in view heights from the middle."""
        zoom = max(_ZOOMS[0], min(self.zoom * factor, _ZOOMS[1]))
        x, y = (still + (pan - still) * zoom / self.zoom for pan, still in zip(self.pan, about, strict=True))
        return self._replace(zoom=zoom, pan=(x, y))

    def panned(self, across: float, down: float) -> Camera:
        return self._replace(pan=(self.pan[0] + across, self.pan[1] + down))


HOME = Camera()
STANDARD_VIEWS = {"Corner": HOME, "Top": Camera(-90, 90), "Side": Camera(-90, 0), "Front": Camera(0, 0)}


def fitting_scale(camera: Camera, extent: Floats, area: Area) -> float:
    """The pixels for a tick at which everything just fits the area from this direction."""
    width, height = np.abs(camera.basis[:2]) @ (extent[1] - extent[0])
    room = area.inset(*[min(_MARGIN, area.height / 12)] * 4)
    return float(min(room.width / width, room.height / height))


def framing(camera: Camera, extent: Floats, area: Area) -> Camera:
    """The same direction, zoomed to show everything."""
    zoom = fitting_scale(camera, extent, area) / fitting_scale(HOME, extent, area)
    return camera._replace(zoom=zoom, pan=(0.0, 0.0))


class Projection(NamedTuple):
    """A camera aimed at a mesh, in an area of pixels."""

    basis: Floats
    focus: Floats  # the point in the middle of the area
    scale: float
    area: Area
    reach: float  # farther than this from the focus, there is nothing

    @staticmethod
    def of(camera: Camera, extent: Floats, area: Area) -> Projection:
        basis, scale = camera.basis, fitting_scale(HOME, extent, area) * camera.zoom
        shift = (camera.pan[1] * basis[1] - camera.pan[0] * basis[0]) * area.height / scale
        return Projection(basis, extent.mean(axis=0) + shift, scale, area, float(np.linalg.norm(extent[1] - extent[0])))

    def points(self, points: ArrayLike) -> Floats:
        return (rows(points, 3) - self.focus) @ self.basis[:2].T * (self.scale, -self.scale) + self.area.centre

    def pick(self, cuboids: Floats, x: float, y: float) -> int:
        """The row of the nearest cuboid under this pixel, or -1."""
        across, down = (np.array([x, y]) - self.area.centre) / self.scale
        start = self.focus + across * self.basis[0] - down * self.basis[1]
        towards = np.where(self.basis[2] == 0, 1e-12, self.basis[2])
        ends = np.stack([cuboids[:, :3] - start, cuboids[:, :3] + cuboids[:, 3:] - start]) / towards
        nearest, farthest = ends.max(axis=0).min(axis=1), ends.min(axis=0).max(axis=1)
        hits = np.flatnonzero(nearest > farthest)
        return int(hits[nearest[hits].argmax()]) if len(hits) else -1
