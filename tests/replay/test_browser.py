"""The page in Chromium, used with real keys, clicks and touches."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import packviz
from packviz import export
from packviz.cli import main
from packviz.drawing.theme import DARK, LIGHT, rgb
from packviz.model.bundled import INSTANCES
from packviz.solvers import registry
from packviz.solvers.explaining.explainer import Explainer
from tests.drawing import samples

ISOLATES = dict.fromkeys(map(ord, "\u2068\u2069"))


@cache
def solved(name, solver):
    return packviz.solve(packviz.read(INSTANCES / f"{name}.json"), solver)


def plain(texts):
    return [text.translate(ISOLATES).replace("\xa0", " ") for text in texts]


@pytest.fixture
def replay(tmp_path, visit):
    def replay(results, phone=False, browser=None, **options):
        export.save(results, tmp_path / "replay.html", **options)
        return visit(tmp_path / "replay.html", phone, **browser or {})

    return replay


def test_buttons_keys_and_scrubber_move_through_the_steps(tmp_path, visit):
    result = solved("lesson", "a0")
    result.save(tmp_path / "lesson.html")
    viewer, steps = visit(tmp_path / "lesson.html"), list(Explainer(result._solved))
    colours = [LIGHT.palette[step.boxes[0, 0]] for step in steps]
    assert viewer.step == len(steps)
    viewer.press("Home")
    viewer.find("#overlays button", has_text="Action spaces").click()  # its tint is not what is looked for
    assert not viewer.where(colours[0]).any()
    viewer.press("ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft")
    assert viewer.step == 2
    assert [viewer.where(colour).sum() > 500 for colour in colours[:3]] == [True, True, False]
    assert plain(viewer.texts(".sentence")) == [steps[1].sentence]
    assert plain(viewer.texts(".terms td")) == [term.text for term in steps[1].terms]
    viewer.find("#method summary").click()
    assert viewer.texts("#method .decisive code") == [registry.find("a0").pseudocode[steps[1].line].strip()]
    for button, step in (("#forward", 3), ("#last", 5), ("#back", 4), ("#first", 0)):
        viewer.find(button).click()
        assert viewer.step == step
    viewer.find("#scrubber").click()  # in its middle
    assert viewer.step in (2, 3)
    viewer.press("]", "]", " ")
    viewer.find("#play.playing").wait_for(state="detached")
    assert viewer.step == 5
    viewer.press(*"[[[[ ")
    assert viewer.find("#play.playing").count() == 1
    viewer.press(" ")
    assert viewer.find("#play.playing").count() == 0
    assert viewer.step < 5


def test_overlays_candidates_and_themes_change_the_picture(replay):
    result = solved("lesson", "a0")._solved
    viewer, step = replay(result, step=3), Explainer(result).step(3)
    assert viewer.where(LIGHT.contact).any()
    viewer.find("#overlays button", has_text="Touching").click()
    assert viewer.find("#overlays [aria-pressed=false]").all_text_contents() == ["Touching"]
    viewer.find("#overlays button", has_text="Terms").click()  # its tag has the same colour
    assert not viewer.where(LIGHT.contact).any()

    assert plain(viewer.texts(".candidates tr.chosen td")) == list(step.candidates[0].cells)
    assert not viewer.where(LIGHT.ghost).any()
    viewer.find(".candidates tr[tabindex]").first.hover()
    assert viewer.where(LIGHT.ghost).any()
    viewer.find("h1").hover()
    assert not viewer.where(LIGHT.ghost).any()

    viewer.find("#theme").click()
    assert viewer.where(DARK.palette[result.boxes[0, 0]]).any()
    assert viewer.find("body").evaluate("body => getComputedStyle(body).backgroundColor") == "rgb(27, 31, 38)"


def test_compare_writes_runs_side_by_side_with_their_trial_finishes(tmp_path, visit):
    path, job = tmp_path / "both.html", str(INSTANCES / "look-ahead.json")
    with pytest.raises(SystemExit) as exited:
        main(["compare", job, "--solver", "a0", "--solver", "a1", "--step", "1", "-o", str(path)])
    assert exited.value.code == 0
    viewer = visit(path)
    left, right = (stage.bounding_box() for stage in viewer.find(".stage").all())
    assert left["y"] == right["y"] and left["x"] + left["width"] <= right["x"]
    for pane, solver in enumerate(("a0", "a1")):
        step = Explainer(solved("look-ahead", solver)._solved).step(1)
        assert plain(viewer.texts(".sentence"))[pane] == step.sentence
        viewer.find("#tabs button").nth(pane).click()
        assert plain(viewer.texts(".candidates tr.chosen td")) == list(step.candidates[0].cells)

    found = Explainer(solved("look-ahead", "a1")._solved).round(1)
    assert [text.split()[0] for text in viewer.texts(".trials .value")][:3] == [t.text for t in found.trials[:3]]
    assert viewer.texts(".trials .tag") == ["greedy choice"]
    before = viewer.picture(1)
    viewer.find(".trials button").nth(1).click()
    assert plain(viewer.texts(".sentence"))[1].startswith(found.trials[1].reason)
    finish = found.trials[1].layout.layouts[0].boxes[:, 0]
    shown = viewer.picture(1)
    assert {item for item in range(17) if (shown == (*rgb(LIGHT.palette[item]), 255)).all(axis=2).sum() > 200} == {
        *finish
    }
    viewer.press("Escape")
    assert np.array_equal(viewer.picture(1), before)

    viewer.press("End")
    assert [text.split(" · ")[0] for text in viewer.texts(".status")] == ["Step 14 of 14", "Step 17 of 17"]


def test_a_load_turns_and_hides_what_is_behind(replay):
    # A small box stands behind a wall, as the first camera sees them.
    result = samples.result_of(
        (100, 100, 100), [(0, 0, 0, 100, 10, 100), (20, 10, 0, 20, 20, 20)], names=["Wall", "Box"]
    )
    viewer, top = replay(result, overlays=()), LIGHT.palette[1]
    assert viewer.where(LIGHT.palette[0]).any() and not viewer.where(top).any()
    box, mouse = viewer.find(".stage canvas").bounding_box(), viewer.page.mouse
    mouse.move(box["x"] + 100, box["y"] + 200)
    mouse.down()
    mouse.move(box["x"] + 500, box["y"] + 200, steps=3)
    mouse.up()
    assert viewer.where(top).sum() > 500
    mouse.move(*viewer.middle_of(top))
    assert viewer.texts(".tip") == ["#2 Box, 20 × 20 × 20"]
    viewer.press("0")
    assert not viewer.where(top).any()
    viewer.find("#view").select_option("Three views")
    assert viewer.where(LIGHT.palette[0]).any()


def test_a_phone_fits_it_and_touch_works(replay):
    viewer = replay([samples.load(), samples.load()], True, {"color_scheme": "dark"}, comparison=True)
    assert viewer.find("html").evaluate("page => [page.scrollWidth, page.className]") == [360, "dark"]
    for control in viewer.find("footer button, footer input, footer select").all():
        box = control.bounding_box()
        assert box["width"] >= 32 and box["x"] + box["width"] <= 360 and box["y"] + box["height"] <= 740
    viewer.find("#back").tap()
    assert viewer.step == 2
    before, (x, y) = viewer.picture(), viewer.middle_of(DARK.palette[0])
    viewer.touch([(x, y), (x + 50, y + 20)])
    assert not np.array_equal(before, viewer.picture())
    assert viewer.where(DARK.palette[0], pane=1).sum() == pytest.approx(viewer.where(DARK.palette[0]).sum(), rel=0.05)
    covered = viewer.picture()[..., 3].astype(bool).mean()
    viewer.touch([(x, y), (x - 20, y)], [(x + 30, y), (x + 50, y)])
    assert viewer.picture()[..., 3].astype(bool).mean() > 1.5 * covered


def test_names_stay_text(replay):
    names = ["</script><img src=x>", "<b>&amp; $title", "侧板", "מדף עליון", "<!--<script>", "\u202eeno\x00\ud800"]
    rows = [(0, 10 * row, 90 + row, 10) for row in range(len(names))]
    title = "</title></h1><script>throw 1</script>"
    viewer = replay(samples.result_of((100, 60), rows, names=names, name=title))
    assert viewer.page.title() == viewer.texts("h1")[0] == title
    viewer.find("#items summary").click()
    listed = viewer.texts("#items td:first-child")
    assert plain(listed)[:5] == [f"#{row + 1} {name}, {90 + row} × 10" for row, name in enumerate(names[:5])]
    assert listed[3] == "#4 \u2068מדף עליון\u2069, 93 × 10"  # or the size would read 10 × 93
    viewer.page.mouse.move(*viewer.middle_of(LIGHT.palette[0]))
    assert viewer.texts(".tip") == listed[:1]
    assert viewer.find("img, b").count() == 0 and viewer.find("script").count() == 2


def test_many_sheets_can_be_seen_one_at_a_time_and_materials_in_turn(replay):
    sheets = samples.result_of((100, 60), [(0, 0, 90, 50)], [(0, 0, 80, 50)], [(0, 0, 70, 50)])
    viewer = replay([sheets, replace(sheets, layouts=())], titles=["Birch", "Oak"])
    assert all(viewer.where(colour).any() for colour in LIGHT.palette[:3])
    viewer.find("#view").select_option("One sheet")
    viewer.find("#back").click()
    assert [viewer.where(colour).any() for colour in LIGHT.palette[:3]] == [False, True, False]
    viewer.find("#material").select_option("Oak")
    assert viewer.step == 0 and viewer.texts(".pane h2") == ["Oak"]


def test_a_notebook_plays_it_in_a_frame(tmp_path, visit):
    cell = solved("lesson", "a0").replay(step=2)._repr_html_()
    (tmp_path / "notebook.html").write_text(f"<meta charset=utf-8><link rel=icon href=data:,>{cell}", encoding="utf-8")
    viewer = visit(tmp_path / "notebook.html")
    viewer.frame = viewer.page.wait_for_selector("iframe").content_frame()
    viewer.find("#forward").click()
    assert viewer.step == 3


def test_without_scripts_it_shows_the_finished_layout(replay):
    page = replay(samples.sheet(), browser={"java_script_enabled": False}).page
    assert page.locator("#still .piece").count() == 3 and page.locator("#still svg").is_visible()
    assert "<b>&" in page.locator("#still svg text").all_text_contents()
