"""The generated jobs of benchmarks/saw.py. A seed gives the same job on every machine."""

import random

from packviz import Container, Instance, Item, Rules

SHEETS = (((2800, 2070), 58), ((2440, 1220), 31), ((3050, 1220), 40), ((2500, 1850), 48))


def furniture(seed: int) -> Instance:
    """A production run: 15-25 rows, half of them with grain. Odd seeds have one size of sheet, and even ones four."""
    chance = random.Random(seed)
    least, most = ((10, 60), (100, 500), (10, 500))[seed % 3]
    items = [_part(chance, chance.randint(least, most), row) for row in range(chance.randint(15, 25))]
    sheets = [Container(size, cost=cost) for size, cost in SHEETS[: 1 if seed % 2 else 4]]
    return Instance(tuple(sheets), tuple(items), Rules(4, 10, stages=3), "bins", f"furniture {seed}", "mm")


def one_off(seed: int, stages: int) -> Instance:
    """30 rows of one to four parts."""
    chance = random.Random(seed)
    items = [_part(chance, chance.randint(1, 4), row) for row in range(30)]
    sheet = Container((2440, 1220), cost=31)
    return Instance((sheet,), tuple(items), Rules(3, 10, stages=stages), "bins", f"one-off {seed}", "mm")


def bars(seed: int) -> Instance:
    """50 lengths and 10,000 pieces, from three priced lengths of stock."""
    chance = random.Random(seed)
    ends = [0, *sorted(chance.sample(range(1, 10_000), 49)), 10_000]
    lengths = chance.sample(range(250, 3400), 50)
    items = [Item((length,), ends[row + 1] - ends[row]) for row, length in enumerate(lengths)]
    stock = (Container((4800,), cost=25), Container((5400,), cost=27), Container((6000,), cost=31))
    return Instance(stock, tuple(items), Rules(3, 5), "bins", f"bars {seed}", "mm")


def _part(chance: random.Random, count: int, row: int) -> Item:
    size = chance.randint(250, 1900), chance.randint(80, 750)
    return Item(size, count, f"Part {row + 1}", "none" if row % 2 else "any")
