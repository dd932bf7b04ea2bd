from math import prod

import numpy as np
import pytest
from hypothesis import given, settings

from packviz.formats.options import ProblemOptions
from packviz.formats.read import read
from packviz.model.instance import Instance
from packviz.model.parts import Container, Item
from packviz.solvers import registry
from packviz.solvers.compiling import warming
from packviz.solvers.explaining.explainer import Explainer
from packviz.solvers.geometry.chance import below, seeded
from packviz.solvers.running.run import Reached, Run
from tests.solvers.methods.cases import instances, kinds_of, watched
from tests.solvers.methods.plain_geometry import shared, volume
from tests.solvers.methods.test_cacd import blocks

NAMES = ["tabu-3d", "grasp-3d"]


def fullest(room, box, stock):
    """The grid of the most boxes in two directions; of equal ones, the longest in the second."""
    most = [length // side for length, side in zip(room, box, strict=True)]
    grids = [(a, b) for a in range(1, most[0] + 1) for b in range(1, most[1] + 1) if a * b <= stock]
    return max(grids, key=lambda grid: (prod(grid), grid[1]), default=None)


def remainders(space, size, front_whole=None):
    """The one on the floor that is kept whole, the other one there, and the one above."""
    (x, y, z, length, width, height), (a, b, c) = space, size
    if front_whole is None:
        front_whole = (length - a) * width >= length * (width - b)
    above = (x, y, z + c, a, b, height - c)
    if front_whole:
        return [(x + a, y, z, length - a, width, height), (x, y + b, z, a, width - b, height), above]
    return [(x, y + b, z, length, width - b, height), (x + a, y, z, length - a, b, height), above]


def ranked(fillings):
    """A filling is (score, volume, blocks, the spaces that it leaves); a block is (region, kind, boxes)."""
    firsts = {}
    for filling in fillings:
        firsts.setdefault(filling[:2], filling)
    return [firsts[key] for key in sorted(firsts, reverse=True)]


class Twin:
    def __init__(self, instance, name):
        self.size, self.walls = instance.containers[0].size, name == "grasp-3d"
        ways, self.counts = kinds_of(instance)
        self.shapes = [(kind, box) for kind, own in enumerate(ways) for box in own]

    def slabs(self, space, left):
        for kind, box in self.shapes:
            if box[2] <= space[5] and (grid := fullest(space[3:5], box[:2], left[kind])):
                size = (grid[0] * box[0], grid[1] * box[1], box[2])
                yield size[0] * size[1], prod(size), [((*space[:3], *size), kind, prod(grid))], remainders(space, size)

    def slab_fillings(self, space, left):
        for first in ranked(self.slabs(space, left))[:32]:
            yield first
            ((region, kind, boxes),) = first[2]
            for front_whole in (True, False):
                whole, *others = remainders(space, region[3:], front_whole)
                for second in self.slabs(whole, [n - boxes * (k == kind) for k, n in enumerate(left)]):
                    yield first[0] + second[0], first[1] + second[1], first[2] + second[2], others + second[3]

    def block_fillings(self, space, left, is_wall):
        for kind, box in self.shapes:
            depths = range(min(space[3] // box[0], 1 if is_wall else 99), 0, -1)
            grids = [(n, *face) for n in depths if (face := fullest(space[4:], box[1:], left[kind] // n))]
            if grids:
                grid = max(grids, key=prod)
                size = tuple(n * side for n, side in zip(grid, box, strict=True))
                block = (*space[:3], *size), kind, prod(grid)
                yield prod(size[is_wall:]), prod(size), [block], remainders(space, size, is_wall or None)

    @staticmethod
    def joined(space, unused):
        options = []
        for other in unused:
            _, width, height = shared(space, other)
            if other[0] + other[3] == space[0] and min(width, height) > 0:
                low = other[0], max(space[1], other[1]), max(space[2], other[2])
                options.append(((*low, space[3] + other[3], width, height), other))
        best, other = max(options, key=lambda option: volume(option[0]), default=(space, None))
        if volume(best) <= volume(space):
            return space
        unused.remove(other)
        return best

    def build(self, choose):
        """The blocks and the ranks, when `choose` is given each decision's number and its fillings."""
        spaces, unused, left, placed, ranks = [(0, 0, 0, *self.size)], [], list(self.counts), [], []
        while spaces:
            if self.walls:
                space = spaces.pop()
                space = self.joined(space, unused) if spaces else space
                fillings = ranked(self.block_fillings(space, left, not spaces))
                unused += [space] * (not fillings and volume(space) > 0)
            else:
                spaces.remove(space := min(spaces, key=lambda space: (volume(space), space[:3])))
                fillings = ranked(self.slab_fillings(space, left))
            if fillings:
                ranks.append(choose(len(ranks), fillings[:30]))
                for region, kind, boxes in fillings[ranks[-1]][2]:
                    placed.append(region)
                    left[kind] -= boxes
                spaces += fillings[ranks[-1]][3]
        return tuple(placed), ranks

    def follow(self, ranks):
        return self.build(lambda decision, _: ranks[decision] if decision < len(ranks) else 0)

    def attempt(self, chance, ranks, place):
        """Another filling at one place; with no place, one at random at each."""

        def choose(decision, fillings):
            count = sum(not self.walls or filling[0] >= 0.7 * fillings[0][0] for filling in fillings)
            if place is not None and decision != place:
                return ranks[decision] if decision < place else 0
            if count == 1:
                return 0
            return below(chance, count) if place is None else (ranks[place] + 1 + below(chance, count - 1)) % count

        placed, chosen = self.build(choose)
        return sum(map(volume, placed)), place, chosen

    def search(self, moves):
        """The volumes that beat all before them, with their moves."""
        placed, ranks = self.follow([])
        chance, loaded, tabu_until, stalled = seeded(0), sum(map(volume, placed)), {}, 0
        records = [(0, loaded)]
        for move in range(1, moves + 1):
            tries = []
            for _ in range(1 if self.walls else 16):
                place = None
                if stalled < 200:
                    drawn = below(chance, len(ranks))
                    places = [*range(drawn, len(ranks)), *range(drawn)]
                    place = next((place for place in places if tabu_until.get(place, 0) < move), drawn)
                tries.append(self.attempt(chance, ranks, place))
            reached, place, chosen = max(tries, key=lambda tried: tried[0] * (tried[0] != loaded))
            if self.walls:
                stalled = 0 if place is None or reached > loaded else stalled + 1
            else:
                tabu_until[place] = move + 7
            if not self.walls or place is None or reached >= loaded:
                loaded, ranks = reached, chosen
            records += [(move, reached)] * (reached > records[-1][1])
        return records


@pytest.mark.parametrize("name", NAMES)
@settings(max_examples=20)
@given(instance=instances(3, side=14, items=5, count=12))
def test_each_layout_is_what_the_twin_builds_from_its_ranks_and_each_step_shows_its_rank(name, instance):
    result, rounds = watched(instance, name, effort=0.002)
    twin = Twin(instance, name)
    for shown in (result, *(trial.layout for found in rounds[-1:] for trial in found.trials[:3])):
        assert blocks(shown) == twin.follow(shown.layouts[0].trace.record["ranks"])[0]
    for step in Explainer(result):
        chosen = step.candidates[step.scores["rank"] - 1]
        assert chosen.chosen and {*map(tuple, step.boxes[:, 1:])} <= {*map(tuple, chosen.boxes[:, 1:])}
        assert [term.name for term in step.terms if term.decisive] == ["Rank" if step.scores["rank"] > 1 else "Cover"]


@pytest.mark.parametrize(("name", "moves"), [("tabu-3d", 15), ("grasp-3d", 450)])
def test_the_searches_move_as_their_twin(name, moves):
    sizes = [(14, 9, 15), (22, 15, 10), (19, 13, 11), (16, 17, 21), (10, 25, 18), (12, 11, 13)]
    instance = Instance((Container((73, 53, 41)),), tuple(Item(size, 9, rotation="upright") for size in sizes))
    warming.warm(registry.get(name), instance)
    reached = [event for event in Run(instance, name, effort=0.05).events() if isinstance(event, Reached)]
    found = [(int(event.label.partition(" ")[2] or 0), event.result.layouts[0].volume) for event in reached]
    with np.errstate(over="ignore"):
        expected = Twin(instance, name).search(moves)
    assert [record for record in found if record[0] <= moves] == expected and len(expected) > 2


@pytest.mark.parametrize(("name", "floors"), [("tabu-3d", {2: 0.941, 6: 0.937}), ("grasp-3d", {2: 0.901, 6: 0.892})])
def test_the_rivals_come_within_two_and_a_half_points_of_their_published_loads(data, name, floors):
    for index in range(1, 16):
        instance = read(data / "benchmarks" / "thpack" / "thpack8.txt", ProblemOptions(index=index))
        warming.warm(registry.get(name), instance)
        reached = (event.result for event in Run(instance, name, effort=4).events() if isinstance(event, Reached))
        assert any(result.complete or result.utilisation >= floors.get(index, 1) for result in reached), index
