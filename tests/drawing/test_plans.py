import re
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from pypdf import PdfReader
from PySide6.QtGui import QTextLayout

from packviz import export
from packviz.drawing.plans.common import joined
from packviz.model.banding import tapes_as_placed
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.layout import Layout
from packviz.model.parts import Container, Item, Rules
from packviz.model.result import Result
from packviz.solvers.running.run import Run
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
    for fact in ("cut 1 sheet", "#2 Side", "1 waste 96 × 48 47 1/4 from left #2", "Offcut a: 48 5/8 × 48"):
        assert fact in single


def test_each_material_has_its_sheets(pages):
    summary, oak, ash = pages([with_items(sheet(goal="bins"), material=name) for name in ("Oak", "Ash")])
    assert "Parts · Oak" in summary and "Parts · Ash" in summary
    assert "Pattern A × 1" in oak and "Oak" in oak and "Pattern A × 1" in ash and "Ash" in ash


def test_parts_that_no_saw_can_free_are_given_by_position(pages):
    pinwheel = result_of((3, 3), [(0, 0, 2, 1), (2, 0, 1, 2), (1, 2, 2, 1), (0, 1, 1, 2)], goal="bins")
    summary, diagram = pages(pinwheel)
    assert "Cut length" not in summary and "Positions" in diagram and "Cuts, in order" not in diagram


def test_long_lists_run_on_and_lose_no_row(pages):
    widths = [1, 2] * 9
    rows = [(sum(widths[:n]), y, width, 1) for y in range(15) for n, width in enumerate(widths)]
    text = " ".join(pages(result_of((27, 15), rows, goal="bins")))
    assert "Pattern A, continued" in text
    runs = re.findall(r"(\d+)(?:–(\d+))? [12] \d+ × \d+ \d from", text)
    assert [n for first, last in runs for n in range(int(first), int(last or first) + 1)] == list(range(1, len(rows)))


def test_equal_cuts_share_a_row(pages):
    grid = cubes(6, 2)
    _, diagram = pages(replace(grid, instance=replace(grid.instance, goal="bins")))
    assert "2–6 2 6 × 1 1 from left 6 × #1" in diagram


def banded():
    """A door with tape on its first long edge and both short ones, as it is and turned."""
    door = Item((720, 400), 2, "Door", code="D-7", banding=("Oak", None, "Ash", "Ash"))
    job = Instance((Container((1200, 720)),), (door,), Rules(guillotine=True), "bins", "Kitchen", "mm")
    return Result(job, (Layout(0, np.array([[0, 0, 0, 720, 400], [0, 720, 0, 400, 720]]) // int(job.tick)),))


def test_banding_turns_with_the_part_and_is_totalled(pages):
    result = banded()
    as_it_is, turned = (tapes_as_placed(result.instance, box) for box in result.boxes.tolist())
    assert (as_it_is, turned) == (("Ash", "Ash", "Oak", None), (None, "Oak", "Ash", "Ash"))
    summary, diagram = pages(result)
    for fact in (
        "Door D-7 720 × 400 2 free Oak: 1 L; Ash: 2 W",
        "Oak 2 1.4 m 1.5 m",
        "Ash 4 1.6 m 1.8 m",
        "720 × 320 1",
    ):
        assert fact in summary
    assert "Banding: Oak Ash" in diagram


def test_bars_are_printed_several_to_a_page(pages):
    job = Instance((Container((6000,)),), (Item((2500,), 28, "Rafter"), Item((900,), 15)), Rules(3), "bins", unit="mm")
    summary, patterns = pages(Run(job, "shelf").finish())
    assert "A × 14, B × 1" in summary and "Stages" not in summary
    assert "Pattern A × 14 · 6000 mm" in patterns and "Cut 2 of 2500 (#1 Rafter), 1 of 900 (#2)." in patterns
    assert "Offcut: 5097." in patterns


def test_a_right_to_left_name_leaves_the_rest_of_its_line_in_order():
    layout = QTextLayout(line := joined("לוח 18", "2800 × 2070 mm", "5 parts"))
    layout.beginLayout()
    laid = layout.createLine()
    layout.endLayout()
    places = [laid.cursorToX(line.index(word) + 1)[0] for word in ("לוח", "2800", "2070", "parts")]
    assert places == sorted(places)


def test_labels_come_in_the_order_of_cutting(tmp_path):
    rows = [(4, 2, 4, 2), (0, 0, 9, 2), (0, 2, 3, 2)]
    result = result_of((9, 4), rows, rows, names=["Last", "First", "Second"], rules=Rules(guillotine=True), unit="in")
    export.save_labels([result], tmp_path / "labels.pdf")
    [page] = PdfReader(tmp_path / "labels.pdf").pages
    assert (
        re.findall("First|Second|Last|sheet . of 2", " ".join(page.extract_text().split()))[::2]
        == ["First", "Second", "Last"] * 2
    )
    assert (round(page.mediabox.width), round(page.mediabox.height)) == (612, 792)
    export.save_labels([banded()] * 11, tmp_path / "labels.pdf", "Avery L7160")
    _, last = (" ".join(page.extract_text().split()) for page in PdfReader(tmp_path / "labels.pdf").pages)
    assert last == "#1 Door 720 × 400 mm D-7 Oak: 1 L; Ash: 2 W Pattern A · sheet 1 of 1 · Kitchen"
    with pytest.raises(InputError, match="there are: l7160"):
        export.save_labels([result], tmp_path / "labels.pdf", "A4")


@pytest.mark.parametrize("result", [sheet(goal="bins"), load(goal="bins")])
def test_names_are_printed_as_they_are(pages, result):
    summary, first, *_ = pages(result)
    assert all(name in summary and name in first for name in AWKWARD_NAMES)


@pytest.mark.parametrize("result", [sheet(goal="bins"), load(goal="bins")])
def test_a_plan_with_nothing_placed_says_what_is_left_out(pages, result):
    [summary] = pages(replace(result, layouts=()))
    assert "Left out" in summary


def test_only_a_real_job_without_a_step_gets_the_plan(pages):
    assert "Cutting plan" in pages(sheet(rules=Rules(guillotine=True)))[0]
    assert "Cutting plan" in pages(sheet(), plan=True)[0]
    for result, options in ((sheet(), {}), (sheet(goal="bins"), {"step": 1}), (load(), {})):
        [figure] = pages(result, **options)
        assert "plan" not in figure
