"""Slices and deadlines. Where time matters the clock is a fake one, so nothing here depends on the machine."""

import time

import numpy as np
import pytest

from packviz.bench import generate
from packviz.model.instance import Instance
from packviz.model.layout import highs_of
from packviz.model.parts import Container, Item
from packviz.solvers import registry
from packviz.solvers.compiling import warming
from packviz.solvers.engines.beam import moves
from packviz.solvers.engines.beam.search import Search
from packviz.solvers.events import Found, Packing, Partial, Progress
from packviz.solvers.running import run
from packviz.solvers.running.pacing import SLICE_SECONDS, Pace
from packviz.solvers.spec import Solver
from packviz.solvers.task import Task


class Clock:
    now = 1e9

    def spend(self, seconds):
        self.now += seconds


@pytest.fixture
def clock(monkeypatch):
    fake = Clock()
    monkeypatch.setattr(time, "perf_counter", lambda: fake.now)
    return fake


def test_a_slice_is_sized_by_the_kernel_alone_and_keeps_to_its_ceiling(clock):
    free, capped = Pace(1), Pace(1, most=40)
    for _ in range(10):
        for pace in (free, capped):
            pace.run(lambda amount: clock.spend(amount * SLICE_SECONDS / 100))
            clock.spend(1)
    assert (free.amount, capped.amount) == (100, 40)


@pytest.mark.parametrize(("name", "pieces"), [("llabf", 20_000), ("bl", 2_000), ("a0", 400)])
def test_time_spent_between_slices_does_not_shrink_them(name, pieces, request):
    solver, instance = registry.get(name), generate.sheet(pieces, (4000, 3000)).instance
    warming.warm(solver, instance)
    clock = request.getfixturevalue("clock")

    def count_events(delay):
        events = solver.pack(Task(instance, 0, instance.grid.counts, solver.resolve({})))
        return len([clock.spend(delay) for _ in events])

    assert count_events(delay=1) == count_events(delay=0) > 2


@pytest.fixture
def watch(clock, monkeypatch):
    """The pieces in each construction shown, of a solver that places one in each slice and then only thinks."""

    def pack(_):
        boxes = np.array([[0, x, 0, 1, 1] for x in range(100)])
        for count in range(1, 200):
            clock.spend(SLICE_SECONDS)
            yield Partial(Packing(boxes[:count])) if count <= 100 else Progress()
        yield Found(Packing(boxes))

    def shown(seconds_to_validate):
        monkeypatch.setattr(run, "faults", lambda *_, **__: clock.spend(seconds_to_validate))
        events = run.Run(Instance((Container((100, 1)),), (Item((1, 1), 100),)), "mine").events()
        return [event.result.placed for event in events if isinstance(event, run.Growing)]

    monkeypatch.setattr(registry, "_added", {})
    registry.add(Solver("mine", "Mine", "", pack))
    return shown


def test_a_small_construction_is_shown_at_every_slice(watch):
    assert watch(0.001) == list(range(1, 101))


def test_a_construction_that_is_slow_to_validate_is_shown_less_often_but_catches_up(watch):
    shown = watch(0.1)
    assert (shown[0], shown[-1]) == (1, 100)
    assert 4 <= len(shown) <= 8


def first_layout(job):
    return next(event.result for event in job.events() if isinstance(event, run.Reached))


def test_a_large_load_is_retraced_in_slices_to_the_same_trace(monkeypatch):
    instance = generate.sheet(1500, (4000, 3000)).instance
    budgets, replay = [], moves.replay
    warming.warm(registry.get("beam"), instance)
    monkeypatch.setattr(moves, "replay", lambda *given: budgets.append(given[-1]) or replay(*given))
    [sliced] = first_layout(run.Run(instance, "beam")).layouts
    assert budgets[0] < len(sliced.trace.ends) <= sum(budgets)

    monkeypatch.setattr(moves, "replay", lambda *given: replay(*given[:-1], 10**6))
    [whole] = first_layout(run.Run(instance, "beam")).layouts
    assert np.array_equal(sliced.boxes, whole.boxes)
    assert sliced.trace.notes == whole.trace.notes


def roomy_load(kinds, goal):
    sizes = np.random.default_rng(0).integers(10, 100, (kinds, 3))
    side = int((2 * sizes.prod(axis=1).sum()) ** (1 / 3))
    return Instance((Container((side,) * 3),), tuple(Item(tuple(size)) for size in sizes.tolist()), goal=goal)


@pytest.mark.parametrize("goal", ["fill", "bins"])
def test_a_load_is_handed_in_on_time_as_low_as_it_has_got(goal, request):
    instance = roomy_load(120, goal)
    warming.warm(registry.get("beam"), instance)
    clock = request.getfixturevalue("clock")

    def lowered(seconds):
        lowering = False
        for event in run.Run(instance, "beam", seconds=seconds).events():
            if isinstance(event, Progress):
                lowering |= "lowering" in event.text
                clock.spend(0.02 * lowering)
            elif lowering:
                return event.result
        return None

    unhurried = lowered(3600)
    hurried = lowered(unhurried.seconds - 0.01)
    assert hurried.complete
    assert hurried.seconds < unhurried.seconds - 0.01
    assert highs_of(hurried.boxes)[:, 2].max() < 0.7 * instance.grid.containers[0, 2]


def test_a_load_of_many_steps_is_lowered_without_a_beam(monkeypatch):
    instance = roomy_load(400, "bins")
    warming.warm(registry.get("beam"), instance)
    monkeypatch.setattr(Search, "sweep", lambda *_: pytest.fail("a beam costs the square of the steps"))
    result = first_layout(run.Run(instance, "beam", seconds=3600))
    assert highs_of(result.boxes)[:, 2].max() < 0.7 * instance.grid.containers[0, 2]
