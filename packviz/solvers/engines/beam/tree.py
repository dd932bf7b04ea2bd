"""The levels of a beam as rounds of trials: its tree, with the kept and the cut branches."""

from __future__ import annotations

import threading
from dataclasses import replace
from functools import cached_property, partial
from math import prod

import numpy as np

from packviz.model.grid import Ints
from packviz.model.search import Round, RoundKind, Trial, TrialLayout, Verdict
from packviz.model.words import counted
from packviz.solvers.engines.beam.explain import boxes_in
from packviz.solvers.engines.beam.moves import CHILD_MOVE, CHILD_PRINT, CHILD_WORTH
from packviz.solvers.engines.beam.search import BeamSearch, Branches, Sweep
from packviz.solvers.engines.common import percent_text
from packviz.solvers.events import Packing
from packviz.solvers.geometry.zone import Zone, is_weighed
from packviz.solvers.running.slices import complete

_KEPT_SHOWN = 4
_LEVELS_SHOWN = 12


def watched(search: BeamSearch) -> BeamSearch:
    """The search, made to report its levels if someone watches."""
    if search.task.recorder is not None:
        search.on_level = _record
    return search


def _record(sweep: Sweep, improves: bool) -> None:
    size = sum(2 * level.children.nbytes for level in sweep.levels)
    sweep.task.record(_title(sweep, len(sweep.levels)), lambda: _Tree(sweep).last_level(), size=size, improves=improves)


def _title(sweep: Sweep, depth: int) -> str:
    return f"Width {sweep.levels[depth - 1].width}, block {depth}"


class _Tree:
    """A trial's layout comes from a search of its own, set up like the one that ran."""

    def __init__(self, sweep: Sweep) -> None:
        self._sweep, self._lock = sweep, threading.Lock()
        task, kinds = sweep.task, sweep.kinds
        if sweep.values is None and not task.instance.has_values:
            outer = task.instance.grid.containers[task.container] if task.height is None else task.size
            self._measure, self._whole = "fill", prod(map(int, outer))
        else:
            values = np.maximum(kinds.values if sweep.values is None else sweep.values, 1)
            self._measure, self._whole = "share of the pieces' worth", int(kinds.count(sweep.item_counts) @ values)
        if is_weighed(task.instance) and Zone.of(task.instance, task.container).required:
            self._measure += ", less a penalty when out of balance"

    def last_level(self) -> Round:
        """A level shows its best few branches, and the parents of those that the next level shows."""
        levels = self._sweep.levels
        shown: dict[int, list[int]] = {}
        needed: set[int] = set()
        for depth in range(len(levels) - 1, max(len(levels) - _LEVELS_SHOWN, 0) - 1, -1):
            level = levels[depth]
            shown[depth] = sorted(
                {*range(min(level.kept, _KEPT_SHOWN)), *needed, *range(level.kept, len(level.children))}
            )
            needed = set(level.parents[shown[depth]].tolist())
        above: dict[int, Trial] = {}
        previous = None
        for depth in sorted(shown):
            level = levels[depth]
            above = {place: self._trial(depth, place, above.get(int(level.parents[place]))) for place in shown[depth]}
            sentence = (
                f"{counted(level.tried, 'way')} to place block {depth + 1}, each finished greedily. The beam is "
                f"{level.width:,} wide, so the best {level.kept:,} go on and any others are cut."
            )
            title, trials = _title(self._sweep, depth + 1), tuple(above.values())
            previous = Round(RoundKind.LEVEL, title, sentence, self._measure, trials, level.tried, previous)
        assert previous is not None
        return previous

    def _percent(self, level: Branches, place: int) -> float:
        return 100 * int(level.children[place, CHILD_WORTH]) / self._whole

    def _trial(self, depth: int, place: int, parent: Trial | None) -> Trial:
        level = self._sweep.levels[depth]
        percent = self._percent(level, place)
        finish = f"its greedy finish reaches {percent_text(percent)}"
        twin = int(np.argmax(level.children[:, CHILD_PRINT] == level.children[place, CHILD_PRINT]))
        if place == 0:
            verdict, reason = Verdict.BEST, f"Kept: {finish}, the best of this level."
        elif place < level.kept:
            verdict, reason = Verdict.KEPT, f"Kept: {finish}, which is among the best {level.kept:,}."
        elif twin != place:
            verdict, reason = Verdict.DROPPED, f"Cut: its finish loads the same pieces as that of branch {twin + 1}."
        else:
            last = percent_text(self._percent(level, level.kept - 1))
            reason = f"Cut: {finish}, and the beam has room for {level.kept:,}, the last of which reaches {last}."
            if percent == self._percent(level, level.kept - 1):
                reason = f"Cut: {finish}, as does the last that the beam has room for, and that one came first."
            verdict = Verdict.DROPPED
        layout = partial(self._layout, depth, place)
        parents = (parent,) if parent else ()
        return Trial(f"Branch {place + 1}", percent, percent_text(percent), verdict, reason, layout, parents)

    @cached_property
    def _search(self) -> BeamSearch:
        sweep = self._sweep
        return BeamSearch(sweep.task, sweep.kinds, sweep.style, sweep.values)

    def _path(self, depth: int, place: int) -> Ints:
        path = np.empty(depth + 1, np.int64)
        for at in range(depth, -1, -1):
            level = self._sweep.levels[at]
            path[at], place = level.children[place, CHILD_MOVE], int(level.parents[place])
        return path

    def _layout(self, depth: int, place: int) -> TrialLayout:
        sweep, path = self._sweep, self._path(depth, place)
        with self._lock:
            search = self._search
            search.restart(sweep.item_counts, sweep.room)
            path = np.concatenate([search.path, path])  # after the pinned pieces
            for _ in search.greedy(path):
                pass
            placed, _ = complete(search.retrace(max(path, search.path, key=len)))
            boxes, blocks = boxes_in(search, placed)
        packing = Packing(boxes, np.flatnonzero(np.diff(blocks, append=-1)) + 1)
        layouts = replace(sweep.task, solver="").layouts(packing)
        return TrialLayout(layouts, int((blocks < len(path) - 1).sum()), np.flatnonzero(blocks == len(path) - 1))
