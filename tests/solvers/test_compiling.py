"""The cache of machine code, and doing without it."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

from packviz.formats.read import read
from packviz.model.bundled import INSTANCES
from packviz.solvers import registry
from packviz.solvers.compiling import warming
from packviz.solvers.geometry.chance import below, seeded
from packviz.solvers.running.run import Run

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


@pytest.fixture
def fresh(tmp_path):
    """Runs Python with an empty cache."""
    environment = {**os.environ, "PACKVIZ_CACHE": str(tmp_path / "cache")}
    return lambda *arguments: subprocess.check_output([sys.executable, *arguments], env=environment, text=True)


@pytest.mark.parametrize(
    "change",
    [
        "del numba.core.compiler.CompileResult._reduce",
        "numba.core.caching.NullCache.newer_method = None",
    ],
)
def test_kernels_are_compiled_plainly_when_numbas_private_parts_change(change, fresh, tmp_path):
    (tmp_path / "roll.py").write_text(f"import numba\n{change}{KERNEL}")
    with np.errstate(over="ignore"):
        assert fresh(tmp_path / "roll.py").split() == [str(below(seeded(1), 1000)), "0"]
    assert not list(tmp_path.rglob("*.kernel"))


UNCOMPILED = """
import json, sys
import packviz
from packviz.solvers.running import run

run._UNCOMPILED_SECONDS = 3600
result = packviz.solve(packviz.read(sys.argv[1]), sys.argv[2])
print(json.dumps([result.effort, result._solved.boxes.tolist(), len(list(result.steps()))]))
assert "numba.cpython.unicode" not in sys.modules
"""


@pytest.mark.parametrize(("name", "solver"), [("lesson", "a0"), ("shipment", "shelf")])
def test_a_small_job_is_solved_and_explained_without_compiling(name, solver, fresh, tmp_path):
    instance = read(INSTANCES / f"{name}.json")
    warming.warm(registry.get(solver), instance)
    compiled = Run(instance, solver).finish()
    answer = json.loads(fresh("-c", UNCOMPILED, INSTANCES / f"{name}.json", solver))
    assert answer == [compiled.effort, compiled.boxes.tolist(), compiled.step_count]
    assert not list(tmp_path.rglob("*.kernel"))


def test_a_job_that_outlasts_plain_python_goes_on_compiled(fresh, tmp_path):
    script = UNCOMPILED.replace("3600", "0.001")
    answer = json.loads(fresh("-c", script, INSTANCES / "two-hundred.json", "shelf"))
    assert answer[1] == Run(read(INSTANCES / "two-hundred.json"), "shelf").finish().boxes.tolist()
    assert list(tmp_path.rglob("shelf.ready"))


def test_a_cut_list_that_its_first_engine_proves_optimal_needs_no_other(monkeypatch):
    asked, make_ready = [], warming.make_ready
    monkeypatch.setattr(warming, "missing", lambda _: [])
    monkeypatch.setattr(warming, "make_ready", lambda solvers, _: (asked.extend(solvers), make_ready(solvers)))
    assert Run(read(INSTANCES / "bookcase.json"), effort=1, threads=2).finish().optimal
    assert {solver.name for solver in asked} == {"auto", "shelf", "recreate"}
