import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image


def test_json_is_all_that_standard_output_holds(packviz):
    done = packviz("solve lesson.json --solver a0 --json -o out.json --trace trace.jsonl")
    assert done.json["utilisation"] == 1
    assert "5 of 5 placed" in done.err
    assert json.loads(Path("out.json").read_text())["layouts"] == done.json["layouts"]
    steps = [json.loads(line) for line in Path("trace.jsonl").read_text().splitlines()]
    assert [step["placements"][0] for step in steps] == done.json["layouts"][0]["placements"]


def test_problem_options_reach_the_instance(packviz):
    line = "convert lesson.json --goal bins --container 30x20:2 --container 9x9 --kerf 0.5 --trim 1 --guillotine"
    instance = packviz(line).json
    assert [container["size"] for container in instance["containers"]] == [[30, 20], [9, 9]]
    assert (instance["goal"], instance["rules"]["kerf"], instance["rules"]["guillotine"]) == ("bins", 0.5, True)
    assert not packviz("convert bookcase.json --no-guillotine").json["rules"].get("guillotine")


def test_each_material_gets_a_result(packviz):
    Path("list.csv").write_text("Name,Length,Width,Qty,Material\nA,60,30,2,Oak\nB,50,20,3,Ash\n")
    line = "solve list.csv --container 100x100 --no-guillotine --solver a0 --json"
    assert [len(result["layouts"][0]["placements"]) for result in packviz(line).json] == [2, 3]
    assert packviz(line, "--material", "Ash").json["instance"]["items"][0]["name"] == "B"


def test_materials_never_plan_the_same_board_twice(packviz):
    Path("list.csv").write_text("Name,Length,Width,Qty,Material\nA,90,90,2,Oak\nB,90,90,2,Ash\nC,9,9,1,Elm\n")
    results = packviz("solve list.csv --container 100x100:3 --no-guillotine --solver a0 --json").json
    assert [len(result["layouts"]) for result in results] == [2, 1, 0]
    assert all(result["unplaced"][0]["reason"].startswith("no stock") for result in results[1:])


def test_names_are_never_markup(packviz):
    name = "[red]x[/b] :smile: 侧板"
    items = [{"name": name + "\x1b[2J", "size": [9, 9]}]
    Path("odd.json").write_text(json.dumps({"name": name, "containers": [{"size": [5, 5]}], "items": items}))
    done = packviz("solve odd.json --solver a0")
    assert (done.status, done.out.count(name)) == (0, 2)
    assert "too large" in done.out and "\x1b" not in done.out


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve nothing.json", "nothing.json"),
        ("solve lesson.json --solver a2", "no solver 'a2'"),
        ("solve lesson.json --solver a0 --set depth=3", "no setting 'depth'"),
        ("solve lesson.json --solver a1 --set most", "KEY=VALUE"),
        ("solve lesson.json --solver a1:most=many", "whole number"),
        ("solve lesson.json --solver a0 --time nan", "time limit"),
        ("solve lesson.json --solver a0 --threads 0", "threads"),
        ("solve lesson.json --bogus", "bogus"),
        ("solve lesson.json --goal most", "goal"),
        ("solve lesson.json -o lesson.json", "input file"),
        ("solve lesson.json -o out.bmp", "out.bmp"),
        ("solve lesson.json -o nowhere/out.png", "no folder"),
        ("solve lesson.json --trace .", "folder"),
        ("solve ln2.json -o out.dxf", "out.dxf"),
        ("solve ln2.json --solver a0", "3D"),
        ("solve lesson.json --solver a0 --step 6 -o out.svg", "step"),
        ("solve lesson.json --size 9x9 -o out.png", "pixels"),
        ("solve lesson.json --overlays space -o out.png", "spaces"),
        ("compare lesson.json --solver a0", "two solvers"),
        ("convert lesson.json -o out.csv", ".json"),
        ("check lesson.json", "lesson.json"),
        ("generate --size 3x3 --pieces 10", "1 to 9"),
        ("generate cargo --size 3x3", "--size"),
        ("fetch nothing", "no data set"),
        ("slove", "no such file or command"),
        ("lesson.json --solver a2", "no solver"),
    ],
)
def test_bad_input_exits_with_2_and_says_why(packviz, line, words):
    before = set(os.listdir())
    done = packviz(line)
    assert done.status == 2
    assert words in done.err
    assert set(os.listdir()) == before


def test_picture_options(packviz):
    line = "solve lesson.json --solver a0 --step 2"
    assert packviz(line, "--size", "640x480", "--dark", "-o", "dark.png").status == 0
    with Image.open("dark.png") as picture:
        assert picture.size == (640, 480) and picture.convert("L").getpixel((0, 0)) < 80
    assert packviz(line, "-o", "with.svg").status == packviz(line, "--overlays", "none", "-o", "bare.svg").status == 0
    assert "Action spaces" in Path("with.svg").read_text() and "Action spaces" not in Path("bare.svg").read_text()


def test_check_tells_valid_from_invalid(packviz):
    result = packviz("solve lesson.json --solver a0 --json -o good.json -o run.packviz").json
    for placement in result["layouts"][0]["placements"]:
        placement["position"] = [0, 0]
    Path("bad.json").write_text(json.dumps(result))
    assert packviz("check good.json").status == packviz("check run.packviz").status == 0
    done = packviz("check bad.json")
    assert done.status == 1 and "overlap" in done.out


def test_compare_gives_each_solver_its_own_settings(packviz):
    done = packviz("compare look-ahead.json --solver a0 --solver a1:seed=7 --set most=140 --json -o both.svg")
    first, second = done.json
    assert (first["solver"], first["seed"], second["solver"], second["seed"]) == ("a0", 0, "a1", 7)
    assert first["utilisation"] < second["utilisation"] == 1
    assert "Gap" in done.err and Path("both.svg").exists()


def test_solvers_lists_settings_and_plugins(packviz):
    listing = packviz("solvers --plugin shelves.py").out
    assert "--set most=" in listing and "--set lay_flat=true" in listing


def test_generate_is_repeatable_and_knows_its_solution(packviz):
    instance = packviz("generate --pieces 12 --seed 3 --solution known.json").json
    assert instance == packviz("generate --pieces 12 --seed 3").json != packviz("generate --pieces 12").json
    assert "valid, 100% used" in packviz("check known.json").out
    assert len(packviz("generate cargo --pieces 4").json["items"]) == 4


def python(*arguments, **changes):
    environment = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    return subprocess.run([sys.executable, *arguments], env=environment | changes, capture_output=True, text=True)


@pytest.mark.parametrize("arguments", [("-c", "from packviz import *"), ("-m", "packviz", "--help")])
def test_starting_loads_nothing_heavy(arguments):
    done = python("-X", "importtime", *arguments)
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert done.returncode == 0 and "packviz" in loaded
    assert not loaded & {"PySide6", "vtkmodules", "pyvista", "numba"}


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_with_no_display(packviz):
    refused = python("-m", "packviz", "lesson.json")
    assert refused.returncode == 2 and "packviz solve lesson.json" in refused.stderr
    done = python("-m", "packviz")
    assert done.returncode == 0, done.stderr
    assert "packviz-example.png" in done.stdout
    assert Path("packviz-example.png").read_bytes().startswith(b"\x89PNG")
