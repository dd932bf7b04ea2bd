"""The greedy construction and its restarts."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.events import Event, Found, Packing, Partial
from packviz.solvers.geometry.chance import seeded
from packviz.solvers.methods.caving_greedy import kernels
from packviz.solvers.methods.shared.look_ahead import is_perfect
from packviz.solvers.methods.shared.memory import prepare
from packviz.solvers.methods.shared.position import greedy
from packviz.solvers.methods.shared.sheet import Sheet, shapes_of
from packviz.solvers.methods.shared.stock import stock_of
from packviz.solvers.running.slices import PAUSE, Sliced, Workers
from packviz.solvers.task import Task

_SALTS = 2**52  # so that any reader of JSON keeps one exactly


class Corners(Sheet):
    """A packing's record holds the `salt` of its random choices."""

    def __init__(self, task: Task, start: Packing | None) -> None:
        super().__init__(task, start)
        salt = self.start.record.get("salt")
        self.salt = salt if isinstance(salt, int) and 0 <= salt < _SALTS else _salt(task.seed, 0)
        self.start = replace(self.start, record={"salt": self.salt})

    def _advance(self, work: int, placing: bool) -> int:
        ties = kernels.Ties(self.task.settings["ties"] == "area", int(self.salt))
        return kernels.advance(self.board, self.shapes, ties, work, placing)


def pack(task: Task) -> Iterator[Event]:
    yield from prepare(task, stock_of, shapes_of)
    empty = Corners(task, task.start)
    if len(empty.start.boxes) or not len(task.shapes):
        yield from greedy(empty)
        return
    openings, sheets = _openings(task), dict[int, Corners]()

    def restart(number: int) -> Sliced[int]:
        sheet = empty.copy()
        sheet.salt = _salt(task.seed, number)
        sheet.play(sheet.move_of(openings[number])[np.newaxis])
        sheets[number] = sheet
        yield from sheet.finish()
        return number

    def packing_of(number: int) -> Packing:
        sheet = sheets[number]
        packing = sheet.packing(sheet.moves, {0: {"restart": number + 1, "restarts": len(openings)}})
        return replace(packing, record={"salt": sheet.salt})

    with Workers(task.threads) as workers:
        for number in workers.in_order(restart, len(openings)):
            if number is None:  # so that a run stopped within its first restart has an answer
                yield Partial(lambda: empty.start, partial(replace, packing_of(0))) if 0 in sheets else PAUSE
                continue
            yield Found(packing_of(number), f"restart {number + 1}: {task.piece_text(openings[number])} first")
            if is_perfect(empty, sheets.pop(number).moves):
                return


def _openings(task: Task) -> Ints:
    """Each piece in the lower left corner: lying, then standing."""
    shapes = np.repeat(task.shapes, task.counts[task.shapes[:, 0]], axis=0)
    counts = task.counts[task.shapes[:, 0]]
    copies = np.arange(len(shapes)) - np.repeat(np.cumsum(counts) - counts, counts)
    shapes = shapes[np.lexsort((shapes[:, 2] > shapes[:, 1], copies, shapes[:, 0]))]
    return np.insert(shapes, [1, 1], 0, axis=1)


def _salt(seed: int, restart: int) -> int:
    return int(seeded(seed, restart)[0]) % _SALTS
