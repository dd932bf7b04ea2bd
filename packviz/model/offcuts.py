"""The offcuts that are worth keeping, and the stock that a job leaves for the next one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import prod

from packviz.model.cuts import cut_plan
from packviz.model.instance import Instance
from packviz.model.numbers import Number
from packviz.model.panels import Span
from packviz.model.parts import Container
from packviz.model.patterns import patterns_of
from packviz.model.result import Result

# Without a rule, of the longest stock: about 300 × 100 of a 2440 sheet, or 375 of a 6000 bar.
_USUAL_SHARES = {1: (Fraction(1, 16),), 2: (Fraction(1, 24), Fraction(1, 8))}


def least_offcut(instance: Instance) -> list[Number]:
    """Its sides, the shorter first. One length given for a sheet holds for both sides."""
    if (size := instance.rules.min_offcut) is None:
        longest = max((side for container in instance.containers for side in container.size if side), default=1)
        return [share * longest for share in _USUAL_SHARES[instance.sides]]
    return sorted(size * 2 if len(size) == 1 else size)[-instance.sides :]


def offcut_size(instance: Instance, span: Span) -> tuple[Number, ...]:
    """As it lies, so that its first length has the grain of its sheet."""
    return tuple(map(instance.length, (span[2] - span[0], span[3] - span[1])))[: instance.sides]


def kept_offcuts(result: Result, layout: int) -> list[Span]:
    """The largest first."""
    instance, least = result.instance, least_offcut(result.instance)
    return [
        span
        for span in cut_plan(result, layout).offcuts
        if all(side >= limit for side, limit in zip(sorted(offcut_size(instance, span)), least, strict=True))
    ]


def new_offcuts(result: Result) -> list[Container]:
    """As stock of the result's material, the largest first."""
    sizes: Counter[tuple[Number, ...]] = Counter()
    for pattern in patterns_of(result.layouts):
        for span in kept_offcuts(result, pattern.layouts[0]):
            sizes[offcut_size(result.instance, span)] += len(pattern.layouts)
    material = "".join(result.instance.materials[:1])
    in_order = sorted(sizes, key=prod, reverse=True)
    return [Container(size, sizes[size], "Offcut", material=material, offcut=True) for size in in_order]


def stock_after(results: Sequence[Result]) -> list[Container]:
    """What is on the rack once all these are cut: the stock that was not used, and then the new offcuts.

    A later material is solved with what the earlier ones left of any shared stock, so the least remainder is the true
    one.
    """
    left: dict[Container, int | None] = {}
    for result in results:
        used = Counter(layout.container for layout in result.layouts)
        remainders: dict[Container, int | None] = {}
        for index, container in enumerate(result.instance.containers):
            kind = replace(container, count=1)
            earlier = remainders.get(kind, 0)  # of an equal row
            is_endless = container.count is None or earlier is None
            remainders[kind] = None if is_endless else (earlier or 0) + (container.count or 0) - used[index]
        for kind, count in remainders.items():
            left[kind] = count if count is None else min(count, count if (known := left.get(kind)) is None else known)
    unused = [replace(kind, count=count) for kind, count in left.items() if count != 0 and not kind.is_open]
    return unused + [offcut for result in results for offcut in new_offcuts(result)]
