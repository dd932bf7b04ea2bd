"""The two rivals' greedy constructions, after the CACD paper's section 3.2.4.

Both keep the free room as cuboids that do not overlap. A *decision* takes one of them, ranks the ways to fill it, puts
one in its lowest corner, and cuts the rest into new cuboids. A *filling* is one block, or for the tabu search two
slabs. A layout is therefore a list of ranks, and the greedy layout is all zeros.
"""

from __future__ import annotations

from typing import NamedTuple

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline, kernel
from packviz.solvers.methods.shared import blocks
from packviz.solvers.running.slices import BUSY, DONE

X, Y, Z, LENGTH, WIDTH, HEIGHT = range(6)  # columns of a space
BOX = 1  # the first of a shape's three sides; its kind comes before
# Columns of a filling. SHAPE and ALONG_* give a block, CUT how its space is divided, and SECOND_* a slab in a
# remainder.
SCORE, VOLUME, SHAPE, ALONG_X, ALONG_Y, ALONG_Z, CUT, SECOND_SHAPE, SECOND_X, SECOND_Y, RANK = range(11)
FILLING_COLUMNS = 11
FRONT_WHOLE, SIDE_WHOLE = range(2)  # which remainder keeps the whole width or length of the space
NONE = -1
SPACES, UNUSED, BLOCKS, DECISIONS, LOADED, BOXES, IS_WALL, JOINED = range(8)  # places in Stowage.state
FIRST_SLABS = 32  # a second slab is sought only beside the best so many first ones

Filling = tuple[int, int, int, int, int, int, int, int, int, int]  # all its columns but the rank


class Cargo(NamedTuple):
    """What is the same for every construction."""

    shapes: Ints  # rows of kind and size
    counts: Ints  # by kind
    size: tuple[int, int, int]
    walls: bool  # GRASP's construction; otherwise the tabu search's


class Stowage(NamedTuple):
    """One construction. `state` counts the rows in use. No two of its spaces, unused spaces and blocks overlap.

    Each block adds two spaces at most, so no array has to grow. With walls, row 0 of `spaces` is the rest of the
    container.
    """

    spaces: Ints
    unused: Ints  # the spaces that held no box, which the next wall's may join
    space: Ints  # the one being filled
    left: Ints  # by kind
    blocks: Ints
    fillings: Ints  # one for each decision
    ranking: Ints  # scratch: the best fillings of `space`
    first_slabs: Ints  # scratch
    state: Ints


@kernel
def follow(cargo: Cargo, stowage: Stowage, ranks: Ints, work: int) -> tuple[int, int]:
    """Goes on until no space is left. The decisions beyond the `ranks` are greedy."""
    state = stowage.state
    while work > 0:
        if not take_space(cargo, stowage):
            return DONE, work
        wanted = ranks[state[DECISIONS]] if state[DECISIONS] < len(ranks) else 0
        count, spent = rank_fillings(cargo, stowage, wanted + 1)
        place(cargo, stowage, stowage.ranking[count - 1])
        work -= spent
    return BUSY, work


@kernel
def next_choice(cargo: Cargo, stowage: Stowage, keep: int) -> int:
    """For an explanation: takes the next space and ranks its fillings. Returns how many, or 0 if no space is left."""
    return rank_fillings(cargo, stowage, keep)[0] if take_space(cargo, stowage) else 0


@kernel
def replay(cargo: Cargo, stowage: Stowage, fillings: Ints) -> None:
    """Empties the container and makes these decisions again, which needs no ranking."""
    state = stowage.state
    for index in range(len(state)):
        state[index] = 0
    for kind in range(len(cargo.counts)):
        stowage.left[kind] = cargo.counts[kind]
    _add_space(stowage, 0, 0, 0, cargo.size[0], cargo.size[1], cargo.size[2])
    for decision in range(len(fillings)):
        take_space(cargo, stowage)
        place(cargo, stowage, fillings[decision])


@helper
def take_space(cargo: Cargo, stowage: Stowage) -> bool:
    """Moves the next space that holds a box into `space`: the least in volume, or with walls the newest."""
    state, spaces = stowage.state, stowage.spaces
    while state[SPACES] > 0:
        last = state[SPACES] - 1
        index = last if cargo.walls else _least_space(spaces, state[SPACES])
        copy_row(spaces[index], stowage.space)
        copy_row(spaces[last], spaces[index])
        state[SPACES], state[IS_WALL], state[JOINED] = last, cargo.walls and last == 0, False
        if cargo.walls and last > 0:
            _join_unused(stowage)
        if _holds_a_box(cargo, stowage):
            return True
        if cargo.walls and _volume(stowage.space) > 0:
            copy_row(stowage.space, stowage.unused[state[UNUSED]])
            state[UNUSED] += 1
    return False


@helper
def _least_space(spaces: Ints, count: int) -> int:
    """Of equal ones, that with the least x, then y, then z."""
    best = 0
    for index in range(1, count):
        one, two = spaces[index], spaces[best]
        if (_volume(one), one[X], one[Y], one[Z]) < (_volume(two), two[X], two[Y], two[Z]):
            best = index
    return best


@helper
def _join_unused(stowage: Stowage) -> None:
    """Extends the space back through an unused one, over the cross-section that they share, if that makes it larger."""
    space, state = stowage.space, stowage.state
    best, best_volume = NONE, _volume(space)
    for index in range(state[UNUSED]):
        other = stowage.unused[index]
        if other[X] + other[LENGTH] == space[X]:
            volume = (space[LENGTH] + other[LENGTH]) * _in_common(space, other, Y) * _in_common(space, other, Z)
            if volume > best_volume:
                best, best_volume = index, volume
    if best == NONE:
        return
    other = stowage.unused[best]
    space[WIDTH], space[HEIGHT] = _in_common(space, other, Y), _in_common(space, other, Z)
    space[X], space[Y], space[Z] = other[X], max(space[Y], other[Y]), max(space[Z], other[Z])
    space[LENGTH] += other[LENGTH]
    state[UNUSED] -= 1
    state[JOINED] = True
    for index in range(best, state[UNUSED]):
        copy_row(stowage.unused[index + 1], stowage.unused[index])


@helper
def _holds_a_box(cargo: Cargo, stowage: Stowage) -> bool:
    space, shape = stowage.space, 0
    while shape < len(cargo.shapes) and not _fits(cargo, stowage, shape, space[LENGTH], space[WIDTH]):
        shape += 1
    return shape < len(cargo.shapes)


@inline
def _fits(cargo: Cargo, stowage: Stowage, shape: int, length: int, width: int) -> bool:
    """Whether a box of this shape is left, and stands on such a floor under the top of the space."""
    row = cargo.shapes[shape]
    on_floor = (row[BOX] <= length) & (row[BOX + 1] <= width)
    return on_floor & (row[BOX + 2] <= stowage.space[HEIGHT]) & (stowage.left[row[blocks.KIND]] > 0)


@helper
def rank_fillings(cargo: Cargo, stowage: Stowage, keep: int) -> tuple[int, int]:
    """Puts the best fillings of the space, at most `keep`, in `ranking`. Returns their number, and the work done."""
    table = stowage.ranking[:keep]
    if cargo.walls:
        count, work = _rank_blocks(cargo, stowage, table), 25 * len(cargo.shapes)
    else:
        firsts = _rank_single_slabs(cargo, stowage)
        count, work = _rank_slab_pairs(cargo, stowage, firsts, table), (25 + 8 * firsts) * len(cargo.shapes)
    for rank in range(count):
        table[rank, RANK] = rank
    return count, 100 + work + 5 * (stowage.state[SPACES] + stowage.state[UNUSED])


@helper
def _rank_blocks(cargo: Cargo, stowage: Stowage, table: Ints) -> int:
    """GRASP: each shape's block of the most boxes. A wall is one box deep, and scores its face; a block its volume."""
    space, count, is_wall = stowage.space, 0, stowage.state[IS_WALL]
    for shape in range(len(cargo.shapes)):
        if not _fits(cargo, stowage, shape, space[LENGTH], space[WIDTH]):
            continue
        box, stock = cargo.shapes[shape, BOX:], stowage.left[cargo.shapes[shape, blocks.KIND]]
        along_x, along_y, along_z = 0, 0, 0
        for deep in range(min(1 if is_wall else space[LENGTH] // box[0], stock), 0, -1):
            wide, high = _fullest_grid(space[WIDTH] // box[1], space[HEIGHT] // box[2], stock // deep)
            if deep * wide * high > along_x * along_y * along_z:
                along_x, along_y, along_z = deep, wide, high
        face = along_y * box[1] * along_z * box[2]
        volume = face * along_x * box[0]
        score = face if is_wall else volume
        count = _offer(
            table,
            count,
            (
                score,
                volume,
                shape,
                along_x,
                along_y,
                along_z,
                _cut_of(space, along_x * box[0], along_y * box[1]),
                NONE,
                0,
                0,
            ),
        )
    return count


@helper
def _rank_single_slabs(cargo: Cargo, stowage: Stowage) -> int:
    """Tabu search: each shape's slab of the most boxes, by the floor that it covers."""
    space, count = stowage.space, 0
    for shape in range(len(cargo.shapes)):
        if _fits(cargo, stowage, shape, space[LENGTH], space[WIDTH]):
            box, stock = cargo.shapes[shape, BOX:], stowage.left[cargo.shapes[shape, blocks.KIND]]
            along_x, along_y = _fullest_grid(space[LENGTH] // box[0], space[WIDTH] // box[1], stock)
            length, width = along_x * box[0], along_y * box[1]
            cut = _cut_of(space, length, width)
            filling = length * width, length * width * box[2], shape, along_x, along_y, 1, cut, NONE, 0, 0
            count = _offer(stowage.first_slabs, count, filling)
    return count


@helper
def _rank_slab_pairs(cargo: Cargo, stowage: Stowage, firsts: int, table: Ints) -> int:
    """Tabu search: each of the first slabs alone, and with each shape's slab in front of it or beside it."""
    space, count = stowage.space, 0
    for index in range(firsts):
        first = stowage.first_slabs[index]
        floor, volume, shape, along_x, along_y = (
            first[SCORE],
            first[VOLUME],
            first[SHAPE],
            first[ALONG_X],
            first[ALONG_Y],
        )
        count = _offer(table, count, (floor, volume, shape, along_x, along_y, 1, first[CUT], NONE, 0, 0))
        kind = cargo.shapes[shape, blocks.KIND]
        stowage.left[kind] -= along_x * along_y
        for cut in range(2):
            length = space[LENGTH] - (along_x * cargo.shapes[shape, BOX] if cut == FRONT_WHOLE else 0)
            width = space[WIDTH] - (along_y * cargo.shapes[shape, BOX + 1] if cut == SIDE_WHOLE else 0)
            if count == len(table) and floor + length * width < table[-1, SCORE]:
                continue
            for second in range(len(cargo.shapes)):
                if _fits(cargo, stowage, second, length, width):
                    box, stock = cargo.shapes[second, BOX:], stowage.left[cargo.shapes[second, blocks.KIND]]
                    second_x, second_y = _fullest_grid(length // box[0], width // box[1], stock)
                    more = second_x * box[0] * second_y * box[1]
                    pair = (
                        floor + more,
                        volume + more * box[2],
                        shape,
                        along_x,
                        along_y,
                        1,
                        cut,
                        second,
                        second_x,
                        second_y,
                    )
                    count = _offer(table, count, pair)
        stowage.left[kind] += along_x * along_y
    return count


@helper
def _fullest_grid(most_first: int, most_second: int, stock: int) -> tuple[int, int]:
    """The grid of the most boxes within these limits; of equal ones, the longest in the second direction."""
    first, second = 0, 0
    for across in range(min(most_second, stock), 0, -1):
        if across * most_first <= first * second or first * second == stock:
            break
        along = min(most_first, stock // across)
        if along * across > first * second:
            first, second = along, across
    return first, second


@helper
def _offer(table: Ints, count: int, filling: Filling) -> int:
    """Sorts a filling in by score and then volume. Of those that are equal in both, only the first is kept."""
    key, rank = (filling[SCORE], filling[VOLUME]), count
    while rank > 0 and (table[rank - 1, SCORE], table[rank - 1, VOLUME]) < key:
        rank -= 1
    if rank == len(table) or (rank > 0 and (table[rank - 1, SCORE], table[rank - 1, VOLUME]) == key):
        return count
    count = min(count + 1, len(table))
    for later in range(count - 1, rank, -1):
        copy_row(table[later - 1], table[later])
    for column in range(len(filling)):
        table[rank, column] = filling[column]
    return count


@helper
def _cut_of(space: Ints, length: int, width: int) -> int:
    """The cut that leaves the largest single remainder of the floor."""
    front, side = (space[LENGTH] - length) * space[WIDTH], space[LENGTH] * (space[WIDTH] - width)
    return FRONT_WHOLE if front >= side else SIDE_WHOLE


@helper
def place(cargo: Cargo, stowage: Stowage, filling: Ints) -> None:
    """Puts a filling into `space`."""
    state, space = stowage.state, stowage.space
    copy_row(filling, stowage.fillings[state[DECISIONS]])
    state[DECISIONS] += 1
    state[LOADED] += filling[VOLUME]
    second, whole = filling[SECOND_SHAPE], state[SPACES]
    cut = FRONT_WHOLE if state[IS_WALL] else filling[CUT]
    _place_block(cargo, stowage, filling[SHAPE], (filling[ALONG_X], filling[ALONG_Y], filling[ALONG_Z]), cut)
    if second != NONE:  # it goes into the remainder that was kept whole
        copy_row(stowage.spaces[whole], space)
        state[SPACES] -= 1
        copy_row(stowage.spaces[state[SPACES]], stowage.spaces[whole])
        along_x, along_y, box = filling[SECOND_X], filling[SECOND_Y], cargo.shapes[second, BOX:]
        _place_block(cargo, stowage, second, (along_x, along_y, 1), _cut_of(space, along_x * box[0], along_y * box[1]))


@helper
def _place_block(cargo: Cargo, stowage: Stowage, shape: int, grid: tuple[int, int, int], cut: int) -> None:
    """Adds the remainders in this order: the one kept whole, the other on the floor, and the one above the block."""
    state, space, block = stowage.state, stowage.space, stowage.blocks[stowage.state[BLOCKS]]
    block[blocks.KIND] = cargo.shapes[shape, blocks.KIND]
    for axis in range(3):
        block[blocks.PLACE + axis], block[blocks.GRID + axis] = space[axis], grid[axis]
        block[blocks.SIZE + axis] = grid[axis] * cargo.shapes[shape, BOX + axis]
    state[BLOCKS] += 1
    state[BOXES] += grid[0] * grid[1] * grid[2]
    stowage.left[block[blocks.KIND]] -= grid[0] * grid[1] * grid[2]
    x, y, z = space[X], space[Y], space[Z]
    length, width, height = block[blocks.SIZE], block[blocks.SIZE + 1], block[blocks.SIZE + 2]
    front, side = space[LENGTH] - length, space[WIDTH] - width
    if cut == FRONT_WHOLE:
        _add_space(stowage, x + length, y, z, front, space[WIDTH], space[HEIGHT])
        _add_space(stowage, x, y + width, z, length, side, space[HEIGHT])
    else:
        _add_space(stowage, x, y + width, z, space[LENGTH], side, space[HEIGHT])
        _add_space(stowage, x + length, y, z, front, width, space[HEIGHT])
    _add_space(stowage, x, y, z + height, length, width, space[HEIGHT] - height)


@helper
def _add_space(stowage: Stowage, x: int, y: int, z: int, length: int, width: int, height: int) -> None:
    """An empty one is added too, which keeps the remainders in known rows; it is dropped when its turn comes."""
    space = stowage.spaces[stowage.state[SPACES]]
    space[X], space[Y], space[Z] = x, y, z
    space[LENGTH], space[WIDTH], space[HEIGHT] = length, width, height
    stowage.state[SPACES] += 1


@inline
def _volume(space: Ints) -> int:
    return space[LENGTH] * space[WIDTH] * space[HEIGHT]


@helper
def _in_common(one: Ints, two: Ints, axis: int) -> int:
    end = min(one[axis] + one[LENGTH + axis], two[axis] + two[LENGTH + axis])
    return max(end - max(one[axis], two[axis]), 0)


@helper
def copy_row(source: Ints, target: Ints) -> None:
    for column in range(len(source)):
        target[column] = source[column]
