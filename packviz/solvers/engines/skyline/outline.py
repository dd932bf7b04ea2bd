"""A skyline as two arrays. Segment i runs from xs[i] to xs[i + 1] at height ys[i]; the first and last are the walls."""

from __future__ import annotations

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import inline, kernel

WALL = 2**61


@inline
def flatten(xs: Ints, ys: Ints, width: int) -> int:
    """Makes the skyline of an empty sheet. Like all that change a skyline, it returns the right wall's index."""
    xs[0], xs[1], xs[2], ys[0], ys[1], ys[2] = 0, 0, width, WALL, 0, WALL
    return 2


@inline
def lowest(ys: Ints, end: int) -> int:
    best, least = 1, ys[1]
    for segment in range(2, end):
        if ys[segment] < least:
            best, least = segment, ys[segment]
    return best


@inline
def lift(xs: Ints, ys: Ints, end: int, segment: int, level: int) -> int:
    """Sets a segment's height, and merges it with neighbours of the same."""
    ys[segment] = level
    first = segment + (ys[segment - 1] != level)
    gone = segment + 1 + (ys[segment + 1] == level) - first
    if gone:
        for index in range(first, end + 1 - gone):
            xs[index], ys[index] = xs[index + gone], ys[index + gone]
    return end - gone


@inline
def cover(xs: Ints, ys: Ints, end: int, segment: int, x: int, width: int, level: int) -> int:
    """Raises the part of a segment from `x` on, which is at one of its ends."""
    if width < xs[segment + 1] - xs[segment]:
        for index in range(end, segment - 1, -1):
            xs[index + 1], ys[index + 1] = xs[index], ys[index]
        end += 1
        at_right = x > xs[segment]
        xs[segment + 1] = x if at_right else x + width
        segment += at_right
    return lift(xs, ys, end, segment, level)


@kernel
def retrace(boxes: Ints, width: int, xs: Ints, ys: Ints, waste: Ints, last_placed: bool) -> tuple[int, int, int]:
    """Builds the skyline under the last box, or over it. Returns its end, that box's segment, and the rows of waste."""
    end, segment, wasted = flatten(xs, ys, width), 1, 0
    for number in range(len(boxes)):
        x, y, across, up = boxes[number, 1], boxes[number, 2], boxes[number, 3], boxes[number, 4]
        segment = lowest(ys, end)
        while not (ys[segment] == y and xs[segment] <= x and x + across <= xs[segment + 1]) and end > 2:
            level, row = min(ys[segment - 1], ys[segment + 1]), waste[wasted]
            row[0], row[1], row[2], row[3] = (
                xs[segment],
                ys[segment],
                xs[segment + 1] - xs[segment],
                level - ys[segment],
            )
            wasted += 1
            end = lift(xs, ys, end, segment, level)
            segment = lowest(ys, end)
        if last_placed or number < len(boxes) - 1:
            end = cover(xs, ys, end, segment, x, across, y + up)
    return end, segment, wasted
