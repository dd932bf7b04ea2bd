from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QTextDocumentFragment
from PySide6.QtWidgets import QComboBox, QLineEdit

from packviz.model.instance import Instance
from packviz.model.layout import Layout
from packviz.model.parts import Container, Item, Rules
from packviz.model.result import Result
from packviz.ui.editing import Document, JobPanel, fields, new_instance
from packviz.ui.editing.item_table import ITEM_MIME
from packviz.ui.help.glossary import Glossary, TermLabel
from packviz.ui.importing.preview_dialog import PreviewDialog
from tests.ui.dialogs.answering import answering, choose, click, click_named, meeting, retype

NAME, SIZE, COUNT = range(3)
SHELVES = Instance(
    (Container((96, 48)),), (Item((24, 12), 3, "<b>&"), Item((100, 12), 1, "侧板")), goal="bins", unit="in"
)


@pytest.fixture
def document(qtbot, tmp_path):
    document = Document(recovery=tmp_path)
    document.load(SHELVES)
    yield document
    document.close()


@pytest.fixture
def panel(qtbot, document):
    qtbot.addWidget(panel := JobPanel(document))
    panel.resize(280, 560)
    with qtbot.waitExposed(panel):
        panel.show()
    return panel


def click_cell(table, row, column):
    click(table.viewport(), table.visualRect(table.model().index(row, column)).center())


def finish_typing(qtbot, table, text):
    (editor,) = (box for box in table.findChildren(QLineEdit) if box.isVisible())
    retype(editor, text)
    qtbot.waitUntil(lambda: not table.is_editing())


def type_in(qtbot, table, row, column, text):
    click_cell(table, row, column)
    qtbot.keyClick(table, Qt.Key.Key_F2)
    finish_typing(qtbot, table, text)


def cell(panel, row, column, role=Qt.ItemDataRole.DisplayRole):
    return panel.model.index(row, column).data(role)


def one_piece_placed(instance):
    return Result(instance, (Layout(0, np.array([[0, 0, 0, *instance.grid.sizes[0]]])),))


def test_inch_fractions_are_read_shown_and_undone(qtbot, panel, document):
    type_in(qtbot, panel.table, 0, SIZE, "11 1/4 x 2' 6\"")
    assert document.instance.items[0].size == (Fraction(45, 4), 30)
    assert cell(panel, 0, SIZE) == "11¼ × 30"
    assert cell(panel, 0, SIZE, Qt.ItemDataRole.EditRole) == "11 1/4 × 30"
    document.undo_stack.undo()
    assert cell(panel, 0, SIZE) == "24 × 12"


@pytest.mark.parametrize(
    ("column", "text", "cause"),
    [
        (SIZE, "0 x 4", "above zero"),
        (SIZE, "4 x 4 x 4", "2 lengths"),
        (SIZE, "wide", "not a number"),
        (SIZE, "1e308 x 1", "range"),
        (COUNT, "2.5", "whole number"),
        (COUNT, "1000000000000", "limit"),
        (COUNT, "1000000", "limit"),
        (COUNT, "", "how many"),
    ],
)
def test_a_bad_value_is_explained_and_changes_nothing(qtbot, panel, document, column, text, cause):
    type_in(qtbot, panel.table, 0, column, text)
    assert cause in panel.notice.text() and panel.notice.isVisible()
    assert not document.modified


def test_a_value_still_being_typed_counts_as_an_edit(qtbot, panel, document):
    with qtbot.waitActive(panel):
        panel.activateWindow()
    panel.stock.rules.controls["kerf"].setFocus()
    qtbot.keyClicks(panel.stock.rules.controls["kerf"], ".5")
    with answering("Cancel"):
        assert not document.confirm_discard(panel)
    assert document.instance.rules.kerf == 0.5


def test_names_stay_text(panel):
    assert cell(panel, 0, NAME) == "<b>&"
    assert QTextDocumentFragment.fromHtml(cell(panel, 0, NAME, Qt.ItemDataRole.ToolTipRole)).toPlainText()[:4] == "<b>&"


def test_rows_are_added_and_deleted_down_to_none(qtbot, panel, document):
    click(panel.add_button)
    finish_typing(qtbot, panel.table, "5x6")
    assert document.instance.items[2] == Item((5, 6))
    qtbot.keyClick(panel.table, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    qtbot.keyClick(panel.table, Qt.Key.Key_Delete)
    assert not document.instance.items
    click(panel.add_button)
    assert document.instance.items == (Item((24, 12)),)


def test_rows_are_pasted_in_the_unit_of_the_job(qtbot, panel, document):
    QGuiApplication.clipboard().setText("Name\tLength (mm)\tWidth (mm)\tQty\nDoor\t254\t127\t2\n")
    qtbot.keyClick(panel.table, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert document.instance.items[2:] == (Item((10, 5), 2, "Door"),)
    document.undo_stack.undo()
    assert document.instance == SHELVES


def test_one_copied_cell_is_pasted_into_the_current_cell(qtbot, panel, document):
    QGuiApplication.clipboard().setText("7\n")
    click_cell(panel.table, 1, COUNT)
    qtbot.keyClick(panel.table, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert [item.count for item in document.instance.items] == [3, 7]


def test_rows_without_a_header_are_previewed_before_they_are_added(panel, document):
    QGuiApplication.clipboard().setText("Door\t30\t20\t2\nLid\t10 1/2\t8\t1\n")
    with meeting(PreviewDialog, lambda dialog: click_named(dialog, "Add the rows")):
        click(panel.paste_button)
    assert document.instance.items[2:] == (Item((30, 20), 2, "Door"), Item((10.5, 8), 1, "Lid"))


def test_a_term_opens_the_glossary(panel):
    click(next(label for label in panel.findChildren(TermLabel) if label.text() == "Kerf"))
    glossary = panel.findChild(Glossary)
    assert glossary.marked.term == "Kerf"
    glossary.close()


def test_tab_walks_down_the_panel(qtbot, panel):
    with qtbot.waitActive(panel):
        panel.activateWindow()
    panel.table.go_to(0)
    stock, rules, reached = panel.stock, panel.stock.rules, []
    panel.goal_row.goal.setFocus()
    for _ in range(17):
        qtbot.keyClick(panel.focusWidget(), Qt.Key.Key_Tab)
        reached.append(panel.focusWidget())
    wanted = [
        stock.preset_button,
        stock.table,
        rules.controls["kerf"],
        rules.lock,
        panel.add_button,
        panel.table,
        panel.details.rotation,
    ]
    assert [widget for widget in dict.fromkeys(reached) if widget in wanted] == wanted


def test_details_apply_to_every_selected_row(qtbot, panel, document):
    document.load(replace(new_instance(3), items=(Item((1, 2, 3), weight=1), Item((4, 5, 6), weight=2))))
    panel.table.selectAll()
    assert panel.details.boxes[fields.WEIGHT].placeholderText() == "mixed"
    retype(panel.details.rules.controls["max_load"], "12.5")
    choose(panel.details.rotation, "This side up")
    assert [(i.weight, i.max_load, i.rotation) for i in document.instance.items] == [
        (1, 12.5, "upright"),
        (2, 12.5, "upright"),
    ]
    assert panel.stock.rules.lock.isChecked()


def test_cutting_rules(panel, document):
    form = panel.stock.rules
    retype(form.controls["kerf"], "1/8")
    retype(form.controls["trim"], "-1")
    assert "Trim" in panel.notice.text() and form.controls["trim"].text() == "0"
    click(form.controls["guillotine"])
    click(form.lock)
    rules = document.instance.rules
    assert (rules.kerf, rules.trim, rules.guillotine) == (Fraction(1, 8), 0, True)
    assert {item.rotation for item in document.instance.items} == {"none"}


def test_the_rarer_rules_wait_under_more_rules(panel, document):
    form = panel.stock.rules
    assert not form.controls["stages"].isVisible()
    click(form.more)
    assert not form.controls["first_cut"].isEnabled()
    retype(form.controls["stages"], "0")
    assert "from 1 to 99" in panel.notice.text() and form.controls["stages"].text() == ""
    retype(form.controls["stages"], "2")
    choose(form.controls["first_cut"], "along y")
    retype(form.controls["trim"], "1/4, 0, 1, 0")
    assert document.instance.rules == Rules(0, (Fraction(1, 4), 0, 1, 0), True, stages=2, first_cut="y")
    click(form.stock_rows.controls["offcut"])
    assert document.instance.containers == (Container((96, 48), 1, cost=0, trim=0, offcut=True),)
    click(form.controls["guillotine"])
    assert document.instance.rules.stages is None
    click(form.more)
    document.load(SHELVES)
    document.load(replace(SHELVES, rules=Rules(stages=3)))
    assert form.controls["stages"].isVisible()


def test_codes_banding_and_bars_are_edited(panel, document):
    panel.table.go_to(0)
    retype(panel.details.boxes[fields.CODE], "S-1")
    retype(panel.details.rules.controls["banding"], "Oak 0,8, -, Ash, -")
    first = document.instance.items[0]
    assert (first.code, first.banding) == ("S-1", ("Oak 0,8", None, "Ash", None))
    document.load(new_instance(1))
    assert panel.model.type_into([0], fields.SIZE, "1.5 m") and document.instance.items[0].size == (1500,)
    assert not panel.model.type_into([0], fields.SIZE, "600 x 400") and "needs 1 length" in panel.notice.text()
    assert not panel.stock.rules.controls["guillotine"].isVisible()


def test_containers_take_presets_counts_costs_and_payloads(qtbot, panel, document):
    document.load(new_instance(3))
    menu = panel.stock.add_button.menu()
    menu.aboutToShow.emit()
    next(action for action in menu.actions() if action.text() == "40 ft high cube").trigger()
    for column, text in enumerate(("2", "3100.50", "20000"), 1):
        panel.stock.table.go_to(1, column)
        type_in(qtbot, panel.stock.table, 1, column, text)
    added = document.instance.containers[1]
    assert (added.size, added.count, added.cost, added.payload) == ((12032, 2352, 2698), 2, 3100.5, 20000)
    click(panel.stock.delete_button)
    assert document.instance == new_instance(3)
    assert not panel.stock.delete_button.isEnabled()


def test_a_sheet_gets_its_height_back_after_being_a_strip(panel, document):
    choose(panel.goal_row.goal, "Shortest strip")
    assert document.instance.containers[0].size == (96, None)
    choose(panel.goal_row.goal, "Fewest sheets")
    assert document.instance == SHELVES


@pytest.mark.parametrize(("answer", "length"), [("Convert", Fraction("609.6")), ("Keep the numbers", 24)])
def test_changing_the_unit_asks_what_is_meant(panel, document, answer, length):
    with answering(answer):
        choose(panel.goal_row.unit, "mm")
    assert (document.instance.unit, document.instance.items[0].size[0]) == ("mm", length)


def test_progress_reasons_and_staleness(qtbot, panel):
    result = one_piece_placed(SHELVES)
    panel.show_progress(result, [0, 0])
    assert (cell(panel, 0, COUNT), panel.left_out.isVisible()) == ("0/3", False)
    panel.show_progress(result, [1, 0])
    assert cell(panel, 0, COUNT) == "1/3"
    assert "1 left out: too large" in panel.left_out.text()
    assert "too large" in cell(panel, 1, NAME, Qt.ItemDataRole.ToolTipRole)
    type_in(qtbot, panel.table, 0, COUNT, "4")
    assert (cell(panel, 0, COUNT), panel.left_out.isVisible()) == ("4", False)


def test_items_are_numbered_within_the_material_on_show(qtbot, panel, document):
    items = (Item((1, 1), material="oak"), Item((2, 2), material="ash"), Item((3, 3), material="ash"))
    document.load(replace(SHELVES, items=items))
    panel.show_progress(one_piece_placed(document.instance.of_material("ash")), [1, 0])
    assert [cell(panel, row, COUNT) for row in range(3)] == ["–/1", "1/1", "0/1"]
    with qtbot.waitSignal(panel.item_hovered, check_params_cb=lambda item: item == 1):
        qtbot.mouseMove(panel.table.viewport(), panel.table.visualRect(panel.model.index(2, 0)).center())
    panel.highlight(0)
    assert [cell(panel, row, 0, Qt.ItemDataRole.BackgroundRole) is not None for row in range(3)] == [False, True, False]
    assert panel.table.drag_data(1) is None
    assert panel.table.drag_data(2).data(ITEM_MIME) == b"1"
    with qtbot.waitSignal(panel.material_chosen) as chosen:
        click_cell(panel.table, 0, NAME)
    assert chosen.args == ["oak"]


def test_the_material_of_a_sheet_is_picked_from_a_list(qtbot, panel, document):
    items = (Item((1, 1), material="oak"), Item((2, 2), material="ash"))
    document.load(replace(SHELVES, items=items, containers=SHELVES.containers * 2))
    click_cell(panel.stock.table, 0, 3)
    qtbot.keyClick(panel.stock.table, Qt.Key.Key_F2)
    choose(panel.stock.table.findChild(QComboBox), "ash")
    assert document.instance.containers[0].material == "ash"
    assert not panel.stock.model.delete([1])
    assert "“oak” would have no stock" in panel.notice.text()


def test_a_long_table_works_out_only_the_rows_in_view(panel, document, monkeypatch):
    asked, text = [], fields.Field.text
    monkeypatch.setattr(fields.Field, "text", lambda *given: asked.append(1) or text(*given))
    document.load(replace(SHELVES, items=(Item((2, 1)),) * 100_000))
    panel.table.scrollToBottom()
    panel.grab()
    assert panel.table.rowAt(0) > 99_900
    assert len(asked) < 5000
