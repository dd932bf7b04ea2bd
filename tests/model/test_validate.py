from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from packviz.model.instance import Instance
from packviz.model.layout import Layout
from packviz.model.overlaps import overlapping_pairs
from packviz.model.parts import Container, Item, Rules
from packviz.model.result import Result
from packviz.model.validate import faults
from packviz.solvers.running.run import Run
from tests.model.any_instance import instances
from tests.model.plain_judge import is_valid


def judge(size, rows, rules=None, **item):
    half = 1 + len(size)
    items = tuple(Item(tuple(row[half:]), **item) for row in rows)
    instance = Instance((Container(size),), items, rules or Rules())
    assert instance.tick == 1
    return faults(Result(instance, (Layout(0, np.array(rows)),)))


PINWHEEL = [[0, 0, 0, 2, 1], [1, 2, 0, 1, 2], [2, 1, 2, 2, 1], [3, 0, 1, 1, 2]]
BRIDGE = [[0, 0, 0, 0, 1, 1, 1], [1, 2, 0, 0, 2, 1, 1], [2, 0, 0, 1, 4, 1, 1]]


def test_a_pinwheel_is_valid_but_cannot_be_cut():
    assert judge((3, 3), PINWHEEL) == []
    assert "edge-to-edge" in judge((3, 3), PINWHEEL, Rules(guillotine=True))[0]


@pytest.mark.parametrize(("support", "valid"), [(0.75, True), (0.76, False)])
def test_support_is_exact(support, valid):
    assert (judge((4, 1, 2), BRIDGE, Rules(support=support)) == []) == valid


@pytest.mark.parametrize(("max_load", "valid"), [(2, True), (1.999, False)])
def test_load_is_shared_by_contact_area(max_load, valid):
    assert (judge((4, 1, 2), BRIDGE, weight=3, max_load=max_load) == []) == valid


def test_a_box_comes_after_its_carriers():
    rows = [[index, *row[1:]] for index, row in enumerate(reversed(BRIDGE))]
    assert "loaded before" in judge((4, 1, 2), rows, Rules(support=0.5))[0]


@settings(max_examples=200)
@given(instances(), st.data())
def test_agrees_with_the_plain_judge_after_a_nudge(instance, data):
    result = Run(instance, "shelf").finish()
    assert is_valid(result)
    if result.layouts:
        boxes = result.layouts[0].boxes.copy()
        row, column = data.draw(st.integers(0, len(boxes) - 1)), data.draw(st.integers(1, instance.dimension))
        boxes[row, column] += data.draw(st.integers(-3, 3))
        nudged = replace(result, layouts=(replace(result.layouts[0], boxes=boxes), *result.layouts[1:]))
        assert (faults(nudged) == []) == is_valid(nudged)


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("longest", [3, 30, 300])
def test_the_cells_find_every_overlap(dimension, longest):
    chance = np.random.default_rng(longest)
    lows = chance.integers(0, 100, (300, dimension))
    highs = lows + np.ceil(longest ** chance.random((300, dimension))).astype(np.int64)
    meets = (lows[:, None] < highs[None]).all(axis=2)
    expected = {frozenset(pair) for pair in np.argwhere(np.triu(meets & meets.T, 1)).tolist()}
    assert {frozenset(pair) for batch in overlapping_pairs(lows, highs) for pair in batch.tolist()} == expected
