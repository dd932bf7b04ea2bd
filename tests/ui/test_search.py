"""The search panel, driven with the mouse and the keys."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from packviz import export, rounds
from packviz.formats.saved_run import save_runs
from packviz.model.search import Round, RoundKind, Trial, TrialLayout, Verdict
from packviz.solvers.running.recording import MOST_ROUNDS
from packviz.ui.exporting.dialog import ExportDialog
from packviz.ui.search.series import REACHED
from packviz.ui.state.frames import frame_clock
from tests.ui.dialogs.answering import choose, click, meeting, save_to


def drawn(user):
    """Waits until the panel has caught up, and returns its picture."""
    user.wait(lambda: user.space.search.picture.shown and not (user.window.state.working or frame_clock().isActive()))
    return user.space.search.picture.shown


def open_panel(user):
    button = user.window.toolbar.button(user.space.panels["search"])
    user.soon(button.isVisible)
    user.click(button)


def play(user, wanted):
    """Clicks the first card whose trial is wanted, and pauses as it begins to play."""
    picture, arrangement = user.space.search.picture, drawn(user).arrangement
    card = next(card for card in (*arrangement.cards, *arrangement.family) if wanted(card.trial))
    user.click(picture, picture.pixel_of(card.area))
    user.soon(lambda: user.playhead.playing)
    user.keys("Space")
    return card.trial


def test_the_greedy_choice_of_a_look_ahead_plays_as_a_ghost_and_ends_as_the_greedy_run_does(user):
    user.open("look-ahead", "a0", "a1")
    greedy, ahead = user.tracks
    assert not user.space.search.isVisible()
    user.keys("Right")
    open_panel(user)
    trial = play(user, lambda trial: trial.tag)
    assert user.session.focus is ahead and trial.verdict is Verdict.DROPPED
    assert np.array_equal(ahead.result.boxes, greedy.best.boxes) and ahead.best.utilisation > greedy.best.utilisation
    user.wait(lambda: trial.label in user.panes[1].header.status.text())
    assert user.panes[1].scene().ghosts_from == 0
    user.keys("End")
    assert drawn(user).view.selected is trial and trial.reason in user.space.search.picture.accessibleDescription()
    user.keys("Esc")
    assert ahead.result is ahead.best and ahead.position == 1 and user.panes[1].scene().ghosts_from is None


def test_look_aheads_follow_the_playhead_and_begin_from_the_pieces_in_place(user):
    user.open("ln2", "cacd1", effort=0.15)
    track, panel = user.tracks[0], user.space.search
    user.keys("Right", "Right")
    assert drawn(user).view.number == 2
    user.click(panel.previous)
    assert track.position == 1 and drawn(user).view.number == 1
    user.click(panel.next)
    play(user, lambda trial: trial.verdict is Verdict.DROPPED)
    settled = user.panes[0].scene().ghosts_from
    assert settled > 0 and np.array_equal(track.result.boxes[:settled], track.best.boxes[:settled])
    user.click(user.panes[0].header.back_button)
    assert track.result is track.best and track.position == 2


def test_the_transport_steps_through_generations_and_then_through_a_child_s_genes(user):
    user.open("skyline", "llabf-ga", effort=0.02)
    track, transport, state = user.tracks[0], user.space.transport, user.window.state
    drawn(user)
    choose(transport.axis, "Rounds")
    user.activate()
    user.panes[0].take_keys()
    user.keys("Home", "Right")
    view = drawn(user).view
    assert view.number == 2 and transport.slider.value() == 2 and state.viewing.round is view.round
    assert track.result.layouts == view.best.layout.layouts and track.position == track.length
    user.keys("]", "]", "]", "Space")
    user.soon(lambda: state.rounds.position > 3)
    user.keys("Space", "[", "[", "[", "Home", "Right")
    child = play(user, lambda trial: len(trial.parents) == 2)
    user.keys("Home", "Right", "Right", "Right")
    shown = drawn(user)
    assert transport.axis.currentText() == "Pieces" and shown.view.decoded == 3
    assert [card.trial for card in shown.arrangement.family] == [*child.parents, child]
    play(user, lambda trial: trial is child.parents[1])
    assert drawn(user).view.child is child and track.result.layouts == child.parents[1].layout.layouts


def test_the_portfolio_leads_to_an_engine_s_rounds_and_to_the_layouts_reached(user):
    user.open("mosaic", "auto", effort=0.05)
    track, panel = user.tracks[0], user.space.search
    view = drawn(user).view
    assert view.round.kind is RoundKind.ENGINES
    user.click(panel.into)
    assert (
        drawn(user).view.round.solver == view.best.layout.layouts[0].trace.solver == track.best.layouts[0].trace.solver
    )
    choose(panel.series, REACHED)
    user.activate()
    drawn(user)
    first = track.log.milestones[0].result
    plot = panel.progress.timeline.plot
    user.click(plot, plot.pixel_of(first.seconds, 100 * first.utilisation))
    user.soon(lambda: track.result.layouts == first.layouts)
    user.keys("F4")
    assert not panel.isVisible() and track.result is track.best


def test_no_search_no_panel_and_a_real_job_is_neither_crowded_nor_exported_as_a_trial(user, monkeypatch, tmp_path):
    threads, view = [], rounds.RoundSeries.view
    monkeypatch.setattr(rounds.RoundSeries, "view", lambda *a: threads.append(threading.current_thread()) or view(*a))
    switch = user.space.panels["search"]
    user.open("lesson", "a0")
    assert not switch.isVisible() and not user.space.search.isVisible()
    user.open("bookcase", "auto", effort=0.05)
    user.soon(switch.isVisible)
    assert user.space.job.isVisible() and not user.space.search.isVisible() and not threads
    open_panel(user)
    drawn(user)
    assert threads and threading.main_thread() not in threads
    play(user, lambda trial: trial.verdict is Verdict.DROPPED)
    exported = []
    monkeypatch.setattr(export, "save", lambda results, *_, **__: exported.extend(results) or [])
    save_to(monkeypatch, tmp_path / "plan.pdf")
    with meeting(ExportDialog, lambda dialog: click(dialog.export_button)):
        user.keys("Ctrl+E")
    assert user.tracks[0].result not in exported and user.tracks[0].best in exported


def test_a_reopened_run_offers_to_repeat_itself_and_its_round_is_exported(user, tmp_path, monkeypatch):
    user.open("mosaic", "beam", effort=0.05)
    first, panel = drawn(user).view.round, user.space.search
    save_runs(tmp_path / "run.packviz", [user.tracks[0].saved()])
    user.open(tmp_path / "run.packviz")
    open_panel(user)
    assert drawn(user).view.round.title == REACHED
    user.click(panel.repeat)
    user.wait(lambda: panel.picture.shown and panel.picture.shown.view.round.kind is RoundKind.LEVEL)
    assert [t.text for t in drawn(user).view.round.trials] == [t.text for t in first.trials]
    assert not panel.offer.isVisible()
    cut = play(user, lambda trial: trial.verdict is Verdict.DROPPED)
    save_to(monkeypatch, tmp_path / "tree.svg")

    def as_svg(dialog):
        dialog.choose(".svg")
        click(dialog.export_button)

    with meeting(ExportDialog, as_svg):
        user.click(panel.export)
    assert cut.reason[:30] in (tmp_path / "tree.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("fault", ["invalid", "raising"])
def test_a_faulty_trial_is_reported_in_the_panel_and_the_run_stands(user, fault):
    user.open("lesson", "a0")
    track, search = user.tracks[0], user.window.state.search
    (layout,) = track.best.layouts
    twice = TrialLayout((replace(layout, boxes=np.repeat(layout.boxes, 2, axis=0)),))
    builds = {"invalid": lambda: twice, "raising": lambda: 1 / 0}
    for build in (lambda: TrialLayout((layout,)), builds[fault]):
        found = Round(RoundKind.RESTARTS, "A try", "", "fill", (Trial("one", 1, "1", Verdict.BEST, "", build),))
        track.recorder.add("a0", "A try", lambda found=found: found)
    track.reported.emit(track)
    user.soon(lambda: search.error)
    assert ("invalid layout" if fault == "invalid" else "ZeroDivisionError") in search.error
    assert track.result is track.best and not track.error
    user.soon(user.space.search.previous.isVisible)
    user.click(user.space.search.previous)
    assert drawn(user).view.number == 1 and not search.error


def test_keys_choose_trials_and_turn_pages(user):
    user.open("squared-square", "ha", effort=0.05)
    picture = user.space.search.picture
    user.keys("Right")
    trials = drawn(user).view.round.trials
    user.click(picture, picture.pixel_of(picture.page_buttons()[1]))
    assert drawn(user).arrangement.page == 1
    QTest.keyClick(picture, Qt.Key.Key_PageUp)
    assert drawn(user).arrangement.page == 0
    QTest.keyClick(picture, Qt.Key.Key_Down)
    user.soon(lambda: user.tracks[0].result.layouts == trials[1].layout.layouts)


def test_a_picked_round_is_not_drawn_again_as_a_sampled_search_goes_on(user, odd_solvers):
    user.open("lesson", "endless", finish=False)
    track, panel = user.tracks[0], user.space.search
    user.wait(lambda: track.best.layouts)
    trial = Trial("one", 1, "1", Verdict.BEST, "", lambda: TrialLayout(track.best.layouts))

    def record(count):
        for _ in range(count):
            track.recorder.add("endless", "A try", lambda: Round(RoundKind.RESTARTS, "A try", "", "fill", (trial,)))

    record(2 * MOST_ROUNDS)
    user.soon(lambda: panel.picture.shown)
    user.click(panel.previous)
    search = user.window.state.search
    user.soon(lambda: panel.picture.shown.view.round is search.view.round and search.trial_in_pane)
    before, listed = search.shown, search.series
    record(20)
    user.soon(lambda: search.series.notice != listed.notice)
    assert "A sample" in before.notice and vars(search.shown) == vars(before)
    user.keys("Esc", "Esc")  # the first leaves the trial, and the second stops the run
    user.soon(lambda: not track.busy)
    assert drawn(user).view.notice == track.recorder.notice("endless")
