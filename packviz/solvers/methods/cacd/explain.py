"""A step of CACD0 or CACD1, ranked again by the kernels that chose it."""

from __future__ import annotations

from math import exp, prod
from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.model.step import Column, Step, Term
from packviz.model.words import counted
from packviz.solvers.events import Packing
from packviz.solvers.geometry import regions
from packviz.solvers.methods.cacd import load as ld
from packviz.solvers.methods.cacd.degree import terms_at
from packviz.solvers.methods.cacd.search import Hold, blocks_of
from packviz.solvers.methods.shared.verdicts import PLACE, Action, Criterion, judge, listed, place_text
from packviz.solvers.running.slices import complete
from packviz.solvers.task import Task

_FACES = Column("k", "How many of the block's six faces touch something")
_GAP = Column("d", "The least Manhattan distance to a block or wall ahead that it does not touch")
_SHARE = Column("r", "The share of the block's surface that is touched")
_DEGREE = Column("C", "The caving degree: 100 k + 10 exp(-d n / cbrt(L W H)) + r, for n boxes; more is better")
_BLOCK = Column("Block", "Its boxes along x, y and z, and their item")
_COLUMNS = (_BLOCK, _DEGREE, _FACES, _GAP, _SHARE, PLACE)
_MOST_GHOST_BOXES = 5_000  # a larger candidate is shown as one cuboid


class _Degree(NamedTuple):
    faces: int
    share: float
    gap: int
    closest: int  # the solid at that distance, or -1
    total: float
    nearness: float


def explain(task: Task, packing: Packing, index: int) -> Step:
    boxes, note = packing.move(index), packing.notes.get(index, {})
    blocks = blocks_of(Packing(boxes, np.array([len(boxes)])))
    hold = Hold(task, packing.first(index))
    block = hold.stock.with_kinds(blocks)[0]
    region, corner = block[ld.PLACE : ld.GRID], _corner_taken(hold.corners, block)
    if not len(hold.start.boxes) and note.get("opposite"):
        corner = hold.corners[-1]
        hold.open_opposite()
    rivals = hold.moves_of(complete(hold.rank(listed(note, task.settings.get("candidates", 0)))))
    ranked = [_action(hold, rival, _degree(hold, rival)) for rival in rivals]
    degree = _degree(hold, block)
    verdict = judge(task, _action(hold, block, degree, boxes), ranked, _COLUMNS, note)
    solids = np.column_stack([hold.solids[:, : ld.HIGH], hold.solids[:, ld.HIGH :] - hold.solids[:, : ld.HIGH]])
    distance = None
    if degree.closest >= 0:
        distance = regions.nearest(solids[[degree.closest]], region)[1]
        distance = distance._replace(label=f"d = {task.length_text(degree.gap)}")
    action_count = int(hold.board.state[ld.ACTIONS])
    if len(blocks) == 1:
        hold.play(block[np.newaxis])
    else:
        hold = Hold(task, packing.first(index + 1))
    what = _block_text(task, block, boxes[0]) if len(blocks) == 1 else f"{len(boxes):,} boxes"
    return Step(
        boxes,
        f"{'A block of ' * (len(boxes) > 1)}{what} goes to {place_text(task, block)}: {verdict.reason}.",
        {
            "faces": degree.faces,
            "distance": float(task.instance.length(degree.gap)),
            "touched": degree.share,
            "degree": degree.total,
        },
        verdict.marked(_terms(task, block, degree)),
        verdict.columns,
        verdict.candidates,
        max(action_count, len(verdict.candidates)),
        corners=hold.corners,
        corner=corner,
        contacts=regions.contacts_of(solids, region),
        neighbours=None if corner is None else regions.flattened(_forming(solids, corner), task.size),
        distance=distance,
    )


def _degree(hold: Hold, block: Ints) -> _Degree:
    origin, size = np.append(block[ld.PLACE : ld.SIZE], (1, 1, 1)), tuple(block[ld.SIZE : ld.GRID].tolist())
    boxes = int(block[ld.GRID :].prod())
    faces, share, gap, closest, total = terms_at(hold.solids, hold.board.seen, origin, size, boxes)
    return _Degree(faces.bit_count(), share, gap, closest, total, exp(-gap * boxes / prod(size) ** (1 / 3)))


def _terms(task: Task, block: Ints, degree: _Degree) -> list[Term]:
    boxes, side = int(block[ld.GRID :].prod()), prod(block[ld.SIZE : ld.GRID].tolist()) ** (1 / 3)
    gap, unit = task.instance.length(degree.gap), task.instance.length(1)
    power = f"exp(-{float(gap):g} × {boxes} / {side * unit:.4g}) = {degree.nearness:.3g}"
    total = f"C = 100 × {degree.faces} + 10 × {degree.nearness:.3g} + {degree.share:.3f} = {degree.total:.3f}"
    return [
        Term("Faces", f"k = {degree.faces}", _FACES.meaning),
        Term("Nearness", f"d = {task.length_text(degree.gap)}, so {power}", _GAP.meaning),
        Term("Touched share", f"r = {degree.share:.3f}", _SHARE.meaning),
        Term("Caving degree", total, _DEGREE.meaning),
    ]


def _block_text(task: Task, block: Ints, box: Ints) -> str:
    piece = task.piece_text(np.append(box[: ld.SIZE], block[ld.SIZE : ld.GRID] // block[ld.GRID :]))
    grid = block[ld.GRID :].tolist()
    return piece if prod(grid) == 1 else f"{' × '.join(map(str, grid))} boxes of {piece}"


def _action(hold: Hold, block: Ints, degree: _Degree, boxes: Ints | None = None) -> Action:
    task, size = hold.task, block[ld.SIZE : ld.GRID].tolist()
    if boxes is None:
        whole = np.append(block[: ld.GRID], (1, 1, 1))
        boxes = hold.boxes_of((block if block[ld.GRID :].prod() <= _MOST_GHOST_BOXES else whole)[np.newaxis])
    text, place, gap = _block_text(task, block, boxes[0]), place_text(task, block), task.length_text(degree.gap)
    near, share, equal = f"{degree.nearness:.3g} (d = {gap})", f"{degree.share:.1%}", "equals its caving degree"
    criteria = (
        Criterion("Faces", -degree.faces, f"touches on {counted(degree.faces, 'face')}", f"touches on {degree.faces}"),
        Criterion(
            "Nearness",
            100 * degree.faces - degree.total + degree.share,
            f"has a nearness of {near}",
            f"has {near}",
            summed=True,
        ),
        Criterion("Touched share", -degree.share, f"has {share} of its surface touched", f"has {share}", summed=True),
        Criterion("Ties", -prod(size), "has the larger volume", f"only {equal}"),
        Criterion("Ties", -max(size), "has the longer long side", f"{equal} and volume"),
        Criterion("Ties", -min(size), "has the longer short side", f"{equal} and volume"),
        *(
            Criterion("Ties", block[ld.PLACE + axis], f"has the smaller {'xyz'[axis]}", f"{equal} and size")
            for axis in hold.axes
        ),
        Criterion("Ties", _orientation(hold, block), "has the lower orientation number", f"{equal}, size and place"),
        Criterion("Ties", block[ld.GRID :].prod(), "is made of larger boxes", f"{equal}, size and place"),
    )
    brief = f"{'×'.join(map(str, block[ld.GRID :].tolist()))} of {task.instance.label(int(boxes[0, 0]))}"
    cells = (brief, f"{degree.total:.3f}", str(degree.faces), gap, f"{degree.share:.3f}", place)
    return Action(boxes, tuple(block.tolist()), f"{text} at {place}", cells, criteria)


def _orientation(hold: Hold, block: Ints) -> int:
    first, last = np.searchsorted(hold.shapes[:, ld.KIND], [block[ld.KIND], block[ld.KIND] + 1])
    shapes = hold.shapes[first:last]
    same = (shapes[:, ld.BOX : ld.BOX + 3] * block[ld.GRID :] == block[ld.SIZE : ld.GRID]).all(axis=1)
    return int(shapes[same, ld.ORIENTATION].sum())


def _corner_taken(corners: Ints, block: Ints) -> Ints | None:
    vertices = block[ld.PLACE : ld.SIZE] + (corners[:, ld.SIGN :] < 0) * block[ld.SIZE : ld.GRID]
    taken = corners[(vertices == corners[:, : ld.SIGN]).all(axis=1)]
    return taken[0] if len(taken) else None


def _forming(solids: Ints, corner: Ints) -> Ints:
    """The three solids whose faces meet in the corner."""
    cells = corner[: ld.SIGN] - (corner[ld.SIGN :] < 0) - np.diag(corner[ld.SIGN :])
    lows, highs = regions.bounds_of(solids[:, np.newaxis])
    return solids[np.any(((lows <= cells) & (cells < highs)).all(axis=2), axis=1)]
