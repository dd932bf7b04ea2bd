"""One pane: opening, the transport, the canvas, the explanation and the charts."""

import re
import time
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

import packviz
from packviz.drawing.overlays import Overlay
from packviz.solvers import registry
from packviz.solvers.compiling import warming
from packviz.solvers.explaining.explainer import Explainer
from packviz.ui.controls.settings_form import SettingsForm
from packviz.ui.state.solving import Phase
from tests.ui.dialogs.answering import choose, click_named, meeting, retype
from tests.ui.user import NO_KEYS


def middle_of(pane, piece):
    _, x, y, width, height = pane.track.result.boxes[piece].tolist()
    return pane.view.pixel_of(x + width / 2, y + height / 2)


def test_one_click_in_the_gallery_animates_an_example_to_its_end(user):
    cards = user.window.gallery.cards
    assert cards.isVisible() and not user.window.toolbar.isVisible()
    user.click_row(cards, 0)
    user.soon(lambda: user.playhead.playing)
    slides = []
    user.playhead.slid.connect(lambda: slides.append(user.tracks[0].progress))
    user.wait(lambda: slides)
    user.keys("]", "]", "]")
    user.soon(lambda: not user.playhead.playing)
    assert user.playhead.position == user.tracks[0].result.step_count == 5
    assert 0 < min(slides) < 1


def test_keys_and_buttons_move_the_playhead_and_the_explanation_follows(user):
    user.open("mosaic", "a0")
    explainer, length = Explainer(user.tracks[0].result), user.playhead.length
    for keys, number in ((["Right"] * 3, 3), (["Left"], 2), (["End", "Right"], length), (["Home", "Left", "Right"], 1)):
        user.keys(*keys)
        assert user.playhead.position == number
        assert user.explained().sentence == explainer.step(number).sentence
    transport = user.space.transport
    user.click(transport.buttons[3])
    assert user.playhead.position == 2
    user.click(transport.slider)
    assert abs(user.playhead.position - length / 2) <= 1
    user.window.panes.focused.take_keys()
    user.keys("Space")
    assert user.playhead.playing
    user.keys("Space")
    assert not user.playhead.playing


def test_a_chart_shows_the_scores_and_moves_the_playhead(user):
    user.open("mosaic", "a0")
    charts, track = user.space.charts.steps, user.tracks[0]
    user.soon(lambda: len(charts.charts) == 4 and not track.explanations.uncharted)
    assert track.explanations.scores[7] == Explainer(track.result).step(7).scores
    plot = charts.charts[0].plot
    user.click(plot.viewport(), plot.mapFromScene(plot.getViewBox().mapViewToScene(QPointF(20, 50))))
    assert user.playhead.position == 20


def test_a_candidate_under_the_pointer_is_a_ghost_until_the_step_changes(user):
    user.open("mosaic", "a0")
    user.keys("Right", "Right")
    step, table = user.explained(), user.why.candidates
    user.point(table.viewport(), table.visualItemRect(table.item(2, 0)).center())
    assert np.array_equal(user.panes[0].scene().ghosts, step.candidates[2].boxes)
    user.keys("Right")
    assert user.panes[0].scene().ghosts is None


def test_space_still_plays_after_the_focused_table_has_gone(user):
    user.open("lesson", "a0")
    user.keys("Right")
    user.explained()
    user.click_row(user.why.candidates, 1)
    user.keys("Home")
    user.soon(user.why.candidates.isHidden)
    user.keys("Space")
    assert user.playhead.playing


def test_pieces_and_the_item_table_highlight_each_other(user):
    user.open("lesson", "a0")
    user.keys("End")
    pane, job = user.panes[0], user.space.job
    user.soon(lambda: pane.view.picture.shown.steps_done == 5)
    user.point(pane.view.viewport(), middle_of(pane, 3))
    assert job.model.highlighted_row == pane.track.result.boxes[3, 0]
    user.point(job.table.viewport(), job.table.visualRect(job.model.index(1, 0)).center())
    assert pane.scene().hovered_item == 1


def test_the_wheel_zooms_at_true_proportions_and_a_key_shows_the_whole_again(user):
    user.open("mosaic", "a0")
    canvas = user.panes[0].view
    whole, at = canvas.view.viewRect(), QPointF(canvas.rect().center())
    none, phase = Qt.MouseButton.NoButton, Qt.ScrollPhase.NoScrollPhase
    turn = QWheelEvent(at, canvas.mapToGlobal(at), QPoint(), QPoint(0, 240), none, NO_KEYS, phase, False)
    QApplication.sendEvent(canvas.viewport(), turn)
    assert canvas.view.viewRect().width() < 0.8 * whole.width()
    across, up = canvas.view.viewPixelSize()
    assert across == pytest.approx(up, rel=0.01)
    user.keys("Ctrl+0")
    assert canvas.view.viewRect().width() == pytest.approx(whole.width(), rel=0.01)


def test_the_legend_switches_an_overlay(user):
    user.open("lesson", "a0")
    user.keys("Right")
    button = user.space.legend.buttons[Overlay.SPACES]
    user.wait(button.isVisible)
    assert Overlay.SPACES in user.panes[0].scene().drawn
    user.click(button)
    assert Overlay.SPACES not in user.panes[0].scene().drawn
    assert not user.space.legend.buttons[Overlay.SKYLINE].isVisible()


def test_stop_keeps_the_best_layout_so_far(user, odd_solvers):
    user.open("lesson", "endless", finish=False)
    track = user.tracks[0]
    user.soon(lambda: track.result.placed == 1 and track.remark == "thinking")
    user.press(user.do.stop)
    user.finish()
    assert (track.phase, track.result.placed) == (Phase.STOPPED, 1)


def test_opening_another_file_or_closing_ends_the_run(user, odd_solvers):
    for example in ("lesson", "mosaic"):
        user.open(example, "endless", finish=False)
        user.soon(lambda: user.tracks[0].phase is Phase.SOLVING)
    assert user.tracks[0].instance.piece_count == 49
    user.window.close()  # the fixture checks that both threads end


def compile_for_ever(solver, instance, cancelled):
    while not cancelled():
        time.sleep(0.005)


def test_auto_plays_a_first_layout_while_its_search_compiles_and_stop_keeps_it(user, monkeypatch):
    monkeypatch.setattr(warming, "is_compiled", lambda solver, _: solver.name == "shelf")
    monkeypatch.setattr(warming, "compile_in_child", compile_for_ever)
    user.open("mosaic", "auto", finish=False)
    track = user.tracks[0]
    user.soon(lambda: track.position > 0 and not user.panes[0].waiting.isVisible())
    assert track.phase is Phase.COMPILING
    user.keys("Esc")
    user.soon(lambda: track.phase is Phase.STOPPED)
    assert (track.best.solver, track.best.finished) == ("auto", False) and track.best.placed > 30


def test_the_window_says_that_it_compiles_and_can_be_stopped_meanwhile(user, monkeypatch):
    monkeypatch.setattr(warming, "is_compiled", lambda *_: False)
    monkeypatch.setattr(warming, "compile_in_child", compile_for_ever)
    user.open("lesson", "a0", finish=False)
    user.soon(lambda: user.panes[0].waiting.isVisible() and user.do.stop.isEnabled())
    assert "Compiling" in user.panes[0].waiting.text()
    user.keys("Esc")
    user.soon(lambda: user.tracks[0].phase is Phase.STOPPED)


def test_the_settings_form_is_built_from_the_parameters_and_refuses_a_bad_value(user, odd_solvers):
    user.open("lesson", "endless", seconds=0.05)

    def fill_in(form):
        form.editors["depth"].setText("12")
        click_named(form, "Run")
        assert form.isVisible() and "from 0 to 9" in form.notice.text()
        form.editors["depth"].setText("7")
        form.editors["eager"].toggle()
        choose(form.editors["way"], "down")
        retype(form.seed, "4")

    with meeting(SettingsForm, fill_in):
        user.press(user.do.settings)
    user.finish()
    result = user.tracks[0].result
    assert (result.settings, result.seed) == ({"depth": 7, "eager": False, "way": "down"}, 4)
    assert "depth=7" in user.tracks[0].title


def test_a_genetic_search_charts_its_generations_and_replays_an_improvement(user):
    user.open("strip", "llabf-ga", seconds=0.5)
    track, search = user.tracks[0], user.space.charts.search
    user.soon(lambda: search.curves.isVisible() and search.table.rowCount() > 2)
    user.click_row(search.table, 1)
    assert track.result is track.log.milestones[0].result and user.playhead.playing
    user.soon(user.panes[0].order.isVisible)
    user.click_row(search.table, 0)
    assert track.result is track.best


def test_no_solver_is_named_in_the_window():
    names = "|".join(re.escape(name) for name in registry.built_in())
    for source in (Path(packviz.__file__).parent / "ui").rglob("*.py"):
        assert not re.search(rf"""["']({names})["']""", source.read_text("utf-8")), source
