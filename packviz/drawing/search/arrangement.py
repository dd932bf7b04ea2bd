"""Where a round's trials go in the room that there is: a *card* for each, with a thumbnail and its captions.

The kind of round decides the arrangement. Cards never shrink below a size at which they can be read: a round with more
trials than that is split into pages, and a tree shows as many of its last levels as fit.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from packviz.drawing.search.view import RoundView
from packviz.drawing.surface import Area
from packviz.model.search import Round, RoundKind, Trial

LINE = 17  # of a caption
PAD = 5  # within a card
GAP = 6  # between cards
LEVEL_GAP = 38  # between the rows of a tree, for its branches
ARROW = 44  # between before and after
HISTORY_LINE = 22
GENE_ROWS = 4  # the two parents, and the child before and after its mutation
GUTTER = 18  # to the left of a tree, for the titles of its levels

_PAGER = 18
_LEAST_BRANCH_WIDTH = 78
_MOST_BRANCHES, _MOST_LEVELS = 8, 4
_MOST_CARD_SIDE = 420
# For each kind: the least area of a thumbnail in square pixels, the least width of a card, the most cards on a page.
_GRID_LIMITS = {
    RoundKind.LOOK_AHEAD: (80**2, 108, 20),
    RoundKind.RESTARTS: (52**2, 62, 100),
    RoundKind.GENERATION: (29**2, 42, 60),
    RoundKind.MOVE: (70**2, 100, 12),
    RoundKind.ENGINES: (70**2, 120, 12),
}


class Card(NamedTuple):
    trial: Trial
    area: Area
    titled: bool = True  # its value is above the thumbnail
    labelled: bool = False  # its label is below
    parent: int | None = None  # in a family: which of the child's parents it is, from 0

    @property
    def picture(self) -> Area:
        return self.area.inset(PAD, PAD + LINE * self.titled, PAD, PAD + LINE * self.labelled)


@dataclass(frozen=True)
class Arrangement:
    room: Area
    cards: tuple[Card, ...]
    family: tuple[Card, ...] = ()  # of a generation: the parents, and last the child
    genes: Area | None = None  # beside the family
    levels: tuple[tuple[Round, Area], ...] = ()  # of a tree, from the top
    history: Area | None = None  # for the list of improvements
    pager: Area | None = None  # where it says how many of the trials are on show
    page: int = 0
    pages: int = 1

    def card_at(self, x: float, y: float) -> Card | None:
        return next((card for card in (*self.cards, *self.family) if card.area.holds(x, y)), None)


def arrange(view: RoundView, area: Area, aspect: float) -> Arrangement:
    """`aspect` is a thumbnail's width over its height."""
    kind, aspect = view.round.kind, min(max(aspect, 0.25), 5.0)
    if kind is RoundKind.LEVEL:
        return _tree(view, area, aspect)
    if kind is RoundKind.GENERATION and (layout := view.layout_of(view.child)) and layout.genes:
        return _generation(view, area, aspect)
    if kind is RoundKind.MOVE and view.best.parents:
        return _move(view, area, aspect)
    history = None
    if kind is RoundKind.ENGINES and view.improvements:
        lines = min(len(view.improvements), max(int(0.36 * area.height / HISTORY_LINE) - 1, 1)) + 1
        history = area.inset(0, area.height - lines * HISTORY_LINE, 0, 0)
        area = area.inset(0, 0, 0, history.height + GAP)
    labelled = kind in (RoundKind.LOOK_AHEAD, RoundKind.ENGINES, RoundKind.MOVE) or len(view.round.trials) <= 12
    cards, pager, page, pages = _paged(view, area, aspect, labelled)
    return Arrangement(area, cards, history=history, pager=pager, page=page, pages=pages)


def _captions(labelled: bool) -> float:
    return 2 * PAD + LINE * (1 + labelled)


def _best_grid(count: int, area: Area, aspect: float, labelled: bool, least_width: float) -> tuple[int, float]:
    """The columns with which `count` thumbnails come out largest, and the width of one."""

    def width(columns: int) -> float:
        across = (area.width + GAP) / columns - GAP - 2 * PAD
        down = (area.height + GAP) / math.ceil(count / columns) - GAP - _captions(labelled)
        return min(across, down * aspect, _MOST_CARD_SIDE, _MOST_CARD_SIDE * aspect)

    most = min(count, max(int((area.width + GAP) / (least_width + GAP)), 1))
    columns = max(range(most, 0, -1), key=width)
    return columns, max(width(columns), 1.0)


def _grid(trials: Sequence[Trial], slots: int, area: Area, aspect: float, labelled: bool, least: float) -> list[Card]:
    """The trials in the first places of a grid of `slots`, which lies in the middle of the area."""
    columns, picture = _best_grid(slots, area, aspect, labelled, least)
    width = min(max(picture + 2 * PAD, 1.3 * least), (area.width + GAP) / columns - GAP)
    height = picture / aspect + _captions(labelled)
    left = area.centre[0] - (columns * (width + GAP) - GAP) / 2
    top = area.centre[1] - (math.ceil(slots / columns) * (height + GAP) - GAP) / 2
    places = (divmod(index, columns) for index in range(slots))
    return [
        Card(trial, Area(left + column * (width + GAP), top + row * (height + GAP), width, height), True, labelled)
        for trial, (row, column) in zip(trials, places, strict=False)
    ]


def _paged(
    view: RoundView, area: Area, aspect: float, labelled: bool
) -> tuple[tuple[Card, ...], Area | None, int, int]:
    trials = list(view.round.trials)
    least_area, least_width, most = _GRID_LIMITS[view.round.kind]

    def capacity(room: Area) -> int:
        counts = range(min(len(trials), most), 1, -1)
        widths = ((count, _best_grid(count, room, aspect, labelled, least_width)[1]) for count in counts)
        return next((count for count, width in widths if width**2 / aspect >= least_area), min(len(trials), 2))

    pager = None
    if capacity(area) < max(len(trials), view.round.trial_count):
        pager, area = area.inset(0, area.height - _PAGER, 0, 0), area.inset(0, 0, 0, _PAGER + 2)
    slots = capacity(area)
    # A tagged trial is one to compare with, however badly it did, so it takes a last place on the first page.
    late = [trial for trial in trials[slots:] if trial.tag][: slots // 2]
    others = [trial for trial in trials if trial not in late]
    trials = [*others[: slots - len(late)], *late, *others[slots - len(late) :]]
    pages = math.ceil(len(trials) / slots)
    page = trials.index(view.child) // slots if view.page is None else min(max(view.page, 0), pages - 1)
    cards = _grid(trials[page * slots : (page + 1) * slots], slots, area, aspect, labelled, least_width)
    return tuple(cards), pager, page, pages


def _generation(view: RoundView, area: Area, aspect: float) -> Arrangement:
    """The population above, and below it one child under its parents, each beside its genes."""
    family = area.inset(0, area.height - min(max(0.66 * area.height, 150), 400), 0, 0)
    cards, pager, page, pages = _paged(view, area.inset(0, 0, 0, family.height + GAP), aspect, labelled=False)
    child, height = view.child, family.height / GENE_ROWS
    width = min(max((1.5 * height - 2 * PAD) * aspect + 2 * PAD, 40), 0.2 * area.width)
    members = [
        Card(parent, Area(family.x, family.y + row * height, width, height - 3), titled=False, parent=row)
        for row, parent in enumerate(child.parents[:2])
    ]
    members.append(Card(child, Area(family.x, family.y + 2 * height, width, 2 * height), titled=False))
    genes = family.inset(width + 2 * GAP, 0, 2, 0)
    return Arrangement(area, cards, tuple(members), genes, pager=pager, page=page, pages=pages)


def _move(view: RoundView, area: Area, aspect: float) -> Arrangement:
    """Before and after, side by side or one above the other: whichever shows them larger."""
    several = len(view.round.trials) > 1
    share = 0.3 if several else 0.5
    across, down = share * (area.width - ARROW), share * (area.height - ARROW)
    beside = min(across - 2 * PAD, (area.height - _captions(True)) * aspect)
    above = min(area.width - 2 * PAD, (down - _captions(True)) * aspect)
    width = max(beside, above, 1) + 2 * PAD
    height = (width - 2 * PAD) / aspect + _captions(True)
    width = max(width, min(150, across))
    x, y = area.centre
    if beside >= above:
        before = Area(area.x if several else x - ARROW / 2 - width, y - height / 2, width, height)
        after, rest = before._replace(x=before.right + ARROW), area.inset(width + ARROW, 0, 0, 0)
    else:
        before = Area(x - width / 2, area.y if several else y - ARROW / 2 - height, width, height)
        after, rest = before._replace(y=before.bottom + ARROW), area.inset(0, height + ARROW, 0, 0)
    origin = Card(view.best.parents[0], before, labelled=True)
    if not several:
        return Arrangement(area, (origin, Card(view.best, after, labelled=True)))
    cards, pager, page, pages = _paged(view, rest, aspect, labelled=True)
    return Arrangement(area, (origin, *cards), pager=pager, page=page, pages=pages)


def _tree(view: RoundView, area: Area, aspect: float) -> Arrangement:
    """A row for each level, the best on the left. Above the first row there is room for the branches that lead to
    it."""
    levels = [view.round]
    while levels[0].previous is not None and len(levels) < _MOST_LEVELS:
        levels.insert(0, levels[0].previous)
    pager, area = area.inset(0, area.height - _PAGER, 0, 0), area.inset(GUTTER, 0, 0, _PAGER)
    most = min(max(int((area.width + GAP) / (_LEAST_BRANCH_WIDTH + GAP)), 2), _MOST_BRANCHES)

    def card_size(count: int) -> tuple[float, float]:
        widest = max(min(len(level.trials), most) for level in levels[-count:])
        across = min((area.width + GAP) / widest - GAP, 240)
        picture = min((across - 2 * PAD) / aspect, area.height / count - LEVEL_GAP - _captions(False))
        return min(across, max(picture * aspect + 2 * PAD, 76)), max(picture, 1) + _captions(False)

    def is_readable(count: int) -> bool:
        """Whether its thumbnails are nearly as large as the width allows, or large enough anyway."""
        picture, largest = (card_size(rows)[1] - _captions(False) for rows in (count, 1))
        return picture >= min(0.7 * largest, 68 / math.sqrt(aspect))

    count = max((count for count in range(2, len(levels) + 1) if is_readable(count)), default=min(len(levels), 2))
    width, height = card_size(count)
    pitch = min(area.height / count, height + 2 * LEVEL_GAP)
    top = area.y + (area.height - count * pitch) / 2
    cards: list[Card] = []
    rows, needed = [], {view.selected}
    for row in reversed(range(count)):
        level = levels[row - count]
        trials = _thinned(level.trials, needed, most)
        needed = {view.selected, *(parent for trial in trials for parent in trial.parents)}
        left, y = area.centre[0] - (len(trials) * (width + GAP) - GAP) / 2, top + (row + 1) * pitch - height
        cards += [Card(trial, Area(left + n * (width + GAP), y, width, height)) for n, trial in enumerate(trials)]
        rows.append((level, Area(area.x, y, area.width, height)))
    return Arrangement(area, tuple(cards), levels=tuple(reversed(rows)), pager=pager)


def _thinned(trials: Sequence[Trial], needed: set[Trial], most: int) -> list[Trial]:
    """At most so many, in their order: the needed ones, and then the first of each verdict in turn."""
    places = {trial: [other.verdict for other in trials[:n]].count(trial.verdict) for n, trial in enumerate(trials)}
    wanted = set(sorted(trials, key=lambda trial: (trial not in needed, places[trial]))[:most])
    return [trial for trial in trials if trial in wanted]
