"""`packviz paper`: a paper's experiment, run again beside its printed tables."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from packviz.cli import bench, files, terminal
from packviz.model.errors import InputError


def command(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="action-space, caving-greedy, llabf or cacd.")
    ] = None,
    full: Annotated[bool, typer.Option("--full", help="Every instance and seed; the default takes a minute.")] = False,
    seeds: Annotated[int | None, typer.Option(metavar="N", help="Seeds for each method that draws lots.")] = None,
    effort: Annotated[
        float | None, typer.Option(metavar="E", help="The most work for one run. Runs that it stops are marked.")
    ] = None,
    outputs: Annotated[
        list[Path] | None,
        typer.Option("--output", "-o", metavar="OUT", help="Repeatable: .md or .csv tables, .png .svg .pdf plot."),
    ] = None,
    rows: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="Where each run is kept. Default: in the cache.")
    ] = None,
    again: Annotated[bool, typer.Option("--again", help="Do the finished runs again too, to time them.")] = False,
    jobs: bench.Jobs = None,
    scheduler: bench.Scheduler = None,
) -> None:
    """Rerun a paper's experiment, and print our figures beside the published ones. With no name, list the papers.

    The data is fetched if need be. Each run is kept as it finishes; the same command again resumes.
    """
    from packviz.bench import experiment_report, papers, published
    from packviz.bench.rows import RowFile

    if name is None:
        listed = [(key, spec.title, published.papers()[key].citation) for key, spec in papers.specs().items()]
        terminal.table(["Name", "Method", "Paper"], listed)
        return
    request = papers.PaperRequest(name, full, seeds, effort)
    outputs, rows = outputs or [], rows or papers.usual_rows_path(name)
    files.check_targets([rows], kinds=[".csv"])
    files.check_targets(outputs, kinds=experiment_report.KINDS)
    if any(target.resolve() == rows.resolve() for target in outputs):
        raise InputError(f"{rows}: the runs are kept in this file; give the tables another name")
    experiment = papers.paper_experiment(request, _fetch)
    row_file = RowFile(rows)
    if again:
        row_file.forget(run.key for run in experiment.runs)
    terminal.say(f"{experiment.title}: {len(experiment.runs):,} runs.", aside=True)
    done = bench.run_missing(experiment.runs, row_file, jobs, scheduler)
    report = experiment_report.ExperimentReport(experiment, row_file.rows)
    terminal.say(report.markdown)
    terminal.say(f"The runs are in {rows}", aside=True)
    for target in outputs:
        report.save(target)
        files.saved(target)
    bench.raise_for_failures(done)


def _fetch(name: str) -> None:
    from packviz.bench import datasets

    terminal.say(f"Fetching {name} ({datasets.get(name).credit}).", aside=True)
    with terminal.busy(f"Fetching {name}"):
        datasets.fetch(name)
