"""One pane: opening, the transport, the canvas, the explanation and the charts."""

import re
import threading
import time
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QAction, QWheelEvent
from PySide6.QtWidgets import QApplication, QLineEdit

import packviz
from packviz.drawing.overlays import Overlay
from packviz.model.instance import Instance
from packviz.model.parts import Container, Item
from packviz.solvers import registry
from packviz.solvers.compiling import warming
from packviz.solvers.events import Packing, Partial, Progress
from packviz.solvers.explaining.explainer import Explainer
from packviz.solvers.spec import Solver
from packviz.ui.controls.settings_form import SettingsForm
from packviz.ui.exporting.dialog import ExportDialog
from packviz.ui.state.frames import frame_clock
from packviz.ui.state.request import RunRequest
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
    user.show("charts")
    charts, track = user.space.charts.steps, user.tracks[0]
    user.soon(lambda: len(charts.charts) == 4 and not track.explanations.uncharted)
    assert track.explanations.scores[7] == Explainer(track.result).step(7).scores
    plot = charts.charts[0].plot
    user.click(plot, plot.pixel_of(20, 50))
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
    user.show("job")
    pane, job = user.panes[0], user.space.job
    user.soon(lambda: pane.view.shown.steps_done == 5)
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


@pytest.fixture
def slow_compiler(monkeypatch):
    """The cache is empty, and the compiler ends only when it is cancelled."""

    def compile_for_ever(solvers, cancelled):
        while not cancelled():
            time.sleep(0.005)

    monkeypatch.setattr(warming, "missing", lambda solvers: list(solvers))
    monkeypatch.setattr(warming, "make_ready", compile_for_ever)


@pytest.mark.parametrize(("example", "solver"), [("lesson", "a0"), ("parcel", "cacd0")])
def test_a_small_example_is_solved_and_explained_without_the_compiler(user, slow_compiler, example, solver):
    user.open(example, solver)
    user.keys("Right")
    assert user.explained().terms and user.tracks[0].phase is Phase.DONE


def test_the_window_says_that_it_compiles_and_can_be_stopped_meanwhile(user, slow_compiler):
    user.open("parcel", "beam", finish=False)
    user.soon(lambda: user.panes[0].waiting.isVisible() and user.do.stop.isEnabled())
    assert "Compiling" in user.panes[0].waiting.text()
    user.keys("Esc")
    user.soon(lambda: user.tracks[0].phase is Phase.STOPPED)


def test_a_stopped_search_is_repeated_exactly(user):
    user.open("strip", "llabf-ga", finish=False)
    track = user.tracks[0]
    user.wait(lambda: len(track.log.improvements) > 1)
    user.keys("Esc")
    user.finish()
    first = track.best
    user.keys("Ctrl+Shift+R")
    assert track.best is not first and "effort" in track.title
    user.finish()
    assert np.array_equal(track.best.boxes, first.boxes) and track.best.effort == first.effort


def test_steps_that_pass_too_fast_to_read_are_not_explained_until_the_pause(user):
    user.open("two-hundred", "a0")
    user.keys("]", "Space")
    track = user.tracks[0]
    user.soon(lambda: track.position > 2 and "too fast" in user.why.sentence.text())
    assert track.step is None
    user.keys("Space")
    assert user.explained().number == track.position


def test_a_construction_is_fetched_only_as_the_playhead_needs_it(user, monkeypatch):
    grown = []

    def grow(task):
        for count in range(1, 41):
            yield Partial(partial(Packing, np.array([[0, x, 0, 1, 1] for x in range(count)])))
            grown.append(count)
            while count == 8 and not taken.wait(0.005):
                yield Progress()
        while True:
            time.sleep(0.005)
            yield Progress(f"{len(grown)} placed")

    taken = threading.Event()
    monkeypatch.setitem(registry._added, "grow", Solver("grow", "Grow", "For tests.", grow))
    user.session.open(Instance((Container((50, 1)),), (Item((1, 1), 50),)), [RunRequest("grow")])
    user.playhead.go_to(0)
    track = user.tracks[0]
    user.soon(lambda: track.length >= 2)
    taken.set()
    user.soon(lambda: track.remark == "40 placed")
    assert track.length <= 8 and track.likely_length == 50
    user.keys("End")
    user.soon(lambda: track.position == 40)


def test_an_idle_window_runs_no_frames(user):
    user.open("lesson", "a0")
    user.keys("Right")
    user.soon(lambda: not frame_clock().isActive())
    assert user.tracks[0].progress == 1 and user.why.up_to_date


def test_a_text_field_leaves_the_windows_shortcuts_alone(user):
    user.open("lesson", "a0")
    user.show("job")
    field = next(field for field in user.space.job.findChildren(QLineEdit) if field.isVisible())
    field.setFocus()
    with meeting(ExportDialog, lambda dialog: dialog.reject()):
        user.keys("Ctrl+E")


def test_no_shortcut_takes_a_letter_from_altgr(user):
    keys = [key[0] for action in user.window.findChildren(QAction) for key in action.shortcuts()]
    altgr = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
    assert len(keys) > 20 and not any(key.keyboardModifiers() & altgr == altgr for key in keys)


def test_the_settings_form_is_built_from_the_parameters_and_refuses_a_bad_value(user, odd_solvers):
    user.open("lesson", "endless", effort=1e-4)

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


def test_no_solver_is_named_in_the_window():
    names = "|".join(re.escape(name) for name in registry.built_in())
    for source in (Path(packviz.__file__).parent / "ui").rglob("*.py"):
        assert not re.search(rf"""["']({names})["']""", source.read_text("utf-8")), source
