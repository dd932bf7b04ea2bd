from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from packviz.cli import files, terminal
from packviz.cli.options import Problem, Search, Solvers
from packviz.model.errors import InputError, SolverError
from packviz.model.words import counted

if TYPE_CHECKING:
    from packviz.bench.campaign import Subject, Trial
    from packviz.bench.ledger import Ledger, Row

_NOT_INSTANCES = re.compile(r"\..*|.*\.(md|toml|png|svg|pdf|py)|ORIGIN\.tsv|SHA256SUMS|.*_bins\.csv")
_PLOTS = (".png", ".svg", ".pdf")


def command(
    sources: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Files, folders of them, or names of fetched sets.")
    ],
    problem: Problem,
    search: Search,
    solvers: Solvers = None,
    index: Annotated[
        str | None, typer.Option(metavar="RANGE", help="Of files that hold several: 3, 1-10 or 2,6. Default: all.")
    ] = None,
    seeds: Annotated[int, typer.Option(metavar="N", min=1, max=10**5, help="Seeds for each, from --seed up.")] = 1,
    outputs: Annotated[
        list[Path] | None,
        typer.Option("--output", "-o", metavar="OUT", help="Repeatable: .csv rows, .md table, .png .svg .pdf plot."),
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=256, help="Runs at once. Default: cores / threads.")
    ] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
) -> None:
    """Run solvers x instances x seeds, and print a Markdown table.

    Each row is added to the CSV (default: packviz-bench.csv) as it finishes; the same command again resumes.
    """
    from packviz.bench import report
    from packviz.bench.ledger import Ledger

    outputs = outputs or []
    tables = [target for target in outputs if target.suffix.lower() == ".csv"] or [Path("packviz-bench.csv")]
    if len(tables) > 1:
        raise InputError("the rows go to one CSV file, not several")
    paths = [path for source in sources for path in _files(source, [*outputs, *tables])]
    files.check_targets([*outputs, *tables], paths, [".csv", ".md", *_PLOTS])
    trials = _trials(list(_subjects(paths, index, problem)), solvers or ["auto"], search, seeds)
    rows = _run(trials, Ledger(tables[0]), jobs, scheduler)
    table = "\n\n".join(filter(None, [report.markdown(rows), report.class_means(trials, rows)]))
    terminal.say(table)
    files.saved(tables[0])
    for target in outputs:
        if target.suffix.lower() == ".md":
            files.write_or_print(f"{table}\n".encode(), target)
        elif target.suffix.lower() in _PLOTS:
            files.write_or_print(report.plot(rows, target.suffix.lower()[1:]), target)
    if failed := [row for row in rows if row.error]:
        raise SolverError(f"{len(failed)} of {len(rows)} runs failed; on {failed[0].instance}, {failed[0].error}")


def _files(source: Path, outputs: list[Path]) -> list[Path]:
    from packviz.bench import datasets

    if not source.exists() and source.parts and (dataset := datasets.DATASETS.get(source.parts[0])):
        if dataset.missing():
            raise InputError(f"the set {dataset.name} is not here yet; get it with: packviz fetch {dataset.name}")
        source = datasets.root() / source
    if not source.is_dir():
        return [source]
    written = {target.resolve() for target in outputs}
    found = [p for p in source.iterdir() if p.is_file() and not _NOT_INSTANCES.fullmatch(p.name)]
    if not (found := [path for path in found if path.resolve() not in written]):
        raise InputError(f"{source}: the folder has no instances")
    return sorted(found, key=lambda path: re.sub(r"\d+", lambda digits: digits[0].zfill(12), path.name))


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


def _subjects(paths: list[Path], index: str | None, problem: Problem) -> Iterator[Subject]:
    from packviz.bench.campaign import subjects
    from packviz.formats.read import instance_names

    names = [path.name for path in dict.fromkeys(paths)]
    for path in dict.fromkeys(paths):
        count = len(instance_names(path))
        chosen = _indices(index or f"1-{max(count, 1)}", count, path)
        name = path.name if names.count(path.name) == 1 else str(path)
        advice = ""
        for number in list[int | None](chosen) if count > 1 else [None]:
            for subject in subjects(path, problem.options(number), name):
                for note in subject.instance.notes:
                    terminal.say(f"{subject.name}: {note}", aside=True)
                advice = subject.reference.advice
                yield subject
        if advice:
            terminal.say(advice, aside=True)


def _trials(subjects: list[Subject], solvers: list[str], search: Search, seeds: int) -> list[Trial]:
    from packviz.bench.campaign import Trial
    from packviz.cli.choosing import choose

    choices = choose(list(dict.fromkeys(solvers)), search)
    plugins = tuple(path.resolve() for path in search.plugins or ())
    threads = 1 if search.threads is None else search.threads
    trials = []
    for subject in subjects:
        for choice in choices:
            try:
                for part in subject.parts:
                    choice.run(part, search)
            except InputError as error:
                raise InputError(f"{subject.name}: {error}") from error
            trials += [
                Trial(subject, choice.label, choice.solver, choice.settings, seed, search.time, threads, plugins)
                for seed in range(choice.seed, choice.seed + seeds)
            ]
    return trials


def _run(trials: list[Trial], ledger: Ledger, jobs: int | None, scheduler: str | None) -> list[Row]:
    from packviz.bench import pools
    from packviz.cli.running import compile_for

    waiting = [trial for trial in trials if not ledger.has(trial.key)]
    if len(waiting) < len(trials):
        terminal.say(f"{len(trials) - len(waiting)} of {len(trials)} runs are already in {ledger.path}.", aside=True)
    if waiting:
        if not scheduler:
            kinds = {(t.solver, t.subject.instance.dimension, t.subject.instance.goal): t for t in waiting}
            compile_for(trial.run() for trial in kinds.values())
        try:
            with terminal.progress(counted=True) as bars:
                bar = bars.add_task("Runs", total=len(trials), completed=len(trials) - len(waiting))
                for row in pools.on_cluster(waiting, scheduler) if scheduler else pools.on_cores(waiting, jobs):
                    ledger.add(row)
                    bars.advance(bar)
        except KeyboardInterrupt:
            terminal.fail(f"interrupted; finished runs are in {ledger.path}, and the same command resumes", 130)
    return [ledger.rows[trial.key] for trial in trials]
