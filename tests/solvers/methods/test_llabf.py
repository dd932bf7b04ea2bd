import math
from itertools import groupby, pairwise, product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from packviz.formats.options import ProblemOptions
from packviz.formats.read import read
from packviz.formats.saved_run import load_runs
from packviz.model.instance import Instance
from packviz.model.parts import Container, Item
from packviz.solvers import registry
from packviz.solvers.events import Progress
from packviz.solvers.explaining.explainer import Explainer
from packviz.solvers.geometry.chance import below, seeded, share
from packviz.solvers.methods.llabf import breeding, evolution
from packviz.solvers.methods.llabf.arrays import DECODERS
from packviz.solvers.methods.llabf.search_kernels import TRIAL_MOVES
from packviz.solvers.running.run import Reached, Run
from packviz.solvers.task import Task
from tests.solvers.methods.cases import instances, rectangles, solve, watched, ways_of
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
    near = [(i, *ways[0]) for i, ways in enumerate(queue[:14]) if ways[0][1] <= room]

    def largest(found):
        return sorted(found, key=lambda piece: -piece[1] * piece[2])

    found = (
        [(i, w, h) for i, w, h in fits if w == gap and h in (left, right)]
        or largest((i, w, h) for i, w, h in fits if w == gap)
        or [(i, w, h) for i, w, h in fits if h == left]
        or largest(
            one
            for one, two in product(near, near)
            if one[0] < 7 and 0 < two[0] - one[0] <= 7 and one[1] + two[1] == gap
        )
        or largest((i, w, h) for i, w, h in sorted(fits, key=lambda way: (way[0], -way[1])) if i < max(total // 6, 1))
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


STRIP = Instance(
    (Container((31, None)),), tuple(Item((4 + n * 5 % 11, 2 + n * 7 % 9)) for n in range(11)), goal="strip"
)


def task_of(instance, **given):
    return Task(instance, 0, instance.grid.counts, registry.get("llabf-ga").resolve(given))


def child_of(parents, row):
    """Sections 2.4 and 2.5, by the choices in a row of the lineage."""
    own, other, count = parents[row[breeding.OWN]], parents[row[breeding.OTHER]], len(parents[0])

    def run(start_column):
        return [(row[start_column] + offset) % count for offset in range(row[start_column + 1])]

    crossed = run(breeding.CROSS_START)
    rest = iter(gene for gene in own if gene // 2 not in {other[place] // 2 for place in crossed})
    child = [other[place] if place in crossed else next(rest) for place in range(count)]
    child = [gene ^ (place in run(breeding.TURN_START)) for place, gene in enumerate(child)]
    moved = run(breeding.REORDER_START)
    if moved and row[breeding.REORDERING] == breeding.SWAP_ENDS:
        moved = [moved[0], moved[-1]]
    sources = dict(zip(moved, moved[::-1], strict=True))
    return [child[sources.get(place, place)] for place in range(count)]


def test_each_child_is_what_its_lineage_says_and_fitter_parents_have_more():
    search = evolution.Generations(task_of(STRIP, population=21, pressure=3))
    parents, rows, ranks = search.breed_to(0), [], []
    for number in range(1, 60):
        children = search.breed_to(number)
        lineage, ranking = children.lineage[:-1].tolist(), np.argsort(parents.costs, kind="stable").tolist()
        expected = [child_of(parents.genes.tolist(), row) for row in lineage]
        assert children.genes.tolist() == [*expected, parents.genes[ranking[0]].tolist()]
        rows, parents = rows + lineage, children
        ranks += [ranking.index(row[breeding.OWN]) for row in lineage]
    columns = np.array(rows).T
    assert np.mean(columns[breeding.CROSS_LENGTH] > 0) == pytest.approx(0.95, abs=0.03)
    assert np.mean(columns[breeding.TURN_LENGTH] > 0) == pytest.approx(0.85, abs=0.04)
    assert ((columns[breeding.TURN_LENGTH] > 0) == (columns[breeding.REORDER_LENGTH] > 0)).all()
    assert np.mean(ranks) == pytest.approx(np.average(range(21), weights=(1 - 3 / 21) ** np.arange(21)), abs=0.4)


def test_a_child_is_shown_with_its_parents_its_crossed_run_and_its_mutation():
    _, rounds = watched(STRIP, "llabf-ga", decoder="bl", population=8, generations=4)
    assert [found.title for found in rounds] == [f"Generation {number}" for number in range(5)]
    for before, found in pairwise(rounds):
        earlier = {trial.label: trial for trial in before.trials}
        for child in found.trials:
            genes, parents = child.layout.genes, [parent.layout.genes for parent in child.parents]
            for parent in child.parents:
                assert rectangles(parent.layout) == rectangles(earlier[parent.label.partition(" of ")[0]].layout)
            assert (child.layout.layouts[0].boxes[genes.pieces, 0] == genes.items).all()
            assert (genes.crossed == parents[-1].crossed).all()
            crossing = genes.unmutated or genes
            own, other, made = (np.column_stack([one.items, one.turned]) for one in (parents[0], parents[-1], crossing))
            assert (made[genes.crossed] == other[genes.crossed]).all()
            assert (made[~genes.crossed] == own[~np.isin(own[:, 0], other[genes.crossed, 0])]).all()
            assert (made == np.column_stack([genes.items, genes.turned]))[~genes.mutated].all()


def walk_twin(name, instance, anneals, moves):
    """The heights of annealing or climbing that beat all before them, with their moves."""
    chance, genes, width = seeded(0), evolution.random_order(task_of(instance)).tolist(), instance.containers[0].size[0]

    def energy(genes):
        placed = twin(name, instance, genes)
        top = max(y + h for _, y, _, h in placed)
        return top, top + sum(w for _, y, w, h in placed if y + h == top) / width

    top, current = energy(genes)
    records, rises, temperature = [(0, top)], [], math.inf if anneals else 0
    for move in range(1, moves + 1):
        tried, one = list(genes), below(chance, len(genes))
        if below(chance, 2):
            two = (one + 1 + below(chance, len(genes) - 1)) % len(genes)
            tried[one], tried[two] = tried[two], tried[one]
        else:
            tried[one] ^= 1
        if anneals and move == TRIAL_MOVES + 1:
            temperature = np.mean(rises) / -math.log(0.8)
        elif move > TRIAL_MOVES and (move - TRIAL_MOVES - 1) % (50 * len(genes)) == 0:
            temperature *= 0.9
        top, level = energy(tried)
        rises += [level - current] * (level > current)
        if level <= current or (temperature and share(chance) < math.exp((current - level) / temperature)):
            genes, current = tried, level
        records += [(move, top)] * (top < records[-1][1])
    return records


@pytest.mark.parametrize(("search", "moves"), [("anneal", TRIAL_MOVES + 3 * 50 * 11), ("climb", 1000)])
def test_annealing_and_climbing_move_as_their_twin(search, moves):
    given = {"decoder": "lhl", "search": search, "coolings": 3, "population": 10, "generations": 100}
    events = Run(STRIP, "llabf-ga", settings=given).events()
    found = [(int(event.label.split()[1]), event.result.top) for event in events if isinstance(event, Reached)]
    with np.errstate(over="ignore"):
        assert found == walk_twin("lhl", STRIP, search == "anneal", moves) and len(found) > 3


def test_the_random_search_keeps_the_best_of_its_orders_and_each_is_laid_out_as_by_the_twin():
    result, rounds = watched(STRIP, "llabf-ga", decoder="lhl", search="random", population=6, generations=7)
    orders = [trial.layout.layouts[0].trace.record["order"] for found in rounds for trial in found.trials]
    assert len(set(map(tuple, orders))) == 48 and all(sorted(g // 2 for g in order) == [*range(11)] for order in orders)
    assert result.top == min(max(y + h for _, y, _, h in twin("lhl", STRIP, order)) for order in orders)


def test_a_run_saved_by_the_first_release_is_explained_by_the_rules_that_made_it():
    """In this one, PF stands a piece on end, and JWFF places the later of a pair: the present rules do neither."""
    result = load_runs(Path(__file__).with_name("llabf-1.packviz"))[0].result
    assert rectangles(result) != rectangles(solve(result.instance, "llabf"))
    for step in Explainer(result):
        assert step.candidates[0].chosen and (step.candidates[0].boxes == step.boxes).all() and "rule" in step.scores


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
        assert heights.count(15) >= 99
