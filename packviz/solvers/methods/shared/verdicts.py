"""Putting a ranking of actions into words."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import prod
from typing import Any, NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.model.step import Candidate, Column, Term
from packviz.solvers.task import Task

SHOWN = 20  # candidates listed for a greedy step
_ROUNDING = 2e-14  # less than any difference between two floats of 256 or more
PIECE = Column("Piece", "The piece, as it would lie")
PLACE = Column("At", "Where its lowest corner would be")
_TIES = "How actions of equal caving degree are told apart"
_RANK = Column("Rank", "Its place by caving degree alone")
_AHEAD = Column("Ahead", "How full the container ends when the greedy method finishes from this action")


class Criterion(NamedTuple):
    """One place in the order of comparison."""

    term: str  # the name of the term that it belongs to
    key: float  # smaller is better
    mine: str  # said of the better action
    theirs: str  # said of the worse
    summed: bool = False  # whether it is added to the other summed keys, and not compared alone


@dataclass(frozen=True, eq=False)
class Action:
    boxes: Ints
    move: tuple[int, ...]
    label: str
    cells: tuple[str, ...]
    criteria: tuple[Criterion, ...]


class Verdict(NamedTuple):
    reason: str  # ends a sentence that has said what went where
    decisive: str  # the name of a term
    terms: tuple[Term, ...]
    columns: tuple[Column, ...]
    candidates: tuple[Candidate, ...]

    def marked(self, terms: Iterable[Term]) -> tuple[Term, ...]:
        return tuple(term._replace(decisive=term.name == self.decisive) for term in (*terms, *self.terms))


def place_text(task: Task, box: Ints) -> str:
    return f"({', '.join(map(task.length_text, (box[1 : 1 + task.dimension] + task.origin).tolist()))})"


def listed(note: Mapping[str, Any], most: int) -> int:
    """How many actions to rank for a step, of a solver that looks ahead from `most` at the most."""
    return max(min(len(_ahead_of(note)), most), SHOWN)


def _ahead_of(note: Mapping[str, Any]) -> list[int]:
    """A step's look-ahead values; none when a file holds something else there."""
    ahead = note.get("ahead")
    sound = isinstance(ahead, list | tuple) and all(isinstance(value, int) and 0 <= value < 2**63 for value in ahead)
    return list(ahead) if sound else []  # type: ignore[arg-type]


def judge(
    task: Task, chosen: Action, ranked: Sequence[Action], columns: tuple[Column, ...], note: Mapping[str, Any]
) -> Verdict:
    """Why `chosen` was taken, which need not be among the `ranked` actions."""
    place = next((index for index, action in enumerate(ranked) if action.move == chosen.move), len(ranked))
    actions = [*ranked[:place], chosen, *ranked[place + 1 :]]
    ahead = _ahead_of(note)[: len(ranked)]
    if place < len(ahead):
        return _by_look_ahead(task, actions, place, ahead, columns)
    candidates = tuple(Candidate(action.boxes, action.cells, action is chosen) for action in actions)
    if place > 0:
        how = "chosen by hand" if note.get("by_hand") else "not the method's own choice"
        contrast = _contrast(actions[0], chosen)
        reason = f"it was {how}, and the first in rank, {actions[0].label}, {contrast.against('this one')}"
        return Verdict(reason, contrast.term, (), columns, candidates)
    lead = "it was chosen by hand and also ranks first, as " if note.get("by_hand") else ""
    if len(actions) == 1:
        return Verdict(f"{lead}it is the only placement left", "", (), columns, candidates)
    contrast = _contrast(chosen, actions[1])
    reason = f"{lead}it {contrast.against(f'the runner-up, {actions[1].label},')}"
    return Verdict(reason, contrast.term, contrast.tie_terms, columns, candidates)


def offered(item: int, actions: Iterable[Action], wordings: tuple[str, ...]) -> list[Candidate]:
    """The actions as moves of one item. Each wording is filled in with one of their last cells."""
    return [
        Candidate(
            np.column_stack([[item], action.boxes[:, 1:]]),
            tuple(map(str.format, wordings, action.cells[-len(wordings) :])),
        )
        for action in actions
    ]


def _by_look_ahead(
    task: Task, actions: Sequence[Action], place: int, ahead: list[int], columns: tuple[Column, ...]
) -> Verdict:
    order = sorted(range(len(ahead)), key=lambda index: (index != place, -ahead[index]))
    shares = _percentages(ahead, prod(task.size)) + ["not tried"] * (len(actions) - len(ahead))
    candidates = []
    for index in (*order, *range(len(ahead), len(actions))):
        piece, *cells = actions[index].cells
        candidates.append(
            Candidate(actions[index].boxes, (piece, shares[index], *cells, str(index + 1)), index == place)
        )
    decisive, reason = "Look-ahead", f"finishing greedily from here fills {shares[place]}"
    terms = [
        Term(
            "Look-ahead",
            f"{shares[place]}, the best of {len(ahead)} tried; its greedy rank is {place + 1}",
            _AHEAD.meaning,
        )
    ]
    if len(order) == 1:
        reason += ", and no other action needed trying"
    elif ahead[order[1]] != ahead[place]:
        reason += f", against {shares[order[1]]} from the runner-up, {actions[order[1]].label}"
    else:
        contrast = _contrast(actions[place], actions[order[1]])
        decisive, terms = contrast.term, [*terms, *contrast.tie_terms]
        reason += f", as from the runner-up, {actions[order[1]].label}, but it {contrast.against('that one')}"
    return Verdict(reason, decisive, tuple(terms), (columns[0], _AHEAD, *columns[1:], _RANK), tuple(candidates))


def _percentages(volumes: list[int], whole: int) -> list[str]:
    """With enough digits to tell the two best apart, and the best from a full container."""
    top = sorted({*volumes, whole})[-3:]
    digits = next((n for n in range(1, 8) if len({f"{volume / whole:.{n}%}" for volume in top}) == len(top)), 8)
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
        if abs(sum(leads.values())) > _ROUNDING if mine.summed else mine.key != theirs.key:
            if mine.summed:
                mine, theirs = max(leads, key=leads.__getitem__)
            return _Contrast(mine.term, mine.mine, theirs.theirs)
    return _Contrast("Ties", "comes earlier in the list", "is equal in all else")
