"""A skyline, as rows of a segment's left end and its level.

The rows go from left to right, and no two neighbours are level. The first and the last are the walls, which are
endlessly high, so every segment has two neighbours, and ends where the next row begins.
"""

from __future__ import annotations

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline, kernel

X, Y = 0, 1
ENDLESS = 2**62
LEVEL = 3  # the rows of a skyline with a single segment


@helper
def flatten(skyline: Ints, width: int) -> int:
    skyline[0, X], skyline[0, Y] = -1, ENDLESS
    skyline[1, X], skyline[1, Y] = 0, 0
    skyline[2, X], skyline[2, Y] = width, ENDLESS
    return LEVEL


@inline
def lowest(skyline: Ints, count: int) -> int:
    best, level = 1, skyline[1, Y]
    for index in range(2, count - 1):
        if skyline[index, Y] < level:
            best, level = index, skyline[index, Y]
    return best


@inline
def gap_of(skyline: Ints, index: int) -> int:
    return skyline[index + 1, X] - skyline[index, X]


@helper
def cover(skyline: Ints, count: int, index: int, width: int, height: int) -> int:
    """Lifts the left end of a segment, and merges equal neighbours. Returns the new number of rows."""
    if width < gap_of(skyline, index):
        for later in range(count, index, -1):
            skyline[later, X], skyline[later, Y] = skyline[later - 1, X], skyline[later - 1, Y]
        skyline[index + 1, X] += width
        count += 1
    skyline[index, Y] += height
    joins_left, joins_right = skyline[index - 1, Y] == skyline[index, Y], skyline[index + 1, Y] == skyline[index, Y]
    merged = int(joins_left) + int(joins_right)
    if merged:
        for later in range(index + 1 - int(joins_left), count - merged):
            skyline[later, X], skyline[later, Y] = skyline[later + merged, X], skyline[later + merged, Y]
    return count - merged


@inline
def rise_of(skyline: Ints, index: int) -> int:
    """How far a segment lies under its lower neighbour."""
    return min(skyline[index - 1, Y], skyline[index + 1, Y]) - skyline[index, Y]


@helper
def give_up(skyline: Ints, count: int, index: int) -> int:
    """Raises a segment to its lower neighbour."""
    return cover(skyline, count, index, gap_of(skyline, index), rise_of(skyline, index))


@kernel
def replay(skyline: Ints, width: int, boxes: Ints, waste: Ints, last: Ints) -> tuple[int, int]:
    """Builds the skyline of these boxes, each of which must begin a lowest segment once enough are raised.

    `waste` gets each raised region and the index of the box that followed. `last` gets the last box's segment: x, y,
    width, and the levels of its neighbours. Returns the numbers of rows and of regions; no rows if a box is astray.
    """
    count, wasted = flatten(skyline, width), 0
    for box in range(len(boxes)):
        while True:
            index = lowest(skyline, count)
            x, y, gap = skyline[index, X], skyline[index, Y], gap_of(skyline, index)
            if x == boxes[box, 1] and y == boxes[box, 2] and 0 < boxes[box, 3] <= gap:
                break
            if count == LEVEL:
                return 0, 0
            for column, value in enumerate((x, y, gap, rise_of(skyline, index), box)):
                waste[wasted, column] = value
            count, wasted = give_up(skyline, count, index), wasted + 1
        for column, value in enumerate((x, y, gap, skyline[index - 1, Y], skyline[index + 1, Y])):
            last[column] = value
        count = cover(skyline, count, index, boxes[box, 3], boxes[box, 4])
    return count, wasted
