"""The greedy construction with its restarts (the paper's section 3), and HA, which looks ahead from every action."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from math import prod
from typing import Self

import numpy as np

from packviz.model.grid import Ints
from packviz.model.search import Round, RoundKind, Trial, TrialLayout, Verdict
from packviz.model.words import counted
from packviz.solvers.events import Event, Found, Packing
from packviz.solvers.geometry.chance import seeded
from packviz.solvers.methods.caving_greedy import kernels
from packviz.solvers.methods.shared.caching import prepare
from packviz.solvers.methods.shared.finishes import EndedTrial, Finisher
from packviz.solvers.methods.shared.kinds import kinds_of
from packviz.solvers.methods.shared.look_ahead import look_ahead
from packviz.solvers.methods.shared.position import Notes, construct, greedy
from packviz.solvers.methods.shared.pseudocode import Pseudocode
from packviz.solvers.methods.shared.reasons import percentages
from packviz.solvers.methods.shared.sheet import SheetPosition, shapes_of
from packviz.solvers.methods.shared.trials import Trials
from packviz.solvers.running.slices import Sliced, complete
from packviz.solvers.task import Task

_SALTS = 2**52  # so that any reader of JSON keeps one exactly
_RESTARTS_A_ROUND = 100

GREEDY_CODE = Pseudocode(
    {
        "Restart": "for each piece, lying and then standing:",
        "open": "  put it in the lower left corner of an empty sheet",
        "loop": "  while some piece fits a corner:",
        "list": "    list the actions: a piece, a way up, a corner",
        "Distance": "    measure each one's d, to the nearest third piece or wall",
        "Caving degree": "    rank them by C = 1 - d / √(w h): most first",
        "Contacts": "      then by what they touch: most first",
        "Ties": "      then by the tie rule; the paper's is at random",
        "place": "    place the first in rank",
        "keep": "  keep the layout if it is the fullest so far",
        "stop": "  stop if it is full, or has every piece",
    }
)


class DistancePosition(SheetPosition):
    """A sheet whose actions are ranked by C. A packing's record holds the `salt` of its random choices."""

    def __init__(self, task: Task, start: Packing | None) -> None:
        super().__init__(task, start)
        salt = self.start.record.get("salt")
        if not (isinstance(salt, int) and 0 <= salt < _SALTS):
            salt = _salt(task.seed, 0)
        ties = kernels.TIES.index(task.settings.get("ties", "corners"))  # HA has no such setting
        self.variant = kernels.Variant(ties, kernels.DISTANCES.index(task.settings["distance"]), int(salt))
        self.start = replace(self.start, record={"salt": salt})

    def _advance(self, work: int, placing: bool) -> tuple[int, int]:
        return kernels.advance(self.board, self.shapes, self.variant, work, placing)

    def finish_each(self, base: Self, trials: Trials, work: int) -> tuple[int, int]:
        return kernels.finish_each(self.board, base.board, self.shapes, self.variant, trials, work)


def pack_ha(task: Task) -> Iterator[Event]:
    yield from prepare(task, kinds_of, shapes_of)
    sheet = DistancePosition(task, task.start)

    def every_action() -> Sliced[Ints]:
        yield from sheet.rank(1)  # which counts them
        return sheet.moves_of((yield from sheet.rank(max(sheet.action_count, 1))))

    yield from look_ahead(sheet, every_action)


def pack_greedy(task: Task) -> Iterator[Event]:
    yield from prepare(task, kinds_of, shapes_of)
    empty = DistancePosition(task, task.start)
    if len(empty.start.boxes) or not len(task.shapes):
        yield from greedy(empty)
        return
    restarts = _Restarts(empty)
    try:
        yield from restarts.run()
    finally:  # also when the run is stopped
        restarts.report()


class _Restarts:
    """Restart number i, from 0, opens with the piece `openings[i]`, and has a salt that depends on i and the seed."""

    def __init__(self, empty: DistancePosition) -> None:
        self.empty, self.task = empty, empty.task
        self.openings = _openings(self.task)
        self.areas: list[int] = []  # of those that have ended
        self.best = 0
        self._reported = 0

    def run(self) -> Iterator[Event]:
        """The first restart is shown as it grows. Of the others, only those that beat all before them are yielded."""
        task, first = self.task, self._opened(0)
        packing = yield from construct(first, self._notes(0))
        best_rank, best_area = task.rank(packing), first.volume
        self.areas.append(best_area)
        yield Found(packing, self._label(0))
        if first.perfect:
            return
        by_area = task.instance.goal != "strip" and not task.instance.has_values and not task.instance.grid.kerf
        later = self.empty.kinds.with_kinds(self.openings[1:])
        with Finisher(task.threads) as finisher:
            for finish in finisher.finishes(self.empty, later, lambda number: _salt(task.seed, number + 1)):
                if not isinstance(finish, EndedTrial):
                    yield finish
                    continue
                self.areas.append(finish.volume)
                if finish.volume >= best_area or not by_area:
                    packing = self._packing(finish.number + 1, finish.moves)
                    if task.rank(packing) > best_rank:
                        self.best, best_rank, best_area = finish.number + 1, task.rank(packing), finish.volume
                        finisher.settle()
                        yield Found(packing, self._label(self.best))
                if len(self.areas) % _RESTARTS_A_ROUND == 0:
                    self.report()
            finisher.settle()

    def report(self) -> None:
        """Records the restarts that have ended since the last report, as one round."""
        numbers, self._reported = range(self._reported, len(self.areas)), len(self.areas)
        if numbers and self.task.recorder is not None:
            title = f"Restarts {numbers.start + 1:,} to {numbers.stop:,}"
            self.task.record(title, partial(self._round, title, numbers, self.best), improves=self.best in numbers)

    def _opened(self, number: int) -> DistancePosition:
        sheet = DistancePosition(self.task, replace(self.empty.start, record={"salt": _salt(self.task.seed, number)}))
        sheet.play(sheet.move_of(self.openings[number])[np.newaxis])
        return sheet

    def _notes(self, number: int) -> Notes:
        return {0: {"restart": number + 1, "restarts": len(self.openings)}}

    def _label(self, number: int) -> str:
        return f"restart {number + 1}: {self.task.piece_text(self.openings[number])} first"

    def _packing(self, number: int, moves: Ints) -> Packing:
        packing = self.empty.packing(moves, self._notes(number))
        return replace(packing, record={"salt": _salt(self.task.seed, number)})

    def _layout(self, number: int) -> TrialLayout:
        packing = self._packing(number, complete(self._opened(number).finish()))
        return TrialLayout(self.task.layouts(packing), marked=np.arange(1))

    def _round(self, title: str, numbers: range, best: int) -> Round:
        areas, whole = self.areas[: numbers.stop], prod(self.task.size)
        shares = percentages(areas, whole)

        def trial(number: int) -> Trial:
            if number == best:
                why = f"Kept: it fills {shares[best]}, and no restart so far does better."
            elif areas[number] >= areas[best]:
                ahead = "does no worse by the goal, and came first" if best < number else "does better by the goal"
                why = f"It fills {shares[number]}, but restart {best + 1:,} {ahead}."
            else:
                why = f"It fills {shares[number]}, and restart {best + 1:,} fills {shares[best]}."
            verdict = Verdict.BEST if number == best else Verdict.DROPPED
            value, build = 100 * areas[number] / whole, partial(self._layout, number)
            return Trial(self._label(number), value, shares[number], verdict, why, build)

        sentence = (
            f"{counted(len(numbers), 'restart')} of {len(self.openings):,}, each with another piece or way up in the "
            f"lower left corner. The best so far is {self._label(best)}, which fills {shares[best]}."
        )
        found = Round(RoundKind.RESTARTS, title, sentence, "fill", tuple(map(trial, numbers)), len(numbers))
        values = {
            "Restart": f"{numbers.stop:,} of {len(self.openings):,}",
            "keep": f"restart {best + 1:,}: {shares[best]}",
        }
        return GREEDY_CODE.for_round(found, "keep", values)


def _openings(task: Task) -> Ints:
    """Each piece in the lower left corner, as a box: lying, then standing."""
    counts = task.counts[task.shapes[:, 0]]
    shapes = np.repeat(task.shapes, counts, axis=0)
    copies = np.arange(len(shapes)) - np.repeat(np.cumsum(counts) - counts, counts)  # which piece of its item
    items, widths, heights = shapes.T
    shapes = shapes[np.lexsort((heights > widths, copies, items))]
    return np.insert(shapes, [1, 1], 0, axis=1)


def _salt(seed: int, restart: int) -> int:
    return int(seeded(seed, restart)[0]) % _SALTS
