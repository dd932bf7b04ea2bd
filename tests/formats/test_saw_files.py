"""Bars, banding and offcuts on their way through files."""

import csv
import io
import json
from dataclasses import replace
from fractions import Fraction as F

import pytest
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from packviz.cli import main
from packviz.formats.banding import deducted
from packviz.formats.native import check_results, instance_json, read_results, results_json
from packviz.formats.options import ProblemOptions
from packviz.formats.placements import csv_bytes, stock_csv_bytes, xlsx_bytes
from packviz.formats.read import read
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.materials import with_stock_left
from packviz.model.offcuts import stock_after
from packviz.model.parts import Container, Item, Rules
from packviz.solvers.running.run import Run

BARS = Instance(
    (Container((6000,)),), (Item((2500,), 6, "=Rafter", code="R1"),), Rules(3, (10, 0, 0, 0)), "bins", unit="mm"
)


@pytest.mark.parametrize(
    ("tape", "stated", "unit", "size"),
    [
        ("Oak 2mm", (), "mm", (716, 398)),
        ("ABS 22x0,8", (), "mm", (F("718.4"), F("399.2"))),
        ("Oak 22 mm", ("1",), "mm", (718, 399)),
        ("Oak 2mm", ("oak 2MM=3", "1"), "mm", (714, 397)),
        ("Oak 2mm", (), "cm", (F("719.6"), F("399.8"))),
    ],
)
def test_a_tape_along_the_length_comes_off_the_width(tape, stated, unit, size):
    (item,), _ = deducted([Item((720, 400), banding=(tape, None, tape, tape))], stated, unit)
    assert item.size == size


@pytest.mark.parametrize(
    ("stated", "cause"), [((), "thickness of the tape 'Oak'"), (("Ash=1",), "no such tape"), (("5",), "leaves nothing")]
)
def test_a_deduction_that_cannot_be_made_says_why(stated, cause):
    with pytest.raises(InputError, match=cause):
        deducted([Item((720, 10), banding=("Oak",) * 4)], stated, "mm")


def test_sizes_to_cut_are_not_reduced_again(saved):
    path = saved(
        '{"containers": [{"size": [99, 99]}], "items": [{"size": [9, 9], "banding": ["A", null, null, null]}]}'
    )
    job = read(path, ProblemOptions(deduct_banding=True, tapes=("1",)))
    assert job.items[0].size == (9, 9) and "not deducted again" in job.notes[0]


def test_a_result_of_bars_has_one_length_and_its_patterns(saved):
    result = Run(BARS, "shelf").finish()
    path = saved(text := results_json([result]))
    written = json.loads(text)
    assert written["layouts"][0]["placements"][1] == {"item": 0, "position": [2513], "size": [2500]}
    assert (written["version"], written["patterns"]) == (2, [{"name": "A", "layouts": [0, 1, 2]}])
    assert read_results(path)[0].placements(2) == result.placements(2)
    for place, is_valid in ((b"2513.5", True), (b"2513.0000000000000001", True), (b"2512.5", False)):
        assert (not check_results(saved(text.replace(b"2513", place)))[0].faults) == is_valid


def test_tables_gain_columns_only_for_what_a_job_has():
    result = Run(replace(BARS, weight_unit="lb"), "shelf").finish()
    first, *_ = csv.DictReader(io.StringIO(csv_bytes([result]).decode("utf-8-sig")))
    assert list(first)[7:] == ["x", "length", "turned", "unit", "code", "pattern", "weight", "weight_unit"]
    assert (first["name"], first["code"], first["pattern"], first["weight_unit"]) == ("'=Rafter", "R1", "A", "lb")
    rows = CalamineWorkbook.from_filelike(io.BytesIO(xlsx_bytes([result]))).get_sheet_by_name("Patterns").to_python()
    assert rows[1][1:] == ["A", 3, 1, "6000", 1, "=Rafter", "R1", 2, 6]


def test_offcuts_are_the_next_jobs_stock_and_are_used_first(tmp_path):
    (tmp_path / "stock.csv").write_bytes(stock_csv_bytes([Run(BARS, "shelf").finish()]))
    (tmp_path / "next.csv").write_text("name,length,count\nNoggin,984,2\nPlate,5000,1\n")
    for containers in ((), ("6000",)):
        options = ProblemOptions(stock=tmp_path / "stock.csv", containers=containers, trim="10", unit="mm", kind="bars")
        job = read(tmp_path / "next.csv", options)
        assert [(c.size, c.count, c.trim) for c in job.containers] == [((6000,), None, None), ((984,), 3, 0)]
    result = Run(job, "auto", effort=0.05).finish()
    assert sorted(layout.container for layout in result.layouts) == [0, 1, 1]
    assert [(c.size, c.count) for c in stock_after([result])] == [((6000,), None), ((984,), 1), ((980,), 1)]


def test_the_command_line_writes_labels_and_stock(qapp, tmp_path, capsys):
    (tmp_path / "job.json").write_bytes(instance_json(BARS))
    solve = ["solve", str(tmp_path / "job.json"), "--solver", "shelf"]
    labels, rack = str(tmp_path / "labels.pdf"), str(tmp_path / "rack.csv")
    for options, status, told in (
        (["--labels", labels, "--label-sheet", "5163", "--offcuts", rack], 0, "rack.csv"),
        (["--labels", rack], 2, "saved as .pdf"),
        (["--labels", labels, "-o", labels], 2, "two outputs"),
    ):
        with pytest.raises(SystemExit) as stop:
            main([*solve, *options])
        assert (stop.value.code, told in "".join(capsys.readouterr().err.split("\n"))) == (status, True)
    assert PdfReader(labels).pages[0].extract_text().count("Rafter") == 6
    assert "Offcut,,984,3,0,yes,0,mm" in (tmp_path / "rack.csv").read_text("utf-8-sig")


def test_materials_that_share_stock_leave_what_both_left():
    items = Item((90, 100), 2, material="Oak"), Item((100, 100), material="Ash")
    job = Instance((Container((100, 100), 5),), items, Rules(guillotine=True, min_offcut=(10,)), "bins")
    results = []
    for part in job.by_material():
        results.append(Run(with_stock_left(part, results), "shelf").finish())
    assert [(c.size, c.count, c.material) for c in stock_after(results)] == [((100, 100), 2, ""), ((10, 100), 2, "Oak")]
