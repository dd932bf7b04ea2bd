"""Steps of LLABF and LHL: the segment, the rules that were tried on it, and the one that fired."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.model.step import Candidate, Column, Step, Term
from packviz.model.words import counted
from packviz.solvers.methods.llabf import skyline as sky
from packviz.solvers.methods.llabf.replay import STEP, Replay
from packviz.solvers.methods.llabf.rules import JOINT_WINDOW, PLACEABLE_SHARE
from packviz.solvers.methods.shared.verdicts import PIECE, SHOWN, place_text
from packviz.solvers.task import Task


class Rule(NamedTuple):
    name: str
    meaning: str
    finds: str  # said of the piece that it takes
    by_area: bool


RULES = (
    Rule(
        "FFF, full fit",
        "The first piece as wide as the segment whose top is level with a neighbour",
        "fills the segment and comes level with a neighbour",
        by_area=False,
    ),
    Rule("WFF, width fit", "The largest piece as wide as the segment", "is as wide as the segment", by_area=True),
    Rule(
        "HFF, height fit",
        "The first piece that fits and whose top is level with the left neighbour",
        "comes level with the left neighbour",
        by_area=False,
    ),
    Rule(
        "JWFF, joint width fit",
        "The largest of the next 7 pieces that spans the segment together with another of them",
        "spans the segment together with another piece",
        by_area=True,
    ),
    Rule(
        "PF, placeable",
        "The largest piece that fits, among the next sixth of all the pieces",
        "is among the next pieces and fits",
        by_area=True,
    ),
)
_COLUMNS = (
    PIECE,
    Column("Rule", "The first rule that would take it"),
    Column("In order", "Its place in the order of the pieces"),
    Column("Area", "Its area; WFF, JWFF and PF take the largest"),
)
_SEGMENT = "The lowest, then leftmost, level stretch of the skyline"
_RAISED = "A segment that takes no piece is raised to its lower neighbour, and that area is waste"


class Segment(NamedTuple):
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


def on_skyline(task: Task, plain: Step, boxes: Ints, replay: Replay, *, by_rules: bool) -> Step:
    """Adds the skyline and the reasoning to the plain step of the last of these boxes."""
    skyline, waste = np.empty((len(boxes) + 3, 2), np.int64), np.empty((len(boxes), 5), np.int64)
    last = np.empty(5, np.int64)
    rows, wasted = sky.replay(skyline, task.size[0], np.ascontiguousarray(boxes), waste, last)
    if not rows:
        return plain
    segment, raised = Segment(*last.tolist()), int((waste[:wasted, -1] == len(boxes) - 1).sum())
    where = f"the lowest segment, {task.length_text(segment.width)} wide, at {place_text(task, boxes[-1])}"
    step = replace(
        plain,
        sentence=f"{task.piece_text(boxes[-1])} goes onto {where}",
        scores={**plain.scores, "segments": rows - 2},
        terms=(Term("Segment", where.removeprefix("the lowest segment, "), _SEGMENT),),
        skyline=np.column_stack([skyline[1 : rows - 1], np.diff(skyline[1:rows, sky.X])]),
        segment=last[:3],
        waste=waste[:wasted, :4],
    )
    if raised:
        why = "took no piece" if by_rules else f"{'was' if raised == 1 else 'were'} too narrow"
        term = Term("Raised", f"{counted(raised, 'segment')} {why}", _RAISED, decisive=not by_rules)
        step = replace(step, sentence=f"{step.sentence}, after {term.text}", terms=(term, *step.terms))
    if by_rules:
        return _with_rules(task, step, replay, len(boxes) - 1, segment)
    return replace(step, sentence=f"{step.sentence}: it is next in the order.", terms=plain.terms + step.terms)


def _with_rules(task: Task, step: Step, replay: Replay, index: int, segment: Segment) -> Step:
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
    terms = (Term(rule.name, text, rule.meaning, rule is RULES[fired]) for rule, text in zip(RULES, texts, strict=True))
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


def _matches(replay: Replay, index: int, segment: Segment, room: int) -> Iterator[Ints]:
    """For each rule, rows of position, width and height: the pieces that it could take, its choice first."""
    steps, (_, level, gap, left, right) = replay.order[:, STEP], segment
    positions = np.flatnonzero(((steps == 0) | (steps > index)) & (np.minimum(*replay.ways[:, 1::2].T) <= room))
    widths, heights = replay.ways[positions, 0::2], replay.ways[positions, 1::2]  # a column for each way up
    fits, queue = (widths <= gap) & (heights <= room), np.arange(len(positions))[:, np.newaxis]
    spans, even = fits & (widths == gap), fits & (heights == left - level)
    joint, near = np.zeros_like(fits), slice(JOINT_WINDOW)
    pairs = (widths[near, :1] + widths[near, 0] == gap) & fits[near, :1] & fits[near, 0]
    np.fill_diagonal(pairs, False)
    joint[near, 0] = pairs.any(axis=1)
    placeable = fits & (queue < max(len(replay.order) // PLACEABLE_SHARE, 1))
    masks = (spans & (even | (heights == right - level)), spans, even, joint, placeable)
    for rule, mask in zip(RULES, masks, strict=True):
        able = np.flatnonzero(mask[:, 0] | mask[:, 1])
        ways = 1 - mask[able, 0]
        rows = np.column_stack([positions[able], widths[able, ways], heights[able, ways]])
        yield rows[np.argsort(-rows[:, 1] * rows[:, 2], kind="stable")] if rule.by_area else rows


def _candidate(task: Task, replay: Replay, segment: Segment, match: _Match, chosen: bool) -> Candidate:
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
