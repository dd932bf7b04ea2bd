"""Proven limits on what any layout can reach.

Each bound solves an easier problem, in which pieces are only an area or a weight, so it holds under every rule.
Pieces and containers are grown by the kerf, and a container shrinks to the longest row of pieces that fits in it.
"""

from __future__ import annotations

from fractions import Fraction
from math import prod

import numpy as np

from packviz.model.dual_feasible import least_containers
from packviz.model.grid import UNLIMITED, Grid, Ints
from packviz.model.instance import Instance
from packviz.model.numbers import Number, common_step

_MOST_BIT_STEPS = 2**26
_MOST_COVERINGS = 20_000


def bound(instance: Instance) -> Number:
    """The most value for fill, the least height for strip, the least cost for bins, the least volume for smallest."""
    grid = instance.grid
    stocked = np.flatnonzero(grid.stock).tolist()
    if instance.goal == "fill":
        return max((most_value(grid, index, grid.counts) for index in stocked), default=0) * grid.value_step
    counts = grid.packable()
    if instance.goal == "bins":
        return _least_cost(instance, stocked, counts)
    if instance.goal == "smallest":
        return _least_volume(instance, counts)
    heights = [
        least_height(grid, index) - grid.kerf + grid.near[index, 1] + grid.far[index, 1]
        for index in stocked
        if (grid.fits(index).any(axis=1) >= (counts > 0)).all()
    ]
    return instance.length(min(heights) if heights and counts.any() else grid.far[0, 1])


def _least_volume(instance: Instance, counts: Ints) -> Number:
    """The pieces' own, or that of a box with just the sides that each of them needs."""
    grid = instance.grid
    needs = np.where(grid.fits(0)[:, :, None], grid.turned, UNLIMITED).min(axis=1)[counts > 0].max(axis=0, initial=0)
    given = instance.containers[0].size
    sides = (
        side or instance.length(need) for side, need in zip(given, needs + grid.near[0] + grid.far[0], strict=True)
    )
    return max(prod(sides), int(grid.sizes.prod(axis=1) @ counts) * instance.tick**instance.dimension)


def most_value(grid: Grid, container: int, counts: Ints) -> int:
    """No layout of these pieces in one such container is worth more, in the grid's units of value."""
    counts = counts * grid.fits(container).any(axis=1)
    if not counts.any():
        return 0
    volumes = (grid.sizes + grid.kerf).prod(axis=1)
    room = _largest_sum(volumes, counts, prod(_usable_size(grid, container, counts)))
    most = _knapsack_bound(grid.values, volumes, counts, room)
    if grid.payloads[container] < UNLIMITED:
        most = min(most, _knapsack_bound(grid.values, grid.weights, counts, int(grid.payloads[container])))
    return _largest_sum(grid.values, counts, most)


def least_height(grid: Grid, container: int) -> int:
    """No layout of all the pieces that fit this strip is lower, with each piece grown by the kerf."""
    fits = grid.fits(container)
    counts = grid.counts * fits.any(axis=1)
    if not counts.any():
        return 0
    width = _usable_size(grid, container, counts)[0]
    widths, heights = np.moveaxis(grid.turned + grid.kerf, 2, 0)
    by_area = -(-int((widths[:, 0] * heights[:, 0]) @ counts) // width)
    tallest = int(np.where(fits, heights, UNLIMITED).min(axis=1)[counts > 0].max())
    # Pieces wider than half the strip cannot lie side by side.
    stacked = int(np.where(fits, heights * (2 * widths > width), UNLIMITED).min(axis=1) @ counts)
    least = max(by_area, tallest, stacked)
    step = int(np.gcd.reduce(heights[fits & (counts > 0)[:, None]]))
    return -(-least // step) * step


def _usable_size(grid: Grid, container: int, counts: Ints) -> list[int]:
    """Each side cut down to the longest row of pieces that fits along it."""
    fits = grid.fits(container) & (counts > 0)[:, None]
    copies = np.broadcast_to(counts[:, None], fits.shape)[fits]
    sides = grid.usable[container] + grid.kerf
    return [_largest_sum(grid.turned[fits][:, a] + grid.kerf, copies, int(side)) for a, side in enumerate(sides)]


def _largest_sum(amounts: Ints, counts: Ints, limit: int) -> int:
    """At least the largest sum of these amounts within the limit, and exactly that when it is cheap to find."""
    wanted = (counts > 0) & (amounts > 0) & (amounts <= limit)
    if not wanted.any():
        return 0
    distinct, index = np.unique(amounts[wanted], return_inverse=True)
    step = int(np.gcd.reduce(distinct))
    top = limit // step
    if top * len(distinct) > _MOST_BIT_STEPS:
        return top * step
    sums, mask = 1, (2 << top) - 1
    for amount, count in zip((distinct // step).tolist(), np.bincount(index, counts[wanted]).tolist(), strict=True):
        left, batch = min(int(count), top // amount), 1
        while left:
            batch = min(batch, left)
            sums = (sums | sums << amount * batch) & mask
            left, batch = left - batch, 2 * batch
        if sums >> top:
            break
    return (sums.bit_length() - 1) * step


def _knapsack_bound(values: Ints, costs: Ints, counts: Ints, budget: int) -> int:
    """The Lagrangian bound, which holds for any price; floats only choose a good price."""
    if int(costs @ counts) <= budget:
        return int(values @ counts)
    order = np.argsort(costs / np.maximum(values, 1e-9))
    critical = order[np.searchsorted(np.cumsum((costs * counts)[order]), budget, side="right")]
    value, cost = int(values[critical]), int(costs[critical])
    gains = np.maximum(values.astype(object) * cost - costs.astype(object) * value, 0)
    return min((value * budget + int(gains @ counts.astype(object))) // cost, int(values @ counts))


def _least_cost(instance: Instance, stocked: list[int], counts: Ints) -> Number:
    grid = instance.grid
    useful = [index for index in stocked if counts[grid.fits(index).any(axis=1)].any()]
    if not useful:
        return 0
    usable = {index: _usable_size(grid, index, counts) for index in useful}
    volume, weight = int((grid.sizes + grid.kerf).prod(axis=1) @ counts), int(grid.weights @ counts)
    needs = [(volume, {index: prod(size) for index, size in usable.items()})]
    if weight:
        needs.append((weight, {index: int(grid.payloads[index]) for index in useful}))
    least = max(_cheapest_covering(instance, need, capacities) for need, capacities in needs)
    if len(useful) == 1:
        only = useful[0]
        needed = least_containers(grid.turned + grid.kerf, grid.fits(only), counts, usable[only])
        least = max(least, needed * instance.cost(only))
    return least


def _cheapest_covering(instance: Instance, need: int, capacities: dict[int, int]) -> Number:
    """The least price of containers whose capacities add up to `need`."""
    kinds = sorted(
        ((instance.cost(index), room, int(instance.grid.stock[index])) for index, room in capacities.items() if room),
        key=lambda kind: Fraction(kind[0], kind[1]),
    )
    reached: dict[int, Number] = {0: 0}
    for cost, room, stock in kinds:
        most = min(stock, -(-need // room))
        if len(reached) * (most + 1) > _MOST_COVERINGS:
            step = common_step(kind[0] for kind in kinds)
            return -(-Fraction(kinds[0][0] * need, kinds[0][1]) // step) * step
        before, reached = reached, {}
        for held, spent in before.items():
            for copies in range(most + 1):
                total, price = min(need, held + copies * room), spent + copies * cost
                reached[total] = min(price, reached.get(total, price))
    return reached[max(reached)]
