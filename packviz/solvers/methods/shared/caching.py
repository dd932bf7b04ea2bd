"""Tables that are built once for a task or a packing, and live as long as it does.

A method's search and every explanation of its steps need the same sorted tables, and a task never changes.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

from packviz.solvers.events import Progress
from packviz.solvers.running import work
from packviz.solvers.running.slices import PAUSE
from packviz.solvers.task import Task

Build = TypeVar("Build", bound=Callable[..., Any])
_WORK_A_SHAPE = 300


def cached(build: Build) -> Build:
    """Keeps the outcome for as long as the first argument lives. The outcome must not refer to that argument."""
    built: WeakKeyDictionary[Any, Any] = WeakKeyDictionary()

    @wraps(build)
    def kept(owner: Any, *details: Any) -> Any:
        if owner not in built:
            built[owner] = build(owner, *details)
        return built[owner]

    return cast(Build, kept)


def prepare(task: Task, *tables: Callable[[Task], object]) -> Iterator[Progress]:
    """Builds cached tables with a pause after each, since sorting a long list takes a while."""
    for table in tables:
        table(task)
        work.charge(_WORK_A_SHAPE * len(task.shapes))
        yield PAUSE
