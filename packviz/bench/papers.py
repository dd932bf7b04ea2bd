"""The four papers' experiments: which solvers run on which instances, and beside which printed columns.

resources/experiments.toml says that, and resources/published.json has the printed figures. A paper's runs are the
ones that `packviz bench` would make of the same request, with the same keys. The short form of an experiment only
leaves runs out and changes none, so the full form resumes from it.
"""

from __future__ import annotations

import hashlib
import os
import tomllib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import msgspec

import packviz.solvers
from packviz.bench import datasets, published
from packviz.bench.campaign import BenchRun, Subject, subjects
from packviz.bench.experiment import Amount, Experiment, ExperimentTable, KnownColumn, RunColumn, best_known_column
from packviz.formats.options import ProblemOptions
from packviz.model.bundled import RESOURCES
from packviz.model.errors import InputError
from packviz.model.words import counted

MOST_SEEDS = 1000


class MethodSpec(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """A solver as `--solver` takes it. The short form has the `short_instances` first instances; by default all."""

    label: str
    against: str = ""  # the published method that it stands for
    seeds: int | None = None  # only for a method that draws lots
    short_seeds: int = 1
    short_instances: int | None = None
    effort: float | None = None

    @property
    def solver(self) -> str:
        return self.label.partition(":")[0]

    @property
    def settings(self) -> dict[str, str]:
        return dict(pair.split("=") for pair in self.label.partition(":")[2].split(",") if pair)


class TableSpec(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """`columns` are labels of methods, and methods of the published table `source`."""

    name: str
    title: str
    source: str
    figure: str
    columns: tuple[str, ...]
    decimals: int = 2
    in_plot: bool = True


class SetSpec(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """The runs on the instances of the published table `instances`, and the tables made of them."""

    instances: str
    methods: tuple[MethodSpec, ...]
    tables: tuple[TableSpec, ...]
    line: str = "{stem}"  # an instance's name in the tables
    settings: dict[str, str] = {}  # for all the methods


class PaperSpec(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    title: str
    short_title: str
    sets: tuple[SetSpec, ...]


@dataclass(frozen=True)
class PaperRequest:
    """`seeds` replaces the number for each method that draws lots, and `effort` is the most for any run."""

    name: str
    full: bool = False
    seeds: int | None = None
    effort: float | None = None

    def __post_init__(self) -> None:
        if self.name not in specs():
            known = "; ".join(f"{name} ({spec.title})" for name, spec in specs().items())
            raise InputError(f"there is no paper {self.name!r}. The papers are: {known}")
        if self.seeds is not None and not 1 <= self.seeds <= MOST_SEEDS:
            raise InputError(f"seeds must be from 1 to {MOST_SEEDS}, not {self.seeds}")
        if self.effort is not None and not 0 < self.effort <= 1e9:
            raise InputError(f"the effort must be a number above zero and at most 1e9, not {self.effort}")


@cache
def specs() -> dict[str, PaperSpec]:
    text = (RESOURCES / "experiments.toml").read_text(encoding="utf-8")
    return msgspec.convert(tomllib.loads(text), dict[str, PaperSpec])


def paper_experiment(request: PaperRequest, fetch: Callable[[str], object] = datasets.fetch) -> Experiment:
    """`fetch` is called with the name of each data set that is not on this computer."""
    spec, paper = specs()[request.name], published.papers()[request.name]
    tables: list[ExperimentTable] = []
    left_out, notes = [], []
    for part in spec.sets:
        source = _published_table(paper, part.instances)
        instances = _instances(source, part.line, fetch)
        runs = {method.label: _runs(method, part, list(instances.values()), request) for method in part.methods}
        tables += [_table(table, part, paper, instances, runs) for table in part.tables]
        left_out += _left_out(part, source.dataset, list(instances), runs)
        notes.append(_how_run(source.dataset, part, runs))
    machines = ", ".join(f"{method} ({machine})" for method, machine in paper.machines.items())
    notes += [f"The published times are from other machines: {machines}.", *paper.notes]
    return Experiment(request.name, spec.title, tuple(tables), paper.citation, tuple(left_out), tuple(notes))


def missing_sets(name: str) -> list[str]:
    """The data sets that the paper's experiment would have to download."""
    sources = [_published_table(published.papers()[name], part.instances) for part in specs()[name].sets]
    return [source.dataset for source in sources if _folder_of(source) is None]


def usual_rows_path(name: str) -> Path:
    """In the cache, and named after the solvers' code, so that no row of another version is taken for this one's."""
    folder = datasets.root().parent / "runs"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot make the folder for finished runs: {error.strerror}") from error
    return folder / f"{name}-{_solvers_checksum()}.csv"


@cache
def _solvers_checksum() -> str:
    sources = sorted(Path(packviz.solvers.__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:8]


def _published_table(paper: published.Paper, name: str) -> published.PublishedTable:
    return next(table for table in paper.tables if table.table == name)


def _folder_of(source: published.PublishedTable) -> Path | None:
    """Where exact copies of the table's files are: under PACKVIZ_DATA, or in the cache."""
    folders = [datasets.get(source.dataset).folder]
    if own := os.environ.get("PACKVIZ_DATA"):
        folders = [Path(own, "benchmarks", source.dataset), Path(own, source.dataset), *folders]
    files = {row.split()[0] for row in source.rows}
    for folder in folders:
        if all(datasets.identify(folder / file) == (source.dataset, file) for file in files):
            return folder
    return None


def _instances(source: published.PublishedTable, line: str, fetch: Callable[[str], object]) -> dict[str, Subject]:
    """By their names in the tables."""
    if (folder := _folder_of(source)) is None:
        try:
            fetch(source.dataset)
        except InputError as error:
            advice = f"If you have the files, set PACKVIZ_DATA to the folder that holds their folder {source.dataset}."
            raise InputError(f"the set {source.dataset} is needed: {str(error).rstrip('.')}. {advice}") from error
        folder = datasets.get(source.dataset).folder
    found = {}
    for row in source.rows:
        file, _, index = row.partition(" ")
        options = ProblemOptions(index=int(index) if index else None, goal=source.goal)
        (found[line.format(stem=Path(file).stem, index=index)],) = subjects(folder / file, options, file)
    return found


def _runs(method: MethodSpec, part: SetSpec, instances: list[Subject], request: PaperRequest) -> list[list[BenchRun]]:
    """For each instance."""
    settings = part.settings | method.settings
    seeds = 1
    if method.seeds is not None:
        seeds = request.seeds or (method.seeds if request.full else method.short_seeds)
    taken = len(instances) if request.full or method.short_instances is None else method.short_instances
    effort = min(filter(None, [method.effort, request.effort]), default=None)
    return [
        [BenchRun(subject, method.label, method.solver, settings, seed, effort=effort) for seed in range(seeds)]
        if place < taken
        else []
        for place, subject in enumerate(instances)
    ]


def _table(
    spec: TableSpec,
    part: SetSpec,
    paper: published.Paper,
    instances: dict[str, Subject],
    runs: dict[str, list[list[BenchRun]]],
) -> ExperimentTable:
    source = _published_table(paper, spec.source)
    lines = source.rows if source.by_class else tuple(instances)
    size = len(instances) // len(lines)  # a class is so many neighbouring instances
    printed = {name: _printed(name, spec.figure, source, paper) for name in spec.columns if name not in runs}
    against = {method.label: printed.get(method.against) for method in part.methods}
    columns: list[RunColumn | KnownColumn] = []
    for name in spec.columns:
        if name in printed:
            columns.append(printed[name])
            continue
        groups = [runs[name][first : first + size] for first in range(0, len(instances), size)]
        by_line = tuple(tuple(run for own in group for run in own) if all(group) else () for group in groups)
        columns.append(RunColumn(name, by_line, against.get(name)))
    if spec.figure in ("percent", "height"):
        columns += best_known_column(list(instances.values()), spec.figure)
    return ExperimentTable(
        spec.name, spec.title, spec.figure, lines, tuple(columns), spec.decimals, in_plot=spec.in_plot
    )


def _printed(method: str, figure: str, source: published.PublishedTable, paper: published.Paper) -> KnownColumn:
    """A method's column. Its range of heights and its times may be in other columns, or other tables."""
    own = {
        column.figure: column
        for table in paper.tables
        if (table.rows, table.goal) == (source.rows, source.goal)
        for column in table.columns
        if column.method == method
    }
    main = own["mean height" if figure == "height" else figure]
    least, most, seconds = (
        own[name].values if name in own else (None,) * len(source.rows)
        for name in ("least height", "most height", "seconds")
    )
    spreads = zip(main.values, least, most, strict=True)
    amounts = tuple(None if mean is None else Amount(mean, low, high) for mean, low, high in spreads)
    return KnownColumn(f"{method}, published", amounts, main.mean, seconds)


def _left_out(part: SetSpec, dataset: str, names: Sequence[str], runs: dict[str, list[list[BenchRun]]]) -> list[str]:
    """What the full experiment has and this one lacks. Methods that lack the same are named together."""
    lacking: dict[str, list[str]] = {}
    for method in part.methods:
        own = runs[method.label]
        taken, seeds = sum(map(bool, own)), len(own[0])
        missing = []
        if taken < len(names):
            ends = dict.fromkeys([names[taken], names[-1]])
            missing.append(" to ".join(ends) if taken else f"all of {dataset}")
        if method.seeds is not None and 0 < seeds < method.seeds:
            missing.append(f"{method.seeds - seeds} of {method.seeds} seeds on {dataset}")
        if missing:
            lacking.setdefault(" and ".join(missing), []).append(method.label)
    return [f"{what} for {', '.join(labels)}" for what, labels in lacking.items()]


def _how_run(dataset: str, part: SetSpec, runs: dict[str, list[list[BenchRun]]]) -> str:
    ways: dict[str, list[str]] = {}
    for label, (first, *_) in runs.items():
        if first:
            limit = "" if first[0].effort is None else f" and an effort of at most {first[0].effort:g}"
            ways.setdefault(counted(len(first), "seed") + limit, []).append(label)
    settings = "".join(f", {name}={value}" for name, value in part.settings.items())
    each = "; ".join(f"{way} for {', '.join(labels)}" for way, labels in ways.items())
    return f"Runs on {dataset}, with one thread each{settings}: {each}. A cell is the mean of its runs."
