"""The process in which a plug-in runs, so that no loop, exit or crash of its can take packviz with it.

It reads one pickled request, and answers with a JSON object a line. It imports little, to start quickly.
"""

from __future__ import annotations

import importlib
import json
import math
import operator
import os
import pickle
import sys
import threading
import traceback
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from types import ModuleType
from typing import Any

from packviz.plugin import Attempt, CodeLine, Move, Problem, Tried, _Declared

_KINDS = ("look-ahead", "restarts", "generation", "move")
_FLOAT_SLACK = Fraction(1, 10**6)  # of a tick: 0.7 + 0.1 is meant as 0.8


class _BadMove(Exception):
    pass


def declared_in(source: Path | str) -> dict[str, _Declared]:
    """Runs a file, or imports a module, and returns the solvers in it."""
    if isinstance(source, str):
        module = importlib.import_module(source)
    else:
        module = sys.modules[f"packviz_plugin_{source.stem}"] = ModuleType(f"packviz_plugin_{source.stem}")
        module.__file__ = str(source)
        if str(source.parent) not in sys.path:
            sys.path.append(str(source.parent))
        exec(compile(source.read_bytes(), source, "exec", dont_inherit=True), vars(module))
    return {found.name: found for found in vars(module).values() if isinstance(found, _Declared)}


def describe(error: BaseException) -> str:
    """The exception, and the last line of the plug-in's own file that it passed through."""
    ours = Path(__file__).parents[2]
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not Path(frame.filename).is_relative_to(ours) and "importlib" not in frame.filename
    ]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    place = f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""
    return f"{type(error).__name__}: {error}{place}"


class _Translator:
    """From what a plug-in yields to JSON, in ticks. It keeps count of the pieces that are left."""

    def __init__(self, problem: Problem, tick: Fraction) -> None:
        self._tick = tick
        self._left = Counter(piece.item for piece in problem.pieces)
        self._sizes = {piece.item: list(map(self._ticks, piece.sizes)) for piece in problem.pieces}
        self._walls = self._ticks(problem.size)

    def _ticks(self, lengths: Any) -> list[int]:
        return [math.floor(Fraction(length) / self._tick + _FLOAT_SLACK) for length in lengths]

    def _box(self, move: Move, left: Counter[int]) -> list[int]:
        if not isinstance(move, Move):
            raise _BadMove(f"is a {type(move).__name__}, not a Move")
        item, position, size = move.piece.item, self._ticks(move.position), self._ticks(move.size)
        if left[item] < 1:
            raise _BadMove("places a piece more often than there are such pieces")
        if size not in self._sizes[item]:
            raise _BadMove("has a size that is not one of its piece's sizes")
        if any(not 0 <= low <= wall - side for low, side, wall in zip(position, size, self._walls, strict=True)):
            raise _BadMove("is outside the container")
        left[item] -= 1
        return [int(item), *position, *size]

    def move(self, move: Move) -> dict[str, Any]:
        box = self._box(move, self._left)
        scores = {str(term): float(score) for term, score in (move.scores or {}).items()}
        finite = {term: score for term, score in scores.items() if math.isfinite(score)}
        return {"box": box, "sentence": str(move.sentence), "scores": finite}

    def round(self, tried: Tried) -> dict[str, Any]:
        if tried.kind not in _KINDS:
            raise _BadMove(f"is of the kind {tried.kind!r}; the kinds are {', '.join(_KINDS)}")
        attempts = [self._attempt(attempt, with_parents=True) for attempt in tried.attempts]
        words = {key: str(getattr(tried, key)) for key in ("kind", "title", "sentence", "measure")}
        return {"round": {**words, "attempts": attempts}}

    def _attempt(self, attempt: Attempt, *, with_parents: bool) -> dict[str, Any]:
        left = self._left.copy()
        value = None if attempt.value is None else float(attempt.value)
        return {
            "boxes": [self._box(move, left) for move in attempt.moves],
            "kept": bool(attempt.kept),
            "label": str(attempt.label),
            "reason": str(attempt.reason),
            "value": value if value is not None and math.isfinite(value) else None,
            "parents": [self._attempt(parent, with_parents=False) for parent in attempt.parents if with_parents],
        }


def _answers(
    source: Path | str, name: str, problem: Problem, tick: Fraction, watched: bool
) -> Iterator[dict[str, Any]]:
    translator, moves = _Translator(problem, tick), 0
    code: dict[str, Any] = {}
    for event in declared_in(source)[name](problem):
        what, needs = f"move {moves + 1}", "a piece, a position, a size and numeric scores"
        try:
            if isinstance(event, CodeLine):
                what, needs = f"the CodeLine before {what}", "a whole number"
                line = operator.index(event.number) - 1
                code = {"line": line, "values": {**code.get("values", {}), line: str(event.value)}}
            elif isinstance(event, Tried):
                what, needs = f"a trial before {what}", "to be an Attempt, with a list of moves"
                if watched:
                    yield translator.round(event) | code
            else:
                yield translator.move(event) | code
                moves, code = moves + 1, {}
        except (AttributeError, TypeError, ValueError, OverflowError) as error:
            raise _BadMove(f"{what} needs {needs}: {error}") from error
        except _BadMove as error:
            raise _BadMove(f"{what} {error}") from error


def _leave_with_parent(lifeline: int) -> None:
    os.read(lifeline, 1)
    os._exit(0)


def _serve() -> None:
    request = pickle.load(sys.stdin.buffer)
    channel = os.fdopen(os.dup(1), "w", encoding="ascii")
    threading.Thread(target=_leave_with_parent, args=(os.dup(0),), daemon=True).start()
    os.dup2(2, 1)  # what the plug-in prints goes to standard error
    sys.stdout, sys.stdin = sys.stderr, open(os.devnull)  # noqa: SIM115
    last: dict[str, Any] = {"done": True}
    try:
        for answer in _answers(*request):
            print(json.dumps(answer), file=channel, flush=True)
    except _BadMove as error:
        last = {"error": f"made an invalid layout: {error}"}
    except BaseException as error:
        last = {"error": f"failed: {describe(error)}"}
    print(json.dumps(last), file=channel, flush=True)


if __name__ == "__main__":
    _serve()
