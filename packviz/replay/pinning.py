"""The marks in front of a load, recorded from one camera so that they turn with it.

A painter finds its pixels by projecting points of the world, and the projection here notes those points. Each point
that is then drawn is kept as one of them, its *pin*, and an offset in pixels. An outline has no offsets, and so is
exact from any side; a tag keeps its size, and its place beside its pin.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from packviz.drawing.solid.camera import Projection
from packviz.drawing.surface import Floats, rows
from packviz.replay.recording import Call, RecordingSurface

_ON_PIN, _BESIDE_PIN = 0.01, 60  # pixels


class _NotingProjection(Projection):
    noted: list[Floats]  # rows of a point of the world and its pixel: one array for each call of `points`

    def points(self, points: ArrayLike) -> Floats:
        pixels = super().points(points)
        if len(pixels):
            self.noted.append(np.hstack([rows(points, 3), pixels]))
        return pixels


class PinningSurface(RecordingSurface):
    """Paint on it through its own `projection`. A recorded point is its pin, times `scale`, and then its offset.

    The bars and arrowheads of a line must turn with that line. Their offsets are along and across it, and their
    detail is its direction in the world.
    """

    def __init__(self, projection: Projection, scale: int) -> None:
        super().__init__()
        self.projection, self._scale = _NotingProjection(*projection), scale
        self.projection.noted = []
        self._labelled = 0  # so many of the noted arrays had been noted when the latest text was drawn
        self._line: tuple[Floats, Floats] | None = None  # the latest line's direction, in the world and in pixels

    def add(self, call: Call) -> None:
        if not call.points.size:
            return
        pins = self._pins(call)
        offsets = call.points - pins[..., 3:]
        on_pins = np.abs(offsets).max(axis=(1, 2)) < _ON_PIN
        if call.kind == "line" and on_pins[0] and (span := pins[0, 1] - pins[0, 0])[3:].any():
            self._line = span[:3] / np.abs(span[:3]).max(), span[3:] / np.hypot(*span[3:])
        elif call.kind != "polygon":
            self._line = None
        if self._line is not None and not on_pins.all():
            direction, (across, down) = self._line
            offsets = offsets @ np.array([[across, -down], [down, across]])
            call.detail = tuple(direction.round(3).tolist())
        if call.kind == "text":
            self._labelled = len(self.projection.noted)
        # Pixels are stored in tenths, and the world's unit is stored whole.
        call.points = np.concatenate([pins[..., :3] * self._scale / 10, offsets], axis=2)
        super().add(call)

    def _pins(self, call: Call) -> Floats:
        """A noted row for each of the call's points. A plate is pinned by its middle, as its text is."""
        sought = call.points.mean(axis=1, keepdims=True) if call.kind == "rect" else call.points
        noted, is_outline = self.projection.noted, call.kind in ("line", "polygon")
        # Most shapes are drawn at once from the points just projected. Otherwise the tags were laid out beforehand.
        pins, miss = _nearest(sought, noted[-1])
        is_fresh = len(noted) > self._labelled
        if miss > (_BESIDE_PIN if is_fresh and not is_outline else _ON_PIN):
            middles = [] if is_outline else [points.mean(axis=0) for points in noted]
            pins, miss = _nearest(sought, np.vstack([*noted, *middles]))
        if miss > _BESIDE_PIN / 2 and not (is_outline or is_fresh):
            # So long an offset must shrink and grow with the picture: the pin itself goes there, at its own depth.
            shift = (sought - pins[..., 3:]) * (1, -1) @ self.projection.basis[:2] / self.projection.scale
            pins = np.concatenate([pins[..., :3] + shift, sought], axis=2)
        return np.broadcast_to(pins, (*call.points.shape[:2], 5))


def _nearest(pixels: Floats, noted: Floats) -> tuple[Floats, float]:
    """The noted row that is nearest to each pixel, and the farthest that any of them is."""
    distances = np.abs(pixels[:, :, None] - noted[:, 3:]).sum(axis=3)
    return noted[distances.argmin(axis=2)], float(distances.min(axis=2).max())
