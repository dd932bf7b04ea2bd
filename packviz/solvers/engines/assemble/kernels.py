"""Putting a sheet that was cut up with no waste together again.

Two rectangles with an equal side make a larger one, and so do five whose sides make a pinwheel. Some such matches are
chance, but those lead nowhere, while a true one makes a side that matches again. So the fewer rectangles are left, the
more of the joins are true. The search anneals that number: it takes a few joins apart, and joins at random until stuck.
"""

from __future__ import annotations

from math import log
from typing import NamedTuple

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline, kernel
from packviz.solvers.geometry import chance

# Columns of a node after its width and height. X, Y and TURNED say how it lies in its parent.
TURNS, PARENT, X, Y, TURNED = range(2, 7)
COLUMNS = 7
LOOSE, UNUSED = -1, -2  # as a parent
# Entries of the tally. COUNT is the number of loose nodes, and WAITING that of those not yet tried for a join.
COUNT, WAITING, CURRENT, FEWEST, MOVES, FEWEST_MOVE, SEEN = range(7)
FILTER_SIZE = 4096
_PINWHEEL = 5
_PATIENCE = 400  # looks at each loose node, for one pinwheel; where most sides are equal, there would be no end


class Assembly(NamedTuple):
    """The first nodes are the pieces. Each other node in use is a rectangle that its children fill exactly."""

    nodes: Ints
    kept: Ints  # the nodes as they were before the move on trial
    best: Ints
    loose: Ints
    waiting: Ints
    sides: Ints  # by a length, modulo its size: the last move in which a node with such a side was loose
    parts: Ints  # of the join being made: rows of a node and whether it is turned
    tally: Ints
    random: chance.State
    pieces: int
    width: int  # of the sheet
    height: int
    pinwheels: bool


@kernel
def anneal(state: Assembly, heat: float, last_move: int, work: int) -> tuple[bool, int]:
    """Says whether a state with fewer loose rectangles than ever was reached. It then returns at once."""
    nodes, tally = state.nodes, state.tally
    while work > 0 and tally[MOVES] < last_move:
        tally[MOVES] += 1
        tally[WAITING] = tally[SEEN] = 0
        _copy(nodes, state.kept)
        for _ in range(1 + chance.below(state.random, 3)):
            _set_free(state, chance.below(state.random, len(nodes)))
        _list_loose(state)
        while tally[WAITING]:
            place = chance.below(state.random, tally[WAITING])
            node = state.waiting[place]
            tally[WAITING] -= 1
            state.waiting[place] = state.waiting[tally[WAITING]]
            if nodes[node, PARENT] == LOOSE and not (state.pinwheels and _join_five(state, node)):
                _join_two(state, node)
        work -= 100 + 12 * len(nodes) + 6 * tally[SEEN]
        if tally[COUNT] - tally[CURRENT] > -heat * log(1 - chance.share(state.random)):
            _swap(nodes, state.kept)  # so that `kept` shows what was tried
            continue
        tally[CURRENT] = tally[COUNT]
        if tally[COUNT] < tally[FEWEST]:
            tally[FEWEST], tally[FEWEST_MOVE] = tally[COUNT], tally[MOVES]
            _copy(nodes, state.best)
            return True, work
    return False, work


@helper
def _copy(source: Ints, target: Ints) -> None:
    for node in range(len(source)):
        for column in range(COLUMNS):
            target[node, column] = source[node, column]


@inline
def _swap(one: Ints, other: Ints) -> None:
    for node in range(len(one)):
        for column in range(COLUMNS):
            one[node, column], other[node, column] = other[node, column], one[node, column]


@helper
def _set_free(state: Assembly, node: int) -> None:
    """Takes apart every rectangle that a node is in."""
    nodes = state.nodes
    whole = nodes[node, PARENT]
    while whole >= 0:
        above = nodes[whole, PARENT]
        nodes[whole, PARENT] = UNUSED
        whole = above
    for child in range(len(nodes)):
        if nodes[child, PARENT] >= 0 and nodes[nodes[child, PARENT], PARENT] == UNUSED:
            nodes[child, PARENT] = LOOSE


@helper
def _list_loose(state: Assembly) -> None:
    """Those that were loose before this move have had their try, so only a few of them get another."""
    state.tally[COUNT] = 0
    for node in range(len(state.nodes)):
        if state.nodes[node, PARENT] == LOOSE:
            is_new = state.kept[node, PARENT] != LOOSE or state.tally[MOVES] == 1
            _add_loose(state, node, is_new or chance.below(state.random, 4 * state.tally[CURRENT]) == 0)


@inline
def _add_loose(state: Assembly, node: int, waits: bool) -> None:
    tally = state.tally
    state.loose[tally[COUNT]], state.waiting[tally[WAITING]] = node, node
    tally[COUNT] += 1
    tally[WAITING] += waits
    for side in range(2):
        state.sides[state.nodes[node, side] % FILTER_SIZE] = tally[MOVES]


@inline
def _fits(state: Assembly, width: int, height: int, turns: int) -> bool:
    return (width <= state.width and height <= state.height) or (
        turns > 0 and height <= state.width and width <= state.height
    )


@helper
def _join_two(state: Assembly, node: int) -> None:
    """With one of the loose rectangles that have an equal side, chosen at random."""
    nodes, matches, partner, ways, axis = state.nodes, 0, 0, 0, 0
    state.tally[SEEN] += state.tally[COUNT]
    for place in range(state.tally[COUNT]):
        other = state.loose[place]
        for sides in range(4):
            mine, its = sides & 1, sides >> 1  # the sides that meet
            if nodes[node, mine] != nodes[other, its] or other == node:
                continue
            # One that may not turn keeps its way up, and the other follows it.
            turned = (mine ^ its) << nodes[other, TURNS]
            if turned == 1 and not nodes[node, TURNS]:
                continue
            across = mine ^ (turned & 1)
            length, breadth = nodes[node, 1 - mine] + nodes[other, 1 - its], nodes[node, mine]
            size = (length, breadth) if across else (breadth, length)
            if _fits(state, size[0], size[1], nodes[node, TURNS] & nodes[other, TURNS]):
                matches += 1
                if chance.below(state.random, matches) == 0:
                    partner, ways, axis = other, turned, 1 - across
    if matches:
        step = nodes[node, axis ^ (ways & 1)]
        _put_part(state, 0, node, ways & 1, 0, 0)
        _put_part(state, 1, partner, ways >> 1, step * (1 - axis), step * axis)
        _make_whole(state, 2)


@inline
def _put_part(state: Assembly, part: int, node: int, turned: int, x: int, y: int) -> None:
    state.parts[part, 0], state.parts[part, 1], state.parts[part, 2], state.parts[part, 3] = node, turned, x, y


@helper
def _make_whole(state: Assembly, count: int) -> bool:
    """Joins the first so many parts, unless they would not fit the sheet."""
    nodes, parts, width, height, turns = state.nodes, state.parts, 0, 0, 1
    for part in range(count):
        node, turned = parts[part, 0], parts[part, 1]
        width, height = (
            max(width, parts[part, 2] + nodes[node, turned]),
            max(height, parts[part, 3] + nodes[node, 1 - turned]),
        )
        turns &= nodes[node, TURNS]
    if not _fits(state, width, height, turns):
        return False
    whole = state.pieces
    while nodes[whole, PARENT] != UNUSED:
        whole += 1
    nodes[whole, 0], nodes[whole, 1], nodes[whole, TURNS], nodes[whole, PARENT] = width, height, turns, LOOSE
    for part in range(count):
        row = nodes[parts[part, 0]]
        row[PARENT], row[TURNED], row[X], row[Y] = whole, parts[part, 1], parts[part, 2], parts[part, 3]
    listed = 0
    for place in range(state.tally[COUNT]):
        state.loose[listed] = state.loose[place]
        listed += nodes[state.loose[place], PARENT] == LOOSE
    state.tally[COUNT] = listed
    state.tally[SEEN] += 10 + listed
    _add_loose(state, whole, True)
    return True


@helper
def _join_five(state: Assembly, node: int) -> bool:
    """Tries the node as a pinwheel's hub, and as an arm. A hub and one arm give a side of each arm next to that one."""
    nodes = state.nodes
    patience = state.tally[SEEN] + _PATIENCE * state.tally[COUNT]
    if _wheel_round(state, node, patience):
        return True
    state.tally[SEEN] += 4 * state.tally[COUNT]
    for place in range(state.tally[COUNT]):
        hub = state.loose[place]
        for way in range(4):
            across, up = nodes[hub, way & 1], nodes[hub, 1 - (way & 1)]
            sign = 1 - (way & 2)
            width, height = nodes[node, 0] + sign * across, nodes[node, 1] - sign * up
            if hub != node and _may_be_sides(state, width, height) and _wheel_round(state, hub, patience):
                return True
    return False


@inline
def _may_be_sides(state: Assembly, one: int, other: int) -> bool:
    move = state.tally[MOVES]
    return min(one, other) > 0 and state.sides[one % FILTER_SIZE] == move and state.sides[other % FILTER_SIZE] == move


@helper
def _wheel_round(state: Assembly, hub: int, patience: int) -> bool:
    """The bottom arm is as wide as the left one and the hub, and the right arm as high as the bottom one and the
    hub."""
    nodes, parts, count = state.nodes, state.parts, state.tally[COUNT]
    across, up = nodes[hub, 0], nodes[hub, 1]
    _put_part(state, 0, hub, 0, 0, 0)
    state.tally[SEEN] += 2 * count
    for bottom in range(2 * count):
        if state.tally[SEEN] > patience:
            break
        width, below = _take_part(state, 1, bottom)
        left = width - across
        if not _may_be_sides(state, left, below + up):
            continue
        state.tally[SEEN] += 2 * count
        for side in range(2 * count):
            width, height = _take_part(state, 2, side)
            for right in range(2 * count if width == left else 0):
                beside, reach = _take_part(state, 3, right)
                for top in range(2 * count if reach == below + up else 0):
                    if _take_part(state, 4, top) == (beside + across, height - up) and height > up:
                        parts[0, 2], parts[0, 3], parts[2, 3] = left, below, below
                        parts[3, 2], parts[4, 2], parts[4, 3] = left + across, left, below + up
                        return _make_whole(state, _PINWHEEL)
                state.tally[SEEN] += 1 + 2 * count * (reach == below + up)
    return False


@inline
def _take_part(state: Assembly, part: int, way: int) -> tuple[int, int]:
    """Makes a loose node, one way up, the next part. Returns its size so, or zeros if it cannot be."""
    node, turned = state.loose[way >> 1], way & 1
    if turned > state.nodes[node, TURNS] or _is_part(state.parts, part, node):
        return 0, 0
    _put_part(state, part, node, turned, 0, 0)
    return state.nodes[node, turned], state.nodes[node, 1 - turned]


@inline
def _is_part(parts: Ints, count: int, node: int) -> bool:
    is_part = False
    for part in range(count):
        is_part |= parts[part, 0] == node
    return is_part
