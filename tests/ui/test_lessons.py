"""The terms on the canvas, the score map, the method in lines, guessing, guided tours and presenting."""

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF
from PySide6.QtGui import QEnterEvent
from PySide6.QtWidgets import QApplication

from packviz.bench.examples import examples
from packviz.drawing import score_map
from packviz.drawing.marks import flat_terms
from packviz.drawing.overlays import Overlay
from packviz.drawing.scene import NOTHING_LIT, Lit
from packviz.drawing.solid.foreground import pixels_in
from packviz.solvers import registry
from packviz.solvers.explaining.explainer import Explainer
from packviz.ui.controls.solver_picker import solver_groups
from packviz.ui.exporting.dialog import ExportDialog
from packviz.ui.panes.canvas import Canvas
from packviz.ui.screenshot import settle
from packviz.ui.state.guessing import judge
from packviz.ui.state.tour import MOST_STOPS, find_stops
from tests.ui.dialogs.answering import click_named, meeting, save_to


def at_step(user, example, solver, step):
    user.open(example, solver)
    user.keys(*["Right"] * step)
    explained = user.explained()
    user.soon(lambda: user.tracks[0].progress == 1)
    return user.panes[0], explained


def picture_of(pane):
    """The widget that takes the pointer, and the function from points of the container to its pixels."""
    if isinstance(view := pane.view, Canvas):
        return view.viewport(), view.transform_in_use.points
    return view.solid, pixels_in(view.solid.scene, view.solid.mesh, view.solid.projection, 0)


def pixel(x, y):
    return QPoint(round(x), round(y))


def take_from_tray(user, item):
    tray, hand = user.panes[0].tray, user.window.state.hand
    user.soon(lambda: tray.isVisible() and tray.count())
    row = next(row for row in range(tray.count()) if tray.item(row).data(256) == item)
    tray.scrollToItem(tray.item(row))
    user.click_row(tray, row)
    user.wait(lambda: hand.moves)
    user.frame()
    return hand.moves


def test_a_term_and_its_row_light_each_other(user):
    pane, step = at_step(user, "look-ahead", "a0", 3)
    rows = user.why.terms.rows
    plain = pane.view.grab().toImage()
    QApplication.sendEvent(rows[0], QEnterEvent(QPointF(), QPointF(), QPointF()))
    assert pane.scene().lit == Lit(term=0) and pane.view.grab().toImage() != plain
    QApplication.sendEvent(rows[0], QEvent(QEvent.Type.Leave))
    assert pane.scene().lit == NOTHING_LIT

    tags = flat_terms(pane.scene(), step, pane.view.transform_in_use).tags
    contacts = next(tag for tag in tags if tag.text.startswith("p = "))
    user.point(pane.view.viewport(), pixel(*contacts.area.centre))
    user.soon(lambda: [row.term.symbol for row in rows if row.lit] == ["p"])
    user.keys("Right")
    assert pane.scene().lit == NOTHING_LIT


def test_the_space_that_the_sentence_names_was_numbered_in_the_step_before(user):
    pane, step = at_step(user, "look-ahead", "a0", 2)
    numbers = {tag.text for tag in flat_terms(pane.scene(), step, pane.view.transform_in_use).tags}
    user.soon(lambda: user.space.legend.buttons[Overlay.SPACES].text() == "Action spaces")
    user.keys("Right")
    following = user.explained()
    assert f"space {following.space_number} " in following.sentence and str(following.space_number) in numbers


@pytest.mark.parametrize(("example", "solver"), [("look-ahead", "a0"), ("parcel", "cacd0")])
def test_the_map_ranks_the_solvers_own_corner_first_and_shows_a_corners_score(user, example, solver):
    pane, _ = at_step(user, example, solver, 2)
    user.keys("M")
    user.wait(lambda: pane.scene().moves)
    settle(user.window)
    widget, to_pixels = picture_of(pane)
    markers, following = score_map.markers(pane.scene().moves, to_pixels), Explainer(pane.track.result).step(3)
    best = [np.ravel(marker.move.corner).tolist() for marker in markers if marker.rank == 1]
    assert np.ravel(following.corner).tolist() in best and markers[-1].rank > 1
    user.point(widget, pixel(markers[0].x, markers[0].y))
    assert np.array_equal(pane.scene().ghosts, markers[0].move.boxes) and pane.scene().ghost_label

    other = pane.track.result.boxes[-1, 0]
    take_from_tray(user, other)
    user.keys("Esc")
    user.wait(lambda: pane.scene().moves and pane.scene().moves[0].boxes[0, 0] == other)


def test_the_method_marks_the_steps_line_and_gives_its_values(user):
    _, step = at_step(user, "look-ahead", "a0", 3)
    inspector, lines = user.space.inspector, registry.get("a0").pseudocode
    user.click(inspector.tabBar(), inspector.tabBar().tabRect(inspector.indexOf(inspector.method)).center())
    text = " ".join(inspector.method.toPlainText().split())
    assert f"▶ {lines[step.line].strip()} {step.values[step.line]}" in text and text.count("▶") == 1


@pytest.mark.parametrize(("example", "solver"), [("look-ahead", "a0"), ("parcel", "cacd0")])
def test_a_guess_is_ranked_and_its_terms_stand_beside_the_solvers(user, example, solver):
    pane, _ = at_step(user, example, solver, 2)
    result, guessing = pane.track.result, user.window.state.guessing
    user.press(user.do.guess)
    moves = take_from_tray(user, result.boxes[-1, 0])
    settle(user.window)
    widget, to_pixels = picture_of(pane)
    worst = min(moves, key=lambda move: move.score).boxes
    middle = (worst[:, 1 : 1 + worst.shape[1] // 2] + worst[:, 1 + worst.shape[1] // 2 :] / 2).mean(axis=0)
    place = pixel(*to_pixels(middle[None])[0])
    user.point(widget, place)
    aimed = pane.scene().ghosts
    assert not pane.scene().shows_scores and not pane.scene().ghost_label
    user.click(widget, place)
    user.wait(lambda: guessing.guess_in(pane.track))
    guess = guessing.guess_in(pane.track)
    assert np.array_equal(guess.guessed.boxes, aimed) and guess.rank > guess.taken_rank == 1
    assert (len(user.tracks), user.playhead.position, pane.track.result) == (1, 3, result)
    user.soon(lambda: f"rank {guess.rank} of" in user.space.lesson.text.text())
    user.explained()
    first = user.why.terms.rows[0]
    assert (first.guessed.text(), first.value.text()) == (guess.guessed.terms[0].text, guess.taken.terms[0].text)
    right = judge(result, 2, guess.taken.boxes)
    assert right.is_same and right.rank == 1 and (guessing.tries, guessing.hits) == (1, 0)


def test_a_tour_from_the_gallery_stops_where_terms_first_decide(user):
    user.click_row(user.window.gallery.tours, 0)
    tour, bar = user.window.state.tour, user.space.lesson
    user.wait(lambda: tour.stop and not user.playhead.playing)
    steps = list(Explainer(user.tracks[0].result))
    deciders = [next((term.name for term in step.terms if term.decisive), None) for step in steps]
    firsts = {deciders.index(name) + 1 for name in set(deciders) - {None}}
    assert len(firsts) > 2 and firsts <= {stop.step for stop in tour.stops}
    user.playhead.set_speed(16)
    for stop in tour.stops[1:]:
        user.soon(bar.go_on.isEnabled)
        user.click(bar.go_on)
        user.soon(lambda stop=stop: not user.playhead.playing and stop.text in bar.text.text())
        assert user.playhead.position == stop.step and user.panes[0].scene().lit.term == stop.term
    user.click(bar.back)
    assert user.playhead.position == tour.stops[-2].step
    user.click(bar.end)
    user.soon(bar.isHidden)
    assert not user.playhead.stops


def test_every_published_method_has_a_tour():
    guided = {solvers[0] for example in examples() for solvers in example.tours}
    assert {solver.name for solver in registry.solvers() if solver.group == registry.get("a0").group} <= guided


def test_a_tour_of_any_stored_run_is_short_and_in_order():
    for example in examples():
        if (result := example.preview()).placed <= 40:
            steps = [stop.step for stop in find_stops(result, [])]
            assert steps == sorted(set(steps)) and steps[-1] == result.step_count and len(steps) <= MOST_STOPS


def test_presenting_leaves_the_panes_the_sentence_and_the_transport(user):
    pane, step = at_step(user, "look-ahead", "a0", 2)
    user.keys("F11")
    user.soon(lambda: pane.caption.sentence.text().replace("\xa0", " ") == step.sentence)
    window, space = user.window, user.space
    others = window.menuBar(), window.toolbar, space.inspector, space.legend
    assert window.isFullScreen() and space.transport.isVisible() and not any(part.isVisible() for part in others)
    assert pane.caption.sentence.fontMetrics().height() > 1.7 * window.fontMetrics().height()
    user.keys("Right", "Esc")
    user.soon(lambda: all(part.isVisible() for part in others) and not pane.caption.isVisible())
    assert not window.isFullScreen() and user.playhead.position == 3 and not space.job.isVisible()


def test_two_compared_examples_have_most_of_the_window_and_a_real_job_has_its_list(user):
    user.open("mosaic", "a0", "a0")
    QApplication.processEvents()
    panes, window = user.window.panes, user.window
    assert panes.width() * panes.height() > 0.55 * window.width() * window.height()
    user.open("bookcase", "shelf")
    assert user.space.job.isVisible()


def test_the_solver_list_has_each_group_once_with_its_solvers_under_it(user):
    user.open("lesson", "a0")
    picker, track = user.window.toolbar.solver, user.tracks[0]
    heading, listed = None, []
    for row in range(picker.count()):
        if name := picker.itemData(row):
            assert registry.get(name).group.upper() == heading
        else:
            listed.append(heading := picker.itemText(row))
    assert len(listed) == len(set(listed)) == len(solver_groups(track.instance)) >= 4


def test_an_exported_step_has_the_map_and_the_method_that_are_on_show(user, tmp_path, monkeypatch):
    pane, _ = at_step(user, "lesson", "a0", 1)
    user.keys("M")
    take_from_tray(user, item := pane.track.result.boxes[-1, 0])
    user.space.inspector.setCurrentWidget(user.space.inspector.method)
    save_to(monkeypatch, tmp_path / "step.svg")

    def as_svg(dialog):
        dialog.choose(".svg")
        click_named(dialog, "Export…")

    with meeting(ExportDialog, as_svg):
        user.keys("Ctrl+E")
    drawn = (tmp_path / "step.svg").read_text("utf-8")
    assert registry.get("a0").pseudocode[0] in drawn and f"Corners for {pane.track.instance.label(item)}" in drawn
