"""A step of the greedy caving-degree method or of HA, ranked again by the kernel that chose it."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.model.search import Round
from packviz.model.step import Candidate, Column, Distance, Step, Term
from packviz.model.words import counted
from packviz.solvers.events import Packing
from packviz.solvers.geometry import regions
from packviz.solvers.methods.caving_greedy import kernels as k
from packviz.solvers.methods.caving_greedy.search import DistancePosition
from packviz.solvers.methods.shared import reasons
from packviz.solvers.methods.shared.pseudocode import Pseudocode, look_ahead_lines
from packviz.solvers.methods.shared.reasons import PIECE, PLACE, Action, Criterion, place_text
from packviz.solvers.running.slices import complete
from packviz.solvers.task import Task

_GAP = "The least Manhattan distance to a piece or wall other than the two that form the corner"
_GAPS = {
    k.ALL: Column("d", _GAP),
    k.REGION: Column("d", f"{_GAP}, of those that reach the region which opens from that corner"),
    k.SPACE: Column("d", f"{_GAP}, of those that touch the largest action space around the piece"),
}
_DEGREE = Column("C", "The caving degree, 1 - d / sqrt(w h); more is better, and 1 is the most")
_PIECES = Column("Touches", "The pieces and walls that it touches; more is better")
_CONTACTS = {  # what comes first after C, by the tie rule
    k.RANDOM: _PIECES,
    k.AREA: _PIECES,
    k.SIDES: Column("Sides", "How many of its own four sides touch something; more is better"),
    k.CORNERS: Column("Corners", "Its corners at which both sides touch something; more is better"),
}
_RESTART = "The method starts once with each piece, each way up, in the lower left corner, and keeps the best"

HA_CODE = Pseudocode(
    {
        "loop": "while some piece fits a corner:",
        "list": "  list the actions: a piece, a way up, a corner",
        "Distance": "  measure each one's d, to the nearest third piece or wall",
        "Caving degree": "  rank them by C = 1 - d / √(w h): most first",
        "Contacts": "    then by the corners that they occupy: most first",
        "Ties": "    then by sides touched; lower, further left, lying",
        **look_ahead_lines("every action", "by that ranking"),
        "place": "  place it",
    }
)


class _Corner(NamedTuple):
    row: Ints | None
    formers: list[int]  # the two solids that form it; fewer for a piece put elsewhere by hand


class _Contact(NamedTuple):
    """What the tie rules count of a piece's contacts."""

    pieces: int
    sides: int
    corners: int
    length: int


def explain(pseudocode: Pseudocode, task: Task, packing: Packing, index: int) -> Step:
    boxes, note = packing.move(index), packing.notes.get(index, {})
    earlier = packing.boxes[: packing.placed_after(index + 1) - 1]
    sheet, box = DistancePosition(task, Packing(earlier, record=packing.record)), boxes[-1]
    solids, ranked = sheet.solids, _ranked(sheet, reasons.listed(note))
    corner, contacts = _corner_of(solids, box[1:]), regions.contacts_of(solids, box[1:])
    area, measured = _measured_to(sheet, box[1:], corner)
    gap, line = regions.nearest(measured, box[1:])
    chosen, distance = _action(sheet, box, gap), Distance(line.start, line.end, f"d = {task.length_text(gap)}")
    gap_column, contact_column = _GAPS[sheet.variant.distance], _CONTACTS[sheet.variant.ties]
    reasoning = reasons.judge(task, chosen, ranked, (PIECE, PLACE, gap_column, _DEGREE, contact_column), note)
    action_count = max(sheet.action_count, len(reasoning.candidates))
    if "restart" in note:
        restart = f"restart {note['restart']} of {note.get('restarts')}"
        only = Candidate(boxes, chosen.cells, True, chosen.score)
        reason, term = f"it opens {restart}, as each piece does in turn", Term("Restart", restart, _RESTART)
        reasoning, action_count = (
            replace(reasoning, reason=reason, decisive="Restart", terms=(term,), candidates=(only,)),
            1,
        )

    length, width, height = (float(task.instance.length(ticks)) for ticks in (gap, *box[3:]))
    formula = f"C = 1 - {length:g} / √({width:g} × {height:g}) = {chosen.score:.4g}"
    touches = _contact_wording(sheet).format(chosen.cells[-1])
    terms = [
        Term("Distance", distance.label, gap_column.meaning, symbol="d", regions=area, distance=distance),
        Term("Caving degree", formula, _DEGREE.meaning, symbol="C", distance=distance),
        Term("Contacts", touches, contact_column.meaning, symbol=contact_column.name, regions=contacts),
    ]
    if reasons.follows_look_ahead(packing, index):
        terms.append(reasons.LOOK_AHEAD_OVER)
    sheet.play(sheet.move_of(box)[np.newaxis])
    step = Step(
        boxes,
        f"{task.piece_text(box)} goes to {place_text(task, box)}: {reasoning.reason}.",
        {"degree": chosen.score, "distance": length, "contacts": len(contacts)},
        reasoning.marked(terms),
        reasoning.columns,
        reasoning.candidates,
        action_count,
        corners=regions.corners_of(sheet.spaces),
        corner=corner.row,
        contacts=contacts,
        neighbours=regions.flattened(solids[corner.formers], task.size),
        distance=distance,
        waste=sheet.waste,
    )
    values = {
        "list": counted(action_count, "action"),
        "Caving degree": f"C = {chosen.score:.4g}",
        "place": chosen.label,
    }
    return pseudocode.for_step(step, {**values, **reasoning.values})


def round_of(task: Task, packing: Packing, index: int) -> Round | None:
    note = packing.notes.get(index, {})
    if not (ahead := reasons.ahead_of(note)):
        return None
    sheet = DistancePosition(task, packing.first(index))
    move = sheet.move_of(packing.move(index)[-1])
    return reasons.look_ahead_round(sheet, move, _ranked(sheet, len(ahead)), note, HA_CODE)


def moves(task: Task, boxes: Ints, item: int) -> list[Candidate]:
    sheet = DistancePosition(task, Packing(boxes))
    sheet.keep_only(item)
    solids, wordings = sheet.solids, ("C = {}", _contact_wording(sheet))
    return [
        reasons.offered(item, action, _corner_of(solids, action.boxes[0, 1:]).row, wordings, 3)
        for action in _ranked(sheet, 8 * len(sheet.spaces) + 1)
    ]


def _contact_wording(sheet: DistancePosition) -> str:
    return {k.SIDES: "sides touched: {}", k.CORNERS: "corners occupied: {}"}.get(sheet.variant.ties, "touches {}")


def _measured_to(sheet: DistancePosition, piece: Ints, corner: _Corner) -> tuple[Ints | None, Ints]:
    """The region or space that limits the distance, if one does, and the solids that it is measured to."""
    others = np.delete(sheet.solids, corner.formers, axis=0)
    if sheet.variant.distance == k.ALL or corner.row is None:
        return None, others
    if sheet.variant.distance == k.REGION:
        point, opens_upward = corner.row[:2], corner.row[2:] > 0
        area = np.append(np.where(opens_upward, point, 0), np.where(opens_upward, sheet.size - point, point))
    else:
        spaces = sheet.spaces
        holders = spaces[(regions.shared_with(spaces, piece)[:, 2:] == piece[2:]).all(axis=1)]
        area = holders[np.lexsort((-holders[:, 2], -holders[:, 2] * holders[:, 3]))[0]]
    lengths = regions.shared_with(others, area)[:, 2:]
    reaching = (lengths.min(axis=1) >= 0) & (lengths.max(axis=1) > 0)
    # A third contact always counts, also on the far side of a piece that has several corners.
    return area[np.newaxis], others[reaching | regions.touching(others, piece)]


def _ranked(sheet: DistancePosition, keep: int) -> list[Action]:
    table = complete(sheet.rank(keep))
    boxes = sheet.rivals(table)
    gaps = np.rint(np.sqrt(table[:, k.LOOSENESS] * boxes[:, 3] * boxes[:, 4])).astype(np.int64).tolist()
    return [_action(sheet, box, gap) for box, gap in zip(boxes, gaps, strict=True)]


def _action(sheet: DistancePosition, box: Ints, gap: int) -> Action:
    task, move = sheet.task, tuple(sheet.move_of(box).tolist())
    _, x, y, width, height = move
    contact = _Contact(*map(int, k.contact_of(sheet.board, (x, y, x + width, y + height))))
    degree = 1 - gap / math.sqrt(width * height)
    piece, place, shown = task.piece_text(box), place_text(task, box), f"{degree:.4g}"
    first = Criterion("Caving degree", gap * gap / (width * height), f"has the caving degree {shown}", f"has {shown}")
    ties = _tie_criteria(sheet.variant.ties, move, contact)
    cells = (piece, place, task.length_text(gap), shown, str(-ties[0].key))
    return Action(box[np.newaxis], move, f"{piece} at {place}", cells, (first, *ties), degree)


def _tie_criteria(ties: int, move: tuple[int, ...], contact: _Contact) -> tuple[Criterion, ...]:
    """What follows C, as in the keys of the kernel's ranking."""
    _, x, y, width, height = move
    equal = "equals its caving degree and contacts"
    count = contact.pieces
    pieces = Criterion("Contacts", -count, f"touches {count} pieces or walls", f"touches {count}")
    sides = Criterion("Ties", -contact.sides, f"touches on {contact.sides} sides", f"touches on {contact.sides}")
    count = contact.corners
    corners = Criterion("Ties", -count, f"occupies {counted(count, 'corner')}", f"occupies {count}")
    length = Criterion("Ties", -contact.length, "touches along a greater length", f"only {equal}")
    lot = Criterion("Ties", hash(move), "won the random draw", equal)
    if ties == k.RANDOM:
        return pieces, lot
    if ties == k.AREA:
        return pieces, Criterion("Ties", -width * height, "has the larger area", f"only {equal}"), length, lot
    if ties == k.SIDES:
        return sides._replace(term="Contacts"), corners, length, lot
    return (
        corners._replace(term="Contacts"),
        sides,
        Criterion("Ties", y, "is lower", equal),
        Criterion("Ties", x, "is further left", equal),
        Criterion("Ties", height > width, "lies on its long side", "stands on its short side"),
        Criterion("Ties", -width * height, "has the larger area", f"{equal} in the same place"),
        Criterion("Ties", -max(width, height), "has the longer side", f"{equal} and area"),
    )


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
