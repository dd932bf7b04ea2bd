"""Pieces that are to stay where they are while the rest of a job is solved: from a saved plan, or from a program."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

import numpy as np

from packviz.formats.native import read_results
from packviz.formats.native.regrid import suits_kernels, with_tick
from packviz.formats.read import kind_of
from packviz.formats.saved_run import load_runs
from packviz.formats.source import place
from packviz.model.adjusting.pins import PINNED
from packviz.model.adjusting.plan import HandPlan
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.layout import Layout, Placement, Trace, placements_of
from packviz.model.numbers import Number, common_step, exact
from packviz.model.result import Result
from packviz.model.validate import faults

Kept: TypeAlias = Sequence[tuple[int, Sequence[Placement]]]  # for each container in use: its index, and its pieces


def read_kept(path: Path) -> Kept:
    """The pinned pieces of a saved plan, or all of them if none is pinned."""
    kind = kind_of(path)
    results = (
        [run.result for run in load_runs(path)] if kind == "run" else read_results(path) if kind == "result" else []
    )
    with place(path):
        if len(results) != 1:
            raise InputError("this must be a saved plan or a result file, with one result")
        layouts = HandPlan.of(results[0]).pinned_layouts() or results[0].layouts
    return [(layout.container, placements_of(layout.boxes, results[0].instance)) for layout in layouts]


def start_from(instance: Instance, kept: Kept) -> tuple[Instance, tuple[Layout, ...]]:
    """The instance, with a tick fine enough for these positions, and the layouts for a run to start from."""
    rows = [(container, [_row(instance, *piece) for piece in pieces]) for container, pieces in kept if len(pieces)]
    lengths = {length for _, pieces in rows for piece in pieces for length in piece[1:]}
    if (tick := common_step([instance.tick, *lengths])) != instance.tick:
        instance = with_tick(instance, tick)
    if lengths and not suits_kernels(instance, max(max(lengths), -min(lengths))):
        raise InputError("the pieces to keep have positions that are too fine or too far out")
    layouts = []
    for container, pieces in rows:
        boxes = np.array([[piece[0], *(length // tick for length in piece[1:])] for piece in pieces], np.int64)
        if instance.is_bars:  # at their nominal breadth
            boxes = np.insert(boxes, [2, 3], [0, instance.grid.containers[0, 1]], axis=1)
        layouts.append(Layout(container, boxes, Trace(record={PINNED: list(range(len(boxes)))})))
    if found := faults(Result(instance, tuple(layouts)), most=3, partial=True):
        raise InputError(f"the pieces to keep do not suit this job: {'; '.join(found)}")
    return instance, tuple(layouts)


def _row(instance: Instance, item: int, position: Sequence[object], size: Sequence[object]) -> list[Number]:
    if item not in range(len(instance.items)) or not len(position) == len(size) == instance.sides:
        raise InputError(f"the pieces to keep do not suit this job: it has no item {item} with {len(size)} lengths")
    return [item, *(exact(length, "a length of a piece to keep") for length in (*position, *size))]
