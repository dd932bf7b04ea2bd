"""The ways in which a cut list says what each part is made of, and which way it lies."""

import pytest

from packviz.formats.lists import preview
from packviz.formats.options import ProblemOptions
from packviz.model.errors import InputError


def look(*rows, **options):
    return preview("\n".join(rows), ProblemOptions(**{"kind": "cut", **options}))


def materials(*rows):
    return [item.material for item in look(*rows).items]


@pytest.mark.parametrize(
    ("header", "first", "second", "names"),
    [
        ("Material;Dekor", "Span;Weiß", "Span;Eiche", ["Span, Weiß", "Span, Eiche"]),
        ("材质;颜色", "颗粒板;暖白", "颗粒板;胡桃木", ["颗粒板, 暖白", "颗粒板, 胡桃木"]),
        ("Material;Colour", "MDF;White", "Oak;Brown", ["MDF", "Oak"]),
        ("Material;Color", "MDF;#ff0000", "MDF;#00ff00", ["MDF", "MDF"]),
        ("Material;Edge colour", "MFC;White", "MFC;Grey", ["MFC", "MFC"]),
        ("Material;Paint colour", "MDF;White", "MDF;Grey", ["MDF", "MDF"]),
        ("材质;封边颜色", "颗粒板;白", "颗粒板;灰", ["颗粒板", "颗粒板"]),
        ("Dekor", "W1000", "H1180", ["W1000", "H1180"]),
        ("Glass type", "Clear", "Bronze", ["Clear", "Bronze"]),
        ("Material", "Oak", "", ["Oak", ""]),
        ("Material", "Oak", "dto.", ["Oak", "Oak"]),
        ("Material", "Oak", "同上", ["Oak", "Oak"]),
    ],
)
def test_columns_that_tell_materials_apart(header, first, second, names):
    assert materials(f"L;W;{header}", f"720;560;{first}", f"700;580;{second}") == names


def test_a_material_that_is_written_once_serves_its_group():
    rows = ("Material;Thickness;L;W", "Birch;18;720;560", ";;564;540", "Birch ply;6;700;580", ";;500;400")
    assert materials(*rows) == ["Birch, 18 thick"] * 2 + ["Birch ply, 6 thick"] * 2
    assert materials("Material;L;W", "Oak;720;560", "Oak;720;560", ";564;540") == ["Oak", "Oak", ""]


@pytest.mark.parametrize(
    ("heading", "name"),
    [
        ("ХДФ белый", "ХДФ белый"),
        ("Материал: Эггер", "Эггер"),
        ("Rückwand 3 mm weiß", "Rückwand 3 mm weiß"),
        ("9厘背板", "9厘背板"),
        ("Backs, 1/4 in", "Backs, 1/4 in"),
        ("Base unit 600 mm", "Oak"),
        ("Doors (35mm hinges)", "Oak"),
        ("Edging 2 mm", "Oak"),
    ],
)
def test_headings_between_rows(heading, name):
    view = look("Part;L;W", "Oak", "Side;720;560", heading, "Back;700;580")
    assert [item.material for item in view.items] == ["Oak", name]
    assert any("in force" in warning for warning in view.warnings) == (name == "Oak")


def test_stock_may_carry_its_thickness_in_its_name(saved):
    parts = ("L;W;Thickness;Material", "720;560;18;Birch", "700;580;6;Birch")
    stock = saved("Material;L;W\n6mm birch;1525;1525\nBirch 18 mm;2440;1220\nBirch 12mm;9;9", "stock.csv")
    assert [[c.size[0] for c in part.containers] for part in look(*parts, stock=stock).instance().by_material()] == [
        [2440],
        [1525],
    ]
    with pytest.raises(InputError, match="no stock is of the parts' material"):
        look(*parts, stock=saved("Material;L;W\nOak;2440;1220", "oak.csv")).instance()


def test_bounding_boxes_are_thin_along_any_axis():
    view = look("Width;Height;Depth", "18;720;560", "564;18;540", "600;720;18", "700;12;18")
    assert [sorted(item.size) for item in view.items] == [[560, 720], [540, 564], [600, 720], [12, 700]]
    assert len({item.material for item in view.items}) == 1
    assert look("Length;Width;Thickness", "700;5;18").items[0].size == (700, 5)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Height;Width;Grain", "2100;596;yes"),
        ("Height;Width;Grain", "596;2100;width"),
        ("Size (T x W x L);Grain", "18 x 596 x 2100;length"),
        ("Size (W x L);Grain", "596 x 2100;length"),
    ],
)
def test_the_grain_lies_along_the_sheet(header, row):
    [item] = look(header, row).items
    [way] = item.orientations
    assert item.size["xy".index(way[0])] == 2100


def test_tables_side_by_side():
    rows = ("Parts;;;;Stock", "Length;Width;Qty;;Length;Width;Qty", "720;560;2;;2440;1220;5", "564;540;3")
    view = look(*rows)
    assert [item.count for item in view.items] == [2, 3]
    assert [(sheet.size, sheet.count) for sheet in view.containers] == [((2440, 1220), 5)]
    assert look("Oak;;;;MDF", *rows[1:]).tables == ("Oak", "MDF")


@pytest.mark.parametrize("header", ["Qty per unit;Total qty", "Pos;No. off"])
def test_the_quantity_is_that_of_the_whole_job(header):
    assert look(f"L;W;{header}", "720;560;2;6").items[0].count == 6


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"containers": ("2440x1220",)}, "out of scale"),
        ({"containers": ("244x122",), "kerf": "3"}, "wider than a saw's"),
        ({"containers": ("122x244",)}, "swapped"),
    ],
)
def test_a_likely_slip_in_the_options_gets_a_note(options, words):
    rows = ("Length (cm);Width (cm);Grain", "210;58;yes")
    assert any(words in note for note in look(*rows, **options).instance().notes)
    assert not any(words in note for note in look(*rows, containers=("244x122",), kerf="3mm").instance().notes)


def test_options_that_could_be_misread():
    with pytest.raises(InputError, match="as in 2440x1220"):
        look("L;W", "720;560", containers=("2440,1220",))
    cargo = {"kind": "cargo", "containers": ("40hc",)}
    with pytest.raises(InputError, match="26000 or 26"):
        look("L;W;H", "720;560;400", payload="26.000", **cargo).instance()
    assert look("L;W;H", "720;560;400", payload="26.5 t", **cargo).instance().containers[0].payload == 26_500


@pytest.mark.parametrize("repeated", ["", "MFC"])
def test_a_colour_that_is_written_once_serves_its_group(repeated):
    rows = ("MFC;White;7;5", f"{repeated};;6;5", "MFC;Oak;7;4", f"{repeated};;6;4", "HDF;;9;9")
    assert materials("Material;Colour;L;W", *rows) == ["MFC, White"] * 2 + ["MFC, Oak"] * 2 + ["HDF"]


def test_a_finish_that_may_be_a_decor_gets_a_warning():
    rows = ("L;W;Material;Finish", "7;5;MFC;Walnut", "6;5;MFC;White")
    assert materials(*rows) == ["MFC", "MFC"] and any("role finish" in warning for warning in look(*rows).warnings)
    assert len({item.material for item in look(*rows, columns=("finish=D",)).items}) == 2


@pytest.mark.parametrize("header", ["LenX;LenY;LenZ", "BoundBox.XLength;BoundBox.YLength;BoundBox.ZLength"])
def test_the_axes_of_cad_exports(header):
    assert sorted(look(f"Name;{header}", "Side;18;560;720").items[0].size) == [560, 720]
