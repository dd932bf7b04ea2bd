"""From `--solver`, `--set` and `--plugin` to solvers with their settings."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from packviz.cli import terminal
from packviz.cli.options import SearchOptions
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.layout import Layout
from packviz.solvers import plugins, registry
from packviz.solvers.running.recording import Recorder
from packviz.solvers.running.run import Run
from packviz.solvers.spec import Parameter

_SEED = Parameter("seed", 0, most=2**63 - 1)


class Choice(NamedTuple):
    label: str  # as typed
    solver: str
    settings: dict[str, str]
    seed: int
    recording: bool = False  # whether the run keeps the rounds of its search

    def run(self, instance: Instance, search: SearchOptions, start: tuple[Layout, ...] = ()) -> Run:
        return Run(
            instance,
            self.solver,
            settings=self.settings,
            seconds=search.time,
            effort=search.effort,
            seed=self.seed,
            threads=search.threads,
            start=start,
            recorder=Recorder() if self.recording else None,
        )


def load_plugins(files: Sequence[Path] | None) -> None:
    for warning in plugins.load_entry_points():
        terminal.warn(warning)
    for file in files or ():
        plugins.load_file(file)


def choose(labels: Sequence[str], search: SearchOptions) -> list[Choice]:
    """Each `--set` goes to the solvers that have that setting, and at least one must."""
    load_plugins(search.plugins)
    shared = _pairs(search.settings or ())
    choices = [_choice(label, shared, search.seed) for label in labels]
    for key in shared:
        if not any(key in choice.settings for choice in choices):
            names = dict.fromkeys(choice.solver for choice in choices)
            known = "; ".join(f"{name} has {', '.join(registry.get(name).resolve({})) or 'none'}" for name in names)
            raise InputError(f"there is no setting {key!r}: {known}")
    return choices


def _pairs(texts: Iterable[str]) -> dict[str, str]:
    found = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not equals or not key.strip():
            raise InputError(f"a setting is written KEY=VALUE, not {text!r}")
        found[key.strip()] = value
    return found


def _choice(label: str, shared: dict[str, str], seed: int) -> Choice:
    name, _, rest = (label, "", "") if registry.find(label) else label.partition(":")
    solver = registry.get(name)
    own = _pairs(rest.split(",") if rest else ())
    seed = int(_SEED.parse(own.pop("seed", seed)))
    settings = {key: value for key, value in shared.items() if key in solver.resolve({})} | own
    solver.resolve(settings)
    return Choice(label, name, settings, seed)
