from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from pypdf import PdfReader

from packviz import export
from packviz.drawing.plans.stacks import loading_order, steps_of
from packviz.model.layout import Layout
from packviz.model.parts import Container, Item, Rules
from packviz.model.validate import faults
from tests.drawing.samples import AWKWARD_NAMES, cubes, load, result_of, sheet, with_items

pytestmark = pytest.mark.usefixtures("qapp")


@pytest.fixture
def pages(tmp_path):
    def pages(results, **options):
        export.save(results, tmp_path / "plan.pdf", **options)
        return [" ".join(page.extract_text().split()) for page in PdfReader(tmp_path / "plan.pdf").pages]

    return pages


def cabinet():
    """Three equal sheets and one more, in inches, with a part that is too large."""
    half, most = [(0, 0, Fraction(189, 4), 48)], [(0, 0, 90, 48)]
    rules = Rules(kerf=Fraction(1, 8), guillotine=True)
    result = result_of((96, 48), most, half, most, most, names=["Top", "Side"], rules=rules, unit="in", name="Cabinet")
    items = (*result.instance.items, Item((120, 30), 2, "Worktop"))
    containers = (Container((96, 48), name="Plywood", cost=Fraction(129, 2)),)
    return replace(result, instance=replace(result.instance, items=items, containers=containers))


def test_the_cutting_plan_sums_up_and_shows_each_distinct_sheet_once(pages):
    summary, repeated, single = pages(cabinet())
    for fact in ("Cutting plan: Cabinet", "258.00", "4 of 6", "17.38%", "16.0 ft", "Kerf: 1/8", "Page 1 of 3"):
        assert fact in summary
    assert "Worktop 120 × 30 2 too large for the sheet" in summary
    assert "cut 3 sheets like this" in repeated
    for fact in ("cut 1 sheet", "#2 Side", "1 96 × 48 47 1/4 from left #2", "Offcut A: 48 5/8 × 48"):
        assert fact in single


def test_each_material_has_its_sheets(pages):
    summary, oak, ash = pages([with_items(sheet(goal="bins"), material=name) for name in ("Oak", "Ash")])
    assert "Parts · Oak" in summary and "Parts · Ash" in summary
    assert "Diagram 1 of 2" in oak and "Oak" in oak and "Diagram 2 of 2" in ash and "Ash" in ash


def test_parts_that_no_saw_can_free_are_given_by_position(pages):
    pinwheel = result_of((3, 3), [(0, 0, 2, 1), (2, 0, 1, 2), (1, 2, 2, 1), (0, 1, 1, 2)], goal="bins")
    summary, diagram = pages(pinwheel)
    assert "Cut length" not in summary and "Positions" in diagram and "Cuts, in order" not in diagram


def test_long_lists_run_on_and_lose_no_row(pages):
    grid = cubes(20, 15)
    text = " ".join(pages(replace(grid, instance=replace(grid.instance, goal="bins"))))
    assert "Diagram 1, continued" in text
    assert text.count("1 from left") + text.count("1 from bottom") == 299


@pytest.mark.parametrize("result", [sheet(goal="bins"), load(goal="bins")])
def test_names_are_printed_as_they_are(pages, result):
    summary, first, *_ = pages(result)
    assert all(name in summary and name in first for name in AWKWARD_NAMES)


@pytest.mark.parametrize("result", [sheet(goal="bins"), load(goal="bins")])
def test_a_plan_with_nothing_placed_says_what_is_left_out(pages, result):
    [summary] = pages(replace(result, layouts=()))
    assert "Left out" in summary


def test_the_loading_plan_has_a_manifest_the_balance_and_steps(pages):
    summary, overview, steps = pages(with_items(load(rules=Rules(support=0.75)), rotation="upright", max_load=50))
    assert "6 of 6" in summary and "75%" in summary
    assert "25.4 (25%) from the far end, 19.2 (43%) from the left wall, 20.8 (42%) up" in overview
    assert "off centre lengthwise: check the balance" in " ".join(overview.split())
    assert "=1+1 30 × 20 × 20 4 10 40 this side up; bears 50 at most" in overview
    assert "A 4 #1 =1+1 30 × 20 × 20 2 wide, 2 high 0 0 0" in steps


def test_only_a_real_job_without_a_step_gets_the_plan(pages):
    assert "Cutting plan" in pages(sheet(rules=Rules(guillotine=True)))[0]
    assert "Cutting plan" in pages(sheet(), plan=True)[0]
    for result, options in ((sheet(), {}), (sheet(goal="bins"), {"step": 1}), (load(), {})):
        [figure] = pages(result, **options)
        assert "plan" not in figure


def test_a_load_in_any_order_is_told_from_the_far_end_and_the_floor():
    result = cubes(6, 3, 4)
    shuffled = replace(result, layouts=(Layout(0, np.random.default_rng(1).permutation(result.boxes)),))
    boxes = loading_order(shuffled, 0)
    supported = replace(result.instance, rules=Rules(support=1))
    assert not faults(replace(result, instance=supported, layouts=(Layout(0, boxes),)))
    assert (np.diff(boxes[:, 1]) >= 0).all()
    stacks = [stack for step in steps_of(boxes) for stack in step]
    assert [piece for stack in stacks for piece in range(72)[stack]] == list(range(72))
    assert len(stacks) == 6
