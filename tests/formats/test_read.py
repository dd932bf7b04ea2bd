"""Instance files of each format."""

import json
from fractions import Fraction as F

import pytest

from packviz.formats.native import instance_json
from packviz.formats.options import ProblemOptions
from packviz.formats.read import instance_names, kind_of, read
from packviz.model.errors import InputError
from tests.formats.samples import TEXTS


def rows(instance):
    return [(item.size, item.count, item.value) for item in instance.items]


PLAIN = [((7, 6), 1, None), ((4, 5), 1, None)]
VALUED = [((7, 6), 2, 9), ((4, 5), 1, 30)]


@pytest.mark.parametrize(
    ("text", "size", "items"),
    [
        ("2\r\n20\t10\r\n7 6\r\n4 5", (20, 10), PLAIN),
        ("2\t\t\n20 10\n1 7 6\n2 4 5\n", (20, 10), PLAIN),
        ("2\n20\n0 7 6\n1 4 5\n", (20, None), PLAIN),
        ("2\n20\n7 6\n4 5\n", (20, None), PLAIN),
        ("20 10\n2\n7 6\n4 5\n", (20, 10), PLAIN),
        ("1 2\n20 10\n1 7 6\n2 4 5\n", (20, 10), PLAIN),
        ("# made by hand\n2 items\n20 10 sheet\n\n7 6\n4 5 # last\n", (20, 10), PLAIN),
        ("2\n20 10\n7 6 2 9\n4 5 1 30\n", (20, 10), VALUED),
        ("3\n20 10\n7 6 2 9\n4 5 1 30\n", (20, 10), VALUED),
        (TEXTS["plain.txt"], (20, 10), VALUED),
        ("2\n20 -1\n1 7 6 1 1 0\n2 4 5 1 1 0\n", (20, None), PLAIN),
        (TEXTS["a.ins2D"], (20, 10), [((7, 6), 2, None), ((4, 5), 1, 30)]),
        ("3\n20 10\n7 6 2\n4 5 1\n", (20, 10), [((7, 6), 2, None), ((4, 5), 1, None)]),
        (TEXTS["b.2bp"], (20, 10), PLAIN),
        ("1\n2\n1 1\n10 20\n6 7\n5 4\n", (20, 10), PLAIN),
        (TEXTS["gen.txt"], (20, 10), [((7, 6), 2, None), ((4, 5), 1, None)]),
        (TEXTS["or.json"], (20, 10), VALUED[:1]),
    ],
)
def test_formats_are_known_by_content(opened, text, size, items):
    instance = opened(text)
    assert (instance.containers[0].size, rows(instance)) == (size, items)
    assert (instance.goal == "strip") == (size[1] is None)


def test_a_third_number_that_is_no_index_is_asked_about(opened):
    text = "2\n20 10\n7 6 9\n4 5 3\n"
    with pytest.raises(InputError, match="--columns count=3 or --columns value=3"):
        opened(text)
    assert rows(opened(text, columns=("value=3",))) == [((7, 6), 1, 9), ((4, 5), 1, 3)]


def test_thpack(saved, opened):
    assert instance_names(saved(TEXTS["thpack.txt"])) == ["sample #1", "sample #2"]
    first, second = opened(TEXTS["thpack.txt"]), opened(TEXTS["thpack.txt"], index=2)
    assert first.items[0].rotation == ("xyz", "yxz", "xzy", "zxy") and "--index" in first.notes[0]
    assert [(item.size, item.rotation) for item in second.items] == [((4, 3, 2), "upright"), ((6, 9, 12), "any")]
    assert "Line 10 lacks the flag" in second.notes[0]
    with pytest.raises(InputError, match="instances 1 to 2"):
        opened(TEXTS["thpack.txt"], index=3)


def test_either_file_opens_a_packingsolver_pair(saved):
    items = saved("ID,WIDTH,HEIGHT,COPIES,ORIENTED,STACK_ID\n0,7,6,2,1,0\n", "a_items.csv")
    bins = saved("ID,WIDTH,HEIGHT,COST,COPIES\n0,20,10,5,3\n", "a_bins.csv")
    instance = read(items)
    assert instance == read(bins)
    assert (instance.items[0].rotation, instance.containers[0].count, instance.goal) == ("none", 3, "fill")
    assert instance.notes == ("The column 'STACK_ID' is not honoured.",)


@pytest.mark.parametrize("name", ["own.json", "a.ins2D", "thpack.txt", "cut.csv", "cargo.csv"])
def test_instance_json_reads_back_the_same(opened, name):
    instance = opened(TEXTS[name], name)
    assert opened(instance_json(instance), "again.json") == instance


def test_decimals_are_exact(opened):
    instance = opened('{"containers":[{"size":[0.3,1]}],"items":[{"size":[0.1,1e-3],"weight":0.30000000000000004}]}')
    written = json.loads(instance_json(instance), parse_float=F)
    assert written["items"][0]["size"] == [F(1, 10), F(1, 1000)]
    assert written["items"][0]["weight"] == F("0.30000000000000004")


def test_options(opened):
    instance = opened(TEXTS["own.json"], unit="cm", trim="1/2 in", no_rotation=True, goal="strip", guillotine=True)
    assert (instance.containers[0].size, instance.items[0].size) == ((2, None), (F("0.725"), F("0.6")))
    assert (instance.rules.kerf, instance.rules.trim, instance.rules.guillotine) == (F("0.01"), F("1.27"), True)
    assert instance.items[0].rotation == "none"
    assert opened("1\n20\n7 6", containers=("20x10",)).goal == "fill"
    load = opened(TEXTS["thpack.txt"], support="80%", payload=26000)
    assert (load.rules.support, load.containers[0].payload) == (F(4, 5), 26000)


def test_kinds(saved):
    assert [kind_of(saved(TEXTS[name], name)) for name in ("own.json", "solver.csv", "cut.csv")] == [
        "instance",
        "instance",
        "list",
    ]


def own(item='"size":[1,1]', top=""):
    return f'{{{top}"containers":[{{"size":[9,9]}}],"items":[{{{item}}}]}}'


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (" \n", "empty"),
        (bytes(range(256)) * 4, "binary"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\1", "binary"),
        ("Dear reader, this is a letter.", "no list was found"),
        ("<html><table></table></html>", "web page"),
        ("3\n20 10\n7 6\n4 5\n", "line 1: 3 items announced, but the file has 2 rows"),
        ("2\n20 10\n7 6\n4 0\n", "line 4: a length must be above zero"),
        ("2\n20 10\n7 6\n4 x\n", "line 4: expected width height"),
        ("2\n-20 10\n7 6\n4 5\n", "line 2: a length must be above zero"),
        ("2\n20 10\n", "line 2: the file ends"),
        (TEXTS["thpack.txt"][:-20], "2 box types are announced, but 1 follow"),
        ('{"items": [}', "line 1, column 12"),
        (own(top='"version":3,'), "version 3"),
        (own(top='"format":"other",'), "format is 'other'"),
        (own(top='"kerf":3,'), "'kerf' belongs inside"),
        (own(top='"rules":{"guilotine":true},'), "did you mean 'guillotine'"),
        (own(top='"unit":"parsec",'), "unit must be"),
        (own('"size":[1,1],"cuont":3'), r"items\[0\]: there is no field 'cuont'; did you mean 'count'"),
        (own('"size":[1,1],"qty":3'), "did you mean 'count'"),
        (own('"size":[1,1],"maxLoad":3'), "did you mean 'max_load'"),
        (own('"size":[1,1],"count":2,"count":3'), "given twice"),
        (own('"size":[1,1],"count":true'), "must be a number, not true"),
        (own('"size":[1,"1"]'), "not the text '1'"),
        (own('"size":[1,1,1]'), "3 lengths"),
    ],
)
def test_bad_files_are_refused_with_file_place_and_cause(opened, content, cause):
    with pytest.raises(InputError, match=f"sample.txt: .*{cause}"):
        opened(content)


def test_a_missing_file_and_a_folder(tmp_path):
    for path, cause in ((tmp_path / "none", "no such file"), (tmp_path, "folder")):
        with pytest.raises(InputError, match=cause):
            read(path, ProblemOptions())


def test_foreign_keys_are_ignored_aloud(opened):
    assert "'colour'" in opened(own('"size":[1,1],"colour":"red"')).notes[0]
