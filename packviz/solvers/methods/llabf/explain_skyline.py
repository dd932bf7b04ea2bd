"""Steps of LLABF and LHL: the segment, the rules that were tried on it, and the one that fired."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from packviz.model.grid import Ints
from packviz.model.step import Candidate, Column, Step, Term
from packviz.model.words import counted
from packviz.solvers.geometry import skyline as sky
from packviz.solvers.methods.llabf.replay import STEP, RecordedOrder
from packviz.solvers.methods.llabf.rules import JOINT_WINDOW, PLACEABLE_SHARE
from packviz.solvers.methods.shared.pseudocode import Pseudocode
from packviz.solvers.methods.shared.reasons import PIECE, SHOWN, place_text
from packviz.solvers.task import Task


class FitRule(NamedTuple):
    name: str
    meaning: str
    finds: str  # said of the piece that it takes
    by_area: bool


RULES = (
    FitRule(
        "FFF, full fit",
        "The first piece as wide as the segment whose top is level with a neighbour",
        "fills the segment and comes level with a neighbour",
        by_area=False,
    ),
    FitRule("WFF, width fit", "The largest piece as wide as the segment", "is as wide as the segment", by_area=True),
    FitRule(
        "HFF, height fit",
        "The first piece that fits and whose top is level with the left neighbour",
        "comes level with the left neighbour",
        by_area=False,
    ),
    FitRule(
        "JWFF, joint width fit",
        "The largest of the next 7 pieces that spans the segment together with one of the 7 after it",
        "spans the segment together with another piece",
        by_area=True,
    ),
    FitRule(
        "PF, placeable",
        "The largest piece that fits, among the next sixth of all the pieces; with its long side down if it can",
        "is among the next pieces and fits",
        by_area=True,
    ),
)
FFF, WFF, HFF, JWFF, PF = range(5)
_FIRST_READING = {  # what these rules meant in a run whose record has no `reading`
    JWFF: "The largest of the next 7 pieces that spans the segment together with another of them",
    PF: "The largest piece that fits, among the next sixth of all the pieces",
}
_COLUMNS = (
    PIECE,
    Column("Rule", "The first rule that would take it"),
    Column("In order", "Its place in the order of the pieces"),
    Column("Area", "Its area; WFF, JWFF and PF take the largest"),
)
_SEGMENT = "The lowest, then leftmost, level stretch of the skyline"
_RAISED = "A segment that takes no piece is raised to its lower neighbour, and that area is waste"

LLABF_CODE = Pseudocode(
    {
        "start": "the floor is the skyline's only segment",
        "loop": "while pieces are left:",
        "Segment": "  take the lowest, then leftmost, segment",
        RULES[FFF].name: "  FFF: the first piece as wide as it, and level with a neighbour",
        RULES[WFF].name: "  or WFF: the largest piece as wide as it",
        RULES[HFF].name: "  or HFF: the first that fits, level with the left neighbour",
        RULES[JWFF].name: "  or JWFF: the largest of the next 7 that spans it with a later one",
        RULES[PF].name: "  or PF: the largest of the next n/6 that fits",
        "Raised": "  if none finds a piece: raise it to its lower neighbour",
        "place": "  otherwise place the piece at its left end",
        "update": "  join neighbours that are level",
    }
)
LHL_CODE = Pseudocode(
    {
        "start": "the floor is the skyline's only segment",
        "Order": "for each piece, in order:",
        "Segment": "  take the lowest, then leftmost, segment",
        "loop": "  while it is too narrow for the piece:",
        "Raised": "    raise it to its lower neighbour, and take the lowest again",
        "skip": "  if the piece would cross the top: leave it out",
        "place": "  otherwise place it at the segment's left end",
        "update": "  join neighbours that are level",
    }
)


class SkylineSegment(NamedTuple):
    x: int
    y: int
    width: int
    left: int  # the levels of its neighbours
    right: int


class _Match(NamedTuple):
    rule: int
    position: int
    width: int
    height: int


def on_skyline(task: Task, plain: Step, boxes: Ints, replay: RecordedOrder, *, by_rules: bool) -> Step:
    """Adds the skyline and the reasoning to the plain step of the last of these boxes."""
    skyline, waste = np.empty((len(boxes) + 3, 2), np.int64), np.empty((len(boxes), 5), np.int64)
    last = np.empty(5, np.int64)
    rows, wasted = sky.replay(skyline, task.size[0], np.ascontiguousarray(boxes), waste, last)
    if not rows:
        return plain
    segment, raised = SkylineSegment(*last.tolist()), waste[:wasted][waste[:wasted, -1] == len(boxes) - 1, :4]
    floor = np.array([(segment.x, segment.y, segment.width, 0)])
    where = f"the lowest segment, {task.length_text(segment.width)} wide, at {place_text(task, boxes[-1])}"
    step = replace(
        plain,
        sentence=f"{task.piece_text(boxes[-1])} goes onto {where}",
        scores={**plain.scores, "segments": int(rows) - 2},
        terms=(Term("Segment", where.removeprefix("the lowest segment, "), _SEGMENT, symbol="segment", regions=floor),),
        skyline=np.column_stack([skyline[1 : rows - 1], np.diff(skyline[1:rows, sky.X])]),
        segment=last[:3],
        waste=waste[:wasted, :4],
    )
    if len(raised):
        why = "took no piece" if by_rules else f"{'was' if len(raised) == 1 else 'were'} too narrow"
        term = Term("Raised", f"{counted(len(raised), 'segment')} {why}", _RAISED, not by_rules, "raised", raised)
        step = replace(step, sentence=f"{step.sentence}, after {term.text}", terms=(term, *step.terms))
    if by_rules:
        return _with_rules(task, step, replay, len(boxes) - 1, segment)
    return replace(step, sentence=f"{step.sentence}: it is next in the order.", terms=plain.terms + step.terms)


def _with_rules(task: Task, step: Step, replay: RecordedOrder, index: int, segment: SkylineSegment) -> Step:
    found = list(_matches(replay, index, segment, task.size[1] - segment.y))
    matches = dict[int, _Match]()
    for rule, rows in enumerate(found):
        for row in rows[:SHOWN].tolist():
            matches.setdefault(row[0], _Match(rule, *row))
    ranked = list(matches.values())[:SHOWN]
    if not replay.recorded or not ranked or ranked[0].position != replay.picks[index]:
        return replace(step, sentence=f"{step.sentence}.")
    fired = ranked[0].rule
    texts = ["no piece"] * fired + [f"fired: {counted(len(found[fired]), 'piece')} to choose from"]
    texts += ["not tried"] * (len(RULES) - len(texts))
    meanings = _FIRST_READING if replay.first_reading else {}
    terms = [Term(rule.name, texts[at], meanings.get(at, rule.meaning)) for at, rule in enumerate(RULES)]
    shapes = _matched_edges(replay, index, segment, ranked[0], task.size[1] - segment.y)
    terms[fired] = terms[fired]._replace(decisive=True, symbol=_short(fired), regions=shapes)
    candidates = tuple(_candidate(task, replay, segment, match, match is ranked[0]) for match in ranked)
    return replace(
        step,
        sentence=f"{step.sentence}: it {RULES[fired].finds} ({_short(fired)}){_against(ranked, candidates)}.",
        scores={"rule": fired + 1, **step.scores},
        terms=(*step.terms, *terms),
        columns=_COLUMNS,
        candidates=candidates,
        candidate_count=int(np.count_nonzero(np.bincount(np.concatenate(found)[:, 0]))),
    )


def _in_play(replay: RecordedOrder, index: int, room: int) -> Ints:
    """The positions of the pieces that are unplaced before this step, and low enough one way up."""
    steps = replay.order[:, STEP]
    return np.flatnonzero(((steps == 0) | (steps > index)) & (np.minimum(*replay.ways[:, 1::2].T) <= room))


def _matches(replay: RecordedOrder, index: int, segment: SkylineSegment, room: int) -> Iterator[Ints]:
    """For each rule, rows of position, width and height: the pieces that it could take, its choice first."""
    positions = _in_play(replay, index, room)
    widths, heights = replay.ways[positions, 0::2], replay.ways[positions, 1::2]  # a column for each way up
    fits = (widths <= segment.width) & (heights <= room)
    spans = fits & (widths == segment.width)
    level_left, level_right = fits & (heights == segment.left - segment.y), heights == segment.right - segment.y
    joint = np.zeros_like(fits)
    joint[:JOINT_WINDOW, 0] = _pairs(replay, positions, segment.width, room).any(axis=1)
    placeable = fits.copy()
    placeable[max(len(replay.order) // PLACEABLE_SHARE, 1) :] = False
    if not replay.first_reading:
        placeable[:, 0] &= ~(placeable[:, 1] & (widths[:, 1] > widths[:, 0]))
    masks = (spans & (level_left | level_right), spans, level_left, joint, placeable)
    for rule, mask in zip(RULES, masks, strict=True):
        able = np.flatnonzero(mask[:, 0] | mask[:, 1])
        ways = 1 - mask[able, 0]
        rows = np.column_stack([positions[able], widths[able, ways], heights[able, ways]])
        yield rows[np.argsort(-rows[:, 1] * rows[:, 2], kind="stable")] if rule.by_area else rows


def _pairs(replay: RecordedOrder, positions: Ints, gap: int, room: int) -> NDArray[np.bool_]:
    """Whether JWFF pairs each of the next 7 pieces with each of the next 14."""
    widths, heights = replay.ways[positions[: 2 * JOINT_WINDOW], :2].T
    first, second = np.arange(len(widths))[:JOINT_WINDOW, np.newaxis], np.arange(len(widths))
    if replay.first_reading:
        paired = (second != first) & (second < JOINT_WINDOW)
    else:
        paired = (first < second) & (second <= first + JOINT_WINDOW)
    return paired & (widths[first] + widths == gap) & (heights[first] <= room) & (heights <= room)


def _matched_edges(replay: RecordedOrder, index: int, segment: SkylineSegment, match: _Match, room: int) -> Ints:
    """What the rule that fired matched, as regions: the piece's bottom, its top, or the partner that would follow."""
    x, y, top = segment.x, segment.y, segment.y + match.height
    bottom_edge, top_edge = (x, y, match.width, 0), (x, top, match.width, 0)
    if match.rule == JWFF:
        positions = _in_play(replay, index, room)
        partners = _pairs(replay, positions, segment.width, room)[np.searchsorted(positions, match.position)]
        return np.array([bottom_edge, (x + match.width, y, *replay.ways[positions[partners.argmax()], :2])])
    whole = (x, y, match.width, match.height)
    return np.array({FFF: [bottom_edge, top_edge], WFF: [bottom_edge], HFF: [top_edge], PF: [whole]}[match.rule])


def _candidate(task: Task, replay: RecordedOrder, segment: SkylineSegment, match: _Match, chosen: bool) -> Candidate:
    box = np.array([replay.order[match.position, 0], segment.x, segment.y, match.width, match.height])
    area = float(task.instance.length(match.width) * task.instance.length(match.height))
    cells = (task.piece_text(box), _short(match.rule), f"{match.position + 1:,}", f"{area:,.10g}")
    return Candidate(box[np.newaxis], cells, chosen)


def _short(rule: int) -> str:
    return RULES[rule].name.partition(",")[0]


def _against(ranked: list[_Match], candidates: tuple[Candidate, ...]) -> str:
    if len(ranked) == 1:
        return ", and no other piece meets any rule"
    first, second, other = ranked[0], ranked[1], f"the runner-up, {candidates[1].cells[0]}"
    if first.rule != second.rule:
        return f", while {other}, meets only the later rule {_short(second.rule)}"
    if RULES[first.rule].by_area and first.width * first.height > second.width * second.height:
        return f", and is larger than {other}"
    return f", and comes earlier in the order than {other}"
