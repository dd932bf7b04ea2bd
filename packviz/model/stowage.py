"""A load as the person on the dock meets it: the order of its walls, the floor that it takes and its gaps.

A vehicle is loaded in *walls* from the headboard to the door, the last stop first. A pallet or a carton is loaded in
*layers* from the bottom. Both are *sections*. Within one, equal boxes that make a solid block are a *stack*.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from packviz.model.balance import (
    balance,
    imbalance,
    overloads,
    rounded_weight,
    stops_in,
    support_loads,
    weight_of_limit,
)
from packviz.model.grid import Ints
from packviz.model.instance import Instance
from packviz.model.layout import Layout, highs_of, items_of, lows_of, sizes_of
from packviz.model.overlaps import resting_pairs
from packviz.model.result import Result
from packviz.model.units import convert, length_text

_PALLET = re.compile("pall?et|托盘", re.IGNORECASE)
_LONGEST_REACHED_MM = 1600  # nobody walks into a shorter container
_MOST_SECTIONS = 16  # to a container's length: thinner walls of small cartons are told several at a time
_HARMLESS_GAP_MM, _HARMLESS_SHARE = 150, 0.025  # the CTU Code's, annex 7; and of the length, when there is no unit


class Section(NamedTuple):
    stop: int  # 0 for none
    stacks: list[Ints]  # the rows of each in the layout's boxes, in the order in which to load them
    depth: int = 1  # how many walls or layers it stands for, when the next ones only make its stacks deeper or higher


def is_loaded_from_above(instance: Instance, container: int) -> bool:
    """Whether it is a pallet, a carton or the like. A door, supports or stops say that it is not."""
    kind = instance.containers[container]
    if kind.door or kind.axles or instance.grid.stops.any():
        return False
    if kind.is_open:
        return True
    length, width, height = kind.size
    if instance.unit:
        is_small = convert(max(length, width), instance.unit, "mm") <= _LONGEST_REACHED_MM
    else:
        is_small = height >= max(length, width)
    return is_small or _PALLET.search(kind.name) is not None


def sections(instance: Instance, layout: Layout) -> list[Section]:
    """Every box comes after those that carry it."""
    boxes = layout.boxes
    lows, highs = lows_of(boxes), highs_of(boxes)
    axis = 2 if is_loaded_from_above(instance, layout.container) else 0
    # A box goes in with its own stop and at its own depth, or else as late as the latest box that carries it.
    turns = list(zip((-_loading_stops(instance, boxes)).tolist(), lows[:, axis].tolist(), strict=True))
    under, over, _ = resting_pairs(lows, highs)
    upwards = np.argsort(lows[over, 2], kind="stable")
    for carrier, box in zip(under[upwards].tolist(), over[upwards].tolist(), strict=True):
        turns[box] = max(turns[box], turns[carrier])
    stops, depths = np.array(turns, np.int64).reshape(-1, 2).T
    least = Result(instance, (layout,)).extent(0)[axis] // _MOST_SECTIONS
    found: list[Section] = []
    for stop in np.unique(stops).tolist():
        waiting = np.flatnonzero(stops == stop)
        while len(waiting):
            start = depths[waiting].min()
            first_depth = np.median(sizes_of(boxes)[waiting[depths[waiting] == start], axis])
            taken = depths[waiting] < start + max(first_depth, least)
            section = Section(-stop, _stacks(boxes, waiting[taken]))
            if found and (longer := _continued(boxes, found[-1], section)):
                found[-1] = longer
            else:
                found.append(section)
            waiting = waiting[~taken]
    return found


def _continued(boxes: Ints, last: Section, section: Section) -> Section | None:
    """The two as one, if that takes no more stacks than either has."""
    if last.stop != section.stop or len(last.stacks) != len(section.stacks):
        return None
    stacks = _stacks(boxes, np.concatenate([*last.stacks, *section.stacks]))
    return Section(last.stop, stacks, last.depth + 1) if len(stacks) <= len(last.stacks) else None


def loading_order(instance: Instance, layout: Layout) -> Ints:
    """The rows of the layout's boxes, section by section."""
    stacks = [stack for section in sections(instance, layout) for stack in section.stacks]
    return np.concatenate([np.zeros(0, np.int64), *stacks])


def _loading_stops(instance: Instance, boxes: Ints) -> Ints:
    """A box with no stop goes in with the latest stop that reaches further towards the door than it begins."""
    own = instance.grid.stops[items_of(boxes)]
    stops = own.copy()
    for stop in stops_in(instance, boxes):
        stops[(own == 0) & (lows_of(boxes)[:, 0] < highs_of(boxes)[own == stop, 0].max())] = stop
    return stops


def _stacks(boxes: Ints, rows: Ints) -> list[Ints]:
    """Joins equal blocks that meet face to face: across, then up, then along.

    Only a stack's top carries other stacks, so listing them from the floor up keeps carriers first.
    """
    kinds = np.column_stack([items_of(boxes), sizes_of(boxes)])[rows]
    lows, highs, block_of = lows_of(boxes)[rows], highs_of(boxes)[rows], np.arange(len(rows))
    for axis in (1, 2, 0):
        face = np.column_stack([kinds, np.delete(lows, axis, 1), np.delete(highs, axis, 1)])
        order = np.lexsort((lows[:, axis], *face.T))
        joins = (np.diff(face[order], axis=0) == 0).all(axis=1) & (lows[order[1:], axis] == highs[order[:-1], axis])
        opens, closes = np.append(True, ~joins), np.append(~joins, True)
        block_of = (np.cumsum(opens) - 1)[np.argsort(order)][block_of]
        kinds, lows, highs = kinds[order[opens]], lows[order[opens]], highs[order[closes]]
    turn_of = np.argsort(np.lexsort(lows.T[[1, 0, 2]]))[block_of]
    order = np.lexsort((*lows_of(boxes)[rows].T[[1, 0, 2]], turn_of))
    return np.split(rows[order], np.flatnonzero(np.diff(turn_of[order])) + 1)


def floor_length(instance: Instance, boxes: Ints) -> tuple[str, str]:
    """The length of floor that the boxes take, which road freight is priced by: its name, and its figure."""
    length = instance.length(highs_of(boxes)[:, 0].max() - lows_of(boxes)[:, 0].min())
    if instance.unit is None:
        return "Floor length", length_text(length)
    if instance.unit in ("in", "ft"):
        return "Linear feet", f"{float(convert(length, instance.unit, 'ft')):.1f}"
    return "Loading metres", f"{float(convert(length, instance.unit, 'm')):.2f}"


def gaps(instance: Instance, layout: Layout) -> list[str]:
    """The gaps that go right across a load, or right along it, and into which it could slide.

    A load is meant to bear on the headboard, so any gap there is named; elsewhere a small one does no harm.
    """
    if not len(layout.boxes) or is_loaded_from_above(instance, layout.container):
        return []
    extent = Result(instance, (layout,)).extent(0)
    harmless: float | Fraction = _HARMLESS_SHARE * extent[0]
    if instance.unit:
        harmless = convert(_HARMLESS_GAP_MM, "mm", instance.unit) / instance.tick

    def text(ticks: int) -> str:
        return length_text(instance.length(ticks), instance.unit)

    found = []
    words = (
        ("at the headboard", "across the load", "at the door"),
        ("at the left wall", "along the load", "at the right wall"),
    )
    for axis, (near, within, far) in enumerate(words):
        for start, end in _empty_spans(layout.boxes, axis, extent[axis]):
            if end - start > harmless or axis == start == 0:
                inner = f"{within} (from {text(start)} to {text(end)})"
                place = near if start == 0 else far if end == extent[axis] else inner
                found.append(" ".join(filter(None, [text(end - start), instance.unit, place])))
    return found


def _empty_spans(boxes: Ints, axis: int, length: int) -> Iterator[tuple[int, int]]:
    order = np.argsort(lows_of(boxes)[:, axis])
    starts = np.append(0, np.maximum.accumulate(highs_of(boxes)[order, axis]))
    ends = np.append(lows_of(boxes)[order, axis], length)
    return zip(starts[starts < ends].tolist(), ends[starts < ends].tolist(), strict=True)


def cautions(instance: Instance, layout: Layout) -> list[str]:
    """What to know before a valid load is driven off. With no weights and no support rule, it is an exercise."""
    load = balance(instance, layout.boxes) if instance.dimension == 3 else None
    if load is None and not instance.rules.support:
        return []
    found = [imbalance(load, Result(instance, (layout,)).extent(0)) if load else ""]
    if open_gaps := gaps(instance, layout):
        found.append(f"Brace the {'gaps' if open_gaps[1:] else 'gap'}: {'; '.join(open_gaps)}.")
    for stop in stops_in(instance, layout.boxes):
        found += overloads(instance, layout, stop)
    return list(filter(None, found))


def load_text(instance: Instance, layout: Layout) -> str:
    """A load's weight, centre and supports in one line; nothing for one that weighs nothing."""
    if instance.dimension != 3 or (load := balance(instance, layout.boxes)) is None:
        return ""
    along, across, _ = np.divide(load.centre, Result(instance, (layout,)).extent(0))
    words = [f"weight {rounded_weight(instance, load.weight)}", f"centred {along:.1%} along and {across:.1%} across"]
    for support in support_loads(instance, layout.container, load):
        words.append(f"{support.name.lower()} {weight_of_limit(instance, support.load, support.limit)}")
    if not is_loaded_from_above(instance, layout.container):
        name, length = floor_length(instance, layout.boxes)
        words.append(f"{name.lower()} {length}")
    return ", ".join(words)
