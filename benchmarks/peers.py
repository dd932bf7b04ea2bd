"""Runs packviz and other solvers in turn on each instance of a suite, on the same cores, and prints Markdown tables.

    python3.12 -m venv peers && peers/bin/pip install packingsolver rectpack py3dbp
    packviz fetch
    python benchmarks/peers.py br --python peers/bin/python

Every layout is validated. Rows are added to the CSV as they finish, and the same command resumes.
"""

import argparse
import contextlib
import json
import multiprocessing
import re
import select
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import fmean, median

import numpy as np
from peers_suites import FLAT_PEERS, SOLID_PEERS, SUITES

from packviz.bench import datasets, report
from packviz.bench.campaign import BenchRun
from packviz.bench.references import MAXIMISED
from packviz.bench.rows import BenchRow, RowFile
from packviz.formats.native import results_json
from packviz.model.errors import InputError, SolverError
from packviz.model.layout import Layout
from packviz.model.result import Result
from packviz.model.validate import faults
from packviz.solvers.compiling import warming
from packviz.solvers.running.run import core_count, rank

PEERS = {*FLAT_PEERS, *SOLID_PEERS}
TIME_OF_TRIES = (1, 1, 2, 4)  # times the limit: any doubt favours the peer
GRACE_SECONDS = 60


@dataclass(frozen=True)
class MeasuredRow(BenchRow):
    wall_seconds: float = 0.0  # validation included
    peak_mb: float | None = None
    tries: int = 1


class Peer:
    """Another solver, in a process that stays between instances."""

    def __init__(self, python, name):
        self.command = [python, str(Path(__file__).with_name("peers_worker.py")), name]
        self.name, self.process = name, None

    def solve(self, instance, seconds):
        """Its best valid plan. Raises SolverError when it has none."""
        answer = self._ask(_job(instance, seconds), seconds + GRACE_SECONDS)
        if "error" in answer:
            raise SolverError(answer["error"])
        results, found = [], ["it returned no layout"]
        for plan in answer["plans"]:
            layouts = tuple(Layout(0, np.array(boxes, np.int64)) for boxes in plan if boxes)
            result = Result(instance, layouts, self.name, seconds=answer["seconds"])
            if layouts and (instance.goal == "fill" or result.complete) and not (found := faults(result, 1)):
                results.append(result)
        if not results:
            raise SolverError(found[0])
        return max(results, key=rank)

    def _ask(self, job, patience):
        self.process = self.process or subprocess.Popen(self.command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        with contextlib.suppress(OSError, ValueError):
            self.process.stdin.write(json.dumps(job).encode() + b"\n")
            self.process.stdin.flush()
            if select.select([self.process.stdout], [], [], patience)[0]:
                return json.loads(self.process.stdout.readline())
        self.close()
        return {"error": f"it crashed, or gave no answer in {patience:g} s"}

    def close(self):
        if self.process:
            self.process.kill()
            self.process.wait()
            self.process = None


def _job(instance, seconds):
    grid = instance.grid
    items = [
        {"size": size, "count": item.count, "value": value, "orientations": item.orientations}
        for item, size, value in zip(instance.items, grid.sizes.tolist(), grid.values.tolist(), strict=True)
    ]
    size, guillotine = grid.containers[0].tolist(), instance.rules.guillotine
    return {"goal": instance.goal, "size": size, "items": items, "guillotine": guillotine, "seconds": seconds}


def measure(planned, peer, folder, figure=None, alone=False):
    """A peer that returns nothing is run again, at last with more time. If all that fails, nobody wins."""
    if not peer:
        run = planned.run()
        warming.warm(run.solver, run.instance)
    for tries, factor in enumerate(TIME_OF_TRIES if peer else [1], 1):  # noqa: B007
        began = time.perf_counter()
        try:
            outcome = peer.solve(planned.subject.instance, factor * planned.seconds) if peer else run.finish()
            break
        except SolverError as error:
            outcome = str(error)
    wall, peak = round(time.perf_counter() - began, 3), peak_mb() if alone else None
    if folder and isinstance(outcome, Result):
        name = re.sub(r"\W+", "-", f"{planned.subject.name} {planned.label} {planned.seed} {planned.key[:6]}")
        (folder / f"{name}.json").write_bytes(results_json([outcome]))
    row = planned.row(outcome)
    if figure:
        value = None if row.result is None else figure(outcome)
        row = replace(row, measure="percent", result=value, best_known=None, bound=None)
    return MeasuredRow(**vars(row), wall_seconds=wall, peak_mb=peak, tries=tries)


def peak_mb():
    return round(int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024)


def measure_alone(planned, folder):
    run = planned.run()
    warming.compile_in_child(run.solver, run.instance, lambda: False)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure, planned, None, folder, alone=True).result()


def planned_runs(suite, options):
    """Each with its case. The peers take no seed, so they run once."""
    cases = [case for case in suite.cases(options.data, suite.indices) if re.search(options.only, case.group)]
    for case in cases:
        subject = case.subject()
        for solver in options.solver or ["auto", *suite.peers]:
            for seed in range(1 if solver in PEERS else suite.seeds):
                yield case, BenchRun(subject, solver, solver, {}, seed, float(suite.seconds), core_count())


def run_suite(suite, options):
    row_file = RowFile(options.rows, MeasuredRow)
    peers = {name: Peer(options.python, name) for name in PEERS}
    groups = {}
    try:
        for case, planned in planned_runs(suite, options):
            peer = peers.get(planned.solver)
            if not options.report and (not row_file.has(planned.key) or (options.again and not peer)):
                row = (
                    measure_alone(planned, options.save)
                    if suite.alone and not peer
                    else measure(planned, peer, options.save, case.figure)
                )
                row_file.add(row)
                outcome = row.error or report.figure_text(row.result)
                print(f"{row.instance}, {row.solver}: {outcome} in {row.seconds:.2f} s", file=sys.stderr, flush=True)
            if planned.key in row_file.rows:
                groups.setdefault(case.group, []).append(row_file.rows[planned.key])
    except KeyboardInterrupt:
        print("Interrupted: the tables are of the runs so far.", file=sys.stderr)
    finally:
        for peer in peers.values():
            peer.close()
    return groups


def total(rows, column="result"):
    """The mean of percentages and the sum of anything else, with each instance's seeds averaged."""
    by_instance = {}
    for row in rows:
        if getattr(row, column) is not None:
            by_instance.setdefault(row.instance, []).append(getattr(row, column))
    means = [fmean(values) for values in by_instance.values()]
    return (fmean if rows[0].measure == "percent" else sum)(means) if means else None


def _of(rows, solver):
    return [row for row in rows if row.solver == solver]


def _cell(rows, column="result"):
    missing = sum(getattr(row, column) is None for row in rows)
    text = report.figure_text(total(rows, column))
    return f"{text} ({missing} missing)" if missing and (text or column == "result") else text


def results_table(groups, solvers):
    lines = []
    for group, rows in groups.items():
        first = _of(rows, solvers[0])
        by_seed = [sum(row.seconds for row in first if row.seed == seed) for seed in {row.seed for row in first}]
        lines.append(
            {
                "": group,
                "Instances": str(len({row.instance for row in rows})),
                **{solver: _cell(_of(rows, solver)) for solver in solvers},
                "Best known": _cell(first, "best_known"),
                "Bound": _cell(first, "bound"),
                "Optimal runs": f"{sum(row.optimal for row in first)} of {len(first)}",
                "Seconds, median seed": report.figure_text(median(by_seed or [0])),
                "Longest run": report.figure_text(max((row.seconds for row in first), default=None)),
                "With validation": report.figure_text(max((r.wall_seconds for r in first if r.peak_mb), default=None)),
                "Peak MB": report.figure_text(max((row.peak_mb for row in first if row.peak_mb), default=None)),
            }
        )
    headings = [heading for heading in lines[0] if any(line[heading] for line in lines)]
    return report.markdown_table(headings, [[line[heading] for heading in headings] for line in lines])


def _lead(rows, ours, theirs):
    """1, 0 or -1 as ours is ahead, level or behind on the instances that both answered; None without any."""
    answered = [{row.instance for row in _of(rows, solver) if row.result is not None} for solver in (ours, theirs)]
    both = [row for row in rows if row.instance in answered[0] & answered[1]]
    if not both:
        return None
    difference = round(total(_of(both, ours)) - total(_of(both, theirs)), 9)
    return int(np.sign(difference if both[0].measure in MAXIMISED else -difference))


def duel_table(groups, solvers):
    instances = {}
    for row in (row for rows in groups.values() for row in rows):
        instances.setdefault(row.instance, []).append(row)
    lines = []
    for theirs in solvers[1:]:
        own = [row for rows in groups.values() for row in _of(rows, theirs)]
        leads = [[_lead(rows, solvers[0], theirs) for rows in parts.values()] for parts in (groups, instances)]
        scores = [" / ".join(str(lead.count(sign)) for sign in (1, 0, -1)) for lead in leads]
        counts = [sum(report.gap(r) == 0 for r in own), sum(r.tries > 1 for r in own), sum(bool(r.error) for r in own)]
        lines.append([theirs, *scores, *map(str, counts), report.figure_text(sum(row.seconds for row in own))])
    headings = [f"{solvers[0]} against", "Lines ahead / level / behind", "Instances ahead / level / behind"]
    return report.markdown_table([*headings, "At best known", "Rerun", "No layout", "Seconds"], lines)


def print_tables(groups, detail):
    rows = [row for own in groups.values() for row in own]
    solvers = list(dict.fromkeys(row.solver for row in rows))
    overall = {"All": rows} if len(groups) > 1 and len({row.measure for row in rows}) == 1 else {}
    print(results_table(groups | overall, solvers), end="\n\n")
    if len(solvers) > 1:
        print(duel_table(groups, solvers), end="\n\n")
    if detail:
        print(report.markdown(rows), end="\n\n")
    for row in rows:
        if row.error:
            print(f"- {row.solver} has no layout for {row.instance}: {row.error}")
        elif row.best_known and round(report.gap(row) or 0, 7) < 0:
            print(f"- {row.solver} beats the best known on {row.instance}: {row.result:g} against {row.best_known:g}")


def _range(text):
    first, last, step = re.fullmatch(r"(\d+)(?:-(\d+))?(?::(\d+))?", text).groups()
    return range(int(first), int(last or first) + 1, int(step or 1))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suite", choices=SUITES)
    parser.add_argument("--data", type=Path, default=datasets.root(), help="the folder of the public sets")
    parser.add_argument("--python", default=sys.executable, help="the Python that has the peers")
    parser.add_argument("--solver", action="append", help="repeatable; default: auto and the suite's peers")
    parser.add_argument("--only", default="", metavar="REGEX", help="only the table's lines that match")
    parser.add_argument("--index", type=_range, metavar="A-B[:STEP]", help="of each file, or the generator's seeds")
    parser.add_argument("--time", type=float, help="another time limit")
    parser.add_argument("--seeds", type=int, help="another number of seeds")
    parser.add_argument("--rows", type=Path, default=Path("packviz-peers.csv"), help="suites may share this CSV")
    parser.add_argument("--save", type=Path, metavar="FOLDER", help="keep each result's JSON")
    parser.add_argument("--again", action="store_true", help="repeat packviz's runs, and keep the peers'")
    parser.add_argument("--report", action="store_true", help="run nothing: print the rows that are there")
    parser.add_argument("--detail", action="store_true", help="also print each instance")
    options = parser.parse_args()
    changes = {"indices": options.index, "seconds": options.time, "seeds": options.seeds}
    suite = replace(SUITES[options.suite], **{name: value for name, value in changes.items() if value})
    if options.save:
        options.save.mkdir(parents=True, exist_ok=True)
    try:
        groups = run_suite(suite, options)
    except InputError as error:
        parser.exit(2, f"{error}\n")
    if groups:
        print(f"### {options.suite}: {suite.seconds:g} s on {core_count()} cores\n")
        print_tables(groups, options.detail)


if __name__ == "__main__":
    main()
