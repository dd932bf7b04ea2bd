"""Taking moves: one at a time, greedily to the end, and for a whole level of the beam."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline, kernel
from packviz.solvers.engines.beam import spaces
from packviz.solvers.engines.beam.bearing import bear
from packviz.solvers.engines.beam.blocks import KIND_COUNT, PRINT, TOP, VALUE, WEIGHT
from packviz.solvers.engines.beam.catalog import ROOM, Catalog
from packviz.solvers.engines.beam.gravity import JUDGED, MISS, judge
from packviz.solvers.engines.beam.ranking import contact, rank_blocks, size_of, sketch, usable_share
from packviz.solvers.engines.beam.state import (
    BLOCK_MASK,
    CORNER,
    DROPPED,
    DROPS_SHIFT,
    HIGH,
    LOAD,
    LOAD_PRINT,
    LOW,
    MOVE,
    MOVES_TAKEN,
    OPEN,
    OTHER_CUT,
    PHASE,
    PLACED,
    SPACES,
    SPACES_SEEN,
    WORDS_SEEN,
    WORTH,
    Scratch,
    State,
    copy_state,
)

# The entries of a cursor, which lets a level be worked off in slices.
PARENT, CHILD, CHILDREN, FINISHING = range(4)
# What is known of a child: its move, and the worth and the print of its greedy finish.
CHILD_MOVE, CHILD_WORTH, CHILD_PRINT = range(3)
# A row of the log begins with the space, as a cuboid with its corner. Each rival is a block and its score.
LOG_RANK, LOG_SCORE, LOG_CONTACT, LOG_USABLE, LOG_RIVALS = range(7, 12)
RIVALS = 6
LOG_COLUMNS = LOG_RIVALS + 2 * RIVALS
_NO_MOVE, _MOVES_AT_ONCE = -1, 64
# A load that is out of balance is marked down: a little in the beam, and much when the best is chosen.
_SLOPE, _STEP, _BEST_STEP = 0.5, 0.002, 0.1
# The units of work for each thing that `Scratch.done` counts.
_WORK = (200, 12, 3, 12, 45, 9, 12)


class Workspace(NamedTuple):
    """A node of the beam is only its path of moves. Replaying that from `root` needs no ranking, and so costs far less
    than one greedy finish: three states serve a beam of any width."""

    root: State
    parent: State
    child: State
    scratch: Scratch
    best_path: Ints
    best_tally: Ints
    reports: np.ndarray  # from `judge`: of the latest finish, and of the nearest to legal of those that hold all


class Level(NamedTuple):
    paths: Ints  # the moves that lead to each parent
    children: Ints  # parent, rank, column; a worth of -1 is not known
    cursor: Ints


@inline
def _restock(catalog: Catalog, state: State, kind: int) -> None:
    allowed = catalog.stocked[catalog.stock_rows[kind] + (state.left[kind] >> catalog.settings.stock_shift)]
    for word in range(len(state.alive)):
        state.alive[word] &= allowed[word]


@helper
def _begin_phase(catalog: Catalog, state: State) -> None:
    """A stop's boxes are loaded when no more of the stop after it go in. Spaces that held none of those wake up."""
    for word in range(len(state.alive)):
        state.alive[word] = catalog.phases[state.tally[PHASE], word]
    for kind in range(len(state.left)):
        _restock(catalog, state, kind)
    for space in range(state.tally[SPACES]):
        spaces.anchor(catalog.settings, catalog.limits, state.spaces, space)


@inline
def _pass_over(catalog: Catalog, state: State, space: int) -> None:
    """Gives up a space; or, when there is none, goes on to the next stop."""
    state.tally[DROPPED] += 1
    if space >= 0:
        spaces.give_up(catalog.settings, state, space)
    else:
        state.tally[PHASE] += 1
        _begin_phase(catalog, state)


@kernel
def empty(catalog: Catalog, state: State, counts: Ints) -> None:
    state.tally[:] = 0
    for kind in range(len(counts)):
        state.left[kind] = counts[kind]
    _begin_phase(catalog, state)
    for axis in range(3):
        state.spaces[0, LOW + axis], state.spaces[0, HIGH + axis] = 0, catalog.limits[ROOM, axis]
    spaces.anchor(catalog.settings, catalog.limits, state.spaces, 0)
    state.tally[SPACES] = 1


@helper
def _play(catalog: Catalog, state: State, scratch: Scratch, move: int, wanted: int, greedy_moves: int) -> int:
    """Takes a move, unless it is _NO_MOVE, and so many greedy ones. Returns how many of the `wanted` are then on offer.

    Passing so many arrays costs as much as a move does. So this is the only call, and all else is inlined into it.
    """
    while True:
        if move != _NO_MOVE:
            _take(catalog, state, scratch, move)
        found = _offer(catalog, state, scratch, wanted) if wanted else 0
        if found == 0 or greedy_moves == 0:
            return found
        move, greedy_moves = scratch.moves[0], greedy_moves - 1


@inline
def _offer(catalog: Catalog, state: State, scratch: Scratch, wanted: int) -> int:
    """Opens the nearest space that holds a block, and returns how many moves it has put into the scratch."""
    while state.tally[PLACED] < len(state.placed):
        space = spaces.nearest(state)
        if space < 0 and state.tally[PHASE] == len(catalog.phases) - 1:
            break
        scratch.done[SPACES_SEEN] += state.tally[SPACES] // 4 + 4
        found = rank_blocks(catalog, state, scratch, space, wanted) if space >= 0 else 0
        if found:
            state.tally[OPEN] = space
            return found
        _pass_over(catalog, state, space)
    return 0


@inline
def _take(catalog: Catalog, state: State, scratch: Scratch, move: int) -> None:
    """Puts a block into the open space."""
    settings, tally = catalog.settings, state.tally
    block, placed = move & BLOCK_MASK, tally[PLACED]
    row = catalog.table[block]
    sketch(state, tally[OPEN], row)
    state.placed[placed, MOVE] = move | tally[DROPPED] << DROPS_SHIFT
    if settings.loads:
        bear(state, scratch.extra_loads, row, catalog.max_loads[catalog.contents[block, 0, 0]], True)
    for entry in range(row[KIND_COUNT]):
        kind = catalog.contents[block, entry, 0]
        state.left[kind] -= catalog.contents[block, entry, 1]
        _restock(catalog, state, kind)
    scratch.done[MOVES_TAKEN] += 1
    scratch.done[SPACES_SEEN] += tally[SPACES]
    scratch.done[WORDS_SEEN] += row[KIND_COUNT] * len(state.alive) // 4
    tally[PLACED], tally[DROPPED] = placed + 1, 0
    tally[WORTH] += row[VALUE]
    tally[LOAD] += row[WEIGHT]
    tally[LOAD_PRINT] += row[PRINT]
    if not settings.guillotine:
        spaces.cut_out(settings, catalog.limits, state, scratch, placed)
    elif placed >= len(catalog.pins):  # the first spaces are already cut round the pinned pieces
        spaces.saw(settings, catalog.limits, state, tally[OPEN], placed, move & OTHER_CUT != 0)
    if settings.stacked:
        spaces.add_platform(settings, catalog.limits, state, placed, (row[TOP], row[TOP + 1]))


@inline
def reopen(catalog: Catalog, state: State, move: int) -> None:
    """Opens the space that a recorded move went into, without ranking anything."""
    if state.tally[PLACED] < len(catalog.pins):
        spare = state.tally[OPEN] = len(state.spaces) - 1  # stands in for a space with its corner at the pin
        for axis in range(3):
            state.spaces[spare, LOW + axis] = catalog.pins[state.tally[PLACED], axis]
        state.spaces[spare, CORNER] = 0
        return
    while state.tally[DROPPED] < move >> DROPS_SHIFT:
        _pass_over(catalog, state, spaces.nearest(state))
    state.tally[OPEN] = spaces.nearest(state)


@kernel
def expand(catalog: Catalog, work: Workspace, level: Level, budget: int) -> tuple[bool, int]:
    """Values the children of each parent by a greedy finish, until the budget of work is spent. True when all are
    done."""
    cursor, scratch, child = level.cursor, work.scratch, work.child
    while cursor[PARENT] < len(level.paths):
        budget -= _work_done(scratch)
        if budget <= 0:
            return False, budget
        children = level.children[cursor[PARENT]]
        if cursor[FINISHING]:
            cursor[FINISHING] = _play(catalog, child, scratch, _NO_MOVE, 1, _MOVES_AT_ONCE)
            if not cursor[FINISHING]:
                _note_finish(catalog, work, children[cursor[CHILD]])
                cursor[CHILD] += 1
        elif cursor[CHILD] < 0:
            copy_state(work.root, work.parent)
            for move in level.paths[cursor[PARENT]]:
                reopen(catalog, work.parent, move)
                _play(catalog, work.parent, scratch, move, 0, 0)
            found = _play(catalog, work.parent, scratch, _NO_MOVE, len(children), 0)
            cursor[CHILDREN] = _list_children(catalog, work.parent, scratch, found, children)
            # The first child is the greedy move, whose finish is the parent's own.
            cursor[CHILD] = min(cursor[CHILDREN], int(children[0, CHILD_WORTH] >= 0))
        elif cursor[CHILD] < cursor[CHILDREN]:
            copy_state(work.parent, child)
            _play(catalog, child, scratch, children[cursor[CHILD], CHILD_MOVE], 0, 0)
            cursor[FINISHING] = 1
        else:
            cursor[PARENT] += 1
            cursor[CHILD] = -1
    return True, budget - _work_done(scratch)


@inline
def _work_done(scratch: Scratch) -> int:
    units = 0
    for entry in range(len(_WORK)):
        units += _WORK[entry] * scratch.done[entry]
        scratch.done[entry] = 0
    return units


@inline
def _list_children(catalog: Catalog, state: State, scratch: Scratch, found: int, children: Ints) -> int:
    count, room = 0, size_of(state.spaces, state.tally[OPEN])
    for index in range(found):
        block = scratch.moves[index]
        two_cuts = catalog.sizes[block, 0] < room[0] and catalog.sizes[block, 1] < room[1]
        for cut in range(2 if catalog.settings.guillotine and two_cuts else 1):
            if count < len(children):
                children[count, CHILD_MOVE] = block | cut * OTHER_CUT | state.tally[DROPPED] << DROPS_SHIFT
                count += 1
    if count == 0:
        children[0, CHILD_WORTH] = -1
    return count


@inline
def _note_finish(catalog: Catalog, work: Workspace, entry: Ints) -> None:
    tally, reports = work.child.tally, work.reports
    entry[CHILD_WORTH], entry[CHILD_PRINT] = tally[WORTH], tally[LOAD_PRINT]
    if catalog.zone[JUDGED]:
        miss = min(judge(catalog.zone, catalog.table, work.child.placed, tally[PLACED], reports[0]), 1.0)
        work.scratch.done[SPACES_SEEN] += tally[PLACED]
        # The same boxes in another arrangement balance differently, so they are no repeat.
        entry[CHILD_PRINT] += int(1000 * miss)
        if miss > 0:
            left = 0
            for count in work.child.left:
                left += count
            for column in range(reports.shape[1] if left == 0 and miss < reports[1, MISS] else 0):
                reports[1, column] = reports[0, column]
            entry[CHILD_WORTH] = tally[WORTH] * (1 - _STEP - _SLOPE * miss)
            tally[WORTH] = tally[WORTH] * (1 - _BEST_STEP - _SLOPE * miss)
    if tally[WORTH] > work.best_tally[WORTH]:
        for index in range(len(tally)):
            work.best_tally[index] = tally[index]
        for index in range(tally[PLACED]):
            work.best_path[index] = work.child.placed[index, MOVE]


@kernel
def replay(catalog: Catalog, work: Workspace, path: Ints, log: np.ndarray, budget: int) -> tuple[bool, int]:
    """Takes the parent state further along a path, and logs each choice. True at the end."""
    state = work.parent
    if state.tally[PLACED] == 0:
        copy_state(work.root, state)
    while state.tally[PLACED] < len(path) and budget > 0:
        step = state.tally[PLACED]
        reopen(catalog, state, path[step])
        if len(catalog.pins) <= step < len(log):
            _log_choice(catalog, state, work.scratch, path[step] & BLOCK_MASK, log[step])
        _play(catalog, state, work.scratch, path[step], 0, 0)
        budget -= _work_done(work.scratch)
    return state.tally[PLACED] == len(path), budget


@inline
def _log_choice(catalog: Catalog, state: State, scratch: Scratch, block: int, entry: np.ndarray) -> None:
    found = _play(catalog, state, scratch, _NO_MOVE, len(entry), 0)
    for column in range(LOG_RANK):
        entry[column] = state.spaces[state.tally[OPEN], column]
    room, row = size_of(state.spaces, state.tally[OPEN]), catalog.table[block]
    entry[LOG_CONTACT] = contact(catalog, scratch, room, (row[0], row[1], row[2]))
    entry[LOG_USABLE] = usable_share(catalog, room, (row[0], row[1], row[2]))
    for rank in range(found):
        if scratch.moves[rank] == block:
            entry[LOG_RANK], entry[LOG_SCORE] = rank, scratch.scores[rank]
        if rank < RIVALS:
            entry[LOG_RIVALS + 2 * rank], entry[LOG_RIVALS + 2 * rank + 1] = scratch.moves[rank], scratch.scores[rank]
