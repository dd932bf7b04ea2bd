import random

import pytest

from packviz.model.bounds import bound
from packviz.model.instance import Instance
from packviz.model.parts import Container, Item


def cut_up(size, cuts, chance):
    pieces = [size]
    for _ in range(cuts):
        piece, axis = pieces.pop(chance.randrange(len(pieces))), chance.randrange(len(size))
        cut = chance.randrange(piece[axis])
        pieces += [(*piece[:axis], side, *piece[axis + 1 :]) for side in (cut, piece[axis] - cut) if side]
    return pieces


@pytest.mark.parametrize("seed", range(60))
def test_bounds_are_met_by_pieces_cut_from_whole_containers(seed):
    chance = random.Random(seed)
    size = tuple(chance.randint(5, 40) for _ in range(2 + seed % 2))
    items = tuple(Item(piece) for _ in range(3) for piece in cut_up(size, chance.randint(1, 8), chance))
    instance = Instance((Container(size, cost=5),), items, goal="bins")
    assert bound(instance) == 15
    if len(size) == 2:
        assert bound(Instance((Container(size),), items, goal="strip")) == 3 * size[1]


@pytest.mark.parametrize(
    ("goal", "item", "expected"),
    [
        ("bins", Item((6, 6), 5), 500),
        ("bins", Item((4, 4), 9), 300),
        ("strip", Item((6, 7), 3), 18),
        ("fill", Item((3, 3), 20), 81),
        ("fill", Item((3, 3), 20, weight=2, value=7), 35),
    ],
)
def test_bounds_see_more_than_area(goal, item, expected):
    assert bound(Instance((Container((10, 10), payload=11),), (item,), goal=goal)) == expected
