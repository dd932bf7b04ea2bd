"""Small problems of kinds that packing tools get wrong."""

import json
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import pytest

from packviz.formats.read import read
from packviz.model.instance import Instance
from packviz.model.parts import Container, Item, Rules
from packviz.solvers.running.run import Run

CASES = Path(__file__).parents[2] / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())


def solve(instance):
    return Run(instance, effort=2, threads=2).finish()


@pytest.mark.parametrize("name", EXPECTED)
def test_auto_gives_the_known_answer(name):
    expected, result = EXPECTED[name], solve(read(CASES / f"{name}.json"))
    assert result.placed == expected["placed"] if "placed" in expected else result.placed >= expected["placed_at_least"]
    if "containers" in expected:
        assert sorted(layout.container for layout in result.layouts) == expected["containers"]


@pytest.mark.parametrize("name", ["thin-box", "three-cartons", "smaller-carton"])
@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_the_order_of_sides_and_items_does_not_matter(name, order):
    instance = read(CASES / f"{name}.json")
    items, containers = (
        tuple(replace(part, size=tuple(part.size[axis] for axis in order)) for part in reversed(parts))
        for parts in (instance.items, instance.containers)
    )
    assert solve(replace(instance, items=items, containers=containers)).optimal


@pytest.mark.parametrize(
    ("container", "item", "rules", "goal", "reason"),
    [
        (Container((10, 4)), Item((11, 1)), Rules(), "fill", "too large"),
        (Container((10, 4)), Item((4, 10), rotation="none"), Rules(), "fill", "grain"),
        (Container((10, 4)), Item((10, 1)), Rules(trim=1), "bins", "trim"),
        (Container((9, 9, 9), payload=5), Item((1, 1, 1), weight=6), Rules(), "bins", "payload"),
        (Container((9, 9, 9), payload=5), Item((1, 1, 1), 3, weight=2), Rules(), "fill", "payload"),
        (Container((10, 4), count=1), Item((10, 4), 2), Rules(), "bins", "no stock"),
        (Container((10, 10)), Item((6, 6), 2), Rules(), "fill", "no room"),
    ],
)
def test_what_is_left_out_has_its_reason(container, item, rules, goal, reason):
    (left,) = solve(Instance((container,), (item,), rules, goal)).unplaced
    assert (left.count, left.reason[: len(reason)]) == (1, reason)


@pytest.mark.parametrize("goal", ["fill", "strip", "bins"])
def test_a_pinwheel_is_found(goal):
    result = solve(Instance((Container((13, 13)),), (Item((8, 5), 4), Item((3, 3))), goal=goal))
    assert result.utilisation == 1


def test_a_pinwheel_in_3d_is_found():
    assert solve(Instance((Container((5, 5, 5)),), (Item((3, 2, 5), 4), Item((1, 1, 5))))).utilisation == 1


def test_values_beat_area():
    assert solve(Instance((Container((10, 10)),), (Item((10, 10), value=5), Item((3, 3), 2, value=3)))).value == 6


def test_a_box_may_overhang_as_far_as_the_rule_allows():
    items = (Item((8, 10, 5), rotation="none", weight=9), Item((10, 10, 5), rotation="none", weight=1, max_load=0))
    placed = [solve(Instance((Container((10, 10, 10)),), items, Rules(support=s))).placed for s in (0.8, 0.81)]
    assert placed == [2, 1]


def test_of_equally_cheap_plans_one_with_a_large_offcut_is_taken():
    instance = Instance((Container((100, 50)),), (Item((50, 10), 3), Item((25, 10), 2)), Rules(guillotine=True), "bins")
    boxes = solve(instance).boxes * int(instance.tick)
    assert min((boxes[:, 1] + boxes[:, 3]).max() * 50, (boxes[:, 2] + boxes[:, 4]).max() * 100) == 2000


@pytest.mark.parametrize("goal", ["fill", "bins"])
def test_a_load_that_leaves_room_is_low_and_at_the_far_end(goal):
    instance = Instance((Container((61, 20, 20)),), (Item((10, 10, 5), 8),), Rules(support=1), goal)
    boxes = Run(instance, "beam", effort=2).finish().boxes
    assert (boxes[:, 1:4] + boxes[:, 4:]).max(axis=0).tolist() == [40, 20, 5]
