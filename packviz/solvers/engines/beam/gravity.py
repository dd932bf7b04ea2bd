"""How far a finished load is from a legal centre of gravity, which the beam counts against its worth.

This is in floats, and only guides the search. `loads.balancing` then makes the load legal, in exact numbers.
"""

from __future__ import annotations

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper
from packviz.solvers.engines.beam.blocks import CENTRE, CENTRE_PARTS, WEIGHT
from packviz.solvers.engines.beam.state import BLOCK_MASK, CORNER, HIGH, LOW, MOVE
from packviz.solvers.geometry.zone import Zone, is_weighed
from packviz.solvers.task import Task

# Entries of a zone. The first three are pairs, for x and y. With no supports, their limits are infinite.
LEAST, MOST, SIDE = 0, 2, 4
FRONT, FRONT_LIMIT, REAR, REAR_LIMIT, JUDGED, MAY_SLIDE, MAY_MIRROR, UNIT_WEIGHT = range(6, 14)
# Entries of a load's report: how far it misses, and its weight and the nearest centre that it can be given.
MISS, LOAD_WEIGHT, NEAREST = range(3)
_MARGIN = 0.51  # ticks: a load is slid by whole ticks


def zone_array(task: Task) -> np.ndarray:
    instance, entries = task.instance, np.zeros(UNIT_WEIGHT + 1)
    if not is_weighed(instance):
        return entries
    zone = Zone.of(instance, task.container)
    entries[LEAST:SIDE] = np.array([zone.middle(0), zone.middle(1)], np.float64).T.ravel()
    entries[SIDE:FRONT] = zone.size
    entries[FRONT:JUDGED] = np.array(zone.supports or ((0, np.inf), (1, np.inf)), np.float64).ravel()
    heaviest, is_free = int(instance.grid.weights.argmax()), task.start is None
    entries[JUDGED], entries[MAY_SLIDE] = zone.required, is_free
    entries[MAY_MIRROR] = is_free and not instance.grid.stops.any()
    entries[UNIT_WEIGHT] = instance.items[heaviest].weight / int(instance.grid.weights[heaviest])
    return entries


@helper
def judge(zone: np.ndarray, table: Ints, placed: Ints, count: int, report: np.ndarray) -> float:
    """The distance of the centre from its zone, as shares of the sides, once the load is mirrored and slid."""
    report[MISS] = 0
    for axis in range(2):
        weight, moment, low, high = 0.0, 0.0, zone[SIDE + axis], 0.0
        for block in range(count):
            cuboid, row = placed[block], table[placed[block, MOVE] & BLOCK_MASK]
            inward = row[CENTRE + axis] / CENTRE_PARTS
            centre = cuboid[HIGH + axis] - inward if cuboid[CORNER] >> axis & 1 else cuboid[LOW + axis] + inward
            weight, moment = weight + row[WEIGHT], moment + row[WEIGHT] * centre
            low, high = min(low, cuboid[LOW + axis]), max(high, cuboid[HIGH + axis])
        if weight == 0:
            return 0.0
        centre, weight = moment / weight, weight * zone[UNIT_WEIGHT]
        least, most = zone[LEAST + axis], zone[MOST + axis]
        if axis == 0:
            span = (zone[REAR] - zone[FRONT]) / weight
            least = max(least, zone[REAR] - zone[FRONT_LIMIT] * span)
            most = min(most, zone[FRONT] + zone[REAR_LIMIT] * span)
        middle, mirrored = (least + most) / 2, low + high - centre
        if zone[MAY_MIRROR] and axis == 0 and abs(mirrored - middle) < abs(centre - middle):
            centre = mirrored
        if zone[MAY_SLIDE]:
            centre = min(max(middle, centre - low), centre + zone[SIDE + axis] - high)
        report[MISS] += max(abs(centre - middle) - max((most - least) / 2 - _MARGIN, 0), 0) / zone[SIDE + axis]
        report[LOAD_WEIGHT], report[NEAREST + axis] = weight, centre
    return float(report[MISS])
