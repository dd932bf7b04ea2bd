"""The search over orders: change one thing, keep the change if no less is packed, and start afresh after a stall."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import kernel
from packviz.solvers.engines.kinds import Kinds
from packviz.solvers.engines.skyline import decoder
from packviz.solvers.engines.skyline.decoder import END, PLACED, WORTH, Decoding, Sheets
from packviz.solvers.engines.skyline.order import COPIES, KIND, SLOT_COLUMNS, VALUE, Order, arranged, change
from packviz.solvers.geometry import chance
from packviz.solvers.running import pacing
from packviz.solvers.task import Task

# The entries of a walk's tally. ONE and OTHER are the change on trial.
CURRENT, BEST, BEST_PLACED, ONE, OTHER, STALL, DECODES = range(7)

_MOST_SINGLE_PIECES = 1000
_STALL_FOR_A_PLACE = 60
_TURN_ODDS = 8
_MOST_PLACES_FOR_LENIENCE = 24


class Walk(NamedTuple):
    tally: Ints
    best_boxes: Ints
    random: chance.State


@kernel
def _climb(sheets: Sheets, order: Order, work: Decoding, walk: Walk, goal: int, most_stall: int, budget: int) -> bool:
    """Takes up to `budget` steps of decoding. True at the goal or a stall."""
    tally = walk.tally
    for _ in range(budget):
        if work.tally[END] == 0:
            if tally[CURRENT] >= 0:
                tally[ONE] = tally[OTHER] = chance.below(walk.random, len(work.left))
                if chance.below(walk.random, _TURN_ODDS):
                    tally[OTHER] = chance.below(walk.random, len(work.left))
                change(order, tally[ONE], tally[OTHER])
            decoder.begin(sheets, order, work)
        if decoder.advance(sheets, order, work, tally[CURRENT]):
            continue
        worth, work.tally[END] = work.tally[WORTH], 0
        tally[DECODES] += 1
        tally[STALL] = 0 if worth > tally[CURRENT] else tally[STALL] + 1
        if worth < tally[CURRENT]:
            change(order, tally[ONE], tally[OTHER])
        tally[CURRENT] = max(tally[CURRENT], worth)
        if worth > tally[BEST]:
            tally[BEST], tally[BEST_PLACED] = worth, work.tally[PLACED]
            for box in range(work.tally[PLACED]):
                for column in range(6):
                    walk.best_boxes[box, column] = work.boxes[box, column]
        if tally[BEST] >= goal or tally[STALL] > most_stall:
            return True
    return False


def search(task: Task, sheet_count: int) -> Iterator[tuple[Ints, int] | None]:
    """After each slice: None, or a better layout (a box array with the sheet last) and the orders tried so far."""
    kinds = Kinds.of(task)
    if not len(kinds):
        return
    counts, areas = kinds.count(task.counts), task.sizes[kinds.items[kinds.starts]].prod(axis=1)
    by_value = task.instance.goal == "fill" and task.instance.has_values
    values = np.maximum(kinds.values, 1) if by_value else areas
    room = task.size[0] * task.size[1] * sheet_count
    counts = np.minimum(counts, room // areas)
    pieces, density = int(counts.sum()), float((values / areas).max()) * (1 + 1e-12)
    sheets = Sheets(task.size[0], task.size[1], sheet_count, pieces, density)
    goal = min(int(values @ counts), room) if not by_value else int(values @ counts)
    walk = Walk(np.zeros(DECODES + 1, np.int64), np.empty((pieces, 6), np.int64), chance.seeded(task.seed))
    random, pace = np.random.default_rng(task.seed), pacing.Pace(5000)
    for restart in count():
        order = _order(task, kinds, counts, values, restart, random)
        places = len(order.slots) // 2
        xs, ys = np.empty((2, pieces + 4), np.int64)
        waiting, left = np.empty(order.within.shape[2], np.int64), np.empty(places, np.int64)
        work = Decoding(np.zeros(7, np.int64), xs, ys, waiting, left, np.empty_like(walk.best_boxes))
        # Some layouts, such as a pinwheel, pass over a piece of the full width.
        sheets = sheets._replace(lenient=restart % 2 == 1 and places <= _MOST_PLACES_FOR_LENIENCE)
        walk.tally[CURRENT], stalled = -1, False
        while not stalled:
            before = walk.tally[BEST]
            amount = pace.amount
            stalled = pace.run(_climb, sheets, order, work, walk, goal, _STALL_FOR_A_PLACE * places)
            pace.amount = amount if stalled else pace.amount
            best = walk.best_boxes[: walk.tally[BEST_PLACED]]
            yield (kinds.as_items(best, task.counts), int(walk.tally[DECODES])) if walk.tally[BEST] > before else None
        if walk.tally[BEST] >= goal:
            return


def _order(task: Task, kinds: Kinds, counts: Ints, values: Ints, restart: int, random: np.random.Generator) -> Order:
    """Large pieces first: by perimeter at the start, and by a shaken measure after that."""
    first = np.searchsorted(kinds.shapes[:, 0], np.arange(len(kinds)))
    last = np.searchsorted(kinds.shapes[:, 0], np.arange(len(kinds)), side="right") - 1
    shares = np.ones_like(counts) if counts.sum() > _MOST_SINGLE_PIECES else counts
    entries = np.repeat(np.arange(len(kinds)), np.maximum(shares, np.minimum(counts, 1 + 200 // len(kinds))))
    parts = np.bincount(entries)[entries]
    copies = (counts[entries] + np.arange(len(entries)) - np.searchsorted(entries, entries)) // parts
    sizes = kinds.shapes[first[entries], 1:]
    measure = sizes.sum(axis=1) * (values[entries] / sizes.prod(axis=1)) ** 3
    turned = np.zeros(len(entries), np.bool_) if counts.sum() > _MOST_SINGLE_PIECES else np.ones(len(entries), np.bool_)
    if restart or task.seed:
        measure = measure * random.lognormal(0, 0.1, len(entries))
    if task.hint is not None and not restart and counts.sum() == len(entries) == len(task.hint):
        hinted = np.argsort(kinds.of_items(len(task.counts))[task.hint[:, 0]], kind="stable")
        measure, turned = -hinted, task.hint[hinted, 3] != sizes[:, 0]
    slots = np.empty((len(entries), 2, SLOT_COLUMNS), np.int64)
    ways = np.column_stack([first[entries], last[entries]])
    slots[:, :, :2] = kinds.shapes[np.where(turned[:, None], ways[:, ::-1], ways), 1:]
    slots[:, :, [KIND, COPIES, VALUE]] = np.column_stack([entries, copies, values[entries]])[:, None]
    forbidden = np.column_stack([np.zeros(len(entries), np.bool_), ways[:, 0] == ways[:, 1]])
    places = np.argsort(-measure, kind="stable")
    return arranged(slots[places].reshape(-1, SLOT_COLUMNS), forbidden[places].ravel())
