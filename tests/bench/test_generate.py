from dataclasses import replace
from math import prod

from hypothesis import given
from hypothesis import strategies as st

from packviz.bench import generate
from packviz.model.parts import Rules
from packviz.model.validate import faults


def guillotine_faults(known):
    return faults(replace(known, instance=replace(known.instance, rules=Rules(guillotine=True))))


@given(st.data(), st.integers(1, 40), st.integers(1, 40), st.integers(0, 99), st.booleans(), st.booleans())
def test_a_sheet_has_a_valid_layout_with_no_waste(data, width, height, seed, guillotine, equal_sides):
    pieces = data.draw(st.integers(1, width * height))
    known = generate.sheet(pieces, (width, height), seed, guillotine=guillotine, equal_sides=equal_sides)
    assert (known.placed, known.utilisation, faults(known)) == (pieces, 1, [])
    assert not (guillotine and guillotine_faults(known))


@given(st.integers(5, 80), st.integers(0, 99))
def test_other_sheets_interlock(pieces, seed):
    assert guillotine_faults(generate.sheet(pieces, (1000, 700), seed))


def test_equal_sides_are_many_only_when_asked_for():
    def distinct(**options):
        return len({side for item in generate.sheet(60, (1000, 800), **options).instance.items for side in item.size})

    assert 3 * distinct(equal_sides=True) < distinct() > 80


def test_cargo_has_about_the_containers_volume():
    instance = generate.cargo(10, (587, 233, 220), 1)
    assert 0.9 < sum(prod(item.size) * item.count for item in instance.items) / (587 * 233 * 220) < 1.1
    assert instance == generate.cargo(10, (587, 233, 220), 1) != generate.cargo(10, (587, 233, 220), 2)
