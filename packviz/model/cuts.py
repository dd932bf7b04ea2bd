"""The order in which to cut a sheet, derived from its layout alone. Lengths are in ticks.

A *stage* is one round of parallel edge-to-edge cuts, at right angles to the round before. A piece is *freed* in the
stage that leaves it alone on its panel. The edge trim, and cutting waste off a lone piece, belong to no stage. Each
round makes every cut that it can, so a plan has the fewest stages that its first direction allows.
"""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from packviz.model.grid import Ints
from packviz.model.instance import Instance
from packviz.model.layout import Layout, highs_of, lows_of
from packviz.model.panels import Span, bands, largest_offcut, net_area, with_side
from packviz.model.result import Result
from packviz.model.rules.cutting import FIRST_AXES

TRIMMING, FINISHING = 0, -1  # in place of a cut's stage: the sheet's edge, and waste beside a lone piece
_USUAL_STAGES = 2  # any saw does so many, and a single row of parts is best ripped off first


class Cut(NamedTuple):
    """One pass of the saw through a whole panel. The blade takes `position` to `position + kerf` on `axis`."""

    axis: int  # 0: the cut is upright in a picture; 1: it is level
    position: int
    panel: Span  # left, bottom, right and top of the panel on the saw
    stage: int  # from 1; or TRIMMING, or FINISHING
    frees: tuple[int, ...]  # the layout's pieces that it finishes
    keeps_far: bool  # there is only waste to the left of the blade, or below it

    @property
    def length(self) -> int:
        return self.panel[3 - self.axis] - self.panel[1 - self.axis]


@dataclass(frozen=True)
class CutPlan:
    """`complete` is false when some pieces are locked together, which only a layout without guillotine cuts has."""

    cuts: tuple[Cut, ...]
    offcuts: tuple[Span, ...]  # the largest first
    complete: bool
    piece_stages: tuple[int, ...]  # the stage that frees each piece; 0 for one that is locked in

    @property
    def length(self) -> int:
        return sum(cut.length for cut in self.cuts)

    @property
    def stages(self) -> int:
        return max(self.piece_stages, default=0)

    @property
    def largest_offcut(self) -> int:
        """Its area."""
        return net_area(self.offcuts[0], 0) if self.offcuts else 0


class _Stock(NamedTuple):
    """All but the pieces that a plan depends on."""

    extent: tuple[int, ...]
    trims: tuple[int, ...]  # in the order of a span
    kerf: int
    first_axes: tuple[int, ...]
    most_stages: int | None


_plans: WeakKeyDictionary[Layout, dict[_Stock, CutPlan]] = WeakKeyDictionary()


def cut_plan(result: Result, layout: int) -> CutPlan:
    """Trimming first; then each panel is cut into strips, and each strip is finished before the next."""
    sheet = result.layouts[layout]
    stock = _stock(result.instance, sheet.container, result.extent(layout))
    known = _plans.setdefault(sheet, {})
    if stock not in known:
        known[stock] = _best_plan(_span_bytes(sheet.boxes, stock.kerf), stock)
    return known[stock]


def piece_stages(instance: Instance, container: int, boxes: Ints) -> tuple[int, ...]:
    """The stage that frees each piece of a layout, as in its printed plan. It is quick when asked again."""
    return cut_plan(Result(instance, (Layout(container, boxes),)), 0).piece_stages


def first_axes(instance: Instance) -> tuple[int, ...]:
    """The axes that the first stage may divide."""
    return (0,) if instance.is_bars else FIRST_AXES[instance.rules.first_cut if instance.rules.stages else "any"]


def _stock(instance: Instance, container: int, extent: tuple[int, ...]) -> _Stock:
    grid, rules = instance.grid, instance.rules
    # Of equal plans, the one whose first cuts run the length of the sheet.
    axes = first_axes(instance)[:: -1 if extent[0] >= extent[1] else 1]
    trims = (*grid.near[container].tolist(), *grid.far[container].tolist())
    return _Stock(extent, trims, grid.kerf, axes, rules.stages)


def _span_bytes(boxes: Ints, kerf: int) -> bytes:
    return np.hstack([lows_of(boxes), highs_of(boxes) + kerf]).astype(np.int64).tobytes()


def cut_count(result: Result) -> int:
    return _cut_ends(result)[-1]


def locate_cut(result: Result, number: int) -> tuple[int, int]:
    """For a cut of the whole result, from 1: its sheet, and its number on that sheet, from 1."""
    ends = _cut_ends(result)
    layout = max(min(bisect_left(ends, number), len(ends) - 1) - 1, 0)
    return layout, number - ends[layout]


def _cut_ends(result: Result) -> list[int]:
    return [0, *accumulate(len(cut_plan(result, layout).cuts) for layout in range(len(result.layouts)))]


def panel_text(result: Result, span: Span) -> str:
    return result.instance.ticks_text([span[2] - span[0], span[3] - span[1]])


def cut_text(result: Result, cut: Cut) -> str:
    """Where to cut: `600 from left`. The side that is measured is one with parts in it, and the blade is beyond it."""
    instance, edges = result.instance, (("left", "right"), ("bottom", "top"))[cut.axis]
    kerf = instance.grid.kerf
    near, far = cut.position - cut.panel[cut.axis], cut.panel[cut.axis + 2] - cut.position - kerf
    if cut.stage == TRIMMING:
        return f"trim {instance.ticks_text([(near if cut.keeps_far else far) + kerf])} off {edges[not cut.keeps_far]}"
    return f"{instance.ticks_text([far if cut.keeps_far else near])} from {edges[cut.keeps_far]}"


def cut_sentence(result: Result, number: int) -> str:
    """A cut of the whole result, from 1, in words."""
    layout, within = locate_cut(result, number)
    cut = cut_plan(result, layout).cuts[within - 1]
    names = [result.instance.label(int(result.layouts[layout].boxes[piece, 0])) for piece in cut.frees]
    gives = f" This finishes {' and '.join(names)}." if names else ""
    noun = "length" if result.instance.is_bars else "panel"
    what = f"take the {panel_text(result, cut.panel)} {noun}; {cut_text(result, cut)}"
    return f"{result.instance.holder.title()} {layout + 1}, cut {within}: {what}.{gives}"


@lru_cache(maxsize=256)
def _best_plan(spans: bytes, stock: _Stock) -> CutPlan:
    """Of the plans with the fewest stages, the one that has the fewest cuts, and then leaves the largest offcut."""
    pieces = {tuple(span): n for n, span in enumerate(np.frombuffer(spans, np.int64).reshape(-1, 4).tolist())}
    usual = min(_USUAL_STAGES, stock.most_stages or _USUAL_STAGES)

    def rank(plan: CutPlan) -> tuple[int, ...]:
        return (
            max(plan.stages, usual) * plan.complete,
            len(plan.cuts) * plan.complete,
            -plan.largest_offcut,
            plan.stages,
        )

    plans = [_Saw(pieces, stock).cut_sheet(axis, None) for axis in stock.first_axes]
    (width, height), (left, bottom, right, top) = stock.extent, stock.trims
    usable = (left, bottom, width - right + stock.kerf, height - top + stock.kerf)
    if offcut := largest_offcut(usable, list(pieces), stock.kerf, min(plans, key=rank).largest_offcut):
        plans += [_Saw(pieces, stock).cut_sheet(axis, offcut) for axis in stock.first_axes]
    return min(plans, key=rank)


class _WaitingPanel(NamedTuple):
    """A panel that waits for the saw. `axis` is the one that the cuts of its `stage` divide."""

    span: Span
    parts: list[Span]
    axis: int
    stage: int


@dataclass
class _Saw:
    """Works on spans that are grown by the kerf, and records true ones."""

    pieces: dict[Span, int]
    stock: _Stock
    cuts: list[Cut] = field(default_factory=list)
    offcuts: list[Span] = field(default_factory=list)
    freed: dict[Span, int] = field(default_factory=dict)

    def cut_sheet(self, axis: int, keep: Span | None) -> CutPlan:
        """`keep` is an offcut that is spared as if it were a part."""
        (width, height), kerf = self.stock.extent, self.stock.kerf
        sheet: Span = (0, 0, width + kerf, height + kerf)
        for side in (axis, 1 - axis, axis + 2, 3 - axis):
            if trim := self.stock.trims[side]:
                is_low = side < 2
                place = sheet[side] + (trim if is_low else -trim)
                sheet = self._cut(sheet, side % 2, place, TRIMMING, keeps_far=is_low)[is_low]
        waiting = [_WaitingPanel(sheet, [*self.pieces, *filter(None, [keep])], axis, 1)]
        while waiting:
            waiting.extend(reversed(self._divide(waiting.pop())))
        offcuts = sorted(map(self._true, self.offcuts), key=lambda span: -net_area(span, 0))
        stages = tuple(self.freed.get(piece, 0) for piece in self.pieces)
        return CutPlan(tuple(self.cuts), tuple(offcuts), all(stages), stages)

    def _divide(self, panel: _WaitingPanel) -> list[_WaitingPanel]:
        """Makes all the cuts of one direction in a panel, and returns the strips that hold parts."""
        span, parts, axis, stage = panel
        pieces = [part for part in parts[:3] if part in self.pieces]  # at most one part is no piece
        if len(pieces) == 1:
            self.freed.setdefault(pieces[0], max(stage - 1, 1))
        if parts == [span]:
            self.offcuts += [] if pieces else [span]
            return []
        choices = {way: bands(parts, way) for way in (axis, 1 - axis)}
        edges = {way: {e for band in found for e in band[:2]} - set(span[way::2]) for way, found in choices.items()}
        if not (ways := [way for way in choices if edges[way]]):
            return []
        if len(pieces) > 1 and not edges[axis]:
            return [_WaitingPanel(span, parts, 1 - axis, stage + 1)]
        if len(pieces) <= 1:  # the waste comes off in any order, so the largest part of it stays whole
            axis = max(ways, key=lambda way: self._emptiest(span, choices[way], way))
        held = {start: members for start, _, members in choices[axis]}
        strips, rest = [], span
        for place in sorted(edges[axis]):
            has_parts = any(part in self.pieces for part in held.get(rest[axis], ()))
            keeps_far = not has_parts and rest[axis + 2] - place > self.stock.kerf
            strip, rest = self._cut(rest, axis, place, stage if len(pieces) > 1 else FINISHING, keeps_far=keeps_far)
            strips.append(strip)
        strips.append(rest)
        self.offcuts += [strip for strip in strips if strip[axis] not in held and net_area(strip, self.stock.kerf)]
        return [_WaitingPanel(strip, held[strip[axis]], 1 - axis, stage + 1) for strip in strips if strip[axis] in held]

    def _emptiest(self, panel: Span, found: list[tuple[int, int, list[Span]]], axis: int) -> int:
        edges = [panel[axis], *(edge for band in found for edge in band[:2]), panel[axis + 2]]
        widest = max(end - start for start, end in zip(edges[::2], edges[1::2], strict=True))
        return widest * (panel[3 - axis] - panel[1 - axis])

    def _cut(self, panel: Span, axis: int, place: int, stage: int, *, keeps_far: bool) -> tuple[Span, Span]:
        halves = with_side(panel, axis + 2, place), with_side(panel, axis, place)
        frees = tuple(self.pieces[half] for half in halves if half in self.pieces)
        self.cuts.append(Cut(axis, place - self.stock.kerf, self._true(panel), stage, frees, keeps_far))
        return halves

    def _true(self, span: Span) -> Span:
        return span[0], span[1], span[2] - self.stock.kerf, span[3] - self.stock.kerf
