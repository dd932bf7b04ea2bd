"""An experiment: tables whose cells are runs to be done, beside cells that hold what others have reached.

An experiment holds requests and no results. `fill` makes a table's figures out of whatever rows there are so far, so
the finished Markdown and the window's half-filled view are the same arithmetic. Several tables may show the same runs,
one their quality and another their time.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from packviz.bench import references
from packviz.bench.campaign import BenchRun, Subject, instance_files, subjects
from packviz.bench.report import figure_text, gap
from packviz.bench.rows import BenchRow
from packviz.formats.options import ProblemOptions
from packviz.formats.read import instance_names
from packviz.model.errors import InputError
from packviz.model.words import counted
from packviz.solvers import registry

BEST_KNOWN = "Best known"
LEFT_OUT, CUT_SHORT = "–", "*"
_MOST_NAMED = 6

Rows = Mapping[str, BenchRow]  # by key

# What a table can show of a run. A height is a result that is shown with its range over the seeds.
FIGURES: dict[str, Callable[[BenchRow], float | None]] = {
    "result": lambda row: row.result,
    "percent": lambda row: row.result,
    "height": lambda row: row.result,
    "waste": lambda row: None if row.result is None else 100 - row.result,
    "gap": gap,
    "seconds": lambda row: row.seconds,
}


class Amount(NamedTuple):
    """A figure: over several runs their mean, with the least and the most where those are known."""

    mean: float
    least: float | None = None
    most: float | None = None


@dataclass(frozen=True)
class KnownColumn:
    """Published or best-known figures, one for each line of the table."""

    heading: str
    amounts: tuple[Amount | None, ...]
    mean: float | None = None  # as printed
    seconds: tuple[float | None, ...] = ()  # where a paper gives them for the same lines


@dataclass(frozen=True)
class RunColumn:
    """One solver's runs for each line of the table, none where the line is left out. It is judged `against` a
    column."""

    heading: str
    runs: tuple[tuple[BenchRun, ...], ...]
    against: KnownColumn | None = None


@dataclass(frozen=True)
class ExperimentTable:
    name: str  # a word or two
    title: str
    figure: str  # a key of FIGURES
    lines: tuple[str, ...]  # instances, or classes of them
    columns: tuple[RunColumn | KnownColumn, ...]
    decimals: int = 2  # of the known figures; ours are rounded to as many before they are compared
    has_mean: bool = True  # not when the lines differ in their measure
    in_plot: bool = True

    @property
    def run_columns(self) -> list[RunColumn]:
        return [column for column in self.columns if isinstance(column, RunColumn)]


@dataclass(frozen=True)
class Experiment:
    name: str
    title: str
    tables: tuple[ExperimentTable, ...]
    citation: str = ""
    left_out: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @cached_property
    def runs(self) -> list[BenchRun]:
        """Each once, by seed and then line by line, so that every cell has a figure before any has a second."""
        found = {
            run.key: run
            for table in self.tables
            for line in range(len(table.lines))
            for column in table.run_columns
            for run in column.runs[line]
        }
        return sorted(found.values(), key=lambda run: run.seed)


class FinishedRun(NamedTuple):
    run: BenchRun
    row: BenchRow


@dataclass(frozen=True)
class TableCell:
    """`amount` is that of the `rows` so far. `standing` is 1, 0 or -1 as a whole cell is ahead of, level with or
    behind the figure that it is judged against."""

    text: str = ""
    amount: Amount | None = None
    runs: tuple[BenchRun, ...] = ()
    rows: tuple[BenchRow, ...] = ()
    standing: int | None = None

    @property
    def whole(self) -> bool:
        return self.amount is not None and len(self.rows) == len(self.runs)

    @cached_property
    def finished(self) -> list[FinishedRun]:
        """The runs that gave a layout."""
        rows = {row.key: row for row in self.rows if not row.error}
        return [FinishedRun(run, rows[run.key]) for run in self.runs if run.key in rows]


@dataclass(frozen=True)
class FilledTable:
    """`cells` has a list for each line, and `totals` one for each line that sums the columns up."""

    table: ExperimentTable
    cells: list[list[TableCell]]
    totals: dict[str, list[TableCell]] = field(default_factory=dict)

    def column(self, column: RunColumn | KnownColumn) -> list[TableCell]:
        place = next(place for place, other in enumerate(self.table.columns) if other is column)
        return [line[place] for line in self.cells]

    def laid_out(self) -> tuple[list[str], list[str], list[list[TableCell]]]:
        """Headings across, headings down, and the cells. A table that is wider than long is turned, to be read."""
        across = [column.heading for column in self.table.columns]
        down, cells = [*self.table.lines, *self.totals], [*self.cells, *self.totals.values()]
        if len(across) > len(down):
            return down, across, [list(column) for column in zip(*cells, strict=True)]
        return across, down, cells

    def verdicts(self) -> list[str]:
        """A sentence for each solver that is judged against a column, on the lines that both have."""
        judged = [(column, column.against) for column in self.table.run_columns if column.against]
        return [sentence for ours, theirs in judged if (sentence := self._verdict(ours, theirs))]

    def _verdict(self, ours: RunColumn, theirs: KnownColumn) -> str:
        shared = [
            (name, cell, amount)
            for name, cell, amount in zip(self.table.lines, self.column(ours), theirs.amounts, strict=True)
            if cell.standing is not None and amount
        ]
        if not shared:
            return ""
        parts = []
        for standing, word in ((1, "ahead"), (0, "level"), (-1, "behind")):
            if names := [name for name, cell, _ in shared if cell.standing == standing]:
                listed = f" ({', '.join(names)})" if standing and len(names) <= _MOST_NAMED else ""
                parts.append(f"{word} on {len(names)}{listed}")
        sentence = f"{ours.heading} against {theirs.heading}: {', '.join(parts)}."
        if self.table.has_mean and len(shared) < len(self.table.lines):
            our_mean = fmean(cell.amount.mean for _, cell, _ in shared if cell.amount)
            their_mean = fmean(amount.mean for _, _, amount in shared)
            sentence += f" Over the {len(shared)} compared, the means are {our_mean:,.2f} and {their_mean:,.2f}."
        return sentence


def fill(table: ExperimentTable, rows: Rows) -> FilledTable:
    columns = [
        [_run_cell(table, column, line, rows) for line in range(len(table.lines))]
        if isinstance(column, RunColumn)
        else [TableCell(_text(table, amount, table.decimals), amount) for amount in column.amounts]
        for column in table.columns
    ]
    totals = {}
    if table.has_mean and len(table.lines) > 2:
        totals["Mean"] = [_mean_cell(column, cells) for column, cells in zip(table.columns, columns, strict=True)]
    if table.figure != "seconds":
        totals["Optimal runs"] = [_optimal_cell(cells) for cells in columns]
    return FilledTable(table, [list(line) for line in zip(*columns, strict=True)], totals)


def _run_cell(table: ExperimentTable, column: RunColumn, line: int, rows: Rows) -> TableCell:
    runs = column.runs[line]
    done = tuple(rows[run.key] for run in runs if run.key in rows)
    if not done:
        return TableCell("" if runs else LEFT_OUT, runs=runs)
    if any(row.error for row in done):
        return TableCell("failed", runs=runs, rows=done)
    values = [value for value in map(FIGURES[table.figure], done) if value is not None]
    if len(values) < len(done):
        return TableCell("pieces left over" if any(row.result is None for row in done) else "", runs=runs, rows=done)
    amount = Amount(fmean(values), min(values), max(values))
    text = _text(table, amount, 2)
    if len(done) < len(runs):
        return TableCell(f"{text} [{len(done)}/{len(runs)}]", amount, runs, done)
    if any(_was_cut_short(run, row) for run, row in zip(runs, done, strict=True)):
        text += CUT_SHORT
    standing = None
    # Published times are from other machines, so ours are neither ahead of them nor behind.
    if table.figure != "seconds" and column.against and (theirs := column.against.amounts[line]):
        lead = round(amount.mean, table.decimals) - round(theirs.mean, table.decimals)
        if table.figure not in ("percent", "result") or done[0].measure not in references.MAXIMISED:
            lead = -lead
        standing = (lead > 0) - (lead < 0)
    return TableCell(text, amount, runs, done, standing)


def _was_cut_short(run: BenchRun, row: BenchRow) -> bool:
    """Whether a limit stopped a method that has an end of its own."""
    solver = registry.find(run.solver)
    if row.optimal or solver is None or solver.seconds is not None:
        return False
    if run.effort is not None:
        return (row.effort or 0) >= run.effort
    return run.seconds is not None and row.seconds >= run.seconds


def _text(table: ExperimentTable, amount: Amount | None, decimals: int) -> str:
    if amount is None:
        return ""
    mean, least, most = amount
    if table.figure not in ("height", "result"):
        return f"{round(mean, decimals) + 0:,.{decimals}f}"  # the sum turns -0.0 into 0.0
    if table.figure == "result" or least is None or least == mean:
        return figure_text(mean)
    spread = f"from {figure_text(least)}" if most is None else f"{figure_text(least)}–{figure_text(most)}"
    return f"{mean:,.2f} ({spread})"


def _mean_cell(column: RunColumn | KnownColumn, cells: Sequence[TableCell]) -> TableCell:
    """A mean of some of the lines would be read as one of all, so there is none until the column is whole."""
    mean = column.mean if isinstance(column, KnownColumn) else None
    if mean is None and all(cell.whole for cell in cells):
        mean = fmean(cell.amount.mean for cell in cells if cell.amount)
    if mean is None:
        return TableCell()
    return TableCell(f"{mean:,.2f}" + CUT_SHORT * any(cell.text.endswith(CUT_SHORT) for cell in cells), Amount(mean))


def _optimal_cell(cells: Sequence[TableCell]) -> TableCell:
    rows = [row for cell in cells for row in cell.rows]
    return TableCell(f"{sum(row.optimal for row in rows)} of {len(rows)}" if rows else "")


def best_known_column(lines: Sequence[Subject], figure: str) -> list[KnownColumn]:
    """The column, or none when nothing is known of these instances."""
    values = [subject.reference.best_known for subject in lines]
    amounts = tuple(None if value is None else Amount(100 - value if figure == "waste" else value) for value in values)
    return [KnownColumn(BEST_KNOWN, amounts)] if any(amounts) else []


@dataclass(frozen=True)
class FolderRequest:
    """Solvers on a folder of instances. `most_of_a_file` limits the files that hold several."""

    folder: Path
    solvers: tuple[str, ...]
    goal: str | None = None
    seeds: int = 1
    effort: float | None = None
    most_of_a_file: int = 10
    plugin_files: tuple[Path, ...] = ()


def folder_experiment(request: FolderRequest, cancelled: Callable[[], bool] = lambda: False) -> Experiment:
    """A file that cannot be read, and an instance that a solver refuses, are left out and said to be."""
    found, left_out = _read_folder(request, cancelled)
    best_known = best_known_column(found, "result")
    ours: list[RunColumn] = []
    results: list[RunColumn | KnownColumn] = []
    for name in request.solvers:
        objections = [next(filter(None, map(registry.get(name).objection, one.parts)), None) for one in found]
        if refused := list(filter(None, objections)):
            left_out.append(f"{counted(len(refused), 'instance')} for {name}, since {refused[0]}")
        runs = tuple(
            () if objection else _runs(request, name, one) for one, objection in zip(found, objections, strict=True)
        )
        figures = [subject.reference.published.get(name) for subject in found]
        amounts = tuple(None if figure is None else Amount(figure) for figure in figures)
        printed = [KnownColumn(f"{name}, published", amounts)] if any(amounts) else []
        ours.append(RunColumn(name, runs))
        results += [replace(ours[-1], against=next(iter(printed + best_known), None)), *printed]
    lines = tuple(subject.name for subject in found)
    measures = dict.fromkeys(references.measure_of(subject.instance) for subject in found)
    tables = (
        ExperimentTable(
            "Results",
            f"Result: {' or '.join(measures)}",
            "result",
            lines,
            (*results, *best_known),
            has_mean=len(measures) == 1,
            in_plot=False,
        ),
        ExperimentTable("Gaps", "Gap to the best known, or else to the bound, %", "gap", lines, tuple(ours)),
        ExperimentTable("Seconds", "Seconds for a run", "seconds", lines, tuple(ours)),
    )
    return Experiment("folders", request.folder.name, tables, left_out=tuple(left_out))


def _runs(request: FolderRequest, solver: str, subject: Subject) -> tuple[BenchRun, ...]:
    return tuple(
        BenchRun(subject, solver, solver, seed=seed, plugin_files=request.plugin_files, effort=request.effort)
        for seed in range(request.seeds)
    )


def _read_folder(request: FolderRequest, cancelled: Callable[[], bool]) -> tuple[list[Subject], list[str]]:
    try:
        paths = instance_files(request.folder)
    except OSError as error:
        raise InputError(f"{request.folder}: cannot be read: {error.strerror}") from error
    found: list[Subject] = []
    errors, beyond = [], 0
    for path in paths:
        try:
            count = len(instance_names(path))
            numbers = range(1, min(count, request.most_of_a_file) + 1) if count > 1 else [None]
            for number in numbers:
                if not cancelled():
                    found += subjects(path, ProblemOptions(index=number, goal=request.goal), path.name)
            beyond += max(count - request.most_of_a_file, 0)
        except InputError as error:
            errors.append(str(error))
    if errors and not found:
        raise InputError(f"{request.folder} has no instance that can be read. {errors[0]}")
    left_out = [f"{counted(beyond, 'instance')} after the first {request.most_of_a_file} of a file"] * bool(beyond)
    if errors:
        left_out.append(f"{counted(len(errors), 'file')} that cannot be read, such as {errors[0]}")
    return found, left_out
