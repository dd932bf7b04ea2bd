"""Putting pieces back: each goes where it spoils the least, a leftover being worth the square of its area."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import inline
from packviz.solvers.engines.recreate.forest import (
    AXIS,
    COST,
    FREE,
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
_ROWS_FOR_A_PIECE = 4


class Bench(NamedTuple):
    tally: Ints
    openings: np.ndarray  # rows of widths, heights and panels: the leftovers that may take a piece
    spare_rows: np.ndarray
    keys: np.ndarray
    random: chance.State


class Tuning(NamedTuple):
    ruin: int = 8  # the most panels taken out at once
    blink: float = 0.15  # the chance of overlooking a place
    shake: float = 1.5  # of the order in which pieces go back
    heat: float = 0.01  # how readily a worse plan is accepted
    tidiness: float = 2.0  # the weight of large leftovers against pieces left out
    impatience: float = 0.0005  # how quickly a piece that stays out grows heavier


@inline
def recreate(
    plan: Plan, pieces: Ints, urgency: np.ndarray, sheets: Ints, bench: Bench, budget: int, tuning: Tuning
) -> None:
    """Puts back the pieces that are out, the more urgent first, on new sheets too if the budget allows."""
    shortest = _sort_out(plan, pieces, urgency, bench, tuning.shake)
    _survey(plan, bench, shortest)
    still_out = 0
    for index in range(plan.tally[OUT]):
        piece = plan.out[index]
        placed = False
        if bench.tally[SPARE_ROWS] - bench.tally[NEXT_SPARE] + len(plan.panels) - plan.tally[ROWS] >= _ROWS_FOR_A_PIECE:
            opening, turned = _best_opening(bench, pieces[piece], tuning.blink)
            if opening < 0:
                opening, turned = _open_sheet(plan, pieces[piece], sheets, bench, budget)
            if opening >= 0:
                _cut(plan, bench, opening, piece, (pieces[piece, turned], pieces[piece, 1 - turned]), tuning.blink)
                placed = True
        if not placed:
            plan.out[still_out] = piece
            still_out += 1
    plan.tally[OUT] = still_out


@inline
def _sort_out(plan: Plan, pieces: Ints, urgency: np.ndarray, bench: Bench, shake: float) -> int:
    """An insertion sort, since what stayed out is in order already. Returns the shortest side among them."""
    shortest = 2**31
    for index in range(plan.tally[OUT]):
        piece, place = plan.out[index], index
        key = urgency[piece] * (1 + shake * chance.share(bench.random))
        shortest = min(shortest, pieces[piece, 0], pieces[piece, 1])
        while place > 0 and bench.keys[place - 1] < key:
            plan.out[place], bench.keys[place] = plan.out[place - 1], bench.keys[place - 1]
            place -= 1
        plan.out[place], bench.keys[place] = piece, key
    return shortest


@inline
def _survey(plan: Plan, bench: Bench, shortest: int) -> None:
    while plan.tally[ROWS] and plan.panels[plan.tally[ROWS] - 1, PIECE] == UNUSED:
        plan.tally[ROWS] -= 1
    openings = spares = np.uint64(0)
    for panel in range(plan.tally[ROWS]):
        width, height = leftover(plan.panels, panel)
        bench.openings[0, openings], bench.openings[1, openings], bench.openings[2, openings] = width, height, panel
        openings += np.uint64(min(width, height) >= shortest)
        bench.spare_rows[spares] = panel
        spares += np.uint64(plan.panels[panel, PIECE] == UNUSED)
    bench.tally[OPENINGS], bench.tally[SPARE_ROWS], bench.tally[NEXT_SPARE] = openings, spares, 0


@inline
def _worth_after(room: tuple[int, int], size: tuple[int, int], first_axis: int) -> float:
    """The worth of the two leftovers when the first cut divides `first_axis`."""
    across = 1 - first_axis
    beyond = float((room[first_axis] - size[first_axis]) * room[across])
    beside = float(size[first_axis] * (room[across] - size[across]))
    return beyond * beyond + beside * beside


@inline
def _best_opening(bench: Bench, piece: Ints, blink: float) -> tuple[int, int]:
    best, best_turned, least = -1, 0, np.inf
    for turned in range(1 + piece[TURNS]):
        size = piece[turned], piece[1 - turned]
        for opening in range(bench.tally[OPENINGS]):
            room = np.int64(bench.openings[0, opening]), np.int64(bench.openings[1, opening])
            if (room[0] >= size[0]) & (room[1] >= size[1]):
                area = float(room[0] * room[1])
                loss = area * area - max(_worth_after(room, size, 0), _worth_after(room, size, 1))  # type: ignore[arg-type]
                if loss < least and (best < 0 or chance.share(bench.random) >= blink):
                    best, best_turned, least = opening, turned, loss
    return best, best_turned


@inline
def _new_row(plan: Plan, bench: Bench) -> int:
    if bench.tally[NEXT_SPARE] < bench.tally[SPARE_ROWS]:
        bench.tally[NEXT_SPARE] += 1
        return int(bench.spare_rows[bench.tally[NEXT_SPARE] - 1])
    plan.tally[ROWS] += 1
    return int(plan.tally[ROWS] - 1)


@inline
def _list_opening(plan: Plan, bench: Bench, opening: int, panel: int) -> None:
    bench.openings[0, opening], bench.openings[1, opening] = leftover(plan.panels, panel)
    bench.openings[2, opening] = panel
    bench.tally[OPENINGS] = max(bench.tally[OPENINGS], opening + 1)


@inline
def _open_sheet(plan: Plan, piece: Ints, sheets: Ints, bench: Bench, budget: int) -> tuple[int, int]:
    """Starts a sheet that takes the piece: half the time the first such kind, which is the cheapest by area."""
    chosen, turned, seen, at_random = -1, 0, 0, chance.below(bench.random, 2)
    for kind in range(len(sheets)):
        sheet = sheets[kind]
        if plan.used[kind] < sheet[STOCK] and plan.tally[COST] + sheet[PRICE] <= budget:
            as_is = piece[0] <= sheet[0] and piece[1] <= sheet[1]
            other_way = piece[TURNS] > 0 and piece[1] <= sheet[0] and piece[0] <= sheet[1]
            seen += as_is or other_way
            if (as_is or other_way) and (chosen < 0 or (at_random and chance.below(bench.random, seen) == 0)):
                chosen, turned = kind, chance.below(bench.random, 2) if as_is and other_way else int(other_way)
    if chosen < 0:
        return -1, 0
    plan.used[chosen] += 1
    plan.tally[COST] += sheets[chosen, PRICE]
    panel, opening = _new_row(plan, bench), bench.tally[OPENINGS]
    write_panel(plan.panels, panel, -1 - chosen, (sheets[chosen, 0], sheets[chosen, 1]), chance.below(bench.random, 2))
    _list_opening(plan, bench, opening, panel)
    return opening, turned


@inline
def _cut(plan: Plan, bench: Bench, opening: int, piece: int, size: tuple[int, int], blink: float) -> None:
    """Cuts the piece from a leftover, in the order that leaves the larger offcut."""
    panels, panel = plan.panels, np.int64(bench.openings[2, opening])
    room = leftover(panels, panel)  # type: ignore[arg-type]
    first_axis = int(
        (_worth_after(room, size, 1) > _worth_after(room, size, 0)) != (chance.share(bench.random) < blink)
    )
    if size[0] == room[0] or size[1] == room[1]:
        first_axis = panels[panel, AXIS]
    # A first cut across the panel's own axis needs the whole leftover as a panel of its own.
    is_whole = first_axis != panels[panel, AXIS]
    while True:
        axis, room = np.int64(panels[panel, AXIS]), leftover(panels, panel)  # type: ignore[arg-type]
        strip = room if is_whole else (room[0], size[1]) if axis else (size[0], room[1])
        child = _new_row(plan, bench)
        write_panel(panels, child, panel, strip, 1 - axis)  # type: ignore[arg-type]
        _list_opening(plan, bench, opening, panel)  # type: ignore[arg-type]
        if strip[0] == size[0] and strip[1] == size[1]:
            panels[child, PIECE], panels[child, FREE] = piece, 0
            return
        opening = bench.tally[OPENINGS] if panels[panel, FREE] else opening
        panel, is_whole = np.int64(child), False
