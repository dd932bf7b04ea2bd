"""Changes to a whole instance, as plain functions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor

from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.numbers import Number, decimal_places
from packviz.model.parts import Container, Item, Rules
from packviz.model.units import convert

_CONVERTED_STEP = Fraction(1, 10_000)


def new_instance(dimension: int = 2) -> Instance:
    """A small job to type over."""
    if dimension == 2:
        sheet, part = Container((2440, 1220)), Item((600, 400), 4, "Part 1")
        return Instance((sheet,), (part,), Rules(kerf=3, guillotine=True), "bins", unit="mm")
    pallet, box = Container((1200, 800, 1500)), Item((400, 300, 250), 12, "Box 1")
    return Instance((pallet,), (box,), Rules(support=Fraction(3, 4)), "bins", unit="mm")


def with_goal(instance: Instance, goal: str, heights: Mapping[Number, Number]) -> Instance:
    """A strip that becomes a sheet takes the height that `heights` has for its width, or else is square."""
    containers = tuple(
        c if c.size[1] is not None else replace(c, size=(c.size[0], heights.get(c.size[0], c.size[0])))
        for c in instance.containers
    )
    return replace(instance, goal=goal, containers=containers)


def converted(instance: Instance, unit: str) -> Instance:
    """The same job in another unit. Lengths that become endless decimals are rounded to the safe side."""
    source, rules = instance.unit, instance.rules
    assert source is not None

    def length(old: Number, up: bool = True) -> Number:
        new = convert(old, source, unit)
        if decimal_places(new) is not None:
            return new
        return (ceil if up else floor)(new / _CONVERTED_STEP) * _CONVERTED_STEP

    sizes = {size: tuple(map(length, size)) for size in {item.size for item in instance.items}}
    return replace(
        instance,
        unit=unit,
        items=tuple(replace(item, size=sizes[item.size]) for item in instance.items),
        containers=tuple(
            replace(c, size=tuple(s and length(s, up=False) for s in c.size)) for c in instance.containers
        ),
        rules=replace(rules, kerf=length(rules.kerf), trim=length(rules.trim)),
    )


def is_locked(item: Item) -> bool:
    """Whether a part keeps its grain, or a box its top."""
    free_to_turn = {"yx"} if len(item.size) == 2 else {"xzy", "zxy", "yzx", "zyx"}
    return free_to_turn.isdisjoint(item.orientations)


def with_lock(instance: Instance, locked: bool) -> Instance:
    """Keep the grain of every part, or every box this side up; or free them all."""
    rotation = "any" if not locked else "none" if instance.dimension == 2 else "upright"
    items = tuple(item if is_locked(item) == locked else replace(item, rotation=rotation) for item in instance.items)
    return replace(instance, items=items)


def check_stock(instance: Instance) -> None:
    """Refuses a job in which some material has nothing to be packed in."""
    served = {container.material for container in instance.containers}
    for material in () if "" in served else instance.materials:
        if material and material not in served:
            raise InputError(f"the material “{material}” would have no stock; first add some for it, or for all")
