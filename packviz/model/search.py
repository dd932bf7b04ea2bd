"""The vocabulary in which every search shows what it tried: *rounds* of *trials*.

A round is one step of a search: a look-ahead, the restarts, a generation, a level of a beam, a move. Each trial in it
has a value, a verdict, its parents and a layout. Only seeds and choices are kept. A layout is worked out again when it
is asked for, by the kernels that made it, so it is the one whose value decided. Geometry is in the instance's ticks.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from packviz.model.grid import Ints
from packviz.model.layout import Layout


class RoundKind(StrEnum):
    """How a round's trials are related, which decides how it is drawn."""

    LOOK_AHEAD = "look-ahead"  # rival moves from one position, each with the finish that valued it
    RESTARTS = "restarts"  # independent attempts
    GENERATION = "generation"  # a population; a trial has genes, and its parents are of the generation before
    LEVEL = "level"  # of a tree; a trial's one parent is a kept trial of `Round.previous`
    MOVE = "move"  # of a local search; a trial's one parent is the layout that it was made from
    ENGINES = "engines"  # searches that ran side by side, each with the best that it had found


class Verdict(StrEnum):
    BEST = "best"  # kept, and the winner of its round or the best so far
    KEPT = "kept"
    DROPPED = "dropped"


class Genes(NamedTuple):
    """An order of pieces. Each array has one entry for each place in it."""

    items: Ints
    turned: NDArray[np.bool_]
    pieces: Ints  # the piece that this gene became, as an index into the trial's boxes; -1 if it was not placed
    crossed: NDArray[np.bool_]  # it lies in the run that was copied from the second parent
    mutated: NDArray[np.bool_]
    unmutated: Genes | None = None  # a mutated child's order as the crossover left it


class TrialLayout(NamedTuple):
    """Valid layouts. Pieces are counted through all of them, in order."""

    layouts: tuple[Layout, ...]
    settled: int = 0  # so many pieces were in place before the trial began
    # What the trial is about: the move that it tried, the pieces that were put back, or in a parent those taken out.
    marked: Ints | None = None
    genes: Genes | None = None


@dataclass(frozen=True, eq=False)
class Trial:
    label: str
    value: float  # in the round's measure
    text: str  # the value as it is shown, such as "98.2%"
    verdict: Verdict
    reason: str  # a sentence on why it won or lost
    build: Callable[[], TrialLayout]  # may be slow, and is safe on any thread
    parents: tuple[Trial, ...] = ()
    tag: str = ""  # a word or two, such as "elite"; a trial that has one is always among those on show

    @cached_property
    def layout(self) -> TrialLayout:
        return self.build()


@dataclass(frozen=True, eq=False)
class Round:
    kind: RoundKind
    title: str
    sentence: str
    measure: str  # what the values are, such as "fill" or "height"
    trials: tuple[Trial, ...]  # the best first, except that restarts come in the order in which they ran
    trial_count: int = 0  # how many there were, if only some are listed
    previous: Round | None = None  # the level above, in a tree
    solver: str = ""
    line: int | None = None  # of the solver's pseudo-code, from 0
    values: Mapping[int, str] = field(default_factory=dict)  # by line: what stands beside it
