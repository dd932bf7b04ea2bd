"""Instances made from a seed."""

from __future__ import annotations

import heapq
from dataclasses import replace
from fractions import Fraction
from math import isqrt, prod
from random import Random
from typing import NamedTuple

import numpy as np

from packviz.formats import presets
from packviz.model import limits
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.layout import Layout
from packviz.model.parts import Container, Item, Rules
from packviz.model.result import Result
from packviz.model.words import counted

_MODULES_IN_A_SIDE = 4  # with many equal sides, a typical piece is this many modules long
_PINWHEEL_ASPECT = 2.5  # longer panels are cut in two first, or their pinwheels would be slivers
_CARTON_SHARES = ((0.13, 0.52), (0.11, 0.43), (0.09, 0.35))  # of the container's least side
_CRATE_SIDES = ((60, 140), (40, 110), (40, 110))  # in cm
_TRAILER_CARGO, _DENSITY_RANGE = 23_000, 8  # in kg; the densest kind over the lightest
_FLOOR_SHARE = 0.25  # the most of the floor that the kind which must stand on it may cover


class _Panel(NamedTuple):
    x: int
    y: int
    width: int
    height: int


def sheet(
    pieces: int, size: tuple[int, int], seed: int = 0, *, guillotine: bool = False, equal_sides: bool = False
) -> Result:
    """A sheet cut into pieces with no waste: the instance, with the layout that it was cut in.

    Without `guillotine`, five or more pieces interlock in pinwheels. With `equal_sides`, cuts keep to a coarse grid.
    """
    whole = Container(size).size
    if not 1 <= pieces <= min(prod(size), limits.MAX_ROWS):
        most = min(prod(size), limits.MAX_ROWS)
        raise InputError(f"a {size[0]} x {size[1]} sheet can be cut into 1 to {most:,} pieces, not {pieces:,}")
    chance = Random(seed)
    module = max(1, isqrt(prod(size) // pieces) // _MODULES_IN_A_SIDE) if equal_sides else 1
    panels = _cut_up(_Panel(0, 0, *size), pieces, module, guillotine, chance)
    chance.shuffle(panels)
    items = tuple(Item((panel.width, panel.height)) for panel in panels)
    instance = Instance((Container(whole),), items, name=f"Sheet of {counted(pieces, 'piece')}, seed {seed}")
    boxes = np.column_stack([np.arange(pieces), np.array(panels, np.int64) // int(instance.tick)])
    upwards = np.lexsort((boxes[:, 1], boxes[:, 2]))
    return Result(instance, (Layout(0, boxes[upwards]),), "generator", seed, bound=prod(size))


def cargo(kinds: int, size: tuple[int, int, int], seed: int = 0) -> Instance:
    """Cartons of several kinds with about the container's volume in all. One kind in three must stay upright."""
    container = Container(size)
    if not 1 <= kinds <= limits.MAX_ROWS:
        raise InputError(f"there must be 1 to {limits.MAX_ROWS:,} kinds of carton, not {kinds:,}")
    chance = Random(seed)
    sizes = [tuple(max(1, _between(chance, *(round(min(size) * s) for s in shares))) for shares in _CARTON_SHARES)
             for _ in range(kinds)]  # fmt: skip
    shares = [0.5 + chance.random() for _ in sizes]
    sets = prod(size) / sum(share * prod(carton) for share, carton in zip(shares, sizes, strict=True))
    items = tuple(
        Item(carton, max(1, round(sets * share)), rotation="upright" if chance.random() < 1 / 3 else "any")
        for share, carton in zip(shares, sizes, strict=True)
    )
    return Instance((container,), items, name=f"Cargo of {counted(kinds, 'kind')}, seed {seed}")


def trailer(share: float, seed: int = 0, *, stops: int = 0, floor: bool = False, balanced: bool = True) -> Instance:
    """23 t for a 13.6 m trailer, in 12-15 kinds of upright crate that take about `share` of its volume.

    The densest kind is eight times as dense as the lightest. Each kind goes to one of the `stops`, and with `floor`
    the first kind may stand nowhere else. `balanced` sets a balance of 5% and both axle limits, and changes no crate.
    """
    if not 0.05 <= share <= 3:
        raise InputError(f"the crates must take 0.05 to 3 times the trailer's volume, not {share:g}")
    if not 0 <= stops <= 12:
        raise InputError(f"there may be up to 12 stops, not {stops}")
    chance, body = Random(seed), presets.named("trailer").container()
    kinds = range(_between(chance, 12, 15))
    sizes = [tuple(10 * _between(chance, *sides) for sides in _CRATE_SIDES) for _ in kinds]
    portions = [0.5 + chance.random() for _ in kinds]
    exponents = [0.0, 1.0, *(chance.random() for _ in kinds[2:])]
    densities = [_DENSITY_RANGE**exponent for exponent in sorted(exponents, key=lambda _: chance.random())]

    counts, volume_left = [], share * prod(body.size)
    for kind in kinds:  # each kind makes up for the rounding of those before it
        count = round(volume_left * portions[kind] / sum(portions[kind:]) / prod(sizes[kind]))
        if floor and kind == 0:
            count = min(count, int(_FLOOR_SHARE * prod(body.size[:2]) / prod(sizes[kind][:2])))
        counts.append(max(count, 1))
        volume_left -= counts[-1] * prod(sizes[kind])
    masses = [density * prod(size) for density, size in zip(densities, sizes, strict=True)]
    to_kilograms = _TRAILER_CARGO / sum(mass * count for mass, count in zip(masses, counts, strict=True))
    items = tuple(
        Item(
            sizes[kind],
            counts[kind],
            f"Crate {chr(ord('A') + kind)}",
            "upright",
            weight=Fraction(int(10 * masses[kind] * to_kilograms), 10),
            stop=(kind + seed) % stops + 1 if stops else None,
            floor=floor and kind == 0,
        )
        for kind in kinds
    )
    body = replace(body, axles=tuple(body.axles or ()) if balanced else None)
    rules = Rules(support=Fraction(3, 4), balance=Fraction(1, 20) if balanced else None)
    return Instance((body,), items, rules, name=f"Trailer at {share:.0%}, seed {seed}", unit="mm", weight_unit="kg")


def _between(chance: Random, low: int, high: int) -> int:
    """Only `random()` is promised to give the same numbers in every version of Python."""
    return low + int(chance.random() * (high - low + 1))


def _cut_up(whole: _Panel, pieces: int, module: int, guillotine: bool, chance: Random) -> list[_Panel]:
    """Cuts one of the larger panels, again and again."""
    panels = [(0.0, whole)]
    while len(panels) < pieces:
        panel = heapq.heappop(panels)[1]
        short, long = sorted(panel[2:])
        interlocks = not guillotine and len(panels) + 5 <= pieces and short >= 3
        if interlocks and (not panels or (long <= _PINWHEEL_ASPECT * short and short >= 3 * module)):
            parts = _pinwheel(panel, module, chance)
        else:
            parts = _halves(panel, module, chance)
        for part in parts:
            heapq.heappush(panels, (-(part.width * part.height - 1) * (0.25 + chance.random()), part))
    return [panel for _, panel in panels]


def _cut_at(length: int, least: float, most: float, module: int, chance: Random) -> int:
    """A whole number of modules, when they fit, between two shares of the length."""
    step = module if length >= 3 * module else 1
    low = max(1, round(length * least / step))
    return step * _between(chance, low, max(low, min(int(length * most), length - 1) // step))


def _halves(panel: _Panel, module: int, chance: Random) -> list[_Panel]:
    x, y, width, height = panel
    if height == 1 or (width > 1 and width * (0.5 + chance.random()) > height):
        cut = _cut_at(width, 0.25, 0.75, module, chance)
        return [_Panel(x, y, cut, height), _Panel(x + cut, y, width - cut, height)]
    cut = _cut_at(height, 0.25, 0.75, module, chance)
    return [_Panel(x, y, width, cut), _Panel(x, y + cut, width, height - cut)]


def _pinwheel(panel: _Panel, module: int, chance: Random) -> list[_Panel]:
    """Four pieces around a fifth, which no edge-to-edge cut can part."""
    x, y, width, height = panel
    left, right, below, above = (_cut_at(side, 0.18, 0.42, module, chance) for side in (width, width, height, height))
    return [
        _Panel(x, y, width - right, below),
        _Panel(x + width - right, y, right, height - above),
        _Panel(x + left, y + height - above, width - left, above),
        _Panel(x, y + below, left, height - below),
        _Panel(x + left, y + below, width - left - right, height - below - above),
    ]
