"""Changes to a whole instance, as plain functions.

Each returns a new instance and leaves the old one as it was, which is all that undo needs.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cache

from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.numbers import Number
from packviz.model.parts import Container, Item, Rules, with_lengths
from packviz.model.units import convert, shortened


def new_instance(sides: int = 2) -> Instance:
    """A small job to type over: of bars, sheets or loads, for sizes of 1, 2 or 3 lengths."""
    if sides == 1:
        return Instance((Container((6000,)),), (Item((1200,), 8, "Part 1"),), Rules(kerf=3), "bins", unit="mm")
    if sides == 2:
        sheet, part = Container((2440, 1220)), Item((600, 400), 4, "Part 1")
        return Instance((sheet,), (part,), Rules(kerf=3, guillotine=True), "bins", unit="mm")
    pallet, box = Container((1200, 800, 1500)), Item((400, 300, 250), 12, "Box 1")
    return Instance((pallet,), (box,), Rules(support=Fraction(3, 4)), "bins", unit="mm")


def with_goal(
    instance: Instance, goal: str, heights: Mapping[Number, Number], earlier: tuple[Container, ...] = ()
) -> Instance:
    """A strip that becomes a sheet takes the height that `heights` has for its width, or else is square.

    The goal smallest opens every side. On leaving it the containers are the `earlier` ones, or else a roomy cube.
    """
    if goal == "smallest":
        box = Container((None,) * instance.sides)
        return replace(instance, goal=goal, containers=(box,), rules=replace(instance.rules, balance=None))
    if instance.goal == "smallest":
        side = 2 * max((max(item.size) for item in instance.items), default=500)
        cube = replace(instance.containers[0], size=tuple(given or side for given in instance.containers[0].size))
        suits = earlier and len(earlier[0].size) == instance.sides
        instance = replace(
            instance,
            goal="strip" if suits and earlier[0].is_strip else "fill",
            containers=earlier if suits else (cube,),
        )
    containers = tuple(
        replace(c, size=(c.size[0], heights.get(c.size[0], c.size[0]))) if c.is_strip else c
        for c in instance.containers
    )
    return replace(instance, goal=goal, containers=containers)


def converted(instance: Instance, unit: str) -> Instance:
    """The same job in another unit. Lengths that become endless decimals are rounded to the safe side."""
    source = instance.unit
    assert source is not None

    @cache
    def length(old: Number, up: bool) -> Number:
        return shortened(convert(old, source, unit), up)

    return replace(
        instance,
        unit=unit,
        items=tuple(with_lengths(item, length) for item in instance.items),
        containers=tuple(with_lengths(container, length) for container in instance.containers),
        rules=with_lengths(instance.rules, length),
    )


def is_locked(item: Item) -> bool:
    """Whether a part keeps its grain, or a box its top."""
    free_to_turn = {"yx"} if len(item.size) == 2 else {"xzy", "zxy", "yzx", "zyx"}
    return len(item.size) > 1 and free_to_turn.isdisjoint(item.orientations)


def with_lock(instance: Instance, locked: bool) -> Instance:
    """Keep the grain of every part, or every box this side up; or free them all."""
    rotation = "any" if not locked else "none" if instance.dimension == 2 else "upright"
    items = tuple(item if is_locked(item) == locked else replace(item, rotation=rotation) for item in instance.items)
    return replace(instance, items=items)


def check_stock(instance: Instance) -> None:
    """Refuses a job in which some material has nothing to be packed in."""
    for material in instance.materials:
        if not any(container.serves(material) for container in instance.containers):
            raise InputError(f"the material “{material}” would have no stock; first add some for it, or for all")
