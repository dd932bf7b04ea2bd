import pytest

from packviz.bench.examples import examples
from packviz.formats.read import read
from packviz.solvers import registry
from packviz.solvers.running.run import Run


def test_every_file_is_in_the_gallery():
    assert {example.path for example in examples()} == set(examples()[0].path.parent.glob("*.json"))


@pytest.mark.parametrize("example", examples(), ids=lambda example: example.path.stem)
def test_an_example_suits_its_solvers_and_its_preview(example):
    instance = read(example.path)
    assert not instance.notes
    assert [registry.get(name).objection(instance) for name in example.solvers] == [None] * len(example.solvers)
    assert example.preview().instance == instance and example.preview().placed


@pytest.mark.parametrize(
    ("name", "solver", "fills"),
    [("lesson", "a0", True), ("look-ahead", "a0", False), ("look-ahead", "a1", True), ("mosaic", "a1", True)],
)
def test_the_lessons_show_what_they_promise(name, solver, fills):
    instance = read(examples()[0].path.with_stem(name))
    assert (Run(instance, solver).finish().utilisation == 1) == fills
