"""A1, HA and CACD1: finish each of the best few actions greedily, and commit the one that ends best.

The greedy rule depends on the position alone, and not on the order of the moves that led to it. That spares many
finishes. The best finish so far goes on with the first-ranked action of the next step, so its value is known there.
So is that of any action whose finish made the committed move second: with the two swapped, it passes through the same
position. Neither can beat the best finish, so only that one's moves are kept.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.events import Event, Found, Partial
from packviz.solvers.methods.shared.finishes import EndedTrial, Finisher
from packviz.solvers.methods.shared.position import Notes, Position
from packviz.solvers.running.slices import Sliced


@dataclass
class _BestFinish:
    """Every move since the start: those committed, and then the best finish found from there."""

    moves: Ints
    volume: int = 0
    perfect: bool = False
    known: dict[bytes, int] = field(default_factory=dict)  # by action: the volume that its finish reaches


def look_ahead(
    position: Position, shortlist: Callable[[], Sliced[Ints]], first_note: Mapping[str, Any] = {}
) -> Generator[Event, None, bool]:
    """Returns whether the packing is perfect. A step's note holds `ahead`: the volume that each action ended with."""
    task, best = position.task, _BestFinish(position.moves)
    notes: Notes = {}
    with Finisher(task.threads) as finisher:
        while not best.perfect and len(actions := (yield from shortlist())):
            depth = position.move_count
            index = position.start.step_count + depth
            volumes = yield from _try_each(position, actions, best, finisher, first_note)
            notes = {**notes, index: {"ahead": volumes, **({} if depth else first_note)}}
            whole = partial(position.packing, best.moves, notes)
            position.play(best.moves[depth : depth + 1])
            finisher.settle()
            yield Partial(partial(position.packing, best.moves[: depth + 1], notes), whole)
    yield Found(position.packing(best.moves, notes))
    return best.perfect


def _try_each(
    position: Position, actions: Ints, best: _BestFinish, finisher: Finisher, first_note: Mapping[str, Any]
) -> Generator[Event, None, list[int]]:
    """The volumes that the actions end with, up to the first perfect one. Brings `best` up to date."""
    depth, names = position.move_count, [action.tobytes() for action in actions]
    volumes = [best.known.get(name, 0) for name in names]
    unknown = [number for number, name in enumerate(names) if name not in best.known]
    second_moves: dict[int, bytes] = {}
    for finish in finisher.finishes(position, actions[unknown]):
        if not isinstance(finish, EndedTrial):
            yield finish
            continue
        number = unknown[finish.number]
        volumes[number], second_moves[number] = finish.volume, finish.moves[1:2].tobytes()
        if finish.volume > best.volume or finish.perfect:
            best.moves = np.concatenate([best.moves[:depth], finish.moves])
            best.volume, best.perfect = finish.volume, finish.perfect
            if finish.perfect:
                return volumes[: number + 1]
            if depth == 0:  # so that a run stopped within its first step has an answer
                notes = {0: first_note} if first_note else {}
                finisher.settle()
                yield Partial(lambda: position.start, partial(position.packing, best.moves, notes))
    committed = best.moves[depth].tobytes()
    best.known = {names[number]: volumes[number] for number, second in second_moves.items() if second == committed}
    best.known[best.moves[depth + 1 : depth + 2].tobytes()] = best.volume
    return volumes
