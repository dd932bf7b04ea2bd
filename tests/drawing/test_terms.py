from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest

import packviz
from packviz import export
from packviz.drawing import score_map
from packviz.drawing.figure import Figure, svg_document
from packviz.drawing.marks import flat_terms
from packviz.drawing.overlays import DEFAULT_OVERLAYS, Overlay
from packviz.drawing.painter import fitted
from packviz.drawing.scene import NOTHING_LIT, Lit, Scene
from packviz.drawing.surface import Area
from packviz.formats.read import read
from packviz.model.bundled import INSTANCES
from packviz.model.errors import InputError
from packviz.model.step import Candidate, Term
from packviz.solvers.explaining.explainer import Explainer
from packviz.solvers.running.run import Run
from tests.drawing.samples import load, load_step, sheet, sheet_step


def texts(scene):
    root = ElementTree.fromstring(svg_document(Figure((scene,), ("",))))
    return [element.text for element in root.findall(".//{*}text")]


def test_a_figure_numbers_the_spaces_and_calls_them_by_the_methods_name():
    step = replace(sheet_step(sheet()), space_name="action space")
    assert {"k = 2", "space 4", "7", "8", "5", "Action spaces"} <= set(texts(Scene(sheet(), 3, step)))


@pytest.mark.parametrize("width", [260, 900])
def test_tags_stay_apart_and_the_pointer_finds_tags_and_edges(width):
    step = sheet_step(sheet())
    step = replace(step, terms=(*step.terms, Term("Contacts", "p = 2", symbol="p", regions=step.contacts)))
    scene = Scene(sheet(), 3, step)
    transform = fitted(scene, Area(0, 0, width, width))
    marks = flat_terms(scene, step, transform)
    for a, b in combinations([tag.area for tag in marks.tags], 2):
        assert a.right <= b.x or b.right <= a.x or a.bottom <= b.y or b.bottom <= a.y
    found = {tag.text: marks.lit_at(*tag.area.centre) for tag in marks.tags}
    assert (found["k = 2"], found["p = 2"], found["7"]) == (Lit(term=0), Lit(term=2), Lit(space=0))
    assert marks.lit_at(*transform.points((30, 30))[0]) == Lit(term=2)
    assert marks.lit_at(*transform.points((70, 5))[0]) == NOTHING_LIT


def test_tags_keep_off_the_labels_of_other_pieces():
    result = Run(read(INSTANCES / "skyline.json"), "llabf").finish()
    step = Explainer(result).step(24)
    scene = Scene(result, 24, step)
    transform = fitted(scene, Area(0, 0, 900, 500))
    tags = flat_terms(scene, step, transform).tags
    centres = transform.points(result.boxes[:24, 1:3] + result.boxes[:24, 3:] / 2)
    assert len(tags) == 3
    assert not any(tag.area.inset(-5, -5, -5, -5).holds(*centre) for tag in tags for centre in centres)


def test_a_lit_term_of_a_load_counts_its_faces_and_keeps_its_words_as_text():
    step = load_step(load())
    step = replace(step, terms=(Term("<b>", "&", symbol="k", regions=step.contacts[::-1]),))
    assert {"<b>: &", "1", "2"} <= set(texts(Scene(load(), 3, step, lit=Lit(term=0))))


def test_a_corner_shows_its_best_move_and_equal_scores_share_a_rank():
    def move(x, score):
        return Candidate(np.array([[0, x, 0, 2, 2]]), score=score, corner=np.array([x, 0, 1, 1]))

    found = score_map.markers([move(0, 1.0), move(0, 9.0), move(5, 3.0), move(7, 9.0), move(9, 3.0)], lambda at: at)
    assert [(marker.move.boxes[0, 1], marker.rank, marker.share) for marker in found] == [
        (0, 1, 0),
        (7, 1, 0),
        (5, 2, 1),
        (9, 2, 1),
    ]


def test_a_figure_can_have_the_method_in_lines():
    step = replace(sheet_step(sheet()), line=1, values={1: "k = 2 <here>"})
    scene = Scene(sheet(), 3, step, pseudocode=("repeat:", "  take the best"))
    assert "take the best" not in texts(scene)
    with_lines = replace(scene, overlays=DEFAULT_OVERLAYS | {Overlay.METHOD})
    assert {"repeat:", "take the best", "k = 2 <here>"} <= set(texts(with_lines))


def test_an_export_maps_the_item_asked_for_or_says_why_not(tmp_path):
    instance, path = read(INSTANCES / "lesson.json"), tmp_path / "map.svg"
    result, options = Run(instance, "a0").finish(), {"step": 1, "overlays": {Overlay.MAP}}
    first, last = result.boxes[[0, -1], 0].tolist()
    assert export.save(result, path, map_item=last, **options) == []
    assert f"Corners for {instance.label(last)}" in path.read_text("utf-8")
    assert "no legal place" in export.save(result, path, map_item=first, **options)[0]
    assert "no score map" in export.save(replace(result, solver="shelf"), path, **options)[0]


def test_python_names_the_overlays_of_a_figure(tmp_path):
    result, path = packviz.solve(packviz.read(INSTANCES / "lesson.json"), solver="a0"), tmp_path / "step.svg"
    result.save(path, step=2, overlays=["all"])
    assert "Chosen move" in path.read_text("utf-8") and "Corners for" not in path.read_text("utf-8")
    result.save(path, step=2, overlays=["all", "map"])
    assert "Corners for" in path.read_text("utf-8")
    with pytest.raises(InputError, match="no overlay 'maps'"):
        result.save(path, overlays=["maps"])
