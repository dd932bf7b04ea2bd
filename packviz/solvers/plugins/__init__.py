"""Solvers from users' own files and packages. Each run takes place in a child process: see `host`."""

from __future__ import annotations

import contextlib
import inspect
import json
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Generator, Iterator
from functools import cache, partial
from importlib.metadata import entry_points
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from packviz.model.errors import InputError, SolverError
from packviz.plugin import Piece, Problem, _Declared
from packviz.solvers import registry
from packviz.solvers.events import Event, Found, Packing, Partial, Waiting
from packviz.solvers.plugins import host, rounds
from packviz.solvers.spec import Parameter, Solver
from packviz.solvers.task import Task

ENTRY_POINTS = "packviz.solvers"
_WIDEST_SETTING = 1e18
_PATIENCE_SECONDS = 0.02
_MOST_STORED_BOXES = 500_000  # of look-aheads, which cannot be worked out again without running the plug-in

_files: dict[Path, None] = {}


def load_file(path: str | os.PathLike[str]) -> list[str]:
    """Runs a Python file, registers the solvers in it, and returns their names."""
    if not os.path.isfile(path):
        raise InputError(f"{path}: there is no such plug-in file")
    names = _load(Path(path).resolve(), str(path))
    _files[Path(path).resolve()] = None
    return names


def loaded_files() -> tuple[Path, ...]:
    """What another process must load to have the same solvers."""
    return tuple(_files)


@cache
def load_entry_points() -> list[str]:
    """Registers the solvers of installed packages, and returns a warning for each package that fails."""
    warnings = []
    for entry in entry_points(group=ENTRY_POINTS):
        try:
            _load(entry.module, f"the plug-in {entry.name}")
        except InputError as error:
            warnings.append(str(error))
    return warnings


def _load(source: Path | str, label: str) -> list[str]:
    try:
        with contextlib.redirect_stdout(sys.stderr):
            declared = host.declared_in(source)
        for found in declared.values():
            registry.add(_solver(source, found))
    except InputError as error:
        raise InputError(f"{label}: {error}") from error
    except (Exception, SystemExit) as error:
        raise InputError(f"{label} could not be loaded: {host.describe(error)}") from error
    if not declared:
        raise InputError(f'{label} has no solver; mark a function with @solver("name") from packviz.plugin')
    return list(declared)


def _solver(source: Path | str, declared: _Declared) -> Solver:
    return Solver(
        declared.name,
        declared.name,
        (inspect.getdoc(declared.function) or "A plug-in.").splitlines()[0],
        pack=partial(_pack, source, declared.name),
        round_of=rounds.round_of,
        pseudocode=declared.pseudocode,
        dimensions=(declared.dimension,),
        rules=frozenset({"guillotine"} if declared.guillotine else ()),
        parameters=tuple(
            Parameter(name, default, least=-_WIDEST_SETTING, most=_WIDEST_SETTING)
            for name, default in declared.settings.items()
        ),
    )


def _problem(task: Task) -> Problem:
    instance = task.instance
    sizes: dict[int, list[tuple[Any, ...]]] = {}
    for item, *size in task.shapes.tolist():
        sizes.setdefault(item, []).append(tuple(map(instance.length, size)))
    pieces = []
    for index, ways in sizes.items():
        item = instance.items[index]
        value = prod(item.size) if item.value is None else item.value
        pieces += [Piece(index, tuple(ways), instance.label(index), value)] * int(task.counts[index])
    return Problem(tuple(map(instance.length, task.size)), pieces, task.seed, dict(task.settings))


def _pack(source: Path | str, name: str, task: Task) -> Iterator[Event]:
    boxes: list[list[int]] = []
    notes: dict[int, dict[str, Any]] = {}
    coming: dict[str, Any] = {}  # for the next step's note
    stored = 0

    def first(count: int) -> Packing:
        rows = np.array(boxes[:count], np.int64).reshape(-1, 1 + 2 * task.dimension)
        return Packing(rows, notes={index: notes[index] for index in range(count)})

    with contextlib.closing(
        _converse((source, name, _problem(task), task.instance.tick, task.recorder is not None))
    ) as answers:
        for answer in answers:
            if answer is None:
                yield Waiting(f"waiting for {name}")
            elif "error" in answer:
                raise SolverError(f"{name} {answer['error']}")
            elif "round" in answer:
                ahead = rounds.take(task, partial(first, len(boxes)), answer)
                if ahead and (stored := stored + rounds.size_of(ahead)) <= _MOST_STORED_BOXES:
                    coming = {"tried": ahead}
            elif "box" in answer:
                sentence = answer["sentence"] or f"{task.piece_text(np.array(answer['box']))} is placed."
                notes[len(boxes)] = {
                    "sentence": sentence,
                    "scores": answer["scores"],
                    **rounds.code_in(answer),
                    **coming,
                }
                coming = {}
                boxes.append(answer["box"])
                yield Partial(partial(first, len(boxes)))
            else:
                yield Found(first(len(boxes)))
                return


def _converse(request: object) -> Generator[dict[str, Any] | None, None, None]:
    """The child's answers, with None whenever it keeps us waiting. Closing this ends the child."""
    child = subprocess.Popen(
        # By its path, since importing this package would take the child longer than most plug-ins run.
        [sys.executable, "-P", host.__file__],
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        # Ctrl-C is for the parent, which keeps the moves made so far. Each system ignores the other's way of saying so.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )
    answers: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
    listener = threading.Thread(target=_listen, args=(child, request, answers), daemon=True)
    listener.start()
    try:
        while True:
            try:
                yield answers.get(timeout=_PATIENCE_SECONDS)
            except queue.Empty:
                yield None
    finally:
        child.kill()
        child.wait()
        listener.join(1)


def _listen(child: subprocess.Popen[bytes], request: object, answers: queue.SimpleQueue[dict[str, Any]]) -> None:
    assert child.stdin and child.stdout
    with contextlib.suppress(OSError, ValueError), child.stdin, child.stdout:
        pickle.dump(request, child.stdin)
        child.stdin.flush()
        for line in child.stdout:
            answers.put(answer := json.loads(line))
            if "done" in answer or "error" in answer:
                return
    answers.put({"error": f"crashed: its process ended with status {child.wait()}"})
