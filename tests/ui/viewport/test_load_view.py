import gc
import sys
import threading
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from packviz.drawing.scene import Scene
from packviz.drawing.solid.camera import HOME
from packviz.drawing.theme import item_colour
from packviz.ui.viewport import LoadView, opengl
from packviz.ui.viewport.picking import piece_tip
from tests.drawing.samples import load, load_step, result_of

LEFT = Qt.MouseButton.LeftButton
TOP_OF_LAST_BOX = (45, 15, 40)


def opened(qtbot, scene=None):
    view = LoadView()
    view.resize(700, 600)
    view.show_scene(scene or Scene(load(), overlays=frozenset()))
    with qtbot.waitExposed(view):
        view.show()
    qtbot.waitUntil(lambda: view.is_ready, timeout=90_000)
    return view


def close(view):
    view.close()
    view.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def view(qtbot):
    yield (view := opened(qtbot))
    close(view)


def pixel(view, point):
    return QPoint(*view.solid.projection.points(point)[0].round().astype(int).tolist())


def colour_at(view, point):
    view.solid.flush()
    return view.solid.grab().toImage().pixelColor(pixel(view, point)).name()


def test_pyvista_draws_each_step_where_picking_expects_it(view):
    assert view.solid.embedded is not None and not view.notice.isVisible()
    actors = list(view.solid.embedded.actors.actors)
    assert colour_at(view, TOP_OF_LAST_BOX) == item_colour(2)
    view.show_scene(replace(view.solid.scene, step_number=1))
    assert colour_at(view, TOP_OF_LAST_BOX) != item_colour(2)
    assert colour_at(view, (10, 10, 40)) == item_colour(0)
    assert view.solid.embedded.actors.actors == actors


def test_both_kinds_of_view_hover_and_pick(qtbot, view):
    _, transform = view.flat.panels()[0]
    flat = QPoint(*transform.points((62, 38))[0].astype(int).tolist())
    for widget, point, item, piece in ((view.solid, pixel(view, TOP_OF_LAST_BOX), 2, 5), (view.flat, flat, 1, 4)):
        with qtbot.waitSignal(view.hovered, check_params_cb=lambda found, item=item: found == item):
            qtbot.mouseMove(widget, point)
        with qtbot.waitSignal(view.picked) as picked:
            qtbot.mouseClick(widget, LEFT, pos=point)
        assert picked.args == [piece]


def test_dragging_the_wheel_and_keys_move_the_camera_and_pick_nothing(qtbot, view):
    cameras = []
    view.camera_changed.connect(cameras.append)
    with qtbot.assertNotEmitted(view.picked):
        for button in (LEFT, Qt.MouseButton.RightButton):
            qtbot.mousePress(view.solid, button, pos=QPoint(300, 200))
            qtbot.mouseMove(view.solid, QPoint(350, 220))
            qtbot.mouseRelease(view.solid, button, pos=QPoint(350, 220))
    assert view.camera.elevation > HOME.elevation and view.camera.pan > (0, 0)
    place, none = QPointF(200, 200), Qt.KeyboardModifier.NoModifier
    wheel = QWheelEvent(place, place, QPoint(), QPoint(0, 120), Qt.MouseButton.NoButton, none, Qt.ScrollPhase(0), False)
    QApplication.sendEvent(view.solid, wheel)
    qtbot.keyClick(view.solid, Qt.Key.Key_A)
    assert view.camera.zoom > 1 and cameras[-1] == view.camera != cameras[-2]
    assert colour_at(view, TOP_OF_LAST_BOX) == item_colour(2)
    with qtbot.assertNotEmitted(view.camera_changed):
        view.set_camera(HOME)


def test_the_controls_explode_cut_away_and_turn(qtbot, view):
    qtbot.keyClick(view.controls.cut, Qt.Key.Key_End)
    assert view.solid.scene.pieces.tolist() == view.flat.scene.pieces.tolist() == [0, 1, 4]
    qtbot.keyClick(view.controls.explode, Qt.Key.Key_End)
    assert view.solid.mesh.cuboids[1, 1] - view.solid.mesh.cuboids[0, 1] == 40
    next(action for action in view.controls.menu.actions() if action.text() == "Top view").trigger()
    assert np.allclose(view.camera.basis, np.eye(3))


def test_two_panes_open_and_close_twenty_times_and_leave_nothing(qtbot, view):
    gc.collect()  # the widgets of earlier tests must not be in the count
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    threads, widgets, result = threading.active_count(), len(QApplication.allWidgets()), load()
    for _ in range(20):
        panes = [opened(qtbot, Scene(result, 3, load_step(result))) for _ in range(2)]
        for pane in panes:
            assert not pane.grab().isNull()
            close(pane)
    assert (threading.active_count(), len(QApplication.allWidgets())) == (threads, widgets)
    assert colour_at(view, TOP_OF_LAST_BOX) == item_colour(2)


def test_without_opengl_the_pane_says_so_and_carries_on(qtbot, monkeypatch, tmp_path):
    monkeypatch.setattr(opengl, "_shared", None)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    view = opened(qtbot)
    assert view.notice.isVisible() and view.flat.isVisible() and view.solid.embedded is None
    assert colour_at(view, TOP_OF_LAST_BOX) == item_colour(2)
    close(view)


def test_closing_during_the_probe_ends_it(qtbot, monkeypatch):
    monkeypatch.setattr(opengl, "_shared", None)
    view = LoadView()
    view.show_scene(Scene(load()))
    assert not view.is_ready
    close(view)
    assert [type(child).__name__ for child in opengl.shared().children()] == ["QTimer"]
    assert not opengl.shared().children()[0].isActive()


@pytest.mark.parametrize(("count", "shown"), [(3, 3), (13, 1)])
def test_a_few_containers_are_shown_together_and_many_one_at_a_time(view, count, shown):
    view.show_scene(Scene(result_of((4, 3, 3), *[[(0, 0, 0, 2, 2, 1)]] * count), selected_piece=1))
    assert len(view.solid.mesh.rooms) == shown
    assert view.flat.scene.pieces.tolist() == [1]


def test_a_tooltip_keeps_a_name_as_text():
    assert "&lt;b&gt;&amp;" in piece_tip(Scene(load()), 4)
