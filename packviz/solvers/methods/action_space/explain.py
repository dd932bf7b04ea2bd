"""A step of A0 or A1, ranked again by the kernel that chose it."""

from __future__ import annotations

import math

import numpy as np

from packviz.model.grid import Ints
from packviz.model.step import Candidate, Column, Step, Term
from packviz.model.words import counted
from packviz.solvers.events import Packing
from packviz.solvers.geometry import regions
from packviz.solvers.methods.action_space.kernels import FEWER_CONTACTS, FEWER_EDGES, SPACES_AFTER
from packviz.solvers.methods.action_space.search import ActionSpaces
from packviz.solvers.methods.shared.verdicts import (
    PIECE,
    PLACE,
    Action,
    Criterion,
    judge,
    listed,
    offered,
    place_text,
)
from packviz.solvers.running.slices import complete
from packviz.solvers.task import Task

_EDGES = Column("k", "The piece's edges that lie on edges of its action space; more is better")
_SPACES = Column("n", "The action spaces after the placement; fewer is flatter, and better")
_CONTACTS = Column("p", "The pieces and walls that it touches; more is better")
_COLUMNS = (PIECE, PLACE, _EDGES, _SPACES, _CONTACTS)


def explain(task: Task, packing: Packing, index: int) -> Step:
    boxes, note = packing.move(index), packing.notes.get(index, {})
    sheet, box = ActionSpaces(task, Packing(packing.boxes[: packing.placed_after(index + 1) - 1])), boxes[-1]
    ranked = _ranked(sheet, listed(note, task.settings.get("most", 0)))
    edges, space, corner = _best_corner(sheet.spaces, box[1:])
    contacts = regions.contacts_of(sheet.solids, box[1:])
    action_count = sheet.action_count
    sheet.play(sheet.move_of(box)[np.newaxis])
    spaces = sheet.spaces
    verdict = judge(task, _action(sheet, box, edges, len(spaces), len(contacts)), ranked, _COLUMNS, note)
    terms = [
        Term("Edges", f"k = {edges}", _EDGES.meaning),
        Term("Flatness", f"n = {len(spaces)}, so s = e^-n = {math.exp(-len(spaces)):.3g}", _SPACES.meaning),
        Term("Contacts", f"p = {len(contacts)}", _CONTACTS.meaning),
    ]
    if "most" in task.settings and not note and _follows_look_ahead(packing, index):
        terms.append(Term("Look-ahead", "has ended: this step replays the best greedy finish that it found"))
    return Step(
        boxes,
        f"{task.piece_text(box)} {_doing(box, space)} at {place_text(task, box)}: {verdict.reason}.",
        {"edges": edges, "spaces": len(spaces), "contacts": len(contacts)},
        verdict.marked(terms),
        verdict.columns,
        verdict.candidates,
        max(action_count, len(verdict.candidates)),
        spaces=spaces,
        space=space,
        corners=regions.corners_of(spaces),
        corner=corner,
        contacts=contacts,
        waste=sheet.waste,
    )


def moves(task: Task, boxes: Ints, item: int) -> list[Candidate]:
    sheet = ActionSpaces(task, Packing(boxes))
    sheet.keep_only(item)
    return offered(item, _ranked(sheet, 8 * len(sheet.spaces) + 1), ("k = {}", "n = {}", "p = {}"))


def _follows_look_ahead(packing: Packing, index: int) -> bool:
    return any(earlier < index and "ahead" in note for earlier, note in packing.notes.items())


def _ranked(sheet: ActionSpaces, keep: int) -> list[Action]:
    table = complete(sheet.rank(keep))
    degrees = np.abs(table[:, [FEWER_EDGES, SPACES_AFTER, FEWER_CONTACTS]]).astype(np.int64).tolist()
    return [_action(sheet, box, *degree) for box, degree in zip(sheet.rivals(table), degrees, strict=True)]


def _action(sheet: ActionSpaces, box: Ints, edges: int, spaces: int, contacts: int) -> Action:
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
    return Action(
        box[np.newaxis], move, f"{piece} at {place}", (piece, place, str(edges), str(spaces), str(contacts)), criteria
    )


def _best_corner(spaces: Ints, piece: Ints) -> tuple[int, Ints | None, Ints | None]:
    """k, with the space and the corner that give it. A piece put by hand may be in no corner."""
    (lows, highs), (low, high) = regions.bounds_of(spaces), regions.bounds_of(piece)
    holders = np.flatnonzero((lows <= low).all(axis=1) & (highs >= high).all(axis=1))
    if not len(holders):
        return 0, None, None
    at_low, at_high = lows[holders] == low, highs[holders] == high
    edges, cornered = at_low.sum(axis=1) + at_high.sum(axis=1), (at_low | at_high).all(axis=1)
    best = int(np.argmax(edges + 4 * cornered))
    corner = np.append(np.where(at_low[best], low, high), np.where(at_low[best], 1, -1))
    return int(edges[best]), spaces[holders[best]], corner if cornered[best] else None


def _doing(box: Ints, space: Ints | None) -> str:
    wide, high = (False, False) if space is None else box[3:] == space[2:]
    if wide and high:
        return "fills an action space exactly"
    return f"fills the {'width' if wide else 'height'} of an action space" if wide or high else "goes in"
