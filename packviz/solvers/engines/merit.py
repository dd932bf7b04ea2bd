"""What settles ties between equally cheap plans: fewer stages, then fewer cuts, then a larger offcut. Between
loads: the smaller gap to brace, then the better balance, then the lower and the shorter.

Every engine that works on a job must use the same measure, or their plans could not be compared. It is taken for each
improvement, so it works on all the sheets at once, and remembers those that it has seen.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from packviz.model.cuts import first_axes
from packviz.model.grid import Ints
from packviz.model.instance import Instance
from packviz.model.layout import Layout, highs_of, lows_of
from packviz.model.patterns import patterns_of
from packviz.solvers.geometry.zone import unsteadiness
from packviz.solvers.running import work

_EMPTIEST = 3
_WORK, _LAYOUT_WORK = 400_000, 30_000
_SAWING_WORK, _PIECE_WORK, _REPEAT_WORK = 900_000, 1_500, 500
FEWEST_STAGES = 2  # any saw does so many, so one is no better
_MOST_PIECES_SAWN = 20_000  # in the distinct layouts
_PATTERNS_A_ROW = 2  # more set-ups than this outweigh all else; no plan of a one-off list has so many


class Sawing(NamedTuple):
    stages: int
    cuts: int  # without the trim


_sawings: WeakKeyDictionary[Layout, Sawing] = WeakKeyDictionary()


def plan_merit(instance: Instance, layouts: Sequence[Layout]) -> tuple[float, ...]:
    """Larger is better, and each entry is above zero, so that a plan which comes with no merit loses a tie."""
    offcut = offcut_share(instance, layouts)
    if instance.dimension == 3:
        length = min((int(highs_of(layout.boxes)[:, 0].max()) for layout in layouts), default=0)
        return *(1 / (1 + fault) for fault in unsteadiness(instance, layouts)), offcut, 1 / (1 + length)
    if not instance.is_sawn:
        return (offcut,)
    if sum(len(layout.boxes) for layout in set(layouts)) > _MOST_PIECES_SAWN:  # not worth the wait: it loses any tie
        return 0.0, offcut
    usual = _PATTERNS_A_ROW * len(instance.items)
    patterns = len(patterns_of(layouts)) if len(layouts) > usual else 0
    stages, cuts = sawing(instance, layouts)
    return 1 / max(patterns, usual), 1 / max(stages, FEWEST_STAGES), 1 / (cuts + 1), offcut


def sawing(instance: Instance, layouts: Sequence[Layout]) -> Sawing:
    """The most stages of any sheet, and the cuts of all. Each sheet begins in the direction that suits it best."""
    distinct = list(dict.fromkeys(layouts))
    work.charge(_SAWING_WORK + _REPEAT_WORK * len(layouts) + _PIECE_WORK * sum(len(sheet.boxes) for sheet in distinct))
    if unseen := [layout for layout in distinct if layout not in _sawings]:
        ways = zip(*(_saw(instance, unseen, axis) for axis in first_axes(instance)), strict=True)
        for layout, choices in zip(unseen, ways, strict=True):
            _sawings[layout] = min(choices, key=lambda way: (max(way.stages, FEWEST_STAGES), way.cuts))
    known = {layout: _sawings[layout] for layout in distinct}
    return Sawing(max((way.stages for way in known.values()), default=0), sum(known[sheet].cuts for sheet in layouts))


def _saw(instance: Instance, layouts: Sequence[Layout], axis: int) -> list[Sawing]:
    """Makes each round of cuts in all the panels at once. Every piece carries the bounds of the panel that it is on."""
    grid, boxes = instance.grid, np.concatenate([layout.boxes for layout in layouts])
    sheet = panel = np.repeat(np.arange(len(layouts)), [len(layout.boxes) for layout in layouts])
    kinds = np.array([layout.container for layout in layouts])[sheet]
    pieces = np.hstack([lows_of(boxes), highs_of(boxes) + grid.kerf])
    bounds = np.hstack([grid.near[kinds], (grid.containers - grid.far + grid.kerf)[kinds]])
    stages, cuts = np.ones(len(layouts), np.int64), np.zeros(len(layouts), np.int64)
    stage = idle_rounds = 0
    while idle_rounds < 2:
        is_alone = np.bincount(panel)[panel] == 1
        np.add.at(cuts, sheet[is_alone], (pieces != bounds)[is_alone].sum(axis=1))
        if is_alone.all():
            break
        waiting = np.flatnonzero(~is_alone)
        waiting = waiting[np.lexsort((pieces[waiting, axis], panel[waiting]))]
        sheet, panel, pieces, bounds = sheet[waiting], panel[waiting], pieces[waiting], bounds[waiting]
        stage += 1
        stages[sheet] = stage
        firsts, strip_ends = _strips(panel, pieces[:, axis], pieces[:, axis + 2])
        strip_starts = pieces[firsts, axis]
        # A strip needs a cut at its end unless the panel ends there, and one at its start if waste comes before it.
        follows = np.append(False, np.diff(panel[firsts]) == 0)
        before = np.where(follows, np.roll(strip_ends, 1), bounds[firsts, axis])
        np.add.at(cuts, sheet[firsts], (strip_ends < bounds[firsts, axis + 2]) * 1 + (strip_starts > before))
        idle_rounds = 0 if follows.any() else idle_rounds + 1
        panel = np.searchsorted(firsts, np.arange(len(panel)), side="right") - 1
        bounds[:, axis], bounds[:, axis + 2] = strip_starts[panel], strip_ends[panel]
        axis = 1 - axis
    return list(map(Sawing, stages.tolist(), cuts.tolist()))


def _strips(panel: Ints, starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
    """For pieces sorted by panel and start: the first piece of each strip, and where that strip ends."""
    shift = panel * (ends.max() + 1)
    opens = np.append(True, (starts + shift)[1:] >= np.maximum.accumulate(ends + shift)[:-1])
    firsts = np.flatnonzero(opens)
    return firsts, np.maximum.reduceat(ends, firsts)


def offcut_share(instance: Instance, layouts: Sequence[Layout]) -> float:
    """The largest empty rectangle in a far corner of any container, as a share of the largest container.

    In 3D it is the room above the load. With guillotine cuts, one of its two edges runs right across.
    """
    layouts = list(dict.fromkeys(layouts))
    work.charge(_WORK + _LAYOUT_WORK * len(layouts))
    sizes = instance.grid.containers.astype(np.float64)
    emptiest = sorted(layouts, key=lambda layout: layout.volume - sizes[layout.container].prod())[:_EMPTIEST]
    largest = 0.0
    for layout in emptiest:
        size, highs = sizes[layout.container], highs_of(layout.boxes)
        if instance.dimension == 3:
            largest = max(largest, size[0] * size[1] * (size[2] - highs[:, 2].max()))
            continue
        for axis in (0, 1):
            order = np.argsort(-highs[:, axis])
            starts = np.append(highs[order, axis], 0)
            reaches = np.maximum.accumulate(np.append(0, highs[order, 1 - axis]))
            areas = (size[axis] - starts) * (size[1 - axis] - reaches)
            if instance.rules.guillotine:
                areas *= starts <= np.minimum.accumulate(np.append(size[axis], lows_of(layout.boxes)[order, axis]))
            largest = max(largest, areas.max())
    return float(largest / sizes.prod(axis=1).max())
