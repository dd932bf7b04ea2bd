"""The order in which to cut a sheet, derived from its layout alone. Lengths are in ticks."""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from packviz.model.layout import Layout, highs_of, lows_of
from packviz.model.panels import Span, bands, largest_offcut, net_area, with_side
from packviz.model.result import Result
from packviz.model.units import length_text, size_text


class Cut(NamedTuple):
    """One pass of the saw through a whole panel. The blade takes `position` to `position + kerf` on `axis`."""

    axis: int  # 0: the cut is upright in a picture; 1: it is level
    position: int
    panel: Span  # left, bottom, right and top of the panel on the saw
    stage: int  # 0 for trimming, 1 for cuts of the whole sheet, 2 for cuts of its strips, and so on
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

    @property
    def length(self) -> int:
        return sum(cut.length for cut in self.cuts)


_plans: WeakKeyDictionary[Layout, dict[tuple[int, ...], CutPlan]] = WeakKeyDictionary()


def cut_plan(result: Result, layout: int) -> CutPlan:
    """Trimming first; then each panel is cut into strips, and each strip is finished before the next."""
    grid, sheet = result.instance.grid, result.layouts[layout]
    known, key = _plans.setdefault(sheet, {}), (*result.extent(layout), grid.kerf, grid.trim)
    if key not in known:
        known[key] = _plan(sheet, *key)
    return known[key]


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
    instance = result.instance
    return size_text([instance.length(span[2] - span[0]), instance.length(span[3] - span[1])], instance.unit)


def cut_text(result: Result, cut: Cut) -> str:
    """Where to cut: `600 from left`. The side that is measured is one with parts in it, and the blade is beyond it."""
    instance, edges = result.instance, (("left", "right"), ("bottom", "top"))[cut.axis]

    def length(ticks: int) -> str:
        return length_text(instance.length(ticks), instance.unit)

    if cut.stage == 0:
        return f"trim {length(instance.grid.trim)} off {edges[not cut.keeps_far]}"
    near, far = cut.position - cut.panel[cut.axis], cut.panel[cut.axis + 2] - cut.position - instance.grid.kerf
    return f"{length(far if cut.keeps_far else near)} from {edges[cut.keeps_far]}"


def cut_sentence(result: Result, number: int) -> str:
    """A cut of the whole result, from 1, in words."""
    layout, within = locate_cut(result, number)
    cut = cut_plan(result, layout).cuts[within - 1]
    names = [result.instance.label(int(result.layouts[layout].boxes[piece, 0])) for piece in cut.frees]
    gives = f" This finishes {' and '.join(names)}." if names else ""
    what = f"take the {panel_text(result, cut.panel)} panel; {cut_text(result, cut)}"
    return f"Sheet {layout + 1}, cut {within}: {what}.{gives}"


def _plan(sheet: Layout, width: int, height: int, kerf: int, trim: int) -> CutPlan:
    spans = np.hstack([lows_of(sheet.boxes), highs_of(sheet.boxes) + kerf]).tolist()
    pieces = {tuple(span): piece for piece, span in enumerate(spans)}
    plan = _Saw(pieces, kerf).cut_sheet(width, height, trim, None)
    usable = (trim, trim, width - trim + kerf, height - trim + kerf)
    offcut = largest_offcut(usable, list(pieces), kerf, net_area(plan.offcuts[0], 0) if plan.offcuts else 0)
    return plan if offcut is None else _Saw(pieces, kerf).cut_sheet(width, height, trim, offcut)


@dataclass
class _Saw:
    """Works on spans that are grown by the kerf, and records true ones."""

    pieces: dict[Span, int]
    kerf: int
    cuts: list[Cut] = field(default_factory=list)
    offcuts: list[Span] = field(default_factory=list)
    complete: bool = True

    def cut_sheet(self, width: int, height: int, trim: int, keep: Span | None) -> CutPlan:
        """`keep` is an offcut that is spared as if it were a part."""
        panel: Span = (0, 0, width + self.kerf, height + self.kerf)
        along = int(width >= height)  # the first cuts run the length of the sheet
        for side in (along, 1 - along, along + 2, 3 - along) if trim else ():
            place = panel[side] + (trim if side < 2 else -trim)
            panel = self._cut(panel, side % 2, place, 0, keeps_far=side < 2)[side < 2]
        waiting = [(panel, [*self.pieces, *filter(None, [keep])], along, 1)]
        while waiting:
            waiting.extend(reversed(self._divide(*waiting.pop())))
        offcuts = sorted(map(self._true, self.offcuts), key=lambda span: -net_area(span, 0))
        return CutPlan(tuple(self.cuts), tuple(offcuts), self.complete)

    def _divide(self, panel: Span, parts: list[Span], axis: int, stage: int) -> list[tuple[Span, list[Span], int, int]]:
        """Makes all the cuts of one direction in a panel, and returns the strips that hold parts."""
        if parts == [panel]:
            if panel not in self.pieces:
                self.offcuts.append(panel)
            return []
        choices = {way: bands(parts, way) for way in (axis, 1 - axis)}
        edges = {
            way: sorted({e for band in found for e in band[:2]} - set(panel[way::2])) for way, found in choices.items()
        }
        if not (ways := [way for way in choices if edges[way]]):
            self.complete = False
            return []
        # An empty margin comes off in one pass now, where later it would take a pass for every strip.
        axis = max(ways, key=lambda way: self._emptiest(panel, choices[way], way))
        held = {start: members for start, _, members in choices[axis]}
        strips, rest = [], panel
        for place in edges[axis]:
            has_parts = any(part in self.pieces for part in held.get(rest[axis], ()))
            strip, rest = self._cut(
                rest, axis, place, stage, keeps_far=not has_parts and rest[axis + 2] - place > self.kerf
            )
            strips.append(strip)
        strips.append(rest)
        self.offcuts += [strip for strip in strips if strip[axis] not in held and net_area(strip, self.kerf)]
        return [(strip, held[strip[axis]], 1 - axis, stage + 1) for strip in strips if strip[axis] in held]

    def _emptiest(self, panel: Span, found: list[tuple[int, int, list[Span]]], axis: int) -> int:
        edges = [panel[axis], *(edge for band in found for edge in band[:2]), panel[axis + 2]]
        widest = max(end - start for start, end in zip(edges[::2], edges[1::2], strict=True))
        return widest * (panel[3 - axis] - panel[1 - axis])

    def _cut(self, panel: Span, axis: int, place: int, stage: int, *, keeps_far: bool) -> tuple[Span, Span]:
        halves = with_side(panel, axis + 2, place), with_side(panel, axis, place)
        frees = tuple(self.pieces[half] for half in halves if half in self.pieces)
        self.cuts.append(Cut(axis, place - self.kerf, self._true(panel), stage, frees, keeps_far))
        return halves

    def _true(self, span: Span) -> Span:
        return span[0], span[1], span[2] - self.kerf, span[3] - self.kerf
