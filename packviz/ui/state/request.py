"""What a pane was asked to run."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from packviz.model.adjusting.plan import BY_HAND
from packviz.model.instance import Instance
from packviz.model.layout import Layout
from packviz.model.result import Result
from packviz.solvers import registry
from packviz.solvers.running.recording import Recorder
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
    effort: float | None = None  # in place of `seconds`

    @staticmethod
    def default() -> RunRequest:
        return RunRequest(registry.solvers()[0].name)

    @staticmethod
    def of(result: Result) -> RunRequest:
        if result.solver == BY_HAND:
            return RunRequest.default()
        return RunRequest(result.solver, result.settings, seed=result.seed)

    def repeating(self, result: Result) -> RunRequest:
        """The request that does exactly the work which this one did for `result`, however busy the machine."""
        return replace(self, seconds=None, effort=result.effort, threads=result.threads)

    def run(self, instance: Instance, rivals: int, recorder: Recorder) -> Run:
        """The cores are shared evenly among the `rivals` runs of a comparison."""
        return Run(
            instance,
            self.solver,
            settings=self.settings,
            seconds=self.seconds,
            effort=self.effort,
            seed=self.seed,
            threads=self.threads or max(1, core_count() // rivals),
            start=self.start,
            recorder=recorder,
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
        if self.effort is not None:
            details.append(f"effort {self.effort:.4g}")
        name = solver.title if solver else self.solver or "Saved layout"
        return f"{name} ({', '.join(details)})" if details else name
