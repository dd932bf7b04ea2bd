"""Preferences, themes, errors, leaks, the keyboard and screenshots."""

import gc
import sys

import pytest
from PIL import Image
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QSurfaceFormat
from PySide6.QtWidgets import QApplication, QLabel, QWidget

from packviz.drawing.overlays import Overlay
from packviz.drawing.theme import DARK
from packviz.model.errors import InputError
from packviz.solvers import registry
from packviz.ui.app import launch
from packviz.ui.controls.settings_form import SettingsForm
from packviz.ui.process import ProcessGuard, application, workers
from packviz.ui.screenshot import settle
from packviz.ui.state.frames import frame_clock
from packviz.ui.state.preferences import Preferences, preferences_path
from packviz.ui.state.request import RunRequest
from packviz.ui.state.track import Track
from tests.ui.user import EXAMPLES


def test_the_theme_the_panels_the_overlays_and_recent_files_are_remembered(user):
    user.open("lesson", "a0")
    user.window.menus.themes.actions()[2].trigger()
    user.do.overlays[Overlay.CORNERS].trigger()
    user.keys("F7", "F9")
    assert user.panes[0].scene().theme is DARK and not user.space.inspector.isVisible()
    user.leave()
    user.arrive()
    assert user.window.state.viewing.theme is DARK and Overlay.CORNERS not in user.window.state.viewing.overlays
    assert user.window.gallery.recent.item(0).text() == "lesson.json"
    user.open("lesson", "a0")
    assert user.space.job.isVisible() and not user.space.inspector.isVisible()


@pytest.mark.parametrize(
    "content",
    [b"", b"\xff\x00", b'{"recent": 3}', b'{"theme": "pink", "geometry": "AAAA", "splitters": {"rows": "AA=="}}'],
)
def test_damaged_preferences_are_rebuilt(user, content):
    user.leave()
    preferences_path().write_bytes(content)
    user.arrive()
    user.open("lesson", "a0")
    assert user.panes[0].view.height() > 200
    user.leave()
    assert Preferences.load().recent_paths == [EXAMPLES / "lesson.json"]


def test_an_unexpected_error_is_shown_once_and_the_work_stays(user, capsys):
    user.open("lesson", "a0")
    with ProcessGuard() as guard:
        error = KeyError("<b>lost")
        sys.excepthook(KeyError, error, None)
        user.soon(lambda: guard.box)
        box = guard.box
        assert "<b>lost" in box.text() and box.isVisible()
        box.close()
        sys.excepthook(KeyError, error, None)
        user.qtbot.wait(20)
        assert guard.box is box and not box.isVisible()
    assert user.tracks[0].result.placed == 5 and "KeyError" in capsys.readouterr().err


def test_opening_solving_and_closing_keeps_no_runs_widgets_or_threads(user):
    def rounds(count):
        for _ in range(count):
            user.open("lesson", "a0", "a1")
            user.keys("Right")
            user.explained()
            user.keys("Ctrl+W")
        user.soon(lambda: not workers())
        user.soon(lambda: not frame_clock().isActive())
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        gc.collect()
        return sum(isinstance(thing, Track) for thing in gc.get_objects()), len(QApplication.allWidgets())

    tracks, widgets = rounds(1)
    assert rounds(4) <= (tracks, widgets)


def test_tab_reaches_every_part_of_the_window(user):
    user.open("lesson", "a0", "a1")
    user.keys("Right")
    user.explained()
    user.show("job", "charts")
    reached = set()
    for _ in range(100):
        user.keys("Tab")
        reached.add(user.window.focusWidget())
    space, toolbar = user.space, user.window.toolbar
    wanted = {toolbar.solver, toolbar.button(user.do.export), space.job.table, space.transport.slider}
    wanted |= {space.transport.speed, space.charts.tabBar(), user.why.candidates, user.panes[1].header.link_button}
    assert wanted | {pane.view for pane in user.panes} <= reached


@pytest.mark.parametrize(
    ("example", "solvers"), [("bookcase", ["shelf"]), ("mosaic", ["a0"] * 4), ("parcel", ["cacd0"] * 4)]
)
def test_the_window_fits_a_small_screen(user, example, solvers):
    user.open(example, *solvers)
    user.keys("Right")
    user.explained()
    user.show("job", "charts")
    least = user.window.minimumSizeHint()
    assert least.width() <= 1280 and least.height() <= 680
    offered = [action for action in user.space.panels.values() if action.isVisible()]
    user.soon(lambda: all(user.window.toolbar.button(action).isVisible() for action in offered))


def test_a_screenshot_is_saved_and_bad_input_raises(qapp, tmp_path):
    picture, lesson = tmp_path / "window.png", [EXAMPLES / "lesson.json"]
    assert launch(lesson, requests=[RunRequest("a0")], step=2, screenshot=picture) == 0
    with Image.open(picture) as image:
        assert image.width >= 800 and len(image.getcolors(1 << 24)) > 100
    assert launch(lesson, requests=[RunRequest("a0")], screenshot=tmp_path / "tour.png", tour=True, present=True) == 0
    assert (tmp_path / "tour.png").read_bytes() != picture.read_bytes()
    with pytest.raises(InputError, match="no step 9"):
        launch(lesson, requests=[RunRequest("a0")], step=9, screenshot=picture)
    assert not preferences_path().exists()


def test_after_a_3d_view_the_window_is_restored_where_a_menu_has_covered_it(user, qtbot):
    user.open("parcel", "cacd0")
    user.keys("End")
    user.wait(lambda: user.panes[0].view.is_ready)
    spot = user.window.menuBar().mapToGlobal(QPoint(600, 5))

    def is_red():
        picture = user.window.screen().grabWindow(0, spot.x(), spot.y(), 1, 1)
        return picture.toImage().pixelColor(0, 0).name() == "#ff0000"

    settle(user.window)  # until nothing else is due to be painted
    qtbot.addWidget(cover := QWidget(None, Qt.WindowType.ToolTip, styleSheet="background: #ff0000"))
    cover.setGeometry(spot.x() - 3, spot.y() - 3, 30, 10)
    cover.show()
    user.soon(is_red)
    cover.hide()
    user.soon(lambda: not is_red())


def test_no_help_in_the_longest_settings_form_is_cut_off(user):
    solver = max(registry.solvers(), key=lambda solver: len(solver.parameters))
    form = SettingsForm(user.window, solver, RunRequest(solver.name))
    form.resize(460, 400)  # as on a small screen at 150%
    with user.qtbot.waitExposed(form):
        form.show()
    wrapped = [label for label in form.findChildren(QLabel) if label.wordWrap() and label.isVisible()]
    assert len(wrapped) > 8 and all(label.heightForWidth(label.width()) <= label.height() for label in wrapped)
    form.close()


def test_the_opengl_format_is_set_before_any_3d_view(qapp):
    QSurfaceFormat.setDefaultFormat(QSurfaceFormat())
    application()
    wanted = QSurfaceFormat.defaultFormat()
    assert wanted.version() >= (3, 2) and wanted.profile() == QSurfaceFormat.OpenGLContextProfile.CoreProfile
