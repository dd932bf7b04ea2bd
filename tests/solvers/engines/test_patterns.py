"""The pattern engine: its knapsack against a plain twin, its bound against the optimum, and its quality by effort."""

import random
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from packviz.model.instance import Instance
from packviz.model.parts import Container, Item, Rules
from packviz.model.patterns import patterns_of
from packviz.solvers.engines.patterns.pricing import EXACT, Pricing
from packviz.solvers.explaining.explainer import Explainer
from packviz.solvers.running.recording import Recorder
from packviz.solvers.running.run import Run
from packviz.solvers.task import Task
from tests.model.any_instance import instances
from tests.model.plain_judge import is_valid, stages_needed


def best_worth(shapes, size, stages, axis):
    """Every place for the next cut, in every panel."""

    @cache
    def best(size, stages, axis):
        if stages == 0:
            return max((worth for worth, w, h in shapes if w <= size[0] and h <= size[1]), default=0)

        def resized(length):
            return (length, size[1]) if axis == 0 else (size[0], length)

        cuts = range(1, size[axis] + 1)
        return max(
            (best(resized(c), stages - 1, 1 - axis) + best(resized(size[axis] - c), stages, axis) for c in cuts),
            default=0,
        )

    return best(size, stages, axis)


@settings(max_examples=80)
@given(
    st.lists(st.tuples(st.integers(1, 5), st.integers(1, 4), st.integers(1, 40)), min_size=1, max_size=5),
    st.integers(1, 4),
    st.integers(0, 1),
)
def test_the_knapsack_finds_the_best_pattern_within_its_stages(rows, stages, axis):
    items = tuple(Item((w + 1, h), 999, rotation="none" if w % 2 else "any") for w, h, _ in rows)
    job = Instance((Container((13, 9)),), items, goal="bins")
    task, prices = Task(job, 0, job.grid.counts), np.array([worth for *_, worth in rows])
    offer = Pricing([task]).best(0, axis, stages, prices, job.grid.counts, EXACT)
    shapes = [(prices[item], w, h) for item, w, h in task.shapes.tolist()]
    assert offer.is_exact and offer.worth == offer.pattern.counts @ prices == best_worth(shapes, (13, 9), stages, axis)
    spans = [((x, x + w), (y, y + h)) for _, x, y, w, h in offer.pattern.boxes.tolist()]
    assert stages_needed(spans, 0, axis) <= stages


def least_cost(lengths, counts, stock):
    """Every filling of every bar. `stock` holds a length, a cost and a count or None."""

    @cache
    def least(left, counted):
        if not any(left):
            return 0
        costs = [np.inf]
        for taken in product(*(range(count + 1) for count in left)):
            for kind, (length, cost, count) in enumerate(stock):
                if any(taken) and np.dot(taken, lengths) <= length and counted[kind] != count:
                    used = tuple(n + (k == kind and count is not None) for k, n in enumerate(counted))
                    costs.append(cost + least(tuple(np.subtract(left, taken).tolist()), used))
        return min(costs)

    return least(tuple(counts), (0,) * len(stock))


@pytest.mark.parametrize("seed", range(16))
def test_the_bound_is_true_and_small_bar_jobs_cost_the_least(seed):
    chance = random.Random(seed)
    lengths, counts = chance.sample(range(11, 60), 3), [chance.randint(1, 4) for _ in range(3)]
    stock = [(100, 10, None), (chance.randint(60, 90), chance.randint(0, 9), chance.choice([1, 2, None]))]
    containers = tuple(Container((length,), count, cost=cost) for length, cost, count in stock)
    job = Instance(
        containers, tuple(Item((length,), n) for length, n in zip(lengths, counts, strict=True)), goal="bins"
    )
    result = Run(job, "patterns", effort=0.1).finish()
    assert result.bound <= least_cost(lengths, counts, stock) == result.cost


@pytest.mark.parametrize(("solver", "effort"), [("patterns", 0.04), ("recombine", 0.16)])
@settings(max_examples=40)
@given(instance=instances((1, 2), ("bins",), weights=False, among={"guillotine", "stages", "first_cut"}))
def test_any_job_gets_a_valid_plan_within_its_bound(solver, effort, instance):
    result = Run(instance, solver, effort=effort, threads=1).finish()
    assert is_valid(result)
    assert not result.complete or result.cost >= result.bound
    if all(container.count is None for container in instance.containers):
        assert result.complete


def production(times=1, stages=3):
    chance = random.Random(5)
    sizes = [(chance.randint(300, 1500), chance.randint(150, 700)) for _ in range(10)]
    items = tuple(
        Item(size, times * chance.randint(20, 120), rotation="none" if n % 2 else "any") for n, size in enumerate(sizes)
    )
    return Instance((Container((2440, 1220)),), items, Rules(3, 10, True, stages=stages), "bins")


@pytest.mark.parametrize("times", [1, 20])
def test_a_production_run_ends_within_a_sheet_of_the_bound_in_few_patterns(times):
    job = production(times)
    result = Run(job, "auto", effort=0.7, threads=2).finish()
    assert result.complete and result.cost - result.bound <= job.cost(0)
    assert len(patterns_of(result.layouts)) <= 2 * len(job.items)


def test_stock_that_costs_nothing_is_not_wasted():
    job = production()
    free = replace(job, containers=(replace(job.containers[0], cost=0),))
    priced, unpriced = (len(Run(each, "patterns", effort=0.15).finish().layouts) for each in (job, free))
    assert unpriced <= 1.05 * priced


def test_no_bound_is_claimed_for_cuts_that_the_knapsack_has_not_tried():
    """Four of these fit a sheet as a pinwheel, and only three with edge-to-edge cuts."""
    jobs = [Instance((Container((5, 5)),), (Item((3, 2), 120),), Rules(stages=n), "bins") for n in (None, 3)]
    free, staged = (Run(job, "patterns", effort=0.05).finish() for job in jobs)
    assert free.bound <= 30 * 25 and not free.optimal
    assert staged.bound == staged.cost == 40 * 25


def test_it_explains_itself_and_repeats_exactly():
    recorder = Recorder()
    watched, alone = (Run(production(), "patterns", effort=0.3, recorder=r).finish() for r in (recorder, None))
    assert np.array_equal(watched.boxes, alone.boxes)
    times = len(patterns_of(watched.layouts)[0].layouts)
    assert f"it is cut {times} times" in Explainer(watched).step(1).sentence
    last = recorder.rounds("patterns")[-1].round()
    assert "No plan can take less than" in last.sentence
    assert all(trial.layout.layouts and abs(trial.value - 1) < 0.02 for trial in last.trials)
