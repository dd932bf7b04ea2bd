"""Small files that were once misread or refused, through the command line, and as people save them again."""

import csv
import io
import json
from pathlib import Path

import openpyxl
import pytest

from packviz.cli import main
from packviz.formats.lists import preview

FOLDER = Path(__file__).with_name("misread")
EXPECTED = json.loads((FOLDER / "expected.json").read_text("utf-8"))
CAUSES = {"only one length": "only one length", "row 2, an error cell": "Row 2: column 'Length (cm)'"}
FACTS = {
    "rows": lambda job: len(job["items"]),
    "pieces": lambda job: sum(item["count"] for item in job["items"]),
    "first_size": lambda job: job["items"][0]["size"],
    "first_count": lambda job: job["items"][0]["count"],
    "first_value": lambda job: job["items"][0]["value"],
    "first_rotation": lambda job: job["items"][0]["rotation"],
    "unit": lambda job: job["unit"],
    "materials": lambda job: len({item.get("material") for item in job["items"]}),
    "container": lambda job: job["containers"][0]["size"],
    "total_kg": lambda job: sum(item["count"] * item["weight"] for item in job["items"]),
    "most_sheets_planned": lambda job: sum(container["count"] for container in job["containers"]),
}


def check(path, expected, capsys):
    with pytest.raises(SystemExit) as ended:
        main(["convert", str(path), *expected["options"]])
    out, said = capsys.readouterr()
    if "refused" in expected:
        assert ended.value.code == 2 and CAUSES[expected["refused"]] in said
        return
    assert ended.value.code == 0, said
    job, facts = json.loads(out), FACTS.keys() & expected.keys()
    assert {fact: FACTS[fact](job) for fact in facts} == {fact: expected[fact] for fact in facts}
    assert expected.get("first_name_has", "") in job["items"][0].get("name", "")
    assert expected.get("mentions", "") in said


@pytest.mark.parametrize("name", EXPECTED)
def test_each_file(name, capsys):
    check(FOLDER / name, EXPECTED[name], capsys)


def cells_of(path):
    if path.suffix == ".xlsx":
        return [
            ["" if cell is None else str(cell) for cell in row]
            for row in openpyxl.load_workbook(path, data_only=True).active.values
        ]
    text = path.read_text("cp949" if path.stem == "encoding" else "utf-8-sig")
    return list(csv.reader(text.splitlines(), delimiter=max(";,", key=text.count)))


def as_text(rows, separator, encoding):
    csv.writer(text := io.StringIO(), delimiter=separator).writerows(rows)
    return text.getvalue().encode(encoding)


def as_workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([float(cell) if cell.replace(".", "", 1).isdecimal() else cell or None for cell in row])
    book.save(data := io.BytesIO())
    return data.getvalue()


SAVES = {
    "semicolons": lambda rows: as_text(
        [[c.replace(".", ",") if c[:1].isdigit() else c for c in r] for r in rows], ";", "utf-8-sig"
    ),
    "unicode text": lambda rows: as_text(rows, "\t", "utf-16"),
    "workbook, one column in": lambda rows: as_workbook([["", *row] for row in rows]),
}


@pytest.mark.parametrize("save", SAVES)
@pytest.mark.parametrize("name", [name for name in EXPECTED if not name.endswith((".txt", "hidden-column.xlsx"))])
def test_each_list_saved_again(name, save, saved, capsys):
    check(saved(SAVES[save](cells_of(FOLDER / name))), EXPECTED[name], capsys)


@pytest.mark.parametrize("save", SAVES)
def test_real_lists_saved_again(data, save, saved):
    for path in sorted((data / "lists").glob("*.csv")):
        items = preview(path).items
        assert items and preview(saved(SAVES[save](cells_of(path)))).items == items, path.name


def test_counted_stock_is_planned_once(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["solve", str(FOLDER / "stock-twice.csv"), "--effort", "0.01", "--json"])
    results = json.loads(capsys.readouterr().out)
    assert [(len(result["layouts"]), len(result["unplaced"])) for result in results] == [(2, 0), (0, 1), (1, 0)]
