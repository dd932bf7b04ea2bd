"""What the cells settle when the headings do not, and that nothing is left out in silence."""

from fractions import Fraction as F

import pytest

from packviz.formats.lists import preview
from packviz.formats.options import ProblemOptions
from packviz.formats.read import read

SHEET, BOX, BAR = ("2440x1220",), ("40hc",), ("6000",)


def look(text, containers=SHEET, **options):
    view = preview(text.replace(" / ", "\n"), ProblemOptions(containers=containers, **options))
    assert not view.questions
    return view


def said(view):
    return "\n".join(view.describe())


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("Name,Length,Width,Kogus / a,720,560,2 / b,500,300,4", [2, 4]),
        ("Length,Width,Ghat,Zog,Area / 720,560,7,2,0.81 / 500,300,3,4,0.6", [2, 4]),
        ("Length,Width,Qty,Zog,Ghat / 720,560,2,6,12 / 500,300,1,4,4", [12, 4]),
        ("Length,Width,Qty/unit,No. of units / 720,560,2,6 / 500,300,1,4", [12, 4]),
        ("Länge;Breite;Stück pro Schrank;Anzahl Schränke / 720;560;2;6 / 500;300;1;4", [12, 4]),
        ("Length,Width,Qty,Sets / 720,560,2,3 / 500,300,1,", [6, 1]),
        ("Length,Width,Total qty,Sets / 720,560,6,3 / 500,300,3,3", [6, 3]),
        ("Length,Width,Layer / 720,560,2 / 500,300,4", [1, 1]),
        ("Length,Width,Zog / 7,5,1 / 7,5,1 / 6,5,2 / 5,5,2 / 5,4,3", [1] * 5),
        ("Length,Width,Zog / 720,560,18 / 500,300,18 / 400,300,6", [1, 1, 1]),
        ("Jina,Urefu,Upana,Idadi,Eneo / a,720,560,2,0.81 / b,500,300,14,2.1 / c,800,700,1,0.56", [2, 14, 1]),
        ("Side,18,560,720,2 / Top,18,560,600,1 / Back,6,600,720,1", [2, 1, 1]),
    ],
)
def test_the_count_of_parts(text, counts):
    assert [item.count for item in look(text).items] == counts


@pytest.mark.parametrize(
    ("header", "rows", "boxes"),
    [
        ("Shipping qty;Master;CBM;KGS", "2400;100;6.00;1200 / 600;50;3.00;700", [(100, 12), (50, 14)]),
        ("Cantidad;Bultos por unidad", "10;3 / 8;2", [(30, 0), (16, 0)]),
        ("Кол-во, шт;Штук в коробке", "240;6 / 100;10", [(40, 0), (10, 0)]),
        ("Qty;Bottles/case;Zog", "240;6;40 / 100;10;10", [(40, 0), (10, 0)]),
        ("Sets;Ctns/set", "20;3 / 10;2", [(60, 0), (20, 0)]),
        ("Total qty;Qty per master carton", "2400;24 / 610;20", [(100, 0), (31, 0)]),
        ("Cartons;Sets", "10;120 / 5;60", [(10, 0), (5, 0)]),
        ("Qty;Weight;Zog", "10;40;4 / 5;33;6.6", [(10, 4), (5, F("6.6"))]),
        ("Qty;Zog", "10;12 kg / 5;approx. 500 g", [(10, 12), (5, F("0.5"))]),
        ("Qty;Line wt (kg)", "10;100-120 / 5;40", [(10, 12), (5, 8)]),
    ],
)
def test_the_count_and_the_weight_of_boxes(header, rows, boxes):
    lines = [f"{header};Size (cm)", *(f"{row};50x40x30" for row in rows.split(" / "))]
    assert [(item.count, item.weight) for item in look(" / ".join(lines), BOX).items] == boxes


@pytest.mark.parametrize(
    "title",
    [
        "HxWxD",
        "Size H*W*D",
        "Size (Hx Wx D)",
        "HWD",
        "Maße (HxBxT)",
        "Габариты В×Ш×Г",
        "尺寸(高*宽*深)",
        "Medidas (Alto x Ancho x Fondo)",
    ],
)
def test_a_heading_says_which_number_is_the_height(title):
    assert look(f"Qty;{title} / 1;1800x600x650", BOX).items[0].size == (600, 650, 1800)


@pytest.mark.parametrize(
    ("header", "first", "second", "names"),
    [
        ("Material;Material description", "MFC;White", "MFC;Oak", ["MFC, White", "MFC, Oak"]),
        ("Material code;Material description", "1001;White", "1002;Oak", ["White", "Oak"]),
        ("Zog", "Birch", "MDF", ["Birch", "MDF"]),
        ("Material type;Material name", "MDF;White", "Plywood;White", ["White, MDF", "White, Plywood"]),
        ("Tipo di materiale;Nome del materiale", "Pannello;Bianco", "Pannello;Rovere", ["Bianco", "Rovere"]),
        ("Materiál;Materiál název", "Deska;Buk", "Deska;Smrk", ["Buk", "Smrk"]),
    ],
)
def test_two_boards_never_share_a_sheet(header, first, second, names):
    view = look(f"Name;L;W;{header} / a;720;560;{first} / b;700;500;{second}")
    assert [item.material for item in view.items] == names


def test_the_larger_of_two_sizes_is_the_one_to_cut_in_any_language():
    assert look("Length zog;Width zog;Length;Width / 730;570;720;560").items[0].size == (730, 570)


def test_a_code_stands_beside_the_name_and_in_it_when_nothing_else_differs():
    view = look("SKU,Description,L,W / A-1,Lamp,6,4 / A-2,Lamp,6,4 / A-3,Lamp,7,4")
    assert [(item.code, item.name) for item in view.items] == [
        ("A-1", "A-1 Lamp"),
        ("A-2", "A-2 Lamp"),
        ("A-3", "Lamp"),
    ]
    assert [(item.code, item.name) for item in look("SKU,L,W / A-1,6,4").items] == [("", "A-1")]


def test_every_column_with_something_in_it_is_used_or_named():
    view = look(
        "No.,Name,L,W,Qty,Area,Cabinets,Old size,Batch,Notes,Empty,Price / 1,a,720,560,2,0.81,6,70x50,Zeta,oil,,3 / "
        "2,b,500,300,4,0.6,4,40x30,Zeta,,,4 / 3,c,400,300,1,0.12,4,40x20,Eta,,,5",
        columns=("ignore=Price",),
    )
    assert {view.header[left.at]: left.reason for left in view.left_out} == {
        "No.": "the rows' numbers",
        "Area": "an area",
        "Cabinets": "looks like a count",
        "Old size": "looks like a size",
        "Batch": "looks like a material",
        "Notes": "",
        "Price": "as asked",
    }
    assert "--columns multiplier=#7" in said(view) and "'Notes'" in said(view)


def test_the_stocks_columns_are_accounted_for_too():
    assert "'Kerf'" in said(look("L,W / 6,4 / Stock / L,W,Qty,Kerf / 90,90,2,3", ()))


@pytest.mark.parametrize(
    "rest",
    [
        " / Item,Qty,Unit price,Total / Hinge,4,3.5,14",
        "Board,Panels,Area,Sheets / Oak,3,1.2,1",
        " / Kokku / Plaat,Tükke,Pindala,Lehti / Oak,3,1.2,1",
    ],
)
def test_a_second_table_of_another_shape_gives_no_parts(rest):
    view = look(f"Part,Qty,Length,Width / Side,2,720,560 / Top,1,600,560 / {rest}")
    assert len(view.items) == 2 and "a table with no sizes" in said(view)


def test_words_in_place_of_sizes_do_not_end_the_list():
    view = look("Part,Length,Width,Qty / Side,720,560,2 / Glass,tbc,tbc,some /  / Drawers,,, / Top,600,560,1")
    assert [item.name for item in view.items] == ["Side", "Top"]


def test_a_total_in_a_table_further_right_is_not_that_of_the_row():
    assert len(look("Part;L;W;;; / a;6;4;;Oak;2 / b;5;4;;Total;2").items) == 2


def test_a_total_under_the_numbers_of_boxes_does_not_spoil_them():
    view = look("C/No.,Pcs,G.W.,Size (cm) / 1-20,1000,200,60x40x30 / 21-25,500,25,50x40x30 / 25 CTNS,1500,225,", BOX)
    assert [(item.count, item.weight) for item in view.items] == [(20, 10), (5, 5)]


def test_a_number_for_each_box_is_its_name():
    assert [item.name for item in look("box_id,Size (cm) / 101,60x40x30 / 102,50x40x30", BOX).items] == ["101", "102"]


def test_a_count_of_something_else_is_not_taken_in_silence():
    assert "'Photos qty' is taken as the quantity" in said(look("L,W,Photos qty / 6,4,2"))


def test_a_side_that_speaks_of_the_grain_fixes_the_parts():
    assert look("Seite A (Maserung);Seite B / 900;300").items[0].rotation == "none"
    assert look("Length (across grain);Width / 900;300").items[0].rotation == ("yx",)


def test_a_row_in_another_unit_is_pointed_out():
    assert "row 4 are out of scale" in said(look("L,W / 720,560 / 600,400 / 1.2,0.4 / 500,300"))


@pytest.mark.parametrize(
    ("header", "options", "unit", "weight", "payload"),
    [
        ("Size (in),Weight", {}, "lb", 100, 58422),
        ("Size (in),Weight", {"weight_unit": "kg"}, "kg", 100, 26500),
        ("Size (cm),Weight", {}, None, 100, 26500),
        ("Size (in),Weight (lb)", {}, None, F("45.359237"), 26500),
        ("Size (in),Weight (lb)", {"weight_unit": "lb"}, "lb", 100, 58422),
        ("Size (cm),Weight (kg)", {"weight_unit": "lb"}, "lb", F("220.462263"), 58422),
        ("Weights in lbs / Size (cm),Weight", {}, None, F("45.359237"), 26500),
    ],
)
def test_weights_and_the_payload_are_in_one_unit(header, options, unit, weight, payload):
    job = look(f"{header} / 48x40x36,100", BOX, **options).instance()
    assert (job.weight_unit, job.items[0].weight, int(job.containers[0].payload)) == (unit, weight, payload)


def test_a_box_with_no_weight_is_named_under_a_payload(opened):
    text = "Name,Size (cm),Qty,kg / Lamp,60x40x30,4, / Desk,90x40x30,1,20"
    assert "no weight for 4 boxes, so the payload may be exceeded: 'Lamp'" in said(look(text, BOX))
    assert "no weight" not in said(look(text, ("500x200x200",)))
    items = '[{"name": "Lamp", "size": [1, 1, 1]}, {"size": [1, 1, 1], "weight": 2}]'
    assert "'Lamp'" in opened(f'{{"containers": [{{"size": [9, 9, 9], "payload": 5}}], "items": {items}}}').notes[0]


@pytest.mark.parametrize(
    ("text", "options", "material"),
    [
        ("cut;times / 1450;4 / 620;6", {}, ""),
        ("1450 4 / 620 6", {}, ""),
        ("Member,Section,Length,Qty,Total (m) / Stud,45x95,1450,4,5.8 / Plate,45x95,620,6,3.72", {}, "45x95"),
        ("Profil;Werkstoff;Länge;Stück;Winkel / IPE 200;S235;1450;4;45 / IPE 200;S235;620;6;90", {}, "S235 IPE 200"),
        ("Size,Length,Qty / 2x4,1450,4 / 4x2,620,6", {}, "2x4"),
        ("T,W,L,Qty / 45,95,1450,4 / 95,45,620,6", {"kind": "bars"}, "45x95"),
    ],
)
def test_bars(text, options, material):
    job = look(text, BAR, **options).instance()
    assert [(i.size, i.count, i.material) for i in job.items] == [((1450,), 4, material), ((620,), 6, material)]
    assert job.containers[0].size == (6000,)


def test_one_length_is_still_a_strip_for_panels():
    assert look("L,W / 600,400", ("1220",)).instance().goal == "strip"


@pytest.mark.parametrize(
    ("header", "cells", "tapes"),
    [
        ("Edge Length 1;Edge Length 2;Edge Width 1;Edge Width 2", "Oak;;Ash;Ash", ("Oak", None, "Ash", "Ash")),
        ("L1;L2;W1;W2", "x;;x;", ("Edge", None, "Edge", None)),
        ("Кромка L1;Кромка L2;Кромка W1;Кромка W2", "2;;0,4;", ("2 mm", None, "0.4 mm", None)),
        ("Kante links;Kante rechts;Kante vorne;Kante hinten", ";ABS;ABS;", ("ABS", None, None, "ABS")),
        ("Long edges;Short edges;Edge tape", "2;1;Oak", ("Oak", "Oak", "Oak", None)),
        ("Edging", "1L2W", ("Edge", None, "Edge", "Edge")),
        ("Edging", "L2 W1", (None, "Edge", "Edge", None)),
        ("Edging;Tape", "all;Oak 22x1", ("Oak 22x1",) * 4),
        ("Edging (m)", "2.56", None),
        ("Edge colour", "White", None),
    ],
)
def test_banding(header, cells, tapes):
    view = look(f"Length;Width;Qty;{header} / 720;560;1;{cells}")
    assert view.items[0].banding == tapes and bool(view.left_out) == (tapes is None)


def test_the_letters_of_edges_are_those_of_the_lists_own_sizes():
    view = look("Comp.;Larg.;Fita C1;Fita L1;Fita L2 / 720;560;;x;x")
    assert view.items[0].banding == (None, None, "Edge", "Edge")


@pytest.mark.parametrize(("stage", "size"), [("", (720, 396)), ("Cut ", (720, 400))])
def test_banding_comes_off_a_size_only_once(stage, size):
    view = look(f"{stage}length (mm),{stage}width (mm),Edging,Tape / 720,400,2L,ABS 2mm", deduct_banding=True)
    assert view.instance().items[0].size == size


def test_offcuts_and_trims_in_the_stock(saved):
    stock = saved("name,material,length,width,count,offcut,trim,unit\na,,90,60,1,yes,,cm\nb,,244,122,,no,1,cm", "s.csv")
    job = read(saved("L (mm),W (mm)\n600,400"), ProblemOptions(stock=stock))
    assert [(sheet.size[0], sheet.offcut, sheet.trim) for sheet in job.containers] == [
        (900, True, 0),
        (2440, False, 10),
    ]


def test_stops_and_the_floor():
    view = look("Size (cm),Drop no.,Floor only,Drop height / 60x40x30,2,yes,1 / 60x40x30,,,1", BOX)
    assert [(item.stop, item.floor) for item in view.items] == [(2, True), (None, False)]
    assert look("Size (cm),Stop,Floor / 60x40x30,Leeds,3", BOX).items[0].stop is None
