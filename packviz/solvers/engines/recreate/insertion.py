"""Putting pieces back: each goes where it spoils the least.

A leftover is worth the square of its area, so one large leftover counts for more than several small ones of the same
total. Now and then the best place is overlooked (a *blink*), which lets equal beginnings end differently.

Under a limit on stages, a panel that has had them all holds one piece, and what is left of it takes no other.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import inline
from packviz.solvers.engines.recreate.forest import (
    AXIS,
    COST,
    FREE,
    LEVEL,
    OUT,
    PIECE,
    PRICE,
    ROWS,
    STOCK,
    TURNS,
    UNUSED,
    Plan,
    leftover,
    write_panel,
)
from packviz.solvers.geometry import chance

OPENINGS, SPARE_ROWS, NEXT_SPARE = range(3)
# Rows of the rooms after their widths and heights. A room's RESTRICTION is 0, or else says how few stages its panel has
# left, plus the panel's axis.
ROOM_PANEL, RESTRICTION = 2, 3
_ONE_STAGE, _TWO_STAGES = 2, 4
_ROWS_FOR_A_PIECE = 4
ANY_STAGES = 2**20


class Openings(NamedTuple):
    """Where pieces can go back. It is listed once a round, and then kept true by each cut.

    The sizes lie in rows of their own, apart from the tree, so the scan for the best place reads memory in order.
    """

    tally: Ints
    rooms: np.ndarray  # one column for each leftover that may take a piece
    spare_rows: np.ndarray  # the rows of the plan that hold no panel
    keys: np.ndarray  # for sorting
    random: chance.State


class Tuning(NamedTuple):
    ruin: int = 8  # the most panels taken out at once
    blink: float = 0.15  # the chance of overlooking a place
    shake: float = 1.5  # of the order in which pieces go back
    heat: float = 0.01  # how readily a worse plan is accepted
    tidiness: float = 2.0  # the weight of large leftovers against pieces left out
    impatience: float = 0.0005  # how quickly a piece that stays out grows heavier
    thrift: float = 3.0  # the weight of waste that the limit on stages puts out of reach
    cut_weight: float = 0.0  # of one cut, against large leftovers
    stages: int = ANY_STAGES
    first_axis: int = -1  # the one that a sheet's first cuts divide, or -1 for either


@inline
def recreate(
    plan: Plan, pieces: Ints, urgency: np.ndarray, sheets: Ints, openings: Openings, budget: int, tuning: Tuning
) -> None:
    """Puts back the pieces that are out, the more urgent first, on new sheets too if the budget allows."""
    shortest = _sort_out(plan, pieces, urgency, openings, tuning.shake)
    _survey(plan, openings, shortest, tuning.stages)
    still_out = 0
    for index in range(plan.tally[OUT]):
        piece = plan.out[index]
        placed = False
        if (
            openings.tally[SPARE_ROWS] - openings.tally[NEXT_SPARE] + len(plan.panels) - plan.tally[ROWS]
            >= _ROWS_FOR_A_PIECE
        ):
            opening, turned = _best_opening(openings, pieces[piece], tuning)
            if opening < 0:
                opening, turned = _open_sheet(plan, pieces[piece], sheets, openings, budget, tuning)
            if opening >= 0:
                _cut(plan, openings, opening, piece, (pieces[piece, turned], pieces[piece, 1 - turned]), tuning)
                placed = True
        if not placed:
            plan.out[still_out] = piece
            still_out += 1
    plan.tally[OUT] = still_out


@inline
def _sort_out(plan: Plan, pieces: Ints, urgency: np.ndarray, openings: Openings, shake: float) -> int:
    """An insertion sort, since what stayed out is in order already. Returns the shortest side among them."""
    shortest = 2**31
    for index in range(plan.tally[OUT]):
        piece, place = plan.out[index], index
        key = urgency[piece] * (1 + shake * chance.share(openings.random))
        shortest = min(shortest, pieces[piece, 0], pieces[piece, 1])
        while place > 0 and openings.keys[place - 1] < key:
            plan.out[place], openings.keys[place] = plan.out[place - 1], openings.keys[place - 1]
            place -= 1
        plan.out[place], openings.keys[place] = piece, key
    return shortest


@inline
def _write_room(plan: Plan, openings: Openings, opening: int, panel: int, stages: int) -> int:
    """Returns its shorter side."""
    width, height = leftover(plan.panels, panel)
    stages_left = stages - plan.panels[panel, LEVEL]
    width *= stages_left > 0
    rooms = openings.rooms
    rooms[0, opening], rooms[1, opening], rooms[ROOM_PANEL, opening] = width, height, panel
    rooms[RESTRICTION, opening] = 0 if stages_left > 2 else _ONE_STAGE * stages_left + plan.panels[panel, AXIS]
    return min(width, height)


@inline
def _survey(plan: Plan, openings: Openings, shortest: int, stages: int) -> None:
    while plan.tally[ROWS] and plan.panels[plan.tally[ROWS] - 1, PIECE] == UNUSED:
        plan.tally[ROWS] -= 1
    listed = spares = np.uint64(0)
    for panel in range(plan.tally[ROWS]):
        listed += np.uint64(_write_room(plan, openings, listed, panel, stages) >= shortest)  # type: ignore[arg-type]
        openings.spare_rows[spares] = panel
        spares += np.uint64(plan.panels[panel, PIECE] == UNUSED)
    openings.tally[OPENINGS], openings.tally[SPARE_ROWS], openings.tally[NEXT_SPARE] = listed, spares, 0


@inline
def _worth_after(room: tuple[int, int], size: tuple[int, int], first_axis: int) -> float:
    """The worth of the two leftovers when the first cut divides `first_axis`."""
    across = 1 - first_axis
    beyond = float((room[first_axis] - size[first_axis]) * room[across])
    beside = float(size[first_axis] * (room[across] - size[across]))
    return beyond * beyond + beside * beside


@inline
def _worths(room: tuple[int, int], size: tuple[int, int], restriction: int, thrift: float) -> tuple[float, float]:
    """The worth after a first cut that divides x, and after one that divides y."""
    if restriction == 0:
        return _worth_after(room, size, 0), _worth_after(room, size, 1)
    axis = restriction % 2
    if restriction >= _TWO_STAGES:  # a cut the other way uses up a stage
        own, other = _worth_after(room, size, axis), _worth_beyond(room, size, 1 - axis, thrift)
    else:
        own, other = _worth_beyond(room, size, axis, thrift), -np.inf
    return (other, own) if axis else (own, other)


@inline
def _worth_beyond(room: tuple[int, int], size: tuple[int, int], first_axis: int, thrift: float) -> float:
    """The worth when the leftover beside the piece can take no other, and so counts against the place."""
    across = 1 - first_axis
    beyond = float((room[first_axis] - size[first_axis]) * room[across])
    beside = float(size[first_axis] * (room[across] - size[across]))
    return beyond * beyond - thrift * beside * room[0] * room[1]


@inline
def _best_opening(openings: Openings, piece: Ints, tuning: Tuning) -> tuple[int, int]:
    best, best_turned, least = -1, 0, np.inf
    for turned in range(1 + piece[TURNS]):
        size = piece[turned], piece[1 - turned]
        for opening in range(openings.tally[OPENINGS]):
            room = np.int64(openings.rooms[0, opening]), np.int64(openings.rooms[1, opening])
            if (room[0] >= size[0]) & (room[1] >= size[1]):
                area = float(room[0] * room[1])
                worths = _worths(room, size, openings.rooms[RESTRICTION, opening], tuning.thrift)  # type: ignore[arg-type]
                loss = area * area - max(worths[0], worths[1])
                if loss < least and (best < 0 or chance.share(openings.random) >= tuning.blink):
                    best, best_turned, least = opening, turned, loss
    return best, best_turned


@inline
def _new_row(plan: Plan, openings: Openings) -> int:
    if openings.tally[NEXT_SPARE] < openings.tally[SPARE_ROWS]:
        openings.tally[NEXT_SPARE] += 1
        return int(openings.spare_rows[openings.tally[NEXT_SPARE] - 1])
    plan.tally[ROWS] += 1
    return int(plan.tally[ROWS] - 1)


@inline
def _list_opening(plan: Plan, openings: Openings, opening: int, panel: int, stages: int) -> None:
    _write_room(plan, openings, opening, panel, stages)
    openings.tally[OPENINGS] = max(openings.tally[OPENINGS], opening + 1)


@inline
def _open_sheet(
    plan: Plan, piece: Ints, sheets: Ints, openings: Openings, budget: int, tuning: Tuning
) -> tuple[int, int]:
    """Starts a sheet that takes the piece: half the time the first such kind, which is the cheapest by area."""
    chosen, turned, seen, at_random = -1, 0, 0, chance.below(openings.random, 2)
    for kind in range(len(sheets)):
        sheet = sheets[kind]
        if plan.used[kind] < sheet[STOCK] and plan.tally[COST] + sheet[PRICE] <= budget:
            as_is = piece[0] <= sheet[0] and piece[1] <= sheet[1]
            other_way = piece[TURNS] > 0 and piece[1] <= sheet[0] and piece[0] <= sheet[1]
            seen += as_is or other_way
            if (as_is or other_way) and (chosen < 0 or (at_random and chance.below(openings.random, seen) == 0)):
                chosen, turned = kind, chance.below(openings.random, 2) if as_is and other_way else int(other_way)
    if chosen < 0:
        return -1, 0
    plan.used[chosen] += 1
    plan.tally[COST] += sheets[chosen, PRICE]
    panel, opening = _new_row(plan, openings), openings.tally[OPENINGS]
    axis = chance.below(openings.random, 2) if tuning.first_axis < 0 else tuning.first_axis
    write_panel(plan.panels, panel, -1 - chosen, (sheets[chosen, 0], sheets[chosen, 1]), axis)
    _list_opening(plan, openings, opening, panel, tuning.stages)
    return opening, turned


@inline
def _cut(plan: Plan, openings: Openings, opening: int, piece: int, size: tuple[int, int], tuning: Tuning) -> None:
    """Cuts the piece from a leftover, in the order that leaves the larger offcut."""
    panels, panel = plan.panels, np.int64(openings.rooms[ROOM_PANEL, opening])
    room = leftover(panels, panel)  # type: ignore[arg-type]
    restriction = openings.rooms[RESTRICTION, opening]
    worths = _worths(room, size, restriction, tuning.thrift)
    first_axis = int((worths[1] > worths[0]) != (chance.share(openings.random) < tuning.blink))
    if size[0] == room[0] or size[1] == room[1] or 0 < restriction < _TWO_STAGES:
        first_axis = panels[panel, AXIS]
    # A first cut across the panel's own axis needs the whole leftover as a panel of its own.
    is_whole = first_axis != panels[panel, AXIS]
    while True:
        axis, room = np.int64(panels[panel, AXIS]), leftover(panels, panel)  # type: ignore[arg-type]
        strip = room if is_whole else (room[0], size[1]) if axis else (size[0], room[1])
        child = _new_row(plan, openings)
        write_panel(panels, child, panel, strip, 1 - axis)  # type: ignore[arg-type]
        _list_opening(plan, openings, opening, panel, tuning.stages)  # type: ignore[arg-type]
        if strip[0] == size[0] and strip[1] == size[1]:
            panels[child, PIECE], panels[child, FREE] = piece, 0
            return
        opening = openings.tally[OPENINGS] if panels[panel, FREE] else opening
        panel, is_whole = np.int64(child), False
