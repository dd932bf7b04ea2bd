"""The goal `smallest`: the least box or sheet round all the pieces, with any of its sides fixed.

It asks another solver, again and again, whether everything fits a size a little smaller than the best so far. Only sums
of the pieces' sides are worth trying as lengths. Sizes with no waste at all get a part of the work, and a handful of
pieces also gets the complete search.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice, product
from math import prod

import numpy as np

from packviz.model.errors import InputError
from packviz.model.grid import Ints
from packviz.model.layout import Layout, Trace, highs_of, lows_of
from packviz.model.parts import Container
from packviz.model.result import Result
from packviz.model.search import Round, RoundKind, Trial, TrialLayout, Verdict
from packviz.solvers.engines.assemble import ASSEMBLE
from packviz.solvers.engines.exact import EXACT, MOST_PIECES
from packviz.solvers.engines.exact.fitting import Shrinking
from packviz.solvers.engines.shelf import SHELF
from packviz.solvers.events import Draft, Needs, Packing, PlanEvent
from packviz.solvers.running import work
from packviz.solvers.running.subjobs import lifted, solve_within
from packviz.solvers.spec import Job, Solver
from packviz.solvers.task import Task

_FIRST_ALLOWANCE, _ALLOWANCE_GROWTH = 15 * work.MILLISECOND, 1.08
_ALLOWANCE_WITHOUT_WASTE = 80 * work.MILLISECOND
_MOST_SIZES_WITHOUT_WASTE, _MOST_SUMS = 12, 2**16
_TRIES_SHOWN = 16
_RESTARTS, _RESTART_WORK = 8, 400_000

Size = tuple[int, ...]


class _Sizes:
    """Sizes are a task's: inside the trim, and grown by the kerf."""

    def __init__(self, job: Job, solver: Solver) -> None:
        instance = job.instance
        self.job, self.solver, self.task = job, solver, job.task(0, instance.grid.counts)
        self.open = [axis for axis, side in enumerate(instance.containers[0].size) if side is None]
        self.volume = int(self.task.sizes.prod(axis=1) @ self.task.counts)
        self.sums = [_sums(self.task, axis) for axis in range(self.task.dimension)]
        self.best: Size | None = None
        self.tries: list[tuple[Size, tuple[Layout, ...]]] = []

    def attempt(self, size: Size, solver: Solver, allowance: int) -> Generator[PlanEvent, None, bool]:
        """Whether everything was found to fit, by this solver or, if it refuses, by the usual one."""
        whole, grid = self.job.instance, self.job.instance.grid
        outer = np.array(size) - grid.kerf + grid.near[0] + grid.far[0]
        container = replace(whole.containers[0], size=tuple(map(whole.length, outer.tolist())))
        closed = replace(whole, containers=(container,), goal="fill")
        if closed.items != whole.items:
            raise InputError(
                "the container would be too long for lengths as fine as these; give them with fewer digits"
            )
        solver = self.solver if solver.objection(closed) else solver
        yield Needs((solver.name,))
        found = yield from solve_within(closed, solver, self.job.seed + work.spent(), allowance, self.job.threads)
        layouts = tuple(lifted(layout, closed, whole, None, Trace()) for layout in found.layouts)
        self.tries = [*self.tries[1 - _TRIES_SHOWN :], (size, layouts)]
        self.task.record(self.task.size_text(size), partial(_round, self.task, self.tries), size=1000 * found.placed)
        if found.placed < self.task.counts.sum():
            return False
        yield self.draft(self.task.inward(layouts[0].boxes), layouts[0].trace.ends)
        return True

    def draft(self, boxes: Ints, ends: Ints | None) -> Draft:
        lows_of(boxes)[:, self.open] -= lows_of(boxes)[:, self.open].min(axis=0)
        size = self.with_open(highs_of(boxes).max(axis=0)[self.open].tolist())
        self.best = min(self.best or size, size, key=prod)
        return Draft(replace(self.task, solver="").layouts(Packing(boxes, ends)), self.task.size_text(size))

    def with_open(self, sides: list[int]) -> Size:
        chosen = dict(zip(self.open, sides, strict=True))
        return tuple(chosen.get(axis, side) for axis, side in enumerate(self.task.size))

    def within(self, axis: int, length: float) -> int:
        """The longest sum that is no longer, or else the shortest that every piece needs."""
        return int(self.sums[axis][max(int(np.searchsorted(self.sums[axis], length, side="right")) - 1, 0)])

    def roomy(self, slack: float) -> Size:
        """As near to a cube as the fixed sides let it be, with so many times the pieces' volume."""
        fixed = prod(self.with_open([1] * len(self.open)))
        side = (slack * self.volume / fixed) ** (1 / max(len(self.open), 1))
        return self.with_open([self.within(axis, side) for axis in self.open])

    def may_hold(self, size: Size) -> bool:
        fitting = self.task.shapes[(self.task.shapes[:, 1:] <= size).all(axis=1), 0]
        return prod(size) >= self.volume and len(np.unique(fitting)) == np.count_nonzero(self.task.counts)

    def without_waste(self) -> list[Size]:
        """The most cube-like first. When the pieces turn freely, one of each set of sides is enough."""
        *chosen, last = self.open
        divisors = [self.sums[axis][self.volume % self.sums[axis] == 0].tolist() for axis in chosen]
        sizes: dict[Size, Size] = {}
        turns = self.job.instance.grid.allowed.all()
        for sides in islice(product(*divisors), _MOST_SUMS):
            rest, remainder = divmod(self.volume, prod(self.with_open([*sides, 1])))
            size = self.with_open([*sides, rest])
            if not remainder and self.within(last, rest) == rest and self.may_hold(size):
                sizes[tuple(sorted(size)) if turns else size] = size
        return sorted(sizes.values(), key=sum)[:_MOST_SIZES_WITHOUT_WASTE]

    def smaller(self, chance: np.random.Generator) -> Size | None:
        """Some sides near the best's, or further off, and the last as long as saves a random part of the waste."""
        assert self.best is not None
        last, spread = self.open[chance.integers(len(self.open))], chance.choice([0.03, 0.15, 0.5])
        sides = [self.within(axis, self.best[axis] * chance.lognormal(0, spread)) for axis in self.open]
        sides[self.open.index(last)] = 1
        most = prod(self.best) - 1 - int((prod(self.best) - self.volume) * chance.uniform() ** 2 * 0.8)
        sides[self.open.index(last)] = self.within(last, most // prod(self.with_open(sides)))
        size = self.with_open(sides)
        return size if prod(size) < prod(self.best) and self.may_hold(size) else None


def _sums(task: Task, axis: int) -> Ints:
    """The lengths that rows of pieces can have, from the least that takes every piece; all of them if they are many."""
    items, sides = task.shapes[:, 0], task.shapes[:, 1 + axis]
    least = int(np.minimum.reduceat(sides, np.flatnonzero(np.diff(items, prepend=-1))).max())
    longest, step = task.size[axis], int(np.gcd.reduce(sides))
    if task.counts.sum() > 4 * MOST_PIECES or longest // step > _MOST_SUMS:
        near = np.arange(least, min(longest, least + _MOST_SUMS * step) + 1, step)
        return np.union1d(near, np.geomspace(least, longest, _MOST_SUMS).astype(np.int64) // step * step)
    reached = np.zeros(longest + 1, np.bool_)
    reached[0] = True
    for item in np.repeat(np.arange(len(task.counts)), task.counts).tolist():
        before = reached.copy()
        for side in set(sides[items == item].tolist()):
            reached[side:] |= before[: longest + 1 - side]
    return np.flatnonzero(reached[least:]) + least


def plan(job: Job, solver: Solver) -> Iterator[PlanEvent]:
    sizes = _Sizes(job, solver)
    yield from _first_size(sizes)
    if sizes.best is None:  # the fixed sides or the rules keep something out, so as much as can go in is the answer
        return
    task, chance = sizes.task, np.random.default_rng(job.seed)
    shrinking = None
    if EXACT.objection(replace(job.instance, goal="fill", containers=(_closed(job),))) is None and Shrinking.suits(
        task
    ):
        yield Needs((EXACT.name,))
        shrinking = Shrinking(task, sizes.open)
    waiting, allowance = sizes.without_waste() if sizes.open else [], float(_FIRST_ALLOWANCE)
    began, on_exact_sizes = work.spent(), 0
    while sizes.open and prod(sizes.best) > sizes.volume:
        if shrinking is not None:
            restarts = (Shrinking(task, sizes.open, chance) for _ in range(_RESTARTS * (not shrinking.is_over)))
            for search in (shrinking, *restarts):
                work.charge(_RESTART_WORK)
                for boxes in search.search(prod(sizes.best), int(allowance * (3 if search is shrinking else 0.4))):
                    yield sizes.draft(boxes, None) if isinstance(boxes, np.ndarray) else boxes
            if shrinking.is_proof:
                yield Draft((), bound=job.leader.result.objective if job.leader.result else None)
                return
        size = next(filter(None, (sizes.smaller(chance) for _ in range(50))), None)
        if waiting and (size is None or 2 * on_exact_sizes < work.spent() - began):
            before = work.spent()
            yield from sizes.attempt(
                waiting.pop(0), ASSEMBLE if task.counts.sum() > MOST_PIECES else solver, _ALLOWANCE_WITHOUT_WASTE
            )
            on_exact_sizes += work.spent() - before
        elif size is not None:
            yield from sizes.attempt(size, solver, int(allowance))
        elif shrinking is None or shrinking.is_over:
            return
        allowance *= _ALLOWANCE_GROWTH


def _closed(job: Job) -> Container:
    container = job.instance.containers[0]
    return replace(container, size=tuple(side or job.instance.tick for side in container.size))


def _first_size(sizes: _Sizes) -> Iterator[PlanEvent]:
    """Shelves, in ever roomier sizes."""
    last, slack = None, 1.15
    while sizes.best is None:
        size = sizes.roomy(slack)
        if size != last and (yield from sizes.attempt(size, SHELF, 0)):
            return
        if size == sizes.roomy(np.inf):
            if not (yield from sizes.attempt(size, sizes.solver, _ALLOWANCE_WITHOUT_WASTE)):
                yield Draft(sizes.tries[-1][1])
            return
        last, slack = size, slack * 1.3


def _round(task: Task, tries: list[tuple[Size, tuple[Layout, ...]]]) -> Round:
    trials = []
    for size, layouts in tries:
        left = int(task.counts.sum()) - Result(task.instance, layouts).placed
        verdict, text = (Verdict.DROPPED, f"{left:,} left over") if left else (Verdict.KEPT, "all placed")
        reason = "No room was found for everything." if left else "Everything fits, so only smaller sizes follow."
        trials.append(Trial(task.size_text(size), left, text, verdict, reason, partial(TrialLayout, layouts)))
    sentence = "Each size is smaller than the best so far. The latest are shown, as far as their pieces reach."
    return Round(RoundKind.RESTARTS, "Sizes tried", sentence, "pieces left over", tuple(trials))
