"""The process in which a plug-in runs, so that no loop, exit or crash of its can take packviz with it.

It reads one pickled request, and answers with a JSON object a line. It imports little, to start quickly.
"""

from __future__ import annotations

import importlib
import json
import math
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

from packviz.plugin import Move, Problem, _Declared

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


def _answers(source: Path | str, name: str, problem: Problem, tick: Fraction) -> Iterator[dict[str, Any]]:
    left = Counter(piece.item for piece in problem.pieces)
    pieces = {piece.item: piece for piece in problem.pieces}

    def ticks(lengths: Any) -> list[int]:
        return [math.floor(Fraction(length) / tick + _FLOAT_SLACK) for length in lengths]

    walls = ticks(problem.size)
    for number, move in enumerate(declared_in(source)[name](problem), 1):
        try:
            if not isinstance(move, Move):
                raise _BadMove(f"is a {type(move).__name__}, not a Move")
            item, position, size = move.piece.item, ticks(move.position), ticks(move.size)
            if left[item] < 1:
                raise _BadMove("places a piece more often than there are such pieces")
            if size not in map(ticks, pieces[item].sizes):
                raise _BadMove("has a size that is not one of its piece's sizes")
            if any(not 0 <= low <= wall - side for low, side, wall in zip(position, size, walls, strict=True)):
                raise _BadMove("is outside the container")
            scores = {str(term): float(score) for term, score in (move.scores or {}).items()}
        except (AttributeError, TypeError, ValueError, OverflowError) as error:
            raise _BadMove(f"move {number} needs a piece, a position, a size and numeric scores: {error}") from error
        except _BadMove as error:
            raise _BadMove(f"move {number} {error}") from error
        left[item] -= 1
        finite = {term: score for term, score in scores.items() if math.isfinite(score)}
        yield {"box": [int(item), *position, *size], "sentence": str(move.sentence), "scores": finite}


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
