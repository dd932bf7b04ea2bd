import json
from pathlib import Path

import pytest

ROUND = "Name,Length (cm),Width (cm),Height (cm),Qty,Weight (kg),Drop,Floor only,This side up\n" + "\n".join(
    ["Lathe,220,110,160,2,2100,2,yes,yes", "Paper,120,80,120,6,620,1,,yes", "Press,200,200,235,1,900,1,,yes"]
)


def test_a_list_becomes_a_legal_load_and_the_report_says_what_to_brace(packviz):
    Path("round.csv").write_text(ROUND)
    outcome = packviz("solve round.csv --container 40ft --goal fill --balance 5% --effort 0.2 --json -o load.json")
    assert [(entry["item"], entry["reason"][:5]) for entry in outcome.json["unplaced"]] == [(2, "door:")]
    assert "weight 7,920 kg" in outcome.err and "Brace the gap" in outcome.err
    assert outcome.json["version"] == 2 and packviz("check load.json").status == 0
    moved = json.loads(Path("load.json").read_text())
    moved["instance"]["containers"][0]["axles"] = [{"at": 0, "max": 100}, {"at": 1000, "max": 9000}]
    moved["finished"] = False  # which excuses nothing
    Path("load.json").write_text(json.dumps(moved))
    assert packviz("check load.json").status == 1


def test_the_pieces_of_an_earlier_plan_stay_when_more_are_added(packviz):
    job = {"containers": [{"size": [100, 60]}], "items": [{"size": [40, 20]}]}
    placement = {"item": 0, "position": [12.5, 20], "size": [40, 20]}
    plan = {"format": "packviz-result", "instance": job, "layouts": [{"container": 0, "placements": [placement]}]}
    Path("plan.json").write_text(json.dumps(plan))
    Path("more.json").write_text(json.dumps({**job, "items": [*job["items"], {"size": [50, 20], "count": 4}]}))
    placed = packviz("solve more.json --keep plan.json --effort 0.2 --json").json["layouts"][0]["placements"]
    assert placement in placed and len(placed) == 5
    refused = packviz("solve more.json --keep plan.json --container 50x50")
    assert refused.status == 2 and "plan.json" in refused.err and "outside" in refused.err


@pytest.mark.parametrize(
    ("option", "cause"),
    [("--axles 300:9t,300:9t", "both supports at 300"), ("--axles 300", "two supports"), ("--balance 5", "share")],
)
def test_contradictory_options_are_refused(packviz, option, cause):
    outcome = packviz(f"convert shipment.json {option}")
    assert outcome.status == 2 and cause in outcome.err


def test_a_generated_trailer_has_its_weight_volume_and_stops(packviz):
    job = packviz("generate trailer --fill 0.8 --stops 3 --seed 5").json
    items = job["items"]
    volumes = [item["size"][0] * item["size"][1] * item["size"][2] for item in items]
    densities = [item["weight"] / volume for item, volume in zip(items, volumes, strict=True)]
    assert sum(item["weight"] * item["count"] for item in items) == pytest.approx(23_000, abs=20)
    assert sum(v * item["count"] for item, v in zip(items, volumes, strict=True)) / 89.964e9 == pytest.approx(
        0.8, abs=0.01
    )
    assert max(densities) / min(densities) == pytest.approx(8, rel=0.01) and {item["stop"] for item in items} == {
        1,
        2,
        3,
    }
