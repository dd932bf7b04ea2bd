from fractions import Fraction

import pytest

from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.numbers import decimal_text
from packviz.model.parts import Container, Item, Rules
from packviz.model.units import length_text


def test_the_tick_is_the_largest_that_serves():
    instance = Instance((Container((96, 48)),), (Item((11.25, 3)),), Rules(kerf=0.125))
    assert (instance.tick, instance.notes) == (Fraction(1, 8), ())
    assert instance.grid.sizes.tolist() == [[90, 24]]


def test_rounding_is_to_the_safe_side_and_is_said():
    instance = Instance((Container((12032.0007, 2352, 2393)),), (Item((100.0001, 50, Fraction(1, 3))),))
    assert instance.containers[0].size[0] == 12032
    assert instance.items[0].size == (Fraction("100.1"), 50, Fraction("0.4"))
    assert "rounded" in instance.notes[0]


def test_no_total_overflows():
    instance = Instance((Container((10**9, 10**9 - 1)),), (Item((10**9 - 1, 10**8 + 1), 10**6),), goal="bins")
    assert sum(instance.grid.values.tolist()) * 10**6 < 2**63


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"size": (0, 1)}, "above zero"),
        ({"size": (-1, 1)}, "above zero"),
        ({"size": (float("nan"), 1)}, "finite"),
        ({"size": (1e308, 1)}, "out of range"),
        ({"size": (1, 1, 1, 1)}, "two or three"),
        ({"size": (True, 1)}, "must be a number"),
        ({"size": (1, 1), "count": 10**12}, "limit"),
        ({"size": (1, 1), "count": 1.5}, "whole"),
        ({"size": (1, 1), "rotation": ["xyz"]}, "rotation"),
        ({"size": (1, 1), "weight": -1}, "zero or more"),
    ],
)
def test_a_bad_item_names_its_cause(fields, cause):
    with pytest.raises(InputError, match=cause):
        Item(**fields)


def test_each_material_gets_its_own_containers():
    containers = (Container((9, 9), material="oak"), Container((5, 5)))
    oak, ash = Instance(containers, (Item((1, 1), material="oak"), Item((2, 2), material="ash"))).by_material()
    assert (oak.containers, ash.containers) == (containers, containers[1:])
    assert [item.size for item in ash.items] == [(2, 2)]


def test_numbers_are_written_in_full():
    assert [decimal_text(Fraction(text)) for text in ("0.000001", "-1.50", "100")] == ["0.000001", "-1.5", "100"]
    assert [length_text(Fraction(text), "in") for text in ("11.25", "0.125", "0.1")] == ["11 1/4", "1/8", "0.1"]
