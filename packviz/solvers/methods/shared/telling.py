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
    trim = task.instance.grid.trim
    return f"({', '.join(task.length_text(place + trim) for place in box[1 : 1 + task.dimension].tolist())})"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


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
        return _by_look_ahead(task, actions[: len(ahead)], place, ahead, columns)
    candidates = tuple(Candidate(action.boxes, action.cells, action is chosen) for action in actions)
    terms: tuple[Term, ...] = ()
    if place > 0:
        first = actions[0]
        how = "chosen by hand" if note.get("by_hand") else "not the method's own choice"
        decisive, contrast = _contrast(first, chosen, "this one")
        reason = f"it was {how}, and the first in rank, {first.label}, {contrast}"
    elif len(actions) == 1:
        decisive, reason = "", "no other action is left"
    else:
        decisive, contrast = _contrast(chosen, actions[1], f"the runner-up, {actions[1].label},")
        reason = f"it {contrast}"
    if place == 0 and note.get("by_hand"):
        reason = f"it was chosen by hand and also ranks first, as {reason}"
    if decisive == "Ties":
        terms = (Term("Ties", contrast, _TIES),)
    return Verdict(reason, decisive, terms, columns, candidates)


def offered(item: int, actions: Iterable[Action], terms: int) -> list[Candidate]:
    """The actions as moves of one item, each with its first few criteria in words."""
    return [
        Candidate(np.column_stack([[item], action.boxes[:, 1:]]), tuple(each.mine for each in action.criteria[:terms]))
        for action in actions
    ]


def _by_look_ahead(
    task: Task, actions: Sequence[Action], place: int, ahead: list[int], columns: tuple[Column, ...]
) -> Verdict:
    order = sorted(range(len(ahead)), key=lambda index: (index != place, -ahead[index]))
    shares = _percentages(ahead, prod(task.size))
    candidates = tuple(
        Candidate(actions[index].boxes, (*actions[index].cells, str(index + 1), shares[index]), index == place)
        for index in order
    )
    decisive, reason = "Look-ahead", f"finishing greedily from here fills {shares[place]}"
    if len(order) == 1:
        reason += ", and no other action needed trying"
    elif ahead[order[1]] != ahead[place]:
        reason += f", against {shares[order[1]]} from the runner-up, {actions[order[1]].label}"
    else:
        decisive, contrast = _contrast(actions[place], actions[order[1]], "that one")
        reason += f", as from the runner-up, {actions[order[1]].label}, but it {contrast}"
    summary = f"{shares[place]}, the best of {len(ahead)} tried; its rank is {place + 1}"
    terms = [Term("Look-ahead", summary, _AHEAD.meaning)]
    if decisive == "Ties":
        terms.append(Term("Ties", contrast, _TIES))
    return Verdict(reason, decisive, tuple(terms), (*columns, _RANK, _AHEAD), candidates)


def _percentages(volumes: list[int], whole: int) -> list[str]:
    """With enough digits to tell the two best apart, and the best from a full container."""
    top = sorted({*volumes, whole})[-3:]
    digits = next((n for n in range(1, 8) if len({f"{volume / whole:.{n}%}" for volume in top}) == len(top)), 8)
    return ["100%" if volume == whole else f"{volume / whole:.{digits}%}" for volume in volumes]


def _contrast(better: Action, worse: Action, other: str) -> tuple[str, str]:
    """The term that parts two actions, and a phrase that begins with a verb."""
    pairs = list(zip(better.criteria, worse.criteria, strict=True))
    leads = {pair: pair[1].key - pair[0].key for pair in pairs if pair[0].summed}
    for mine, theirs in pairs:
        if abs(sum(leads.values())) > _ROUNDING if mine.summed else mine.key != theirs.key:
            if mine.summed:
                mine, theirs = max(leads, key=leads.__getitem__)
            return mine.term, f"{mine.mine}, while {other} {theirs.theirs}"
    return "Ties", f"comes earlier in the list, while {other} is equal in all else"
