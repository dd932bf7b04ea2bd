"""Column generation (Gilmore and Gomory, 1961 and 1965): the program prices the parts, and the knapsack answers with a
pattern that is worth more than its sheet costs, until there is none.

Any prices give a bound, once the knapsack is exact for the job's rules: scale them so that no sheet is worth more than
it costs, and every plan costs at least what the parts are then worth (Farley, 1990). It is worked out in integers, so
it does not depend on the program's tolerances.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from packviz.model.grid import UNLIMITED, Ints
from packviz.model.numbers import Number, common_step
from packviz.solvers.engines.patterns.pricing import EXACT, ROUGH, CuttingPattern, Offer, Pricing
from packviz.solvers.engines.patterns.program import TOLERANCE, Program, Relaxation
from packviz.solvers.running.slices import PAUSE, Sliced
from packviz.solvers.spec import Job

_TOKEN_PRICE = 1e-4
_PRICE_STEPS = 2**30  # in the price of the dearest sheet
# The program's prices swing widely at first. Those that go to the knapsack stay this near the best known (Wentges,
# 1997).
_STEADYING = 0.6


class Pricings(NamedTuple):
    """One round: the program's solution, and the new patterns that its prices called for."""

    relaxation: Relaxation
    patterns: list[CuttingPattern]  # the program's at the time
    added: list[CuttingPattern]


class ColumnGeneration:
    """Holds what stays the same for every program of one job."""

    def __init__(self, job: Job) -> None:
        instance, grid = job.instance, job.instance.grid
        self.wanted = grid.packable()
        tasks = (job.task(container, self.wanted) for container in np.flatnonzero(grid.stock).tolist())
        self.tasks = [task for task in tasks if task.counts.any()]
        self.stock = grid.stock[[task.container for task in self.tasks]]
        self.costs = [instance.cost(task.container) for task in self.tasks]
        self.dearest = max(self.costs) or 1
        self.step = common_step(self.costs)  # every plan's cost is a multiple of it
        self.bound: Number | None = None
        self.pricing = Pricing(self.tasks)
        self._stage_limit = instance.rules.stages
        self._shares = self.tasks[0].sizes.prod(axis=1) / max(prod(task.size) for task in self.tasks)

    def program(self, wanted: Ints, stock: Ints) -> Program:
        """Free stock gets a token price, so that no more of it is cut up than is needed."""
        costs = np.array([float(cost / self.dearest) for cost in self.costs])
        return Program(costs.clip(_TOKEN_PRICE if costs.any() else 1), self._shares, wanted, stock)

    def first_prices(self) -> NDArray[np.float64]:
        """By area, which is near the truth wherever little is wasted."""
        return self._shares * (self.wanted > 0)

    def improve(
        self,
        program: Program,
        stages: int,
        steady: NDArray[np.float64],
        *,
        rounds: int,
        gap: float,
        whole: bool = False,
        watch: Callable[[Pricings], None] = lambda _: None,
    ) -> Sliced[Relaxation]:
        """Adds patterns until the program is within `gap` of the best that the knapsack allows, or for so many rounds.

        `steady` holds the prices that gave the best bound, and is updated. With `whole`, the program is that of the
        whole job: its patterns may exceed the demand, the knapsack ends as an exact one, and `bound` is raised.
        """
        precision, floor, relaxation = ROUGH, 0.0, program.solve()
        if all(map(self.pricing.is_one_row, range(len(self.tasks)))):
            precision = EXACT
        for _ in range(rounds):
            added: list[CuttingPattern] = []
            for steadying in (_STEADYING, 0.0):
                prices = steadying * steady + (1 - steadying) * relaxation.prices if program.patterns else steady
                whole_prices = (prices * _PRICE_STEPS).astype(np.int64)
                offers = yield from self._offers(program, stages, whole_prices, precision)
                least, scale = self._least_cost(program, whole_prices, offers)
                if (estimate := float(least / self.dearest)) > floor:
                    floor, steady[:] = estimate, prices * float(scale * _PRICE_STEPS / self.dearest)
                if whole and not relaxation.is_short and self._is_proof(offers, stages):
                    self.bound = max(self.bound or 0, -(-least // self.step) * self.step)
                for offer in filter(None, offers):
                    pattern = offer.pattern if whole else offer.pattern.trimmed(program.wanted)
                    cost = program.costs[pattern.kind] + relaxation.rents[pattern.kind]
                    if pattern.counts @ relaxation.prices > cost + TOLERANCE and program.add(pattern):
                        added.append(pattern)
                if added:
                    break
            watch(Pricings(relaxation, program.patterns[: len(relaxation.uses)], added))
            if added:
                relaxation = program.solve()
            if not added or relaxation.cost - floor <= gap:
                if precision == EXACT or not whole:
                    break
                precision, floor = precision - 1, 0.0  # a rough knapsack's bound is too high
        return relaxation

    def _offers(self, program: Program, stages: int, prices: Ints, precision: int) -> Sliced[list[Offer | None]]:
        offers = []
        for kind in np.flatnonzero(program.stock).tolist():
            if (prices * program.wanted.clip(0, 1)) @ self.tasks[kind].counts.clip(0, 1):
                for axis in self.pricing.directions(kind):
                    offers.append(self.pricing.best(kind, axis, stages, prices, program.wanted, precision))
                    yield PAUSE
        return offers

    def _is_proof(self, offers: list[Offer | None], stages: int) -> bool:
        """Whether the knapsack has looked at every pattern that the rules allow."""
        return all(
            offer and offer.is_exact and (stages == self._stage_limit or self.pricing.is_one_row(offer.pattern.kind))
            for offer in offers
        )

    def _least_cost(self, program: Program, prices: Ints, offers: list[Offer | None]) -> tuple[Fraction, Fraction]:
        """The bound that these prices give, and the factor by which they were scaled for it.

        Counted stock may be worth more than it costs: that gain is taken off, once for each sheet that there is.
        """
        worths: dict[int, int] = {}
        for offer in filter(None, offers):
            worths[offer.pattern.kind] = max(worths.get(offer.pattern.kind, 0), offer.worth)
        is_counted = program.stock < UNLIMITED // 2
        unscaled = Fraction(self.dearest) / _PRICE_STEPS
        scale = min(
            (Fraction(self.costs[k]) / worth for k, worth in worths.items() if not is_counted[k]), default=unscaled
        )
        gains = (
            int(program.stock[k]) * (scale * worth - self.costs[k])
            for k, worth in worths.items()
            if scale * worth > self.costs[k]
        )
        demanded = sum(price * count for price, count in zip(prices.tolist(), program.wanted.tolist(), strict=True))
        return scale * demanded - sum(gains), scale
