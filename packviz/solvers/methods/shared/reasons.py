"""Putting a ranking of actions into words.

A method describes each action by its criteria, in the order in which it compares them. The first criterion on which the
chosen action and the runner-up differ is what decided, and its two phrases make the sentence. A look-ahead's values
come from the step's note, since they are too dear to work out again for every step.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from math import prod
from typing import Any, NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.model.search import Round, RoundKind, Trial, TrialLayout, Verdict
from packviz.model.step import Candidate, Column, Term
from packviz.model.words import counted
from packviz.solvers.events import Packing
from packviz.solvers.methods.shared.position import Position
from packviz.solvers.methods.shared.pseudocode import Pseudocode
from packviz.solvers.running.slices import complete
from packviz.solvers.task import Task

SHOWN = 20  # candidates listed for a greedy step
_MOST_LISTED = 200  # of the actions that a look-ahead tried
_ROUNDING = 2e-14  # less than any difference between two floats of 256 or more
PIECE = Column("Piece", "The piece, as it would lie")
PLACE = Column("At", "Where its lowest corner would be")
_TIES = "How actions of equal caving degree are told apart"
_RANK = Column("Rank", "Its place by caving degree alone")
_AHEAD = Column("Ahead", "How full the container ends when the greedy method finishes from this action")
LOOK_AHEAD_OVER = Term("Look-ahead", "has ended: this step replays the best greedy finish that it found")


class Criterion(NamedTuple):
    """One place in the order of comparison."""

    term: str  # the name of the term that it belongs to
    key: float  # smaller is better
    mine: str  # said of the better action
    theirs: str  # said of the worse
    summed: bool = False  # whether it is added to the other summed keys, and not compared alone


@dataclass(frozen=True, eq=False)
class Action:
    """A move, with all that can be said of it."""

    boxes: Ints
    move: tuple[int, ...]
    label: str
    cells: tuple[str, ...]
    criteria: tuple[Criterion, ...]
    score: float  # its caving degree as one number, larger first


@dataclass(frozen=True)
class Reasoning:
    reason: str  # ends a sentence that has said what went where
    decisive: str  # the name of a term
    terms: tuple[Term, ...]
    columns: tuple[Column, ...]
    candidates: tuple[Candidate, ...]
    values: Mapping[str, str] = field(default_factory=dict)  # for the lines of the pseudo-code, by their keys

    def marked(self, terms: Iterable[Term]) -> tuple[Term, ...]:
        return tuple(term._replace(decisive=term.name == self.decisive) for term in (*terms, *self.terms))


def place_text(task: Task, box: Ints) -> str:
    return f"({', '.join(map(task.length_text, (box[1 : 1 + task.dimension] + task.origin).tolist()))})"


def listed(note: Mapping[str, Any]) -> int:
    """How many actions to rank for a step."""
    return max(len(ahead_of(note)), SHOWN)


def ahead_of(note: Mapping[str, Any]) -> list[int]:
    """A step's look-ahead values; none when a file holds something else there."""
    ahead = note.get("ahead")
    sound = isinstance(ahead, list | tuple) and all(isinstance(value, int) and 0 <= value < 2**63 for value in ahead)
    return list(ahead) if sound else []  # type: ignore[arg-type]


def follows_look_ahead(packing: Packing, index: int) -> bool:
    """Whether this step is part of a finish that ended the search."""
    last_note = packing.notes[max(packing.notes)] if packing.notes else {}
    return "ahead" in last_note and index > max(packing.notes)


def judge(
    task: Task, chosen: Action, ranked: Sequence[Action], columns: tuple[Column, ...], note: Mapping[str, Any]
) -> Reasoning:
    """Why `chosen` was taken, which need not be among the `ranked` actions."""
    place = next((index for index, action in enumerate(ranked) if action.move == chosen.move), len(ranked))
    actions = [*ranked[:place], chosen, *ranked[place + 1 :]]
    ahead = ahead_of(note)[: len(ranked)]
    if place < len(ahead):
        return _by_look_ahead(task, actions, place, ahead, columns)
    candidates = tuple(Candidate(action.boxes, action.cells, action is chosen, action.score) for action in actions)
    if place > 0:
        how = "tried by the look-ahead" if note.get("trial") else "not the method's own choice"
        how = "chosen by hand" if note.get("by_hand") else how
        contrast = _contrast(actions[0], chosen)
        reason = f"it was {how}, and the first in rank, {actions[0].label}, {contrast.against('this one')}"
        return Reasoning(reason, contrast.term, (), columns, candidates)
    lead = "it was chosen by hand and also ranks first, as " if note.get("by_hand") else ""
    if len(actions) == 1:
        return Reasoning(f"{lead}it is the only placement left", "", (), columns, candidates)
    contrast = _contrast(chosen, actions[1])
    reason = f"{lead}it {contrast.against(f'the runner-up, {actions[1].label},')}"
    return Reasoning(reason, contrast.term, contrast.tie_terms, columns, candidates)


def offered(item: int, action: Action, corner: Ints | None, wordings: tuple[str, ...], first_cell: int) -> Candidate:
    """An action as a move of one item. The wordings are filled in with its cells, from `first_cell` on."""
    boxes = action.boxes.copy()
    boxes[:, 0] = item
    cells = tuple(map(str.format, wordings, action.cells[first_cell:]))
    return Candidate(boxes, cells, score=action.score, corner=corner)


def _by_look_ahead(
    task: Task, actions: Sequence[Action], place: int, ahead: list[int], columns: tuple[Column, ...]
) -> Reasoning:
    """The look-ahead is what decided only when it overrode the first in rank."""
    order = _best_first(ahead, place)
    shares = percentages(ahead, prod(task.size)) + ["not tried"] * (len(actions) - len(ahead))
    candidates = []
    for index in [*order, *range(len(ahead), len(actions))][:_MOST_LISTED]:
        action, (piece, *cells) = actions[index], actions[index].cells
        cells = [piece, shares[index], *cells, str(index + 1)]
        candidates.append(Candidate(action.boxes, tuple(cells), index == place, action.score))
    text = f"{shares[place]}, the best of {len(ahead):,} tried; its greedy rank is {place + 1:,}"
    terms = [Term("Look-ahead", text, _AHEAD.meaning, symbol=_AHEAD.name)]
    decisive, reason = "Look-ahead", f"finishing greedily from here fills {shares[place]}"
    if place > 0:
        reason += f", against {shares[0]} from the first in rank, {actions[0].label}"
    elif len(order) == 1:
        reason += ", and no other action needed trying"
    elif ahead[order[1]] != ahead[place]:
        reason = (
            f"it ranks first, and {reason}, against {shares[order[1]]} from the next best, {actions[order[1]].label}"
        )
    else:
        contrast = _contrast(actions[place], actions[order[1]])
        reason += f", as from the runner-up, {actions[order[1]].label}, but it {contrast.against('that one')}"
    if place == 0 and len(actions) > 1:
        contrast = _contrast(actions[0], actions[order[1] if ahead.count(ahead[0]) > 1 else 1])
        decisive, terms = contrast.term, [*terms, *contrast.tie_terms]
    all_columns = (columns[0], _AHEAD, *columns[1:], _RANK)
    return Reasoning(reason, decisive, tuple(terms), all_columns, tuple(candidates), _ahead_values(shares, order))


def _best_first(ahead: list[int], chosen: int) -> list[int]:
    return sorted(range(len(ahead)), key=lambda index: (index != chosen, -ahead[index]))


def _ahead_values(shares: list[str], order: list[int]) -> dict[str, str]:
    return {
        "shortlist": f"{len(order):,} tried",
        "finish": f"they fill from {shares[order[-1]]} to {shares[order[0]]}",
        "Look-ahead": f"rank {order[0] + 1:,}, which fills {shares[order[0]]}",
    }


def look_ahead_round(
    position: Position, move: Ints, tried: Sequence[Action], note: Mapping[str, Any], pseudocode: Pseudocode
) -> Round | None:
    """The finishes of the actions `tried` in this position, of which `move` was taken. None if it is not among them."""
    place = next((index for index, action in enumerate(tried) if action.move == tuple(move.tolist())), None)
    if place is None:
        return None
    ahead, whole = ahead_of(note)[: len(tried)], prod(position.task.size)
    trial_note = {**{key: value for key, value in note.items() if key != "ahead"}, "trial": True}
    order, shares = _best_first(ahead, place), percentages(ahead, whole)

    def trial(index: int) -> Trial:
        if index == place:
            why = f"Kept: no finish fills more than its {shares[index]}."
        elif ahead[index] == ahead[place]:
            why = f"Its finish also fills {shares[index]}, but a tie goes to the earlier rank, {place + 1:,}."
        else:
            why = f"Its finish fills {shares[index]}, and that of the kept move {shares[place]}."
        rank = "The greedy rule's own choice." if index == 0 else f"It ranks {index + 1:,} by caving degree."
        verdict = Verdict.BEST if index == place else Verdict.DROPPED
        build = partial(_finish_of, position, tried[index], trial_note)
        value, tag = 100 * ahead[index] / whole, "greedy choice" * (index == 0)
        return Trial(tried[index].label, value, shares[index], verdict, f"{rank} {why}", build, tag=tag)

    sentence = (
        f"{counted(len(ahead), 'action')} finished greedily. The best, {tried[place].label}, fills {shares[place]}"
    )
    sentence += (
        f"; the greedy rule's own choice fills {shares[0]}." if place else ", and is the greedy rule's own choice."
    )
    title = f"Step {position.start.step_count + 1:,}"
    found = Round(RoundKind.LOOK_AHEAD, title, sentence, "fill", tuple(map(trial, order)), len(ahead))
    return pseudocode.for_round(found, "Look-ahead", _ahead_values(shares, order))


def _finish_of(position: Position, action: Action, note: Mapping[str, Any]) -> TrialLayout:
    moves = complete(position.finish_after(np.array(action.move)))
    packing = position.packing(moves, {position.start.step_count: note})
    settled, moved = len(position.start.boxes), packing.placed_after(position.start.step_count + 1)
    return TrialLayout(position.task.layouts(packing), settled, np.arange(settled, moved))


def percentages(volumes: list[int], whole: int) -> list[str]:
    """With enough digits to tell the two best apart, and the best from a full container."""
    top = sorted({*volumes, whole})[-3:]
    digits = 1
    while digits < 8 and len({f"{volume / whole:.{digits}%}" for volume in top}) < len(top):
        digits += 1
    return ["100%" if volume == whole else f"{volume / whole:.{digits}%}" for volume in volumes]


class _Contrast(NamedTuple):
    term: str
    better: str
    worse: str

    def against(self, other: str) -> str:
        return f"{self.better}, while {other} {self.worse}"

    @property
    def tie_terms(self) -> tuple[Term, ...]:
        return (Term("Ties", self.better, _TIES),) if self.term == "Ties" else ()


def _contrast(better: Action, worse: Action) -> _Contrast:
    """The first criterion that parts two actions; of those that are summed, the one that does most."""
    pairs = list(zip(better.criteria, worse.criteria, strict=True))
    leads = {pair: pair[1].key - pair[0].key for pair in pairs if pair[0].summed}
    for mine, theirs in pairs:
        if mine.summed and abs(sum(leads.values())) > _ROUNDING:
            mine, theirs = max(leads, key=leads.__getitem__)
            return _Contrast(mine.term, mine.mine, theirs.theirs)
        if not mine.summed and mine.key != theirs.key:
            return _Contrast(mine.term, mine.mine, theirs.theirs)
    return _Contrast("Ties", "comes earlier in the list", "is equal in all else")
