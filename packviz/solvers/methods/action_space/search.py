"""A0 and A1."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Self

from packviz.model.grid import Ints
from packviz.solvers.events import Event
from packviz.solvers.methods.action_space import kernels
from packviz.solvers.methods.shared.caching import prepare
from packviz.solvers.methods.shared.kinds import kinds_of
from packviz.solvers.methods.shared.look_ahead import look_ahead
from packviz.solvers.methods.shared.position import greedy
from packviz.solvers.methods.shared.sheet import SheetPosition, shapes_of
from packviz.solvers.methods.shared.trials import Trials
from packviz.solvers.running.slices import Sliced
from packviz.solvers.task import Task


class ActionSpacePosition(SheetPosition):
    """A sheet whose actions are ranked by (k, n, p)."""

    def _advance(self, work: int, placing: bool) -> tuple[int, int]:
        return kernels.advance(self.board, self.shapes, work, placing)

    def finish_each(self, base: Self, trials: Trials, work: int) -> tuple[int, int]:
        return kernels.finish_each(self.board, base.board, self.shapes, trials, work)


def pack_a0(task: Task) -> Iterator[Event]:
    yield from prepare(task, kinds_of, shapes_of)
    yield from greedy(ActionSpacePosition(task, task.start))


def pack_a1(task: Task) -> Iterator[Event]:
    yield from prepare(task, kinds_of, shapes_of)
    sheet = ActionSpacePosition(task, task.start)
    percent, least, most = (task.settings[name] for name in ("percent", "least", "most"))

    def shortlist() -> Sliced[Ints]:
        """Steps 1 and 2 of A1 (section 4.2)."""
        ranked = yield from sheet.rank(most)
        return sheet.moves_of(ranked[: max(sheet.action_count * percent // 100, least)])

    yield from look_ahead(sheet, shortlist)
