"""The beam for one container: which styles it tries, and for how long."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from packviz.solvers.engines.beam.catalog import BeamStyle
from packviz.solvers.engines.beam.explain import packing_of
from packviz.solvers.engines.beam.gravity import MISS
from packviz.solvers.engines.beam.search import MOST_WIDTH, BeamSearch
from packviz.solvers.engines.beam.settle import merit, settle
from packviz.solvers.engines.beam.tree import watched
from packviz.solvers.engines.kinds import Kinds
from packviz.solvers.events import Event, Found, Packing, Progress
from packviz.solvers.task import Task

# From one end only, so that a load which leaves room is in one piece.
QUICK = BeamStyle(blocks=300, far_corners=0)
_USUAL = (BeamStyle(), BeamStyle(piece_power=0.2, contact_power=2.5, nearness=0.02, far_corners=0b110))
_FEW_BLOCKS_IN_A_LOAD = 14


def pack(task: Task) -> Iterator[Event]:
    kinds = Kinds.of(task)
    if not len(kinds):
        return
    best, missed = 0, np.inf
    for search in _searches(task, kinds):
        miss = search.work.reports[1, MISS]
        if search.worth <= best and (search.worth < best or miss >= missed):
            yield Progress(f"beam of width {search.width}")
            continue
        best, missed = search.worth, min(miss, missed)
        packing = yield from packing_of(search)
        if len(packing.boxes) < len(search.pins):
            continue
        # Of two equal loads, the one that tells of the nearer miss is kept.
        yield Found(packing, f"beam of width {search.width}", (*merit(task, packing), -min(missed, 1.0)))
        holds_all = len(packing.boxes) == task.counts.sum()
        if holds_all and task.dimension == 3 and task.start is None:
            for event in settle(search, task.counts, packing):
                yield Found(event, "beam, lowered", merit(task, event)) if isinstance(event, Packing) else event
        if holds_all or (task.rank(packing)[0] >= task.bound and kinds.values.all()):
            return


def _searches(task: Task, kinds: Kinds) -> Iterator[BeamSearch]:
    """The search at work, after each of its slices."""
    search = watched(BeamSearch(task, kinds, QUICK))
    yield from (search for _ in search.widen(most_width=1 + (len(kinds) < 100)))
    is_small = len(search.path) <= _FEW_BLOCKS_IN_A_LOAD and (task.dimension == 2 or task.counts.sum() < 30)
    chance = np.random.default_rng(task.seed)
    for attempt in count():
        style = style_for(task, task.settings["variant"] + attempt * (attempt + 1), chance)
        if attempt and is_small:
            style = replace(style, blocks=int(10 ** chance.uniform(1, 3.7)))
        search = watched(BeamSearch(task, kinds, style))
        yield search
        # Few blocks make a shallow tree, where many styles find more than one wide beam does.
        most_width = min(14 + 8 * attempt, MOST_WIDTH) if is_small else MOST_WIDTH
        horizon = None if is_small else task.horizon
        yield from (search for _ in search.widen(most_width, 7 + task.settings["variant"] % 2, horizon))


def style_for(task: Task, variant: int, chance: np.random.Generator) -> BeamStyle:
    """Variants 0 and 1 are the two best in general; the others are drawn at random."""
    by_density = task.instance.has_values or int(task.instance.grid.weights @ task.counts) > task.payload
    if variant < 2:
        return replace(_USUAL[variant], density_power=2.0 * by_density)
    return BeamStyle(
        least_fill=float(chance.choice([1.0, 1.0, 0.995, 0.98])),
        piece_power=chance.uniform(0, 0.5),
        contact_power=chance.uniform(1.5, 5),
        density_power=chance.uniform(0, 6) * by_density,
        far_corners=int(chance.integers(8)),
        salt=int(chance.integers(1, 2**31)) * (variant > 4),
    )
