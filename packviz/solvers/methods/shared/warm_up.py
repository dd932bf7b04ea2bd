"""Calling every kernel of a method once, so that none is compiled in the middle of a run."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import islice

from packviz.model.instance import Instance
from packviz.solvers.events import Found
from packviz.solvers.spec import Solver
from packviz.solvers.task import Task

_EVENTS_OF_AN_ENDLESS_SEARCH = 4


def warmed(solver: Solver, *settings: Mapping[str, object]) -> Solver:
    """The solver, warmed up by solving and explaining the sample with each of these settings."""
    return replace(solver, starts_uncompiled=True, warm_up=partial(_warm_up, solver, settings or ({},)))


def _warm_up(solver: Solver, settings: tuple[Mapping[str, object], ...], instance: Instance) -> None:
    assert solver.pack is not None and solver.explain is not None
    for given in settings:
        task = Task(instance, 0, instance.grid.counts, solver.resolve(given))
        events = islice(solver.pack(task), None if solver.seconds is None else _EVENTS_OF_AN_ENDLESS_SEARCH)
        packing = [event.packing for event in events if isinstance(event, Found)][-1]
        for index in range(min(packing.step_count, 2)):
            solver.explain(task, packing, index)
