"""Steps of the five decoders, worked out again from the order and the boxes before them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import highs_of
from packviz.model.step import Candidate, Column, Step, Term
from packviz.model.words import counted
from packviz.solvers.events import Packing
from packviz.solvers.geometry import regions
from packviz.solvers.geometry.rectangles import NO_ROOM
from packviz.solvers.methods.llabf.baselines import carve_all, slide
from packviz.solvers.methods.llabf.decoder import pieces_of
from packviz.solvers.methods.llabf.explain_skyline import LHL_CODE, LLABF_CODE, on_skyline
from packviz.solvers.methods.llabf.replay import replay_of
from packviz.solvers.methods.llabf.rounds import SEARCH_CODE
from packviz.solvers.methods.shared.caching import cached
from packviz.solvers.methods.shared.pseudocode import Pseudocode
from packviz.solvers.methods.shared.reasons import PLACE, SHOWN, place_text
from packviz.solvers.task import Task

_ORDER = "The baselines place the pieces strictly in order, and skip one that would cross the top"
_SLIDES = {
    False: "From the top right it slides down as far as it can, then left as far as it can, until it is stuck",
    True: "From the top right it slides down and left, dropping whenever it can, until it is stuck",
}
_FREE = "The lowest, then leftmost, place where it fits, holes included"
_STOP = Column("Slide", "The slide that ended here; the last is listed first")
_MOST_SLIDES = 2_000
_CHECKPOINT_STEPS = 256


def _sliding_code(left: str) -> Pseudocode:
    return Pseudocode(
        {
            "Order": "for each piece, in order:",
            "start": "  hold it at the right wall, above all the others",
            "loop": "  repeat:",
            "down": "    slide it down as far as it goes",
            "left": f"    slide it left {left}",
            "Slides": "  until it moves no more",
            "skip": "  if it crosses the top: leave it out",
            "place": "  otherwise place it there",
        }
    )


PSEUDOCODE = {
    "llabf": LLABF_CODE,
    "lhl": LHL_CODE,
    "bl": _sliding_code("as far as it goes"),
    "ibl": _sliding_code("until it is stopped, or could drop"),
    "blf": Pseudocode(
        {
            "start": "the empty sheet is the only free space",
            "Order": "for each piece, in order:",
            "list": "  find the free spaces that hold it, holes included",
            "skip": "  if there is none: leave it out",
            "Place": "  take the lowest, then leftmost, of their lower left corners",
            "place": "  place it there",
            "update": "  replace each space that it cuts by its maximal remainders",
        }
    ),
}


def explain(decoder: str | None, task: Task, packing: Packing, index: int) -> Step:
    """`decoder` is None for the GA, whose settings name it."""
    step = _explain_decoder(decoder or task.settings["decoder"], task, packing, index)
    box = step.boxes[-1]
    values = {"place": f"{task.piece_text(box)} at {place_text(task, box)}"}
    if step.spaces is not None:
        values["update"] = f"{counted(int(step.scores['spaces']), 'space')} now"
    if step.skyline is not None:
        values["update"] = f"{counted(len(step.skyline), 'segment')} now"
    return (PSEUDOCODE[decoder] if decoder else SEARCH_CODE).for_step(step, values)


def _explain_decoder(decoder: str, task: Task, packing: Packing, index: int) -> Step:
    replay, boxes = replay_of(packing, task), packing.before(index + 1)
    box, position = boxes[-1], int(replay.picks[len(boxes) - 1])
    skipped = position - (int(replay.picks[len(boxes) - 2]) if len(boxes) > 1 else -1) - 1
    order = f"piece {position + 1:,} of {len(replay.order):,}"
    if skipped > 0:
        order += f", after {counted(skipped, 'piece')} that would cross the top"
    width, height = task.size
    walls = np.array([(-1, 0, 1, height), (0, -1, width, 1), (width, 0, 1, height), (0, height, width, 1)])
    plain = Step(
        packing.move(index),
        f"{task.piece_text(box)} goes to {place_text(task, box)}.",
        {"height": float(task.instance.length(task.outer_height(highs_of(boxes)[:, 1].max())))},
        () if decoder == "llabf" else (Term("Order", order, _ORDER),),
        contacts=regions.contacts_of(np.concatenate([walls, boxes[:-1, 1:]]), box[1:]),
        order=replay.order,
    )
    if decoder == "blf":
        return _in_free_place(task, plain, packing, len(boxes) - 1)
    if decoder in ("bl", "ibl"):
        return _after_sliding(task, plain, boxes, improved=decoder == "ibl")
    return on_skyline(task, plain, boxes, replay, by_rules=decoder == "llabf")


def _edges(boxes: Ints) -> Ints:
    return np.ascontiguousarray(np.column_stack(regions.bounds_of(boxes[:, 1:])))


def _at(task: Task, box: Ints, place: Ints | tuple[int, int], *cells: str) -> Candidate:
    moved = np.array([box[0], *place, *box[3:]])
    return Candidate(moved[np.newaxis], (place_text(task, moved), *cells), bool((moved == box).all()))


def _after_sliding(task: Task, plain: Step, boxes: Ints, *, improved: bool) -> Step:
    box, placed = boxes[-1], _edges(boxes[:-1])
    width, height = box[3:].tolist()
    x, y = task.size[0] - width, int(placed[:, 3].max(initial=0))
    start, stops = (x, y), [("down", (x, y))]
    for _ in range(_MOST_SLIDES):
        new_x, new_y = map(int, slide(placed, (x, y, x + width, y + height), improved))
        for way, place in (("down", (x, new_y)), ("left", (new_x, new_y))):
            if place != stops[-1][1]:
                if way == stops[-1][0]:  # two slides in one direction are one
                    stops.pop()
                stops.append((way, place))
        if new_x == x:
            break
        x, y = new_x, new_y
    if stops[-1][1] != tuple(box[1:3]):
        return plain
    ways = [way for way, _ in stops]
    path = ", then ".join(ways) if len(ways) <= 4 else f"down and left in {len(ways)} slides"
    slides = [_at(task, box, place, f"{number}: {way}") for number, (way, place) in enumerate(stops, 1)]
    return replace(
        plain,
        sentence=f"{task.piece_text(box)} is next in the order, and slides from the top right {path}, "
        f"until it is stuck at {place_text(task, box)}.",
        scores={**plain.scores, "slides": len(stops)},
        terms=(
            *plain.terms,
            Term("Slides", path, _SLIDES[improved], True, "slides", _path([start, *(place for _, place in stops)])),
        ),
        columns=(PLACE, _STOP),
        candidates=tuple(slides[::-1][:SHOWN]),
        candidate_count=len(slides),
        corner=np.append(box[1:3], (1, 1)),
    )


def _path(places: list[tuple[int, int]]) -> Ints:
    """The way that a piece's lower left corner went, as regions of no breadth."""
    points = np.array(list(dict.fromkeys(places)))
    return np.column_stack([points[1:], points[:-1] - points[1:]])


def _in_free_place(task: Task, plain: Step, packing: Packing, earlier: int) -> Step:
    box, before = packing.boxes[earlier], _spaces_after(task, packing, earlier)
    holders = before[(before[:, 2:] - before[:, :2] >= box[3:]).all(axis=1)]
    holders = holders[np.lexsort((holders[:, 0], holders[:, 1]))]
    if not len(holders) or (holders[0, :2] != box[1:3]).any():
        return plain
    places = list(dict.fromkeys(map(tuple, holders[:, :2].tolist())))
    candidates = tuple(_at(task, box, place) for place in places[:SHOWN])
    reason = "the only corner that holds it"
    if len(places) > 1:
        how = "lower" if places[0][1] < places[1][1] else "as low and further left"
        reason = f"the lowest free place, {how} than the runner-up at {candidates[1].cells[0]}"
    after = _carved(task, before, packing.boxes[earlier : earlier + 1])
    spaces = np.concatenate([holders[:1], after])
    if task.strip:  # whose container is far higher than anything worth drawing
        ceiling = highs_of(packing.boxes)[:, 1].max()
        spaces = np.minimum(spaces[spaces[:, 1] < ceiling], (task.size[0], ceiling) * 2)
    spaces[:, 2:] -= spaces[:, :2]
    return replace(
        plain,
        sentence=f"{task.piece_text(box)} is next in the order, and goes to {place_text(task, box)}: {reason}.",
        scores={**plain.scores, "spaces": len(after)},
        terms=(
            *plain.terms,
            Term("Place", f"the best of {counted(len(places), 'free place')}", _FREE, True, "space", spaces[:1]),
        ),
        columns=(PLACE,),
        candidates=candidates,
        candidate_count=len(places),
        spaces=spaces[1:],
        space=spaces[0],
        corner=np.append(box[1:3], (1, 1)),
    )


@cached
def _checkpoints(packing: Packing, task: Task) -> dict[int, Ints]:
    """The spaces after some numbers of boxes, so that scrubbing does not begin again at the first."""
    return {0: np.array([(0, 0, *task.size)])}


def _spaces_after(task: Task, packing: Packing, count: int) -> Ints:
    known, last = _checkpoints(packing, task), count - count % _CHECKPOINT_STEPS
    for done in range(0, last, _CHECKPOINT_STEPS):
        if done + _CHECKPOINT_STEPS not in known:
            known[done + _CHECKPOINT_STEPS] = _carved(task, known[done], packing.boxes[done : done + _CHECKPOINT_STEPS])
    return _carved(task, known[last], packing.boxes[last:count])


def _carved(task: Task, spaces: Ints, boxes: Ints) -> Ints:
    spare, count = 2 * len(boxes) + 16, NO_ROOM
    while count == NO_ROOM:
        spare *= 2
        grown = np.concatenate([spaces, np.empty((spare, 4), np.int64)])
        count = carve_all(grown, len(spaces), _edges(boxes), max(pieces_of(task).least_side, 1))
    return grown[:count].copy()
