"""`packviz.rerun_paper`. It has a module to itself because importing the public names must not load the solvers."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from packviz.model.errors import check_type

if TYPE_CHECKING:
    from packviz.bench.experiment_report import ExperimentReport


def rerun_paper(
    name: str,
    *,
    full: bool = False,
    seeds: int | None = None,
    effort: float | None = None,
    rows: str | os.PathLike[str] | None = None,
) -> ExperimentReport:
    """What `packviz paper` does, one run at a time in this process. It resumes from the same file of rows."""
    from packviz.bench.campaign import attempt
    from packviz.bench.experiment_report import ExperimentReport
    from packviz.bench.papers import PaperRequest, paper_experiment, usual_rows_path
    from packviz.bench.rows import RowFile

    check_type(name, str, "name", "the name of a paper")
    check_type(seeds, int | None, "seeds", "a whole number")
    check_type(effort, int | float | None, "effort", "a number")
    check_type(rows, str | os.PathLike | None, "rows", "the path of a CSV file")
    experiment = paper_experiment(PaperRequest(name, full, seeds, effort))
    row_file = RowFile(Path(rows) if rows else usual_rows_path(name))
    for run in experiment.runs:
        if not row_file.has(run.key):
            row_file.add(attempt(run))
    return ExperimentReport(experiment, row_file.rows)
