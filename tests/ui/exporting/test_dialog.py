import time

import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog

from packviz import export
from packviz.bench.examples import examples
from packviz.drawing.overlays import DEFAULT_OVERLAYS, Overlay
from packviz.drawing.theme import DARK
from packviz.ui.exporting import export_dialog
from packviz.ui.exporting.dialog import ExportDialog
from packviz.ui.exporting.kinds import KINDS
from tests.replay.viewer import data_of
from tests.ui.dialogs.answering import choose, click, click_named, meeting, save_to


@pytest.fixture
def result(qtbot):
    return examples()[0].preview()


@pytest.fixture
def dialog(qtbot, result):
    qtbot.addWidget(dialog := ExportDialog(None, [result, result], ["One", "Two"], 2, DEFAULT_OVERLAYS, DARK, True))
    dialog.show()
    return dialog


def test_every_extension_is_offered():
    assert {kind.suffix for kind in KINDS} == set(export.EXTENSIONS)


@pytest.mark.parametrize(
    ("title", "suffix", "start"), [("Part labels", ".pdf", b"%PDF"), ("Stock left", ".csv", b"name")]
)
def test_a_cutting_job_exports_its_labels_and_its_stock(qtbot, tmp_path, monkeypatch, title, suffix, start):
    save_to(monkeypatch, tmp_path / "out")

    def fill_in(dialog):
        (row,) = dialog.kinds.findItems(title, Qt.MatchFlag.MatchExactly)
        click(dialog.kinds.viewport(), dialog.kinds.visualItemRect(row).center())
        assert dialog.label_sheet.isVisible() == (suffix == ".pdf")
        click(dialog.export_button)

    with meeting(ExportDialog, fill_in):
        written = export_dialog(None, [next(each for each in examples() if each.path.stem == "frame").preview()])
    assert written.suffix == suffix and start in written.read_bytes()[:8]


def test_a_picture_is_written_at_the_size_chosen(result, tmp_path, monkeypatch):
    save_to(monkeypatch, tmp_path / "layout")

    def fill_in(dialog):
        assert dialog.kind.suffix == ".png"
        dialog.wide.setValue(640)
        dialog.high.setValue(480)
        click(dialog.export_button)

    with meeting(ExportDialog, fill_in):
        written = export_dialog(None, [result])
    assert written == tmp_path / "layout.png"
    with Image.open(written) as picture:
        assert picture.size == (640, 480)


def test_a_replay_has_both_runs_and_follows_the_viewers_colours(dialog, tmp_path, monkeypatch):
    save_to(monkeypatch, tmp_path / "both")
    (row,) = dialog.kinds.findItems("HTML replay", Qt.MatchFlag.MatchExactly)
    click(dialog.kinds.viewport(), dialog.kinds.visualItemRect(row).center())
    click(dialog.export_button)
    data = data_of((tmp_path / "both.html").read_text(encoding="utf-8"))
    assert [run["title"] for run in data["runs"]] == ["One", "Two"]
    assert data["comparison"] and not data["dark"]


def test_the_choices_reach_the_exporter(dialog, tmp_path, monkeypatch):
    calls = []
    monkeypatch.setattr(export, "save", lambda results, path, **options: calls.append((results, options)) or [])
    save_to(monkeypatch, tmp_path / "step.svg")
    dialog.choose(".svg")
    choose(dialog.which, "Two")
    click(dialog.overlays)
    click(dialog.export_button)
    ((results, options),) = calls
    assert (len(results), options["titles"], options["comparison"]) == (1, ["Two"], False)
    assert (options["step"], options["overlays"], options["theme"]) == (2, {Overlay.LABELS}, DARK)


def test_a_preview_follows_the_choices(qtbot, dialog):
    dialog.choose(".png")
    qtbot.waitUntil(lambda: not dialog.preview.pixmap().isNull(), timeout=60_000)
    assert dialog.preview.pixmap().toImage().pixelColor(0, 0).name() == DARK.background
    dialog.choose(".csv")
    assert dialog.preview.pixmap().isNull()


def test_a_failure_is_shown_and_the_dialog_stays(dialog, tmp_path, monkeypatch):
    save_to(monkeypatch, tmp_path / "nowhere" / "plan.pdf")
    click(dialog.export_button)
    assert dialog.isVisible() and dialog.written is None
    assert "there is no folder" in dialog.notice.text()


def test_a_slow_export_can_be_cancelled(dialog, tmp_path, monkeypatch):
    def endless(results, path, cancelled, **options):
        while not cancelled():
            time.sleep(0.01)
        raise export.Cancelled

    monkeypatch.setattr(export, "save", endless)
    save_to(monkeypatch, tmp_path / "plan.pdf")
    with meeting(QDialog, lambda progress: click_named(progress, "Cancel")):
        click(dialog.export_button)
    assert dialog.isVisible() and dialog.written is None
