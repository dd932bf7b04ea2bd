"""Rules, materials, stock, and the questions that a list can raise."""

from dataclasses import replace
from fractions import Fraction as F

import pytest

from packviz.formats.lists import preview
from packviz.formats.options import ProblemOptions
from packviz.model.errors import InputError


def look(text, **options):
    return preview(text, ProblemOptions(**options))


def warns(view, words):
    return any(words in warning for warning in view.warnings)


def test_a_cut_list_defaults_to_guillotine_sheets():
    instance = look("Length,Width\n600,400", containers=("2440x1220:3",), kerf="3").instance()
    assert (instance.goal, instance.rules.guillotine, instance.rules.kerf) == ("bins", True, 3)
    assert instance.containers[0].count == 3


def test_without_a_container_the_message_says_what_to_supply():
    with pytest.raises(InputError, match="--container 2440x1220"):
        look("Length,Width\n600,400").instance()


@pytest.mark.parametrize(
    ("text", "options", "length"),
    [
        ("Length;Width\n1,200;400,5", {}, F("1.2")),
        ("Length;Width\n1,200;400.5", {}, 1200),
        ("Length;Width\n1.200;400,5", {}, 1200),
        ("Length;Width;Area\n1.200;400;0,48", {}, 1200),
        ("Length,Width\n1.200,0.400", {}, F("1.2")),
        ("Length,Width\n11.875,4", {}, F("11.875")),
        ("Length\tWidth\n23.625\t4", {}, F("23.625")),
        ("Length;Width\n1 200;400", {}, 1200),
        ("Length;Width\n1'200;400", {}, 1200),
        ('Length,Width\n"1,200",400', {"containers": ("2440x1220",)}, 1200),
        ("Length;Width\n1.200;400", {"containers": ("2440x1220",)}, 1200),
        ("Length;Width\n1,200;1,100", {"containers": ("2.44x1.22",)}, F("1.2")),
        ("Length;Width\n1,200;400", {"decimal": "point"}, 1200),
    ],
)
def test_the_decimal_sign_is_settled_by_the_file_or_the_container(text, options, length):
    view = look(text, **options)
    assert (view.items[0].size[0], view.questions) == (length, ())


@pytest.mark.parametrize(
    ("text", "options", "option"),
    [
        ("Length;Width\n1,200;400", {}, "decimal"),
        ("Length;Width\n1.200;400", {}, "decimal"),
        ("Length;Width\n1,200;400,5\n3.5;3", {}, "decimal"),
        ('Length,Width,Qty\n600,400,"1,000"', {"containers": ("2440x1220",)}, "decimal"),
        ("Length,Width,Height\n600,400,18", {}, "kind"),
        ("Length,Width,Height\n120,80,100", {"containers": ("40hc",)}, "unit"),
        ("600,400,18\n500,300,18", {"containers": ("2440x1220",)}, "columns"),
        ("Pikkus,Laius,Tk\n600,400,6\n500,300,4", {}, "columns"),
        ("Length,Width\n600,400\n6OO,400", {}, "skip_unreadable"),
    ],
)
def test_what_is_ambiguous_is_asked_and_every_answer_ends_the_question(text, options, option):
    view = look(text, **options)
    assert view.questions[0].option == option
    with pytest.raises(InputError, match="--" + option.replace("_", "-")):
        view.instance()
    for value, _ in view.questions[0].choices:
        assert option not in [q.option for q in preview(text, replace(view.options, **{option: value})).questions]


def test_three_sizes_follow_the_container():
    text = "Length,Width,Height\n600,18,400\n500,12,300"
    assert [(i.size, i.material) for i in look(text, containers=("2440x1220",), unit="mm").items] == [
        ((600, 400), "18 mm"),
        ((500, 300), "12 mm"),
    ]
    assert look(text, containers=("euro-pallet",)).instance().items[0].size == (600, 18, 400)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("A,-600,400,1", "above zero"),
        ("A,0,400,1", "above zero"),
        ("A,600,400,2.5", "whole number"),
        ("A,600,400,-1", "whole number"),
        ("A,600,400,1000000000000", "limit"),
        ("A,1e308,400,1", "out of range"),
        ("A,NaN,NaN,1", "not a number"),
        ("A,#REF!,#REF!,1", "not a number"),
        ("A,2024-03-04,400,1", "not a number"),
        ("A,600 yd,400,1", "not a length"),
        ("A,412,5,300,2", "more cells than the header"),
    ],
)
def test_a_broken_row_stops_the_reading_and_is_named(row, cause):
    text = f"Name,Length,Width,Qty\nB,5,5,1\n{row}"
    with pytest.raises(InputError, match=f"Row 3: .*{cause}"):
        look(text, containers=("900x900",)).instance()
    view = look(text, skip_unreadable=True)
    assert ([item.name for item in view.items], [skip.row for skip in view.skipped]) == (["B"], [3])


def test_columns_can_be_mapped_by_heading_letter_or_number():
    text = "Osa,Pituus,Leveys,Kpl\nSivu,720,560,2"
    for columns in (("length=Pituus,width=leveys,count=Kpl",), ("length=B", "width=3", "qty=#4")):
        view = look(text, columns=columns)
        assert (view.roles, view.questions) == (("name", "length", "width", "count"), ())
    assert look("Length,Width,Qty\n6,4,9", columns=("ignore=Qty",)).items[0].count == 1
    assert look("Length,Width\n6,4", columns=("length=B", "width=A")).items[0].size == (4, 6)
    with pytest.raises(InputError, match="no column 'Z'"):
        look(text, columns=("length=Z",))


def test_grain_and_rotation():
    grains = ["", "none", "length", "yes", "width", "längs", "quer", "0"]
    view = look("Length,Width,Grain\n" + "".join(f"6,4,{grain}\n" for grain in grains))
    assert [i.rotation for i in view.items] == ["any", "any", "none", "none", ("yx",), "none", ("yx",), "any"]
    assert [i.rotation for i in look("L,W,Can rotate\n6,4,No\n6,4,TRUE").items] == ["none", "any"]
    assert [i.rotation for i in look("L,W,No rotation\n6,4,No\n6,4,TRUE").items] == ["any", "none"]
    unknown = look("L,W,Can rotate\n6,4,Same as material")
    assert unknown.items[0].rotation == "none" and warns(unknown, "'Same as material'")


def test_loading_rules():
    view = look(
        "L,W,H,Weight (lb),This side up,Stackable,Max weight on top (lb),Priority\n"
        "4,3,2,100,yes,no,,1\n4,3,2,10,no,yes,200,2"
    )
    assert [(i.rotation, i.weight, i.max_load) for i in view.items] == [
        ("upright", F("45.359237"), 0),
        ("any", F("4.5359237"), F("90.718474")),
    ]
    assert warns(view, "not honoured: 'Priority'")


def test_boxes_that_are_not_stackable_bind_even_without_weights():
    view = look("L,W,H,Stackable\n4,3,2,no\n4,3,2,yes")
    assert view.items[1].weight > view.items[0].max_load == 0


def test_each_thickness_is_a_material_and_a_name_picks_them_all():
    text = "L,W,T (mm),Material\n6,4,18,Oak\n6,4,12,oak\n6,4,18,MDF\n5,4,18.0,OAK"
    assert [i.material for i in look(text).items] == ["Oak, 18 mm", "oak, 12 mm", "MDF, 18 mm", "Oak, 18 mm"]
    assert len(look(text, containers=("9x9",), material="oak").instance().by_material()) == 2
    with pytest.raises(InputError, match="no material 'Pine'"):
        look(text, containers=("9x9",), material="Pine").instance()


def test_headings_between_rows_name_materials():
    view = look("Name,L,W\n18 mm plywood\nSide,6,4\nDrawers\nFront,5,4\n6 mm MDF\nName,L,W\nBack,7,7")
    assert [i.material for i in view.items] == ["18 mm plywood", "18 mm plywood", "6 mm MDF"]


@pytest.mark.parametrize(
    "text",
    [
        "Parts\nLength,Width,Qty\n600,400,2\n\nStock sheets\nLength,Width,Qty,Price\n2440,1220,3,45",
        "Stock\nLength,Width,Qty,Price\n2440,1220,3,€45\nParts\nLength,Width,Qty,Price\n600,400,2,",
        "Length,Width,Qty,Price\n600,400,2,\nStock\n2440,1220,3,45",
        "Type,Length,Width,Qty,Cost\nsheet,2440,1220,3,45\npart,600,400,2,",
        "Length,Width,Qty\n600,400,2\nSheet length,Sheet width,Stock,Cost\n2440,1220,3,45",
    ],
)
def test_stock_in_the_same_file(text):
    instance = look(text).instance()
    assert [(i.size, i.count) for i in instance.items] == [((600, 400), 2)]
    assert [(c.size, c.count, c.cost) for c in instance.containers] == [((2440, 1220), 3, 45)]


def test_stock_from_a_second_list_goes_to_its_material(saved):
    stock = saved("Material,Length,Width,Qty\nOak,2000,1000,2\nMDF,2440,1220,\nPine,9,9,1", "stock.csv")
    parts = look("Material,Length,Width\nOak,600,400\nMDF,600,400", stock=stock).instance().by_material()
    assert [[(c.size, c.count) for c in part.containers] for part in parts] == [
        [((2000, 1000), 2)],
        [((2440, 1220), None)],
    ]


@pytest.mark.parametrize(("material", "served"), [("", ""), ("Oak", "Oak, 18 thick | Oak, 12 thick")])
def test_counted_stock_for_several_materials_is_one_pile(saved, material, served):
    stock = saved(f"Material,Length,Width,Qty\n{material},2000,1000,2", "stock.csv")
    view = look("Material,L,W,T\nOak,600,400,18\nOak,600,400,12\nMDF,600,400,6", stock=stock)
    assert [(sheet.count, sheet.material) for sheet in view.containers] == [(2, served)] and warns(view, "have left")


def test_stock_beside_a_list(saved):
    parts, stock = saved("Length,Width\n6,4", "desk_panels.csv"), saved("Length,Width\n9,9", "desk_sheets.csv")
    assert preview(parts).containers[0].size == (9, 9) and warns(preview(parts), "desk_sheets.csv")
    assert warns(preview(stock), "desk_panels.csv")


def test_units_of_the_list_the_option_and_the_container():
    text = "Length (cm),Width (cm)\n60,40"
    instance = look(text, containers=("sheet-2440",), kerf="3mm").instance()
    assert (instance.unit, instance.containers[0].size, instance.rules.kerf) == ("cm", (244, 122), F("0.3"))
    assert look(text, unit="mm").items[0].size == (600, 400)
    assert any("--container" in note for note in look(text, containers=("12032x2352",)).instance().notes)


@pytest.mark.parametrize(
    ("text", "materials"),
    [
        ("L,W,Material type\n6,4,Melamine\n6,4,Compact", ["Melamine", "Compact"]),
        ("L,W,Type\n6,4,MDF\n6,4,Birch ply", ["MDF", "Birch ply"]),
        ("L,W,Material,Thickness\n6,4,Steel,16 gauge\n6,4,Steel,12 gauge", ["Steel 16 gauge", "Steel 12 gauge"]),
        ("L,W,Material\n6,4,Chêne\n6,4,Che\u0302ne", ["Chêne", "Chêne"]),
    ],
)
def test_materials_under_other_headings(text, materials):
    assert [item.material for item in look(text).items] == materials


def test_a_column_that_may_hold_materials_is_pointed_out():
    assert warns(look("L,W,Colour\n6,4,white\n6,4,grey"), "'Colour'")


def test_settings_above_a_list_are_pointed_out():
    assert warns(look("Kerf:,3\nL,W\n6,4"), "'Kerf: | 3', looks like a setting")


def test_letters_that_only_number_the_columns_name_no_side():
    (question,) = look("a,b,c\n60,40,30\n50,20,10").questions[:1]
    assert "length, width, count" in [label for _, label in question.choices]


def test_a_section_and_a_length():
    assert look("Size,Length\n1x6,36", kind="cut").items[0].size == (36, 6)


def test_height_is_vertical_whatever_the_order_of_the_columns():
    for header in ("Width,Height,Depth,kg", "B,H,T,Gewicht"):
        assert look(f"{header}\n6,9,4,1").items[0].size == (6, 4, 9)


def test_bare_fractions_are_inches():
    view = look("Length,Width\n11 1/4,30")
    assert view.unit == "in" and warns(view, "inches")


def test_an_order_can_be_picked():
    text = "Order,L,W,H,kg\nA1,4,3,2,1\nA2,5,3,2,1\nA1,6,3,2,1"
    assert warns(look(text), "2 orders")
    assert [item.size[0] for item in look(text, order="a1").items] == [4, 6]
