"""Results as figures: of one step, of the finished layouts, or of each frame of an animation.

This is where drawing meets the solvers: it asks them for each step's explanation, and puts that into scenes. Solvers
are imported only then, so a picture of a finished layout does not load Numba.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from packviz.drawing.figure import Figure, natural_size
from packviz.drawing.overlays import DEFAULT_OVERLAYS, PLAIN_OVERLAYS, Overlay
from packviz.drawing.scene import Scene
from packviz.drawing.solid.camera import HOME, Camera
from packviz.drawing.theme import LIGHT, Theme
from packviz.model.errors import InputError
from packviz.model.result import Result
from packviz.model.step import Candidate, Step

if TYPE_CHECKING:
    from packviz.solvers.explaining.explainer import Explainer

MOST_ANIMATED_STEPS = 300
_MOST_SLIDING_STEPS = 30
_SLIDE = (0.0, 0.25, 0.5)
# In ticks of the animation: the whole run, the least and the most for a step, and the pause at the end.
_RUN, _LEAST, _MOST, _PAUSE = 300, 2, 25, 60
_ANIMATION_WIDTH = 1100


class Shot(NamedTuple):
    step: int | None  # None: the finished layouts
    progress: float
    ticks: int


class Figures:
    def __init__(
        self,
        results: Sequence[Result],
        titles: Sequence[str] | None = None,
        comparison: bool = False,
        overlays: Iterable[Overlay] | None = None,
        theme: Theme = LIGHT,
        camera: Camera = HOME,
        map_item: int | None = None,
    ) -> None:
        self.map_item = map_item  # whose corners the score map shows; by default, the piece that is placed next
        self.warnings: set[str] = set()  # on the figures made so far
        self.results, self.theme, self.camera = results, theme, camera
        self.overlays = None if overlays is None else frozenset(overlays)
        self.titles = tuple(titles or (_title(result, len(results) > 1, comparison) for result in results))
        if len(self.titles) != len(results):
            raise InputError(f"there are {len(self.titles)} titles for {len(results)} results")
        self.heading = results[0].instance.name if len(results) > 1 else ""
        self.step_count = max(result.step_count for result in results)
        self._explained = lru_cache(maxsize=2 * len(results))(self._explain)

    def figure(self, step: int | Sequence[int | None] | None, progress: float = 1.0) -> Figure:
        """A result with fewer steps than `step` shows its last."""
        steps = list(step) if isinstance(step, Sequence) else [step] * len(self.results)
        for number in steps:
            if number is not None and not 0 <= number <= self.step_count:
                raise InputError(f"there is no step {number}; the layout has {self.step_count:,}")
        scenes = tuple(self._scene(pane, number, progress) for pane, number in enumerate(steps))
        return Figure(scenes, self.titles, self.heading, self.camera)

    def shots(self) -> list[Shot]:
        """The empty container, every step (or an even choice of a long run's), and the result."""
        steps = np.unique(np.linspace(1, self.step_count, min(self.step_count, MOST_ANIMATED_STEPS)).round())
        ticks = max(_LEAST, min(_RUN // max(len(steps), 1), _MOST))
        flat = self.results[0].instance.dimension == 2
        slide = _SLIDE if flat and len(steps) <= _MOST_SLIDING_STEPS else ()
        shots = [Shot(0, 1.0, ticks)]
        for step in steps.astype(int).tolist():
            shots += [*(Shot(step, progress, 1) for progress in slide), Shot(step, 1.0, ticks - len(slide))]
        return [*shots, Shot(None, 1.0, _PAUSE)]

    def frame(self, shot: Shot) -> Figure:
        lines = 0 if self.overlays is not None and Overlay.CHOSEN not in self.overlays else 2 + (len(self.results) > 1)
        figure = self.figure(shot.step, shot.progress)
        method_lines = max(len(scene.pseudocode) for sample in self._samples for scene in sample.scenes)
        return replace(figure, sentence_lines=lines, keyed=self._animation_legend, method_lines=method_lines)

    def animation_size(self) -> tuple[int, int]:
        width, height = natural_size(self.frame(Shot(None, 1.0, 0)))
        zoom = min(1.0, _ANIMATION_WIDTH / max(width, height))
        return 2 * round(width * zoom / 2), 2 * round(height * zoom / 2)

    @cached_property
    def _samples(self) -> list[Figure]:
        """A few frames, which show what the animation must leave room for."""
        steps = {min(step, self.step_count) for step in (1, 2, self.step_count // 2, self.step_count)}
        return [self.figure(step) for step in (None, *steps)]

    @cached_property
    def _animation_legend(self) -> dict[Overlay, str]:
        titles = {overlay: title for sample in self._samples for overlay, title in sample.legend.items()}
        return {overlay: titles[overlay] for overlay in Overlay if overlay in titles}

    @cached_property
    def _explainers(self) -> list[Explainer]:
        from packviz.solvers.explaining.explainer import Explainer

        return [Explainer(result) for result in self.results]

    def _explain(self, pane: int, number: int) -> Step:
        return self._explainers[pane].step(number)

    def _scene(self, pane: int, number: int | None, progress: float) -> Scene:
        result = self.results[pane]
        if number is None or number > result.step_count:
            overlays = PLAIN_OVERLAYS if self.overlays is None else self.overlays
            return Scene(result, overlays=overlays, theme=self.theme)
        step = self._explained(pane, number) if number else None
        overlays = DEFAULT_OVERLAYS if self.overlays is None else self.overlays
        scene = Scene(result, number, step, overlays, self.theme, progress=progress)
        if Overlay.MAP in overlays and scene.has_landed:
            moves = mapped_moves(result, number, self.map_item)
            scene = replace(scene, moves=moves)
            if not moves and number < result.step_count:
                self.warnings.add(
                    f"There is no score map: {result.solver or 'a saved layout'} cannot score any given move."
                )
            elif moves and self.map_item not in (None, moves[0].boxes[0, 0]):
                self.warnings.add("That item has no legal place at the step, so the map is of the piece placed next.")
        if Overlay.METHOD in overlays and step is not None:
            scene = replace(scene, pseudocode=_pseudocode(step))
        return scene


def mapped_moves(result: Result, steps: int, item: int | None) -> list[Candidate]:
    """The moves of `item` after so many steps or, if it has none, those of the piece that the solver places next."""
    from packviz.solvers import registry
    from packviz.solvers.explaining import whatif

    solver = registry.find(result.solver)
    if solver is None or solver.moves is None or not solver.resumes:
        return []
    moves = [] if item is None else whatif.legal_moves(result, steps, item)
    if moves or steps >= result.step_count:
        return moves
    return whatif.legal_moves(result, steps, int(result.boxes[Scene(result, steps).newest.stop, 0]))


def _pseudocode(step: Step) -> tuple[str, ...]:
    from packviz.solvers import registry

    solver = registry.find(step.solver)
    return solver.pseudocode if solver else ()


def _title(result: Result, several: bool, comparison: bool) -> str:
    instance = result.instance
    material = "".join(instance.materials[:1])
    words = [result.solver if comparison else "", material] if several else [instance.name, material, result.solver]
    return " · ".join(filter(None, words)) or "Layout"
