"""Tables, DXF, and saving."""

import csv
import errno
import io
import os
from dataclasses import replace

import ezdxf
import openpyxl
import pytest

from packviz.formats.atomic import atomic_path, write_atomic
from packviz.formats.dxf import dxf_bytes
from packviz.formats.lists import preview
from packviz.formats.placements import csv_bytes, xlsx_bytes
from packviz.model.errors import InputError
from tests.formats.samples import NAMES, cut_result


def renamed(name):
    result = cut_result()
    items = (replace(result.instance.items[0], name=name), *result.instance.items[1:])
    return replace(result, instance=replace(result.instance, items=items))


def test_csv_marks_text_that_would_be_a_formula(saved):
    data = csv_bytes([cut_result()])
    rows = list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))
    assert [row["name"] for row in rows] == ["'=1+1", "<b>&", "侧板"]
    assert [rows[1][key] for key in ("container", "x", "length", "width", "turned")] == [
        "'@sheet",
        "9.5",
        "6",
        "7.5",
        "yes",
    ]
    assert tuple(item.name for item in preview(saved(data)).items) == NAMES


@pytest.mark.parametrize("name", [*NAMES, "{=A1}", "http://example.org", "007", "<r>a</r>"])
def test_xlsx_holds_names_as_text(name):
    book = openpyxl.load_workbook(io.BytesIO(xlsx_bytes([renamed(name)])))
    cells = dict(zip((cell.value for cell in book["Placements"][1]), book["Placements"][2], strict=True))
    assert (cells["name"].value, cells["name"].data_type, cells["name"].hyperlink) == (name, "s", None)
    assert cells["length"].value == 7.5
    assert "too large" in list(book["Unplaced"].values)[1][-1]


def test_dxf_is_in_real_units(saved):
    drawing = ezdxf.readfile(saved(dxf_bytes([cut_result()] * 2), "a.dxf"))
    space = drawing.modelspace()
    parts = space.query('LWPOLYLINE[layer=="PARTS"]')
    assert (drawing.units, len(parts), drawing.audit().has_errors) == (ezdxf.units.MM, 6, False)
    assert parts[0].closed and parts[0].get_points("xy") == [(1, 1), (8.5, 1), (8.5, 7), (1, 7)]
    assert max(y for _, y in parts[3].get_points("xy")) < 0
    assert {text.plain_text() for text in space.query("TEXT")} == {"Sheet 1", *NAMES}


@pytest.mark.parametrize(("name", "shown"), [("a\n0\nEOF", "a 0 EOF"), ("x^J", "x^J"), ("50% off", "50% off")])
def test_dxf_labels_hold_no_control_codes(saved, name, shown):
    space = ezdxf.readfile(saved(dxf_bytes([renamed(name)]), "a.dxf")).modelspace()
    assert shown in {text.plain_text() for text in space.query("TEXT")}


@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_save_leaves_the_earlier_file_and_no_litter(saved, failure):
    path = saved("earlier")
    with pytest.raises((InputError, KeyboardInterrupt)), atomic_path(path) as temporary:
        temporary.write_text("half")
        raise failure
    assert (path.read_text(), list(path.parent.iterdir())) == ("earlier", [path])


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_saving_keeps_links_and_modes(saved):
    path = saved("earlier")
    path.chmod(0o640)
    (link := path.with_name("link")).symlink_to(path)
    write_atomic(link, b"later")
    assert (link.is_symlink(), path.read_text(), path.stat().st_mode & 0o777) == (True, "later", 0o640)


def test_bad_targets_are_named(tmp_path):
    for target, cause in ((tmp_path, "it is a folder"), (tmp_path / "none" / "a.json", "there is no folder")):
        with pytest.raises(InputError, match=cause):
            write_atomic(target, b"")
