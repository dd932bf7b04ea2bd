"""Adjusting a plan, and unloading one, with the mouse and the keys."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QKeySequence, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox

from packviz import export
from packviz.drawing import tiling
from packviz.drawing.overlays import Overlay
from packviz.model.adjusting.plan import HandPlan
from packviz.model.instance import Instance
from packviz.model.parts import Container, Item, Rules
from packviz.ui.adjusting.dialog import AdjustDialog
from tests.model.road_samples import delivery_round, laid_out
from tests.ui.dialogs.answering import click_named, meeting
from tests.ui.user import LEFT, NO_KEYS


def two_sheets():
    job = Instance((Container((1000, 600)),), (Item((400, 210), 3, "Shelf"),), Rules(3, 10, True), "bins", unit="mm")
    return laid_out(job, [(0, (10, 10))], [(0, (10, 10)), (0, (500, 300))])


@pytest.fixture
def show(user, tmp_path):
    def show(result):
        export.save(result, tmp_path / "plan.packviz")
        user.open(tmp_path / "plan.packviz", finish=False)

    return show


def adjusting(user, act):
    """Presses Adjust, and lets `act` use the dialog, which it must close."""
    failures = []

    def use():
        dialog = user.window.findChild(AdjustDialog)
        try:
            user.qtbot.waitExposed(dialog)
            dialog.activateWindow()
            user.soon(dialog.isActiveWindow)
            user.frame()
            act(dialog)
            assert not dialog.isVisible()
        except BaseException as error:
            failures.append(error)
            dialog.done(0)

    user.soon(user.do.adjust.isEnabled)
    QTimer.singleShot(0, use)
    user.press(user.do.adjust)
    if failures:
        raise failures[0]
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    user.activate()


def keys(user, dialog, *names):
    for name in names:
        combination = QKeySequence(name)[0]
        QTest.keyClick(dialog.focusWidget(), combination.key(), combination.keyboardModifiers())
    user.frame()


def drag(user, widget, start, end):
    """Returns the function that lets go."""
    QTest.mousePress(widget, LEFT, pos=start)
    places = QPointF(end), QPointF(widget.mapToGlobal(end))
    QApplication.sendEvent(widget, QMouseEvent(QEvent.Type.MouseMove, *places, Qt.MouseButton.NoButton, LEFT, NO_KEYS))
    user.frame()
    return lambda: (QTest.mouseRelease(widget, LEFT, pos=end), user.frame())


def position(dialog, piece):
    return dialog.editor.contents.alone.placements()[piece].position


def test_a_part_on_the_second_sheet_is_dragged_checked_kept_and_reopened(user, show, tmp_path):
    show(two_sheets())

    def act(dialog):
        dialog.chooser.setFocus()
        keys(user, dialog, "Down")
        canvas = dialog.view
        let_go = drag(user, canvas.viewport(), canvas.pixel_of(700, 400), canvas.pixel_of(215, 115))
        assert "✗ A kerf apart" in dialog.panel.rules.toPlainText()  # while it is still held
        let_go()
        assert not dialog.keep_button.isEnabled() and "sheet 2" in dialog.status.text()
        keys(user, dialog, "Ctrl+Z")
        drag(user, canvas.viewport(), canvas.pixel_of(700, 400), canvas.pixel_of(617, 113))()
        assert position(dialog, 1) == (413, 10)
        keys(user, dialog, "R", "Up", "P", "Del")
        assert position(dialog, 1) == (413, 190) and "pinned" in dialog.status.text()
        user.click(dialog.keep_button)

    adjusting(user, act)
    kept = user.session.focus.result
    assert kept.placements(1)[1] == (0, (413, 190), (210, 400)) and user.session.focus.title == "Adjusted by hand"
    user.keys("Ctrl+Z")
    assert user.session.focus.result.placements(1)[1].position == (500, 300)
    user.keys("Ctrl+Y")
    assert user.session.focus.result is kept and not user.window.state.hand.undo_stack.isClean()
    user.window.state.hand.undo_stack.setClean()
    show(kept)
    reopened = user.session.focus.result
    assert reopened.placements(1) == kept.placements(1)
    assert HandPlan.of(reopened).containers[1].pinned.tolist() == [False, True]


def test_a_box_is_dragged_in_3d_and_in_the_top_view_then_taken_out_and_put_in(user, show):
    result, lamp = delivery_round(), 6
    show(result)

    def ticks(*lengths):
        return [float(length / result.instance.tick) for length in lengths]

    def act(dialog):
        solid, flat = dialog.view.solid, dialog.view.flat
        start, end = (QPointF(*solid.projection.points(ticks(x, 200, 1500))[0]).toPoint() for x in (5300, 3300))
        drag(user, solid, start, end)()
        assert dialog.editor.piece == lamp and position(dialog, lamp) == (pytest.approx(3000, abs=60), 0, 0)
        top = flat.panels()[0].transform
        start, end = (QPoint(*map(round, top.points(ticks(x, 1500))[0])) for x in (5500, 1620))
        let_go = drag(user, flat, start, end)
        assert position(dialog, 5) == (1100, 1000, 0) and "✗ Axles" in dialog.panel.rules.toPlainText()
        keys(user, dialog, "Esc")
        let_go()
        assert position(dialog, 5) == (5000, 1000, 0) and dialog.isVisible()
        keys(user, dialog, "N", "Del")
        assert dialog.panel.waiting.item(0).text().startswith("1 × #3 Lamp")
        user.click(dialog.panel.put_button)
        assert len(dialog.editor.contents.boxes) == 7 and not dialog.editor.contents.checks.faults
        keys(user, dialog, "Ctrl+Z")
        user.click(dialog.keep_button)

    adjusting(user, act)
    assert user.session.focus.result.unplaced == [(2, 1, "taken out by hand")]


def test_the_slider_unloads_stop_by_stop_and_warns_of_an_axle(user, show):
    show(delivery_round())
    user.frame()
    view = user.panes[0].view
    assert view.strip.gauges.isVisible() and not view.strip.warning.isVisible()
    QTest.keyClick(view.strip.slider, Qt.Key.Key_Right)
    assert view.solid.scene.pieces.tolist() == [0, 1, 2, 3] and "4 boxes left, 1,800 kg" in view.strip.status.text()
    assert "front support carries 1,530 kg" in view.strip.warning.text()
    user.keys("Home")
    user.frame()
    assert view.strip.slider.value() == 0 and not view.strip.warning.isVisible()
    user.do.overlays[Overlay.WEIGHTS].trigger()
    assert Overlay.STOPS not in user.window.state.viewing.overlays


def test_the_rest_is_solved_again_around_a_pinned_box(user, show):
    show(delivery_round())
    user.session.focus.request = replace(user.session.focus.request, solver="auto", effort=0.2)

    def act(dialog):
        assert not dialog.solve_button.isEnabled()
        keys(user, dialog, "Shift+N", "P")
        user.click(dialog.solve_button)

    adjusting(user, act)
    user.finish()
    track = user.session.focus
    [load] = HandPlan.of(track.result).containers
    pinned = [piece.position for piece, stays in zip(track.result.placements(), load.pinned, strict=True) if stays]
    assert (track.error, track.result.placed, pinned) == ("", 7, [(5000, 0, 0), (5000, 0, 1000)])
    solved = track.result
    user.keys("Ctrl+Z")
    assert track.title == "Adjusted by hand"
    user.keys("Ctrl+Y")
    assert track.result is solved


def test_it_opens_at_the_selected_part_and_cancel_asks_before_dropping_changes(user, show):
    show(two_sheets())
    user.frame()
    pane, before = user.panes[0], user.session.focus.result
    x, y = tiling.origin(pane.scene(), 1)
    user.click(pane.view.viewport(), pane.view.pixel_of(x + 700, y + 400))

    def act(dialog):
        assert (dialog.editor.index, dialog.editor.piece) == (1, 1)
        keys(user, dialog, "Del")
        with meeting(QMessageBox, lambda box: click_named(box, "Discard")):
            user.click(dialog.cancel_button)

    adjusting(user, act)
    assert user.session.focus.result is before
