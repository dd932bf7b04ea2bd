import csv
import json
import subprocess
import sys
import time
from pathlib import Path

import pytest


def rows(path="rows.csv"):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def test_a_campaign_gives_rows_a_table_and_a_plot_and_resumes(packviz):
    line = "bench lesson.json look-ahead.json --solver a0 --solver a1 --seeds 2 --jobs 1 -o rows.csv"
    done = packviz(line, "-o", "table.md", "-o", "plot.png")
    assert done.status == 0, done.err
    assert "| lesson.json | percent | 100 | 100 | 100 |" in done.out
    assert Path("table.md").read_text() == done.out
    assert Path("plot.png").read_bytes().startswith(b"\x89PNG")
    first = rows()
    assert len({(row["instance"], row["solver"], row["seed"]) for row in first}) == len(first) == 8

    Path("rows.csv").write_bytes(Path("rows.csv").read_bytes()[:-9])  # as a kill would leave it
    assert "7 of 8 runs are already" in packviz(line).err
    assert rows()[:7] == first[:7] and [row["key"] for row in rows()] == [row["key"] for row in first]


def test_other_settings_are_other_runs_and_names_stay_text(packviz):
    Path("lesson.json").rename("=1+1.json")
    line = "bench =1+1.json --solver a0 -o rows.csv"
    assert packviz(line).status == packviz(line, "--no-rotation").status == 0
    assert "| =1+1.json |" in packviz(line).out
    assert [row["instance"] for row in rows()] == ["'=1+1.json"] * 2


def test_effort_limits_a_run_and_a_rows_effort_repeats_it(packviz):
    line = "bench strip.json --solver llabf-ga --set decoder=bl --jobs 1 -o rows.csv"
    assert packviz(line, "--effort", 0.02).status == packviz(line, "--time", 0.05).status == 0
    assert "1 of 1 runs are already" in packviz(line, "--effort", 0.02).err
    by_effort, by_time = rows()
    assert (by_effort["effort_limit"], by_time["effort_limit"]) == ("0.02", "")
    assert 0.02 <= float(by_effort["effort"]) < 0.05
    for row in (by_effort, by_time):
        options = ["--set", row["settings"], "--effort", row["effort"], "--threads", row["threads"]]
        again = packviz("solve strip.json --solver llabf-ga --json", *options).json
        assert (again["height"], again["effort"]) == (float(row["result"]), float(row["effort"]))
    assert packviz(line, "--effort", 1, "--time", 1).status == 2


def test_rows_of_the_first_release_resume_and_their_file_grows(packviz):
    saved = Path(__file__).with_name("fixtures") / "rows-1.csv"
    Path("rows.csv").write_bytes(saved.read_bytes())
    for request, count in [
        ("--solver a0 --solver a0:seed=7 --seeds 2", 4),
        ("--solver a0 --goal strip --time 30 --threads 2", 1),
        ("--solver a1:most=60 --set least=9", 1),
    ]:
        assert f"{count} of {count} runs are already" in packviz(f"bench lesson.json {request} -o rows.csv").err
    assert Path("rows.csv").read_bytes() == saved.read_bytes()

    assert "2 of 3 runs are already" in packviz("bench lesson.json --solver a0 --seeds 3 -o rows.csv").err
    *old, new = rows()
    assert old == [row | {"effort": "", "effort_limit": "", "settings": ""} for row in rows(saved)]
    assert new["seed"] == "2" and float(new["effort"]) > 0


def test_someone_elses_csv_is_left_alone(packviz):
    Path("parts.csv").write_text("length,width\n3,4")
    assert packviz("bench lesson.json --solver a0 -o parts.csv").status == 2
    assert Path("parts.csv").read_text() == "length,width\n3,4"


def test_a_range_of_indices_beside_the_best_known(packviz, data):
    file = data / "benchmarks/2bp/Class_01.2bp"
    assert packviz("bench --solver a0 --jobs 1 --index 2-3,11 -o rows.csv", file).status == 0
    known = {row["instance"]: row["best_known"] for row in rows()}
    assert known == {"Class_01.2bp #2": "5", "Class_01.2bp #3": "7", "Class_01.2bp #11": "9"}
    assert packviz("bench --solver a0 --index 51", file).status == 2


SLOW_ONCE = """
import os, pathlib, time
from packviz.plugin import Move, solver

@solver("slow")
def slow(problem):
    mark = pathlib.Path("worker")
    if problem.seed == 2 and not mark.exists():
        pathlib.Path("new").write_text(str(os.getppid()))
        os.rename("new", mark)
        time.sleep(300)
    yield Move(problem.pieces[0], (0, 0), problem.pieces[0].sizes[0])
"""


def wait_for(path):
    deadline = time.monotonic() + 120
    while not (Path(path).exists() and Path(path).stat().st_size):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return Path(path).read_text()


@pytest.fixture
def start():
    started = {}

    def start_module(line):
        process = subprocess.Popen([sys.executable, "-m", *line.split()])
        started[process.pid] = process
        return process

    yield start_module
    for process in started.values():
        process.kill()
        process.wait()


def test_a_cluster_survives_the_loss_of_a_worker(packviz, start):
    pytest.importorskip("distributed")
    Path("slow.py").write_text(SLOW_ONCE)
    local = "--host 127.0.0.1 --no-dashboard --dashboard-address 127.0.0.1:0"
    start(f"distributed.cli.dask_scheduler {local} --port 0 --scheduler-file scheduler.json")
    address = json.loads(wait_for("scheduler.json"))["address"]
    workers = [start(f"distributed.cli.dask_worker {address} {local} --no-nanny --nthreads 1") for _ in range(2)]
    bench = start(
        f"packviz bench lesson.json --plugin slow.py --solver slow --seeds 6 -o rows.csv --scheduler {address}"
    )
    busy = int(wait_for("worker"))
    next(worker for worker in workers if worker.pid == busy).kill()
    assert bench.wait(120) == 0
    assert sorted((row["seed"], row["placed"], row["error"]) for row in rows()) == [(str(n), "1", "") for n in range(6)]
