"""Every solver with every rule that it claims: its layouts are valid, within the bound, and can be explained."""

import subprocess
import sys
from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from packviz.formats.native import results_json
from packviz.formats.native.regrid import with_tick
from packviz.model.errors import InputError
from packviz.model.parts import Container, Item
from packviz.model.rules import binding_rules
from packviz.solvers import registry
from packviz.solvers.explaining.explainer import Explainer
from packviz.solvers.running.run import Reached, Run
from tests.model.any_instance import SOLVER_RULES, instances, sides_for, with_companions
from tests.model.plain_judge import is_valid

SOLVERS = registry.built_in()


def sides_of(solver):
    return (1, *solver.dimensions) if 2 in solver.dimensions else solver.dimensions


def jobs_for(solver, **rules):
    """Cut down to the jobs that a specialised engine is made for."""
    drawn = instances(sides_of(solver), [goal for goal in solver.goals if goal != "smallest"], **rules)
    return drawn.map(NARROWED.get(solver.name, lambda instance: instance))


def _one_kind(instance):
    return replace(instance, items=(replace(instance.items[0], count=40),))


def _a_handful(instance):
    return replace(instance, items=tuple(replace(item, count=min(item.count, 2)) for item in instance.items[:3]))


def _no_waste(instance):
    """Two columns, each of two pieces."""
    kerf, side = instance.rules.kerf, instance.items[0].size[0]
    items = (Item((side, side), 2), Item((2 * side, side), 2, rotation="none"))
    sheet = Container((3 * side + kerf, 2 * side + kerf), trim=0)
    return replace(instance, containers=(sheet,), items=items) if instance.sides == 2 else instance


NARROWED = {"layers": _one_kind, "exact": _a_handful, "assemble": _no_waste}


def search_a_little(instance, solver):
    run = Run(instance, solver, effort=0.03, threads=2)
    for event in run.events():
        if isinstance(event, Reached):
            assert is_valid(event.result)
    return run.result()


def check(instance, solver):
    assume(solver.objection(instance) is None)
    result = search_a_little(instance, solver.name)
    assert is_valid(result)
    if instance.goal == "fill":
        assert result.value <= result.bound
    elif result.complete:
        assert result.objective >= result.bound
    explainer = Explainer(result)
    steps = [explainer.step(number) for number in range(1, min(result.step_count, 6) + 1)]
    explained = [row for step in steps for row in step.boxes.tolist()]
    assert explained == result.boxes[: len(explained)].tolist()
    assert all(step.sentence.endswith(".") for step in steps)
    assert all(sum(c.chosen for c in step.candidates) == 1 for step in steps if step.candidates)
    return result


@pytest.mark.parametrize(("name", "rule"), [(name, rule) for name in SOLVERS for rule in sorted(SOLVERS[name].rules)])
def test_a_solver_honours_each_rule_that_it_claims(name, rule):
    placed = []

    @settings(max_examples=20 if name in ("beam", "shelf") else 8)
    @given(jobs_for(SOLVERS[name], rules={rule}))
    def each(instance):
        assume(rule in binding_rules(instance))
        placed.append(check(instance, SOLVERS[name]).placed)

    each()
    assert any(placed)


@pytest.mark.parametrize("name", SOLVERS)
def test_a_solver_honours_its_rules_together(name):
    @settings(max_examples=100 if name in ("beam", "shelf") else 30 if SOLVERS[name].rules else 8)
    @given(jobs_for(SOLVERS[name], among=SOLVERS[name].rules))
    def each(instance):
        check(instance, SOLVERS[name])

    each()


@settings(max_examples=25)
@given(instances(goals=("fill",), among=SOLVERS["auto"].rules - {"balance", "axles"}), st.integers(1, 7))
def test_the_smallest_box_keeps_the_rules(instance, open_sides):
    box = instance.containers[0]
    size = tuple(None if open_sides >> axis & 1 else side for axis, side in enumerate(box.size))
    result = Run(replace(instance, goal="smallest", containers=(replace(box, size=size),)), effort=0.05).finish()
    if result.placed:
        assert is_valid(
            replace(
                result,
                instance=with_tick(
                    replace(instance, containers=(replace(box, size=result.size),)), result.instance.tick
                ),
            )
        )
        assert not result.complete or result.objective >= result.bound


@pytest.mark.parametrize("rule", SOLVER_RULES)
def test_auto_takes_every_rule_and_the_others_refuse_those_that_they_do_not_name(rule):
    @settings(max_examples=1)
    @given(instances(sides_for(with_companions([rule])), rules={rule}))
    def each(instance):
        assert SOLVERS["auto"].objection(instance) is None
        for name in (name for name, solver in SOLVERS.items() if rule not in solver.rules):
            with pytest.raises(InputError, match="use auto"):
                Run(instance, name)

    each()


def test_the_reference_checker_agrees(data, tmp_path):
    results = []

    @given(instances())
    def collect(instance):
        results.append(search_a_little(instance, "auto"))

    collect()
    (tmp_path / "results.json").write_bytes(results_json(results, as_list=True))
    checked = subprocess.run([sys.executable, data / "check_result.py", tmp_path / "results.json"], capture_output=True)
    assert (checked.returncode, checked.stdout.count(b"valid,")) == (0, len(results)), checked.stdout
