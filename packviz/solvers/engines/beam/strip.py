"""The beam for a strip: one narrow sweep for each height that is tried, each in a new style.

To fill a height, every piece must go in, and a sweep that fails is stuck on a few awkward ones. So many sweeps that
differ do better than a wide one. They favour the large pieces, and those that earlier sweeps left out.
"""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from packviz.model.layout import highs_of
from packviz.solvers.engines import strips
from packviz.solvers.engines.beam.explain import packing_of
from packviz.solvers.engines.beam.search import BeamSearch, scaled_values
from packviz.solvers.engines.beam.single import QUICK
from packviz.solvers.engines.beam.tree import watched
from packviz.solvers.engines.kinds import Kinds
from packviz.solvers.events import Draft, PlanEvent
from packviz.solvers.running import work
from packviz.solvers.running.slices import PAUSE
from packviz.solvers.spec import Job
from packviz.solvers.task import Task

_WIDENING, _USUAL_WIDTH, _SLOW_WIDENING = 1.15, 20, 0.15  # a factor up to the usual width, and then a step
_MARKUP, _MEMORY = 1.25, 0.9  # of the price of a piece that was left out; the power to which old markups fade
_TRY_WORK = 600_000


class Sweeps:
    """Tries heights for one strip, and learns from those that fail."""

    def __init__(self, job: Job) -> None:
        self._job, self._chance = job, np.random.default_rng(job.seed)
        self._markups, self._width = np.ones(len(job.instance.items)), 1.0

    def __call__(self, task: Task, patience: float) -> Generator[PlanEvent, None, int]:
        if strips.leaves_no_waste(task):  # then every style that wastes less helps, as for a sheet
            return (yield from strips.try_patiently(self._job, task, patience))
        work.charge(_TRY_WORK)
        kinds, chance = Kinds.of(task), self._chance
        if not len(kinds):
            return 0
        style = replace(QUICK, far_corners=0b001)
        if self._width > 2:
            style = replace(
                style,
                blocks=int(chance.choice([1, 300, 300, 1000])),
                piece_power=chance.uniform(0, 0.5),
                contact_power=chance.uniform(1.5, 5),
                nearness=float(chance.choice([0.025, 0.05, 0.1, 0.15])),
                salt=2 * int(chance.integers(2**30)) * int(chance.integers(2)),
            )
        firsts = kinds.items[kinds.starts]
        prices = self._markups[firsts] * (1.0 * task.sizes[firsts].prod(axis=1)) ** chance.uniform(1.1, 1.9)
        search = watched(BeamSearch(task, kinds, style, scaled_values(prices, int(task.counts.sum()))))
        progress = strips.trying(task)
        yield PAUSE
        yield from (progress for _ in search.once(int(self._width)))
        if search.holds_all:
            packing = yield from packing_of(search)
            yield Draft(task.layouts(packing), f"beam of width {int(self._width)}")
            return int(highs_of(packing.boxes)[:, 1].max())
        self._markups **= _MEMORY
        self._markups[firsts[search.left_out > 0]] *= _MARKUP
        is_narrow = self._width < _USUAL_WIDTH
        self._width = max(self._width * _WIDENING, self._width + 1) if is_narrow else self._width + _SLOW_WIDENING
        return 0
