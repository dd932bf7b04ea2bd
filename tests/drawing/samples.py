"""Layouts made without a solver."""

import random
from dataclasses import replace

import numpy as np

from packviz.model.instance import Instance
from packviz.model.layout import Layout, Trace
from packviz.model.parts import Container, Item, Rules
from packviz.model.result import Result
from packviz.model.step import Distance, Step, Term

AWKWARD_NAMES = ("=1+1", "<b>&", "侧板")


def result_of(size, *layouts, names=(), weight=0, ends=None, **fields):
    """Each layout is a list of rows of a lowest corner and a size. Equal sizes become one item."""
    sizes = [tuple(row[len(size) :]) for rows in layouts for row in rows]
    kinds = list(dict.fromkeys(sizes))
    named = zip(kinds, [*names, *[""] * len(kinds)], strict=False)
    items = tuple(Item(kind, sizes.count(kind), name, weight=weight) for kind, name in named)
    fields.setdefault("goal", "bins" if len(layouts) > 1 else "fill")
    instance = Instance((Container(size),), items, **fields)
    trace = Trace(ends=None if ends is None else np.array(ends))
    boxes = [
        [[kinds.index(tuple(row[len(size) :])), *(n // instance.tick for n in row)] for row in rows] for rows in layouts
    ]
    return Result(instance, tuple(Layout(0, np.array(rows, np.int64), trace) for rows in boxes), "by hand")


def sheet(**fields):
    return result_of((100, 61), [(0, 0, 50, 30), (50, 0, 40, 25), (0, 30, 35, 21)], names=AWKWARD_NAMES, **fields)


def load(**fields):
    rows = [(0, y, z, 30, 20, 20) for z in (0, 20) for y in (0, 20)] + [(30, 0, 0, 35, 41, 25), (30, 0, 25, 30, 30, 15)]
    return result_of((100, 45, 50), rows, names=AWKWARD_NAMES, weight=10, ends=[4, 5, 6], **fields)


def cubes(*counts):
    rows = [(*corner, *[1] * len(counts)) for corner in np.ndindex(*counts)]
    return result_of(counts, rows)


def with_items(result, **changes):
    items = tuple(replace(item, **changes) for item in result.instance.items)
    return replace(result, instance=replace(result.instance, items=items))


def sheet_step(result):
    """The last step of `sheet`, with every word of the vocabulary."""
    return Step(
        result.boxes[2:],
        "The third piece goes on top.",
        terms=(
            Term("Edges", "k = 2", symbol="k", regions=np.array([[0, 30, 0, 21], [0, 30, 35, 0]])),
            Term("Ties", "is lower", decisive=True),
        ),
        space_numbers=np.array([7, 8, 5]),
        space_number=4,
        spaces=np.array([[35, 30, 65, 31], [0, 51, 100, 10], [50, 25, 50, 36]]),
        space=np.array([0, 30, 100, 31]),
        corners=np.array([[35, 30, 1, 1], [100, 61, -1, -1]]),
        corner=np.array([0, 30, 1, 1]),
        contacts=np.array([[0, 30, 35, 0], [0, 30, 0, 21]]),
        neighbours=np.array([[0, 0, 50, 30], [0, 0, 0, 61]]),
        distance=Distance((35, 30), (50, 25), "d = 20"),
        skyline=np.array([[0, 51, 35], [35, 30, 15], [50, 25, 50]]),
        segment=np.array([0, 30, 50]),
        waste=np.array([[90, 0, 10, 25]]),
        order=np.array([[0, 50, 30, 1], [1, 40, 25, 2], [2, 35, 21, 3]]),
    )


def load_step(result):
    """The last step of `load`."""
    return Step(
        result.boxes[5:],
        "The last box goes on top.",
        spaces=np.array([[65, 0, 0, 35, 45, 50]]),
        corners=np.array([[65, 0, 0, 1, 1, 1], [0, 45, 40, 1, -1, 1]]),
        corner=np.array([30, 0, 25, 1, 1, 1]),
        contacts=np.array([[30, 0, 25, 30, 30, 0], [30, 0, 25, 0, 30, 15]]),
        distance=Distance((60, 30, 40), (100, 45, 50), "d = 65"),
    )


def guillotine_sheet(seed, width, height, kerf=0, trim=0, depth=4):
    """A sheet divided at random, with a part somewhere in most of its panels."""
    chance, rows = random.Random(seed), []

    def divide(low, size, levels):
        axis = chance.randrange(2)
        if levels and size[axis] > kerf + 1:
            first = chance.randint(1, size[axis] - kerf - 1)
            for start, length in ((0, first), (first + kerf, size[axis] - first - kerf)):
                corner, sides = list(low), list(size)
                corner[axis], sides[axis] = low[axis] + start, length
                divide(corner, sides, levels - 1)
        elif chance.random() < 0.75 or not rows:
            sides = [chance.choice([side, chance.randint(1, side)]) for side in size]
            slack = [chance.choice([0, chance.randint(0, a - b)]) for a, b in zip(size, sides, strict=True)]
            rows.append((low[0] + slack[0], low[1] + slack[1], *sides))

    divide([trim, trim], [width - 2 * trim, height - 2 * trim], depth)
    return result_of((width, height), rows, rules=Rules(kerf, trim, guillotine=True))
