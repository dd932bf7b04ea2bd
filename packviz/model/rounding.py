"""The choice of the tick, the length that counts as 1 in every kernel, and rounding to it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import prod
from typing import NamedTuple

from packviz.model.errors import InputError
from packviz.model.numbers import Number, common_step, decimal_places
from packviz.model.parts import Container, Item, Rules

# A coordinate fits 32 bits, and a container's area or volume 61.
_MOST_TICKS = {2: 2**30, 3: 2**20}
_MOST_VOLUME = 2**62
_FINEST_PLACES = 9


class Rounded(NamedTuple):
    tick: Fraction
    containers: tuple[Container, ...]
    items: tuple[Item, ...]
    rules: Rules
    changed: bool


def on_grid(containers: tuple[Container, ...], items: tuple[Item, ...], rules: Rules) -> Rounded:
    """The parts with every length a whole number of ticks. Where that needs rounding, it is to the safe side."""
    sizes: Counter[tuple[Number, ...]] = Counter()
    for item in items:
        sizes[item.size] += item.count
    lengths = {side for size in (*sizes, *(c.size for c in containers)) for side in size if side is not None}
    tick = common_step(lengths | {rules.kerf, rules.trim})
    finest = _finest_tick(containers, sizes, rules)
    if tick >= finest and decimal_places(tick) is not None:
        return Rounded(tick, containers, items, rules, changed=False)

    tick = Fraction(1, 10**_FINEST_PLACES)
    while tick < finest:
        tick *= 10

    def up(length: Number) -> Fraction:
        return -(-length // tick) * tick

    if any(side is not None and side < tick for container in containers for side in container.size):
        raise InputError("the lengths span too wide a range: a container is tiny beside the longest length")
    rounded = on_grid(
        tuple(replace(c, size=tuple(side and side // tick * tick for side in c.size)) for c in containers),
        tuple(replace(item, size=tuple(map(up, item.size))) for item in items),
        replace(rules, kerf=up(rules.kerf), trim=up(rules.trim)),
    )
    return rounded._replace(changed=True)


def _finest_tick(containers: Sequence[Container], sizes: Counter[tuple[Number, ...]], rules: Rules) -> float:
    dimension, kerf = len(containers[0].size), float(rules.kerf)
    grown = [([float(side) + kerf for side in size], count) for size, count in sizes.items()]
    longest_piece = max((max(size) for size, _ in grown), default=0.0)
    volume = sum(prod(size) * count for size, count in grown)
    longest = max(longest_piece, float(rules.trim), *(float(side or 0) + kerf for c in containers for side in c.size))
    for container in containers:
        if container.size[1] is None:
            width = float(container.size[0]) + kerf
            usable = max(width - 2 * float(rules.trim), min((min(size) for size, _ in grown), default=width))
            longest = max(longest, 2 * volume / usable + longest_piece)
            volume = max(volume, width * sum(max(size) * count for size, count in grown))
    return max(longest / _MOST_TICKS[dimension], (volume / _MOST_VOLUME) ** (1 / dimension))
