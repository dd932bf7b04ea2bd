"""Tables that are built once for a task or a packing."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

from packviz.solvers.events import Progress
from packviz.solvers.running.slices import PAUSE
from packviz.solvers.task import Task

Build = TypeVar("Build", bound=Callable[..., Any])


def remembered(build: Build) -> Build:
    """Keeps the outcome for as long as the first argument lives. The outcome must not refer to that argument."""
    built: WeakKeyDictionary[Any, Any] = WeakKeyDictionary()

    @wraps(build)
    def kept(owner: Any, *details: Any) -> Any:
        if owner not in built:
            built[owner] = build(owner, *details)
        return built[owner]

    return cast(Build, kept)


def prepare(task: Task, *tables: Callable[[Task], object]) -> Iterator[Progress]:
    """Builds remembered tables with a pause after each, since sorting a long list takes a while."""
    for table in tables:
        table(task)
        yield PAUSE
