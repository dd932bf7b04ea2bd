"""The step vocabulary in 3D."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from packviz.drawing.marks import MOST_SPACES_IN_3D, hull, largest, legs
from packviz.drawing.overlays import Overlay
from packviz.drawing.scene import Scene
from packviz.drawing.solid.geometry import SIDES, Layer, faces, fitted, frames, strokes
from packviz.drawing.surface import rows
from packviz.drawing.tiling import Floats
from packviz.model.balance import balance
from packviz.model.grid import Ints

_MOST_CORNERS = 200
_MOST_BLOCKS = 1000


class SolidMarks:
    """`cuboids` and `groups` describe the pieces on show; `origins` are the containers' lowest corners."""

    def __init__(self, scene: Scene, origins: Floats, cuboids: Floats, groups: Ints) -> None:
        self.scene, self.origins, self.cuboids, self.groups = scene, origins, cuboids, groups
        self.theme, self.drawn = scene.theme, scene.drawn
        self.unit = 0.045 * float(np.cbrt(scene.shelf.extents[scene.layout].prod(dtype=np.float64)))
        # What is measured between boxes means nothing once they are drawn apart.
        self.in_place = scene.layout in scene.layouts and not scene.exploded
        self.step = scene.step if self.in_place else None

    def bold(self) -> Iterator[Layer]:
        if Overlay.BLOCKS in self.drawn and len(self.groups):
            _, firsts, counts = np.unique(self.groups, return_index=True, return_counts=True)
            if len(firsts) <= _MOST_BLOCKS:
                yield frames(self._hulls(self.cuboids, firsts)[counts > 1], self.theme.outline)
        if (step := self.step) is None:
            return
        if Overlay.SPACES in self.drawn and step.spaces is not None:
            yield frames(self._placed(largest(step.spaces, MOST_SPACES_IN_3D)), self.theme.space)
        if Overlay.NEIGHBOURS in self.drawn and step.neighbours is not None:
            yield frames(self._placed(step.neighbours), self.theme.neighbour)
        if Overlay.CORNERS in self.drawn and step.corners is not None:
            yield self._corners(step.corners[:_MOST_CORNERS], self.theme.space)

    def through(self) -> Iterator[Layer]:
        scene, theme, step = self.scene, self.theme, self.step
        if step is not None and step.contacts is not None and Overlay.CONTACTS in self.drawn and scene.progress > 0.6:
            yield faces(fitted(SIDES, self._placed(step.contacts)), theme.contact, 0.42)
        if Overlay.CHOSEN in self.drawn and len(newest := self.cuboids[scene.is_newest(scene.pieces)]):
            yield frames(self._hulls(newest, np.array([0])), theme.ink)
        if step is not None and step.distance is not None and Overlay.DISTANCE in self.drawn:
            points = legs(step.distance) + self.origins[scene.layout]
            yield strokes(list(pairwise(points)), theme.neighbour)
            yield faces(np.concatenate([_ball(end, self.unit / 4) for end in points[[0, -1]]]), theme.neighbour)
        if self.in_place and scene.ghosts is not None and len(scene.ghosts):
            ghost = self._placed(hull(scene.ghosts))
            yield faces(fitted(SIDES, ghost), theme.ghost, 0.35)
            yield frames(ghost, theme.ghost)
        if len(selected := self.cuboids[scene.pieces == scene.selected_piece]):
            yield faces(fitted(SIDES, selected), theme.accent, 0.3)
            yield frames(selected, theme.accent)
        if Overlay.BALANCE in self.drawn and not scene.exploded:
            for layout in scene.layouts[:_MOST_CORNERS]:
                yield from self._balance(layout)

    def tags(self) -> list[tuple[Floats, str]]:
        scene, found = self.scene, []
        if self.step is not None and self.step.distance is not None and Overlay.DISTANCE in self.drawn:
            points = legs(self.step.distance) + self.origins[scene.layout]
            longest = int(np.abs(np.diff(points, axis=0)).sum(axis=1).argmax())
            found.append((points[longest : longest + 2].mean(axis=0), self.step.distance.label))
        if self.in_place and scene.ghost_label and scene.ghosts is not None and len(scene.ghosts):
            ghost = self._placed(hull(scene.ghosts))[0]
            found.append((ghost[:3] + ghost[3:] / 2, scene.ghost_label))
        return found

    def _placed(self, regions: ArrayLike) -> Floats:
        return rows(regions, 6) + np.append(self.origins[self.scene.layout], np.zeros(3))

    @staticmethod
    def _hulls(cuboids: Floats, firsts: Ints) -> Floats:
        lows = np.minimum.reduceat(cuboids[:, :3], firsts)
        return np.hstack([lows, np.maximum.reduceat(cuboids[:, :3] + cuboids[:, 3:], firsts) - lows])

    def _corners(self, corners: Ints, colour: str) -> Layer:
        """A facet across each corner."""
        placed = self._placed(corners)
        tips = placed[:, None, :3] + np.eye(3) * placed[:, None, 3:] * self.unit
        facets = tips[:, [0, 1, 2, 2]]
        return faces(np.concatenate([facets, facets[:, ::-1]]), colour)

    def _balance(self, layout: int) -> Iterator[Layer]:
        """A quartered ball, with a plumb line to a cross on the floor."""
        if (load := balance(self.scene.result.instance, self.scene.placed_in(layout))) is None:
            return
        centre, radius = self.origins[layout] + load.centre, 0.7 * self.unit
        foot, arms = centre * (1, 1, 0), np.eye(3)[:2] * radius
        plumb = [(foot, np.maximum(centre - (0, 0, radius), foot)), *((foot - arm, foot + arm) for arm in arms)]
        yield strokes(plumb, self.theme.label)
        ball = _ball(centre, radius)
        dark = (ball.mean(axis=1) > centre).sum(axis=1) % 2 == 0
        yield faces(ball[dark], self.theme.label)
        yield faces(ball[~dark], "#ffffff")


def _ball(centre: Floats, radius: float) -> Floats:
    turn, tilt = np.meshgrid(np.linspace(0, 2 * np.pi, 13), np.linspace(-np.pi / 2, np.pi / 2, 7))
    points = centre + radius * np.stack([np.cos(turn) * np.cos(tilt), np.sin(turn) * np.cos(tilt), np.sin(tilt)], 2)
    return np.stack([points[:-1, :-1], points[:-1, 1:], points[1:, 1:], points[1:, :-1]], axis=2).reshape(-1, 4, 3)
