"""The examples that come with packviz."""

from __future__ import annotations

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from packviz.formats.native import read_results
from packviz.model.bundled import INSTANCES, RESOURCES
from packviz.model.result import Result


@dataclass(frozen=True)
class Example:
    """An instance, a line on what it shows, and the solvers that show it: one pane each."""

    path: Path
    title: str
    blurb: str
    solvers: tuple[str, ...]
    tours: tuple[tuple[str, ...], ...] = ()  # each is the solver to be guided through, and any to compare it with
    settings: tuple[Mapping[str, object], ...] = ()  # for each of `solvers`, if any has some

    @property
    def preview_path(self) -> Path:
        return RESOURCES / "previews" / self.path.name

    def preview(self) -> Result:
        """A stored result, so that a thumbnail needs no solver."""
        return read_results(self.preview_path)[0]


@cache
def examples() -> list[Example]:
    """In the gallery's order."""
    entries = tomllib.loads((INSTANCES / "examples.toml").read_text(encoding="utf-8"))
    return [
        Example(
            INSTANCES / f"{name}.json",
            entry["title"],
            entry["shows"],
            tuple(entry["solvers"]),
            tours=tuple(map(tuple, entry.get("tours", ()))),
            settings=tuple(entry.get("settings", ())),
        )
        for name, entry in entries.items()
    ]
