"""Rounds made by hand, drawn at the sizes that the window and the exports use."""

from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest

from packviz.drawing.search.figure import round_svg
from packviz.drawing.search.genes import sources
from packviz.drawing.search.painter import paint_round
from packviz.drawing.search.thumbnails import thumbnail_of
from packviz.drawing.search.view import CheckedTrial, Improvement, RoundView
from packviz.drawing.surface import Area
from packviz.drawing.svg_surface import SvgSurface
from packviz.drawing.theme import DARK
from packviz.model.layout import items_of
from packviz.model.search import Genes, Round, RoundKind, Trial, Verdict
from tests.drawing.samples import AWKWARD_NAMES, load, result_of, sheet

SVG = "{http://www.w3.org/2000/svg}"


def genes_of(items, crossed=(), mutated=()):
    places = np.arange(len(items))
    return Genes(np.array(items), places % 2 == 0, places, np.isin(places, crossed), np.isin(places, mutated))


def trials_of(count, parents=(), kept=1):
    def trial(n):
        verdict = Verdict.BEST if n == 0 else Verdict.KEPT if n < kept else Verdict.DROPPED
        return Trial(f"try {n} <b>&", 99 - n, f"{99 - n}%", verdict, f"Reason {n}.", None, parents)

    return tuple(map(trial, range(count)))


def view_of(kind, count, result=None, built=None, **fields):
    result, previous, parents = result or sheet(), None, ()
    if kind is RoundKind.LEVEL:
        for depth in range(7):
            previous = Round(kind, f"block {depth}", "", "fill", trials_of(8, parents, 4), previous=previous)
            parents = previous.trials[3:4]
    elif kind in (RoundKind.GENERATION, RoundKind.MOVE):
        parents = trials_of(2 if kind is RoundKind.GENERATION else 1)
    found = Round(kind, AWKWARD_NAMES[1], "What happened. " * 8, "fill", trials_of(count, parents, 3), count, previous)

    def layout_of(trial):
        if built is not None:
            built.add(trial)
        return CheckedTrial(result, 1, np.array([1]), genes_of(items_of(result.boxes), [1], [2]))

    return RoundView(found, layout_of, improvements=(Improvement(1, "First: 90%"), Improvement(4, "Second")), **fields)


def arranged(view, width=600, height=520):
    return paint_round(SvgSurface(width, height), view, Area(0, 0, width, height), lambda *_: None)


def texts_of(view, size=None):
    return [element.text for element in ElementTree.fromstring(round_svg(view, size)).iter(f"{SVG}text")]


@pytest.mark.parametrize("kind", RoundKind)
@pytest.mark.parametrize("count", [1, 7, 150])
def test_cards_stay_apart_and_inside_the_picture(kind, count):
    shapes = [sheet(), load(), result_of((10, 400), [(0, 0, 5, 5)] * 3), result_of((900, 8), [(0, 0, 5, 5)] * 3)]
    for result in shapes:
        for width, height in ((420, 420), (900, 860), (1300, 420)):
            view = view_of(kind, count, result)
            arrangement = arranged(view, width, height)
            areas = [card.area for card in (*arrangement.cards, *arrangement.family)]
            assert view.best in [card.trial for card in arrangement.cards]
            room = arrangement.room.inset(-0.5, -0.5, -0.5, -0.5)
            assert all(room.holds(area.x, area.y) and room.holds(area.right, area.bottom) for area in areas)
            for one, other in combinations(areas, 2):
                assert one.right <= other.x or other.right <= one.x or one.bottom <= other.y or other.bottom <= one.y


@pytest.mark.parametrize("kind", RoundKind)
def test_a_figure_has_the_verdict_and_keeps_names_as_text(kind):
    for result in (sheet(), load(), replace(sheet(), layouts=()), replace(load(), layouts=())):
        view = view_of(kind, 5, result, notice="A sample.", theme=DARK)
        texts = texts_of(replace(view, chosen=view.round.trials[4], decoded=2))
        assert {"<b>&", "A sample.", "Try 4 <b>&", "Reason 4.", "95%"} <= set(texts)


def test_only_the_trials_on_show_are_built_and_the_pages_hold_each_once():
    built = set()
    view = view_of(RoundKind.LOOK_AHEAD, 60, built=built)
    first = arranged(view)
    assert built == {card.trial for card in first.cards} and len(built) < 25
    pages = [arranged(replace(view, page=page)).cards for page in range(first.pages)]
    assert tuple(card.trial for cards in pages for card in cards) == view.round.trials
    assert arranged(replace(view, chosen=view.round.trials[-1])).page == first.pages - 1


def test_a_tagged_trial_is_on_the_first_page_however_badly_it_did():
    view = view_of(RoundKind.LOOK_AHEAD, 60)
    trials = (*view.round.trials[:-1], replace(view.round.trials[-1], tag="greedy choice"))
    view = replace(view, round=replace(view.round, trials=trials))
    assert arranged(view).cards[-1].trial is trials[-1]
    assert any(text.startswith("greedy choice") for text in texts_of(view))


def test_a_narrow_tree_keeps_kept_and_cut_branches_and_their_parents():
    view = view_of(RoundKind.LEVEL, 12)
    shown = [card.trial for card in arranged(view, 340, 520).cards]
    last = [trial for trial in view.round.trials if trial in shown]
    assert len(last) < 12 and {trial.verdict for trial in last} == set(Verdict)
    assert all(trial.parents[0] in shown for trial in last)


def test_each_gene_is_traced_to_the_parent_that_gave_it():
    def traced(child, first, second):
        child = genes_of(child, crossed=[1, 2])
        return sources(child, [genes_of(first), genes_of(second)], [child.mutated, child.crossed]).tolist()

    assert traced([1, 3, 0, 2, 4], [0, 1, 2, 3, 4], [4, 3, 0, 2, 1]) == [[0, 1], [1, 1], [1, 2], [0, 2], [0, 4]]
    assert traced([7, 7, 5, 7], [7, 5, 7, 7], [7, 7, 5, 7]) == [[0, 0], [1, 1], [1, 2], [0, 2]]


def test_a_mutated_child_has_a_row_before_and_a_row_after_its_mutation():
    plain = view_of(RoundKind.GENERATION, 3)
    genes = genes_of([2, 1, 0], [1], [0, 2])._replace(unmutated=genes_of([0, 1, 2], [1]))
    mutated = replace(plain, layout_of=lambda trial: replace(plain.layout_of(trial), genes=genes))
    assert "Crossed: try 0 <b>& · fill 99%" in texts_of(plain)
    assert {"Crossed", "Mutated: try 0 <b>& · fill 99%"} <= set(texts_of(mutated))


def test_a_move_in_a_long_plan_is_drawn_by_the_sheets_that_it_touched():
    plan = result_of((10, 10), *[[(0, 0, 4, 4), (4, 0, 5, 5)]] * 20)
    thumbnail = thumbnail_of(CheckedTrial(plan, 0, np.array([7, 30]), None), RoundKind.MOVE)
    assert thumbnail.pieces.tolist() == [6, 7, 30, 31]
    assert thumbnail.grey.tolist() == [True, False, False, True]


def test_a_large_load_is_drawn_in_blocks_where_its_boxes_fill_them():
    rows = [(*corner, 1, 1, 1) for corner in np.ndindex(4, 10, 10)]
    result = result_of((4, 10, 10), rows, ends=[100, 300, 311, 400])
    thumbnail = thumbnail_of(CheckedTrial(result, 100, np.arange(100, 300), None), RoundKind.LEVEL)
    assert thumbnail.pieces.tolist() == [0, 100, *range(300, 400)]
    assert thumbnail.result.layouts[0].volume == result.layouts[0].volume
    assert thumbnail.grey.nonzero()[0].tolist() == [0] and thumbnail.marked.nonzero()[0].tolist() == [1]
