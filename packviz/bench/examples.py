"""The examples that come with packviz."""

from __future__ import annotations

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from packviz.formats.native import read_results
from packviz.model.bundled import INSTANCES, RESOURCES
from packviz.model.layout import Trace
from packviz.model.result import Result


@dataclass(frozen=True)
class PublishedLayout:
    """A paper's own answer: a result file of one container, and how many pieces each of the paper's steps adds."""

    file: str
    title: str
    steps: list[int]

    @property
    def path(self) -> Path:
        return RESOURCES / self.file

    def result(self) -> Result:
        (result,) = read_results(self.path)
        return replace(result, layouts=(replace(result.layouts[0], trace=Trace(ends=np.cumsum(self.steps))),))


@dataclass(frozen=True)
class Example:
    """An instance, a line on what it shows, and the solvers that show it: one pane each."""

    path: Path
    title: str
    blurb: str
    solvers: tuple[str, ...]
    tours: tuple[tuple[str, ...], ...] = ()  # each is the solver to be guided through, and any to compare it with
    settings: tuple[Mapping[str, object], ...] = ()  # for each of `solvers`, if any has some
    published: PublishedLayout | None = None  # in a pane after the solvers'

    @property
    def preview_path(self) -> Path:
        return self.published.path if self.published else RESOURCES / "previews" / self.path.name

    def preview(self) -> Result:
        """A stored result, so that a thumbnail needs no solver."""
        return read_results(self.preview_path)[0]


@cache
def examples() -> list[Example]:
    """In the gallery's order."""
    entries = tomllib.loads((INSTANCES / "examples.toml").read_text(encoding="utf-8"))
    return [
        Example(
            INSTANCES / f"{entry.get('instance', name)}.json",
            entry["title"],
            entry["shows"],
            tuple(entry["solvers"]),
            tours=tuple(map(tuple, entry.get("tours", ()))),
            settings=tuple(entry.get("settings", ())),
            published=PublishedLayout(**entry["published"]) if "published" in entry else None,
        )
        for name, entry in entries.items()
    ]
