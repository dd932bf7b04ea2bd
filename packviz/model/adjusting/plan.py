"""A plan in the hands of a person. Every edit gives a new one, so undoing is keeping the old.

On the way it may break any rule, since swapping two pieces takes a moment at which they overlap. Pieces always stay
inside their containers, in a turn that their item allows. Only a plan that keeps every rule becomes a result.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np

from packviz.model.adjusting.checks import Checks, checks_of
from packviz.model.adjusting.pins import PINNED, pins_of
from packviz.model.adjusting.snapping import UP, Surroundings
from packviz.model.errors import InputError
from packviz.model.grid import Flags, Ints
from packviz.model.instance import Instance
from packviz.model.layout import Layout, Trace, highs_of, items_of, lows_of, sizes_of
from packviz.model.overlaps import resting_pairs
from packviz.model.result import Result
from packviz.model.stowage import loading_order
from packviz.model.unplaced import TAKEN_OUT, recorded_numbers
from packviz.model.validate import faults

BY_HAND = "by hand"  # the solver of a result that was adjusted
_MOST_TRIED = 25  # places for a piece that is put in, in each turn


@dataclass(frozen=True, eq=False)
class Contents:
    """One container's pieces. A piece keeps its row while it moves. What carries a pinned box is pinned too."""

    instance: Instance
    container: int
    number: int  # among the plan's containers, from 1
    boxes: Ints
    pinned: Flags

    @cached_property
    def checks(self) -> Checks:
        return checks_of(self.instance, self.container, self.boxes, self.number)

    @cached_property
    def alone(self) -> Result:
        """For drawing. It need not be valid."""
        return Result(self.instance, (Layout(self.container, self.boxes),))

    def moved(self, piece: int, wanted: Sequence[float], axes: Collection[int], reach: float) -> Contents:
        size = sizes_of(self.boxes)[piece]
        return self._with_piece(piece, self._around(piece, size).snapped(wanted, axes, reach)[0], size)

    def nudged(self, piece: int, axis: int, way: int) -> Contents:
        size = sizes_of(self.boxes)[piece]
        if (place := self._around(piece, size).next_stop(lows_of(self.boxes)[piece], axis, way)) is None:
            raise InputError("there is no free place for it that way")
        return self._with_piece(piece, place, size)

    def turns(self, item: int) -> list[tuple[int, ...]]:
        """The different sizes in which a piece may lie in this container."""
        grid = self.instance.grid
        return list(dict.fromkeys(map(tuple, grid.turned[item, grid.fits(self.container)[item]].tolist())))

    def turned(self, piece: int) -> Contents:
        """In its next allowed turn, about its middle, and clear of the others if it can be."""
        low, old = lows_of(self.boxes)[piece], sizes_of(self.boxes)[piece]
        turns = self.turns(int(self.boxes[piece, 0]))
        if len(turns) < 2:
            raise InputError("it may lie in no other way: see its rotation rule")
        size = np.array(turns[(turns.index(tuple(old.tolist())) + 1) % len(turns)])
        around = self._around(piece, size)
        place, is_clear = around.snapped(low.tolist(), (), 0)
        if not is_clear or (place != low).any():
            middle = low + (old - size) / 2 * (np.arange(len(size)) != UP)
            place, _ = around.snapped(middle.tolist(), (0, 1), float(np.abs(old - size).max()) / 2)
        return self._with_piece(piece, place, size)

    def without(self, piece: int) -> Contents:
        self._check_loose(piece)
        boxes = _settled(np.delete(self.boxes, piece, 0), self.boxes[piece])
        return replace(self, boxes=boxes, pinned=np.delete(self.pinned, piece))

    def with_new(self, item: int) -> Contents:
        """With one more piece, as its last row: at the first free corner, or a later one that breaks fewer rules."""
        best = None
        for size in self.turns(item):
            corners = Surroundings(self.instance, self.container, self.boxes, np.array(size)).free_corners()
            for place in islice(corners, _MOST_TRIED):
                boxes = np.vstack([self.boxes, [item, *place, *size]])
                tried = replace(self, boxes=boxes, pinned=np.append(self.pinned, False))
                if len(tried.checks.faults) <= len(self.checks.faults):
                    return tried
                best = min(best or tried, tried, key=lambda contents: len(contents.checks.faults))
        if best is None:
            raise InputError(
                f"there is no room for it in this {self.instance.holder}: move or take out something first"
            )
        return best

    def with_pins(self, pieces: Collection[int], pinned: bool) -> Contents:
        """Pinning a box pins those under it, and freeing one frees those on it."""
        changed = np.zeros(len(self.boxes), np.bool_)
        changed[list(pieces)] = True
        if self.instance.dimension == 3:
            under, over, _ = resting_pairs(lows_of(self.boxes), highs_of(self.boxes))
            source, target = (over, under) if pinned else (under, over)
            while (spreads := changed[source] & ~changed[target]).any():
                changed[target[spreads]] = True
        return replace(self, pinned=np.where(changed, pinned, self.pinned))

    def layout(self, rows: Ints, record: dict[str, list[int]] | None = None) -> Layout:
        """These pieces, in an order in which they can be loaded, with their pins on record."""
        if self.instance.dimension == 3:
            rows = rows[loading_order(self.instance, Layout(self.container, self.boxes[rows]))]
        entries = {PINNED: np.flatnonzero(self.pinned[rows]).tolist(), **(record or {})}
        trace = Trace(record={key: entry for key, entry in entries.items() if entry})
        return Layout(self.container, self.boxes[rows], trace)

    def _check_loose(self, piece: int) -> None:
        if self.pinned[piece]:
            raise InputError("it is pinned: unpin it first")

    def _around(self, piece: int, size: Ints) -> Surroundings:
        self._check_loose(piece)
        return Surroundings(self.instance, self.container, np.delete(self.boxes, piece, 0), size)

    def _with_piece(self, piece: int, place: Ints, size: Ints) -> Contents:
        boxes = self.boxes.copy()
        boxes[piece, 1:] = *place, *size
        if (boxes[piece] == self.boxes[piece]).all():
            return self
        return replace(self, boxes=_settled(boxes, self.boxes[piece]))


def _settled(boxes: Ints, gone: Ints) -> Ints:
    """The boxes that stood on the one that is `gone`, and now stand on nothing, come down. So do those on them."""
    if boxes.shape[1] != 7:
        return boxes
    lows, sizes, vacated = lows_of(boxes), sizes_of(boxes), [gone[None].copy()]

    def shares_floor(box: Ints) -> Flags:
        return np.all(((lows < highs_of(box)) & (lows + sizes > lows_of(box)))[:, :UP], axis=1)

    while vacated:
        room = vacated.pop(0)
        for piece in np.flatnonzero(shares_floor(room) & (lows[:, UP] == highs_of(room)[0, UP])).tolist():
            before, tops = boxes[piece : piece + 1].copy(), lows[:, UP] + sizes[:, UP]
            below = shares_floor(before) & (lows[:, UP] < lows[piece, UP])
            if (level := tops[below].max(initial=0)) < lows[piece, UP]:
                lows[piece, UP] = level
                vacated.append(before)
    return boxes


@dataclass(frozen=True, eq=False)
class HandPlan:
    origin: Result
    containers: tuple[Contents, ...]
    taken_out: frozenset[int]  # items

    @staticmethod
    def of(result: Result) -> HandPlan:
        containers = tuple(
            Contents(result.instance, layout.container, number, layout.boxes, pins_of(layout))
            for number, layout in enumerate(result.layouts, 1)
        )
        return HandPlan(result, containers, frozenset(recorded_numbers(result.layouts, TAKEN_OUT)))

    @cached_property
    def waiting(self) -> Ints:
        """How many pieces of each item are in no container."""
        counts = self.origin.instance.grid.counts
        placed = np.concatenate([items_of(contents.boxes) for contents in self.containers])
        return counts - np.bincount(placed, minlength=len(counts))

    def with_contents(self, contents: Contents) -> HandPlan:
        index = contents.number - 1
        if contents is self.containers[index]:
            return self
        changed = replace(self, containers=(*self.containers[:index], contents, *self.containers[index + 1 :]))
        more = frozenset(np.flatnonzero(changed.waiting > self.waiting).tolist())
        return replace(changed, taken_out=self.taken_out | more)

    def result(self) -> Result:
        """Without any container that was emptied. It is refused if it breaks a rule."""
        record = {TAKEN_OUT: sorted(self.taken_out & set(np.flatnonzero(self.waiting).tolist()))}
        used = [contents for contents in self.containers if len(contents.boxes)]
        if not used:
            raise InputError("nothing is left in the plan")
        layouts = tuple(
            contents.layout(np.arange(len(contents.boxes)), record if contents is used[0] else None)
            for contents in used
        )
        result = Result(self.origin.instance, layouts, BY_HAND, bound=self.origin.bound)
        if found := faults(result, most=1):
            raise InputError(found[0])
        return result

    def pinned_layouts(self) -> tuple[Layout, ...]:
        """The pinned pieces alone, for a solver to go on from. They need not be balanced by themselves."""
        layouts = tuple(each.layout(np.flatnonzero(each.pinned)) for each in self.containers if each.pinned.any())
        if found := faults(Result(self.origin.instance, layouts), most=1, partial=True):
            raise InputError(f"the pinned pieces break a rule: {found[0]}")
        return layouts
