"""For pieces whose area is exactly that of the sheet: joining them into ever larger rectangles."""

from __future__ import annotations

import copy
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import cycle

import numpy as np

from packviz.model.grid import UNLIMITED, Ints
from packviz.model.instance import Instance
from packviz.model.parts import Container, Item
from packviz.model.search import Round, RoundKind, Trial, TrialLayout, Verdict
from packviz.model.words import counted
from packviz.solvers.engines import common
from packviz.solvers.engines.assemble import kernels as k
from packviz.solvers.events import Draft, Packing, PlanEvent, Progress
from packviz.solvers.geometry import chance
from packviz.solvers.running import slices, work
from packviz.solvers.spec import Job, Solver
from packviz.solvers.task import Task

_MOST_PIECES = 300
_HEATS = (0.3, 0.22, 0.4)  # in rectangles, each for a while
_MOVES_FOR_A_PIECE = 100
_LAYOUT_WORK = 400_000


def _exact_task(job: Job) -> Task | None:
    """A sheet, or a height of the strip, that has just the pieces' area."""
    grid = job.instance.grid
    for container in np.flatnonzero(grid.stock).tolist():
        task = job.task(container, grid.counts)
        area = int(task.sizes.prod(axis=1) @ grid.counts)
        if job.instance.goal == "strip":
            task = replace(task, height=area // max(task.size[0], 1))
        if area == task.size[0] * task.size[1] > 0 and (task.counts == grid.counts).all():
            return task
    return None


def is_cut_from_one_sheet(instance: Instance) -> bool:
    return _exact_task(Job(instance, ASSEMBLE)) is not None


def _too_large(instance: Instance) -> str | None:
    if instance.piece_count > _MOST_PIECES or not is_cut_from_one_sheet(instance):
        return f"{_MOST_PIECES} pieces, whose area is exactly that of one sheet"
    return None


def _plan(job: Job) -> Iterator[PlanEvent]:
    task = _exact_task(job)
    assert task is not None
    items = np.repeat(np.arange(len(task.counts)), task.counts)
    state = _assembly(task, items)
    tally = state.tally
    for heat in cycle(_HEATS):
        last_move = tally[k.MOVES] + _MOVES_FOR_A_PIECE * len(items)
        while tally[k.MOVES] < last_move:
            before = copy.deepcopy(state) if task.recorder else state
            improved = slices.run_slice(partial(k.anneal, state, heat, last_move))
            if task.recorder:
                move = int(tally[k.FEWEST_MOVE] if improved else before.tally[k.MOVES] + 1)
                build = partial(_round_of, task, items, before, heat, move)
                task.record(f"Move {move:,}", build, size=40_000 + 400 * len(items), improves=improved)
            if not improved:
                yield Progress(f"{counted(tally[k.FEWEST], 'rectangle')} at the fewest")
                continue
            work.charge(_LAYOUT_WORK)
            label = f"joined into {counted(tally[k.FEWEST], 'rectangle')}"
            yield Draft(task.layouts(Packing(_largest(task, items, state.best))), label)
            if tally[k.FEWEST] == 1:
                return


def _assembly(task: Task, items: Ints) -> k.Assembly:
    count = len(items)
    first = np.searchsorted(task.shapes[:, 0], items)
    nodes = np.zeros((2 * count, k.COLUMNS), np.int64)
    nodes[:count, :2], nodes[:count, k.TURNS] = task.shapes[first, 1:], task.instance.grid.allowed[items].all(axis=1)
    nodes[:count, k.PARENT], nodes[count:, k.PARENT] = k.LOOSE, k.UNUSED
    tally = np.zeros(k.SEEN + 1, np.int64)
    tally[[k.CURRENT, k.FEWEST]] = count + 1
    return k.Assembly(
        nodes=nodes,
        kept=nodes.copy(),
        best=nodes.copy(),
        loose=np.zeros(2 * count + 1, np.int64),
        waiting=np.zeros(2 * count + 1, np.int64),
        sides=np.zeros(k.FILTER_SIZE, np.int64),
        parts=np.zeros((5, 4), np.int64),
        tally=tally,
        random=chance.seeded(task.seed),
        pieces=count,
        width=task.size[0],
        height=task.size[1],
        pinwheels=not task.instance.rules.guillotine,
    )


def _largest(task: Task, items: Ints, nodes: Ints) -> Ints:
    """The pieces of the largest loose rectangle, from the bottom up."""
    whole = int(np.argmax(nodes[:, :2].prod(axis=1) * (nodes[:, k.PARENT] == k.LOOSE)))
    boxes, waiting = [], [(whole, 0, 0, int((nodes[whole, :2] > task.size).any()))]
    while waiting:
        node, x, y, turned = waiting.pop()
        if node < len(items):
            boxes.append((items[node], x, y, nodes[node, turned], nodes[node, 1 - turned]))
        # To turn a rectangle is to mirror it in its diagonal, which keeps its corner where it is.
        for child in np.flatnonzero(nodes[:, k.PARENT] == node).tolist():
            row = nodes[child]
            waiting.append((child, x + row[k.X + turned], y + row[k.Y - turned], turned ^ row[k.TURNED]))
    return np.array(sorted(boxes, key=lambda box: (box[2], box[1])), np.int64)


def _round_of(task: Task, items: Ints, start: k.Assembly, heat: float, move: int) -> Round:
    """Takes a copy of the search on to this move."""
    state = copy.deepcopy(start)
    k.anneal(state, heat, move - 1, UNLIMITED)
    before = state.nodes.copy()
    improved, _ = k.anneal(state, heat, move, UNLIMITED)
    kept = np.array_equal(before, state.kept)

    def trial(label: str, nodes: Ints, verdict: Verdict, reason: str, *parents: Trial) -> Trial:
        count = int((nodes[:, k.PARENT] == k.LOOSE).sum())
        layout = partial(TrialLayout, task.layouts(Packing(_largest(task, items, nodes))))
        return Trial(label, count, counted(count, "rectangle"), verdict, reason, layout, parents)

    if improved:
        outcome = state.nodes, Verdict.BEST, "Kept: never before were so few rectangles left."
    elif kept:
        outcome = state.nodes, Verdict.KEPT, "Kept: it leaves no more rectangles than chance allowed this time."
    else:
        outcome = state.kept, Verdict.DROPPED, "Undone: it leaves more rectangles."
    origin = trial("Before", before, Verdict.KEPT, "The largest rectangle before the move.")
    sentence = "A few joins are taken apart, and rectangles with matching sides are joined again. The largest is shown."
    return Round(RoundKind.MOVE, f"Move {move:,}", sentence, "rectangles left", (trial("After", *outcome, origin),))


def _warm_up(_: Instance) -> None:
    list(_plan(Job(Instance((Container((2, 1)),), (Item((1, 1), 2),)), ASSEMBLE)))


ASSEMBLE = Solver(
    name="assemble",
    title="Assembly without waste",
    summary="For pieces that were cut from the sheet: joins those with matching sides until one rectangle is left.",
    explain=partial(common.explain_plainly, "where it and its neighbours make a rectangle with no gap"),
    rules=frozenset({"guillotine"}),
    group=common.GROUP,
    seconds=common.DEFAULT_SECONDS,
    too_large=_too_large,
    plan=_plan,
    warm_up=_warm_up,
)
SOLVERS = (ASSEMBLE,)
