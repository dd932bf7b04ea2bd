"""Balance, axles, stops and pins, as the search honours them."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from packviz.bench import generate
from packviz.formats.saved_run import load_runs
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.layout import Layout, highs_of, lows_of
from packviz.model.parts import Container, Item, Rules
from packviz.model.result import Result
from packviz.solvers.engines.loads.balancing import Balancing
from packviz.solvers.explaining.explainer import Explainer
from packviz.solvers.geometry.zone import Zone, centre_of, unsteadiness
from packviz.solvers.running.recording import Recorder
from packviz.solvers.running.run import Run, validated
from packviz.solvers.task import Task

FIVE = Rules(balance=Fraction(1, 20))


def solve(instance, effort=0.5, **options):
    return Run(instance, effort=effort, threads=2, **options).finish()


@pytest.mark.parametrize(
    ("share", "options"), [(0.3, {}), (0.8, {}), (0.65, {"stops": 6, "floor": True}), (0.5, {"balanced": False})]
)
def test_a_part_load_goes_in_whole_and_balanced_with_no_gap_at_the_headboard(share, options):
    result = solve(generate.trailer(share, 21, **options), 1)
    assert result.complete
    assert unsteadiness(result.instance, result.layouts) == (0, 0)


def test_the_rules_cost_a_full_load_little():
    ruled, free = (solve(generate.trailer(1.05, 21, balanced=balanced)).utilisation for balanced in (True, False))
    assert ruled > max(free - 0.01, 0.92)


def balancing(rules, weights, sizes=None, length=None, stops=None):
    """A row of boxes from the far end, and the moves that balance it."""
    sizes, stops = sizes or [10] * len(weights), stops or [None] * len(weights)
    items = tuple(Item((size, 7, 7), weight=w, stop=stop) for size, w, stop in zip(sizes, weights, stops, strict=True))
    instance = Instance((Container((length or sum(sizes), 7, 7)),), items, rules)
    lengths, recorder = instance.grid.sizes[:, 0], Recorder()
    corners = np.outer(np.cumsum(lengths) - lengths, [1, 0, 0])
    boxes = np.column_stack([np.arange(len(items)), corners, instance.grid.sizes])
    load = Balancing(Task(instance, 0, instance.grid.counts, recorder=recorder), boxes).run()
    result = validated(Result(instance, (Layout(0, load.boxes),)))
    return result, [recorded.round().sentence for recorded in recorder.rounds("")], load.obstacle


def centre(result):
    return centre_of(result.instance, result.boxes, 0)[1] / result.extent(0)[0]


def test_walls_change_places_even_with_no_rule():
    result, moves, _ = balancing(Rules(), [9, 9, 1, 1, 1, 1], [10, 11, 12, 13, 14, 15])
    assert result.placed == 6 and abs(centre(result) - 0.5) <= 0.05
    assert "walls" in moves[-1]


def test_a_load_that_is_balanced_is_left_alone():
    assert balancing(FIVE, [1, 5, 5, 1])[1] == []


def test_only_a_rule_slides_a_load_off_the_headboard_and_no_further_than_it_must():
    free, ruled = (balancing(rules, [1, 1], length=100) for rules in (Rules(), FIVE))
    assert lows_of(free[0].boxes).min() == 0
    assert (centre(ruled[0]), "braced" in ruled[1][-1]) == (Fraction(45, 100), True)


def test_walls_keep_their_order_of_stops_and_what_cannot_balance_comes_off_with_its_reason():
    result, _, obstacle = balancing(FIVE, [50, 1, 1, 1], stops=[4, 3, 2, 1])
    assert result.boxes[:, 0].tolist() == sorted(result.boxes[:, 0].tolist()) and result.placed == 3
    assert obstacle == "balance: the centre of gravity was 34.7% of the length off the middle, where 5% is allowed"


def test_the_most_weight_is_what_leaves_one_place_for_the_centre():
    zone = Zone((13_600, 2_450), Fraction(1, 20), ((Fraction(1600), 3000), (Fraction(9200), 18_600)), True)
    low, high = zone.range(0, zone.most_weight)
    assert low == high == 7_480


def test_a_load_that_no_order_balances_says_which_axle_stood_in_the_way():
    body = Container((100, 10, 10), axles=((0, 30), (100, 100)))
    items = (Item((50, 10, 10), weight=80, stop=2), Item((50, 10, 10), weight=1, stop=1))
    (layout,) = solve(Instance((body,), items), 0.1).layouts
    assert layout.trace.record["obstacle"] == "axles: the front support carried 60, where it takes 30"


def test_the_steps_of_a_rearranged_load_point_at_their_boxes():
    result = Run(generate.trailer(0.6, 3), "beam", effort=0.05).finish()
    for step in Explainer(result):
        low, high = result.layouts[0].trace.notes[step.number - 1]["block"]
        assert (lows_of(step.boxes) >= low).all() and (highs_of(step.boxes) <= high).all()


def test_a_step_has_one_kind_of_box():
    result = solve(generate.cargo(20, (587, 233, 220)), 0.1)
    assert max(note["pieces"] for note in result.layouts[0].trace.notes.values()) > 1
    assert all(len(set(step.boxes[:, 0].tolist())) == 1 for step in Explainer(result))


SHEET = generate.sheet(30, (600, 400), 2).instance
PINNED_JOBS = {
    "load": generate.trailer(0.5, 4, stops=3),
    "loads": replace(generate.trailer(1.4, 4, balanced=False), goal="bins"),
    "sheet": SHEET,
    "strip": replace(SHEET, goal="strip"),
    "cut list": replace(SHEET, goal="bins", containers=(Container((450, 400)),), rules=Rules(3, 5, True)),
}


@pytest.mark.parametrize("name", PINNED_JOBS)
def test_pinned_pieces_stay_and_the_rest_is_packed_round_them(name):
    first = solve(PINNED_JOBS[name], 0.1)
    on_floor = [layout.boxes[lows_of(layout.boxes)[:, 2:].sum(axis=1) == 0] for layout in first.layouts]
    start = tuple(Layout(layout.container, boxes[::4]) for layout, boxes in zip(first.layouts, on_floor, strict=True))
    again = solve(first.instance, 0.2, start=start, seed=1)
    assert again.placed > 0.7 * first.placed
    for pins, layout in zip(start, again.layouts, strict=False):
        assert set(map(tuple, pins.boxes.tolist())) <= set(map(tuple, layout.boxes.tolist()))
    assert sum("is pinned here" in step.sentence for step in Explainer(again)) == sum(len(pins.boxes) for pins in start)


@pytest.mark.parametrize("goal", ["fill", "bins"])
def test_pins_that_no_load_can_balance_are_refused_with_the_rule(goal):
    instance = Instance(
        (Container((100, 10, 10)),), (Item((10, 10, 10), weight=99), Item((10, 10, 10), weight=1)), FIVE, goal
    )
    start = (Layout(0, np.array([[0, 0, 0, 0, *instance.grid.sizes[0]]])),)
    with pytest.raises(InputError, match=r"pinned boxes.*centre of gravity"):
        solve(instance, 0.05, start=start)


def test_a_mixed_block_saved_as_one_step_by_the_first_release_is_still_explained():
    (run,) = load_runs(Path(__file__).parents[2] / "formats" / "fixtures" / "run-1-beam.packviz")
    assert Explainer(run.result).step(1).sentence.startswith("A block of 22 pieces goes into the corner")
