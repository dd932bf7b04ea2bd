"""The search over orders: change one thing, keep the change if no less is packed, and start afresh after a stall."""

from __future__ import annotations

import copy
from collections.abc import Iterator
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from packviz.model.grid import UNLIMITED, Ints
from packviz.model.layout import Layout
from packviz.model.search import Round, RoundKind, Trial, TrialLayout, Verdict
from packviz.solvers.compiling.jit import kernel
from packviz.solvers.engines import common
from packviz.solvers.engines.kinds import Kinds
from packviz.solvers.engines.skyline import decoder
from packviz.solvers.engines.skyline.decoder import END, PLACED, WORTH, Sheets, SheetState
from packviz.solvers.engines.skyline.order import COPIES, KIND, SLOT_COLUMNS, VALUE, Order, arranged, change, sets_of
from packviz.solvers.events import Packing
from packviz.solvers.geometry import chance
from packviz.solvers.running import slices
from packviz.solvers.running.work import charge
from packviz.solvers.task import Task

# The entries of a walk's tally. ONE and OTHER are the change on trial, and BEST_DECODE is the one that found the best.
CURRENT, BEST, BEST_PLACED, ONE, OTHER, STALL, DECODES, BEST_DECODE = range(8)

_MOST_SINGLE_PIECES = 1000
_STALL_FOR_A_PLACE = 60
_TURN_ODDS = 8
_MOST_PLACES_FOR_LENIENCE = 24
# Units of work: for a step of decoding, with each segment and each word of a set; for each length when a change is
# made; and in Python, for a new order and for each piece in it.
_STEP_WORK, _SEGMENT_WORK, _WORD_WORK, _LENGTH_WORK = 45, 2, 5, 3
_ORDER_WORK, _PIECE_WORK = 600_000, 1500


class Walk(NamedTuple):
    """The order is always that of the best decoding since the last restart, but for the one change on trial."""

    tally: Ints
    best_boxes: Ints
    random: chance.State
    goal: int  # the worth at which to stop
    most_stall: int


class _Position(NamedTuple):
    """All that `_climb` works on."""

    sheets: Sheets
    order: Order
    state: SheetState
    walk: Walk

    def copy(self) -> _Position:
        """Without the order's sets, which are large and follow from its slots."""
        return copy.deepcopy(self._replace(order=self.order._replace(within=self.order.within[:0])))

    def restored(self) -> _Position:
        twin = self.copy()
        return twin._replace(order=twin.order._replace(within=sets_of(twin.order.slots, twin.order.lengths)))


@kernel
def _climb(
    sheets: Sheets, order: Order, state: SheetState, walk: Walk, last_decode: int, work: int
) -> tuple[bool, int]:
    """Decodes until the work is spent, or up to `last_decode`. True at the goal or a stall."""
    tally = walk.tally
    step_work = _STEP_WORK + _WORD_WORK * len(state.waiting)
    while work > 0 and tally[DECODES] < last_decode:
        if state.tally[END] == 0:
            if tally[CURRENT] >= 0:
                tally[ONE] = tally[OTHER] = chance.below(walk.random, len(state.left))
                if chance.below(walk.random, _TURN_ODDS):
                    tally[OTHER] = chance.below(walk.random, len(state.left))
                change(order, tally[ONE], tally[OTHER])
            decoder.begin(sheets, order, state)
            work -= _LENGTH_WORK * len(order.lengths) + len(state.left)
        work -= step_work + _SEGMENT_WORK * state.tally[END]
        if decoder.advance(sheets, order, state, tally[CURRENT]):
            continue
        worth, state.tally[END] = state.tally[WORTH], 0
        tally[DECODES] += 1
        tally[STALL] = 0 if worth > tally[CURRENT] else tally[STALL] + 1
        if worth < tally[CURRENT]:
            change(order, tally[ONE], tally[OTHER])
        tally[CURRENT] = max(tally[CURRENT], worth)
        if worth > tally[BEST]:
            tally[BEST], tally[BEST_PLACED], tally[BEST_DECODE] = worth, state.tally[PLACED], tally[DECODES]
            for box in range(state.tally[PLACED]):
                for column in range(6):
                    walk.best_boxes[box, column] = state.boxes[box, column]
        if tally[BEST] >= walk.goal or tally[STALL] > walk.most_stall:
            return True, work
    return False, work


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
    tally, best_boxes = np.zeros(BEST_DECODE + 1, np.int64), np.empty((pieces, 6), np.int64)
    random, walk_random = np.random.default_rng(task.seed), chance.seeded(task.seed)
    for restart in count():
        order = _order(task, kinds, counts, values, restart, random)
        places = len(order.slots) // 2
        charge(_ORDER_WORK + _PIECE_WORK * places + order.within.size * 3)
        xs, ys = np.empty((2, pieces + 4), np.int64)
        waiting, left = np.empty(order.within.shape[2], np.int64), np.empty(places, np.int64)
        state = SheetState(np.zeros(7, np.int64), xs, ys, waiting, left, np.empty_like(best_boxes))
        # Some layouts, such as a pinwheel, pass over a piece of the full width.
        sheets = sheets._replace(lenient=restart % 2 == 1 and places <= _MOST_PLACES_FOR_LENIENCE)
        position = _Position(
            sheets, order, state, Walk(tally, best_boxes, walk_random, goal, _STALL_FOR_A_PLACE * places)
        )
        tally[CURRENT], stalled = -1, False
        while not stalled:
            best, decodes = tally[BEST], int(tally[DECODES])
            before = position.copy() if task.recorder else position
            stalled = slices.run_slice(partial(_climb, *position, UNLIMITED))
            improved = bool(tally[BEST] > best)
            if task.recorder and tally[DECODES] > decodes:
                shown = int(tally[BEST_DECODE]) if improved else decodes + 1
                build = partial(_round_of, task, kinds, values, before, shown)
                task.record(f"Order {shown:,}", build, size=300 * pieces + 40_000, improves=improved)
            if improved:
                charge(_ORDER_WORK + _PIECE_WORK * pieces)
                yield kinds.as_items(best_boxes[: tally[BEST_PLACED]], task.counts), int(tally[BEST_DECODE])
            else:
                yield None
        if tally[BEST] >= goal:
            return


def layouts_of(task: Task, boxes: Ints) -> tuple[Layout, ...]:
    """From a box array with the sheet last."""
    sheets = np.split(boxes[:, :5], np.flatnonzero(np.diff(boxes[:, 5])) + 1)
    return tuple(layout for sheet in sheets for layout in task.layouts(Packing(sheet)))


def _round_of(task: Task, kinds: Kinds, values: Ints, start: _Position, number: int) -> Round:
    """Takes a copy of the search on to the decoding with this number, and shows the layout before and after it."""
    position = start.restored()
    tally = position.walk.tally
    _climb(*position, number - 1, UNLIMITED)
    current, best = int(tally[CURRENT]), int(tally[BEST])
    _climb(*position, number, UNLIMITED)
    one, other, kept = int(tally[ONE]), int(tally[OTHER]), position.state.tally[WORTH] >= current
    first, second = _decoded(position), None
    if current >= 0:
        swapped = [2 * one, 2 * one + 1] if one == other else [2 * one, 2 * one + 1, 2 * other, 2 * other + 1]
        position.order.slots[swapped] = position.order.slots[np.roll(swapped, len(swapped) // 2)]
        second = _decoded(position.restored())
    old, new = (second, first) if kept else (first, second)
    assert new is not None
    by_value, sheets = task.instance.goal == "fill" and task.instance.has_values, position.sheets
    whole = position.walk.goal if by_value else sheets.width * sheets.height * sheets.number
    same = 0 if old is None else common.common_rows(old, new)

    def trial(label: str, boxes: Ints, verdict: Verdict, reason: str, parents: tuple[Trial, ...] = ()) -> Trial:
        worth = int(values[boxes[:, 0]].sum())
        layouts = layouts_of(task, kinds.as_items(boxes, task.counts))
        layout = partial(TrialLayout, layouts, same, np.arange(same, len(boxes)) if old is not None else None)
        share = 100 * worth / whole
        return Trial(label, share, common.percent_text(share), verdict, reason, layout, parents)

    gain = int(values[new[:, 0]].sum()) - current
    if gain + current > best:
        verdict, reason = Verdict.BEST, "Kept as the best so far: it packs more than any order before it."
    elif gain >= 0:
        verdict, reason = Verdict.KEPT, f"Kept: it packs {'more' if gain else 'just as much'}."
    else:
        verdict, reason = Verdict.DROPPED, "Undone: it packs less."
    if old is None:
        sentence, parents = "The search starts from a new order, with the large pieces first.", tuple[Trial, ...]()
    else:
        names = [task.size_text(position.order.slots[2 * place, :2]) for place in (one, other)]
        sentence = (
            f"{names[0]} is turned." if one == other else f"{names[0]} and {names[1]} change places in the order."
        )
        sentence += (
            " The layout stays as it was." if same == len(old) == len(new) else " The marked pieces are laid anew."
        )
        parents = (trial("Before", old, Verdict.KEPT, "The layout of the order before the change."),)
    outcome = trial("After" if parents else "New order", new, verdict, reason, parents)
    return Round(
        RoundKind.MOVE, f"Order {number:,}", sentence, "share of the value" if by_value else "fill", (outcome,)
    )


def _decoded(position: _Position) -> Ints:
    """The whole layout of the order as it stands. The search itself gives up a decoding as soon as it is worse."""
    tally = position.walk.tally
    tally[CURRENT] = -1
    _climb(*position, tally[DECODES] + 1, UNLIMITED)
    return position.state.boxes[: position.state.tally[PLACED]].copy()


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
        hinted = np.argsort(kinds.of_item[task.hint[:, 0]], kind="stable")
        measure, turned = -hinted, task.hint[hinted, 3] != sizes[:, 0]
    slots = np.empty((len(entries), 2, SLOT_COLUMNS), np.int64)
    ways = np.column_stack([first[entries], last[entries]])
    slots[:, :, :2] = kinds.shapes[np.where(turned[:, None], ways[:, ::-1], ways), 1:]
    slots[:, :, [KIND, COPIES, VALUE]] = np.column_stack([entries, copies, values[entries]])[:, None]
    forbidden = np.column_stack([np.zeros(len(entries), np.bool_), ways[:, 0] == ways[:, 1]])
    places = np.argsort(-measure, kind="stable")
    return arranged(slots[places].reshape(-1, SLOT_COLUMNS), forbidden[places].ravel())
