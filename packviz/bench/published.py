"""The result tables of the four papers as they were printed, from resources/published.json."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache

import msgspec

from packviz.model.bundled import RESOURCES
from packviz.solvers import registry

_RESULTS = ("percent", "waste", "mean height")  # the figures that say what a run reaches


class PublishedColumn(msgspec.Struct, frozen=True):
    """One figure of one method. `solver` and `settings` stand for the method in packviz, if anything does."""

    method: str
    figure: str
    values: tuple[float | None, ...]
    mean: float | None = None  # the paper's own
    solver: str = ""
    settings: dict[str, str | int] = {}


class PublishedTable(msgspec.Struct, frozen=True):
    """`rows` are files of the data set, with the instance's number in a file of several; or classes of files."""

    table: str
    dataset: str
    goal: str
    rows: tuple[str, ...]
    columns: tuple[PublishedColumn, ...]
    by_class: bool = False


class Paper(msgspec.Struct, frozen=True):
    citation: str
    tables: tuple[PublishedTable, ...]
    machines: dict[str, str] = {}  # by method
    notes: tuple[str, ...] = ()


class _PublishedFile(msgspec.Struct):
    papers: dict[str, Paper]


@cache
def papers() -> dict[str, Paper]:
    return msgspec.json.decode((RESOURCES / "published.json").read_bytes(), type=_PublishedFile).papers


def figures(dataset: str, goal: str, row: str) -> dict[str, float]:
    """What the papers reached on one instance, as a percentage or a mean height, by `method_name`."""
    found = {}
    for table in _tables():
        if (table.dataset, table.goal) != (dataset, goal) or row not in table.rows:
            continue
        for column in table.columns:
            value = column.values[table.rows.index(row)]
            if column.solver and column.figure in _RESULTS and value is not None:
                name = method_name(column.solver, column.settings)
                found[name] = round(100 - value, 2) if column.figure == "waste" else value
    return found


def method_name(solver: str, settings: Mapping[str, object]) -> str:
    """The solver, with those of its settings that make it another of the papers' methods.

    They are the choices, such as a decoder, by which the tables tell one solver's columns apart. Numbers only tune a
    method, so they do not count.
    """
    known = registry.find(solver)
    defaults = known.resolve({}) if known else {}
    choices = [
        f"{name}={settings[name]}"
        for name in _choices(solver)
        if name in settings and settings[name] != defaults.get(name)
    ]
    return f"{solver}:{','.join(choices)}" if choices else solver


def _choices(solver: str) -> list[str]:
    columns = [column for table in _tables() for column in table.columns if column.solver == solver]
    return sorted({name for column in columns for name, value in column.settings.items() if isinstance(value, str)})


def _tables() -> list[PublishedTable]:
    return [table for paper in papers().values() for table in paper.tables]
