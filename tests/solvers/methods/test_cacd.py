import math
from functools import cache
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings

from packviz.formats.options import ProblemOptions
from packviz.formats.read import read
from packviz.model.instance import Instance
from packviz.model.parts import Container, Item
from packviz.solvers.explaining import whatif
from packviz.solvers.explaining.explainer import Explainer
from tests.solvers.methods.cases import instances, kinds_of, solve
from tests.solvers.methods.plain_geometry import distance, is_free, look_ahead, shared, touch, volume, walls


def corners(size, placed):
    """The free unit cubes with a solid behind them on every axis, as a point and the free directions."""
    solid = np.pad(np.zeros(size, bool), 1, constant_values=True)
    for x, y, z, length, width, height in placed:
        solid[x + 1 : x + 1 + length, y + 1 : y + 1 + width, z + 1 : z + 1 + height] = True
    found = []
    for signs in product((1, -1), repeat=3):
        walled = np.all([np.roll(solid, sign, axis) for axis, sign in enumerate(signs)], axis=0) & ~solid
        found += [(*(cell - (np.array(signs) > 0)).tolist(), *signs) for cell in np.argwhere(walled)]
    return found


def degree(size, placed, block, boxes):
    solids = walls(size) + list(placed)
    touched = [solid for solid in solids if touch(block, solid)]
    faces = {(axis, solid[axis] > block[axis]) for solid in touched for axis in [shared(block, solid).index(0)]}
    area = sum(math.prod(length for length in shared(block, solid) if length) for solid in touched)

    def reaches_in(solid):
        return all(
            solid[a] < block[a] + block[3 + a] if high else solid[a] + solid[3 + a] > block[a] for a, high in faces
        )

    d = min((distance(block, solid) for solid in solids if solid not in touched and reaches_in(solid)), default=0)
    length, width, height = block[3:]
    r = area / (2 * (length * width + width * height + height * length))
    return 100 * len(faces) + 10 * math.exp(-d * boxes / volume(block) ** (1 / 3)) + r


class Twin:
    def __init__(self, instance, first_corner=0, most_boxes=99):
        self.size, self.first_corner, self.most_boxes = instance.containers[0].size, first_corner, most_boxes
        self.ways, counts = kinds_of(instance)
        self.empty, self.ranked = ((), tuple(counts)), cache(self._ranked)

    def keyed(self, state):
        (placed, left), axes = state, sorted(range(3), key=lambda axis: -self.size[axis])
        free = corners(self.size, placed)
        for corner, kind in product(free if placed else [free[self.first_corner]], range(len(left))):
            for (box, number), grid in product(self.ways[kind].items(), arrangements(min(left[kind], self.most_boxes))):
                size = tuple(side * along for side, along in zip(box, grid, strict=True))
                block = (*(corner[a] - size[a] * (corner[3 + a] < 0) for a in range(3)), *size)
                if is_free(block, self.size, placed):
                    key = -degree(self.size, placed, block, math.prod(grid)), -volume(block), -max(size), -min(size)
                    key += (*(block[axis] for axis in axes), number, -math.prod(box), -max(box), -min(box), kind, grid)
                    yield key, (block, kind, grid)

    def _ranked(self, state):
        return list(dict.fromkeys(action for _, action in sorted(self.keyed(state))))

    @staticmethod
    def play(state, action):
        (placed, left), (block, kind, grid) = state, action
        return (*placed, block), tuple(count - math.prod(grid) * (index == kind) for index, count in enumerate(left))


@cache
def arrangements(boxes):
    return [grid for grid in product(range(1, boxes + 1), repeat=3) if math.prod(grid) <= boxes]


def blocks(result):
    layout = result.layouts[0]
    found = []
    for boxes in np.split(layout.boxes, layout.ends[:-1]):
        low, high = boxes[:, 1:4].min(axis=0), (boxes[:, 1:4] + boxes[:, 4:]).max(axis=0)
        found.append((*low.tolist(), *(high - low).tolist()))
    return tuple(found)


@settings(max_examples=25)
@given(instances(3, side=10, items=4, count=6))
def test_cacd0_chooses_as_its_twin_and_shows_the_same_corners_and_degree(instance):
    twin, result = Twin(instance), solve(instance, "cacd0")
    placed = look_ahead(twin.empty, twin.ranked, twin.play, None)
    assert blocks(result) == placed
    for index, step in enumerate(Explainer(result)):
        assert sorted(map(tuple, step.corners.tolist())) == sorted(corners(twin.size, placed[: index + 1]))
        assert step.scores["degree"] == pytest.approx(degree(twin.size, placed[:index], placed[index], len(step.boxes)))
        assert len(step.neighbours) == 3 and step.candidates[0].chosen
        ends = zip(step.distance.start, step.distance.end, strict=True) if step.distance else ()
        assert sum(abs(start - end) for start, end in ends) == step.scores["distance"]


@settings(max_examples=8)
@given(instances(3, side=7, items=3, count=5))
def test_cacd1_chooses_as_its_twin(instance):
    twin = Twin(instance)
    expected = look_ahead(twin.empty, twin.ranked, twin.play, lambda state: twin.ranked(state)[:4])
    assert blocks(solve(instance, "cacd1", threads=2, candidates=4, opposite=False)) == expected
    mirror = Twin(instance, first_corner=-1)
    again = look_ahead(mirror.empty, mirror.ranked, mirror.play, lambda state: mirror.ranked(state)[:4])
    result = solve(instance, "cacd1", candidates=4)
    assert result.layouts[0].volume == max(sum(map(volume, placed)) for placed in (expected, again))
    assert blocks(result) in (expected, again) and Explainer(result).step(1).columns[1].name == "Ahead"


@settings(max_examples=6)
@given(instances(3, side=7, items=3, count=3))
def test_without_blocks_both_choose_as_the_twin_does_among_single_boxes(instance):
    twin = Twin(instance, most_boxes=1)
    assert blocks(solve(instance, "cacd0", blocks=False)) == look_ahead(twin.empty, twin.ranked, twin.play, None)
    expected = look_ahead(twin.empty, twin.ranked, twin.play, lambda state: twin.ranked(state)[:3])
    assert blocks(solve(instance, "cacd1", blocks=False, candidates=3, opposite=False)) == expected


@settings(max_examples=10)
@given(instances(3, side=10, items=4, count=6))
def test_the_map_scores_blocks_in_free_corners_as_the_twin_does(instance):
    result, size = solve(instance, "cacd0"), instance.containers[0].size
    done = min(2, result.step_count - 1)
    step, placed = Explainer(result).step(done + 1), blocks(result)[:done]
    offers = [move for item in range(len(instance.items)) for move in whatif.legal_moves(result, done, item)]
    assert max(move.score for move in offers) <= step.scores["degree"] + 1e-9
    assert {tuple(move.corner) for move in offers} <= set(corners(size, placed)) and offers
    for move in offers:
        low, high = move.boxes[:, 1:4].min(axis=0), (move.boxes[:, 1:4] + move.boxes[:, 4:]).max(axis=0)
        block = (*low.tolist(), *(high - low).tolist())
        assert move.score == pytest.approx(degree(size, placed, block, len(move.boxes)))
    assert len(step.terms[0].regions) == step.scores["faces"]


def test_eight_boxes_give_the_38_arrangements_of_the_paper():
    instance = Instance((Container((99, 99, 99)),), (Item((2, 3, 5), 8, rotation="none"),))
    assert Explainer(solve(instance, "cacd0")).step(1).candidate_count == 38


def test_cacd1_reaches_the_published_loads(data):
    for index in range(1, 16):
        instance = read(data / "benchmarks" / "thpack" / "thpack8.txt", ProblemOptions(index=index))
        result = solve(instance, "cacd1", threads=2)
        if index in (2, 6):
            assert result.utilisation >= {2: 0.982, 6: 0.962}[index]
        else:
            assert result.placed == instance.piece_count
