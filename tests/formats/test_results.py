"""Result files: writing them, reading them and judging them."""

import gzip
import json
import random
import runpy
from decimal import Decimal
from fractions import Fraction as F
from math import prod
from pathlib import Path

import numpy as np
import pytest

from packviz.formats.json_text import to_json
from packviz.formats.native import check_results, read_results, results_json, trace_lines
from packviz.formats.options import ProblemOptions
from packviz.formats.read import kind_of, read
from packviz.formats.saved_run import SavedRun, load_runs, save_runs
from packviz.model.errors import InputError
from packviz.model.step import Step
from tests.formats.samples import coded_result, cut_result

FIXTURES = Path(__file__).parent / "fixtures"


def document():
    return json.loads(results_json([cut_result()]), parse_float=F)


def test_a_result_reads_back(saved):
    original = cut_result()
    path = saved(results_json([original]))
    (result,) = read_results(path)
    assert (result.instance, result.placements()) == (original.instance, original.placements())
    assert (result.solver, result.seed, result.bound, result.settings) == ("a0", 7, 360, {"share": 0.25})
    assert (kind_of(path), read(path), check_results(path)[0].faults) == ("result", original.instance, [])
    assert len(json.loads(results_json([original], as_list=True))) == 1


def test_version_1_files_still_open():
    assert read_results(FIXTURES / "result-1.json")[0].placements() == cut_result().placements()
    assert read(FIXTURES / "instance-1.json") == cut_result().instance


def test_version_2_files_open():
    expected = coded_result()
    assert read(FIXTURES / "instance-2.json") == expected.instance
    for result in (read_results(FIXTURES / "result-2.json")[0], load_runs(FIXTURES / "run-2.packviz")[0].result):
        assert (result.instance, result.placements()) == (expected.instance, expected.placements())


@pytest.mark.parametrize(("make", "version"), [(cut_result, 1), (coded_result, 2)])
def test_the_version_is_the_oldest_that_holds_the_fields(make, version, tmp_path):
    save_runs(tmp_path / "a.packviz", [SavedRun(cut_result()), SavedRun(make())])
    run, result = json.loads(gzip.decompress((tmp_path / "a.packviz").read_bytes())), json.loads(results_json([make()]))
    assert run["version"] == result["version"] == result["instance"]["version"] == version


def test_new_fields_are_read_under_version_1(saved):
    text = (FIXTURES / "instance-2.json").read_text("utf-8").replace('"version": 2', '"version": 1')
    assert read(saved(text)) == coded_result().instance


@pytest.mark.parametrize(("payload", "pounds"), [("900", 900), ("900 lbs", 900), ("1 t", F("2204.6"))])
def test_a_payload_is_in_the_jobs_weight_unit(saved, payload, pounds):
    path = saved('{"unit": "mm", "weight_unit": "lb", "items": [{"size": [900, 900, 900]}]}')
    assert read(path, ProblemOptions(containers=("40hc",), payload=payload)).containers[0].payload == pounds
    assert read(path, ProblemOptions(containers=("40hc",))).containers[0].payload > 50_000


def test_trace_lines_are_in_the_instances_unit():
    result = cut_result()
    step = Step(result.boxes[:1], "First.", {"edges": np.int64(2)}, spaces=np.array([[17, 2, 41, 20]]), number=1)
    assert [json.loads(line) for line in trace_lines(result, [step])] == [
        {
            "step": 1,
            "layout": 0,
            "placements": [{"item": 0, "position": [1, 1], "size": [7.5, 6]}],
            "sentence": "First.",
            "scores": {"edges": 2},
            "spaces": [[8.5, 1, 20.5, 10]],
        }
    ]


@pytest.mark.parametrize("shift", [F(1, 1000), F(1, 10**30)])
def test_positions_finer_than_the_tick_are_judged_exactly(saved, shift):
    for sign, count in ((1, 0), (-1, 1)):
        result = document()
        result["layouts"][0]["placements"][2]["position"][0] += sign * shift
        assert len(check_results(saved(to_json(result)))[0].faults) == count


def test_a_result_with_finer_positions_can_be_opened(saved):
    result = document()
    result["layouts"][0]["placements"][2]["position"][0] += F(1, 1000)
    (opened,) = read_results(saved(to_json(result)))
    save_runs(path := saved("", "a.packviz"), [SavedRun(opened)])
    assert opened.placements()[2].position == load_runs(path)[0].result.placements()[2].position == (F("16.501"), 1)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda r: r.update(utilisation=Decimal("0.9")), "not the 0.9 reported"),
        (lambda r: r.update(unplaced=[]), "item 3: placed and unplaced add up to 0, not 1"),
        (lambda r: r["unplaced"][0].update(count=0), "wrong index or count"),
        (lambda r: r["layouts"][0].update(container=-1), "no container -1"),
        (lambda r: r["layouts"][0]["placements"][0].update(item=9), "no item 9"),
        (lambda r: r["layouts"][0]["placements"][0].update(position=[1, 1, 1]), "dimensions"),
        (lambda r: r["layouts"][0]["placements"][0].update(position=[10**40, 1]), "outside"),
        (lambda r: r["layouts"].append({"container": 0, "placements": []}), "utilisation"),
        (lambda r: r["instance"].update(goal="strip"), "the height is 9.5, and none is reported"),
    ],
)
def test_wrong_reports_are_faults(saved, change, fault):
    change(result := document())
    result["utilisation"] = F(result["utilisation"])
    assert any(fault in found for found in check_results(saved(to_json(result)))[0].faults)


def test_an_invalid_layout_is_not_opened(saved):
    result = document()
    result["layouts"][0]["placements"][1]["position"] = [1, 1]
    with pytest.raises(InputError, match=r"invalid: .*overlap"):
        read_results(saved(to_json(result)))


def random_report(chance):
    """A row or a pile of pieces that is nearly valid, with lengths that may need many digits."""
    dimension, scale = chance.choice([2, 3]), chance.choice([1, F(1, 8), 1 + F(1, 10**17), F("33.333333333333336")])
    tiny = chance.choice([F(1, 10), F(1, 10**7), F(1, 10**25)])
    kerf, trim = (chance.choice([0, scale]) * (dimension == 2) for _ in range(2))
    goal = chance.choice(["fill", "bins", "strip"][: 5 - dimension])
    items, placements, reach = [], [], trim
    for index in range(chance.choice([1, 2, 4, 70])):
        size = [chance.randint(2, 3) * scale for _ in range(dimension)]
        items.append({"size": size, "weight": 1, "max_load": chance.choice([None, None, 1, 70])})
        position = [trim] * (dimension - 1) + [reach]
        if chance.random() < 0.3 / (index + 1):
            position[chance.randrange(dimension)] += chance.choice([-tiny, tiny])
        placements.append({"item": index, "position": position, "size": size})
        reach += size[-1] + kerf
    size = [3 * scale + 2 * trim] * (dimension - 1) + [reach - kerf + trim]
    rules = (
        {"kerf": kerf, "trim": trim, "guillotine": True} if dimension == 2 else {"support": chance.choice([0, F(2, 5)])}
    )
    return {
        "instance": {"goal": goal, "containers": [{"size": size}], "items": items, "rules": rules},
        "layouts": [{"container": 0, "placements": placements}],
        "height": size[1],
        "utilisation": float(sum(prod(item["size"]) for item in items) / prod(size)),
    }


def test_verdicts_agree_with_the_reference_checker(data, saved):
    reference, chance, verdicts = runpy.run_path(str(data / "check_result.py")), random.Random(1), []
    for _ in range(200):
        text = to_json(random_report(chance))
        expected = list(reference["faults"](reference["parse"](text.decode())))
        found = check_results(saved(text))[0].faults
        assert bool(found) == bool(expected), (found, expected, text)
        verdicts.append(bool(found))
    assert 40 < sum(verdicts) < 160
    assert not list(reference["faults"](document()))
