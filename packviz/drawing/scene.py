"""All that decides what a picture of a layout shows.

A scene is immutable and cheap to make: it names a result and a step, and works the rest out when asked. The window, the
figures and the animations all draw from one, which is why they agree.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from packviz.drawing.overlays import DEFAULT_OVERLAYS, Overlay, available
from packviz.drawing.surface import Floats
from packviz.drawing.theme import LIGHT, Theme
from packviz.model.balance import is_aboard
from packviz.model.grid import Ints
from packviz.model.layout import items_of, lows_of
from packviz.model.patterns import Repeats, patterns_of
from packviz.model.result import Result
from packviz.model.step import Candidate, Step

_ABOUT_THE_MOVE = (
    Overlay.TERMS,
    Overlay.CORNERS,
    Overlay.CONTACTS,
    Overlay.NEIGHBOURS,
    Overlay.DISTANCE,
    Overlay.CHOSEN,
)
_MOST_UNSTACKED = 4
_SLIDE = 0.14  # how far from its place a piece starts, as a share of the container's shortest side


class ContainerIndex(NamedTuple):
    """Which pieces lie in which container. `result.boxes` lists them container by container, so each has one run."""

    extents: Ints  # container, axis
    starts: Ints  # the first piece of each container, then the number of pieces
    homes: Ints  # the container of each piece
    patterns: list[Repeats]  # of a cutting plan that is drawn with each pattern once; otherwise none
    places: Ints  # by container: its place in the picture, which those of one pattern share


_indexes: WeakKeyDictionary[Result, ContainerIndex] = WeakKeyDictionary()


def _stacked_patterns(result: Result) -> list[Repeats]:
    """A few sheets are shown side by side even if they are alike, and so are those of a plan that is still growing."""
    if result.instance.dimension == 3 or len(result.layouts) <= _MOST_UNSTACKED or not result.finished:
        return []
    patterns = patterns_of(result.layouts)
    return patterns if len(patterns) < len(result.layouts) else []


def _index_of(result: Result) -> ContainerIndex:
    if (index := _indexes.get(result)) is None:
        counts = [len(layout.boxes) for layout in result.layouts] or [0]
        extents = np.array([result.extent(layout) for layout in range(len(counts))], np.int64)
        if result.instance.goal == "strip" and not (result.finished and result.placed):
            # A strip that is still growing is drawn as high as it must become, so that the picture holds still.
            least = int(result.bound / result.instance.tick) if result.bound else extents[0, 0] // 2
            extents[0, 1] = max(extents[0, 1], least, 1)
        patterns, places = _stacked_patterns(result), np.arange(len(counts))
        for place, pattern in enumerate(patterns):
            places[pattern.layouts] = place
        homes = np.repeat(np.arange(len(counts)), counts)
        index = ContainerIndex(extents, np.cumsum([0, *counts]), homes, patterns, places)
        _indexes[result] = index
    return index


class Lit(NamedTuple):
    """What the pointer has lit: a row of the step's terms, or of its spaces."""

    term: int = -1
    space: int = -1


NOTHING_LIT = Lit()


@dataclass(frozen=True, eq=False)
class Scene:
    """A result after `step_number` steps (None: all of them). A *piece* is a row number of `result.boxes`."""

    result: Result
    step_number: int | None = None
    step: Step | None = None  # the explanation of that step, when it is at hand
    overlays: frozenset[Overlay] = DEFAULT_OVERLAYS
    theme: Theme = LIGHT
    hovered_item: int = -1
    selected_piece: int = -1
    ghosts: Ints | None = None  # a box array, in the container of the current step
    ghost_label: str = ""
    progress: float = 1.0  # of the newest move's slide into its place
    cut_number: int | None = None  # the cut being made, counted over all the sheets from 1
    view: str = "top"  # for 3D: top, side or front
    only_layout: int | None = None  # show this container alone
    cutaway: tuple[int, float] = (2, 1.0)  # hide what starts beyond this share of this axis
    exploded: float = 0.0
    spotlight: bool = False  # everything but the current step is pale
    ghosts_from: int | None = None  # the first of the pieces that a search only tried, which are drawn as ghosts
    lit: Lit = NOTHING_LIT
    moves: Sequence[Candidate] | None = None  # where one piece could go in the next step
    shows_scores: bool = True  # of those moves; not while the user is to guess
    pseudocode: tuple[str, ...] = ()  # of the solver that took the step
    delivered: int = 0  # the boxes of the stops up to this one are gone
    pinned: frozenset[int] = frozenset()  # pieces, while a plan is adjusted by hand
    at_fault: frozenset[int] = frozenset()  # those that break a rule

    def identity(self, **changes: object) -> tuple[object, ...]:
        """Equal for scenes that draw the same picture. Scenes themselves compare by identity, as arrays must."""
        values = {field.name: getattr(self, field.name) for field in fields(self)} | changes
        return tuple(value.tobytes() if isinstance(value, np.ndarray) else value for value in values.values())

    @cached_property
    def containers(self) -> ContainerIndex:
        return _index_of(self.result)

    @cached_property
    def steps_done(self) -> int:
        total = self.result.step_count
        return total if self.step_number is None else max(0, min(self.step_number, total))

    @cached_property
    def layout(self) -> int:
        """The container that the current step went into."""
        return self.result.locate(self.steps_done)[0]

    @cached_property
    def next_layout(self) -> int:
        """The container that the next step goes into."""
        return self.result.locate(min(self.steps_done + 1, self.result.step_count))[0]

    @property
    def has_landed(self) -> bool:
        """Whether the newest move is in its place. What is measured on it is drawn only then."""
        return self.progress >= 1

    @property
    def shows_map(self) -> bool:
        return bool(self.moves) and self.next_layout in self.layouts and not self.exploded and self.has_landed

    @cached_property
    def newest(self) -> slice:
        """The pieces of the current step. Its stop is the number of pieces in place."""
        if not self.steps_done:
            return slice(0, 0)
        index, within = self.result.locate(self.steps_done)
        layout, first = self.result.layouts[index], int(self.containers.starts[index])
        return slice(first + layout.placed_after(within - 1), first + layout.placed_after(within))

    @property
    def layouts(self) -> range:
        """The containers on show. A result with no pieces shows one, empty."""
        count = len(self.containers.extents)
        if self.only_layout is None:
            return range(count)
        only = min(self.only_layout, count - 1)
        return range(only, only + 1)

    @cached_property
    def drawn_layouts(self) -> Ints:
        """Those of `layouts` that have a place of their own. The first sheet of a pattern stands for the rest."""
        if self.only_layout is None and self.containers.patterns:
            return np.array([pattern.layouts[0] for pattern in self.containers.patterns])
        return np.array(self.layouts)

    def pieces_before(self, stop: int) -> Ints:
        """Those of the drawn containers."""
        starts = self.containers.starts
        if len(self.drawn_layouts) == len(self.layouts):
            return np.arange(starts[self.layouts.start], min(starts[self.layouts.stop], stop))
        return np.concatenate([np.arange(starts[at], min(starts[at + 1], stop)) for at in self.drawn_layouts])

    @cached_property
    def pieces(self) -> Ints:
        """The pieces on show."""
        pieces = self.pieces_before(self.newest.stop)
        if self.delivered:
            pieces = pieces[is_aboard(self.result.instance, self.result.boxes[pieces], self.delivered)]
        axis, share = self.cutaway
        if share >= 1:
            return pieces
        limits = share * self.containers.extents[self.containers.homes[pieces], axis]
        return pieces[lows_of(self.result.boxes)[pieces, axis] < limits]

    @property
    def shows_step(self) -> bool:
        """Whether the step's marks have a place. What is measured between boxes has none once they are apart."""
        return self.layout in self.layouts and not self.exploded

    def is_newest(self, pieces: Ints) -> NDArray[np.bool_]:
        return (pieces >= self.newest.start) & (pieces < self.newest.stop)

    def is_ghost(self, pieces: Ints) -> NDArray[np.bool_]:
        return np.zeros(len(pieces), np.bool_) if self.ghosts_from is None else pieces >= self.ghosts_from

    def is_faded(self, pieces: Ints) -> NDArray[np.bool_]:
        """Which of these pieces stand back, for the hovered item or for the current step."""
        if self.spotlight:
            return ~self.is_newest(pieces)
        if not len(self.hovered_pieces):
            return np.zeros(len(pieces), np.bool_)
        return items_of(self.result.boxes)[pieces] != self.hovered_item

    @cached_property
    def hovered_pieces(self) -> Ints:
        if self.hovered_item < 0:
            return np.zeros(0, np.int64)
        return self.pieces[items_of(self.result.boxes)[self.pieces] == self.hovered_item]

    def placed_in(self, layout: int) -> Ints:
        """The box array of what is in this container by now."""
        starts = self.containers.starts
        boxes = self.result.boxes[starts[layout] : min(starts[layout + 1], self.newest.stop)]
        return boxes[is_aboard(self.result.instance, boxes, self.delivered)] if self.delivered else boxes

    def is_closed(self, layout: int) -> bool:
        """Whether this container will get no more pieces."""
        later = layout + 1 < len(self.result.layouts)
        return bool(self.newest.stop >= self.containers.starts[layout + 1]) and (self.result.finished or later)

    @cached_property
    def drawn(self) -> list[Overlay]:
        """The overlays that are switched on and have something to show."""
        cutting = self.cut_number is not None
        offered = available(self.result, None if cutting else self.step)
        drawn = [overlay for overlay in offered if overlay in self.overlays or (cutting and overlay is Overlay.CUTS)]
        if self.moves:  # the map is about the next move, and the marks of this one would only crowd it
            drawn = [overlay for overlay in drawn if overlay not in _ABOUT_THE_MOVE] + [Overlay.MAP]
        return drawn

    @cached_property
    def slide(self) -> Floats:
        """How far the newest move still is from its place: it comes out of the free side of its corner."""
        dimension = self.result.instance.dimension
        direction = np.eye(dimension)[-1]
        if self.step is not None and self.step.corner is not None:
            direction = np.ravel(self.step.corner)[dimension:].astype(float)
        return direction * (1 - self.progress) ** 3 * _SLIDE * self.containers.extents[self.layout].min()
