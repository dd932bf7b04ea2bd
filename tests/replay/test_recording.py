"""A replay's data holds what the window's painters draw, and stays small."""

from dataclasses import replace

import numpy as np
import pytest

import packviz
from packviz import export
from packviz.drawing.overlays import Overlay
from packviz.drawing.painter import fitted, paint_scene
from packviz.drawing.scene import Scene
from packviz.drawing.solid.camera import HOME, Projection
from packviz.drawing.solid.foreground import paint_foreground
from packviz.drawing.solid.mesh import build_mesh
from packviz.drawing.surface import Area
from packviz.drawing.theme import DARK, LIGHT
from packviz.figures import Figures
from packviz.model.bundled import INSTANCES
from packviz.model.errors import InputError
from packviz.replay import frames
from packviz.replay.page import build_replay
from packviz.replay.pictures import Pictures
from packviz.replay.pinning import PinningSurface
from packviz.replay.recording import RecordingSurface, layered
from tests.drawing import samples
from tests.replay.viewer import data_of

PAGE = Area(0, 0, 640, 480)


def paint(scene):
    surface = RecordingSurface()
    paint_scene(surface, scene, fitted(scene, PAGE))
    return surface.calls


def shapes_of(data, picture):
    """A plain reading of the format."""

    def numbers(picture):
        earlier, *runs = data["pictures"][picture]
        copied = numbers(earlier) if earlier >= 0 else []
        pairs = zip(runs[::2], runs[1::2], strict=True)
        return [copied[n - start - 1] if start < 0 else start + n for start, count in pairs for n in range(count)]

    return [data["shapes"][number] for number in numbers(picture)]


def run_of(result, **options):
    return data_of(build_replay(Figures([result]), **options).html)["runs"][0]


def test_switching_an_overlay_off_leaves_what_the_painter_draws_without_it():
    result = samples.sheet()
    # The chosen space's number needs two overlays, and a shape has one.
    scene = Scene(result, 3, replace(samples.sheet_step(result), space_number=None), frozenset(Overlay))
    calls = layered(paint, scene)
    assert {call.overlay for call in calls} >= {None, Overlay.LABELS, Overlay.SPACES, Overlay.TERMS, Overlay.WASTE}
    for overlay in scene.drawn:
        expected = paint(replace(scene, overlays=scene.overlays - {overlay}))
        assert [call.look for call in calls if call.overlay is not overlay] == [call.look for call in expected], overlay


def test_every_stored_picture_is_the_painters_in_both_themes():
    result, pictures = samples.guillotine_sheet(3, 300, 200, kerf=3, trim=5), Pictures(())
    scenes = [Scene(result, step, overlays=frozenset(Overlay)) for step in range(result.step_count + 1)]
    numbers = [pictures.record("steps", paint, scene) for scene in scenes]
    data = pictures.data()
    for scene, number in zip(scenes, numbers, strict=True):
        for side, theme in enumerate((LIGHT, DARK)):
            stored = [(kind, data["styles"][style][side], rest[2:]) for kind, style, *rest in shapes_of(data, number)]
            drawn = [
                (call.kind, call.style._asdict() | ({"fill": call.fills[row]} if call.fills else {}), tenths.tolist())
                for call in paint(replace(scene, theme=theme))
                for row, tenths in enumerate(np.rint(10 * call.points).reshape(len(call.points), -1))
            ]
            assert stored == drawn


def test_pinned_marks_turn_to_where_the_painter_draws_them_from_another_side():
    result = samples.load()
    scene = Scene(result, 3, samples.load_step(result))
    mesh = build_mesh(scene)
    pinned, direct = PinningSurface(Projection.of(HOME, mesh.extent, PAGE), 10), RecordingSurface()
    turned = Projection.of(HOME.orbited(25, 20), mesh.extent, PAGE)
    paint_foreground(pinned, scene, mesh, pinned.projection, captions=False)
    paint_foreground(direct, scene, mesh, turned, captions=False)
    assert any(isinstance(call.detail, tuple) for call in pinned.calls)  # arrowheads
    for call, expected in zip(pinned.calls, direct.calls, strict=True):
        points = call.points.reshape(-1, 5)
        offsets = points[:, 3] + 1j * points[:, 4]
        if isinstance(call.detail, tuple):
            across, down = np.diff(turned.points([(0, 0, 0), call.detail]), axis=0)[0]
            offsets *= np.exp(1j * np.arctan2(down, across))
        pixels = turned.points(points[:, :3]) + np.column_stack([offsets.real, offsets.imag])
        assert pixels == pytest.approx(expected.points.reshape(-1, 2), abs=0.05), call.kind


def test_a_long_run_is_thinned_and_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(frames, "MOST_STEPS", 12)
    monkeypatch.setattr(frames, "LEAST_STEPS", 12)
    rows = [(x, y, 1, 1) for x in range(5) for y in range(7)]
    result = samples.result_of((5, 7), rows, rows)
    notices = export.save(result, tmp_path / "long.html", step=8)
    (run,) = data_of((tmp_path / "long.html").read_text(encoding="utf-8"))["runs"]
    steps = [frame["step"] for frame in run["frames"]]
    assert steps == sorted({*range(0, 70, 6), 8, 35, 70})  # also the step asked for, and each sheet's last
    assert notices == run["notices"] == ["This run is thinned: 14 of its 70 steps are shown."]
    last = shapes_of(run, run["frames"][-1]["pictures"][0][0])
    assert sum(kind == "rect" and detail is not None for kind, _, _, detail, *_ in last) == 70


def test_steps_and_trials_that_would_take_too_many_bytes_are_thinned_evenly(monkeypatch):
    job = packviz.Instance([packviz.Container((20, 17))], [packviz.Item((n, 13 - n + n % 3)) for n in range(2, 12)])
    result = packviz.solve(job, "a1")._solved
    whole = run_of(result)
    assert not whole["notices"] and sum("round" in frame for frame in whole["frames"]) > 2
    monkeypatch.setattr(frames, "MOST_BYTES", 4000)
    thinned = run_of(result, step=3)
    steps = [frame["step"] for frame in thinned["frames"]]
    assert {0, 3, result.step_count} <= set(steps) and len(steps) < len(whole["frames"])
    assert len(thinned["notices"]) == 2 and thinned["notices"][1].startswith("Trial finishes are shown for")


def test_long_rivals_keep_the_same_steps():
    long, longer, short = samples.cubes(20, 20), samples.cubes(30, 30), samples.cubes(5, 5)
    kept = [frames.kept_steps(result, [long, longer, short]) for result in (long, longer, short)]
    assert set(kept[0]) - {400} < set(kept[1])
    assert kept[2] == list(range(26))


def test_a_step_that_there_is_not_is_refused(tmp_path):
    with pytest.raises(InputError, match="there is no step 9"):
        export.save(samples.sheet(), tmp_path / "x.html", step=9)


def test_cancelling_writes_nothing(tmp_path):
    reports = []
    with pytest.raises(export.Cancelled):
        export.save(
            samples.sheet(),
            tmp_path / "x.html",
            progress=lambda *n: reports.append(n),
            cancelled=lambda: len(reports) > 2,
        )
    assert not list(tmp_path.iterdir())


def test_two_hundred_pieces_keep_every_step_in_under_two_megabytes():
    result = packviz.solve(packviz.read(INSTANCES / "two-hundred.json"), "a0")._solved
    replay = build_replay(Figures([result]))
    assert len(replay.html.encode()) < 2_000_000
    assert len(data_of(replay.html)["runs"][0]["frames"]) == result.step_count + 1 > 190
    assert not replay.notices
