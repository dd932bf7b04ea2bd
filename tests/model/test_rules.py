"""What holds for every rule, through its definition alone."""

import json
import subprocess
import sys
from dataclasses import fields, replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import packviz
from packviz.formats.json_text import parse_json
from packviz.formats.native.instance import instance_json, problem_of
from packviz.formats.options import ProblemOptions
from packviz.formats.problem import build
from packviz.formats.typed import TypedValues
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.parts import OWNERS, Container, Item, Rules
from packviz.model.result import Result
from packviz.model.rules import RULES, binding_rules, rule_lines
from tests.model.any_instance import SOLVER_RULES, VALUES, instances, sides_for, with_companions

every_rule = pytest.mark.parametrize("rule", RULES, ids=lambda rule: f"{rule.owner}-{rule.name}")


@every_rule
def test_a_rule_has_a_field_with_its_default_and_a_check_if_it_binds(rule):
    kind = next(kind for kind, owner in OWNERS.items() if owner == rule.owner)
    assert {field.name: field.default for field in fields(kind)}[rule.name] == rule.default
    assert rule.name not in SOLVER_RULES or rule.check or rule.needs


@every_rule
@settings(max_examples=10)
@given(st.data())
def test_a_value_reads_back_from_its_text(rule, data):
    value = rule.value.checked(data.draw(VALUES[rule.owner, rule.name](Fraction(3, 4))), rule.name)
    for unit in ("mm", "in") if value is not None else ():
        typed = TypedValues(unit, None, rule.sides[-1]).value(rule, rule.value.text(value, unit))
        assert rule.value.checked(typed, rule.name) == value


@every_rule
@pytest.mark.parametrize("junk", [-1, "seven", [[1]], {"a": 1}, float("nan"), 10**40, [1, 2, 3, 4, 5]])
def test_junk_is_refused_by_name(rule, junk):
    with pytest.raises(InputError, match=rule.name):
        rule.value.checked(junk, rule.name)


@settings(max_examples=50)
@given(instances(dimensions=(1, 2, 3), among=SOLVER_RULES))
def test_every_rule_survives_a_file_and_has_words(instance):
    text = instance_json(instance).decode()
    assert build(problem_of(parse_json(text)), ProblemOptions()) == instance
    is_new = instance.is_bars or any(rule.version == 2 for rule in instance.rules_in_use)
    assert json.loads(text)["version"] == (2 if is_new or isinstance(instance.rules.trim, tuple) else 1)
    for owner, part in (("job", instance.rules), ("container", instance.containers[0]), ("item", instance.items[0])):
        assert all(isinstance(line, str) for line in rule_lines(instance, owner, part))


@pytest.mark.parametrize("names", [(), *((name,) for name in SOLVER_RULES), ("support", "max_load", "payload")])
@settings(max_examples=8)
@given(st.data())
def test_instances_can_be_drawn_with_just_the_given_rules(names, data):
    instance = data.draw(instances(dimensions=sides_for(names), rules=names))
    assert binding_rules(instance) == with_companions(names)


def test_options_and_keywords(tmp_path):
    path = tmp_path / "job.json"
    path.write_text('{"unit": "mm", "containers": [{"size": [90, 50]}], "items": [{"size": [9, 5]}]}')
    rules = packviz.read(path, stages=3, first_cut="X", trim="1cm,2,0,0").rules
    assert rules == Rules(0, (10, 2, 0, 0), True, stages=3, first_cut="x")
    assert packviz.read(path, trim="1,5").rules.trim == Fraction(3, 2)
    assert packviz.read(path, trim=[2, 2, 2, 2], unit="cm").rules.trim == 2
    with pytest.raises(InputError, match="--stages: this needs guillotine"):
        packviz.read(path, stages=2, guillotine=False)
    with pytest.raises(InputError, match="support is for 3D"):
        packviz.read(path, support="50%")
    with pytest.raises(TypeError, match="stagse"):
        packviz.read(path, stagse=2)
    with pytest.warns(UserWarning, match="first_cut has no effect without stages"):
        packviz.read(path, first_cut="y")
    path.write_bytes(instance_json(packviz.read(path, stages=3, trim="10,20,0,0")))
    assert packviz.read(path, guillotine=False, unit="cm").rules == Rules(trim=(1, 2, 0, 0))


def test_a_sheets_own_trim_decides_what_fits():
    job = Instance((Container((10, 10)),), (Item((10, 9), name="Top"),), Rules(trim=1), "bins")
    assert Result(job).unplaced[0].reason.startswith("trim:")
    for sheet in (Container((10, 10), trim=(0, 0, 1, 0)), Container((10, 10), offcut=True)):
        assert replace(job, containers=(sheet,)).grid.packable().tolist() == [1]


def test_the_command_line_starts_without_numpy():
    code = "import sys, packviz.cli; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
