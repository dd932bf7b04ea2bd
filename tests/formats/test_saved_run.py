import gzip
import json
from pathlib import Path

import pytest

from packviz.formats.read import kind_of, read
from packviz.formats.saved_run import Milestone, SavedRun, load_runs, save_runs
from packviz.model.errors import InputError
from tests.formats.samples import cut_result

FIXTURE = Path(__file__).parent / "fixtures" / "run-1.packviz"


def sample_run():
    result = cut_result()
    return SavedRun(result, (Milestone(result, "first", False),), {"generation": [(1, {"best": 2.5})]}, "<b>&")


def assert_is_sample(run):
    original, (layout,) = cut_result(), run.result.layouts
    assert (run.result.instance, run.result.placements()) == (original.instance, original.placements())
    assert (run.result.seed, run.result.seconds, run.result.bound, run.title) == (7, 0.25, 360, "<b>&")
    assert vars(layout.trace) | {"ends": layout.ends.tolist()} == vars(original.layouts[0].trace) | {"ends": [1, 3]}
    assert type(layout.trace.notes[1]["scores"]["k"]) is float
    assert [(m.result.placed, m.label, m.improves) for m in run.history] == [(3, "first", False)]
    assert run.curves == {"generation": ((1, {"best": 2.5}),)}


def test_runs_read_back(tmp_path):
    save_runs(path := tmp_path / "a.packviz", [sample_run(), sample_run()])
    first, second = load_runs(path)
    assert_is_sample(second)
    assert first.result.instance is second.result.instance
    assert (kind_of(path), read(path)) == ("run", first.result.instance)


def test_a_version_1_file_still_opens():
    assert_is_sample(*load_runs(FIXTURE))


@pytest.mark.parametrize(
    "change",
    [
        {"container": 5},
        {"boxes": [9, 2, 2, 15, 12], "ends": None, "notes": {}},
        {"boxes": [0, 2, 2, 15, 12, 1, 2, 2, 15, 12], "ends": None},
        {"boxes": [0, 2, 2, 15]},
        {"boxes": [0, 2**70, 2, 15, 12]},
        {"boxes": [0, 2.5, 2, 15, 12]},
        {"ends": [3, 3]},
        {"ends": [1, 4]},
        {"height": 3},
        {"notes": {"2": {}}},
        {"notes": {"0": {"scores": {"k": "high"}}}},
        {"settings": {"depth": [1]}},
        {"record": []},
    ],
)
def test_data_that_does_not_fit_is_refused(saved, change):
    content = json.loads(gzip.decompress(FIXTURE.read_bytes()))
    content["runs"][0]["layouts"][0].update(change)
    with pytest.raises(InputError, match=r"runs\[0\]"):
        load_runs(saved(json.dumps(content)))


def test_a_newer_or_truncated_file_is_refused(saved):
    with pytest.raises(InputError, match="version 3"):
        load_runs(saved('{"format": "packviz-run", "version": 3}'))
    with pytest.raises(InputError, match="damaged"):
        load_runs(saved(FIXTURE.read_bytes()[:-20]))
