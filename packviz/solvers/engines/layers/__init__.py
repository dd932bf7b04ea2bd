"""Equal pieces on a sheet, and equal cartons on a pallet: five-block layers."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from packviz.model.grid import Ints
from packviz.model.instance import Instance
from packviz.model.layout import Layout, highs_of, lows_of
from packviz.model.parts import Item
from packviz.model.result import Result
from packviz.model.search import Round, RoundKind, Trial, TrialLayout, Verdict
from packviz.model.step import Step
from packviz.model.words import counted
from packviz.solvers.engines import common
from packviz.solvers.engines.kinds import Kinds
from packviz.solvers.engines.layers.pattern import MOST_SUMS, LayerPattern, sums_within
from packviz.solvers.engines.layers.stacking import stacked
from packviz.solvers.engines.loads.balancing import balanced
from packviz.solvers.engines.merit import plan_merit
from packviz.solvers.events import Draft, Packing, PlanEvent, Progress
from packviz.solvers.running import work
from packviz.solvers.spec import Job, Solver, counts_after, rank
from packviz.solvers.task import Task

_MOST_CONTAINER_KINDS = 12
_MOST_IN_A_LAYER = 1000
_LAYOUT_WORK, _PIECE_WORK = 400_000, 3_000


def _too_large(instance: Instance) -> str | None:
    grid = instance.grid
    wanted = grid.counts > 0
    if len(instance.containers) > _MOST_CONTAINER_KINDS or len(instance.items) > _MOST_IN_A_LAYER:
        return f"{_MOST_CONTAINER_KINDS} kinds of container and one of piece"
    if len(np.unique(np.sort(grid.sizes[wanted], axis=1), axis=0)) > 1:
        return "one kind of piece"
    for container in range(len(instance.containers)):
        task = Task(instance, container, grid.counts)
        if len(Kinds.of(task)) > 1:
            return "one kind of piece"
        for ways in _ways_by_height(task):
            sums = (sums_within(task.size[axis], set(ways[:, axis].tolist())) for axis in (0, 1))
            if None in sums or task.size[0] * task.size[1] > _MOST_IN_A_LAYER * int(ways[0, 0] * ways[0, 1]):
                return (
                    f"{_MOST_IN_A_LAYER:,} pieces in a layer, and {MOST_SUMS} sums of their sides along one of its own"
                )
    return None


def _ways_by_height(task: Task) -> list[Ints]:
    """The sizes in which the piece may go in, grouped by the layer that they make."""
    ways = np.unique(task.shapes[:, 1:], axis=0)
    if task.dimension == 2 or not len(ways):
        return [ways] * bool(len(ways))
    return [ways[ways[:, 2] == height] for height in np.unique(ways[:, 2])]


def _plan(job: Job) -> Iterator[PlanEvent]:
    grid = job.instance.grid
    tasks = [job.task(container, grid.counts) for container in np.flatnonzero(grid.stock).tolist()]
    patterns = {
        task: [(ways, LayerPattern(task.size, ways[:, :2])) for ways in _ways_by_height(task)] for task in tasks
    }
    tried: list[tuple[str, Result]] = []
    for number, label in enumerate(("layers of grids", "five-block layers", "nested five-block layers")):
        loads = {}
        for task in (task for task in tasks if patterns[task]):
            for _, pattern in patterns[task]:
                yield from pattern.search(pattern.passes()[number])
            loads[task] = _fullest(task, patterns[task])
        for offered in [loads] if job.instance.goal == "bins" else [{task: load} for task, load in loads.items()]:
            layouts = yield from _use(job, offered)
            tried.append((label, Result(job.instance, layouts)))
            if job.recorder is not None:
                job.recorder.add(LAYERS.name, label.capitalize(), partial(_round, tuple(tried)))
            yield Draft(layouts, label, plan_merit(job.instance, layouts))
        if (leader := job.leader.result) is not None and leader.optimal and tried[-1][1].complete:
            return


def _round(tried: tuple[tuple[str, Result], ...]) -> Round:
    best = max((result for _, result in tried), key=rank)
    trials = []
    for label, result in tried:
        verdict = Verdict.BEST if result is best else Verdict.DROPPED
        reason = "None before it is as good, and none after it better." if result is best else "It is no better."
        text, layout = f"{result.utilisation:.1%}", partial(TrialLayout, result.layouts)
        trials.append(Trial(label.capitalize(), 100 * result.utilisation, text, verdict, reason, layout))
    sentence = (
        "Each pass allows a richer pattern: grids side by side, a pinwheel of those, and pinwheels within pinwheels."
    )
    return Round(RoundKind.RESTARTS, tried[-1][0].capitalize(), sentence, "fill", tuple(trials))


def _fullest(task: Task, patterns: list[tuple[Ints, LayerPattern]]) -> Ints:
    """A box array with the block in place of the item."""
    item = int(np.flatnonzero(task.counts)[0])
    layers = [pattern.rectangles() for _, pattern in patterns]
    work.charge(_LAYOUT_WORK + _PIECE_WORK * sum(map(len, layers)) * (1 + 10 * (task.dimension - 2)))
    if task.dimension == 3:
        heights = (ways[0, 2] for ways, _ in patterns)
        layers = [np.insert(layer, [3, 5], [0, height], axis=1) for layer, height in zip(layers, heights, strict=True)]
        layers = [stacked(task, item, layers)]
    weight = int(task.instance.grid.weights[item])
    return layers[0][: task.payload // weight if weight else None]


def _use(job: Job, loads: dict[Task, Ints]) -> Generator[Progress, None, tuple[Layout, ...]]:
    """Container after container, each time the kind that is cheapest for each piece that it takes."""
    instance, layouts = job.instance, list[Layout]()
    wanted, stock = instance.grid.counts, instance.grid.stock.copy()
    kinds = {task: Kinds.of(task) for task in loads}
    while not layouts or instance.goal == "bins":
        takes = {task: min(len(load), int(kinds[task].count(wanted)[0])) for task, load in loads.items()}
        if not (open_ones := [task for task in loads if takes[task] and stock[task.container]]):
            break
        task = min(open_ones, key=lambda task: (Fraction(instance.cost(task.container), takes[task]), -takes[task]))
        load = loads[task][: takes[task]]
        boxes = kinds[task].as_items(np.column_stack([np.zeros(len(load), np.int64), load[:, 1:]]), wanted)
        ends = np.flatnonzero(np.diff(load[:, 0], append=-1)) + 1
        made = task.layouts(balanced(task, Packing(boxes, ends)))
        if not made:
            break
        layouts += made
        wanted = wanted - (instance.grid.counts - counts_after(instance, made))
        stock[task.container] -= 1
        work.charge(_LAYOUT_WORK // 4 + _PIECE_WORK * len(boxes) // 10)
        yield Progress()
    return tuple(layouts)


def _explain(task: Task, packing: Packing, index: int) -> Step:
    boxes = packing.move(index)
    low, high = lows_of(boxes).min(axis=0), highs_of(boxes).max(axis=0)
    where = "the layout"
    if task.dimension == 3:
        levels = np.unique(lows_of(packing.boxes)[:, 2])
        where = f"layer {np.searchsorted(levels, low[2]) + 1} of {len(levels)}"
    size = int((lows_of(packing.boxes)[:, 2:] == low[2:]).all(axis=1).sum())
    return Step(
        boxes,
        f"A grid of {len(boxes):,} × {task.piece_text(boxes[0])} goes to {common.point_text(task, boxes[0])}: it is "
        f"one block of {where}, whose blocks together hold {counted(size, 'piece')}.",
        contacts=common.contacts(task, packing.before(index), low, high),
    )


def _warm_up(instance: Instance) -> None:
    list(_plan(Job(replace(instance, items=(Item((3, 2, 2), 50, weight=1),)), LAYERS)))
    common.warm_loads()


LAYERS = Solver(
    name="layers",
    title="Five-block layers",
    summary="For pieces that are all alike: pinwheels of blocks, stacked and interlocked on a pallet.",
    explain=_explain,
    dimensions=(2, 3),
    goals=("fill", "bins"),
    rules=frozenset({"support", "max_load", "payload", "balance", "axles", "floor"}),
    group=common.GROUP,
    seconds=common.DEFAULT_SECONDS,
    too_large=_too_large,
    plan=_plan,
    warm_up=_warm_up,
)
SOLVERS = (LAYERS,)
