"""Balancing a finished load, by the cheapest moves that are enough.

A *wall* is a part of the load between two planes across the container that no block crosses. Nothing in a wall rests on
another, so walls can be mirrored and change places without losing volume, support or the loads borne. Boxes of one size
can change places too. Only for a rule is the load then slid off the container's walls, and last of all cut short.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from packviz.model.grid import UNLIMITED, Ints
from packviz.model.layout import highs_of, items_of, lows_of, sizes_of
from packviz.model.search import Round, RoundKind, Trial, TrialLayout, Verdict
from packviz.model.words import counted
from packviz.solvers.engines.loads.order import loading_order
from packviz.solvers.events import Packing
from packviz.solvers.geometry.zone import Zone, centre_of, is_weighed
from packviz.solvers.running import work
from packviz.solvers.task import Task

_MOST_EXCHANGES = 1500
_AIM = 0.7  # of the range: a load that has to be moved at all is brought well inside it
_MOVE_WORK, _BOX_WORK, _EXCHANGE_WORK = 400_000, 400, 40_000


def balanced(task: Task, packing: Packing) -> Packing:
    """For a packing without notes. If its boxes have moved, they are listed anew from the far end."""
    if not is_weighed(task.instance) or not len(packing.boxes):
        return packing
    load = Balancing(task, packing.boxes).run()
    if np.array_equal(load.boxes, packing.boxes):
        return packing
    boxes = load.boxes[loading_order(load.boxes)] if len(load.boxes) else load.boxes
    return Packing(boxes, record={"obstacle": load.obstacle} if load.obstacle and task.instance.goal != "bins" else {})


class Balancing:
    """A load on its way to balance. `rows` are the given boxes that are still in, and the other arrays follow them.

    Boxes of one `block` stay together. The first `pinned` boxes stay where they are, so then none can move.
    """

    def __init__(self, task: Task, boxes: Ints, blocks: Ints | None = None, pinned: int = 0) -> None:
        self.boxes, self.rows = boxes.copy(), np.arange(len(boxes))
        self.mirrored = np.zeros((len(boxes), 2), np.bool_)  # along x, and along y
        self.obstacle = ""  # why boxes had to be left out
        self._task, self._zone, self._pinned = task, Zone.of(task.instance, task.container), pinned
        self._blocks = self.rows if blocks is None else blocks
        self._weight_of = np.zeros(len(task.instance.items))
        present = np.unique(items_of(boxes))
        self._weight_of[present] = [float(task.instance.items[item].weight) for item in present.tolist()]

    def run(self) -> Balancing:
        free = () if self._pinned else (self._mirror, self._exchange_walls, self._mirror_walls, self._swap_boxes)
        for move in (*free, *((self._slide, self._cut_short) if self._zone.required else ())):
            work.charge(_MOVE_WORK + _BOX_WORK * len(self.boxes))
            if not (miss := self._miss()):
                break
            before = self.boxes.copy()
            if sentence := move():
                build = partial(_round, self._task, sentence, (before, miss), (self.boxes.copy(), self._miss()))
                self._task.record("Balancing", build, size=2 * before.nbytes, improves=True)
        return self

    @property
    def _weights(self) -> np.ndarray:
        return self._weight_of[items_of(self.boxes)]

    def _middles(self, axis: int) -> np.ndarray:
        return lows_of(self.boxes)[:, axis] + sizes_of(self.boxes)[:, axis] / 2

    def _miss(self) -> float:
        return float(sum(self._zone.miss(axis, self._task.instance, self.boxes) for axis in (0, 1)))

    def _wanted(self, axis: int) -> tuple[float, float]:
        """The change of moment that would bring the centre to the middle of its range, and how near is near enough."""
        weight = self._weights.sum()
        low, high = self._zone.rough_ranges(axis, weight)
        return weight * (low + high) / 2 - self._weights @ self._middles(axis), weight * (high - low) / 2 * _AIM

    def _is_off(self, axis: int) -> bool:
        return self._zone.miss(axis, self._task.instance, self.boxes) > 0

    def _flip(self, axis: int, rows: np.ndarray, ends: Ints | int) -> None:
        """Mirrors some boxes in the plane half way to `ends`."""
        lows_of(self.boxes)[rows, axis] = ends - highs_of(self.boxes)[rows, axis]
        self.mirrored[rows, axis] ^= True

    def _mirror(self) -> str:
        """A load that does not reach the door stays at the far end."""
        stops = self._task.instance.grid.stops[items_of(self.boxes)]
        end = int(highs_of(self.boxes)[:, 0].max())
        wanted, change = self._wanted(0)[0], self._weights @ (end - 2 * self._middles(0))
        if len(np.unique(stops[stops > 0])) > 1 or not self._is_off(0) or abs(wanted - change) >= 0.99 * abs(wanted):
            return ""
        self._flip(0, np.ones(len(self.boxes), np.bool_), end)
        return "The load is mirrored end to end."

    def _walls(self) -> tuple[Ints, Ints, Ints]:
        """Each box's wall, counted from the far end, and where each wall begins and ends."""
        _, blocks = np.unique(self._blocks, return_inverse=True)
        starts = _least(blocks, lows_of(self.boxes)[:, 0])
        ends = -_least(blocks, -highs_of(self.boxes)[:, 0])
        order = np.argsort(starts, kind="stable")
        opens = np.append(True, starts[order][1:] >= np.maximum.accumulate(ends[order])[:-1])
        wall_of_block = np.empty_like(order)
        wall_of_block[order] = np.cumsum(opens) - 1
        return wall_of_block[blocks], starts[order][opens], -_least(wall_of_block, -ends)

    def _stops(self, walls: Ints) -> tuple[Ints, Ints]:
        """The earliest and the latest stop in each wall. A wall with none has UNLIMITED and 0."""
        stops = self._task.instance.grid.stops[items_of(self.boxes)]
        return _least(walls, np.where(stops > 0, stops, UNLIMITED)), -_least(walls, -stops)

    def _exchange_walls(self) -> str:
        """Again and again, the one exchange of neighbours, or the one wall turned end to end, that helps the most."""
        if not self._is_off(0):
            return ""
        walls, starts, ends = self._walls()
        earliest, latest = self._stops(walls)
        lengths, weights = ends - starts, np.bincount(walls, self._weights)
        own = np.bincount(
            walls, self._weights * (self._middles(0) - starts[walls])
        )  # each one's moment about its start
        order, turned = np.arange(len(starts)), np.zeros(len(starts), np.bool_)
        wanted, enough = self._wanted(0)
        wanted -= weights @ (np.cumsum(lengths) - lengths - starts)  # the gaps between walls close
        moves = 0
        while abs(wanted) > enough and moves < _MOST_EXCHANGES:
            one, other = order[:-1], order[1:]
            exchanges = weights[one] * lengths[other] - weights[other] * lengths[one]
            one_stop = np.maximum(latest[one], latest[other]) <= np.minimum(earliest[one], earliest[other])
            turns = np.where(turned, -1, 1) * (weights * lengths - 2 * own)
            changes = np.concatenate([exchanges * one_stop, turns * (latest <= earliest)])
            best = int(np.argmin(np.abs(wanted - changes)))
            if abs(wanted - changes[best]) >= abs(wanted) * (1 - 1e-9):
                break
            if best < len(one):
                order[[best, best + 1]] = order[[best + 1, best]]
            else:
                turned[best - len(one)] ^= True
            wanted, moves = wanted - changes[best], moves + 1
        work.charge(_EXCHANGE_WORK * moves)
        if not moves:
            return ""
        self._flip(0, turned[walls], (starts + ends)[walls[turned[walls]]])
        new_starts = np.empty_like(starts)
        new_starts[order] = np.cumsum(lengths[order]) - lengths[order]
        lows_of(self.boxes)[:, 0] += (new_starts - starts)[walls]
        changed = int((turned | (order != np.arange(len(order)))).sum())
        return f"Of {counted(len(order), 'wall')}, {changed:,} changed places or were turned end to end."

    def _mirror_walls(self) -> str:
        """Side to side, the most lopsided first. A wall whose boxes must not hide others' stays as it is."""
        if not self._is_off(1):
            return ""
        walls, *_ = self._walls()
        earliest, latest = self._stops(walls)
        behind = np.minimum.accumulate(np.append(UNLIMITED, earliest))[:-1]
        ahead = np.maximum.accumulate(np.append(latest, 0)[::-1])[-2::-1]
        width = self._zone.size[1]
        changes = np.bincount(walls, self._weights * (width - 2 * self._middles(1)))
        changes *= (latest <= behind) & (ahead <= earliest)
        (wanted, enough), turned = self._wanted(1), np.zeros(len(changes), np.bool_)
        for wall in np.argsort(-np.abs(changes), kind="stable").tolist():
            if abs(wanted) > enough and abs(wanted - changes[wall]) < abs(wanted):
                wanted, turned[wall] = wanted - changes[wall], True
        self._flip(1, turned[walls], width)
        return (
            f"Of {counted(len(turned), 'wall')}, {turned.sum():,} were mirrored side to side." if turned.any() else ""
        )

    def _swap_boxes(self) -> str:
        """Heavy boxes take the places of light ones of the same size, where no rule tells them apart."""
        grid, items = self._task.instance.grid, items_of(self.boxes)
        if (grid.max_loads[items] < grid.weights[items].sum()).any():
            return ""
        traits = np.column_stack([sizes_of(self.boxes), grid.stops[items], grid.on_floor[items]])
        _, groups = np.unique(traits, axis=0, return_inverse=True)
        swaps = 0
        for axis in filter(self._is_off, (0, 1)):
            (wanted, enough), weights, places = self._wanted(axis), self._weights, self._middles(axis)
            # Within each group, the boxes furthest on the heavy side are paired with those furthest on the light.
            by_place = np.lexsort((places * np.sign(wanted), groups))
            firsts, counts = np.searchsorted(groups[by_place], groups[by_place]), np.bincount(groups)[groups[by_place]]
            heavy, light = by_place, by_place[2 * firsts + counts - 1 - np.arange(len(by_place))]
            changes = (weights[heavy] - weights[light]) * (places[light] - places[heavy])
            useful = np.flatnonzero((weights[heavy] > weights[light]) & (changes * wanted > 0))
            for pair in useful[np.argsort(-np.abs(changes[useful]), kind="stable")].tolist():
                if abs(wanted) > enough and abs(wanted - changes[pair]) < abs(wanted):
                    self.boxes[[heavy[pair], light[pair]], 0] = self.boxes[[light[pair], heavy[pair]], 0]
                    wanted, swaps = wanted - changes[pair], swaps + 1
        return f"Heavy and light boxes of one size changed places, in {counted(swaps, 'pair')}." if swaps else ""

    def _shifts(self, boxes: Ints) -> list[int] | None:
        shifts = [self._zone.slide(axis, self._task.instance, boxes) for axis in (0, 1)]
        return None if None in shifts or (self._pinned and any(shifts)) else [shift or 0 for shift in shifts]

    def _slide(self) -> str:
        shifts = self._shifts(self.boxes)
        if shifts is None or not any(shifts):
            return ""
        lows_of(self.boxes)[:, :2] += shifts
        ways = zip(shifts, ("along", "across"), strict=True)
        moves = " and ".join(f"{self._task.length_text(abs(shift))} {way}" for shift, way in ways if shift)
        return f"The load is slid {moves} the floor. The gap must be braced."

    def _cut_short(self) -> str:
        """Takes boxes off one end, one side or the top: as little as leaves a load that can be slid into balance."""
        instance, boxes = self._task.instance, self.boxes
        (weight, along), (_, across) = (centre_of(instance, boxes, axis) for axis in (0, 1))
        extents = zip(lows_of(boxes).min(axis=0), highs_of(boxes).max(axis=0), (along, across), strict=False)
        nearest = [self._nearest(axis, float(weight), *map(float, extent)) for axis, extent in enumerate(extents)]
        self.obstacle = self._zone.objection(instance, float(weight), nearest)
        lows, highs = lows_of(boxes), highs_of(boxes)
        turns = lows[:, 0], -highs[:, 0], lows[:, 1], -highs[:, 1], lows[:, 2]
        options = [self._longest_beginning(self._order(each)) for each in turns]
        work.charge(len(turns) * (_MOVE_WORK + 3 * _BOX_WORK * len(boxes)))
        kept = np.sort(
            max(options, key=lambda rows: (int(instance.grid.values[items_of(boxes[rows])].sum()), len(rows)))
        )
        self.boxes, self.rows, self.mirrored = boxes[kept], self.rows[kept], self.mirrored[kept]
        if len(kept):
            self._slide()
        return f"Nothing else is enough, so {counted(len(boxes) - len(kept), 'box')} came off."

    def _order(self, turns: Ints) -> Ints:
        return loading_order(self.boxes, np.where(self.rows < self._pinned, turns.min() - 1, turns))

    def _nearest(self, axis: int, weight: float, low: float, high: float, centre: float) -> float:
        """How near to the middle of its range the centre can be slid."""
        middle = sum(self._zone.rough_ranges(axis, weight)) / 2
        return centre if self._pinned else min(max(middle, centre - low), centre + self._zone.size[axis] - high)

    def _longest_beginning(self, order: Ints) -> Ints:
        """Floats find the beginnings of the order that may be legal, and exact numbers decide."""
        weights = np.cumsum(self._weights[order])
        may_be = np.ones(len(order), np.bool_)
        for axis in (0, 1):
            centres = np.cumsum((self._weights * self._middles(axis))[order]) / np.maximum(weights, 1e-300)
            back = np.minimum.accumulate(lows_of(self.boxes)[order, axis])
            forward = self._zone.size[axis] - np.maximum.accumulate(highs_of(self.boxes)[order, axis])
            low, high = self._zone.rough_ranges(axis, weights)
            slides = not self._pinned
            may_be &= np.maximum(low, centres - back * slides) <= np.minimum(high, centres + forward * slides) + 1e-6
        for count in (np.flatnonzero(may_be | (weights == 0))[::-1] + 1).tolist():
            holds_pins = (order[:count] < self._pinned).sum() == self._pinned
            if holds_pins and self._shifts(self.boxes[order[:count]]) is not None:
                return order[:count]
        return order[:0]


def _least(groups: Ints, values: Ints) -> Ints:
    least = np.full(groups.max() + 1, UNLIMITED)
    np.minimum.at(least, groups, values)
    return least


def _round(task: Task, sentence: str, before: tuple[Ints, float], after: tuple[Ints, float]) -> Round:
    def trial(label: str, boxes: Ints, miss: float, other: Ints, *parents: Trial) -> Trial:
        text = f"{miss:.1%} outside" if miss else "balanced"
        reason = f"The centre of gravity is {f'{miss:.1%} outside' if miss else 'inside'} its zone."
        build = partial(_changed, task, boxes, other)
        return Trial(label, 100 * miss, text, Verdict.KEPT if miss else Verdict.BEST, reason, build, parents)

    origin = trial("Before", *before, after[0])
    return Round(RoundKind.MOVE, "Balancing", sentence, "imbalance", (trial("After", *after, before[0], origin),))


def _changed(task: Task, boxes: Ints, other: Ints) -> TrialLayout:
    """The load, with the boxes marked that the other does not have in the same place."""
    boxes = boxes[loading_order(boxes)] if len(boxes) else boxes
    elsewhere = set(map(tuple, other.tolist()))
    marked = np.flatnonzero([tuple(box) not in elsewhere for box in boxes.tolist()])
    return TrialLayout(replace(task, solver="").layouts(Packing(boxes)), marked=marked)
