from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

import packviz
from packviz.formats import presets
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.layout import Layout, Trace, highs_of, lows_of, sizes_of
from packviz.model.parts import Container, Item, Rules
from packviz.model.result import Result
from packviz.model.stowage import cautions, floor_length, gaps, is_loaded_from_above, loading_order, sections
from packviz.model.validate import faults
from packviz.solvers.running.run import Run
from tests.model.any_instance import instances
from tests.model.road_samples import delivery_round, laid_out


@settings(max_examples=40)
@given(instances(dimensions=(3,), rules=["support"]))
def test_any_order_is_told_in_solid_stacks_with_carriers_first(instance):
    result = Run(instance, "shelf").finish()
    for layout in result.layouts[:2]:
        shuffled = Layout(layout.container, np.random.default_rng(0).permutation(layout.boxes))
        order = loading_order(instance, shuffled)
        assert sorted(order) == list(range(len(order)))
        assert faults(Result(instance, (Layout(layout.container, shuffled.boxes[order]),))) == []
        for boxes in (shuffled.boxes[stack] for section in sections(instance, shuffled) for stack in section.stacks):
            hull = highs_of(boxes).max(axis=0) - lows_of(boxes).min(axis=0)
            assert hull.prod() == len(boxes) * sizes_of(boxes)[0].prod() and len(set(boxes[:, 0])) == 1


def test_a_round_is_loaded_last_stop_first_and_its_gaps_and_overloads_are_named():
    result = delivery_round()
    instance, [layout] = result.instance, result.layouts
    assert faults(result) == []
    assert [(s.stop, list(map(len, s.stacks))) for s in sections(instance, layout)] == [(2, [4]), (1, [2, 1])]
    assert floor_length(instance, layout.boxes) == ("Loading metres", "5.90")
    assert gaps(instance, layout) == ["100 mm at the headboard", "3900 mm across the load (from 1100 to 5000)"]
    assert "After stop 1 the front support carries 1,530 kg, above its 1,500 kg" in cautions(instance, layout)[-1]


@pytest.mark.parametrize(
    ("container", "unit", "from_above"),
    [
        (presets.named("us-pallet").container(), "in", True),
        (Container((2400, 1200, 900), name="Doppelpalette"), "mm", True),
        (Container((60, 40, 30)), "cm", True),
        (Container((3000, 1700, 1800)), "mm", False),
        (Container((1200, 800, 1650), door=(800, 1600)), "mm", False),
        (Container((587, 233, 220)), None, False),
    ],
)
def test_pallets_and_cartons_are_loaded_from_above(container, unit, from_above):
    assert is_loaded_from_above(Instance((container,), (), unit=unit), 0) == from_above


def test_the_reason_is_the_searchs_own_or_else_worked_out():
    truck = Container((100, 10, 10), axles=((0, 30), (100, 80)))
    job = Instance((truck,), (Item((10, 10, 10), 2, weight=100),), Rules(balance=0.1), weight_unit="kg")
    [(_, _, reason)] = Result(job).unplaced
    assert reason.endswith("best place that balance allows, it puts 40 kg on the front support, which takes 30 kg")
    free = replace(job, rules=Rules())
    assert Result(free).unplaced[0].reason == "no room found"
    assert "no weight to spare" in laid_out(free, [(0, (70, 0, 0))]).unplaced[0].reason
    said = Layout(0, laid_out(free, [(0, (70, 0, 0))]).boxes, Trace(record={"obstacle": "axles: 90 kg too much."}))
    assert Result(free, (said,)).unplaced[0].reason == "axles: 90 kg too much"


def test_presets_bring_doors_and_supports_that_never_stop_a_published_method(tmp_path):
    path = tmp_path / "cargo.json"
    path.write_text('{"unit": "cm", "items": [{"size": [100, 100, 235], "rotation": "upright", "weight": 900}]}')
    assert packviz.solve(packviz.read(path, containers="40ft"), "shelf").unplaced[0].reason.startswith("door:")
    trailer = packviz.read(path, containers="trailer", weight_unit="t", payload=1000)
    assert [(at, float(most)) for at, most in trailer.containers[0].axles] == [(160, 9.7), (920, 18.6)]
    run = Run(trailer, "cacd0")
    assert run.instance.containers[0].axles is None and "typical axle limits" in run.warnings[0]
    with pytest.raises(InputError, match="cannot honour the axles rule"):
        Run(packviz.read(path, containers="trailer", axles="1.6m:9.7t, 920:18600"), "cacd0")
    assert packviz.read(path, containers="trailer", axles="none").containers[0].axles is None


def test_a_support_near_its_limit_is_named_when_the_search_blames_no_rule():
    truck = Container((100, 10, 10), axles=((0, 30), (100, 800)))
    job = Instance((truck,), (Item((10, 10, 10), 2, weight=100),), weight_unit="kg")
    reason = laid_out(job, [(0, (70, 0, 0))]).unplaced[0].reason
    assert reason == "no room found, with the front support near its limit: 25 of 30 kg"
