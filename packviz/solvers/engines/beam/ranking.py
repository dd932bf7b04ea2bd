"""Choosing blocks for a space.

A block's score is its promise, times the share of the space that stays usable, times a power of the share of its
surface that lies close to a wall or a block. Each factor is at most 1, so the scan in order of promise stops early.
A block that reaches no far end of the space has at most half its surface in contact. Most blocks are such, and once
that is too little to win, they are masked out 64 at a time.
"""

from __future__ import annotations

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import inline
from packviz.solvers.engines.beam.bearing import bear, keeps_order, may_overhang
from packviz.solvers.engines.beam.blocks import FLOOR, KIND_COUNT, REPEATS, STOP, WEIGHT, first_at_least
from packviz.solvers.engines.beam.catalog import CONTACT_STEPS, ROOM, SUPPORT_PARTS, Catalog
from packviz.solvers.engines.beam.state import (
    BLOCKS_SEEN,
    CONTACTS_MEASURED,
    CORNER,
    FACE_ENTRIES,
    HIGH,
    LOAD,
    LOW,
    NEIGHBOURS_SEEN,
    PLACED,
    STACKS,
    STACKS_SEEN,
    WORDS_SEEN,
    Scratch,
    State,
)
from packviz.solvers.geometry.bitsets import lowest_bit

# What lies behind a face of the space: how far off, and its extent on the other two axes, from the space's corner.
GAP, FROM, TO = 0, 1, 3
NEAR, FAR = 0, 3

Size = tuple[int, int, int]


@inline
def size_of(spaces: Ints, space: int) -> Size:
    row = spaces[space]
    return row[HIGH] - row[LOW], row[HIGH + 1] - row[LOW + 1], row[HIGH + 2] - row[LOW + 2]


@inline
def _block_size(catalog: Catalog, block: np.uint64) -> Size:
    sizes = catalog.sizes
    return np.int64(sizes[block, 0]), np.int64(sizes[block, 1]), np.int64(sizes[block, 2])  # type: ignore[return-value]


@inline
def rank_blocks(catalog: Catalog, state: State, scratch: Scratch, space: int, wanted: int) -> int:
    """Puts the best `wanted` blocks for the space into the scratch, best first, and returns how many there are."""
    room = size_of(state.spaces, space)
    most = _with_overhang(catalog, state, space, room)
    sets, shift = catalog.shorter, catalog.settings.fit_shift
    fit_x, fit_y = sets[0, (most[0] >> shift) + 1], sets[1, (most[1] >> shift) + 1]
    fit_z = sets[2, (most[2] >> shift) + 1]
    # These surely do not come close to the space's far end. A sheet has no such end above.
    close = 1024 / (1024 + catalog.settings.nearness)
    short_x, short_y = sets[0, int(room[0] * close) >> shift], sets[1, int(room[1] * close) >> shift]
    short_z = sets[2, int(room[2] * close) >> shift] if catalog.settings.dimension == 3 else fit_z
    half_contact = _contact_score(catalog, np.float32(0.5))
    found, to_beat, surveyed = 0, np.float32(-1), False
    first_word, seen, measured = first_at_least(catalog.least_volumes, -most[0] * most[1] * most[2]), 0, 0
    end_word = len(state.alive)
    for word in range(first_word, end_word):
        at = np.uint64(word)
        blocks = state.alive[at] & fit_x[at] & fit_y[at] & fit_z[at]
        if not blocks:
            continue
        best_promise = catalog.promise[np.uint64(64 * word)]
        if best_promise <= to_beat:
            end_word = word
            break
        if best_promise * half_contact <= to_beat:
            blocks &= ~(short_x[at] & short_y[at] & short_z[at])
        while blocks:
            block = 64 * word + lowest_bit(blocks)
            blocks &= blocks - 1
            seen += 1
            size = _block_size(catalog, np.uint64(block))
            if size[0] > most[0] or size[1] > most[1] or size[2] > most[2]:
                continue
            score = catalog.promise[np.uint64(block)] * usable_share(catalog, room, size)
            if score * _contact_score(catalog, _most_contact(catalog, room, size)) <= to_beat:
                continue
            if not surveyed:
                survey(catalog, state, scratch, space, room)
                scratch.done[NEIGHBOURS_SEEN] += state.tally[PLACED] + 8
                surveyed = True
            measured += 1
            score *= _contact_score(catalog, contact(catalog, scratch, room, size))
            if score > to_beat and _is_allowed(catalog, state, scratch, space, block, room):
                found = _insert(scratch, found, wanted, block, score)
                if found == wanted:
                    to_beat = scratch.scores[found - 1]
    scratch.done[WORDS_SEEN] += end_word - first_word
    scratch.done[BLOCKS_SEEN] += seen
    scratch.done[CONTACTS_MEASURED] += measured
    return found


@inline
def _with_overhang(catalog: Catalog, state: State, space: int, room: Size) -> Size:
    overhang, row = catalog.settings.overhang, state.spaces[space]
    if overhang == 0 or row[LOW + 2] == 0:
        return room
    to_wall_x = row[HIGH] if row[CORNER] & 1 else catalog.limits[ROOM, 0] - row[LOW]
    to_wall_y = row[HIGH + 1] if row[CORNER] & 2 else catalog.limits[ROOM, 1] - row[LOW + 1]
    support = catalog.settings.support
    length = min(room[0] + overhang, room[0] * SUPPORT_PARTS // support, to_wall_x)
    return length, min(room[1] + overhang, room[1] * SUPPORT_PARTS // support, to_wall_y), room[2]


@inline
def usable_share(catalog: Catalog, room: Size, size: Size) -> np.float32:
    """The share of the space that the block and the longest rows of boxes beyond it would fill."""
    filled = whole = np.float32(1)
    for axis in range(3):
        used = min(size[axis], room[axis])
        filled *= np.float32(used) + catalog.reach[axis, np.uint64((room[axis] - used) >> catalog.settings.reach_shift)]
        whole *= np.float32(room[axis])
    return filled / whole


@inline
def _face_areas(catalog: Catalog, size: Size) -> tuple[np.float32, np.float32, np.float32]:
    length, width, height = np.float32(size[0]), np.float32(size[1]), np.float32(size[2])
    return width * height, length * height, length * width * np.float32(catalog.settings.dimension - 2)


@inline
def _contact_score(catalog: Catalog, share: np.float32) -> np.float32:
    return catalog.contact_scores[np.uint64(min(int(share * np.float32(CONTACT_STEPS)), CONTACT_STEPS))]


@inline
def _most_contact(catalog: Catalog, room: Size, size: Size) -> np.float32:
    """Nothing lies inside a space, so a far face of the block can be close to something only at the space's end."""
    areas, surface, reached = _face_areas(catalog, size), np.float32(0), np.float32(0)
    for axis in range(3):
        surface += areas[axis]
        reached += areas[axis] * np.float32((room[axis] - size[axis]) * 1024 <= size[axis] * catalog.settings.nearness)
    return (surface + reached) / (surface + surface)


@inline
def contact(catalog: Catalog, scratch: Scratch, room: Size, size: Size) -> np.float32:
    """The share of the block's surface that is close to something. The space must have been surveyed."""
    areas, surface, touched = _face_areas(catalog, size), np.float32(0), np.float32(0)
    for axis in range(3):
        across = np.float32(size[(axis + 1) % 3]), np.float32(size[(axis + 2) % 3])
        tolerance = size[axis] * catalog.settings.nearness >> 10
        surface += areas[axis]
        touched += min(areas[axis], _covered(scratch, NEAR + axis, tolerance, across))
        tolerance -= room[axis] - size[axis]
        if tolerance >= 0:
            touched += min(areas[axis], _covered(scratch, FAR + axis, tolerance, across))
    return touched / (surface + surface)


@inline
def _covered(scratch: Scratch, face: int, tolerance: int, across: tuple[np.float32, np.float32]) -> np.float32:
    covered = zero = np.float32(0)
    for entry in range(scratch.counts[face]):
        behind = scratch.faces[face, entry]
        first = max(min(behind[TO], across[0]) - behind[FROM], zero)
        second = max(min(behind[TO + 1], across[1]) - behind[FROM + 1], zero)
        covered += first * second * np.float32(behind[GAP] <= np.float32(tolerance))
    return covered


@inline
def survey(catalog: Catalog, state: State, scratch: Scratch, space: int, room: Size) -> None:
    """Lists the walls and blocks close behind each face of the space."""
    row, nearness = state.spaces[space], catalog.settings.nearness
    margins = room[0] * nearness >> 10, room[1] * nearness >> 10, room[2] * nearness >> 10
    for face in range(6):
        axis = face % 3
        gap = row[face] if face < HIGH else catalog.limits[ROOM, axis] - row[face]
        listed = _listed_face(row, face)
        wall = scratch.faces[listed, 0]
        wall[GAP], wall[FROM], wall[FROM + 1], wall[TO], wall[TO + 1] = gap, 0, 0, 2**31, 2**31
        scratch.counts[listed] = gap <= margins[axis]
    for block in range(state.tally[PLACED]):
        other, apart = state.placed[block], 0
        for axis in range(3):
            apart |= other[HIGH + axis] + margins[axis] - row[LOW + axis]
            apart |= row[HIGH + axis] + margins[axis] - other[LOW + axis]
        if apart >= 0:
            _list_neighbour(scratch, row, other)


@inline
def _listed_face(space: Ints, face: int) -> int:
    """A face of the space as NEAR or FAR from its corner."""
    return (face + 3) % 6 if space[CORNER] >> (face % 3) & 1 else face


@inline
def _list_neighbour(scratch: Scratch, space: Ints, other: Ints) -> None:
    face = gap = sides = 0
    for axis in range(3):
        if other[HIGH + axis] <= space[LOW + axis]:
            face, gap, sides = LOW + axis, space[LOW + axis] - other[HIGH + axis], sides + 1
        elif other[LOW + axis] >= space[HIGH + axis]:
            face, gap, sides = HIGH + axis, other[LOW + axis] - space[HIGH + axis], sides + 1
    listed = _listed_face(space, face)
    if sides != 1 or scratch.counts[listed] == FACE_ENTRIES:
        return
    entry = scratch.faces[listed, scratch.counts[listed]]
    scratch.counts[listed] += 1
    entry[GAP] = gap
    for side in range(2):
        axis = (face + 1 + side) % 3
        start, end = other[LOW + axis] - space[LOW + axis], other[HIGH + axis] - space[LOW + axis]
        if space[CORNER] >> axis & 1:
            start, end = space[HIGH + axis] - other[HIGH + axis], space[HIGH + axis] - other[LOW + axis]
        entry[FROM + side], entry[TO + side] = max(start, 0), end


@inline
def sketch(state: State, space: int, block: Ints) -> None:
    """Writes the block, in the space's corner, into the next row of `placed`."""
    row, target = state.spaces[space], state.placed[state.tally[PLACED]]
    for axis in range(3):
        target[LOW + axis] = row[HIGH + axis] - block[axis] if row[CORNER] >> axis & 1 else row[LOW + axis]
        target[HIGH + axis] = target[LOW + axis] + block[axis]
    target[CORNER] = row[CORNER]


@inline
def _is_allowed(catalog: Catalog, state: State, scratch: Scratch, space: int, block: int, room: Size) -> bool:
    settings = catalog.settings
    if settings.stock_shift:
        for entry in range(catalog.table[block, KIND_COUNT]):
            if catalog.contents[block, entry, 1] > state.left[catalog.contents[block, entry, 0]]:
                return False
    if settings.payload < 2**62 and state.tally[LOAD] + catalog.table[block, WEIGHT] > settings.payload:
        return False
    if not settings.stacked:
        return True
    row = catalog.table[block]
    scratch.done[STACKS_SEEN] += 1 + state.tally[STACKS] * row[REPEATS] * row[REPEATS + 1] * settings.loads
    if row[FLOOR] and state.spaces[space, LOW + 2] > 0:
        return False
    sketch(state, space, row)
    if settings.stops and row[STOP]:
        scratch.done[STACKS_SEEN] += state.tally[PLACED] // 2
        if not keeps_order(catalog.table, state, row[STOP]):
            return False
    if (row[0] > room[0] or row[1] > room[1]) and not may_overhang(settings, catalog.limits, state, space, row):
        return False
    max_load = catalog.max_loads[catalog.contents[block, 0, 0]]
    return not settings.loads or bear(state, scratch.extra_loads, row, max_load, False)


@inline
def _insert(scratch: Scratch, found: int, wanted: int, block: int, score: np.float32) -> int:
    place = min(found, wanted - 1)
    while place > 0 and scratch.scores[place - 1] < score:
        scratch.moves[place], scratch.scores[place] = scratch.moves[place - 1], scratch.scores[place - 1]
        place -= 1
    scratch.moves[place], scratch.scores[place] = block, score
    return min(found + 1, wanted)
