"""A step of A0 or A1, ranked again by the kernel that chose it."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.model.search import Round
from packviz.model.step import Candidate, Column, Step, Term
from packviz.model.words import counted
from packviz.solvers.events import Packing
from packviz.solvers.geometry import regions
from packviz.solvers.geometry.numbered_spaces import NumberedSpaces
from packviz.solvers.methods.action_space.kernels import FEWER_CONTACTS, FEWER_EDGES, SPACES_AFTER
from packviz.solvers.methods.action_space.search import ActionSpacePosition
from packviz.solvers.methods.shared import reasons
from packviz.solvers.methods.shared.pseudocode import Pseudocode, look_ahead_lines
from packviz.solvers.methods.shared.reasons import PIECE, PLACE, Action, Criterion, place_text
from packviz.solvers.running.slices import complete
from packviz.solvers.task import Task

_EDGES = Column("k", "The piece's edges that lie on edges of its action space; more is better")
_SPACES = Column("n", "The action spaces after the placement; fewer is flatter, and better")
_CONTACTS = Column("p", "The pieces and walls that it touches; more is better")
_COLUMNS = (PIECE, PLACE, _EDGES, _SPACES, _CONTACTS)

_RANKING = {
    "start": "the empty sheet is the only action space",
    "loop": "while some piece fits an action space:",
    "list": "  list the actions: a piece, a way up, a corner of a space",
    "Edges": "  rank them by edges on their space: most k first",
    "Flatness": "    then by the spaces that they leave: least n",
    "Contacts": "    then by the pieces and walls touched: most p",
    "Ties": "    then larger, longer, further left, lower, lying",
}
_UPDATE = {"update": "  replace each space that it cuts by its maximal remainders"}
A0_CODE = Pseudocode({**_RANKING, "place": "  place the first in rank", **_UPDATE})
A1_CODE = Pseudocode(
    {**_RANKING, **look_ahead_lines("each of the best N actions", "with A0"), "place": "  place it", **_UPDATE}
)


def explain(pseudocode: Pseudocode, task: Task, packing: Packing, index: int) -> Step:
    boxes, note = packing.move(index), packing.notes.get(index, {})
    sheet, box = ActionSpacePosition(task, Packing(packing.boxes[: packing.placed_after(index + 1) - 1])), boxes[-1]
    ranked, action_count = _ranked(sheet, reasons.listed(note)), sheet.action_count
    before = NumberedSpaces.of_empty(*sheet.size).after(sheet.placed)
    fit = _best_fit(sheet.spaces, box[1:])
    space, number = (None, None) if fit.space is None else (sheet.spaces[fit.space], int(before.numbers[fit.space]))
    contacts = regions.contacts_of(sheet.solids, box[1:])

    sheet.play(sheet.move_of(box)[np.newaxis])
    spaces = sheet.spaces
    k, n, p = len(fit.edges), len(spaces), len(contacts)
    reasoning = reasons.judge(task, _action(sheet, box, k, n, p), ranked, _COLUMNS, note)
    terms = [
        Term("Edges", f"k = {k}", _EDGES.meaning, symbol="k", regions=fit.edges),
        Term("Flatness", f"n = {n}, so s = e^-n = {math.exp(-n):.3g}", _SPACES.meaning, symbol="n", regions=spaces),
        Term("Contacts", f"p = {p}", _CONTACTS.meaning, symbol="p", regions=contacts),
    ]
    if pseudocode is A1_CODE and reasons.follows_look_ahead(packing, index):
        terms.append(reasons.LOOK_AHEAD_OVER)
    step = Step(
        boxes,
        f"{task.piece_text(box)} {_doing(box, space, number)} at {place_text(task, box)}: {reasoning.reason}.",
        {"edges": k, "spaces": n, "contacts": p},
        reasoning.marked(terms),
        reasoning.columns,
        reasoning.candidates,
        max(action_count, len(reasoning.candidates)),
        spaces=spaces,
        space=space,
        space_numbers=before.after(sheet.placed[-1:]).numbers,
        space_number=number,
        space_name="action space",
        corners=regions.corners_of(spaces),
        corner=fit.corner,
        contacts=contacts,
        waste=sheet.waste,
    )
    values = {
        "list": f"{counted(action_count, 'action')} in {counted(len(before.numbers), 'space')}",
        "Flatness": f"n = {n}",
        "place": f"{task.piece_text(box)} at {place_text(task, box)}",
        "update": f"{counted(n, 'space')} now",
    }
    return pseudocode.for_step(step, {**values, **reasoning.values})


def round_of(task: Task, packing: Packing, index: int) -> Round | None:
    note = packing.notes.get(index, {})
    if not (ahead := reasons.ahead_of(note)):
        return None
    sheet = ActionSpacePosition(task, packing.first(index))
    move = sheet.move_of(packing.move(index)[-1])
    return reasons.look_ahead_round(sheet, move, _ranked(sheet, len(ahead)), note, A1_CODE)


def moves(task: Task, boxes: Ints, item: int) -> list[Candidate]:
    sheet = ActionSpacePosition(task, Packing(boxes))
    sheet.keep_only(item)
    spaces = sheet.spaces
    return [
        reasons.offered(item, action, _best_fit(spaces, action.boxes[0, 1:]).corner, ("k = {}", "n = {}", "p = {}"), 2)
        for action in _ranked(sheet, 8 * len(spaces) + 1)
    ]


def _ranked(sheet: ActionSpacePosition, keep: int) -> list[Action]:
    table = complete(sheet.rank(keep))
    degrees = np.abs(table[:, [FEWER_EDGES, SPACES_AFTER, FEWER_CONTACTS]]).astype(np.int64).tolist()
    return [_action(sheet, box, *degree) for box, degree in zip(sheet.rivals(table), degrees, strict=True)]


def _action(sheet: ActionSpacePosition, box: Ints, edges: int, spaces: int, contacts: int) -> Action:
    task, move = sheet.task, tuple(sheet.move_of(box).tolist())
    _, x, y, width, height = move
    piece, place = task.piece_text(box), place_text(task, box)
    criteria = (
        Criterion("Edges", -edges, f"lies on {counted(edges, 'edge')} of its action space", f"lies on {edges}"),
        Criterion("Flatness", spaces, f"leaves {counted(spaces, 'action space')}", f"leaves {spaces:,}"),
        Criterion("Contacts", -contacts, f"touches {contacts} pieces or walls", f"touches {contacts}"),
        Criterion("Ties", -width * height, "has the larger area", "only equals its caving degree"),
        Criterion("Ties", -max(width, height), "has the longer side", "equals its caving degree and area"),
        Criterion("Ties", x, "is further left", "equals its caving degree and size"),
        Criterion("Ties", y, "is lower", "equals its caving degree and size"),
        Criterion("Ties", height > width, "lies on its long side", "stands on its short side"),
    )
    cells = (piece, place, str(edges), str(spaces), str(contacts))
    score = edges - (spaces - contacts / 2**20) / 2**24  # in the order of the triple
    return Action(box[np.newaxis], move, f"{piece} at {place}", cells, criteria, score)


class _Fit(NamedTuple):
    """How a piece lies in the space that gives it the most k. One put by hand may be in no corner."""

    space: int | None  # an index into the spaces
    edges: Ints  # regions: the k edges
    corner: Ints | None


def _best_fit(spaces: Ints, piece: Ints) -> _Fit:
    (lows, highs), (low, high) = regions.bounds_of(spaces), regions.bounds_of(piece)
    holders = np.flatnonzero((lows <= low).all(axis=1) & (highs >= high).all(axis=1))
    x, y, width, height = piece.tolist()
    sides = np.array([(x, y, 0, height), (x, y, width, 0), (x + width, y, 0, height), (x, y + height, width, 0)])
    if not len(holders):
        return _Fit(None, sides[:0], None)
    at_low, at_high = lows[holders] == low, highs[holders] == high
    flush, cornered = np.column_stack([at_low, at_high]), (at_low | at_high).all(axis=1)
    best = int(np.argmax(flush.sum(axis=1) + 4 * cornered))
    corner = np.append(np.where(at_low[best], low, high), np.where(at_low[best], 1, -1))
    return _Fit(int(holders[best]), sides[flush[best]], corner if cornered[best] else None)


def _doing(box: Ints, space: Ints | None, number: int | None) -> str:
    if space is None:
        return "goes in"
    wide, high = box[3:] == space[2:]
    if wide and high:
        return f"fills action space {number} exactly"
    if wide or high:
        return f"fills the {'width' if wide else 'height'} of action space {number}"
    return f"goes into action space {number}"
