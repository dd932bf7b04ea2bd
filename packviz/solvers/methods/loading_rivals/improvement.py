"""The two rivals' searches, after the CACD paper's section 3.2.4.

A *try* keeps the current layout's decisions before some place, takes another filling there, and finishes greedily. A
tabu move makes several tries and goes to the best, even if it is worse. A GRASP move makes one, and keeps it if it is
no worse; after a long run without gain it builds a new layout in which every decision is drawn at random.
"""

from __future__ import annotations

from typing import NamedTuple

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, kernel
from packviz.solvers.geometry.chance import State, below
from packviz.solvers.methods.loading_rivals import construction as c
from packviz.solvers.methods.loading_rivals.construction import Cargo, Stowage
from packviz.solvers.running.slices import BUSY, DONE

RANKS = 30  # the most fillings of one space that a search chooses among
TABU_MOVES, TABU_TRIES = 7, 16
GRASP_SHARE, GRASP_PATIENCE = 0.7, 200
PLACE, RANK, VOLUME = range(3)  # columns of LoadSearch.tries
RESTART = -1  # the place of a try that is drawn at random throughout
# Places in LoadSearch.counts. WINNER is the move's best try; a LENGTH counts a layout's decisions.
MOVE, PHASE, TRIES, WINNER, ACCEPTED, STALLED, CURRENT_LENGTH, CURRENT_VOLUME, WINNER_LENGTH, BEST_VOLUME = range(10)
BETWEEN_MOVES, BETWEEN_TRIES, BUILDING = range(3)  # phases
_TO_END_A_MOVE = 10_000_000  # the work by which a slice may run over


class LoadSearch(NamedTuple):
    """Between moves, `current` is still the layout that the last move began from. The next adopts `winner` if
    ACCEPTED."""

    current: Ints  # fillings
    winner: Ints
    tries: Ints
    tabu_until: Ints  # by place: the last move at which it is tabu
    chance: State
    counts: Ints


@kernel
def improve(cargo: Cargo, stowage: Stowage, search: LoadSearch, work: int) -> tuple[int, int]:
    """DONE after a whole move: a new best, or one that ends the slice. BUSY within a very long one."""
    counts = search.counts
    while work > -_TO_END_A_MOVE:
        if counts[PHASE] == BETWEEN_MOVES:
            _begin_move(search)
        elif counts[PHASE] == BETWEEN_TRIES:
            place = search.tries[counts[TRIES], PLACE] = _draw_place(cargo, search)
            c.replay(cargo, stowage, search.current[: max(place, 0)])
            work -= 200 + max(place, 0) * (100 + 3 * len(cargo.shapes)) + len(cargo.counts)
            counts[PHASE] = BUILDING
        elif c.take_space(cargo, stowage):
            work -= _decide(cargo, stowage, search)
        elif _end_try(cargo, stowage, search) and (
            work <= 0 or search.tries[counts[WINNER], VOLUME] > counts[BEST_VOLUME]
        ):
            return DONE, work
    return BUSY, work


@helper
def _begin_move(search: LoadSearch) -> None:
    counts = search.counts
    if counts[ACCEPTED]:
        for decision in range(counts[WINNER_LENGTH]):
            c.copy_row(search.winner[decision], search.current[decision])
        counts[CURRENT_LENGTH], counts[CURRENT_VOLUME] = counts[WINNER_LENGTH], search.tries[counts[WINNER], VOLUME]
    counts[MOVE] += 1
    counts[TRIES], counts[WINNER], counts[PHASE] = 0, 0, BETWEEN_TRIES


@helper
def _draw_place(cargo: Cargo, search: LoadSearch) -> int:
    """A place at random. If that is tabu, the next that is not; if all are, that one."""
    counts, length = search.counts, search.counts[CURRENT_LENGTH]
    if cargo.walls and counts[STALLED] >= GRASP_PATIENCE:
        return RESTART
    drawn = below(search.chance, length)
    for offset in range(length):
        if search.tabu_until[(drawn + offset) % length] < counts[MOVE]:
            return (drawn + offset) % length
    return drawn


@helper
def _decide(cargo: Cargo, stowage: Stowage, search: LoadSearch) -> int:
    """Fills the space that was taken: greedily, except at the try's place. Returns the work done."""
    attempt, decision = search.tries[search.counts[TRIES]], stowage.state[c.DECISIONS]
    drawing = attempt[PLACE] == RESTART or attempt[PLACE] == decision
    count, work = c.rank_fillings(cargo, stowage, RANKS if drawing else 1)
    while cargo.walls and stowage.ranking[count - 1, c.SCORE] < GRASP_SHARE * stowage.ranking[0, c.SCORE]:
        count -= 1
    rank = 0
    if count > 1 and attempt[PLACE] == RESTART:
        rank = below(search.chance, count)
    elif count > 1:  # any but the current one
        rank = (search.current[decision, c.RANK] + 1 + below(search.chance, count - 1)) % count
    if drawing:
        attempt[RANK] = rank
    c.place(cargo, stowage, stowage.ranking[rank])
    return work


@helper
def _end_try(cargo: Cargo, stowage: Stowage, search: LoadSearch) -> bool:
    """Says whether that also ends the move."""
    counts, tries, number = search.counts, search.tries, search.counts[TRIES]
    tries[number, VOLUME] = stowage.state[c.LOADED]
    if number == 0 or _merit(search, number) > _merit(search, counts[WINNER]):
        counts[WINNER], counts[WINNER_LENGTH] = number, stowage.state[c.DECISIONS]
        for decision in range(counts[WINNER_LENGTH]):
            c.copy_row(stowage.fillings[decision], search.winner[decision])
    counts[TRIES] += 1
    if counts[TRIES] < (1 if cargo.walls else TABU_TRIES):
        counts[PHASE] = BETWEEN_TRIES
        return False
    place, gain = tries[counts[WINNER], PLACE], tries[counts[WINNER], VOLUME] - counts[CURRENT_VOLUME]
    if cargo.walls:
        counts[ACCEPTED] = place == RESTART or gain >= 0
        counts[STALLED] = 0 if place == RESTART or gain > 0 else counts[STALLED] + 1
    else:
        counts[ACCEPTED], search.tabu_until[place] = True, counts[MOVE] + TABU_MOVES
    counts[PHASE] = BETWEEN_MOVES
    return True


@helper
def _merit(search: LoadSearch, number: int) -> int:
    """A try that loads just as much as the current layout comes last, or the search would never leave a plateau."""
    volume = search.tries[number, VOLUME]
    return 0 if volume == search.counts[CURRENT_VOLUME] else volume
