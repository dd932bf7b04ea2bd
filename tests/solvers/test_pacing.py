"""A slow watcher must not slow the solver. The clock is a fake one, so nothing here depends on the machine."""

import time

import numpy as np
import pytest

from packviz.bench import generate
from packviz.model.instance import Instance
from packviz.model.parts import Container, Item
from packviz.solvers import registry, run, warming
from packviz.solvers.pacing import SLICE_SECONDS, Pace
from packviz.solvers.spec import Found, Packing, Partial, Progress, Solver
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
