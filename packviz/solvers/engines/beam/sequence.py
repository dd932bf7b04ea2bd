"""The beam for many containers: one after another, again and again, with prices on the pieces.

After each pass the pieces that ended up in poorly used containers cost more, so the next pass places them sooner.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from packviz.model.errors import InputError
from packviz.model.grid import Ints
from packviz.model.layout import Layout, items_of
from packviz.model.numbers import Number
from packviz.solvers.engines.beam.catalog import BeamStyle
from packviz.solvers.engines.beam.explain import packing_of
from packviz.solvers.engines.beam.search import BeamSearch, scaled_values
from packviz.solvers.engines.beam.settle import settle
from packviz.solvers.engines.beam.single import QUICK, style_for
from packviz.solvers.engines.beam.tree import watched
from packviz.solvers.engines.kinds import Kinds
from packviz.solvers.engines.merit import plan_merit
from packviz.solvers.events import Draft, Packing, PlanEvent, Progress
from packviz.solvers.spec import Job, counts_after
from packviz.solvers.spec import packing_of as packing_in
from packviz.solvers.task import Task

_MOST_CONTAINER_KINDS = 8
_PASSES_FOR_A_WIDTH, _MOST_WIDTH = 3, 400


@dataclass(frozen=True, eq=False)
class _Load:
    search: BeamSearch
    packing: Packing
    cost: float
    worth: float
    holds_all: bool


def plan(job: Job) -> Iterator[PlanEvent]:
    grid = job.instance.grid
    tasks = [job.task(container, grid.counts) for container in np.flatnonzero(grid.stock).tolist()]
    sorted_tasks = [(task, Kinds.of(task)) for task in tasks if task.counts.any()]
    chance = np.random.default_rng(job.seed)
    prices, width = _first_prices(job), 1
    for attempt in count():
        style = QUICK if attempt == 0 else _style(job, attempt, chance)
        searches = []
        for task, kinds in sorted_tasks:
            searches.append(_search(task, kinds, style, prices))
            yield Progress()
        begun = yield from _fill_begun(job, style, prices, width)
        layouts = yield from _one_pass(job, begun, searches, width, chance if attempt else None)
        label = f"pass {attempt + 1}, beam of width {width}"
        yield Draft(layouts, label, plan_merit(job.instance, layouts))
        leader = job.leader.complete
        if (
            job.instance.dimension == 3
            and len(layouts) > len(begun)
            and (not leader or _cost(job, layouts) <= leader.cost)
        ):
            yield from _settle_last(job, searches, layouts, label)
        if (leader := job.leader.result) is not None and leader.optimal:
            return
        prices = _corrected(job, prices, layouts, chance)
        if attempt % _PASSES_FOR_A_WIDTH == 0:
            width = min(max(width + 1, int(1.6 * width)), _MOST_WIDTH)


def _search(task: Task, kinds: Kinds, style: BeamStyle, prices: np.ndarray) -> BeamSearch:
    kind_prices = np.add.reduceat(prices[kinds.items], kinds.starts) / kinds.count(np.ones_like(task.counts))
    return watched(BeamSearch(task, kinds, style, scaled_values(kind_prices, int(task.counts.sum()))))


def _fill_begun(
    job: Job, style: BeamStyle, prices: np.ndarray, width: int
) -> Generator[PlanEvent, None, tuple[Layout, ...]]:
    """The containers that have pinned pieces, each filled up in turn."""
    layouts = list(job.start)
    for index, layout in enumerate(job.start):
        task = job.task(layout.container, counts_after(job.instance, [*layouts[:index], *layouts[index + 1 :]]))
        task = replace(task, start=packing_in(task, layout))
        search = _search(task, Kinds.of(task), style, prices)
        yield from (Progress(f"filling container {index + 1}") for _ in search.once(width))
        packing = yield from packing_of(search)
        if len(packing.boxes) < len(layout.boxes):
            raise InputError(f"no load of container {index + 1} keeps its pinned boxes; {packing.record['obstacle']}")
        layouts[index] = task.layouts(packing)[0]
    return tuple(layouts)


def _cost(job: Job, layouts: tuple[Layout, ...]) -> Number:
    return sum(job.instance.cost(layout.container) for layout in layouts)


def _settle_last(job: Job, searches: list[BeamSearch], layouts: tuple[Layout, ...], label: str) -> Iterator[PlanEvent]:
    last = layouts[-1]
    search = next(search for search in searches if search.task.container == last.container)
    counts = np.bincount(items_of(last.boxes), minlength=len(job.instance.items))
    for event in settle(search, counts, packing_in(search.task, last)):
        if isinstance(event, Packing):
            lowered = (*layouts[:-1], *search.task.layouts(event))
            yield Draft(lowered, f"{label}, lowered", plan_merit(job.instance, lowered))
        else:
            yield event


def _style(job: Job, attempt: int, chance: np.random.Generator) -> BeamStyle:
    task = job.task(0, job.instance.grid.counts)
    style = style_for(task, int(chance.integers(2 if attempt < 6 else 8)), chance)
    return replace(style, blocks=min(500 * attempt, style.blocks))


def _first_prices(job: Job) -> np.ndarray:
    """The share of a container that a piece takes, by volume and by weight; or its value if stock may run out."""
    grid = job.instance.grid
    if job.instance.has_values and (grid.stock < grid.counts.sum()).all():
        return grid.values + 1e-9
    by_volume = (grid.sizes + grid.kerf).prod(axis=1) / grid.containers.prod(axis=1).max()
    return np.maximum(by_volume, grid.weights / max(grid.payloads.max(), 1))


def _corrected(job: Job, prices: np.ndarray, layouts: tuple[Layout, ...], chance: np.random.Generator) -> np.ndarray:
    first = _first_prices(job)
    asked, placed = np.zeros(len(first)), np.zeros(len(first))
    rates = [float(job.instance.cost(layout.container)) / first[items_of(layout.boxes)].sum() for layout in layouts]
    least = min((rate for rate in rates if rate), default=1.0)
    for layout, rate in zip(layouts, rates, strict=True):
        np.add.at(asked, items_of(layout.boxes), min(max(rate / least, 1.0), 1.6))
        np.add.at(placed, items_of(layout.boxes), 1)
    markups = np.where(placed > 0, asked / np.maximum(placed, 1), 1.3)
    fair = first * markups * (first / first.max()) ** chance.uniform(0, 0.15) * chance.lognormal(0, 0.02, len(first))
    return 0.6 * prices / prices.max() + 0.4 * fair / fair.max()


def _one_pass(
    job: Job, begun: tuple[Layout, ...], searches: list[BeamSearch], width: int, chance: np.random.Generator | None
) -> Generator[PlanEvent, None, tuple[Layout, ...]]:
    grid = job.instance.grid
    wanted = np.minimum(grid.packable(), counts_after(job.instance, begun))
    stock = grid.stock - np.bincount([layout.container for layout in begun], minlength=len(grid.stock))
    biases = np.ones(len(stock)) if chance is None else chance.lognormal(0, chance.choice([0.02, 0.25]), len(stock))
    layouts = list(begun)
    finishing: tuple[float, tuple[Layout, ...]] | None = None  # the cheapest plan that ended sooner
    spent = 0.0
    while wanted.any():
        loads = []
        for search in _worth_trying(job, searches, wanted, stock):
            search.restart(wanted)
            for _ in search.once(width):
                yield Progress(f"filling container {len(layouts) + 1}")
            packing = (yield from packing_of(search)) if search.worth else None
            if packing is not None and len(packing.boxes):
                worth = int(search.stock.values[search.kinds.of_item[items_of(packing.boxes)]].sum())
                cost = float(job.instance.cost(search.task.container))
                loads.append(_Load(search, packing, cost, worth, len(packing.boxes) == wanted.sum()))
        if not loads:
            break
        for load in loads:
            if load.holds_all and (finishing is None or spent + load.cost < finishing[0]):
                finishing = spent + load.cost, (*layouts, _labelled(load.search, load.packing, wanted))
        load = min(loads, key=lambda load: (load.cost * biases[load.search.task.container] / load.worth, -load.worth))
        container, kinds = load.search.task.container, load.search.kinds
        needs = kinds.count(np.bincount(items_of(load.packing.boxes), minlength=len(wanted)))
        repeats = min(int((kinds.count(wanted)[needs > 0] // needs[needs > 0]).min()), int(stock[container]))
        for _ in range(repeats):
            layouts.append(_labelled(load.search, load.packing, wanted))
            wanted = wanted - np.bincount(items_of(layouts[-1].boxes), minlength=len(wanted))
            if len(layouts) % 100 == 0:
                yield Progress()
        stock[container] -= repeats
        spent += repeats * load.cost
    return finishing[1] if finishing and (wanted.any() or finishing[0] <= spent) else tuple(layouts)


def _worth_trying(job: Job, searches: list[BeamSearch], wanted: Ints, stock: Ints) -> list[BeamSearch]:
    """Of very many kinds of container: those cheapest by volume, and the cheapest that might hold all that is left."""
    open_ones = [s for s in searches if stock[s.task.container] and s.kinds.count(wanted).any()]
    if len(open_ones) <= _MOST_CONTAINER_KINDS:
        return open_ones
    volume = int(searches[0].task.sizes.prod(axis=1) @ wanted)
    open_ones.sort(key=lambda s: job.instance.cost(s.task.container) / min(int(s.stock.room.prod()), volume))
    roomiest = max(open_ones, key=lambda s: (s.kinds.count(wanted).sum(), s.stock.room.prod()))
    large_enough = [
        s for s in open_ones if s.stock.room.prod() >= volume and s.kinds.count(wanted).sum() == wanted.sum()
    ]
    return list(
        dict.fromkeys([*open_ones[:_MOST_CONTAINER_KINDS], *large_enough[: 4 * _MOST_CONTAINER_KINDS], roomiest])
    )


def _labelled(search: BeamSearch, packing: Packing, wanted: Ints) -> Layout:
    """The same load again, of the items that are still wanted."""
    boxes = packing.boxes.copy()
    boxes[:, 0] = search.kinds.of_item[items_of(boxes)]
    # Boxes that stay out of one container of many are no news.
    record = {key: value for key, value in packing.record.items() if key != "obstacle"}
    return search.task.layouts(replace(packing, boxes=search.kinds.as_items(boxes, wanted), record=record))[0]
