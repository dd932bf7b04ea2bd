"""Loads laid out by hand, in the instance's unit."""

import numpy as np

from packviz.model.instance import Instance
from packviz.model.layout import Layout
from packviz.model.parts import Container, Item, Rules
from packviz.model.result import Result


def laid_out(instance, *layouts):
    """Each layout is a list of an item and its position. Pieces lie as their items are given."""

    def boxes(pieces):
        rows = [[item, *(n // instance.tick for n in (*at, *instance.items[item].size))] for item, at in pieces]
        return np.array(rows, np.int64)

    return Result(instance, tuple(Layout(0, boxes(pieces)) for pieces in layouts))


def delivery_round():
    """Valid as a whole. Once stop 1 is off, nothing behind the rear axle lightens the front one, which is then over."""
    truck = Container((6000, 2000, 2000), name="Truck", axles=((0, 1500), (4000, 4000)), door=(2000, 1900))
    items = (
        Item((1000, 1000, 800), 4, "Tiles", "upright", weight=450, stop=2),
        Item((1000, 1000, 1000), 2, "Pump", "upright", weight=500, stop=1, floor=True),
        Item((600, 400, 500), 1, "Lamp", weight=10, stop=1),
    )
    job = Instance((truck,), items, Rules(support=0.75), name="Round", unit="mm", weight_unit="kg")
    tiles = [(0, (100, y, z)) for z in (0, 800) for y in (0, 1000)]
    return laid_out(job, [*tiles, (1, (5000, 0, 0)), (1, (5000, 1000, 0)), (2, (5000, 0, 1000))])
