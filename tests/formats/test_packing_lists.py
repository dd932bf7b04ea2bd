"""Shippers' packing lists, which count both goods and boxes, and weigh either a box or a row."""

import pytest

from packviz.formats.lists import preview
from packviz.formats.options import ProblemOptions

SIZE = "Carton size (cm)"


def look(*rows, **options):
    view = preview("\n".join(rows), ProblemOptions(containers=("40hc",), **options))
    assert not view.questions
    return view


def boxes(view):
    return [(item.count, float(item.weight)) for item in view.items]


@pytest.mark.parametrize(
    ("goods", "cartons"),
    [
        ("QTY (PCS)", "CTNS"),
        ("Units", "Cases"),
        ("Order qty", "Carton qty"),
        ("Quantity", "No. of packages"),
        ("Stück", "Kartons"),
        ("Quantité", "Nb colis"),
        ("Unidades", "Bultos"),
        ("Кол-во шт", "Кол-во мест"),
        ("数量", "件数"),
    ],
)
def test_boxes_are_counted_and_not_the_goods_in_them(goods, cartons):
    assert boxes(look(f"{goods};{cartons};{SIZE}", "600;50;60x40x35")) == [(50, 0)]
    assert boxes(look(f"{cartons};{goods};{SIZE}", "50;600;60x40x35")) == [(50, 0)]


@pytest.mark.parametrize(
    ("header", "rows", "counts"),
    [
        ("Order qty;Pcs per carton", ["1200;12", "10;4"], [100, 3]),
        ("Qty;Case pack", ["1200;12", "8;4"], [100, 2]),
        ("Qty;Pcs/ctn", ["5;12", "7;4"], [5, 7]),
        ("Cartons;Pcs/ctn", ["24;12", "8;4"], [24, 8]),
        ("Carton No.;Qty/Ctn;Total qty", ["1-25;50;1250", "26;20;20"], [25, 1]),
        ("CTN#;Qty", ["A1-A3;90", "A4~A5;60"], [3, 2]),
        ("Box No;Qty", ["1;4", "2;6"], [4, 6]),
        ("Ctn No;Qty (pcs)", ["1;40", "1;20", "2;15"], [1, 1]),
        ("Packages;Qty", ["Crate;4", "Drum;6"], [4, 6]),
        ("Pallets;Cartons", ["2;120"], [120]),
        ("Pallets;Cartons;Cartons per pallet", ["2;96;48"], [96]),
        ("数量(箱);每箱数量", ["120;24"], [120]),
        ("Qty;Boxes per item", ["10;2"], [20]),
        ("Case No.;Pcs", ["1/2;25", "2/2;9"], [1, 1]),
        ("Pallets;Cartons;Weight per pallet", ["2;120;700"], [2]),
    ],
)
def test_the_number_of_boxes_follows_from_other_columns(header, rows, counts):
    view = look(f"{header};{SIZE}", *(f"{row};60x40x35" for row in rows))
    assert [item.count for item in view.items] == counts


@pytest.mark.parametrize(("second", "weight"), [(18, 18), (7, 25)])
def test_a_mixed_carton_is_weighed_once(second, weight):
    view = look(f"Ctn No;Pcs;G.W. (kg);{SIZE}", "1;40;18;60x40x40", f"1;20;{second};60x40x40")
    assert boxes(view) == [(1, weight)] and "same box" in view.skipped[0].reason


@pytest.mark.parametrize(
    ("weights", "cells", "total", "each", "words"),
    [
        ("N.W. (KGS);G.W. (KGS)", "600;700", "", 14, "whole row"),
        ("Netto (kg);Brutto (kg)", "600;700", "", 14, "whole row"),
        ("净重(kg);毛重(kg)", "600;700", "", 14, "whole row"),
        ("Weight", "700", "700", 14, "whole row"),
        ("Weight", "14", "700", 14, ""),
        ("Weight", "14", "14", 14, ""),
        ("Weight", "700", "", 700, "one box"),
        ("G.W. (kg)", "14", "", 14, ""),
        ("Gross weight per carton", "700", "", 700, ""),
        ("Poids brut total (kg);Poids brut unitaire (kg)", "700;14", "", 14, ""),
        ("Total Wt;Case Wt", "700;14", "", 14, ""),
        ("TTL G.W.(KG)", "700", "", 14, ""),
        ("Unit weight;Total gross weight", "1;700", "", 14, "divided by"),
        ("Product weight;kg per carton", "1;14", "", 14, "not 'Product weight'"),
    ],
)
def test_a_weight_is_of_one_box_or_of_the_row(weights, cells, total, each, words):
    view = look(f"Item;Cartons;{SIZE};{weights}", f"Kettle;50;60x40x35;{cells}", f"Total;50;;{total}")
    about_weights = " ".join(warning for warning in view.warnings if "weight" in warning)
    assert boxes(view) == [(50, each)]
    assert words in about_weights if words else not about_weights


def test_a_gross_weight_that_could_be_either_is_taken_as_the_heavier_with_a_warning():
    view = look(f"Cartons;{SIZE};Gross weight", "2;60x40x35;40")
    assert boxes(view) == [(2, 40)] and any("total_weight=" in warning for warning in view.warnings)


@pytest.mark.parametrize(("columns", "each"), [("weight=C", 700), ("total_weight=C", 14), ("total_weight=D", 12)])
def test_the_user_has_the_last_word_on_weights(columns, each):
    view = look(f"Cartons;{SIZE};G.W.;N.W.", "50;60x40x35;700;600", columns=(columns,))
    assert boxes(view) == [(50, each)]


def test_the_outer_carton_is_what_is_packed():
    [item] = look("Product size;Inner box size;Master carton size", "100x100x250;120x120x280;500x380x300").items
    assert item.size == (500, 380, 300)
    [item] = look("Case L (in);Case W (in);Case H (in)", "18;12;10").items
    assert item.size == (18, 12, 10)


def test_pallets_stay_upright_unless_the_list_says_otherwise():
    view = look("Packaging;Size (cm);May tilt", "Europalette;120x80x145;", "Pallet;120x80x145;yes", "Box;60x40x40;")
    assert [item.rotation for item in view.items] == ["upright", "any", "any"]


def test_a_rule_in_a_column_of_remarks_gets_a_warning():
    assert any("DO NOT STACK" in warning for warning in look(f"{SIZE};Handling", "60x40x35;DO NOT STACK").warnings)


@pytest.mark.parametrize("sign", ",.")
def test_a_count_of_goods_shows_the_sign_for_thousands(sign):
    view = look(f"Pcs;Cartons;{SIZE};Total weight", f"1{sign}200;100;60x40x35;1{sign}250")
    assert boxes(view) == [(100, 12.5)]


@pytest.mark.parametrize(
    "rows",
    [
        ["200;60x60x4;29"],
        ["50;30x20x10;20"],
        ["3;200x100x5;785"],
        ["10;30x20x15;25", "40;60x55x90;9"],
        ["200;60x60x4;29", "40;60x50x20;18", "240;;47"],
    ],
)
def test_dense_goods_keep_their_weight(rows):
    view = look(f"Cartons;{SIZE};G.W. (kg)", *rows)
    assert boxes(view) == [(int(row.split(";")[0]), int(row.split(";")[2])) for row in rows if "x" in row]


@pytest.mark.parametrize(
    ("header", "cell", "role", "count"), [("Pcs per carton", 36, "per_box", 28), ("Carton No.", 1, "box_numbers", 1)]
)
def test_a_plain_quantity_that_may_count_goods_gets_a_warning_that_can_be_followed(header, cell, role, count):
    rows = (f"Qty;{header};{SIZE}", f"1000;{cell};50x40x30")
    assert boxes(look(*rows)) == [(1000, 0)] and any(role in warning for warning in look(*rows).warnings)
    assert boxes(look(*rows, columns=(f"{role}=B",))) == [(count, 0)]


def test_sizes_of_a_pallet_count_pallets():
    [item] = look("Pallets;Cases;Length (cm);Width (cm);Height (cm)", "4;240;120;100;150").items
    assert (item.count, item.rotation) == (4, "upright")


def test_a_side_that_may_be_up_is_not_this_side_up():
    view = look("L;W;H;SideUpOK;EndUpOK", "700;700;1800;No;No", "600;400;400;Yes;Yes")
    assert [item.rotation for item in view.items] == ["upright", "any"]


def test_an_empty_column_inside_one_table_does_not_split_it():
    [item] = look("Item;Product size;;Carton size;Cartons", "Lamp;200x200x350;;620x420x380;40").items
    assert (item.size, item.count) == ((620, 420, 380), 40)
