import csv
import hashlib
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import msgspec
import pytest

import packviz as api
from packviz.bench import datasets, papers, published
from packviz.bench.campaign import BenchRun, subjects
from packviz.formats.options import ProblemOptions
from packviz.solvers import registry

FOUR = ("action-space", "caving-greedy", "llabf", "cacd")
FILES = ("lesson.json", "look-ahead.json", "mosaic.json")
PRINTED = {
    "table": "Table 1",
    "dataset": "tiny",
    "goal": "fill",
    "rows": FILES,
    "columns": [{"method": "Theirs", "figure": "percent", "values": [100, 100, 50], "mean": 83.33}],
}
SET = {
    "instances": "Table 1",
    "methods": [{"label": "a0", "against": "Theirs", "seeds": 2, "short_instances": 2}],
    "tables": [{"name": "T", "title": "Fill", "source": "Table 1", "figure": "percent", "columns": ["a0", "Theirs"]}],
}


@pytest.fixture
def tiny_paper(packviz, tmp_path, monkeypatch):
    """A paper on three of the examples, which a server of our own offers. Yields the server."""
    files = tuple(datasets.DatasetFile(f, f, hashlib.sha256(Path(f).read_bytes()).hexdigest()) for f in FILES)
    paper = msgspec.convert({"citation": "A made-up paper", "tables": [PRINTED]}, published.Paper)
    spec = msgspec.convert({"title": "Tiny", "short_title": "Tiny", "sets": [SET]}, papers.PaperSpec)
    monkeypatch.setitem(datasets.DATASETS, "tiny", datasets.Dataset("tiny", "Three sheets", "Made here", files))
    monkeypatch.setitem(published.papers(), "tiny", paper)
    monkeypatch.setitem(papers.specs(), "tiny", spec)
    monkeypatch.setattr(datasets, "root", lambda: tmp_path / "cache" / "datasets")
    monkeypatch.delenv("PACKVIZ_DATA", raising=False)
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as server:
        monkeypatch.setenv("PACKVIZ_MIRROR", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        (thread := threading.Thread(target=server.serve_forever, args=(0.02,))).start()
        yield server
        server.shutdown()
        thread.join()


def test_a_paper_is_fetched_run_shown_and_resumed(packviz, tiny_paper):
    short = packviz("paper tiny --jobs 1 -o t.md -o t.csv -o t.png")
    assert short.status == 0, short.err
    assert "Fetching tiny" in short.err and "A made-up paper." in short.out
    assert "mosaic and 1 of 2 seeds on tiny for a0. `--full` runs it all." in short.out
    assert "| lesson | 100.00 | 100.00 |" in short.out and "| mosaic | – | 50.00 |" in short.out
    assert "level on 1, behind on 1 (look-ahead)" in short.out
    assert Path("t.md").read_text(encoding="utf-8") == short.out
    assert Path("t.png").read_bytes().startswith(b"\x89PNG")
    assert [row["published"] for row in csv.DictReader(Path("t.csv").read_text().splitlines())] == ["100", "100", "50"]

    report = api.rerun_paper("tiny", full=True)
    assert len(report.rows) == 6 and "Left out" not in report.markdown
    full = packviz("paper tiny --full")
    assert "6 of 6 runs are already" in full.err and "Fetching" not in full.err
    assert full.out == f"{report.markdown}\n"
    assert len(papers.usual_rows_path("tiny").read_text().splitlines()) == 1 + 6
    assert "already" not in packviz("paper tiny --again --jobs 1").err
    assert len(papers.usual_rows_path("tiny").read_text().splitlines()) == 1 + 6 + 2


def test_without_a_download_the_files_can_be_pointed_at(packviz, tiny_paper, monkeypatch):
    Path("own/tiny").mkdir(parents=True)
    for name in FILES:
        Path(name).rename(f"own/tiny/{name}")
    refused = packviz("paper tiny")
    assert refused.status == 2 and "404" in refused.err and "PACKVIZ_DATA" in refused.err
    monkeypatch.setenv("PACKVIZ_DATA", "own")
    assert papers.missing_sets("tiny") == []
    Path("own/tiny/lesson.json").write_text(Path("own/tiny/mosaic.json").read_text())
    assert papers.missing_sets("tiny") == ["tiny"]


def test_an_unknown_name_and_no_name_list_the_four(packviz):
    unknown, listed = packviz("paper nobody"), packviz("paper")
    assert (unknown.status, listed.status) == (2, 0)
    assert all(name in unknown.err and name in listed.out for name in FOUR)


@pytest.mark.parametrize(
    "options", ["--seeds 0", "--effort 0", "--effort nan", "-o t.txt", "--rows r.csv -o r.csv", "--rows lesson.json"]
)
def test_bad_options_are_refused_before_any_work(packviz, tiny_paper, options):
    assert packviz(f"paper tiny {options}").status == 2
    assert not datasets.root().exists()


@pytest.mark.parametrize("name", FOUR)
def test_an_experiment_names_real_solvers_and_every_printed_method(name):
    spec, paper = papers.specs()[name], published.papers()[name]
    shown = {column for part in spec.sets for table in part.tables for column in table.columns}
    labels = {method.label for part in spec.sets for method in part.methods}
    assert shown == labels | {column.method for table in paper.tables for column in table.columns}
    for part in spec.sets:
        for method in part.methods:
            registry.get(method.solver).resolve(part.settings | method.settings)


@pytest.mark.parametrize("name", FOUR)
def test_the_short_form_is_part_of_the_full_one_and_says_so(name, data):
    short, full = (papers.paper_experiment(papers.PaperRequest(name, full)) for full in (False, True))
    short_keys, full_keys = ({run.key for run in experiment.runs} for experiment in (short, full))
    assert short_keys <= full_keys and not full.left_out
    assert bool(short.left_out) == (short_keys != full_keys)


def test_a_class_has_its_own_three_sheets_and_a_decoder_its_own_figure(data):
    jakobs, by_class, *_ = papers.paper_experiment(papers.PaperRequest("llabf", seeds=1)).tables
    assert [run.subject.name for run in by_class.columns[0].runs[3]] == [f"c4-p{n}.ins2D" for n in (1, 2, 3)]
    assert [column.runs[0][0].row("").published for column in jakobs.run_columns] == [15, 17.48, 16.97]
    (subject,) = subjects(data / "benchmarks/jakobs/J1.txt", ProblemOptions(goal="strip"), "J1")
    assert BenchRun(subject, "x", "llabf-ga", {"decoder": "lhl"}).row("").published is None
