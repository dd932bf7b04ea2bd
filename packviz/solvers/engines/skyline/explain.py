"""The explanation of a skyline step, worked out from the layout alone."""

from __future__ import annotations

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import highs_of, lows_of
from packviz.model.step import Candidate, Column, Step, Term
from packviz.solvers.engines import common
from packviz.solvers.engines.skyline.outline import retrace
from packviz.solvers.events import Packing
from packviz.solvers.task import Task

_SHOWN = 8
_FITS = (
    ("leaves a dead gap", "fits, though every piece that does leaves a gap that nothing can use"),
    ("narrower", "goes against the taller neighbour, and leaves room for another piece"),
    ("narrower, level", "comes level with the taller neighbour"),
    ("full width", "fills its width"),
    ("full width, level", "fills its width and comes level with a neighbour"),
)
_COLUMNS = (Column("piece"), Column("fit", "How well the piece suits the lowest segment; ties go by the order"))


def explain(task: Task, packing: Packing, index: int) -> Step:
    boxes, move = np.ascontiguousarray(packing.before(index + 1)), packing.move(index)
    xs, ys = np.empty((2, len(boxes) + 4), np.int64)
    waste = np.empty((len(boxes) + 1, 4), np.int64)
    _, segment, _ = retrace(boxes, task.size[0], xs, ys, waste, False)
    x, y, gap = int(xs[segment]), int(ys[segment]), int(xs[segment + 1] - xs[segment])
    left, right = (min(int(ys[segment + side]), task.size[1]) - y for side in (-1, 1))
    shapes = task.shapes[task.left_after(packing.before(index))[task.shapes[:, 0]] > 0]
    grades = fit_grades(shapes, gap, task.size[1] - y, left, right)
    is_chosen = (shapes == move[0, [0, 3, 4]]).all(axis=1)
    ranked = np.lexsort((-shapes[:, 1:].sum(axis=1), ~is_chosen, -grades))[: min(_SHOWN, (grades >= 0).sum())]
    ranked = np.append(ranked, np.setdiff1d(np.flatnonzero(is_chosen), ranked))
    candidates = []
    for shape in ranked:
        item, width, height = shapes[shape]
        ghost = np.array([[item, x if left >= right else x + gap - width, y, width, height]])
        candidates.append(
            Candidate(ghost, (task.piece_text(ghost[0]), _FITS[grades[shape]][0]), bool(is_chosen[shape]))
        )
    grade = int(grades[is_chosen].max(initial=0))
    rivals = int((grades == grade).sum()) - 1
    tie = f"; of {rivals + 1} such choices, the search put it first" if rivals > 0 else ""
    if grade < grades.max():
        tie = "; others fit more closely, but the search did better with this one"
    end, _, wasted = retrace(boxes, task.size[0], xs, ys, waste, True)
    return Step(
        move,
        f"The lowest segment is {task.length_text(gap)} wide, and {task.piece_text(move[0])} {_FITS[grade][1]}{tie}.",
        scores={"fit": grade, "segments": end - 1},
        terms=(
            Term("fit", _FITS[grade][0], _COLUMNS[1].meaning, decisive=rivals < 1),
            Term("order", f"first of {rivals + 1}", "The order of the pieces is what the search changes", rivals > 0),
        ),
        columns=_COLUMNS,
        candidates=tuple(candidates),
        candidate_count=int((grades >= 0).sum()),
        contacts=common.contacts(task, packing.before(index), lows_of(move)[0], highs_of(move)[0]),
        skyline=np.column_stack([xs[1:end], ys[1:end], np.diff(xs[1 : end + 1])]),
        segment=np.array([x, y, gap]),
        waste=waste[:wasted].copy(),
    )


def fit_grades(shapes: Ints, gap: int, room: int, left: int, right: int) -> Ints:
    """The decoder's ranking of the waiting shapes, from 4 down to 0; -1 for those that do not fit."""
    widths, heights = shapes[:, 1], shapes[:, 2]
    tidy = (heights == room) | (heights <= room - heights.min())
    full, narrower = tidy & (widths == gap), tidy & (widths <= gap - widths.min())
    level = (heights == left) | (heights == right)
    cases = [
        full & level,
        full,
        narrower & (heights == max(left, right)),
        narrower,
        (widths <= gap) & (heights <= room),
    ]
    return np.select(cases, [4, 3, 2, 1, 0], -1)
