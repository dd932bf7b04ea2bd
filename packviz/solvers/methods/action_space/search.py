"""A0 and A1."""

from __future__ import annotations

from collections.abc import Iterator

from packviz.model.grid import Ints
from packviz.solvers.events import Event
from packviz.solvers.methods.action_space import kernels
from packviz.solvers.methods.shared.look_ahead import look_ahead
from packviz.solvers.methods.shared.memory import prepare
from packviz.solvers.methods.shared.position import greedy
from packviz.solvers.methods.shared.sheet import Sheet, shapes_of
from packviz.solvers.methods.shared.stock import stock_of
from packviz.solvers.running.slices import Sliced
from packviz.solvers.task import Task


class ActionSpaces(Sheet):
    def _advance(self, work: int, placing: bool) -> int:
        return kernels.advance(self.board, self.shapes, work, placing)


def pack_a0(task: Task) -> Iterator[Event]:
    yield from prepare(task, stock_of, shapes_of)
    yield from greedy(ActionSpaces(task, task.start))


def pack_a1(task: Task) -> Iterator[Event]:
    yield from prepare(task, stock_of, shapes_of)
    sheet = ActionSpaces(task, task.start)
    percent, least, most = (task.settings[name] for name in ("percent", "least", "most"))

    def shortlist() -> Sliced[Ints]:
        ranked = yield from sheet.rank(most)
        return sheet.moves_of(ranked[: max(sheet.action_count * percent // 100, least)])

    yield from look_ahead(sheet, shortlist)
