"""Every group of a handful of pieces against every container, tested only as far as the answer needs.

A *group* is a bit mask of pieces. At first a group is taken to fit wherever its volume, weight and largest piece allow.
The best plan under that hope is tested, each failure is struck out, and so on until a plan holds. Since hope is only
ever withdrawn, that plan is the best there is; and a failure in one container is one in every smaller container too.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from math import prod

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import Layout
from packviz.model.numbers import common_step
from packviz.model.search import Round, RoundKind, Trial, TrialLayout, Verdict
from packviz.model.words import counted
from packviz.solvers.engines.exact.fitting import NoFit, fit
from packviz.solvers.engines.loads.balancing import balanced
from packviz.solvers.engines.merit import plan_merit
from packviz.solvers.events import Draft, Packing, PlanEvent
from packviz.solvers.running import slices, work
from packviz.solvers.spec import Job

_FIRST_ALLOWANCE, _ALLOWANCE_GROWTH = 2 * work.MILLISECOND, 5
_NEVER = 2**56
_TESTS_SHOWN = 24


class _Groups:
    """Each table has a row for a group and a column for a container. `hoped` lies within `possible`."""

    def __init__(self, job: Job) -> None:
        grid = job.instance.grid
        self.job, self.allowance = job, _FIRST_ALLOWANCE
        self.items = np.repeat(np.arange(len(grid.counts)), grid.packable())
        self.masks = np.arange(1 << len(self.items))
        self.members = self.masks[:, None] >> np.arange(len(self.items)) & 1
        # Groups that differ only in which of some equal pieces they hold are one.
        rows = self.members @ (self.items[:, None] == np.unique(self.items))
        _, first, same = np.unique(rows, axis=0, return_index=True, return_inverse=True)
        self.first_alike = first[same]
        fits = np.array([grid.fits(container)[self.items].any(axis=1) for container in range(len(grid.stock))])
        volumes, rooms = (grid.sizes + grid.kerf).prod(axis=1), np.maximum(grid.usable + grid.kerf, 0).prod(axis=1)
        self.possible = (self.members @ ~fits.T == 0) & (grid.stock > 0)  # not proved impossible
        self.possible &= (self.members @ volumes[self.items])[:, None] <= rooms
        self.possible &= (self.members @ grid.weights[self.items])[:, None] <= grid.payloads
        self.hoped = self.possible.copy()  # nor failed in this round
        self.unsupported = np.zeros_like(self.possible)
        self.found: dict[tuple[int, int], Ints] = {}
        self.cut_short = False
        costs = [job.instance.cost(container) for container in range(len(grid.stock))]
        self.step = max(common_step(costs), Fraction(max(costs), 2**40)) or Fraction(1)
        self.prices = np.array([cost // self.step for cost in costs], np.int64)
        self._tests: list[tuple[int, int, Ints | NoFit]] = []
        work.charge(work.MILLISECOND + 40_000 * len(costs) + 20 * self.possible.size)

    def rounds(self) -> Iterator[None]:
        """Each allows a test more work than the last, until no test has run out of it."""
        while True:
            yield
            if not self.cut_short:
                return
            self.cut_short, self.allowance = False, self.allowance * _ALLOWANCE_GROWTH
            self.hoped = self.possible & ~self.unsupported

    def test(self, group: int, container: int) -> slices.Sliced[bool]:
        group, grid = int(self.first_alike[group]), self.job.instance.grid
        if (group, container) in self.found:
            return True
        wanted = np.bincount(self.items, self.members[group], len(grid.counts)).astype(np.int64)
        outcome = yield from fit(self.job.task(container, wanted), self.allowance)
        self._tests = [*self._tests[1 - _TESTS_SHOWN :], (group, container, outcome)]
        yield slices.PAUSE
        if not isinstance(outcome, NoFit):
            self.found[group, container] = outcome
            return True
        groups = self.first_alike == group
        if not self.job.instance.rules.support:  # or else one more box might be the one to stand on
            groups = np.isin(self.first_alike, self.first_alike[self.masks & group == group])
        failed = np.ix_(groups, (grid.usable <= grid.usable[container]).all(axis=1))
        self.hoped[failed] = False
        self.possible[failed] &= outcome is not NoFit.PROVED
        self.unsupported[failed] |= outcome is NoFit.NOT_FOUND
        self.cut_short |= outcome is NoFit.OUT_OF_WORK
        return False

    def layouts(self, chosen: list[tuple[int, int]]) -> tuple[Layout, ...]:
        made: list[Layout] = []
        for group, container in chosen:
            task = self.job.task(container, self.job.instance.grid.counts)
            made += task.layouts(balanced(task, Packing(self.found[int(self.first_alike[group]), container])))
        return tuple(made)

    def draft(self, layouts: tuple[Layout, ...], bound: Fraction | None = None) -> Draft:
        if self._tests:
            build = partial(self._round, self._tests)
            self.job.task(0, self.job.instance.grid.counts).record("Groups tested", build, improves=True)
        return Draft(layouts, "complete search", plan_merit(self.job.instance, layouts), bound)

    def _round(self, tests: list[tuple[int, int, Ints | NoFit]]) -> Round:
        instance, trials = self.job.instance, []
        for group, container, outcome in tests:
            task, pieces = self.job.task(container, instance.grid.counts), self.items[self.members[group] > 0]
            label = f"{counted(len(pieces), 'piece')} in {task.size_text(task.size)}"
            share = 100 * int(task.sizes[pieces].prod(axis=1).sum()) / prod(task.size)
            names = ", ".join(map(instance.label, pieces.tolist()))
            if isinstance(outcome, NoFit):
                words, layouts = (Verdict.DROPPED, f"For {names}, {outcome.value}."), tuple[Layout, ...]()
            else:
                words, layouts = (Verdict.KEPT, f"There is room for {names}."), task.layouts(Packing(outcome))
            trials.append(Trial(label, share, f"{share:.1f}%", *words, partial(TrialLayout, layouts)))
        sentence = "The most promising groups of pieces are searched completely, until a plan holds."
        return Round(RoundKind.RESTARTS, "Groups tested", sentence, "fill, if they fit", tuple(trials))


def fill(job: Job) -> Iterator[PlanEvent]:
    """The most valuable group that fits, in the cheapest container that takes it."""
    groups, grid = _Groups(job), job.instance.grid
    values = groups.members @ grid.values[groups.items]
    by_value = np.lexsort((-groups.members.sum(axis=1), -values))
    by_price = np.argsort(groups.prices, kind="stable")
    for _ in groups.rounds():
        chosen: list[tuple[int, int]] = []
        for group in by_value[:-1].tolist():
            for container in by_price[groups.hoped[group, by_price]].tolist():
                if not chosen and groups.hoped[group, container] and (yield from groups.test(group, container)):
                    chosen = [(group, container)]
        most = int(values[groups.possible.any(axis=1)].max(initial=0))
        yield groups.draft(groups.layouts(chosen), most * grid.value_step)


def bins(job: Job) -> Iterator[PlanEvent]:
    """The cheapest way to split the pieces into groups that fit."""
    groups, splitter = _Groups(job), _Partitions(int(job.instance.grid.packable().sum()))
    stock, usable = job.instance.grid.stock, job.instance.grid.usable
    shown = _NEVER
    for _ in groups.rounds():
        while (hope := splitter.cheapest(groups.hoped, groups.prices)) and _price(groups, hope) < shown:
            for group, container in hope:
                if not (yield from groups.test(group, container)):
                    # Half way up the larger containers, a test either strikes out many or gives a plan to go on with.
                    larger = np.flatnonzero(groups.hoped[group] & (usable >= usable[container]).all(axis=1))
                    if len(larger):
                        yield from groups.test(group, int(larger[np.argsort(groups.prices[larger])[len(larger) // 2]]))
            known = np.zeros_like(groups.hoped)
            for group, container in groups.found:
                known[groups.first_alike == group, container] = True
            work.charge(10_000 * len(groups.found))
            plan = splitter.cheapest(known, groups.prices)
            used = np.bincount([container for _, container in plan], minlength=len(stock))
            if plan and (used <= stock).all() and _price(groups, plan) < shown:
                shown = _price(groups, plan)
                yield groups.draft(groups.layouts(plan))
            elif all(known[pair] for pair in hope):  # it fits, but there is not the stock for it
                used = np.bincount([container for _, container in hope], minlength=len(stock))
                groups.hoped[max(hope, key=lambda pair: used[pair[1]] - stock[pair[1]])] = False
        least = splitter.cheapest(groups.possible, groups.prices)
        yield groups.draft((), _price(groups, least) * groups.step if least else None)


def _price(groups: _Groups, plan: list[tuple[int, int]]) -> int:
    return sum(int(groups.prices[container]) for _, container in plan)


class _Partitions:
    """The cheapest split of a set is some group with its first piece, and the cheapest split of the rest."""

    def __init__(self, count: int) -> None:
        masks = np.arange(1 << count)
        sets, parts = np.nonzero((masks[:, None] & masks == masks) & (masks[:, None] & -masks[:, None] & masks > 0))
        sizes = np.bitwise_count(sets)
        self._by_size = [(sets[sizes == size], parts[sizes == size]) for size in range(1, count + 1)]
        self._all = int(masks[-1])

    def cheapest(self, allowed: np.ndarray, prices: Ints) -> list[tuple[int, int]]:
        """Groups with their containers; none if the pieces cannot be split so. Of equal prices, the fewest
        containers."""
        offers = np.where(allowed, 16 * prices + 1, _NEVER)
        own, least = offers.min(axis=1), np.zeros(len(allowed), np.int64)
        for sets, parts in self._by_size:
            starts = np.flatnonzero(np.diff(sets, prepend=0))
            least[sets[starts]] = np.minimum(np.minimum.reduceat(own[parts] + least[sets ^ parts], starts), _NEVER)
        work.charge(200_000 + 3 * allowed.size + 15 * sum(len(sets) for sets, _ in self._by_size))
        plan, rest = [], self._all if least[-1] < _NEVER else 0
        while rest:
            sets, parts = self._by_size[rest.bit_count() - 1]
            parts = parts[sets == rest]
            group = int(parts[np.argmin(own[parts] + least[rest ^ parts])])
            plan.append((group, int(offers[group].argmin())))
            rest ^= group
        return plan
