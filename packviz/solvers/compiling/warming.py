"""Getting a solver's kernels ready.

Compiling holds the GIL and cannot be interrupted, so a child process fills the cache, and this one only loads from it.
A marker file says that all of a solver's kernels are there. Whoever needs the same solver waits for the same child.
"""

from __future__ import annotations

import contextlib
import gc
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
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
_LOW_PRIORITY = "--low-priority"

_loaded: set[str] = set()
_loading = threading.Lock()
_children: dict[str, tuple[subprocess.Popen[bytes], int]] = {}  # by solver: its compiler, and how many wait for it
_children_lock = threading.Lock()


def is_compiled(solver: Solver, instance: Instance) -> bool:
    """Whether running the solver on this instance will only load kernels."""
    return not missing(_workers(solver, instance))


def warm(solver: Solver, instance: Instance) -> None:
    """Loads, or else compiles, every kernel that the solver may need for this instance."""
    make_ready(_workers(solver, instance))


def missing(solvers: Iterable[Solver]) -> list[Solver]:
    """Those whose kernels have yet to be compiled."""
    return [solver for solver in _with_kernels(solvers) if solver.name not in _loaded and not _marker(solver).exists()]


def make_ready(solvers: Iterable[Solver], cancelled: Callable[[], bool] = lambda: False) -> None:
    """Compiles what is missing, side by side, and loads it. If a child fails, its kernels are compiled here."""
    solvers = _with_kernels(solvers)
    _compile_in_children(missing(solvers), cancelled)
    for solver in solvers:
        if not cancelled():
            _load(solver)


def compile_in_child(solver: Solver, instance: Instance, cancelled: Callable[[], bool]) -> None:
    """Fills the cache, and loads nothing."""
    _compile_in_children(missing(_workers(solver, instance)), cancelled)


def compile_ahead(jobs: Iterable[tuple[Solver, Instance]]) -> Callable[[], None]:
    """Fills the cache for these in the background, one at a time. Returns the function that cancels that."""
    cancelled = threading.Event()

    def compile_each(jobs: list[tuple[Solver, Instance]]) -> None:
        for solver in (worker for job in jobs for worker in _workers(*job)):
            if not cancelled.is_set():
                _compile_in_children(missing([solver]), cancelled.is_set, _LOW_PRIORITY)

    threading.Thread(target=compile_each, args=(list(jobs),), name="packviz-compiling", daemon=True).start()
    return cancelled.set


def _compile_in_children(solvers: list[Solver], cancelled: Callable[[], bool], *options: str) -> None:
    with contextlib.ExitStack() as stack:
        children = [stack.enter_context(_child(solver.name, options)) for solver in solvers]
        while any(child.poll() is None for child in children) and not cancelled():
            time.sleep(_POLL_SECONDS)


@contextlib.contextmanager
def _child(name: str, options: tuple[str, ...]) -> Iterator[subprocess.Popen[bytes]]:
    """The process that compiles a solver. It is ended when the last who waits for it gives up."""
    with _children_lock:
        child, waiting = _children.get(name) or (_start_child(name, options), 0)
        _children[name] = child, waiting + 1
    try:
        yield child
    finally:
        with _children_lock:
            _, waiting = _children.pop(name)
            if waiting > 1:
                _children[name] = child, waiting - 1
            else:
                with child:
                    child.kill()


def _start_child(name: str, options: tuple[str, ...]) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, name, *options],
        env={**os.environ, "PACKVIZ_CACHE": str(cache.root().parent), "PYTHONPATH": os.pathsep.join(sys.path)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _load(solver: Solver) -> None:
    """Calls each of the solver's kernels once."""
    if solver.name in _loaded:
        return
    with _loading:
        (solver.warm_up or partial(solve_and_explain, solver))(sample(max(solver.dimensions)))
        _loaded.add(solver.name)
    with contextlib.suppress(OSError):
        _marker(solver).touch()


def sample(dimension: int) -> Instance:
    """A tiny instance that no solver finishes with its first try."""
    sizes = [(4, 3, 2), (5, 4, 3), (6, 3, 4), (7, 5, 3)]
    return Instance((Container((11, 10, 5)[:dimension]),), tuple(Item(size[:dimension], 3) for size in sizes))


def _workers(solver: Solver, instance: Instance) -> list[Solver]:
    return solver.delegates(instance) if solver.delegates else [solver]


def _with_kernels(solvers: Iterable[Solver]) -> list[Solver]:
    return [solver for solver in solvers if solver.name in registry.built_in() and not solver.delegates]


def _marker(solver: Solver) -> Path:
    code = solver.pack or solver.plan
    return cache.folder_for(getattr(code, "func", code).__module__) / f"{solver.name}.ready"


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


def _main(arguments: list[str]) -> None:
    """Compiles the solvers that are named, or all of them."""
    gc.disable()  # compiling makes millions of objects, and this process ends with it
    if _LOW_PRIORITY in arguments and hasattr(os, "nice"):
        os.nice(5)
    names = [name for name in arguments if name != _LOW_PRIORITY] or list(registry.built_in())
    for solver in map(registry.get, names):
        if missing([solver]):
            _load(solver)
    os._exit(0)  # tearing the compiler down would keep the parent waiting


if __name__ == "__main__":
    _main(sys.argv[1:])
