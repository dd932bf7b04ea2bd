"""The layouts of researchers' files, told apart by their first lines."""

import pytest

from packviz.formats.options import ProblemOptions
from packviz.formats.read import instance_names, read
from packviz.model.errors import InputError

CINTRA = "2 2 2 0 0 0\n25 25 600\n30 20 550\n16 18 90 0\n11 12 75 0\nsample\n"
LAYOUTS = {
    "cintra": (CINTRA, [(25, 25), (30, 20)], [((16, 18), 90), ((11, 12), 75)]),
    "cintra, one sheet": ("30 30 1 1 0 1 0 0\n3 8 5 0 0\nsample", [(30, 30)], [((3, 8), 5)]),
    "hopper": ("2\n20 20 2\n10 30 3\n2\n1 6\n2 8\n", [(20, 20), (10, 30)], [((1, 6), 1), ((2, 8), 1)]),
    "ortmann": ("1 2\n90 42 5 0 0\n11 42 0 0\n13 19 42 0\n", [(90, 42)], [((11, 42), 1), ((13, 19), 1)]),
    "mpv": ("2 90 80 70\n39 8 7\n11 8 9\n", [(90, 80, 70)], [((39, 8, 7), 1), ((11, 8, 9), 1)]),
    "mpv, size first": ("90 80 70\n1\n39 8 7\n", [(90, 80, 70)], [((39, 8, 7), 1)]),
    "mpv, count first": ("2\n90 80 70\n39 8 7\n1 2 3\n", [(90, 80, 70)], [((39, 8, 7), 1), ((1, 2, 3), 1)]),
}


@pytest.mark.parametrize("name", LAYOUTS)
@pytest.mark.parametrize("end", ["\n", " \r\n"])
def test_sets_whose_goal_is_bins(opened, name, end):
    text, containers, items = LAYOUTS[name]
    instance = opened(text.replace("\n", end))
    assert (instance.goal, [container.size for container in instance.containers]) == ("bins", containers)
    assert [(item.size, item.count) for item in instance.items] == items


def test_a_sheets_third_number_is_a_cost_for_cintra_and_a_count_for_the_others(opened):
    sheets = [opened(LAYOUTS[name][0]).containers[0] for name in ("cintra", "hopper", "ortmann")]
    assert [(sheet.cost, sheet.count) for sheet in sheets] == [(600, None), (None, 2), (None, 5)]


def test_a_joined_file_names_its_parts_and_the_line_of_a_fault(saved):
    path = saved(f"# first.txt\n{CINTRA}# second\n{CINTRA.replace('11 12 75 0', '11 12 75')}")
    assert instance_names(path) == ["first", "second"]
    with pytest.raises(InputError, match="line 13: expected width"):
        read(path, ProblemOptions(index=2))


def test_comments_do_not_cut_an_instance_apart(opened):
    assert len(opened("# count\n2\n# sheet\n9 9\n# pieces\n2 3\n4 5\n").items) == 2


def test_what_is_not_honoured_is_named(opened):
    assert "bearing" in opened("58 23 22\n1 0.6\n10 0 7 0 3 1 40 18.5 0 0 0.05\n").notes[0]
    assert "least number" in opened("1\n1\n12 10\n4 6 1 2 31\n").notes[0]
    collection = '{"Objects": [{"Length": 9, "Height": 9, "Zones": [1]}], "Items": [{"Length": 2, "Height": 3}]}'
    assert "'Zones'" in opened(collection).notes[0]


@pytest.mark.parametrize("key", ["ID,", ""])
def test_packingsolvers_trims_and_parameters(saved, key):
    row = "0," * bool(key)
    saved(f"{key}WIDTH,HEIGHT,LEFT_TRIM,TOP_TRIM,LEFT_TRIM_TYPE,PROFIT\n{row}90,60,2,3,H,1\n", "a_bins.csv")
    saved("NAME,VALUE\nobjective,bin-packing\nnumber_of_stages,3\ncut_thickness,1\nmin_waste,5\n", "a_parameters.csv")
    instance = read(saved(f"{key}WIDTH,HEIGHT\n{row}5,4\n", "a_items.csv"))
    assert (instance.containers[0].trim, instance.goal) == ((2, 0, 0, 3), "bins")
    assert (instance.rules.stages, instance.rules.kerf) == (3, 1)
    assert [note.split("'")[1] for note in instance.notes] == ["LEFT_TRIM_TYPE", "PROFIT", "min_waste"]


def test_a_list_with_a_short_row_is_no_benchmark(opened):
    instance = opened(
        "600 400 300 2\n500 400 300\n", containers=("40hc",), columns=("length=1,width=2,height=3,count=4",)
    )
    assert instance.piece_count == 3


@pytest.mark.parametrize(
    ("name", "count", "pieces"),
    [("gcut_d", 13, 669), ("hopper_m", 15, 100), ("ortmann", 340, 25), ("bwmv", 500, 20), ("mpv", 320, 50)],
)
def test_the_harder_sets(data, name, count, pieces):
    path = data / "benchmarks" / "harder" / f"{name}.txt"
    assert (len(instance_names(path)), read(path).piece_count) == (count, pieces)
    assert read(path, ProblemOptions(index=count)).piece_count
