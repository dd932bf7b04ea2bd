"""Compiling a solver's kernels before its clock starts.

Compiling holds the GIL, so a window first fills the cache in a child process, and then only loads from it.
"""

from __future__ import annotations

import contextlib
import gc
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path

from packviz.model.instance import Instance
from packviz.model.parts import Container, Item
from packviz.solvers import registry
from packviz.solvers.compiling import cache
from packviz.solvers.events import Found
from packviz.solvers.spec import Solver
from packviz.solvers.task import Task

_WARM_UP_EVENTS = 50
_POLL_SECONDS = 0.02

_warm: set[tuple[str, int]] = set()
_lock = threading.Lock()


def is_compiled(solver: Solver, instance: Instance) -> bool:
    """Whether running the solver on this instance will only load kernels."""
    return not _missing(solver, instance)


def compile_in_child(solver: Solver, instance: Instance, cancelled: Callable[[], bool]) -> None:
    """Fills the cache. Blocks until that is done or `cancelled()`; a child that fails leaves it to `warm`."""
    environment = {**os.environ, "PACKVIZ_CACHE": str(cache.root().parent), "PYTHONPATH": os.pathsep.join(sys.path)}
    children = [
        subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, name, str(instance.dimension)],
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        for name in _missing(solver, instance)
    ]
    try:
        for child in children:
            while child.poll() is None and not cancelled():
                with contextlib.suppress(subprocess.TimeoutExpired):
                    child.wait(_POLL_SECONDS)
    finally:
        for child in children:
            child.kill()
            child.wait()


def warm(solver: Solver, instance: Instance) -> None:
    """Loads, or else compiles, every kernel that the solver needs for this instance."""
    if len(_missing(solver, instance)) > 1:
        compile_in_child(solver, instance, lambda: False)  # side by side
    for worker in _workers(solver, instance):
        if (worker.name, instance.dimension) in _warm:
            continue
        with _lock:
            (worker.warm_up or partial(solve_and_explain, worker))(sample(instance.dimension))
            _warm.add((worker.name, instance.dimension))
        with contextlib.suppress(OSError):
            _marker(worker, instance.dimension).touch()


def sample(dimension: int) -> Instance:
    """A tiny instance that no solver finishes with its first try."""
    sizes = [(4, 3, 2), (5, 4, 3), (6, 3, 4), (7, 5, 3)]
    return Instance((Container((11, 10, 5)[:dimension]),), tuple(Item(size[:dimension], 3) for size in sizes))


def _workers(solver: Solver, instance: Instance) -> list[Solver]:
    if solver.name not in registry.built_in():
        return []
    return solver.delegates(instance) if solver.delegates else [solver]


def _missing(solver: Solver, instance: Instance) -> list[str]:
    return [w.name for w in _workers(solver, instance) if not _marker(w, instance.dimension).exists()]


def _marker(solver: Solver, dimension: int) -> Path:
    code = solver.pack or solver.plan
    return cache.folder_for(getattr(code, "func", code).__module__) / f"{solver.name}-{dimension}d.ready"


def solve_and_explain(solver: Solver, instance: Instance) -> None:
    """The usual warm-up."""
    assert solver.pack is not None
    task = Task(instance, 0, instance.grid.counts, solver.resolve({}))
    found = []
    for number, event in enumerate(solver.pack(task)):
        found += [event.packing] if isinstance(event, Found) else []
        if found and number >= (_WARM_UP_EVENTS if solver.seconds is None else 0):
            break
    if solver.explain is not None:
        for index in range(found[-1].step_count):
            solver.explain(task, found[-1], index)
    if solver.moves is not None:
        solver.moves(task, found[-1].before(0), 0)


if __name__ == "__main__":
    gc.disable()  # compiling makes millions of objects, and this process ends with it
    warm(registry.get(sys.argv[1]), sample(int(sys.argv[2])))
