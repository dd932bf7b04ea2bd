from fractions import Fraction
from functools import cache
from itertools import combinations, product

import pytest
from hypothesis import given, settings

from packviz.formats.read import read
from packviz.model.bundled import INSTANCES
from packviz.model.instance import Instance
from packviz.model.parts import Container, Item
from packviz.model.search import Verdict
from packviz.solvers.explaining.explainer import Explainer
from tests.solvers.methods.cases import instances, kinds_of, rectangles, solve, watched, ways_of
from tests.solvers.methods.plain_geometry import (
    distance,
    is_free,
    look_ahead,
    maximal_rectangles,
    overlap,
    shared,
    touch,
    walls,
)


def counts_for_distance(measure, size, placed, piece, pair):
    """The test of whether d is measured to a solid."""
    if measure == "all":
        return lambda _: True
    if measure == "space":
        holders = [space for space in maximal_rectangles(size, placed) if shared(space, piece) == list(piece[2:])]
        area = max(holders, key=lambda space: (space[2] * space[3], space[2]))
    else:
        low, high = [0, 0], list(size)
        for solid in pair:
            axis = shared(piece, solid).index(0)
            if solid[axis] < piece[axis]:
                low[axis] = piece[axis]
            else:
                high[axis] = solid[axis]
        area = (*low, high[0] - low[0], high[1] - low[1])
    return lambda solid: overlap(solid, area) or touch(solid, area)


def degrees(size, placed, sizes, measure="all"):
    """For every corner-occupying action, (d² / (w h), the solids touched, d)."""
    solids, found = walls(size) + list(placed), {}
    for (w, h), x, y in product(sizes, range(size[0]), range(size[1])):
        piece = (x, y, w, h)
        touched = [solid for solid in solids if touch(piece, solid)] if is_free(piece, size, placed) else []
        for pair in combinations(touched, 2):
            if {shared(piece, solid).index(0) for solid in pair} == {0, 1}:
                counts = counts_for_distance(measure if len(touched) == 2 else "all", size, placed, piece, pair)
                d = min(distance(piece, solid) for solid in solids if solid not in pair and counts(solid))
                found[piece] = Fraction(d * d, w * h), touched, d
    return found


def tie_keys(ties, piece, touched):
    x, y, w, h = piece
    length = sum(sum(shared(piece, solid)) for solid in touched)
    sides = len({(axis, solid[axis] < piece[axis]) for solid in touched for axis in [shared(piece, solid).index(0)]})

    def solid_at(*cell):
        return any(overlap((*cell, 1, 1), solid) for solid in touched)

    columns, rows = ((x, x - 1), (x + w - 1, x + w)), ((y, y - 1), (y + h - 1, y + h))
    corners = sum(solid_at(beside, row) and solid_at(column, over) for column, beside in columns for row, over in rows)
    return {
        "random": (-len(touched),),
        "area": (-len(touched), -w * h, -length),
        "sides": (-sides, -corners, -length),
        "ha": (-corners, -sides, y, x, h > w, -w * h, -max(w, h)),
    }[ties]


@pytest.mark.parametrize(
    ("ties", "measure"),
    [("random", "all"), ("area", "all"), ("sides", "all"), ("sides", "region"), ("random", "space")],
)
@settings(max_examples=12)
@given(instance=instances(side=12))
def test_every_step_is_one_that_the_twin_ranks_first(ties, measure, instance):
    result, size = solve(instance, "caving-greedy", ties=ties, distance=measure), instance.containers[0].size
    placed, left = rectangles(result), [item.count for item in instance.items]

    def open_actions(count):
        sizes = {way for item, some in zip(instance.items, left, strict=True) if some for way in ways_of(item, size)}
        return degrees(size, placed[:count], sizes, measure)

    assert placed[0][:2] == (0, 0)
    for index, step in enumerate(Explainer(result)):
        actions, (_, _, w, h) = open_actions(index), placed[index]
        keys = {action: (loose, *tie_keys(ties, action, touched)) for action, (loose, touched, _) in actions.items()}
        if index:  # the chosen one comes first, and so do the other listed candidates, in order
            listed = [keys[tuple(candidate.boxes[0, 1:])] for candidate in step.candidates]
            assert (
                listed == sorted(listed) and list(dict.fromkeys(listed)) == sorted({*keys.values()})[: len({*listed})]
            )
        _, touched, gap = actions[placed[index]]
        expected = {"degree": 1 - gap / (w * h) ** 0.5, "distance": gap, "contacts": len(touched)}
        assert step.scores == pytest.approx(expected)
        assert sum(abs(a - b) for a, b in zip(step.distance.start, step.distance.end, strict=True)) == gap
        assert len(step.neighbours) == 2 and step.candidates[0].chosen
        left[step.boxes[0, 0]] -= 1
    assert not open_actions(len(placed))


@settings(max_examples=6)
@given(instances(side=8, items=4, count=1))
def test_ha_chooses_as_its_twin(instance):
    size, (ways, counts) = instance.containers[0].size, kinds_of(instance)

    @cache
    def ranked(state):
        keyed = [
            ((loose, *tie_keys("ha", piece, touched), kind), (piece, kind))
            for kind, left in enumerate(state[1])
            for piece, (loose, touched, _) in degrees(size, state[0], ways[kind] if left else []).items()
        ]
        return [action for _, action in sorted(keyed)]

    def play(state, action):
        return (*state[0], action[0]), tuple(count - (kind == action[1]) for kind, count in enumerate(state[1]))

    assert rectangles(solve(instance, "ha", threads=2)) == list(look_ahead(((), tuple(counts)), ranked, play, ranked))


def test_the_three_distances_choose_differently_in_one_position_of_the_gallery_example():
    instance = read(INSTANCES / "distances.json")
    results = [solve(instance, "caving-greedy", distance=measure) for measure in ("all", "region", "space")]
    assert len({tuple(rectangles(result)[:3]) for result in results}) == 1
    assert len({rectangles(result)[3] for result in results}) == 3


def test_ha_fills_the_small_published_sheets(data):
    for path in sorted((data / "benchmarks" / "hopper-turton").glob("c[123]-*.ins2D")):
        assert solve(read(path), "ha", threads=2).utilisation == 1, path.name


def test_it_restarts_with_each_piece_each_way_up_and_keeps_the_best():
    instance = Instance((Container((13, 11)),), (Item((5, 4), 3), Item((7, 3), 4, rotation="none"), Item((6, 6), 2)))
    result, (restarts,) = watched(instance, "caving-greedy")
    ways, counts = kinds_of(instance)
    expected = [(0, 0, *way) for own, count in zip(ways, counts, strict=True) for way in list(own) * count]
    assert [rectangles(trial.layout)[0] for trial in restarts.trials] == expected
    (best,) = (trial for trial in restarts.trials if trial.verdict == Verdict.BEST)
    assert rectangles(best.layout) == rectangles(result) and best.value == max(trial.value for trial in restarts.trials)


def test_the_seed_decides_the_ties():
    instance = Instance((Container((23, 19)),), tuple(Item((2 + n % 5, 3 + n % 4), 2) for n in range(14)))
    layouts = [tuple(rectangles(solve(instance, "caving-greedy", seed=seed))) for seed in (0, 0, 1, 2)]
    assert layouts[0] == layouts[1] and len(set(layouts)) == 3
