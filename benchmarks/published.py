"""Measures the published methods and prints their tables as Markdown, beside the papers' figures.

    PACKVIZ_DATA=FOLDER python benchmarks/published.py [METHOD]... [--seeds N] [--threads N]

The folder holds benchmarks/hopper-turton, benchmarks/jakobs and benchmarks/thpack. Compilation is not timed.
"""

import argparse
import os
import sys
import time
from pathlib import Path
from statistics import mean

from packviz.formats.options import ProblemOptions
from packviz.formats.read import read
from packviz.solvers import registry
from packviz.solvers.compiling import warming
from packviz.solvers.running.run import Run

# By Hopper-Turton sheet, in name order.
GREEDY_WASTE = [0, 0, 0, 0, 0, 0, 1.11, 1.28, 1.44, 0.33, 0, 0.22, 0.11, 0, 0.15, 0.38, 0.06, 0.42, 0.20, 0.04, 0.13]
GA_GAP = [0] * 18 + [100 / 240, 100 / 240, 90 / 240]
JAKOBS_HEIGHTS = {"llabf": ("15.00", "15.00"), "bl": ("17.48", "17.28"), "ibl": ("16.97", "17.01")}
JAKOBS_SEEDS = 100
LOH_NEE = [62.5, 98.2, 53.4, 55.0, 77.2, 96.2, 84.7, 59.4, 61.9, 67.3, 62.2, 78.5, 85.6, 62.8, 59.5]


class Bench:
    def __init__(self, folder, seeds, threads):
        self.folder, self.seeds, self.threads = folder, range(seeds), threads
        self.wall = self.cpu = 0.0

    def sheets(self, goal="fill"):
        paths = sorted((self.folder / "hopper-turton").glob("*.ins2D"))
        return {path.stem: read(path, ProblemOptions(goal=goal)) for path in paths}

    def solve(self, instance, solver, seed=0, **settings):
        warming.warm(registry.get(solver), instance)
        began = time.process_time()
        result = Run(instance, solver, settings=settings, seed=seed, threads=self.threads).finish()
        self.wall, self.cpu = self.wall + result.seconds, self.cpu + time.process_time() - began
        return result

    def lap(self, runs=1):
        """The time since the last lap, for each of so many runs."""
        text, self.wall, self.cpu = f"{self.wall / runs:.1f} s ({self.cpu / runs:.1f} s of CPU)", 0.0, 0.0
        return text


def table(head, rows):
    for row in (head, ["---"] * len(head), *rows):
        print(f"| {' | '.join(map(str, row))} |")
    print(flush=True)


def by_class(values, digits=2):
    """One cell for each class of three sheets, and then the mean."""
    cells = [", ".join(f"{value:.{digits}f}" for value in values[at : at + 3]) for at in range(0, len(values), 3)]
    return [*cells, f"{mean(values):.3f}"]


def class_table(head, *columns):
    table(["Class", *head], zip([*(f"C{n}" for n in range(1, 8)), "Mean"], *map(by_class, columns), strict=True))


def action_space(bench):
    sheets = bench.sheets().values()
    greedy = [100 * float(bench.solve(sheet, "a0").utilisation) for sheet in sheets]
    bench.lap()
    ahead = [100 * float(bench.solve(sheet, "a1").utilisation) for sheet in sheets]
    class_table(["`a0`, % filled", "`a1`, % filled", "Published A1"], greedy, ahead, [100] * 21)
    print(f"`a1` fills {ahead.count(100)} of 21. Time for all 21: {bench.lap()}.\n")


def caving_greedy(bench):
    columns, lines = [], []
    for ties in ("random", "area"):
        wastes = [
            [100 * float(1 - bench.solve(sheet, "caving-greedy", seed, ties=ties).utilisation) for seed in bench.seeds]
            for sheet in bench.sheets().values()
        ]
        columns.append(list(map(mean, wastes)))
        filled = sum(row.count(0) for row in wastes) / len(bench.seeds)
        lines.append(f"`ties={ties}` fills {filled:.1f} sheets. Time for all 21: {bench.lap(len(bench.seeds))}.")
    class_table(["As written, % waste", "`ties=area`", "Published"], *columns, GREEDY_WASTE)
    print("\n".join(lines), end="\n\n")


def jakobs(bench):
    instances = [read(bench.folder / "jakobs" / f"J{n}.txt", ProblemOptions(goal="strip")) for n in (1, 2)]
    rows = []
    for decoder in ("llabf", "bl", "ibl", "blf", "lhl"):
        row = [f"`{decoder}`"]
        for instance, published in zip(instances, JAKOBS_HEIGHTS.get(decoder, ("", "")), strict=True):
            settings = {"decoder": decoder, "population": 20, "generations": 100}
            heights = [bench.solve(instance, "llabf-ga", seed, **settings).top for seed in range(JAKOBS_SEEDS)]
            row += [f"{mean(heights):.2f} ({heights.count(15)})", published]
        rows.append(row)
    table(["Decoder", "25 pieces: mean height (runs at 15)", "Published", "50 pieces", "Published"], rows)
    bench.lap()


def llabf_ga(bench):
    gaps, tallest = [], []
    for (name, strip), sheet in zip(bench.sheets("strip").items(), bench.sheets().values(), strict=True):
        if name == "c7-p1":
            bench.lap()
        heights = [bench.solve(strip, "llabf-ga", seed).height for seed in bench.seeds]
        gaps.append(100 * (mean(heights) / sheet.containers[0].size[1] - 1))
        tallest.append(max(heights))
    class_table(["Mean gap to the optimum, %", "Published"], gaps, GA_GAP)
    print(f"The worst height on C7 is {max(tallest[-3:])}. Time for a C7 run: {bench.lap(3 * len(bench.seeds))}.\n")


def cacd(bench):
    loads = [read(bench.folder / "thpack" / "thpack8.txt", ProblemOptions(index=n)) for n in range(1, 16)]
    greedy = [100 * float(bench.solve(load, "cacd0").utilisation) for load in loads]
    bench.lap()
    results = [bench.solve(load, "cacd1") for load in loads]
    ahead = [100 * float(result.utilisation) for result in results]
    left = [result.instance.piece_count - result.placed for result in results]
    rows = [
        [f"LN{n}", f"{first:.2f}", f"{second:.2f}", boxes, published]
        for n, (first, second, boxes, published) in enumerate(zip(greedy, ahead, left, LOH_NEE, strict=True), 1)
    ]
    rows.append(["Mean", f"{mean(greedy):.2f}", f"{mean(ahead):.2f}", "", 70.96])
    table(["Instance", "`cacd0`, % loaded", "`cacd1`, % loaded", "Boxes left by `cacd1`", "Published CACD1"], rows)
    print(f"Time of `cacd1` for all 15: {bench.lap()}.\n")


METHODS = {"a1": action_space, "caving-greedy": caving_greedy, "jakobs": jakobs, "llabf-ga": llabf_ga, "cacd1": cacd}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("methods", nargs="*", metavar="METHOD", help=f"{', '.join(METHODS)}; all by default")
    parser.add_argument("--seeds", type=int, default=10, help="for each Hopper-Turton sheet, where chance has a part")
    parser.add_argument("--threads", type=int)
    given = parser.parse_args()
    if set(given.methods) - set(METHODS) or given.seeds < 1:
        parser.error(f"choose methods from {', '.join(METHODS)}, and at least one seed")
    folder = Path(os.environ.get("PACKVIZ_DATA", "")) / "benchmarks"
    if not (folder / "hopper-turton").is_dir():
        sys.exit("Set PACKVIZ_DATA to the folder that holds benchmarks/hopper-turton.")
    for name in given.methods or METHODS:
        print(f"## {name}\n", flush=True)
        METHODS[name](Bench(folder, given.seeds, given.threads))


if __name__ == "__main__":
    main()
