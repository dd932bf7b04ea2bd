from functools import partial

import numpy as np
import pytest

from packviz.model.errors import InputError, SolverError
from packviz.model.instance import Instance
from packviz.model.parts import Container, Item, Rules
from packviz.solvers import registry
from packviz.solvers.events import Found, Packing, Partial
from packviz.solvers.running.run import Run
from packviz.solvers.spec import Solver

INSTANCE = Instance((Container((10, 10)),), (Item((6, 5), 4),))


@pytest.fixture
def add(monkeypatch):
    monkeypatch.setattr(registry, "_added", {})
    return lambda pack: registry.add(Solver("mine", "Mine", "", pack))


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        ({"solver": "skylime"}, "Did you mean skyline"),
        ({"settings": {"width": 3}}, "no setting 'width'"),
        ({"solver": "beam", "settings": {"variant": "x"}}, "whole number"),
        ({"seconds": 0}, "above zero"),
        ({"seconds": float("nan")}, "above zero"),
        ({"effort": 0}, "above zero"),
        ({"effort": 1, "seconds": 1}, "not both"),
        ({"threads": 0}, "threads"),
        ({"seed": -1}, "seed"),
    ],
)
def test_a_bad_request_is_refused_before_solving(request_, cause):
    with pytest.raises(InputError, match=cause):
        Run(INSTANCE, **request_)


def test_a_solver_refuses_a_rule_and_names_one_that_honours_it():
    with pytest.raises(InputError, match="guillotine rule; use auto"):
        Run(Instance(INSTANCE.containers, INSTANCE.items, Rules(guillotine=True)), "skyline")


def test_a_refusal_of_a_large_job_names_solvers_that_are_quick_with_it():
    with pytest.raises(InputError, match=r"at most 10,000 pieces") as refusal:
        Run(Instance(INSTANCE.containers, (Item((1, 1), 30_000),)), "recreate")
    names = str(refusal.value).split("; use ")[1].split(" or ")
    assert [registry.get(name).comfortable_pieces >= 30_000 for name in names] == [True] * 3


def test_an_invalid_layout_is_never_shown(add):
    add(lambda _: iter([Found(Packing(np.array([[0, 0, 0, 6, 5], [0, 1, 1, 6, 5]])))]))
    with pytest.raises(SolverError, match=r"invalid layout.*overlap"):
        Run(INSTANCE, "mine").finish()


def test_an_exception_is_reported_as_the_solvers(add):
    add(lambda _: 1 / 0)
    with pytest.raises(SolverError, match="mine failed: ZeroDivisionError"):
        Run(INSTANCE, "mine").finish()


def test_kerf_trim_and_many_sheets_come_free(add):
    add(lambda task: iter([Found(Packing(np.array([[0, 0, 0, *task.shapes[0, 1:]]])))]))
    result = Run(Instance(INSTANCE.containers, INSTANCE.items, Rules(kerf=1, trim=2), "bins"), "mine").finish()
    assert [result.placements(index) for index in range(4)] == [[(0, (2, 2), (6, 5))]] * 4


def test_a_construction_is_built_only_when_someone_asks(add):
    boxes, built = np.array([[0, 0, 0, 6, 5], [0, 0, 5, 6, 5]]), []

    def first(count):
        built.append(count)
        return Packing(boxes[:count])

    add(lambda _: iter([Partial(partial(first, 1)), Partial(partial(first, 2)), Found(Packing(boxes))]))
    run = Run(INSTANCE, "mine")
    events = run.events()
    next(events)
    assert (built, run.revision) == ([], 1)
    assert (run.snapshot().placed, run.snapshot().finished) == (1, False)
    built.clear()
    list(events)
    assert (built, run.snapshot().placed, run.snapshot().finished) == ([], 2, True)


def test_an_invalid_construction_is_never_shown(add):
    add(lambda _: iter([Partial(lambda: Packing(np.array([[0, 0, 0, 6, 5], [0, 1, 1, 6, 5]])))]))
    run = Run(INSTANCE, "mine")
    next(run.events())
    with pytest.raises(SolverError, match=r"invalid layout.*overlap"):
        run.snapshot()
