"""The Python side of both rivals: their arrays, their loop, and their moves as rounds.

A packing has a step for each block, and its record holds the `ranks` of its decisions, from which all else follows.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from math import prod

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import no_boxes
from packviz.model.search import Round, RoundKind, Trial, TrialLayout, Verdict
from packviz.solvers.events import Event, Found, Packing, Partial, Progress
from packviz.solvers.geometry.chance import seeded
from packviz.solvers.methods.loading_rivals import construction as c
from packviz.solvers.methods.loading_rivals import improvement as im
from packviz.solvers.methods.shared import blocks
from packviz.solvers.methods.shared.caching import prepare
from packviz.solvers.methods.shared.kinds import kinds_of
from packviz.solvers.methods.shared.pseudocode import Pseudocode
from packviz.solvers.methods.shared.reasons import percentages
from packviz.solvers.running.slices import Sliced, complete, in_slices
from packviz.solvers.task import Task

TABU_CODE = Pseudocode(
    {
        "start": "to build: the container is the only free cuboid",
        "loop": "  while a free cuboid holds a box:",
        "Space": "    take the one of least volume",
        "Cover": "    rank the ways to lay one or two slabs, by the floor covered",
        "Rank": "    lay the first, or the one that the search chose here",
        "update": "    cut the rest into cuboids: above, beside and in front",
        "search": "build greedily, and then repeat:",
        "try": f"  {im.TABU_TRIES} times: at a place that is not tabu, take another of the best {im.RANKS}",
        "finish": "    and build on greedily from there",
        "accept": "  go to the best of those, even if worse; its place is tabu for 7 moves",
        "best": "  remember the best layout",
    }
)
GRASP_CODE = Pseudocode(
    {
        "start": "to build: while a box fits the rest of the container:",
        "Wall": "  raise a wall of one kind of box, one box deep",
        "Space": "  take each free cuboid above and beside it in turn",
        "Joined": "    join it to an unused one of the wall before, if that is larger",
        "Cover": "    rank its blocks by how much of it they fill",
        "Rank": "    place the first, or the one that the search chose here",
        "search": "build greedily, and then repeat:",
        "try": "  take out a block and all after it; put in another within 30% of the best",
        "finish": "  build on greedily from there",
        "accept": "  keep that if it is no worse; after 200 moves without gain, start afresh",
        "best": "  remember the best layout",
    }
)


class Loader:
    """One construction's arrays, for one thread."""

    def __init__(self, task: Task, walls: bool) -> None:
        kinds, (length, width, height) = kinds_of(task), task.size
        self.task, self.most_blocks = task, int(task.counts.sum())
        self.cargo = c.Cargo(np.ascontiguousarray(kinds.shapes), kinds.counts, (length, width, height), walls)
        self.stowage = c.Stowage(
            spaces=np.empty((2 * self.most_blocks + 2, 6), np.int64),
            unused=np.empty((2 * self.most_blocks + 2, 6), np.int64),
            space=np.zeros(6, np.int64),
            left=kinds.counts.copy(),
            blocks=np.empty((self.most_blocks, blocks.COLUMNS), np.int64),
            fillings=self.no_fillings(),
            ranking=np.zeros((im.RANKS, c.FILLING_COLUMNS), np.int64),
            first_slabs=np.zeros((c.FIRST_SLABS, c.FILLING_COLUMNS), np.int64),
            state=np.zeros(c.JOINED + 1, np.int64),
        )
        self.replay(self.stowage.fillings[:0])

    def no_fillings(self) -> Ints:
        """Room for those of any layout."""
        return np.empty((self.most_blocks, c.FILLING_COLUMNS), np.int64)

    def count(self, place: int) -> int:
        return int(self.stowage.state[place])

    @property
    def fillings(self) -> Ints:
        return self.stowage.fillings[: self.count(c.DECISIONS)].copy()

    def replay(self, fillings: Ints) -> None:
        c.replay(self.cargo, self.stowage, fillings)

    def follow(self, ranks: Ints) -> Sliced[None]:
        """Goes on to the end: by these ranks of the decisions, and greedily beyond them."""
        yield from in_slices(partial(c.follow, self.cargo, self.stowage, np.ascontiguousarray(ranks)))

    def packing(self, decisions: int | None = None) -> Packing:
        """The layout, or its first decisions. Those stay as they are while `follow` goes on."""
        fillings = self.stowage.fillings[: self.count(c.DECISIONS) if decisions is None else decisions]
        placed = self.stowage.blocks[: block_ends(fillings)[-1]]
        boxes, ends = blocks.boxes_of(self.task, placed, no_boxes(3)), np.cumsum(blocks.box_counts(placed))
        return Packing(boxes, ends, record={"ranks": np.trim_zeros(fillings[:, c.RANK], "b").tolist()})


def block_ends(fillings: Ints) -> Ints:
    """How many blocks are placed after no decision, after one, and so on."""
    return np.append(0, np.cumsum(1 + (fillings[:, c.SECOND_SHAPE] != c.NONE)))


def pack(walls: bool, task: Task) -> Iterator[Event]:
    """It ends when everything is loaded or the bound is met, and otherwise when it is stopped."""
    yield from prepare(task, kinds_of)
    loader = Loader(task, walls)
    for _ in loader.follow(np.zeros(0, np.int64)):
        yield Partial(partial(loader.packing, loader.count(c.DECISIONS)))
    best = loader.packing()
    yield Found(best, "greedy")
    search, loader = _search_from(loader), Loader(task, walls)
    counts, whole = search.counts, prod(task.size)
    while len(best.boxes) < task.counts.sum() and task.rank(best)[0] < task.bound and counts[im.BEST_VOLUME] < whole:
        yield from in_slices(partial(im.improve, loader.cargo, loader.stowage, search))
        move, volume = int(counts[im.MOVE]), int(search.tries[counts[im.WINNER], im.VOLUME])
        improves = bool(volume > counts[im.BEST_VOLUME])
        if task.recorder is not None:
            _record(task, walls, search, improves)
        if improves:
            counts[im.BEST_VOLUME] = volume
            loader.replay(search.winner[: counts[im.WINNER_LENGTH]])
            yield Found(best := loader.packing(), f"move {move}")
        curves = {"best fill %": 100 * int(counts[im.BEST_VOLUME]) / whole, "tried fill %": 100 * volume / whole}
        yield Progress(f"move {move:,}", "move", ((move, curves),))


def _search_from(greedy: Loader) -> im.LoadSearch:
    current, counts = greedy.no_fillings(), np.zeros(im.BEST_VOLUME + 1, np.int64)
    current[: greedy.count(c.DECISIONS)] = greedy.fillings
    counts[im.CURRENT_LENGTH] = greedy.count(c.DECISIONS)
    counts[im.CURRENT_VOLUME] = counts[im.BEST_VOLUME] = greedy.count(c.LOADED)
    tries, tabu_until = np.zeros((im.TABU_TRIES, im.VOLUME + 1), np.int64), np.zeros(len(current), np.int64)
    return im.LoadSearch(current, greedy.no_fillings(), tries, tabu_until, seeded(greedy.task.seed), counts)


def _record(task: Task, walls: bool, search: im.LoadSearch, improves: bool) -> None:
    """Of the many short moves, the one that ends each slice is recorded."""
    counts = search.counts.tolist()
    before = search.current[: counts[im.CURRENT_LENGTH], c.RANK].copy()
    after = search.winner[: counts[im.WINNER_LENGTH], c.RANK].copy()
    build = partial(_round, task, walls, before, after, search.tries[: counts[im.TRIES]].tolist(), counts)
    task.record(f"Move {counts[im.MOVE]:,}", build, size=before.nbytes + after.nbytes, improves=improves)


def _round(task: Task, walls: bool, before: Ints, after: Ints, tries: list[list[int]], counts: list[int]) -> Round:
    """`before` and `after` are the ranks of the current layout and of the move's best try."""
    whole, current, winner = prod(task.size), counts[im.CURRENT_VOLUME], counts[im.WINNER]
    *shares, current_share, best_share = percentages(
        [*(t[im.VOLUME] for t in tries), current, counts[im.BEST_VOLUME]], whole
    )

    def trial(number: int) -> Trial:
        place, rank, volume = tries[number]
        ranks, kept = after if number == winner else np.append(before[:place], rank), max(place, 0)
        build = partial(_layout, task, walls, before, kept)
        parent = Trial("before", 100 * current / whole, current_share, Verdict.KEPT, "The current layout.", build)
        label = "a new layout" if place == im.RESTART else f"decision {place + 1} takes rank {rank + 1}"
        verdict, why = _verdict(tries[number], number == winner, counts)
        build = partial(_layout, task, walls, ranks, kept)
        return Trial(label, 100 * volume / whole, shares[number], verdict, why, build, (parent,))

    trials = tuple(
        map(trial, sorted(range(len(tries)), key=lambda number: (number != winner, -tries[number][im.VOLUME])))
    )
    first = trials[0]
    sentence = f"One move of many: {first.label}. The fill goes from {current_share} to {first.text}. {first.reason}"
    values = {"search": f"move {counts[im.MOVE]:,}", "try": first.label, "finish": first.text}
    values["accept"] = "undone" if first.verdict == Verdict.DROPPED else "kept"
    values["best"] = first.text if first.verdict == Verdict.BEST else best_share
    found = Round(RoundKind.MOVE, f"Move {counts[im.MOVE]:,}", sentence, "fill", trials, len(trials))
    return (GRASP_CODE if walls else TABU_CODE).for_round(found, "accept", values)


def _verdict(attempt: list[int], wins: bool, counts: list[int]) -> tuple[Verdict, str]:
    place, _, volume = attempt
    if not wins and volume == counts[im.CURRENT_VOLUME]:
        return Verdict.DROPPED, "Dropped: it loads just what the current layout does, so it would be no move."
    if not wins:
        return Verdict.DROPPED, "Dropped: another try of this move loads at least as much."
    if volume > counts[im.BEST_VOLUME]:
        return Verdict.BEST, "Kept: it is the best so far."
    if place == im.RESTART:
        return Verdict.KEPT, f"Kept: {im.GRASP_PATIENCE} moves brought no gain, so the search starts afresh."
    if volume >= counts[im.CURRENT_VOLUME]:
        return Verdict.KEPT, "Kept: it is no worse."
    if counts[im.ACCEPTED]:
        return Verdict.KEPT, "Kept, although it is worse: a tabu search always moves on."
    return Verdict.DROPPED, "Undone, as it is worse."


def _layout(task: Task, walls: bool, ranks: Ints, kept: int) -> TrialLayout:
    """The layout of these ranks, with all that follows the first `kept` decisions marked."""
    loader = Loader(task, walls)
    complete(loader.follow(ranks))
    packing = loader.packing()
    settled = packing.placed_after(block_ends(loader.fillings)[kept])
    return TrialLayout(task.layouts(packing), settled, np.arange(settled, len(packing.boxes)))
