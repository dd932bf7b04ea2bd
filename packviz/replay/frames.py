"""One result as the page's data: a *frame* for each step, with its pictures, its words and its trial finishes.

A run is thinned by counts of steps, pieces and bytes, never by time, so one result always gives the same file. Whatever
is left out is said in the run's notices.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from packviz.drawing.labels import description
from packviz.drawing.overlays import COLOURINGS, Overlay, spaces_title
from packviz.drawing.scene import Scene
from packviz.drawing.terms import term_colour
from packviz.drawing.theme import DARK, LIGHT
from packviz.model.layout import sizes_of
from packviz.model.result import Result
from packviz.model.step import Candidate, Step
from packviz.model.summary import headline
from packviz.model.words import counted
from packviz.replay.pictures import Pictures
from packviz.replay.trials import record_round
from packviz.replay.views import views_of
from packviz.rounds import NoTrials, look_aheads
from packviz.solvers import registry
from packviz.solvers.explaining.explainer import Explainer

MOST_STEPS, LEAST_STEPS = 300, 24
MOST_CANDIDATES, MOST_TRIALS = 10, 5
# Compressed. As text in the page it is a third more, which leaves 400 kB of 2 MB for the script and the still picture.
MOST_BYTES = 1_200_000

_MOST_PIECES_DRAWN = 120_000  # the steps that are kept, times the result's pieces
_MOST_TRIAL_PIECES = 120_000  # the trials that are kept, times the pieces of the fullest container
_STEPS_SHARE = 0.8  # of the bytes; the rest at least is for trials
_BYTES_A_PIECE = 40  # on top, since leaving steps out does not leave pieces out
_LEAST_TRIALS = 2  # the winner, and its nearest rival
_MOST_LISTED_ITEMS = 500
# The method is text on the page, and a piece is stored once, with its item's colour.
_DRAWN = frozenset(Overlay) - {Overlay.METHOD, *COLOURINGS}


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
    """Records the `steps` of a result, as far as they fit; the `opening` step always does.

    `advance` is called for each of them and for each of their look-aheads, and may raise to stop the work.
    """

    def __init__(
        self,
        result: Result,
        title: str,
        rivals: Sequence[Result],
        steps: list[int],
        opening: int | None,
        advance: Callable[[], None],
    ) -> None:
        self._result, self._title, self._steps, self._advance = result, title, steps, advance
        self._opening, self._explainer = opening, Explainer(result)
        self._pictures = Pictures([title, result.instance.name, *(item.name for item in result.instance.items)])
        has_order = any(map(_shows_order, rivals))  # if one has, all leave room for it, and so keep one scale
        self._views = views_of(self._pictures, Scene(result), [Scene(rival) for rival in rivals], has_order)
        self._volumes = np.cumsum([0.0, *sizes_of(result.boxes).prod(axis=1, dtype=np.float64)])
        self._ghosts: dict[tuple[int, bytes], list[list[int]]] = {}  # a candidate stays on offer for many steps
        self._samples: dict[str, Step] = {}  # a step of each solver
        self.notices: list[str] = []

    def record(self) -> dict[str, Any]:
        result = self._result
        frames = self._frames()
        if (shown := len(frames) - 1) < result.step_count:
            self.notices.append(f"This run is thinned: {shown:,} of its {result.step_count:,} steps are shown.")
        self._add_trials(frames)
        return {
            "title": self._pictures.plain(self._title),
            "outcome": headline(result),
            "notices": self.notices,
            "views": [view.data() for view in self._views],
            "frames": frames,
            "methods": {name: self._pseudocode(name) for name in self._samples},
            "spacesTitle": spaces_title(self._samples.values()),
            "items": self._items(),
            "itemCount": len(result.instance.items),
            **self._pictures.data(),
        }

    def _frames(self) -> list[dict[str, Any]]:
        """A step is left out while the bytes so far are ahead of an even pace, so the gaps are spread over the run."""
        most = _STEPS_SHARE * MOST_BYTES + _BYTES_A_PIECE * self._result.placed
        frames, size = [], 0
        for place, number in enumerate(self._steps, 1):
            self._advance()
            in_pace = size <= most * (0.2 + 0.8 * place / len(self._steps))
            if in_pace or number in (self._opening, self._result.step_count):
                frames.append(self._frame(number))
                size = self._pictures.weigh(frames[-1])
        return frames

    def _frame(self, number: int) -> dict[str, Any]:
        result, step = self._result, self._explainer.step(number) if number else None
        scene = Scene(result, number, step, _DRAWN)
        placed = scene.newest.stop
        return {
            "step": number,
            "share": round(float(self._volumes[placed] / (self._volumes[-1] or 1)), 4),
            "status": f"{placed:,} of {result.instance.piece_count:,} placed",
            "pictures": [view.record(scene) for view in self._views],
            **(self._reasons(scene, step) if step else {}),
        }

    def _reasons(self, scene: Scene, step: Step) -> dict[str, Any]:
        plain, candidates = self._pictures.plain, step.candidates[:MOST_CANDIDATES]
        count = max(step.candidate_count, len(step.candidates))
        caption = counted(count, "candidate")
        if step.solver not in self._samples or step.spaces is not None:
            self._samples[step.solver] = step
        return {
            "sentence": plain(step.sentence),
            "terms": [self._term(step, index) for index in range(len(step.terms))],
            "solver": step.solver,
            "line": None if step.line is None else int(step.line),
            "values": {str(line): plain(str(text)) for line, text in step.values.items()},
            "columns": [[plain(name), plain(meaning)] for name, meaning in step.columns],
            "caption": f"The best {len(candidates)} of {caption}" if len(candidates) < count else caption,
            "candidates": [self._candidate(scene, candidate) for candidate in candidates],
        }

    def _term(self, step: Step, index: int) -> dict[str, Any]:
        term, plain = step.terms[index], self._pictures.plain
        return {
            "name": plain(term.name),
            "text": plain(term.text),
            "meaning": plain(term.meaning),
            "decisive": bool(term.decisive),
            "colours": [term_colour(step, index, theme) for theme in (LIGHT, DARK)],
        }

    def _pseudocode(self, name: str) -> list[str]:
        solver = registry.find(name)
        return [self._pictures.plain(line) for line in solver.pseudocode] if solver else []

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
        if (series := look_aheads(self._result)) is None:
            return
        entries = {entry.number: entry for entry in series.entries}
        frames = [frame for frame in frames if frame["step"] in entries]
        pieces = max(len(layout.boxes) for layout in self._result.layouts)
        most = max(_LEAST_TRIALS, min(_MOST_TRIAL_PIECES // (pieces * len(frames) or 1), MOST_TRIALS))
        # Binary numbers read backwards go 0, 1/2, 1/4, 3/4... of the way.
        turns = sorted(range(len(frames)), key=lambda at: (frames[at]["step"] != self._opening, f"{at:016b}"[::-1]))
        size = drawn = 0
        for done, frame in enumerate(frames[at] for at in turns):
            if size > MOST_BYTES or drawn > _MOST_TRIAL_PIECES:
                self.notices.append(f"Trial finishes are shown for {done:,} of {len(entries):,} look-aheads.")
                return
            self._advance()
            with suppress(NoTrials):
                frame["round"] = record_round(self._pictures, self._result, series.view(entries[frame["step"]]), most)
                size, drawn = self._pictures.weigh(frame["round"]), drawn + pieces * len(frame["round"]["trials"])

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
