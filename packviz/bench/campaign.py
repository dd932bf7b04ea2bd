"""What a campaign is made of: the instances that it finds in files, and a run for each solver and seed on them.

A run carries its instance, so a worker needs none of the files. Its key stands for the whole request, and finds its row
again in a later campaign. Users keep such rows, so a request that could be made before must always get the same key.
"""

from __future__ import annotations

import hashlib
import re
import shlex
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from packviz.bench import published, references
from packviz.bench.rows import BenchRow
from packviz.formats.native import instance_json
from packviz.formats.options import ProblemOptions
from packviz.formats.read import read
from packviz.model.errors import InputError, SolverError
from packviz.model.instance import Instance
from packviz.model.materials import shares_stock, solved_in_turn
from packviz.model.result import Result
from packviz.solvers import plugins, registry
from packviz.solvers.running.run import Run

_NOT_INSTANCES = re.compile(r"\..*|.*\.(md|toml|png|svg|pdf|py)|ORIGIN\.tsv|SHA256SUMS|.*_bins\.csv")


@dataclass(frozen=True)
class Subject:
    """An instance, with what others reached on it. It has several materials only when they share counted stock."""

    name: str
    instance: Instance
    reference: references.Reference = field(default_factory=references.Reference)
    index: int = 1  # in its file
    file: str = ""  # none for one of several materials. Text, which a worker on any system can take

    @property
    def parts(self) -> list[Instance]:
        return self.instance.by_material()

    @cached_property
    def checksum(self) -> str:
        return hashlib.sha256(instance_json(self.instance)).hexdigest()


def instance_files(folder: Path, leaving_out: Collection[Path] = ()) -> list[Path]:
    """A folder's files but for its notes and pictures, with `N2` before `N10`."""
    unwanted = {path.resolve() for path in leaving_out}
    found = [path for path in folder.iterdir() if path.is_file() and not _NOT_INSTANCES.fullmatch(path.name)]
    found = [path for path in found if path.resolve() not in unwanted]
    if not found:
        raise InputError(f"{folder}: the folder has no instances")
    return sorted(found, key=lambda path: re.sub(r"\d+", lambda digits: digits[0].zfill(12), path.name))


def subjects(path: Path, options: ProblemOptions, name: str) -> list[Subject]:
    """One for each material, unless what one may use depends on the others."""
    job = read(path, options)
    parts = job.by_material()
    name = f"{name} #{options.index}" if options.index else name
    if job.goal == "bins" and shares_stock(parts):
        return [Subject(name, job, file=str(path))]
    if len(parts) > 1:
        return [Subject(f"{name}, {part.materials[0]}", part) for part in parts]
    return [Subject(name, parts[0], references.look_up(path, options, parts[0]), options.index or 1, str(path))]


@dataclass(frozen=True)
class BenchRun:
    """One solver with one seed on one instance. `label` is the solver as the user named it."""

    subject: Subject
    label: str
    solver: str
    settings: Mapping[str, str] = field(default_factory=dict)
    seed: int = 0
    seconds: float | None = None
    threads: int = 1
    plugin_files: tuple[Path, ...] = ()
    effort: float | None = None  # in place of `seconds`

    @cached_property
    def key(self) -> str:
        """Changes with the instance, the search options and a plug-in's code, so no stale row is taken as done."""
        code = [] if self.solver in registry.built_in() else [path.read_bytes() for path in self.plugin_files]
        search = (self.label, sorted(self.settings.items()), self.seed, self.seconds, self.threads, code)
        request: tuple[object, ...] = (self.subject.name, self.subject.checksum, search)
        if self.effort is not None:
            request += (float(self.effort),)
        return "k" + hashlib.sha256(repr(request).encode()).hexdigest()[:15]

    def run(self, part: Instance | None = None) -> Run:
        """For one material, by default the first. The materials share the time, and each has the whole effort."""
        if self.solver not in registry.built_in():
            plugins.load_entry_points()
            for path in self.plugin_files:
                plugins.load_file(path)
        parts = self.subject.parts
        return Run(
            part or parts[0],
            self.solver,
            settings=self.settings,
            seconds=self.seconds and self.seconds / len(parts),
            effort=self.effort,
            seed=self.seed,
            threads=self.threads,
        )

    def row(self, outcome: Result | str, *later: Result) -> BenchRow:
        """The row for a validated result and those of any later materials, or for the reason why there is none."""
        subject, instance = self.subject, self.subject.instance
        row = BenchRow(
            subject.name,
            self.label,
            self.seed,
            references.measure_of(instance),
            self.key,
            best_known=subject.reference.best_known,
            published=subject.reference.published.get(published.method_name(self.solver, self.settings)),
            pieces=instance.piece_count,
            time_limit=self.seconds,
            threads=self.threads,
            effort_limit=self.effort,
            settings=shlex.join(f"{name}={value}" for name, value in self.settings.items()),
        )
        if isinstance(outcome, str):
            return replace(row, error=outcome)
        results = (outcome, *later)
        # A strip or a plan that lacks pieces would look better than a whole one.
        comparable = instance.goal == "fill" or all(result.complete for result in results)
        bound = None if later else outcome.bound  # a later material's holds only for the stock left
        return replace(
            row,
            result=references.measured(instance, sum(result.objective for result in results)) if comparable else None,
            bound=None if bound is None else references.measured(instance, bound),
            optimal=bool(outcome.optimal) and not later,
            placed=sum(result.placed for result in results),
            seconds=round(sum(result.seconds for result in results), 4),
            effort=max(result.effort or 0 for result in results) or None,
        )


def attempt(run: BenchRun) -> BenchRow:
    """Does the run. A refusal or a failure is a row too."""
    try:
        return run.row(*solved_in_turn(run.subject.parts, lambda part: run.run(part).finish()))
    except (InputError, SolverError) as error:
        return run.row(str(error))
