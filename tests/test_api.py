from fractions import Fraction

import pytest

import packviz
from packviz.bench.examples import examples


def test_read_solve_save_and_draw(tmp_path):
    result = packviz.solve(packviz.read(examples()[0].path), solver="a1", time=10)
    assert (result.utilisation, result.optimal, result.unplaced) == (1, True, [])
    result.save(str(tmp_path / "layout.json"))
    assert packviz.read(tmp_path / "layout.json") == result.instance
    assert "<svg" in result._repr_svg_() and "5 of 5 placed" in repr(result)


def test_steps_are_in_the_users_unit():
    item = packviz.Item((0.25, 0.5), count=2, rotation="none")
    instance = packviz.Instance([packviz.Container((0.7, 0.7))], [item], packviz.Rules(trim=0.1), unit="m")
    steps = list(packviz.steps(instance, solver="a0"))
    assert [step.number for step in steps] == [1, 2] and all(step.sentence for step in steps)
    placed = sorted(placement for step in steps for placement in step.placements)
    size = (Fraction("0.25"), Fraction("0.5"))
    assert placed == [(0, (Fraction(x), Fraction("0.1")), size) for x in ("0.1", "0.35")]


def test_materials_share_counted_stock():
    items = [packviz.Item((8, 8), count=2, material=material) for material in ("Oak", "Ash")]
    results = packviz.solve_materials(packviz.Instance([packviz.Container((9, 9), 3)], items, goal="bins"), "a0")
    assert [(len(result.layouts), len(result.unplaced)) for result in results] == [(2, 0), (1, 1)]


def test_options_and_errors():
    assert packviz.read(examples()[0].path, containers="50x40:2", goal="bins").containers[0].count == 2
    with pytest.raises(packviz.InputError, match=r"nothing\.json"):
        packviz.read("nothing.json")
    with pytest.raises(TypeError, match="Instance"):
        packviz.solve("lesson.json")
    assert all(hasattr(packviz, name) for name in packviz.__all__) and not hasattr(packviz, "nothing")


SHEET, PART = packviz.Container((9, 9)), packviz.Item((2, 3))
JOB = packviz.Instance([SHEET], [PART])


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda: packviz.read(None), "path must be"),
        (lambda: packviz.read("a.csv", containers=[(2440, 1220)]), "2440x1220"),
        (lambda: packviz.read("a.csv", containers=SHEET), "2440x1220"),
        (lambda: packviz.read("a.csv", columns="length=B"), "columns must be a dict"),
        (lambda: packviz.read("a.csv", index="1"), "index must be"),
        (lambda: packviz.Item((2, 3), name=5), "name must be text"),
        (lambda: packviz.Instance([SHEET], [(2, 3)]), "packviz.Item"),
        (lambda: packviz.Instance(SHEET, [PART]), "a list of Container"),
        (lambda: packviz.Instance([SHEET], [PART], {"kerf": 3}), "packviz.Rules"),
        (lambda: packviz.solve(JOB, time="1"), "time must be"),
        (lambda: packviz.solve(JOB, seed=1.5), "seed must be"),
        (lambda: packviz.solve(JOB, "a0").save("a.png", size=800), "size must be"),
    ],
)
def test_a_value_of_the_wrong_type_is_named(mistake, words):
    with pytest.raises(packviz.InputError, match=words):
        mistake()
