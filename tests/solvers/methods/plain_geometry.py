"""Geometry by brute force, on tuples of a lowest corner and a size."""

from itertools import combinations, product
from math import prod


def shared(one, other):
    """The common length on each axis; negative for a gap."""
    n = len(one) // 2
    return [min(one[a] + one[n + a], other[a] + other[n + a]) - max(one[a], other[a]) for a in range(n)]


def overlap(one, other):
    return min(shared(one, other)) > 0


def touch(one, other):
    lengths = sorted(shared(one, other))
    return lengths[0] == 0 < lengths[1]


def distance(one, other):
    return sum(max(-length, 0) for length in shared(one, other))


def volume(region):
    return prod(region[len(region) // 2 :])


def walls(size):
    n = len(size)
    return [
        (*(place * (a == axis) for a in range(n)), *(1 if a == axis else size[a] for a in range(n)))
        for axis in range(n)
        for place in (-1, size[axis])
    ]


def is_free(region, size, placed):
    n = len(size)
    inside = all(0 <= region[a] <= size[a] - region[n + a] for a in range(n))
    return inside and not any(overlap(region, other) for other in placed)


def maximal_rectangles(size, placed):
    """The empty rectangles that cannot grow on any side."""
    xs, ys = (sorted({0, size[a], *(p[a] for p in placed), *(p[a] + p[2 + a] for p in placed)}) for a in range(2))
    found = set()
    for (x, right), (y, top) in product(combinations(xs, 2), combinations(ys, 2)):
        w, h = right - x, top - y
        grown = (x - 1, y, w + 1, h), (x, y - 1, w, h + 1), (x, y, w + 1, h), (x, y, w, h + 1)
        if is_free((x, y, w, h), size, placed) and not any(is_free(more, size, placed) for more in grown):
            found.add((x, y, w, h))
    return found


def cells(regions):
    """Every unit square of every rectangle, with repeats."""
    return [cell for x, y, w, h in regions for cell in product(range(x, x + w), range(y, y + h))]


def look_ahead(state, ranked, play, shortlist):
    """A1 and CACD1. A state is (placed, left), and `ranked` gives its actions in order."""

    def finish(state):
        while actions := ranked(state):
            state = play(state, actions[0])
        return state

    if shortlist is None:
        return finish(state)[0]
    while actions := shortlist(state):
        ends = [finish(play(state, action)) for action in actions]
        volumes = [sum(map(volume, placed)) for placed, _ in ends]
        best = volumes.index(max(volumes))
        state = play(state, actions[best])
    return state[0]
