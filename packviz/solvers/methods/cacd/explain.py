"""A step of CACD0 or CACD1, ranked again by the kernels that chose it."""

from __future__ import annotations

from itertools import product
from math import exp, prod
from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.model.search import Round
from packviz.model.step import Candidate, Column, Distance, Step, Term
from packviz.model.words import counted
from packviz.solvers.events import Packing
from packviz.solvers.geometry import regions
from packviz.solvers.geometry.corners import HIGH, SIGN
from packviz.solvers.methods.cacd import load as ld
from packviz.solvers.methods.cacd.degree import terms_at
from packviz.solvers.methods.cacd.search import BlockPosition, blocks_of, in_blocks
from packviz.solvers.methods.shared import blocks, reasons
from packviz.solvers.methods.shared.pseudocode import Pseudocode, look_ahead_lines
from packviz.solvers.methods.shared.reasons import PLACE, Action, Criterion, place_text
from packviz.solvers.running.slices import complete
from packviz.solvers.task import Task

_FACES = Column("k", "How many of the block's six faces touch something")
_GAP = Column("d", "The least Manhattan distance to a block or wall ahead that it does not touch")
_SHARE = Column("r", "The share of the block's surface that is touched")
_DEGREE = Column("C", "The caving degree: 100 k + 10 exp(-d n / cbrt(L W H)) + r, for n boxes; more is better")
_BLOCK = Column("Block", "Its boxes along x, y and z, and their item")
_COLUMNS = (_BLOCK, _DEGREE, _FACES, _GAP, _SHARE, PLACE)

_RANKING = {
    "start": "the empty container has eight corners",
    "loop": "while some box fits a corner:",
    "list": "  list the actions: a block of equal boxes, a way up, a corner",
    "Faces": "  score each: 100 for every face that touches, k",
    "Nearness": "    up to 10 more for being near to what lies ahead, d",
    "Touched share": "    up to 1 more for the share of its surface touched, r",
    "Ties": "  rank by that sum, C; then larger, longer, nearer the origin",
}
_PLACING = {"update": "  drop the corners that it covers, and add those that it makes"}
CACD0_CODE = Pseudocode({**_RANKING, "place": "  place the first in rank", **_PLACING})
CACD1_CODE = Pseudocode(
    {**_RANKING, **look_ahead_lines("each of the best N actions", "with CACD0"), "place": "  place it", **_PLACING}
)


class _Degree(NamedTuple):
    touched: int  # a bit for each face
    share: float
    gap: int
    closest: int  # the solid at that distance, or -1
    total: float
    nearness: float

    @property
    def faces(self) -> int:
        return self.touched.bit_count()


def explain(pseudocode: Pseudocode, task: Task, packing: Packing, index: int) -> Step:
    boxes, note = packing.move(index), packing.notes.get(index, {})
    hold, placed = _position_before(task, packing, index)
    block = placed[0]
    region, corner = block[blocks.PLACE : blocks.GRID], _corner_taken(hold.corners, block)
    ranked, degree = _ranked(hold, reasons.listed(note)), _degree(hold, block)
    reasoning = reasons.judge(task, _action(hold, block, degree, boxes), ranked, _COLUMNS, note)
    solids = np.column_stack([hold.solids[:, :HIGH], hold.solids[:, HIGH:] - hold.solids[:, :HIGH]])
    contacts, distance = regions.contacts_of(solids, region), None
    if degree.closest >= 0:
        distance = regions.nearest(solids[[degree.closest]], region)[1]
        distance = distance._replace(label=f"d = {task.length_text(degree.gap)}")
    terms = _terms(task, block, degree, contacts, distance)
    if reasons.follows_look_ahead(packing, index):
        terms.append(reasons.LOOK_AHEAD_OVER)
    action_count = max(int(hold.board.state[ld.ACTIONS]), len(reasoning.candidates))

    if len(placed) == 1:
        hold.play(placed)
    else:
        hold = BlockPosition(task, packing.first(index + 1))
    what = blocks.block_text(task, block, boxes[0, 0]) if len(placed) == 1 else f"{len(boxes):,} boxes"
    step = Step(
        boxes,
        f"{'A block of ' * (len(boxes) > 1)}{what} goes to {place_text(task, block)}: {reasoning.reason}.",
        {
            "faces": degree.faces,
            "distance": float(task.instance.length(degree.gap)),
            "touched": degree.share,
            "degree": degree.total,
        },
        reasoning.marked(terms),
        reasoning.columns,
        reasoning.candidates,
        action_count,
        corners=hold.corners,
        corner=corner,
        contacts=contacts,
        neighbours=None if corner is None else regions.flattened(_forming(solids, corner), task.size),
        distance=distance,
    )
    values = {
        "list": counted(action_count, "action"),
        "Nearness": f"d = {task.length_text(degree.gap)}",
        "Ties": f"C = {degree.total:.3f}",
        "place": f"{counted(len(boxes), 'box')} at {place_text(task, block)}",
        "update": f"{counted(len(hold.corners), 'corner')} now",
    }
    return pseudocode.for_step(step, {**values, **reasoning.values})


def round_of(task: Task, packing: Packing, index: int) -> Round | None:
    note = packing.notes.get(index, {})
    if not (ahead := reasons.ahead_of(note)):
        return None
    hold, placed = _position_before(task, packing, index)
    return reasons.look_ahead_round(hold, placed[0], _ranked(hold, len(ahead)), note, CACD1_CODE)


def moves(task: Task, boxes: Ints, item: int) -> list[Candidate]:
    """For each corner and each way up, the best block of this item. The best comes first."""
    hold = BlockPosition(task, in_blocks(boxes))
    kind = hold.kinds.kind_of[item]
    hold.board.left[kind] = task.left_after(boxes)[item]
    found: dict[tuple[int, ...], Candidate] = {}
    for corner, shape in product(hold.corners, np.flatnonzero(hold.shapes[:, blocks.KIND] == kind).tolist()):
        for block in hold.best_in_corner(corner, shape):
            action = _action(hold, block, _degree(hold, block), blocks.boxes_of(task, block[np.newaxis], boxes))
            offer = reasons.offered(item, action, corner, ("{}", "C = {}", "k = {}"), 0)
            found.setdefault(action.move, offer)
    return sorted(found.values(), key=lambda move: -(move.score or 0))


def _position_before(task: Task, packing: Packing, index: int) -> tuple[BlockPosition, Ints]:
    """The position in which a step was taken, and the step's blocks: one, unless it came from elsewhere."""
    hold, boxes = BlockPosition(task, packing.first(index)), packing.move(index)
    if not len(hold.start.boxes) and packing.notes.get(index, {}).get("opposite"):
        hold.open_opposite()
    return hold, hold.kinds.with_kinds(blocks_of(Packing(boxes, np.array([len(boxes)]))))


def _ranked(hold: BlockPosition, keep: int) -> list[Action]:
    return [_action(hold, block, _degree(hold, block)) for block in hold.moves_of(complete(hold.rank(keep)))]


def _degree(hold: BlockPosition, block: Ints) -> _Degree:
    origin = np.append(block[blocks.PLACE : blocks.SIZE], (1, 1, 1))
    size, boxes = tuple(block[blocks.SIZE : blocks.GRID].tolist()), int(block[blocks.GRID :].prod())
    touched, share, gap, closest, total = terms_at(hold.solids, hold.board.seen, origin, size, boxes)
    nearness = exp(-gap * boxes / prod(size) ** (1 / 3))
    return _Degree(int(touched), float(share), int(gap), int(closest), float(total), nearness)


def _terms(task: Task, block: Ints, degree: _Degree, contacts: Ints, distance: Distance | None) -> list[Term]:
    boxes, side = int(block[blocks.GRID :].prod()), prod(block[blocks.SIZE : blocks.GRID].tolist()) ** (1 / 3)
    gap, unit = task.instance.length(degree.gap), task.instance.length(1)
    power = f"exp(-{float(gap):g} × {boxes} / {side * unit:.4g}) = {degree.nearness:.3g}"
    total = f"C = 100 × {degree.faces} + 10 × {degree.nearness:.3g} + {degree.share:.3f} = {degree.total:.3f}"
    return [
        Term("Faces", f"k = {degree.faces}", _FACES.meaning, symbol="k", regions=_faces(block, degree.touched)),
        Term(
            "Nearness", f"d = {task.length_text(degree.gap)}, so {power}", _GAP.meaning, symbol="d", distance=distance
        ),
        Term("Touched share", f"r = {degree.share:.3f}", _SHARE.meaning, symbol="r", regions=contacts),
        Term("Caving degree", total, _DEGREE.meaning, symbol="C"),
    ]


def _faces(block: Ints, touched: int) -> Ints:
    """The block's faces that have a bit in `touched`, as regions."""
    faces = np.tile(block[blocks.PLACE : blocks.GRID], (6, 1))
    for axis in range(3):
        faces[HIGH + axis, axis] += block[blocks.SIZE + axis]
        faces[[axis, HIGH + axis], 3 + axis] = 0
    return faces[[face for face in range(6) if touched >> face & 1]]


def _action(hold: BlockPosition, block: Ints, degree: _Degree, boxes: Ints | None = None) -> Action:
    task, size = hold.task, block[blocks.SIZE : blocks.GRID].tolist()
    if boxes is None:
        boxes = blocks.ghost_of(task, block, hold.start.boxes)
    item, place, gap = int(boxes[0, 0]), place_text(task, block), task.length_text(degree.gap)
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
            Criterion("Ties", block[blocks.PLACE + axis], f"has the smaller {'xyz'[axis]}", f"{equal} and size")
            for axis in hold.choices.axes
        ),
        Criterion("Ties", _orientation(hold, block), "has the lower orientation number", f"{equal}, size and place"),
        Criterion("Ties", block[blocks.GRID :].prod(), "is made of larger boxes", f"{equal}, size and place"),
    )
    cells = (
        blocks.brief_text(task, block, item),
        f"{degree.total:.3f}",
        str(degree.faces),
        gap,
        f"{degree.share:.3f}",
        place,
    )
    label = f"{blocks.block_text(task, block, item)} at {place}"
    return Action(boxes, tuple(block.tolist()), label, cells, criteria, degree.total)


def _orientation(hold: BlockPosition, block: Ints) -> int:
    first, last = np.searchsorted(hold.shapes[:, blocks.KIND], [block[blocks.KIND], block[blocks.KIND] + 1])
    shapes = hold.shapes[first:last]
    same = (shapes[:, ld.BOX : ld.BOX + 3] * block[blocks.GRID :] == block[blocks.SIZE : blocks.GRID]).all(axis=1)
    return int(shapes[same, ld.ORIENTATION].sum())


def _corner_taken(corners: Ints, block: Ints) -> Ints | None:
    vertices = block[blocks.PLACE : blocks.SIZE] + (corners[:, SIGN:] < 0) * block[blocks.SIZE : blocks.GRID]
    taken = corners[(vertices == corners[:, :SIGN]).all(axis=1)]
    return taken[0] if len(taken) else None


def _forming(solids: Ints, corner: Ints) -> Ints:
    """The three solids whose faces meet in the corner."""
    cells = corner[:SIGN] - (corner[SIGN:] < 0) - np.diag(corner[SIGN:])
    lows, highs = regions.bounds_of(solids[:, np.newaxis])
    return solids[np.any(((lows <= cells) & (cells < highs)).all(axis=2), axis=1)]
