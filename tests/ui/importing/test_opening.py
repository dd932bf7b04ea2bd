from fractions import Fraction

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QRadioButton

from packviz.formats.options import ProblemOptions
from packviz.formats.read import read
from packviz.model.parts import Item
from packviz.ui import importing
from packviz.ui.importing.instance_picker import InstancePicker
from packviz.ui.importing.preview_dialog import PreviewDialog
from packviz.ui.state.preferences import dialog_settings
from tests.ui.dialogs.answering import answering, choose, click, click_named, meeting, retype

CUTS = "Name,Length (mm),Width (mm),Qty,Raw\n=1+1,600,400,2,610\n<b>&,500,300,1,510\nTotal,,,3,\n"


pytestmark = pytest.mark.usefixtures("qtbot")


@pytest.fixture
def imported(tmp_path):
    """Opens a list, lets `act` work in the preview, and clicks its main button."""

    def run(text, act=lambda dialog: None):
        def work(dialog):
            act(dialog)
            assert dialog.accept_button.isEnabled() and dialog.accept_button.isDefault()
            click(dialog.accept_button)

        (path := tmp_path / "list.csv").write_text(text, encoding="utf-8")
        with meeting(PreviewDialog, work):
            return importing.open_instance(None, path)

    return run


def test_one_click_takes_a_cut_list_to_a_job(imported):
    def look(dialog):
        assert dialog.summary.text() == "3 parts; 1 row skipped"
        assert "total" in dialog.skipped.model().index(0, 0).data().lower()
        assert "names no sheet" in dialog.notes.text()

    job = imported(CUTS, look)
    assert [(item.name, item.size, item.count) for item in job.items] == [
        ("=1+1", (600, 400), 2),
        ("<b>&", (500, 300), 1),
    ]
    assert (job.containers[0].size, job.rules.kerf, job.rules.guillotine, job.goal) == ((2440, 1220), 3, True, "bins")


def test_a_remap_keeps_the_rules_chosen_and_the_next_list_starts_from_them(imported):
    def remap(dialog):
        retype(dialog.stock.rules.controls["kerf"], "2.5")
        click(dialog.stock.rules.lock)
        choose(dialog.cells.roles.menus[4], "Length")

    job = imported(CUTS, remap)
    assert (job.items[0].size, job.items[0].rotation, job.rules.kerf) == ((610, 400), "none", 2.5)
    assert imported(CUTS).rules.kerf == 2.5


def test_a_new_unit_relabels_the_list_and_converts_what_the_user_chose(imported):
    def relabel(dialog):
        retype(dialog.stock.rules.controls["kerf"], "4")
        dialog.stock.model.setData(dialog.stock.model.index(0, 0), "9000x5000")
        choose(dialog.choices.unit, "centimetres")

    job = imported("Length,Width,Qty\n600,400,2\n", relabel)
    assert (job.items[0].size, job.containers[0].size, job.rules.kerf) == ((600, 400), (900, 500), Fraction("0.4"))


def test_a_damaged_habit_is_forgotten(imported):
    dialog_settings().setValue("import/2mm", "nonsense|x|y")
    assert imported(CUTS).containers[0].size == (2440, 1220)


def test_open_questions_block_the_plan_until_answered(imported):
    def answer(dialog):
        assert not dialog.accept_button.isEnabled()
        choose(dialog.choices.kind, "Boxes to load")
        assert not dialog.accept_button.isEnabled()
        click_named(dialog.questions, "inches")
        click_named(dialog.questions, "centimetres")

    job = imported("length,width,height\n60,40,30\n", answer)
    assert (job.unit, job.items[0].size, job.containers[0].size[0]) == ("cm", (60, 40, 30), Fraction("589.8"))


def test_a_list_without_a_header_is_settled_by_an_answer_or_by_the_column_menus(imported):
    def answer(dialog):
        click(dialog.questions.findChild(QRadioButton))

    def remap(dialog):
        for column, role in enumerate(("Quantity", "Length", "Width")):
            choose(dialog.cells.roles.menus[column], role)

    text = "600,450,30\n500,420,10\n"
    assert imported(text, answer).items[0] == Item((600, 450), 30)
    assert imported(text, remap).items[0] == Item((450, 30), 600)


def test_an_ambiguous_comma_is_asked_about(imported):
    def answer(dialog):
        assert not dialog.accept_button.isEnabled()
        click_named(dialog.questions, "1,200 is 1200")

    assert imported('Length (mm),Width (mm)\n"1,200","1,100"\n', answer).items[0].size == (1200, 1100)


def test_an_unreadable_row_is_left_out_only_by_consent(imported):
    def answer(dialog):
        assert not dialog.accept_button.isEnabled()
        click_named(dialog.questions, "Leave them out")

    assert len(imported("length_in,width_in\n11 1/4,20\n12,-5\n", answer).items) == 1


def type_into(dialog, row, column, text):
    cells = dialog.cells
    QTest.mouseClick(
        cells.viewport(), Qt.MouseButton.LeftButton, pos=cells.visualRect(cells.model().index(row, column)).center()
    )
    QTest.keyClick(cells, Qt.Key.Key_F2)
    retype(cells.focusWidget(), text)


def test_a_cell_is_mended_in_the_preview_and_the_file_stays(imported, qtbot, tmp_path):
    def mend(dialog):
        assert not dialog.accept_button.isEnabled()
        type_into(dialog, 1, 0, "600")
        qtbot.waitUntil(dialog.accept_button.isEnabled)
        type_into(dialog, 0, 1, "1")
        qtbot.waitUntil(lambda: dialog.draft.instance.items[0].size == (720, 1))
        QTest.keyClick(dialog.cells, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)

    job = imported("Length,Width\n720,560\n6OO,400\n", mend)
    assert [item.size for item in job.items] == [(720, 560), (600, 400)]
    assert "6OO" in (tmp_path / "list.csv").read_text()


def test_a_mapping_is_shown_as_options_and_remembered_for_the_same_headings(imported, tmp_path):
    def remap(dialog):
        assert dialog.left_out.model().index(0, 0).data() == "Raw"
        choose(dialog.cells.roles.menus[4], "Length")
        assert dialog.flags.isVisible() and dialog.flags.text() == '--columns "length=Raw"'

    def reset(dialog):
        assert "earlier list" in dialog.notes.text()
        click_named(dialog, "Reset columns")

    job = imported(CUTS, remap)
    assert (
        read(tmp_path / "list.csv", ProblemOptions(columns=("length=Raw",), containers=("999x999",))).items == job.items
    )
    assert imported(CUTS.replace("610", "620")).items[0].size == (620, 400)
    assert imported(CUTS.replace("Name", "Part")).items[0].size == (600, 400)
    assert imported(CUTS, reset).items[0].size == imported(CUTS).items[0].size == (600, 400)


def test_the_encoding_can_be_chosen(tmp_path):
    def act(dialog):
        choose(dialog.choices.encoding, "Baltic")
        click(dialog.accept_button)

    (path := tmp_path / "list.csv").write_bytes("Name,Length,Width\nLentynėlė,720,560\n".encode("cp1257"))
    with meeting(PreviewDialog, act):
        assert importing.open_instance(None, path).items[0].name == "Lentynėlė"


def test_the_unit_of_weights_can_be_chosen(imported):
    job = imported("L (cm),W (cm),H (cm),Weight (lb)\n60,40,30,50\n", lambda d: choose(d.choices.weight_unit, "pounds"))
    assert (job.weight_unit, job.items[0].weight, round(job.containers[0].payload)) == ("lb", 50, 62170)


def test_bars_get_a_bar(imported):
    job = imported("Length (mm),Qty\n1450,4\n620,6\n")
    assert (job.containers[0].size, job.piece_count, job.rules.kerf) == ((6000,), 10, 3)


def test_banding_is_taken_off_by_a_switch(imported):
    def deduct(dialog):
        choose(dialog.choices.banding, "Take the tapes off the sizes")
        assert not dialog.accept_button.isEnabled() and "thickness" in dialog.problem.text()
        dialog.choices.tape.setFocus()
        retype(dialog.choices.tape, "2")

    assert imported("Length,Width,Edging\n720,400,2L1W\n", deduct).items[0].size == (718, 396)


def test_parts_that_fit_no_sheet_are_named_before_solving(imported):
    def look(dialog):
        assert "Plank" in dialog.misfits.text()
        dialog.stock.model.setData(dialog.stock.model.index(0, 0), "3050x1220")
        assert not dialog.misfits.isVisible()

    assert imported("Name,Length,Width\nPlank,3000,200\n", look).containers[0].size == (3050, 1220)


def test_one_order_of_many(imported):
    text = "order,length_cm,width_cm,height_cm,weight\nA,10,10,10,1\nB,20,20,20,1\n"
    assert [item.size for item in imported(text, lambda dialog: choose(dialog.choices.order, "B")).items] == [
        (20, 20, 20)
    ]


def test_a_clean_list_with_a_container_given_needs_no_preview(tmp_path):
    (path := tmp_path / "list.csv").write_text("Length,Width,Qty\n600,400,2\n")
    assert importing.open_instance(None, path, ProblemOptions(containers=("1000x1000",))).piece_count == 2


def test_the_clipboard():
    QGuiApplication.clipboard().setText("")
    with answering("OK") as texts:
        assert importing.paste_instance(None) is None
    assert "no text" in texts[0]
    QGuiApplication.clipboard().setText(CUTS.replace(",", "\t"))
    with meeting(PreviewDialog, lambda dialog: click_named(dialog, "Cancel")):
        assert importing.paste_instance(None) is None
    with meeting(PreviewDialog, lambda dialog: click(dialog.accept_button)):
        assert importing.paste_instance(None).piece_count == 3


def test_the_picker_describes_and_opens_one_instance(qtbot, tmp_path):
    one = '{"containers": [{"size": [9, 9]}], "items": [{"size": [1, 1], "count": N}]}'
    (path := tmp_path / "two.json").write_text(f"[{one.replace('N', '1')}, {one.replace('N', '7')}]")

    def pick(dialog):
        qtbot.keyClick(dialog.names, Qt.Key.Key_Down)
        qtbot.waitUntil(lambda: dialog.summary.text().startswith("7 pieces"))
        qtbot.keyClick(dialog.names, Qt.Key.Key_Return)

    with meeting(InstancePicker, pick):
        assert importing.open_instance(None, path).piece_count == 7


@pytest.mark.parametrize("content", [None, b"", b"\x00\x01\xfe" * 50, b'{"items": ['])
def test_a_bad_file_gets_one_message_that_names_it(tmp_path, content):
    if content is not None:
        (tmp_path / "bad.json").write_bytes(content)
    with answering("OK") as texts:
        assert importing.open_instance(None, tmp_path / "bad.json") is None
    assert "bad.json" in texts[0]
