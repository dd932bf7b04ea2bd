import datetime
import io
import zipfile

import openpyxl
import pytest
from openpyxl.styles import Font

from packviz.formats.lists import preview
from packviz.formats.options import ProblemOptions
from packviz.formats.read import instance_names, read
from packviz.model.errors import InputError

ODS_BODY = (
    '<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0" '
    'xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0" '
    'xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0" '
    'xmlns:style="urn:oasis:names:tc:opendocument:xmlns:style:1.0" xmlns:calcext="urn:calcext">'
    "<office:automatic-styles>"
    '<style:style style:name="out"><style:text-properties style:text-line-through-style="solid"/></style:style>'
    "</office:automatic-styles><office:body><office:spreadsheet>"
    '<table:table table:name="A">{}</table:table></office:spreadsheet></office:body></office:document-content>'
)
ODS_TEXT = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
ODS_NUMBER = '<table:table-cell office:value-type="float" office:value="{}" table:number-columns-repeated="{}"/>'


def xlsx(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    book.save(data := io.BytesIO())
    return data.getvalue()


def ods(rows):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", ODS_BODY.format(rows))
    return data.getvalue()


def test_stored_numbers_are_never_ambiguous_and_lose_their_binary_noise(saved):
    view = preview(saved(xlsx(A=[["Length", "Width", "Qty"], [1.125, 0.1 + 0.2, 2.0], ["412,5", 3, 1]])))
    assert [tuple(map(float, item.size)) for item in view.items] == [(1.125, 0.3), (412.5, 3)]
    assert view.items[0].size[1] * 10 == 3 and not view.questions


def test_a_fraction_that_became_a_date_is_not_read_as_a_length(saved):
    view = preview(saved(xlsx(A=[["Length", "Width"], [5, 5], [12, datetime.date(2024, 3, 4)]])))
    assert view.questions[0].text.startswith("Row 3: column 'Width'")


def test_merged_cells_hidden_sheets_and_a_sheet_of_stock(saved):
    def change(book):
        book["Kitchen"].merge_cells("A2:A3")
        book["Old"].sheet_state = "hidden"

    parts = [["Material", "L", "W"], ["Oak", 6, 4], [None, 5, 4]]
    path = saved(xlsx(change, Notes=[["Hello"]], Old=parts, Kitchen=parts, Desk=parts[:2], Stock=[["L", "W"], [9, 9]]))
    assert instance_names(path) == ["Kitchen", "Desk"]
    instance = read(path)
    assert ([item.material for item in instance.items], instance.containers[0].size) == (["Oak", "Oak"], (9, 9))
    assert any("'Old'" in note for note in instance.notes) and any("--index" in note for note in instance.notes)
    assert len(read(path, ProblemOptions(index=2)).items) == 1


def ods_row(*cells, attributes=""):
    texts = (cell if cell.startswith("<") else ODS_TEXT.format(cell) for cell in cells)
    return f"<table:table-row {attributes}>{''.join(texts)}</table:table-row>"


def lengths_and_warnings(path):
    view = preview(path)
    return [item.size[0] for item in view.items], " ".join(view.warnings)


@pytest.mark.parametrize(
    ("how", "lengths", "words"),
    [
        ("hidden", [6, 4], "row 3 cannot be seen"),
        ("filtered", [6, 5, 4], "has hidden row 3"),
        ("folded", [6, 5, 4], "has hidden row 3"),
        ("struck", [6, 4], "left out: row 3"),
        ("name struck", [6, 5, 4], "struck through in row 3"),
    ],
)
def test_rows_that_are_out_of_sight_or_crossed_out(saved, how, lengths, words):
    def change(book):
        sheet = book["Parts"]
        sheet.row_dimensions[3].hidden = "struck" not in how
        sheet.row_dimensions[3].outlineLevel = int(how == "folded")
        if how == "filtered":
            sheet.auto_filter.ref = "A1:C4"
            sheet.auto_filter.add_filter_column(0, ["a", "c"])
        for cell in {"struck": sheet[3], "name struck": sheet[3][:1]}.get(how, ()):
            cell.font = Font(strike=True)

    found, said = lengths_and_warnings(
        saved(xlsx(change, Parts=[["Name", "L", "W"], ["a", 6, 3], ["b", 5, 3], ["c", 4, 3]]))
    )
    assert found == lengths and words in said


def test_the_same_in_ods(saved):
    struck = ODS_TEXT.replace("<table:table-cell", '<table:table-cell table:style-name="out"').format("7")
    columns = '<table:table-column table:visibility="collapse"/><table:table-column table:number-columns-repeated="9"/>'
    rows = [
        ods_row("L", "L", "W"),
        ods_row("1", "9", "3"),
        ods_row("1", "8", "3", attributes='table:visibility="collapse"'),
    ]
    rows += [ods_row(struck, struck, struck), ods_row("1", "6", "3", attributes='table:visibility="filter"')]
    assert lengths_and_warnings(saved(ods(columns + "".join(rows))))[0] == [9, 6]
    error = '<table:table-cell office:value-type="string" office:string-value="" calcext:value-type="error">'
    view = preview(saved(ods(ods_row("L", "W") + ods_row("5", f"{error}<text:p>#DIV/0!</text:p></table:table-cell>"))))
    assert "Row 2: column 'W': '#DIV/0!'" in view.questions[0].text


@pytest.mark.parametrize("error", ["#N/A", "#REF!"])
@pytest.mark.parametrize("column", range(4))
def test_an_error_cell_stops_the_reading(saved, error, column):
    row = [600, 400, 2, "Oak"]
    row[column] = error
    view = preview(saved(xlsx(Parts=[["L", "W", "Qty", "Material", "Price"], row, [5, 5, 1, "Oak", error]])))
    assert view.questions[0].text.startswith("Row 2:") and view.unreadable_rows == {2}


def test_other_worksheets_are_named(saved):
    assert "'Costs'" in lengths_and_warnings(saved(xlsx(Parts=[["L", "W"], [6, 4]], Costs=[["Glue", "dear"]])))[1]


def test_ods(saved):
    header = f"<table:table-row>{ODS_TEXT.format('Länge')}{ODS_TEXT.format('Breite')}</table:table-row>"
    view = preview(saved(ods(f"{header}<table:table-row>{ODS_NUMBER.format(2.5, 2)}</table:table-row>")))
    assert [item.size for item in view.items] == [(2.5, 2.5)]


def test_a_stray_cell_in_the_far_corner_is_refused(saved):
    def change(book):
        book["A"]["XFD1048576"] = 1

    with pytest.raises(InputError, match="stray cell"):
        read(saved(xlsx(change, A=[["L", "W"], [6, 4]])))


def test_rows_repeated_a_million_times_are_refused(saved):
    row = f'<table:table-row table:number-rows-repeated="1000000">{ODS_NUMBER.format(1, 16000)}</table:table-row>'
    with pytest.raises(InputError, match="workbook"):
        read(saved(ods(row)))


def test_a_workbook_that_unpacks_to_too_much_is_refused(saved):
    data = io.BytesIO(xlsx(A=[["L", "W"], [6, 4]]))
    with zipfile.ZipFile(data, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive, archive.open("big", "w") as file:
        for _ in range(260):
            file.write(bytes(2**20))
    with pytest.raises(InputError, match="unpacks to more"):
        read(saved(data.getvalue()))


@pytest.mark.parametrize("data", [xlsx(A=[[1]])[:900], b"\xd0\xcf\x11\xe0" + bytes(600)], ids=["xlsx", "xls"])
def test_a_damaged_workbook_is_refused(saved, data):
    with pytest.raises(InputError, match="damaged"):
        read(saved(data))


def test_a_worksheet_is_named_after_a_material_of_the_stock(saved):
    stock = [["Material", "L", "W"], ["6mm MDF", 2800, 2070], ["18mm Birch", 2440, 1220]]
    instance = read(saved(xlsx(**{"18mm Birch": [["L", "W"], [720, 560]], "Stock": stock})))
    assert [sheet.size for sheet in instance.containers] == [(2440, 1220)]


def test_formulas_without_results_get_a_warning(saved):
    view = preview(saved(xlsx(Parts=[["L", "W", "Qty"], [720, 560, "=2*3"]])))
    assert any("formulas" in warning for warning in view.warnings)


def test_a_thickness_that_became_a_date_is_not_a_material(saved):
    view = preview(saved(xlsx(Parts=[["L", "W", "T"], [72, 11, datetime.date(2026, 3, 4)]])))
    assert "is a date" in view.questions[0].text
