"""Real files, with their counts checked against the files themselves."""

import csv
from fractions import Fraction as F

import openpyxl
import pytest

from packviz.formats.lists import preview
from packviz.formats.options import ProblemOptions
from packviz.formats.read import instance_names, read


def column(path, name, keep=lambda row: True, skip=0, end=None, delimiter=","):
    lines = path.read_text("utf-8-sig").splitlines()[skip:end]
    return [row[name] for row in csv.DictReader(lines, delimiter=delimiter) if keep(row)]


@pytest.mark.parametrize(
    ("name", "title", "how", "first", "stock"),
    [
        ("cargo_cm_flags", "qty", {}, (120, 120, 90), 0),
        ("cut_cajon_inches_na", "qty", {"keep": lambda r: r["length_in"] != "n/a"}, (F("18.5"), F("12.5")), 0),
        ("cut_cutlistoptimizer_speaker", "Qty", {"keep": lambda r: r["Enabled"] == "true"}, (555, 294), 0),
        ("cut_cutlistplus_kitchen", "Copies", {"keep": lambda r: r["Material Name"] != "Stock"}, (F("1721.5"), 100), 8),
        (
            "cut_opencutlist_semicolon",
            "Quantity",
            {"keep": lambda r: r["Material type"] == "Sheet Goods", "delimiter": ";"},
            (900, 600),
            0,
        ),
        ("cut_plywood_panels", "Quantity", {}, (F("809.62"), F("461.17")), 1),
        ("cut_sketchup_multisection", "Total Quantity", {"skip": 1, "end": 20}, (560, 660), 7),
    ],
)
def test_lists_with_quantities(data, name, title, how, first, stock):
    path = data / "lists" / f"{name}.csv"
    view = preview(path)
    assert [item.count for item in view.items] == [int(count) for count in column(path, title, **how)]
    assert (view.items[0].size, len(view.containers), view.questions) == (first, stock, ())


def test_the_report_of_another_optimiser_gives_unlimited_sheets(data):
    instance = read(data / "lists" / "cut_sketchup_multisection.csv")
    assert instance.piece_count == 73
    assert {(c.size, c.count) for part in instance.by_material() for c in part.containers} == {((2440, 1220), None)}


def test_lists_without_quantities(data):
    bed = preview(data / "lists" / "cut_bed_freecad_noqty.csv")
    assert [item.name for item in bed.items] == column(data / "lists" / "cut_bed_freecad_noqty.csv", "part name")
    assert (bed.dimension, len({item.material for item in bed.items})) == (2, 3)
    assert [i.size for i in preview(data / "lists" / "cut_plywood_sheets.csv").items] == [(F("1219.2"), F("609.6"))]
    path = data / "lists" / "cargo_semicolon_noheader.csv"
    cargo, text = read(path), path.read_text()
    assert (len(cargo.items), len(cargo.containers)) == (text.count(";1\n"), text.count(";0\n"))
    assert (cargo.items[0].size, cargo.items[0].weight, cargo.containers[0].payload) == ((50, 20, 30), 250, 20000)


def test_the_chinese_orders(data):
    path = data / "lists" / "cargo_chinese_orders.xlsx"
    book = openpyxl.load_workbook(path, read_only=True)
    rows = list(book.worksheets[0].values)[1:]
    book.close()
    instance = read(path)
    assert [(*item.size, item.count) for item in instance.items] == [tuple(row[1:5]) for row in rows]
    assert (len(rows), len(instance.containers)) == (10_000, 5)
    assert read(path, ProblemOptions(order="2")).piece_count == 7


def geometry(instance):
    pieces = sorted((item.size, item.orientations) for item in instance.items for _ in range(item.count))
    return instance.containers[0].size, pieces


@pytest.mark.parametrize(
    "names",
    [
        (
            "thpack/thpack1.txt",
            "formats/or-datasets-json/3D_BR1_1.json",
            "formats/packingsolver-csv/BR1.txt_1_bins.csv",
        ),
        ("okp/okp1.txt", "formats/plain/WH_n_whvq__okp1.txt", "formats/esicup/okp1.txt"),
        ("cgcut/cgcut1.txt", "formats/or-datasets-json/CGCUT_1.json", "formats/packingsolver-csv/cgcut1.txt_items.csv"),
        ("hopper-turton/c1-p1.ins2D", "formats/2dcpackgen/c1-p1.txt", "formats/plain/n_WH_wh__C1_1.txt"),
        ("2bp/Class_01.2bp", "formats/or-datasets-json/CLASS_1.json"),
        ("formats/ins2d/T1a.ins2D", "formats/esicup/test_data_2Dstrip.xls"),
        ("formats/ins2d/BKW01.ins2D", "burke-n/N1.txt"),
    ],
)
def test_one_instance_in_several_formats(data, names):
    first, *others = (geometry(read(data / "benchmarks" / name)) for name in names)
    assert all(other == first for other in others)


@pytest.mark.parametrize(
    ("name", "count"),
    [("thpack/thpack9.txt", 47), ("2bp/Class_10.2bp", 50), ("formats/esicup/test_data_2Dstrip.xls", 70)],
)
def test_every_instance_of_a_file(data, name, count):
    path = data / "benchmarks" / name
    assert len(instance_names(path)) == count
    assert all(read(path, ProblemOptions(index=index + 1)).piece_count for index in range(count))
