from dataclasses import replace

import pytest
from pypdf import PdfReader

from packviz import export
from packviz.drawing.loads.colours import piece_colours, ramp
from packviz.drawing.overlays import PLAIN_OVERLAYS, Overlay
from packviz.drawing.scene import Scene
from packviz.formats import presets
from packviz.model.instance import Instance
from packviz.model.parts import Item, Rules
from tests.drawing.samples import load, with_items
from tests.model.road_samples import delivery_round, laid_out

pytestmark = pytest.mark.usefixtures("qapp")


@pytest.fixture
def pages(tmp_path):
    def pages(result):
        export.save(result, tmp_path / "plan.pdf")
        return [" ".join(page.extract_text().split()) for page in PdfReader(tmp_path / "plan.pdf").pages]

    return pages


def test_the_plan_has_a_manifest_the_balance_and_stacks(pages):
    summary, overview, *steps = pages(with_items(load(rules=Rules(support=0.75)), rotation="upright", max_load=50))
    assert "6 of 6" in summary and "75%" in summary
    assert "=1+1 30 × 20 × 20 4 10 40 this side up; bears 50 at most" in summary
    assert "25.4 (25%) from the headboard, 19.2 (43%) from the left wall, 20.8 (42%) up" in overview
    assert "over 5% off centre (24.6% lengthwise" in overview
    assert "A 4 #1 =1+1 30 × 20 × 20 2 wide, 2 high 0 0 0" in steps[0]


def test_a_round_is_told_wall_by_wall_with_its_stops_axles_and_gaps(pages):
    summary, overview, steps = pages(delivery_round())
    assert summary.index("Tiles") < summary.index("Pump") and "on the floor" in summary
    # 1,800 kg at 600 mm, 1,000 at 5,500 and 10 at 5,300, on supports 4,000 apart
    assert "Loading metres 5.90" in overview and "Front support 1,152 of 1,500 kg" in overview
    assert "Brace the gaps: 100 mm at the headboard; 3900 mm across the load" in overview
    assert "1 3 5000 to 6000 1,010 kg 1,800 kg OVER: 1,530 kg 270 kg" in overview
    assert steps.index("wall 1 of 2 · for stop 2 · 4 boxes · 1,800 kg") < steps.index("wall 2 of 2 · for stop 1")


def test_a_pallet_is_told_layer_by_layer_with_no_word_of_a_door(pages):
    pallet = presets.named("us-pallet").container(weight_unit="lb")
    job = Instance((pallet,), (Item((24, 20, 10), 10, weight=30),), Rules(support=1), unit="in", weight_unit="lb")
    boxes = [(0, (x, y, z)) for z in (0, 10, 20) for x in (0, 24) for y in (0, 20)]
    text = " ".join(pages(laid_out(job, boxes[:10])))
    assert "layers 1 to 2 of 3 · 8 boxes · 240 lb" in text and "2 deep, 2 wide, 2 high 0 0 0" in text
    assert "layer 3 of 3 · 2 boxes · 60 lb" in text and "2 wide 0 0 20" in text
    assert not any(word in text.lower() for word in ("door", "wall", "headboard", "brace", "kg"))


def test_colours_follow_the_stop_the_weight_or_the_load_borne():
    def shades(scene, *overlays):
        palette, places = piece_colours(replace(scene, overlays=frozenset(overlays)), scene.pieces)
        return [palette[place] for place in places]

    scene = Scene(delivery_round())
    assert len(set(shades(scene))) == 3 and len(set(shades(scene, Overlay.STOPS)[4:])) == 1
    assert shades(scene, Overlay.WEIGHTS, Overlay.STOPS)[5:] == [ramp()[-1], ramp()[0]]
    assert shades(scene, Overlay.BORNE)[:4] == [ramp()[-1]] * 2 + [ramp()[0]] * 2
    assert set(shades(replace(scene, step_number=2), Overlay.BORNE)) == {ramp()[0]}
    assert replace(scene, delivered=1).pieces.tolist() == [0, 1, 2, 3]


def test_a_picture_has_gauges_only_for_a_load_with_supports(tmp_path):
    def svg(result, overlays=PLAIN_OVERLAYS):
        export.save(result, tmp_path / "load.svg", overlays=overlays)
        return (tmp_path / "load.svg").read_text()

    assert "1,152 of 1,500 kg" in svg(delivery_round())
    assert "support" not in svg(delivery_round(), PLAIN_OVERLAYS - {Overlay.AXLES}) + svg(load())
