"""A run's second time axis: the layouts that it reached, and the curves that it reported."""

from __future__ import annotations

from dataclasses import dataclass, field

from packviz.formats.saved_run import Milestone, Point

_MOST_TRIES = 1_000
_MOST_PIECES = 2_000_000
_MOST_POINTS = 4_000


@dataclass
class SearchLog:
    """Memory is bounded: in a long search every second try and point is let go, improvements last of all."""

    milestones: list[Milestone] = field(default_factory=list)
    curves: dict[str, list[Point]] = field(default_factory=dict)  # by the name of their axis
    _pieces: int = 0

    @property
    def improvements(self) -> list[Milestone]:
        return [milestone for milestone in self.milestones if milestone.improves]

    def add(self, milestone: Milestone) -> None:
        self.milestones.append(milestone)
        self._pieces += milestone.result.placed
        if len(self.milestones) > _MOST_TRIES or self._pieces > _MOST_PIECES:
            self._thin()

    def extend(self, axis: str, points: tuple[Point, ...]) -> None:
        curve = self.curves.setdefault(axis, [])
        curve += points
        if len(curve) > _MOST_POINTS:
            spacing = (curve[-1][0] - curve[0][0]) * 2 / _MOST_POINTS or 1
            curve[1:] = {(point[0] - curve[0][0]) // spacing: point for point in curve[1:]}.values()

    def _thin(self) -> None:
        tries = [milestone for milestone in self.milestones if not milestone.improves]
        dropped = {id(milestone) for milestone in tries[::2] or self.milestones[1:-1:2]}
        self.milestones = [milestone for milestone in self.milestones if id(milestone) not in dropped]
        self._pieces = sum(milestone.result.placed for milestone in self.milestones)
