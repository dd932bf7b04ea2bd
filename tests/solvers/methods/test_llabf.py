from itertools import groupby, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from packviz.formats.options import ProblemOptions
from packviz.formats.read import read
from packviz.model.instance import Instance
from packviz.model.parts import Container, Item
from packviz.solvers.events import Progress
from packviz.solvers.explaining.explainer import Explainer
from packviz.solvers.geometry.chance import seeded
from packviz.solvers.methods.llabf.arrays import DECODERS
from packviz.solvers.methods.llabf.breeding import Breeding, breed
from packviz.solvers.running.run import Reached, Run
from tests.solvers.methods.cases import instances, rectangles, solve, ways_of
from tests.solvers.methods.plain_geometry import cells, is_free

WALL = 10**9


def lowest(levels):
    """The x, level and width of the lowest segment of a list of column heights, and the levels beside it."""
    y = min(levels)
    x = levels.index(y)
    gap = len(list(next(groupby(levels[x:]))[1]))
    return x, y, gap, [WALL, *levels][x], [*levels, WALL][x + gap]


def by_rules(queue, total, gap, room, left, right):
    """The piece, as its index and size, that the first rule to find one chooses."""
    fits = [(i, w, h) for i, ways in enumerate(queue) for w, h in ways if w <= gap and h <= room]
    near = [(i, *ways[0]) for i, ways in enumerate(queue[:7]) if ways[0][1] <= room]

    def largest(found):
        return sorted(found, key=lambda piece: -piece[1] * piece[2])

    found = (
        [(i, w, h) for i, w, h in fits if w == gap and h in (left, right)]
        or largest((i, w, h) for i, w, h in fits if w == gap)
        or [(i, w, h) for i, w, h in fits if h == left]
        or largest(one for one, two in product(near, near) if one != two and one[1] + two[1] == gap)
        or largest((i, w, h) for i, w, h in fits if i < max(total // 6, 1))
    )
    return found[0] if found else None


def llabf(queue, width, height):
    levels, placed, total = [0] * width, [], len(queue)
    while queue := [ways for ways in queue if min(h for _, h in ways) + min(levels) <= height]:
        x, y, gap, left, right = lowest(levels)
        if choice := by_rules(queue, total, gap, height - y, left - y, right - y):
            index, w, h = choice
            del queue[index]
            placed.append((x, y, w, h))
            levels[x : x + w] = [y + h] * w
        else:
            levels[x : x + gap] = [min(left, right)] * gap
    return placed


def lhl(queue, width, height):
    levels, placed = [0] * width, []
    for (w, h), *_ in queue:
        while min(levels) + h <= height:
            x, y, gap, left, right = lowest(levels)
            if w <= gap:
                placed.append((x, y, w, h))
                levels[x : x + w] = [y + h] * w
                break
            levels[x : x + gap] = [min(left, right)] * gap
    return placed


def in_order(name, queue, width, height):
    placed = []
    for (w, h), *_ in queue:
        x, y = width - w, max((p[1] + p[3] for p in placed), default=0)

        def free(x, y, w=w, h=h):
            return is_free((x, y, w, h), (width, WALL), placed)

        if name == "blf":
            y, x = next(place for place in product(range(y + 1), range(width)) if free(*place[::-1]))
        while free(x, y - 1) or free(x - 1, y):
            while free(x, y - 1):
                y -= 1
            while free(x - 1, y) and not (name == "ibl" and free(x, y - 1)):
                x -= 1
        if y + h <= height:
            placed.append((x, y, w, h))
    return placed


def twin(name, instance, genes=None):
    width, height = size = instance.containers[0].size
    pieces = [list(ways) for item in instance.items for ways in [ways_of(item, size)] * item.count if ways]
    queue = pieces if genes is None else [pieces[gene // 2][:: -1 if gene % 2 else 1] for gene in genes]
    if name in ("llabf", "lhl"):
        return {"llabf": llabf, "lhl": lhl}[name](queue, width, height or WALL)
    return in_order(name, queue, width, height or WALL)


either_goal = st.sampled_from(["fill", "strip"]).flatmap(lambda goal: instances(side=16, items=14, count=3, goal=goal))


@pytest.mark.parametrize("name", DECODERS)
@settings(max_examples=25)
@given(instance=either_goal)
def test_each_decoder_places_as_its_twin_alone_and_under_the_ga(name, instance):
    assert rectangles(solve(instance, name)) == twin(name, instance)
    evolved = solve(instance, "llabf-ga", decoder=name, population=4, generations=2)
    assert rectangles(evolved) == twin(name, instance, evolved.layouts[0].trace.record["order"])
    assert all(sum(term.decisive for term in step.terms) <= 1 for step in Explainer(evolved))


@settings(max_examples=20)
@given(either_goal)
def test_a_step_names_its_rule_and_all_under_the_skyline_is_packed_or_waste(instance):
    result = solve(instance, "llabf-ga", population=4, generations=1)
    for number, step in enumerate(Explainer(result), 1):
        (rule,) = (term for term in step.terms if term.decisive)
        assert f"({rule.name.partition(',')[0]})" in step.sentence
        assert (step.candidates[0].boxes == step.boxes).all()
        under = cells((x, 0, width, y) for x, y, width in step.skyline.tolist())
        assert sorted(cells(rectangles(result)[:number] + step.waste.tolist())) == sorted(under)
        assert step.order[step.order[:, 3] == number, 0].tolist() == [step.boxes[0, 0]]


def test_the_order_can_be_sorted():
    instance = Instance((Container((20, 20)),), (Item((2, 3)), Item((1, 9)), Item((5, 4))))
    for order, items in {"file": [0, 1, 2], "area": [2, 1, 0], "height": [1, 2, 0], "width": [2, 0, 1]}.items():
        assert solve(instance, "bl", order=order).layouts[0].boxes[:, 0].tolist() == items


def offspring(one, other, crossover, mutation):
    parents, children = np.array([one, other], np.int32), np.empty((3000, len(one)), np.int32)
    breeding = Breeding(np.array([0.5, 1.0]), crossover, mutation, seeded(1), np.empty(len(one), np.bool_))
    breed(breeding, parents, np.arange(2), children)
    return set(map(tuple, children.tolist()))


def circular_runs(count):
    return [[(start + n) % count for n in range(length + 1)] for start in range(count) for length in range(count)]


def test_crossover_copies_a_circular_run_and_fills_in_the_rest_in_order():
    parents, expected = [(0, 3, 4, 7), (6, 2, 1, 5)], set()
    for own, other, run in product(parents, parents, circular_runs(4)):
        rest = iter(gene for gene in own if gene // 2 not in {other[place] // 2 for place in run})
        expected.add(tuple(other[place] if place in run else next(rest) for place in range(4)))
    assert offspring(*parents, 1.0, 0.0) == expected


def test_mutation_flips_swaps_or_reverses():
    genes, expected = (0, 3, 4, 7), set()
    for run in circular_runs(4):
        expected.add(tuple(gene ^ (place in run) for place, gene in enumerate(genes)))
        for moved in (dict(zip(run, run[::-1], strict=True)), {run[0]: run[-1], run[-1]: run[0]}):
            expected.add(tuple(genes[moved.get(place, place)] for place in range(4)))
    assert offspring(genes, genes, 0.0, 1.0) == expected


def test_the_ga_charts_every_generation_and_shows_each_improvement():
    items = tuple(Item((7 + n * 5 % 23, 5 + n * 7 % 19)) for n in range(30))
    run = Run(Instance((Container((61, None)),), items, goal="strip"), "llabf-ga", settings={"generations": 40})
    events = list(run.events())
    points = [point for event in events if isinstance(event, Progress) for point in event.points]
    best = [curves["best height"] for _, curves in points]
    assert [generation for generation, _ in points] == list(range(41))
    assert best == sorted(best, reverse=True) and all(c["mean height"] >= c["best height"] for _, c in points)
    assert [event.result.top for event in events if isinstance(event, Reached)] == list(dict.fromkeys(best))


def test_the_ga_reaches_the_optimum_of_both_jakobs_instances(data):
    for name in ("J1.txt", "J2.txt"):
        instance = read(data / "benchmarks" / "jakobs" / name, ProblemOptions(goal="strip"))
        heights = [solve(instance, "llabf-ga", seed=s, population=20, generations=100).top for s in range(100)]
        assert heights.count(15) >= 98
