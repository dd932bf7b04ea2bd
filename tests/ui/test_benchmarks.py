"""From the gallery to a table and on to a replay, with the mouse."""

import shutil
from pathlib import Path

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from packviz.bench import datasets, papers
from packviz.bench.examples import examples
from packviz.solvers import plugins, registry
from packviz.ui.state.solving import Phase
from tests.ui.dialogs.answering import choose, click, retype, save_to
from tests.ui.user import EXAMPLES, LEFT

WAITS_ON_SEED_1 = """
import pathlib, time
from packviz.plugin import Move, solver

@solver("waits")
def waits(problem):
    while problem.seed == 1 and pathlib.Path(__file__).with_name("hold").exists():
        time.sleep(0.02)
    yield Move(problem.pieces[0], (0, 0), problem.pieces[0].sizes[0])
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The one that the user picks, with two sheets in it. Runs are kept beside it."""
    (folder := tmp_path / "sheets").mkdir()
    for name in ("lesson", "look-ahead"):
        shutil.copy(EXAMPLES / f"{name}.json", folder)
    monkeypatch.setattr(datasets, "root", lambda: tmp_path / "cache" / "datasets")
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(folder))
    return folder


def arrive(user):
    user.click(user.window.gallery.benchmarks_button)
    page = user.window.pages.currentWidget()
    user.wait(lambda: not page.progress.busy)
    return page


def choose_folder(user, page, *solvers):
    click(page.chooser.own)
    form = page.chooser.form
    user.soon(form.solvers.isVisible)
    for entry in map(form.solvers.item, range(form.solvers.count())):
        if (entry.text() in solvers) != (entry.checkState() == Qt.CheckState.Checked):
            form.solvers.scrollToItem(entry)
            place = form.solvers.visualItemRect(entry).center()
            place.setX(10)
            click(form.solvers.viewport(), place)
    user.click(form.folder_button)
    user.wait(lambda: not page.progress.busy)


def run(user, page):
    user.click(page.run_button)
    user.wait(lambda: not page.progress.busy)
    assert not page.notice.text()


def index_of(page, line, column):
    cells = page.table.cells
    down, across = (line, column) if line in cells.down else (column, line)
    return cells.index(cells.down.index(down), cells.across.index(across))


def click_cell(page, line, column, keys=Qt.KeyboardModifier.NoModifier):
    page.table.scrollTo(index := index_of(page, line, column))
    QTest.mouseClick(page.table.viewport(), LEFT, keys, page.table.visualRect(index).center())


def go_back(user, page):
    bar = user.window.benchmarks.bar
    user.click(bar.widgetForAction(bar.back))
    assert page.isVisible() and not bar.isVisible()


def test_a_folder_fills_a_table_whose_cells_replay_and_compare(user, tmp_path, monkeypatch):
    page = arrive(user)
    choose_folder(user, page, "a0", "a1")
    click_cell(page, "look-ahead.json", "a0")
    assert page.isVisible()  # nothing to replay yet
    run(user, page)
    assert page.status.text() == "4 of 4 runs done" and index_of(page, "look-ahead.json", "a1").data() == "100"

    click_cell(page, "look-ahead.json", "a0")
    user.finish()
    (track,) = user.tracks
    assert f"{100 * track.best.utilisation:.2f}".removesuffix(".00") == index_of(page, "look-ahead.json", "a0").data()
    go_back(user, page)

    user.click(page.pair_button)
    click_cell(page, "lesson.json", "a0")
    click_cell(page, "look-ahead.json", "a1")
    assert page.isVisible() and "one instance" in page.advice.text()
    click_cell(page, "look-ahead.json", "a0")
    user.finish()
    assert [(track.best.solver, track.best.utilisation == 1) for track in user.tracks] == [("a1", True), ("a0", False)]
    go_back(user, page)

    dots = page.plot.dots[0]
    worst = max(dots.points(), key=lambda spot: spot.pos().y())
    place = page.plot.plot.mapFromScene(dots.mapToScene(QPointF(worst.pos())))
    user.point(page.plot.plot.viewport(), place)
    user.click(page.plot.plot.viewport(), place)
    assert user.window.benchmarks.bar.runs.currentText().startswith("look-ahead.json, seed 0: a0 reached")
    user.open("lesson", "a0")
    assert not user.window.benchmarks.bar.isVisible()

    user.do.benchmarks.trigger()
    save_to(monkeypatch, tmp_path / "table.md")
    user.click(page.export_button)
    assert "| look-ahead.json |" in (tmp_path / "table.md").read_text(encoding="utf-8")


def test_stop_keeps_the_finished_runs_and_resume_does_the_rest(user, tmp_path, monkeypatch):
    monkeypatch.setattr(registry, "_added", {})
    monkeypatch.setattr(plugins, "loaded_files", lambda: (tmp_path / "waits.py",))
    (tmp_path / "waits.py").write_text(WAITS_ON_SEED_1)
    (hold := tmp_path / "hold").touch()
    plugins.load_file(tmp_path / "waits.py")
    page = arrive(user)
    choose_folder(user, page, "waits")
    retype(page.chooser.form.seeds, "2")
    user.wait(lambda: not page.progress.busy)
    try:
        user.click(page.run_button)
        user.wait(lambda: page.progress.done == 2)
        assert index_of(page, "lesson.json", "waits").data().endswith("[1/2]")
        user.click(page.stop_button)
        user.soon(lambda: not page.progress.busy)
    finally:
        hold.unlink()
    kept = papers.usual_rows_path("folders").read_text()
    assert len(kept.splitlines()) == 1 + 2 and page.run_button.text() == "Resume"

    run(user, page)
    rows = papers.usual_rows_path("folders").read_text()
    assert rows.startswith(kept) and len(rows.splitlines()) == 1 + 4
    click_cell(page, "lesson.json", "waits")
    bar = user.window.benchmarks.bar
    choose(bar.runs, bar.runs.itemText(1))
    assert user.tracks[0].request.seed == 1 and bar.isVisible()


def test_a_paper_shows_its_printed_figures_before_any_run(user, data):
    page = arrive(user)
    click(page.chooser.papers["caving-greedy"])
    user.wait(lambda: not page.progress.busy)
    assert index_of(page, "c3-p1", "Greedy, published").data() == "1.11" and "Left out" in page.remarks.text()
    click(page.chooser.full)
    user.wait(lambda: not page.progress.busy)
    assert "Left out" not in page.remarks.text()


def test_nothing_is_downloaded_unasked_and_troubles_are_told(user, folder, monkeypatch):
    def offline(name, **_):
        asked.append(name)
        raise datasets.InputError("this computer seems to be offline")

    asked = []
    monkeypatch.delenv("PACKVIZ_DATA", raising=False)
    monkeypatch.setattr(datasets, "fetch", offline)
    page = arrive(user)
    assert "downloads hopper-turton" in page.notice.text() and not asked
    user.click(page.run_button)
    user.soon(lambda: "offline" in page.notice.text())
    assert page.run_button.isEnabled()

    for path in folder.iterdir():
        Path(path).write_text("{")
    choose_folder(user, page, "a0")
    assert "no instance that can be read" in page.notice.text()
    user.click(page.back_button)
    assert user.window.gallery.isVisible()


def test_the_gallery_opens_a_papers_own_layout_beside_ours(user):
    (row,) = (row for row, example in enumerate(examples()) if example.published)
    cards = user.window.gallery.cards
    cards.scrollToItem(cards.item(row))
    user.click(cards.viewport(), cards.visualItemRect(cards.item(row)).center())
    ours, theirs = user.tracks
    assert ours.request.solver == "cacd1" and ours.instance == theirs.instance
    user.do.run.trigger()
    assert theirs.phase is Phase.DONE and (theirs.best.placed, theirs.best.step_count) == (154, 15)
