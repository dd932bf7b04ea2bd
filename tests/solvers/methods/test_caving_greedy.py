from fractions import Fraction
from itertools import combinations, product

import pytest
from hypothesis import given, settings

from packviz.model.instance import Instance
from packviz.model.parts import Container, Item
from packviz.solvers.explaining.explainer import Explainer
from packviz.solvers.running.run import Reached, Run
from tests.solvers.methods.cases import instances, kinds_of, rectangles, solve, ways_of
from tests.solvers.methods.plain_geometry import distance, is_free, shared, touch, walls


def degrees(size, placed, sizes):
    """For every corner-occupying action, (d² / (w h), pieces touched, d)."""
    solids, found = walls(size) + placed, {}
    for (w, h), x, y in product(sizes, range(size[0]), range(size[1])):
        piece = (x, y, w, h)
        touched = [solid for solid in solids if touch(piece, solid)] if is_free(piece, size, placed) else []
        for pair in combinations(touched, 2):
            if {shared(piece, solid).index(0) for solid in pair} == {0, 1}:
                d = min(distance(piece, solid) for solid in solids if solid not in pair)
                found[piece] = Fraction(d * d, w * h), len(touched), d
    return found


@pytest.mark.parametrize("ties", ["random", "area"])
@settings(max_examples=15)
@given(instance=instances(side=12))
def test_every_step_is_one_that_the_twin_ranks_first(ties, instance):
    result, size = solve(instance, "caving-greedy", ties=ties), instance.containers[0].size
    placed, left = rectangles(result), [item.count for item in instance.items]

    def open_actions(count):
        sizes = {way for item, some in zip(instance.items, left, strict=True) if some for way in ways_of(item, size)}
        return degrees(size, placed[:count], sizes)

    assert placed[0][:2] == (0, 0)
    for index, step in enumerate(Explainer(result)):
        actions, (_, _, w, h) = open_actions(index), placed[index]
        solids = walls(size) + placed[:index]
        by_area = {a: (-a[2] * a[3], -sum(sum(shared(a, s)) for s in solids if touch(a, s))) for a in actions}
        keys = {a: (loose, -p, ties == "area" and by_area[a]) for a, (loose, p, _) in actions.items()}
        assert index == 0 or keys[placed[index]] == min(keys.values())
        _, contacts, gap = actions[placed[index]]
        assert step.scores == pytest.approx({"degree": 1 - gap / (w * h) ** 0.5, "distance": gap, "contacts": contacts})
        assert sum(abs(a - b) for a, b in zip(step.distance.start, step.distance.end, strict=True)) == gap
        assert len(step.neighbours) == 2 and step.candidates[0].chosen
        left[step.boxes[0, 0]] -= 1
    assert not open_actions(len(placed))


def test_it_restarts_with_each_piece_each_way_up_and_keeps_the_best():
    instance = Instance((Container((13, 11)),), (Item((5, 4), 3), Item((7, 3), 4, rotation="none"), Item((6, 6), 2)))
    run = Run(instance, "caving-greedy")
    restarts = [event.result for event in run.events() if isinstance(event, Reached)]
    ways, counts = kinds_of(instance)
    expected = [(0, 0, *way) for own, count in zip(ways, counts, strict=True) for way in list(own) * count]
    assert [rectangles(restart)[0] for restart in restarts] == expected
    assert run.result().utilisation == max(restart.utilisation for restart in restarts)


def test_the_seed_decides_the_ties():
    instance = Instance((Container((23, 19)),), tuple(Item((2 + n % 5, 3 + n % 4), 2) for n in range(14)))
    layouts = [tuple(rectangles(solve(instance, "caving-greedy", seed=seed))) for seed in (0, 0, 1, 2)]
    assert layouts[0] == layouts[1] and len(set(layouts)) == 3
