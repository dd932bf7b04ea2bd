"""What each engine reaches with a given effort. A run repeats exactly, so an engine that gets worse fails here.

A floor lies a little under what is reached, and above what an eighth of the effort reaches.
"""

from dataclasses import replace
from statistics import mean

import numpy as np
import pytest

from packviz.bench import generate
from packviz.formats.options import ProblemOptions
from packviz.formats.read import read
from packviz.model.instance import Instance
from packviz.model.parts import Container, Item, Rules
from packviz.solvers.running.run import Run


def load(seed, **rules):
    return replace(generate.cargo(8 + 12 * seed, (587, 233, 220), seed), rules=Rules(**rules))


def parts(seed, goal, sheet, count=50, **rules):
    sizes = np.random.default_rng(seed).integers(60, 400, (count, 2)).tolist()
    return Instance((Container(sheet),), tuple(Item(tuple(size)) for size in sizes), Rules(**rules), goal)


def cut_list(seed):
    sheets = (Container((700, 480)), Container((520, 450)), Container((400, 410)))
    return replace(parts(seed, "bins", (700, 480), 90, guillotine=True), containers=sheets)


def strip_with_grain(seed):
    job = parts(seed, "strip", (700, None), 80)
    return replace(job, items=tuple(replace(item, rotation="none") for item in job.items))


FLOORS = {
    "load": (load, "beam", 0.4, 95.2),
    "supported load": (lambda seed: load(seed, support=1), "beam", 0.4, 93.2),
    "sheet": (lambda seed: parts(seed, "fill", (1500, 1200)), "skyline", 0.2, 97.2),
    "guillotine sheet": (lambda seed: parts(seed, "fill", (1500, 1200), guillotine=True), "recreate", 0.2, 96.7),
    "strip": (lambda seed: parts(seed, "strip", (1100, None)), "auto", 0.4, 97.7),
    "strip with grain": (strip_with_grain, "auto", 0.4, 97.0),
    "cut list": (cut_list, "auto", 0.3, 94.4),
    "recombined cut list": (cut_list, "recombine", 1, 95.5),
}


def score(make, solver, effort, seed=0):
    runs = (Run(make(number), solver, effort=effort, threads=2, seed=seed) for number in range(3))
    return 100 * mean(run.finish().utilisation for run in runs)


@pytest.mark.parametrize("name", FLOORS)
def test_an_engine_keeps_its_quality(name):
    *run, floor = FLOORS[name]
    assert score(*run) >= floor


def test_a_strip_of_fifty_thousand_pieces_soon_reaches_its_bound(data):
    job = read(data / "benchmarks/zdf/zdf15.txt", ProblemOptions(goal="strip"))
    assert Run(job, "auto", effort=1, threads=2).finish().optimal
