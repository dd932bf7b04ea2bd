"""Whatever the rules, each engine's layouts are valid, within the bound, and can be explained."""

import subprocess
import sys

import pytest
from hypothesis import assume, given, settings

from packviz.formats.native import results_json
from packviz.solvers import registry
from packviz.solvers.explaining.explainer import Explainer
from packviz.solvers.running.run import Reached, Run
from tests.model.any_instance import instances
from tests.model.plain_judge import is_valid

SPACES = {
    "shelf": instances(),
    "beam": instances(),
    "skyline": instances((2,), weights=False, cutting=False),
    "recreate": instances((2,), weights=False),
    "auto": instances(),
}


def search_a_little(instance, solver):
    run = Run(instance, solver, effort=0.03, threads=2)
    for event in run.events():
        if isinstance(event, Reached):
            assert is_valid(event.result)
    return run.result()


@pytest.mark.parametrize("solver", SPACES)
def test_layouts_obey_every_rule(solver):
    @settings(max_examples=120 if solver in ("beam", "shelf") else 40)
    @given(SPACES[solver])
    def check(instance):
        assume(registry.get(solver).objection(instance) is None)
        result = search_a_little(instance, solver)
        assert is_valid(result)
        if instance.goal == "fill":
            assert result.value <= result.bound
        elif result.complete:
            assert result.objective >= result.bound
        explainer = Explainer(result)
        steps = [explainer.step(number) for number in range(1, min(result.step_count, 12) + 1)]
        told = [row for step in steps for row in step.boxes.tolist()]
        assert told == result.boxes[: len(told)].tolist()
        assert all(step.sentence.endswith(".") for step in steps)
        assert all(sum(c.chosen for c in step.candidates) == 1 for step in steps if step.candidates)

    check()


def test_the_reference_checker_agrees(data, tmp_path):
    results = []

    @given(instances())
    def collect(instance):
        results.append(search_a_little(instance, "auto"))

    collect()
    (tmp_path / "results.json").write_bytes(results_json(results, as_list=True))
    checked = subprocess.run([sys.executable, data / "check_result.py", tmp_path / "results.json"], capture_output=True)
    assert (checked.returncode, checked.stdout.count(b"valid,")) == (0, len(results)), checked.stdout
