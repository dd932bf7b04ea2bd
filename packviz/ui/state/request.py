"""What a pane was asked to run."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from packviz.model.instance import Instance
from packviz.model.layout import Layout
from packviz.model.result import Result
from packviz.solvers import registry
from packviz.solvers.running.run import Run, core_count


@dataclass(frozen=True, eq=False)
class RunRequest:
    """`start` is a beginning chosen by hand, for the solver to finish."""

    solver: str
    settings: Mapping[str, object] = field(default_factory=dict)
    seconds: float | None = None
    seed: int = 0
    threads: int | None = None
    start: tuple[Layout, ...] = ()

    @staticmethod
    def default() -> RunRequest:
        return RunRequest(registry.solvers()[0].name)

    @staticmethod
    def of(result: Result) -> RunRequest:
        return RunRequest(result.solver, result.settings, seed=result.seed)

    def run(self, instance: Instance, rivals: int) -> Run:
        """The cores are shared evenly among the `rivals` runs of a comparison."""
        return Run(
            instance,
            self.solver,
            settings=self.settings,
            seconds=self.seconds,
            seed=self.seed,
            threads=self.threads or max(1, core_count() // rivals),
            start=self.start,
        )

    def with_solver(self, name: str) -> RunRequest:
        return replace(self, solver=name, settings={}, start=())

    @property
    def title(self) -> str:
        """The solver, and whatever is not its default."""
        solver = registry.find(self.solver)
        defaults = solver.resolve({}) if solver else {}
        details = [f"{name}={value}" for name, value in self.settings.items() if str(defaults.get(name)) != str(value)]
        if self.seed:
            details.append(f"seed {self.seed}")
        if self.seconds is not None:
            details.append(f"{self.seconds:g} s")
        name = solver.title if solver else self.solver or "Saved layout"
        return f"{name} ({', '.join(details)})" if details else name
