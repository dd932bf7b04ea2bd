"""Balance, axles, the door, stops and the floor, as the validator judges them."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.layout import Layout
from packviz.model.parts import Container, Item, Rules
from packviz.model.result import Result
from packviz.model.rules import binding_rules
from packviz.model.rules.road import blocked_pairs
from packviz.model.validate import faults
from tests.model.any_instance import instances
from tests.model.plain_judge import is_valid

ROAD_RULES = ("balance", "axles", "stop", "floor")


def loaded(container, boxes, rules=None):
    """Each box is an item and its position, in the instance's unit."""
    instance = Instance((container,), tuple(item for item, _ in boxes), rules or Rules())
    rows = [[n, *(length // instance.tick for length in (*at, *item.size))] for n, (item, at) in enumerate(boxes)]
    return Result(instance, (Layout(0, np.array(rows, np.int64)),))


@pytest.mark.parametrize(("x", "y", "valid"), [(35, 45, False), (40, 40, True), (50, 50, True), (45, 51, False)])
def test_balance_is_exact_along_and_across(x, y, valid):
    result = loaded(Container((100, 100, 10)), [(Item((10, 10, 1), weight=3), (x, y, 0))], Rules(balance=0.05))
    assert (faults(result) == []) == valid
    assert faults(result, partial=True) == []


@pytest.mark.parametrize(("front", "rear", "valid"), [(75, 25, True), (74.99, 99, False), (99, 24.99, False)])
def test_supports_share_the_weight_by_the_lever_rule(front, rear, valid):
    trailer = Container((100, 10, 10), axles=[{"at": 90, "max": rear}, {"at": 10, "max": front}])
    assert (faults(loaded(trailer, [(Item((20, 1, 1), weight=100), (20, 0, 0))])) == []) == valid


def test_a_box_passes_the_door_in_any_allowed_rotation_and_is_otherwise_left_out():
    van = Container((30, 20, 20), door=(15, 12))
    assert faults(loaded(van, [(Item((5, 5, 18)), (0, 0, 0))])) == []
    upright = loaded(van, [(Item((5, 5, 18), rotation="upright"), (0, 0, 0))])
    assert "does not pass the door" in faults(upright)[0]
    assert Result(upright.instance).unplaced[0].reason.startswith("door:")


@pytest.mark.parametrize(
    ("later_at", "valid"),
    [
        ((8, 2, 2), False),
        ((2, 2, 8), False),
        ((0, 2, 2), True),
        ((2, 2, 0), True),
        ((4, 4, 2), True),
        ((4, 2, 4), True),
    ],
)
def test_a_later_stop_may_not_be_in_front_or_above(later_at, valid):
    boxes = [(Item((2, 2, 2), stop=1), (2, 2, 2)), (Item((2, 2, 2), stop=2), later_at)]
    assert (faults(loaded(Container((10, 10, 10)), boxes)) == []) == valid
    assert faults(loaded(Container((10, 10, 10)), [(Item((2, 2, 2)), (2, 2, 2)), boxes[1]])) == []


def test_batches_find_every_blocked_box():
    chance = np.random.default_rng(1)
    lows = np.argwhere(chance.random((60, 8, 8)) < 0.15)
    stops = np.clip(6 - lows[:, 0] // 10 + chance.integers(-1, 2, len(lows)), 0, None)
    same, beyond = lows[:, None] == lows[None], lows[:, None] < lows[None]
    in_the_way = same[..., 1] & ((same[..., 2] & beyond[..., 0]) | (same[..., 0] & beyond[..., 2]))
    blocks = in_the_way & (stops[:, None] < stops[None]) & (stops[:, None] > 0)
    pairs = list(blocked_pairs(lows, lows + 1, stops))
    assert sorted(box for box, _ in pairs) == np.flatnonzero(blocks.any(axis=1)).tolist() != []
    assert all(blocks[pair] for pair in pairs)


@settings(max_examples=120)
@given(st.sampled_from(ROAD_RULES).flatmap(lambda name: instances(dimensions=(3,), rules=[name])), st.data())
def test_scattered_boxes_are_judged_as_the_plain_judge_does(instance, data):
    grid, rows = instance.grid, []
    for item in data.draw(st.lists(st.integers(0, len(instance.items) - 1), min_size=1, max_size=3)):
        size = grid.turned[item, grid.allowed[item].argmax()]
        spare = np.maximum(grid.containers[0] - size, 0)
        rows.append([item, *(data.draw(st.sampled_from([0, room // 2, room])) for room in spare.tolist()), *size])
    stocked = replace(instance, containers=tuple(replace(each, count=None) for each in instance.containers))
    result = Result(stocked, (Layout(0, np.array(rows, np.int64)),))
    assert (faults(result) == []) == is_valid(result)


def test_rules_bind_only_when_they_can_be_broken():
    trailer = Container((9, 9, 9), axles=((1, 5), (7, 5)), door=(2, 2))
    job = Instance((trailer,), (Item((1, 1, 1), stop=2), Item((1, 1, 1))), Rules(balance=0.05))
    assert binding_rules(job) == set()
    busy = replace(job, items=(*job.items, Item((1, 1, 1), weight=1, stop=1, floor=True)))
    assert binding_rules(busy) == set(ROAD_RULES)


def test_a_load_to_be_balanced_can_slide_in_small_steps():
    job = Instance((Container((1000,) * 3),), (Item((500,) * 3, weight=1),))
    assert (job.tick, replace(job, rules=Rules(balance=0)).tick) == (500, Fraction(1, 2))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Container((9, 9, 9), axles=((3, 5), (3, 6))), "both supports at 3"),
        (lambda: Container((9, 9, 9), axles=((3, 5),)), "two supports"),
        (lambda: Container((9, 9, 9), axles=({"at": 1}, {"at": 2, "max": 1})), '"at" and "max"'),
        (lambda: Container((9, 9, 9), axles=((1, -5), (3, 6))), "zero or more"),
        (lambda: Container((9, 9, 9), door=(0, 5)), "door must be above zero"),
        (lambda: Item((1, 1, 1), stop=0), "stop must be a whole number from 1"),
        (lambda: Item((1, 1, 1), stop=1.5), "stop must be a whole number"),
        (lambda: Rules(balance=5), "balance is a share from 0 to 0.5"),
        (lambda: Instance((Container((9, 9)),), (Item((1, 1), stop=1),)), "stop is for 3D"),
    ],
)
def test_contradictions_are_refused_with_their_cause(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
