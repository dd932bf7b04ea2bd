"""`packviz bench`: solvers x instances x seeds, with a row on disk for each run."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from packviz.cli import files, terminal
from packviz.cli.options import SearchOptions, Solvers
from packviz.formats.options import ProblemOptions
from packviz.model.errors import InputError, SolverError
from packviz.model.words import counted

if TYPE_CHECKING:
    from packviz.bench.campaign import BenchRun, Subject
    from packviz.bench.rows import BenchRow, RowFile

Jobs = Annotated[int | None, typer.Option(metavar="N", min=1, max=256, help="Runs at once. Default: cores / threads.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]


def command(
    sources: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Files, folders of them, or names of fetched sets.")
    ],
    problem: ProblemOptions,
    search: SearchOptions,
    solvers: Solvers = None,
    index: Annotated[
        str | None, typer.Option(metavar="RANGE", help="Of files that hold several: 3, 1-10 or 2,6. Default: all.")
    ] = None,
    seeds: Annotated[int, typer.Option(metavar="N", min=1, max=10**5, help="Seeds for each, from --seed up.")] = 1,
    outputs: Annotated[
        list[Path] | None,
        typer.Option("--output", "-o", metavar="OUT", help="Repeatable: .csv rows, .md table, .png .svg .pdf plot."),
    ] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Run solvers x instances x seeds, and print a Markdown table.

    Each row is added to the CSV (default: packviz-bench.csv) as it finishes; the same command again resumes.
    """
    from packviz.bench import report
    from packviz.bench.rows import RowFile

    outputs = outputs or []
    tables = [target for target in outputs if target.suffix.lower() == ".csv"] or [Path("packviz-bench.csv")]
    if len(tables) > 1:
        raise InputError("the rows go to one CSV file, not several")
    paths = [path for source in sources for path in _files(source, [*outputs, *tables])]
    files.check_targets([*outputs, *tables], paths, [".csv", ".md", *report.PLOT_KINDS])
    runs = _runs(list(_subjects(paths, index, problem)), solvers or ["auto"], search, seeds)
    rows = run_missing(runs, RowFile(tables[0]), jobs, scheduler)
    table = "\n\n".join(filter(None, [report.markdown(rows), report.class_means(runs, rows)]))
    terminal.say(table)
    files.saved(tables[0])
    for target in outputs:
        if target.suffix.lower() == ".md":
            files.write_or_print(f"{table}\n".encode(), target)
        elif target.suffix.lower() in report.PLOT_KINDS:
            files.write_or_print(report.plot(rows, target.suffix.lower()), target)
    raise_for_failures(rows)


def raise_for_failures(rows: list[BenchRow]) -> None:
    if failed := [row for row in rows if row.error]:
        raise SolverError(f"{len(failed)} of {len(rows)} runs failed; on {failed[0].instance}, {failed[0].error}")


def _files(source: Path, outputs: list[Path]) -> list[Path]:
    from packviz.bench import datasets
    from packviz.bench.campaign import instance_files

    if not source.exists() and source.parts and (dataset := datasets.DATASETS.get(source.parts[0])):
        if dataset.missing():
            raise InputError(f"the set {dataset.name} is not here yet; get it with: packviz fetch {dataset.name}")
        source = datasets.root() / source
    return instance_files(source, outputs) if source.is_dir() else [source]


def _indices(text: str, count: int, path: Path) -> list[int]:
    chosen: list[int] = []
    for part in text.split(","):
        ends = re.fullmatch(r"\s*([0-9]{1,9})(?:-([0-9]{1,9}))?\s*", part)
        if not ends or not 1 <= int(ends[1]) <= int(ends[2] or ends[1]):
            raise InputError(f"--index takes numbers from 1, as in 3, 1-10 or 2,6; not {text!r}")
        if count > 1 and int(ends[2] or ends[1]) > count:
            raise InputError(f"{path}: --index {text} is beyond its {counted(count, 'instance')}")
        chosen += range(int(ends[1]), min(int(ends[2] or ends[1]), count) + 1)
    return sorted(set(chosen))


def _subjects(paths: list[Path], index: str | None, problem: ProblemOptions) -> Iterator[Subject]:
    from packviz.bench.campaign import subjects
    from packviz.formats.read import instance_names

    names = [path.name for path in dict.fromkeys(paths)]
    for path in dict.fromkeys(paths):
        count = len(instance_names(path))
        chosen = _indices(index or f"1-{max(count, 1)}", count, path)
        name = path.name if names.count(path.name) == 1 else str(path)
        advice = ""
        for number in list[int | None](chosen) if count > 1 else [None]:
            for subject in subjects(path, replace(problem, index=number), name):
                for note in subject.instance.notes:
                    terminal.say(f"{subject.name}: {note}", aside=True)
                advice = subject.reference.advice
                yield subject
        if advice:
            terminal.say(advice, aside=True)


def _runs(subjects: list[Subject], solvers: list[str], search: SearchOptions, seeds: int) -> list[BenchRun]:
    from packviz.bench.campaign import BenchRun
    from packviz.cli.choosing import choose

    choices = choose(list(dict.fromkeys(solvers)), search)
    plugins = tuple(path.resolve() for path in search.plugins or ())
    threads = 1 if search.threads is None else search.threads
    runs = []
    for subject in subjects:
        for choice in choices:
            try:
                for part in subject.parts:
                    choice.run(part, search)
            except InputError as error:
                raise InputError(f"{subject.name}: {error}") from error
            first = BenchRun(
                subject, choice.label, choice.solver, choice.settings, 0, search.time, threads, plugins, search.effort
            )
            runs += [replace(first, seed=seed) for seed in range(choice.seed, choice.seed + seeds)]
    return runs


def run_missing(runs: list[BenchRun], row_file: RowFile, jobs: int | None, scheduler: str | None) -> list[BenchRow]:
    """Does the runs that the file lacks, with a progress bar, and returns a row for every run."""
    from packviz.bench import pools
    from packviz.cli.running import compile_for

    waiting = [run for run in runs if not row_file.has(run.key)]
    done = len(runs) - len(waiting)
    if done:
        terminal.say(f"{done} of {len(runs)} runs are already in {row_file.path}.", aside=True)
    if waiting:
        try:
            if not scheduler:
                compile_for(run.run() for run in pools.one_of_each_kind(waiting))
            with terminal.progress(counted=True) as bars:
                bar = bars.add_task("Runs", total=len(runs), completed=done)
                for row in pools.on_cluster(waiting, scheduler) if scheduler else pools.on_cores(waiting, jobs):
                    row_file.add(row)
                    bars.advance(bar)
        except KeyboardInterrupt:
            terminal.fail(f"interrupted; finished runs are in {row_file.path}, and the same command resumes", 130)
    return [row_file.rows[run.key] for run in runs]
