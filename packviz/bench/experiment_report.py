"""An experiment's tables as Markdown, as CSV and as a plot, and the points of its quality against its time."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from math import nan
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from packviz.bench import report
from packviz.bench.experiment import (
    BEST_KNOWN,
    CUT_SHORT,
    Experiment,
    FilledTable,
    FinishedRun,
    KnownColumn,
    Rows,
    RunColumn,
    fill,
)
from packviz.bench.rows import BenchRow, csv_cell, csv_line
from packviz.formats.atomic import write_atomic
from packviz.model.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

KINDS = (".md", ".csv", *report.PLOT_KINDS)
LEAST_SECONDS = 0.001  # where a logarithmic axis puts the times that were printed as 0
_CSV_COLUMNS = [
    "table",
    "instance",
    "figure",
    "solver",
    "value",
    "least",
    "most",
    "runs",
    "cut_short",
    "published_method",
    "published",
]


class TimedPoint(NamedTuple):
    """A run, or a published figure, by its time and its gap in per cent. A published one is no `finished` run."""

    line: str
    seconds: float
    gap: float
    finished: FinishedRun | None = None


class ExperimentReport:
    """The tables of an experiment. It shows itself in a notebook, and `save` writes it."""

    def __init__(self, experiment: Experiment, rows: Rows) -> None:
        self._experiment = experiment
        self._tables = [fill(table, rows) for table in experiment.tables]
        self.rows: list[BenchRow] = [rows[run.key] for run in experiment.runs if run.key in rows]

    @property
    def markdown(self) -> str:
        experiment = self._experiment
        parts = [f"# {_escaped(experiment.title)}"]
        if experiment.citation:
            parts.append(f"{experiment.citation}.")
        if experiment.left_out:
            remedy = " `--full` runs it all." * bool(experiment.citation)
            parts.append(f"**Left out:** {_escaped('; '.join(experiment.left_out))}.{remedy}")
        for filled in self._tables:
            parts += [f"## {filled.table.title}", *_markdown_of(filled)]
        if experiment.notes:
            parts += ["## Notes", "\n".join(f"- {_escaped(note)}" for note in experiment.notes)]
        return "\n\n".join(parts)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the format that the extension names: .md, .csv, or the plot as .png, .svg or .pdf."""
        kind = Path(path).suffix.lower()
        if kind not in KINDS:
            raise InputError(f"{path}: the name must end in {' or '.join(KINDS)}")
        if kind == ".md":
            content = f"{self.markdown}\n".encode()
        elif kind == ".csv":
            lines = [csv_line(map(csv_cell, line)) for filled in self._tables for line in _csv_of(filled)]
            content = csv_line(_CSV_COLUMNS) + b"".join(lines)
        else:
            content = self._plot(kind)
        write_atomic(Path(path), content)

    def _repr_markdown_(self) -> str:
        return self.markdown

    def __str__(self) -> str:
        return self.markdown

    def _plot(self, kind: str) -> bytes:
        panels = [filled for filled in self._tables if filled.table.in_plot]
        labels = list(dict.fromkeys(column.heading for filled in panels for column in filled.table.run_columns))
        with report.plotting((11, 0.5 + 3 * len(panels)), kind) as (figure, picture):
            figure.suptitle(self._experiment.citation or self._experiment.title, fontsize=10)
            for filled, axes in zip(panels, figure.subplots(len(panels), squeeze=False).flat, strict=True):
                _draw(filled, axes, labels)
        return picture.getvalue()


def timed_points(filled: FilledTable, column: RunColumn) -> tuple[list[TimedPoint], list[TimedPoint]]:
    """The column's runs, and the published figures that it is judged against, where those come with a time."""
    ours, theirs = [], []
    table, printed = filled.table, _counterpart(column)
    for line, (name, cell) in enumerate(zip(table.lines, filled.column(column), strict=True)):
        for finished in cell.finished:
            if (gap := report.gap(finished.row)) is not None:
                ours.append(TimedPoint(name, max(finished.row.seconds, LEAST_SECONDS), gap, finished))
        amount = printed.amounts[line] if printed else None
        seconds = printed.seconds[line] if printed and printed.seconds else None
        if amount and seconds is not None and cell.finished and table.figure != "seconds":
            result = 100 - amount.mean if table.figure == "waste" else amount.mean
            gap = amount.mean if table.figure == "gap" else report.gap(cell.finished[0].row, result)
            if gap is not None:
                theirs.append(TimedPoint(name, max(seconds, LEAST_SECONDS), gap))
    return ours, theirs


def _counterpart(column: RunColumn) -> KnownColumn | None:
    return column.against if column.against and column.against.heading != BEST_KNOWN else None


def _escaped(text: str) -> str:
    return re.sub(r"([\\<*`\[&])", r"\\\1", " ".join(text.splitlines()))


def _markdown_of(filled: FilledTable) -> list[str]:
    across, down, cells = filled.laid_out()
    lines = [[name, *(cell.text for cell in line)] for name, line in zip(down, cells, strict=True)]
    remarks = [f"- {_escaped(verdict)}" for verdict in filled.verdicts()]
    if any(cell.text.endswith(CUT_SHORT) for line in cells for cell in line):
        remarks.append(f"- \\{CUT_SHORT} The limit stopped a run before the method's own end.")
    return [report.markdown_table(["", *across], lines), *(["\n".join(remarks)] if remarks else [])]


def _csv_of(filled: FilledTable) -> Iterator[list[object]]:
    """A line for each of our cells, with the figure that it is judged against; then one for each other known figure."""
    table = filled.table
    judged = [column.against for column in table.run_columns]
    for line, name in enumerate(table.lines):
        for column, cell in zip(table.columns, filled.cells[line], strict=True):
            known = column.against if isinstance(column, RunColumn) else column
            amount = known.amounts[line] if known else None
            beside = [known.heading.removesuffix(", published"), amount.mean] if known and amount else [None, None]
            if isinstance(column, RunColumn):
                ours = [*(cell.amount or [None] * 3), len(cell.rows), cell.text.endswith(CUT_SHORT)]
                yield [table.title, name, table.figure, column.heading, *ours, *beside]
            elif amount and column not in judged:
                yield [table.title, name, table.figure, *[None] * 6, *beside]


def _draw(filled: FilledTable, axes: Axes, labels: list[str]) -> None:
    """Ours are solid. The published figure for the same method is a ring of its colour, and other ones are grey."""
    table = filled.table
    places = range(len(table.lines))

    def values(column: RunColumn | KnownColumn) -> list[float]:
        means = [cell.amount.mean if cell.amount else nan for cell in filled.column(column)]
        return [max(mean, LEAST_SECONDS) for mean in means] if table.figure == "seconds" else means

    ours = [column for column in table.run_columns if any(cell.amount for cell in filled.column(column))]
    drawn: list[KnownColumn] = []
    for number, column in enumerate(ours):
        across = [place + report.series_offset(number, len(ours)) for place in places]
        colour, marker = report.series_style(labels.index(column.heading))
        axes.scatter(across, values(column), s=18, color=colour, marker=marker, label=column.heading, zorder=3)
        if (printed := _counterpart(column)) and printed not in drawn:
            drawn.append(printed)
            axes.scatter(across, values(printed), s=80, edgecolors=colour, facecolors="none", label=printed.heading)
    others = [column for column in table.columns if isinstance(column, KnownColumn) and column not in drawn]
    rivals = [column for column in others if column.heading != BEST_KNOWN]
    for number, rival in enumerate(rivals):
        names = f"{len(rivals)} other published methods" if len(rivals) > 1 else rival.heading
        axes.scatter(places, values(rival), s=90, color="0.6", marker="_", label=None if number else names)
    if table.figure == "seconds":
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:g}")  # the usual powers of ten are set as mathematics, which is off
        axes.yaxis.set_minor_formatter("")
    axes.set_title(table.title, loc="left", fontsize=10)
    axes.grid(axis="y", alpha=0.3)
    report.name_instances(axes, table.lines)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=8)
