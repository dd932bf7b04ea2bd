"""Whether a handful of boxes fit one container, by a complete search.

Any layout can be let fall until each box stands on the floor or on another's top. So boxes are taken from the floor
up, and each chooses its way up and its level. Along the floor no position is chosen. Instead, for each earlier box at
its height, it chooses to lie before or behind it along x or along y. Those choices can be met exactly when the longest
chain of them fits the container, and that is known for every two boxes at all times. If no choices are left, nothing
fits.

Support depends on the positions, which those choices leave open. A *proof* asks only that enough area is there to rest
on. A *hunt* moves the boxes within their freedom, and gives up a branch when it cannot support them all that way.
A sheet is a container one tick deep.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline, kernel
from packviz.solvers.geometry import chance

BUSY, FITS, NO_FIT = range(3)
APART = -(2**40)  # the distance between two boxes that no chain joins
SUPPORT_PARTS = 60_000
# Columns of a box after its corner and size.
SIZE, KIND = 3, 6
# Columns of a frame: the next of its options, the box that it is about, and the earlier box that it lies beside, or -1.
OPTION, BOX, OTHER = range(3)
DEPTH = 0
_RESTARTS, _ROUNDS = 4, 4


class Puzzle(NamedTuple):
    room: Ints
    shapes: Ints  # kind and size
    counts: Ints
    spare: int  # the volume that the boxes leave free
    support: int  # in SUPPORT_PARTS
    hunting: bool
    fixed: Ints  # for the least box: the room's side where that is given, and otherwise 0
    most_volume: float  # the box round the boxes must have less


class Backtracking(NamedTuple):
    """A depth-first search with its own stack, so that it can pause. A frame has its own copy of the chains."""

    tally: Ints
    frames: Ints
    chains: Ints  # frame, axis, from, to: the least distance between two boxes' low ends
    boxes: Ints
    random: chance.State


@kernel
def search(puzzle: Puzzle, attempt: Backtracking, work: int) -> tuple[int, int]:
    frames, boxes, tally = attempt.frames, attempt.boxes, attempt.tally
    while work > 0:
        depth = tally[DEPTH]
        if depth < 0:
            return NO_FIT, work
        option, box, other = frames[depth, OPTION], frames[depth, BOX], frames[depth, OTHER]
        if option == (len(puzzle.shapes) * (box + 1) if other < 0 else 4):
            tally[DEPTH] -= 1
            continue
        frames[depth, OPTION] += 1
        work -= 25 + 6 * box
        if other < 0 and not _choose_level(puzzle, boxes, box, option):
            continue
        work -= 30 + 4 * box * box
        if not _extend_chains(puzzle, attempt, depth, box, other, option):
            continue
        other += 1
        while other < box and boxes[other, 2] + boxes[other, SIZE + 2] <= boxes[box, 2]:
            other += 1
        if other == box:
            _push_back(attempt.chains[depth + 1], boxes, box + 1)
            if _volume_round(puzzle, boxes, box + 1) >= puzzle.most_volume:
                continue
            if puzzle.hunting and boxes[box, 2] > 0:
                supported, tries = _support_all(puzzle, attempt, attempt.chains[depth + 1], box + 1)
                work -= tries * (10 + 2 * box * box)
                if not supported or _volume_round(puzzle, boxes, box + 1) >= puzzle.most_volume:
                    continue
            if box + 1 == len(boxes):
                return FITS, work
            box, other = box + 1, -1
        tally[DEPTH] += 1
        frames[depth + 1, OPTION], frames[depth + 1, BOX], frames[depth + 1, OTHER] = 0, box, other
    return BUSY, work


@helper
def _choose_level(puzzle: Puzzle, boxes: Ints, box: int, option: int) -> bool:
    """Takes a shape, on the floor or on the top of an earlier box, if the areas and volumes allow it."""
    shape, under = puzzle.shapes[option % len(puzzle.shapes)], option // len(puzzle.shapes) - 1
    level = 0 if under < 0 else boxes[under, 2] + boxes[under, SIZE + 2]
    if level + shape[3] > puzzle.room[2]:
        return False
    # Boxes come by level, and on one level by kind. That is each layout once.
    if box and (level, shape[0]) < (boxes[box - 1, 2], boxes[box - 1, KIND]):
        return False
    used, section, resting, below = 0, shape[1] * shape[2], 0, 0
    for other in range(box):
        row, top = boxes[other], boxes[other, 2] + boxes[other, SIZE + 2]
        if top == level and other < under:
            return False  # this level has been tried
        used += row[KIND] == shape[0]
        section += row[SIZE] * row[SIZE + 1] * (top > level)
        resting += min(row[SIZE], shape[1]) * min(row[SIZE + 1], shape[2]) * (top == level)
        below += row[SIZE] * row[SIZE + 1] * (min(top, level) - row[2])
    floor = puzzle.room[0] * puzzle.room[1]
    if used == puzzle.counts[shape[0]] or section > floor or level * floor - below > puzzle.spare:
        return False
    if level and resting * float(SUPPORT_PARTS) < (puzzle.support - 1) * float(shape[1] * shape[2]):
        return False
    boxes[box, 2], boxes[box, KIND] = level, shape[0]
    for axis in range(3):
        boxes[box, SIZE + axis] = shape[1 + axis]
    return True


@helper
def _extend_chains(puzzle: Puzzle, attempt: Backtracking, depth: int, box: int, other: int, option: int) -> bool:
    """Writes the next frame's chains: with a new box, or with one more pair put in order."""
    old, new, boxes = attempt.chains[depth], attempt.chains[depth + 1], attempt.boxes
    axis = option >> 1
    first, second = (other, box) if option & 1 == 0 else (box, other)
    if other >= 0:
        if old[axis, second, first] != APART or boxes[box, SIZE + axis] + boxes[other, SIZE + axis] > puzzle.room[axis]:
            return False
        # A pair that a chain already parts needs no other choice, and the first pair's mirror image is no news.
        for implied in range(4):
            one, two = (other, box) if implied & 1 == 0 else (box, other)
            if old[implied >> 1, one, two] != APART:
                if implied != option:
                    return False
                break
        if box == 1 and option & 1:
            return False
    for along in range(2):
        for start in range(box + 1):
            for end in range(box + 1):
                length = old[along, start, end]
                if other < 0 and (start == box or end == box):
                    length = 0 if start == end else APART
                elif other >= 0 and along == axis and min(old[axis, start, first], old[axis, second, end]) != APART:
                    length = max(length, old[axis, start, first] + boxes[first, SIZE + axis] + old[axis, second, end])
                    if length + boxes[end, SIZE + axis] > puzzle.room[axis]:
                        return False
                new[along, start, end] = length
    return True


@helper
def _push_back(chains: Ints, boxes: Ints, count: int) -> None:
    """Puts each box as near to the origin as its chains let it."""
    for axis in range(2):
        for box in range(count):
            boxes[box, axis] = 0
            for start in range(count):
                boxes[box, axis] = max(boxes[box, axis], chains[axis, start, box])


@helper
def _reach(puzzle: Puzzle, boxes: Ints, count: int, axis: int) -> int:
    side = puzzle.fixed[axis]
    for box in range(count):
        side = max(side, boxes[box, axis] + boxes[box, SIZE + axis])
    return int(side)


@inline
def _volume_round(puzzle: Puzzle, boxes: Ints, count: int) -> float:
    return float(_reach(puzzle, boxes, count, 0)) * _reach(puzzle, boxes, count, 1) * _reach(puzzle, boxes, count, 2)


@helper
def _shortfall(puzzle: Puzzle, boxes: Ints, count: int) -> float:
    """The shares of their bases that the boxes lack, added up. It is 0 only if each has its support exactly."""
    lacking = 0.0
    for box in range(count):
        base, resting = boxes[box, SIZE] * boxes[box, SIZE + 1], 0
        for other in range(box):
            if boxes[other, 2] + boxes[other, SIZE + 2] == boxes[box, 2]:
                resting += _shared(boxes, box, other, 0) * _shared(boxes, box, other, 1)
        whole, rest = base // SUPPORT_PARTS, base % SUPPORT_PARTS
        needed = whole * puzzle.support + (rest * puzzle.support + SUPPORT_PARTS - 1) // SUPPORT_PARTS
        if boxes[box, 2] > 0 and resting < needed:
            lacking += (needed - resting) / base
    return lacking


@inline
def _shared(boxes: Ints, one: int, other: int, axis: int) -> int:
    end = min(boxes[one, axis] + boxes[one, SIZE + axis], boxes[other, axis] + boxes[other, SIZE + axis])
    return int(max(end - max(boxes[one, axis], boxes[other, axis]), 0))


@helper
def _support_all(puzzle: Puzzle, attempt: Backtracking, chains: Ints, count: int) -> tuple[bool, int]:
    """Moves one box at a time to where the least is lacking, from a few starts. Also returns the places tried."""
    boxes, tries = attempt.boxes, 1
    lacking = _shortfall(puzzle, boxes, count)
    for turn in range(_RESTARTS * _ROUNDS):
        for move in range(2 * count):
            if lacking == 0:
                return True, tries
            box, axis = count - 1 - move // 2, move & 1
            wall = puzzle.room[axis] if puzzle.most_volume == np.inf else _reach(puzzle, boxes, count, axis)
            least, most = 0, wall - boxes[box, SIZE + axis]
            for other in range(count):
                if other != box:
                    least = max(least, boxes[other, axis] + chains[axis, other, box])
                    most = min(most, boxes[other, axis] - chains[axis, box, other])
            if least == most:
                continue
            if turn % _ROUNDS == 0 and turn:
                boxes[box, axis] = least + chance.below(attempt.random, most - least + 1)
                lacking = _shortfall(puzzle, boxes, count)
                continue
            # Support changes its slope only where two edges pass, and two boxes share one best between those.
            best = boxes[box, axis]
            for place in range(3 * count):
                other = place // 3
                if boxes[other, 2] + boxes[other, SIZE + 2] != boxes[box, 2] and (
                    boxes[box, 2] + boxes[box, SIZE + 2] != boxes[other, 2]
                ):
                    continue
                at = boxes[other, axis] + (boxes[other, SIZE + axis] - boxes[box, SIZE + axis]) * (place % 3) // 2
                boxes[box, axis], tries = min(max(at, least), most), tries + 1
                trial = _shortfall(puzzle, boxes, count)
                if trial < lacking:
                    best, lacking = boxes[box, axis], trial
            boxes[box, axis] = best
    return lacking == 0, tries
