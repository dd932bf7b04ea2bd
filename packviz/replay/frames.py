"""One result as the page's data: a *frame* for each step, with its pictures, its words and its trial finishes.

A run is thinned by counts of steps, pieces and bytes, never by time, so one result always gives the same file. Whatever
is left out is said in the run's notices.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from packviz.drawing.labels import description
from packviz.drawing.overlays import Overlay
from packviz.drawing.scene import Scene
from packviz.drawing.theme import LIGHT
from packviz.model.layout import Trace, sizes_of
from packviz.model.result import Result
from packviz.model.search import Round, Trial
from packviz.model.step import Candidate, Step
from packviz.model.summary import headline
from packviz.model.words import counted
from packviz.replay.pictures import Pictures
from packviz.replay.views import view_of_trials, views_of
from packviz.solvers.explaining.explainer import Explainer

MOST_STEPS, LEAST_STEPS = 300, 12
MOST_CANDIDATES, MOST_TRIALS = 10, 6
# Compressed. As text in the page it is a third more, which leaves 300 kB of 2 MB for the script and the still picture.
MOST_BYTES = 1_250_000

_MOST_PIECES_DRAWN = 120_000  # the steps that are kept, times the result's pieces
_MOST_TRIAL_PIECES = 120_000  # the trials that are kept, times the result's pieces
_LEAST_TRIALS = 2  # the winner, and its nearest rival
_MOST_LISTED_ITEMS = 500


def kept_steps(result: Result, rivals: Sequence[Result], opening: int | None = None) -> list[int]:
    """The steps to show, from 0. Long rivals are thinned alike, so that they can be seen at the same steps."""
    total = result.step_count
    if total <= _most_steps(result):
        return list(range(total + 1))
    stride = max(math.ceil(rival.step_count / _most_steps(rival)) for rival in rivals)
    steps = {*range(0, total, stride), total, min(opening or 0, total)}
    if len(result.layouts) <= _most_steps(result):  # each container as it was closed
        steps.update(np.cumsum([layout.step_count for layout in result.layouts]).tolist())
    return sorted(steps)


def _most_steps(result: Result) -> int:
    return max(LEAST_STEPS, min(_MOST_PIECES_DRAWN // max(result.placed, 1), MOST_STEPS))


def _shows_order(result: Result) -> bool:
    """Asks each solver that made one of the layouts, at its first step."""
    firsts: dict[str, int] = {}
    done = 0
    for layout in result.layouts:
        firsts.setdefault(layout.trace.solver, done + 1)
        done += layout.step_count
    return any(Explainer(result).step(number).order is not None for number in firsts.values())


class RunRecorder:
    """`advance` is called twice for each of `steps`, and may raise to stop the work."""

    def __init__(
        self, result: Result, title: str, rivals: Sequence[Result], steps: list[int], advance: Callable[[], None]
    ) -> None:
        self._result, self._title, self._steps, self._advance = result, title, steps, advance
        self._explainer = Explainer(result)
        self._pictures = Pictures([title, result.instance.name, *(item.name for item in result.instance.items)])
        has_order = any(map(_shows_order, rivals))  # if one has, all leave room for it, and so keep one scale
        self._views = views_of(self._pictures, Scene(result), [Scene(rival) for rival in rivals], has_order)
        self._volumes = np.cumsum([0.0, *sizes_of(result.boxes).prod(axis=1, dtype=np.float64)])
        self._ghosts: dict[tuple[int, bytes], list[list[int]]] = {}  # a candidate stays on offer for many steps
        self.notices: list[str] = []

    def record(self) -> dict[str, Any]:
        result = self._result
        if len(self._steps) <= result.step_count:
            shown = len(self._steps) - 1
            self.notices.append(f"This run is thinned: {shown:,} of its {result.step_count:,} steps are shown.")
        frames = [self._frame(number) for number in self._steps]
        self._add_trials(frames)
        return {
            "title": self._pictures.plain(self._title),
            "outcome": headline(result),
            "notices": self.notices,
            "views": [view.data() for view in self._views],
            "frames": frames,
            "items": self._items(),
            "itemCount": len(result.instance.items),
            **self._pictures.data(),
        }

    def _frame(self, number: int) -> dict[str, Any]:
        self._advance()
        result, step = self._result, self._explainer.step(number) if number else None
        scene = Scene(result, number, step, frozenset(Overlay))
        placed = scene.newest.stop
        frame = {
            "step": number,
            "share": round(float(self._volumes[placed] / (self._volumes[-1] or 1)), 4),
            "status": f"{placed:,} of {result.instance.piece_count:,} placed",
            "pictures": [view.record(scene) for view in self._views],
            **(self._reasons(scene, step) if step else {}),
        }
        self._pictures.weigh(frame)
        return frame

    def _reasons(self, scene: Scene, step: Step) -> dict[str, Any]:
        plain, candidates = self._pictures.plain, step.candidates[:MOST_CANDIDATES]
        count = max(step.candidate_count, len(step.candidates))
        caption = counted(count, "candidate")
        return {
            "sentence": plain(step.sentence),
            "terms": [[plain(t.name), plain(t.text), plain(t.meaning), bool(t.decisive)] for t in step.terms],
            "columns": [[plain(name), plain(meaning)] for name, meaning in step.columns],
            "caption": f"The best {len(candidates)} of {caption}" if len(candidates) < count else caption,
            "candidates": [self._candidate(scene, candidate) for candidate in candidates],
        }

    def _candidate(self, scene: Scene, candidate: Candidate) -> dict[str, Any]:
        key = scene.layout, candidate.boxes.tobytes()
        if not candidate.chosen and key not in self._ghosts:
            self._ghosts[key] = [view.record_ghost(scene, candidate.boxes) for view in self._views]
        return {
            "cells": [self._pictures.plain(str(cell)) for cell in candidate.cells],
            "colour": int(candidate.boxes[0, 0]) % len(LIGHT.palette),
            "ghosts": None if candidate.chosen else self._ghosts[key],
        }

    def _add_trials(self, frames: list[dict[str, Any]]) -> None:
        """Trials get the room that the steps leave. The steps take turns such that any first few are evenly spread."""
        pieces = max((len(layout.boxes) for layout in self._result.layouts), default=1)
        most = max(_LEAST_TRIALS, min(_MOST_TRIAL_PIECES // (pieces * len(frames)), MOST_TRIALS))
        shown, drawn, is_full, is_cut_short = 0, 0, False, False
        for place in sorted(range(len(frames)), key=lambda place: f"{place:016b}"[::-1]):
            self._advance()
            frame = frames[place]
            if is_cut_short or not frame["step"] or not (found := self._explainer.round(frame["step"])):
                continue
            if is_full:
                is_cut_short = True
            elif found.trials:
                frame["round"] = self._round(found, found.trials[:most])
                shown, drawn = shown + 1, drawn + pieces * len(found.trials[:most])
                is_full = self._pictures.weigh(frame["round"]) > MOST_BYTES or drawn > _MOST_TRIAL_PIECES
        if is_cut_short:
            self.notices.append(f"Trial finishes are thinned: they are shown for {counted(shown, 'step')}.")

    def _round(self, found: Round, trials: Sequence[Trial]) -> dict[str, Any]:
        plain, scenes = self._pictures.plain, [self._trial_scene(trial) for trial in trials]
        view, count = view_of_trials(self._pictures, scenes), max(found.trial_count, len(found.trials))
        caption = f"{count:,} trial finishes" if count > 1 else "1 trial finish"
        return {
            "caption": f"The best {len(trials)} of {caption}" if len(trials) < count else caption,
            "sentence": plain(found.sentence),
            "view": view.data(),
            "trials": [
                {
                    "label": plain(trial.label),
                    "value": plain(trial.text),
                    "verdict": trial.verdict.value,
                    "reason": plain(trial.reason),
                    "pictures": view.record(scene),
                }
                for trial, scene in zip(trials, scenes, strict=True)
            ],
        }

    def _trial_scene(self, trial: Trial) -> Scene:
        """What was in place before the trial is pale, and the move that it tried is a ghost."""
        layouts, settled, marked = trial.layout[:3]
        if len(layouts) == 1 and 0 < settled < len(layouts[0].boxes):
            layouts = (replace(layouts[0], trace=Trace(ends=np.array([settled, len(layouts[0].boxes)]))),)
        else:
            settled = 0
        result = Result(self._result.instance, layouts)
        ghosts = result.boxes[marked] if marked is not None and len(layouts) == 1 else None
        return Scene(result, overlays=frozenset(), ghosts=ghosts, spotlight=settled > 0)

    def _items(self) -> list[list[Any]]:
        """The key to the numbers that label small pieces: colour, description, and how many are placed."""
        instance, counts = self._result.instance, self._result.placed_counts.tolist()
        return [
            [
                index % len(LIGHT.palette),
                self._pictures.plain(description(instance, index)),
                f"{counts[index]:,} of {item.count:,}",
            ]
            for index, item in enumerate(instance.items[:_MOST_LISTED_ITEMS])
        ]
