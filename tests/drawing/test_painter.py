import random
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtGui import QImage, QPainter

from packviz.drawing import qt, tiling
from packviz.drawing.figure import Figure, svg_document
from packviz.drawing.overlays import COLOURINGS, Overlay, available
from packviz.drawing.painter import container_title, fitted, paint_scene
from packviz.drawing.qt_surface import QtSurface
from packviz.drawing.scene import Scene
from packviz.drawing.shapes import shortened, wrapped
from packviz.drawing.surface import Area, Font
from packviz.drawing.svg_surface import SvgSurface
from packviz.drawing.theme import DARK, LIGHT, item_colour, rgb
from packviz.model.parts import Rules
from tests.drawing.samples import cubes, load, load_step, result_of, sheet, sheet_step

pytestmark = pytest.mark.usefixtures("qapp")
AREA = Area(0, 0, 600, 420)
NOTHING = frozenset()


def picture(scene):
    image = QImage(600, 420, QImage.Format.Format_RGB32)
    image.fill(scene.theme.background)
    with qt.surface_on(image) as surface:
        paint_scene(surface, scene, fitted(scene, AREA))
    return image


def colour_at(scene, x, y):
    return picture(scene).pixelColor(*fitted(scene, AREA).points((x, y))[0].astype(int).tolist()).name()


def texts(scene):
    root = ElementTree.fromstring(svg_document(Figure((scene,), ("",))))
    return [element.text for element in root.findall(".//{*}text")]


@pytest.mark.parametrize("theme", [LIGHT, DARK])
def test_a_piece_has_its_items_colour_from_its_step_on(theme):
    assert colour_at(Scene(sheet(), 2, overlays=NOTHING, theme=theme), 55, 5) == item_colour(1, theme)
    assert colour_at(Scene(sheet(), 1, overlays=NOTHING, theme=theme), 55, 5) == theme.sheet


@pytest.mark.parametrize("theme", [LIGHT, DARK])
def test_labels_have_enough_contrast_on_every_colour(theme):
    def luminance(colour):
        return (np.array(rgb(colour)) / 255) ** 2.2 @ (0.2126, 0.7152, 0.0722) + 0.05

    assert min(luminance(colour) for colour in theme.palette) / luminance(theme.label) > 4.5
    assert len(set(theme.palette)) == len(theme.palette)


def test_every_overlay_of_a_sheet_draws_something_of_its_own():
    result = sheet(rules=Rules(guillotine=True))
    step = sheet_step(result)
    overlays = set(available(result, step)) - {Overlay.ORDER}
    of_loads = {Overlay.BLOCKS, Overlay.BALANCE, Overlay.ZONE, Overlay.AXLES, Overlay.DOOR, *COLOURINGS}
    assert overlays == set(Overlay) - of_loads - {Overlay.ORDER, Overlay.MAP, Overlay.METHOD}
    pictures = [picture(Scene(result, 3, step, frozenset(chosen))) for chosen in [(), *([o] for o in overlays)]]
    assert all(first != second for first, second in combinations(pictures, 2))


def test_every_overlay_has_a_swatch_of_its_own():
    assert all(a != b for a, b in combinations([qt.swatch(overlay, LIGHT) for overlay in Overlay], 2))


@pytest.mark.parametrize(
    "change",
    [{"hovered_item": 1}, {"selected_piece": 0}, {"ghosts": np.array([[1, 50, 25, 40, 25]])}, {"progress": 0.2}],
)
def test_pointing_and_moving_show(change):
    scene = Scene(result := sheet(), 3, sheet_step(result))
    assert picture(replace(scene, **change)) != picture(scene)


def test_stepping_through_cuts_shows_each():
    result = sheet(rules=Rules(guillotine=True))
    assert all(a != b for a, b in combinations([picture(Scene(result, cut_number=n)) for n in range(4)], 2))


def cached_picture(cache, scene, transform):
    image = QImage(600, 420, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        cache.paint(painter, scene, replace(transform, visible=AREA))
    return image


@pytest.mark.parametrize("result", [sheet(), result_of((10, 7), *[[(0, 0, 4, 3), (4, 0, 5, 5)]] * 2)])
def test_the_cached_picture_is_the_plain_one_whatever_came_before(result):
    cache, chance = qt.CachedPicture(), random.Random(0)
    for _ in range(60):
        changes = [{}, {}, {}, {"progress": 0.3}, {"hovered_item": 1}, {"theme": DARK}, {"overlays": NOTHING}]
        scene = Scene(result, chance.randint(0, result.step_count), **chance.choice(changes))
        fresh = cached_picture(qt.CachedPicture(), scene, fitted(scene, AREA))
        assert cached_picture(cache, scene, fitted(scene, AREA)) == fresh
        assert fresh == picture(scene)


def test_playing_draws_each_piece_once(monkeypatch):
    drawn, cache, result = [], qt.CachedPicture(), cubes(20, 15)
    monkeypatch.setattr(QtSurface, "pieces", lambda _, rects, *rest: drawn.append(len(rects)))
    for step in range(10, 300, 10):
        cached_picture(cache, Scene(result, step), fitted(Scene(result), AREA))
    assert drawn == [10] * 29


def test_a_deep_zoom_is_drawn():
    scene = Scene(result := sheet(), 3, sheet_step(result))
    deep = cached_picture(qt.CachedPicture(), scene, replace(fitted(scene, AREA), scale=1e7))
    assert deep.pixelColor(300, 100).name() == item_colour(0)


def test_labels_give_the_size_as_placed_and_only_where_they_fit():
    result = result_of((1000, 999), [(0, 0, 300, 200), (500, 0, 5, 4)])
    turned = replace(result, layouts=(replace(result.layouts[0], boxes=result.boxes[:, [0, 1, 2, 4, 3]]),))
    assert "200 × 300" in texts(Scene(turned))
    assert not {"4 × 5", "4×5", "#2"} & set(texts(Scene(turned)))


def test_a_hidden_box_has_no_label_and_cannot_be_hit():
    front = Scene(load(), view="front", overlays=frozenset({Overlay.LABELS}))
    surface = SvgSurface(600, 420)
    paint_scene(surface, front, fitted(front, AREA))
    written = [element.text for element in ElementTree.fromstring(surface.document("", (1, 1))).findall(".//{*}text")]
    assert "<b>&" in written and "=1+1" not in written
    assert tiling.piece_at(front, 5, 5) == 4
    assert tiling.piece_at(replace(front, cutaway=(0, 0.2)), 5, 5) == 0
    assert tiling.piece_at(replace(front, view="top"), 35, 5) == 5


def test_containers_are_tiled_apart():
    scene = Scene(result_of((10, 7), *[[(0, 0, 4, 2 + n)] for n in range(5)]))
    corners = [tiling.origin(scene, layout) for layout in range(5)]
    assert all(abs(a[0] - b[0]) > 10 or abs(a[1] - b[1]) > 7 for a, b in combinations(corners, 2))
    assert [tiling.piece_at(scene, x + 1, y + 1) for x, y in corners] == [0, 1, 2, 3, 4]
    assert tiling.piece_at(scene, corners[0][0] + 8, corners[0][1] + 1) == -1


def test_sheets_of_one_pattern_share_a_place():
    same, other = [(0, 0, 4, 3), (4, 0, 4, 3)], [(0, 0, 5, 5)]
    result = result_of((10, 7), same, other, same, same, same, goal="bins")
    scene = Scene(result)
    assert len({tiling.origin(scene, layout) for layout in range(5)}) == 2 and scene.pieces.tolist() == [0, 1, 2]
    assert [container_title(scene, layout)[:13] for layout in (0, 1)] == ["Pattern A × 4", "Pattern B × 1"]
    assert container_title(Scene(result, step_number=6), 0).startswith("Pattern A, 3 of 4")
    assert Scene(result, only_layout=3).pieces.tolist() == [5, 6]


def test_results_without_pieces_and_with_very_many_can_be_drawn():
    for result in (sheet(), sheet(goal="strip"), load()):
        assert colour_at(Scene(replace(result, layouts=()), overlays=NOTHING), 5, 5) == LIGHT.sheet
    assert colour_at(Scene(cubes(200, 150)), 100, 75) == item_colour(0)


def test_a_load_shows_its_distance():
    assert "d = 65" in texts(Scene(load(), 3, load_step(load())))


@pytest.mark.parametrize("text", ["a few short words in a row", "侧板" * 20, "W" * 50])
def test_text_is_kept_within_its_width(text):
    surface, font = SvgSurface(1, 1), Font(10, "")
    lines = wrapped(surface, text, font, 60)
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    assert all(surface.text_width(line, font) <= 60 for line in [*lines, shortened(surface, text, font, 60)])


def test_a_line_does_not_end_inside_a_size_or_a_point():
    lines = wrapped(SvgSurface(1, 1), "piece 12 × 7 1/2 goes to (20, 5) now", Font(10, ""), 62)
    assert "12 × 7 1/2" in lines and any("(20, 5)" in line for line in lines)


def test_compared_strips_share_a_scale_and_a_floor():
    low, high = (result_of((10, 1), [(0, 0, 3, 2), (x, y, 4, 2)], goal="strip") for x, y in ((3, 0), (0, 20)))
    root = ElementTree.fromstring(svg_document(Figure((Scene(low), Scene(high)), ("", ""))))
    first, second = (rect for rect in root.findall(".//{*}rect") if rect.get("data-piece") == "1")
    assert [first.get(key) for key in ("y", "height")] == [second.get(key) for key in ("y", "height")]
