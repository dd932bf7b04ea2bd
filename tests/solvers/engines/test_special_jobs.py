"""Equal cartons, a handful of pieces, sheets without waste, and very many containers."""

import json
from dataclasses import replace
from fractions import Fraction
from itertools import permutations, product
from pathlib import Path

import numpy as np
import pytest

from packviz.bench import generate
from packviz.formats.read import read
from packviz.model.instance import Instance
from packviz.model.layout import lows_of
from packviz.model.parts import Container, Item, Rules
from packviz.model.result import Result
from packviz.solvers.running.recording import Recorder
from packviz.solvers.running.run import Run, validated

MISSED = Path(__file__).parents[2] / "missed"
EXPECTED = json.loads((MISSED / "expected.json").read_text())


def solve(instance, solver="auto", effort=2):
    return Run(instance, solver, effort=effort, threads=2).finish()


@pytest.mark.parametrize("name", EXPECTED)
def test_auto_finds_the_obvious_fit(name):
    expected, result = EXPECTED[name], solve(read(MISSED / f"{name}.json"))
    assert result.placed == expected["placed"]
    assert result.cost <= expected.get("cost_at_most", result.cost)
    used = [layout.container for layout in result.layouts]
    assert used == expected.get("containers", used)


@pytest.mark.parametrize(
    ("sheet", "piece", "most"),
    [((22, 16), (5, 3), 23), ((14, 11), (4, 3), 12), ((57, 44), (12, 5), 41)],
)
def test_layers_reach_the_area_bound_on_pallets_that_need_pinwheels(sheet, piece, most):
    assert solve(Instance((Container(sheet),), (Item(piece, 200),)), "layers").placed == most


def test_layers_interlock_unless_the_load_must_pass_straight_down():
    def layers(**limit):
        carton = Item((420, 175, 250), 30, rotation="upright", weight=1, **limit)
        boxes = solve(Instance((Container((1200, 1000, 500)),), (carton,), Rules(support=0.75)), "layers").boxes
        assert len(boxes) == 30
        return [sorted(boxes[(lows_of(boxes)[:, 2] > 0) == upper][:, [1, 2, 4, 5]].tolist()) for upper in (False, True)]

    assert layers()[0] != layers()[1]
    assert layers(max_load=1)[0] == layers(max_load=1)[1]


def fits_by_brute_force(room, sizes, taken=frozenset()):
    """Tries every cell for every piece."""
    if not sizes:
        return True
    for size in set(permutations(sizes[0])):
        for corner in product(*(range(wall - side + 1) for wall, side in zip(room, size, strict=True))):
            cells = frozenset(product(*(range(at, at + side) for at, side in zip(corner, size, strict=True))))
            if not cells & taken and fits_by_brute_force(room, sizes[1:], taken | cells):
                return True
    return False


@pytest.mark.parametrize("room", [(6, 5), (4, 3, 3)])
def test_the_complete_search_agrees_with_brute_force_and_proves_its_answer(room):
    chance, answers = np.random.default_rng(1), []
    while len(answers) < 25:
        sizes = sorted(chance.integers(1, 5, (4, len(room))).tolist(), key=np.prod, reverse=True)
        if 0.8 <= np.prod(sizes, axis=1).sum() / np.prod(room) <= 1 and all((np.sort(sizes) <= sorted(room)).ravel()):
            result = solve(Instance((Container(room),), tuple(Item(tuple(size)) for size in sizes)), "exact")
            answers.append(fits_by_brute_force(room, sizes))
            assert (not result.unplaced, result.optimal) == (answers[-1], True)
    assert set(answers) == {True, False}


def test_a_box_is_moved_off_its_corner_to_support_a_wider_one():
    items = (
        Item((4, 10, 4), 2, rotation="none"),
        Item((12, 10, 2), rotation="none"),
        Item((9, 10, 4), rotation="none"),
    )
    instance = Instance((Container((12, 10, 10)),), items, Rules(support=Fraction(2, 3)))
    assert solve(instance, "exact").complete


def test_no_fit_is_claimed_only_when_it_is_proved():
    instance = Instance((Container((10, 10, 10)),), (Item((6, 6, 6)), Item((5, 5, 5))), Rules(support=0.5))
    reasons = [solve(instance, name, 0.05).unplaced[0].reason for name in ("auto", "beam")]
    assert reasons == ["no room, even in the best layout", "no room found"]


@pytest.mark.parametrize("seed", range(21, 25))
@pytest.mark.parametrize("goal", ["fill", "strip"])
def test_a_sheet_that_was_cut_up_is_put_together(seed, goal):
    known = generate.sheet(45, (1000, 700), seed, guillotine=seed % 2 == 0, equal_sides=False).instance
    items = tuple(replace(item, rotation="none" if row % 3 == 0 else "any") for row, item in enumerate(known.items))
    assert solve(replace(known, goal=goal, items=items), "assemble").utilisation == 1


def long_cut_list(pieces):
    items = tuple(Item(tuple(size)) for size in np.random.default_rng(0).integers(150, 600, (pieces, 2)).tolist())
    return Instance((Container((1200, 900)),), items, Rules(guillotine=True), "bins")


def test_a_large_job_in_parts_beats_shelves():
    instance = long_cut_list(3500)
    shelves, parts = (solve(instance, name, 1.5) for name in ("shelf", "parts"))
    assert parts.complete and parts.utilisation > shelves.utilisation + 0.008


@pytest.mark.parametrize("name", ["beam", "skyline", "recreate", "shelf"])
def test_an_engine_that_is_given_next_to_nothing_stops_at_once_with_a_layout(name):
    instance = replace(long_cut_list(2500), rules=Rules())
    result = solve(instance, name, 1e-4)
    assert result.complete and result.effort < 0.05


def test_a_strip_that_cannot_carry_everything_still_ends():
    instance = Instance((Container((10, None), payload=5),), (Item((3, 3), 9, weight=1),), goal="strip")
    assert solve(instance, "beam", 0.05).placed == 5


@pytest.mark.parametrize(
    ("instance", "name"),
    [
        (generate.sheet(45, (1000, 700), 3, equal_sides=False).instance, "assemble"),
        (long_cut_list(200), "parts"),
        (read(MISSED / "supported-parcel.json"), "exact"),
        (read(MISSED / "pallet-load.json"), "layers"),
    ],
)
def test_each_shows_its_search_in_valid_layouts(instance, name):
    run = Run(instance, name, effort=0.2, recorder=Recorder())
    run.finish()
    trials = [trial for recorded in run.recorder.rounds(name)[-3:] for trial in recorded.round().trials]
    assert sum(validated(Result(instance, each.layout.layouts)).placed for t in trials for each in (t, *t.parents))
