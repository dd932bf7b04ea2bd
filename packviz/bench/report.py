"""A campaign's rows as a Markdown table and as a plot."""

from __future__ import annotations

import contextlib
import io
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from math import prod
from statistics import fmean
from typing import TYPE_CHECKING

from packviz.bench.campaign import BenchRun
from packviz.bench.records import PERCENT_USED, ClassMean
from packviz.bench.references import MAXIMISED
from packviz.bench.rows import BenchRow

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PLOT_KINDS = (".png", ".svg", ".pdf")
_MOST_NAMED_INSTANCES = 50
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9", "#000000")
_MARKERS = "osD^vP*X"


def gap(row: BenchRow, other: float | None = None) -> float | None:
    """How far short of the best known value, or else of the bound, in per cent. Negative beats the record.

    It is that of the row's result, or of an `other` result on the same instance.
    """
    result = row.result if other is None else other
    target = row.bound if row.best_known is None else row.best_known
    if result is None or not target:
        return None
    return 100 * (target - result if row.measure in MAXIMISED else result - target) / target


def markdown_table(headings: Sequence[str], lines: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str]) -> str:
        return "| " + " | ".join(re.sub(r"([\\|<*`\[&])", r"\\\1", cell) for cell in cells) + " |"

    return "\n".join([line(headings), "|---" * len(headings) + "|", *map(line, lines)])


def figure_text(value: float | None) -> str:
    return "" if value is None else f"{value:,.2f}".removesuffix(".00")


def markdown(rows: Sequence[BenchRow]) -> str:
    """Each instance with the mean over its seeds, and then each solver's totals."""
    solvers = _grouped(rows, "solver")
    papers = [solver for solver, own in solvers.items() if any(row.published is not None for row in own)]
    has_records = any(row.best_known is not None for row in rows)
    lines = []
    for name, runs in _grouped(rows, "instance").items():
        own = _grouped(runs, "solver")
        figures = [own[solver][0].published for solver in papers] + [runs[0].best_known] * has_records
        bound = next((row.bound for row in runs if row.bound is not None), None)
        means = [_mean_text(own[solver]) for solver in solvers]
        lines.append([name, runs[0].measure, *means, *map(figure_text, [*figures, bound])])
    beside = [f"{solver}, published" for solver in papers] + ["Best known"] * has_records
    totals = [
        [
            solver,
            str(len(own)),
            str(sum(row.optimal for row in own)),
            str(sum(row.result is None for row in own)),
            figure_text(_mean(row.result for row in own) if len({row.measure for row in own}) == 1 else None),
            figure_text(_mean(map(gap, own))),
            f"{sum(row.seconds for row in own):.2f}",
        ]
        for solver, own in solvers.items()
    ]
    return "\n\n".join(
        [
            markdown_table(["Instance", "Measure", *solvers, *beside, "Bound"], lines),
            markdown_table(["Solver", "Runs", "Optimal", "No result", "Mean", "Mean gap, %", "Seconds"], totals),
        ]
    )


def class_means(runs: Sequence[BenchRun], rows: Sequence[BenchRow]) -> str:
    """A table of the classes that were run whole and have a published mean; empty when there is none."""
    classes: dict[tuple[ClassMean, str, str], list[tuple[BenchRun, BenchRow]]] = {}
    for run, row in zip(runs, rows, strict=True):
        if table := run.subject.reference.table:
            for mean in (mean for mean in table.classes if mean.first <= run.subject.index <= mean.last):
                classes.setdefault((mean, table.measure or row.measure, table.credit), []).append((run, row))
    solvers, lines = list(_grouped(rows, "solver")), []
    for (mean, measure, credit), done in classes.items():
        if len({run.subject.index for run, _ in done}) > mean.last - mean.first:
            own = ([_in_measure(run, row, measure) for run, row in done if row.solver == solver] for solver in solvers)
            means = ("" if None in values else figure_text(_mean(values)) for values in own)
            lines.append([mean.name, measure, *means, figure_text(mean.value), credit])
    return markdown_table(["Class", "Mean of", *solvers, "Record", "By"], lines) if lines else ""


def _in_measure(run: BenchRun, row: BenchRow, measure: str) -> float | None:
    if measure != PERCENT_USED or row.result is None:
        return row.result
    instance = run.subject.instance  # its sheets have no prices, so a cost is an area
    area = row.result * (instance.cost(0) if row.measure == "containers" else 1)
    return float(100 * sum(prod(item.size) * item.count for item in instance.items) / area)


def plot(rows: Sequence[BenchRow], kind: str) -> bytes:
    """The gap of each run, by instance, over its time."""
    places = {name: place for place, name in enumerate(_grouped(rows, "instance"))}
    solvers = _grouped(rows, "solver")
    with plotting((10, 6), kind) as (figure, picture):
        gaps, times = figure.subplots(2, sharex=True, height_ratios=(2, 1))
        for number, (solver, own) in enumerate(solvers.items()):
            across = [places[row.instance] + series_offset(number, len(solvers)) for row in own]
            colour, marker = series_style(number)
            style = {"color": colour, "marker": marker, "s": 22}
            gaps.scatter(across, [float("nan") if gap(row) is None else gap(row) for row in own], label=solver, **style)
            times.scatter(across, [row.seconds for row in own], **style)
        gaps.set_ylabel("Gap to the best known or the bound, %")
        times.set_ylabel("Seconds")
        figure.legend(loc="outside upper center", ncols=min(len(solvers), 6), frameon=False)
        for axes in (gaps, times):
            axes.grid(axis="y", alpha=0.3)
        name_instances(times, list(places))
    return picture.getvalue()


@contextlib.contextmanager
def plotting(inches: tuple[float, float], kind: str) -> Iterator[tuple[Figure, io.BytesIO]]:
    """A figure to draw on, and where its file of this kind, such as `.png`, will be once the block has ended."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    picture = io.BytesIO()
    with rc_context({"text.parse_math": False, "axes.spines.top": False, "axes.spines.right": False}):
        figure = Figure(inches, dpi=130, layout="constrained")
        yield figure, picture
        with warnings.catch_warnings(action="ignore"):  # of glyphs that the font lacks
            figure.savefig(picture, format=kind[1:])


def series_style(number: int) -> tuple[str, str]:
    """A colour and a marker."""
    return _COLOURS[number % len(_COLOURS)], _MARKERS[number % len(_MARKERS)]


def series_offset(number: int, count: int) -> float:
    """Sets the series side by side within an instance's place, so that equal figures do not hide each other."""
    return 0.6 * ((number + 0.5) / count - 0.5)


def name_instances(axes: Axes, names: Sequence[str]) -> None:
    """Labels the places 0, 1, 2 and so on of the lower axis."""
    if len(names) <= _MOST_NAMED_INSTANCES:
        axes.set_xticks(range(len(names)), names, rotation=45, ha="right", fontsize=8)
    else:
        axes.set_xlabel("Instance, in the table's order")


def _grouped(rows: Iterable[BenchRow], column: str) -> dict[str, list[BenchRow]]:
    groups: dict[str, list[BenchRow]] = {}
    for row in rows:
        groups.setdefault(getattr(row, column), []).append(row)
    return groups


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def _mean_text(runs: Sequence[BenchRow]) -> str:
    if any(row.result is None for row in runs):
        return "failed" if any(row.error for row in runs) else "pieces left over"
    return figure_text(_mean(row.result for row in runs))
