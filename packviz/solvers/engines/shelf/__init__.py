"""Shelves in 2D and walls of towers in 3D: a first valid layout at any size, under every rule."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import partial
from math import prod

import numpy as np

from packviz.model.grid import UNLIMITED, Ints
from packviz.model.instance import Instance
from packviz.model.layout import Layout, highs_of, lows_of
from packviz.model.step import Step
from packviz.solvers.engines import common
from packviz.solvers.engines.loads.balancing import balanced
from packviz.solvers.engines.merit import plan_merit
from packviz.solvers.engines.shelf.kernels import (
    EARLIER,
    ITEM,
    LATER,
    ON_FLOOR,
    OPENED,
    PLACED,
    PLACED_ITEM,
    SIZE,
    STACK,
    STOPS_DONE,
    WEIGHT,
    Shelving,
    shelve,
)
from packviz.solvers.events import Draft, Packing, PlanEvent, Progress
from packviz.solvers.geometry.zone import is_weighed
from packviz.solvers.running import slices
from packviz.solvers.running.work import charge
from packviz.solvers.spec import Job, Solver, counts_after
from packviz.solvers.task import Task

_ITEM_WORK = 3000


def _axes(instance: Instance) -> list[int]:
    """The container's axes in the kernel's order. Shelves run along x, unless the first cuts must run along y."""
    if instance.dimension == 3:
        return [0, 1, 2]
    return [0, 1] if instance.rules.stages and instance.rules.first_cut == "y" else [1, 0]


def _plan(job: Job) -> Iterator[PlanEvent]:
    instance = job.instance
    tasks = [job.task(container, instance.grid.counts) for container in np.flatnonzero(instance.grid.stock).tolist()]
    if instance.goal == "bins":
        tasks.sort(key=lambda task: (instance.cost(task.container) / max(prod(task.size), 1), -prod(task.size)))
    for offered in [tasks] if instance.goal == "bins" else [[task] for task in tasks]:
        layouts = yield from _shelve_all(job, offered)
        is_judged = instance.goal == "bins" or instance.dimension == 3
        yield Draft(layouts, "shelves", plan_merit(instance, layouts) if is_judged else 0.0)


def _shelve_all(job: Job, tasks: list[Task]) -> Generator[PlanEvent, None, tuple[Layout, ...]]:
    """Containers with one door at a time. Boxes that come off a load for its balance are shelved again."""
    instance, layouts = job.instance, list[Layout]()
    stock = instance.grid.stock.copy()
    for door in dict.fromkeys(instance.containers[task.container].door for task in tasks):
        alike = [task for task in tasks if instance.containers[task.container].door == door]
        passes = np.any([task.counts > 0 for task in alike], axis=0) if door else True
        while True:
            loads = yield from _shelve(job, alike, counts_after(instance, layouts) * passes, stock)
            kept: list[Layout] = []
            for task, boxes in loads:
                kept += task.layouts(balanced(task, Packing(boxes)))
                if is_weighed(instance):
                    yield Progress("balancing")
            layouts += kept
            stock -= np.bincount([layout.container for layout in kept], minlength=len(stock)).astype(np.int64)
            is_whole = sum(len(layout.boxes) for layout in kept) == sum(len(boxes) for _, boxes in loads)
            if is_whole or not kept or instance.goal != "bins":
                break
    return tuple(layouts)


def _shelve(
    job: Job, tasks: list[Task], counts: Ints, stock: Ints
) -> Generator[PlanEvent, None, list[tuple[Task, Ints]]]:
    work = _shelving(job.instance, tasks, counts, stock)
    charge(_ITEM_WORK * len(job.instance.items))
    yield from slices.in_slices(partial(shelve, work, UNLIMITED if job.instance.goal == "bins" else 1))
    placed, axes = work.placed[: work.tally[PLACED]], np.array(_axes(job.instance))
    boxes = np.ascontiguousarray(placed[:, [PLACED_ITEM, *axes, *(SIZE + axes)]])
    firsts = np.flatnonzero(np.diff(placed[:, OPENED], prepend=-1))
    kinds = work.opened[placed[firsts, OPENED]].tolist()
    return [(tasks[kind], part) for kind, part in zip(kinds, np.split(boxes, firsts[1:]), strict=False)]


def _shelving(instance: Instance, tasks: list[Task], counts: Ints, stock: Ints) -> Shelving:
    grid, axes = instance.grid, _axes(instance)
    items, orientations = np.nonzero(grid.allowed & (counts > 0)[:, None])
    stops = np.unique(grid.stops[grid.stops > 0])
    earlier, last_stop = np.searchsorted(stops, grid.stops[items]), max(len(stops) - 1, 0)
    shapes = np.ones((len(items), ITEM + 1), np.int64)
    shapes[:, : len(axes)] = (grid.turned[items, orientations] + grid.kerf)[:, axes]
    shapes[:, WEIGHT], shapes[:, ON_FLOOR], shapes[:, ITEM] = grid.weights[items], grid.on_floor[items], items
    shapes[:, LATER], shapes[:, EARLIER] = (last_stop - earlier) * (grid.stops[items] > 0), earlier
    order = np.lexsort((*-shapes[:, 2::-1].T, shapes[:, LATER]))
    places = np.full(grid.allowed.shape, -1)
    places[items[order], orientations[order]] = np.arange(len(order))
    kinds = np.ones((len(tasks), 5), np.int64)
    for kind, task in zip(kinds, tasks, strict=True):
        kind[: len(axes)], kind[3:] = np.array(task.size)[axes], (task.payload, stock[task.container])
    pieces = int(counts.sum())
    return Shelving(
        shapes=shapes[order],
        places=places,
        tree=_tree(shapes[order, : ITEM if last_stop or grid.on_floor.any() else ON_FLOOR]),
        left=counts.copy(),
        max_loads=grid.max_loads,
        kinds=kinds,
        opened=np.empty(pieces, np.int64),
        panels=np.empty((2 * pieces + 3, 8), np.int64),
        placed=np.empty((pieces, 10), np.int64),
        tally=np.zeros(STOPS_DONE + 1, np.int64),
        stages=STACK if instance.rules.stages == 1 else instance.rules.stages or UNLIMITED,
        last_stop=last_stop,
    )


def _tree(shapes: Ints) -> Ints:
    level = 1 << len(shapes).bit_length()
    tree = np.full((2 * level, shapes.shape[1]), UNLIMITED)
    tree[level : level + len(shapes)] = shapes
    while level > 1:
        tree[level // 2 : level] = np.minimum(tree[level : 2 * level : 2], tree[level + 1 : 2 * level : 2])
        level //= 2
    return tree


def _explain(task: Task, packing: Packing, index: int) -> Step:
    boxes = packing.move(index)
    low, high = lows_of(boxes)[0], highs_of(boxes)[0]
    row, extent = ("shelf", "tallest") if task.dimension == 2 else ("wall", "longest")
    if task.dimension == 3 and low[2] > 0:
        where = "goes on top of the stack"
    else:
        where = f"starts a new {row}" if low[_axes(task.instance)[1]] == 0 else f"joins the {row}"
    return Step(
        boxes,
        f"{task.piece_text(boxes[0])} {where} at {common.point_text(task, boxes[0])}: it is the {extent} piece left "
        "that fits there.",
        corner=np.concatenate([low, np.ones_like(low)]),
        contacts=common.contacts(task, packing.before(index), low, high),
    )


def _warm_up(instance: Instance) -> None:
    list(_plan(Job(replace(instance, goal="bins"), SHELF)))
    common.warm_loads()


SHELF = Solver(
    name="shelf",
    title="Shelves",
    summary="Longest first, in shelves or walls. Instant at any size, and the first layout that auto shows.",
    explain=_explain,
    dimensions=(2, 3),
    rules=frozenset(
        {"guillotine", "stages", "first_cut", "support", "max_load", "payload", "balance", "axles", "stop", "floor"}
    ),
    group=common.GROUP,
    plan=_plan,
    warm_up=_warm_up,
    starts_uncompiled=True,
)
SOLVERS = (SHELF,)
