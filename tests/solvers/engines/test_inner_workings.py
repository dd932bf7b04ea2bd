"""The engines' incremental structures against plain rebuilds."""

import threading
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import assume, given

from packviz.model.instance import Instance
from packviz.model.layout import highs_of, lows_of
from packviz.model.parts import Container, Item, Rules
from packviz.solvers.engines.auto.portfolio import Member, Portfolio
from packviz.solvers.engines.kinds import Kinds
from packviz.solvers.engines.loads.order import loading_order
from packviz.solvers.events import Draft, Progress
from packviz.solvers.explaining.explainer import Explainer
from packviz.solvers.running.run import Reached, Run
from packviz.solvers.spec import Leader
from packviz.solvers.task import Task
from tests.model.any_instance import instances


def first_layout(instance, solver):
    run = Run(instance, solver, effort=60)
    for event in run.events():
        if isinstance(event, Reached):
            run.stop()
    return run.result()


def random_items(seed, dimension, count=14):
    return tuple(Item(tuple(size)) for size in np.random.default_rng(seed).integers(1, 7, (count, dimension)).tolist())


@pytest.mark.parametrize("seed", range(5))
def test_the_beam_keeps_the_maximal_empty_rectangles(seed):
    result = first_layout(Instance((Container((11, 10)),), (*random_items(seed, 2), Item((1, 1)))), "beam")
    taken = np.ones((13, 12), np.bool_)
    taken[1:-1, 1:-1] = False
    for step in Explainer(result):
        (x, y), (right, top) = result.layouts[0].trace.notes[step.number - 1]["block"]
        taken[x + 1 : right + 1, y + 1 : top + 1] = True
        expected = {
            (a - 1, c - 1, b - a, d - c)
            for (a, b), (c, d) in product(combinations(range(1, 13), 2), combinations(range(1, 12), 2))
            if not taken[a:b, c:d].any()
            and all(edge.any() for edge in (taken[a - 1, c:d], taken[b, c:d], taken[a:b, c - 1], taken[a:b, d]))
        }
        assert sorted(map(tuple, step.spaces.tolist())) == sorted(expected)


@given(instances((2,), ("fill",), weights=False, cutting=False))
def test_the_skyline_decoder_takes_a_best_fit(instance):
    assume(instance.grid.packable().any())
    for step in Explainer(first_layout(instance, "skyline")):
        assert step.candidates[0].chosen
        assert step.candidates[0].boxes.tolist() == step.boxes.tolist()


@pytest.mark.parametrize("seed", range(4))
def test_no_box_is_loaded_under_one_that_is_in(seed):
    instance = Instance((Container((20, 9, 9)),), random_items(seed, 3, 60), Rules(support=0.5))
    boxes = first_layout(instance, "beam").boxes
    lows, highs = lows_of(boxes), highs_of(boxes)
    assert lows[0, [0, 2]].tolist() == [0, 0]
    for earlier, later in combinations(range(len(boxes)), 2):
        shares_floor = (lows[earlier, :2] < highs[later, :2]).all() and (lows[later, :2] < highs[earlier, :2]).all()
        assert not shares_floor or lows[earlier, 2] < lows[later, 2]
    assert boxes[::-1][loading_order(boxes[::-1])].tolist() == boxes.tolist()


def test_rows_that_differ_only_in_how_they_were_typed_are_one_kind():
    items = (Item((2, 3), 2), Item((3, 2), 1), Item((3, 2), rotation="none"), Item((2, 3), value=1))
    instance = Instance((Container((9, 9)),), items)
    task = Task(instance, 0, instance.grid.counts)
    kinds = Kinds.of(task)
    assert sorted(kinds.count(task.counts).tolist()) == [1, 1, 3]
    boxes = np.array([[kinds.of_item[0], 0, 0, 2, 3]] * 3)
    assert kinds.as_items(boxes, task.counts)[:, 0].tolist() == [0, 0, 1]


def test_a_failing_engine_ends_the_portfolio_and_leaves_no_thread():
    def failing():
        yield Draft(())
        raise ZeroDivisionError

    before = threading.active_count()
    with pytest.raises(ZeroDivisionError), Portfolio(Leader(), 2) as portfolio:
        portfolio.members += [Member("", events, Leader(), lambda: 1) for events in (iter(Progress, None), failing())]
        list(portfolio.events())
    assert threading.active_count() == before


@pytest.mark.parametrize("seed", range(3))
def test_the_beam_keeps_the_maximal_empty_cuboids(seed):
    """A block in 3D meets more spaces than one comparison takes, so this also covers the later ones."""
    room = np.array([15, 14, 13])
    items = (*random_items(seed, 3, 70), Item((1, 1, 1)))
    result = first_layout(Instance((Container(tuple(room.tolist())),), items), "beam")
    spaces = np.array([[0, 0, 0, *room]])
    for step in Explainer(result):
        low, high = map(np.array, result.layouts[0].trace.notes[step.number - 1]["block"])
        is_cut = ((spaces[:, :3] < high) & (spaces[:, 3:] > low)).all(axis=1)
        parts = [spaces[~is_cut]]
        for side, edge in enumerate((*high, *low)):
            parts.append(spaces[is_cut].copy())
            parts[-1][:, side] = edge
        spaces = np.unique(np.concatenate(parts), axis=0)
        spaces = spaces[(spaces[:, :3] < spaces[:, 3:]).all(axis=1)]
        inward = spaces * [1, 1, 1, -1, -1, -1]
        spaces = spaces[(inward[:, None] >= inward).all(axis=2).sum(axis=1) == 1]
        expected = np.column_stack([spaces[:, :3], spaces[:, 3:] - spaces[:, :3]])
        assert sorted(step.spaces.tolist()) == sorted(expected.tolist())
