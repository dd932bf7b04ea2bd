"""Every solver, by name."""

from __future__ import annotations

import difflib
import importlib
import pkgutil
from functools import cache

from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.solvers import engines, methods
from packviz.solvers.spec import Solver

_added: dict[str, Solver] = {}


@cache
def built_in() -> dict[str, Solver]:
    found: list[Solver] = []
    for package in (methods, engines):
        for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}."):
            found += getattr(importlib.import_module(module.name), "SOLVERS", ())
    return {solver.name: solver for solver in sorted(found, key=lambda solver: solver.name != "auto")}


def solvers() -> list[Solver]:
    return [*built_in().values(), *_added.values()]


def find(name: str) -> Solver | None:
    return built_in().get(name) or _added.get(name)


def get(name: str) -> Solver:
    if solver := find(name):
        return solver
    names = [solver.name for solver in solvers()]
    close = difflib.get_close_matches(name.lower(), names, 1)
    hint = f" Did you mean {close[0]}?" if close else ""
    raise InputError(f"there is no solver {name!r}.{hint} The solvers are: {', '.join(names)}")


def able(instance: Instance) -> list[Solver]:
    """The solvers that can take this instance."""
    return [solver for solver in solvers() if solver.objection(instance) is None]


def add(solver: Solver) -> None:
    if solver.name in built_in():
        raise InputError(f"the name {solver.name!r} belongs to a built-in solver")
    _added[solver.name] = solver
