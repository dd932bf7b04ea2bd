"""Layers one upon another: as many boxes as the height takes, interlocked where the support allows."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import highs_of, lows_of, sizes_of
from packviz.solvers.task import Task

_FIRM = Fraction(3, 4)  # the least support for interlocking, which is done by choice


def stacked(task: Task, item: int, layers: list[Ints]) -> Ints:
    """A layer is a 3D box array on the floor, with the block in place of the item. So is the answer, from the floor
    up."""
    grid = task.instance.grid
    weight, most = int(grid.weights[item]), task.size[2]
    # A box passes its load straight down only in a column, so a limit on that load rules out all else.
    in_columns = int(grid.max_loads[item]) < weight * int(task.counts.sum())
    if in_columns:
        most = 1 + int(grid.max_loads[item]) // weight
    most = 1 if grid.on_floor[item] else most
    plans = [[layer] * min(task.size[2] // int(layer[0, 6]), most) for layer in layers]
    if len(layers) > 1 and most == task.size[2] and not in_columns:
        plans.append(_mixed(layers, task.size[2]))
    wanted = int(task.counts.sum())
    stacks = [_stack(task, plan, wanted, interlock=not in_columns) for plan in plans]
    return max(stacks, key=lambda boxes: (len(boxes), -int(highs_of(boxes)[:, 2].max())))


def _mixed(layers: list[Ints], height: int) -> list[Ints]:
    """The layers that hold the most within the height, those that cover the most floor first."""
    best: dict[int, tuple[int, list[Ints]]] = {0: (0, [])}  # by height taken
    for layer in sorted(layers, key=lambda layer: -int(sizes_of(layer)[:, :2].prod(axis=1).sum())):
        thickness = int(layer[0, 6])
        for taken, (count, plan) in list(best.items()):
            for copies in range(1, (height - taken) // thickness + 1):
                if count + copies * len(layer) > best.get(taken + copies * thickness, (0,))[0]:
                    best[taken + copies * thickness] = count + copies * len(layer), plan + [layer] * copies
    return max(best.values(), key=lambda entry: entry[0])[1]


def _stack(task: Task, plan: list[Ints], wanted: int, *, interlock: bool) -> Ints:
    """Each layer lies whichever way round bridges the most boxes below. Boxes that it cannot support are left out."""
    support, stack, z = Fraction(task.instance.rules.support), [plan[0]], int(plan[0][0, 6])
    for layer in plan[1:]:
        if sum(map(len, stack)) >= wanted:
            break
        options = []
        for number, way in enumerate(_ways_round(layer) if interlock else [layer]):
            areas = _shared_areas(way, stack[-1])
            resting, base = areas.sum(axis=1).astype(object), int(way[0, 4]) * int(way[0, 5])
            held, firm = (resting >= share * base for share in (max(support, Fraction(1, 10**9)), max(support, _FIRM)))
            options.append(((int(held.sum()), int(firm.sum()), int((areas > 0).sum()), -number), way[held]))
        upper = max(options, key=lambda option: option[0])[1].copy()
        if not len(upper):
            break
        upper[:, 0] += stack[-1][:, 0].max() + 1
        upper[:, 3], z = z, z + int(upper[0, 6])
        stack.append(upper)
    return np.concatenate(stack)[:wanted]


def _ways_round(layer: Ints) -> list[Ints]:
    """As it is, and mirrored along x, along y, and along both."""
    ends, ways = highs_of(layer).max(axis=0), [layer]
    for axis in (0, 1):
        for way in [way.copy() for way in ways]:
            lows_of(way)[:, axis] = ends[axis] - highs_of(way)[:, axis]
            ways.append(way)
    return ways


def _shared_areas(upper: Ints, lower: Ints) -> Ints:
    starts = np.maximum(lows_of(upper)[:, None, :2], lows_of(lower)[:, :2])
    ends = np.minimum(highs_of(upper)[:, None, :2], highs_of(lower)[:, :2])
    return np.maximum(ends - starts, 0).prod(axis=2)
