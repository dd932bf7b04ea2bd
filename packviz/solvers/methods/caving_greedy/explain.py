"""A step of the greedy caving-degree method, ranked again by the kernel that chose it."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.model.step import Candidate, Column, Distance, Step, Term
from packviz.solvers.events import Packing
from packviz.solvers.geometry import regions
from packviz.solvers.methods.caving_greedy.kernels import FEWER_CONTACTS, LOOSENESS
from packviz.solvers.methods.caving_greedy.search import Corners
from packviz.solvers.methods.shared.verdicts import PIECE, PLACE, SHOWN, Action, Criterion, judge, offered, place_text
from packviz.solvers.running.slices import complete
from packviz.solvers.task import Task

_GAP = Column("d", "The least Manhattan distance to a piece or wall other than the two that form the corner")
_DEGREE = Column("C", "The caving degree, 1 - d / sqrt(w h); more is better, and 1 is the most")
_CONTACTS = Column("Touches", "The pieces and walls that it touches; more is better")
_COLUMNS = (PIECE, PLACE, _GAP, _DEGREE, _CONTACTS)
_RESTART = "The method starts once with each piece, each way up, in the lower left corner, and keeps the best"


class _Corner(NamedTuple):
    row: Ints | None
    formers: list[int]  # the two solids that form it; fewer for a piece put elsewhere by hand


def explain(task: Task, packing: Packing, index: int) -> Step:
    boxes, note = packing.move(index), packing.notes.get(index, {})
    earlier = packing.boxes[: packing.placed_after(index + 1) - 1]
    sheet, box = Corners(task, Packing(earlier, record=packing.record)), boxes[-1]
    solids, ranked = sheet.solids, _ranked(sheet, SHOWN)
    corner, contacts = _corner_of(solids, box[1:]), regions.contacts_of(solids, box[1:])
    gap, line = regions.nearest(np.delete(solids, corner.formers, axis=0), box[1:])
    chosen, degree = _action(sheet, box, gap, len(contacts)), _degree(box, gap)
    verdict = judge(task, chosen, ranked, _COLUMNS, note)
    if "restart" in note:
        restart = f"restart {note['restart']} of {note.get('restarts')}"
        verdict = verdict._replace(
            reason=f"it opens {restart}, as each piece does in turn",
            decisive="Restart",
            terms=(Term("Restart", restart, _RESTART),),
            candidates=(Candidate(boxes, chosen.cells, chosen=True),),
        )
    length, width, height = (float(task.instance.length(ticks)) for ticks in (gap, *box[3:]))
    terms = (
        Term("Distance", f"d = {task.length_text(gap)}", _GAP.meaning),
        Term("Caving degree", f"C = 1 - {length:g} / √({width:g} × {height:g}) = {degree:.4g}", _DEGREE.meaning),
        Term("Contacts", f"touches {len(contacts)}", _CONTACTS.meaning),
    )
    sheet.play(sheet.move_of(box)[np.newaxis])
    return Step(
        boxes,
        f"{task.piece_text(box)} goes to {place_text(task, box)}: {verdict.reason}.",
        {"degree": degree, "distance": length, "contacts": len(contacts)},
        verdict.marked(terms),
        verdict.columns,
        verdict.candidates,
        len(verdict.candidates) if "restart" in note else max(sheet.action_count, len(verdict.candidates)),
        corners=regions.corners_of(sheet.spaces),
        corner=corner.row,
        contacts=contacts,
        neighbours=regions.flattened(solids[corner.formers], task.size),
        distance=Distance(line.start, line.end, f"d = {task.length_text(gap)}"),
        waste=sheet.waste,
    )


def moves(task: Task, boxes: Ints, item: int) -> list[Candidate]:
    sheet = Corners(task, Packing(boxes))
    sheet.keep_only(item)
    return offered(item, _ranked(sheet, 8 * len(sheet.spaces) + 1), ("C = {}", "touches {}"))


def _ranked(sheet: Corners, keep: int) -> list[Action]:
    table = complete(sheet.rank(keep))
    return [
        _action(sheet, box, round(math.sqrt(row[LOOSENESS] * box[3] * box[4])), -int(row[FEWER_CONTACTS]))
        for box, row in zip(sheet.rivals(table), table, strict=True)
    ]


def _degree(box: Ints, gap: int) -> float:
    return 1 - gap / math.sqrt(box[3] * box[4])


def _action(sheet: Corners, box: Ints, gap: int, contacts: int) -> Action:
    task, move = sheet.task, tuple(sheet.move_of(box).tolist())
    width, height = move[3:]
    piece, place, degree = task.piece_text(box), place_text(task, box), f"{_degree(box, gap):.4g}"
    by_area, equal = task.settings["ties"] == "area", "equals its caving degree and contacts"
    contact = int(regions.contacts_of(sheet.solids, box[1:])[:, 2:].sum()) if by_area else 0
    criteria = (
        Criterion("Caving degree", gap * gap / (width * height), f"has the caving degree {degree}", f"has {degree}"),
        Criterion("Contacts", -contacts, f"touches {contacts} pieces or walls", f"touches {contacts}"),
        Criterion("Ties", -width * height * by_area, "has the larger area", f"only {equal}"),
        Criterion("Ties", -contact, "touches along a greater length", f"only {equal}"),
        Criterion("Ties", hash(move), "won the random draw", equal),
    )
    cells = (piece, place, task.length_text(gap), degree, str(contacts))
    return Action(box[np.newaxis], move, f"{piece} at {place}", cells, criteria)


def _corner_of(solids: Ints, piece: Ints) -> _Corner:
    """Of the piece's corners with a solid along both sides, the one where those two come closest to meeting."""
    touched = np.flatnonzero(regions.touching(solids, piece))
    starts, ends = regions.bounds_of(regions.shared_with(solids[touched], piece))
    low, high = regions.bounds_of(piece)
    best, least = _Corner(None, touched[:2].tolist()), math.inf
    for signs in np.array([(1, 1), (-1, 1), (1, -1), (-1, -1)]):
        point = np.where(signs > 0, low, high)
        away = np.minimum(abs(starts - point), abs(ends - point)).sum(axis=1)
        sides = [np.flatnonzero(on) for on in ((starts == point) & (ends == point)).T]
        if all(map(len, sides)):
            formers = [side[away[side].argmin()] for side in sides]
            if away[formers].sum() < least:
                best, least = _Corner(np.append(point, signs), touched[formers].tolist()), away[formers].sum()
    return best
