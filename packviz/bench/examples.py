"""The examples that come with packviz."""

from __future__ import annotations

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from packviz.formats.native import read_results
from packviz.model.result import Result

_PACKAGE = Path(__file__).parents[1]


@dataclass(frozen=True)
class Example:
    """An instance, a line on what it shows, and the solvers that show it: one pane each."""

    path: Path
    title: str
    blurb: str
    solvers: tuple[str, ...]

    @property
    def preview_path(self) -> Path:
        return _PACKAGE / "resources" / "previews" / self.path.name

    def preview(self) -> Result:
        """A stored result, so that a thumbnail needs no solver."""
        return read_results(self.preview_path)[0]


@cache
def examples() -> list[Example]:
    """In the gallery's order. A wheel has them inside the package, and a checkout beside it."""
    folder = _PACKAGE / "instances" if (_PACKAGE / "instances").is_dir() else _PACKAGE.parent / "instances"
    entries = tomllib.loads((folder / "examples.toml").read_text(encoding="utf-8"))
    return [
        Example(folder / f"{name}.json", entry["title"], entry["shows"], tuple(entry["solvers"]))
        for name, entry in entries.items()
    ]
