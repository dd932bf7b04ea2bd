"""A1 and CACD1: finish each of the best few actions greedily, and commit the one that ends best."""

from __future__ import annotations

from collections.abc import Callable, Generator, Mapping
from dataclasses import replace
from functools import partial
from math import prod
from typing import Any

from packviz.model.grid import Ints
from packviz.model.layout import sizes_of
from packviz.solvers.events import Event, Found, Partial
from packviz.solvers.methods.shared.position import Position
from packviz.solvers.running.slices import PAUSE, Sliced, Workers

Finishes = dict[bytes, Ints]  # by a move's bytes, every move of the greedy finish that follows it


def look_ahead(position: Position, shortlist: Callable[[], Sliced[Ints]]) -> Generator[Event, None, bool]:
    """Returns whether the packing is perfect. A step's note holds `ahead`: the volume that each action ended with."""
    notes: dict[int, Mapping[str, Any]] = {}
    known: Finishes = {}
    with Workers(position.task.threads) as workers:
        while len(actions := (yield from shortlist())):
            depth = len(position.moves)
            finishes, volumes = yield from _try_each(position, actions, known, workers)
            notes[position.start.step_count + depth] = {"ahead": volumes}
            best = finishes[volumes.index(max(volumes))]
            if is_perfect(position, best):
                yield Found(position.packing(best, notes))
                return True
            position.play(best[depth : depth + 1])
            known = _still_known(finishes, best, depth)
            completion = position.packing(best, notes)
            yield Partial(
                partial(completion.first, position.start.step_count + depth + 1), partial(replace, completion)
            )
    yield Found(position.packing(position.moves, notes))
    return False


def is_perfect(position: Position, moves: Ints) -> bool:
    """Whether these moves fill the container or place everything."""
    start, task = position.start.boxes, position.task
    if len(start) + position.pieces_in(moves) == position.stock.counts.sum():
        return True
    return _volume_with_start(position, moves) == prod(task.size)


def _volume_with_start(position: Position, moves: Ints) -> int:
    start = position.start.boxes
    return position.volume_of(moves) + (int(sizes_of(start).prod(axis=1).sum()) if len(start) else 0)


def _try_each(
    position: Position, actions: Ints, known: Finishes, workers: Workers
) -> Generator[Event, None, tuple[list[Ints], list[int]]]:
    """The finishes and their volumes, up to the first perfect one."""
    finishes: list[Ints] = []
    volumes: list[int] = []
    for finish in workers.in_order(partial(_finish, position, actions, known), len(actions)):
        if finish is None:
            yield PAUSE
            continue
        finishes.append(finish)
        volumes.append(_volume_with_start(position, finish))
        if volumes[-1] > max(volumes[:-1], default=0):
            if is_perfect(position, finish):
                break
            if not len(position.moves):  # so that a run stopped within its first step has an answer
                yield Partial(lambda: position.start, partial(position.packing, finish, {}))
    return finishes, volumes


def _finish(position: Position, actions: Ints, known: Finishes, number: int) -> Sliced[Ints]:
    finish = known.get(actions[number].tobytes())
    return finish if finish is not None else (yield from position.finish_after(actions[number]))


def _still_known(finishes: list[Ints], best: Ints, depth: int) -> Finishes:
    """A finish that made the committed move second passes through the same position with the two swapped."""
    committed, known = best[depth].tobytes(), {}
    for finish in finishes:
        if len(finish) > depth + 1 and finish[depth + 1].tobytes() == committed:
            swapped = finish.copy()
            swapped[[depth, depth + 1]] = finish[[depth + 1, depth]]
            known[finish[depth].tobytes()] = swapped
    if len(best) > depth + 1:
        known[best[depth + 1].tobytes()] = best
    return known
