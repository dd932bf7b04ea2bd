"""Several panes, what-if forks and packing by hand."""

import numpy as np
import pytest
from PySide6.QtCore import QMimeData
from PySide6.QtWidgets import QApplication

from packviz.model.summary import objective_text
from packviz.solvers.explaining.explainer import Explainer
from packviz.ui.editing.item_table import ITEM_MIME
from packviz.ui.process import workers
from packviz.ui.state.solving import Phase
from packviz.ui.viewport import LoadView
from tests.ui.dialogs.answering import answering, choose, save_to


def positions(user):
    return [track.position for track in user.tracks]


def test_three_solvers_race_up_one_strip(user):
    user.open("strip", "blf", effort=0.3)
    user.pick_solver("a1")
    user.compare_with("llabf-ga")
    user.compare_with("blf")
    user.show("charts")
    user.finish()
    results, board = [track.result for track in user.tracks], user.space.charts.scoreboard.table
    assert [result.solver for result in results] == ["a1", "llabf-ga", "blf"]
    user.soon(lambda: [board.item(row, 1).text() for row in range(board.rowCount())] == [*map(objective_text, results)])

    user.keys("Home", "Right", "Right", "Right")
    assert positions(user) == [3, 3, 3]
    user.click(user.space.transport.difference_button)
    step = user.playhead.position
    assert all(np.array_equal(result.boxes[: step - 1], results[0].boxes[: step - 1]) for result in results)
    assert not all(np.array_equal(result.boxes[step - 1], results[0].boxes[step - 1]) for result in results)

    choose(user.space.transport.pace, "By area")
    user.click(user.space.transport.slider)
    shares = [track.shares[track.position] for track in user.tracks]
    assert max(shares) - min(shares) < max(np.diff(track.shares).max() for track in user.tracks)


def test_an_unlinked_pane_keeps_its_own_playhead_zoom_and_hover(user):
    user.open("mosaic", "a0", "a0", "a0")
    first, second, loner = user.panes
    user.click(loner.header.link_button)
    user.click(first.view.viewport())
    user.keys("Right", "Right", "Ctrl+=")
    user.window.state.viewing.hover(4, first.track)
    assert positions(user) == [2, 2, 0]
    assert second.view.camera == first.view.camera and first.view.camera is not None and loner.view.camera is None
    assert [pane.scene().hovered_item for pane in user.panes] == [4, 4, -1]
    user.click(loner.view.viewport())
    user.keys("Right")
    assert positions(user) == [2, 2, 1]
    user.click(loner.header.link_button)
    assert positions(user) == [2, 2, 2]


def test_a_pane_that_fails_or_is_stopped_leaves_the_others_running(user, odd_solvers):
    user.open("lesson", "endless", "broken", "cheat", "endless", finish=False)
    user.soon(lambda: [track.phase for track in user.tracks] == [Phase.SOLVING, *[Phase.FAILED] * 2, Phase.SOLVING])
    user.soon(lambda: "<b>no luck</b>" in user.panes[1].notice.text() and "invalid" in user.panes[2].notice.text())
    assert not user.do.compare.isEnabled()
    user.click(user.panes[0].header.run_button)
    user.soon(lambda: user.tracks[0].phase is Phase.STOPPED)
    user.click(user.panes[1].header.close_button)
    assert [track.phase for track in user.tracks] == [Phase.STOPPED, Phase.FAILED, Phase.SOLVING]


def test_two_3d_panes_open_and_close_twenty_times(user):
    user.open("parcel", "cacd0", "cacd1")
    user.wait(lambda: all(pane.view.is_ready for pane in user.panes))
    for round_number in range(20):
        user.keys("Ctrl+W")
        assert user.window.gallery.isVisible()
        user.open("parcel", "cacd0", finish=False)
        user.compare_with("cacd1")
        if round_number % 2:  # otherwise they are closed while they solve
            user.finish()
            user.keys("Home", "Right", "D")
            assert positions(user) == [1, 1]
            assert user.panes[0].view.camera == user.panes[1].view.camera
    user.keys("Ctrl+W")
    user.soon(lambda: not workers() and not any(isinstance(w, LoadView) for w in QApplication.allWidgets()))


@pytest.mark.parametrize(("example", "solver"), [("mosaic", "a0"), ("parcel", "cacd0")])
def test_another_candidate_is_finished_in_a_new_pane(user, example, solver):
    user.open(example, solver)
    user.keys("Right", "Right")
    other = user.explained().candidates[2]
    assert not user.why.fork_button.isEnabled()
    user.click_row(user.why.candidates, 2)
    user.click(user.why.fork_button)
    user.finish()
    original, fork = (track.result for track in user.tracks)
    assert positions(user) == [2, 2] and user.session.focus is user.tracks[1]
    assert np.array_equal(Explainer(fork).step(1).boxes, Explainer(original).step(1).boxes)
    assert np.array_equal(Explainer(fork).step(2).boxes, other.boxes)
    assert fork.finished and fork.step_count > 2
    assert "by hand" in user.explained().sentence


def test_a_dragged_piece_snaps_to_a_corner_shows_its_score_and_forks(user):
    user.open("mosaic", "a0")
    pane, data = user.panes[0], QMimeData()
    data.setData(ITEM_MIME, b"1")
    near_top_right = pane.view.pixel_of(52, 55)
    user.drag(data, pane.view.viewport(), near_top_right)
    user.soon(lambda: user.window.state.hand.moves)
    let_go = user.drag(data, pane.view.viewport(), near_top_right)
    ghost, label = pane.scene().ghosts[0], pane.scene().ghost_label
    move = next(move for move in user.window.state.hand.moves if np.array_equal(move.boxes[0], ghost))
    assert ghost[0] == 1 and (ghost[1:3] + ghost[3:]).tolist() == [60, 60]
    assert label == ", ".join(move.cells)
    let_go()
    user.finish()
    assert np.array_equal(user.tracks[1].result.boxes[0], ghost) and user.tracks[1].result.placed > 1


def test_a_sheet_is_packed_by_hand_with_undo_and_handed_to_the_solver(user):
    user.open("lesson", "a0")
    user.press(user.do.by_hand)
    sheet, hand = user.panes[1], user.window.state.hand

    def put(x, y):
        count = sheet.track.result.placed
        user.soon(lambda: sheet.tray.isVisible() and sheet.tray.count() == 5 - count)
        user.click_row(sheet.tray, 0)
        user.soon(lambda: hand.moves)
        user.point(sheet.view.viewport(), sheet.view.pixel_of(x, y))
        user.click(sheet.view.viewport(), sheet.view.pixel_of(x, y))
        assert sheet.track.result.placed == count + 1

    put(1, 1)
    put(9, 9)
    boxes = sheet.track.result.boxes
    assert boxes[0, 1:3].tolist() == [0, 0] and positions(user) == [2, 2]
    user.keys("Ctrl+Z")
    assert sheet.track.result.placed == 1 and positions(user) == [1, 1]
    user.keys("Ctrl+Shift+Z")
    with answering("Cancel") as asked:
        user.press(user.do.examples)
    assert "packed by hand" in asked[0]
    user.activate()
    user.pick_solver("a1")
    assert [track.phase is Phase.BY_HAND for track in user.tracks] == [False, True, False]
    user.click(sheet.finish_button)
    user.finish()
    assert sheet.track.phase is Phase.DONE and np.array_equal(sheet.track.result.boxes[:2], boxes)


def test_a_piece_can_be_placed_with_the_keys_alone(user):
    user.open("lesson", "a0")
    user.keys("Ctrl+B")
    tray = user.panes[1].tray
    user.soon(tray.count)
    tray.setFocus()
    user.keys("Right", "Return")
    user.soon(lambda: "You are holding" in user.why.sentence.text())
    user.soon(lambda: user.why.candidates.isVisible() and user.why.candidates.rowCount() > 1)
    user.why.candidates.setFocus()
    user.keys("Down", "Return")
    assert user.tracks[1].result.placed == 1


def test_a_saved_comparison_reopens_to_the_same_steps_without_solving(user, tmp_path, monkeypatch):
    user.open("look-ahead", "a0", "a1")
    user.click(user.panes[1].view.viewport())
    user.keys("Right", "Right", "Right")
    step, titles = user.explained(), [track.title for track in user.tracks]
    save_to(monkeypatch, tmp_path / "race.packviz")
    user.keys("Ctrl+U", "Ctrl+W")

    monkeypatch.setattr("packviz.ui.state.track.Solving", None)
    user.click_row(user.window.gallery.recent, 0)
    user.soon(lambda: [track.title for track in user.tracks] == titles)
    user.click(user.space.transport.slider)
    assert 0 < user.playhead.position < user.playhead.length
    user.click(user.panes[1].view.viewport())
    user.keys("Home", "Right", "Right", "Right")
    again = user.explained()
    assert again.sentence == step.sentence and [term[:4] for term in again.terms] == [term[:4] for term in step.terms]
    assert [candidate.cells for candidate in again.candidates] == [candidate.cells for candidate in step.candidates]
