import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from packviz.solvers import plugins

FIRST_MOVE = "yield Move(piece, (0, 0), piece.sizes[0], 'First.')"
MINE = "lesson.json --plugin mine.py --solver mine"


def write_plugin(*lines):
    head = "import os, pathlib\nfrom packviz.plugin import Move, solver\n@solver('mine')\ndef mine(problem):\n"
    Path("mine.py").write_text(head + "".join(f"    {line}\n" for line in ("piece = problem.pieces[0]", *lines)))


@pytest.mark.parametrize("job", ["strip.json", "bookcase.json", "lesson.json --kerf 0.1 --trim 0.25"])
def test_the_example_serves_every_goal_and_explains_itself(packviz, job):
    result = packviz(f"solve {job} --plugin shelves.py --solver shelves --json -o out.json --trace t.jsonl").json
    assert result["layouts"] and (not result["unplaced"] or "lesson" in job)
    assert packviz("check out.json").status == 0
    first = json.loads(Path("t.jsonl").read_text().splitlines()[0])
    assert first["sentence"].endswith("starts a new one.") and first["scores"] == {"shelves": 1}


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ([FIRST_MOVE, "1 / 0"], "ZeroDivisionError: division by zero (mine.py, line 7)"),
        (["raise SystemExit(3)"], "SystemExit"),
        (["os._exit(7)"], "status 7"),
        (["yield 5"], "not a Move"),
        ([FIRST_MOVE, FIRST_MOVE], "more often"),
        ([FIRST_MOVE, "piece = problem.pieces[1]", FIRST_MOVE], "overlap"),
        (["yield Move(piece, (-1, 0), piece.sizes[0])"], "outside"),
        (["yield Move(piece, (0, 0), (1, 1))"], "size"),
        (["yield Move(piece, (float('nan'), 0), piece.sizes[0])"], "move 1 needs"),
    ],
)
def test_a_faulty_plugin_is_reported_and_the_others_go_on(packviz, lines, words):
    write_plugin(*lines)
    done = packviz(f"compare {MINE} --solver a0 --json")
    assert done.status == 1 and words in done.err
    assert [result["solver"] for result in json.loads(done.out)] == ["a0"]


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("def (", "SyntaxError"),
        ("x = 1", "has no solver"),
        ("import sys\nsys.exit()", "line 2"),
        ("from packviz.plugin import solver\nf = solver('a0')(print)", "built-in"),
        ("from packviz.plugin import solver\n@solver\ndef f(problem): pass", "needs a name"),
    ],
)
def test_a_file_that_cannot_be_loaded(packviz, code, words):
    Path("mine.py").write_text(code)
    done = packviz("solvers --plugin mine.py")
    assert done.status == 2 and "mine.py" in done.err and words in done.err


def test_printing_does_not_spoil_the_json(packviz):
    write_plugin("print('inside')", FIRST_MOVE)
    Path("mine.py").write_text("print('loading')\n" + Path("mine.py").read_text())
    done = packviz(f"solve {MINE} --json")
    assert done.json["solver"] == "mine" and "inside" in done.err


def test_a_plugin_that_never_yields_ends_at_the_time_limit(packviz):
    write_plugin("while True: pass")
    assert packviz(f"solve {MINE} --time 0.3 --json").json["layouts"] == []


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_returns_the_layout_so_far_and_leaves_no_process(packviz):
    announce = "pathlib.Path('new').write_text(str(os.getpid())); os.rename('new', 'pid')"
    write_plugin(FIRST_MOVE, "import time; time.sleep(1)", announce, "while True: time.sleep(1)")
    command = [sys.executable, "-m", "packviz", "solve", *MINE.split(), "--json", "--time", "60"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        while not Path("pid").exists() and process.poll() is None:
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        out, err = process.communicate()
    assert process.returncode == 0 and "interrupted" in err
    assert len(json.loads(out)["layouts"][0]["placements"]) == 1
    with pytest.raises(ProcessLookupError):
        os.kill(int(Path("pid").read_text()), 0)


def test_entry_points(packviz, monkeypatch, request):
    Path("mine-1.dist-info").mkdir()
    Path("mine-1.dist-info/METADATA").write_text("Name: mine\nVersion: 1\n")
    Path("mine-1.dist-info/entry_points.txt").write_text("[packviz.solvers]\ngood = shelves\nbroken = no_such_module\n")
    monkeypatch.syspath_prepend(Path.cwd())
    plugins.load_entry_points.cache_clear()
    request.addfinalizer(plugins.load_entry_points.cache_clear)
    done = packviz("solve lesson.json --solver shelves --json")
    assert done.json["layouts"] and "broken could not be loaded" in done.err
