import json
import os
import re
import struct
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import imageio_ffmpeg
import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader
from PySide6.QtGui import QFontMetricsF

import packviz
from packviz import export, figures
from packviz.drawing.solid import offscreen
from packviz.drawing.theme import DARK, item_colour, rgb
from packviz.formats.saved_run import load_runs
from packviz.model.errors import InputError
from packviz.solvers import registry
from tests.drawing.samples import AWKWARD_NAMES, cubes, load, sheet, with_items

pytestmark = pytest.mark.usefixtures("qapp")


def pixels_of(image, colour):
    return int((np.abs(np.asarray(image.convert("RGB")).astype(int) - rgb(colour)).max(axis=2) < 9).sum())


def svg_texts(path):
    return [element.text for element in ElementTree.parse(path).findall(".//{*}text")]


@pytest.fixture
def no_opengl(monkeypatch):
    monkeypatch.setattr(offscreen, "CHILD_ARGUMENTS", ["-c", "raise SystemExit(1)"])


@pytest.mark.parametrize("size", [(640, 480), (64, 64), (301, 2000)])
def test_a_png_has_the_chosen_size_and_theme(tmp_path, size):
    export.save(sheet(), tmp_path / "a.PNG", size=size, theme=DARK)
    with Image.open(tmp_path / "a.PNG") as image:
        assert image.size == size
        assert image.getpixel((0, 0)) == rgb(DARK.background)
        assert all(pixels_of(image, item_colour(item, DARK)) for item in range(3))


@pytest.mark.parametrize(("step", "pieces"), [(None, 3), (0, 0), (2, 2)])
def test_an_svg_has_one_element_for_each_piece(tmp_path, step, pieces):
    export.save(sheet(), tmp_path / "a.svg", step=step)
    assert len(ElementTree.parse(tmp_path / "a.svg").findall(".//{*}rect")) == pieces


@pytest.mark.parametrize("result", [sheet(), load()])
def test_names_are_real_text_in_vector_figures(tmp_path, result):
    for name in ("a.svg", "a.pdf"):
        export.save(result, tmp_path / name)
    [page] = PdfReader(tmp_path / "a.pdf").pages
    assert not page.images
    assert all(name in svg_texts(tmp_path / "a.svg") and name in page.extract_text() for name in AWKWARD_NAMES)


@pytest.mark.parametrize("name", ["a.png", "a.pdf", "a.gif"])
def test_a_name_that_no_font_can_draw_gets_a_warning(tmp_path, monkeypatch, name):
    assert not export.save(sheet(), tmp_path / name, size=(200, 200))
    monkeypatch.setattr(QFontMetricsF, "inFontUcs4", lambda _, code: code < 0x3000)
    [warning] = export.save(sheet(), tmp_path / name, size=(200, 200))
    assert "has 侧 (U+4FA7), 板 (U+677F), so" in warning
    assert not export.save(sheet(), tmp_path / "a.svg")


def test_control_characters_cannot_break_an_svg():
    root = ElementTree.fromstring(export.svg_text(with_items(sheet(), name="a\x00b\nc]]>")))
    assert "a b c]]>" in [element.text for element in root.findall(".//{*}text")]


def test_a_comparison_is_one_titled_figure(tmp_path):
    first = sheet(name="Lesson")
    short = replace(first, layouts=(replace(first.layouts[0], boxes=first.boxes[:1]),))
    export.save([first, short], tmp_path / "a.svg", titles=["One", "Two"], comparison=True, step=2)
    texts = svg_texts(tmp_path / "a.svg")
    assert {"Lesson", "One", "Two", "Step 2 of 3 · 2 of 3 placed", "Chosen move"} <= set(texts)
    export.save([first, short], tmp_path / "a.svg", comparison=True, step=2, overlays=())
    assert "Chosen move" not in svg_texts(tmp_path / "a.svg")


def test_pictures_need_neither_a_display_nor_the_main_thread(tmp_path):
    script = (
        "import sys; from packviz import export; from tests.drawing.samples import load, sheet\n"
        f"export.save(sheet(), {str(tmp_path / 'a.svg')!r}); assert 'PySide6' not in sys.modules\n"
        "from concurrent.futures import ThreadPoolExecutor as Pool\n"
        f"assert not Pool().submit(export.save, load(), {str(tmp_path / 'a.png')!r}, size=(500, 500)).result()\n"
        "assert 'pyvista' not in sys.modules"
    )
    environment = {key: value for key, value in os.environ.items() if "DISPLAY" not in key and "QT_QPA" not in key}
    subprocess.run([sys.executable, "-c", script], env=environment, check=True, cwd=Path(__file__).parents[1])
    with Image.open(tmp_path / "a.png") as image:
        assert pixels_of(image.crop((0, 0, 500, 330)), item_colour(0)) > 500


def test_without_opengl_a_load_is_still_drawn(tmp_path, no_opengl):
    [warning] = export.save(load(), tmp_path / "a.png", size=(500, 500))
    assert "OpenGL" in warning
    with Image.open(tmp_path / "a.png") as image:
        assert pixels_of(image.crop((0, 0, 500, 330)), item_colour(0)) > 500


def test_a_glb_names_and_places_every_box_in_metres(tmp_path):
    export.save(load(unit="cm"), tmp_path / "a.glb")
    data = (tmp_path / "a.glb").read_bytes()
    magic, version, length, json_length = struct.unpack_from("<4sIII", data)
    assert (magic, version, length) == (b"glTF", 2, len(data))
    boxes = [node for node in json.loads(data[20 : 20 + json_length])["nodes"] if node["name"] in AWKWARD_NAMES]
    assert len(boxes) == 6
    assert (boxes[-1]["name"], boxes[-1]["translation"], boxes[-1]["scale"]) == (
        "侧板",
        [0.3, 0, 0.25],
        [0.3, 0.3, 0.15],
    )
    import pyvista

    assert pyvista.read(tmp_path / "a.glb").bounds == pytest.approx((0, 1, 0, 0.5, -0.45, 0), abs=1e-6)


def test_a_gif_has_a_frame_for_every_step_and_reports_progress(tmp_path):
    reports = []
    with ThreadPoolExecutor(1) as worker:
        options = {"size": (320, 240), "progress": lambda *report: reports.append(report)}
        worker.submit(export.save, [cubes(8, 5)] * 2, tmp_path / "a.gif", comparison=True, **options).result()
    with Image.open(tmp_path / "a.gif") as animation:
        assert (animation.n_frames, animation.size) == (42, (320, 240))
        assert animation.convert("RGB").getpixel((0, 0)) == (255, 255, 255)
        before = pixels_of(animation, item_colour(0))
        animation.seek(41)
        assert pixels_of(animation, item_colour(0)) > before + 5000
    assert reports[-1] == (42, 42)


def test_a_long_run_is_thinned_evenly():
    steps = [shot.step for shot in figures.Figures([cubes(40, 25)]).shots()]
    assert len(steps) == figures.MOST_ANIMATED_STEPS + 2
    assert steps[:2] + steps[-2:] == [0, 1, 1000, None]


def test_an_mp4_plays_for_as_long_as_its_shots(tmp_path, no_opengl):
    export.save(load(), tmp_path / "a.mp4", size=(321, 241))
    frames, _ = imageio_ffmpeg.count_frames_and_secs(tmp_path / "a.mp4")
    assert frames == sum(shot.ticks for shot in figures.Figures([load()]).shots())


@pytest.mark.parametrize("name", ["a.gif", "a.mp4", "a.pdf"])
def test_cancelling_leaves_the_earlier_file_alone(tmp_path, name):
    (path := tmp_path / name).write_bytes(b"earlier")
    reports = []
    with pytest.raises(export.Cancelled):
        options = {"progress": lambda done, _: reports.append(done), "cancelled": lambda: any(reports)}
        export.save(sheet(goal="bins"), path, size=(200, 200), **options)
    assert path.read_bytes() == b"earlier" and list(tmp_path.iterdir()) == [path]


def test_data_formats_go_to_their_writers(tmp_path):
    for kind in ("json", "csv", "xlsx", "dxf", "packviz"):
        export.save(sheet(), tmp_path / f"a.{kind}", titles=["Mine"])
    assert json.loads((tmp_path / "a.json").read_bytes())["format"] == "packviz-result"
    assert "侧板" in (tmp_path / "a.csv").read_text("utf-8-sig")
    assert (tmp_path / "a.xlsx").read_bytes().startswith(b"PK") and b"ENTITIES" in (tmp_path / "a.dxf").read_bytes()
    assert load_runs(tmp_path / "a.packviz")[0].title == "Mine"


@pytest.mark.parametrize(
    ("result", "name", "options", "cause"),
    [
        (sheet(), "a.bmp", {}, "extension"),
        (sheet(), "a.glb", {}, "3D"),
        (load(), "a.dxf", {}, "2D"),
        (sheet(), "missing/a.png", {}, "no folder"),
        (sheet(), "a.png", {"size": (10**6, 100)}, "size"),
        (sheet(), "a.gif", {"size": (5000, 100)}, "4,096"),
        (sheet(), "a.png", {"step": 4}, "no step 4"),
        (sheet(), "a.svg", {"step": -1}, "no step -1"),
    ],
)
def test_a_bad_request_is_refused_in_words(tmp_path, result, name, options, cause):
    with pytest.raises(InputError, match=cause):
        export.save(result, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_drawing_names_no_solver():
    # Some engines have an everyday word for a name, which counts only as a string of its own. A skyline is drawn.
    words = {"auto", "shelf", "patterns", "parts", "layers", "exact", "assemble"}
    names = set(registry.built_in()) - words - {"skyline"}
    pattern = re.compile(rf"""\b({"|".join(map(re.escape, names))})\b|(?-i:["']({"|".join(words)})["'])""", re.I)
    sources = (Path(packviz.__file__).parent / "drawing").rglob("*.py")
    assert not [path for path in sources if pattern.search(path.read_text("utf-8"))]


def test_an_offcut_beside_full_sheets_has_its_caption(tmp_path):
    stock = [packviz.Container((2800, 2070), 3), packviz.Container((400, 300), 1, cost=0)]
    job = packviz.Instance(stock, [packviz.Item((2800, 2070), 3), packviz.Item((400, 300))], goal="bins")
    packviz.solve(job, "a0").save(tmp_path / "a.svg")
    assert sum(text.startswith("Sheet ") for text in svg_texts(tmp_path / "a.svg")) == 4
