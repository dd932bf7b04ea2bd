"""Real jobs: edits, materials, cuts, loads and what is left out."""

import json
from dataclasses import replace

from pypdf import PdfReader
from PySide6.QtCore import QMimeData, QUrl
from PySide6.QtGui import QFontMetricsF, QGuiApplication
from PySide6.QtWidgets import QComboBox, QLineEdit

from packviz.formats.options import ProblemOptions
from packviz.model.cuts import cut_count, cut_sentence
from packviz.model.materials import whole_of
from packviz.ui.exporting.dialog import ExportDialog
from packviz.ui.state.request import RunRequest
from packviz.ui.state.solving import Phase
from tests.ui.dialogs.answering import answering, choose, click_named, meeting, save_to
from tests.ui.user import EXAMPLES

NAMES = ("=1+1", "<b>&", "侧板")


def write_job(folder, items):
    path = folder / "job.json"
    path.write_text(json.dumps({"name": "<i>Job", "goal": "bins", "containers": [{"size": [10, 10]}], "items": items}))
    return path


def outcome(user, words):
    inspector = user.space.inspector
    user.click(inspector.tabBar(), inspector.tabBar().tabRect(1).center())
    user.soon(lambda: words in inspector.outcome.toPlainText())
    return inspector.outcome.toPlainText()


def drop(user, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path) for path in paths])
    user.drag(data, user.window, user.window.rect().center())()


def drop_a_row(user):
    instance = user.window.document.instance
    user.window.document.edit(replace(instance, items=instance.items[1:]), "deletion")


def test_an_edit_makes_the_result_stale_until_it_is_undone_or_run(user):
    user.open("lesson", "a0")
    drop_a_row(user)
    assert user.space.banner.isVisible() and user.window.isWindowModified()
    assert user.panes[0].header.status.text().startswith("Stale")
    user.keys("Ctrl+Z")
    assert not user.space.banner.isVisible()
    user.keys("Ctrl+Y")
    user.click(user.space.run_button)
    user.finish()
    assert not user.space.banner.isVisible() and user.tracks[0].result.instance.piece_count == 4


def test_run_takes_what_is_still_being_typed(user):
    user.open("lesson", "a0")
    user.show("job")
    (kerf,) = (box for box in user.space.job.findChildren(QLineEdit) if box.accessibleName() == "Kerf")
    user.click(kerf)
    user.keys("Ctrl+A", "1")
    user.press(user.do.run)
    user.finish()
    assert user.tracks[0].result.instance.rules.kerf == 1 and not user.session.stale


def test_unsaved_edits_are_not_dropped_without_asking(user):
    user.open("lesson", "a0")
    drop_a_row(user)
    for leave in (
        user.window.close,
        user.do.examples.trigger,
        lambda: user.window.files.open(EXAMPLES / "mosaic.json"),
    ):
        with answering("Cancel"):
            leave()
        assert user.window.isVisible() and user.window.document.instance.piece_count == 4


def test_a_rule_that_the_solver_cannot_honour_is_said_in_its_pane(user):
    user.open("bookcase", "a0")
    user.soon(lambda: "guillotine" in user.panes[0].notice.text())
    assert user.tracks[0].phase is Phase.FAILED and not user.do.export.isEnabled()


def test_a_material_without_a_sheet_opens_with_the_reason(user, tmp_path):
    path = tmp_path / "job.json"
    sheets, items = [{"size": [9, 9], "material": "Oak"}], [{"size": [1, 1], "material": "Ash"}]
    path.write_text(json.dumps({"containers": sheets, "items": items}))
    user.open(path, "a0")
    user.press(user.do.run)
    user.soon(lambda: "no container for the material 'Ash'" in user.panes[0].notice.text())


def test_a_bad_file_is_one_dialog_and_leaves_the_open_work_alone(user, tmp_path):
    user.open("lesson", "a0")
    result = user.tracks[0].result
    for name, content in (("empty.json", b""), ("binary.txt", bytes(range(256))), ("run.packviz", b"\x1f\x8b\x08")):
        (tmp_path / name).write_bytes(content)
        with answering("OK") as texts:
            drop(user, tmp_path / name)
            user.soon(lambda texts=texts: texts)
        assert name in texts[0] and user.tracks[0].result is result


def test_each_dropped_file_gets_a_window(user, monkeypatch, odd_solvers):
    monkeypatch.setattr(RunRequest, "default", lambda: RunRequest("endless"))
    drop(user, EXAMPLES / "lesson.json", EXAMPLES / "mosaic.json")
    user.soon(lambda: len(user.windows.all) == 2 and user.windows.all[1].session.instance)
    assert [window.session.instance.piece_count for window in user.windows.all] == [5, 49]


def test_every_material_is_solved_shown_and_saved(user, tmp_path, monkeypatch):
    items = [{"size": [6, 6], "count": count, "material": name} for count, name in enumerate(NAMES, 1)]
    user.open(write_job(tmp_path, items), "a0")
    picker = user.window.toolbar.material
    assert tuple(picker.itemText(row) for row in range(picker.count())) == NAMES
    choose(picker, NAMES[2])
    assert len(user.panes[0].track.result.layouts) == 3
    assert all(name in outcome(user, "Materials") for name in NAMES)
    save_to(monkeypatch, tmp_path / "job.packviz")
    user.do.save_runs.trigger()
    user.open(tmp_path / "job.packviz")
    assert [len(board[0].result.layouts) for board in user.session.boards] == [1, 2, 3]
    assert user.window.document.instance.materials == list(NAMES) and not user.session.stale


def test_materials_do_not_use_the_same_sheet_twice(user, tmp_path):
    path, items = tmp_path / "job.json", [{"size": [6, 6], "count": 2, "material": name} for name in ("Oak", "Ash")]
    path.write_text(json.dumps({"goal": "bins", "containers": [{"size": [9, 9], "count": 3}], "items": items}))
    user.open(path, "a0")
    for _ in range(2):
        results = [board[0].best for board in user.session.boards]
        assert [len(result.layouts) for result in results] == [2, 1]
        assert "no stock" in results[1].unplaced[0].reason
        user.press(user.do.run)
        user.finish()
    assert whole_of(results) == user.window.document.instance


def test_what_is_left_out_is_listed_with_its_reason_and_names_stay_text(user, tmp_path):
    user.open(write_job(tmp_path, [{"size": [4, 4], "name": "<b>&"}, {"size": [40, 4], "name": "<b>侧板"}]), "a0")
    user.keys("Right")
    assert "<b>&" in user.explained().sentence
    assert "1 left out" in user.space.inspector.tabText(1)
    text = outcome(user, "too large for the sheet")
    assert "<b>侧板" in text and "<i>Job" in user.window.windowTitle()


def test_the_cuts_are_stepped_through_in_order(user):
    user.open("bookcase", "shelf")
    result = user.tracks[0].result
    choose(user.space.transport.axis, "Cuts")
    user.activate()
    user.soon(lambda: user.playhead.length == cut_count(result))
    user.panes[0].take_keys()
    user.keys("Right", "Right")
    user.soon(lambda: user.why.sentence.text().replace("\xa0", " ") == cut_sentence(result, 2))
    user.click_row(user.why.cuts, 4)
    assert user.panes[0].scene().cut_number == 5
    assert "Largest offcut" in outcome(user, "Cut length")


def test_a_load_shows_its_weight_and_centre_of_gravity(user, tmp_path):
    path = tmp_path / "load.json"
    path.write_text(json.dumps({"containers": [{"size": [4, 4, 4]}], "items": [{"size": [4, 4, 2], "weight": 7}]}))
    user.open(path, "cacd0")
    assert "50% along, 50% across" in outcome(user, "Centre of gravity")


def test_a_name_that_no_font_can_draw_is_pointed_out(user, tmp_path, monkeypatch):
    monkeypatch.setattr(QFontMetricsF, "inFontUcs4", lambda _, code: code < 0x3000)
    drop(user, write_job(tmp_path, [{"size": [2, 3], "name": name} for name in NAMES]))
    user.soon(lambda: "No installed font has 侧 (U+4FA7)" in user.window.toast.text())


def test_a_material_that_gets_no_stock_is_counted_and_printed_as_left_out(user, tmp_path, monkeypatch):
    path, items = tmp_path / "job.json", [{"size": [6, 6], "count": 2, "material": name} for name in ("Oak", "Ash")]
    path.write_text(json.dumps({"goal": "bins", "containers": [{"size": [9, 9], "count": 2}], "items": items}))
    user.open(path, "a0")
    user.soon(lambda: "2 left out" in user.space.inspector.tabText(1))
    outcome(user, "2 pieces of Ash: no stock")
    save_to(monkeypatch, tmp_path / "plan.pdf")
    with meeting(ExportDialog, lambda dialog: click_named(dialog, "Export…")):
        user.keys("Ctrl+E")
    summary = " ".join(PdfReader(tmp_path / "plan.pdf").pages[0].extract_text().split())
    assert "2 of 4" in summary and "Ash" in summary


def test_pasted_rows_of_another_thickness_get_their_own_sheets(user, tmp_path):
    (path := tmp_path / "job.csv").write_text("L,W,T,Material\n720,560,18,Ply")
    user.window.files.open_unattended(path, ProblemOptions(containers=("2440x1220",), unit="mm"), [RunRequest("a0")])
    for rows in ("L\tW\tQty\tMaterial\n300\t200\t1\tply", "L\tW\tQty\tT\tMaterial\n300\t200\t1\t12\tPly"):
        QGuiApplication.clipboard().setText(rows)
        user.click(user.space.job.paste_button)
    assert [item.material for item in user.window.document.instance.items] == ["Ply, 18 mm"] * 2 + ["Ply, 12 mm"]


def test_a_new_job_takes_the_keys(user):
    user.open("lesson", "a0")
    user.show("job")
    user.space.job.goal_row.findChild(QComboBox).setFocus()
    user.open("parcel", "cacd0")
    user.keys("End")
    assert user.playhead.position == user.playhead.length > 0 and not user.session.stale
