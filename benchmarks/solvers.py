"""The solvers' figures that need no peer: python benchmarks/solvers.py start | recording | trailers | parts"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from statistics import mean, median

import numpy as np
from peers import peak_mb
from peers_suites import shipment

from packviz import Container, Instance, Item, Rules
from packviz.bench import generate
from packviz.formats.read import read
from packviz.model.bundled import INSTANCES
from packviz.solvers.compiling import warming
from packviz.solvers.geometry.zone import unsteadiness
from packviz.solvers.running.recording import Recorder
from packviz.solvers.running.run import Run

UNSEEN_SEEDS = range(101, 107)


def start():
    """The README's first command with an empty cache, and then again."""
    command = [sys.executable, "-m", "packviz", "solve", INSTANCES / "bookcase.json", "--time", "1"]
    with tempfile.TemporaryDirectory() as cache:
        for run in ("first", "later", "later", "later"):
            began = time.perf_counter()
            done = subprocess.run(command, env={**os.environ, "PACKVIZ_CACHE": cache}, capture_output=True, text=True)
            print(f"{run}: {time.perf_counter() - began:.2f} s, {done.stdout.splitlines()[0]}")


def recording():
    """The processor time of the same run with a recorder and without, in turns."""
    sheet = generate.sheet(150, (1000, 700), 1).instance
    cut_list = replace(sheet, goal="bins", containers=(Container((370, 320)),), rules=Rules(guillotine=True))
    load, strip = read(INSTANCES / "ln2.json"), replace(sheet, goal="strip")
    jobs = {
        "beam": load,
        "skyline": sheet,
        "recreate": cut_list,
        "auto": sheet,
        "caving-greedy": sheet,
        "llabf-ga": strip,
    }

    def seconds(name, recorder):
        began = time.process_time()
        Run(jobs[name], name, effort=0.3, recorder=recorder).finish()
        return time.process_time() - began

    for name in jobs:
        seconds(name, None)
        print(f"{name}: {median(seconds(name, Recorder()) / seconds(name, None) for _ in range(5)):.2f}")


def trailers():
    def solve(share, seed, **options):
        return Run(generate.trailer(share, seed, **options), effort=3, threads=2).finish()

    def report(title, results):
        whole, slid = sum(r.complete for r in results), sum(unsteadiness(r.instance, r.layouts)[0] > 0 for r in results)
        print(
            f"{title}: {whole} of {len(results)} whole, {slid} slid, effort up to {max(r.effort for r in results):.2f}"
        )

    for share in (0.3, 0.55, 0.8):
        report(f"{share:.0%}", [solve(share, seed) for seed in UNSEEN_SEEDS])
    for balanced in (False, True):
        stops = [solve(0.65, seed, stops=2 + seed % 5, floor=True, balanced=balanced) for seed in UNSEEN_SEEDS]
        report(f"65%, 2-6 stops{', balanced' * balanced}", stops)
    ruled, free = ([100 * solve(1.05, seed, balanced=on).utilisation for seed in UNSEEN_SEEDS] for on in (True, False))
    print(f"105%: {mean(ruled):.2f} ruled, {mean(free):.2f} free, worst loss {np.subtract(free, ruled).max():.2f}")


def _large_job(kind, pieces):
    if kind == "boxes":
        return shipment(pieces)
    items = tuple(Item(tuple(size)) for size in np.random.default_rng(0).integers(200, 1100, (pieces, 2)).tolist())
    return Instance((Container((2440, 1220)),), items, Rules(guillotine=True), "bins")


def _solve_large(kind, pieces, solver):
    run = Run(_large_job(kind, pieces), solver, seconds=10, threads=2)
    warming.warm(run.solver, run.instance)
    result = run.finish()
    return f"{result.utilisation:.2%} in {result.seconds:.1f} s, {peak_mb()} MB"


def parts():
    """The search on a tenth of a large job; then shelves, and the search, on all of it. Each in a new process."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for kind, whole in (("guillotine parts", 10_000), ("guillotine parts", 100_000), ("boxes", 100_000)):
            for pieces, solver in ((whole // 10, "auto"), (whole, "shelf"), (whole, "auto")):
                print(f"{pieces:,} {kind}, {solver}: {pool.submit(_solve_large, kind, pieces, solver).result()}")


if __name__ == "__main__":
    for suite in sys.argv[1:]:
        {"start": start, "recording": recording, "trailers": trailers, "parts": parts}[suite]()
