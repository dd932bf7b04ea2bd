import numpy as np
import pytest

from packviz.bench.examples import examples
from packviz.formats.read import read
from packviz.model.layout import highs_of, lows_of, sizes_of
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


def test_each_step_of_a_published_layout_is_one_solid_block():
    (example,) = (example for example in examples() if example.published)
    (layout,) = example.published.result().layouts
    assert layout.ends[-1] == len(layout.boxes)
    for block in np.split(layout.boxes, layout.ends[:-1]):
        extent = highs_of(block).max(axis=0) - lows_of(block).min(axis=0)
        assert extent.prod() == sizes_of(block).prod(axis=1).sum()
