"""The rules of stacking: overhang, the weight that each box bears, and the order of unloading."""

from __future__ import annotations

from math import gcd

from packviz.model.grid import Ints
from packviz.solvers.compiling.jit import helper, inline
from packviz.solvers.engines.beam.blocks import FOOT, PIECES, REPEATS, STOP, WEIGHT
from packviz.solvers.engines.beam.catalog import ROOM, SUPPORT_PARTS, Settings
from packviz.solvers.engines.beam.spaces import meets
from packviz.solvers.engines.beam.state import BLOCK_MASK, HIGH, LINKS, LOW, MOVE, PLACED, STACKS, State

# A stack is one vertical column of a grid block: a cuboid, then these.
SPARE, OWN_WEIGHT, FIRST_LINK, END_LINK, RESTING = range(6, 11)
CARRIER, AREA = 0, 1


@helper
def may_overhang(settings: Settings, limits: Ints, state: State, space: int, block: Ints) -> bool:
    """Whether the block, sketched in the next row of `placed`, may stick out beyond its platform.

    The box at its outer corner rests on the least, so that one decides.
    """
    placed, sketch, resting = state.placed, state.tally[PLACED], SUPPORT_PARTS
    for axis in range(2):
        if placed[sketch, LOW + axis] < 0 or placed[sketch, HIGH + axis] > limits[ROOM, axis]:
            return False
        beyond = block[axis] - (state.spaces[space, HIGH + axis] - state.spaces[space, LOW + axis])
        resting *= max(block[FOOT + axis] - max(beyond, 0), 0)
    if resting < settings.support * block[FOOT] * block[FOOT + 1]:
        return False
    placed[sketch, HIGH + 2] += 1  # nothing may come to lie on it that is there already
    clear = True
    for other in range(sketch):
        clear &= not meets(placed, sketch, placed, other, 0)
    placed[sketch, HIGH + 2] -= 1
    return clear


@helper
def keeps_order(table: Ints, state: State, stop: int) -> bool:
    """Whether the sketched block is in the way of none for an earlier stop, and has none for a later stop in its
    own."""
    placed, sketch = state.placed, state.tally[PLACED]
    for other in range(sketch):
        its_stop = table[placed[other, MOVE] & BLOCK_MASK, STOP]
        if its_stop == 0 or its_stop == stop:
            continue
        later, earlier = (placed[other], placed[sketch]) if its_stop > stop else (placed[sketch], placed[other])
        in_front = later[LOW] >= earlier[HIGH] and _share_axis(later, earlier, 2)
        above = later[LOW + 2] >= earlier[HIGH + 2] and _share_axis(later, earlier, 0)
        if (in_front or above) and _share_axis(later, earlier, 1):
            return False
    return True


@inline
def _share_axis(one: Ints, other: Ints, axis: int) -> bool:
    return bool(one[LOW + axis] < other[HIGH + axis] and other[LOW + axis] < one[HIGH + axis])


@helper
def bear(state: State, extra: Ints, block: Ints, max_load: int, commit: bool) -> bool:
    """Whether all that lies under the sketched grid block can bear it. With `commit`, it does from now on."""
    stacks, old = state.stacks, state.tally[STACKS]
    count = old + block[REPEATS] * block[REPEATS + 1]
    links = _add_stacks(state, block, max_load)
    if links < 0:
        return False
    for stack in range(count):
        extra[stack] = 0
    # Carriers are always older than what they carry, so one pass from the newest reaches the floor.
    for stack in range(count - 1, -1, -1):
        if extra[stack] > stacks[stack, SPARE]:
            return False
        passed = extra[stack] if stack < old else stacks[stack, OWN_WEIGHT]
        if passed > 0:
            for link in range(stacks[stack, FIRST_LINK], stacks[stack, END_LINK]):
                extra[state.links[link, CARRIER]] += _share(passed, state.links[link, AREA], stacks[stack, RESTING])
    if commit:
        for stack in range(old):
            stacks[stack, SPARE] -= extra[stack]
        state.tally[STACKS], state.tally[LINKS] = count, links
    return True


@inline
def _add_stacks(state: State, block: Ints, max_load: int) -> int:
    """Writes the block's stacks and their links after the committed ones. Returns the count of links, or -1."""
    stacks, sketch, links = state.stacks, state.placed[state.tally[PLACED]], state.tally[LINKS]
    box_weight = block[WEIGHT] // block[PIECES]
    for index in range(block[REPEATS] * block[REPEATS + 1]):
        stack = stacks[state.tally[STACKS] + index]
        along = index % block[REPEATS], index // block[REPEATS]
        for axis in range(2):
            stack[LOW + axis] = sketch[LOW + axis] + along[axis] * block[FOOT + axis]
            stack[HIGH + axis] = stack[LOW + axis] + block[FOOT + axis]
        stack[HIGH + 2], stack[OWN_WEIGHT] = sketch[HIGH + 2], box_weight * block[REPEATS + 2]
        stack[SPARE] = max_load - stack[OWN_WEIGHT] + box_weight
        stack[FIRST_LINK], stack[RESTING] = links, 0
        for other in range(state.tally[STACKS] if sketch[LOW + 2] > 0 else 0):
            if stacks[other, HIGH + 2] == sketch[LOW + 2]:
                area = 1
                for axis in range(2):
                    high = min(stack[HIGH + axis], stacks[other, HIGH + axis])
                    area *= max(high - max(stack[LOW + axis], stacks[other, LOW + axis]), 0)
                if area > 0:
                    if links == len(state.links):
                        return -1
                    state.links[links, CARRIER], state.links[links, AREA] = other, area
                    stack[RESTING] += area
                    links += 1
        stack[END_LINK] = links
    return int(links)


@inline
def _share(load: int, area: int, resting: int) -> int:
    """At least load * area / resting, without overflow."""
    if area == resting:
        return load
    whole, rest = load // resting, load % resting
    if resting >= 2**31:
        common = gcd(area, resting)
        area, resting = area // common, resting // common
        if resting >= 2**31:
            area, resting = (area >> 10) + 1, resting >> 10
        whole, rest = load // resting, load % resting
    return whole * area + (rest * area + resting - 1) // resting
