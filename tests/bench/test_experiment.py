"""The arithmetic of the tables, on rows that are made up."""

import csv
import shutil
from dataclasses import replace

import pytest

from packviz.bench.campaign import BenchRun, Subject
from packviz.bench.experiment import (
    Amount,
    Experiment,
    ExperimentTable,
    FolderRequest,
    KnownColumn,
    RunColumn,
    fill,
    folder_experiment,
)
from packviz.bench.experiment_report import ExperimentReport, timed_points
from packviz.bench.references import Reference
from packviz.formats.read import read
from packviz.model.bundled import INSTANCES
from packviz.model.errors import InputError

NAMES = ("=1+1", "<b>|", "侧板")


def made_up(figure, results, printed, *, example="lesson", best=100, effort=None, decimals=2):
    """A table of one solver, with a list of results for each line; None is a run that is not done."""
    runs, rows = [], {}
    for name, own in zip(NAMES, results, strict=True):
        subject = Subject(name, read(INSTANCES / f"{example}.json"), Reference(best))
        runs.append(tuple(BenchRun(subject, "a0", "a0", seed=seed, effort=effort) for seed in range(len(own))))
        for run, result in zip(runs[-1], own, strict=True):
            if result is not None:
                rows[run.key] = replace(run.row(""), result=result, optimal=result == best, seconds=2.0, effort=1.0)
    theirs = KnownColumn("X, published", tuple(map(Amount, printed)), seconds=(0.0, 10.0, None))
    return ExperimentTable("T", "Table", figure, NAMES, (RunColumn("a0", tuple(runs), theirs), theirs), decimals), rows


def texts(filled):
    return [line[0].text for line in (*filled.cells, *filled.totals.values())]


@pytest.mark.parametrize(
    ("figure", "printed", "shown"),
    [
        ("percent", (98, 99, 99.5), ["99.00", "99.00", "99.00", "99.00", "1 of 4"]),
        ("waste", (2, 1, 0.5), ["1.00", "1.00", "1.00", "1.00", "1 of 4"]),
        ("gap", (2, 1, 0.5), ["1.00", "1.00", "1.00", "1.00", "1 of 4"]),
    ],
)
def test_ahead_and_behind_follow_the_figures_direction(figure, printed, shown):
    filled = fill(*made_up(figure, [[100, 98], [99], [99]], printed))
    assert texts(filled) == shown
    assert filled.verdicts() == ["a0 against X, published: ahead on 1 (=1+1), level on 1, behind on 1 (侧板)."]


def test_a_lower_strip_is_ahead_and_shows_its_range():
    filled = fill(*made_up("height", [[15, 16], [15, 15], [17]], (16, 15, 16), example="strip", best=15))
    assert texts(filled)[:3] == ["15.50 (15–16)", "15", "17"]
    assert [line[0].standing for line in filled.cells] == [1, 0, -1]


def test_ours_are_rounded_as_the_paper_prints_before_they_are_judged():
    filled = fill(*made_up("percent", [[54.96], [53.43], [96.14]], (55.0, 53.4, 96.2), decimals=1))
    assert [line[0].standing for line in filled.cells] == [0, 0, -1]


def test_a_part_of_a_column_is_never_passed_off_as_the_whole():
    filled = fill(*made_up("percent", [[90], [100, None], []], (95, 99, 50)))
    assert texts(filled) == ["90.00", "100.00 [1/2]", "–", "", "1 of 2"]
    assert filled.verdicts()[0].endswith("behind on 1 (=1+1). Over the 1 compared, the means are 90.00 and 95.00.")


def test_a_run_that_its_limit_stopped_is_marked():
    table, rows = made_up("percent", [[90], [100], [95]], (95, 99, 50), effort=1.0)
    last = table.columns[0].runs[2][0].key
    rows[last] = replace(rows[last], effort=0.4)
    assert texts(fill(table, rows))[:4] == ["90.00*", "100.00", "95.00", "95.00*"]


def test_published_figures_are_plotted_only_with_a_time():
    filled = fill(*made_up("waste", [[99], [98], [97]], (0.5, 3, 1)))
    ours, theirs = timed_points(filled, filled.table.columns[0])
    assert [(point.seconds, point.gap) for point in ours] == [(2, 1), (2, 2), (2, 3)]
    assert [(point.seconds, point.gap) for point in theirs] == [(0.001, 0.5), (10, 3)]


def test_names_stay_text_in_every_file(tmp_path):
    table, rows = made_up("percent", [[100, 98], [99], []], (98, 99, 99.5))
    report = ExperimentReport(Experiment("x", "$\\x$ <b>", (table,)), rows)
    for name in ("t.md", "t.csv", "t.svg"):
        report.save(tmp_path / name)
    assert "| \\<b>\\| | 99.00 | 99.00 |" in (tmp_path / "t.md").read_text(encoding="utf-8")
    first, _, last = csv.DictReader((tmp_path / "t.csv").read_text(encoding="utf-8").splitlines())
    wanted = {"instance": "'=1+1", "value": "99", "least": "98", "most": "100", "runs": "2", "published": "98"}
    assert wanted.items() <= first.items()
    assert (last["value"], last["runs"], last["published"]) == ("", "0", "99.5")
    with pytest.raises(InputError, match="must end in"):
        report.save(tmp_path / "t.txt")


def test_a_folder_says_what_it_leaves_out(tmp_path):
    for name in ("lesson", "parcel"):
        shutil.copy(INSTANCES / f"{name}.json", tmp_path)
    (tmp_path / "broken.json").write_text("{")
    experiment = folder_experiment(FolderRequest(tmp_path, ("a0", "cacd0"), seeds=2))
    planned = [(run.subject.name, run.solver, run.seed) for run in experiment.runs]
    assert planned == [(*pair, seed) for seed in (0, 1) for pair in (("lesson.json", "a0"), ("parcel.json", "cacd0"))]
    unread, *refused = experiment.left_out
    assert "broken.json" in unread and "a0 does not solve 3D" in refused[0] and len(refused) == 2


def test_a_public_folder_has_published_and_best_known_columns(data):
    experiment = folder_experiment(FolderRequest(data / "benchmarks/hopper-turton", ("llabf-ga",), goal="strip"))
    ours, printed, best = experiment.tables[0].columns
    assert (ours.against, printed.amounts[-1].mean, best.amounts[-1].mean) == (printed, 240.9, 240)
