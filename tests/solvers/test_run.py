import os
import subprocess
import sys

import numpy as np
import pytest

from packviz.model.errors import InputError, SolverError
from packviz.model.instance import Instance
from packviz.model.parts import Container, Item, Rules
from packviz.solvers import registry
from packviz.solvers.events import Found, Packing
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


KERNEL = """
from packviz.solvers.geometry.chance import seeded, below
from packviz.solvers.compiling.jit import kernel

@kernel
def roll(state):
    return below(state, 1000)

print(roll(seeded(1)), sum(roll.dispatcher.stats.cache_hits.values()))
"""


def test_a_damaged_cache_is_rebuilt(tmp_path):
    (tmp_path / "roll.py").write_text(KERNEL)

    def start():
        environment = {**os.environ, "PACKVIZ_CACHE": str(tmp_path / "cache")}
        return subprocess.check_output([sys.executable, tmp_path / "roll.py"], env=environment, text=True).split()

    answer, _ = start()
    (path,) = tmp_path.rglob("*.kernel")
    content = path.read_bytes()
    for damaged in (content[:-300] + bytes(100) + content[-200:], content[:20]):
        path.write_bytes(damaged)
        assert start() == [answer, "0"]
    assert start() == [answer, "1"]


WARM_EVERY_SOLVER = """
import sys
from packviz.solvers import registry
from packviz.solvers.compiling import warming

for solver in registry.built_in().values():
    for instance in map(warming.sample, (2, 3)):
        if solver.objection(instance) is None:
            warming.warm(solver, instance)
"""


def test_a_second_start_runs_every_solver_without_the_compiler():
    exec(WARM_EVERY_SOLVER, {})
    # Numba imports this module before it compiles anything.
    script = WARM_EVERY_SOLVER + "assert 'numba.cpython.unicode' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True)
