"""The vocabulary in which every solver explains a step, and which the window and the exporters draw.

Geometry is in ticks. A *region array* has one row for each rectangle or cuboid: its lowest corner, then its
size. An edge or a face is a region with one size of zero. A field is None when the solver has no such thing.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from packviz.model.grid import Ints


class Distance(NamedTuple):
    """A measured Manhattan distance between two points."""

    start: tuple[int, ...]
    end: tuple[int, ...]
    label: str


class Term(NamedTuple):
    """One line of the reasoning: a part of a score, or a rule that was tried.

    What it stands for on the canvas is in `regions` (the edges, contacts or spaces that it counts) or `distance`.
    """

    name: str
    text: str
    meaning: str = ""  # the definition, for a tooltip
    decisive: bool = False
    symbol: str = ""  # its short label on the canvas, and the name of its column among the candidates
    regions: Ints | None = None
    distance: Distance | None = None


class Column(NamedTuple):
    name: str
    meaning: str = ""


@dataclass(frozen=True, eq=False)
class Candidate:
    """A move that was open to the solver."""

    boxes: Ints
    cells: tuple[str, ...] = ()  # one for each of the step's columns
    chosen: bool = False
    score: float | None = None  # larger is better; only the order among one step's moves has a meaning
    corner: Ints | None = None  # the corner that it takes, as a row of `Step.corners`


class Finish(NamedTuple):
    """A candidate of a look-ahead, the pieces that its trial went on to place, and the utilisation that it reached."""

    boxes: Ints
    rest: Ints
    ahead: float


@dataclass(frozen=True, eq=False)
class Step:
    """One decision: `boxes` went in, for the reason in `sentence`."""

    boxes: Ints
    sentence: str
    scores: Mapping[str, float] = field(default_factory=dict)  # the winner's terms, charted over the steps
    terms: tuple[Term, ...] = ()
    columns: tuple[Column, ...] = ()
    candidates: tuple[Candidate, ...] = ()  # the best first; the best few when there are many
    candidate_count: int = 0  # how many there were in all

    spaces: Ints | None = None  # regions: the free spaces after the step
    space: Ints | None = None  # one region: the space that the move went into
    space_numbers: Ints | None = None  # one for each of `spaces`; a space keeps its number for as long as it lasts
    space_number: int | None = None  # that of `space`
    space_name: str = "free space"  # what the method calls them
    corners: Ints | None = None  # after the step: a point, then +1 or -1 on each axis for the side that is free
    corner: Ints | None = None  # one such row: the corner that the move took
    contacts: Ints | None = None  # regions: the edges or faces that the move touches
    neighbours: Ints | None = None  # regions: the pieces or walls that form its corner
    distance: Distance | None = None
    skyline: Ints | None = None  # x, y, width of each segment after the step
    segment: Ints | None = None  # one such row: the segment that the move went onto
    waste: Ints | None = None  # regions: all the room given up so far
    order: Ints | None = None  # the pieces in the solver's order: item, width, height, step that places it or 0

    line: int | None = None  # of the solver's pseudo-code, from 0
    values: Mapping[int, str] = field(default_factory=dict)  # by line: what stands beside it
    finishes: tuple[Finish, ...] = ()  # only on request, the chosen one first

    number: int = 0  # in the whole result, from 1
    layout: int = 0
    solver: str = ""  # the one that took this step
