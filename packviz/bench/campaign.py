"""The runs of a campaign. A trial carries its instance, so a worker needs none of the files."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from packviz.bench import references
from packviz.bench.ledger import Row
from packviz.formats.native import instance_json
from packviz.formats.options import ProblemOptions
from packviz.formats.read import read
from packviz.model.errors import InputError, SolverError
from packviz.model.instance import Instance
from packviz.model.materials import shares_stock, solved_in_turn
from packviz.model.result import Result
from packviz.solvers import plugins, registry
from packviz.solvers.running.run import Run


@dataclass(frozen=True)
class Subject:
    """An instance, with what others reached on it. It has several materials only when they share counted stock."""

    name: str
    instance: Instance
    reference: references.Reference = field(default_factory=references.Reference)
    index: int = 1  # in its file

    @property
    def parts(self) -> list[Instance]:
        return self.instance.by_material()

    @cached_property
    def checksum(self) -> str:
        return hashlib.sha256(instance_json(self.instance)).hexdigest()


def subjects(path: Path, options: ProblemOptions, name: str) -> list[Subject]:
    """One for each material, unless what one may use depends on the others."""
    job = read(path, options)
    parts = job.by_material()
    name = f"{name} #{options.index}" if options.index else name
    if job.goal == "bins" and shares_stock(parts):
        return [Subject(name, job)]
    if len(parts) > 1:
        return [Subject(f"{name}, {part.materials[0]}", part) for part in parts]
    return [Subject(name, parts[0], references.look_up(path, options, parts[0]), options.index or 1)]


@dataclass(frozen=True)
class Trial:
    subject: Subject
    label: str
    solver: str
    settings: Mapping[str, str] = field(default_factory=dict)
    seed: int = 0
    seconds: float | None = None
    threads: int = 1
    plugin_files: tuple[Path, ...] = ()

    @cached_property
    def key(self) -> str:
        """Changes with the instance, the search options and a plug-in's code, so no stale row is taken as done."""
        code = [] if self.solver in registry.built_in() else [path.read_bytes() for path in self.plugin_files]
        search = (self.label, sorted(self.settings.items()), self.seed, self.seconds, self.threads, code)
        return "k" + hashlib.sha256(repr((self.subject.name, self.subject.checksum, search)).encode()).hexdigest()[:15]

    def run(self, part: Instance | None = None) -> Run:
        """For one material, by default the first. The materials share the time."""
        if self.solver not in registry.built_in():
            plugins.load_entry_points()
            for path in self.plugin_files:
                plugins.load_file(path)
        parts, settings = self.subject.parts, self.settings
        seconds = self.seconds and self.seconds / len(parts)
        return Run(
            part or parts[0], self.solver, settings=settings, seconds=seconds, seed=self.seed, threads=self.threads
        )

    def row(self, outcome: Result | str, *later: Result) -> Row:
        """The row for a validated result and those of any later materials, or for the reason why there is none."""
        subject, instance = self.subject, self.subject.instance
        row = Row(
            subject.name,
            self.label,
            self.seed,
            references.measure_of(instance),
            self.key,
            best_known=subject.reference.best_known,
            published=subject.reference.published.get(self.solver),
            pieces=instance.piece_count,
            time_limit=self.seconds,
            threads=self.threads,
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
        )


def attempt(trial: Trial) -> Row:
    try:
        return trial.row(*solved_in_turn(trial.subject.parts, lambda part: trial.run(part).finish()))
    except (InputError, SolverError) as error:
        return trial.row(str(error))
