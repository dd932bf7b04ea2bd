"""The free spaces of a state.

Without rules they are the maximal empty cuboids. For guillotine cuts they are the disjoint panels that the cuts
leave. Where boxes need support they are platforms: empty cuboids whose whole floor is solid.
"""

from __future__ import annotations

import numpy as np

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
from packviz.solvers.geometry.bitsets import LANES, above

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
def _contains(spaces: Ints, outer: int, inner: int) -> bool:
    """Of two platforms."""
    signs = 0
    for axis in range(3):
        signs |= spaces[inner, LOW + axis] - spaces[outer, LOW + axis]
        signs |= spaces[outer, HIGH + axis] - spaces[inner, HIGH + axis]
    return signs >= 0 and spaces[inner, LOW + 2] == spaces[outer, LOW + 2]


@inline
def volume(spaces: Ints, space: int) -> int:
    product = 1
    for axis in range(3):
        product *= spaces[space, HIGH + axis] - spaces[space, LOW + axis]
    return product


@inline
def anchor(settings: Settings, limits: Ints, spaces: Ints, space: int) -> None:
    """Finds the space's corner that is nearest to the matching corner of the container."""
    row, corner, distance = spaces[np.uint64(space)], 0, 0
    for axis in range(3):
        near, far = row[LOW + axis], limits[ROOM, axis] - row[HIGH + axis]
        is_far = (settings.far_corners >> axis) & (far < near)
        corner |= is_far << axis
        distance += near + is_far * (far - near)
    if settings.salt & 1:
        mixed = 0
        for axis in range(3):
            near, far = row[LOW + axis], limits[ROOM, axis] - row[HIGH + axis]
            mixed = (mixed + settings.salt + near + 31 * far) * 0x1E3779B97F4A7C15
        corner, distance = (mixed >> 20) & settings.far_corners, (mixed >> 30) & 0xFFFFFF
    row[CORNER], row[DISTANCE] = corner, distance


@inline
def nearest(state: State) -> int:
    """The space to work in: the nearest to a corner, then the largest; -1 when there is none."""
    spaces, best, least = state.spaces, -1, DORMANT - 1
    for space in range(state.tally[SPACES]):
        least = min(least, spaces[np.uint64(space), DISTANCE])
    for space in range(state.tally[SPACES]):
        if spaces[np.uint64(space), DISTANCE] == least and (best < 0 or volume(spaces, space) > volume(spaces, best)):
            best = space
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
    spaces, placed = state.spaces, state.placed[block]
    cut, near = _take_out_cut(state, scratch, block)
    count, listed, remainders = state.tally[SPACES], scratch.remainders, 0
    # A tick of air under an overhang keeps later boxes from taking a share of its load.
    air, allowed = int(settings.stacked), 0b011111 if settings.stacked else 0b111111
    for index in range(cut):
        row, faces = scratch.cut[np.uint64(index)], 0
        for axis in range(3):
            before = placed[LOW + axis] - air * (axis == 2) - row[LOW + axis]
            faces |= (before >= limits[SMALLEST, axis]) << LOW + axis
            faces |= (row[HIGH + axis] - placed[HIGH + axis] >= limits[SMALLEST, axis]) << HIGH + axis
        faces &= allowed & ~_covered_remainders(scratch.near, near, index)
        # They are only listed here, in a loop of fixed length, since a processor could not predict how many there are.
        for face in range(6):
            listed[np.uint64(remainders)] = index * 8 + face
            remainders += faces >> face & 1
    for entry in range(min(remainders, len(spaces) - count)):
        index, face = listed[np.uint64(entry)] >> 3, listed[np.uint64(entry)] & 7
        copy_cuboid(scratch.cut, index, spaces, count)
        opposite = np.uint64(face + HIGH if face < HIGH else face - HIGH)
        spaces[np.uint64(count), opposite] = placed[np.uint64(face)] - air * (face == LOW + 2)
        anchor(settings, limits, spaces, count)
        count += 1
    state.tally[SPACES] = count


@inline
def _take_out_cut(state: State, scratch: Scratch, block: int) -> tuple[int, int]:
    """Moves the spaces that a block cuts into to the scratch, and lists them in `near` with those that it touches.
    Returns their number without those, and with them."""
    spaces, listed, cut, touched = state.spaces, scratch.listed, np.uint64(0), np.uint64(0)
    low = state.placed[block, LOW], state.placed[block, LOW + 1], state.placed[block, LOW + 2]
    high = state.placed[block, HIGH], state.placed[block, HIGH + 1], state.placed[block, HIGH + 2]
    for space in range(state.tally[SPACES]):  # with no branch, since a processor could not predict it
        row = spaces[np.uint64(space)]
        apart = max(row[LOW] - high[0], row[LOW + 1] - high[1], row[LOW + 2] - high[2])
        apart = max(apart, low[0] - row[HIGH], low[1] - row[HIGH + 1], low[2] - row[HIGH + 2])
        listed[0, cut] = listed[1, touched] = space
        cut += np.uint64(apart < 0)
        touched += np.uint64(apart == 0)
    for index in range(cut + touched):
        row = spaces[np.uint64(listed[0, index] if index < cut else listed[1, index - cut])]
        for axis in range(3):
            scratch.near[LOW + axis, index], scratch.near[HIGH + axis, index] = row[LOW + axis], -row[HIGH + axis]
    for index in range(np.int64(cut) - 1, -1, -1):
        copy_cuboid(spaces, listed[0, index], scratch.cut, index)
        remove(state, listed[0, index])
    return np.int64(cut), np.int64(cut + touched)  # type: ignore[return-value]


@inline
def _covered_remainders(near: np.ndarray, count: int, space: int) -> int:
    """The faces of the block at which a cut space's remainder lies inside another space or remainder.

    A remainder keeps five sides of its space, and the sixth is at the block. So it lies inside a space that is cut or
    touched by the block, or inside that one's remainder, just when its own space sticks out of that on the sixth alone.
    """
    faces = 0
    for start in range(0, count, LANES):
        sticks_out = (
            above(near[0], start, near[0, space]),
            above(near[1], start, near[1, space]),
            above(near[2], start, near[2, space]),
            above(near[3], start, near[3, space]),
            above(near[4], start, near[4, space]),
            above(near[5], start, near[5, space]),
        )
        once, ruled_out = 0, -1 << min(count - start, LANES)
        for side in range(6):
            ruled_out |= once & sticks_out[side]
            once |= sticks_out[side]
        for side in range(6):
            faces |= (sticks_out[side] & ~ruled_out != 0) << (side + 3) % 6
    return faces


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
        inside |= other != space and _contains(spaces, other, space)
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
