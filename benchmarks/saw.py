"""Measures `auto` on cutting jobs: production runs, limited stages and bars. Prints a line for each job, then the sums.

    python benchmarks/saw.py furniture --python peers/bin/python
    python benchmarks/saw.py gcut --data DATA

Every plan is validated, PackingSolver's too. benchmarks/peers.py says how to install that.
"""

import argparse
import csv
import json
import subprocess
from dataclasses import replace
from pathlib import Path
from statistics import mean

import saw_jobs

from packviz.formats.native import results_json
from packviz.formats.options import ProblemOptions
from packviz.formats.read import read
from packviz.model.patterns import patterns_of
from packviz.model.result import Result
from packviz.model.validate import faults
from packviz.solvers.events import Packing
from packviz.solvers.running.run import Run
from packviz.solvers.task import Task

SEEDS = range(101, 109)  # none of which was used for tuning


def gcut(options):
    records = _table(options.data / "harder" / "gcut_d_best.csv")
    for index in range(1, 13):
        job = read(options.data / "harder" / "gcut_d.txt", ProblemOptions(index=index, guillotine=True))
        yield job, 3, float(records[f"gcut{index}d"]["cost_any_rot"]), 0


def two_bp(options):
    """`--every N` takes each Nth instance, counted on through the classes."""
    records = _table(options.data / "harder" / "2bp_staged_best.csv")
    for number in range(0, 500, options.every):
        name, index = f"Class_{number // 50 + 1:02}.2bp", number % 50
        job = read(options.data / "2bp" / name, ProblemOptions(index=index + 1, stages=options.stages, first_cut="x"))
        sheets = records[f"{name}_{20 * (index // 10 + 1)}_{index % 10 + 1}"][f"{options.stages}stage_nonexact_rot"]
        yield job, 1, int(sheets) * job.cost(0), 0


def tenfold(options):
    job = saw_jobs.furniture(SEEDS[0])
    for times in (1, 10, 100):
        items = tuple(replace(item, count=times * item.count) for item in job.items)
        yield replace(job, items=items, name=f"{job.name}, {times} times"), 5, None, 0


# Each yields a job, its seconds, its best known cost or None for the bound, and the peer's seconds.
SUITES = {
    "gcut": gcut,
    "2bp": two_bp,
    "furniture": lambda options: ((saw_jobs.furniture(seed), 5, None, 5) for seed in SEEDS),
    "one-off": lambda options: ((saw_jobs.one_off(seed, options.stages), 1, None, 2) for seed in SEEDS),
    "bars": lambda options: ((saw_jobs.bars(seed), 2, None, 0) for seed in SEEDS),
    "tenfold": tenfold,
}


def _table(path):
    with path.open(encoding="utf-8") as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


def peer_result(python, job, seconds):
    """None if it gives no whole plan in four times its time."""
    tasks = [Task(job, container, job.grid.counts) for container in range(len(job.containers))]
    sizes = tasks[0].sizes.tolist()
    request = {
        "sheets": [(task.size, float(job.cost(task.container))) for task in tasks],
        "items": [(size, item.count, item.rotation == "none") for size, item in zip(sizes, job.items, strict=True)],
        "stages": job.rules.stages,
        "seconds": seconds,
    }
    command = [python, Path(__file__).with_name("saw_peer.py")]
    try:
        answer = subprocess.run(
            command, input=json.dumps(request), capture_output=True, text=True, timeout=4 * seconds, check=True
        )
    except subprocess.TimeoutExpired:
        return None
    patterns = json.loads(answer.stdout.splitlines()[-1])
    layouts = [layout for kind, times, boxes in patterns for layout in tasks[kind].layouts(Packing(boxes)) * times]
    result = Result(job, tuple(layouts))
    assert not faults(result), faults(result)
    return result if result.complete else None


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suite", choices=SUITES)
    parser.add_argument("--data", type=Path, help="the folder that holds 2bp and harder")
    parser.add_argument("--python", help="one that has PackingSolver")
    parser.add_argument("--stages", type=int, default=3)
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--by-effort", action="store_true", help="give auto an effort in place of its seconds")
    parser.add_argument("--results", type=Path, help="save auto's results in this JSON file")
    options = parser.parse_args()
    results, gaps, known_sheets = [], [], 0
    for job, seconds, known, peer_seconds in SUITES[options.suite](options):
        result = Run(job, threads=2, **{"effort" if options.by_effort else "seconds": seconds}).finish()
        assert result.complete
        target = known or result.bound
        results.append(result)
        gaps.append(100 * float(result.cost / target - 1))
        known_sheets += target / job.cost(0)
        line = (
            f"{job.name}: cost {float(result.cost):.10g} against {float(target):.10g} ({gaps[-1]:+.3f}%), "
            f"{len(result.layouts)} {job.holder}s, {len(patterns_of(result.layouts))} patterns "
            f"for {len(job.items)} rows, {result.seconds:.2f} s"
        )
        if options.python and peer_seconds:
            peer = peer_result(options.python, job, peer_seconds)
            line += f"; PackingSolver {peer.cost}, {len(peer.layouts)} sheets" if peer else "; PackingSolver: no plan"
        print(line, flush=True)
    print(f"Mean gap {mean(gaps):.3f}%, worst {max(gaps):.3f}%; {sum(len(r.layouts) for r in results)} in all", end="")
    print(f", best known {known_sheets}" if options.suite == "2bp" else "")
    if options.results:
        options.results.write_bytes(results_json(results, as_list=True))


if __name__ == "__main__":
    main()
