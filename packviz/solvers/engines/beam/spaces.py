"""The free spaces of a state.

Without rules they are the maximal empty cuboids. For guillotine cuts they are the disjoint panels that the cuts
leave. Where boxes need support they are platforms: empty cuboids whose whole floor is solid.
"""

from __future__ import annotations

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline
from packviz.solvers.engines.beam.catalog import ROOM, SMALLEST, Settings
from packviz.solvers.engines.beam.state import (
    CORNER,
    DISTANCE,
    HIGH,
    LOW,
    PLACED,
    SPACES,
    Scratch,
    State,
    copy_cuboid,
)

DORMANT = (
    2**62
)  # the distance of a platform that holds nothing, unless it merges with a later one or the next stop begins
_MOST_MERGES = 12


@inline
def meets(one: Ints, row: int, other: Ints, other_row: int, margin: int) -> bool:
    """Whether two cuboids overlap; with a margin of 1, also whether they touch."""
    apart = -(2**62)
    for axis in range(3):
        apart = max(apart, one[row, LOW + axis] - other[other_row, HIGH + axis])
        apart = max(apart, other[other_row, LOW + axis] - one[row, HIGH + axis])
    return apart < margin


@inline
def _contains(spaces: Ints, outer: int, inner: int, stacked: bool) -> bool:
    signs = 0
    for axis in range(3):
        signs |= spaces[inner, LOW + axis] - spaces[outer, LOW + axis]
        signs |= spaces[outer, HIGH + axis] - spaces[inner, HIGH + axis]
    return signs >= 0 and not (stacked and spaces[inner, LOW + 2] != spaces[outer, LOW + 2])


@inline
def volume(spaces: Ints, space: int) -> int:
    product = 1
    for axis in range(3):
        product *= spaces[space, HIGH + axis] - spaces[space, LOW + axis]
    return product


@inline
def anchor(settings: Settings, limits: Ints, spaces: Ints, space: int) -> None:
    """Finds the space's corner that is nearest to the matching corner of the container."""
    corner = distance = mixed = 0
    for axis in range(3):
        near, far = spaces[space, LOW + axis], limits[ROOM, axis] - spaces[space, HIGH + axis]
        is_far = (settings.far_corners >> axis) & (far < near)
        corner |= is_far << axis
        distance += far if is_far else near
        mixed = (mixed + settings.salt + near + 31 * far) * 0x1E3779B97F4A7C15
    if settings.salt & 1:
        corner, distance = (mixed >> 20) & settings.far_corners, (mixed >> 30) & 0xFFFFFF
    spaces[space, CORNER], spaces[space, DISTANCE] = corner, distance


@inline
def nearest(state: State) -> int:
    """The space to work in: the nearest to a corner, then the largest; -1 when there is none."""
    best, least = -1, DORMANT - 1
    for space in range(state.tally[SPACES]):
        distance = state.spaces[space, DISTANCE]
        if distance < least or (distance == least and volume(state.spaces, space) > volume(state.spaces, best)):
            best, least = space, distance
    return best


@inline
def remove(state: State, space: int) -> None:
    state.tally[SPACES] -= 1
    copy_cuboid(state.spaces, state.tally[SPACES], state.spaces, space)


@inline
def give_up(settings: Settings, state: State, space: int) -> None:
    if settings.stops or (settings.stacked and state.spaces[space, LOW + 2] > 0):
        state.spaces[space, DISTANCE] = DORMANT
    else:
        remove(state, space)


@inline
def cut_out(settings: Settings, limits: Ints, state: State, scratch: Scratch, block: int) -> None:
    """Replaces each space that a placed block cuts into by its remainders, without those inside another."""
    spaces, placed, beside_counts = state.spaces, state.placed, scratch.counts[0]
    for face in range(6):
        beside_counts[face] = 0
    count, cut, space = state.tally[SPACES], 0, 0
    while space < count:
        if meets(spaces, space, placed, block, 1):
            if meets(spaces, space, placed, block, 0):
                copy_cuboid(spaces, space, scratch.cut, cut)
                cut, count = cut + 1, count - 1
                copy_cuboid(spaces, count, spaces, space)
                continue
            for face in range(6):
                scratch.beside[face, beside_counts[face]] = space
                beside_counts[face] += spaces[space, (face + 3) % 6] == placed[block, face]
        space += 1

    # A remainder can lie only in a space that ends at the same face of the block.
    for face in range(5 if settings.stacked else 6):
        axis, first = face % 3, count
        # A tick of air under an overhang keeps later boxes from taking a share of its load.
        edge = placed[block, face] - (settings.stacked and face == LOW + 2)
        for index in range(cut):
            depth = edge - scratch.cut[index, face] if face < HIGH else scratch.cut[index, face] - edge
            if depth >= limits[SMALLEST, axis] and count < len(spaces):
                copy_cuboid(scratch.cut, index, spaces, count)
                spaces[count, (face + 3) % 6] = edge
                inside = False
                for other in range(beside_counts[face]):
                    inside |= _contains(spaces, scratch.beside[face, other], count, settings.stacked)
                if not inside:
                    count = _admit(spaces, first, count, settings.stacked)
        for space in range(first, count):
            anchor(settings, limits, spaces, space)
    state.tally[SPACES] = count


@inline
def _admit(spaces: Ints, first: int, new: int, stacked: bool) -> int:
    """Keeps the space `new` unless one from `first` on contains it, and drops those in it. Returns the new count."""
    for other in range(first, new):
        if _contains(spaces, other, new, stacked):
            return new
    kept = first
    for other in range(first, new + 1):
        if other == new or not _contains(spaces, new, other, stacked):
            if kept != other:
                copy_cuboid(spaces, other, spaces, kept)
            kept += 1
    return kept


@helper
def add_platform(settings: Settings, limits: Ints, state: State, block: int, top: tuple[int, int]) -> None:
    """Adds the space on a placed block's top, and its unions with the platforms that it meets at that level."""
    spaces, placed, first = state.spaces, state.placed, state.tally[SPACES]
    level = placed[block, HIGH + 2]
    if limits[ROOM, 2] - level < limits[SMALLEST, 2] or first + _MOST_MERGES >= len(spaces):
        return
    for axis in range(2):
        is_far = placed[block, CORNER] >> axis & 1
        spaces[first, LOW + axis] = placed[block, HIGH + axis] - top[axis] if is_far else placed[block, LOW + axis]
        spaces[first, HIGH + axis] = spaces[first, LOW + axis] + top[axis]
    spaces[first, LOW + 2], spaces[first, HIGH + 2] = level, limits[ROOM, 2]
    for other in range(state.tally[PLACED] if settings.overhang else 0):
        if meets(spaces, first, placed, other, 0):
            spaces[first, HIGH + 2] = placed[other, LOW + 2] - 1
    if spaces[first, HIGH + 2] <= level:
        return

    count, newer = first + 1, first
    while newer < count:
        for older in range(newer):
            if spaces[older, LOW + 2] == level and meets(spaces, older, spaces, newer, 1):
                for axis in range(2):
                    if count < first + _MOST_MERGES and _unite(spaces, older, newer, axis, count):
                        count += 1
        anchor(settings, limits, spaces, newer)
        newer += 1
    state.tally[SPACES] = count
    for space in range(count - 1 if count > first + 1 else -1, -1, -1):
        if spaces[space, LOW + 2] == level and _is_inside_another(spaces, space, state.tally[SPACES]):
            remove(state, space)


@inline
def _unite(spaces: Ints, one: int, other: int, along: int, union: int) -> bool:
    """Writes the longest platform that runs through two others, and says whether it is new."""
    for axis in range(3):
        lows = spaces[one, LOW + axis], spaces[other, LOW + axis]
        highs = spaces[one, HIGH + axis], spaces[other, HIGH + axis]
        spaces[union, LOW + axis] = min(lows[0], lows[1]) if axis == along else max(lows[0], lows[1])
        spaces[union, HIGH + axis] = max(highs[0], highs[1]) if axis == along else min(highs[0], highs[1])
    return volume(spaces, union) > 0 and not _is_inside_another(spaces, union, union)


@helper
def _is_inside_another(spaces: Ints, space: int, count: int) -> bool:
    inside = False
    for other in range(count):
        inside |= other != space and _contains(spaces, other, space, True)
    return inside


@helper
def saw(settings: Settings, limits: Ints, state: State, space: int, block: int, other_cut: bool) -> None:
    """Frees a placed block by two cuts. The usual first cut is the one that leaves the largest panel."""
    spaces, placed, count = state.spaces, state.placed, state.tally[SPACES]
    width, height = spaces[space, HIGH] - spaces[space, LOW], spaces[space, HIGH + 1] - spaces[space, LOW + 1]
    beside = (width - placed[block, HIGH] + placed[block, LOW]) * height
    above = (height - placed[block, HIGH + 1] + placed[block, LOW + 1]) * width
    first_axis = int((above > beside) != other_cut)
    for axis in (first_axis, 1 - first_axis):
        face = axis + (LOW if placed[block, CORNER] >> axis & 1 else HIGH)
        if abs(spaces[space, face] - placed[block, face]) >= limits[SMALLEST, axis] and count < len(spaces):
            copy_cuboid(spaces, space, spaces, count)
            spaces[count, (face + 3) % 6] = placed[block, face]
            anchor(settings, limits, spaces, count)
            count += 1
        spaces[space, face] = placed[block, face]
    state.tally[SPACES] = count
    remove(state, space)
